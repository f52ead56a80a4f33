//! The budget's tables, for the page and for print.

use leptos::prelude::*;

use super::chart::plan_day;
use crate::analysis::budget::review::Review;
use crate::formats::sheet::Sheet;
use crate::web::state::document::lock_against;
use crate::web::views::context::ViewContext;

/// `last` gives each row one more cell. There is no card without rows.
pub fn card(
    title: &'static str,
    sheet: Sheet,
    last: &dyn Fn(usize) -> Option<AnyView>,
    remark: String,
) -> Option<AnyView> {
    sheet.rows.first()?;
    let heading = |(column, name): (usize, &String)| view! { <th scope="col" class:number=sheet.is_numeric(column)>{name.clone()}</th> };
    let mut rows = Vec::new();
    for (index, row) in sheet.rows.iter().enumerate() {
        let cells = row
            .iter()
            .enumerate()
            .map(|(column, cell)| view! { <td class:number=sheet.is_numeric(column)>{cell.shown()}</td> });
        rows.push(
            view! { <tr>{cells.collect_view()} {last(index).map(|last| view! { <td class="last">{last}</td> })}</tr> },
        );
    }
    let card = view! {
        <section class="card facts" class:whole={sheet.columns.len() > 3} aria-label=title tabindex="0">
            <h2>{title}</h2>
            <table>
                <thead><tr>{sheet.columns.iter().enumerate().map(heading).collect_view()} {last(0).map(|_| view! { <td></td> })}</tr></thead>
                <tbody>{rows}</tbody>
            </table>
            <p class="detail">{remark}</p>
        </section>
    };
    Some(card.into_any())
}

/// From one share of the cell's width to another.
fn bar(class: &'static str, from: f64, to: f64) -> AnyView {
    let style = format!("left: {:.2}%; width: {:.2}%", 100.0 * from.min(to), 100.0 * (to - from).abs());
    view! { <i class=class style=style /> }.into_any()
}

fn bars(bars: Vec<AnyView>) -> Option<AnyView> {
    Some(view! { <span class="bars">{bars}</span> }.into_any())
}

pub fn modes(_: ViewContext, review: Review) -> Option<AnyView> {
    let remark = "Each as if it were held for the whole life. Tasks count only in the planned one.";
    card("Margins by mode", review.modes(), &|_| None, remark.into())
}

pub fn sizing(ViewContext { document, selection, budget, .. }: ViewContext, review: Review) -> Option<AnyView> {
    let button = |index: usize| {
        let change = review.budget.sizing[index];
        let apply = move |_| {
            document.edit_satellite(None, |it| change.apply(&mut it.satellites[selection.satellite.get_untracked()]))
        };
        let [name, sized, now] = change.words(review.satellite);
        let is_applied = sized == now;
        let is_locked = move || {
            let mut changed = document.mission.get();
            changed.satellites.get_mut(selection.satellite.get()).into_iter().for_each(|it| change.apply(it));
            lock_against(&document.mission.read(), &changed).is_some()
        };
        let button = view! { <button aria-label=format!("Apply: {name}") disabled=move || is_applied || budget.current().is_none() || is_locked() on:click=apply>"Apply"</button> };
        Some(button.into_any())
    };
    card("Sizing", review.sizing(), &button, "Each on its own, with all else as it is.".into())
        .map(|card| view! { <div class="whole" data-place="sizing">{card}</div> }.into_any())
}

pub fn worst_days(context: ViewContext, review: Review) -> Option<AnyView> {
    let button = |index: usize| {
        let (day, name) =
            [(review.budget.worst_battery_day, "the battery"), (review.budget.worst_energy_day, "energy")][index];
        Some(view! { <button aria-label=format!("Plan it: the worst day for {name}") on:click=move |_| plan_day(context, day)>"Plan it"</button> }.into_any())
    };
    card("Worst days", review.worst_days(), &button, String::new())
}

pub fn waterfall(_: ViewContext, review: Review) -> Option<AnyView> {
    let stages = &review.budget.waterfall;
    let most_w = stages.iter().map(|stage| stage.left_w).fold(1e-9, f64::max);
    let step = |index: usize| {
        let [before, left] = [index.saturating_sub(1), index].map(|index| stages[index].left_w / most_w);
        bars(vec![bar("left", 0.0, left.min(before)), bar(if left > before { "gained" } else { "lost" }, before, left)])
    };
    card("From sunlight to usable watts", review.waterfall(), &step, "Means on the worst day for energy.".into())
}

pub fn loads(_: ViewContext, review: Review) -> Option<AnyView> {
    let loads = &review.budget.loads;
    let share = |index: usize| bars(vec![bar("used", 0.0, loads[index].mean_w / loads[0].mean_w.max(1e-9))]);
    card("Loads by share", review.load_shares(), &share, "Means over the life, converters included.".into())
}

pub fn battery(_: ViewContext, review: Review) -> Option<AnyView> {
    let wear = review.budget.wear_words(review.mission, review.satellite);
    card("Battery life", review.battery_life(), &|_| None, wear.unwrap_or_default())
}
