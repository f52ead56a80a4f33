//! Runs jobs off the page's thread.

pub mod ask;
pub mod pool;
pub mod query;
