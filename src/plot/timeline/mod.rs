//! Runs or contacts, power and buffers over one time axis.

mod content;
mod density;
mod draw;
mod frame;
mod panels;

pub use content::{Bar, Lane, Level, Stripe, Timeline};
pub use draw::MAX_BREACHES;
pub use frame::{Frame, View};
