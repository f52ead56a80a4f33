//! Passes: the map, a timeline with a lane for each station, and the table.

use std::sync::Arc;

use leptos::prelude::*;

use super::chart::{Chart, Extras};
use super::context::ViewContext;
use super::{map, payload, picture};
use crate::analysis::plan::downlink::pass_notes;
use crate::analysis::plan::listing::Listing;
use crate::mission::{Mission, Power, Purpose};
use crate::plot::timeline::{Bar, Lane};
use crate::web::widgets::keyed::depending_on;
use crate::web::widgets::note::note;
use crate::web::widgets::sheet;

/// A lane for each station, with one satellite's passes over it.
pub fn lanes(mission: &Mission, power: &Power, faint: bool) -> Vec<Lane> {
    let mut lanes: Vec<Lane> =
        mission.stations.iter().map(|it| Lane { label: it.name.clone(), ..Lane::default() }).collect();
    for pass in &power.passes {
        let lane = &mut lanes[pass.site];
        let name =
            if faint { String::new() } else { format!("{} (up to {:.0}°)", lane.label, pass.max_elevation_deg) };
        lane.bars.push(Bar { span_s: (pass.rise_s, pass.set_s), color: 0, faint, name });
    }
    lanes
}

pub fn view(context: ViewContext) -> Vec<AnyView> {
    let environment = context.planner.environment;
    let chart = Chart::new(context, move || {
        let environment = environment.get()?;
        let power = environment.power.get(context.selection.satellite.get())?;
        let mut timeline = picture::blank(&environment.mission, "Passes");
        (timeline.lanes, timeline.dark_s) =
            (lanes(&environment.mission, power, false), power.dark_spans_s(environment.mission.step_s));
        (!timeline.lanes.is_empty()).then(|| Arc::new(timeline))
    });
    let is_one_plan = Memo::new(move |_| context.document.mission.read().purpose == Purpose::All);
    let notes = Memo::new(move |_| {
        environment.get().map_or(Vec::new(), |environment| pass_notes(&environment.mission, &environment.power))
    });
    let table = Memo::new(move |_| {
        environment
            .get()
            .map(|environment| Listing::Passes(&environment.mission, &environment.power).sheet())
            .unwrap_or_default()
    });
    vec![
        (move || notes.get().into_iter().map(note).collect_view()).into_any(),
        depending_on(is_one_plan, move |one| vec![if one { payload::map(context) } else { map::of_stations(context) }]),
        chart.view(Extras { hint: "The map follows the cursor. ".into_any(), ..Extras::default() }),
        sheet::card("Passes", table),
    ]
}
