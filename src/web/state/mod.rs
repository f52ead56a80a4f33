//! What the page knows, in small pieces. Each has one owner, and none draws anything.

pub mod address;
pub mod autosave;
pub mod budget;
pub mod document;
pub mod hand_plan;
mod history;
pub mod marking;
pub mod notices;
pub mod overlays;
pub mod planner;
pub mod selection;
pub mod startup;
pub mod study_runner;
pub mod theme;
