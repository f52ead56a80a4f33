//! Plans by dynamic programming through time, guided and bounded by the prices. Start with [`pass`].

mod automaton;
mod labels;
pub mod pass;
pub mod steering;
mod trails;

#[cfg(test)]
mod tests;
