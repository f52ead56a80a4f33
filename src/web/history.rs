//! Undo and redo.

use crate::Mission;

const MAX_STEPS: usize = 200;
/// Keystrokes in one field this close together undo as one.
const TYPING_MS: f64 = 1500.0;

#[derive(Default)]
pub struct History {
    past: Vec<Mission>,
    future: Vec<Mission>,
    /// The field last typed in, and when.
    typing: Option<(String, f64)>,
}

impl History {
    /// `before` is the mission that an edit has just replaced.
    pub fn record(&mut self, before: Mission, field: Option<String>, now_ms: f64) {
        let same_burst = self
            .typing
            .as_ref()
            .is_some_and(|(last, at_ms)| Some(last) == field.as_ref() && now_ms - at_ms < TYPING_MS);
        if !same_burst {
            self.past.drain(..self.past.len().saturating_sub(MAX_STEPS - 1));
            self.past.push(before);
        }
        self.typing = field.map(|field| (field, now_ms));
        self.future.clear();
    }

    pub fn can_travel(&self, back: bool) -> bool {
        !if back { &self.past } else { &self.future }.is_empty()
    }

    /// Swaps `current` for the mission before or after it.
    pub fn travel(&mut self, back: bool, current: &mut Mission) {
        let (from, to) = if back { (&mut self.past, &mut self.future) } else { (&mut self.future, &mut self.past) };
        to.extend(from.pop().map(|other| std::mem::replace(current, other)));
        self.typing = None;
    }
}
