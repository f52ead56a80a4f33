//! Frees some activities for a stretch of time: many for a short one, or a few for so long that charge and memory can
//! be traded between distant orbits.

use fastrand::Rng;

use super::neighbourhood::{Change, Job, Neighbourhood, Surroundings};
use crate::planner::decomposition::spacecraft::Spacecraft;
use crate::planner::decomposition::tuning::MOST_FREED;
use crate::support::chance::below;
use crate::support::clock::{Clock, Stopped};

pub struct Activities {
    pub count: usize,
}

impl Neighbourhood for Activities {
    fn name(&self) -> &'static str {
        if self.count == MOST_FREED { "a stretch" } else { "a few activities" }
    }

    fn search(&self, around: &Surroundings, job: Job, rng: &mut Rng, clock: &mut Clock) -> Result<Change, Stopped> {
        let craft = around.craft(job);
        let activities = some_activities(&craft, self.count, rng);
        let found = around.replanned(&craft, job, &activities, 0.0, rng, clock)?;
        Ok(Vec::from_iter(found.map(|(patch, _)| (job.satellite, patch))))
    }
}

/// So many at random, with those that follow them and all that they rest on.
pub fn some_activities(craft: &Spacecraft, count: usize, rng: &mut Rng) -> Vec<usize> {
    let can_run = |&index: &usize| craft.activities[index].role.is_some() && !craft.activities[index].lanes.is_empty();
    let mut left: Vec<usize> = (0..craft.activities.len()).filter(can_run).collect();
    let mut chosen = Vec::new();
    for _ in 0..count {
        if left.is_empty() {
            break;
        }
        let activity = left.swap_remove(below(rng, left.len()));
        chosen.push(activity);
        chosen.extend(craft.followers(activity).filter(|follower| left.contains(follower)));
        left.retain(|other| !chosen.contains(other));
    }
    craft.with_all_they_rest_on(chosen)
}
