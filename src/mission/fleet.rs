//! Edits to a mission of many satellites, and its packed form for links.

use super::constellation::Constellation;
use super::orbit::Orbit;
use super::{Mission, Satellite, Task};
use crate::physics::power::battery::Battery;

impl Mission {
    /// Copies the first satellite into each place. Those that differed from it keep their differences.
    pub(crate) fn set_constellation(&mut self, pattern: Constellation) {
        if let Some(start) =
            self.start_time().filter(|_| self.satellites[0].orbit.as_ref().is_some_and(Orbit::is_fitted))
        {
            self.pin_start();
            self.satellites[0].orbit =
                self.satellites[0].orbit.as_ref().and_then(|tle| tle.as_elements(start)).map(Orbit::Elements);
        }
        let member = |index: usize| {
            let placed = pattern.member(&self.satellites[0], index);
            match self.satellites.get(index) {
                Some(old) if self.satellites.len() > 1 => Satellite { orbit: placed.orbit, ..old.clone() },
                _ => placed,
            }
        };
        self.satellites = (0..pattern.count).map(member).collect();
        (self.constellation, self.trade_off) = (Some(pattern), None);
    }

    /// One copy of the first satellite for each named orbit.
    pub(crate) fn set_orbits(&mut self, orbits: Vec<(String, Orbit)>) {
        let copy = |(name, orbit)| Satellite { name, orbit: Some(orbit), supply_w: None, ..self.satellites[0].clone() };
        self.satellites = orbits.into_iter().map(copy).collect();
        (self.constellation, self.trade_off, self.start) = (None, None, None);
        // From the newest epoch, so that no set is used before it was made.
        let epochs = self.satellites.iter().filter_map(|satellite| satellite.orbit.as_ref()?.epoch());
        self.start = epochs
            .max_by(|a, b| a.since_s(*b).total_cmp(&0.0))
            .filter(|_| self.satellites.len() > 1)
            .map(|epoch| epoch.iso());
    }

    /// The same constellation with more or fewer satellites. Without a pattern, those there are repeat.
    pub(crate) fn set_count(&mut self, count: usize) {
        if let Some(pattern) =
            self.constellation.clone().or((self.satellites.len() == 1).then(|| Constellation::new(1, 1, 0)))
        {
            let planes = (1..=pattern.planes).rfind(|&planes| count.is_multiple_of(planes)).unwrap_or(1);
            return self.set_constellation(Constellation {
                count,
                planes,
                phasing: pattern.phasing % planes,
                ..pattern
            });
        }
        let copy = |(index, old): (usize, &Satellite)| match index / self.satellites.len() {
            0 => old.clone(),
            round => Satellite { name: format!("{} ({})", old.name, round + 1), ..old.clone() },
        };
        self.satellites = self.satellites.iter().cycle().take(count).enumerate().map(copy).collect();
    }

    /// A task as one satellite has it. A shared task first gets rules of that satellite's own.
    pub(crate) fn task_on(&mut self, index: usize, name: &str) -> Option<&mut Task> {
        let Satellite { tasks, own_rules, .. } = self.satellites.get_mut(index)?;
        if !own_rules.iter().any(|own| own.name == name) {
            own_rules.extend(self.shared_tasks.iter().find(|shared| shared.name == name).map(Task::unshared));
        }
        own_rules.iter_mut().chain(tasks).find(|task| task.name == name)
    }

    /// Repeats an edit of one satellite on the others that were the same in that respect.
    pub(crate) fn spread_edit(&mut self, before: &Mission, edited: usize) {
        let (Some(old), Some(new)) = (before.satellites.get(edited), self.satellites.get(edited).cloned()) else {
            return;
        };
        if self.satellites.len() != before.satellites.len() {
            return;
        }
        fn follow<T: Clone + PartialEq>(own: &mut T, old: &T, new: &T) {
            if own == old {
                own.clone_from(new);
            }
        }
        for (index, other) in self.satellites.iter_mut().enumerate() {
            macro_rules! follow {
                ($($($key:ident).+),*) => { $(follow(&mut other$(.$key)+, &old$(.$key)+, &new$(.$key)+);)* };
            }
            follow!(attitude, body, solar, sunlit_w, supply_w, bus_w, tasks, own_rules, exclusive, radio, history);
            follow!(loads, operating_modes, planned_mode, age_years);
            // Satellites that differ only in their starting state are still alike.
            follow!(data.capacity_bits, data.initial_bits, data.rate_bps, data.final_bits_max);
            follow!(sensor.needs, sensor.turn_s, sensor.ready_s, sensor.commands, sensor.kind, sensor.power_w);
            follow!(sensor.max_off_nadir_deg, sensor.slew_deg_s, sensor.slew_deg_s2, sensor.slew_w);
            let own_soc = other.battery.map(|battery| battery.initial_soc);
            let as_charged =
                |battery: Battery| Battery { initial_soc: own_soc.unwrap_or(battery.initial_soc), ..battery };
            follow!(battery);
            follow(&mut other.battery, &old.battery.map(as_charged), &new.battery.map(as_charged));
            if let Some(pattern) =
                self.constellation.as_ref().filter(|_| edited == 0 && !new.orbit.as_ref().is_some_and(Orbit::is_fitted))
            {
                let placed = |first: &Satellite| first.orbit.as_ref().map(|orbit| pattern.orbit_at(orbit, index));
                follow(&mut other.orbit, &placed(old), &placed(&new));
            }
        }
    }

