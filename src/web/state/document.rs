//! The mission being edited, and the only ways to change it.

use leptos::prelude::*;

use super::history::{History, Version};
use super::notices::{Notices, Tone};
use super::selection::{Selection, Tab};
use crate::lesson::built_in::Lesson;
use crate::mission::classroom::is_within;
use crate::mission::setting::kind_of;
use crate::mission::{Mission, Purpose};
use crate::support::error::{Error, Fault};
use crate::support::words;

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
    /// Whether the user has changed or opened anything. Until then it is not kept.
    pub touched: RwSignal<bool>,
    /// Names the mission among those that the browser keeps. Each that is opened gets a new one.
    pub key: RwSignal<u64>,
    /// The link was bad, and no other mission is shown in its place unasked.
    pub withheld: RwSignal<bool>,
    history: RwSignal<History>,
    /// The field being typed in, and the mission before its first keystroke.
    typing: StoredValue<Option<(String, Mission)>>,
    selection: Selection,
    notices: Notices,
}

const MAX_CONSEQUENCES: usize = 6;

fn new_key() -> u64 {
    js_sys::Date::now() as u64 * 1000 + (js_sys::Math::random() * 1000.0) as u64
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
            key: RwSignal::new(new_key()),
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
            return self.tell_of_lock(lock);
        }
        after.follow_varied(&before);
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
            let sets_purpose = before.purpose != after.purpose;
            self.history.write().record(self.version_of(before), sets_purpose);
        }
        self.set(after);
    }

    fn tell_of_lock(self, lock: &str) {
        let the = if lock.starts_with("what") { "" } else { "the " };
        self.notices.tell(format!("This exercise locks {the}{lock}."), "Nothing has changed.");
    }

    /// Deletes something that rules may name, and says what that does to them.
    pub fn delete(self, change: impl FnOnce(&mut Mission)) {
        let (before, mut said) = (self.mission.get_untracked(), Vec::new());
        self.edit_satellite(None, |mission| {
            change(mission);
            said = mission.forget_missing_names();
        });
        if self.mission.read_untracked().exercise.varied.len() < before.exercise.varied.len() {
            said.push("A number that differed from student to student has gone with it.".into());
        }
        if !said.is_empty() && before != *self.mission.read_untracked() {
            let more = said.split_off(said.len().min(MAX_CONSEQUENCES)).len();
            said.extend((more > 0).then(|| format!("There are {more} more such changes.")));
            self.notices.raise(Tone::Consequence, "That changed other rules too.", said.join(" "));
        }
    }

    /// Tasks earn by the step, so a new step shifts their weight against all that does not.
    pub fn tell_of_new_step(self, before_s: f64) {
        let mission = self.mission.read_untracked();
        let wears = mission.satellites.iter().any(|it| it.battery.is_some_and(|it| it.wear_penalty.is_some()));
        let rivals = match mission.purpose {
            _ if mission.step_s == before_s => return,
            Purpose::All => "Images and data earn",
            Purpose::Schedule if wears => "Battery wear costs",
            _ => return,
        };
        let times = words::number(before_s / mission.step_s, 2);
        let detail = format!(
            "A task earns its value in each step, so a minute of it now earns {times} times what it did. {rivals} the \
            same as before. To keep the balance, divide the tasks' values by {times}."
        );
        self.notices.raise(Tone::Consequence, "The new step changes what tasks are worth.", detail);
    }

    /// Plans for another purpose, if the exercise allows. It is a way of looking: no edit, and no step of undo.
    pub fn look_at(self, purpose: Purpose) -> bool {
        let now = self.mission.read_untracked().purpose;
        if now == Purpose::All || now == purpose {
            return true;
        }
        if untrack(|| self.is_locked("purpose")) {
            self.tell_of_lock("what is planned");
            return false;
        }
        self.end_typing();
        self.mission.write().purpose = purpose;
        true
    }

    pub fn show_tab(self, tab: Tab) {
        let explores = tab == Tab::Explore && !untrack(|| self.is_locked("purpose"));
        let purpose = if explores { Some(self.mission.read_untracked().main_purpose()) } else { tab.purpose() };
        if purpose.is_none_or(|purpose| self.look_at(purpose)) {
            self.selection.tab.set(tab);
        }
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
        self.notices.end_consequence();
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
        let before = self.version_of(self.mission.get_untracked());
        self.drop_drafts();
        self.lesson.set(None);
        self.notices.clear();
        self.withheld.set(false);
        let tab = Tab::first_for(&mission);
        if mission != before.mission {
            self.history.write().record(before, true);
            self.key.set(new_key());
            self.set(mission);
        }
        self.selection.tab.set(tab);
    }

    /// As [`Self::open_other`], for what is only looked at so far, and so is not yet kept.
    pub fn look_at_other(self, source: &str, mission: Result<Mission, Error>) {
        if mission.is_ok() {
            self.open_other(source, mission);
            self.touched.set(false);
        } else {
            self.open(source, mission);
        }
    }

    pub fn open_lesson(self, number: usize) {
        let mission = Lesson::number(number).and_then(|lesson| lesson.mission());
        let opened = mission.is_ok().then_some(number);
        self.look_at_other("The lesson", mission);
        self.lesson.set(opened);
    }

    pub fn is_locked(self, path: &str) -> bool {
        let exercise = &self.mission.read().exercise;
        exercise.is_varied(path) || (!exercise.locked.is_empty() && exercise.is_locked(&kind_of(path)))
    }

    /// Whether it or any part of it is locked, so that it cannot be replaced as a whole.
    pub fn holds_lock(self, kind: &str) -> bool {
        self.mission.read().exercise.locks().any(|lock| is_within(kind, lock.1) || is_within(lock.1, kind))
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

    fn version_of(self, mission: Mission) -> Version {
        Version { mission, key: self.key.get_untracked(), lesson: self.lesson.get_untracked() }
    }

    fn step_through_history(self, step: fn(&mut History, &mut Version)) {
        let mut version = self.version_of(self.mission.get_untracked());
        step(&mut self.history.write(), &mut version);
        // Or one mission would be saved over the other.
        if version.key != self.key.get_untracked() {
            self.key.set(version.key);
            self.lesson.set(version.lesson);
        }
        if version.mission != *self.mission.read_untracked() {
            self.set(version.mission);
        }
    }

    /// At the user's wish, so no field announces its loss.
    fn drop_drafts(self) {
        self.typos.set(Vec::new());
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
