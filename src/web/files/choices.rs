//! The preview's controls: whatever was guessed of a file can be chosen.

use leptos::prelude::*;

use super::incoming::{Arrival, Inbox};
use crate::formats::table::{Choices, ColumnOutline, IGNORE, Kind};
use crate::formats::text::ENCODINGS;
use crate::support::words;
use crate::web::state::document::Document;
use crate::web::widgets::keyed::depending_on;
use crate::web::widgets::select::select;

fn fact<T: Clone + Default + PartialEq + Send + Sync + 'static>(
    inbox: Inbox,
    of: impl Fn(&Arrival) -> Option<T> + Send + Sync + 'static,
) -> Memo<T> {
    Memo::new(move |_| inbox.current.read().as_deref().and_then(&of).unwrap_or_default())
}

/// It is shown only while there is something to choose between.
fn choice(
    label: &'static str,
    options: Memo<Vec<String>>,
    chosen: Memo<String>,
    choose: impl Fn(usize, String) + Copy + Send + Sync + 'static,
) -> AnyView {
    depending_on(options, move |all| {
        let place = Signal::derive(move || options.read().iter().position(|it| *it == chosen.get()).unwrap_or(0));
        let choose = Box::new(move |index: usize| choose(index, options.read_untracked()[index].clone()));
        let is_shown = all.len() > 1;
        let field = || {
            view! { <label class="field"><span class="caption">{label}</span> {select(label.into(), all, place, choose)}</label> }.into_any()
        };
        Vec::from_iter(is_shown.then(field))
    })
}

fn kind_name(kind: Kind) -> String {
    if kind == Kind::Access { "Passes".into() } else { words::sentence(kind.word()).trim_end_matches('.').into() }
}

fn general(document: Document, inbox: Inbox) -> Vec<AnyView> {
    const REPLACE_OR_ADD: [&str; 2] = ["Replace them", "Add to them"];
    const FROM_TABLE: &str = "As the table says";
    let kind = fact(inbox, |it| Some(it.outline.as_ref().map(|outline| outline.1.kind)));
    let when = move |shown: fn(Kind) -> bool, options: fn() -> Vec<String>| {
        Memo::new(move |_| kind.get().filter(|&it| shown(it)).map_or(Vec::new(), |_| options()))
    };
    let sites = Memo::new(move |_| {
        let mission = document.mission.read_untracked();
        let names = mission
            .stations
            .iter()
            .map(|it| it.name.clone())
            .chain(mission.imaging.targets.iter().map(|it| it.name.clone()));
        [FROM_TABLE.into()].into_iter().chain(names.take(500)).filter(|_| kind.get() == Some(Kind::Access)).collect()
    });
    let script = |label: &str| ENCODINGS.iter().find(|it| it.0 == label).map_or(label.to_owned(), |it| it.1.into());
    let encodings = fact(inbox, move |it| {
        let (own, mut all) =
            (script(it.brought.file.encoding.as_ref()?), Vec::from(ENCODINGS.map(|it| it.1.to_owned())));
        all.extend((!all.contains(&own)).then_some(own));
        Some(all)
    });
    vec![
        choice(
            "Sheet",
            fact(inbox, |it| Some(it.brought.file.pages.iter().map(|page| page.name.clone()).collect())),
            fact(inbox, |it| it.choices.sheet.clone().or(it.outline.as_ref().map(|outline| outline.0.clone()))),
            move |_, sheet| inbox.choose_how(|it| *it = Choices { sheet: Some(sheet), ..Choices::default() }),
        ),
        choice(
            "The table holds",
            when(|_| true, || Kind::ALL.map(kind_name).into()),
            Memo::new(move |_| kind.get().map(kind_name).unwrap_or_default()),
            move |index, _| inbox.choose_how(|it| (it.kind, it.columns) = (Some(Kind::ALL[index]), Vec::new())),
        ),
        choice(
            "Mode to plan",
            fact(inbox, |it| Some(it.outline.as_ref()?.1.modes.clone())),
            fact(inbox, |it| it.choices.mode.clone()),
            move |_, mode| inbox.choose_how(|it| it.mode = Some(mode)),
        ),
        choice("Passes over", sites, fact(inbox, |it| it.choices.site.clone()), move |index, site| {
            inbox.choose_how(|it| it.site = (index > 0).then_some(site))
        }),
        choice(
            "Those you have",
            when(|kind| !matches!(kind, Kind::Supply | Kind::Access), || REPLACE_OR_ADD.map(String::from).into()),
            fact(inbox, |it| Some(REPLACE_OR_ADD[usize::from(it.choices.add)].into())),
            move |index, _| inbox.choose_how(|it| it.add = index == 1),
        ),
        choice(
            "Encoding",
            encodings,
            fact(inbox, move |it| it.brought.file.encoding.as_deref().map(script)),
            move |index, _| ENCODINGS.get(index).into_iter().for_each(|encoding| inbox.choose_encoding(encoding.0)),
        ),
    ]
}

