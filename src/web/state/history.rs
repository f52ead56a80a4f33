//! Undo and redo.

use crate::mission::{Mission, Purpose};

const MAX_STEPS: usize = 200;

struct Step {
    mission: Mission,
    /// Whether the step itself changed what is planned. If not, going through it keeps the tab that is open.
    sets_purpose: bool,
}

#[derive(Default)]
pub struct History {
    past: Vec<Step>,
    future: Vec<Step>,
}

/// Swaps `current` for the last mission of `from`.
fn go(from: &mut Vec<Step>, to: &mut Vec<Step>, current: &mut Mission) {
    let Some(Step { mut mission, sets_purpose }) = from.pop() else { return };
    if !sets_purpose && ![mission.purpose, current.purpose].contains(&Purpose::All) {
        mission.purpose = current.purpose;
    }
    to.push(Step { mission: std::mem::replace(current, mission), sets_purpose });
}

impl History {
    /// `before` is the mission that an edit has just replaced.
    pub fn record(&mut self, before: Mission, sets_purpose: bool) {
        self.past.drain(..self.past.len().saturating_sub(MAX_STEPS - 1));
        self.past.push(Step { mission: before, sets_purpose });
        self.future.clear();
    }

    /// For an edit that has come back to where it began.
    pub fn forget_last(&mut self) {
        self.past.pop();
    }

    pub fn can_undo(&self) -> bool {
        !self.past.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.future.is_empty()
    }

    pub fn undo(&mut self, current: &mut Mission) {
        go(&mut self.past, &mut self.future, current);
    }

    pub fn redo(&mut self, current: &mut Mission) {
        go(&mut self.future, &mut self.past, current);
    }
}
