//! A task's rules as the search sees them: the user's, plus branching decisions and what earlier orbits left.

use std::rc::Rc;

use crate::planner::problem::steps::{Run, Span};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mask {
    Free,
    On,
    Off,
}

/// The ways to end the horizon that leave the next orbit plannable, as `[stopped, still running]`.
#[derive(Clone, Debug, PartialEq)]
pub struct Finish {
    pub by_last_start: Vec<[bool; 2]>,
    pub without_start: [bool; 2],
}

#[derive(Clone, Debug)]
pub struct Rules {
    pub steps: usize,
    pub starts: Span,
    pub duration: Span,
    /// Its minimum leaves room for the shortest run and the idle step after it.
    pub period: Span,
    /// When the first, second… start may come. A maximum inside the horizon makes that start compulsory.
    pub nth_start: Vec<Span>,
    /// When a run that is under way at step 0 may end. That run is no start.
    pub carried: Option<Span>,
    pub finish: Option<Rc<Finish>>,
    mask: Vec<Mask>,
    /// Running totals of forced and of barred steps, so that a run is tested in constant time.
    marked_before: Vec<[u32; 2]>,
    /// Some step is both forced and barred.
    contradictory: bool,
}

impl Rules {
    pub fn new(steps: usize, starts: Span, duration: Span, period: Span) -> Self {
        let duration = Span::new(duration.min.clamp(1, steps), duration.max.min(steps));
        let period = Span::new(period.min.clamp(duration.min + 1, steps + 1), period.max.clamp(1, steps + 1));
        Self {
            steps,
            starts,
            duration,
            period,
            nth_start: vec![Span::new(0, period.max - 1)],
            carried: None,
            finish: None,
            mask: vec![Mask::Free; steps],
            marked_before: vec![[0; 2]; steps + 1],
            contradictory: false,
        }
    }

    pub fn mask(&self) -> &[Mask] {
        &self.mask
    }

    /// Forces or bars each stretch of steps; parts beyond the horizon are ignored.
    pub fn mark(&mut self, marks: impl IntoIterator<Item = (Run, Mask)>) {
        for (run, mark) in marks {
            for step in run.within(Run::new(0, self.steps)).steps() {
                self.contradictory |= ![Mask::Free, mark].contains(&self.mask[step]);
                self.mask[step] = mark;
            }
        }
        for (step, &mark) in self.mask.iter().enumerate() {
            let [on, off] = self.marked_before[step];
            self.marked_before[step + 1] = [on + u32::from(mark == Mask::On), off + u32::from(mark == Mask::Off)];
        }
    }

    /// Limits the start with this index, counted from 0.
    pub fn limit_start(&mut self, nth: usize, allowed: Span) {
        if self.nth_start.len() <= nth {
            self.nth_start.resize(nth + 1, Span::ANY);
        }
        self.nth_start[nth] = self.nth_start[nth].meet(allowed);
    }

    /// The start counts left by `starts`, the compulsory starts and the room in the horizon.
    pub fn possible_starts(&self) -> Span {
        let compulsory = self.nth_start.iter().rposition(|allowed| allowed.max < self.steps).map_or(0, |nth| nth + 1);
        let room = if self.can_repeat() { self.steps.div_ceil(self.period.min) } else { 1 };
        if self.contradictory { Span::new(1, 0) } else { self.starts.meet(Span::new(compulsory, room)) }
    }

    pub fn is_contradictory(&self) -> bool {
        self.contradictory
    }

    pub fn can_repeat(&self) -> bool {
        self.duration.min <= self.duration.max && self.period.min <= self.period.max && self.period.min < self.steps
    }

    /// The runs that count as starts.
    pub fn fresh<'a>(&self, runs: &'a [Run]) -> &'a [Run] {
        let carried = self.carried.is_some() && runs.first().is_some_and(|run| run.start == 0);
        &runs[usize::from(carried)..]
    }

    /// Where the run under way at step 0 ends; 0 if there is none.
    pub fn carried_end(&self, runs: &[Run]) -> usize {
        if self.fresh(runs).len() < runs.len() { runs[0].end } else { 0 }
    }

    /// When a run from `start` may end.
    pub fn ends(&self, start: usize) -> Span {
        Span::new((start + self.duration.min).min(self.steps), (start + self.duration.max).min(self.steps))
    }

    pub fn may_finish(&self, last_start: Option<usize>, running: bool) -> bool {
        let ways = |finish: &Finish| last_start.map_or(finish.without_start, |start| finish.by_last_start[start]);
        last_start.is_none_or(|start| self.steps - start <= self.period.max)
            && self.finish.as_deref().is_none_or(|finish| ways(finish)[usize::from(running)])
    }

    pub fn admits(&self, runs: &[Run]) -> bool {
        let fresh = self.fresh(runs);
        let timed = |(nth, allowed): (usize, &Span)| {
            fresh.get(nth).map_or(allowed.max >= self.steps, |run| allowed.holds(run.start))
        };
        let running = runs.last().is_some_and(|run| run.end == self.steps);
        self.starts.holds(fresh.len())
            && fresh.iter().all(|run| run.start < self.steps && self.ends(run.start).holds(run.end))
            && runs.windows(2).all(|pair| pair[0].end < pair[1].start)
            && fresh.windows(2).all(|pair| self.period.holds(pair[1].start - pair[0].start))
            && self.nth_start.iter().enumerate().all(timed)
            && self.carried.is_none_or(|ends| ends.holds(self.carried_end(runs)))
            && self.may_finish(fresh.last().map(|run| run.start), running)
            && self.obeys_mask(runs)
    }

    pub fn obeys_mask(&self, runs: &[Run]) -> bool {
        let marked = self.marked_before[self.steps];
        let covered = |kind: usize| -> u32 {
            runs.iter().map(|run| self.marked_before[run.end][kind] - self.marked_before[run.start][kind]).sum()
        };
        !self.contradictory && (marked[0] == 0 || covered(0) == marked[0]) && (marked[1] == 0 || covered(1) == 0)
    }
}
