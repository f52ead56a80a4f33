//! Plain numbers in, checked plan out. `docs/solver.md` describes the methods.

pub mod agile;
mod anneal;
mod branch_and_price;
pub mod check;
mod decomposition;
pub mod downlink;
pub mod imaging;
mod incumbent;
mod lp;
pub mod milp;
pub mod model;
mod orbit_by_orbit;
pub mod pricing;
pub mod problem;
#[cfg(test)]
pub mod random;
pub mod report;
pub mod schedule;
pub mod search;
