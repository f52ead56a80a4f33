//! One cooling after another, each from the root's rounded mix or from the best plan.

use std::rc::Rc;

use crate::planner::anneal::{Anneal, Priced};
use crate::planner::branch_and_price::master::{Key, Master, Mix};
use crate::planner::incumbent::Incumbent;
use crate::planner::model::{Model, Profiles};
use crate::support::clock::{Clock, Stopped};

/// First temperatures, taken in turn: low ones polish, high ones change which runs there are.
const HEATS: [f64; 5] = [0.02, 0.005, 0.06, 0.25, 1.0];
/// A cooling that aims at a value needs less heat, as a share of the usual.
const AIMED_HEAT: f64 = 0.4;
/// A cooling has 2 to this power stages at first, and twice as many each time round the heats.
const FIRST_LENGTH: u32 = 5;
const MAX_LENGTH: u32 = 18;

/// What the root of the tree has found so far.
struct Root {
    mix: Mix,
    limits: Vec<Priced>,
    secondary_price: f64,
}

#[derive(Default)]
pub struct Annealing {
    root: Option<Root>,
    cooling: Option<Anneal>,
    coolings: u32,
}

impl Annealing {
    pub fn is_ready(&self) -> bool {
        self.root.is_some()
    }

    /// The master must be at the root, and have duals.
    pub fn learn_from(&mut self, master: &Master) {
        let mut root = Root { mix: master.mix.clone(), limits: Vec::new(), secondary_price: 0.0 };
        for (row, dual) in master.duals().filter(|(_, dual)| *dual > 0.0) {
            match row.key {
                Key::Level { system, low, .. } => {
                    root.limits.push(Priced { system, span: row.terms[0].span, low, dual })
                }
                Key::SecondaryValue => root.secondary_price = dual,
                _ => {}
            }
        }
        self.root = Some(root);
    }

    pub fn step(
        &mut self,
        model: &Rc<Model>,
        incumbent: &mut Incumbent<Profiles>,
        clock: &mut Clock,
    ) -> Result<(), Stopped> {
        if self.cooling.as_ref().is_none_or(Anneal::is_cold) {
            self.cooling = self.next_cooling(model, incumbent);
        }
        self.cooling.as_mut().map_or(Ok(()), |cooling| cooling.step(model, incumbent, clock))
    }

    fn next_cooling(&mut self, model: &Rc<Model>, incumbent: &Incumbent<Profiles>) -> Option<Anneal> {
        let root = self.root.as_ref()?;
        let round = self.coolings / 2;
        // Every other cooling aims just above the incumbent, where it is the last watt-steps that are missing.
        let is_aimed = self.coolings % 2 == 1 && incumbent.plan.is_some() && model.systems.len() == 1;
        self.coolings += 1;
        let from_best = !is_aimed && round > 0 && (round + self.coolings).is_multiple_of(2);
        let from = match &incumbent.plan {
            Some(best) if from_best => best.clone(),
            _ => {
                let threshold = fastrand::Rng::with_seed(round.into()).f64();
                root.mix.rounded(model.blocks.iter().map(|block| &block.rules), threshold)?
            }
        };
        let heat = HEATS[round as usize % HEATS.len()] * if is_aimed { AIMED_HEAT } else { 1.0 };
        let length = (FIRST_LENGTH + round / HEATS.len() as u32).min(MAX_LENGTH);
        let mut cooling =
            Anneal::new(model, from, (&root.limits, root.secondary_price), heat, length, self.coolings.into());
        if is_aimed {
            cooling.aim_at(incumbent.cutoff());
        }
        Some(cooling)
    }
}
