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

mod budget;
mod clock;
mod downlink;
mod error;
mod explain;
mod formats;
mod imaging;
mod job;
mod lesson;
mod lp;
mod mission;
mod orbit;
mod plan;
mod power;
mod schedule;
mod sheet;
mod study;
mod why;
mod words;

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
pub mod worker;

pub use error::Error;
pub use explain::{Explanation, Fix};
pub use job::{Options, solve, solve_with};
pub use mission::Mission;
pub use plan::{Plan, SatellitePlan, TaskPlan, Verdict, check};
pub use schedule::check::Parts;
pub use schedule::problem::Run;
pub use schedule::report::{Engine, Status};
