//! What covers the workspace.

use leptos::prelude::*;

/// Buttons all over the page open these, so it is in Leptos's context.
#[derive(Clone, Copy, Default)]
pub struct Overlays {
    pub files_open: RwSignal<bool>,
    /// The printed report exists only while this is set.
    pub printing: RwSignal<bool>,
}
