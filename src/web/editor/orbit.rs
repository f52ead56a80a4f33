//! The orbit's form, in each of its shapes.

use leptos::prelude::*;

use super::form::{self, choice, depending_on, field, options, wide_field};
use super::input::Input;
use super::part::{Part, Value};
use crate::formats::typed;
use crate::mission::Mission;
use crate::mission::limits::{self, Range};
use crate::mission::orbit::{Circular, Elements, Orbit, SunSynchronous};
use crate::mission::{Satellite, presets};
use crate::physics::orbit::EARTH_RADIUS_KM;
use crate::physics::orbit::time::Utc;
use crate::support::words;
use crate::web::state::overlays::Overlays;

const INCLINATION: form::Label = ("Inclination", "i", "Tilt of the plane to the equator");
const NODE: form::Label = ("Ascending node", "Ω", "Its right ascension");
const ALTITUDE: form::Label = ("Altitude", "h", "Above the equator");
const PHASE: form::Label = ("Phase", "u", "Angle from the equator crossing, at the start");

fn kind(orbit: &Option<Orbit>) -> usize {
    match orbit {
        Some(Orbit::SunSynchronous(_)) => 0,
        Some(Orbit::Circular(_)) => 1,
        Some(Orbit::Elements(_)) => 2,
        Some(Orbit::Tle(_)) => 3,
        None => 4,
        Some(Orbit::Omm(_)) => 5,
    }
}

/// Much the same orbit in another shape. A TLE cannot be made up, so that shape starts from the example's.
fn converted(mission: &Mission, orbit: Option<Orbit>, kind: usize) -> Option<Orbit> {
    let example = presets::floripasat();
    let (orbit, start) =
        (orbit.or(example.satellites[0].orbit.clone())?, mission.start_time().or(example.start_time())?);
    match kind {
        0 => orbit.as_sun_synchronous(start).map(Orbit::SunSynchronous),
        1 => orbit.as_circular(start).map(Orbit::Circular),
        2 => orbit.as_elements(start).map(Orbit::Elements),
        3 => example.satellites[0].orbit.clone(),
        _ => None,
    }
}

fn number<T: Value>(part: Part<T>, key: &str, lens: fn(&mut T) -> &mut f64, range: Range) -> Input {
    let unit = [("_km", "km"), ("_deg", "°"), ("_h", "h")]
        .into_iter()
        .find(|(suffix, _)| key.ends_with(suffix))
        .map_or("", |(_, unit)| unit);
    Input::number(part.field(key, lens), range, unit)
}

pub fn section(satellite: Part<Satellite>) -> AnyView {
    let overlays = expect_context::<Overlays>();
    let (slot, document) = (satellite.field("orbit", |satellite| &mut satellite.orbit), satellite.document);
    let summary = Memo::new(move |_| {
        let elements = slot
            .get()
            .flatten()
            .zip(document.mission.read().start_time())
            .and_then(|(orbit, start)| orbit.as_elements(start));
        elements.map_or("none".into(), |elements| {
            format!(
                "{} km, {}°",
                words::number(elements.semi_major_axis_km - EARTH_RADIUS_KM, 0),
                words::number(elements.inclination_deg, 1)
            )
        })
    });
    let current = slot.fact(kind);
    let choose = move |kind: usize| {
        let (mut dated, index) = (document.mission.get_untracked(), satellite.selection.satellite.get_untracked());
        dated.pin_start();
        if kind == 5 {
            return overlays.files_open.set(true);
        }
        let orbit = converted(&dated, untrack(|| slot.get()).flatten(), kind);
        // A TLE is good only near its own date.
        dated.start = dated.start.filter(|_| kind != 3 || dated.satellites.len() > 1);
        document.edit_satellite(None, |mission| {
            mission.start = dated.start;
            mission.satellites[index].orbit = orbit;
        });
    };
    let kinds = options(["Sun-synchronous", "Circular", "Classical elements", "TLE", "None", "OMM, from a file"]);
    let kinds =
        slot.guard(choice(("Given as", "", "Ways to describe the same orbit"), kinds, move || current.get(), choose));
    let orbit = slot.maybe("", Option::as_mut);
    let fields = depending_on(current, move |kind| match kind {
        0 => sun_synchronous(
            orbit.maybe("sun_synchronous", |orbit| if let Orbit::SunSynchronous(it) = orbit { Some(it) } else { None }),
        ),
        1 => circular(orbit.maybe("circular", |orbit| if let Orbit::Circular(it) = orbit { Some(it) } else { None })),
        2 => elements(orbit.maybe("elements", |orbit| if let Orbit::Elements(it) = orbit { Some(it) } else { None })),
        3 => tle(orbit.maybe("tle", |orbit| if let Orbit::Tle(it) = orbit { Some(it) } else { None })),
        5 => omm(orbit),
        _ => Vec::new(),
    });
    form::section("Orbit", true, summary, vec![form::grid(vec![kinds, fields]), super::payload::access(satellite)])
}

