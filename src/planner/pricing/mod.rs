//! One task by itself: which profiles (lists of runs) its rules allow, and the best of them at given prices.

mod blend;
mod pricing;
mod rules;
mod sliding;

pub use blend::blend;
pub use pricing::Pricer;
pub use rules::{Finish, Mask, Rules};

#[cfg(test)]
mod tests;
