//! The battery's form.

use leptos::prelude::*;

use super::form::{self, choice, depending_on, field, options};
use super::input::Input;
use super::part::Part;
use super::reading::read_capacity;
use crate::formats::typed;
use crate::mission::Mission;
use crate::mission::{Satellite, limits};
use crate::physics::power::battery::{Battery, BatteryModel};
use crate::support::words;

fn capacity(battery: Part<Battery>) -> Input {
    let read = move |text: &str| read_capacity(text, untrack(|| battery.get()).unwrap_or_default().voltage_v);
    Input::of(battery.field("capacity_ah", |b| &mut b.capacity_ah), typed::number_text, read).numeric("Ah")
}

pub fn section(mission: Part<Mission>, satellite: Part<Satellite>) -> AnyView {
    let slot = satellite.field("battery", |satellite| &mut satellite.battery);
    let describe = |battery: Battery| {
        format!(
            "{} Wh, floor {}",
            words::number(battery.capacity_ah * battery.voltage_v, 1),
            words::percent(battery.min_soc)
        )
    };
    let summary = slot.fact(move |battery| battery.map_or("none".into(), describe));
    let present = slot.fact(Option::is_some);
    // Switching it off and on again brings back the same battery.
    let removed = StoredValue::new(None);
    let choose = move |index: usize| {
        slot.update(|battery| {
            removed.set_value(std::mem::replace(battery, (index == 1).then(|| removed.get_value().unwrap_or_default())))
        })
    };
    let fitted = choice(
        ("Storage", "", "Without a battery, tasks need sunlight"),
        options(["No battery", "Battery"]),
        move || usize::from(present.get()),
        choose,
    );

    let battery = slot.maybe("", Option::as_mut);
    let number = move |key: &str, lens: fn(&mut Battery) -> &mut f64, range, unit| {
        Input::number(battery.field(key, lens), range, unit)
    };
    let optional = move |key: &str, lens: fn(&mut Battery) -> &mut Option<f64>, range, unit| {
        Input::optional_number(battery.field(key, lens), range, unit)
    };
    let common = move || {
        vec![
            field(("Capacity", "Q", "When full. Wh and mAh work too"), capacity(battery)),
            field(
                ("Voltage", "V_b", "Taken as constant"),
                number("voltage_v", |b| &mut b.voltage_v, limits::VOLTAGE_V, "V"),
            ),
            field(
                ("Floor", "ρ", "The charge stays above this"),
                number("min_soc", |b| &mut b.min_soc, limits::FRACTION, "%"),
            ),
            field(
                ("Final charge", "", "At least this at the end"),
                optional("final_soc_min", |b| &mut b.final_soc_min, limits::FRACTION, "%"),
            ),
        ]
    };
    let model = mission.field("model", |mission| &mut mission.model);
    let rare = move || {
        let models = [BatteryModel::Physical, BatteryModel::Published];
        let chosen = move || usize::from(model.get() == Some(models[1]));
        let fields = vec![
            field(
                ("Charge efficiency", "e_c", "Share of a surplus that is stored"),
                number("charge_efficiency", |b| &mut b.charge_efficiency, limits::EFFICIENCY, "%"),
            ),
            field(
                ("Discharge efficiency", "e_d", "Share that reaches the load"),
                number("discharge_efficiency", |b| &mut b.discharge_efficiency, limits::EFFICIENCY, "%"),
            ),
            field(
                ("Current limit", "γ", "The most into or out of the battery"),
                number("max_current_a", |b| &mut b.max_current_a, limits::CURRENT_A, "A"),
            ),
            field(
                ("Wear penalty", "β", "Value lost per amp, each step"),
                optional("wear_penalty", |b| &mut b.wear_penalty, limits::WEIGHT, ""),
            ),
            field(
                ("Capacity lost each year", "", "As it ages"),
                optional("loss_per_year", |b| &mut b.loss_per_year, limits::LOSS_PER_YEAR, "%"),
            ),
            field(
                ("Rated cycles", "", "Full cycles until 60% capacity is left"),
                optional("rated_cycles", |b| &mut b.rated_cycles, limits::CYCLES, "").placeholder("250"),
            ),
            model.guard(choice(
                ("Arithmetic", "", "Choose Published to match the papers"),
                options(["Physical", "Published"]),
                chosen,
                move |index| model.update(|model| *model = models[index]),
            )),
            field(
                ("Final charge, at most", "", "Published arithmetic only"),
                optional("final_soc_max", |b| &mut b.final_soc_max, limits::FRACTION, "%"),
            ),
        ];
        form::folded("Losses, current and wear", fields)
    };
    let common = depending_on(present, move |present| if present { common() } else { Vec::new() });
    form::section(
        "Battery",
        true,
        summary,
        vec![
            form::grid(vec![slot.guard(fitted), common]),
            depending_on(present, move |present| Vec::from_iter(present.then(rare))),
        ],
    )
}
