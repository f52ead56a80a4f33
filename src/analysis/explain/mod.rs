//! Why a mission has no plan, and what would give it one. Every claim and fix here comes from a solve.

mod conflict;
mod fixes;
pub mod rule;
mod shortfall;

use serde::{Deserialize, Serialize};

pub use conflict::demands;

use crate::mission::{Mission, Power};
use crate::planner::problem::schedule::{Part, Problem};
use crate::planner::report::{Goal, Status};
use crate::support::clock::Clock;

/// Why a mission is infeasible.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Explanation {
    /// A smallest set of rules that cannot all hold, in words.
    pub conflict: String,
    /// Changes of which each alone gives the mission a plan.
    pub fixes: Vec<Fix>,
}

/// A change that a solve has shown to make the mission feasible.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Fix {
    /// What changes.
    pub description: String,
    /// The changed mission, for [`Mission::from_link`].
    pub link: String,
}

/// Work for one trial, for each step of each task. A trial that runs out proves nothing either way.
const WORK_PER_CELL: u64 = 1500;
const LEAST_WORK: u64 = 3_000_000;

/// Asks whether variants of a mission, under the same Sun, have any plan at all.
struct Prober<'a, 'b> {
    power: &'a [Power],
    clock: &'a mut Clock<'b>,
}

impl Prober<'_, '_> {
    fn status(&mut self, mission: &Mission) -> Status {
        if self.clock.is_over() { Status::Unknown } else { self.status_of(mission.problem(self.power)) }
    }

    fn status_of(&mut self, mut problem: Problem) -> Status {
        // Feasibility does not depend on the objective, and the thriftiest plan is the likeliest to fit.
        let mut cells = 0;
        for satellite in &mut problem.satellites {
            satellite.battery.iter_mut().for_each(|battery| battery.wear_penalty = None);
            satellite.tasks.iter_mut().for_each(|task| task.priority.fill(-task.power_w));
            cells += (satellite.tasks.len() * problem.steps) as u64;
        }
        problem.redundancy_weight = 0.0;
        let goal = Goal { gap: f64::INFINITY, ..Goal::default() };
        let work = LEAST_WORK + WORK_PER_CELL * cells * if problem.orbit_steps.is_some() { 10 } else { 1 };
        self.clock
            .with_budget(work, |clock| crate::planner::schedule::solve(&problem, &goal, clock, &mut |_| {}).status)
    }

    fn works(&mut self, mission: &Mission) -> bool {
        matches!(self.status(mission), Status::Optimal | Status::Feasible)
    }
}

/// `mission` must be proven infeasible. When the clock runs out the conflict is larger and the fixes fewer.
pub fn explain(mission: &Mission, power: &[Power], clock: &mut Clock) -> Explanation {
    let mut prober = Prober { power, clock };
    if let Some(trade) = mission.trade_off {
        let plain = Mission { trade_off: None, ..mission.clone() };
        if prober.status(&plain) == Status::Infeasible {
            return explain(&plain, power, clock);
        }
        let (part, least) =
            (if trade.maximise == Part::Shared { "individual" } else { "shared" }, trade.other_at_least.unwrap_or(0.0));
        let fix = prober
            .works(&plain)
            .then(|| Fix { description: "Plan for the best total instead".into(), link: plain.to_link() });
        let conflict = format!(
            "This Pareto point needs the {part} tasks to earn {}, and no plan gives that.",
            crate::support::words::number(least, 2)
        );
        return Explanation { conflict, fixes: fix.into_iter().collect() };
    }
    let conflict = conflict::find(mission, &mut prober);
    Explanation {
        conflict: conflict::describe(mission, &conflict, &mut prober),
        fixes: fixes::find(mission, &conflict, &mut prober),
    }
}
