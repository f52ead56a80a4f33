//! The decomposition: prices by subgradient steps, and plans by dynamic programming through time at those prices.
//! Every part of it costs time in proportion to the horizon, and it takes every kind of activity and rule.
//!
//! Start with [`single::Single::step`] for one satellite, and [`fleet`] for several.

mod automaton;
mod buffer;
mod buffer_prices;
mod build;
mod descent;
mod dual;
mod fleet;
mod following;
mod forward_dp;
mod labels;
mod load_worth;
mod multiplier;
mod pointing;
mod search;
mod sensor_table;
mod side_duals;
mod single;
mod spacecraft;
mod start_prices;
mod steering;
mod step_sets;
mod subgradient;
mod task_table;
mod trails;
pub mod tuning;
mod units;

pub use search::Decomposition;
