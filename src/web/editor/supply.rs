//! Where the power comes from: panels and attitude, a fixed figure, or a given list.

use leptos::prelude::*;

use super::form::{self, button, choice, depending_on, field, options, wide_field};
use super::input::Input;
use super::part::Part;
use crate::formats::typed;
use crate::mission::values::Body;
use crate::mission::{Satellite, limits};
use crate::physics::power::attitude::{Attitude, Spin, SpinTarget};
use crate::physics::power::panels::{CELLS_PER_U_CM2, Panel, Size};
use crate::support::words;
use crate::web::state::planner::Planner;

const SIZES: [Size; 5] = [Size::U1, Size::U2, Size::U3, Size::U6, Size::U12];
const BODIES: [&str; 6] = ["1U", "2U", "3U", "6U", "12U", "Custom panels"];
pub const ATTITUDES: [(Attitude, &str); 5] = [
    (Attitude::Nadir, "Nadir (+Z down)"),
    (Attitude::Ram, "Ram (+Z forward)"),
    (Attitude::Sun, "Sun-pointing (+X)"),
    (Attitude::Magnetic, "Magnetic (+Z on field)"),
    (Attitude::Spin(Spin { axis: [0.0, 0.0, 1.0], rate_deg_s: 2.0, toward: SpinTarget::OrbitNormal }), "Spinning"),
];

fn source(satellite: &Satellite) -> usize {
    if satellite.supply_w.is_some() { 2 } else { usize::from(satellite.sunlit_w.is_some()) }
}

fn body_index(body: &Body) -> usize {
    SIZES.iter().position(|&size| *body == Body::Standard(size)).unwrap_or(SIZES.len())
}

pub fn attitude_index(attitude: &Attitude) -> usize {
    ATTITUDES.iter().position(|(known, _)| known == attitude).unwrap_or(ATTITUDES.len() - 1)
}

