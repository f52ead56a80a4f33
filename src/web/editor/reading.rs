//! The text of a field as a number, in the field's unit or in any other of its kind.

use crate::formats::{typed, units};
use crate::mission::Mission;
use crate::mission::limits::{self, Range};
use crate::support::words;

/// The lengths of step that the page offers.
pub const STEPS_S: [f64; 8] = [1.0, 5.0, 10.0, 15.0, 30.0, 60.0, 120.0, 300.0];

/// Reads a number that is shown `scale` times as large as it is stored.
pub fn read_number(text: &str, range: Range, scale: f64, unit: &str) -> Result<f64, String> {
    let value = units::amount(text, unit)?.and_then(|value| typed::number_text(value / scale).parse().ok());
    let [min, max] = [range.min, range.max].map(|limit| words::number(limit * scale, 4));
    let gap = if unit.is_empty() || unit == "%" || unit == "°" { "" } else { " " };
    value.filter(|&value| range.holds(value)).ok_or_else(|| format!("must be a number from {min} to {max}{gap}{unit}"))
}

/// A battery's capacity in ampere-hours, which may be typed as energy.
pub fn read_capacity(text: &str, voltage_v: f64) -> Result<f64, String> {
    match units::amount(text, "Wh") {
        Ok(Some(energy_wh)) if units::amount(text, "Ah").is_err() => {
            read_number(&format!("{:.3e}", energy_wh / voltage_v), limits::CAPACITY_AH, 1.0, "Ah")
        }
        _ => read_number(text, limits::CAPACITY_AH, 1.0, "Ah"),
    }
}

pub fn scale_of(unit: &str) -> f64 {
    match unit {
        "%" => 100.0,
        "kbit/s" => 1e-3,
        "µJ/bit" => 1e6,
        "MB" => 1.0 / words::BITS_PER_MB,
        "min" => 1.0 / 60.0,
        _ => 1.0,
    }
}

pub fn unless_empty<T>(text: &str, read: impl FnOnce() -> Result<T, String>) -> Result<Option<T>, String> {
    (!text.trim().is_empty()).then(read).transpose()
}

pub fn read_count(text: &str, range: Range) -> Result<usize, String> {
    let whole = typed::number(text).filter(|&value| range.holds(value) && value.fract() == 0.0);
    whole
        .map(|value| value as usize)
        .ok_or_else(|| format!("must be a whole number from {} to {}", range.min, words::number(range.max, 0)))
}

/// As steps of the mission, of which there must be at least `least`.
pub fn read_minutes(mission: &Mission, text: &str, least: usize) -> Result<usize, String> {
    let step_min = mission.step_s / 60.0;
    let minutes = match (units::split(text), mission.orbit_steps.or(mission.steps_in_orbit())) {
        (Some((count, "step" | "steps")), _) => Some(count * step_min),
        (Some((count, "orbit" | "orbits")), Some(steps)) => Some((count * steps as f64).round() * step_min),
        _ => units::amount(text, "min")?,
    };
    let most_min = limits::STEPS.max * step_min;
    let refusal = || {
        format!(
            "must be a number from {} to {} min",
            typed::minutes_text(least, mission.step_s),
            words::number(most_min, 0)
        )
    };
    let minutes = minutes.filter(|minutes| (0.0..=most_min).contains(minutes)).ok_or_else(refusal)?;
    Some(typed::steps(minutes, mission.step_s)?).filter(|&steps| steps >= least).ok_or_else(refusal)
}

/// The longest step that a time is a whole number of, where the mission's own is too coarse for it.
pub fn finer_step_s(mission: &Mission, text: &str) -> Option<f64> {
    let minutes = units::amount(text, "min").ok()?.filter(|&minutes| minutes > 0.0)?;
    typed::steps(minutes, mission.step_s).err()?;
    let suits = |&step_s: &f64| {
        // The times that the mission has must stay as they are.
        (mission.step_s / step_s).fract() == 0.0
            && typed::steps(minutes, step_s).is_ok()
            && limits::STEPS.holds(mission.horizon_s() / step_s)
    };
    STEPS_S.into_iter().rfind(suits)
}
