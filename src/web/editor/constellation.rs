//! Building a constellation from one satellite, and choosing which satellite the forms show.

use leptos::prelude::*;

use super::form::{self, button, depending_on, field};
use super::input::Input;
use super::part::{Part, guarded};
use super::reading::{read_count, read_number, unless_empty};
use crate::mission::Mission;
use crate::mission::Satellite;
use crate::mission::constellation::Constellation;
use crate::mission::limits::{MAX_SATELLITES, Range, SPACING_S};
use crate::support::words;
use crate::web::widgets::icon::icon;

pub fn section(mission: Part<Mission>, open: bool) -> AnyView {
    let document = mission.document;
    let current = mission.fact(|mission| {
        mission.constellation.as_ref().map_or([mission.satellites.len(), 1, 0], |it| [it.count, it.planes, it.phasing])
    });
    let summary = mission.fact(|mission| match &mission.constellation {
        Some(pattern) if pattern.planes > 1 => {
            format!("Walker {}/{}/{}", pattern.count, pattern.planes, pattern.phasing)
        }
        _ => words::count(mission.satellites.len(), "satellite"),
    });
    // Nothing changes until Build, as typing "12" passes through "1".
    let wanted = RwSignal::new(current.get_untracked());
    Effect::new(move || wanted.set(current.get()));
    let number = move |index: usize, least: f64| {
        let write = move |text: &str| {
            read_count(text, Range { min: least, max: MAX_SATELLITES as f64 })
                .map(|count| wanted.write()[index] = count)
        };
        Input::new(document, format!("pattern{index}"), move || wanted.get()[index].to_string(), write).numeric("")
    };
    let (spaced_s, spacing_s) =
        (mission.fact(|mission| mission.constellation.as_ref()?.spacing_s), RwSignal::new(None));
    Effect::new(move || spacing_s.set(spaced_s.get()));
    let show = move || spacing_s.get().map_or(String::new(), |it: f64| crate::formats::typed::number_text(it / 60.0));
    let write = move |text: &str| {
        unless_empty(text, || read_number(text, SPACING_S, 1.0 / 60.0, "min")).map(|it| spacing_s.set(it))
    };
    let spacing = Input::new(document, "spacing".into(), show, write).numeric("min").placeholder("even");
    let fields = vec![
        field(("Satellites", "N", "Copies of the first"), number(0, 1.0)),
        field(("Planes", "P", "Spread around the equator"), number(1, 1.0)),
        field(("Phasing", "F", "Offset from plane to plane"), number(2, 0.0)),
        field(("Spacing", "", "Each trails the one before"), spacing),
    ];
    let pattern = move || {
        wanted.with(|&[count, planes, phasing]| Constellation {
            spacing_s: spacing_s.get(),
            ..Constellation::new(count, planes, phasing)
        })
    };
    let build = move |_| document.edit(None, |mission| mission.set_constellation(untrack(pattern)));
    let actions = view! {
        <div class="actions">
            <button disabled=move || !pattern().is_sound() on:click=build>"Build"</button>
            {form::import_button("From a catalogue", None)}
            <small class="fault" role="alert">{move || (!pattern().is_sound()).then_some("The planes must divide the satellites evenly, and the phasing be less than the planes.")}</small>
        </div>
    };
    form::section(
        "Constellation",
        open,
        summary,
        vec![form::grid(fields), guarded(document, "constellation", actions.into_any())],
    )
}

/// The bar above one satellite's forms.
pub fn selected(mission: Part<Mission>, satellite: Part<Satellite>) -> AnyView {
    let (document, selection) = (mission.document, mission.selection);
    let names =
        mission.fact(|mission| mission.satellites.iter().map(|satellite| satellite.name.clone()).collect::<Vec<_>>());
    let step = move |by: isize| {
        selection
            .satellite
            .update(|index| *index = (*index as isize + by).rem_euclid(names.read_untracked().len() as isize) as usize)
    };
    let option = move |(index, name): (usize, String)| view! { <option value=index prop:selected=move || selection.satellite.get() == index>{name}</option> };
    let remove = move || {
        let index = selection.satellite.get_untracked();
        document.edit(None, |mission| {
            mission.satellites.remove(index);
            mission.constellation = None;
        });
    };
    let bar = move || {
        view! {
            <div class="whose">
                <h2>"Satellite"</h2>
                <button class="icon" aria-label="Previous satellite" on:click=move |_| step(-1)>{icon("m12 5-5 5 5 5")}</button>
                <select aria-label="Satellite" on:change=move |event| event_target_value(&event).parse().into_iter().for_each(|index| selection.satellite.set(index))>
                    {move || names.get().into_iter().enumerate().map(option).collect_view()}
                </select>
                <button class="icon" aria-label="Next satellite" on:click=move |_| step(1)>{icon("m8 5 5 5-5 5")}</button>
                <select aria-label="Edits apply to" on:change=move |event| selection.edit_all.set(event_target_value(&event) == "all")>
                    <option value="all" prop:selected=move || selection.edit_all.get()>"Edit all that are alike"</option>
                    <option value="one" prop:selected=move || !selection.edit_all.get()>"Edit this one only"</option>
                </select>
            </div>
        }
    };
    let naming = move || {
        let name = field(
            ("Satellite name", "", "As plans and charts show it"),
            Input::text(satellite.field("name", |satellite| &mut satellite.name)),
        );
        let content = vec![
            form::grid(vec![name]),
            view! { <div class="actions">{button("Delete satellite", remove)}</div> }.into_any(),
        ];
        form::section("Name", false, satellite.fact(|satellite| satellite.name.clone()), content)
    };
    depending_on(mission.fact(|mission| mission.satellites.len() > 1), move |several| {
        if several { vec![bar().into_any(), naming()] } else { Vec::new() }
    })
}
