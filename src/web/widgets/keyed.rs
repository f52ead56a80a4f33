//! Views that are thrown away and made anew.

use std::ops::Range;
use std::sync::Arc;

use leptos::prelude::*;

/// Views that come and go with `key`, and are otherwise left alone.
pub fn depending_on<K: Clone + PartialEq + Send + Sync + 'static>(
    key: Memo<K>,
    views: impl Fn(K) -> Vec<AnyView> + Send + Sync + 'static,
) -> AnyView {
    // Keyed, so that the old ones are thrown away and not rebuilt in place.
    let version = Memo::new(move |old: Option<&usize>| key.with(|_| old.map_or(0, |old| old + 1)));
    let versions = Memo::new(move |_| version.with(|&version| version..version + 1));
    numbered(versions, Arc::new(move |_| untrack(|| views(key.get())).into_any()))
}

/// A view for each number, which stays for as long as its number does. It is not generic, as each copy of `For`
/// adds kilobytes to the page.
pub fn numbered(numbers: Memo<Range<usize>>, view_of: Arc<dyn Fn(usize) -> AnyView + Send + Sync>) -> AnyView {
    view! { <For each=move || numbers.get() key=|&number| number children=move |number| view_of(number) /> }.into_any()
}
