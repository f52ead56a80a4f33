//! Large-neighbourhood search: frees a part of the best plan, and plans that part again with all else held.

mod activities;
mod annealing;
mod handover;
mod neighbourhood;

use fastrand::Rng;

use super::bound::dual::Dual;
use super::fleet::{Coupling, Ledger};
use super::shares::Shares;
use super::spacecraft::Runs;
use super::tuning::{GENTLE_HEAT, LEAST_GAIN, MOST_FREED};
use crate::planner::incumbent::Incumbent;
use crate::planner::problem::steps::Run;
use crate::support::chance::below;
use crate::support::clock::{Clock, Stopped};
use activities::Activities;
use annealing::Annealing;
use handover::Handover;
use neighbourhood::{Change, Job, Neighbourhood, Surroundings};

/// About a low orbit. The charge goes round once in it, so stretches are measured in these.
const ORBIT_S: f64 = 5700.0;
const LEAST_ORBIT_STEPS: usize = 8;

/// The most parts that are planned side by side. It does not depend on the number of threads, so the result does not.
const MOST_JOBS: usize = 8;

/// The share of the work that is spread evenly over the neighbourhoods, whatever they gain.
const EVEN_SHARE: f64 = 0.3;

/// A neighbourhood tries twice as hard once it has been over the whole plan this many times in vain.
const FRUITLESS_SWEEPS: usize = 2;
const MOST_EFFORT: usize = 64;

/// A neighbourhood with a length of stretch.
struct Way {
    neighbourhood: Box<dyn Neighbourhood>,
    steps: usize,
    effort: usize,
    /// The steps that it has searched since it last gained anything, or its effort rose.
    fruitless_steps: usize,
}

pub struct Improver {
    ways: Vec<Way>,
    shares: Shares,
    rng: Rng,
    next_satellite: usize,
    /// Of the best plan, with its objective.
    ledger: Option<(f64, Ledger)>,
}

impl Improver {
    pub fn new(coupling: &Coupling, step_s: f64) -> Self {
        let orbit_steps = ((ORBIT_S / step_s) as usize).max(LEAST_ORBIT_STEPS);
        let way = |orbits: usize, neighbourhood: Box<dyn Neighbourhood>| {
            let steps = (orbits * orbit_steps).min(coupling.crafts[0].steps).min(neighbourhood.most_steps());
            Way { neighbourhood, steps, effort: 1, fruitless_steps: 0 }
        };
        let mut ways = vec![
            way(6, Box::new(Annealing { heat: GENTLE_HEAT })),
            way(1, Box::new(Activities { count: MOST_FREED })),
            way(16, Box::new(Annealing { heat: GENTLE_HEAT })),
            way(3, Box::new(Activities { count: MOST_FREED })),
            way(16, Box::new(Activities { count: 2 })),
            way(4, Box::new(Activities { count: 3 })),
            way(2, Box::new(Annealing { heat: 4.0 * GENTLE_HEAT })),
        ];
        ways.extend(coupling.shares_ground().then(|| way(2, Box::new(Handover))));
        Self {
            shares: Shares::new(vec![EVEN_SHARE / ways.len() as f64; ways.len()]),
            ways,
            rng: Rng::with_seed(0),
            next_satellite: 0,
            ledger: None,
        }
    }

    /// One batch of one neighbourhood, whose name it returns. There must be a plan.
    pub fn step(
        &mut self,
        coupling: &Coupling,
        duals: &[Dual],
        incumbent: &mut Incumbent<Vec<Runs>>,
        clock: &mut Clock,
    ) -> Result<&'static str, Stopped> {
        let candidates: Vec<(usize, f64)> = (0..self.ways.len()).map(|index| (index, 0.0)).collect();
        let (Some(plans), Some(index)) = (&mut incumbent.plan, self.shares.next(&candidates)) else { return Ok("") };
        let kept = self.ledger.take().filter(|(objective, _)| *objective == incumbent.objective);
        let mut ledger = kept.map_or_else(|| Ledger::of(coupling, plans), |(_, ledger)| ledger);
        let (jobs, work) = (self.jobs(coupling, index), clock.work());
        let (way, searched_steps) =
            (&mut self.ways[index], jobs.iter().map(|(job, _)| job.stretch.len()).sum::<usize>());

        let around = Surroundings { coupling, duals, plans, ledger: &ledger, resolution: incumbent.resolution };
        // What the others have found is kept when the clock stops one.
        let changes = clock.side_by_side(jobs, |(job, mut rng), clock| {
            Ok(way.neighbourhood.search(&around, job, &mut rng, clock).unwrap_or_default())
        });
        let mut gain = 0.0;
        for change in changes?.iter().filter(|change| !change.is_empty()) {
            gain += commit(coupling, change, plans, &mut ledger).unwrap_or(0.0);
        }
        incumbent.objective += gain;
        self.ledger = Some((incumbent.objective, ledger));

        self.shares.record(index, gain, (clock.work() - work + 1) as f64);
        way.fruitless_steps = if gain > 0.0 { 0 } else { way.fruitless_steps + searched_steps };
        if way.fruitless_steps >= FRUITLESS_SWEEPS * plans.len() * coupling.crafts[0].steps {
            (way.effort, way.fruitless_steps) = ((2 * way.effort).min(MOST_EFFORT), 0);
        }
        Ok(way.neighbourhood.name())
    }

    /// They are spread over the satellites and the horizon, so that they seldom get in one another's way.
    fn jobs(&mut self, coupling: &Coupling, index: usize) -> Vec<(Job, Rng)> {
        let (Way { steps: length, effort, .. }, steps) = (&self.ways[index], coupling.crafts[0].steps);
        let (satellites, first) = (coupling.crafts.len(), self.rng.f64());
        let count = (satellites * steps / length / 2 * 2).clamp(2, MOST_JOBS);
        self.next_satellite += below(&mut self.rng, 2);
        let mut jobs = Vec::new();
        for number in 0..count {
            // So placed that the horizon's ends come up about as often as any other step.
            let place = (first + number as f64 / count as f64).fract();
            let start = ((place * steps as f64) as usize).saturating_sub(length / 2).min(steps - length);
            self.next_satellite = (self.next_satellite + 1) % satellites;
            let job = Job { satellite: self.next_satellite, stretch: Run::new(start, start + length), effort: *effort };
            jobs.push((job, self.rng.fork()));
        }
        jobs
    }
}

/// Makes the change if it still keeps every rule and gains something, and returns the gain.
fn commit(coupling: &Coupling, change: &Change, plans: &mut [Runs], ledger: &mut Ledger) -> Option<f64> {
    let (mut patched, mut gain) = (Vec::new(), 0.0);
    for (satellite, patch) in change {
        let craft = &coupling.crafts[*satellite];
        let runs = patch.applied(craft, &plans[*satellite])?;
        gain += craft.value(&runs) - craft.value(&plans[*satellite]);
        patched.push((*satellite, runs));
    }
    let mut changed = ledger.clone();
    for (satellite, _) in &patched {
        changed.remove(coupling, *satellite, &plans[*satellite]);
    }
    for (satellite, runs) in &patched {
        changed.leaves_stations_free(coupling, *satellite, runs).then_some(())?;
        changed.add(coupling, *satellite, runs);
    }
    gain += changed.rewards - ledger.rewards;
    (gain > LEAST_GAIN && changed.keeps_rows(coupling)).then_some(())?;
    *ledger = changed;
    for (satellite, runs) in patched {
        plans[satellite] = runs;
    }
    Some(gain)
}
