//! Why a mission has no plan, and what would give it one. Every claim and fix here comes from a solve.

mod conflict;
mod fixes;
mod prober;
pub mod rule;
mod shortfall;
mod wording;

use serde::{Deserialize, Serialize};

pub use conflict::demands;
pub use fixes::Fix;

use crate::mission::{Mission, Power};
use crate::planner::problem::schedule::Part;
use crate::planner::report::Status;
use crate::support::clock::Clock;
use prober::Prober;

/// Why a mission is infeasible.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Explanation {
    /// A smallest set of rules that cannot all hold, in words.
    pub conflict: String,
    /// Changes of which each alone gives the mission a plan.
    pub fixes: Vec<Fix>,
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
