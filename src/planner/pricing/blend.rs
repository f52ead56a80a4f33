//! Rounds a weighted mix of profiles to one that lies between them.
//!
//! With S(t) and E(t) the numbers of starts and ends before step t, every task rule bounds a difference of two
//! such counts. So ⌊S + θ⌋ and ⌊E + θ⌋ obey the rules for any θ in [0, 1), and average to the mix.

use super::Rules;
use crate::planner::problem::steps::Run;

/// The weights sum to 1. `None` if a [`super::Finish`] rule, which is no such difference, or round-off spoils it.
pub fn blend(rules: &Rules, mix: &[(f64, &[Run])], threshold: f64) -> Option<Vec<Run>> {
    let crossings = |mut events: Vec<(usize, f64)>| {
        events.sort_by_key(|&(step, _)| step);
        let mut level = threshold;
        events.retain(|&(_, weight)| {
            level += weight;
            let crossed = level >= 1.0;
            level -= f64::from(crossed);
            crossed
        });
        events.into_iter().map(|(step, _)| step)
    };
    let edges = |edge: fn(&Run) -> usize| {
        crossings(
            mix.iter()
                .flat_map(|&(weight, runs)| rules.fresh(runs).iter().map(move |run| (edge(run), weight)))
                .collect(),
        )
    };
    let carried = crossings(mix.iter().map(|&(weight, runs)| (rules.carried_end(runs), weight)).collect());
    let fresh = edges(|run| run.start).zip(edges(|run| run.end)).map(Run::from);
    let runs: Vec<Run> = carried.filter(|&end| end > 0).map(|end| Run::new(0, end)).chain(fresh).collect();
    rules.admits(&runs).then_some(runs)
}
