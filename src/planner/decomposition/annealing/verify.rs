//! Whether a move has kept the rules, looking only around what it changed. The buffers are judged apart.

use super::draft::{Difference, Draft};
use crate::planner::decomposition::spacecraft::{Kind, LaneRun, TaskRules};
use crate::planner::problem::schedule::After;
use crate::planner::problem::steps::{Run, Span};

impl Draft<'_> {
    pub fn keeps_rules(&self) -> bool {
        let keeps_own_rules = |activity: usize, it: LaneRun| {
            let near = self.overlapping(activity, it.run);
            let near = near.start.saturating_sub(1)..(near.end + 1).min(self.runs[activity].len());
            match &self.craft.activities[activity].kind {
                Kind::Task(rules) => self.task_keeps_rules(activity, rules, near, it.run),
                Kind::Sensor { turn } => near.into_iter().all(|place| self.has_time_to_turn(activity, place, *turn)),
                Kind::Free | Kind::Heard => self.runs[activity][near].iter().all(|&it| self.lasts_long_enough(it)),
            }
        };
        self.differences.iter().all(|it| self.keeps_step_rules(it))
            && self
                .edits
                .iter()
                .all(|edit| edit.old.into_iter().chain(edit.new).all(|it| keeps_own_rules(edit.activity, it)))
    }

    fn keeps_step_rules(&self, &Difference { activity, lane, steps, is_added }: &Difference) -> bool {
        let (craft, ties) = (self.craft, &self.ties[activity]);
        let own = || self.runs[activity][self.overlapping(activity, steps)].iter().map(|it| it.run.within(steps));
        let is_covered = |by: usize, steps: Run| self.covered_steps(by, steps) == steps.len();
        let is_held_in_vain = |&attitude: &usize| {
            let is_on = |activity: usize, step: usize| is_covered(activity, Run::new(step, step + 1));
            let is_held = |step: usize| self.ties[attitude].needers.iter().any(|&holder| is_on(holder, step));
            craft.is_attitude(attitude) && steps.steps().any(|step| is_on(attitude, step) && !is_held(step))
        };
        if is_added {
            return craft.cells[craft.lanes[lane].cells(steps)].iter().all(|cell| cell.is_open)
                && !is_held_in_vain(&activity)
                && own().all(|run| ties.rivals.iter().all(|&rival| self.overlapping(rival, run).is_empty()))
                && own().all(|run| ties.needs.iter().all(|&needed| is_covered(needed, run)));
        }
        let is_served = |&needer: &usize| {
            let runs = &self.runs[needer][self.overlapping(needer, steps)];
            runs.iter().all(|it| is_covered(activity, it.run.within(steps)))
        };
        let is_dropped =
            |forced: &[bool]| steps.steps().any(|step| forced[step] && !is_covered(activity, Run::new(step, step + 1)));
        ties.needers.iter().all(is_served)
            && !ties.needs.iter().any(is_held_in_vain)
            && !craft.activities[activity].rules().is_some_and(|rules| is_dropped(&rules.forced))
    }

    fn task_keeps_rules(&self, task: usize, rules: &TaskRules, near: std::ops::Range<usize>, changed: Run) -> bool {
        let (runs, started) = (&self.runs[task], self.craft.started(task, &self.runs[task]));
        let under_way = runs.len() - started.len();
        let next_start = |place: usize| match place.checked_sub(under_way + 1) {
            Some(before) => {
                Span::new(started[before].run.start + rules.period.min, started[before].run.start + rules.period.max)
            }
            None => rules.first_start,
        };
        for place in near.clone().filter(|&place| place >= under_way) {
            let run = runs[place].run;
            let is_right = rules.may_last(run)
                && next_start(place).holds(run.start)
                && (place == 0 || runs[place - 1].run.end < run.start)
                && rules.after.is_none_or(|after| self.follows(after, run.start));
            if !is_right {
                return false;
            }
        }
        let limit = rules.starts[rules.limit_at(changed.start)];
        let before = |step: usize| started.partition_point(|it| it.run.start < step);
        let still_follow = |&follower: &usize| {
            let Some(after) = self.craft.activities[follower].rules().and_then(|rules| rules.after) else {
                return true;
            };
            // A run under way at the start that is dropped ends at step 0.
            let from = if changed.start == 0 { 0 } else { changed.end + after.gap.min };
            let allowed = self.overlapping(follower, Run::new(from, changed.end + after.gap.max + 1));
            let under_way = self.runs[follower].len() - self.craft.started(follower, &self.runs[follower]).len();
            allowed
                .filter(|&place| place >= under_way)
                .all(|place| self.follows(after, self.runs[follower][place].run.start))
        };
        rules.goes_on_rightly(runs[..under_way].first())
            && (near.end < runs.len() || next_start(runs.len()).max >= rules.due_until)
            && (limit.allowed == Span::ANY || limit.allowed.holds(before(limit.span.end) - before(limit.span.start)))
            && self.ties[task].followers.iter().all(still_follow)
    }

    /// Whether some end of the leader's allows a start at this step.
    pub fn follows(&self, after: After, start: usize) -> bool {
        let runs = &self.runs[after.task];
        let ripe = runs.partition_point(|it| it.run.end + after.gap.min <= start);
        match ripe.checked_sub(1) {
            Some(last) => start - runs[last].run.end <= after.gap.max,
            None => !after.ends_for(&self.craft.ends(after.task, &runs[..runs.len().min(1)]), start).is_empty(),
        }
    }

    fn has_time_to_turn(&self, sensor: usize, place: usize, turn: usize) -> bool {
        let (runs, before) = (&self.runs[sensor], place.checked_sub(1));
        before.is_none_or(|before| runs[before].run.end + turn <= runs[place].run.start)
            && self.craft.turn(before.map(|before| runs[before]), runs[place]).is_some()
    }

    fn lasts_long_enough(&self, LaneRun { lane, run }: LaneRun) -> bool {
        let lane = self.craft.lanes[lane];
        lane.least_ends.is_none_or(|pass| run.end >= self.craft.least_ends[pass][run.start - lane.span.start])
    }
}
