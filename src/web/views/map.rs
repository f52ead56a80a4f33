//! The ground-track map on the page. It follows the cursor, and a click on it can add a place.

use std::sync::Arc;

use leptos::ev;
use leptos::prelude::*;
use leptos::task::spawn_local;

use super::context::ViewContext;
use super::picture::passes_s;
use crate::formats::coast;
use crate::formats::sheet::{Cell, Sheet};
use crate::mission::Mission;
use crate::plot::map::{self, Map, Mark, Shape};
use crate::support::words;
use crate::web::browser;
use crate::web::widgets::canvas::Canvas;
use crate::web::widgets::tools;

/// Each costs a propagation over the horizon.
const MAX_TRACK_MINUTES: f64 = 150_000.0;

/// What a click adds: its noun, and how.
pub type Adder = (&'static str, Box<dyn Fn(&mut Mission, (f64, f64))>);

/// As finely as a click can place it.
pub fn rounded(angle_deg: f64) -> f64 {
    (angle_deg * 10.0).round() / 10.0
}

/// `marks` are drawn besides the stations.
pub fn view(context: ViewContext, marks: Signal<Vec<Mark>>, (noun, add): Adder, legend: AnyView) -> AnyView {
    let ViewContext { document, selection, planner, theme, cursor_s, .. } = context;
    let (canvas, land, adding) = (Canvas::new(2.0), RwSignal::new(Arc::default()), RwSignal::new(false));
    spawn_local(async move {
        let rings = browser::fetch_text("land-110m.json").await.and_then(|text| coast::read(&text));
        land.try_set(Arc::new(rings.unwrap_or_default()));
    });
    let build = move |_: Option<&_>| {
        let environment = planner.environment.get()?;
        let (mission, chosen) = (&environment.mission, selection.satellite.get().min(environment.power.len() - 1));
        let others = (0..environment.power.len()).filter(|&index| index != chosen);
        let others = others.take((MAX_TRACK_MINUTES * 60.0 / mission.horizon_s()) as usize);
        let station = |station: &crate::mission::ground::Station| Mark {
            name: station.name.clone(),
            at_deg: (station.lat_deg, station.lon_deg),
            shape: Shape::Station(station.min_elevation_deg),
            color: |theme| theme.series(0),
        };
        Some(Arc::new(Map {
            land: land.get(),
            start: mission.start_time(),
            horizon_s: mission.horizon_s(),
            period_s: environment.power[chosen].period_s.unwrap_or(6000.0),
            tracks: [chosen].into_iter().chain(others).filter_map(|index| mission.track(index).ok()?).collect(),
            passes_s: passes_s(&environment.power[chosen]),
            stations: mission.stations.iter().map(station).collect(),
            regions: environment.power[chosen].regions.iter().map(|region| region.0).collect(),
        }))
    };
    let map = Memo::new_with_compare(build, |_, _| true);
    Effect::new(move |_| {
        let (map, marks, width, theme, time_s) =
            (map.get()?, marks.get(), canvas.width.get(), theme.get(), cursor_s.get());
        canvas.paint((width / 2.0).round(), move |pen| map.draw(pen, width, &theme, &marks, time_s));
        Some(())
    });
    let point = |event: &ev::MouseEvent| (f64::from(event.offset_x()), f64::from(event.offset_y()));
    let on_click = move |event: ev::MouseEvent| {
        if adding.get_untracked() {
            let (lat_deg, lon_deg) = map::under_deg(canvas.width.get_untracked(), point(&event));
            document.edit(None, |mission| add(mission, (rounded(lat_deg), rounded(lon_deg))));
            adding.set(false);
        }
    };
    let pointed = RwSignal::new(None::<String>);
    let on_move = move |event: ev::PointerEvent| {
        let (width, (x, y)) = (canvas.width.get_untracked(), point(&event));
        let stations = map.get_untracked().map_or(Vec::new(), |map| map.stations.clone());
        let distance = |mark: &Mark| (map::place(width, mark.at_deg).0 - x).hypot(map::place(width, mark.at_deg).1 - y);
        let near = marks.get_untracked().into_iter().chain(stations).filter(|mark| distance(mark) < 9.0);
        pointed.set(near.min_by(|a, b| distance(a).total_cmp(&distance(b))).map(|mark| mark.name));
    };
    let table = move || {
        let stations = map.get().map_or(Vec::new(), |map| map.stations.clone());
        let row = |mark: Mark| [Cell::Text(mark.name), Cell::Number(mark.at_deg.0, 2), Cell::Number(mark.at_deg.1, 2)];
        Sheet::new(["Place", "Latitude (°)", "Longitude (°)"], stations.into_iter().chain(marks.get()).map(row))
    };
    let caption = move || {
        let when = || {
            let (map, time_s) = (map.get()?, cursor_s.get());
            let time_s = time_s.min(map.horizon_s);
            Some(format!(
                "{} after the start, {} UTC",
                words::elapsed((time_s / 60.0).floor() * 60.0),
                &map.start?.plus_s(time_s).iso()[11..16]
            ))
        };
        if adding.get() { Some(format!("Click where the {noun} is.")) } else { pointed.get().or_else(when) }
    };
    view! {
        <figure class="card map" data-place="map">
            <div class="title">
                <h2>"Ground track"</h2> <span data-testid="map-caption">{caption}</span>
                <button aria-pressed=move || adding.get().to_string() on:click=move |_| adding.update(|on| *on = !*on)>{format!("Place a {noun}")}</button>
            </div>
            <canvas node_ref=canvas.node role="img" data-testid="map" class:adding=adding on:click=on_click on:pointermove=on_move
                on:pointerleave=move |_| pointed.set(None) aria-label="World map with the ground track at the cursor's time. The tables list what is on it." />
            <figcaption>{legend} <small>"Coastlines: Natural Earth, public domain"</small></figcaption>
            {tools::view(canvas, "Map", Box::new(table))}
        </figure>
    }
    .into_any()
}

pub fn of_stations(context: ViewContext) -> AnyView {
    let add: Adder = (
        "station",
        Box::new(|mission, (lat_deg, lon_deg)| {
            mission.add_station(crate::mission::ground::Station::new("Station", lat_deg, lon_deg))
        }),
    );
    let legend = view! { <small>"A ring shows where a station sees the satellite."</small> };
    view(context, Vec::new().into(), add, legend.into_any())
}
