//! Whether runs that were put together from pieces keep a spacecraft's rules.

use super::flight::Flight;
use super::{Kind, LaneRun, Runs, Spacecraft, TaskRules};
use crate::planner::problem::steps::Run;

impl Spacecraft {
    /// A rule of the pieces' own making is taken on trust: that a contact lasts long enough.
    pub fn admits(&self, runs: &Runs) -> bool {
        let running: Vec<Vec<bool>> = runs.iter().map(|runs| self.running(runs)).collect();
        let keeps_own_rules = |(index, own): (usize, &Vec<LaneRun>)| {
            let is_open = |it: &LaneRun| self.cells[self.lanes[it.lane].cells(it.run)].iter().all(|cell| cell.is_open);
            let is_in_order = own.windows(2).all(|pair| pair[0].run.end <= pair[1].run.start);
            is_in_order
                && own.iter().all(is_open)
                && match &self.activities[index].kind {
                    Kind::Task(rules) => self.task_keeps_rules(index, rules, runs, &running[index]),
                    Kind::Sensor { turn } => self.sensor_keeps_rules(*turn, own),
                    Kind::Free | Kind::Heard => true,
                }
        };
        let keeps_clauses = self.clauses().all(|clause| {
            let steps = runs[clause.together[0]].iter().flat_map(|it| it.run.steps());
            steps.into_iter().all(|step| {
                clause.together.iter().any(|&it| !running[it][step])
                    || clause.unless.iter().any(|&it| running[it][step])
            })
        });
        keeps_clauses && runs.iter().enumerate().all(keeps_own_rules) && Flight::of(self, runs).keeps_limits(self)
    }

    fn task_keeps_rules(&self, activity: usize, rules: &TaskRules, runs: &Runs, running: &[bool]) -> bool {
        let (own, started) = (&runs[activity], self.started(activity, &runs[activity]));
        let under_way = own.first().filter(|_| started.len() < own.len());
        let mut next = rules.first_start;
        for &LaneRun { run, .. } in started {
            if !next.holds(run.start) || !rules.may_start[run.start] || !rules.may_last(run) {
                return false;
            }
            (next.min, next.max) = (run.start + rules.period.min, run.start + rules.period.max);
        }
        let follows = rules.after.is_none_or(|after| {
            let ends = self.ends(after.task, &runs[after.task]);
            started.iter().all(|it| !after.ends_for(&ends, it.run.start).is_empty())
        });
        rules.goes_on_rightly(under_way)
            && follows
            && next.max >= rules.due_until
            && own.windows(2).all(|pair| pair[0].run.end < pair[1].run.start)
            && rules.keeps_counts(started)
            && rules.forced.iter().zip(running).all(|(&is_forced, &runs)| runs || !is_forced)
    }

    fn sensor_keeps_rules(&self, turn: usize, observations: &[LaneRun]) -> bool {
        let mut is_seen = vec![false; self.target_lengths.len()];
        let is_new = |it: &LaneRun| !std::mem::replace(&mut is_seen[self.lanes[it.lane].site], true);
        observations.iter().all(is_new)
            && observations.windows(2).all(|pair| pair[0].run.end + turn <= pair[1].run.start)
            && self.turns(observations).is_some()
    }

    /// The steps of the turn before each observation of a whole plan; `None` if one does not fit.
    pub fn turns(&self, observations: &[LaneRun]) -> Option<Vec<Run>> {
        let before = |place: usize| place.checked_sub(1).map(|before| observations[before]);
        observations.iter().enumerate().map(|(place, &next)| self.turn(before(place), next)).collect()
    }

    /// The steps of the turn from one observation, or from nadir, to the next; `None` if it does not fit.
    pub fn turn(&self, before: Option<LaneRun>, LaneRun { lane, run }: LaneRun) -> Option<Run> {
        let Some(turning) = &self.turning else { return Some(Run::new(run.start, run.start)) };
        let last = before.map(|it| (self.lanes[it.lane].site, it.run.end));
        let start = run.start.checked_sub(turning.steps(last, (self.lanes[lane].site, run.start)))?;
        (start >= last.map_or(turning.ready, |(_, end)| end)).then_some(Run::new(start, run.start))
    }
}
