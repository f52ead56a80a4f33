//! Runs a study on the worker pool, a few jobs at a time.

use leptos::prelude::*;

use super::document::Document;
use super::planner::Planner;
use crate::job::worker::Reply;
use crate::study::{Case, Study};
use crate::support::error::Error;
use crate::web::workers::pool::Ticket;

#[derive(Clone, Copy)]
pub struct StudyRunner {
    planner: Planner,
    pub study: RwSignal<Option<Study>>,
    pub failure: RwSignal<Option<Error>>,
    /// Jobs of the current batch that have not come back; 0 once it has ended.
    pub unfinished: RwSignal<usize>,
    queue: StoredValue<Vec<Case>>,
    tickets: StoredValue<Vec<Ticket>, LocalStorage>,
}

impl StudyRunner {
    pub fn new(document: Document, planner: Planner) -> Self {
        let (study, failure, unfinished) = Default::default();
        let runner = Self {
            planner,
            study,
            failure,
            unfinished,
            queue: StoredValue::default(),
            tickets: StoredValue::new_local(Vec::new()),
        };
        // A study of a mission that has since changed would mislead.
        Effect::new(move || {
            let mission = document.mission.read();
            if runner.study.read_untracked().as_ref().is_some_and(|study| !study.covers(&mission)) {
                runner.stop();
                runner.study.set(None);
            }
            runner.failure.set(None);
        });
        runner
    }

    pub fn start(self, study: Result<Study, Error>) {
        self.stop();
        self.failure.set(study.as_ref().err().cloned());
        self.study.set(study.ok());
        self.next_batch();
    }

    /// Keeps the points so far.
    pub fn stop(self) {
        self.tickets.set_value(Vec::new());
        self.queue.set_value(Vec::new());
        self.unfinished.set(0);
    }

    fn next_batch(self) {
        let mut batch = self.study.write().as_mut().map_or(Vec::new(), Study::next_batch);
        batch.reverse();
        self.unfinished.set(batch.len());
        self.queue.set_value(batch);
        let cores = window().navigator().hardware_concurrency().clamp(2.0, 8.0) as usize;
        (0..cores).for_each(|_| self.submit_next());
    }

    fn submit_next(self) {
        let Some(case) = self.queue.write_value().pop() else { return };
        let request = case.request.clone();
        let listener = move |reply: Reply| match reply {
            Reply::Done(Ok(answer)) => {
                self.study.write().iter_mut().for_each(|study| study.accept(case.clone(), answer.clone()));
                *self.unfinished.write() -= 1;
                if self.unfinished.get_untracked() == 0 { self.next_batch() } else { self.submit_next() }
            }
            Reply::Done(Err(error)) => {
                self.stop();
                self.failure.set(Some(error));
            }
            Reply::Progress(_) => {}
        };
        let ticket = self.planner.pool.with_value(|pool| pool.submit(&request, listener));
        self.tickets.write_value().push(ticket);
    }
}
