//! The stretch of time to plan, and how it is cut.

use leptos::prelude::*;

use super::form::{self, choice, depending_on, field, options};
use super::input::{Input, read_count, read_minutes};
use super::part::Part;
use crate::formats::typed;
use crate::mission::Mission;
use crate::mission::limits::{self, Range};
use crate::physics::orbit::time::Utc;
use crate::support::words;

pub fn date(part: Part<Option<String>>) -> Input {
    let show = |text: Option<String>| {
        text.as_deref().and_then(Utc::parse).map_or(String::new(), |time| time.iso().replace('T', " ").replace('Z', ""))
    };
    let read = |text: &str| match Utc::parse(text) {
        _ if text.trim().is_empty() => Ok(None),
        Some(time) => Ok(Some(time.iso())),
        None => Err("must be a date from 1957 to 2100, written like 2026-03-20 12:00".into()),
    };
    Input::of(part, show, read)
}

pub fn section(mission: Part<Mission>) -> AnyView {
    let document = mission.document;
    let summary = mission.fact(|mission| {
        format!("{} in steps of {}", words::duration(mission.horizon_s()), words::duration(mission.step_s))
    });
    let start = date(mission.field("start", |mission| &mut mission.start)).placeholder("the orbit's epoch");
    let steps = depending_on(mission.fact(|mission| mission.step_s), move |current_s| {
        let mut lengths_s = vec![1.0, 5.0, 10.0, 15.0, 30.0, 60.0, 120.0, 300.0, current_s];
        lengths_s.sort_by(f64::total_cmp);
        lengths_s.dedup();
        let (texts, chosen) = (
            lengths_s.iter().map(|&step_s| words::duration(step_s)).collect(),
            lengths_s.partition_point(|&step_s| step_s < current_s),
        );
        vec![choice(
            ("Step", "Δt", "Task times round to it"),
            texts,
            move || chosen,
            move |index| mission.update(|mission| mission.set_step_s(lengths_s[index])),
        )]
    });

    let in_turn = mission.fact(|mission| mission.orbit_steps.is_some());
    let modes = options(["All at once", "Orbit by orbit"]);
    let mode = choice(
        ("Planning", "", "By orbit, rules repeat"),
        modes,
        move || usize::from(in_turn.get()),
        move |index| mission.update(|mission| mission.set_orbit_by_orbit(index == 1)),
    );
    let minutes = move |steps: fn(&Mission) -> usize| {
        move || document.mission.with(|mission| typed::minutes_text(steps(mission), mission.step_s))
    };
    let orbits = |mission: &Mission| mission.steps / mission.orbit_steps.unwrap_or(1).max(1);
    let resize = move |path: &str, length: Option<usize>, count: usize| {
        let steps = length.unwrap_or(1).saturating_mul(count);
        if !limits::STEPS.holds(steps as f64) {
            return Err(format!("makes {steps} steps, and the most is {}", words::number(limits::STEPS.max, 0)));
        }
        document.edit(Some(path.into()), |mission| {
            mission.orbit_steps = length;
            mission.set_steps(steps);
        });
        Ok(())
    };
    let lengths = depending_on(in_turn, move |in_turn| {
        if !in_turn {
            let horizon = Input::new(document, "steps".into(), minutes(|mission| mission.steps), move |text| {
                resize("steps", None, read_minutes(document, text, 1)?)
            });
            return vec![field(("Horizon", "T", "How long to plan for"), horizon.numeric("min"))];
        }
        let now = move || document.mission.with_untracked(|mission| (mission.orbit_steps, orbits(mission)));
        let write_length = move |text: &str| resize("orbit_steps", Some(read_minutes(document, text, 1)?), now().1);
        let length = Input::new(
            document,
            "orbit_steps".into(),
            minutes(|mission| mission.orbit_steps.unwrap_or(0)),
            write_length,
        );
        let write_count =
            move |text: &str| resize("steps", now().0, read_count(text, Range { min: 1.0, max: 10_000.0 })?);
        let count =
            Input::new(document, "steps".into(), move || orbits(&document.mission.read()).to_string(), write_count);
        vec![
            field(("Orbit length", "T", "Planned as one piece"), length.numeric("min")),
            field(("Orbits", "", "Planned in turn"), count.numeric("")),
        ]
    });
    form::section(
        "Time",
        true,
        summary,
        vec![form::grid(vec![field(("Start", "", "UTC"), start), steps, mode, lengths])],
    )
}
