//! Several satellites that share stations, targets or tasks.
//!
//! What they share is priced, which gives the bound. They are planned one after another at those prices, and then
//! each again around the others. Branching on their conflicts makes the search exact.

mod conflicts;
mod coupling;
mod in_turn;
mod prices;
mod restriction;
mod search;

pub use coupling::Coupling;
pub use search::Fleet;
