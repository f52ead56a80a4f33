//! The decomposition: prices by subgradient steps, plans by dynamic programming through time at those prices, and
//! neighbourhoods that improve them. Every part of it costs time in proportion to the horizon, and it takes every kind
//! of activity and rule. Start with [`search`].

mod annealing;
mod bound;
mod construct;
mod fleet;
mod forward;
mod improve;
mod search;
mod shares;
mod single;
mod spacecraft;
pub mod tuning;

#[cfg(test)]
mod tests;

pub use search::Decomposition;
