//! Random draws that are the same on every machine.

use fastrand::Rng;

/// A draw of a `usize` would differ between 32-bit and 64-bit machines.
pub fn below(rng: &mut Rng, count: usize) -> usize {
    rng.u32(..count as u32) as usize
}

/// Nearly exponential, with a mean of 1. It joins the powers of two by straight lines, as libraries round
/// logarithms differently.
pub fn exponential(rng: &mut Rng) -> f64 {
    (f64::from(rng.u32(..).leading_zeros()) + rng.f64()) / 1.5
}
