//! The rolling framework: look ahead, commit one unit, and roll on. A method never hears of a request before it comes.

use serde::{Deserialize, Serialize};
use web_time::Instant;

use super::flow::{Flow, Lookahead};
use crate::planner::problem::imaging::Observation;

/// Why a method is asked.
#[derive(Clone, Copy, PartialEq)]
pub enum Occasion {
    /// A unit has ended, and since the last one no request has come or gone.
    Roll,
    /// A unit has ended, and some have; or the day begins.
    News,
    Urgent,
}

/// It sees every known window, and must plan at least the starts before `until_s`.
pub type Planner<'a> = dyn FnMut(&Lookahead, usize, Occasion) -> Vec<Observation> + 'a;

/// One planning of the rolling window.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Round {
    pub at_s: usize,
    /// What starts before the first is committed; the window ends at the second.
    pub commit_s: usize,
    pub until_s: usize,
    pub urgent: bool,
    pub plan_ms: f64,
    /// Targets by their indices, with their starts.
    pub planned: Vec<(usize, usize)>,
}

pub fn roll(flow: &Flow, planner: &mut Planner) -> (Vec<Observation>, Vec<Round>) {
    let (problem, targets) = (flow.problem, &flow.problem.targets);
    let mut times_s: Vec<usize> = (0..problem.horizon_s()).step_by(problem.unit_s).collect();
    times_s.extend(targets.iter().filter(|it| it.urgent).flat_map(|it| [it.arrives_s, it.cancelled_s]));
    times_s.retain(|&time_s| time_s < problem.horizon_s());
    times_s.sort_unstable();
    times_s.dedup();

    let (mut state, mut done) = (flow.start(), vec![false; targets.len()]);
    let (mut observations, mut rounds) = (Vec::new(), Vec::new());
    for (index, &now_s) in times_s.iter().enumerate() {
        let (began, unit_began_s) = (Instant::now(), now_s - now_s % problem.unit_s);
        let is_news = |time_s: usize| time_s <= now_s && time_s + problem.unit_s > now_s;
        let occasion = match targets.iter().any(|it| is_news(it.arrives_s) || is_news(it.cancelled_s)) {
            _ if now_s > unit_began_s => Occasion::Urgent,
            true => Occasion::News,
            false if now_s == 0 => Occasion::News,
            false => Occasion::Roll,
        };
        let wanted = |index: usize| {
            let heard_s = if targets[index].urgent { now_s } else { unit_began_s };
            !done[index] && targets[index].arrives_s <= heard_s && targets[index].cancelled_s > now_s
        };
        state = flow.advanced(state, now_s);
        let until_s = (unit_began_s + problem.lookahead_s).min(problem.horizon_s());
        let mut plan = planner(&Lookahead::new(flow, state, &problem.windows, wanted), until_s, occasion);
        plan.retain(|observation| observation.start_s < until_s);
        rounds.push(Round {
            at_s: now_s,
            commit_s: (unit_began_s + problem.unit_s).min(until_s),
            until_s,
            urgent: occasion == Occasion::Urgent,
            plan_ms: (began.elapsed().as_secs_f64() * 1e6).round() / 1e3,
            planned: plan.iter().map(|it| (it.target, it.start_s)).collect(),
        });
        let next_s = times_s.get(index + 1).copied().unwrap_or(problem.horizon_s());
        for it in plan.into_iter().filter(|it| it.start_s < next_s.min(targets[it.target].cancelled_s)) {
            if let Some(after) = flow.observe(state, it.exactly()) {
                (state, done[it.target]) = (after, true);
                observations.push(it);
            }
        }
    }
    (observations, rounds)
}
