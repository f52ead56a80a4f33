//! The document that people edit. `docs/mission-file.md` describes every field.

pub mod activity;
mod by_hand;
pub mod classroom;
mod compile;
pub mod constellation;
mod deletion;
pub mod difference;
mod document;
mod duties;
mod edit;
mod fleet;
pub mod ground;
mod horizon;
pub mod imaging;
pub mod life;
pub mod limits;
pub mod load;
mod names;
pub mod orbit;
pub mod presets;
pub mod satellite;
pub mod season;
pub mod setting;
mod shift;
pub mod starter;
mod students;
pub mod task;
pub mod template;
mod validate;
pub mod values;

pub use compile::Power;
pub use compile::loads::shares_of_steps;
pub use document::{DEFAULT_VALUE_PER_MB, FORMAT, Mission, Purpose};
pub use satellite::Satellite;
pub use task::Task;
