//! Provably best power schedules for small satellites.
//!
//! ```
//! use sunward::{Mission, Options, Status};
//!
//! let mission = Mission::preset("floripasat")?;
//! let plan = sunward::solve(&mission, Options::default())?;
//! assert_eq!(plan.status, Status::Optimal);
//! for task in &plan.satellites[0].tasks {
//!     println!("{} runs {} times", task.name, task.runs.len());
//! }
//! # Ok::<(), sunward::Error>(())
//! ```

// The front ends each use a part of the crate; the build with all of them finds what none uses.
#![cfg_attr(not(all(feature = "cli", feature = "web")), allow(dead_code))]

mod analysis;
mod formats;
mod job;
#[cfg(any(feature = "cli", feature = "web"))]
mod lesson;
mod mission;
mod physics;
mod planner;
mod study;
mod support;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[cfg(feature = "web")]
mod plot;
#[cfg(feature = "web")]
#[doc(hidden)]
pub mod web;
#[cfg(feature = "worker")]
#[doc(hidden)]
pub use job::worker;

pub use analysis::budget::Budget;
pub use analysis::explain::{Explanation, Fix};
pub use analysis::plan::next_day::next_day;
pub use analysis::plan::{ContactPlan, ObservationPlan, Plan, SatellitePlan, TaskPlan, Verdict, check};
pub use job::Options;
pub use job::library::{Contact, Downlink, Imaging, Observation, Pass, Supply};
pub use job::library::{budget, downlink, imaging, passes, plan, solve, solve_with, supply};
pub use mission::Mission;
pub use planner::check::schedule::Parts;
pub use planner::problem::steps::Run;
pub use planner::report::{Engine, Status};
pub use support::error::Error;
