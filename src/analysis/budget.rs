//! The power budget of one satellite under a plan.

use super::plan::SatellitePlan;
use crate::mission::{Mission, Power};
use crate::support::words;

#[derive(Clone, Debug, PartialEq)]
pub struct TaskBudget {
    pub name: String,
    pub subsystem: String,
    pub runs: usize,
    /// The share of the horizon in which it runs.
    pub duty: f64,
    pub energy_wh: f64,
    pub value: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Budget {
    /// With the bus, in each step.
    pub load_w: Vec<f64>,
    /// Labels and their figures, with units.
    pub figures: Vec<(&'static str, String)>,
    pub tasks: Vec<TaskBudget>,
    /// Used by the bus and the tasks, sent to the battery, and shed.
    pub energy_wh: [f64; 3],
}

fn power_figures(mission: &Mission, power: &Power, load_w: &[f64]) -> Vec<(&'static str, String)> {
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
    if let Some(peak_w) = load_w.iter().copied().reduce(f64::max) {
        figures.extend([(labels[1], mean(load_w)), ("Peak load", format!("{peak_w:.2} W"))]);
    }
    figures.extend(power.period_s.map(|period_s| ("Orbit period", words::duration(period_s))));
    let longest_s = power.dark_spans_s(mission.step_s).iter().map(|(from_s, to_s)| to_s - from_s).reduce(f64::max);
    figures.push(("Longest eclipse", longest_s.map_or("none".into(), words::duration)));
    figures
}

/// What holds whatever is planned.
pub fn supply_figures(mission: &Mission, index: usize, power: &Power) -> Vec<(&'static str, String)> {
    let (satellite, mut figures) = (&mission.satellites[index], power_figures(mission, power, &[]));
    figures.insert(1, ("Bus load", format!("{:.2} W", satellite.bus_w)));
    figures.extend(satellite.battery.map(|it| ("Battery", format!("{:.1} Wh", it.full_j() / 3600.0))));
    figures
}

impl Budget {
    pub fn new(mission: &Mission, index: usize, power: &Power, plan: &SatellitePlan) -> Self {
        let satellite = &mission.satellites[index];
        // Without a battery the bus has only what the panels give.
        let bus_w =
            |supply_w: &f64| if satellite.battery.is_some() { satellite.bus_w } else { satellite.bus_w.min(*supply_w) };
        let mut load_w: Vec<f64> = power.supply_w.iter().map(bus_w).collect();
        let mut tasks = Vec::new();
        for (task, planned) in mission.tasks_of(satellite).zip(&plan.tasks) {
            let steps = || planned.runs.iter().flat_map(|run| run.steps());
            steps().for_each(|step| load_w[step] += task.power_w);
            let (running, priority) = (steps().count() as f64, task.priority.by_step(mission.steps));
            tasks.push(TaskBudget {
                name: task.name.clone(),
                subsystem: task.subsystem.clone(),
                runs: planned.runs.len(),
                duty: running / mission.steps as f64,
                energy_wh: task.power_w * running * mission.step_s / 3600.0,
                value: steps().map(|step| priority[step]).sum(),
            });
        }

        let mut figures = power_figures(mission, power, &load_w);
        if let Some(battery) = satellite.battery {
            let lowest = plan.soc.iter().copied().fold(battery.initial_soc, f64::min);
            figures.push(("Depth of discharge", words::percent(1.0 - lowest)));
            figures.extend(plan.soc.last().map(|&soc| ("Final charge", words::percent(soc))));
        }
        let to_wh = |watt_steps: f64| watt_steps * mission.step_s / 3600.0;
        let surplus_wh =
            to_wh(power.supply_w.iter().zip(&load_w).map(|(supply_w, load_w)| (supply_w - load_w).max(0.0)).sum());
        let stored_wh = satellite.battery.map_or(0.0, |battery| {
            let before = [&battery.initial_soc].into_iter().chain(&plan.soc);
            let risen: f64 = before.zip(&plan.soc).map(|(before, after)| (after - before).max(0.0)).sum();
            risen * battery.full_j() / 3600.0 / battery.charge_efficiency
        });
        let energy_wh = [to_wh(load_w.iter().sum()), stored_wh, (surplus_wh - stored_wh).max(0.0)]
            .map(|wh| (wh * 1e6).round() / 1e6);
        Self { load_w, figures, tasks, energy_wh }
    }

    /// The sums of runs, energy and value over each subsystem.
    pub fn subsystems(&self) -> Vec<TaskBudget> {
        let mut sums: Vec<TaskBudget> = Vec::new();
        for task in self.tasks.iter().filter(|task| !task.subsystem.is_empty()) {
            match sums.iter_mut().find(|sum| sum.subsystem == task.subsystem) {
                Some(sum) => {
                    (sum.runs, sum.energy_wh, sum.value) =
                        (sum.runs + task.runs, sum.energy_wh + task.energy_wh, sum.value + task.value)
                }
                None => sums.push(TaskBudget { name: format!("All of {}", task.subsystem), ..task.clone() }),
            }
        }
        sums
    }
}
