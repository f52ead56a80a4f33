//! A view of one part of the mission that a form can read and write.

use std::sync::Arc;

use leptos::prelude::*;

use crate::mission::Mission;
use crate::mission::setting::kind_of;
use crate::web::state::document::Document;
use crate::web::state::selection::Selection;
use crate::web::widgets::keyed::numbered;

pub trait Value: Clone + PartialEq + Send + Sync + 'static {}
impl<T: Clone + PartialEq + Send + Sync + 'static> Value for T {}

type Finder<T> = Arc<dyn Fn(&mut Mission) -> Option<&mut T> + Send + Sync>;

pub struct Part<T: Value> {
    pub document: Document,
    pub selection: Selection,
    /// `None` once the part is gone, as for a moment after its row is deleted.
    value: Memo<Option<T>>,
    finder: StoredValue<Finder<T>>,
    /// As validation names it.
    path: StoredValue<String>,
}

impl<T: Value> Clone for Part<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T: Value> Copy for Part<T> {}

impl Part<Mission> {
    pub fn root(document: Document, selection: Selection) -> Self {
        let finder: Finder<Mission> = Arc::new(|mission| Some(mission));
        Self {
            document,
            selection,
            value: Memo::new(move |_| Some(document.mission.get())),
            finder: StoredValue::new(finder),
            path: StoredValue::default(),
        }
    }
}

impl<T: Value> Part<T> {
    /// A part of this part that may not be there. `key` extends the path, and may be empty.
    pub fn maybe<U: Value>(
        self,
        key: &str,
        lens: impl Fn(&mut T) -> Option<&mut U> + Send + Sync + 'static,
    ) -> Part<U> {
        let (lens, outer, path) = (Arc::new(lens), self.finder.get_value(), self.path());
        let reader = lens.clone();
        let finder: Finder<U> = Arc::new(move |mission| lens(outer(mission)?));
        let dot = if path.is_empty() || key.is_empty() || key.starts_with('[') { "" } else { "." };
        Part {
            document: self.document,
            selection: self.selection,
            value: Memo::new(move |_| reader(&mut self.get()?).cloned()),
            finder: StoredValue::new(finder),
            path: StoredValue::new(format!("{path}{dot}{key}")),
        }
    }

    pub fn field<U: Value>(self, key: &str, lens: fn(&mut T) -> &mut U) -> Part<U> {
        self.maybe(key, move |whole| Some(lens(whole)))
    }

    pub fn path(self) -> String {
        self.path.try_get_value().unwrap_or_default()
    }

    pub fn get(self) -> Option<T> {
        self.value.try_get().flatten()
    }

    /// Something about the part, that notifies only when it changes.
    pub fn fact<U: Value + Default>(self, of: impl Fn(&T) -> U + Send + Sync + 'static) -> Memo<U> {
        Memo::new(move |_| self.value.try_with(|value| value.as_ref().map(&of)).flatten().unwrap_or_default())
    }

    /// Changes the part, and then the rest of the mission to suit.
    pub fn change(self, typing: bool, change: impl FnOnce(&mut T), after: fn(&mut Mission)) {
        let Some(finder) = self.finder.try_get_value() else { return };
        self.document.edit_satellite(typing.then(|| self.path()), |mission| {
            finder(mission).map(change);
            after(mission);
        });
    }

    /// For a change that may take away something that other rules name.
    pub fn delete(self, change: impl FnOnce(&mut T)) {
        let Some(finder) = self.finder.try_get_value() else { return };
        self.document.delete(|mission| _ = finder(mission).map(change));
    }

    /// Disables the controls of a view while an exercise locks any of this part.
    pub fn guard(self, controls: impl IntoView + 'static) -> AnyView {
        guarded(self.document, kind_of(&self.path()), controls.into_any())
    }

    pub fn update(self, change: impl FnOnce(&mut T)) {
        self.change(false, change, |_| {});
    }

    pub fn type_in(self, value: T) {
        self.change(true, |old| *old = value, |_| {});
    }
}

impl<T: Value> Part<Vec<T>> {
    /// Shows each item. A row stands for a place in the list; any edit that moves items clears half-typed text.
    pub fn rows(self, row: impl Fn(usize, Part<T>) -> AnyView + Send + Sync + 'static) -> AnyView {
        self.rows_in(self.fact(|items| 0..items.len()), row)
    }

    pub fn rows_in(
        self,
        shown: Memo<std::ops::Range<usize>>,
        row: impl Fn(usize, Part<T>) -> AnyView + Send + Sync + 'static,
    ) -> AnyView {
        let item = move |index: usize| row(index, self.maybe(&format!("[{index}]"), move |items| items.get_mut(index)));
        numbered(shown, Arc::new(item))
    }
}

/// As [`Part::guard`], for a kind of setting.
pub fn guarded(document: Document, kind: impl Into<String>, controls: AnyView) -> AnyView {
    let kind = kind.into();
    disabled_while(Signal::derive(move || document.holds_lock(&kind)), controls)
}

pub fn disabled_while(is_locked: Signal<bool>, controls: AnyView) -> AnyView {
    view! { <fieldset class="guard" role="none" disabled=is_locked>{controls}</fieldset> }.into_any()
}
