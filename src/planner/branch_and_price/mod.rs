//! Branch-and-price: column generation in the [`master`] at every node of a [`tree`].

pub mod branching;
pub mod master;
pub mod tree;
