//! The checks that any field can be put to. The common ones are not inlined, as that would swell the site.

use crate::mission::limits::{self, Range};
use crate::mission::values::Limits;
use crate::support::error::Fault;

pub const DATE_FORM: &str = "must be a UTC date from 1957 to 2100, written like 2026-03-20T12:00:00Z";
const MAX_FAULTS: usize = 20;

/// A place in the mission, and the list that faults go to.
pub struct Place<'a> {
    pub path: String,
    pub faults: &'a mut Vec<Fault>,
}

impl Place<'_> {
    #[inline(never)]
    pub fn at(&mut self, key: impl std::fmt::Display) -> Place<'_> {
        let path = if self.path.is_empty() { key.to_string() } else { format!("{}.{key}", self.path) };
        Place { path, faults: self.faults }
    }

    #[inline(never)]
    pub fn fault(&mut self, key: &str, message: impl Into<String>) {
        let field = self.at(key).path;
        if self.faults.len() < MAX_FAULTS {
            self.faults.push(Fault { field, message: message.into() });
        }
    }

    #[inline(never)]
    pub fn number(&mut self, key: &str, value: impl Into<Option<f64>>, range: Range) {
        if let Some(value) = value.into().filter(|&value| !range.holds(value)) {
            self.fault(key, format!("is {value}, but must be from {} to {}", range.min, range.max));
        }
    }

    pub fn span_s(&mut self, key: &str, (from_s, to_s): (f64, f64)) {
        if from_s > to_s || !limits::TIME_S.holds(from_s) || !limits::TIME_S.holds(to_s) {
            self.fault(
                key,
                format!("has [{from_s}, {to_s}], but needs two times in seconds after the start, the earlier first"),
            );
        }
    }

    pub fn count(&mut self, key: &str, count: usize, most: usize) {
        if count > most {
            self.fault(key, format!("has {count} entries, but may have at most {most}"));
        }
    }

    pub fn name(&mut self, key: &str, name: &str) {
        if name.chars().count() > limits::MAX_NAME_CHARS {
            self.fault(key, format!("may have at most {} characters", limits::MAX_NAME_CHARS));
        }
    }

    pub fn series(&mut self, key: &str, values: &[f64], steps: usize, range: Range) {
        if values.len() < steps {
            self.fault(key, format!("has {} values, but needs one for each of the {steps} steps", values.len()));
        } else if let Some(step) = values.iter().position(|&value| !range.holds(value)) {
            self.fault(
                key,
                format!("is {} in step {step}, but must be from {} to {}", values[step], range.min, range.max),
            );
        }
    }

    pub fn direction(&mut self, key: &str, vector: [f64; 3]) {
        if !vector.iter().all(|&part| limits::DIRECTION.holds(part)) || vector.iter().all(|part| part.abs() < 1e-9) {
            self.fault(key, "must be a direction such as [1, 0, 0]: three numbers under a million, not all zero");
        }
    }

    pub fn pair(&mut self, key: &str, limits: Limits, least_max: usize) {
        let span = limits.span();
        if span.min > span.max {
            self.fault(key, "the minimum is above the maximum. Lower the first or raise the second");
        } else if span.max < least_max {
            self.fault(key, "the maximum must be at least one step. Raise it, or leave it out for no limit");
        }
    }
}
