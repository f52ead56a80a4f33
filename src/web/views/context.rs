//! What the views of the results share.

use std::sync::Arc;

use leptos::prelude::*;

use crate::plot::theme::Theme;
use crate::web::state::budget::BudgetState;
use crate::web::state::document::Document;
use crate::web::state::hand_plan::HandPlan;
use crate::web::state::planner::{Planner, Shown};
use crate::web::state::selection::Selection;
use crate::web::state::study_runner::StudyRunner;

/// What every view of the results needs.
#[derive(Clone, Copy)]
pub struct ViewContext {
    pub document: Document,
    pub selection: Selection,
    pub planner: Planner,
    pub theme: Signal<Theme>,
    /// One cursor serves every chart and map.
    pub cursor_s: RwSignal<f64>,
    pub runner: StudyRunner,
    pub hand_plan: HandPlan,
    pub budget: BudgetState,
    /// A plan set aside for comparison.
    pub pinned: RwSignal<Option<Arc<Shown>>>,
    /// The task that Explore asks about.
    pub asked_task: RwSignal<usize>,
}
