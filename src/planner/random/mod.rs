//! Seeded random problems for the tests, and brute force to answer them.

mod brute_force;
mod general;
mod plain;

pub use brute_force::{all_profiles, brute_force, every_plan, few_enough};
pub use general::{by_orbit, every_key, general, with_timing};
pub use plain::problem;

/// `SUNWARD_SEEDS` multiplies the number of cases.
pub fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("SUNWARD_SEEDS").map_or(1, |times| times.parse().unwrap())
}
