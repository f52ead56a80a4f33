//! Charts, drawn through any plotters back end.

pub mod body;
pub mod life;
pub mod map;
pub mod orbit_view;
mod pen;
pub mod scatter;
pub mod theme;
pub mod timeline;
pub mod tree;

pub use pen::Pen;
