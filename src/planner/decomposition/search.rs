//! The decomposition of a whole problem: one satellite, or a fleet.

use std::rc::Rc;

use super::dual::Dual;
use super::fleet::{Coupling, Fleet};
use super::single::Single;
use super::spacecraft::CHARGE;
use super::spacecraft::{Runs, Spacecraft};
use crate::planner::incumbent::{Incumbent, Resolution};
use crate::planner::problem::schedule::{Problem, Schedule};
use crate::support::clock::{Clock, Stopped};

enum Scope {
    Single(Box<Single>, Incumbent<Runs>),
    Fleet(Box<Fleet>),
}

/// The problem must have no `trade_off`.
pub struct Decomposition {
    problem: Rc<Problem>,
    scope: Scope,
    incumbent: Incumbent<Vec<Runs>>,
}

impl Decomposition {
    pub fn new(problem: Rc<Problem>) -> Self {
        let (mut coupling, resolution) = (Coupling::new(&problem), Resolution::of(&problem));
        let scope = match coupling.crafts.len() {
            1 => Scope::Single(Box::new(Single::new(coupling.crafts.remove(0))), Incumbent::new(resolution)),
            _ => Scope::Fleet(Box::new(Fleet::new(&problem, coupling, resolution))),
        };
        Self { problem, scope, incumbent: Incumbent::new(resolution) }
    }

    pub fn step(&mut self, clock: &mut Clock) -> Result<(), Stopped> {
        match &mut self.scope {
            Scope::Single(single, best) => {
                if let Some(plans) = &self.incumbent.plan {
                    best.accept(self.incumbent.objective, || plans[0].clone());
                }
                let result = single.step(best, clock);
                if let Some(runs) = &best.plan {
                    self.incumbent.accept(best.objective, || vec![runs.clone()]);
                }
                result
            }
            Scope::Fleet(fleet) => fleet.step(&mut self.incumbent, clock),
        }
    }

    /// Minus infinity without a plan.
    pub fn objective(&self) -> f64 {
        self.incumbent.objective
    }

    /// No plan is better, other than the best so far.
    pub fn bound(&self) -> f64 {
        self.incumbent.attainable(match &self.scope {
            Scope::Single(single, _) => single.bound,
            Scope::Fleet(fleet) => fleet.bound(),
        })
    }

    pub fn is_done(&self) -> bool {
        self.bound() <= self.incumbent.cutoff()
    }

    fn crafts(&self) -> &[Spacecraft] {
        match &self.scope {
            Scope::Single(single, _) => std::slice::from_ref(&single.craft),
            Scope::Fleet(fleet) => fleet.crafts(),
        }
    }

    /// By satellite: what a watt costs in each step, through the battery.
    pub fn prices_per_w(&self) -> Vec<Vec<f64>> {
        let duals = match &self.scope {
            Scope::Single(single, _) => std::slice::from_ref(&single.dual),
            Scope::Fleet(fleet) => fleet.duals(),
        };
        let per_w = |dual: &Dual| {
            dual.usual_slopes.iter().zip(&dual.buffers[CHARGE].prices).map(|(slope, price)| slope * price).collect()
        };
        duals.iter().map(per_w).collect()
    }

    /// Takes another method's plan of a plain problem.
    pub fn adopt(&mut self, schedule: &Schedule, objective: f64) {
        let plans = self.crafts().iter().zip(schedule).map(|(craft, timetable)| craft.runs_of(timetable)).collect();
        self.incumbent.accept(objective, || plans);
    }

    pub fn schedule(&self) -> Option<Schedule> {
        let satellites = self.crafts().iter().zip(&self.problem.satellites).zip(self.incumbent.plan.as_ref()?);
        Some(satellites.map(|((craft, satellite), runs)| craft.timetable(satellite, runs)).collect())
    }
}
