//! From a mission to a scheduling problem: its tasks alone, or the one plan if that is its purpose.

use super::Power;
use crate::mission::satellite::{RADIO, SENSOR};
use crate::mission::task::Per;
use crate::mission::values::Limits;
use crate::mission::{Mission, Purpose, Satellite, Task};
use crate::physics::orbit::time::DAY_S;
use crate::planner::problem::schedule as problem;
use crate::planner::problem::schedule::{After, History, Mode, Problem, Running, Sharing, StartLimit};
use crate::planner::problem::steps::{Run, Span};

impl Mission {
    pub(crate) fn problem(&self, power: &[Power]) -> Problem {
        let sharing = |task: &Task| Sharing {
            total_starts: self.start_limits(task, task.total_starts, &power[0]),
            concurrent: task.concurrent.span(),
            synchronous: task.synchronous,
            redundant: task.redundant,
        };
        Problem {
            steps: self.steps,
            step_s: self.step_s,
            model: self.model,
            satellites: self
                .satellites
                .iter()
                .zip(power)
                .map(|(it, own)| self.compile_satellite(it, own, &power[0]))
                .collect(),
            shared: self.shared_tasks.iter().map(sharing).collect(),
            redundancy_weight: self.redundancy_weight,
            orbit_steps: self.orbit_steps,
            trade_off: self.trade_off,
            ground: if self.purpose == Purpose::All { self.ground() } else { Default::default() },
        }
    }

    fn compile_satellite(&self, satellite: &Satellite, power: &Power, first_power: &Power) -> problem::Satellite {
        let tasks: Vec<&Task> = self.tasks_of(satellite).collect();
        let mut exclusive = Vec::new();
        for group in &satellite.exclusive {
            let is_named = |&index: &usize| group.iter().any(|name| tasks[index].answers_to(name));
            let mut members: Vec<usize> = (0..tasks.len()).filter(is_named).collect();
            for (offset, name) in [RADIO, SENSOR].into_iter().enumerate() {
                if self.purpose == Purpose::All && group.iter().any(|member| member == name) {
                    members.push(tasks.len() + offset);
                }
            }
            exclusive.extend((members.len() > 1).then_some(members));
        }
        let mut compiled: Vec<problem::Task> =
            tasks.iter().map(|task| self.compile_task(task, satellite, power)).collect();
        for (index, shared) in
            self.shared_tasks.iter().enumerate().filter(|(_, it)| it.total_starts != Limits::default())
        {
            // Its copies count their starts over the same stretches as their total: the first satellite's orbits.
            compiled[index].starts = self.limits_in_spans(shared, tasks[index].starts.span(), first_power);
        }
        problem::Satellite {
            name: satellite.name.clone(),
            supply_w: power.supply_w.clone(),
            attitudes: power.attitudes.iter().map(|(_, supply_w)| supply_w.clone()).collect(),
            bus_w: self.bus_w(satellite, power),
            battery: self.aged_battery(satellite),
            tasks: compiled,
            exclusive,
            payload: (self.purpose == Purpose::All).then(|| self.payload(satellite, power)),
        }
    }

    /// The places of these tasks in the satellite's plan.
    pub(super) fn task_numbers(&self, satellite: &Satellite, names: &[String]) -> Vec<usize> {
        names.iter().filter_map(|name| self.tasks_of(satellite).position(|task| task.name == *name)).collect()
    }

