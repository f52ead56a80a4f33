//! What the views of the results share.

use std::sync::Arc;

use leptos::prelude::*;

use crate::plot::theme::Theme;
use crate::web::state::document::Store;
use crate::web::state::hand_plan::Hand;
use crate::web::state::planner::{Planner, Shown};
use crate::web::state::study_runner::Runner;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Page {
    Why,
    Studies,
    Solver,
}

/// What every view of the results needs.
#[derive(Clone, Copy)]
pub struct Desk {
    pub store: Store,
    pub planner: Planner,
    pub theme: Signal<Theme>,
    /// One cursor serves every chart and map.
    pub cursor_s: RwSignal<f64>,
    pub runner: Runner,
    pub hand: Hand,
    /// A plan set aside for comparison.
    pub pinned: RwSignal<Option<Arc<Shown>>>,
    pub explored: RwSignal<Page>,
    pub asked_task: RwSignal<usize>,
}
