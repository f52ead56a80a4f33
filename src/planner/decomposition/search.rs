//! The decomposition of a whole problem.

use super::single::Single;
use super::spacecraft::{Runs, Spacecraft};
use crate::planner::incumbent::{Incumbent, Resolution};
use crate::planner::problem::schedule::{Problem, Schedule};
use crate::support::clock::{Clock, Stopped};

pub struct Decomposition {
    problem: std::rc::Rc<Problem>,
    single: Single,
    pub incumbent: Incumbent<Runs>,
}

impl Decomposition {
    pub fn new(problem: std::rc::Rc<Problem>) -> Self {
        let single = Single::new(Spacecraft::new(&problem, &problem.satellites[0]));
        Self { single, incumbent: Incumbent::new(Resolution::of(&problem)), problem }
    }
    pub fn step(&mut self, clock: &mut Clock) -> Result<(), Stopped> {
        self.single.step(&mut self.incumbent, clock)
    }
    pub fn objective(&self) -> f64 {
        self.incumbent.objective
    }
    pub fn is_done(&self) -> bool {
        self.bound() <= self.incumbent.cutoff()
    }
    pub fn bound(&self) -> f64 {
        self.incumbent.attainable(self.single.bound)
    }
    pub fn adopt(&mut self, schedule: &Schedule, objective: f64) {
        self.incumbent.accept(objective, || self.single.craft.runs_of(&schedule[0]));
    }
    pub fn schedule(&self) -> Option<Schedule> {
        Some(vec![self.single.craft.timetable(&self.problem.satellites[0], self.incumbent.plan.as_ref()?)])
    }
}
