//! The fields that tie an activity to tasks, and its commands.

use leptos::prelude::*;

use super::form::{self, choice, depending_on, field, wide_field};
use super::input::Input;
use super::part::Part;
use super::supply::{ATTITUDES, attitude_index};
use crate::mission::Task;
use crate::mission::task::{After, Commands};
use crate::mission::values::Limits;
use crate::web::state::document::Document;
use crate::web::state::selection::Selection;

/// Those of the satellite on show.
pub fn task_names(document: Document, selection: Selection) -> Memo<Vec<String>> {
    Memo::new(move |_| {
        let mission = document.mission.read();
        let tasks = mission.satellites.get(selection.satellite.get()).into_iter().flat_map(|it| mission.tasks_of(it));
        tasks.map(|task| task.name.clone()).collect()
    })
}

pub fn command_fields(commands: Part<Commands>) -> Vec<AnyView> {
    let fields =
        "Fields: {task} {mode} {station} {target} {lat_deg} {lon_deg} {duration_s} {satellite} {time} {unix_s}";
    vec![
        wide_field(
            ("Start command", "", "Export lists it at each start"),
            Input::text(commands.field("start", |it| &mut it.start)),
            1,
        ),
        wide_field(("Stop command", "", fields), Input::text(commands.field("stop", |it| &mut it.stop)), 1),
    ]
}

pub fn fields(task: Part<Task>) -> Vec<AnyView> {
    let (names, own_name) = (task_names(task.document, task.selection), task.fact(|task| task.name.clone()));
    let others = Memo::new(move |_| {
        let own_name = own_name.try_get().unwrap_or_default();
        names.get().into_iter().filter(|name| *name != own_name).collect::<Vec<_>>()
    });
    let attitude = task.field("attitude", |task| &mut task.attitude);
    let attitudes =
        ["The satellite's"].into_iter().chain(ATTITUDES.map(|attitude| attitude.name())).map(String::from).collect();
    let held = move || attitude.get().flatten().map_or(0, |it| 1 + attitude_index(&it));
    let hold = move |index: usize| attitude.update(|it| *it = index.checked_sub(1).map(|index| ATTITUDES[index]));
    vec![
        choice(("Attitude held", "", "Turning this way changes the supply"), attitudes, held, hold),
        following(task.field("after", |task| &mut task.after), others),
        form::switch_field(
            "Needs these to be running",
            others,
            task.field("needs", |task| &mut task.needs),
            "Add another task first.",
        ),
    ]
}

fn following(slot: Part<Option<After>>, others: Memo<Vec<String>>) -> AnyView {
    let leader = depending_on(others, move |names| {
        let (options, known) = ([&["No task".to_owned()], &names[..]].concat(), names.clone());
        let chosen = move || slot.get().flatten().and_then(|it| known.iter().position(|name| *name == it.task));
        let choose = move |index: usize| {
            slot.update(|after| {
                let gap = after.as_ref().map_or(Limits(Some(0), Some(5)), |after| after.gap);
                *after = index.checked_sub(1).map(|index| After { task: names[index].clone(), gap });
            })
        };
        vec![choice(
            ("Follows", "", "Each run starts after one of its runs"),
            options,
            move || chosen().map_or(0, |it| it + 1),
            choose,
        )]
    });
    let gaps = depending_on(slot.fact(Option::is_some), move |follows| {
        let gap = slot.maybe("gap", |after| Some(&mut after.as_mut()?.gap));
        let fields = || {
            vec![
                field(
                    ("Shortest wait", "", "After that run ends"),
                    Input::optional_minutes(gap.field("", |it| &mut it.0)),
                ),
                field(
                    ("Longest wait", "", "After that run ends"),
                    Input::optional_minutes(gap.field("", |it| &mut it.1)),
                ),
            ]
        };
        if follows { fields() } else { Vec::new() }
    });
    vec![leader, gaps].into_any()
}