pub fn section(satellite: Part<Satellite>, planner: Planner) -> AnyView {
    let summary = satellite.fact(|satellite| match (source(satellite), satellite.sunlit_w) {
        (1, Some(watts)) => format!("{} W when sunlit", words::number(watts, 2)),
        (2, _) => "given for each step".into(),
        _ => format!(
            "{}, {}",
            BODIES[body_index(&satellite.body)],
            ATTITUDES[attitude_index(&satellite.attitude)].1.split(" (").next().unwrap_or_default().to_lowercase()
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
    let sources = choice(
        ("Source", "", "How the supply is found"),
        options(["Solar panels", "Fixed when sunlit", "Given list"]),
        move || current.get(),
        choose,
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
    let more = depending_on(
        current,
        move |source| if source == 0 { vec![panels(satellite), cells(satellite)] } else { Vec::new() },
    );
    form::section("Power supply", true, summary, vec![form::grid(vec![sources, bus, fields]), more])
}

fn axes(vector: Part<[f64; 3]>) -> [Input; 3] {
    [0, 1, 2].map(|axis| Input::number(vector.maybe("", move |vector| vector.get_mut(axis)), limits::DIRECTION, ""))
}

fn pointing(satellite: Part<Satellite>) -> Vec<AnyView> {
    let (body, attitude) = (satellite.field("body", |s| &mut s.body), satellite.field("attitude", |s| &mut s.attitude));
    let (size, mode) = (body.fact(body_index), attitude.fact(attitude_index));
    let resize = move |index: usize| {
        body.update(|body| {
            *body = SIZES.get(index).map_or_else(|| Body::Custom(body.panels()), |&size| Body::Standard(size))
        })
    };
    let spin = attitude.maybe("spin", |attitude| if let Attitude::Spin(spin) = attitude { Some(spin) } else { None });
    let spin_fields = move || {
        let targets = [SpinTarget::OrbitNormal, SpinTarget::Sun, SpinTarget::Inertial];
        let chosen = move || {
            targets.iter().position(|&target| spin.get().is_some_and(|spin| spin.toward == target)).unwrap_or(0)
        };
        let [x, y, z] = axes(spin.field("axis", |spin| &mut spin.axis));
        vec![
            field(
                ("Spin rate", "", "Averaged exactly at any rate"),
                Input::number(spin.field("rate_deg_s", |spin| &mut spin.rate_deg_s), limits::SPIN_DEG_S, "°/s"),
            ),
            choice(
                ("Axis points", "", "Where the spin axis is held"),
                options(["Along the orbit normal", "At the Sun", "Fixed among the stars"]),
                chosen,
                move |index| spin.update(|spin| spin.toward = targets[index]),
            ),
            field(("Spin axis X", "", "In the body's axes"), x),
            field(("Spin axis Y", "", "In the body's axes"), y),
            field(("Spin axis Z", "", "Z is the long axis"), z),
        ]
    };
    vec![
        choice(("Body", "", "Cells cover every face"), options(BODIES), move || size.get(), resize),
        choice(
            ("Attitude", "", "Z is the long axis"),
            options(ATTITUDES.map(|(_, name)| name)),
            move || mode.get(),
            move |index| attitude.update(|attitude| *attitude = ATTITUDES[index].0),
        ),
        depending_on(mode, move |mode| if mode + 1 == ATTITUDES.len() { spin_fields() } else { Vec::new() }),
    ]
}

fn panels(satellite: Part<Satellite>) -> AnyView {
    let panels = satellite.maybe("body", |s| if let Body::Custom(panels) = &mut s.body { Some(panels) } else { None });
    let row = move |index: usize, panel: Part<Panel>| {
        let [x, y, z] = axes(panel.field("normal", |panel| &mut panel.normal));
        let area = Input::number(panel.field("area_cm2", |panel| &mut panel.area_cm2), limits::AREA_CM2, "cm²");
        let cells = vec![
            ("Name", Input::text(panel.field("name", |panel| &mut panel.name))),
            ("Area", area),
            ("Normal X", x),
            ("Normal Y", y),
            ("Normal Z", z),
        ];
        let remove = form::remove_button(format!("Delete panel {}", index + 1), move || {
            panels.update(|panels| drop(panels.remove(index)))
        });
        form::table_row(&format!("Panel {}", index + 1), cells, vec![remove])
    };
    let add = move || {
        panels.update(|panels| {
            panels.push(Panel { name: "Panel".into(), normal: [1.0, 0.0, 0.0], area_cm2: CELLS_PER_U_CM2 })
        })
    };
    depending_on(satellite.fact(|s| matches!(s.body, Body::Custom(_))), move |custom| {
        let headings = ["Panel", "Cells, cm²", "Faces X", "Faces Y", "Faces Z"]
            .map(|text| view! { <th scope="col">{text}</th> })
            .collect_view();
        let table = || view! { <table class="sheet"><thead><tr>{headings}<td></td></tr></thead><tbody>{panels.rows(row)}</tbody></table> };
        vec![
            view! {
                {custom.then(table)}
                <div class="actions">
                    {custom.then(|| button("Add panel", add))}
                    {button("Add deployed wings", move || satellite.update(Satellite::add_wings))}
                    <small>"Panels do not shade one another."</small>
                </div>
            }
            .into_any(),
        ]
    })
}

fn cells(satellite: Part<Satellite>) -> AnyView {
    let solar = satellite.field("solar", |s| &mut s.solar);
    let flux = Input::optional_number(solar.field("flux_w_m2", |s| &mut s.flux_w_m2), limits::FLUX_W_M2, "W/m²");
    let fields = vec![
        field(
            ("Cell efficiency", "η", "Light turned into power"),
            Input::number(solar.field("cell_efficiency", |s| &mut s.cell_efficiency), limits::FRACTION, "%"),
        ),
        field(
            ("EPS efficiency", "", "Power that reaches the bus"),
            Input::number(solar.field("eps_efficiency", |s| &mut s.eps_efficiency), limits::FRACTION, "%"),
        ),
        field(("Solar flux", "I_sun", "Empty: 1,361 at 1 au, by date"), flux.placeholder("by date")),
    ];
    form::folded("Cells and sunlight", fields)
}
