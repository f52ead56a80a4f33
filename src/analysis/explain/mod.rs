//! Why a mission has no plan, and what would give it one. Every claim and fix here comes from a solve.

mod conflict;
mod explanation;
mod fixes;
mod fleet;
mod prober;
pub mod rule;
mod shortfall;
mod wording;

pub use conflict::demands;
pub use explanation::{Explanation, Fix};

use crate::mission::{Mission, Power};
use crate::planner::problem::schedule::Part;
use crate::planner::report::Status;
use crate::support::clock::Clock;
use prober::Prober;

/// `mission` must be proven infeasible. When the clock runs out no cause is named, or the fixes are fewer.
pub fn explain(mission: &Mission, power: &[Power], clock: &mut Clock) -> Explanation {
    let mut prober = Prober::new(power, clock);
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
    if let Some(mut explanation) =
        (mission.satellites.len() > 1).then(|| fleet::explain(mission, &mut prober)).flatten()
    {
        if explanation.fixes.is_empty() && !prober.clock.is_over() {
            // The fleet has other troubles besides.
            explanation.fixes = fixes::find(mission, &conflict::find(mission, &mut prober), &mut prober);
        }
        return explanation;
    }
    let conflict = conflict::find(mission, &mut prober);
    Explanation {
        conflict: conflict::describe(mission, &conflict, &mut prober),
        fixes: fixes::find(mission, &conflict, &mut prober),
    }
}
