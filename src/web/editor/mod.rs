//! The forms. Each shows minutes, watts and per cent, and writes straight to the mission.

mod battery;
mod constellation;
mod form;
mod input;
mod orbit;
mod part;
mod solver;
mod supply;
mod tasks;
mod time;

use leptos::prelude::*;

use super::planner::Planner;
use super::store::Store;
use part::Part;

pub fn view(store: Store, planner: Planner) -> impl IntoView {
    let mission = Part::root(store);
    let satellite = form::depending_on(Memo::new(move |_| store.selected.get()), move |index| {
        let satellite =
            mission.maybe(&format!("satellites[{index}]"), move |mission| mission.satellites.get_mut(index));
        vec![
            constellation::selected(mission, satellite),
            tasks::own(satellite),
            battery::section(mission, satellite),
            orbit::section(satellite),
            supply::section(satellite, planner),
        ]
    });
    let sharing = mission.fact(|mission| mission.satellites.len() > 1 || !mission.shared_tasks.is_empty());
    let shared = form::depending_on(sharing, move |sharing| Vec::from_iter(sharing.then(|| tasks::shared(mission))));
    // With one satellite it waits, folded, at the end.
    let [first, last] = [true, false].map(|wanted| {
        form::depending_on(sharing, move |sharing| {
            Vec::from_iter((sharing == wanted).then(|| constellation::section(mission, sharing)))
        })
    });
    vec![first, shared, satellite, time::section(mission), last, solver::section(store, planner)]
}
