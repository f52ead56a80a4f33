//! The rules of one task, and of the copies of a shared one.

use super::referee::{Found, Referee, Units, cover, range_text};
use crate::planner::problem::schedule::{Satellite, Sharing, StartLimit, Task, Timetable};
use crate::planner::problem::steps::Run;
use crate::support::sort::Order;
use crate::support::words;

/// The runs that count as starts: all but one that goes on from before the plan.
pub fn started<'a>(task: &Task, runs: &'a [Run]) -> &'a [Run] {
    match runs {
        [first, rest @ ..] if first.start == 0 && task.history.running.is_some() => rest,
        _ => runs,
    }
}

impl Referee<'_> {
    pub fn task(&self, satellite: &Satellite, timetable: &Timetable, index: usize) -> Found {
        let (task, runs) = (&satellite.tasks[index], &timetable.runs[index][..]);
        let fresh = started(task, runs);
        let mut found = self.start_counts(fresh, &task.starts);
        for (number, &run) in runs.iter().enumerate() {
            let is_fresh = number >= runs.len() - fresh.len();
            for what in self.run_faults(task, run, is_fresh) {
                found.push((run, format!("run {} {what}", self.run(run))));
            }
        }
        found.extend(self.run_under_way(task, &runs[..runs.len() - fresh.len()], timetable.mode(index, 0)));
        found.extend(self.spacing(task, runs));
        let missing = task.pinned.iter().filter(|pin| !runs.contains(pin));
        found.extend(missing.map(|&pin| (pin, format!("lacks the pinned run {}", self.run(pin)))));
        let running = cover(self.problem.steps, runs);
        let uncovered = task.required.iter().filter(|pass| pass.steps().any(|step| running[step] == 0));
        found.extend(uncovered.map(|&pass| (pass, format!("does not run throughout the pass {}", self.run(pass)))));
        found.extend(self.following(satellite, timetable, index));
        found
    }

    fn start_counts(&self, runs: &[Run], limits: &[StartLimit]) -> Found {
        let mut counts = vec![0; limits.len()];
        for run in runs {
            let place = limits.partition_point(|limit| limit.span.end <= run.start);
            counts[place.min(limits.len() - 1)] += 1;
        }
        let mut found = Found::new();
        for (number, (limit, count)) in limits.iter().zip(counts).enumerate() {
            if count < limit.allowed.min || count > limit.allowed.max {
                let place = if self.problem.orbit_steps == Some(limit.span.len()) {
                    format!(" in orbit {}", number + 1)
                } else if limits.len() > 1 {
                    format!(" {}", self.during(limit.span))
                } else {
                    String::new()
                };
                let (times, allowed) = (words::count(count, "time"), range_text(limit.allowed, |it| it.to_string()));
                found.push((limit.span, format!("starts {times}{place}, but must start {allowed}")));
            }
        }
        found
    }

    fn run_faults(&self, task: &Task, run: Run, is_fresh: bool) -> Vec<String> {
        let steps = self.problem.steps;
        if run.start >= run.end || run.end > steps {
            return vec![format!("is not a run within the {}", self.length(steps))];
        }
        let mut faults = Vec::new();
        if run.steps().any(|step| !task.window.steps().contains(&(step % self.orbit_steps()))) {
            let window = Run::new(task.window.start, task.window.end.min(steps));
            faults.push(format!("leaves the window {}", self.run(window)));
        }
        if task.forbidden.iter().any(|off| off.start < run.end && run.start < off.end) {
            faults.push(match self.units {
                Units::Steps => "covers a forbidden step".into(),
                Units::Minutes => "is partly at a time when it may not run".into(),
            });
        }
        if is_fresh && (run.len() > task.duration.max || (run.len() < task.duration.min && run.end < steps)) {
            let allowed = range_text(task.duration, |it| self.number(it)) + self.unit();
            faults.push(format!("lasts {}, but must last {allowed}", self.length(run.len())));
        }
        faults
    }

    /// `carried` is the plan's part of that run, if it has one.
    fn run_under_way(&self, task: &Task, carried: &[Run], mode: usize) -> Found {
        let Some(running) = task.history.running else { return Found::new() };
        let end = carried.first().map_or(0, |run| run.end);
        let mut found = Found::new();
        if end > running.ends.max || end < running.ends.min.min(self.problem.steps) {
            let allowed = range_text(running.ends, |it| self.number(it)) + self.unit();
            let words = format!("its run in progress goes on for {}, but must go on for {allowed}", self.length(end));
            found.push((Run::new(0, end.max(1)), words));
        }
        if end > 0 && mode != running.mode {
            found.push((Run::new(0, end), "its run in progress changes mode".into()));
        }
        found
    }

    fn spacing(&self, task: &Task, runs: &[Run]) -> Found {
        let (steps, fresh) = (self.problem.steps, started(task, runs));
        let mut found = Found::new();
        for (number, pair) in runs.windows(2).enumerate() {
            let (between, both) = (Run::new(pair[0].start, pair[1].start), || self.both(pair[0].start, pair[1].start));
            if between.end <= pair[0].end {
                found.push((between, format!("the runs from {} are not in order and a step apart", both())));
            } else if between.len() < task.period.min && number >= runs.len() - fresh.len() {
                found.push((between, format!("starts at {} are under {} apart", both(), self.length(task.period.min))));
            }
        }
        if let (Some(ago), Some(&first)) = (task.history.started, fresh.first())
            && ago + first.start < task.period.min
        {
            let least = self.length(task.period.min);
            found.push((
                first,
                format!("run {} starts under {least} after the last one before the plan", self.run(first)),
            ));
        }
        // One that is overdue when the plan begins must start at once.
        let mut idle_before = task.history.started.map_or(0, |ago| ago.min(task.period.max) - 1);
        let mut idle_from = 0;
        for start in fresh.iter().map(|run| run.start.min(steps)).chain([steps]) {
            let idle = Run::new(idle_from, start);
            if idle_before + idle.len() >= task.period.max {
                let every = self.number(task.period.max) + self.unit();
                found.push((idle, format!("has no start {}, but needs one every {every}", self.during(idle))));
            }
            (idle_before, idle_from) = (0, start + 1);
        }
        found
    }

    fn following(&self, satellite: &Satellite, timetable: &Timetable, index: usize) -> Found {
        let task = &satellite.tasks[index];
        let Some(after) = task.after else { return Found::new() };
        let (leader, led) = (&satellite.tasks[after.task], &timetable.runs[after.task]);
        let mut ends: Vec<i64> = led.iter().map(|run| run.end as i64).collect();
        ends.extend(leader.history.ended.map(|ago| -(ago as i64)));
        if leader.history.running.is_some() && started(leader, led).len() == led.len() {
            ends.push(0);
        }
        let mut found = Found::new();
        for &run in started(task, &timetable.runs[index]) {
            let gaps = after.gap.min as i64..=after.gap.max as i64;
            if !ends.iter().any(|end| gaps.contains(&(run.start as i64 - end))) {
                let gap = range_text(after.gap, |it| self.number(it)) + self.unit();
                found.push((
                    run,
                    format!("run {} does not start {gap} after a run of {} ends", self.run(run), leader.name),
                ));
            }
        }
        found
    }

    /// The faults of a shared task, and the number of pairs that start it together.
    pub fn shared(&self, index: usize, sharing: &Sharing, schedule: &[Timetable]) -> (Found, usize) {
        let mut fresh: Vec<Run> = Vec::new();
        for (satellite, timetable) in self.problem.satellites.iter().zip(schedule) {
            fresh.extend(started(&satellite.tasks[index], &timetable.runs[index]));
        }
        let mut found = self.start_counts(&fresh, &sharing.total_starts);

        let running = cover(self.problem.steps, schedule.iter().flat_map(|timetable| &timetable.runs[index]));
        let allowed = sharing.concurrent;
        let what = format!("the satellites running it are not {}", range_text(allowed, |count| count.to_string()));
        found.extend(self.stretches(&what, |step| running[step] < allowed.min || running[step] > allowed.max));
        if sharing.synchronous && schedule.iter().any(|timetable| timetable.runs[index] != schedule[0].runs[index]) {
            found.push((Run::new(0, self.problem.steps), "does not have the same runs on every satellite".into()));
        }
        fresh.order_by(Ord::cmp);
        let together = fresh.chunk_by(|a, b| a.start == b.start);
        (found, together.map(|same| same.len() * (same.len() - 1) / 2).sum())
    }
}
