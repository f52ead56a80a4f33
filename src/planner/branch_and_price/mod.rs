//! Branch-and-price, after chapter 5 of Rigo's thesis.
//!
//! Start with [`tree::Tree::step`]. It takes a node, runs a round of column generation on it
//! ([`master::Master::round`]: master, separate, price), and then prunes it, keeps it for another round, or branches.

pub mod branching;
pub mod master;
mod node;
pub mod tree;
pub mod tuning;
