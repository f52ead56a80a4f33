//! The least that the tasks' rules let them draw. The mission's horizon is planned on a few days of the life, and the
//! other days take the means, in sunlight and in eclipse, of the nearest of those.

use super::life::{DAY_MINUTES, Life, add_to, by_minute};
use crate::mission::{Mission, Purpose, Task, shares_of_steps};
use crate::physics::power::life::MINUTE_S;
use crate::planner::problem::schedule::Problem;
use crate::planner::report::Goal;
use crate::planner::schedule;
use crate::support::clock::Clock;

/// Of two equally thrifty plans the one in sunlight is the better, by about the battery's losses.
const ECLIPSE_WEIGHT: f64 = 0.1;
const GAP: f64 = 0.005;
/// About half a second, for each day sampled.
const WORK: u64 = 500_000_000;

/// What the required runs draw in the horizon that starts on one day, apart from the runs through passes.
pub struct Sample {
    pub day: usize,
    load_w: Vec<f64>,
    sunlit_w: f64,
    dark_w: f64,
}

pub struct Required {
    /// Without the tasks that need never run.
    mission: Mission,
    satellite: usize,
    pub samples: Vec<Sample>,
    /// On which no plan was found.
    pub failed_days: Vec<usize>,
}

impl Required {
    pub fn new(whole: &Mission, index: usize) -> Self {
        let (mission, satellite) =
            if whole.shared_tasks.is_empty() { (whole.with_only(index), 0) } else { (whole.clone(), index) };
        let mut mission = Mission { purpose: Purpose::Schedule, reserve: 0.0, trade_off: None, ..mission };
        let kept = required_names(&mut mission);
        mission.shared_tasks.retain(|task| kept.contains(&task.name));
        for satellite in &mut mission.satellites {
            satellite.tasks.retain(|task| kept.contains(&task.name));
            satellite.history.clear();
            // Only the light matters here, so the panels are not worked out.
            satellite.sunlit_w = Some(1.0);
        }
        mission.every_task().for_each(|task| task.pinned.clear());
        mission.forget_missing_names();
        Self { mission, satellite, samples: Vec::new(), failed_days: Vec::new() }
    }

    fn tasks(&self) -> impl Iterator<Item = &Task> {
        self.mission.tasks_of(&self.mission.satellites[self.satellite])
    }

    /// Whether every day is like the first.
    fn repeats(&self) -> bool {
        self.mission.satellites[self.satellite].supply_w.is_some()
    }

    pub fn is_empty(&self) -> bool {
        self.tasks().next().is_none()
    }

    /// Whether that was new.
    pub fn sample(&mut self, day: usize, clock: &mut Clock) -> bool {
        let is_known = self.failed_days.contains(&day) || self.samples.iter().any(|sample| sample.day == day);
        if self.is_empty() || is_known || (self.repeats() && day > 0) {
            return false;
        }
        match self.plan_on(day, clock) {
            Some(sample) => self.samples.push(sample),
            None => self.failed_days.push(day),
        }
        true
    }

    fn plan_on(&self, day: usize, clock: &mut Clock) -> Option<Sample> {
        let mission = self.mission.on_day_of_life(day);
        let power = mission.power().ok()?;
        let dark: Vec<Vec<f64>> = power
            .iter()
            .map(|it| shares_of_steps(&it.dark_spans_s(mission.step_s), mission.steps, mission.step_s))
            .collect();
        let problem = thriftiest(mission.problem(&power), &dark);
        let goal = Goal { gap: GAP, ..Goal::default() };
        let (plan, _) = clock.with_budget(WORK, |clock| schedule::solve(&problem, &goal, clock, &mut |_| {})).plan?;
        let (timetable, dark) = (&plan[self.satellite], &dark[self.satellite]);
        let mut load_w = vec![0.0; mission.steps];
        for (index, task) in problem.satellites[self.satellite].tasks.iter().enumerate() {
            for (number, run) in timetable.runs[index].iter().enumerate() {
                for step in run.steps().filter(|step| task.required.iter().all(|pass| !pass.steps().contains(step))) {
                    load_w[step] += task.modes[timetable.mode(index, number)].power_w[step];
                }
            }
        }
        let mean_w = |weight: &dyn Fn(f64) -> f64| {
            let total: f64 = dark.iter().map(|&dark| weight(dark)).sum();
            (total > 0.0)
                .then(|| dark.iter().zip(&load_w).map(|(&dark, watts)| weight(dark) * watts).sum::<f64>() / total)
        };
        let overall_w = mean_w(&|_| 1.0)?;
        let (sunlit_w, dark_w) = (mean_w(&|dark| 1.0 - dark), mean_w(&|dark| dark));
        Some(Sample { day, sunlit_w: sunlit_w.unwrap_or(overall_w), dark_w: dark_w.unwrap_or(overall_w), load_w })
    }

