//! The class that is being marked. Its missions are planned in several workers at once.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use leptos::prelude::*;
use leptos::task::spawn_local;

use super::document::Document;
use super::planner::usual_gap;
use crate::job::Options;
use crate::lesson::hand_ins::HandIn;
use crate::lesson::inquiry::Inquiry;
use crate::lesson::marking::{Class, Mark};
use crate::mission::Mission;
use crate::support::error::Error;
use crate::web::workers::ask::ask;
use crate::web::workers::pool::Pool;

/// For each mission.
const TIME_LIMIT_S: f64 = 10.0;

#[derive(Clone, Copy)]
pub struct Marking {
    document: Document,
    pool: StoredValue<Pool, LocalStorage>,
    pub is_open: RwSignal<bool>,
    pub class: RwSignal<Option<Arc<Class>>>,
    /// One for each hand-in, once its mission has been planned.
    pub marks: RwSignal<Vec<Option<Mark>>>,
    /// The mission that was open as the first links came, and whether they are compared with it or with the first.
    pub own: RwSignal<Option<Arc<Mission>>>,
    pub uses_own: RwSignal<bool>,
    /// The hand-in that is on show in the planner, and its key in the document.
    shown: RwSignal<Option<(usize, u64)>>,
}

impl Marking {
    pub fn new(document: Document, pool: StoredValue<Pool, LocalStorage>) -> Self {
        Self {
            document,
            pool,
            is_open: RwSignal::default(),
            class: RwSignal::default(),
            marks: RwSignal::default(),
            own: RwSignal::default(),
            uses_own: RwSignal::default(),
            shown: RwSignal::default(),
        }
    }

    fn hand_ins(self) -> Vec<HandIn> {
        self.class.get_untracked().map_or(Vec::new(), |class| class.hand_ins.clone())
    }

    /// They join the class that is open, or else make a new one.
    pub fn add(self, more: Vec<HandIn>) {
        let is_new = !self.is_open.get_untracked() || self.class.read_untracked().is_none();
        // While a student's plan is on show, the exercise is still the one from before.
        if is_new && untrack(|| self.shown()).is_none() {
            let own = self.document.mission.get_untracked();
            let is_exercise = own.exercise != Default::default() || own.by_hand;
            self.uses_own.set(is_exercise);
            self.own.set(Some(Arc::new(own)));
        }
        self.is_open.set(true);
        self.mark([if is_new { Vec::new() } else { self.hand_ins() }, more].concat());
    }

    pub fn compare_with_own(self, uses_own: bool) {
        self.uses_own.set(uses_own);
        self.mark(self.hand_ins());
    }

    pub fn clear(self) {
        self.leave();
        self.class.set(None);
        self.marks.set(Vec::new());
    }

    fn mark(self, hand_ins: Vec<HandIn>) {
        let own = self.own.get_untracked().filter(|_| self.uses_own.get_untracked());
        let class = Arc::new(Class::new(own.map(|own| (*own).clone()), hand_ins));
        let unread = |index: usize| class.places[index].is_none().then(|| class.mark(index, None));
        self.marks.set((0..class.hand_ins.len()).map(unread).collect());
        self.class.set(Some(class.clone()));
        let options = |mission: &Mission| Options {
            time_limit_s: TIME_LIMIT_S,
            gap: usual_gap(mission),
            settle: true,
            ..Options::default()
        };
        let waiting = Rc::new(RefCell::new(class.inquiries(options).into_iter().enumerate()));
        for _ in 0..window().navigator().hardware_concurrency().clamp(2.0, 8.0) as usize {
            let (class, waiting) = (class.clone(), waiting.clone());
            spawn_local(async move {
                let next = || waiting.borrow_mut().next().filter(|_| self.is_current(&class));
                while let Some((place, inquiry)) = next() {
                    self.enter(&class, place, self.finish(inquiry).await);
                }
            });
        }
    }

    fn is_current(self, class: &Arc<Class>) -> bool {
        self.class.read_untracked().as_ref().is_some_and(|current| Arc::ptr_eq(current, class))
    }

    async fn finish(self, mut inquiry: Inquiry) -> Result<Inquiry, Error> {
        while let Some(request) = inquiry.next_request() {
            let (power, answer) = ask(self.pool.get_value(), &request).await?;
            inquiry.accept(power, answer);
        }
        Ok(inquiry)
    }

    fn enter(self, class: &Arc<Class>, place: usize, inquiry: Result<Inquiry, Error>) {
        if self.is_current(class) {
            let mut marks = self.marks.write();
            for index in (0..class.places.len()).filter(|&index| class.places[index] == Some(place)) {
                marks[index] = Some(class.mark(index, Some(inquiry.as_ref())));
            }
        }
    }

    pub fn shown(self) -> Option<usize> {
        self.shown.get().filter(|shown| shown.1 == self.document.key.get()).map(|shown| shown.0)
    }

    /// Opens a student's plan.
    pub fn show(self, index: usize) {
        let Some(class) = self.class.get_untracked() else { return };
        if let Some(Ok(mission)) = class.hand_ins.get(index).map(|it| it.mission.clone()) {
            self.document.look_at_other("The link", Ok(mission));
            self.shown.set(Some((index, self.document.key.get_untracked())));
            self.is_open.set(false);
        }
    }

    /// Goes from a student's plan back to the lecturer's mission.
    pub fn leave(self) {
        if let Some(own) = self.own.get_untracked().filter(|_| untrack(|| self.shown()).is_some()) {
            self.document.look_at_other("The exercise", Ok((*own).clone()));
        }
        self.shown.set(None);
    }
}
