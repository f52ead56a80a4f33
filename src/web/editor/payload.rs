//! The forms for a satellite's radio and camera, and for passes given in place of its orbit.

use std::collections::BTreeMap;

use leptos::prelude::*;

use super::form::{self, field, wide_field};
use super::input::{Input, unless_empty};
use super::links::{command_fields, task_names};
use super::part::Part;
use crate::formats::typed;
use crate::mission::{Satellite, limits};
use crate::support::words;

type Access = BTreeMap<String, Vec<(f64, f64)>>;

pub fn section(satellite: Part<Satellite>) -> AnyView {
    let (radio, sensor) =
        (satellite.field("radio", |it| &mut it.radio), satellite.field("sensor", |it| &mut it.sensor));
    let (tasks, if_none) = (task_names(satellite.document, satellite.selection), "Add a task first.");
    let turn = Input::number(sensor.field("turn_s", |it| &mut it.turn_s), limits::TIME_S, "s");
    let fields = vec![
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
        field(("Time to turn", "", "Between two images"), turn),
    ];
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
    let spans: Vec<String> = spans_s.iter().map(|(rise_s, set_s)| format!("{rise_s} to {set_s}")).collect();
    format!("{name}: {}\n", spans.join(", "))
}

fn read_access(text: &str) -> Result<Access, String> {
    let mut access = Access::new();
    for line in text.lines().filter(|line| !line.trim().is_empty()) {
        let refusal = || format!("\"{line}\" must be a name and its times, like Delft: 600 to 1080, 6300 to 6720");
        let (name, spans) = line.rsplit_once(':').ok_or_else(refusal)?;
        let spans_s = access.entry(name.trim().into()).or_default();
        for span in spans.split(',').filter(|span| !span.trim().is_empty()) {
            let edges = span.split_once("to").and_then(|(rise, set)| typed::number(rise).zip(typed::number(set)));
            spans_s.push(edges.ok_or_else(refusal)?);
        }
    }
    Ok(access)
}
