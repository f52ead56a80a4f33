//! The lessons. Each is a file in `lessons/`; `docs/teaching.md` describes their form.

pub mod measure;

#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::Value;

use crate::mission::Mission;
use crate::mission::setting::{is_within, kind_words};
use crate::support::error::Error;
use crate::support::words;
use measure::{Facts, Measure};

macro_rules! files {
    ($($number:literal)*) => { [$(include_str!(concat!("../../lessons/", $number, ".json"))),*] };
}

const FILES: [&str; 9] = files!(1 2 3 4 5 6 7 8 9);
pub const COUNT: usize = FILES.len();

/// Values by their paths in the mission file.
type Changes = BTreeMap<String, Value>;

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Lesson {
    pub title: String,
    preset: String,
    #[serde(default)]
    set: Changes,
    /// A measure's name in braces stands for its value in the plan on show.
    pub steps: Vec<String>,
    pub prediction: Prediction,
    pub goal: Goal,
}

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Prediction {
    pub question: String,
    change: Changes,
    measure: String,
    /// A test holds these two to the solver.
    before: f64,
    after: f64,
    because: String,
}

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Goal {
    pub text: String,
    /// Kinds of setting, as in `battery.capacity_ah`.
    may_change: Vec<String>,
    conditions: Vec<Condition>,
    pub moral: String,
}

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
struct Condition {
    measure: String,
    at_least: Option<f64>,
    at_most: Option<f64>,
}

pub const CHOICES: [&str; 3] = ["It falls", "It stays the same", "It rises"];

fn changed(mission: Mission, changes: &Changes) -> Result<Mission, Error> {
    changes.iter().try_fold(mission, |mission, (path, value)| mission.with_setting(path, value.clone()))
}

impl Lesson {
    /// Numbered from 1.
    pub fn number(number: usize) -> Result<Self, Error> {
        let file = FILES.get(number.wrapping_sub(1));
        crate::formats::json::read(
            file.ok_or_else(|| Error::new(format!("there is no such lesson. They are numbered 1 to {COUNT}")))?,
        )
    }

    pub fn mission(&self) -> Result<Mission, Error> {
        Ok(Mission { name: self.title.clone(), ..changed(Mission::preset(&self.preset)?, &self.set)? })
    }

    pub fn needs_prices(&self) -> bool {
        self.goal.conditions.iter().any(|condition| condition.measure == "price")
    }

    /// Each part of the goal in words, and whether it is met. `start` is the lesson's own mission.
    pub fn judge(&self, start: &Mission, facts: &Facts) -> Vec<(String, bool)> {
        let judge = |condition: &Condition| {
            let measure = Measure::named(&condition.measure)?;
            let (now, sides) = (measure.of(facts), [("at least", condition.at_least), ("at most", condition.at_most)]);
            let wanted = sides.into_iter().filter_map(|(side, limit)| {
                Some(format!("{side} {}", measure.show(limit))).filter(|_| limit.is_some())
            });
            let holds = now.is_some_and(|now| {
                condition.at_least.is_none_or(|it| now >= it) && condition.at_most.is_none_or(|it| now <= it)
            });
            Some((
                format!("{}: {} (now {})", measure.label, wanted.collect::<Vec<_>>().join(" and "), measure.show(now)),
                holds,
            ))
        };
        let is_free = |kind: &str| {
            self.goal
                .may_change
                .iter()
                .map(|it| &it[..])
                .chain(["purpose", "by_hand", "drawn"])
                .any(|it| is_within(kind, it))
        };
        let mut others = start.bare().changes(&facts.mission.bare());
        others.retain(|kind| !is_free(kind));
        let others: Vec<String> = others.iter().map(|kind| kind_words(kind)).collect();
        let strayed =
            (!others.is_empty()).then(|| (format!("Nothing else may change. Undo: {}", words::list(&others)), false));
        self.goal.conditions.iter().filter_map(judge).chain(strayed).collect()
    }
}

impl Prediction {
    /// Of [`CHOICES`].
    pub fn answer(&self) -> usize {
        usize::from(self.after >= self.before) + usize::from(self.after > self.before)
    }

    pub fn explanation(&self) -> String {
        let figures = Measure::named(&self.measure).map(|it| {
            format!("{}: {} before, {} after. ", it.label, it.show(Some(self.before)), it.show(Some(self.after)))
        });
        figures.unwrap_or_default() + &self.because
    }
}

/// The text, with each measure in braces filled in.
pub fn filled(text: &str, facts: Option<&Facts>) -> String {
    let piece = |(index, piece): (usize, &str)| match Measure::named(piece).filter(|_| index % 2 == 1) {
        Some(measure) => measure.show(facts.and_then(|facts| measure.of(facts))),
        None => piece.into(),
    };
    text.split(['{', '}']).enumerate().map(piece).collect()
}

/// The mission that a link opens, whether it holds one or names a lesson.
pub fn mission_at(link: &str) -> Result<Mission, Error> {
    match crate::formats::link::lesson_of(link.rsplit('#').next().unwrap_or(link)) {
        Some(number) if !link.contains("&lesson=") => Lesson::number(number)?.mission(),
        _ => Mission::from_link(link),
    }
}

/// The fragment that opens this mission beside this lesson.
pub fn link_to(mission: &Mission, number: usize) -> String {
    let is_as_set = Lesson::number(number).and_then(|lesson| lesson.mission()).is_ok_and(|set| set == *mission);
    if is_as_set { format!("#lesson={number}") } else { format!("{}&lesson={number}", mission.to_link()) }
}
