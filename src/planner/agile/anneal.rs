//! Simulated annealing. A move starts one observation somewhere, pushes its neighbours aside, and finds other places
//! for those that it displaces.

use crate::support::chance::{below, exponential};
use fastrand::Rng;

use super::buffers::Short;
use super::recombine::recombine;
use super::routes::Routes;
use super::starts::Id;
use crate::planner::imaging::misses::Miss;
use crate::support::clock::Clock;

/// The first and the last temperature, in mean profits.
const HEAT: (f64, f64) = (0.4, 0.1);
/// Moves between looks at the clock.
const BATCH: usize = 1024;
/// Moves for each window between harvests.
const HARVEST_MOVES: usize = 2;
/// Among more, a satellite's buffers are looked at only at a harvest, until they have once run short.
const FEW_WINDOWS: usize = 200;
/// The places tried for a displaced target.
const TRIES: usize = 4;
/// How many displaced targets a move looks after.
const CHAIN: usize = 4;

pub struct Annealer<'a, 'b> {
    pub routes: &'b mut Routes<'a>,
    /// The windows that are known, and not yet over.
    pub open: Vec<u32>,
    pub rng: &'b mut Rng,
}

impl Annealer<'_, '_> {
    /// `None` if the one drawn has passed.
    fn any_start(&mut self, window: u32) -> Option<Id> {
        let id = self.rng.u32(self.routes.starts.windows[window as usize].starts.clone());
        (!self.routes.is_past(id)).then_some(id)
    }

    /// Runs from the plan in hand, and leaves the best that it meets. It ends early on reaching `enough`.
    pub fn run(&mut self, moves: usize, enough: f64, clock: &Clock) {
        let starts = self.routes.starts;
        let profits = self.open.iter().map(|&window| starts.profit(starts.windows[window as usize].starts.start));
        let mean_profit = profits.sum::<f64>() / self.open.len() as f64;
        let (mut best, mut trial) = (Routes::new(starts), Routes::new(starts));
        best.replace_with(&self.routes.all);
        let harvest_batches = (HARVEST_MOVES * self.open.len()).div_ceil(BATCH);
        let (batches, allowed_s) = (moves.div_ceil(BATCH), 0.85 * clock.remaining_s());
        let (began_s, is_small) = (clock.elapsed_s(), self.open.len() < FEW_WINDOWS);
        self.routes.watched.fill(is_small);
        for batch in (0..batches).take_while(|_| mean_profit > 0.0) {
            // Under a time limit that is too short it cools faster, and does not stop while hot.
            let hurry = (clock.elapsed_s() - began_s) / allowed_s;
            let progress = (batch as f64 / batches as f64).max(if hurry > 0.2 { (hurry - 0.2) / 0.8 } else { 0.0 });
            if progress >= 1.0 || best.profit >= enough || clock.is_over() {
                break;
            }
            // A straight line, unlike a power, is the same on every machine.
            let heat = mean_profit * (HEAT.0 + (HEAT.1 - HEAT.0) * progress);
            for _ in 0..BATCH {
                let allowed_loss = heat * exponential(self.rng);
                if self.try_move(allowed_loss) {
                    self.routes.keep()
                } else {
                    self.routes.take_back()
                }
                if is_small && self.routes.profit > best.profit + 1e-9 * mean_profit {
                    best.replace_with(&self.routes.all);
                }
            }
            if (batch + 1) % harvest_batches == 0 || batch + 1 == batches {
                self.harvest(&mut best, &mut trial);
            }
        }
        self.routes.watched.fill(true);
        self.routes.replace_with(&best.all);
    }

