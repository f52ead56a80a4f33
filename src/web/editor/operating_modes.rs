//! Operating modes, side by side: each one's attitude, and the duty of every load in it.

use leptos::prelude::*;

use super::form::{self, button, depending_on};
use super::input::Input;
use super::part::{Part, guarded};
use super::reading::{read_number, unless_empty};
use super::supply::attitude_select;
use crate::formats::typed;
use crate::mission::load::OperatingMode;
use crate::mission::{Satellite, limits};
use crate::support::words;

/// A mode that gives a load no duty shows the load's own, and one that is emptied goes back to it.
fn duty(satellite: Part<Satellite>, mode: Part<OperatingMode>, load: usize) -> Input {
    let load = satellite.fact(move |satellite| satellite.loads.get(load).cloned());
    let show = move || {
        mode.get().zip(load.get()).map_or(String::new(), |(mode, load)| typed::number_text(100.0 * mode.duty_of(&load)))
    };
    let write = move |text: &str| {
        let duty = unless_empty(text, || read_number(text, limits::FRACTION, 100.0, "%"))?;
        let name = load.get_untracked().map(|load| load.name).unwrap_or_default();
        let change = |mode: &mut OperatingMode| match duty {
            Some(duty) => _ = mode.duties.insert(name, duty),
            None => _ = mode.duties.remove(&name),
        };
        mode.change(true, change, |_| {});
        Ok(())
    };
    Input::new(mode.document, format!("{}.duties", mode.path()), show, write).numeric("%")
}

fn line(heading: AnyView, cells: Vec<AnyView>, inputs: Vec<Input>) -> AnyView {
    let columns = cells.len() + 1;
    let fault = move || {
        let fault = inputs.iter().find_map(|input| input.fault())?;
        Some(view! { <tr><td colspan=columns class="fault" role="alert">{words::sentence(&fault)}</td></tr> })
    };
    let cells = cells.into_iter().map(|cell| view! { <td>{cell}</td> }).collect_view();
    view! { <tr><th scope="row">{heading}</th> {cells}</tr> {fault} }.into_any()
}

fn table(satellite: Part<Satellite>, count: usize, loads: usize) -> AnyView {
    let mode = |index: usize| {
        satellite.maybe(&format!("operating_modes[{index}]"), move |it| it.operating_modes.get_mut(index))
    };
    let modes: Vec<Part<OperatingMode>> = (0..count).map(mode).collect();
    let boxes = |heading: AnyView, what: &str, input: &dyn Fn(Part<OperatingMode>) -> Input| {
        let inputs: Vec<Input> = modes.iter().map(|&mode| input(mode)).collect();
        let cells = inputs
            .iter()
            .enumerate()
            .map(|(index, input)| input.element(format!("Mode {} {what}", index + 1), 1))
            .collect();
        line(heading, cells, inputs)
    };
    let each = |heading: &'static str, cell: &dyn Fn(usize) -> AnyView| {
        line(heading.into_any(), (0..count).map(cell).collect(), Vec::new())
    };
    let planned = satellite.fact(Satellite::planned_mode_index);
    let mut rows = vec![
        boxes("Mode".into_any(), "name", &|mode| Input::text(mode.field("name", |it| &mut it.name))),
        each("Planned", &|index| {
            let plan = move |_| {
                satellite.update(|it| it.planned_mode = it.operating_modes.get(index).map(|mode| mode.name.clone()))
            };
            view! { <input type="radio" name="planned-mode" aria-label=format!("Plan mode {}", index + 1) prop:checked=move || planned.get() == index on:change=plan /> }.into_any()
        }),
        each("Attitude", &|index| {
            attitude_select(
                format!("Mode {} attitude", index + 1),
                modes[index].field("attitude", |it| &mut it.attitude),
            )
        }),
    ];
    for load in 0..loads {
        let name =
            satellite.fact(move |it| it.loads.get(load).map_or(String::new(), |load| format!("{}, %", load.name)));
        rows.push(boxes(name.into_any(), &format!("duty of load {}", load + 1), &|mode| duty(satellite, mode, load)));
    }
    rows.push(each("Delete", &|index| {
        let remove = move || satellite.delete(|it| drop(it.operating_modes.remove(index)));
        form::remove_button(format!("Delete operating mode {}", index + 1), remove)
    }));
    view! { <div class="scroller"><table class="sheet modes" style=format!("min-width: {}px", 200 + 90 * count)><tbody>{rows}</tbody></table></div> }.into_any()
}

pub fn section(satellite: Part<Satellite>) -> AnyView {
    let shape = satellite.fact(|satellite| (satellite.operating_modes.len(), satellite.loads.len()));
    let table =
        depending_on(shape, move |(count, loads)| Vec::from_iter((count > 0).then(|| table(satellite, count, loads))));
    let add = button("Add operating mode", move || satellite.update(Satellite::add_operating_mode));
    let help = "Such as safe or imaging. Each has its own duties, and gets its own margin.";
    let summary =
        satellite.fact(|it| words::list(&it.operating_modes.iter().map(|mode| mode.name.clone()).collect::<Vec<_>>()));
    form::section(
        "Operating modes",
        true,
        summary,
        vec![guarded(
            satellite.document,
            "operating_modes",
            view! { {table} <div class="actions">{add} <small>{help}</small></div> }.into_any(),
        )],
    )
}
