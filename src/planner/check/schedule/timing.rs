//! The time that a turn takes, and that a contact must last.

use super::referee::{Found, Referee};
use crate::physics::orbit::turning::MARGIN_DEG;
use crate::planner::problem::ground::{Payload, Turning, Visit};
use crate::planner::problem::steps::Run;
use crate::support::sort::Order;

fn turn_steps(turning: &Turning, before: Option<&Visit>, next: &Visit) -> usize {
    let to = turning.directions.get(&(next.site, next.run.start));
    let from = match before {
        Some(before) => turning.directions.get(&(before.site, before.run.end)).map(|it| it.target),
        None => to.map(|it| it.nadir),
    };
    let half_chord = from.zip(to).map_or(0.0, |(from, to)| from.distance(to.target) / 2.0);
    let time_s = turning.agility.turn_s(2.0 * half_chord.min(1.0).asin().to_degrees() + MARGIN_DEG);
    (time_s / turning.step_s - 1e-9).ceil().clamp(0.0, 1e8) as usize
}

impl Referee<'_> {
    /// Adds what the turns draw to `load_w`.
    pub fn turns(&self, payload: &Payload, in_order: &[Visit], load_w: &mut [f64]) -> Found {
        let mut found = Found::new();
        for (number, next) in in_order.iter().enumerate() {
            let before = in_order[..number].last();
            let (free_from, steps) = match (&payload.turning, before) {
                (Some(turning), _) => {
                    (before.map_or(turning.ready, |it| it.run.end), turn_steps(turning, before, next))
                }
                (None, Some(before)) => (before.run.end, payload.turn),
                (None, None) => continue,
            };
            if next.run.start < free_from.saturating_add(steps) {
                let name = &self.problem.ground.targets[next.site].name;
                found.push((
                    next.run,
                    format!("there is no time to turn before observing {name} {}", self.during(next.run)),
                ));
            } else if let Some(turning) = &payload.turning {
                load_w
                    .iter_mut()
                    .take(next.run.start)
                    .skip(next.run.start - steps)
                    .for_each(|it| *it += turning.power_w);
            }
        }
        found
    }

    /// Contacts with one station that touch count as one.
    pub fn short_contacts(&self, payload: &Payload, contacts: &[Visit]) -> Found {
        let mut whole = contacts.to_vec();
        whole.order_by_key(|contact| (contact.site, contact.run));
        whole.dedup_by(|next, kept| {
            let touches = next.site == kept.site && next.run.start == kept.run.end;
            kept.run = if touches { Run::new(kept.run.start, next.run.end) } else { kept.run };
            touches
        });
        let mut found = Found::new();
        for Visit { site, run } in whole {
            let link = payload.links.iter().find(|link| link.station == site && link.span.steps().contains(&run.start));
            if link.is_some_and(|link| run.end < link.least_ends[run.start - link.span.start]) {
                let name = &self.problem.ground.stations[site].name;
                found.push((run, format!("the contact {} is too short for {name}", self.run(run))));
            }
        }
        found
    }
}
