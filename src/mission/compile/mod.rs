//! From a valid mission to its supply and access, and from those to a problem in plain numbers.

mod agile;
mod downlink;
mod imaging;
mod links;
pub mod loads;
mod payload;
mod power;
mod schedule;
mod sightings;
mod ties;

pub use power::Power;
