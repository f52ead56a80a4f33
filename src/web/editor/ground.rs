//! The forms for ground stations and a satellite's data buffer.

use leptos::prelude::*;

use super::form::{self, button, field};
use super::input::Input;
use super::part::Part;
use crate::mission::Mission;
use crate::mission::ground::{KNOWN_STATIONS, Station};
use crate::mission::{Purpose, Satellite, limits};
use crate::support::words;

pub fn stations(mission: Part<Mission>, open: bool, purpose: Purpose) -> AnyView {
    let (document, stations) = (mission.document, mission.field("stations", |mission| &mut mission.stations));
    let row = move |index: usize, station: Part<Station>| {
        let number = |key: &str, lens: fn(&mut Station) -> &mut f64, range, unit| {
            Input::number(station.field(key, lens), range, unit)
        };
        let mut cells = vec![
            ("Name", Input::text(station.field("name", |it| &mut it.name))),
            ("Latitude", number("lat_deg", |it| &mut it.lat_deg, limits::LATITUDE_DEG, "°")),
            ("Longitude", number("lon_deg", |it| &mut it.lon_deg, limits::ANGLE_DEG, "°")),
            ("Height", number("height_m", |it| &mut it.height_m, limits::HEIGHT_M, "m")),
            ("Mask", number("min_elevation_deg", |it| &mut it.min_elevation_deg, limits::LATITUDE_DEG, "°")),
            ("Rate", number("rate_bps", |it| &mut it.rate_bps, limits::RATE_BPS, "kbit/s")),
            ("Energy", number("energy_j_per_bit", |it| &mut it.energy_j_per_bit, limits::ENERGY_J_PER_BIT, "µJ/bit")),
            ("Efficiency", number("efficiency", |it| &mut it.efficiency, limits::EFFICIENCY, "%")),
        ];
        if purpose == Purpose::All {
            cells.push(("Turnaround", number("turnaround_s", |it| &mut it.turnaround_s, limits::TIME_S, "s")));
            cells.push(("Ready", number("ready_s", |it| &mut it.ready_s, limits::TIME_S, "s")));
        }
        let owner = format!("Station {}", index + 1);
        let remove = move || stations.change(false, |all| drop(all.remove(index)), Mission::forget_missing_names);
        form::table_row(&owner, cells, vec![form::remove_button(format!("Delete station {}", index + 1), remove)])
    };
    let mut columns = vec![
        (("Name", "", "Tasks name the station by it"), ""),
        (("Lat", "", "North of the equator"), "°"),
        (("Lon", "", "East of Greenwich"), "°"),
        (("Height", "", "Above the ellipsoid"), "m"),
        (("Mask", "", "The lowest elevation at which it sees a satellite"), "°"),
        (("Rate", "φ", "Sent while in contact"), "kbit/s"),
        (("Cost", "α", "The radio's energy for each bit sent"), "µJ/bit"),
        (("Eff.", "η", "The share of the bits sent that arrive"), "%"),
    ];
    if purpose == Purpose::All {
        columns.push((("Turn", "", "Free time between contacts with different satellites"), "s"));
        columns.push((("Ready in", "", "It is still busy for this long after the start"), "s"));
    }
    let add = move |station: Station| document.edit(None, |mission| mission.add_station(station));
    let pick = move |event: leptos::ev::Event| {
        let select: web_sys::HtmlSelectElement = event_target(&event);
        select.value().parse().into_iter().for_each(|index| add(Station::known(index)));
        select.set_value("");
    };
    let known =
        KNOWN_STATIONS.iter().enumerate().map(|(index, known)| view! { <option value=index>{known.0}</option> });
    let actions = view! {
        <div class="actions">
            {button("Add station", move || add(Station::new("Station", 0.0, 0.0)))}
            <select aria-label="Add a known station" on:change=pick>
                <option value="" selected hidden>"Add a known one"</option>
                {known.collect_view()}
            </select>
            {form::import_button("From a table")}
        </div>
    };
    let summary = stations.fact(|stations| words::count(stations.len(), "station"));
    form::section("Ground stations", open, summary, vec![form::table(&columns, stations, row), actions.into_any()])
}

pub fn data(mission: Part<Mission>, satellite: Part<Satellite>, purpose: Purpose) -> AnyView {
    let data = satellite.field("data", |satellite| &mut satellite.data);
    let size = Input::number(data.field("capacity_bits", |it| &mut it.capacity_bits), limits::BITS, "MB");
    let mut fields = vec![field(("Buffer size", "d_max", "The memory on board"), size)];
    // Imaging stores only what it observes.
    if purpose != Purpose::Imaging {
        let rate = Input::number(data.field("rate_bps", |it| &mut it.rate_bps), limits::RATE_BPS, "kbit/s");
        fields.push(field(("Data rate", "δ_d", "Collected all the time"), rate));
    }
    if purpose == Purpose::All {
        let left =
            Input::optional_number(data.field("final_bits_max", |it| &mut it.final_bits_max), limits::BITS, "MB");
        let value =
            Input::optional_number(mission.field("value_per_mb", |it| &mut it.value_per_mb), limits::WEIGHT, "");
        fields.extend([
            field(("Left on board", "", "At most this at the end"), left.placeholder("any")),
            field(("Value of a megabyte", "", "Earned once it is delivered"), value.placeholder("1")),
        ]);
    }
    form::section("Data", true, data.fact(|data| words::data(data.capacity_bits)), vec![form::grid(fields)])
}
