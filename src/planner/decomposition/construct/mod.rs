//! A first plan, of what is required and nothing else. It does not depend on what anything is worth, so a mission that
//! has one still has it with any number of optional tasks and targets added.

mod contacts;
pub mod placing;
mod thrifty;

use super::spacecraft::{Runs, Spacecraft};
use crate::support::clock::{Clock, Stopped};

/// Places the tasks one by one. Where that fails it searches, and more widely with each attempt.
pub fn required_runs(craft: &Spacecraft, attempt: u32, clock: &mut Clock) -> Result<Option<Runs>, Stopped> {
    match placing::one_by_one(craft, clock)? {
        None => thrifty::search(craft, attempt, clock),
        placed => Ok(placed),
    }
}
