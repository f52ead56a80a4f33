//! What the page knows, in small pieces. Each has one owner, and none draws anything.

pub mod document;
pub mod hand_plan;
pub mod history;
pub mod persist;
pub mod planner;
pub mod study_runner;
pub mod theme;
