//! A task's value, power and data: its own, or those of each of its modes.

use leptos::prelude::*;

use super::form::{self, button, depending_on, field, wide_field};
use super::input::Input;
use super::part::Part;
use super::reading::read_number;
use crate::formats::typed;
use crate::mission::Task;
use crate::mission::limits::{self, Range};
use crate::mission::task::Mode;
use crate::mission::values::Series;
use crate::support::words;

const VALUE_OVER_TIME: form::Label =
    ("Value over time", "u_t", "Each change as minute: value. A pasted list with a number for each step works too");
const POWER_OVER_TIME: form::Label =
    ("Power over time", "q_t", "Each change as minute: watts, or a number for each step");

/// From the least to the most of several figures.
fn spread<'a>(all: impl Iterator<Item = &'a Series> + Clone) -> Option<String> {
    let (least, most) =
        (all.clone().map(Series::smallest).reduce(f64::min)?, all.map(Series::largest).reduce(f64::max)?);
    let [least, most] = [least, most].map(|figure| words::number(figure, 1));
    Some(if least == most { least } else { format!("{least}–{most}") })
}

/// A list is changed only as a list, so that one keystroke cannot flatten it.
fn figure(series: Part<Series>, range: Range, unit: &'static str, of_modes: Memo<Option<String>>) -> Input {
    let show = |series| if let Series::Constant(value) = series { typed::number_text(value) } else { String::new() };
    let of_list = series.fact(|series| {
        spread([series].into_iter().filter(|it| matches!(it, Series::PerStep(list) if !list.is_empty())))
    });
    let stand_in = Memo::new(move |_| of_modes.try_get().flatten().or(of_list.try_get().flatten()));
    Input::of(series, show, move |text| read_number(text, range, 1.0, unit).map(Series::Constant))
        .numeric(unit)
        .unless(stand_in)
}

/// The value and the power, for the task's row.
pub fn cells(task: Part<Task>) -> [Input; 2] {
    let values = task.fact(|task| spread(task.modes.iter().map(|mode| &mode.priority)));
    let powers = task.fact(|task| spread(task.modes.iter().map(|mode| &mode.power_w)));
    [
        figure(task.field("priority", |task| &mut task.priority), limits::PRIORITY, "", values),
        figure(task.field("power_w", |task| &mut task.power_w), limits::POWER_W, "W", powers),
    ]
}

fn over_time(series: Part<Series>) -> Input {
    let mission = series.document.mission;
    let show = move |series| match series {
        Series::Constant(_) => String::new(),
        Series::PerStep(values) => {
            mission.with(|mission| typed::stages_text(&values[..mission.steps.min(values.len())], mission.step_s))
        }
    };
    let write = move |text: &str| {
        let values = mission.with_untracked(|mission| typed::stages(text, mission.steps, mission.step_s))?;
        // Emptied, it keeps the value that it starts with.
        let change = |series: &mut Series| {
            *series = if values.len() > 1 {
                Series::PerStep(values)
            } else {
                Series::Constant(values.first().copied().unwrap_or(series.by_step(1)[0]))
            }
        };
        series.change(true, change, |_| {});
        Ok(())
    };
    Input::new(series.document, series.path(), move || series.get().map(show).unwrap_or_default(), write)
        .placeholder("0: 2, 30: 8, 60: 2")
}

fn data_field(data_bps: Part<f64>) -> AnyView {
    field(("Data made", "", "It fills the memory"), Input::number(data_bps, limits::RATE_BPS, "kbit/s"))
}

fn mode_form(task: Part<Task>, index: usize, mode: Part<Mode>) -> AnyView {
    let (priority, power_w) =
        (mode.field("priority", |it| &mut it.priority), mode.field("power_w", |it| &mut it.power_w));
    let none = Memo::new(|_| None);
    let fields = vec![
        field(("Mode", "", "Its name"), Input::text(mode.field("name", |it| &mut it.name))),
        field(("Value", "u", "For each step"), figure(priority, limits::PRIORITY, "", none)),
        field(("Power", "q", "While it runs"), figure(power_w, limits::POWER_W, "W", none)),
        data_field(mode.field("data_bps", |it| &mut it.data_bps)),
    ];
    let listed = [(VALUE_OVER_TIME, priority), (POWER_OVER_TIME, power_w)];
    let listed = listed.map(|(label, series)| wide_field(label, over_time(series), 2));
    let remove = move || task.delete(|task| task.remove_mode(index));
    view! {
        <div class="mode" role="group" aria-label=format!("Mode {}", index + 1)>
            <div>{form::grid(fields)} {form::folded("Changes over time", listed.into())}</div>
            {form::remove_button(format!("Delete mode {}", index + 1), remove)}
        </div>
    }
    .into_any()
}

/// What does not fit in the task's row.
pub fn details(task: Part<Task>) -> AnyView {
    let modes = task.field("modes", |task| &mut task.modes);
    let content = depending_on(modes.fact(Vec::is_empty), move |is_single| {
        if !is_single {
            return vec![modes.rows(move |index, mode| mode_form(task, index, mode))];
        }
        vec![form::grid(vec![
            data_field(task.field("data_bps", |task| &mut task.data_bps)),
            wide_field(VALUE_OVER_TIME, over_time(task.field("priority", |task| &mut task.priority)), 2),
            wide_field(POWER_OVER_TIME, over_time(task.field("power_w", |task| &mut task.power_w)), 2),
        ])]
    });
    let add = move || task.delete(Task::add_mode);
    let help = "A mode is another way to run the task. The planner chooses one for each run.";
    view! { {content} <div class="actions">{button("Add mode", add)} <small>{help}</small></div> }.into_any()
}
