//! Simulated annealing on one satellite's runs: very many small moves, which may pass through shortages at a price.
//! It is quick to fit runs to the supply and to one another, whatever their number. Start with [`cooling`].

mod books;
mod cooling;
mod draft;
mod levels;
mod moves;
mod repair;
mod verify;

pub use cooling::{Cooling, anneal};
