//! The mission being edited, and the only ways to change it.

use leptos::prelude::*;

use super::history::History;
use crate::lesson::Lesson;
use crate::mission::Mission;
use crate::mission::Purpose;
use crate::mission::setting::kind_of;
use crate::support::error::Error;
use crate::support::error::Fault;

/// Something that went wrong outside any field.
#[derive(Clone, PartialEq)]
pub struct Notice {
    pub title: String,
    pub detail: String,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tab {
    Schedule,
    Passes,
    Downlink,
    Imaging,
    Explore,
}

const PLANNERS: [(Tab, Purpose); 3] =
    [(Tab::Schedule, Purpose::Schedule), (Tab::Downlink, Purpose::Downlink), (Tab::Imaging, Purpose::Imaging)];

impl Tab {
    fn of(purpose: Purpose) -> Self {
        PLANNERS[purpose as usize].0
    }
}

#[derive(Clone, Copy)]
pub struct Document {
    /// A planner's tab is the mission's purpose, so that a link opens on it.
    pub tab: RwSignal<Tab>,
    /// The number of the one that is open.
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
    pub notice: RwSignal<Option<Notice>>,
    pub updated: RwSignal<bool>,
    pub files_open: RwSignal<bool>,
    pub printing: RwSignal<bool>,
    /// The autosave that this tab's mission did not come from.
    pub earlier: RwSignal<Option<Mission>>,
    /// The satellite that the editor and the charts show.
    pub selected: RwSignal<usize>,
    /// Whether an edit of that satellite is repeated on the others that were like it.
    pub edit_all: RwSignal<bool>,
    history: RwSignal<History>,
    /// The field being typed in, and the mission before its first keystroke.
    typing: StoredValue<Option<(String, Mission)>>,
}

impl Document {
    pub fn new(mission: Mission, earlier: Option<Mission>) -> Self {
        let (tab, mission) = (RwSignal::new(Tab::of(mission.purpose)), RwSignal::new(mission));
        Self {
            tab,
            lesson: RwSignal::default(),
            mission,
            faults: Memo::new(move |_| mission.read().validate().err().map_or(Vec::new(), |error| error.faults)),
            typos: RwSignal::default(),
            revision: RwSignal::default(),
            touched: RwSignal::default(),
            withheld: RwSignal::default(),
            notice: RwSignal::default(),
            updated: RwSignal::default(),
            files_open: RwSignal::default(),
            printing: RwSignal::default(),
            earlier: RwSignal::new(earlier),
            selected: RwSignal::default(),
            edit_all: RwSignal::new(true),
            history: RwSignal::default(),
            typing: StoredValue::default(),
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
        if let Some(lock) = before.broken_lock(&after).filter(|_| after.exercise == before.exercise) {
            *self.revision.write() += 1;
            let detail = "Its locks are under Exercise, at the end of the forms.".into();
            return self.notice.set(Some(Notice { title: format!("This exercise locks the {lock}."), detail }));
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

    pub fn show(self, tab: Tab) {
        if let Some(&(_, purpose)) = PLANNERS.iter().find(|planner| planner.0 == tab) {
            // Merely looking does not replace the autosave.
            let touched = self.touched.get_untracked();
            self.edit(None, |mission| mission.purpose = purpose);
            self.touched.set(touched);
        }
        self.tab.set(tab);
    }

    pub fn end_typing(self) {
        self.typing.set_value(None);
    }

    /// An edit of the selected satellite.
    pub fn edit_satellite(self, field: Option<String>, change: impl FnOnce(&mut Mission)) {
        self.edit(field, |mission| {
            let before = mission.clone();
            change(mission);
            if self.edit_all.get_untracked() {
                mission.spread_edit(&before, self.selected.get_untracked());
            }
        });
    }

    fn set(self, mission: Mission) {
        if self.selected.get_untracked() >= mission.satellites.len() {
            self.selected.set(0);
        }
        if mission.purpose != self.mission.read_untracked().purpose {
            self.tab.set(Tab::of(mission.purpose));
        }
        self.mission.set(mission);
        self.touched.set(true);
    }

    /// Replaces the mission, or says why `source` could not and keeps it.
    pub fn open(self, source: &str, mission: Result<Mission, Error>) {
        match mission {
            Ok(mission) => {
                self.notice.set(None);
                self.withheld.set(false);
                self.edit(None, |current| *current = mission);
            }
            Err(error) => {
                let kept = if self.withheld.get_untracked() { "" } else { " The mission below is the one you had." };
                self.warn(format!("{source} could not be opened.{kept}"), &error);
            }
        }
    }

    /// As [`Self::open`], for a mission that is no variant of this one. That ends a lesson.
    pub fn open_other(self, source: &str, mission: Result<Mission, Error>) {
        let Ok(mission) = mission else { return self.open(source, mission) };
        let before = self.mission.get_untracked();
        self.end_typing();
        self.lesson.set(None);
        self.notice.set(None);
        self.withheld.set(false);
        self.tab.set(Tab::of(mission.purpose));
        *self.revision.write() += 1;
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

    pub fn warn(self, title: String, error: &Error) {
        self.notice.set(Some(Notice { title, detail: error.sentences() }));
    }

    pub fn can_travel(self, back: bool) -> bool {
        self.history.read().can_travel(back) || (back && !self.typos.read().is_empty())
    }

    /// Undo or redo. Unreadable text is undone first, being the latest change.
    pub fn travel(self, back: bool) {
        self.end_typing();
        if !back || self.typos.read_untracked().is_empty() {
            let mut mission = self.mission.get_untracked();
            self.history.write().travel(back, &mut mission);
            if mission != *self.mission.read_untracked() {
                self.set(mission);
            }
        }
        *self.revision.write() += 1;
    }

    /// The mission, if it keeps every rule.
    pub fn valid(self) -> Option<Mission> {
        let mission = self.mission.get();
        (self.faults.read().is_empty() && !self.withheld.get()).then_some(mission)
    }
}
