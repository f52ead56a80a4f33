//! The one plan's images and activities as tables, and its targets on the map.

use leptos::prelude::*;

use super::context::ViewContext;
use super::lanes::{clock, delivery};
use super::map;
use super::picture::IMAGE_COLOR;
use crate::analysis::plan::{Plan, SatellitePlan, agenda};
use crate::formats::sheet::Sheet;
use crate::mission::Mission;
use crate::plot::map::{Mark, Shape};
use crate::web::state::planner::Shown;
use crate::web::widgets::sheet;

pub fn tables(ViewContext { planner, hand_plan, .. }: ViewContext) -> AnyView {
    let images = Memo::new(move |_| {
        let shown = if hand_plan.is_on.get() { hand_plan.replayed.get().map(|it| it.0) } else { planner.shown.get() };
        let table = |shown: &Shown| Some(agenda::images(&shown.mission, shown.answer.schedule()?));
        shown.and_then(|shown| table(&shown)).filter(|it: &Sheet| !it.rows.is_empty()).unwrap_or_default()
    });
    sheet::card("Images", images)
}

fn marks(Shown { mission, power, .. }: &Shown, plan: &Plan) -> Vec<Mark> {
    let mut marks = Vec::new();
    for target in &mission.imaging.targets {
        let (name, at_deg) = (format!("{}: never in sight", target.name), (target.lat_deg, target.lon_deg));
        marks.push(Mark { name, at_deg, shape: Shape::Cross, color: |theme| theme.muted });
    }
    let name = |index: usize| &mission.imaging.targets[index].name;
    for sighting in power.iter().flat_map(|power| &power.sightings) {
        let mark = &mut marks[sighting.target];
        (mark.name, mark.shape) = (format!("{}: in sight, but not imaged", name(sighting.target)), Shape::Ring);
    }
    for image in plan.satellites.iter().flat_map(SatellitePlan::observations) {
        let mark = &mut marks[image.target_index];
        mark.name =
            format!("{}: imaged at {}, {}", image.target, clock(mission, image.run.start), delivery(mission, image));
        mark.shape = Shape::Disc;
        mark.color = |theme| theme.series(IMAGE_COLOR);
    }
    marks
}

/// A click adds a target.
pub fn map(context: ViewContext) -> AnyView {
    let shown = context.planner.shown;
    let marks =
        Signal::derive(move || shown.get().and_then(|it| Some(marks(&it, it.answer.schedule()?))).unwrap_or_default());
    let place = |mission: &mut Mission, at_deg| _ = mission.imaging.add_target("Target", at_deg);
    let legend = view! { <small>"Targets: ● imaged, ○ not imaged, ✕ never in sight. A large ring is a station's reach."</small> };
    map::view(context, marks, ("target", Box::new(place)), legend.into_any())
}
