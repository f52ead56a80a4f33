//! What every chart offers: the table behind it, and itself as a picture.

use leptos::prelude::*;

use super::canvas::Canvas;
use super::icon::icon;
use super::keyed::depending_on;
use super::sheet;
use crate::formats::sheet::Sheet;
use crate::web::browser;

/// `table` is called only once it is asked for.
pub fn view(canvas: Canvas, name: &'static str, table: Box<dyn Fn() -> Sheet + Send + Sync>) -> AnyView {
    let (open, listing) = (RwSignal::new(false), RwSignal::new(false));
    let table = Memo::new(move |_| if listing.get() { table() } else { Sheet::default() });
    let table = depending_on(Memo::new(move |_| listing.get()), move |shown| {
        Vec::from_iter(shown.then(|| sheet::view(name, table)))
    });
    let save = move |extension: &'static str| {
        let url =
            if extension == "png" { canvas.png_url() } else { canvas.svg().and_then(|svg| browser::text_url(&svg)) };
        browser::offer(name, extension, url);
    };
    view! {
        <div class="tools">
            <span class:absent=move || !open.get()>
                <button class="quiet" aria-pressed=move || listing.get().to_string() on:click=move |_| listing.update(|on| *on = !*on)>"Table"</button>
                <button class="quiet" on:click=move |_| save("png")>"PNG"</button>
                <button class="quiet" on:click=move |_| save("svg")>"SVG"</button>
            </span>
            <button class="icon quiet" aria-label=format!("{name}: table and pictures") title="Table, PNG or SVG" aria-expanded=move || open.get().to_string()
                on:click=move |_| open.update(|open| *open = !*open)>{icon("M4.5 10h.01M10 10h.01M15.500 10h.01")}</button>
        </div>
        {table}
    }
    .into_any()
}
