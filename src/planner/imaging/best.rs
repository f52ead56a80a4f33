//! The default method. Whenever the requests change it searches each window in turn, and then the rest of the day
//! as a whole for something better. An urgent request gets a search of the current window alone.

use super::beam::{Found, Guide, Scope};
use super::exact;
use super::flow::Lookahead;
use super::prices::Prices;
use super::rolling::Occasion;
use crate::planner::problem::imaging::Observation;
use crate::support::clock::Clock;

/// Plans kept in a search of one window, of an urgent one, and of the day.
const WINDOW_WIDTH: usize = 24;
const URGENT_WIDTH: usize = 120;
const DAY_WIDTH: usize = 300;

pub struct Best<'a> {
    clock: &'a Clock<'a>,
    prices: Option<Prices>,
    plan: Vec<Observation>,
    /// Of the requests known at the start.
    pub bound: f64,
}

impl<'a> Best<'a> {
    pub fn new(clock: &'a Clock<'a>) -> Self {
        Self { clock, prices: None, plan: Vec::new(), bound: f64::INFINITY }
    }

    pub fn plan(&mut self, lookahead: &Lookahead, until_s: usize, occasion: Occasion) -> Vec<Observation> {
        match (occasion, &self.prices) {
            (Occasion::Roll, _) => self.plan.retain(|observation| observation.start_s >= lookahead.state.time_s),
            (Occasion::Urgent, Some(prices)) => {
                let ahead = self.plan.iter().filter(|it| it.start_s < until_s);
                let aim = ahead
                    .fold(lookahead.state, |state, it| lookahead.flow.observe(state, it.exactly()).unwrap_or(state));
                let scope = Scope { aim: Some(aim), ..Scope::new(until_s, URGENT_WIDTH) };
                let found = Guide::new(lookahead, prices).search(lookahead, scope).0;
                self.plan = found.map_or(Vec::new(), |found| found.observations);
            }
            _ => self.plan_day(lookahead),
        }
        self.plan.clone()
    }

    fn plan_day(&mut self, lookahead: &Lookahead) {
        let problem = lookahead.flow.problem;
        let (prices, mut bound) = Prices::find(lookahead, self.clock);
        let guide = Guide::new(lookahead, &prices);
        let mut best = window_by_window(lookahead, &guide);
        // With whole profits, a better plan is better by at least 1.
        let margin = if problem.targets.iter().all(|it| it.profit.fract() == 0.0) { 1.0 - 1e-6 } else { 1e-9 * bound };
        if best.profit + margin <= bound
            && let Some(optimum) = exact::best_plan(lookahead)
        {
            (bound, best) = (optimum.profit, optimum);
        } else if !self.clock.is_over() {
            let (better, complete) = guide
                .search(lookahead, Scope { least: best.profit + margin, ..Scope::new(problem.horizon_s(), DAY_WIDTH) });
            best = better.filter(|better| better.profit > best.profit).unwrap_or(best);
            // A radio that waits for the sensor can make a later start the better one.
            if complete && problem.links.iter().all(|link| link.spare_w.is_infinite()) {
                bound = best.profit;
            }
        }
        if self.prices.is_none() {
            self.bound = bound;
        }
        (self.plan, self.prices) = (best.observations, Some(prices));
    }
}

fn window_by_window(lookahead: &Lookahead, guide: &Guide) -> Found {
    let (flow, problem) = (lookahead.flow, lookahead.flow.problem);
    let (mut plan, mut state) = (Found { observations: Vec::new(), profit: 0.0 }, lookahead.state);
    let mut done = vec![false; problem.targets.len()];
    for now_s in (lookahead.state.time_s..problem.horizon_s()).step_by(problem.unit_s) {
        state = flow.advanced(state, now_s);
        let ahead = Lookahead::new(flow, state, &lookahead.windows, |target| !done[target]);
        let found = guide.search(&ahead, Scope::new(now_s + problem.lookahead_s, WINDOW_WIDTH)).0;
        for it in
            found.into_iter().flat_map(|found| found.observations).filter(|it| it.start_s < now_s + problem.unit_s)
        {
            if let Some(after) = flow.observe(state, it.exactly()) {
                (state, done[it.target], plan.profit) = (after, true, plan.profit + problem.targets[it.target].profit);
                plan.observations.push(it);
            }
        }
    }
    plan
}
