//! The page's web workers: a [`Request`] in, [`Reply`]s out. Each is stopped by being terminated.

use serde::{Deserialize, Serialize};
use wasm_bindgen::prelude::*;
use web_sys::{DedicatedWorkerGlobalScope, MessageEvent};

use super::{Answer, Progress, Request};
use crate::support::error::Error;

/// Schedules come no faster than the page can draw them.
const REPORT_EVERY_MS: f64 = 150.0;

#[derive(Debug, Serialize, Deserialize)]
pub(crate) enum Reply {
    Progress(Progress),
    Done(Result<Answer, Error>),
}

fn reply(scope: &DedicatedWorkerGlobalScope, reply: &Reply) {
    if let Ok(message) = serde_wasm_bindgen::to_value(reply) {
        // If the page is gone there is no one to tell.
        let _ = scope.post_message(&message);
    }
}

type Run = fn(&Request, &dyn Fn() -> bool, &mut dyn FnMut(Progress)) -> Result<Answer, Error>;

/// Starts the worker that makes everyday plans.
pub fn main() {
    listen(super::run::run_everyday);
}

/// Starts the worker that answers any request. The page fetches it when it is first needed.
pub fn analyst_main() {
    listen(super::run);
}

fn listen(run: Run) {
    let scope: DedicatedWorkerGlobalScope = js_sys::global().unchecked_into();
    let replies = scope.clone();
    let on_message = Closure::<dyn Fn(MessageEvent)>::new(move |event: MessageEvent| {
        let (mut reported_ms, mut objective) = (0.0, None);
        let mut report = |progress: Progress| {
            if let Progress::Answer(Answer::Schedule(plan)) = &progress {
                // A quick search shows only its result. After that a better plan is never held back, as Stop keeps
                // the last one that the page has seen.
                let better = plan.objective > objective && reported_ms > 0.0;
                if !better && plan.bound.is_some() && plan.solve_ms < reported_ms + REPORT_EVERY_MS {
                    return;
                }
                (reported_ms, objective) = (plan.solve_ms, plan.objective);
            }
            reply(&replies, &Reply::Progress(progress));
        };
        let request = serde_wasm_bindgen::from_value::<Request>(event.data()).map_err(Error::new);
        reply(&replies, &Reply::Done(request.and_then(|request| run(&request, &|| false, &mut report))));
    });
    scope.set_onmessage(Some(on_message.into_js_value().unchecked_ref()));
}
