//! What satellites share: each station's time, and each target's one observation.

use super::referee::{Found, Referee};
use crate::planner::problem::schedule::Timetable;
use crate::planner::problem::steps::Run;
use crate::support::sort::Order;

impl Referee<'_> {
    pub fn ground(&self, schedule: &[Timetable]) -> Found {
        let ground = &self.problem.ground;
        let mut found = Found::new();
        let mut observed = vec![false; ground.targets.len()];
        let mut heard: Vec<Vec<(Run, usize)>> = vec![Vec::new(); ground.stations.len()];
        for (satellite, timetable) in schedule.iter().enumerate() {
            for observation in &timetable.observations {
                if observed[observation.site] {
                    let name = &ground.targets[observation.site].name;
                    found.push((observation.run, format!("{name} is observed again {}", self.during(observation.run))));
                }
                observed[observation.site] = true;
            }
            for contact in &timetable.contacts {
                heard[contact.site].push((contact.run, satellite));
            }
        }
        for (station, mut contacts) in ground.stations.iter().zip(heard) {
            contacts.order_by(Ord::cmp);
            for (&(first, one), &(second, other)) in contacts.iter().zip(contacts.iter().skip(1)) {
                if one != other && second.start < first.end.saturating_add(station.turnaround) {
                    found.push((
                        second,
                        format!("{} is not yet free for the contact {}", station.name, self.run(second)),
                    ));
                }
            }
        }
        found
    }
}
