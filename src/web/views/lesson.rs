//! A lesson, or a lecturer's exercise, beside the live planner.

use leptos::prelude::*;

use crate::job::{Answer, Question};
use crate::lesson::measure::Facts;
use crate::lesson::{self, CHOICES, Lesson};
use crate::web::state::document::Document;
use crate::web::state::planner::Planner;
use crate::web::widgets::icon::icon;
use crate::web::widgets::keyed::depending_on;
use crate::web::workers::query::Query;

pub fn view(document: Document, planner: Planner) -> AnyView {
    let text = Memo::new(move |_| document.mission.read().exercise.text.clone());
    let subject =
        Memo::new(move |_| (document.lesson.get(), document.lesson.read().is_none() && !text.read().is_empty()));
    depending_on(subject, move |subject| match subject {
        (Some(number), _) => {
            Lesson::number(number).into_iter().map(|lesson| pane(document, planner, number, lesson)).collect()
        }
        (None, true) => vec![exercise(document, text)],
        (None, false) => Vec::new(),
    })
}

fn exercise(document: Document, text: Memo<String>) -> AnyView {
    let locked = move || {
        document.mission.with(|it| {
            (!it.exercise.locked.is_empty())
                .then(|| format!("Locked: {}.", crate::support::words::list(&it.exercise.locked)))
        })
    };
    view! {
        <aside class="lesson" data-testid="exercise" aria-label="Exercise" tabindex="0">
            <div class="title"><h2>"Exercise"</h2></div>
            <p class="lines">{text}</p>
            <p class="detail">{locked}</p>
        </aside>
    }
    .into_any()
}

fn pane(document: Document, planner: Planner, number: usize, lesson: Lesson) -> AnyView {
    let (steps, needs_prices, answer) = (lesson.steps.len(), lesson.needs_prices(), lesson.prediction.answer());
    let (start, lesson) = (StoredValue::new(lesson.mission().ok()), StoredValue::new(lesson));
    let (page, guess) = (RwSignal::new(0), RwSignal::new(None::<usize>));
    let prices = Query::new(planner.pool, move || planner.about_plan(Question::Worth).filter(|_| needs_prices));
    // The text with its figures, and the goal's parts, for the plan on show.
    let live = Memo::new(move |_| {
        let (shown, mission, worth) = (planner.current(), document.mission.get(), prices.answer());
        let value_per_wh = if let Some(Answer::Worth(worth)) = &worth { &worth.value_per_wh[..] } else { &[] };
        let facts = shown.as_ref().filter(|shown| shown.mission.bare() == mission.bare());
        let facts =
            facts.map(|shown| Facts { mission: &mission, power: &shown.power, answer: &shown.answer, value_per_wh });
        let (lesson, start) = (lesson.read_value(), start.read_value());
        let texts: Vec<String> = lesson.steps.iter().map(|step| lesson::filled(step, facts.as_ref())).collect();
        (texts, facts.zip(start.as_ref()).map_or(Vec::new(), |(facts, start)| lesson.judge(start, &facts)))
    });
    let reached = Memo::new(move |_| live.with(|(_, parts)| !parts.is_empty() && parts.iter().all(|part| part.1)));
    let predicted = move || guess.get() == Some(answer);

    let step = move |index: usize| view! { <p class:absent=move || page.get() != index>{move || live.read().0[index].clone()}</p> };
    let choice = move |(index, text): (usize, &'static str)| {
        view! { <button aria-pressed=move || (guess.get() == Some(index)).to_string() on:click=move |_| guess.set(Some(index))>{text}</button> }
    };
    let feedback = move || {
        let right = || format!("Right. {}", lesson.read_value().prediction.explanation());
        guess.get().map(|guess| {
            if guess == answer {
                right()
            } else {
                "Not so. Try the change in the planner, undo it, and answer again.".into()
            }
        })
    };
    let part = |(words, met): (String, bool)| view! { <li class:met=met><b aria-label=if met { "met" } else { "not met" } role="img">{if met { "✓" } else { "✕" }}</b>{words}</li> };
    let outcome = move || match (reached.get(), predicted()) {
        (true, true) => Some(format!("Lesson complete. {}", lesson.read_value().goal.moral)),
        (true, false) => Some("The goal is met. Go back and make the prediction to finish.".into()),
        (false, _) => None,
    };
    let Lesson { title, prediction, goal, .. } = lesson.get_value();
    view! {
        <aside class="lesson" data-testid="lesson" data-complete=move || (reached.get() && predicted()).to_string() aria-label="Lesson">
            <div class="title">
                <h2>{format!("Lesson {number}: {title}")}</h2>
                <span>{move || format!("{} of {}", page.get() + 1, steps + 2)}</span>
                <button class="icon quiet" aria-label="Close the lesson" on:click=move |_| document.lesson.set(None)>{icon("m6 6 8 8m0-8-8 8")}</button>
            </div>
            {(0..steps).map(step).collect_view()}
            <div class:absent=move || page.get() != steps>
                <p><strong>"Predict. "</strong>{prediction.question}</p>
                <div class="actions">{CHOICES.into_iter().enumerate().map(choice).collect_view()}</div>
                <p role="status" class="feedback" class:met=predicted>{feedback}</p>
            </div>
            <div class:absent=move || page.get() <= steps>
                <p><strong>"Your goal. "</strong>{goal.text}</p>
                <ul>{move || live.get().1.into_iter().map(part).collect_view()}</ul>
                <p role="status" class="feedback met">{outcome}</p>
            </div>
            <div class="actions">
                <button disabled=move || page.get() == 0 on:click=move |_| *page.write() -= 1>"Back"</button>
                <button class="primary" class:absent=move || { page.get() > steps } on:click=move |_| *page.write() += 1>"Next"</button>
                <button class:primary=reached class:absent=move || page.get() <= steps || number == lesson::COUNT on:click=move |_| document.open_lesson(number + 1)>"Next lesson"</button>
                <button class="quiet" on:click=move |_| document.open_lesson(number)>"Reset the mission"</button>
            </div>
        </aside>
    }
    .into_any()
}
