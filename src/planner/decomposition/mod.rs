//! The decomposition: prices by subgradient steps, and plans by dynamic programming through time at those prices.
//! Every part of it costs time in proportion to the horizon, and it takes every kind of activity and rule.
//!
//! Start with [`single::Single::step`] for one satellite, and [`fleet`] for several.

mod buffer_prices;
mod descent;
mod subgradient;
mod start_prices;
mod pointing;
mod following;
mod load_worth;
mod automaton;
mod buffer;
mod build;
mod dual;
mod fleet;
mod forward_dp;
mod labels;
mod multiplier;
mod search;
mod sensor_table;
mod single;
mod spacecraft;
mod steering;
mod step_sets;
mod task_table;
mod trails;
pub mod tuning;
mod units;

pub use search::Decomposition;
