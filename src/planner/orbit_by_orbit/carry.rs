//! One block's rules within one orbit, given what it did before and what it must still be able to do after.

use std::rc::Rc;

use crate::planner::pricing::{Finish, Mask, Pricer, Rules};
use crate::planner::problem::steps::{Run, Span};
use crate::support::clock::{Clock, Stopped};

/// A block's state at the start of an orbit.
#[derive(Clone, Copy, Debug, Default)]
pub struct Carried {
    /// Steps since its last start.
    age: Option<usize>,
    running: bool,
}

impl Carried {
    /// After `runs`, at step `now`.
    pub fn of(runs: &[Run], now: usize) -> Self {
        Self { age: runs.last().map(|run| now - run.start), running: runs.last().is_some_and(|run| run.end == now) }
    }
}

pub struct Carry<'a> {
    /// Over the whole horizon, but with the start counts of one orbit.
    whole: &'a Rules,
    length: usize,
    /// By orbit; `None` where any ending will do.
    finishes: Vec<Option<Rc<Finish>>>,
}

impl<'a> Carry<'a> {
    /// Works back from the last orbit to find the endings that the block's own rules can go on from.
    pub fn new(whole: &'a Rules, length: usize, clock: &mut Clock) -> Result<Self, Stopped> {
        let orbits = whole.steps / length;
        let mut carry = Self { whole, length, finishes: vec![None; orbits] };
        let mask = |orbit: usize| &whole.mask()[orbit * length..][..length];
        let mut pricer = Pricer::default();
        for next in (1..orbits).rev() {
            if next + 1 < orbits && mask(next) == mask(next + 1) && carry.finishes[next] == carry.finishes[next + 1] {
                carry.finishes[next - 1] = carry.finishes[next].clone();
                continue;
            }
            let mut finish = Finish { by_last_start: Vec::with_capacity(length), without_start: [true; 2] };
            for age in (1..=length).rev() {
                // A history that cannot arise is as good as viable.
                let possible = |running: bool| age <= whole.period.max && (!running || age <= whole.duration.max);
                let ways = [false, true].map(|running| {
                    !possible(running) || carry.viable(next, Carried { age: Some(age), running }, &mut pricer)
                });
                finish.by_last_start.push(ways);
                clock.spend(pricer.take_work())?;
            }
            carry.finishes[next - 1] = finish.by_last_start.iter().flatten().any(|way| !way).then(|| Rc::new(finish));
        }
        Ok(carry)
    }

    fn viable(&self, orbit: usize, history: Carried, pricer: &mut Pricer) -> bool {
        pricer.best(&self.plain_rules(orbit, history), &vec![0.0; self.length], &[], &mut Vec::new()).is_some()
    }

    fn plain_rules(&self, orbit: usize, history: Carried) -> Rules {
        let Rules { starts, duration, period, .. } = *self.whole;
        let first = orbit * self.length;
        let mut rules = Rules::new(self.length, starts, duration, period);
        rules.mark(
            self.whole.mask()[first..][..self.length]
                .iter()
                .zip(0..)
                .map(|(&mark, step)| (Run::new(step, step + 1), mark)),
        );
        rules.starts = if self.whole.is_contradictory() { Span::new(1, 0) } else { starts };
        let left = |span: Span, age: usize| Span::new(span.min.saturating_sub(age), span.max.saturating_sub(age));
        rules.nth_start[0] = history.age.map_or(left(Span::new(0, period.max), first + 1), |age| left(period, age));
        let ends = history.age.filter(|_| history.running).map(|age| left(duration, age));
        rules.carried = ends.map(|ends| Span::new(ends.min.min(self.length), ends.max.min(self.length)));
        rules.finish = self.finishes[orbit].clone();
        rules
    }

    /// With `stop`, the block may not run into the next orbit, unless it cannot help it.
    pub fn rules(&self, orbit: usize, history: Carried, stop: bool) -> Rules {
        let mut rules = self.plain_rules(orbit, history);
        if orbit + 1 == self.finishes.len() {
            return rules;
        }
        let mut pricer = Pricer::default();
        let free = || Finish { by_last_start: vec![[true; 2]; self.length], without_start: [true; 2] };
        if rules.possible_starts().min == 0 {
            let later = |running: bool| Carried { age: history.age.map(|age| age + self.length), running };
            let without_start = [false, true].map(|running| self.viable(orbit + 1, later(running), &mut pricer));
            if without_start != [true; 2] {
                rules.finish =
                    Some(Rc::new(Finish { without_start, ..rules.finish.as_deref().cloned().unwrap_or_else(free) }));
            }
        }
        let mut stopped = rules.clone();
        stopped.mark([(Run::new(self.length - 1, self.length), Mask::Off)]);
        if stop && pricer.best(&stopped, &vec![0.0; self.length], &[], &mut Vec::new()).is_some() {
            stopped
        } else {
            rules
        }
    }
}
