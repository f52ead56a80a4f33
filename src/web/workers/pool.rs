//! Web workers. A busy one hears no messages, so a job is cancelled by terminating its worker; a spare is kept warm.

use std::cell::RefCell;
use std::rc::Rc;

use js_sys::{Function, Promise, Reflect};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::{JsFuture, spawn_local};
use web_sys::{MessageEvent, Worker};

use crate::job::worker::Reply;
use crate::job::{Progress, Request};
use crate::support::error::Error;

pub const DIED: &str = "the solver stopped unexpectedly, perhaps for lack of memory. Your mission is intact";

type Listener = Rc<dyn Fn(Reply)>;

#[derive(Clone)]
struct Job {
    id: u32,
    listener: Listener,
}

struct Slot {
    id: u32,
    worker: Worker,
    job: Option<Job>,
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
    /// Makes a worker; from `www/boot.js`, once its code has come or failed to.
    factory: Option<Result<Function, JsValue>>,
    slots: Vec<Slot>,
    /// Each with its request, as a message.
    waiting: Vec<(Job, JsValue)>,
    last_id: u32,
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
        state.waiting.retain(|(job, _)| job.id != self.id);
        state.slots.retain(|slot| slot.job.as_ref().is_none_or(|job| job.id != self.id));
    }
}

impl Pool {
    pub fn new() -> Self {
        let pool = Self(Rc::default());
        let loading = pool.clone();
        spawn_local(async move {
            let promised = Reflect::get(&js_sys::global(), &"sunwardWorkers".into()).unwrap_or_default();
            let factory = JsFuture::from(Promise::resolve(&promised)).await.and_then(JsCast::dyn_into);
            loading.0.borrow_mut().factory = Some(factory);
            loading.dispatch();
        });
        pool
    }

    /// `listener` gets each reply, ending with `Done`, and never before this returns.
    pub fn submit(&self, request: &Request, listener: impl Fn(Reply) + 'static) -> Ticket {
        let id = self.new_id();
        let message = serde_wasm_bindgen::to_value(request).unwrap_or_default();
        self.0.borrow_mut().waiting.push((Job { id, listener: Rc::new(listener) }, message));
        let pool = self.clone();
        spawn_local(async move { pool.dispatch() });
        Ticket { id, pool: self.clone() }
    }

    fn new_id(&self) -> u32 {
        let mut state = self.0.borrow_mut();
        state.last_id += 1;
        state.last_id
    }

    fn dispatch(&self) {
        if self.0.borrow().factory.is_none() {
            return;
        }
        let waiting = std::mem::take(&mut self.0.borrow_mut().waiting);
        for (job, message) in waiting {
            let posted = self.free_slot().and_then(|index| {
                let slot = &mut self.0.borrow_mut().slots[index];
                slot.worker.post_message(&message).map(|()| slot.job = Some(job.clone()))
            });
            if posted.is_err() {
                let advice = "Check the connection and reload; your mission is kept in the address";
                (job.listener)(Reply::Done(Err(Error::new(format!("the solver could not be loaded. {advice}")))));
            }
        }
    }

    /// Starts a worker if none is idle.
    fn free_slot(&self) -> Result<usize, JsValue> {
        if let Some(index) = self.0.borrow().slots.iter().position(|slot| slot.job.is_none()) {
            return Ok(index);
        }
        let factory = self.0.borrow().factory.clone().ok_or(JsValue::NULL)??;
        let (id, worker) = (self.new_id(), factory.call0(&JsValue::NULL)?.unchecked_into::<Worker>());
        let handler = |read: fn(&JsValue) -> Option<Reply>| {
            let pool = Rc::downgrade(&self.0);
            Closure::new(move |event: JsValue| {
                pool.upgrade().into_iter().for_each(|state| Self(state).receive(id, read(&event)))
            })
        };
        let handlers = [
            handler(|event| serde_wasm_bindgen::from_value(event.unchecked_ref::<MessageEvent>().data()).ok()),
            handler(|_| None),
        ];
        worker.set_onmessage(Some(handlers[0].as_ref().unchecked_ref()));
        worker.set_onerror(Some(handlers[1].as_ref().unchecked_ref()));
        let slots = &mut self.0.borrow_mut().slots;
        slots.push(Slot { id, worker, job: None, _handlers: handlers });
        Ok(slots.len() - 1)
    }

    /// `None` means that the worker has died.
    fn receive(&self, id: u32, reply: Option<Reply>) {
        let mut state = self.0.borrow_mut();
        let Some(index) = state.slots.iter().position(|slot| slot.id == id) else { return };
        let listener = state.slots[index].job.as_ref().map(|job| job.listener.clone());
        match reply {
            Some(Reply::Progress(_)) => {}
            Some(Reply::Done(_)) => state.slots[index].job = None,
            None => drop(state.slots.remove(index)),
        }
        drop(state);
        if matches!(&reply, Some(Reply::Progress(Progress::Answer(_)))) {
            // A search this long may well be cancelled, so have a spare. If none starts, the next job says so.
            let _ = self.free_slot();
        }
        if let Some(listener) = listener {
            listener(reply.unwrap_or_else(|| Reply::Done(Err(Error::new(DIED)))));
        }
    }
}
