//! The lessons that come with the page. Each is a file in `lessons/`.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::Value;

use super::measure::Measure;
use super::script::Script;
use crate::mission::Mission;
use crate::mission::classroom::{Condition, Exercise, Prediction, Step, Trend};
use crate::support::error::Error;

macro_rules! files {
    ($($number:literal)*) => { [$(include_str!(concat!("../../lessons/", $number, ".json"))),*] };
}

const FILES: [&str; 10] = files!(1 2 3 4 5 6 7 8 9 10);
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
    steps: Vec<Step>,
    pub(super) prediction: Experiment,
    goal: Goal,
}

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Experiment {
    question: String,
    pub change: Changes,
    pub measure: String,
    /// A test holds these two to the solver.
    pub before: f64,
    pub after: f64,
    /// The change is so small that "stays the same" is right too.
    #[serde(default)]
    slight: bool,
    pub because: String,
}

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
struct Goal {
    text: String,
    show: String,
    /// Kinds of setting, as in `battery.capacity_ah`.
    may_change: Vec<String>,
    conditions: Vec<Condition>,
    moral: String,
}

pub(super) fn changed(mission: Mission, changes: &Changes) -> Result<Mission, Error> {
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

    pub fn script(number: usize) -> Result<Script, Error> {
        let lesson = Self::number(number)?;
        let (start, Self { title, steps, prediction, goal, .. }) = (lesson.mission()?, lesson);
        let Goal { text, show, may_change, conditions, moral } = goal;
        let prediction = Some(prediction.asked());
        Ok(Script {
            title: format!("Lesson {number}: {title}"),
            exercise: Exercise { text, goal: conditions, steps, prediction, moral, ..Exercise::default() },
            goal_at: Some(show),
            bounds: Some((start, may_change)),
        })
    }
}

impl Experiment {
    fn asked(self) -> Prediction {
        let trend = Trend::ALL[usize::from(self.after >= self.before) + usize::from(self.after > self.before)];
        let figures = Measure::named(&self.measure).map(|it| {
            format!("{}: {} before, {} after. ", it.label, it.show(Some(self.before)), it.show(Some(self.after)))
        });
        Prediction {
            question: self.question,
            answers: [trend].into_iter().chain(self.slight.then_some(Trend::Stays)).collect(),
            because: figures.unwrap_or_default() + &self.because,
        }
    }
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
