//! Undo and redo.

use crate::mission::{Mission, Purpose};

const MAX_STEPS: usize = 200;

/// A mission, with what the page knows it by.
#[derive(Clone)]
pub struct Version {
    pub mission: Mission,
    /// In the browser's database.
    pub key: u64,
    pub lesson: Option<usize>,
}

struct Step {
    version: Version,
    /// Whether the step itself changed what is planned. If not, going through it keeps the tab that is open.
    sets_purpose: bool,
}

#[derive(Default)]
pub struct History {
    past: Vec<Step>,
    future: Vec<Step>,
}

/// Swaps `current` for the last mission of `from`.
fn go(from: &mut Vec<Step>, to: &mut Vec<Step>, current: &mut Version) {
    let Some(Step { mut version, sets_purpose }) = from.pop() else { return };
    if !sets_purpose && ![version.mission.purpose, current.mission.purpose].contains(&Purpose::All) {
        version.mission.purpose = current.mission.purpose;
    }
    to.push(Step { version: std::mem::replace(current, version), sets_purpose });
}

impl History {
    /// `before` is the mission that an edit has just replaced.
    pub fn record(&mut self, before: Version, sets_purpose: bool) {
        self.past.drain(..self.past.len().saturating_sub(MAX_STEPS - 1));
        self.past.push(Step { version: before, sets_purpose });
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

    pub fn undo(&mut self, current: &mut Version) {
        go(&mut self.past, &mut self.future, current);
    }

    pub fn redo(&mut self, current: &mut Version) {
        go(&mut self.future, &mut self.past, current);
    }
}
