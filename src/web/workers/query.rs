//! A side question for the worker pool, asked again whenever it changes.

use leptos::prelude::*;

use super::pool::Pool;
use crate::job::worker::Reply;
use crate::job::{Answer, Progress, Request};
use crate::support::error::Error;
use crate::support::words;

#[derive(Clone, Copy)]
pub struct Query {
    /// `None` while there is no question, or no answer yet.
    pub reply: RwSignal<Option<Result<Answer, Error>>>,
    /// What came on the way to it.
    pub progress: RwSignal<Vec<Answer>>,
    request: Memo<Option<Request>>,
}

impl Query {
    pub fn new(
        pool: StoredValue<Pool, LocalStorage>,
        request: impl Fn() -> Option<Request> + Send + Sync + 'static,
    ) -> Self {
        let query =
            Self { reply: RwSignal::new(None), progress: RwSignal::default(), request: Memo::new(move |_| request()) };
        // Dropping the last ticket cancels its job.
        let ticket = StoredValue::new_local(None);
        Effect::new(move || {
            ticket.set_value(None);
            query.reply.set(None);
            query.progress.set(Vec::new());
            let listener = move |reply: Reply| match reply {
                Reply::Done(answer) => _ = query.reply.try_set(Some(answer)),
                Reply::Progress(Progress::Answer(answer)) => _ = query.progress.try_update(|all| all.push(answer)),
                Reply::Progress(Progress::Power(_) | Progress::Log(_)) => {}
            };
            ticket
                .set_value(query.request.get().map(|request| pool.with_value(|pool| pool.submit(&request, listener))));
        });
        query
    }

    pub fn answer(self) -> Option<Answer> {
        self.reply.get()?.ok()
    }

    pub fn is_busy(self) -> bool {
        self.request.read().is_some() && self.reply.read().is_none()
    }

    /// In place of the answer, while there is none.
    pub fn placeholder(self) -> Option<String> {
        match &*self.reply.read() {
            Some(Err(error)) => Some(words::sentence(&error.faults.first()?.message)),
            _ => self.is_busy().then(|| "Solving…".into()),
        }
    }
}
