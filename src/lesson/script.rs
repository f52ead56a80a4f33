//! What the pane beside the planner goes through: a built-in lesson, or a lecturer's exercise.

use super::goal;
use super::measure::{Extra, Facts, Measure};
use crate::mission::Mission;
use crate::mission::classroom::{Exercise, is_within};
use crate::mission::setting::kind_words;
use crate::support::words;

#[derive(Clone, Debug, PartialEq)]
pub struct Script {
    pub title: String,
    /// Its `text` states the goal.
    pub exercise: Exercise,
    /// The place on the page where the goal is worked on.
    pub goal_at: Option<String>,
    /// Where nothing is locked: the mission at the start, and the kinds of setting that may differ from it.
    pub bounds: Option<(Mission, Vec<String>)>,
}

impl Script {
    pub fn of_exercise(exercise: Exercise) -> Self {
        let title = if exercise.steps.is_empty() { "Exercise" } else { "Lesson" }.into();
        Self { title, exercise, goal_at: None, bounds: None }
    }

    pub fn needs(&self, extra: Extra) -> bool {
        let texts = self.exercise.steps.iter().map(|step| &step.text).chain([&self.exercise.text]);
        let quoted = texts.flat_map(|text| text.split('{').skip(1)).filter_map(|rest| Some(quoted(rest)?.0));
        goal::measures(&self.exercise.goal).chain(quoted).any(|measure| measure.extra() == Some(extra))
    }

    /// Each part of the goal in words, and whether it is met.
    pub fn judge(&self, facts: &Facts) -> Vec<(String, bool)> {
        let mut parts = goal::judge(&self.exercise.goal, facts);
        if let Some((start, may_change)) = &self.bounds {
            let mut others = start.bare().changes(&facts.mission.bare());
            others.retain(|kind| kind != "purpose" && !may_change.iter().any(|free| is_within(kind, free)));
            let others: Vec<String> = others.iter().map(|kind| kind_words(kind)).collect();
            if !others.is_empty() {
                parts.push((format!("Nothing else may change. Undo: {}", words::list(&others)), false));
            }
        }
        parts
    }
}

/// Of the text after an opening brace: the measure that it names, and what follows.
fn quoted(rest: &str) -> Option<(&'static Measure, &str)> {
    let (name, after) = rest.split_once('}')?;
    Some((Measure::named(name)?, after))
}

/// The text, with each measure in braces filled in.
pub fn filled(text: &str, facts: Option<&Facts>) -> String {
    let mut pieces = text.split('{');
    let mut whole = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        whole += &match quoted(piece) {
            Some((measure, after)) => match facts.and_then(|facts| measure.of(facts)) {
                None => format!("…{after}"),
                value => measure.show(value) + after,
            },
            None => format!("{{{piece}"),
        };
    }
    whole
}
