//! All that one satellite does, summed step by step: what runs together, the battery and the memory.

use super::referee::{Found, Referee, cover};
use super::replay::{Flown, Parts};
use crate::physics::power::battery::{Battery, BatteryModel};
use crate::planner::problem::ground::{Memory, Payload};
use crate::planner::problem::schedule::{FEASIBILITY_TOLERANCE as TOLERANCE, Satellite, Timetable};
use crate::support::sort::Order;
use crate::support::words;

/// By step.
struct Totals {
    load_w: Vec<f64>,
    made_bits: Vec<f64>,
    link_bits: Vec<f64>,
}

impl Referee<'_> {
    /// Adds what it earns to `parts`.
    pub fn satellite(&self, satellite: &Satellite, timetable: &Timetable, parts: &mut Parts) -> (Found, Flown) {
        let steps = self.problem.steps;
        let mut totals = Totals { load_w: vec![0.0; steps], made_bits: vec![0.0; steps], link_bits: vec![0.0; steps] };
        self.add_tasks(satellite, timetable, &mut totals, parts);
        let mut found = self.pairings(satellite, timetable);
        let mut flown = Flown { supply_w: self.supply_w(satellite, timetable, &mut found), ..Flown::default() };
        if let Some(payload) = &satellite.payload {
            found.extend(self.add_contacts(payload, timetable, &mut totals));
            found.extend(self.add_observations(payload, timetable, &mut totals, parts));
            found.extend(self.memory(&payload.memory, &totals, &mut flown));
            parts.data += self.problem.ground.value_per_bit * flown.sent_bits.iter().sum::<f64>();
        }
        let surplus_w = |step: usize| flown.supply_w[step] - satellite.bus_w[step];
        if let Some(battery) = &satellite.battery {
            let net_w: Vec<f64> = (0..steps).map(|step| surplus_w(step) - totals.load_w[step]).collect();
            let cycled_a: f64 = net_w.iter().map(|net_w| net_w.abs() / battery.voltage_v).sum();
            parts.wear += battery.wear_penalty.unwrap_or(0.0) * cycled_a;
            let (faults, soc) = self.battery(battery, &net_w);
            found.extend(faults);
            flown.soc = soc;
        } else {
            let is_over = |step: usize| totals.load_w[step] > surplus_w(step).max(0.0) + TOLERANCE;
            found.extend(self.stretches("the load is above the supply", is_over));
        }
        (found, Flown { load_w: totals.load_w, ..flown })
    }

    fn add_tasks(&self, satellite: &Satellite, timetable: &Timetable, totals: &mut Totals, parts: &mut Parts) {
        for (index, (task, runs)) in satellite.tasks.iter().zip(&timetable.runs).enumerate() {
            let mut value = 0.0;
            for (number, run) in runs.iter().enumerate() {
                let mode = &task.modes[timetable.mode(index, number)];
                for step in run.start..run.end.min(self.problem.steps) {
                    totals.load_w[step] += mode.power_w[step];
                    totals.made_bits[step] += mode.data_bits;
                    value += mode.priority[step];
                }
            }
            if index < self.problem.shared.len() {
                parts.shared += value;
            } else {
                parts.individual += value;
            }
        }
    }

    /// What may not run together, and what must.
    fn pairings(&self, satellite: &Satellite, timetable: &Timetable) -> Found {
        let steps = self.problem.steps;
        let mut running: Vec<Vec<usize>> = timetable.runs.iter().map(|runs| cover(steps, runs)).collect();
        let mut names: Vec<&str> = satellite.tasks.iter().map(|task| task.name.as_str()).collect();
        let mut needs: Vec<&[usize]> = satellite.tasks.iter().map(|task| &task.needs[..]).collect();
        let mut found = Found::new();
        if let Some(payload) = &satellite.payload {
            running.push(cover(steps, timetable.contacts.iter().map(|contact| &contact.run)));
            running.push(cover(steps, timetable.observations.iter().map(|observation| &observation.run)));
            names.extend(["the radio", "the sensor"]);
            needs.extend([&payload.radio_needs[..], &payload.sensor_needs]);
            found.extend(self.stretches("two contacts overlap", |step| running[satellite.radio()][step] > 1));
        }
        for group in &satellite.exclusive {
            let members: Vec<&str> = group.iter().map(|&member| names[member]).collect();
            let count = |step: usize| group.iter().map(|&member| running[member][step]).sum::<usize>();
            found.extend(
                self.stretches(&format!("more than one of {} runs", members.join(", ")), |step| count(step) > 1),
            );
        }
        for (index, needs) in needs.into_iter().enumerate() {
            for &needed in needs {
                let what = format!("{} runs without {}", names[index], names[needed]);
                found.extend(self.stretches(&what, |step| running[index][step] > 0 && running[needed][step] == 0));
            }
        }
        found
    }

    fn supply_w(&self, satellite: &Satellite, timetable: &Timetable, found: &mut Found) -> Vec<f64> {
        let steps = self.problem.steps;
        let mut supply_w = satellite.supply_w.clone();
        let (mut held, mut clashes) = (vec![None; steps], vec![false; steps]);
        for (task, runs) in satellite.tasks.iter().zip(&timetable.runs) {
            let Some(attitude) = task.attitude else { continue };
            for step in runs.iter().flat_map(|run| run.start..run.end.min(steps)) {
                clashes[step] |= held[step].is_some_and(|other| other != attitude);
                held[step] = Some(attitude);
                supply_w[step] = satellite.attitudes[attitude][step];
            }
        }
        found.extend(self.stretches("tasks that hold different attitudes run together", |step| clashes[step]));
        supply_w
    }

    fn add_contacts(&self, payload: &Payload, timetable: &Timetable, totals: &mut Totals) -> Found {
        let mut found = self.short_contacts(payload, &timetable.contacts);
        for contact in &timetable.contacts {
            let in_sight = payload.links.iter().find(|link| {
                link.station == contact.site && link.span.start <= contact.run.start && contact.run.end <= link.span.end
            });
            let Some(link) = in_sight.filter(|_| contact.run.len() > 0) else {
                let name = &self.problem.ground.stations[contact.site].name;
                found.push((
                    contact.run,
                    format!("{name} is not in sight all through the contact {}", self.run(contact.run)),
                ));
                continue;
            };
            for step in contact.run.steps() {
                totals.load_w[step] += link.power_w[step - link.span.start];
                totals.link_bits[step] += link.bits[step - link.span.start];
            }
        }
        found
    }

    fn add_observations(
        &self,
        payload: &Payload,
        timetable: &Timetable,
        totals: &mut Totals,
        parts: &mut Parts,
    ) -> Found {
        let mut found = Found::new();
        let mut in_order = timetable.observations.clone();
        in_order.order_by_key(|observation| observation.run);
        for observation in &in_order {
            let (target, run) = (&self.problem.ground.targets[observation.site], observation.run);
            let mut windows = payload.windows.iter().filter(|window| window.site == observation.site);
            if run.len() != target.length || !windows.any(|it| it.run.start <= run.start && run.end <= it.run.end) {
                found.push((run, format!("{} cannot be observed {}", target.name, self.during(run))));
                continue;
            }
            parts.images += target.profit;
            for step in run.steps() {
                totals.load_w[step] += target.power_w + payload.sensor_w;
                totals.made_bits[step] += target.data_bits;
            }
        }
        found.extend(self.turns(payload, &in_order, &mut totals.load_w));
        found
    }

    fn memory(&self, memory: &Memory, totals: &Totals, flown: &mut Flown) -> Found {
        let mut level_bits = memory.initial_bits;
        for (made_bits, link_bits) in totals.made_bits.iter().zip(&totals.link_bits) {
            level_bits += memory.steady_bits + made_bits;
            let sent_bits = link_bits.min(level_bits);
            level_bits -= sent_bits;
            flown.sent_bits.push(sent_bits);
            flown.data_bits.push(level_bits);
        }
        let slack_bits = TOLERANCE * memory.capacity_bits;
        let overflows = |step: usize| flown.data_bits[step] > memory.capacity_bits + slack_bits;
        let mut found = self.stretches("the memory overflows", overflows);
        if level_bits > memory.final_bits_max + slack_bits && memory.final_bits_max < memory.capacity_bits {
            let what = format!(
                "{} is left on board, of at most {},",
                words::data(level_bits),
                words::data(memory.final_bits_max)
            );
            found.extend(self.stretches(&what, |step| step + 1 == self.problem.steps));
        }
        found
    }

    fn battery(&self, battery: &Battery, net_w: &[f64]) -> (Found, Vec<f64>) {
        let problem = self.problem;
        let physical = problem.model == BatteryModel::Physical;
        let limit_w = battery.max_current_a * battery.voltage_v;
        let soc_per_w = problem.step_s / (3600.0 * battery.capacity_ah * battery.voltage_v);
        let advance = |soc: &mut f64, &net_w: &f64| {
            *soc = match (physical, net_w > 0.0) {
                (true, true) => (*soc + soc_per_w * net_w.min(limit_w) * battery.charge_efficiency).min(1.0),
                (true, false) => *soc + soc_per_w * net_w / battery.discharge_efficiency,
                (false, true) => *soc + soc_per_w * net_w * battery.charge_efficiency,
                (false, false) => *soc + soc_per_w * net_w * battery.discharge_efficiency,
            };
            Some(*soc)
        };
        let soc: Vec<f64> = net_w.iter().scan(battery.initial_soc, advance).collect();

        let is_final = |step: usize| (step + 1).is_multiple_of(self.orbit_steps());
        let final_min = battery.final_soc_min.unwrap_or(f64::MIN);
        let final_max = battery.final_soc_max.filter(|_| !physical).unwrap_or(f64::MAX);
        let rules: [(&str, &dyn Fn(usize) -> bool); 5] = [
            ("the discharge current is above its limit", &|step| -net_w[step] > limit_w + TOLERANCE),
            ("the charge is below its floor", &|step| soc[step] < battery.min_soc - TOLERANCE),
            ("the battery is overcharged", &|step| soc[step] > 1.0 + TOLERANCE),
            ("the final charge is too low", &|step| is_final(step) && soc[step] < final_min - TOLERANCE),
            ("the final charge is too high", &|step| is_final(step) && soc[step] > final_max + TOLERANCE),
        ];
        let found = rules.into_iter().flat_map(|(what, broken)| self.stretches(what, broken)).collect();
        (found, soc)
    }
}
