//! The forms. Each shows minutes, watts and per cent, and writes straight to the mission.

mod battery;
mod constellation;
mod exercise;
mod form;
mod ground;
mod imaging;
mod input;
mod orbit;
mod part;
mod solver;
mod supply;
mod tasks;
mod ties;
mod time;

use leptos::prelude::*;

use super::state::document::Document;
use super::state::planner::Planner;
use super::state::selection::Selection;
use super::state::selection::Tab;
use crate::mission::Purpose;
use form::depending_on;
use part::Part;

/// Those that matter to what is on show come first.
pub fn view(document: Document, selection: Selection, planner: Planner) -> impl IntoView {
    let mission = Part::root(document, selection);
    let purpose = mission.fact(|mission| mission.purpose);
    let satellite =
        depending_on(Memo::new(move |_| (selection.satellite.get(), purpose.get())), move |(index, purpose)| {
            let satellite =
                mission.maybe(&format!("satellites[{index}]"), move |mission| mission.satellites.get_mut(index));
            vec![
                constellation::selected(mission, satellite),
                if purpose == Purpose::Schedule { tasks::own(satellite) } else { ground::data(satellite, purpose) },
                battery::section(mission, satellite),
                orbit::section(satellite),
                supply::section(satellite, planner),
            ]
        });
    let sharing = mission.fact(|mission| mission.satellites.len() > 1 || !mission.shared_tasks.is_empty());
    let when = |wanted: Memo<bool>, section: Box<dyn Fn() -> AnyView + Send + Sync>| {
        let section: std::sync::Arc<dyn Fn() -> AnyView + Send + Sync> = section.into();
        depending_on(wanted, move |wanted| Vec::from_iter(wanted.then(|| section())))
    };
    let scheduling = Memo::new(move |_| sharing.get() && purpose.get() == Purpose::Schedule);
    let grounded = Memo::new(move |_| matches!(selection.tab.get(), Tab::Passes | Tab::Downlink));
    let not = |wanted: Memo<bool>| Memo::new(move |_| !wanted.get());
    vec![
        when(mission.fact(|mission| mission.purpose == Purpose::Imaging), Box::new(move || imaging::sections(mission))),
        when(grounded, Box::new(move || ground::stations(mission, true))),
        when(sharing, Box::new(move || constellation::section(mission, true))),
        when(scheduling, Box::new(move || tasks::shared(mission))),
        satellite,
        time::section(mission),
        when(not(grounded), Box::new(move || ground::stations(mission, false))),
        when(not(sharing), Box::new(move || constellation::section(mission, false))),
        solver::section(document, planner),
        exercise::section(mission),
    ]
}
