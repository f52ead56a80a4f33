//! A lesson, or a lecturer's exercise, beside the live planner: its steps, a prediction, and a goal.

use leptos::html;
use leptos::prelude::*;

use super::{hand_in, spotlight};
use crate::job::{Answer, Options, Question, Request};
use crate::lesson::built_in::{self, Lesson};
use crate::lesson::goal::unjudged;
use crate::lesson::measure::{Extra, Facts};
use crate::lesson::script::{self, Script};
use crate::mission::classroom::{Exercise, Prediction, Trend};
use crate::support::words;
use crate::web::state::document::Document;
use crate::web::state::planner::Planner;
use crate::web::state::selection::Selection;
use crate::web::widgets::icon::icon;
use crate::web::widgets::keyed::depending_on;
use crate::web::workers::query::Query;

/// For the plan on show.
#[derive(Clone, Default, PartialEq)]
struct Live {
    /// The steps and then the goal, with their figures.
    texts: Vec<String>,
    /// Of the goal, and whether each is met.
    parts: Vec<(String, bool)>,
}

pub fn view(document: Document, selection: Selection, planner: Planner) -> AnyView {
    let subject = Memo::new(move |_| {
        let exercise = Exercise { student: String::new(), ..document.mission.read().exercise.clone() };
        let lesson = document.lesson.get();
        (lesson, (lesson.is_none() && exercise != Exercise::default()).then_some(exercise))
    });
    depending_on(subject, move |(number, exercise)| {
        let script = number.and_then(|number| Lesson::script(number).ok()).or(exercise.map(Script::of_exercise));
        Vec::from_iter(script.map(|script| pane(document, selection, planner, number, script)))
    })
}

fn live(document: Document, planner: Planner, script: Script) -> Memo<Live> {
    let (needs_prices, needs_budget) = (script.needs(Extra::Prices), script.needs(Extra::Budget));
    let prices = Query::new(planner.pool, move || planner.about_plan(Question::Worth).filter(|_| needs_prices));
    let budget = Query::new(planner.pool, move || {
        let mission = needs_budget.then(|| document.valid())??.bare();
        Some(Request { mission, options: Options::default(), question: Question::Budget(0) })
    });
    Memo::new(move |_| {
        let (shown, mission, worth, budget) =
            (planner.current(), document.mission.get(), prices.answer(), budget.answer());
        let value_per_wh = if let Some(Answer::Worth(worth)) = &worth { &worth.value_per_wh[..] } else { &[] };
        let budget = if let Some(Answer::Budget(budget)) = &budget { Some(&**budget) } else { None };
        let shown = shown.as_ref().filter(|shown| shown.mission.bare() == mission.bare());
        let facts = shown.map(|shown| Facts {
            mission: &mission,
            power: &shown.power,
            answer: &shown.answer,
            value_per_wh,
            budget,
        });
        let texts = script.exercise.steps.iter().map(|step| &step.text).chain([&script.exercise.text]);
        Live {
            texts: texts.map(|text| script::filled(text, facts.as_ref())).collect(),
            parts: facts.map_or(Vec::new(), |facts| script.judge(&facts)),
        }
    })
}

fn predict(Prediction { question, answers, because }: Prediction, predicted: RwSignal<bool>) -> AnyView {
    let guess = RwSignal::new(None::<Trend>);
    let choice = |trend: Trend| {
        let is_right = answers.contains(&trend);
        let choose = move |_| {
            guess.set(Some(trend));
            predicted.set(is_right);
        };
        view! { <button aria-pressed=move || (guess.get() == Some(trend)).to_string() on:click=choose>{trend.words()}</button> }
    };
    let choices = Trend::ALL.map(choice).collect_view();
    let feedback = move || {
        guess.get().map(|guess| match answers.iter().position(|&answer| answer == guess) {
            Some(0) => format!("Right. {because}"),
            Some(_) => format!("Near enough. {because}"),
            None => "Not so. Try the change in the planner, undo it, and answer again.".into(),
        })
    };
    view! {
        <p class="lines"><strong>"Predict. "</strong>{question}</p>
        <div class="actions">{choices}</div>
        <p role="status" class="feedback" class:met=predicted>{feedback}</p>
    }
    .into_any()
}

