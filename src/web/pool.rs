//! Web workers. A busy one hears no messages, so a job is cancelled by terminating its worker; a spare is kept warm.
//!
//! The worker's code is fetched once and kept, so every worker is of this page's version, with or without a network.

use std::cell::RefCell;
use std::rc::{Rc, Weak};

use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::{JsFuture, spawn_local};
use web_sys::{MessageEvent, Worker};

use super::browser;
use crate::Error;
use crate::job::Request;
use crate::worker::Reply;

/// Follows the worker's own script: the first message is its compiled module.
const BOOT: &str =
    "\nself.onmessage = (event) => { self.onmessage = null; wasm_bindgen.initSync({ module: event.data }); };";

type Listener = Rc<dyn Fn(Reply)>;

struct Slot {
    id: u32,
    worker: Worker,
    ready: bool,
    job: Option<(u32, Listener)>,
    _handlers: [Closure<dyn Fn(JsValue)>; 2],
}

impl Drop for Slot {
    fn drop(&mut self) {
        self.worker.set_onmessage(None);
        self.worker.set_onerror(None);
        self.worker.terminate();
    }
}

#[derive(Default)]
struct State {
    /// The script's URL and the compiled module, once they have come; or why no worker can start.
    code: Option<Result<(String, JsValue), Error>>,
    slots: Vec<Slot>,
    waiting: Vec<(u32, JsValue, Listener)>,
    next_id: u32,
}

#[derive(Clone)]
pub struct Pool(Rc<RefCell<State>>);

/// Dropping it cancels the job; no reply comes after that.
pub struct Ticket {
    id: u32,
    pool: Pool,
}

impl Drop for Ticket {
    fn drop(&mut self) {
        let mut state = self.pool.0.borrow_mut();
        state.waiting.retain(|job| job.0 != self.id);
        state.slots.retain(|slot| slot.job.as_ref().is_none_or(|job| job.0 != self.id));
    }
}

fn cannot_start() -> Error {
    Error::new("the solver could not be loaded. Check the connection and reload; your mission is kept in the address")
}

async fn load_code() -> Result<(String, JsValue), JsValue> {
    let bytes = JsFuture::from(browser::fetch_linked("worker-module").await?.array_buffer()?).await?;
    let module = JsFuture::from(js_sys::WebAssembly::compile(&bytes));
    let script = JsFuture::from(browser::fetch_linked("worker-script").await?.text()?).await?;
    Ok((browser::blob_url(&(script.as_string().unwrap_or_default() + BOOT), "text/javascript")?, module.await?))
}

impl Pool {
    pub fn new() -> Self {
        let pool = Self(Rc::default());
        let loading = pool.clone();
        spawn_local(async move {
            let code = load_code().await.map_err(|_| cannot_start());
            loading.0.borrow_mut().code = Some(code);
            loading.dispatch();
        });
        pool
    }

    /// `listener` gets each reply, ending with `Done`, and never before this returns.
    pub fn submit(&self, request: &Request, listener: impl Fn(Reply) + 'static) -> Ticket {
        let id = self.new_id();
        let message = serde_wasm_bindgen::to_value(request).unwrap_or_default();
        self.0.borrow_mut().waiting.push((id, message, Rc::new(listener)));
        let pool = self.clone();
        spawn_local(async move { pool.dispatch() });
        Ticket { id, pool: self.clone() }
    }

    fn new_id(&self) -> u32 {
        let mut state = self.0.borrow_mut();
        state.next_id += 1;
        state.next_id
    }

    /// Hands waiting jobs to free workers, and starts workers until one will be left over.
    fn dispatch(&self) {
        let code = self.0.borrow().code.clone();
        let (url, module) = match code {
            None => return,
            Some(Ok(code)) => code,
            Some(Err(error)) => {
                let waiting = std::mem::take(&mut self.0.borrow_mut().waiting);
                return waiting.into_iter().for_each(|job| job.2(Reply::Done(Err(error.clone()))));
            }
        };
        let missing = {
            let State { slots, waiting, .. } = &mut *self.0.borrow_mut();
            for slot in slots.iter_mut().filter(|slot| slot.ready && slot.job.is_none()).take(waiting.len()) {
                let (id, message, listener) = waiting.remove(0);
                // Plain data always clones.
                let _ = slot.worker.post_message(&message);
                slot.job = Some((id, listener));
            }
            // The spare waits for the first worker, so as not to slow the first plan.
            let spare = usize::from(slots.iter().any(|slot| slot.ready));
            (waiting.len() + spare).saturating_sub(slots.iter().filter(|slot| slot.job.is_none()).count())
        };
        if (0..missing).try_for_each(|_| self.spawn(&url, &module)).is_err() {
            self.0.borrow_mut().code = Some(Err(cannot_start()));
            self.dispatch();
        }
    }

    fn spawn(&self, url: &str, module: &JsValue) -> Result<(), JsValue> {
        let (id, worker) = (self.new_id(), Worker::new(url)?);
        let handler = |read: fn(JsValue) -> Option<Reply>| {
            let pool: Weak<_> = Rc::downgrade(&self.0);
            Closure::new(move |event: JsValue| {
                pool.upgrade().into_iter().for_each(|state| Self(state).receive(id, read(event.clone())))
            })
        };
        let handlers = [
            handler(|event| serde_wasm_bindgen::from_value(event.unchecked_into::<MessageEvent>().data()).ok()),
            handler(|_| None),
        ];
        worker.set_onmessage(Some(handlers[0].as_ref().unchecked_ref()));
        worker.set_onerror(Some(handlers[1].as_ref().unchecked_ref()));
        worker.post_message(module)?;
        self.0.borrow_mut().slots.push(Slot { id, worker, ready: false, job: None, _handlers: handlers });
        Ok(())
    }

    /// `None` means that the worker has died.
    fn receive(&self, id: u32, reply: Option<Reply>) {
        let mut state = self.0.borrow_mut();
        let Some(index) = state.slots.iter().position(|slot| slot.id == id) else { return };
        let slot = &mut state.slots[index];
        let listener = slot.job.as_ref().map(|job| job.1.clone());
        match reply {
            Some(Reply::Progress(_)) => {}
            Some(Reply::Ready | Reply::Done(_)) => (slot.ready, slot.job) = (true, None),
            None if state.slots.remove(index).ready => {}
            None => state.code = Some(Err(cannot_start())),
        }
        drop(state);
        if let Some(listener) = listener {
            let died = "the solver stopped unexpectedly, perhaps for lack of memory, and has been restarted. Your mission is intact";
            listener(reply.unwrap_or_else(|| Reply::Done(Err(Error::new(died)))));
        }
        self.dispatch();
    }
}
