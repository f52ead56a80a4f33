//! Counts work, watches the time limit, and shares both among threads.
//!
//! The search divides its effort by counted work, never by time, so a proven plan is the same on every machine.

use std::sync::atomic::{AtomicBool, Ordering};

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
    stop: Stop<'a>,
}

#[derive(Clone, Copy)]
enum Stop<'a> {
    /// The caller's own function, which only its thread may call.
    Asked(&'a dyn Fn() -> bool),
    /// Set by that thread for the others.
    #[cfg_attr(target_arch = "wasm32", allow(dead_code))]
    Told(&'a AtomicBool),
}

/// A job that has been given its item.
type Job<'a> = dyn FnMut(&mut Clock) + Send + 'a;

impl<'a> Clock<'a> {
    pub fn new(limit_s: f64, stop_requested: &'a dyn Fn() -> bool) -> Self {
        let stop = Stop::Asked(stop_requested);
        Self { began: Instant::now(), limit_s, work: 0, work_limit: u64::MAX, next_poll: 0, stop }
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
        self.elapsed_s() >= self.limit_s
            || match self.stop {
                Stop::Asked(stop_requested) => stop_requested(),
                Stop::Told(flag) => flag.load(Ordering::Relaxed),
            }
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

    #[inline]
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

    /// Runs `job` on each item, on all cores where there are threads. Each has a clock of its own and all their work is
    /// counted, so the results do not depend on the number of threads.
    pub fn side_by_side<T: Send, R: Send>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        job: impl Fn(T, &mut Clock) -> Result<R, Stopped> + Sync,
    ) -> Result<Vec<R>, Stopped> {
        let mut slots: Vec<_> = items.into_iter().map(|item| (Some(item), Err(Stopped))).collect();
        let mut jobs = Vec::new();
        for (item, result) in &mut slots {
            jobs.push(|clock: &mut Clock| *result = item.take().map_or(Err(Stopped), |item| job(item, clock)));
        }
        self.run_all(jobs.iter_mut().map(|job| job as &mut Job).collect());
        slots.into_iter().map(|(_, result)| result).collect()
    }

    /// Runs two jobs side by side, and returns the work of each.
    pub fn both(
        &mut self,
        mut one: impl FnMut(&mut Clock) -> Result<(), Stopped> + Send,
        mut other: impl FnMut(&mut Clock) -> Result<(), Stopped> + Send,
    ) -> Result<[u64; 2], Stopped> {
        let (mut first, mut second) = (Err(Stopped), Err(Stopped));
        self.run_all(vec![
            &mut |clock: &mut Clock| first = one(clock).map(|()| clock.work),
            &mut |clock: &mut Clock| second = other(clock).map(|()| clock.work),
        ]);
        Ok([first?, second?])
    }

    fn run_all(&mut self, jobs: Vec<&mut Job>) {
        let (began, limit_s, work_limit) = (self.began, self.limit_s, self.work_limit.saturating_sub(self.work));
        let run = move |job: &mut Job, stop: Stop| {
            let mut clock = Clock { began, limit_s, work: 0, work_limit, next_poll: 0, stop };
            if !clock.is_over() {
                job(&mut clock);
            }
            clock.work
        };
        #[cfg(not(target_arch = "wasm32"))]
        if jobs.len() > 1 && rayon::current_num_threads() > 1 {
            self.work += on_threads(jobs, &run, self.stop);
            return;
        }
        self.work += jobs.into_iter().map(|job| run(job, self.stop)).sum::<u64>();
    }
}

/// Returns the jobs' work.
#[cfg(not(target_arch = "wasm32"))]
fn on_threads(jobs: Vec<&mut Job>, run: &(dyn Fn(&mut Job, Stop) -> u64 + Sync), stop: Stop) -> u64 {
    use std::sync::mpsc::{RecvTimeoutError, channel};

    use rayon::prelude::*;

    let run_told = |flag: &AtomicBool| jobs.into_par_iter().with_max_len(1).map(|job| run(job, Stop::Told(flag))).sum();
    let flag = AtomicBool::new(false);
    match stop {
        Stop::Told(flag) => run_told(flag),
        // One of the pool's own threads must not wait for the pool.
        Stop::Asked(_) if rayon::current_thread_index().is_some() => run_told(&flag),
        Stop::Asked(stop_requested) => rayon::in_place_scope(|scope| {
            let ((sender, done), flag) = (channel(), &flag);
            scope.spawn(move |_| _ = sender.send(run_told(flag)));
            loop {
                match done.recv_timeout(std::time::Duration::from_millis(2)) {
                    Err(RecvTimeoutError::Timeout) => _ = flag.fetch_or(stop_requested(), Ordering::Relaxed),
                    // A job that panics sends nothing, and the scope passes its panic on.
                    sent => return sent.unwrap_or(0),
                }
            }
        }),
    }
}
