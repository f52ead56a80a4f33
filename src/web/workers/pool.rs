//! Web workers. A busy one hears no messages, so a job is cancelled by terminating its worker; a spare is kept warm.

use std::cell::RefCell;
use std::rc::Rc;

use js_sys::{Function, Promise, Reflect};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::{JsFuture, spawn_local};
use web_sys::{MessageEvent, Worker};

use crate::job::worker::Reply;
use crate::job::{Answer, Progress, Request};
use crate::planner::report::Status;
use crate::support::error::Error;

pub const DIED: &str = "the solver stopped unexpectedly, perhaps for lack of memory. Your mission is intact";

type Listener = Rc<dyn Fn(Reply)>;

/// What a worker runs. The analyst can do everything, and is fetched only when it is needed.
#[derive(Clone, Copy, PartialEq)]
enum Program {
    Worker,
    Analyst,
}

#[derive(Clone, Default)]
enum Factory {
    #[default]
    Unasked,
    Loading,
    /// Makes a worker. It comes from `www/boot.js`.
    Loaded(Result<Function, JsValue>),
}

#[derive(Clone)]
struct Job {
    id: u32,
    program: Program,
    listener: Listener,
    /// Its request.
    message: JsValue,
}

struct Slot {
    id: u32,
    program: Program,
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
    /// By program.
    factories: [Factory; 2],
    slots: Vec<Slot>,
    waiting: Vec<Job>,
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
        state.waiting.retain(|job| job.id != self.id);
        state.slots.retain(|slot| slot.job.as_ref().is_none_or(|job| job.id != self.id));
    }
}

impl Pool {
    pub fn new() -> Self {
        Self(Rc::default())
    }

    fn load(&self, program: Program) {
        let before = std::mem::replace(&mut self.0.borrow_mut().factories[program as usize], Factory::Loading);
        if matches!(before, Factory::Loading) {
            return;
        }
        let (pool, name) = (self.clone(), if program == Program::Worker { "worker" } else { "analyst" });
        spawn_local(async move {
            let ask: Function =
                Reflect::get(&js_sys::global(), &"sunwardWorkers".into()).unwrap_or_default().unchecked_into();
            let promised = ask.call1(&JsValue::NULL, &name.into()).unwrap_or_default();
            let factory = JsFuture::from(Promise::resolve(&promised)).await.and_then(JsCast::dyn_into);
            pool.0.borrow_mut().factories[program as usize] = Factory::Loaded(factory);
            pool.dispatch();
        });
    }

    /// `listener` gets each reply, ending with `Done`, and never before this returns.
    pub fn submit(&self, request: &Request, listener: impl Fn(Reply) + 'static) -> Ticket {
        let id = self.new_id();
        let message = serde_wasm_bindgen::to_value(request).unwrap_or_default();
        let program = if request.is_everyday() { Program::Worker } else { Program::Analyst };
        self.0.borrow_mut().waiting.push(Job { id, program, listener: Rc::new(listener), message });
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
        let waiting = std::mem::take(&mut self.0.borrow_mut().waiting);
        for job in waiting {
            let factory = self.0.borrow().factories[job.program as usize].clone();
            if !matches!(factory, Factory::Loaded(_)) {
                self.load(job.program);
                self.0.borrow_mut().waiting.push(job);
                continue;
            }
            let posted = self.free_slot(job.program).and_then(|index| {
                let slot = &mut self.0.borrow_mut().slots[index];
                slot.worker.post_message(&job.message).map(|()| slot.job = Some(job.clone()))
            });
            if posted.is_err() {
                // The next job tries the network again.
                self.0.borrow_mut().factories[job.program as usize] = Factory::Unasked;
                let advice = "Check the connection and reload; your mission is kept in the address";
                (job.listener)(Reply::Done(Err(Error::new(format!("the solver could not be loaded. {advice}")))));
            }
        }
    }

    /// Starts a worker if none is idle.
    fn free_slot(&self, program: Program) -> Result<usize, JsValue> {
        if let Some(index) = self.0.borrow().slots.iter().position(|slot| slot.program == program && slot.job.is_none())
        {
            return Ok(index);
        }
        let Factory::Loaded(factory) = self.0.borrow().factories[program as usize].clone() else {
            return Err(JsValue::NULL);
        };
        let (id, worker) = (self.new_id(), factory?.call0(&JsValue::NULL)?.unchecked_into::<Worker>());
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
        slots.push(Slot { id, program, worker, job: None, _handlers: handlers });
        Ok(slots.len() - 1)
    }

    /// `None` means that the worker has died.
    fn receive(&self, id: u32, reply: Option<Reply>) {
        let mut state = self.0.borrow_mut();
        let Some(index) = state.slots.iter().position(|slot| slot.id == id) else { return };
        let program = state.slots[index].program;
        let listener = state.slots[index].job.as_ref().map(|job| job.listener.clone());
        match &reply {
            // Only the analyst can say why there is no plan.
            Some(Reply::Done(Ok(Answer::Schedule(plan))))
                if program == Program::Worker && plan.status == Status::Infeasible =>
            {
                let job = state.slots[index].job.take().map(|job| Job { program: Program::Analyst, ..job });
                state.waiting.extend(job);
                drop(state);
                return self.dispatch();
            }
            Some(Reply::Progress(_)) => {}
            Some(Reply::Done(_)) => state.slots[index].job = None,
            None => drop(state.slots.remove(index)),
        }
        drop(state);
        if matches!(&reply, Some(Reply::Progress(Progress::Answer(_)))) {
            // A search this long may well be cancelled, so have a spare. If none starts, the next job says so.
            let _ = self.free_slot(program);
        }
        if let Some(listener) = listener {
            listener(reply.unwrap_or_else(|| Reply::Done(Err(Error::new(DIED)))));
        }
    }
}