fn sun_synchronous(orbit: Part<SunSynchronous>) -> Vec<AnyView> {
    vec![
        field(ALTITUDE, number(orbit, "altitude_km", |o| &mut o.altitude_km, limits::SUN_SYNCHRONOUS_ALTITUDE_KM)),
        field(
            ("Local time", "", "As it crosses the equator northwards; 6 is dawn"),
            number(orbit, "ltan_h", |o| &mut o.ltan_h, limits::LOCAL_TIME_H),
        ),
        field(PHASE, number(orbit, "phase_deg", |o| &mut o.phase_deg, limits::ANGLE_DEG)),
    ]
}

fn circular(orbit: Part<Circular>) -> Vec<AnyView> {
    vec![
        field(ALTITUDE, number(orbit, "altitude_km", |o| &mut o.altitude_km, limits::ALTITUDE_KM)),
        field(INCLINATION, number(orbit, "inclination_deg", |o| &mut o.inclination_deg, limits::INCLINATION_DEG)),
        field(NODE, number(orbit, "raan_deg", |o| &mut o.raan_deg, limits::ANGLE_DEG)),
        field(PHASE, number(orbit, "phase_deg", |o| &mut o.phase_deg, limits::ANGLE_DEG)),
    ]
}

fn elements(orbit: Part<Elements>) -> Vec<AnyView> {
    vec![
        field(
            ("Semi-major axis", "a", "From the Earth's centre"),
            number(orbit, "semi_major_axis_km", |o| &mut o.semi_major_axis_km, limits::SEMI_MAJOR_AXIS_KM),
        ),
        field(
            ("Eccentricity", "e", "0 is a circle"),
            number(orbit, "eccentricity", |o| &mut o.eccentricity, limits::ECCENTRICITY),
        ),
        field(INCLINATION, number(orbit, "inclination_deg", |o| &mut o.inclination_deg, limits::INCLINATION_DEG)),
        field(NODE, number(orbit, "raan_deg", |o| &mut o.raan_deg, limits::ANGLE_DEG)),
        field(
            ("Argument of perigee", "ω", "From the node"),
            number(orbit, "arg_perigee_deg", |o| &mut o.arg_perigee_deg, limits::ANGLE_DEG),
        ),
        field(
            ("Mean anomaly", "M", "From the perigee"),
            number(orbit, "mean_anomaly_deg", |o| &mut o.mean_anomaly_deg, limits::ANGLE_DEG),
        ),
        field(
            ("Epoch", "", "UTC. The orbit drifts from this time"),
            super::time::date(orbit.field("epoch", |o| &mut o.epoch)).placeholder("the start"),
        ),
    ]
}

fn tle(lines: Part<[String; 2]>) -> Vec<AnyView> {
    let write = move |text: &str| {
        let start_at_epoch: fn(&mut Mission) = if lines.document.mission.read_untracked().satellites.len() == 1 {
            |mission| mission.start = None
        } else {
            |_| {}
        };
        typed::tle(text).map(|new| lines.change(true, |lines| *lines = new, start_at_epoch))
    };
    let input = Input::new(lines.document, lines.path(), move || lines.get().unwrap_or_default().join("\n"), write);
    vec![wide_field(("Two-line elements", "", "Paste a TLE; the plan then starts at its epoch"), input, 3)]
}

fn omm(orbit: Part<Orbit>) -> Vec<AnyView> {
    let facts = orbit.fact(|orbit| {
        let Orbit::Omm(set) = orbit else { return String::new() };
        let number = set.norad_cat_id.map_or(String::new(), |number| format!(", number {number}"));
        format!("{}{number}, with its epoch at {}.", set.object_name, Utc::from(set.epoch).iso())
    });
    let replace = form::import_button("Replace", None);
    vec![view! { <div class="field wide"><div class="actions"><span>{facts}</span> {replace}</div></div> }.into_any()]
}
