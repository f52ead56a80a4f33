//! Where the satellite is, and the power that it gets there.

pub mod orbit;
pub mod power;
