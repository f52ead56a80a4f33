//! Takes a contact or an observation from one satellite and offers it to another, and then plans both again around it.

use fastrand::Rng;

use super::activities::some_activities;
use super::neighbourhood::{Change, Job, Neighbourhood, Surroundings};
use crate::planner::decomposition::spacecraft::{Lane, LaneRun, Spacecraft};
use crate::planner::decomposition::tuning::MOST_FREED;
use crate::planner::problem::steps::Run;
use crate::support::chance::below;
use crate::support::clock::{Clock, Stopped};

pub struct Handover;

/// A run of the giver's that keeps the taker from one of its lanes.
struct Claim {
    taker_span: Run,
    giver: usize,
    given: LaneRun,
}

impl Neighbourhood for Handover {
    fn name(&self) -> &'static str {
        "a handover"
    }

    fn search(&self, around: &Surroundings, job: Job, rng: &mut Rng, clock: &mut Clock) -> Result<Change, Stopped> {
        let (coupling, plans, taker, steps) = (around.coupling, around.plans, job.satellite, job.stretch.len());
        let mut claims = claims(around, taker, job.stretch);
        clock.spend(1000 * plans.len())?;
        if claims.is_empty() {
            return Ok(Change::new());
        }
        let Claim { taker_span, giver, given } = claims.swap_remove(below(rng, claims.len()));
        // The radio and the sensor are the first two activities of every satellite.
        let activity = coupling.crafts[giver].lanes[given.lane].activity;
        let mut replanned = |craft: &Spacecraft, satellite: usize, span: Run, least_gain: f64| {
            // What a contact sends is made before it, and what it makes room for after it.
            let start = span.start.saturating_sub(steps / 4 + below(rng, steps / 2 + 1));
            let stretch = Run::new(start, (start + steps).max(span.end).min(craft.steps));
            let mut activities = some_activities(craft, MOST_FREED, rng);
            activities.extend((!activities.contains(&activity)).then_some(activity));
            let activities = craft.with_all_they_rest_on(activities);
            around.replanned(craft, Job { satellite, stretch, ..job }, &activities, least_gain, rng, clock)
        };

        let (mut ledger, mut without) = (around.ledger.clone(), plans[giver].clone());
        without[activity].retain(|&it| it != given);
        ledger.remove(coupling, giver, &plans[giver]);
        ledger.add(coupling, giver, &without);
        let craft = ledger.around(coupling, taker, &plans[taker]);
        let Some((taken, gain)) = replanned(&craft, taker, taker_span, 0.0)? else {
            return Ok(Change::new());
        };
        let Some(taker_runs) = taken.spliced(&craft, &plans[taker]) else { return Ok(Change::new()) };

        ledger.remove(coupling, taker, &plans[taker]);
        ledger.add(coupling, taker, &taker_runs);
        let craft = ledger.around(coupling, giver, &without);
        let mended = replanned(&craft, giver, given.run, -gain)?;
        Ok(mended.map_or(Change::new(), |(mended, _)| vec![(taker, taken), (giver, mended)]))
    }
}

fn claims(around: &Surroundings, taker: usize, stretch: Run) -> Vec<Claim> {
    let (coupling, own) = (around.coupling, &around.coupling.crafts[taker]);
    let mut claims = Vec::new();
    for activity in own.radio.into_iter().chain(own.sensor()) {
        let lanes = &own.lanes[own.activities[activity].lanes.clone()];
        let near: Vec<&Lane> = lanes.iter().filter(|lane| lane.span.within(stretch).len() > 0).collect();
        for (giver, (craft, plan)) in coupling.crafts.iter().zip(around.plans).enumerate().filter(|it| it.0 != taker) {
            for &given in &plan[activity] {
                let site = craft.lanes[given.lane].site;
                let is_kept_from = |lane: &&&Lane| {
                    let is_busy = || given.run.widened(coupling.turnarounds[site]).within(lane.span).len() > 0;
                    lane.site == site && (own.radio != Some(activity) || is_busy())
                };
                claims.extend(near.iter().filter(is_kept_from).map(|lane| Claim {
                    taker_span: lane.span,
                    giver,
                    given,
                }));
            }
        }
    }
    claims
}
