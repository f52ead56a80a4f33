//! Lessons, exercises and their marking. `docs/teaching.md` describes their forms.

pub mod built_in;
pub mod goal;
pub mod hand_ins;
pub mod inquiry;
pub mod marking;
pub mod measure;
pub mod script;

#[cfg(test)]
mod tests;
