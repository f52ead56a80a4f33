//! Re-plans whenever the mission changes, and keeps the last result on show meanwhile.

use std::cell::RefCell;
use std::sync::Arc;
use std::time::Duration;

use leptos::prelude::*;

use super::pool::{Pool, Ticket};
use super::store::Store;
use crate::job::{Progress, Request};
use crate::mission::Power;
use crate::worker::Reply;
use crate::{Error, Mission, Options, Plan, Status};

/// Shorter than the command line's, as every edit starts a search and a laptop may be on its battery.
const TIME_LIMIT_S: f64 = 20.0;

/// A plan with the mission and power that it is for, which may be older than the editor's.
pub struct Shown {
    pub mission: Arc<Mission>,
    pub power: Arc<Vec<Power>>,
    pub plan: Plan,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Phase {
    /// What is shown is from before the last edit.
    Starting,
    Improving,
    Finished,
    Stopped,
    Failed(Error),
}

#[derive(Clone, Copy)]
pub struct Planner {
    store: Store,
    pub options: RwSignal<Options>,
    pub shown: RwSignal<Option<Arc<Shown>>>,
    pub phase: RwSignal<Phase>,
    /// The latest word on the current mission, even when it holds no schedule yet.
    latest: StoredValue<Option<Arc<Shown>>>,
    watch: StoredValue<Option<TimeoutHandle>>,
    pub pool: StoredValue<Pool, LocalStorage>,
    ticket: StoredValue<Option<Ticket>, LocalStorage>,
}

impl Planner {
    pub fn new(store: Store) -> Self {
        let planner = Self {
            store,
            options: RwSignal::new(Options { time_limit_s: TIME_LIMIT_S, ..Options::default() }),
            shown: RwSignal::new(None),
            phase: RwSignal::new(Phase::Starting),
            latest: StoredValue::new(None),
            watch: StoredValue::new(None),
            pool: StoredValue::new_local(Pool::new()),
            ticket: StoredValue::new_local(None),
        };
        // The mission's name is no reason to plan again.
        let subject = Memo::new(move |_| {
            store.valid().map(|mission| (Mission { name: String::new(), ..mission }, planner.options.get()))
        });
        Effect::new(move || {
            // A memo must be read, not just tracked, for its own sources to be followed.
            subject.with(|_| ());
            untrack(|| planner.start());
        });
        planner
    }

    pub fn is_busy(self) -> bool {
        matches!(*self.phase.read(), Phase::Starting | Phase::Improving)
    }

    /// Whether the editor holds something that the shown plan does not answer, and will not until it is mended.
    pub fn is_stale(self) -> bool {
        !self.store.faults.read().is_empty()
            || !self.store.typos.read().is_empty()
            || matches!(*self.phase.read(), Phase::Failed(_))
    }

    pub fn start(self) {
        self.ticket.set_value(None);
        self.latest.set_value(None);
        self.watch.get_value().inspect(|watch| watch.clear());
        let Some(mission) = self.store.valid() else { return self.phase.set(Phase::Stopped) };
        self.phase.set(Phase::Starting);
        let previous = self.shown.get_untracked().map_or(Vec::new(), |shown| shown.plan.satellites.clone());
        let request = Request { mission, options: self.options.get_untracked(), previous };
        let (mission, power) = (Arc::new(request.mission.clone()), RefCell::new(Arc::default()));
        let listener = move |reply: Reply| {
            let (plan, done) = match reply {
                Reply::Done(Err(error)) => return self.phase.set(Phase::Failed(error)),
                Reply::Progress(Progress::Power(found)) => {
                    *power.borrow_mut() = Arc::new(found);
                    (Plan::unknown(), false)
                }
                Reply::Progress(Progress::Plan(plan)) => (plan, false),
                Reply::Done(Ok(plan)) => (plan, true),
            };
            let worth_showing = done || plan.status != Status::Unknown;
            let shown = Arc::new(Shown { mission: mission.clone(), power: power.borrow().clone(), plan });
            self.latest.set_value(Some(shown.clone()));
            if worth_showing {
                self.shown.set(Some(shown));
                self.phase.set(if done { Phase::Finished } else { Phase::Improving });
            }
        };
        // The general solver can go a long while between looks at the clock.
        let overdue = Duration::from_secs_f64(1.05 * request.options.time_limit_s + 0.05);
        let watch = set_timeout_with_handle(
            move || {
                if untrack(|| self.is_busy()) && self.latest.read_value().is_some() {
                    self.stop()
                }
            },
            overdue,
        );
        self.watch.set_value(watch.ok());
        self.ticket.set_value(Some(self.pool.with_value(|pool| pool.submit(&request, listener))));
    }

    /// Keeps the best plan so far.
    pub fn stop(self) {
        self.ticket.set_value(None);
        match self.latest.get_value() {
            Some(latest) => {
                self.shown.set(Some(latest));
                self.phase.set(Phase::Stopped);
            }
            None => self.phase.set(Phase::Failed(Error::new("stopped before the supply was known"))),
        }
    }
}
