//! What is said about a mission or a plan: the result itself, the budget, why, conflicts and fixes.

pub mod budget;
pub mod explain;
pub mod plan;
pub mod usage;
pub mod why;
