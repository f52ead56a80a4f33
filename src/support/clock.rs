//! Counts work and watches the time limit.
//!
//! The search divides its effort by counted work, never by time, so a proven plan is the same on every machine.

use web_time::Instant;

/// About a third of a millisecond between looks at the real clock.
const POLL_WORK: u64 = 300_000;

/// The time ran out, or the caller asked to stop.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stopped;

pub struct Clock<'a> {
    began: Instant,
    limit_s: f64,
    /// In units of roughly a nanosecond.
    work: u64,
    work_limit: u64,
    next_poll: u64,
    stop_requested: &'a dyn Fn() -> bool,
}

impl<'a> Clock<'a> {
    pub fn new(limit_s: f64, stop_requested: &'a dyn Fn() -> bool) -> Self {
        Self { began: Instant::now(), limit_s, work: 0, work_limit: u64::MAX, next_poll: 0, stop_requested }
    }

    pub fn work(&self) -> u64 {
        self.work
    }

    pub fn elapsed_s(&self) -> f64 {
        self.began.elapsed().as_secs_f64()
    }

    pub fn remaining_s(&self) -> f64 {
        (self.limit_s - self.elapsed_s()).max(0.0)
    }

    pub fn is_over(&self) -> bool {
        self.elapsed_s() >= self.limit_s || (self.stop_requested)()
    }

    /// Runs `job` with the clock stopping it after `work` more.
    pub fn with_budget<T>(&mut self, work: u64, job: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.work_limit;
        self.work_limit = outer.min(self.work.saturating_add(work));
        let result = job(self);
        self.work_limit = outer;
        result
    }

    /// Runs `job` with the clock stopping it after this share of the time that is left.
    pub fn with_time_share<T>(&mut self, share: f64, job: impl FnOnce(&mut Self) -> T) -> T {
        let outer_s = self.limit_s;
        self.limit_s = self.elapsed_s() + share * self.remaining_s();
        let result = job(self);
        self.limit_s = outer_s;
        result
    }

    pub fn spend(&mut self, work: usize) -> Result<(), Stopped> {
        self.work += work as u64;
        if self.work >= self.next_poll {
            if self.is_over() {
                return Err(Stopped);
            }
            self.next_poll = self.work + POLL_WORK;
        }
        if self.work > self.work_limit { Err(Stopped) } else { Ok(()) }
    }
}
