//! The selected satellite's budget, worked out while its view is open. The last one stays on show meanwhile.

use std::sync::Arc;

use leptos::prelude::*;

use super::document::Document;
use super::planner::Planner;
use super::selection::{Selection, Tab};
use crate::analysis::budget::Budget;
use crate::analysis::budget::review::Review;
use crate::job::{Answer, Options, Question, Request};
use crate::mission::Mission;
use crate::web::workers::query::Query;

/// A budget with the mission that it is of, which may be older than the editor's.
pub struct Budgeted {
    pub mission: Mission,
    pub satellite: usize,
    pub budget: Budget,
}

impl Budgeted {
    pub fn review(&self) -> Review<'_> {
        Review { mission: &self.mission, satellite: &self.mission.satellites[self.satellite], budget: &self.budget }
    }
}

#[derive(Clone, Copy)]
pub struct BudgetState {
    pub shown: RwSignal<Option<Arc<Budgeted>>>,
    pub query: Query,
}

impl BudgetState {
    pub fn new(document: Document, selection: Selection, planner: Planner) -> Self {
        let request = move || {
            let mission = document.valid().filter(|_| selection.tab.get() == Tab::Budget)?.bare();
            let satellite = selection.satellite.get().min(mission.satellites.len() - 1);
            Some(Request { mission, options: Options::default(), question: Question::Budget(satellite) })
        };
        let state = Self { shown: RwSignal::new(None), query: Query::new(planner.pool, request) };
        Effect::new(move || match (state.query.reply.get(), untrack(request)) {
            (
                Some(Ok(Answer::Budget(budget))),
                Some(Request { mission, question: Question::Budget(satellite), .. }),
            ) => {
                state.shown.set(Some(Arc::new(Budgeted { mission, satellite, budget: *budget })));
            }
            (Some(Err(_)), _) => state.shown.set(None),
            _ => {}
        });
        state
    }

    /// What is shown, if it answers the mission in the editor.
    pub fn current(self) -> Option<Arc<Budgeted>> {
        self.shown.get().filter(|_| matches!(*self.query.reply.read(), Some(Ok(_))))
    }
}
