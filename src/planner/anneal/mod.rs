//! Simulated annealing on runs. It proves nothing, but finds good plans where rounding the master does not.

mod moves;
mod state;

use std::rc::Rc;

use fastrand::Rng;

use super::incumbent::Incumbent;
use super::model::{Model, Profiles};
use super::pricing::Pricer;
use super::problem::steps::Run;
use crate::support::clock::{Clock, Stopped};
use moves::{Nudge, below};
pub use state::Priced;
use state::State;

/// The last temperature, as a share of the first.
const FINAL_SHARE: f64 = 0.03;

/// One cooling, from a given plan.
pub struct Anneal {
    state: State,
    rng: Rng,
    /// Each unit of value under this counts twice.
    goal: f64,
    temperature: f64,
    cooling: f64,
    stages_left: usize,
    last_stages: usize,
    /// Stages that it may go on for while the plan is still broken.
    overtime: usize,
    moves_per_stage: usize,
    pricer: Pricer,
    /// The blocks changed by the move under way, with the profiles to go back to.
    undo: Vec<(usize, Vec<Run>)>,
    spare: Vec<Vec<Run>>,
    value: Vec<f64>,
    start_value: Vec<f64>,
}

/// Minus the logarithm of a uniform number, read roughly from its bits because `ln` differs between platforms.
fn exponential(rng: &mut Rng) -> f64 {
    let bits = (f64::from(rng.u32(..)) + 1.0).to_bits() as f64 / (1u64 << 52) as f64;
    (1055.0 - bits) * std::f64::consts::LN_2
}

impl Anneal {
    /// `heat` is the first temperature, as a share of a typical step's value. It cools for 2^`length` stages.
    pub fn new(model: &Rc<Model>, from: Profiles, prices: (&[Priced], f64), heat: f64, length: u32, seed: u64) -> Self {
        let mut state = State::new(model.clone(), prices);
        let runs: usize = from.iter().map(Vec::len).sum();
        for (block, mut profile) in from.into_iter().enumerate() {
            state.exchange(model, block, &mut profile);
        }
        state.adapt(false);
        Self {
            // Where steps are very short, a move spans many.
            temperature: heat
                * state.unit
                * (model.steps as f64 * model.blocks.len() as f64 / (64.0 * runs.max(1) as f64)).max(1.0),
            cooling: (0..length).fold(FINAL_SHARE, |factor: f64, _| factor.sqrt()),
            stages_left: 1 << length,
            last_stages: (1 << length) / 8,
            overtime: 60,
            moves_per_stage: 20 + 3 * runs.max(model.blocks.len()),
            state,
            goal: f64::NEG_INFINITY,
            rng: Rng::with_seed(seed),
            pricer: Pricer::default(),
            undo: Vec::new(),
            spare: Vec::new(),
            value: Vec::new(),
            start_value: Vec::new(),
        }
    }

    /// Holds the value at `goal` or more, and so works on the energy that it takes to get there.
    pub fn aim_at(&mut self, goal: f64) {
        (self.goal, self.state.most_penalty, self.overtime) = (goal, 1.1, 0);
    }

    pub fn is_cold(&self) -> bool {
        self.stages_left == 0 && (self.overtime == 0 || self.state.broken == 0)
    }

    /// One stage at one temperature.
    pub fn step(
        &mut self,
        model: &Model,
        incumbent: &mut Incumbent<Profiles>,
        clock: &mut Clock,
    ) -> Result<(), Stopped> {
        for count in 0..self.moves_per_stage {
            let block = below(&mut self.rng, model.blocks.len());
            let short = (self.goal - self.state.value).max(0.0);
            let gain = if count % 100 == 99 { self.replan(model, block) } else { self.propose(model, block) };
            let gain = gain.map(|gain| gain - (self.goal - self.state.value).max(0.0) + short);
            let accepted =
                gain.is_some_and(|gain| gain >= 0.0 || gain > -self.temperature * exponential(&mut self.rng));
            while let Some((block, mut runs)) = self.undo.pop() {
                if !accepted {
                    self.state.exchange(model, block, &mut runs);
                }
                self.spare.push(runs);
            }
            if accepted && self.state.broken == 0 && self.state.value > incumbent.objective + 1e-7 {
                self.state.discover();
                if self.state.broken == 0 {
                    model.offer(incumbent, &self.state.profiles);
                    self.state.work += model.steps * model.blocks.len();
                }
            }
            clock.spend(40 + std::mem::take(&mut self.state.work))?;
        }
        // Towards the end the penalties only rise, since with many limits some would always be broken.
        self.state.adapt(self.stages_left > self.last_stages);
        if self.stages_left == 0 {
            self.overtime -= 1;
        } else {
            (self.temperature, self.stages_left) = (self.temperature * self.cooling, self.stages_left - 1);
        }
        Ok(())
    }

    /// Edits a block's profile and applies it if its rules allow.
    fn change(
        &mut self,
        model: &Model,
        block: usize,
        edit: impl FnOnce(&mut Rng, &mut Vec<Run>) -> Option<()>,
    ) -> Option<f64> {
        let mut runs = self.spare.pop().unwrap_or_default();
        runs.clone_from(&self.state.profiles[block]);
        self.state.work += 5 * runs.len();
        if edit(&mut self.rng, &mut runs).is_none() || !model.blocks[block].rules.admits(&runs) {
            self.spare.push(runs);
            return None;
        }
        let gain = self.state.exchange(model, block, &mut runs);
        self.undo.push((block, runs));
        Some(gain)
    }

