//! The rules of an exercise.

use super::place::Place;
use crate::mission::classroom::{Exercise, LOCKS, MEASURES, PLACES};
use crate::mission::limits::MAX_TEXT_CHARS;
use crate::mission::setting::number_at;
use crate::mission::{Mission, Purpose};

/// Of steps, parts of the goal, and varied numbers.
const MAX_ENTRIES: usize = 30;
const MAX_NAME_CHARS: usize = 200;

fn check_text(text: &str, key: &str, most: usize, place: &mut Place) {
    if text.chars().count() > most {
        place.fault(key, format!("may have at most {most} characters"));
    }
}

fn check_name(name: &str, names: &[&str], (key, refusal): (&str, &str), place: &mut Place) {
    if !names.contains(&name) {
        place.fault(key, format!("\"{name:.40}\" {refusal}. Use one of: {}", names.join("; ")));
    }
}

pub fn validate_exercise(mission: &Mission, place: &mut Place) {
    let Exercise { text, locked, goal, steps, prediction, moral, varied, student } = &mission.exercise;
    check_text(text, "text", MAX_TEXT_CHARS, place);
    check_text(moral, "moral", MAX_TEXT_CHARS, place);
    check_text(student, "student", MAX_NAME_CHARS, place);
    if let Some(name) = locked.iter().find(|name| LOCKS.iter().all(|lock| lock.0 != *name)) {
        let names = LOCKS.map(|lock| lock.0).join(", ");
        place.fault("locked", format!("\"{name}\" cannot be locked. Use one of: {names}"));
    }
    for (key, count) in [("goal", goal.len()), ("steps", steps.len()), ("varied", varied.len())] {
        if count > MAX_ENTRIES {
            return place.fault(key, format!("has {count} entries, but may have at most {MAX_ENTRIES}"));
        }
    }
    let planned = goal.iter().find_map(|it| Purpose::of_measure(&it.measure));
    for (index, condition) in goal.iter().enumerate() {
        let place = &mut place.at(format_args!("goal[{index}]"));
        check_name(&condition.measure, &MEASURES, ("measure", "is not measured"), place);
        let own = Purpose::of_measure(&condition.measure);
        if own.is_some() && own != planned {
            place.fault(
                "measure",
                "comes from another plan than the conditions before it. Keep to the tasks, the downlink or the images",
            );
        }
        match (condition.at_least, condition.at_most) {
            (None, None) => place.fault("at_least", "is needed, unless there is an upper limit"),
            (Some(least), Some(most)) if least > most => place.fault("at_most", "is below the lower limit. Raise it"),
            _ => {}
        }
    }
    for (index, step) in steps.iter().enumerate() {
        let place = &mut place.at(format_args!("steps[{index}]"));
        check_text(&step.text, "text", MAX_TEXT_CHARS, place);
        step.show.iter().for_each(|name| check_name(name, &PLACES, ("show", "is no part of the page"), place));
    }
    if let Some(prediction) = prediction {
        check_text(&prediction.question, "prediction.question", MAX_TEXT_CHARS, place);
        check_text(&prediction.because, "prediction.because", MAX_TEXT_CHARS, place);
        if prediction.answers.is_empty() {
            place.fault("prediction.answers", "needs at least one of falls, stays and rises");
        }
    }
    if varied.is_empty() {
        return;
    }
    let spelled_out = mission.spelled_out();
    for (index, varied) in varied.iter().enumerate() {
        if number_at(&spelled_out, &varied.setting).is_none() {
            let refusal = "names no number of the mission. Give a whole path, such as satellites[0].bus_w";
            place.fault(&format!("varied[{index}].setting"), refusal);
        }
        if varied.from > varied.to {
            place.fault(&format!("varied[{index}].to"), "is below the start of the range. Raise it");
        }
    }
}
