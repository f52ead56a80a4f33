//! Where the power comes from: panels and attitude, a fixed figure, or a given list.

use leptos::prelude::*;

use super::form::{self, choice, depending_on, field, options, wide_field};
use super::input::Input;
use super::panels::{self, axes};
use super::part::{Part, guarded};
use crate::formats::typed;
use crate::mission::{Satellite, limits};
use crate::physics::power::attitude::{Attitude, Spin, SpinTarget};
use crate::support::words;
use crate::web::state::planner::Planner;

pub const ATTITUDES: [Attitude; 6] = [
    Attitude::Nadir,
    Attitude::Ram,
    Attitude::Sun,
    Attitude::Magnetic,
    Attitude::Spin(Spin { axis: [0.0, 0.0, 1.0], rate_deg_s: 2.0, toward: SpinTarget::OrbitNormal }),
    Attitude::Tumbling,
];

fn source(satellite: &Satellite) -> usize {
    if satellite.supply_w.is_some() { 2 } else { usize::from(satellite.sunlit_w.is_some()) }
}

pub fn attitude_index(attitude: &Attitude) -> usize {
    ATTITUDES.iter().position(|known| known.name() == attitude.name()).unwrap_or(0)
}

/// For what may hold an attitude other than the satellite's.
pub fn attitude_select(label: String, attitude: Part<Option<Attitude>>) -> AnyView {
    let names = ["The usual"].into_iter().chain(ATTITUDES.map(Attitude::name)).map(String::from).collect();
    let held = attitude.fact(|attitude| attitude.as_ref().map_or(0, |it| 1 + attitude_index(it)));
    let hold = move |index: usize| attitude.update(|it| *it = index.checked_sub(1).map(|index| ATTITUDES[index]));
    form::select(label, names, held.into(), Box::new(hold))
}

pub fn section(satellite: Part<Satellite>, planner: Planner) -> AnyView {
    let summary = satellite.fact(|satellite| match (source(satellite), satellite.sunlit_w) {
        (1, Some(watts)) => format!("{} W when sunlit", words::number(watts, 2)),
        (2, _) => "given for each step".into(),
        _ => format!(
            "{}, {}",
            satellite.body.layout().map_or("Custom panels".into(), |(size, _)| size.name()),
            satellite.flown_attitude().name().split(" (").next().unwrap_or_default().to_lowercase()
        ),
    });
    let (current, document) = (satellite.fact(source), satellite.document);
    let choose = move |source: usize| {
        // A given supply starts as the one on show.
        let steps = document.mission.read_untracked().steps;
        let shown = planner
            .shown
            .get_untracked()
            .and_then(|shown| Some(shown.power.get(satellite.selection.satellite.get_untracked())?.supply_w.clone()));
        let change = |satellite: &mut Satellite| {
            satellite.sunlit_w = (source == 1).then_some(6.0);
            satellite.supply_w =
                (source == 2).then(|| shown.filter(|watts| watts.len() == steps).unwrap_or(vec![6.0; steps]));
            if source != 2 && satellite.orbit.is_none() {
                let orbit = crate::mission::orbit::SunSynchronous { altitude_km: 550.0, ltan_h: 10.5, phase_deg: 0.0 };
                satellite.orbit = Some(crate::mission::orbit::Orbit::SunSynchronous(orbit));
            }
        };
        satellite.change(false, change, if source == 2 { |_| {} } else { crate::mission::Mission::pin_start });
    };
    let sources = guarded(
        document,
        "sunlit_w",
        choice(
            ("Source", "", "How the supply is found"),
            options(["Solar panels", "Fixed when sunlit", "Given list"]),
            move || current.get(),
            choose,
        ),
    );
    let bus = field(
        ("Bus load", "", "Core modules, always on"),
        Input::number(satellite.field("bus_w", |s| &mut s.bus_w), limits::POWER_W, "W"),
    );
    let fields = depending_on(current, move |source| match source {
        0 => pointing(satellite),
        1 => {
            let watts = Input::number(satellite.maybe("sunlit_w", |s| s.sunlit_w.as_mut()), limits::POWER_W, "W");
            vec![field(("Power in sunlight", "r", "After the EPS"), watts)]
        }
        _ => {
            let show = |watts: Vec<f64>| watts.into_iter().map(typed::number_text).collect::<Vec<_>>().join(" ");
            let watts = Input::of(satellite.maybe("supply_w", |s| s.supply_w.as_mut()), show, typed::numbers);
            vec![wide_field(("Supply", "r_t", "Watts after the EPS, one number for each step"), watts, 4)]
        }
    });
    let more = depending_on(current, move |source| {
        if source == 0 { vec![panels::table(satellite), panels::cells(satellite)] } else { Vec::new() }
    });
    form::section("Power supply", true, summary, vec![form::grid(vec![sources, bus, fields]), more])
}

fn pointing(satellite: Part<Satellite>) -> Vec<AnyView> {
    let attitude = satellite.field("attitude", |s| &mut s.attitude);
    let mode = attitude.fact(attitude_index);
    let [size, wings] = panels::layout(satellite.field("body", |s| &mut s.body));
    let spin = attitude.maybe("spin", |attitude| if let Attitude::Spin(spin) = attitude { Some(spin) } else { None });
    let spin_fields = move || {
        let targets = [SpinTarget::OrbitNormal, SpinTarget::Sun, SpinTarget::Inertial];
        let chosen = move || {
            targets.iter().position(|&target| spin.get().is_some_and(|spin| spin.toward == target)).unwrap_or(0)
        };
        let [x, y, z] = axes(spin.field("axis", |spin| &mut spin.axis));
        vec![
            field(
                ("Spin rate", "", "Each step takes the mean over its turns"),
                Input::number(spin.field("rate_deg_s", |spin| &mut spin.rate_deg_s), limits::SPIN_DEG_S, "°/s"),
            ),
            attitude.guard(choice(
                ("Axis points", "", "Where the spin axis is held"),
                options(["Along the orbit normal", "At the Sun", "Fixed among the stars"]),
                chosen,
                move |index| spin.update(|spin| spin.toward = targets[index]),
            )),
            field(("Spin axis X", "", "In the body's axes"), x),
            field(("Spin axis Y", "", "In the body's axes"), y),
            field(("Spin axis Z", "", "Z is the long axis"), z),
        ]
    };
    vec![
        size,
        wings,
        attitude.guard(choice(
            ("Attitude", "", "Z is the long axis"),
            options(ATTITUDES.map(Attitude::name)),
            move || mode.get(),
            move |index| attitude.update(|attitude| *attitude = ATTITUDES[index]),
        )),
        depending_on(
            mode,
            move |mode| if matches!(ATTITUDES[mode], Attitude::Spin(_)) { spin_fields() } else { Vec::new() },
        ),
    ]
}
