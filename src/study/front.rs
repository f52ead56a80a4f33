//! Chooses the jobs for a Pareto front by the ε-constraint method: the two ends, then the best individual value
//! with the shared value at least ε, for evenly spaced ε. If some of those coincide, the widest holes are probed.

use super::Point;
use crate::mission::Mission;
use crate::planner::problem::schedule::{Part, TradeOff, VALUE_TOLERANCE};
use crate::support::error::Error;
use crate::support::sort::Order;

/// Shared values this close are the same.
const RESOLUTION: f64 = 10.0 * VALUE_TOLERANCE;

#[derive(Clone, Debug)]
pub struct Front {
    wanted: usize,
    gap: f64,
    batches: usize,
    /// The ε tried so far.
    tried: Vec<f64>,
}

fn floor_of(point: &Point) -> f64 {
    point.mission().trade_off.and_then(|trade| trade.other_at_least).unwrap_or(f64::NEG_INFINITY)
}

/// By rising shared value. Of equal plans the same one is kept, in whatever order they came.
pub fn undominated(finished: &[Point]) -> Vec<&Point> {
    let individual = |point: &Point| point.parts().map_or(0.0, |parts| parts.individual);
    let rank = |point: &Point| point.mission().trade_off.map(|trade| trade.maximise == Part::Shared);
    let mut points: Vec<&Point> = finished.iter().filter(|point| point.parts().is_some()).collect();
    points.order_by(|a, b| {
        b.case
            .x
            .total_cmp(&a.case.x)
            .then(individual(b).total_cmp(&individual(a)))
            .then(floor_of(a).total_cmp(&floor_of(b)))
            .then(rank(a).cmp(&rank(b)))
    });
    points.dedup_by(|next, kept| individual(next) <= individual(kept) + VALUE_TOLERANCE);
    points.reverse();
    points
}

impl Front {
    pub fn of(mission: &Mission, wanted: usize, gap: f64) -> Result<Self, Error> {
        if mission.shared_tasks.is_empty() {
            return Err(Error::at(
                "shared_tasks",
                "there are none, so there is nothing to trade off. Add a shared task",
            ));
        }
        if mission.orbit_steps.is_some() {
            return Err(Error::at("orbit_steps", "a Pareto front cannot have rules for each orbit. Remove it"));
        }
        Ok(Self::new(wanted, gap))
    }

    fn new(wanted: usize, gap: f64) -> Self {
        Self { wanted, gap, batches: 0, tried: Vec::new() }
    }

    pub fn next_batch(&mut self, finished: &[Point]) -> Vec<TradeOff> {
        self.batches += 1;
        let trade = |maximise: Part, other_at_least: Option<f64>| TradeOff { maximise, other_at_least, gap: self.gap };
        if self.batches == 1 {
            return vec![trade(Part::Shared, None), trade(Part::Individual, None)];
        }
        let shared: Vec<f64> = undominated(finished).iter().map(|point| point.case.x).collect();
        let [low, .., high] = shared[..] else { return Vec::new() };
        let mut floors: Vec<f64> = if self.batches == 2 && self.wanted <= 20 {
            (1..self.wanted - 1).map(|point| low + (high - low) * point as f64 / (self.wanted - 1) as f64).collect()
        } else {
            // A hole runs from a point to the next, or to the next ε that found nothing new.
            let hole = |pair: &[f64]| {
                (pair[0], self.tried.iter().copied().filter(|&floor| floor > pair[0]).fold(pair[1], f64::min))
            };
            let mut holes: Vec<(f64, f64)> =
                shared.windows(2).map(hole).filter(|(from, to)| to - from > 1.5 * RESOLUTION).collect();
            holes.order_by(|a, b| (b.1 - b.0).total_cmp(&(a.1 - a.0)));
            // Halving spreads the points; asking for just more than `from` settles a hole that halving left empty.
            holes
                .into_iter()
                .map(|(from, to)| if shared.contains(&to) { (from + to) / 2.0 } else { from + RESOLUTION })
                .collect()
        };
        floors.truncate(self.wanted.saturating_sub(shared.len()));
        self.tried.extend(&floors);
        floors.into_iter().map(|floor| trade(Part::Individual, Some(floor))).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::plan::Plan;
    use crate::planner::problem::schedule::Problem;
    use crate::planner::random;
    use crate::planner::report::{Engine, Goal};
    use crate::planner::schedule::solve;
    use crate::support::clock::Clock;

    #[test]
    fn the_front_equals_brute_force() {
        let (mut longest, carrier) = (0, Mission::preset("1u").unwrap());
        let problems = (0..).map(|seed| random::problem(&mut fastrand::Rng::with_seed(seed), 4, 4));
        for (case, problem) in problems.filter(|problem| problem.shared.len() == 1).take(150).enumerate() {
            let all: Vec<_> = random::every_plan(&problem)
                .iter()
                .map(|replay| [replay.parts.shared, replay.parts.individual].map(|value| (value * 1e5).round() as i64))
                .collect();
            let mut expected: Vec<_> =
                all.iter().filter(|a| !all.iter().any(|b| b[0] >= a[0] && b[1] >= a[1] && b != *a)).copied().collect();
            expected.sort_unstable();
            expected.dedup();

            let goal = Goal {
                baseline: crate::planner::schedule::baseline(
                    [Engine::BranchAndPrice, Engine::Milp][usize::from(case % 5 == 0)],
                ),
                ..Goal::default()
            };
            for wanted in [3, 1000] {
                let (mut front, mut finished) = (Front::new(wanted, 0.0), Vec::new());
                while let batch @ [_, ..] = &front.next_batch(&finished)[..] {
                    finished.extend(batch.iter().map(|&trade| {
                        let problem = Problem { trade_off: Some(trade), ..problem.clone() };
                        let plan = Plan::new(
                            &problem,
                            &solve(&problem, &goal, &mut Clock::new(f64::INFINITY, &|| false), &mut |_| {}),
                            0.0,
                        );
                        let mission = Mission { trade_off: Some(trade), ..carrier.clone() };
                        let case = crate::study::Case::new(
                            plan.parts.map_or(0.0, |parts| parts.shared),
                            mission,
                            Default::default(),
                        );
                        Point { case, answer: crate::job::Answer::Schedule(plan) }
                    }));
                }
                let found: Vec<_> = undominated(&finished)
                    .iter()
                    .map(|point| {
                        [point.case.x, point.parts().unwrap().individual].map(|value| (value * 1e5).round() as i64)
                    })
                    .collect();
                assert_eq!(
                    (found.len(), found.first(), found.last()),
                    (expected.len().min(wanted), expected.first(), expected.last()),
                    "case {case}"
                );
                assert!(found.iter().all(|point| expected.contains(point)), "case {case}");
            }
            longest = longest.max(expected.len());
        }
        assert!(longest >= 4, "{longest}");
    }
}
