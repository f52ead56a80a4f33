//! Whether a satellite's power lasts its whole life, by what margin, and what would change that.
//!
//! `docs/budget.md` describes the method.

pub mod assumptions;
mod balance;
mod fly;
mod life;
mod required;
pub mod result;
pub mod review;
pub mod sizing;
mod waterfall;

#[cfg(test)]
mod tests;

pub use fly::budget;
pub use result::Budget;
