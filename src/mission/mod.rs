//! The document that people edit. `docs/mission-file.md` describes every field.

mod by_hand;
pub mod classroom;
mod compile;
pub mod constellation;
mod document;
mod edit;
mod fleet;
pub mod ground;
pub mod imaging;
pub mod limits;
pub mod orbit;
pub mod presets;
pub mod satellite;
pub mod season;
pub mod setting;
pub mod task;
mod validate;
pub mod values;

pub use compile::Power;
pub use document::{DEFAULT_VALUE_PER_MB, FORMAT, Mission, Purpose};
pub use satellite::Satellite;
pub use task::Task;
