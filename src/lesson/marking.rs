//! Marks what students hand in against the lecturer's own mission.

use super::goal;
use super::hand_ins::HandIn;
use super::inquiry::Inquiry;
use super::measure::Extra;
use crate::formats::sheet::{Cell, Sheet};
use crate::job::Options;
use crate::mission::{Mission, Purpose, presets};
use crate::planner::check::schedule::{Units, replay_in};
use crate::planner::report::Status;
use crate::support::error::Error;
use crate::support::words;

const MAX_NAMED: usize = 12;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Mark {
    /// What makes it invalid.
    pub faults: Vec<String>,
    pub value: Option<f64>,
    pub best: Option<f64>,
    pub is_best_proven: bool,
    /// In per cent: of the best for a plan by hand, and otherwise of the goal's parts that are met.
    pub score: Option<f64>,
    /// Each part, and whether it is met.
    pub goal: Vec<(String, bool)>,
    /// What differs from the exercise, locked or not.
    pub changes: Vec<String>,
}

/// A class's work, and the missions that must be planned to mark it. Each is planned once, however many share it.
#[derive(Clone, Debug, PartialEq)]
pub struct Class {
    /// The lecturer's.
    pub exercise: Mission,
    /// The hand-in that it came from, if any.
    pub lecturer: Option<usize>,
    pub hand_ins: Vec<HandIn>,
    missions: Vec<Mission>,
    /// For each hand-in that could be read, its place among `missions`.
    pub places: Vec<Option<usize>>,
}

/// A goal says how the work is scored. Without one, the student may choose to draw.
fn is_by_hand(exercise: &Mission, mission: &Mission) -> bool {
    let (goal, is_set) = (&exercise.exercise.goal, exercise.exercise.is_set());
    let is_asked = exercise.by_hand || goal.iter().any(|condition| condition.measure == "hand");
    is_asked || (goal.is_empty() && (mission.by_hand || (!is_set && mission.has_drawn())))
}

/// The view that the lecturer or a student happened to have open plays no part.
fn as_planned(exercise: &Mission, mission: &Mission) -> Mission {
    let of_goal = exercise.exercise.goal.iter().find_map(|condition| Purpose::of_measure(&condition.measure));
    let purpose = match (of_goal, mission.purpose, exercise.purpose) {
        (Some(purpose @ (Purpose::Downlink | Purpose::Imaging)), ..) => purpose,
        (_, Purpose::All, _) => Purpose::All,
        (Some(_), ..) | (.., Purpose::All) => Purpose::Schedule,
        _ if is_by_hand(exercise, mission) => Purpose::Schedule,
        (.., purpose) => purpose,
    };
    Mission { purpose, ..mission.clone() }
}

fn listed(items: &[String]) -> String {
    let more = items.len().saturating_sub(MAX_NAMED);
    items[..items.len() - more].join("; ") + &if more > 0 { format!("; and {more} more") } else { String::new() }
}

impl Class {
    /// Without the lecturer's `own` mission, the first that can be read is taken for it.
    pub fn new(own: Option<Mission>, hand_ins: Vec<HandIn>) -> Self {
        let lecturer = hand_ins.iter().position(|it| it.mission.is_ok()).filter(|_| own.is_none());
        let first = lecturer.and_then(|index| hand_ins[index].mission.clone().ok());
        // If none can be read, none is compared.
        let exercise = own.or(first).unwrap_or_else(presets::floripasat);
        let mut missions = Vec::new();
        let place = |hand_in: &HandIn| {
            let bare = as_planned(&exercise, hand_in.mission.as_ref().ok()?).bare();
            missions.iter().position(|other| *other == bare).or_else(|| {
                missions.push(bare);
                Some(missions.len() - 1)
            })
        };
        let places = hand_ins.iter().map(place).collect();
        Self { exercise, lecturer, hand_ins, missions, places }
    }

    /// In the order of `places`.
    pub fn inquiries(&self, options: impl Fn(&Mission) -> Options) -> Vec<Inquiry> {
        let is_needed =
            |extra: &Extra| goal::measures(&self.exercise.exercise.goal).any(|it| it.extra() == Some(*extra));
        let extras: Vec<Extra> = [Extra::Prices, Extra::Budget].into_iter().filter(is_needed).collect();
        self.missions.iter().map(|mission| Inquiry::new(mission, extras.clone(), options(mission))).collect()
    }

    /// `inquiry` is the one at this hand-in's place, if it has one, with all of its jobs done.
    pub fn mark(&self, index: usize, inquiry: Option<Result<&Inquiry, &Error>>) -> Mark {
        let marked = match (&self.hand_ins[index].mission, inquiry) {
            (Err(error), _) | (_, Some(Err(error))) => Err(error.clone()),
            (Ok(mission), inquiry) => {
                mark(&self.exercise, mission, self.lecturer == Some(index), inquiry.and_then(Result::ok))
            }
        };
        marked.unwrap_or_else(|error| Mark { faults: vec![error.to_string()], ..Mark::default() })
    }