    /// Takes into the best plan whatever is better in the present one.
    fn harvest(&mut self, best: &mut Routes, trial: &mut Routes) {
        self.routes.audit();
        // Mixing two routes that each just fit a buffer seldom gives one that does, so those are kept as they are.
        let mut slack = self.routes.all.clone();
        for (imager, _) in self.routes.watched.iter().enumerate().filter(|(_, is_watched)| **is_watched) {
            slack[imager].clone_from(&best.all[imager]);
        }
        let (starts, watched) = (self.routes.starts, &self.routes.watched);
        let is_kept_there =
            |id: Id| best.chosen[starts.at(id).target as usize].is_some_and(|it| watched[starts.window_of(it).imager]);
        for (route, _) in slack.iter_mut().zip(watched).filter(|(_, is_watched)| !**is_watched) {
            route.retain(|&id| !is_kept_there(id));
        }
        let partners = [&self.routes.all, &slack];
        for partner in &partners[..if slack == self.routes.all || slack == best.all { 1 } else { 2 }] {
            trial.replace_with(&recombine(self.routes.starts, [&best.all, partner]));
            if trial.holds() && trial.profit >= best.profit {
                return best.replace_with(&trial.all);
            }
        }
        if self.routes.profit > best.profit {
            best.replace_with(&self.routes.all);
        }
    }

    fn try_move(&mut self, allowed_loss: f64) -> bool {
        let place = below(self.rng, self.open.len());
        let Some(id) = self.any_start(self.open[place]) else { return false };
        let starts = self.routes.starts;
        match self.routes.chosen[starts.at(id).target as usize] {
            Some(old) if old == id || self.routes.is_past(old) => return false,
            // Neighbours are pushed aside anyway, so a mere shift is seldom of use.
            Some(old) if starts.at(old).window == starts.at(id).window && self.rng.u8(..64) > 0 => return false,
            Some(old) => self.routes.remove(old),
            None => {}
        }
        let Some(insertion) = self.routes.insertion(id, f64::INFINITY) else { return false };
        self.routes.insert(insertion);
        let mut looked_after = 0;
        while let Some(&gone) = self.routes.dropped.get(looked_after).filter(|_| looked_after < CHAIN) {
            self.place_elsewhere(starts.at(gone).target as usize);
            looked_after += 1;
        }
        while self.routes.gain() >= -allowed_loss {
            let Some((imager, (_, begun))) = self.routes.shortage() else { return true };
            let [one, other] = [(); 2].map(|()| below(self.rng, begun)).map(|place| self.routes.all[imager][place]);
            let cheaper = if starts.profit(one) <= starts.profit(other) { one } else { other };
            if cheaper == id || self.routes.is_past(cheaper) {
                return false;
            }
            self.routes.remove(cheaper);
        }
        false
    }

    /// Where it displaces less than it is worth.
    fn place_elsewhere(&mut self, target: usize) {
        let starts = self.routes.starts;
        let (windows, most_lost) = (&starts.of_target[target], 0.999 * starts.problem.requests[target].profit);
        for _ in 0..TRIES {
            if self.routes.chosen[target].is_some() {
                return;
            }
            let window = windows[below(self.rng, windows.len())];
            if let Some(insertion) = self.any_start(window).and_then(|id| self.routes.insertion(id, most_lost)) {
                self.routes.insert(insertion);
            }
        }
    }

    /// Adds whatever still fits, the most profitable first. Returns, by target, why each of the others does not.
    pub fn fill(&mut self) -> Vec<Option<Miss>> {
        let starts = self.routes.starts;
        let mut misses = vec![None; starts.problem.requests.len()];
        let mut windows: Vec<_> = self.open.iter().map(|&window| &starts.windows[window as usize]).collect();
        windows.sort_by(|a, b| starts.profit(b.starts.start).total_cmp(&starts.profit(a.starts.start)));
        for window in windows {
            // A long window is tried at a few dozen of its starts.
            for id in window.starts.clone().step_by(window.starts.len().div_ceil(32)) {
                if self.routes.chosen[window.target].is_some() || self.routes.is_past(id) {
                    continue;
                }
                let Some(insertion) = self.routes.insertion(id, -1.0) else {
                    misses[window.target] = misses[window.target].max(Some(Miss::SensorBusy));
                    continue;
                };
                self.routes.insert(insertion);
                match self.routes.shortage() {
                    None => self.routes.keep(),
                    Some((_, (short, _))) => {
                        let miss = if short == Short::Energy { Miss::Energy } else { Miss::Memory };
                        misses[window.target] = misses[window.target].max(Some(miss));
                        self.routes.take_back();
                    }
                }
            }
        }
        misses
    }
}
