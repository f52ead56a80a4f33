//! A mixed-integer program, and where a schedule is in its variables.

use crate::planner::problem::ground::Visit;
use crate::planner::problem::schedule::{Schedule, Timetable};
use crate::planner::problem::steps::runs_where;
use crate::planner::problem::steps::{Run, Span};
use crate::support::sort::Order;

pub struct Variable {
    pub name: String,
    pub cost: f64,
    pub bounds: (f64, f64),
    pub integer: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sense {
    AtMost,
    AtLeast,
    Equal,
}

pub struct Constraint {
    pub kind: &'static str,
    pub terms: Vec<(usize, f64)>,
    pub sense: Sense,
    pub limit: f64,
}

/// To be maximised.
#[derive(Default)]
pub struct Program {
    pub variables: Vec<Variable>,
    pub constraints: Vec<Constraint>,
    /// By satellite.
    pub tasks: Vec<Vec<TaskVariables>>,
    pub contacts: Vec<Vec<(usize, Visit)>>,
    pub observations: Vec<Vec<(usize, Visit)>>,
}

/// Each is the variable of step 0, and the other steps follow it.
#[derive(Clone)]
pub struct TaskVariables {
    pub running: usize,
    pub starting: usize,
    /// By mode. With one mode it is `running`.
    pub modes: Vec<usize>,
}

/// Variables with their factors.
pub type Terms = Vec<(usize, f64)>;

pub fn ones(variables: impl IntoIterator<Item = usize>) -> Vec<(usize, f64)> {
    variables.into_iter().map(|variable| (variable, 1.0)).collect()
}

impl Program {
    pub fn variable(&mut self, name: String, cost: f64, bounds: (f64, f64), integer: bool) -> usize {
        self.variables.push(Variable { name, cost, bounds, integer });
        self.variables.len() - 1
    }

    pub fn require(&mut self, kind: &'static str, terms: Terms, sense: Sense, limit: f64) {
        self.constraints.push(Constraint { kind, terms, sense, limit });
    }

    pub fn require_within(&mut self, kind: &'static str, terms: Terms, allowed: Span) {
        if allowed.min > 0 {
            self.require(kind, terms.clone(), Sense::AtLeast, allowed.min as f64);
        }
        if allowed.max < terms.len() {
            self.require(kind, terms, Sense::AtMost, allowed.max as f64);
        }
    }

    pub fn binary(&mut self, name: String, cost: f64) -> usize {
        self.variable(name, cost, (0.0, 1.0), true)
    }

    pub fn schedule(&self, steps: usize, is_set: impl Fn(usize) -> bool) -> Schedule {
        let mut schedule = Schedule::new();
        for (satellite, tasks) in self.tasks.iter().enumerate() {
            let mut timetable = Timetable::default();
            for task in tasks {
                let running: Vec<bool> = (0..steps).map(|step| is_set(task.running + step)).collect();
                let runs = runs_where(&running, |&runs| runs);
                let mode_of = |run: &Run| task.modes.iter().position(|mode| is_set(mode + run.start)).unwrap_or(0);
                timetable.modes.push(runs.iter().map(mode_of).collect());
                timetable.runs.push(runs);
            }
            for &(_, visit) in self.contacts[satellite].iter().filter(|(variable, _)| is_set(*variable)) {
                match timetable.contacts.last_mut() {
                    Some(last) if last.site == visit.site && last.run.end == visit.run.start => last.run.end += 1,
                    _ => timetable.contacts.push(visit),
                }
            }
            let observed = self.observations[satellite].iter().filter(|(variable, _)| is_set(*variable));
            timetable.observations = observed.map(|&(_, visit)| visit).collect();
            timetable.contacts.order_by_key(|visit| visit.run);
            timetable.observations.order_by_key(|visit| visit.run);
            schedule.push(timetable);
        }
        schedule
    }
}
