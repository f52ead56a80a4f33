//! Replays a schedule step by step against the rules. It shares no code with the search.

mod ground;
mod referee;
mod replay;
mod satellite;
mod tasks;
mod timing;
mod whole;

#[cfg(feature = "web")]
pub use replay::Breach;
pub use replay::{Flown, Parts, Replay};
pub use whole::replay;
#[cfg(any(feature = "cli", feature = "web"))]
pub use {referee::Units, whole::replay_in};