    /// In each minute of the life.
    pub fn load_w(&self, life: &Life) -> Vec<f32> {
        let (mut load_w, step_s) = (vec![0.0; life.minutes()], self.mission.step_s);
        for (day, (load_w, dark)) in load_w.chunks_mut(DAY_MINUTES).zip(life.dark_share.chunks(DAY_MINUTES)).enumerate()
        {
            let Some(nearest) = self.samples.iter().min_by_key(|sample| sample.day.abs_diff(day)) else { break };
            for (load_w, dark) in load_w.iter_mut().zip(dark) {
                *load_w = dark * nearest.dark_w as f32 + (1.0 - dark) * nearest.sunlit_w as f32;
            }
        }
        for sample in &self.samples {
            let planned_w = &mut load_w[sample.day * DAY_MINUTES..];
            let horizon = if self.repeats() { usize::MAX } else { (self.mission.horizon_s() / MINUTE_S) as usize };
            let minutes = horizon.min(planned_w.len());
            planned_w[..minutes].copy_from_slice(&by_minute(&sample.load_w, step_s, minutes));
        }
        // Passes are known for every day, so the runs through them need no sampling.
        for task in self.tasks().filter(|task| !task.throughout_passes_of.is_empty()) {
            let steps = self.mission.steps;
            let means_w =
                task.all_modes().into_iter().map(|it| it.power_w.by_step(steps).iter().sum::<f64>() / steps as f64);
            let shares = life.shares(None, &task.throughout_passes_of, Some(step_s));
            add_to(&mut load_w, &shares, means_w.fold(f64::INFINITY, f64::min));
        }
        load_w
    }
}

/// The tasks that must run, and those that they need or follow.
fn required_names(mission: &mut Mission) -> Vec<String> {
    let mut names: Vec<String> = Vec::new();
    loop {
        let known = names.len();
        for task in mission.every_task() {
            if task.is_required() || names.contains(&task.name) {
                for name in task.needs.iter().chain(task.after.as_ref().map(|after| &after.task)).chain([&task.name]) {
                    names.extend((!names.contains(name)).then(|| name.clone()));
                }
            }
        }
        if names.len() == known {
            return names;
        }
    }
}

/// With power to spare, and energy as the only cost. `dark` has each satellite's share of each step.
fn thriftiest(mut problem: Problem, dark: &[Vec<f64>]) -> Problem {
    problem.redundancy_weight = 0.0;
    for (satellite, dark) in problem.satellites.iter_mut().zip(dark) {
        let mut ample_w = 1.0;
        for mode in satellite.tasks.iter_mut().flat_map(|task| &mut task.modes) {
            mode.priority =
                mode.power_w.iter().zip(dark).map(|(watts, dark)| -watts * (1.0 + ECLIPSE_WEIGHT * dark)).collect();
            ample_w += mode.power_w.iter().copied().fold(0.0, f64::max);
        }
        satellite.battery = None;
        satellite.bus_w.fill(0.0);
        satellite.attitudes.iter_mut().chain([&mut satellite.supply_w]).for_each(|supply_w| supply_w.fill(ample_w));
    }
    problem
}
