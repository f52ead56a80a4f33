//! One task's variables and rows.

use super::program::{Program, Sense, TaskVariables, Terms, ones};
use crate::planner::problem::schedule::{Problem, Satellite, Task};
use crate::planner::problem::steps::Span;

impl Program {
    pub(super) fn add_task(&mut self, problem: &Problem, label: &str, task: &Task) -> TaskVariables {
        let (steps, on) = (problem.steps, self.variables.len());
        let start = on + steps;
        let carried = task.history.running.map(|running| running.ends);
        for step in 0..steps {
            let in_window = task.window.steps().contains(&(step % problem.orbit_steps.unwrap_or(steps)));
            let open = in_window && !task.forbidden.iter().any(|run| run.steps().contains(&step));
            let value = if task.modes.len() == 1 { task.modes[0].priority[step] } else { 0.0 };
            self.variable(format!("on_{label}_t{step}"), value, (0.0, open.into()), true);
        }
        for step in 0..steps {
            let is_early = task.history.started.is_some_and(|ago| ago + step < task.period.min)
                || (step == 0 && carried.is_some());
            self.variable(format!("start_{label}_t{step}"), 0.0, (0.0, (!is_early).into()), true);
        }
        for limit in &task.starts {
            self.require_within("starts", ones(limit.span.steps().map(|step| start + step)), limit.allowed);
        }
        for step in 0..steps {
            let recent = |length: usize| ones((step + 1).saturating_sub(length.max(1)) + start..=start + step);
            let less_running = |length: usize| [recent(length), vec![(on + step, -1.0)]].concat();
            self.require("min_run", less_running(task.duration.min), Sense::AtMost, 0.0);
            if step >= carried.map_or(task.duration.max, |ends| ends.max) {
                self.require("max_run", less_running(task.duration.max), Sense::AtLeast, 0.0);
            }
            self.require_within("min_period", recent(task.period.min), Span::new(0, 1));
            if task.period.max <= step + task.history.started.unwrap_or(1) {
                self.require("max_period", recent(task.period.max), Sense::AtLeast, 1.0);
            }
            if carried.is_some_and(|ends| step < ends.min) {
                self.require("in_progress", ones([on + step]), Sense::AtLeast, 1.0);
            }
            if step > 0 || carried.is_none() {
                let before = (step > 0).then(|| (on + step - 1, 1.0));
                self.require("turn_on", less_running(1).into_iter().chain(before).collect(), Sense::AtLeast, 0.0);
                self.require_within("apart", recent(1).into_iter().chain(before).collect(), Span::new(0, 1));
            }
        }
        for run in &task.required {
            self.require("required", ones(run.steps().map(|step| on + step)), Sense::AtLeast, run.len() as f64);
        }
        for pin in &task.pinned {
            let mut terms = ones(pin.steps().map(|step| on + step));
            terms.extend((pin.start > 0 || carried.is_none()).then_some((start + pin.start, 1.0)));
            let count = terms.len() as f64;
            terms.extend((pin.end < steps).then_some((on + pin.end, -1.0)));
            self.require("pinned", terms, Sense::AtLeast, count);
        }
        let modes = if task.modes.len() == 1 { vec![on] } else { self.add_modes(label, task, on, steps) };
        TaskVariables { running: on, starting: start, modes }
    }

    /// A mode comes on only with a start.
    fn add_modes(&mut self, label: &str, task: &Task, on: usize, steps: usize) -> Vec<usize> {
        let mut firsts = Vec::new();
        for (number, mode) in task.modes.iter().enumerate() {
            firsts.push(self.variables.len());
            for step in 0..steps {
                let chosen = self.binary(format!("mode_{label}_m{number}_t{step}"), mode.priority[step]);
                let mut terms = vec![(chosen, 1.0), (on + steps + step, -1.0)];
                terms.extend((step > 0).then(|| (chosen - 1, -1.0)));
                let was_running = step == 0 && task.history.running.is_some_and(|running| running.mode == number);
                self.require("keeps_mode", terms, Sense::AtMost, was_running.into());
            }
        }
        for step in 0..steps {
            let terms = [ones(firsts.iter().map(|first| first + step)), vec![(on + step, -1.0)]].concat();
            self.require("one_mode", terms, Sense::Equal, 0.0);
        }
        firsts
    }

    /// start(t) ≤ Σ over the gap of the leader's ends, where end(u) = on(u − 1) − on(u) + start(u).
    pub(super) fn add_following(
        &mut self,
        steps: usize,
        satellite: &Satellite,
        tasks: &[TaskVariables],
        follower: usize,
    ) {
        let Some(after) = satellite.tasks[follower].after else { return };
        let (leader, history) = (&tasks[after.task], satellite.tasks[after.task].history);
        for step in (0..steps).filter(|step| !history.ended.is_some_and(|ago| after.gap.holds(ago + step))) {
            let (mut terms, mut limit): (Terms, f64) = (vec![(tasks[follower].starting + step, 1.0)], 0.0);
            if let Some(last) = step.checked_sub(after.gap.min) {
                // The sum telescopes.
                let first = step.saturating_sub(after.gap.max);
                terms.extend((first..=last).map(|end| (leader.starting + end, -1.0)));
                terms.push((leader.running + last, 1.0));
                match first.checked_sub(1) {
                    Some(before) => terms.push((leader.running + before, -1.0)),
                    None => limit = history.running.is_some().into(),
                }
            }
            self.require("after", terms, Sense::AtMost, limit);
        }
    }
}
