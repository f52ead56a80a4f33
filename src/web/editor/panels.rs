//! The body, its wings and panels, and the cells on them.

use leptos::prelude::*;

use super::form::{self, button, choice, depending_on, field, options};
use super::input::Input;
use super::part::Part;
use crate::mission::values::Body;
use crate::mission::{Satellite, limits};
use crate::physics::power::panels::{CELLS_PER_U_CM2, Panel, Size, Solar};
use crate::physics::power::wings::Wings;

pub fn axes(vector: Part<[f64; 3]>) -> [Input; 3] {
    [0, 1, 2].map(|axis| Input::number(vector.maybe("", move |vector| vector.get_mut(axis)), limits::DIRECTION, ""))
}

/// The choices of a size and of wings.
pub fn layout(body: Part<Body>) -> [AnyView; 2] {
    let layout = body.fact(Body::layout);
    let size = body.fact(|body| match (body, body.layout()) {
        (Body::Custom(_), None | Some((_, Wings::None))) | (_, None) => Size::ALL.len(),
        (_, Some((size, _))) => size as usize,
    });
    let resize = move |index: usize| {
        let wings = layout.get_untracked().unwrap_or_default().1;
        body.update(|body| {
            *body =
                Size::ALL.get(index).map_or_else(|| body.with_cells_times(1.0), |&size| Body::with_wings(size, wings))
        })
    };
    let sizes = Size::ALL.map(Size::name).into_iter().chain(["Custom panels".into()]).collect();
    let deploy = move |index: usize| body.update(|body| body.set_wings(Wings::ALL[index]));
    let wings = depending_on(Memo::new(move |_| layout.read().is_some()), move |is_standard| {
        let chosen = move || layout.get().map_or(0, |(_, wings)| wings as usize);
        let label = ("Wings", "", "Wings and body shade each other");
        Vec::from_iter(
            is_standard.then(|| body.guard(choice(label, options(Wings::ALL.map(Wings::name)), chosen, deploy))),
        )
    });
    [body.guard(choice(("Body", "", "Cells cover every face"), sizes, move || size.get(), resize)), wings]
}

pub fn table(satellite: Part<Satellite>) -> AnyView {
    let panels = satellite.maybe("body", |s| if let Body::Custom(panels) = &mut s.body { Some(panels) } else { None });
    let row = move |index: usize, panel: Part<Panel>| {
        let [x, y, z] = axes(panel.field("normal", |panel| &mut panel.normal));
        let temperature = Input::optional_number(
            panel.field("temperature_c", |it| &mut it.temperature_c),
            limits::TEMPERATURE_C,
            "°C",
        );
        let cells = vec![
            ("Name", Input::text(panel.field("name", |panel| &mut panel.name))),
            ("Area", Input::number(panel.field("area_cm2", |panel| &mut panel.area_cm2), limits::AREA_CM2, "cm²")),
            ("Temperature", temperature.placeholder("–")),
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
        let panel =
            Panel { name: "Panel".into(), normal: [1.0, 0.0, 0.0], area_cm2: CELLS_PER_U_CM2, ..Panel::default() };
        panels.update(|panels| panels.push(panel))
    };
    depending_on(satellite.fact(|s| matches!(s.body, Body::Custom(_))), move |custom| {
        let headings = ["Panel", "Cells, cm²", "At °C", "Faces X", "Faces Y", "Faces Z"]
            .map(|text| view! { <th scope="col">{text}</th> })
            .collect_view();
        let table = || {
            view! {
                <table class="sheet"><thead><tr>{headings}<td></td></tr></thead><tbody>{panels.rows(row)}</tbody></table>
                <div class="actions">{panels.guard(button("Add panel", add))} <small>"A panel added here casts no shade."</small></div>
            }
        };
        Vec::from_iter(custom.then(|| table().into_any()))
    })
}

pub fn cells(satellite: Part<Satellite>) -> AnyView {
    let solar = satellite.field("solar", |s| &mut s.solar);
    let share = |key: &str, lens: fn(&mut Solar) -> &mut f64, range| Input::number(solar.field(key, lens), range, "%");
    let optional = |key: &str, lens: fn(&mut Solar) -> &mut Option<f64>, range, unit| {
        Input::optional_number(solar.field(key, lens), range, unit)
    };
    let losses = solar.fact(|solar| {
        [solar.without_losses(), solar.with_typical_losses()].iter().position(|it| it == solar).unwrap_or(2)
    });
    let choose = move |index: usize| {
        solar.update(|solar| *solar = [solar.without_losses(), solar.with_typical_losses(), *solar][index])
    };
    let age = Input::number(satellite.field("age_years", |s| &mut s.age_years), limits::AGE_YEARS, "years");
    let fields = vec![
        field(
            ("Cell efficiency", "η", "Light turned into power, at 28 °C"),
            share("cell_efficiency", |s| &mut s.cell_efficiency, limits::FRACTION),
        ),
        field(
            ("EPS efficiency", "", "Power that reaches the bus"),
            share("eps_efficiency", |s| &mut s.eps_efficiency, limits::FRACTION),
        ),
        field(
            ("Solar flux", "I_sun", "If empty, about 1,361, by season"),
            optional("flux_w_m2", |s| &mut s.flux_w_m2, limits::FLUX_W_M2, "W/m²").placeholder("by date"),
        ),
        solar.guard(choice(
            ("Effects of flight", "", "Sets the five losses below"),
            options(["None", "Typical", "My own"]),
            move || losses.get(),
            choose,
        )),
        field(
            ("Cover glass index", "", "Glass reflects slanting light"),
            optional("cover_glass_index", |s| &mut s.cover_glass_index, limits::GLASS_INDEX, ""),
        ),
        field(("Albedo", "", "Sunlight that the Earth reflects"), share("albedo", |s| &mut s.albedo, limits::FRACTION)),
        field(
            ("Cell temperature", "", "Unless a panel has its own"),
            optional("temperature_c", |s| &mut s.temperature_c, limits::TEMPERATURE_C, "°C").placeholder("28"),
        ),
        field(
            ("Loss for each kelvin", "", "For each degree above 28 °C; colder cells gain"),
            share("loss_per_k", |s| &mut s.loss_per_k, limits::LOSS_PER_K),
        ),
        field(
            ("Loss each year", "", "Mostly from radiation"),
            share("loss_per_year", |s| &mut s.loss_per_year, limits::LOSS_PER_YEAR),
        ),
        field(("Age at launch", "", "For a satellite already in orbit"), age),
    ];
    form::folded("Cells, sunlight and ageing", fields)
}