    /// Who handed it in: the name beside the link, or else the one in it.
    pub fn student(&self, index: usize) -> String {
        let HandIn { label, place, mission } = &self.hand_ins[index];
        let signed = mission.as_ref().ok().map(|it| it.exercise.student.clone()).filter(|name| !name.is_empty());
        label.clone().or(signed).unwrap_or(place.clone())
    }

    /// A row for each hand-in. Those without a mark are still being planned.
    pub fn sheet(&self, marks: &[Option<Mark>]) -> Sheet {
        let row = |(index, mark): (usize, &Option<Mark>)| {
            let (student, mission) = (self.student(index), self.hand_ins[index].mission.as_ref());
            // Their numbers go with the name in the link.
            let signed = mission.map_or("", |it| &it.exercise.student);
            let is_alias = !signed.is_empty() && signed.to_lowercase() != student.to_lowercase();
            let student = Cell::Text(if is_alias { format!("{student} (as {signed})") } else { student });
            let [valid, value, best, score, remark, goal, changes] = match mark {
                Some(mark) => mark.cells(),
                None => std::array::from_fn(|_| Cell::Empty),
            };
            [student, valid, score, goal, value, best, changes, remark]
        };
        let columns = ["Student", "Valid", "Score (%)", "Goal", "Value", "Best", "Changed", "Remark"];
        Sheet::new(columns, marks.iter().enumerate().map(row))
    }
}

fn mark(exercise: &Mission, handed_in: &Mission, is_lecturers: bool, inquiry: Option<&Inquiry>) -> Result<Mark, Error> {
    let (mission, student) = (as_planned(exercise, handed_in), &handed_in.exercise.student);
    let facts = inquiry.and_then(|it| it.facts(&mission)).ok_or_else(|| Error::new("it has not been planned"))?;
    let mut mark = Mark { goal: goal::judge(&exercise.exercise.goal, &facts), ..Mark::default() };
    let expected = if student.is_empty() { exercise.clone() } else { exercise.for_student(student)? };
    let differences = as_planned(exercise, &expected).bare().differences(&mission.bare());
    let locked = differences.iter().filter(|it| it.lock(&expected.exercise).is_some());
    let locked: Vec<String> = locked.map(|it| it.words.clone()).collect();
    mark.changes = differences.into_iter().map(|it| it.words).collect();
    if !locked.is_empty() {
        mark.faults.push(format!("changes what is locked: {}", listed(&locked)));
    }
    if student.is_empty() && !exercise.exercise.varied.is_empty() && !is_lecturers {
        mark.faults.push("has no name, and so not the student's own numbers".into());
    }
    let summary = facts.answer.summary(&mission);
    mark.best = facts.answer.schedule().map_or(summary.range.map(|range| range.0), |plan| plan.objective);
    mark.is_best_proven = summary.status != Status::Feasible;
    let score = if is_by_hand(exercise, handed_in) {
        let replay = replay_in(&mission.problem(facts.power), &mission.drawn(), Units::Minutes);
        mark.faults.extend(replay.faults.into_iter().map(|breach| breach.words));
        mark.value = Some(replay.objective);
        mark.best.filter(|&best| best > 0.0).map(|best| 100.0 * replay.objective / best)
    } else {
        mark.value = mark.best;
        match summary.status {
            Status::Infeasible => mark.faults.push("no plan keeps its rules".into()),
            Status::Unknown => mark.faults.push("no plan was found in the time".into()),
            Status::Optimal | Status::Feasible => {}
        }
        let met = mark.goal.iter().filter(|part| part.1).count();
        (!mark.goal.is_empty()).then(|| 100.0 * met as f64 / mark.goal.len() as f64)
    };
    mark.score = score.filter(|_| mark.faults.is_empty());
    Ok(mark)
}

impl Mark {
    /// Valid, value, best, score, remark, goal and changes.
    pub fn cells(&self) -> [Cell; 7] {
        let more = if self.faults.len() > 1 { format!(" (and {} more)", self.faults.len() - 1) } else { String::new() };
        let missed: Vec<String> = self.goal.iter().filter(|part| !part.1).map(|part| part.0.clone()).collect();
        let mut passed: Vec<String> = self.goal.iter().map(|part| part.0.clone()).collect();
        passed.extend((!self.is_best_proven).then(|| "the best is not proven".into()));
        let remark = (self.faults.first().map(|fault| format!("{fault}{more}")))
            .or((!missed.is_empty()).then(|| words::list(&missed)))
            .or((!passed.is_empty()).then(|| passed.join("; ")));
        let goal = if missed.is_empty() && self.faults.is_empty() { "met" } else { "not met" };
        [
            Cell::text(if self.faults.is_empty() { "yes" } else { "no" }),
            self.value.map_or(Cell::Empty, Cell::amount),
            self.best.map_or(Cell::Empty, Cell::amount),
            self.score.map_or(Cell::Empty, |score| Cell::Number(score, 1)),
            remark.map_or(Cell::Empty, Cell::Text),
            if self.goal.is_empty() { Cell::Empty } else { Cell::text(goal) },
            if self.changes.is_empty() { Cell::Empty } else { Cell::Text(listed(&self.changes)) },
        ]
    }
}
