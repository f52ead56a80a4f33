//! The plan and the passes as files, and the printed report.

use std::time::Duration;

use leptos::prelude::*;

use crate::analysis::plan::listing::Listing;
use crate::formats::csv;
use crate::web::browser;
use crate::web::state::hand_plan::HandPlan;
use crate::web::state::overlays::Overlays;
use crate::web::state::planner::{Planner, Shown};

const KINDS: [(&str, &str); 3] = [("CSV", "csv"), ("Calendar", "ics"), ("JSON", "json")];

fn listing(shown: &Shown, of_passes: bool) -> Listing<'_> {
    if of_passes { Listing::Passes(&shown.mission, &shown.power) } else { shown.answer.listing(&shown.mission) }
}

fn is_empty(listing: Listing) -> bool {
    match listing {
        Listing::Runs(_, plan) => {
            plan.satellites.iter().flat_map(|satellite| &satellite.tasks).all(|task| task.runs.is_empty())
        }
        Listing::Passes(_, power) => power.iter().all(|power| power.passes.is_empty()),
        Listing::Contacts(_, plan) => plan.contacts.is_empty(),
        Listing::Observations(_, plan) => plan.observations.is_empty(),
        Listing::Nothing(_) => true,
    }
}

fn row(planner: Planner, hand_plan: HandPlan, of_passes: bool) -> Option<AnyView> {
    let drawn = hand_plan.replayed.get().map(|marked| marked.0);
    // JSON has a status and a bound, which a plan made by hand has not.
    let (kinds, shown) = (if of_passes || drawn.is_some() { 2 } else { 3 }, drawn.or(planner.current())?);
    let (name, is_empty) = (listing(&shown, of_passes).name(), is_empty(listing(&shown, of_passes)));
    let button = |&(kind, extension): &(&'static str, &'static str)| {
        let (shown, is_dated) = (shown.clone(), shown.mission.start_time().is_some());
        let save = move |_| {
            let (listing, title) = (listing(&shown, of_passes), format!("{} {name}", shown.mission.name));
            match extension {
                "csv" => browser::download_csv(&title, &csv::write(&listing.sheet())),
                "ics" => listing.calendar().iter().for_each(|text| browser::download(&title, extension, text)),
                _ => browser::download(&title, extension, &(shown.answer.to_json() + "\n")),
            }
        };
        let undated = extension == "ics" && !is_dated;
        view! {
            <button aria-label=format!("{name} as {kind}") disabled=undated || (is_empty && extension != "json")
                title=undated.then_some("A calendar needs the mission's start date") on:click=save>{kind}</button>
        }
    };
    let buttons = KINDS[..kinds].iter().map(button).collect_view();
    Some(view! { <div class="actions"><b>{name}</b> {buttons}</div> }.into_any())
}

pub fn view(planner: Planner, hand_plan: HandPlan) -> AnyView {
    let overlays = expect_context::<Overlays>();
    let print = move |_| {
        overlays.files_open.set(false);
        overlays.printing.set(true);
        // The report must be drawn first.
        set_timeout(|| drop(window().print()), Duration::from_millis(100));
    };
    let unplanned = move || planner.current().is_none();
    view! {
        <h3>"Take out"</h3>
        <p class="detail">
            {move || if unplanned() { "There is no plan of this mission yet." } else { "Times are in UTC. Each chart's ⋯ button saves it as PNG or SVG." }}
        </p>
        {move || row(planner, hand_plan, false)} {move || row(planner, hand_plan, true)}
        <div class="actions"><b>"Report"</b> <button disabled=unplanned on:click=print>"Print one page"</button></div>
    }
    .into_any()
}