fn column_row(inbox: Inbox, kind: Kind, at: usize) -> AnyView {
    let column = fact(inbox, move |it| Some(it.outline.as_ref()?.1.columns.get(at).cloned()));
    let Some(ColumnOutline { title, example, mode, .. }) = column.get_untracked() else { return ().into_any() };
    let set = move |meaning: Option<usize>, unit: &str| {
        let mode = column.get_untracked().and_then(|it| it.mode).map_or(String::new(), |mode| mode + " ");
        let unit = if unit.trim().is_empty() { String::new() } else { format!(" ({})", unit.trim()) };
        let read_as = meaning.map_or(IGNORE.into(), |meaning| format!("{mode}{}{unit}", kind.meanings()[meaning]));
        inbox.choose_how(|it| {
            it.kind = Some(kind);
            it.columns.push(((at + 1).to_string(), read_as));
        });
    };
    let meaning = move || column.get().and_then(|it| it.meaning);
    let options = ["Nothing: pass it over"].into_iter().chain(kind.meanings()).map(String::from).collect();
    let name = if title.is_empty() { format!("Column {}", at + 1) } else { title };
    let place = Signal::derive(move || meaning().map_or(0, |it| it + 1));
    let holds = select(format!("{name} holds"), options, place, Box::new(move |index| set(index.checked_sub(1), "")));
    view! {
        <tr>
            <th scope="row">{name.clone()}</th> <td class="example">{example}</td>
            <td>{holds} <small>{mode.map(|mode| format!("in {mode}"))}</small></td>
            <td><input aria-label=format!("{name} unit") disabled=move || meaning().is_none_or(|it| kind.usual_unit(it).is_empty())
                placeholder=move || meaning().map(|it| kind.usual_unit(it)) prop:value=move || column.get().map(|it| it.unit)
                on:change=move |event| set(untrack(meaning), &event_target_value(&event)) /></td>
        </tr>
    }
    .into_any()
}

pub fn view(document: Document, inbox: Inbox) -> AnyView {
    let shape = fact(inbox, |it| {
        let (sheet, outline) = it.outline.as_ref()?;
        Some(Some((
            sheet.clone(),
            outline.kind,
            outline.columns.iter().map(|it| (it.title.clone(), it.example.clone())).collect::<Vec<_>>(),
        )))
    });
    let is_refused = fact(inbox, |it| Some(it.import.is_err()));
    let columns = depending_on(shape, move |shape| {
        let table = |(_, kind, titles): (String, Kind, Vec<_>)| {
            let rows: Vec<AnyView> = (0..titles.len()).map(|at| column_row(inbox, kind, at)).collect();
            view! {
                <details class="more columns" open=is_refused.get_untracked()>
                    <summary>"What each column holds"</summary>
                    <div class="scroller"><table>
                        <thead><tr><th scope="col">"Column"</th><th scope="col">"First cell"</th><th scope="col">"Holds"</th><th scope="col">"Unit"</th></tr></thead>
                        <tbody>{rows}</tbody>
                    </table></div>
                </details>
            }
            .into_any()
        };
        Vec::from_iter(shape.map(table))
    });
    view! { <div class="fields choices">{general(document, inbox)}</div> {columns} }.into_any()
}
