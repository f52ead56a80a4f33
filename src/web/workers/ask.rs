//! One question for the worker pool, as a future.

use std::cell::RefCell;
use std::rc::Rc;

use wasm_bindgen_futures::JsFuture;

use super::pool::{DIED, Pool};
use crate::job::worker::Reply;
use crate::job::{Answer, Progress, Request};
use crate::mission::Power;
use crate::support::error::Error;

pub async fn ask(pool: Pool, request: &Request) -> Result<(Vec<Power>, Answer), Error> {
    let (replies, mut ticket) = (Rc::new(RefCell::new((Vec::new(), None))), None);
    let done = js_sys::Promise::new(&mut |resolve, _| {
        let replies = replies.clone();
        let listener = move |reply: Reply| match reply {
            Reply::Progress(Progress::Power(power)) => replies.borrow_mut().0 = power,
            Reply::Progress(Progress::Answer(_) | Progress::Log(_)) => {}
            Reply::Done(answer) => {
                replies.borrow_mut().1 = Some(answer);
                let _ = resolve.call0(&wasm_bindgen::JsValue::NULL);
            }
        };
        ticket = Some(pool.submit(request, listener));
    });
    let _ = JsFuture::from(done).await;
    let (power, answer) = replies.take();
    Ok((power, answer.unwrap_or(Err(Error::new(DIED)))?))
}
