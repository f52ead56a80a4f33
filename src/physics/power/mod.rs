//! From an orbit, an attitude and panels to watts in each step.

pub mod attitude;
pub mod battery;
pub mod buffer;
pub mod panels;
pub mod supply;

#[cfg(test)]
mod tests;
