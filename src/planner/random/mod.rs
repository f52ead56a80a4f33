//! Seeded random problems for the tests, and brute force to answer them.

mod brute_force;
mod general;
mod plain;

pub use brute_force::{all_profiles, brute_force, every_plan};
pub use general::{by_orbit, general, with_timing};
pub use plain::problem;
