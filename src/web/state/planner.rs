//! Re-plans whenever the mission changes, and keeps the last result on show meanwhile.

use std::cell::RefCell;
use std::sync::Arc;
use std::time::Duration;

use leptos::prelude::*;

use super::document::Document;
use super::notices::Notices;
use crate::analysis::plan::Plan;
use crate::analysis::plan::Summary;
use crate::job::Options;
use crate::job::worker::Reply;
use crate::job::{Answer, Progress, Question, Request, overrun};
use crate::mission::Mission;
use crate::mission::{Power, Purpose};
use crate::planner::report::Status;
use crate::support::error::Error;
use crate::web::workers::pool::{DIED, Pool, Ticket};

/// Shorter than the command line's, as every edit starts a search and a laptop may be on its battery.
const TIME_LIMIT_S: f64 = 20.0;
const QUESTION_LIMIT_S: f64 = 8.0;

/// The gap at which a plan is an answer. No mission's figures are known as closely as this.
pub fn usual_gap(mission: &Mission) -> f64 {
    match mission.purpose {
        Purpose::All => 0.01,
        // A Pareto point has a gap of its own.
        Purpose::Schedule if mission.trade_off.is_none() => 0.001,
        _ => 0.0,
    }
}

/// An answer with the mission and power that it is for, which may be older than the editor's.
pub struct Shown {
    pub mission: Arc<Mission>,
    pub power: Arc<Vec<Power>>,
    pub answer: Answer,
    pub summary: Summary,
}

/// A mission with its supply, eclipses and passes.
pub struct Environment {
    pub mission: Arc<Mission>,
    pub power: Arc<Vec<Power>>,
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
    document: Document,
    notices: Notices,
    pub options: RwSignal<Options>,
    /// The user's, in place of [`usual_gap`].
    pub gap: RwSignal<Option<f64>>,
    pub shown: RwSignal<Option<Arc<Shown>>>,
    /// The latest mission whose power and passes are known, which comes before its plan.
    pub environment: RwSignal<Option<Arc<Environment>>>,
    pub phase: RwSignal<Phase>,
    /// The latest word on the current mission, even when it holds no plan yet.
    latest: StoredValue<Option<Arc<Shown>>>,
    watch: StoredValue<Option<TimeoutHandle>>,
    pub pool: StoredValue<Pool, LocalStorage>,
    ticket: StoredValue<Option<Ticket>, LocalStorage>,
}

impl Planner {
    pub fn new(document: Document, notices: Notices) -> Self {
        let planner = Self {
            document,
            notices,
            options: RwSignal::new(Options { time_limit_s: TIME_LIMIT_S, ..Options::default() }),
            gap: RwSignal::new(None),
            shown: RwSignal::new(None),
            environment: RwSignal::new(None),
            phase: RwSignal::new(Phase::Starting),
            latest: StoredValue::new(None),
            watch: StoredValue::new(None),
            pool: StoredValue::new_local(Pool::new()),
            ticket: StoredValue::new_local(None),
        };
        let subject =
            Memo::new(move |_| document.valid().map(|mission| (mission.bare(), planner.options_for(&mission))));
        Effect::new(move || {
            // A memo must be read, not just tracked, for its own sources to be followed.
            subject.with(|_| ());
            untrack(|| planner.start());
        });
        planner
    }

    /// At the usual gap the search goes on briefly, as a proof is often near.
    pub fn options_for(self, mission: &Mission) -> Options {
        let gap = self.gap.get();
        Options { gap: gap.unwrap_or(usual_gap(mission)), settle: gap.is_none(), ..self.options.get() }
    }

    pub fn is_busy(self) -> bool {
        matches!(*self.phase.read(), Phase::Starting | Phase::Improving)
    }

    /// Whether the editor holds something that the shown plan does not answer, and will not until it is mended.
    pub fn is_stale(self) -> bool {
        !self.document.faults.read().is_empty()
            || !self.document.typos.read().is_empty()
            || matches!(*self.phase.read(), Phase::Failed(_))
    }

