//! The form with which a lecturer turns a mission into an exercise or a lesson.

use leptos::prelude::*;

use super::form::{self, button, choice, depending_on, field, wide_field};
use super::input::Input;
use super::part::{Part, Value};
use crate::lesson::measure::Measure;
use crate::mission::Mission;
use crate::mission::classroom::{Condition, Exercise, LOCKS, MEASURES, PLACES, Prediction, Step, Trend, Varied};
use crate::mission::limits::Range;
use crate::mission::setting::Setting;
use crate::support::words;
use crate::web::state::marking::Marking;
use crate::web::state::selection::Tab;

const ANY: Range = Range { min: -1e15, max: 1e15 };

/// Each entry as a row of fields, and a button that adds one.
fn list<T: Value>(
    (title, noun, add): (&'static str, &'static str, &'static str),
    entries: Part<Vec<T>>,
    new: impl Fn() -> T + 'static,
    fields: fn(Part<T>) -> Vec<AnyView>,
) -> AnyView {
    let row = move |index: usize, entry: Part<T>| {
        let remove = move || entries.update(|entries| drop(entries.remove(index)));
        let remove = form::remove_button(format!("Delete {noun} {}", index + 1), remove);
        view! { <div class="mode"><div>{form::grid(fields(entry))}</div> {remove}</div> }.into_any()
    };
    let add = button(add, move || {
        let entry = new();
        entries.update(|entries| entries.push(entry))
    });
    view! { <h3>{title}</h3> {entries.rows(row)} <div class="actions">{add}</div> }.into_any()
}

fn condition(condition: Part<Condition>) -> Vec<AnyView> {
    let measure = condition.fact(|it| MEASURES.iter().position(|name| *name == it.measure).unwrap_or(0));
    let labels = MEASURES.iter().filter_map(|name| Some(Measure::named(name)?.label.to_owned())).collect();
    let choose = move |index: usize| condition.update(|it| it.measure = MEASURES[index].into());
    let limits = depending_on(measure, move |measure| {
        let unit = Measure::named(MEASURES[measure]).map_or("", |measure| measure.unit.trim());
        let limit = |key: &str, lens| Input::as_shown(condition.field(key, lens), ANY, unit);
        vec![
            field(("At least", "", ""), limit("at_least", |it| &mut it.at_least)),
            field(("At most", "", ""), limit("at_most", |it| &mut it.at_most)),
        ]
    });
    vec![choice(("What is checked", "", ""), labels, move || measure.get(), choose), limits]
}

fn varied(varied: Part<Varied>) -> Vec<AnyView> {
    let mission = varied.document.mission;
    let settings =
        Memo::new(move |_| mission.read().settings(0).into_iter().map(|it| (it.path, it.label)).collect::<Vec<_>>());
    let setting = depending_on(settings, move |settings| {
        let (paths, labels): (Vec<String>, Vec<String>) = settings.into_iter().unzip();
        let paths = StoredValue::new(paths);
        let chosen = varied.fact(move |it| paths.read_value().iter().position(|path| *path == it.setting).unwrap_or(0));
        let choose = move |index: usize| {
            let around = around(&mission.read_untracked(), &paths.read_value()[index]);
            varied.update(|varied| *varied = around)
        };
        vec![choice(("Number that differs", "", "Drawn from the student's name"), labels, move || chosen.get(), choose)]
    });
    let help = "As the file has it: 0.3 for 30%";
    vec![
        setting,
        field(("Lowest", "", help), Input::number(varied.field("from", |it| &mut it.from), ANY, "")),
        field(("Highest", "", ""), Input::number(varied.field("to", |it| &mut it.to), ANY, "")),
    ]
}

/// A tenth to either side of the mission's own value.
fn around(mission: &Mission, path: &str) -> Varied {
    let value = mission.setting(path).map_or(0.0, |setting| setting.value);
    let [from, to] = [-0.1, 0.1].map(|by| format!("{:.2e}", value + by * value.abs()).parse().unwrap_or(value));
    Varied { setting: path.into(), from, to }
}

fn step(step: Part<Step>) -> Vec<AnyView> {
    let places = ["Nothing"].into_iter().chain(PLACES).map(words::capital).collect();
    let shown = step.fact(|step| PLACES.iter().position(|&it| Some(it) == step.show.as_deref()).map_or(0, |it| it + 1));
    let choose = move |index: usize| step.update(|step| step.show = index.checked_sub(1).map(|it| PLACES[it].into()));
    let help = "{supply}, {eclipse}, {value} or {margin} stands for that figure of the plan on show";
    vec![
        wide_field(("What the step says", "", help), Input::text(step.field("text", |it| &mut it.text)), 3),
        choice(("It brings into view", "", ""), places, move || shown.get(), choose),
    ]
}

fn prediction(slot: Part<Option<Prediction>>) -> AnyView {
    let answer = slot.fact(|it| it.as_ref().and_then(|it| it.answers.first()).map_or(0, |&trend| trend as usize + 1));
    let choose = move |index: usize| {
        slot.update(|slot| match index.checked_sub(1) {
            Some(trend) => slot.get_or_insert_default().answers = vec![Trend::ALL[trend]],
            None => *slot = None,
        })
    };
    let answers = ["Ask for none"].into_iter().chain(Trend::ALL.map(Trend::words)).map(String::from).collect();
    let prediction = slot.maybe("", Option::as_mut);
    let texts = depending_on(slot.fact(Option::is_some), move |is_asked| {
        let text = |key: &str, lens| Input::text(prediction.field(key, lens));
        let fields = || {
            vec![
                wide_field(
                    ("Question", "", "Suppose that… What happens to…?"),
                    text("question", |it| &mut it.question),
                    2,
                ),
                wide_field(("Why", "", "Shown after the right answer"), text("because", |it| &mut it.because), 2),
            ]
        };
        if is_asked { fields() } else { Vec::new() }
    });
    let answer = choice(("The right prediction", "", "Asked after the steps"), answers, move || answer.get(), choose);
    view! { <h3>"Prediction"</h3> {form::grid(vec![answer, texts])} }.into_any()
}

fn content(exercise: Part<Exercise>) -> Vec<AnyView> {
    let (marking, mission) = (expect_context::<Marking>(), exercise.document.mission);
    let text = Input::text(exercise.field("text", |it| &mut it.text));
    let names = Memo::new(|_| LOCKS.iter().map(|lock| lock.0.to_owned()).collect());
    let locks = form::switches("Locked settings".into(), names, exercise.field("locked", |it| &mut it.locked));
    let note = "The bus includes the fixed loads. A student can lift a lock, but marking names each locked value that differs from yours.";
    let fields = vec![
        wide_field(("Text for students", "", "Shown beside the planner, as plain text"), text, 4),
        view! { <div class="field wide"><span class="caption">"Locked settings"</span> {locks} <small>{note}</small></div> }.into_any(),
    ];
    let first_condition = move || {
        let mission = mission.read_untracked();
        let (measure, least) = match exercise.selection.tab.get_untracked() {
            Tab::Budget => ("margin", (1e3 * mission.required_margin()).round() / 10.0),
            Tab::Downlink => ("received", 0.0),
            Tab::Imaging => ("profit", 0.0),
            _ if mission.by_hand => ("hand", 80.0),
            _ => ("value", 0.0),
        };
        Condition { measure: measure.into(), at_least: Some(least), at_most: None }
    };
    let first_varied = move || {
        let mission = mission.read_untracked();
        let is_drawn = |it: &Setting| it.value > 0.0 && [".bus_w", ".power_w"].iter().any(|key| it.path.ends_with(key));
        let drawn = mission.settings(0).into_iter().filter(is_drawn).min_by_key(|it| !it.path.ends_with(".bus_w"));
        around(&mission, &drawn.map_or("satellites[0].bus_w".into(), |it| it.path))
    };
    let moral = Input::text(exercise.field("moral", |it| &mut it.moral));
    vec![
        form::grid(fields),
        list(("Goal", "condition", "Add a condition"), exercise.field("goal", |it| &mut it.goal), first_condition, condition),
        list(("Numbers for each student", "varied number", "Vary a number"), exercise.field("varied", |it| &mut it.varied), first_varied, varied),
        view! {
            <details class="more">
                <summary>"Make it a lesson: steps and a prediction"</summary>
                {list(("Steps", "step", "Add a step"), exercise.field("steps", |it| &mut it.steps), Step::default, step)}
                {prediction(exercise.field("prediction", |it| &mut it.prediction))}
                <h3>"Ending"</h3>
                {form::grid(vec![wide_field(("Once the goal is met", "", "What the student should take away"), moral, 2)])}
            </details>
            <div class="actions">
                {button("Mark a class", move || marking.is_open.set(true))}
                <small>"Copy link or Save hands it out. Keep that link: marking compares with it."</small>
            </div>
        }
        .into_any(),
    ]
}

pub fn section(mission: Part<Mission>) -> AnyView {
    let exercise = mission.field("exercise", |mission| &mut mission.exercise);
    let summary = exercise.fact(|exercise| if *exercise == Default::default() { "for teachers" } else { "set" }.into());
    form::section("Exercise", false, summary, content(exercise))
}
