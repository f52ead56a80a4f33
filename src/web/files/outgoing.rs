//! The plan and the passes as files, and the printed report.

use std::sync::Arc;

use leptos::prelude::*;

use crate::analysis::plan::listing::Listing;
use crate::analysis::plan::{Plan, agenda, commands};
use crate::formats::csv;
use crate::mission::Purpose;
use crate::support::error::Error;
use crate::support::words;
use crate::web::browser;
use crate::web::state::hand_plan::HandPlan;
use crate::web::state::overlays::Overlays;
use crate::web::state::planner::{Planner, Shown};
use crate::web::state::selection::{Selection, Tab};

#[derive(Clone, Copy, PartialEq)]
enum Form {
    Csv,
    Calendar,
    /// The plan itself, as `sunward check` reads it.
    PlanJson,
    /// The list of activities.
    ListJson,
    Commands,
}

impl Form {
    fn label(self) -> &'static str {
        match self {
            Self::Csv => "CSV",
            Self::Calendar => "Calendar",
            Self::PlanJson | Self::ListJson => "JSON",
            Self::Commands => "Commands",
        }
    }
}

fn listing(shown: &Shown, of_passes: bool) -> Listing<'_> {
    if of_passes { Listing::Passes(&shown.mission, &shown.power) } else { shown.answer.listing(&shown.mission) }
}

fn is_empty(listing: Listing) -> bool {
    match listing {
        Listing::Runs(mission, plan) => agenda::entries(mission, plan).is_empty(),
        Listing::Passes(_, power) => power.iter().all(|power| power.passes.is_empty()),
        Listing::Contacts(_, plan) => plan.contacts.is_empty(),
        Listing::Observations(_, plan) => plan.observations.is_empty(),
        Listing::Nothing(_) => true,
    }
}

fn save(shown: &Shown, listing: Listing, form: Form, title: &str) -> Result<(), Error> {
    match (form, listing) {
        (Form::Csv, _) => browser::download_csv(title, &csv::write(&listing.sheet())),
        (Form::Calendar, _) => browser::download(title, "ics", &listing.calendar()?),
        (Form::ListJson, Listing::Runs(mission, plan)) => {
            browser::download(title, "json", &(agenda::to_json(mission, plan) + "\n"))
        }
        (Form::Commands, Listing::Runs(mission, plan)) => {
            browser::download(title, "txt", &commands::write(mission, plan)?)
        }
        _ => browser::download(title, "json", &(shown.answer.to_json() + "\n")),
    }
    Ok(())
}

fn row(planner: Planner, shown: &Arc<Shown>, name: &'static str, of_passes: bool, forms: &[Form]) -> AnyView {
    let (is_empty, refusal) = (is_empty(listing(shown, of_passes)), RwSignal::new(String::new()));
    // Each day's files get names of their own.
    let start = shown.mission.start_time().filter(|_| shown.mission.purpose == Purpose::All);
    let title = format!("{} {name} {}", shown.mission.name, start.map_or(String::new(), |it| it.iso()[..10].into()));
    let button = |&form: &Form| {
        let undated = form == Form::Calendar && shown.mission.start_time().is_none();
        let (shown, title) = (shown.clone(), title.clone());
        let on_click = move |_| {
            let failure = save(&shown, listing(&shown, of_passes), form, &title).err();
            // So that every file, and the next day, comes from this same plan.
            if failure.is_none() && !of_passes && untrack(|| planner.is_busy()) {
                planner.stop();
            }
            refusal.set(failure.map_or(String::new(), |error| words::sentence(&error.sentences())));
        };
        view! {
            <button aria-label=format!("{name} as {}", form.label()) disabled=undated || (is_empty && form != Form::PlanJson)
                title=undated.then_some("A calendar needs the mission's start date") on:click=on_click>{form.label()}</button>
        }
    };
    let buttons = forms.iter().map(button).collect_view();
    view! { <div class="actions"><b>{name}</b> {buttons} <small class="fault" role="alert">{refusal}</small></div> }
        .into_any()
}

fn rows(planner: Planner, hand_plan: HandPlan) -> Option<Vec<AnyView>> {
    let drawn = hand_plan.replayed.get();
    let (is_drawn, is_flyable) = (drawn.is_some(), drawn.as_ref().is_none_or(|(_, breaches)| breaches.is_empty()));
    let shown = drawn.map(|(shown, _)| shown).or(planner.current())?;
    let is_one_plan = shown.answer.schedule().is_some_and(Plan::is_one_plan);
    let mut forms = vec![Form::Csv, Form::Calendar];
    // A plan's JSON has a status and a bound, which one made by hand has not.
    forms.extend(if is_one_plan { Some(Form::ListJson) } else { (!is_drawn).then_some(Form::PlanJson) });
    forms.extend((shown.mission.purpose.plans_tasks() && is_flyable).then_some(Form::Commands));
    let mut rows = vec![row(planner, &shown, listing(&shown, false).name(), false, &forms)];
    rows.extend((is_one_plan && !is_drawn).then(|| row(planner, &shown, "Whole plan", false, &[Form::PlanJson])));
    rows.push(row(planner, &shown, "Passes", true, &[Form::Csv, Form::Calendar]));
    Some(rows)
}

pub fn view(selection: Selection, planner: Planner, hand_plan: HandPlan) -> AnyView {
    let overlays = expect_context::<Overlays>();
    let is_budget = move || selection.tab.get() == Tab::Budget;
    let unplanned = move || planner.current().is_none();
    view! {
        <h3>"Take out"</h3>
        <p class="detail">
            {move || if unplanned() { "There is no plan of this mission yet." } else { "Times are in UTC. Each chart's ⋯ button saves it as PNG or SVG." }}
        </p>
        {move || rows(planner, hand_plan)}
        <div class="actions"><b>"Report"</b> 
            <button disabled=move || unplanned() && !is_budget() on:click=move |_| overlays.print()>
                {move || if is_budget() { "Print the budget" } else { "Print one page" }}
            </button>
        </div>
    }
    .into_any()
}
