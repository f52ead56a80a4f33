//! From an orbit, an attitude and panels to watts in each step.

mod albedo;
pub mod array;
pub mod attitude;
pub mod battery;
pub mod buffer;
pub mod life;
pub mod panels;
pub mod shade;
pub mod supply;
pub mod wings;

#[cfg(test)]
mod tests;
#[cfg(test)]
mod tests_of_losses;
