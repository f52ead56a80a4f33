//! Passes: the map, a timeline with a lane for each station, and the table.

use std::sync::Arc;

use leptos::prelude::*;

use super::chart::{Chart, Extras};
use super::context::Desk;
use super::{map, picture};
use crate::analysis::plan::downlink::pass_notes;
use crate::analysis::plan::listing::Listing;
use crate::mission::{Mission, Power};
use crate::plot::timeline::{Bar, Lane};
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

pub fn view(desk: Desk) -> Vec<AnyView> {
    let sky = desk.planner.sky;
    let chart = Chart::new(desk, move || {
        let sky = sky.get()?;
        let power = sky.power.get(desk.store.selected.get())?;
        let mut timeline = picture::blank(&sky.mission, "Passes");
        (timeline.lanes, timeline.dark_s) = (lanes(&sky.mission, power, false), power.dark_spans_s(sky.mission.step_s));
        (!timeline.lanes.is_empty()).then(|| Arc::new(timeline))
    });
    let notes = Memo::new(move |_| sky.get().map_or(Vec::new(), |sky| pass_notes(&sky.mission, &sky.power)));
    let table =
        Memo::new(move |_| sky.get().map(|sky| Listing::Passes(&sky.mission, &sky.power).sheet()).unwrap_or_default());
    vec![
        (move || notes.get().into_iter().map(note).collect_view()).into_any(),
        map::of_stations(desk),
        chart.view(Extras { hint: "The map follows the cursor. ".into_any(), ..Extras::default() }),
        sheet::card("Passes", table),
    ]
}
