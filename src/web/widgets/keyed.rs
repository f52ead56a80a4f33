//! Views that are thrown away and made anew.

use leptos::prelude::*;

/// Views that come and go with `key`, and are otherwise left alone.
pub fn depending_on<K: Clone + PartialEq + Send + Sync + 'static>(
    key: Memo<K>,
    views: impl Fn(K) -> Vec<AnyView> + Clone + Send + 'static,
) -> AnyView {
    // Keyed, so that the old ones are thrown away and not rebuilt in place.
    let version = Memo::new(move |old: Option<&u32>| key.with(|_| old.map_or(0, |old| old + 1)));
    let children = move |_| untrack(|| views(key.get()));
    view! { <For each=move || [version.get()] key=|&version| version children=children /> }.into_any()
}