    fn nudge(&mut self, model: &Model, block: usize, index: usize, nudge: Nudge) -> Option<f64> {
        self.change(model, block, |_, runs| moves::nudge(&model.blocks[block].rules, runs, index, nudge))
    }

    fn propose(&mut self, model: &Model, block: usize) -> Option<f64> {
        let count = self.state.profiles[block].len();
        if count == 0 || self.rng.u8(..10) == 0 {
            return self.change(model, block, |rng, runs| moves::restructure(rng, &model.blocks[block].rules, runs));
        }
        let index = below(&mut self.rng, count);
        let peers = self.state.peers_of(model, block);
        if !peers.is_empty() && self.rng.u8(..4) == 0 {
            return self.hand_over(model, block, index, peers);
        }
        let (run, nudge) = (self.state.profiles[block][index], Nudge::random(&mut self.rng, 3 * model.steps / count));
        let mut gain = self.nudge(model, block, index, nudge)?;
        if let Some(redundancy) = self.state.redundancy_of(block).filter(|_| nudge.start != 0 && self.rng.u8(..4) > 0) {
            // Those that start together move together.
            for &peer in model.redundancy_groups[redundancy].blocks.iter().filter(|&&peer| peer != block) {
                if let Ok(index) = self.state.profiles[peer].binary_search_by_key(&run.start, |run| run.start) {
                    gain += self.nudge(model, peer, index, nudge)?;
                }
            }
        } else if nudge.start != nudge.end && self.rng.u8(..4) == 0 {
            // Another run of the task makes up the difference.
            let (other, by) = (below(&mut self.rng, count), nudge.end - nudge.start);
            let back = if self.rng.bool() { Nudge { start: by, end: 0 } } else { Nudge { start: 0, end: -by } };
            gain += self.nudge(model, block, other, back)?;
        } else if self.rng.u8(..3) == 0 {
            gain += self.answer(model, block, run, nudge).unwrap_or(0.0);
        }
        Some(gain)
    }

    /// Drops a run, and gives a peer that run or a copy of a third's, which is how a popular start gains followers.
    fn hand_over(&mut self, model: &Model, block: usize, index: usize, peers: &[usize]) -> Option<f64> {
        let [taker, third] = [(); 2].map(|()| peers[below(&mut self.rng, peers.len())]);
        let theirs = &self.state.profiles[third];
        let copied = theirs.get(below(&mut self.rng, 2 * theirs.len() + 1)).copied();
        let run = copied.unwrap_or(self.state.profiles[block][index]);
        let dropped = self.change(model, block, |_, runs| {
            runs.remove(index);
            Some(())
        })?;
        let taken = self.change(model, taker, |_, runs| {
            runs.insert(runs.partition_point(|other| other.start < run.start), run);
            Some(())
        })?;
        Some(dropped + taken)
    }

    /// Moves the same edge of a neighbour on the same satellite, to take up or give way to a nudge of `run`.
    fn answer(&mut self, model: &Model, block: usize, run: Run, nudge: Nudge) -> Option<f64> {
        let at_start = nudge.end == 0 || (nudge.start != 0 && self.rng.bool());
        let (edge, by) = if at_start { (run.start, nudge.start) } else { (run.end, nudge.end) };
        let system = model.blocks[block].loads[0].system;
        let first = below(&mut self.rng, model.blocks.len());
        self.state.work += 5 * model.blocks.len();
        let others = (first..model.blocks.len())
            .chain(0..first)
            .filter(|&other| other != block && model.blocks[other].power_w(system) > 0.0);
        let touches = |other: &Run| edge == if at_start { other.end } else { other.start };
        let (other, index) =
            others.into_iter().find_map(|other| Some((other, self.state.profiles[other].iter().position(touches)?)))?;
        let both = self.rng.bool();
        self.nudge(
            model,
            other,
            index,
            Nudge { start: if at_start && !both { 0 } else { by }, end: if at_start || both { by } else { 0 } },
        )
    }

    /// Takes a block out and puts it back at its best, given the others and some noise.
    fn replan(&mut self, model: &Model, block: usize) -> Option<f64> {
        let mut runs = self.spare.pop().unwrap_or_default();
        runs.clear();
        let mut gain = self.state.exchange(model, block, &mut runs);
        self.undo.push((block, runs));
        self.state.offers(model, block, &mut self.value, &mut self.start_value);
        let (noise, tilt) = (self.temperature, self.temperature * (self.rng.f64() - 0.5));
        self.value.iter_mut().for_each(|value| *value += tilt + noise * (self.rng.f64() - 0.5));
        let mut runs = self.spare.pop().unwrap_or_default();
        self.pricer.best(&model.blocks[block].rules, &self.value, &self.start_value, &mut runs)?;
        self.state.work += self.pricer.take_work() + 15 * model.steps;
        gain += self.state.exchange(model, block, &mut runs);
        self.undo.push((block, runs));
        Some(gain)
    }
}
