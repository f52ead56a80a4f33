//! What every neighbourhood is, and how it plans a part again.

use std::borrow::Cow;

use fastrand::Rng;

use crate::planner::decomposition::bound::descent::Descent;
use crate::planner::decomposition::bound::dual::Dual;
use crate::planner::decomposition::fleet::{Coupling, Ledger};
use crate::planner::decomposition::forward::pass::Beam;
use crate::planner::decomposition::single::Single;
use crate::planner::decomposition::spacecraft::part::{Part, Patch};
use crate::planner::decomposition::spacecraft::{Runs, Spacecraft};
use crate::planner::decomposition::tuning::{FIRST_WIDTH, REPLANNING_ITERATIONS, SETTLED_ITERATION, STEERING_FACTORS};
use crate::planner::incumbent::{Incumbent, Resolution};
use crate::planner::problem::steps::Run;
use crate::support::chance::below;
use crate::support::clock::{Clock, Stopped};

/// Patches, each of a satellite, that stand or fall together. Empty if nothing better was found.
pub type Change = Vec<(usize, Patch)>;

pub trait Neighbourhood: Send + Sync {
    /// For the log.
    fn name(&self) -> &'static str;

    /// The longest stretch that it takes in a moment, however fine the steps.
    fn most_steps(&self) -> usize {
        2000
    }

    fn search(&self, around: &Surroundings, job: Job, rng: &mut Rng, clock: &mut Clock) -> Result<Change, Stopped>;
}

/// Where to look, and how hard.
#[derive(Clone, Copy)]
pub struct Job {
    pub satellite: usize,
    pub stretch: Run,
    /// A factor on the usual width, or number of moves.
    pub effort: usize,
}

/// The best plan, and what is known about it.
pub struct Surroundings<'a> {
    pub coupling: &'a Coupling,
    pub duals: &'a [Dual],
    pub plans: &'a [Runs],
    pub ledger: &'a Ledger,
    pub resolution: Resolution,
}

impl Surroundings<'_> {
    /// The job's satellite, with what the others leave it.
    pub fn craft(&self, job: Job) -> Cow<'_, Spacecraft> {
        self.ledger.around(self.coupling, job.satellite, &self.plans[job.satellite])
    }

    /// Runs for these activities that gain more than `least_gain`, with their gain.
    pub fn replanned(
        &self,
        craft: &Spacecraft,
        job: Job,
        activities: &[usize],
        least_gain: f64,
        rng: &mut Rng,
        clock: &mut Clock,
    ) -> Result<Option<(Patch, f64)>, Stopped> {
        let plan = &self.plans[job.satellite];
        let (part, value) = (Part::new(craft, plan, job.stretch, activities), craft.value(plan));
        let dual = self.duals[job.satellite].of_part(craft, &part);
        clock.spend(5 * craft.cells.len() + 20 * craft.steps + 50 * part.craft.cells.len())?;
        let descent = Descent::resumed(SETTLED_ITERATION, REPLANNING_ITERATIONS);
        let mut single = Single::from_dual(&part.craft, dual, descent);
        single.steering_factors = [0; 2].map(|_| STEERING_FACTORS[below(rng, STEERING_FACTORS.len())]);
        let mut best = Incumbent { plan: None, objective: value + least_gain, resolution: self.resolution };
        while !single.move_prices(&part.craft, clock)? && single.bound > best.cutoff() {}
        let width = (FIRST_WIDTH + activities.len()) * job.effort;
        single.search(&part.craft, Beam::new(width, best.cutoff()), &mut best, clock)?;
        Ok(best.plan.map(|runs| (part.patch(&runs), best.objective - value)))
    }
}
