//! The one notice under the header.

use leptos::prelude::*;

use crate::support::error::Error;

/// Something that happened outside any field.
#[derive(Clone, PartialEq)]
pub struct Notice {
    pub title: String,
    pub detail: String,
    pub tone: Tone,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Tone {
    Fault,
    Remark,
    /// Of the last edit, which it offers to undo. The next edit ends it.
    Consequence,
    /// It offers the mission's file.
    LongLink,
}

/// Any view may raise one, so it is also in Leptos's context.
#[derive(Clone, Copy, Default)]
pub struct Notices {
    current: RwSignal<Option<Notice>>,
}

impl Notices {
    pub fn current(self) -> Option<Notice> {
        self.current.get()
    }

    pub fn tell(self, title: impl Into<String>, detail: impl Into<String>) {
        self.raise(Tone::Fault, title, detail);
    }

    pub fn raise(self, tone: Tone, title: impl Into<String>, detail: impl Into<String>) {
        self.current.set(Some(Notice { title: title.into(), detail: detail.into(), tone }));
    }

    pub fn end_consequence(self) {
        self.current.maybe_update(|current| current.take_if(|notice| notice.tone == Tone::Consequence).is_some());
    }

    pub fn warn(self, title: impl Into<String>, error: &Error) {
        self.tell(title, error.sentences());
    }

    pub fn clear(self) {
        self.current.set(None);
    }
}
