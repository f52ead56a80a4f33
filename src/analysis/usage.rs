//! Where one satellite's energy goes under a plan.

use super::plan::SatellitePlan;
use super::plan::TaskPlan;
use crate::mission::{DEFAULT_VALUE_PER_MB, Task};
use crate::mission::{Mission, Power, Satellite};
use crate::planner::problem::steps::Run;
use crate::support::words;

#[derive(Clone, Debug, PartialEq)]
pub struct TaskUsage {
    pub name: String,
    pub subsystem: String,
    pub runs: usize,
    /// The share of the horizon in which it runs.
    pub duty: f64,
    pub energy_wh: f64,
    pub value: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Usage {
    /// With the bus, in each step.
    pub load_w: Vec<f64>,
    /// Labels and their figures, with units.
    pub figures: Vec<(&'static str, String)>,
    pub tasks: Vec<TaskUsage>,
    /// Used by the bus and the tasks, sent to the battery, and shed.
    pub energy_wh: [f64; 3],
}

fn power_figures(mission: &Mission, power: &Power, load_w: &[f64], peak_w: Option<f64>) -> Vec<(&'static str, String)> {
    // Averages are over whole orbits, where the horizon holds one or very nearly does.
    let whole_s = power
        .period_s
        .map(|period_s| (mission.horizon_s() / period_s + 0.02).floor() * period_s)
        .filter(|&whole_s| whole_s > 0.0);
    let steps =
        whole_s.map_or(mission.steps, |whole_s| ((whole_s / mission.step_s).round() as usize).clamp(1, mission.steps));
    let mean = |watts: &[f64]| format!("{:.2} W", watts[..steps].iter().sum::<f64>() / steps as f64);
    let labels =
        if whole_s.is_some() { ["Orbit-average supply", "Orbit-average load"] } else { ["Mean supply", "Mean load"] };
    let mut figures = vec![(labels[0], mean(&power.supply_w))];
    if let Some(peak_w) = peak_w {
        figures.extend([(labels[1], mean(load_w)), ("Peak load", format!("{peak_w:.2} W"))]);
    }
    figures.extend(power.period_s.map(|period_s| ("Orbit period", words::duration(period_s))));
    let longest_s = power.dark_spans_s(mission.step_s).iter().map(|(from_s, to_s)| to_s - from_s).reduce(f64::max);
    figures.push(("Longest eclipse", longest_s.map_or("none".into(), words::duration)));
    figures
}

/// The furthest that the charge falls from an earlier high.
fn deepest_swing(initial_soc: f64, soc: &[f64]) -> f64 {
    let (mut highest, mut deepest) = (initial_soc, 0.0f64);
    for &soc in soc {
        highest = highest.max(soc);
        deepest = deepest.max(highest - soc);
    }
    deepest
}

/// What holds whatever is planned.
pub fn supply_figures(mission: &Mission, index: usize, power: &Power) -> Vec<(&'static str, String)> {
    let (satellite, mut figures) = (&mission.satellites[index], power_figures(mission, power, &[], None));
    let bus_w = mission.bus_w(satellite, power).iter().sum::<f64>() / mission.steps as f64;
    figures.insert(1, ("Bus load", format!("{:.2} W", bus_w)));
    figures.extend(mission.aged_battery(satellite).map(|it| ("Battery", format!("{:.1} Wh", it.full_j() / 3600.0))));
    figures
}

impl TaskUsage {
    fn of_runs(mission: &Mission, name: &str, runs: impl Iterator<Item = Run>) -> Self {
        let lengths: Vec<usize> = runs.map(Run::len).collect();
        let duty = lengths.iter().sum::<usize>() as f64 / mission.steps as f64;
        Self { name: name.into(), subsystem: String::new(), runs: lengths.len(), duty, energy_wh: 0.0, value: 0.0 }
    }

    fn of_task(mission: &Mission, task: &Task, planned: &TaskPlan) -> Self {
        let mut usage = Self {
            subsystem: task.subsystem.clone(),
            ..Self::of_runs(mission, &task.name, planned.runs.iter().copied())
        };
        for mode in task.all_modes() {
            let (power_w, priority) = (mode.power_w.by_step(mission.steps), mode.priority.by_step(mission.steps));
            let is_in_mode =
                |number: usize| planned.modes.as_ref().is_none_or(|modes| modes.get(number) == Some(&mode.name));
            for (_, run) in planned.runs.iter().enumerate().filter(|(number, _)| is_in_mode(*number)) {
                let drawn_j = power_w[run.steps()].iter().sum::<f64>() * mission.step_s;
                usage.energy_wh += drawn_j * mission.load_factor() / 3600.0;
                usage.value += priority[run.steps()].iter().sum::<f64>();
            }
        }
        usage
    }

    fn of_contacts(mission: &Mission, power: &Power, plan: &SatellitePlan) -> Self {
        let mut usage = Self::of_runs(mission, "Contacts", plan.contacts().iter().map(|contact| contact.run));
        for contact in plan.contacts() {
            let (from_s, to_s) = (contact.run.start as f64 * mission.step_s, contact.run.end as f64 * mission.step_s);
            for link in mission.open_links_to(power, contact.station_index) {
                usage.energy_wh += link.overlap_s(from_s, to_s) * link.radio_w() / 3600.0;
            }
            usage.value +=
                mission.value_per_mb.unwrap_or(DEFAULT_VALUE_PER_MB) * contact.delivered_bits / words::BITS_PER_MB;
        }
        usage
    }

    fn of_observations(mission: &Mission, satellite: &Satellite, plan: &SatellitePlan) -> Self {
        let mut usage = Self::of_runs(mission, "Images", plan.observations().iter().map(|it| it.run));
        for observation in plan.observations() {
            let target = &mission.imaging.targets[observation.target_index];
            let [observing_s, turning_s] = [observation.run.len(), observation.turn.map_or(0, Run::len)]
                .map(|steps| steps as f64 * mission.step_s);
            let turning_j = satellite.sensor.slew_w * mission.load_factor() * turning_s;
            usage.energy_wh += (mission.observing_w(satellite, target, observing_s) * observing_s + turning_j) / 3600.0;
            usage.value += target.profit;
        }
        usage
    }
}

impl Usage {
    pub fn new(mission: &Mission, index: usize, power: &Power, plan: &SatellitePlan) -> Self {
        let satellite = &mission.satellites[index];
        // Without a battery the bus has only what the panels give.
        let with_planned = |mut bus_w: Vec<f64>| {
            for ((bus_w, supply_w), load_w) in bus_w.iter_mut().zip(&plan.supply_w).zip(&plan.load_w) {
                *bus_w = load_w + if satellite.battery.is_some() { *bus_w } else { bus_w.min(*supply_w) };
            }
            bus_w
        };
        let load_w = with_planned(mission.bus_w(satellite, power));
        let peak_w = with_planned(mission.peak_bus_w(satellite, power)).into_iter().reduce(f64::max);
        let mut tasks: Vec<TaskUsage> = mission
            .tasks_of(satellite)
            .zip(&plan.tasks)
            .map(|(task, planned)| TaskUsage::of_task(mission, task, planned))
            .collect();
        if plan.contacts.is_some() {
            tasks.extend([
                TaskUsage::of_contacts(mission, power, plan),
                TaskUsage::of_observations(mission, satellite, plan),
            ]);
        }
        let power = &Power { supply_w: plan.supply_w.clone(), ..power.clone() };

        let mut figures = power_figures(mission, power, &load_w, peak_w);
        if let Some(battery) = satellite.battery {
            let lowest = plan.soc.iter().copied().fold(battery.initial_soc, f64::min);
            figures.push(("Lowest charge", words::percent(lowest)));
            figures.push(("Deepest swing", words::percent(deepest_swing(battery.initial_soc, &plan.soc))));
            figures.extend(plan.soc.last().map(|&soc| ("Final charge", words::percent(soc))));
        }
        let to_wh = |watt_steps: f64| watt_steps * mission.step_s / 3600.0;
        let surplus_wh =
            to_wh(power.supply_w.iter().zip(&load_w).map(|(supply_w, load_w)| (supply_w - load_w).max(0.0)).sum());
        let stored_wh = mission.aged_battery(satellite).map_or(0.0, |battery| {
            let before = [&battery.initial_soc].into_iter().chain(&plan.soc);
            let risen: f64 = before.zip(&plan.soc).map(|(before, after)| (after - before).max(0.0)).sum();
            risen * battery.full_j() / 3600.0 / battery.charge_efficiency
        });
        let energy_wh = [to_wh(load_w.iter().sum()), stored_wh, (surplus_wh - stored_wh).max(0.0)]
            .map(|wh| (wh * 1e6).round() / 1e6);
        Self { load_w, figures, tasks, energy_wh }
    }

    /// The sums of runs, energy and value over each subsystem.
    pub fn subsystems(&self) -> Vec<TaskUsage> {
        let mut sums: Vec<TaskUsage> = Vec::new();
        for task in self.tasks.iter().filter(|task| !task.subsystem.is_empty()) {
            match sums.iter_mut().find(|sum| sum.subsystem == task.subsystem) {
                Some(sum) => {
                    (sum.runs, sum.energy_wh, sum.value) =
                        (sum.runs + task.runs, sum.energy_wh + task.energy_wh, sum.value + task.value)
                }
                None => sums.push(TaskUsage { name: format!("All of {}", task.subsystem), ..task.clone() }),
            }
        }
        sums
    }
}
