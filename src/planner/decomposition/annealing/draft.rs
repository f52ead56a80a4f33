//! A plan that is being edited, with a log by which the last move is judged or undone.

use crate::planner::decomposition::spacecraft::{Kind, LaneRun, Runs, Spacecraft};
use crate::planner::problem::steps::Run;

/// Steps that a lane has gained or lost in the move under way.
#[derive(Clone, Copy)]
pub struct Difference {
    pub activity: usize,
    pub lane: usize,
    pub steps: Run,
    pub is_added: bool,
}

/// One run put in place of another. Either may be missing.
#[derive(Clone, Copy)]
pub struct Edit {
    pub activity: usize,
    place: usize,
    pub old: Option<LaneRun>,
    pub new: Option<LaneRun>,
}

/// An activity's ties to the others.
#[derive(Clone, Default)]
pub struct Ties {
    pub needs: Vec<usize>,
    pub needers: Vec<usize>,
    pub rivals: Vec<usize>,
    pub followers: Vec<usize>,
}

pub struct Draft<'a> {
    pub craft: &'a Spacecraft,
    pub ties: &'a [Ties],
    /// By activity. They are in order and never overlap, but during a move they may break other rules.
    pub runs: Runs,
    pub edits: Vec<Edit>,
    pub differences: Vec<Difference>,
}

impl Ties {
    /// By activity.
    pub fn of(craft: &Spacecraft) -> Vec<Self> {
        let mut ties = vec![Self::default(); craft.activities.len()];
        for clause in craft.clauses() {
            match (&clause.together[..], &clause.unless[..]) {
                (&[one, other], []) => {
                    ties[one].rivals.push(other);
                    ties[other].rivals.push(one);
                }
                (&[needer], &[needed]) if !craft.is_attitude(needer) => {
                    ties[needer].needs.push(needed);
                    ties[needed].needers.push(needer);
                }
                _ => {}
            }
        }
        for (leader, ties) in ties.iter_mut().enumerate() {
            ties.followers = craft.followers(leader).collect();
        }
        ties
    }
}

impl Draft<'_> {
    /// The places of an activity's runs that cover any of these steps.
    pub fn overlapping(&self, activity: usize, steps: Run) -> std::ops::Range<usize> {
        let runs = &self.runs[activity];
        let first = runs.partition_point(|it| it.run.end <= steps.start);
        first..first + runs[first..].iter().take_while(|it| it.run.start < steps.end).count()
    }

    /// How many of these steps an activity runs in.
    pub fn covered_steps(&self, activity: usize, steps: Run) -> usize {
        self.runs[activity][self.overlapping(activity, steps)].iter().map(|it| it.run.within(steps).len()).sum()
    }

    pub fn shortest(&self, activity: usize) -> usize {
        self.craft.activities[activity].rules().map_or(1, |rules| rules.duration.min)
    }

    pub fn remove(&mut self, activity: usize, place: usize) {
        let old = self.runs[activity].remove(place);
        self.log(Edit { activity, place, old: Some(old), new: None });
    }

    /// `None`, with nothing changed, if it leaves its lane or overlaps another of the activity's runs.
    pub fn insert(&mut self, activity: usize, new: LaneRun) -> Option<usize> {
        let places = self.overlapping(activity, new.run);
        (places.is_empty() && self.is_in_lane(new)).then_some(())?;
        self.runs[activity].insert(places.start, new);
        self.log(Edit { activity, place: places.start, old: None, new: Some(new) });
        Some(places.start)
    }

    /// `None` likewise, and also if it would pass a neighbour.
    pub fn replace(&mut self, activity: usize, place: usize, new: LaneRun) -> Option<()> {
        let runs = &self.runs[activity];
        let is_after_earlier = place == 0 || runs[place - 1].run.end <= new.run.start;
        let is_before_later = runs.get(place + 1).is_none_or(|later| new.run.end <= later.run.start);
        (is_after_earlier && is_before_later && self.is_in_lane(new)).then_some(())?;
        let old = std::mem::replace(&mut self.runs[activity][place], new);
        self.log(Edit { activity, place, old: Some(old), new: Some(new) });
        Some(())
    }

    fn is_in_lane(&self, it: LaneRun) -> bool {
        let span = self.craft.lanes[it.lane].span;
        span.start <= it.run.start && it.run.start < it.run.end && it.run.end <= span.end
    }

    fn log(&mut self, edit: Edit) {
        self.edits.push(edit);
        for (own, other, is_added) in [(edit.old, edit.new, false), (edit.new, edit.old, true)] {
            let Some(LaneRun { lane, run }) = own else { continue };
            let kept = other.filter(|other| other.lane == lane).map_or(Run::new(run.end, run.end), |it| it.run);
            for steps in [Run::new(run.start, kept.start.min(run.end)), Run::new(kept.end.max(run.start), run.end)] {
                if steps.len() > 0 {
                    self.differences.push(Difference { activity: edit.activity, lane, steps, is_added });
                }
            }
        }
    }

    pub fn keep(&mut self) {
        self.edits.clear();
        self.differences.clear();
    }

    pub fn undo(&mut self) {
        while let Some(Edit { activity, place, old, new }) = self.edits.pop() {
            let runs = &mut self.runs[activity];
            match (old, new) {
                (Some(old), Some(_)) => runs[place] = old,
                (Some(old), None) => runs.insert(place, old),
                (None, _) => drop(runs.remove(place)),
            }
        }
        self.differences.clear();
    }

    pub fn is_sensor(&self, activity: usize) -> bool {
        matches!(self.craft.activities[activity].kind, Kind::Sensor { .. })
    }
}
