//! The forms for a satellite's radio and camera, and for passes given in place of its orbit.

use std::collections::BTreeMap;

use leptos::prelude::*;

use super::form::{self, field, wide_field};
use super::input::Input;
use super::links::{command_fields, task_names};
use super::pairs;
use super::part::Part;
use super::reading::unless_empty;
use crate::mission::satellite::Sensor;
use crate::mission::{Satellite, limits};
use crate::support::words;

type Access = BTreeMap<String, Vec<(f64, f64)>>;

fn camera_fields(sensor: Part<Sensor>) -> Vec<AnyView> {
    let limit = |key: &str, lens: fn(&mut Sensor) -> &mut Option<f64>, range, unit| {
        Input::optional_number(sensor.field(key, lens), range, unit).placeholder("no limit")
    };
    let power =
        |key: &str, lens: fn(&mut Sensor) -> &mut f64| Input::number(sensor.field(key, lens), limits::POWER_W, "W");
    let kind = Input::optional_text(sensor.field("kind", |it| &mut it.kind)).placeholder("none");
    vec![
        field(("Camera power", "", "While it takes an image"), power("power_w", |it| &mut it.power_w)),
        field(("Kind of camera", "", "A target can ask for one"), kind),
        field(
            ("Furthest off nadir", "", "From straight down"),
            limit("max_off_nadir_deg", |it| &mut it.max_off_nadir_deg, limits::OFF_NADIR_DEG, "°"),
        ),
        field(
            ("Time to settle", "", "Before each image, after any turn"),
            Input::number(sensor.field("turn_s", |it| &mut it.turn_s), limits::TIME_S, "s"),
        ),
        field(
            ("Turning rate", "", "At its fastest"),
            limit("slew_deg_s", |it| &mut it.slew_deg_s, limits::SLEW, "°/s"),
        ),
        field(
            ("Turning acceleration", "", "To speed up and slow down"),
            limit("slew_deg_s2", |it| &mut it.slew_deg_s2, limits::SLEW, "°/s²"),
        ),
        field(("Turning power", "", "While it turns and settles"), power("slew_w", |it| &mut it.slew_w)),
    ]
}

/// For the plan of images alone, which has no tasks.
pub fn camera(satellite: Part<Satellite>) -> AnyView {
    let sensor = satellite.field("sensor", |it| &mut it.sensor);
    let summary =
        sensor.fact(|it| it.slew_deg_s.map_or(String::new(), |rate| format!("turns {}°/s", words::number(rate, 2))));
    form::section("Camera", true, summary, vec![form::grid(camera_fields(sensor))])
}

pub fn section(satellite: Part<Satellite>) -> AnyView {
    let (radio, sensor) =
        (satellite.field("radio", |it| &mut it.radio), satellite.field("sensor", |it| &mut it.sensor));
    let (tasks, if_none) = (task_names(satellite.document, satellite.selection), "Add a task first.");
    let mut fields = vec![
        form::switch_field(
            "An image needs these to be running",
            tasks,
            sensor.field("needs", |it| &mut it.needs),
            if_none,
        ),
        form::switch_field(
            "A contact needs these to be running",
            tasks,
            radio.field("needs", |it| &mut it.needs),
            if_none,
        ),
    ];
    fields.extend(camera_fields(sensor));
    let summary = sensor.fact(|sensor| match &sensor.needs[..] {
        [] => String::new(),
        needs => format!("images need {}", words::some(needs)),
    });
    let content = vec![
        form::grid(fields),
        form::folded("Commands for an image", command_fields(sensor.field("commands", |it| &mut it.commands))),
        form::folded("Commands for a contact", command_fields(radio.field("commands", |it| &mut it.commands))),
    ];
    form::section("Camera and radio", false, summary, content)
}

pub fn access(satellite: Part<Satellite>) -> AnyView {
    let show = |access: Option<Access>| access.iter().flatten().map(access_line).collect();
    let input = Input::of(satellite.field("access", |it| &mut it.access), show, |text| {
        unless_empty(text, || read_access(text))
    });
    let help =
        "A line for each station or target, in seconds after the start. If any is given, the orbit is used for none";
    let times = wide_field(("Times in sight", "", help), input.placeholder("Delft: 600 to 1080, 6300 to 6720"), 4);
    form::folded("Passes from another tool", vec![times])
}

fn access_line((name, spans_s): (&String, &Vec<(f64, f64)>)) -> String {
    format!("{name}: {}\n", pairs::spans_text(spans_s, 1.0))
}

fn read_access(text: &str) -> Result<Access, String> {
    let mut access = Access::new();
    for line in text.lines().filter(|line| !line.trim().is_empty()) {
        let refusal = || format!("\"{line}\" must be a name and its times, like Delft: 600 to 1080, 6300 to 6720");
        let (name, spans) = line.rsplit_once(':').ok_or_else(refusal)?;
        access.entry(name.trim().into()).or_default().extend(pairs::read_spans(spans, 1.0).map_err(|_| refusal())?);
    }
    Ok(access)
}
