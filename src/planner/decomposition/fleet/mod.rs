//! Several satellites that share stations, targets or tasks.
//!
//! What they share is priced, which gives the bound. At those prices it is shared out, and each satellite is planned
//! with its share. Branching on their conflicts makes the search exact.

mod allotment;
mod conflicts;
mod coupling;
mod ledger;
mod pass;
mod prices;
mod required;
mod restriction;
mod search;
mod stations;

pub use coupling::Coupling;
pub use ledger::Ledger;
pub use required::plan_required;
pub use search::Fleet;
