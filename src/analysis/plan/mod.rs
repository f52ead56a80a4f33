//! Each planner's result as users get it: named, serialisable, and summed up in words.

pub mod agenda;
pub mod commands;
pub mod downlink;
pub mod imaging;
pub mod listing;
pub mod next_day;
mod satellite;
mod schedule;
pub mod verdict;

pub(crate) use satellite::schedule_of;
pub use satellite::{ContactPlan, ObservationPlan, SatellitePlan, TaskPlan};
pub use schedule::Plan;
pub use verdict::{Verdict, check};

use crate::planner::report::Status;
use crate::support::words;

const INFEASIBLE: &str = "No plan can keep every rule.";

/// What the page and the command line say first of any result.
#[derive(Clone, Debug, PartialEq)]
pub struct Summary {
    pub status: Status,
    /// What the one plan achieves, which comes before its value. Empty for the other plans.
    pub achieved: String,
    /// What comes before the value, the value, and what comes after.
    pub headline: [String; 3],
    /// The value and its bound, where there is a plan.
    pub range: Option<(f64, f64)>,
    /// The bound as people read it.
    pub bound: String,
    pub parts: Vec<(&'static str, String)>,
    pub notes: Vec<String>,
    pub solve_ms: f64,
}

impl Summary {
    pub fn gap(&self) -> f64 {
        self.range.map_or(0.0, |(value, bound)| crate::planner::report::relative_gap(value, bound))
    }

    /// The whole of the headline.
    pub fn line(&self) -> String {
        format!("{} {}", self.achieved, self.headline.concat()).trim_start().into()
    }

    /// For a plan that is near enough to be the answer.
    pub fn closeness(&self) -> String {
        // Rounded up, so that it stays true.
        let gap = (self.gap() * 1e4).ceil().max(1.0) / 1e4;
        format!("Within {}% of the best possible.", words::number(100.0 * gap, 2))
    }

    /// How far from the best it may be.
    pub fn shortfall(&self) -> String {
        let gap = if self.gap() < 10.0 { format!(" (gap {})", words::percent(self.gap())) } else { String::new() };
        self.range.map_or(String::new(), |_| format!("No plan can exceed {}{gap}.", self.bound))
    }
}

/// To the microsecond.
fn tidy_ms(time_ms: f64) -> f64 {
    (time_ms * 1e3).round() / 1e3
}
