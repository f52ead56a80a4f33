//! What prices on energy and data give: with them each instant is a matching, so they bound every plan, and steer one.

use super::dispatch::{LEAST_S, dispatch};
use super::intervals::{Intervals, Share, satellites_of};
use super::matching;
use super::program::Program;
use crate::planner::lp::chain::Chain;
use crate::planner::lp::estimate::Point;
use crate::planner::problem::downlink::Window;

/// Ways to count what a satellite draws: at the prices, in joules, and in bits.
pub const TARIFFS: usize = 3;

pub struct Priced<'a> {
    intervals: &'a Intervals<'a>,
    program: &'a Program,
    /// For each satellite, buffer and link of the coarse program: the price, and the draw in each second with a
    /// window open.
    prices: Vec<[Vec<f64>; 2]>,
    pace: Vec<[Vec<f64>; 2]>,
    /// By busy spell of a station: the price of a second.
    spell_prices: Vec<f64>,
}

/// How a dispatch follows the coarse plan.
#[derive(Clone, Copy)]
pub struct Steering {
    /// A buffer that is this many seconds of sending fuller than planned has a price of nothing.
    pub slack_s: f64,
    /// Where the price is nothing anyway, that lead makes a contact worth about this share more.
    pub nudge: f64,
    /// A contact under way is worth this share more, so that contacts are few and long.
    pub loyalty: f64,
}

impl<'a> Priced<'a> {
    pub fn new(intervals: &'a Intervals<'a>, program: &'a Program, point: &Point) -> Self {
        let mut pace: Vec<_> =
            program.open_s.iter().map(|links| [vec![0.0; links.len()], vec![0.0; links.len()]]).collect();
        for (column, seconds) in program.columns.iter().zip(&point.x) {
            let window = intervals.problem.window(column.window);
            let share = seconds / program.open_s[window.satellite][column.link];
            (0..2).for_each(|kind| pace[window.satellite][kind][column.link] += share * window.draws()[kind]);
        }
        Self {
            intervals,
            program,
            prices: program.prices(&point.y),
            pace,
            spell_prices: program.spell_prices(&point.y),
        }
    }

    /// Moves each of the interval's satellites on to the coarse link that holds it.
    fn follow(&self, interval: usize, links: &mut [usize]) {
        let interval = &self.intervals.all[interval];
        for satellite in satellites_of(self.intervals.problem, interval) {
            while self.program.stretches_s[satellite][links[satellite]].1 <= interval.from_s {
                links[satellite] += 1;
            }
        }
    }

    fn costs_bps(&self, window: &Window, link: usize) -> [f64; 2] {
        [0, 1].map(|kind| self.prices[window.satellite][kind][link] * window.draws()[kind])
    }

    /// What a second of a window draws, at the prices of its middle.
    pub fn cost_bps(&self, window: &Window) -> f64 {
        let stretches_s = &self.program.stretches_s[window.satellite];
        let link = stretches_s.partition_point(|stretch_s| stretch_s.1 <= (window.from_s + window.to_s) / 2.0);
        self.costs_bps(window, link.min(stretches_s.len() - 1)).iter().sum()
    }

    /// The least that a second of it draws within a span, by each of the [`TARIFFS`].
    pub fn least_costs(&self, window: &Window, (from_s, to_s): (f64, f64)) -> [f64; TARIFFS] {
        let stretches_s = &self.program.stretches_s[window.satellite];
        let first = stretches_s.partition_point(|stretch_s| stretch_s.1 <= from_s);
        let links = (first..stretches_s.len()).take_while(|&link| stretches_s[link].0 < to_s);
        let priced_bps = links.map(|link| self.costs_bps(window, link).iter().sum()).reduce(f64::min);
        [priced_bps.unwrap_or(0.0), window.drawn_w, window.received_bps]
    }

