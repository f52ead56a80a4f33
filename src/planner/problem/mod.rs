//! What the planners are asked, in plain numbers.

pub mod agile;
pub mod downlink;
pub mod ground;
pub mod imaging;
pub mod schedule;
pub mod steps;
