//! Lessons, exercises and their marking. `docs/teaching.md` describes their forms.

mod built_in;
mod goal;
pub mod hand_ins;
pub mod inquiry;
pub mod marking;
pub mod measure;
mod script;

#[cfg(test)]
mod tests;

pub use built_in::{COUNT, Lesson, link_to, mission_at};
pub use script::{Script, filled};
