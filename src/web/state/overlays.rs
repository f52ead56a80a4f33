//! What covers the workspace.

use leptos::prelude::*;

use crate::formats::table::Kind;

/// Buttons all over the page open these, so it is in Leptos's context.
#[derive(Clone, Copy, Default)]
pub struct Overlays {
    pub files_open: RwSignal<bool>,
    /// What the button that opened it asks for.
    pub wanted_table: RwSignal<Option<Kind>>,
    pub new_mission_open: RwSignal<bool>,
    /// The printed report exists only while this is set.
    pub printing: RwSignal<bool>,
}

impl Overlays {
    pub fn print(self) {
        self.files_open.set(false);
        self.printing.set(true);
        // The report must be drawn first.
        set_timeout(|| drop(window().print()), std::time::Duration::from_millis(100));
    }
}
