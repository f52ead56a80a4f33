//! Runs jobs off the page's thread.

pub mod pool;
pub mod query;