    fn compile_task(&self, task: &Task, satellite: &Satellite, power: &Power) -> problem::Task {
        let mut modes = Vec::new();
        for mode in task.all_modes() {
            let (mut power_w, priority) = (mode.power_w.by_step(self.steps), mode.priority.by_step(self.steps));
            power_w.iter_mut().for_each(|power_w| *power_w *= self.load_factor());
            modes.push(Mode { name: mode.name, power_w, priority, data_bits: mode.data_bps * self.step_s });
        }
        let mut window = Run::new(task.window.span().min, task.window.span().max);
        let mut forbidden = self.barred_runs(task, power);
        if task.starts_per.is_some() && task.window != Limits::default() {
            for span in self.start_spans(task, power) {
                let open = Run::new(span.start + window.start, span.start + window.end).within(span);
                let closed = [Run::new(span.start, open.start).within(span), Run::new(open.end, span.end)];
                forbidden.extend(closed.into_iter().filter(|run| run.len() > 0));
            }
            window = Run::new(0, Span::NO_LIMIT);
        }
        let after = task.after.as_ref().and_then(|after| {
            let leader = self.tasks_of(satellite).position(|leader| leader.name == after.task)?;
            Some(After { task: leader, gap: after.gap.span() })
        });
        let closes = forbidden.iter().map(|run| run.start).chain([if window.start > 0 { 0 } else { window.end }]).min();
        problem::Task {
            name: task.name.clone(),
            modes,
            starts: self.start_limits(task, task.starts, power),
            duration: task.duration.span(),
            period: task.period.span(),
            window,
            pinned: task.pinned.clone(),
            required: self.required_runs(task, power),
            forbidden,
            needs: self.task_numbers(satellite, &task.needs),
            after,
            attitude: power.attitudes.iter().position(|(attitude, _)| Some(*attitude) == task.attitude),
            history: self.compile_history(task, satellite, closes.unwrap_or(self.steps)),
        }
    }

    /// A run in progress goes on to its least length, unless its window `closes` first.
    fn compile_history(&self, task: &Task, satellite: &Satellite, closes: usize) -> History {
        let Some(history) = satellite.history.get(&task.name) else { return History::default() };
        let steps_ago = |time_s: f64| (time_s / self.step_s).round() as usize;
        let started = history.started_ago_s.map(|time_s| steps_ago(time_s).max(1));
        let running = started.filter(|_| history.running).map(|ago| {
            let duration = task.duration.span();
            let left = |steps: usize| if steps == Span::NO_LIMIT { steps } else { steps.saturating_sub(ago) };
            Running {
                mode: task.modes.iter().position(|mode| Some(&mode.name) == history.mode.as_ref()).unwrap_or(0),
                ends: Span::new(left(duration.min).min(closes), left(duration.max)),
            }
        });
        History { started, ended: history.ended_ago_s.map(steps_ago), running }
    }

    /// The length, in steps, of what a task's limits on starts apply to.
    fn start_span_length(&self, task: &Task, power: &Power) -> f64 {
        let orbit = self.orbit_steps.map(|length| length as f64);
        let length = match task.starts_per {
            None => orbit,
            Some(Per::Orbit) => orbit.or(power.period_s.map(|period_s| period_s / self.step_s)),
            Some(Per::Day) => Some(DAY_S / self.step_s),
            Some(Per::Plan) => None,
        };
        length.unwrap_or(self.steps as f64).max(1.0)
    }

    /// They count from the plan's start, and the last may be cut short.
    fn start_spans(&self, task: &Task, power: &Power) -> Vec<Run> {
        let length = self.start_span_length(task, power);
        let edge = |number: usize| ((number as f64 * length).round() as usize).min(self.steps);
        (0..).map(|number| Run::new(edge(number), edge(number + 1))).take_while(|span| span.len() > 0).collect()
    }

    fn start_limits(&self, task: &Task, limits: Limits, power: &Power) -> Vec<StartLimit> {
        if limits == Limits::default() {
            return vec![StartLimit { span: Run::new(0, self.steps), allowed: Span::ANY }];
        }
        self.limits_in_spans(task, limits.span(), power)
    }

    /// A stretch that the horizon cuts short keeps the maximum, and its share of the minimum, rounded down.
    fn limits_in_spans(&self, task: &Task, allowed: Span, power: &Power) -> Vec<StartLimit> {
        let length = self.start_span_length(task, power);
        let limit = |span: Run| {
            let share = if span.len() as f64 + 1.0 > length { 1.0 } else { span.len() as f64 / length };
            StartLimit { span, allowed: Span::new((allowed.min as f64 * share) as usize, allowed.max) }
        };
        self.start_spans(task, power).into_iter().map(limit).collect()
    }
}
