//! The one door to the planners, for the library, the command line and the page's worker alike.

pub mod library;
pub mod overrun;
mod run;
#[cfg(feature = "worker")]
pub mod worker;

pub use run::{Answer, Options, Progress, Question, Request, run};
