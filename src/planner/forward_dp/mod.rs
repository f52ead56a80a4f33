//! The method for one satellite whose every step binds: no battery, a wear penalty, or just a few tasks.
//!
//! The master lets a step hold any fraction of each task. Here a step holds a real set of tasks, which gives a
//! tighter bound ([`dual`]), and that bound steers and prunes a forward DP through time ([`beam`]).

mod automaton;
mod beam;
mod dual;
mod packing;

use automaton::Automaton;
use dual::Dual;
use packing::Packing;

use super::branch_and_price::master::Prices;
use super::incumbent::Incumbent;
use super::model::Model;
use crate::support::clock::{Clock, Stopped};

/// Limits on memory: states of all automata, entries of the load tables, and labels of one forward DP.
const MAX_STATES: usize = 3_000_000;
const MAX_TABLE: usize = 4_000_000;
const MAX_LABELS: usize = 5_000_000;

const MAX_DUALS: usize = 4;
type ByDual = [f64; MAX_DUALS];

const ROUND_OFF: f64 = 1e-9;

/// Unlike `f64::max`, one instruction.
#[inline(always)]
fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// The side duals' prices of charge, as multiples of the master's.
const PRICE_FACTORS: [f64; MAX_DUALS - 1] = [0.87, 1.14, 0.5];
/// Iterations of the main dual before the side ones begin, and of each of those.
const WARM_UP: usize = 250;
const SIDE_ITERATIONS: usize = 150;

pub struct ForwardDp {
    duals: Vec<Dual>,
    /// Built on first use; `Some(None)` if too large.
    automata: Option<Option<Vec<Automaton>>>,
    width: usize,
    dual_work: u64,
    beam_work: u64,
    pub bound: f64,
}

impl ForwardDp {
    pub fn new(model: &Model, prices: &Prices) -> Option<Self> {
        let fits =
            model.systems.len() == 1 && model.least_secondary_value.is_none() && (1..=64).contains(&model.blocks.len());
        let packing = fits.then(|| Packing::new(model)).filter(|packing| packing.size() * model.steps <= MAX_TABLE)?;
        let multipliers = vec![0.0; model.steps * model.blocks.len()];
        let duals = vec![Dual::new(model, packing, multipliers, &prices.per_w[0], prices.per_charge[0].clone())];
        Some(Self { duals, automata: None, width: 32, dual_work: 0, beam_work: 0, bound: f64::INFINITY })
    }

    fn can_forward_dp(&self, model: &Model) -> bool {
        !matches!(self.automata, Some(None)) && self.width * model.steps <= MAX_LABELS
    }

    pub fn is_spent(&self, model: &Model) -> bool {
        self.duals[0].is_settled() && !self.can_forward_dp(model)
    }

    /// A few iterations on the bound, or one forward DP wider than the last.
    pub fn step(&mut self, model: &Model, incumbent: &mut Incumbent, clock: &mut Clock) -> Result<(), Stopped> {
        let before = clock.work();
        let next_beam_work = (self.width * model.steps * (model.blocks.len() * 30 + 150)) as u64;
        let duals_turn = self.dual_work < 4 * (self.beam_work + next_beam_work) || !self.can_forward_dp(model);
        if duals_turn && let Some(dual) = self.dual_to_improve(model) {
            let dual = &mut self.duals[dual];
            let result = (0..10).try_for_each(|_| dual.improve(model, incumbent.objective, clock));
            self.bound = self.bound.min(dual.bound + ROUND_OFF);
            self.dual_work += clock.work() - before;
            return result;
        }
        if self.automata.is_none() {
            self.automata = Some(automata_of(model, clock)?);
        }
        if let Some(Some(automata)) = &mut self.automata {
            let before = clock.work();
            let swept = beam::forward_dp(model, automata, &mut self.duals, self.width, incumbent.cutoff(), clock)?;
            // Were round-off to make the best plan fail, it would have hidden others, so nothing is proven.
            if swept.best.is_none_or(|profiles| incumbent.offer(model, &profiles).is_some()) {
                self.bound = self.bound.min((swept.unproven + ROUND_OFF).max(incumbent.objective));
            }
            self.width *= 3;
            self.beam_work += clock.work() - before;
        }
        Ok(())
    }

    /// Adds a dual at another price of charge when it is time to, and picks one that can still gain.
    fn dual_to_improve(&mut self, model: &Model) -> Option<usize> {
        if let Some(side) = (1..self.duals.len()).find(|&side| self.duals[side].iterations < SIDE_ITERATIONS) {
            return Some(side);
        }
        let main = &self.duals[0];
        let wanted =
            main.charge_price.iter().any(|&price| price != 0.0) && (main.iterations >= WARM_UP || main.is_settled());
        let affordable = self.can_forward_dp(model) && self.automata.is_some();
        let Some(factor) = PRICE_FACTORS.get(self.duals.len() - 1).filter(|_| wanted && affordable) else {
            return (!main.is_settled()).then_some(0);
        };
        let times = |factor: f64| main.charge_price.iter().map(|price| factor * price).collect::<Vec<_>>();
        self.duals.push(Dual::new(
            model,
            main.packing.clone(),
            main.multipliers.clone(),
            &times(factor - 1.0),
            times(*factor),
        ));
        Some(self.duals.len() - 1)
    }
}

fn automata_of(model: &Model, clock: &mut Clock) -> Result<Option<Vec<Automaton>>, Stopped> {
    let (mut room, mut automata) = (MAX_STATES, Vec::new());
    for block in &model.blocks {
        let had = room;
        let automaton = Automaton::new(&block.rules, &mut room);
        clock.spend(40 * (had - room))?;
        let Some(automaton) = automaton else { return Ok(None) };
        automata.push(automaton);
    }
    Ok(Some(automata))
}