    /// With one model satellite and the differences from it, where there is a pattern.
    pub(crate) fn packed(&self) -> Self {
        let Some(pattern) =
            self.constellation.as_ref().filter(|pattern| pattern.count == self.satellites.len() && pattern.count > 1)
        else {
            return self.clone();
        };
        let first = &self.satellites[0];
        let pack = |like: &Satellite| {
            let model = Satellite { name: first.name.clone(), orbit: first.orbit.clone(), ..like.clone() };
            let differing = self
                .satellites
                .iter()
                .cloned()
                .enumerate()
                .filter(|(index, satellite)| *satellite != pattern.member(&model, *index));
            (differing.collect::<Vec<_>>(), model)
        };
        // The first may itself be the odd one out.
        let (plain, other) = (pack(first), pack(&self.satellites[pattern.count - 1]));
        let (differences, model) = if other.0.len() < plain.0.len() { other } else { plain };
        Self {
            satellites: vec![model],
            constellation: Some(Constellation { differences, ..pattern.clone() }),
            ..self.clone()
        }
    }

    /// Undoes [`Self::packed`]. What cannot be unpacked is left for validation to name.
    pub(crate) fn unpack(&mut self) {
        let (Some(pattern), [model]) = (&mut self.constellation, &self.satellites[..]) else { return };
        if pattern.count > 1
            && pattern.is_sound()
            && pattern.differences.iter().all(|(index, _)| *index < pattern.count)
        {
            self.satellites = (0..pattern.count).map(|index| pattern.member(model, index)).collect();
            pattern.differences.drain(..).for_each(|(index, satellite)| self.satellites[index] = satellite);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mission::orbit::Circular;

    #[test]
    fn a_walker_pattern_has_the_textbook_spacing() {
        let mission = Mission::preset("walker").unwrap();
        let place = |index: usize| match mission.satellites[index].orbit {
            Some(Orbit::Circular(orbit)) => (orbit.raan_deg, orbit.phase_deg),
            _ => unreachable!(),
        };
        assert_eq!([1, 3, 4, 11].map(place), [(0.0, 90.0), (0.0, 270.0), (120.0, 30.0), (240.0, 330.0)]);
    }

    #[test]
    fn fifty_satellites_with_a_few_differences_fit_in_a_link() {
        let mut mission = Mission::preset("walker").unwrap();
        mission.set_constellation(Constellation::new(50, 5, 2));
        mission.satellites[0].bus_w = 0.7;
        mission.satellites[31].tasks[1].power_w = 2.0.into();
        let link = mission.to_link();
        assert!(link.len() < 1500, "{}", link.len());
        assert_eq!(Mission::from_link(&link), Ok(mission));
    }

    #[test]
    fn an_edit_spreads_to_all_but_those_that_differed() {
        let mut before = Mission::preset("walker").unwrap();
        before.satellites[2].bus_w = 9.0;
        let mut after = before.clone();
        after.satellites[0].bus_w = 1.0;
        after.satellites[0].orbit = Some(Orbit::Circular(Circular {
            altitude_km: 700.0,
            inclination_deg: 45.0,
            raan_deg: 10.0,
            phase_deg: 0.0,
        }));
        after.spread_edit(&before, 0);
        assert_eq!([1, 2, 11].map(|index| after.satellites[index].bus_w), [1.0, 9.0, 1.0]);
        assert_eq!(
            after.satellites[4].orbit,
            Some(Orbit::Circular(Circular {
                altitude_km: 700.0,
                inclination_deg: 45.0,
                raan_deg: 130.0,
                phase_deg: 30.0
            }))
        );
    }
}
