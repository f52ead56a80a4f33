//! The checkers. Each replays a plan against its problem, and shares no code with any search.

pub mod agile;
pub mod downlink;
pub mod imaging;
pub mod schedule;