    /// What is shown, if it answers the mission in the editor.
    pub fn current(self) -> Option<Arc<Shown>> {
        self.shown.get().filter(|_| !self.is_stale() && self.phase.get() != Phase::Starting)
    }

    /// A question about the schedule on show, once its search has ended.
    pub fn about_plan(self, question: impl FnOnce(Plan) -> Question) -> Option<Request> {
        let shown = self.current().filter(|_| !self.is_busy())?;
        let plan = shown.answer.schedule().filter(|plan| plan.objective.is_some())?.clone();
        let options = Options { time_limit_s: QUESTION_LIMIT_S, ..Options::default() };
        Some(Request { mission: shown.mission.bare(), options, question: question(plan) })
    }

    pub fn start(self) {
        self.search(true);
    }

    /// A worker that dies is replaced once; a second death would most likely be followed by a third.
    fn search(self, first_try: bool) {
        self.ticket.set_value(None);
        self.latest.set_value(None);
        self.watch.get_value().inspect(|watch| watch.clear());
        let Some(mission) = self.document.valid() else { return self.phase.set(Phase::Stopped) };
        self.phase.set(Phase::Starting);
        let (purpose, shown) = (mission.purpose, self.shown.get_untracked());
        let options = self.options_for(&mission);
        let mut request = Request::new(mission, purpose, options);
        match shown.as_ref().map(|shown| (shown.mission.purpose, shown.answer.schedule())) {
            Some((before, Some(plan))) if before == purpose && purpose.plans_tasks() => {
                request.question = Question::Schedule(plan.satellites.clone())
            }
            Some((before, _)) if before != purpose => self.shown.set(None),
            _ => {}
        }
        let (mission, power) = (Arc::new(request.mission.clone()), RefCell::new(Arc::default()));
        let listener = move |reply: Reply| {
            let is_power = matches!(reply, Reply::Progress(Progress::Power(_)));
            let (answer, done) = match reply {
                Reply::Done(Err(error)) if first_try && error == Error::new(DIED) => {
                    let title = "The solver stopped unexpectedly, and was restarted.";
                    self.notices.tell(title, "Your mission is intact.");
                    return untrack(|| self.search(false));
                }
                Reply::Done(Err(error)) => return self.phase.set(Phase::Failed(error)),
                Reply::Progress(Progress::Power(found)) => {
                    *power.borrow_mut() = Arc::new(found);
                    (Answer::Schedule(Plan::unknown()), false)
                }
                Reply::Progress(Progress::Log(_)) => return,
                Reply::Progress(Progress::Answer(answer)) => (answer, false),
                Reply::Done(Ok(answer)) => (answer, true),
            };
            let summary = answer.summary(&mission);
            let shown = Arc::new(Shown { mission: mission.clone(), power: power.borrow().clone(), answer, summary });
            self.latest.set_value(Some(shown.clone()));
            if is_power {
                self.environment
                    .set(Some(Arc::new(Environment { mission: mission.clone(), power: shown.power.clone() })));
            } else if done || shown.summary.status != Status::Unknown {
                self.shown.set(Some(shown));
                self.phase.set(if done { Phase::Finished } else { Phase::Improving });
            }
        };
        self.watch_for_overrun(request.options.time_limit_s);
        self.ticket.set_value(Some(self.pool.with_value(|pool| pool.submit(&request, listener))));
    }

    fn watch_for_overrun(self, time_limit_s: f64) {
        let overdue = move || {
            let status = self.latest.read_value().as_ref().map(|latest| latest.summary.status);
            if untrack(|| self.is_busy()) && status.is_some_and(overrun::may_cut_short) {
                self.stop();
            }
        };
        let wait = Duration::from_secs_f64(overrun::deadline_s(time_limit_s));
        self.watch.set_value(set_timeout_with_handle(overdue, wait).ok());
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
