//! The fixed loads: what a power budget lists and nobody schedules.

use crate::formats::table::Kind;
use leptos::prelude::*;

use super::form::{self, button, depending_on, options};
use super::input::Input;
use super::part::Part;
use crate::mission::ground::Light;
use crate::mission::load::Load;
use crate::mission::starter::TYPICAL_PARTS;
use crate::mission::{Mission, Satellite, limits};
use crate::support::words;
use crate::web::state::notices::Notices;

const LIGHTS: [Option<Light>; 3] = [None, Some(Light::Sunlight), Some(Light::Eclipse)];
/// Each light, and then each light in passes.
const TIMES: [&str; 6] = ["all the time", "sunlight", "eclipse", "passes", "sunlit passes", "dark passes"];

fn station_names(mission: &Mission) -> Vec<String> {
    mission.stations.iter().map(|station| station.name.clone()).collect()
}

fn when(owner: &str, load: Part<Load>) -> AnyView {
    let chosen = load.fact(|load| {
        LIGHTS.iter().position(|&light| light == load.light).unwrap_or(0)
            + if load.in_sight_of.is_empty() { 0 } else { LIGHTS.len() }
    });
    let notices = expect_context::<Notices>();
    let choose = move |index: usize| {
        let (in_passes, stations) = (index >= LIGHTS.len(), station_names(&load.document.mission.read_untracked()));
        if in_passes && stations.is_empty() {
            return notices.tell("There are no passes yet.", "Add a station under Ground stations first.");
        }
        load.update(|load| {
            load.light = LIGHTS[index % LIGHTS.len()];
            if in_passes == load.in_sight_of.is_empty() {
                load.in_sight_of = if in_passes { stations } else { Vec::new() };
            }
        });
    };
    form::select(format!("{owner} is on in"), options(TIMES), chosen.into(), Box::new(choose))
}

fn row(loads: Part<Vec<Load>>, index: usize, load: Part<Load>) -> AnyView {
    let number =
        |key: &str, lens: fn(&mut Load) -> &mut f64, range, unit| Input::number(load.field(key, lens), range, unit);
    let cells = vec![
        ("Name", Input::text(load.field("name", |it| &mut it.name))),
        ("Power", number("power_w", |it| &mut it.power_w, limits::POWER_W, "W")),
        ("Count", number("count", |it| &mut it.count, limits::COUNT, "")),
        ("Duty", number("duty", |it| &mut it.duty, limits::FRACTION, "%")),
        ("Converter", number("efficiency", |it| &mut it.efficiency, limits::EFFICIENCY, "%")),
    ];
    let owner = format!("Load {}", index + 1);
    let remove = move || loads.delete(|all| drop(all.remove(index)));
    let remove = form::remove_button(format!("Delete load {}", index + 1), remove);
    let row = form::table_row_with(&owner, cells, Some((4, when(&owner, load))), vec![remove]);
    let (stations, followed) = (
        Memo::new(move |_| station_names(&load.document.mission.read())),
        load.field("in_sight_of", |it| &mut it.in_sight_of),
    );
    let has_choice =
        Memo::new(move |_| stations.read().len() > 1 && followed.get().is_some_and(|names| !names.is_empty()));
    let choice = move || view! { <tr><td colspan="7" class="under">{form::switches(format!("Stations of load {}", index + 1), stations, followed)}</td></tr> };
    vec![row, depending_on(has_choice, move |has_choice| Vec::from_iter(has_choice.then(|| choice().into_any())))]
        .into_any()
}

pub fn section(satellite: Part<Satellite>, is_budget: bool) -> AnyView {
    let loads = satellite.field("loads", |satellite| &mut satellite.loads);
    let columns = [
        (("Load", "", "Its name"), ""),
        (("Power", "", "Of one, while it is on"), "W"),
        (("Count", "", "How many there are"), ""),
        (("Duty", "", "The share of that time in which it is on"), "%"),
        (("Of", "", "When it may be on"), ""),
        (("Converter", "", "The efficiency of its converter"), "%"),
    ];
    let table = form::table(&columns, loads, move |index, load| row(loads, index, load));
    let pick = move |event: leptos::ev::Event| {
        let select: web_sys::HtmlSelectElement = event_target(&event);
        if let Some(part) = select.value().parse().ok().and_then(|index: usize| TYPICAL_PARTS.get(index)) {
            let load = part.load(&satellite.document.mission.read_untracked().stations);
            satellite.update(|satellite| satellite.add_load(load));
        }
        select.set_value("");
    };
    let typical = TYPICAL_PARTS.iter().enumerate().map(|(index, part)| {
        view! { <option value=index>{format!("{}, typically {} W", part.name, part.power_w)}</option> }
    });
    let actions = view! {
        <div class="actions">
            {button("Add load", move || satellite.update(|satellite| satellite.add_load(Load::new("Load", 0.5, 1.0))))}
            {form::import_button("From a table", Some(Kind::Loads))}
            <select class="typical" aria-label="Add a typical part" on:change=pick>
                <option value="" selected hidden>"Add a typical part"</option>
                {typical.collect_view()}
            </select>
            <small>"Typical figures are rough. Replace them with those of your own parts."</small>
        </div>
    };
    let summary = satellite.fact(|satellite| {
        let mode = satellite.operating_modes.get(satellite.planned_mode_index());
        words::count(satellite.loads.len(), "load")
            + &mode.map_or(String::new(), |mode| format!(", planned in {} mode", mode.name))
    });
    let open = is_budget || untrack(|| loads.get()).is_some_and(|loads| !loads.is_empty());
    form::section(
        "Fixed loads",
        open,
        summary,
        vec![view! { <div class="loads">{table}</div> }.into_any(), loads.guard(actions)],
    )
}
