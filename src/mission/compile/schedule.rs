//! From a mission to a scheduling problem.

use super::Power;
use crate::mission::{Mission, Satellite, Task};
use crate::planner::problem::schedule as problem;
use crate::planner::problem::schedule::{Problem, Sharing};
use crate::planner::problem::steps::Run;

impl Task {
    fn compile(&self, mission: &Mission, power: &Power) -> problem::Task {
        problem::Task {
            name: self.name.clone(),
            power_w: self.power_w,
            priority: self.priority.by_step(mission.steps),
            starts: self.starts.span(),
            duration: self.duration.span(),
            period: self.period.span(),
            window: Run::new(self.window.span().min, self.window.span().max),
            pinned: self.pinned.clone(),
            forbidden: mission.barred_runs(self, power),
            required: mission.required_runs(self, power),
        }
    }
}

impl Mission {
    pub(crate) fn problem(&self, power: &[Power]) -> Problem {
        let satellite = |(satellite, power): (&Satellite, &Power)| {
            let members = |group: &Vec<String>| {
                let named = self
                    .tasks_of(satellite)
                    .enumerate()
                    .filter(|(_, task)| group.iter().any(|name| task.answers_to(name)));
                named.map(|(index, _)| index).collect::<Vec<_>>()
            };
            problem::Satellite {
                name: satellite.name.clone(),
                supply_w: power.supply_w.clone(),
                bus_w: satellite.bus_w,
                battery: satellite.battery,
                tasks: self.tasks_of(satellite).map(|task| task.compile(self, power)).collect(),
                exclusive: satellite.exclusive.iter().map(members).filter(|group| group.len() > 1).collect(),
            }
        };
        let sharing = |task: &Task| Sharing {
            total_starts: task.total_starts.span(),
            concurrent: task.concurrent.span(),
            synchronous: task.synchronous,
            redundant: task.redundant,
        };
        Problem {
            steps: self.steps,
            step_s: self.step_s,
            model: self.model,
            satellites: self.satellites.iter().zip(power).map(satellite).collect(),
            shared: self.shared_tasks.iter().map(sharing).collect(),
            redundancy_weight: self.redundancy_weight,
            orbit_steps: self.orbit_steps,
            trade_off: self.trade_off,
        }
    }
}
