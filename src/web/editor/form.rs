//! The pieces that forms are laid out from.

use leptos::prelude::*;

use super::input::Input;
use super::part::{Part, Value, disabled_while};
use crate::formats::table::Kind;
use crate::mission::satellite::{RADIO, SENSOR};
use crate::support::words;
use crate::web::state::overlays::Overlays;
use crate::web::widgets::icon::icon;
pub use crate::web::widgets::keyed::depending_on;
pub use crate::web::widgets::select::select;

/// A field's name, its symbol in the papers (or nothing), and what it means.
pub type Label = (&'static str, &'static str, &'static str);

fn caption((name, symbol, _): Label) -> impl IntoView {
    let (letter, index) = symbol.split_once('_').unwrap_or((symbol, ""));
    view! { <span class="caption">{name} <var>{letter}<sub>{index}</sub></var></span> }
}

fn labelled(label: Label, input: Input, lines: usize, wide: bool) -> AnyView {
    let note = move || match input.fault() {
        Some(fault) => view! { <small class="fault" role="alert">{words::sentence(&fault)}</small> }.into_any(),
        None => view! { <small>{label.2}</small> }.into_any(),
    };
    view! {
        <label class="field" class:wide=wide>
            {caption(label)}
            <span class="box">{input.element(label.0.into(), lines)} <span class="unit">{input.unit}</span></span>
            {note}
            {move || input.offer()}
        </label>
    }
    .into_any()
}

pub fn field(label: Label, input: Input) -> AnyView {
    labelled(label, input, 1, false)
}

/// Across the whole form.
pub fn wide_field(label: Label, input: Input, lines: usize) -> AnyView {
    labelled(label, input, lines, true)
}

/// `chosen` gives the index of the current option.
pub fn choice(
    label: Label,
    options: Vec<String>,
    chosen: impl Fn() -> usize + Send + Sync + 'static,
    choose: impl Fn(usize) + 'static,
) -> AnyView {
    choice_of(label, options, Signal::derive(chosen), Box::new(choose))
}

fn choice_of(label: Label, options: Vec<String>, chosen: Signal<usize>, choose: Box<dyn Fn(usize)>) -> AnyView {
    view! { <label class="field">{caption(label)} {select(label.0.into(), options, chosen, choose)} <small>{label.2}</small></label> }.into_any()
}

pub fn options<const N: usize>(texts: [&str; N]) -> Vec<String> {
    texts.map(String::from).into()
}

pub fn switch(label: Label, part: Part<bool>) -> AnyView {
    let chosen = move || usize::from(part.get() == Some(true));
    part.guard(choice(label, options(["No", "Yes"]), chosen, move |index| part.update(|on| *on = index == 1)))
}

/// For a table's cell.
pub fn tick(label: String, part: Part<bool>) -> AnyView {
    view! { <input type="checkbox" disabled=move || part.document.is_locked(&part.path()) aria-label=label prop:checked=move || part.get() == Some(true) on:change=move |_| part.update(|on| *on = !*on) /> }.into_any()
}

pub fn button(text: &'static str, action: impl Fn() + 'static) -> AnyView {
    view! { <button on:click=move |_| action()>{text}</button> }.into_any()
}

/// A table that is brought in next is read as `wanted`.
pub fn import_button(text: &'static str, wanted: Option<Kind>) -> AnyView {
    let overlays = expect_context::<Overlays>();
    button(text, move || {
        overlays.wanted_table.set(wanted);
        overlays.files_open.set(true);
    })
}

pub fn remove_button(label: String, action: impl Fn() + 'static) -> AnyView {
    view! { <button class="icon quiet" title=label.clone() aria-label=label on:click=move |_| action()>{icon("m6 6 8 8m0-8-8 8")}</button> }.into_any()
}

pub fn grid(fields: Vec<AnyView>) -> AnyView {
    view! { <div class="fields">{fields}</div> }.into_any()
}

/// Rare settings.
pub fn folded(title: &'static str, fields: Vec<AnyView>) -> AnyView {
    view! { <details class="more" data-place=title.to_lowercase()><summary>{title}</summary>{grid(fields)}</details> }
        .into_any()
}

/// `summary` stands beside the title, for reading it at a glance.
pub fn section(title: &'static str, open: bool, summary: Memo<String>, content: Vec<AnyView>) -> AnyView {
    view! {
        <details class="section" data-place=title.to_lowercase() open=open>
            <summary><h2>{title}</h2> <span>{summary}</span></summary>
            {content}
        </details>
    }
    .into_any()
}

/// A row of boxes in a table, with a line under it for their faults. Each box is named by `owner` and its column.
pub fn table_row(owner: &str, cells: Vec<(&'static str, Input)>, last: Vec<AnyView>) -> AnyView {
    table_row_with(owner, cells, None, last)
}

/// With one more cell, that is no box, put in at this column.
pub fn table_row_with(
    owner: &str,
    cells: Vec<(&'static str, Input)>,
    other: Option<(usize, AnyView)>,
    last: Vec<AnyView>,
) -> AnyView {
    let mut boxes: Vec<AnyView> =
        cells.iter().map(|&(column, input)| input.element(format!("{owner} {}", column.to_lowercase()), 1)).collect();
    // The choice and the delete button are locked with the row's name.
    let first = cells[0].1;
    let guard = |control: AnyView| disabled_while(Signal::derive(move || first.is_locked()), control);
    other.into_iter().for_each(|(column, cell)| boxes.insert(column, guard(cell)));
    let mut last = last;
    let delete = last.pop().map(guard);
    last.extend(delete);
    let columns = boxes.len() + last.len();
    let boxes = boxes.into_iter().map(|cell| view! { <td>{cell}</td> }).collect_view();
    let last = last.into_iter().map(|cell| view! { <td class="last">{cell}</td> }).collect_view();
    let faults = move || {
        let mut faults: Vec<(&str, String, Input)> =
            cells.iter().filter_map(|&(column, input)| Some((column, input.fault()?, input))).collect();
        faults.dedup_by(|a, b| a.1 == b.1);
        let line = |(column, fault, input): (&str, String, Input)| view! { <tr><td colspan=columns class="fault" role="alert">{words::sentence(&format!("{column}: {fault}"))} {move || input.offer()}</td></tr> };
        faults.into_iter().map(line).collect_view()
    };
    view! { <tr>{boxes}{last}</tr> {faults} }.into_any()
}

/// A list as a table, a page of rows at a time. Each column has its label and its unit.
pub fn table<T: Value>(
    columns: &[(Label, &'static str)],
    list: Part<Vec<T>>,
    row: impl Fn(usize, Part<T>) -> AnyView + Send + Sync + 'static,
) -> AnyView {
    const PAGE: usize = 12;
    let (count, page) = (list.fact(Vec::len), RwSignal::new(0));
    // A row that has just been added is shown.
    Effect::new(move |before: Option<usize>| {
        let (count, last) = (count.get(), count.get().saturating_sub(1) / PAGE);
        page.update(|page| *page = if before.map(|it| it + 1) == Some(count) { last } else { last.min(*page) });
        count
    });
    let shown = Memo::new(move |_| page.get() * PAGE..count.get().min((page.get() + 1) * PAGE));
    let headings = columns
        .iter()
        .map(|&((name, symbol, help), _)| view! { <th title=help scope="col">{name} <var>{symbol}</var></th> });
    let units = columns.iter().map(|&(_, unit)| view! { <td>{unit}</td> });
    view! {
        <div class="scroller" class:absent=move || count.get() == 0>
            <table class="sheet places">
                <thead><tr>{headings.collect_view()}<td></td></tr><tr class="units">{units.collect_view()}<td></td></tr></thead>
                <tbody>{list.rows_in(shown, row)}</tbody>
            </table>
        </div>
        <div class="pager" class:absent=move || { count.get() <= PAGE }>
            <small>{move || format!("{} to {} of {}", shown.get().start + 1, shown.get().end, count.get())}</small>
            <button class="icon quiet" aria-label="Earlier rows" disabled=move || page.get() == 0 on:click=move |_| *page.write() -= 1>{icon("m12 5-5 5 5 5")}</button>
            <button class="icon quiet" aria-label="Later rows" disabled=move || shown.get().end == count.get() on:click=move |_| *page.write() += 1>{icon("m8 5 5 5-5 5")}</button>
        </div>
    }
    .into_any()
}

/// [`switches`] across the whole form, under a caption. `if_none` is said when there is nothing to offer.
pub fn switch_field(
    label: &'static str,
    offered: Memo<Vec<String>>,
    chosen: Part<Vec<String>>,
    if_none: &'static str,
) -> AnyView {
    let none = move || offered.with(Vec::is_empty).then_some(if_none);
    view! { <div class="field wide"><span class="caption">{label}</span> {switches(label.into(), offered, chosen)} <small>{none}</small></div> }.into_any()
}

/// A switch for each name. One that is on but no longer offered stays on show, so that it can be switched off.
pub fn switches(label: String, offered: Memo<Vec<String>>, chosen: Part<Vec<String>>) -> AnyView {
    let chip = move |name: String| {
        let asked = name.clone();
        let text = match &name[..] {
            RADIO => "Contacts".into(),
            SENSOR => "Images".into(),
            _ => name.clone(),
        };
        let flip = move |_| {
            chosen.update(|chosen| match chosen.iter().position(|member| *member == name) {
                Some(place) => drop(chosen.remove(place)),
                None => chosen.push(name.clone()),
            });
        };
        view! { <button class="chip" disabled=move || chosen.document.is_locked(&chosen.path()) aria-pressed=move || chosen.get().is_some_and(|chosen| chosen.contains(&asked)).to_string() on:click=flip>{text}</button> }
    };
    let names = Memo::new(move |_| {
        let mut names: Vec<String> = Vec::new();
        for name in offered.get().into_iter().chain(chosen.get().unwrap_or_default()) {
            names.extend((!name.is_empty() && !names.contains(&name)).then_some(name));
        }
        names
    });
    view! { <div class="switches" role="group" aria-label=label><For each=move || names.get() key=String::clone children=chip /></div> }.into_any()
}
