//! The master: a linear program that mixes known profiles under the rows found so far, and column generation on it.

mod column_generation;
mod covers;
mod layout;
mod mix;
mod prices;
mod pricing;
mod restricted;
mod rows;
mod separate;
mod stabilisation;

pub use column_generation::Round;
pub use mix::{Mix, WHOLE, Weighted};
pub use restricted::Master;
pub use rows::{Key, Measure, Row};
pub use separate::hinge_row;
