//! The fields that tie a task to the orbit.

use leptos::prelude::*;

use super::form::{self, choice, depending_on, field, options};
use super::input::Input;
use super::part::Part;
use crate::mission::ground::Light;
use crate::mission::{Task, limits};
use crate::physics::orbit::ground::Region;

pub fn fields(task: Part<Task>) -> Vec<AnyView> {
    const LIGHTS: [Option<Light>; 3] = [None, Some(Light::Sunlight), Some(Light::Eclipse)];
    let (light, slot) = (task.field("light", |task| &mut task.light), task.field("region", |task| &mut task.region));
    let lit = move || LIGHTS.iter().position(|&it| Some(it) == light.get()).unwrap_or(0);
    let bounded = slot.fact(Option::is_some);
    let bound = move |index: usize| {
        slot.update(|region| {
            *region = (index == 1).then_some(Region { lat_deg: [-35.0, 10.0], lon_deg: [-80.0, -35.0] })
        })
    };
    let edges = move || {
        let region = slot.maybe("", Option::as_mut);
        let edge =
            |key: &str, lens: fn(&mut Region) -> &mut f64, range| Input::number(region.field(key, lens), range, "°");
        vec![
            field(("South edge", "", "Latitude"), edge("lat_deg", |it| &mut it.lat_deg[0], limits::LATITUDE_DEG)),
            field(("North edge", "", "Latitude"), edge("lat_deg", |it| &mut it.lat_deg[1], limits::LATITUDE_DEG)),
            field(
                ("West edge", "", "Longitude; east is positive"),
                edge("lon_deg", |it| &mut it.lon_deg[0], limits::ANGLE_DEG),
            ),
            field(("East edge", "", "Longitude"), edge("lon_deg", |it| &mut it.lon_deg[1], limits::ANGLE_DEG)),
        ]
    };
    let stations = Memo::new(move |_| task.document.mission.read().stations.iter().map(|it| it.name.clone()).collect());
    let named = move |label, names| form::switch_field(label, stations, names, "Add a ground station first.");
    vec![
        choice(("Light", "", "It runs only in this"), options(["Any", "Sunlight", "Eclipse"]), lit, move |index| {
            light.update(|light| *light = LIGHTS[index])
        }),
        choice(
            ("Ground below", "", "It runs only over this"),
            options(["Anywhere", "A region"]),
            move || usize::from(bounded.get()),
            bound,
        ),
        depending_on(bounded, move |bounded| if bounded { edges() } else { Vec::new() }),
        named("Only in sight of", task.field("in_sight_of", |task| &mut task.in_sight_of)),
        named(
            "Must run throughout each pass of",
            task.field("throughout_passes_of", |task| &mut task.throughout_passes_of),
        ),
    ]
}
