//! Chooses the jobs that find the smallest battery that works, to two significant figures.

use super::Point;
use crate::physics::power::battery::{NOTCHES, notch_ah};

/// Sizes tried side by side.
const PROBES: usize = 4;

/// The capacities to try next: between the smallest that has a plan and the largest below it that has none.
pub fn next_batch(finished: &[Point]) -> Vec<f64> {
    let notch = |point: &Point| (1..=NOTCHES).find(|&notch| notch_ah(notch) == point.case.x).unwrap_or(0);
    let works = finished.iter().filter(|point| point.has_plan()).map(notch).min().unwrap_or(NOTCHES + 1);
    let fails = finished.iter().map(notch).filter(|&notch| notch < works).max().unwrap_or(0);
    let mut notches: Vec<usize> =
        (1..=PROBES).map(|probe| fails + (probe * (works - fails)).div_ceil(PROBES + 1)).collect();
    notches.dedup();
    notches.into_iter().filter(|&notch| notch < works).map(notch_ah).collect()
}
