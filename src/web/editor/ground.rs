//! The forms for ground stations and a satellite's data buffer.

use crate::formats::table::Kind;
use leptos::prelude::*;

use super::form::{self, button, field, wide_field};
use super::input::Input;
use super::pairs;
use super::part::Part;
use crate::mission::Mission;
use crate::mission::ground::{DownlinkObjective, KNOWN_STATIONS, Rate, Station};
use crate::mission::{Purpose, Satellite, limits};
use crate::support::words;

pub fn stations(mission: Part<Mission>, open: bool, purpose: Purpose) -> AnyView {
    let (document, stations) = (mission.document, mission.field("stations", |mission| &mut mission.stations));
    let plans_contacts = matches!(purpose, Purpose::All | Purpose::Downlink);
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
        if plans_contacts {
            cells.push(("Shortest contact", number("min_contact_s", |it| &mut it.min_contact_s, limits::TIME_S, "s")));
            cells.push(("Turnaround", number("turnaround_s", |it| &mut it.turnaround_s, limits::TIME_S, "s")));
            cells.push(("Ready", number("ready_s", |it| &mut it.ready_s, limits::TIME_S, "s")));
        }
        let owner = format!("Station {}", index + 1);
        let remove = move || stations.delete(|all| drop(all.remove(index)));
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
    if plans_contacts {
        columns.push((("Shortest", "", "The shortest contact that is worth setting up"), "s"));
        columns.push((("Turnaround", "", "Free time between contacts with different satellites"), "s"));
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
            {form::import_button("From a table", Some(Kind::Stations))}
        </div>
    };
    let summary = stations.fact(|stations| words::count(stations.len(), "station"));
    form::section(
        "Ground stations",
        open,
        summary,
        vec![form::table(&columns, stations, row), stations.guard(actions), particulars(stations)],
    )
}

/// One station at a time, as these are lists.
fn particulars(stations: Part<Vec<Station>>) -> AnyView {
    let (picked, names) =
        (RwSignal::new(0), stations.fact(|all| all.iter().map(|it| it.name.clone()).collect::<Vec<_>>()));
    let subject = Memo::new(move |_| (picked.get().min(names.read().len().saturating_sub(1)), names.get()));
    form::depending_on(subject, move |(index, names)| {
        if names.is_empty() {
            return Vec::new();
        }
        let station = stations.maybe(&format!("[{index}]"), move |all| all.get_mut(index));
        let skyline = Input::of(
            station.field("skyline_deg", |it| &mut it.skyline_deg),
            |points| pairs::text(&points, ": ", (1.0, 1.0)),
            |text| pairs::read(text, (1.0, 1.0), "90: 15"),
        );
        let closed = Input::of(
            station.field("closed_s", |it| &mut it.closed_s),
            |spans_s| pairs::spans_text(&spans_s, 60.0),
            |text| pairs::read_spans(text, 60.0),
        );
        let same_rules = move || {
            stations.update(|all| {
                let (min_contact_s, turnaround_s) = (all[index].min_contact_s, all[index].turnaround_s);
                all.iter_mut().for_each(|it| (it.min_contact_s, it.turnaround_s) = (min_contact_s, turnaround_s));
            })
        };
        let fields = vec![
            form::choice(
                ("Station", "", "The one that these are for"),
                names.clone(),
                move || index,
                move |it| picked.set(it),
            ),
            wide_field(
                ("Skyline", "", "Azimuth: elevation of the hills or roofs there, in degrees"),
                skyline.placeholder("0: 5, 90: 20, 180: 5"),
                1,
            ),
            wide_field(
                ("Rates higher up", "", "Elevation in degrees: the rate above it, in kbit/s"),
                rates(station),
                1,
            ),
            wide_field(("Closed", "", "In minutes after the start"), closed.placeholder("0 to 360, 1200 to 1440"), 1),
        ];
        let to_all = (names.len() > 1).then(|| button("Copy its shortest contact and turnaround to all", same_rules));
        let is_open = picked.get_untracked() > 0;
        vec![view! { <details class="more" open=is_open><summary>"Skyline, rates and closed times"</summary>{form::grid(fields)} <div class="actions">{to_all}</div></details> }.into_any()]
    })
}

/// A rate that stays at its elevation keeps the energy that a file gave it.
fn rates(station: Part<Station>) -> Input {
    let part = station.field("rates", |it| &mut it.rates);
    let show = |rates: Vec<Rate>| {
        pairs::text(&rates.iter().map(|it| (it.above_deg, it.rate_bps)).collect::<Vec<_>>(), ": ", (1.0, 1e3))
    };
    let read = move |text: &str| {
        let before = untrack(|| part.get()).unwrap_or_default();
        let energy = |above_deg: f64| before.iter().find(|it| it.above_deg == above_deg)?.energy_j_per_bit;
        let rate = |(above_deg, rate_bps)| Rate { above_deg, rate_bps, energy_j_per_bit: energy(above_deg) };
        Ok(pairs::read(text, (1.0, 1e3), "30: 19.2")?.into_iter().map(rate).collect())
    };
    Input::of(part, show, read).placeholder("30: 19.2, 60: 38.4")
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
    if purpose == Purpose::Downlink {
        let priority = Input::number(data.field("priority", |it| &mut it.priority), limits::DATA_PRIORITY, "");
        let objective = mission.field("downlink_objective", |it| &mut it.downlink_objective);
        fields.extend([
            field(("Priority of its data", "", "Beside the other satellites'"), priority),
            form::choice(
                ("Aim for", "", "Over all satellites"),
                form::options(["The most data", "A fair share"]),
                move || objective.get().map_or(0, |it| it as usize),
                move |index| objective.update(|it| *it = [DownlinkObjective::Total, DownlinkObjective::Fair][index]),
            ),
        ]);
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