    /// By satellite: the most that its draws can cost, by each of the [`TARIFFS`].
    pub fn allowances(&self) -> Vec<[f64; TARIFFS]> {
        let allowances = |([energy, data], prices): (&[Chain; 2], &[Vec<f64>; 2])| {
            let flat = vec![1.0; prices[0].len()];
            [energy.worth(&prices[0]) + data.worth(&prices[1]), energy.worth(&flat), data.worth(&flat)]
        };
        self.program.chains.iter().zip(&self.prices).map(allowances).collect()
    }

    /// Lagrange's bound, which holds for any prices that are not negative.
    pub fn bound_bits(&self) -> f64 {
        let mut bound_bits: f64 = self.allowances().iter().map(|allowances| allowances[0]).sum();
        let spells = &self.program.spells;
        bound_bits +=
            spells.limits_s.iter().zip(&self.spell_prices).map(|(limit_s, price)| limit_s * price).sum::<f64>();
        let (problem, mut links) = (self.intervals.problem, vec![0; self.prices.len()]);
        for (index, interval) in self.intervals.all.iter().enumerate() {
            self.follow(index, &mut links);
            let offer = |&index: &u32| {
                let window = problem.window(index);
                let rent_bps =
                    spells.shares[index as usize].map_or(0.0, |(spell, factor)| factor * self.spell_prices[spell]);
                (
                    index,
                    window.worth_bps - rent_bps - self.costs_bps(window, links[window.satellite]).iter().sum::<f64>(),
                )
            };
            let matched = matching::best(problem, interval.windows.iter().map(offer));
            bound_bits += interval.length_s() * matched.iter().map(|offer| offer.1).sum::<f64>();
        }
        bound_bits
    }

    /// Prices alone leave ties, which only the amounts settle. So each price leans against its buffer's drift from
    /// the coarse plan.
    pub fn steer(&self, Steering { slack_s, nudge, loyalty }: Steering) -> Vec<Share> {
        let (intervals, problem) = (self.intervals, self.intervals.problem);
        let (mut links, mut planned) = (vec![0; self.prices.len()], vec![[0.0; 2]; self.prices.len()]);
        let mut used_until_s = vec![-1.0; problem.windows.len()];
        dispatch(intervals, &[], |turn| {
            let interval = &intervals.all[turn.interval];
            self.follow(turn.interval, &mut links);
            for (satellite, kind) in satellites_of(problem, interval).flat_map(|it| [(it, 0), (it, 1)]) {
                let gain = intervals.chains[satellite][kind].0[turn.holdings[satellite].link].gain;
                planned[satellite][kind] += gain - self.pace[satellite][kind][links[satellite]] * interval.length_s();
            }
            let offer = |&index: &u32| {
                let (window, satellite) = (problem.window(index), problem.window(index).satellite);
                let costs_bps = self.costs_bps(window, links[satellite]);
                let cost_bps = |kind: usize| {
                    let ahead = turn.holdings[satellite].levels[kind] - planned[satellite][kind];
                    let ahead_s = ahead / window.draws()[kind].max(1e-30) - interval.length_s() / 2.0;
                    let lean = (ahead_s / slack_s).clamp(-5.0, 1.0);
                    costs_bps[kind] * (1.0 - lean) - nudge * window.worth_bps * ahead_s / (ahead_s.abs() + slack_s)
                };
                let kept = if used_until_s[index as usize] == interval.from_s { 1.0 + loyalty } else { 1.0 };
                let room_s = turn.room_s(index);
                let weight = (kept * window.worth_bps - cost_bps(0) - cost_bps(1)) * room_s;
                (index, if room_s < LEAST_S { 0.0 } else { weight })
            };
            for (window, _) in matching::best(problem, interval.windows.iter().map(offer)) {
                turn.take(window, turn.room_s(window));
                used_until_s[window as usize] = interval.to_s;
            }
            for (satellite, kind) in satellites_of(problem, interval).flat_map(|it| [(it, 0), (it, 1)]) {
                let room = intervals.chains[satellite][kind].0[turn.holdings[satellite].link].room;
                planned[satellite][kind] = f64::min(planned[satellite][kind], room);
            }
        })
    }
}
