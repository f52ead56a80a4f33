//! The random edits with which a move begins.

use fastrand::Rng;

use super::draft::Draft;
use super::repair::shifted;
use crate::planner::decomposition::spacecraft::{Kind, LaneRun, TaskRules};
use crate::planner::problem::steps::Run;
use crate::support::chance::below;

/// The most runs that a run pushes along before it, to keep their periods.
const MOST_PUSHED: usize = 8;

/// From 1 to `most`, and as likely to be under 2 as from 2 to 4, from 4 to 8, and so on.
fn distance(rng: &mut Rng, most: usize) -> usize {
    let order = 1 << below(rng, most.max(1).ilog2() as usize + 1);
    (order + below(rng, order)).min(most.max(1))
}

fn either_way(rng: &mut Rng, most: usize) -> isize {
    distance(rng, most) as isize * if rng.bool() { 1 } else { -1 }
}

impl Draft<'_> {
    /// Edits a lane's activity near a step of that lane. `None` if the edit cannot be made.
    pub fn edit_near(&mut self, lane: usize, step: usize, rng: &mut Rng) -> Option<()> {
        let activity = self.craft.lanes[lane].activity;
        match &self.craft.activities[activity].kind {
            Kind::Task(rules) => self.edit_task(activity, rules, step, rng),
            Kind::Sensor { .. } => self.edit_observation(lane, step, rng),
            Kind::Free | Kind::Heard => self.edit_contact(lane, step, rng),
        }
    }

    /// A run of a task from this step, in any mode. It is as short as may be, as long, or between.
    pub fn some_run(&self, task: usize, start: usize, rng: &mut Rng) -> Option<LaneRun> {
        let (lanes, duration) = (&self.craft.activities[task].lanes, self.craft.activities[task].rules()?.duration);
        let spare = duration.max.checked_sub(duration.min)?;
        let length = match below(rng, 3) {
            0 => duration.min,
            1 if duration.max < self.craft.steps => duration.max,
            _ => duration.min + distance(rng, (spare + 1).min(8 * duration.min + 32)) - 1,
        };
        Some(LaneRun {
            lane: lanes.start + below(rng, lanes.len()),
            run: Run::new(start, (start + length).min(self.craft.steps)),
        })
    }

    fn edit_task(&mut self, task: usize, rules: &TaskRules, step: usize, rng: &mut Rng) -> Option<()> {
        let (kind, runs) = (below(rng, 20), &self.runs[task]);
        if kind < 3 || runs.is_empty() {
            return self.add_run(task, rules, step, rng);
        }
        let place = runs.partition_point(|it| it.run.end <= step) % runs.len();
        let (it, lanes) = (runs[place], &self.craft.activities[task].lanes);
        let Run { start, end } = it.run;
        let reach = if rng.bool() { rules.duration.min / 4 } else { it.run.len().min(4 * rules.duration.min) };
        let new = match kind {
            3..=7 => LaneRun { run: Run::new(start, end.checked_add_signed(either_way(rng, reach))?), ..it },
            8..=11 => LaneRun { run: Run::new(start.checked_add_signed(either_way(rng, reach))?, end), ..it },
            12..=14 => shifted(it, either_way(rng, reach + 1))?,
            15 => {
                shifted(it, either_way(rng, rules.period.min.min(rules.period.max.saturating_sub(rules.period.min))))?
            }
            16 if lanes.len() > 1 => {
                let lane = lanes.start + (it.lane - lanes.start + 1 + below(rng, lanes.len() - 1)) % lanes.len();
                LaneRun { lane, run: if rng.bool() { it.run } else { self.some_run(task, start, rng)?.run } }
            }
            16 | 17 if it.run.len() > 2 * rules.duration.min => {
                let off = start + below(rng, it.run.len());
                return self.clear(task, Run::new(off, off + distance(rng, reach)));
            }
            18 => {
                self.remove(task, place);
                let step = step.saturating_add_signed(either_way(rng, self.craft.steps / 2)) % self.craft.steps;
                return self.add_run(task, rules, step, rng);
            }
            _ => {
                self.remove(task, place);
                return self.space_out(task, rules, place.checked_sub(1).unwrap_or(place), rng);
            }
        };
        let new = LaneRun { run: Run::new(new.run.start, new.run.end.min(self.craft.steps)), ..new };
        let grows_into_neighbour = self.overlapping(task, new.run.widened(1)).any(|other| other != place);
        if grows_into_neighbour && rules.duration.max >= self.craft.steps {
            return self.cover(task, Some(new.run).filter(|run| run.len() > 0)?, rng);
        }
        (new.run.start < new.run.end && rules.may_last(new.run)).then_some(())?;
        self.replace(task, place, new)?;
        self.space_out(task, rules, place, rng)
    }

    fn add_run(&mut self, task: usize, rules: &TaskRules, mut start: usize, rng: &mut Rng) -> Option<()> {
        if let Some(after) = rules.after {
            let led = &self.runs[after.task];
            let leader = led.get(led.partition_point(|it| it.run.end < start) % led.len().max(1))?;
            start = leader.run.end
                + after.gap.min
                + distance(rng, (after.gap.max - after.gap.min + 1).min(self.craft.steps))
                - 1;
        }
        (start < self.craft.steps && self.craft.may_run(task, start)).then_some(())?;
        let mut new = self.some_run(task, start, rng)?;
        // It stops where its window closes.
        let cells = &self.craft.cells[self.craft.lanes[new.lane].cells(new.run)];
        new.run.end = start + cells.iter().take_while(|cell| cell.is_open).count();
        (new.run.len() > 0 && rules.may_last(new.run)).then_some(())?;
        self.take(new, rng)
    }

    /// Makes room for a run among its activity's own, and adds it.
    pub fn take(&mut self, new: LaneRun, rng: &mut Rng) -> Option<()> {
        let (craft, lane) = (self.craft, self.craft.lanes[new.lane]);
        match &craft.activities[lane.activity].kind {
            Kind::Task(rules) => {
                self.clear(lane.activity, new.run.widened(1))?;
                let place = self.insert(lane.activity, new)?;
                return self.space_out(lane.activity, rules, place, rng);
            }
            Kind::Sensor { turn } => {
                self.forget_target(lane.activity, lane.site);
                self.make_way(lane.activity, new.run.widened(*turn), rng)?;
            }
            _ if craft.radio == Some(lane.activity) => self.clear(lane.activity, new.run)?,
            _ => return None,
        }
        self.insert(lane.activity, new).map(drop)
    }

    /// Returns whether it was observed.
    fn forget_target(&mut self, sensor: usize, target: usize) -> bool {
        let place = self.runs[sensor].iter().position(|it| self.craft.lanes[it.lane].site == target);
        place.inspect(|&place| self.remove(sensor, place)).is_some()
    }

    /// Moves or drops the runs on both sides of this one until their periods hold.
    fn space_out(&mut self, task: usize, rules: &TaskRules, mut place: usize, rng: &mut Rng) -> Option<()> {
        let may_drop = rng.bool();
        for direction in [1, -1] {
            let mut fixed = place;
            for _ in 0..MOST_PUSHED {
                let runs = &self.runs[task];
                let next = fixed.checked_add_signed(direction).filter(|&next| next.max(fixed) < runs.len());
                let Some((next, it)) = next.map(|next| (next, runs[next])) else { break };
                let apart = it.run.start.abs_diff(runs[fixed].run.start);
                let wanted = apart.max(rules.period.min).min(rules.period.max);
                if wanted == apart {
                    break;
                } else if wanted > apart && may_drop {
                    self.remove(task, next);
                    (place, fixed) = if direction < 0 { (place - 1, fixed - 1) } else { (place, fixed) };
                } else {
                    self.replace(task, next, shifted(it, direction * (wanted as isize - apart as isize))?)?;
                    fixed = next;
                }
            }
        }
        Some(())
    }

    fn edit_observation(&mut self, lane: usize, step: usize, rng: &mut Rng) -> Option<()> {
        let (craft, window) = (self.craft, self.craft.lanes[lane]);
        let (sensor, length) = (window.activity, craft.target_lengths[window.site]);
        if self.forget_target(sensor, window.site) {
            if below(rng, 4) == 0 {
                return Some(());
            }
        } else if !self.runs[sensor].is_empty() && below(rng, 4) == 0 {
            // Observations are too large a part of a buffer to be traded one at a time.
            let near = self.overlapping(sensor, window.span).start.saturating_add_signed(either_way(rng, 16) - 1);
            self.remove(sensor, near.min(self.runs[sensor].len() - 1));
        }
        let start = step.min(window.span.end.checked_sub(length)?);
        self.take(LaneRun { lane, run: Run::new(start, start + length) }, rng)
    }

    fn edit_contact(&mut self, lane: usize, step: usize, rng: &mut Rng) -> Option<()> {
        let (radio, pass) = (self.craft.lanes[lane].activity, self.craft.lanes[lane].span);
        let (length, cells) = (distance(rng, pass.len()), &self.craft.cells[self.craft.lanes[lane].cells(pass)]);
        let start = step.saturating_sub(below(rng, length)).max(pass.start);
        let open = cells[start - pass.start..].iter().take(length).take_while(|cell| cell.is_open).count();
        let mut run = Some(Run::new(start, start + open)).filter(|_| open > 0)?;
        let in_pass = self.overlapping(radio, pass);
        match below(rng, 4) {
            0 if !in_pass.is_empty() => return self.clear(radio, run),
            1 if !in_pass.is_empty() => {
                let place = in_pass.start + below(rng, in_pass.len());
                return self.replace(radio, place, shifted(self.runs[radio][place], either_way(rng, pass.len() / 2))?);
            }
            2 if !self.runs[radio].is_empty() => {
                // In place of a contact in this pass or a near one.
                let near = in_pass.start.saturating_add_signed(either_way(rng, 3) - isize::from(rng.bool()));
                self.remove(radio, near.min(self.runs[radio].len() - 1));
            }
            _ => {}
        }
        for it in self.runs[radio][self.overlapping(radio, run.widened(1))].iter().filter(|it| it.lane == lane) {
            run = Run::new(run.start.min(it.run.start), run.end.max(it.run.end));
        }
        self.take(LaneRun { lane, run }, rng)
    }
}