fn goal(exercise: &Exercise, live: Memo<Live>, outcome: Signal<Option<String>>) -> AnyView {
    let part = |(words, met): (String, bool)| view! { <li class:met=met><b aria-label=if met { "met" } else { "not met" } role="img">{if met { "✓" } else { "✕" }}</b>{words}</li> };
    // The lines stay while a plan is made, or the forms under them would jump at each keystroke.
    let waiting = unjudged(&exercise.goal);
    let parts = move || match live.get().parts {
        parts if parts.is_empty() => {
            let line =
                |words: &String| view! { <li class="unjudged"><b aria-hidden="true">"·"</b>{words.clone()}</li> };
            waiting.iter().map(line).collect_view().into_any()
        }
        parts => parts.into_iter().map(part).collect_view().into_any(),
    };
    let locked = (!exercise.locked.is_empty()).then(|| format!("Locked: {}.", words::list(&exercise.locked)));
    view! {
        <p class="lines"><strong>{(!exercise.goal.is_empty()).then_some("Your goal. ")}</strong>{move || live.get().texts.pop()}</p>
        <ul>{parts}</ul>
        <p role="status" class="feedback met lines">{outcome}</p>
        <p class="detail">{locked}</p>
    }
    .into_any()
}

/// `number` is that of a built-in lesson.
fn pane(document: Document, selection: Selection, planner: Planner, number: Option<usize>, script: Script) -> AnyView {
    let (live, Script { title, exercise, goal_at, .. }) = (live(document, planner, script.clone()), script);
    let (page, is_folded) = (RwSignal::new(0), RwSignal::new(false));
    let predicted = RwSignal::new(exercise.prediction.is_none());
    let reached = Memo::new(move |_| live.with(|it| !it.parts.is_empty() && it.parts.iter().all(|part| part.1)));
    let (moral, done) =
        (exercise.moral.clone(), if exercise.steps.is_empty() { "The goal is met." } else { "Lesson complete." });
    let outcome = Signal::derive(move || match (reached.get(), predicted.get()) {
        (true, true) => Some(format!("{done} {moral}")),
        (true, false) => Some("The goal is met. To finish, go back and get the prediction right.".into()),
        (false, _) => None,
    });

    let step = |index: usize| view! { <p class="lines">{move || live.read().texts[index].clone()}</p> }.into_any();
    let mut pages: Vec<(AnyView, Option<String>)> =
        exercise.steps.iter().enumerate().map(|(index, it)| (step(index), it.show.clone())).collect();
    pages.extend(exercise.prediction.clone().map(|prediction| (predict(prediction, predicted), None)));
    pages.push((goal(&exercise, live, outcome), goal_at));
    let (last, (pages, places)): (usize, (Vec<_>, Vec<_>)) = (pages.len() - 1, pages.into_iter().unzip());
    let pages = pages
        .into_iter()
        .enumerate()
        .map(|(index, it)| view! { <div class:absent=move || page.get() != index>{it}</div> });

    let body = NodeRef::<html::Div>::new();
    Effect::new(move |before: Option<()>| {
        let now = page.get();
        // The author's page must not move under them as they type.
        let is_authoring = before.is_none() && document.touched.get_untracked();
        if let Some(place) = places[now].as_ref().filter(|_| !is_authoring) {
            spotlight::show(document, selection, place, move || page.try_get_untracked() == Some(now));
        }
        // The button that led here is gone or disabled, and would take the focus with it.
        if before.is_some() && (now == 0 || now == last) {
            body.get_untracked().map(|body| body.focus());
        }
    });
    let own_buttons = number.map(|number| {
        view! {
            <button class:primary=reached class:absent=move || page.get() < last || number == built_in::COUNT on:click=move |_| document.open_lesson(number + 1)>"Next lesson"</button>
            <button class="quiet" on:click=move |_| document.open_lesson(number)>"Reset the mission"</button>
        }
    });
    let close = number.map(|_| view! { <button class="icon quiet" aria-label="Close the lesson" on:click=move |_| document.lesson.set(None)>{icon("m6 6 8 8m0-8-8 8")}</button> });
    let (name, id) = if number.is_some() { ("Lesson", "lesson") } else { ("Exercise", "exercise") };
    view! {
        <aside class="lesson" class:folded=is_folded data-testid=id data-complete=move || (reached.get() && predicted.get()).to_string() aria-label=name>
            <div class="title">
                <h2>{title}</h2>
                <span>{move || (last > 0).then(|| format!("{} of {}", page.get() + 1, last + 1))}</span>
                <button class="icon quiet" aria-label="Fold this pane" aria-expanded=move || (!is_folded.get()).to_string()
                    on:click=move |_| is_folded.update(|it| *it = !*it)>{icon("m6 8 4 4 4-4")}</button>
                {close}
            </div>
            <div class="pages" node_ref=body tabindex="0" role="group" aria-label="This step">
                // First, so that no line that comes or goes moves its button from under the pointer.
                {number.is_none().then(|| hand_in::view(document))}
                {pages.collect_view()}
            </div>
            <div class="actions" class:absent=last == 0>
                <button disabled=move || page.get() == 0 on:click=move |_| *page.write() -= 1>"Back"</button>
                <button class="primary" class:absent=move || page.get() == last on:click=move |_| *page.write() += 1>"Next"</button>
                {own_buttons}
            </div>
        </aside>
    }
    .into_any()
}
