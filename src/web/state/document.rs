//! The mission being edited, and the only ways to change it.

use leptos::prelude::*;

use super::history::History;
use super::notices::Notices;
use super::selection::{Selection, Tab};
use crate::lesson::Lesson;
use crate::mission::setting::kind_of;
use crate::mission::{Mission, Purpose};
use crate::support::error::Error;
use crate::support::error::Fault;

#[derive(Clone, Copy)]
pub struct Document {
    /// The number of the lesson that is open.
    pub lesson: RwSignal<Option<usize>>,
    /// May break a rule that spans fields; `faults` then says which.
    pub mission: RwSignal<Mission>,
    pub faults: Memo<Vec<Fault>>,
    /// Text in fields that could not be read, and so is not in the mission.
    pub typos: RwSignal<Vec<Fault>>,
    /// Rises when the mission changes other than by typing, which clears half-typed text.
    pub revision: RwSignal<u32>,
    /// Whether the user has changed or opened anything. Until then the autosave is left alone.
    pub touched: RwSignal<bool>,
    /// The link was bad, and no other mission is shown in its place unasked.
    pub withheld: RwSignal<bool>,
    history: RwSignal<History>,
    /// The field being typed in, and the mission before its first keystroke.
    typing: StoredValue<Option<(String, Mission)>>,
    selection: Selection,
    notices: Notices,
}

impl Document {
    pub fn new(mission: Mission, selection: Selection, notices: Notices) -> Self {
        let mission = RwSignal::new(mission);
        Self {
            lesson: RwSignal::default(),
            mission,
            faults: Memo::new(move |_| mission.read().validate().err().map_or(Vec::new(), |error| error.faults)),
            typos: RwSignal::default(),
            revision: RwSignal::default(),
            touched: RwSignal::default(),
            withheld: RwSignal::default(),
            history: RwSignal::default(),
            typing: StoredValue::default(),
            selection,
            notices,
        }
    }

    /// `field` is the one being typed in, if any. Each keystroke applies to the mission as it was before the first,
    /// so "1" and "12" on the way to "120" leave no trace, and the whole of it is one step of undo.
    pub fn edit(self, field: Option<String>, change: impl FnOnce(&mut Mission)) {
        let current = self.mission.get_untracked();
        let typing = self.typing.write_value().take().filter(|(typed_in, _)| Some(typed_in) == field.as_ref());
        let before = typing.map_or_else(|| current.clone(), |(_, before)| before);
        let mut after = before.clone();
        change(&mut after);
        if let Some(lock) = lock_against(&before, &after) {
            *self.revision.write() += 1;
            let detail = "Its locks are under Exercise, at the end of the forms.";
            return self.notices.tell(format!("This exercise locks the {lock}."), detail);
        }
        match field {
            Some(field) => {
                after.follow_renames(&before);
                self.typing.set_value(Some((field, before.clone())));
            }
            None => *self.revision.write() += 1,
        }
        if after == current {
            return;
        }
        if after == before {
            self.history.write().forget_last();
        } else if current == before {
            self.history.write().record(before);
        }
        self.set(after);
    }

    pub fn show_tab(self, tab: Tab) {
        let is_one_plan = self.mission.read_untracked().purpose == Purpose::All;
        if let Some(purpose) = tab.purpose().filter(|_| !is_one_plan) {
            // Merely looking does not replace the autosave.
            let touched = self.touched.get_untracked();
            self.edit(None, |mission| mission.purpose = purpose);
            self.touched.set(touched);
        }
        self.selection.tab.set(tab);
    }

    pub fn end_typing(self) {
        self.typing.set_value(None);
    }

    /// An edit of the selected satellite.
    pub fn edit_satellite(self, field: Option<String>, change: impl FnOnce(&mut Mission)) {
        self.edit(field, |mission| {
            let before = mission.clone();
            change(mission);
            if self.selection.edit_all.get_untracked() {
                mission.spread_edit(&before, self.selection.satellite.get_untracked());
            }
        });
    }

    fn set(self, mission: Mission) {
        self.selection.follow(&self.mission.read_untracked(), &mission);
        self.mission.set(mission);
        self.touched.set(true);
    }

    /// Replaces the mission, or says why `source` could not and keeps it.
    pub fn open(self, source: &str, mission: Result<Mission, Error>) {
        match mission {
            Ok(mission) => {
                self.notices.clear();
                self.withheld.set(false);
                self.edit(None, |current| *current = mission);
            }
            Err(error) => {
                let kept = if self.withheld.get_untracked() { "" } else { " The mission below is the one you had." };
                self.notices.warn(format!("{source} could not be opened.{kept}"), &error);
            }
        }
    }

    /// As [`Self::open`], for a mission that is no variant of this one. That ends a lesson.
    pub fn open_other(self, source: &str, mission: Result<Mission, Error>) {
        let Ok(mission) = mission else { return self.open(source, mission) };
        let before = self.mission.get_untracked();
        self.drop_drafts();
        self.lesson.set(None);
        self.notices.clear();
        self.withheld.set(false);
        self.selection.tab.set(Tab::first_for(&mission));
        if mission != before {
            self.history.write().record(before);
            self.set(mission);
        }
    }

    /// As with a link, merely looking does not replace the autosave.
    pub fn open_lesson(self, number: usize) {
        let mission = Lesson::number(number).and_then(|lesson| lesson.mission());
        let opened = mission.is_ok().then_some(number);
        self.open_other("The lesson", mission);
        self.lesson.set(opened);
        self.touched.set(false);
    }

    pub fn is_locked(self, path: &str) -> bool {
        self.mission.with(|it| !it.exercise.locked.is_empty() && it.exercise.is_locked(&kind_of(path)))
    }

    pub fn can_undo(self) -> bool {
        self.history.read().can_undo() || !self.typos.read().is_empty()
    }

    pub fn can_redo(self) -> bool {
        self.history.read().can_redo()
    }

    /// Unreadable text is undone first, being the latest change.
    pub fn undo(self) {
        if self.typos.read_untracked().is_empty() {
            self.step_through_history(History::undo);
        }
        self.drop_drafts();
    }

    pub fn redo(self) {
        self.step_through_history(History::redo);
        self.drop_drafts();
    }

    fn step_through_history(self, step: fn(&mut History, &mut Mission)) {
        let mut mission = self.mission.get_untracked();
        step(&mut self.history.write(), &mut mission);
        if mission != *self.mission.read_untracked() {
            self.set(mission);
        }
    }

    fn drop_drafts(self) {
        self.end_typing();
        *self.revision.write() += 1;
    }

    /// The mission, if it keeps every rule.
    pub fn valid(self) -> Option<Mission> {
        let mission = self.mission.get();
        (self.faults.read().is_empty() && !self.withheld.get()).then_some(mission)
    }
}

/// The exercise's lock that forbids this edit. Whoever edits the exercise itself is its author, and is not held to it.
pub fn lock_against(before: &Mission, after: &Mission) -> Option<&'static str> {
    if after.exercise != before.exercise {
        return None;
    }
    before.broken_lock(after)
}
