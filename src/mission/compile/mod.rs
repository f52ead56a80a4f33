//! From a valid mission to its supply and access, and from those to a problem in plain numbers.

mod downlink;
mod imaging;
pub mod loads;
mod payload;
mod power;
mod schedule;
mod ties;

pub use power::Power;
