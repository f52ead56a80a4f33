//! The form with which a lecturer turns a mission into an exercise.

use leptos::prelude::*;

use super::form::{self, wide_field};
use super::input::Input;
use super::part::Part;
use crate::mission::Mission;
use crate::mission::classroom::LOCKS;

pub fn section(mission: Part<Mission>) -> AnyView {
    let exercise = mission.field("exercise", |mission| &mut mission.exercise);
    let text = Input::text(exercise.field("text", |exercise| &mut exercise.text));
    let names = Memo::new(|_| LOCKS.iter().map(|lock| lock.0.to_owned()).collect());
    let locks =
        form::switches("Locked settings".into(), names, exercise.field("locked", |exercise| &mut exercise.locked));
    let note = "Copy link shares it. A student can lift a lock, but sunward check will tell.";
    let fields = vec![
        wide_field(("Text for students", "", "Shown beside the planner, as plain text"), text, 4),
        view! { <div class="field wide"><span class="caption">"Locked settings"</span> {locks} <small>{note}</small></div> }.into_any(),
    ];
    let summary = exercise.fact(|exercise| if *exercise == Default::default() { "for teachers" } else { "set" }.into());
    form::section("Exercise", false, summary, vec![form::grid(fields)])
}
