//! The satellite's state when the plan begins.

use leptos::prelude::*;

use super::form::{self, depending_on, field};
use super::input::Input;
use super::part::Part;
use crate::mission::satellite::History;
use crate::mission::{Purpose, Satellite, limits};
use crate::support::words;

pub fn section(satellite: Part<Satellite>, purpose: Purpose) -> AnyView {
    let charge = depending_on(satellite.fact(|it| it.battery.is_some()), move |has_battery| {
        let soc = satellite.maybe("battery.initial_soc", |it| Some(&mut it.battery.as_mut()?.initial_soc));
        let label = ("Initial charge", "SoC_0", "Of the battery");
        Vec::from_iter(has_battery.then(|| field(label, Input::number(soc, limits::FRACTION, "%"))))
    });
    let mut fields = vec![charge];
    if purpose != Purpose::Schedule {
        let bits = satellite.field("data.initial_bits", |it| &mut it.data.initial_bits);
        fields.push(field(("Data at the start", "d_0", "Already on board"), Input::number(bits, limits::BITS, "MB")));
    }
    if purpose == Purpose::All {
        let ready = Input::number(satellite.field("sensor.ready_s", |it| &mut it.sensor.ready_s), limits::TIME_S, "s");
        fields.push(field(("Camera ready in", "", "If it is still turning"), ready));
    }
    let summary = satellite.fact(move |satellite| {
        let mut facts =
            Vec::from_iter(satellite.battery.map(|it| format!("{} charge", words::percent(it.initial_soc))));
        facts.extend((purpose != Purpose::Schedule).then(|| words::data(satellite.data.initial_bits) + " on board"));
        let running = satellite.history.values().filter(|history| history.running).count();
        facts.extend((running > 0).then(|| words::count(running, "run") + " in progress"));
        facts.join(", ")
    });
    let content = [form::grid(fields)].into_iter().chain(purpose.plans_tasks().then(|| histories(satellite)));
    form::section("Starting state", false, summary, content.collect())
}

fn histories(satellite: Part<Satellite>) -> AnyView {
    let tasks = Memo::new(move |_| {
        let (mission, mut tasks) = (satellite.document.mission.read(), Vec::new());
        for task in
            mission.satellites.get(satellite.selection.satellite.get()).into_iter().flat_map(|it| mission.tasks_of(it))
        {
            tasks.push((task.name.clone(), task.modes.iter().map(|mode| mode.name.clone()).collect::<Vec<_>>()));
        }
        tasks
    });
    let rows =
        depending_on(tasks, move |tasks| tasks.into_iter().map(|(name, modes)| row(satellite, name, modes)).collect());
    let headings = ["Task", "Last started", "Last ended", "Now"].map(|text| view! { <th scope="col">{text}</th> });
    let units = ["", "min ago", "min ago", ""].map(|unit| view! { <td>{unit}</td> });
    view! {
        <table class="sheet histories" class:absent=move || tasks.read().is_empty()>
            <thead><tr>{headings.collect_view()}</tr><tr class="units">{units.collect_view()}</tr></thead>
            <tbody>{rows}</tbody>
        </table>
    }
    .into_any()
}

fn row(satellite: Part<Satellite>, name: String, modes: Vec<String>) -> AnyView {
    let key = name.clone();
    let history: Part<History> =
        satellite.maybe(&format!("history.{name}"), move |it| Some(it.history.entry(key.clone()).or_default()));
    let ago =
        |key: &str, lens| Input::optional_number(history.field(key, lens), limits::TIME_S, "min").placeholder("–");
    let cells = vec![
        ("Last started", ago("started_ago_s", |it| &mut it.started_ago_s)),
        ("Last ended", ago("ended_ago_s", |it| &mut it.ended_ago_s)),
    ];
    let mut states = form::options(["Off"]);
    states.extend(modes.iter().map(|mode| format!("In {mode}")).chain(modes.is_empty().then(|| "Running".into())));
    let known = modes.clone();
    let chosen = history.fact(move |it| {
        usize::from(it.running) * (1 + known.iter().position(|mode| Some(mode) == it.mode.as_ref()).unwrap_or(0))
    });
    let choose = move |index: usize| {
        let step_s = satellite.document.mission.read_untracked().step_s;
        history.update(|history| {
            history.running = index > 0;
            history.mode = index.checked_sub(1).and_then(|index| modes.get(index).cloned());
            history.started_ago_s = history.started_ago_s.or(history.running.then_some(step_s));
        })
    };
    let state = form::select(format!("{name} now"), states, chosen.into(), Box::new(choose));
    form::table_row_with(&name, cells, Some((0, name.clone().into_any())), vec![state])
}
