//! What every layer needs: errors, the clock, and numbers as text.

pub mod chance;
pub mod clock;
pub mod error;
pub mod sort;
pub mod words;
