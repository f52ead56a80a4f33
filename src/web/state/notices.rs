//! The one notice under the header.

use leptos::prelude::*;

use crate::support::error::Error;

/// Something that went wrong outside any field.
#[derive(Clone, PartialEq)]
pub struct Notice {
    pub title: String,
    pub detail: String,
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
        self.current.set(Some(Notice { title: title.into(), detail: detail.into() }));
    }

    pub fn warn(self, title: impl Into<String>, error: &Error) {
        self.tell(title, error.sentences());
    }

    pub fn clear(self) {
        self.current.set(None);
    }
}
