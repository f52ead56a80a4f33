//! One task by itself: which profiles (lists of runs) its rules allow, and the best of them at given prices.

mod blend;
mod pricer;
mod rules;
mod sliding;

pub use blend::blend;
pub use pricer::Pricer;
pub use rules::{Finish, Mask, Rules};
pub use sliding::{OpenClose, Sliding, UNREACHABLE};

#[cfg(test)]
mod tests;
