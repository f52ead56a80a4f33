//! Parts of views that know nothing of the mission.

pub mod canvas;
pub mod chips;
pub mod dialog;
pub mod icon;
pub mod keyed;
pub mod note;
pub mod select;
pub mod sheet;
pub mod tools;
