//! Plans the whole horizon at once. Satellites that share nothing are searched apart, in turns.

use crate::planner::model::Model;
use crate::planner::problem::schedule::{Problem, Schedule};
use crate::planner::report::Reporter;
use crate::planner::search::Search;
use crate::support::clock::Clock;

/// Work between reports of progress: about 20 ms.
const REPORT_WORK: u64 = 20_000_000;

pub fn solve(problem: &Problem, start: Option<&Schedule>, reporter: &mut Reporter, clock: &mut Clock) {
    let parts =
        if problem.shared.is_empty() && problem.trade_off.is_none() { problem.apart() } else { vec![problem.clone()] };
    let mut searches: Vec<Search> = parts.iter().map(|part| Search::new(Model::new(part))).collect();
    if let (Some(schedule), [search]) = (start, &mut searches[..]) {
        let profiles =
            search.model.blocks.iter().map(|block| schedule[block.origins[0].satellite][block.origins[0].task].clone());
        search.incumbent.offer(&search.model, &profiles.collect::<Vec<_>>());
    }
    let mut spent = vec![0; searches.len()];
    let (mut offered, mut reported_at) = (f64::NEG_INFINITY, 0);
    loop {
        let waiting = (0..searches.len()).filter(|&index| !searches[index].is_done());
        let turn = waiting.min_by_key(|&index| (searches[index].incumbent.profiles.is_some(), spent[index]));
        let before = clock.work();
        let stopped = turn.is_some_and(|index| searches[index].step(clock).is_err());
        turn.into_iter().for_each(|index| spent[index] += clock.work() - before);
        if searches.iter().any(|search| search.is_done() && search.incumbent.profiles.is_none()) {
            return reporter.prove_infeasible();
        }

        let objective: f64 = searches.iter().map(|search| search.incumbent.objective).sum();
        let bound: f64 = searches.iter().map(Search::bound).sum();
        let proven = searches.iter().all(Search::is_done);
        let last = proven || stopped || reporter.suffices(objective, bound);
        let first_plan = objective.is_finite() && !offered.is_finite();
        if !(last || first_plan || clock.work() >= reported_at + REPORT_WORK) {
            continue;
        }
        if objective > offered {
            let schedules = searches.iter().zip(&parts).flat_map(|(search, part)| {
                search.model.schedule(part, search.incumbent.profiles.as_deref().unwrap_or_default())
            });
            reporter.offer(schedules.collect());
            offered = objective;
        }
        reporter.tighten(bound);
        if proven {
            reporter.prove_optimal();
        }
        if last {
            return;
        }
        reporter.publish();
        reported_at = clock.work();
    }
}
