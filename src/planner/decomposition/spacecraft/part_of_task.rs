//! A task's rules within a part of a plan, such that its runs before and after the part stay valid.

use super::part::Cutting;
use super::{LaneRun, Spacecraft, TaskRules};
use crate::planner::problem::schedule::{After, StartLimit};
use crate::planner::problem::steps::{Run, Span};

impl Cutting<'_> {
    /// The task is the last activity of `craft`, and has its lanes.
    pub fn task_rules(&self, activity: usize, whole_rules: &TaskRules, craft: &mut Spacecraft) -> TaskRules {
        let (stretch, steps) = (self.stretch, craft.steps);
        let started = self.whole.started(activity, &self.plan[activity]);
        let next_start = started.iter().map(|it| it.run.start).find(|&start| start >= stretch.end);
        let due_until = next_start.unwrap_or(whole_rules.due_until) - stretch.start;
        let (duration, period) = (whole_rules.duration, whole_rules.period);
        let mut rules = TaskRules {
            duration: Span::new(duration.min.min(steps), duration.max.min(steps)),
            period: Span::new(period.min.min(steps + 1), period.max.min(due_until + 1)),
            starts: self.start_limits(whole_rules, started),
            first_start: Span::ANY,
            due_until,
            carried: None,
            ended: Vec::new(),
            after: None,
            forced: whole_rules.forced[stretch.steps()].to_vec(),
            may_start: whole_rules.may_start[stretch.steps()].to_vec(),
            start_value: whole_rules.start_value[stretch.steps()].to_vec(),
        };
        self.join_earlier(activity, whole_rules, &mut rules, craft);
        self.join_later(activity, whole_rules, next_start, &mut rules, craft);
        self.follow_leader(whole_rules, &mut rules);
        self.lead_followers(activity, &mut rules, craft);
        rules
    }

    /// What the starts outside the part leave of each limit.
    fn start_limits(&self, whole_rules: &TaskRules, started: &[LaneRun]) -> Vec<StartLimit> {
        let count_in = |span: Run| {
            started.partition_point(|it| it.run.start < span.end)
                - started.partition_point(|it| it.run.start < span.start)
        };
        let mut limits = Vec::new();
        for &StartLimit { span, allowed } in &whole_rules.starts {
            let inside = span.within(self.stretch);
            if inside.len() > 0 {
                let outside = count_in(span) - count_in(inside);
                limits.push(StartLimit {
                    span: Run::new(inside.start - self.stretch.start, inside.end - self.stretch.start),
                    allowed: Span::new(allowed.min.saturating_sub(outside), allowed.max.saturating_sub(outside)),
                });
            }
        }
        limits
    }

    /// The part's lane for one of the task's lanes in the whole.
    fn lane_in(&self, craft: &Spacecraft, activity: usize, lane: usize) -> usize {
        craft.activities[craft.activities.len() - 1].lanes.start + lane - self.whole.activities[activity].lanes.start
    }

    fn join_earlier(&self, activity: usize, whole_rules: &TaskRules, rules: &mut TaskRules, craft: &Spacecraft) {
        let (first, runs) = (self.stretch.start, &self.plan[activity]);
        let (mut next, mut carried) = (whole_rules.first_start, whole_rules.carried);
        if let Some(last) = self.whole.started(activity, runs).iter().rfind(|it| it.run.start < first) {
            let from_start = |span: Span| Span::new(last.run.start + span.min, last.run.start + span.max);
            (next, carried) = (from_start(whole_rules.period), Some((last.lane, from_start(whole_rules.duration))));
        }
        let from_first = |span: Span, last: usize| {
            Span::new(span.min.saturating_sub(first).min(craft.steps), span.max.saturating_sub(first).min(last))
        };
        rules.first_start = from_first(next, rules.due_until);
        // A run that ends just as the part begins may go on, and in any case bars a start there.
        if first == 0 || runs.iter().any(|it| it.run.start < first && first <= it.run.end) {
            rules.carried =
                carried.map(|(lane, ends)| (self.lane_in(craft, activity, lane), from_first(ends, craft.steps)));
        }
        let ends = self.whole.ends(activity, runs).into_iter().map(|end| (end - first as i64) as i32);
        rules.ended = if first == 0 { whole_rules.ended.clone() } else { ends.filter(|&end| end < 0).collect() };
    }

    fn join_later(
        &self,
        activity: usize,
        whole_rules: &TaskRules,
        next_start: Option<usize>,
        rules: &mut TaskRules,
        craft: &mut Spacecraft,
    ) {
        let (Run { start: first, end }, place) = (self.stretch, craft.activities.len() - 1);
        if end == self.whole.steps {
            return;
        }
        // Each bars the starts from its step on.
        let too_near = next_start.map_or(end, |start| (start + 1).saturating_sub(whole_rules.period.min));
        let mut too_late = (end + 1).saturating_sub(whole_rules.duration.min);
        if next_start == Some(end) {
            craft.close_steps(place, [craft.steps - 1].into_iter());
        }
        if let Some(crossing) = self.plan[activity].iter().find(|it| it.run.start < end && end < it.run.end) {
            let may_last = whole_rules.duration.max >= self.whole.steps;
            let pinned = Run::new(if may_last { end - 1 } else { crossing.run.start.max(first) } - first, craft.steps);
            too_late = match may_last {
                true if crossing.run.end == self.whole.steps => end,
                true => (crossing.run.end + 1).saturating_sub(whole_rules.duration.min),
                false => crossing.run.start + 1,
            };
            if !may_last && pinned.start > 0 {
                craft.close_steps(place, [pinned.start - 1].into_iter());
            }
            rules.forced[pinned.steps()].fill(true);
            let own_lane = self.lane_in(craft, activity, crossing.lane);
            for lane in craft.activities[place].lanes.clone().filter(|&lane| lane != own_lane) {
                craft.cells[craft.lanes[lane].cells(pinned)].iter_mut().for_each(|cell| cell.is_open = false);
            }
        }
        rules.may_start[too_near.min(too_late).clamp(first, end) - first..].fill(false);
    }

    /// A leader that is held leaves only some steps to start in.
    fn follow_leader(&self, whole_rules: &TaskRules, rules: &mut TaskRules) {
        let Some(after) = whole_rules.after else { return };
        if let Some(task) = self.places[after.task] {
            rules.after = Some(After { task, ..after });
            return;
        }
        let ends = self.whole.ends(after.task, &self.plan[after.task]);
        for (may_start, step) in rules.may_start.iter_mut().zip(self.stretch.steps()) {
            *may_start &= !after.ends_for(&ends, step).is_empty();
        }
    }

    /// A follower's start that is held keeps an end that allows it.
    fn lead_followers(&self, leader: usize, rules: &mut TaskRules, craft: &mut Spacecraft) {
        let (Run { start: first, end: last }, place) = (self.stretch, craft.activities.len() - 1);
        let ends = self.whole.ends(leader, &self.plan[leader]);
        let mut closed = Vec::new();
        for follower in self.whole.followers(leader) {
            let Some(after) = self.whole.activities[follower].rules().and_then(|rules| rules.after) else { continue };
            let starts = self.whole.started(follower, &self.plan[follower]).iter().map(|it| it.run.start);
            for start in starts.filter(|&start| self.places[follower].is_none() || start >= last) {
                let allowing = after.ends_for(&ends, start);
                let is_inside = |&end: &i64| (first as i64..=last as i64).contains(&end);
                let Some(&end) = allowing.first().filter(|_| allowing.iter().all(is_inside)) else { continue };
                let end = end as usize - first;
                if end > 0 {
                    rules.forced[end - 1] = true;
                }
                closed.extend((end < craft.steps).then_some(end));
            }
        }
        if !closed.is_empty() {
            craft.close_steps(place, closed.into_iter());
        }
    }
}
