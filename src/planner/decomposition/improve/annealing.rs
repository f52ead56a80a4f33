//! Anneals a stretch of time.

use fastrand::Rng;

use super::neighbourhood::{Change, Job, Neighbourhood, Surroundings};
use crate::planner::decomposition::annealing::{Cooling, anneal};
use crate::planner::decomposition::spacecraft::part::Patch;
use crate::support::clock::{Clock, Stopped};

pub struct Annealing {
    pub heat: f64,
}

impl Neighbourhood for Annealing {
    fn name(&self) -> &'static str {
        "annealing"
    }

    fn most_steps(&self) -> usize {
        usize::MAX
    }

    fn search(&self, around: &Surroundings, job: Job, rng: &mut Rng, clock: &mut Clock) -> Result<Change, Stopped> {
        let (plan, dual) = (&around.plans[job.satellite], &around.duals[job.satellite]);
        let craft = around.craft(job);
        let cooling = Cooling { heat: self.heat, effort: job.effort, stretch: job.stretch, starts_from_prices: false };
        let found = anneal(&craft, dual, plan, cooling, rng, clock);
        Ok(Vec::from_iter(found.map(|runs| (job.satellite, Patch::of_plan(&craft, &runs, job.stretch)))))
    }
}
