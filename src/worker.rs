//! The page's web worker: a [`Request`] in, [`Reply`]s out. It is stopped by being terminated.

use serde::{Deserialize, Serialize};
use wasm_bindgen::prelude::*;
use web_sys::{DedicatedWorkerGlobalScope, MessageEvent};

use crate::job::{self, Progress, Request};
use crate::{Error, Plan};

/// Plans come no faster than the page can draw them.
const REPORT_EVERY_MS: f64 = 100.0;

#[derive(Debug, Serialize, Deserialize)]
pub(crate) enum Reply {
    /// Messages sent before this would be lost.
    Ready,
    Progress(Progress),
    Done(Result<Plan, Error>),
}

fn reply(scope: &DedicatedWorkerGlobalScope, reply: &Reply) {
    if let Ok(message) = serde_wasm_bindgen::to_value(reply) {
        // If the page is gone there is no one to tell.
        let _ = scope.post_message(&message);
    }
}

/// Starts listening.
pub fn main() {
    let scope: DedicatedWorkerGlobalScope = js_sys::global().unchecked_into();
    let replies = scope.clone();
    let on_message = Closure::<dyn Fn(MessageEvent)>::new(move |event: MessageEvent| {
        let (mut reported_ms, mut objective) = (f64::NEG_INFINITY, None);
        let mut report = |progress: Progress| {
            if let Progress::Plan(plan) = &progress {
                // Stop keeps the last plan that the page has seen, so a better one is never held back.
                if plan.objective == objective && plan.bound.is_some() && plan.solve_ms < reported_ms + REPORT_EVERY_MS
                {
                    return;
                }
                (reported_ms, objective) = (plan.solve_ms, plan.objective);
            }
            reply(&replies, &Reply::Progress(progress));
        };
        let request = serde_wasm_bindgen::from_value::<Request>(event.data()).map_err(Error::new);
        reply(&replies, &Reply::Done(request.and_then(|request| job::run(&request, &|| false, &mut report))));
    });
    scope.set_onmessage(Some(on_message.into_js_value().unchecked_ref()));
    reply(&scope, &Reply::Ready);
}
