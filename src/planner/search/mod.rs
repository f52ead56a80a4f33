//! The search for the best profiles of a plain problem. Three methods take turns, and share the best plan and bound.

mod annealing;
pub mod energy_prices;
mod greedy;
mod shares;
pub mod trace;
mod turns;

pub use turns::Search;
