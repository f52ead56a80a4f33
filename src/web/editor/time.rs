//! What is planned, for how long, and in what steps.

use leptos::prelude::*;

use super::form::{self, choice, depending_on, field, options};
use super::input::Input;
use super::part::{Part, guarded};
use super::reading::STEPS_S;
use super::reading::{read_count, read_minutes};
use crate::formats::typed;
use crate::mission::limits::{self, Range};
use crate::mission::{Mission, Purpose};
use crate::physics::orbit::time::{DAY_S, Utc};
use crate::support::sort::Order;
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
        let reserve = if mission.reserve > 0.0 {
            format!(", {} reserve", words::percent(mission.reserve))
        } else {
            String::new()
        };
        format!("{} in steps of {}{reserve}", words::span(mission.horizon_s()), words::duration(mission.step_s))
    });
    let start = date(mission.field("start", |mission| &mut mission.start)).placeholder("the orbit's epoch");
    let steps = depending_on(mission.fact(|mission| mission.step_s), move |current_s| {
        let mut lengths_s = [&STEPS_S[..], &[current_s]].concat();
        lengths_s.order_by(f64::total_cmp);
        lengths_s.dedup();
        let (texts, chosen) = (
            lengths_s.iter().map(|&step_s| words::duration(step_s)).collect(),
            lengths_s.partition_point(|&step_s| step_s < current_s),
        );
        vec![guarded(
            document,
            "step_s",
            choice(
                ("Step", "Δt", "Task times round to it"),
                texts,
                move || chosen,
                move |index| {
                    mission.update(|mission| mission.set_step_s(lengths_s[index]));
                    document.tell_of_new_step(current_s);
                },
            ),
        )]
    });

    let in_turn = mission.fact(|mission| mission.orbit_steps.is_some());
    let modes = options(["Over the whole plan", "In every orbit"]);
    let mode = guarded(
        document,
        "orbit_steps",
        choice(
            ("Rules hold", "", "Starts, windows and the final charge"),
            modes,
            move || usize::from(in_turn.get()),
            move |index| mission.update(|mission| mission.set_rules_per_orbit(index == 1)),
        ),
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
            mission.set_horizon(steps);
        });
        Ok(())
    };
    let lengths = depending_on(in_turn, move |in_turn| {
        if !in_turn {
            let horizon = Input::new(document, "steps".into(), minutes(|mission| mission.steps), move |text| {
                resize("steps", None, read_minutes(&document.mission.get_untracked(), text, 1)?)
            });
            return vec![field(("Horizon", "T", "Or 3 orbits, or 2 days"), horizon.minutes())];
        }
        let now = move || document.mission.with_untracked(|mission| (mission.orbit_steps, orbits(mission)));
        let write_length = move |text: &str| {
            resize("orbit_steps", Some(read_minutes(&document.mission.get_untracked(), text, 1)?), now().1)
        };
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
            field(("Orbit length", "T", "The rules repeat this often"), length.minutes()),
            field(("Orbits", "", "All are planned together"), count.numeric("")),
        ]
    });
    let common = form::grid(vec![purpose(mission), field(("Start", "", "UTC"), start), lengths]);
    let reserve = Input::number(mission.field("reserve", |it| &mut it.reserve), limits::RESERVE, "%");
    let reserve = field(("Reserve", "", "Assume this much less sun, and this much more load"), reserve);
    let rare = form::folded("Reserve, steps, and rules for each orbit", vec![reserve, steps, mode]);
    form::section(
        "Plan",
        true,
        summary,
        vec![
            common,
            view! { <div class="horizons">{rare} {guarded(document, "steps", horizons(mission))}</div> }.into_any(),
        ],
    )
}

fn purpose(mission: Part<Mission>) -> AnyView {
    const PURPOSES: [Purpose; 4] = [Purpose::All, Purpose::Schedule, Purpose::Downlink, Purpose::Imaging];
    let (part, names) = (
        mission.field("purpose", |it| &mut it.purpose),
        ["Everything together", "Tasks alone", "Downlink alone", "Images alone"],
    );
    let chosen = move || PURPOSES.iter().position(|&it| Some(it) == part.get()).unwrap_or(0);
    let choose = move |index: usize| part.update(|purpose| *purpose = PURPOSES[index]);
    part.guard(choice(("What to plan", "", "All together, or one alone"), options(names), chosen, choose))
}

/// In steps, and a whole number of orbits where the rules repeat. `None` if there is no orbit, or too many steps.
fn horizon_steps(mission: &Mission, days: Option<f64>) -> Option<usize> {
    let Some(days) = days else { return mission.orbit_steps.or(mission.steps_in_orbit()) };
    let unit = mission.orbit_steps.unwrap_or(1).max(1);
    let steps = unit * ((days * DAY_S / mission.step_s / unit as f64).round() as usize).max(1);
    limits::STEPS.holds(steps as f64).then_some(steps)
}

fn horizons(mission: Part<Mission>) -> AnyView {
    let now = mission.fact(|mission| mission.steps);
    let chip = move |(name, days): (&'static str, Option<f64>)| {
        let steps = mission.fact(move |mission| horizon_steps(mission, days));
        let choose =
            move |_| steps.get_untracked().into_iter().for_each(|steps| mission.update(|it| it.set_horizon(steps)));
        view! {
            <button class="chip" aria-pressed=move || (steps.get() == Some(now.get())).to_string() disabled=move || steps.get().is_none()
                on:click=choose>{name}</button>
        }
    };
    let chips = [("One orbit", None), ("A day", Some(1.0)), ("A week", Some(7.0))].map(chip);
    view! { <div class="switches" role="group" aria-label="Usual horizons">{chips.collect_view()}</div> }.into_any()
}
