//! The forms. Each shows minutes, watts and per cent, and writes straight to the mission.

mod battery;
mod constellation;
mod exercise;
mod figures;
mod form;
mod ground;
mod imaging;
mod input;
mod life;
mod links;
mod loads;
pub mod new_mission;
mod operating_modes;
mod orbit;
mod pairs;
mod panels;
mod part;
mod payload;
mod reading;
mod solver;
mod starting;
mod supply;
mod tasks;
mod ties;
mod time;

use leptos::prelude::*;

use super::state::document::Document;
use super::state::planner::Planner;
use super::state::selection::Selection;
use super::state::selection::Tab;
use crate::mission::{Mission, Purpose};
use form::depending_on;
use part::Part;

/// Those that matter to what is on show come first.
pub fn view(document: Document, selection: Selection, planner: Planner) -> impl IntoView {
    let mission = Part::root(document, selection);
    let purpose = mission.fact(|mission| mission.purpose);
    let is_budget = Memo::new(move |_| selection.tab.get() == Tab::Budget);
    let subject = Memo::new(move |_| (selection.satellite.get(), purpose.get(), is_budget.get()));
    let satellite = depending_on(subject, move |(index, purpose, is_budget)| {
        satellite_sections(mission, index, purpose, is_budget, planner)
    });
    let not_budget = Memo::new(move |_| !is_budget.get());
    let sharing = mission.fact(|mission| mission.satellites.len() > 1 || !mission.shared_tasks.is_empty());
    let when = |wanted: Memo<bool>, section: Box<dyn Fn() -> AnyView + Send + Sync>| {
        let section: std::sync::Arc<dyn Fn() -> AnyView + Send + Sync> = section.into();
        depending_on(wanted, move |wanted| Vec::from_iter(wanted.then(|| section())))
    };
    let scheduling = Memo::new(move |_| sharing.get() && purpose.get().plans_tasks());
    let grounded = Memo::new(move |_| matches!(selection.tab.get(), Tab::Passes | Tab::Downlink));
    let stations = move |first: bool| {
        depending_on(Memo::new(move |_| (grounded.get() == first).then(|| purpose.get())), move |purpose| {
            Vec::from_iter(purpose.map(|purpose| ground::stations(mission, first, purpose)))
        })
    };
    let targets = move |wanted: Purpose| {
        let sections = move || imaging::sections(mission, wanted == Purpose::Imaging).into_any();
        when(Memo::new(move |_| purpose.get() == wanted), Box::new(sections))
    };
    vec![
        when(is_budget, Box::new(move || life::section(mission, true))),
        when(not_budget, Box::new(move || time::section(mission))),
        targets(Purpose::Imaging),
        stations(true),
        when(sharing, Box::new(move || constellation::section(mission, true))),
        when(scheduling, Box::new(move || tasks::shared(mission))),
        satellite,
        targets(Purpose::All),
        stations(false),
        when(is_budget, Box::new(move || time::section(mission))),
        when(not_budget, Box::new(move || life::section(mission, false))),
        when(Memo::new(move |_| !sharing.get()), Box::new(move || constellation::section(mission, false))),
        solver::section(document, planner),
        exercise::section(mission),
    ]
}

fn satellite_sections(
    mission: Part<Mission>,
    index: usize,
    purpose: Purpose,
    is_budget: bool,
    planner: Planner,
) -> Vec<AnyView> {
    let satellite = mission.maybe(&format!("satellites[{index}]"), move |mission| mission.satellites.get_mut(index));
    let mut planned = Vec::from_iter(purpose.plans_tasks().then(|| tasks::own(satellite)));
    planned.extend((purpose == Purpose::Imaging).then(|| payload::camera(satellite)));
    planned.push(starting::section(satellite, purpose));
    planned.extend((purpose == Purpose::All).then(|| payload::section(satellite)));
    planned.extend((purpose != Purpose::Schedule).then(|| ground::data(mission, satellite, purpose)));
    let mut powered = vec![
        loads::section(satellite, is_budget),
        battery::section(mission, satellite),
        orbit::section(satellite),
        supply::section(satellite, planner),
    ];
    if is_budget {
        powered.insert(1, operating_modes::section(satellite));
    }
    let (first, second) = if is_budget { (powered, planned) } else { (planned, powered) };
    [constellation::selected(mission, satellite)].into_iter().chain(first).chain(second).collect()
}
