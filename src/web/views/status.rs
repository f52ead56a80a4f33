//! The result in plain words: value, bound and gap, or why there is no plan and what would give one.

use leptos::prelude::*;

use crate::analysis::explain::{Explanation, Fix};
use crate::mission::{Mission, Purpose};
use crate::planner::report::Status;
use crate::support::words;
use crate::web::state::document::Document;
use crate::web::state::notices::Notices;
use crate::web::state::planner::{Phase, Planner, Shown, usual_gap};
use crate::web::state::selection::Selection;
use crate::web::state::selection::Tab;
use crate::web::widgets::note::note;

fn took(solve_ms: f64) -> String {
    if solve_ms < 1000.0 {
        format!("{} ms", words::number(solve_ms.max(1.0), 0))
    } else {
        format!("{:.1} s", solve_ms / 1e3)
    }
}

/// Whether it has no proof, but is near enough to the best to be the answer.
fn is_near_best(Shown { mission, summary, .. }: &Shown) -> bool {
    // These two planners stop by themselves, at no set gap.
    let is_apart = matches!(mission.purpose, Purpose::Downlink | Purpose::Imaging);
    summary.status == Status::Feasible && summary.gap() <= if is_apart { 0.01 } else { usual_gap(mission) }
}

fn detail(shown: &Shown, phase: &Phase) -> String {
    let Shown { mission, summary: plan, .. } = shown;
    let (time, shortfall) = (took(plan.solve_ms), plan.shortfall());
    let trade_gap = mission.trade_off.map_or(0.0, |trade| trade.gap);
    match (plan.status, phase) {
        (_, Phase::Starting) => "Planning again. This is the result from before your change.".into(),
        (Status::Optimal, _) => format!("Proven in {time}, and replayed by an independent checker."),
        (Status::Infeasible, Phase::Improving) => "Finding out why…".into(),
        (Status::Infeasible, _) => format!("Proven in {time}."),
        (_, Phase::Improving) if is_near_best(shown) => {
            format!("{} Looking a little further.", plan.closeness())
        }
        _ if is_near_best(shown) => {
            format!("{} Found in {time}, and replayed by an independent checker.", plan.closeness())
        }
        (_, Phase::Improving) => format!("{shortfall} Searching, {time} so far."),
        (Status::Feasible, Phase::Finished) if trade_gap > 0.0 => {
            format!("{shortfall} Each part accepts a gap of {}. Searched for {time}.", words::percent(trade_gap))
        }
        (_, Phase::Stopped) => format!("{shortfall} Stopped after {time}."),
        _ => format!("{shortfall} Searched for {time}."),
    }
}

pub fn view(document: Document, selection: Selection, planner: Planner) -> impl IntoView {
    let detail = move || planner.shown.read().as_ref().map(|shown| detail(shown, &planner.phase.read()));
    let shown_status =
        Memo::new(move |_| planner.shown.read().as_ref().map_or(Status::Unknown, |shown| shown.summary.status));
    // Just after an edit, nothing is known about the new mission.
    let status = move || if planner.phase.get() == Phase::Starting { Status::Unknown } else { shown_status.get() };
    let is_near = Memo::new(move |_| planner.shown.read().as_deref().is_some_and(is_near_best));
    let badge = move |status: Status| match status {
        Status::Feasible if is_near.get() => ("badge optimal".to_owned(), "near best"),
        _ => (format!("badge {}", status.word()), status.word()),
    };
    let achieved =
        Memo::new(move |_| planner.shown.read().as_ref().map(|it| it.summary.achieved.clone()).unwrap_or_default());
    let headline = Memo::new(move |_| planner.shown.read().as_ref().map(|shown| shown.summary.headline.clone()));
    let piece =
        move |index: usize| move || headline.get().unwrap_or(["Planning…", "", ""].map(String::from))[index].clone();
    let parts = move || {
        let parts = planner.shown.read().as_ref().map_or(Vec::new(), |shown| shown.summary.parts.clone());
        parts.into_iter().map(|(label, figure)| view! { <div><dt>{label}</dt><dd>{figure}</dd></div> }).collect_view()
    };
    let notes =
        Memo::new(move |_| planner.shown.read().as_ref().map_or(Vec::new(), |shown| shown.summary.notes.clone()));
    let notes = move || notes.get().into_iter().filter(|_| selection.tab.get() != Tab::Passes).map(note).collect_view();
    let trading = Memo::new(move |_| document.mission.read().trade_off.is_some());
    let stop_trading = move |_| document.edit(None, |mission| mission.trade_off = None);
    let can_resume =
        move || matches!(planner.phase.get(), Phase::Stopped | Phase::Failed(_)) && document.faults.read().is_empty();
    let explanation = Memo::new(move |_| {
        planner.shown.read().as_ref().and_then(|shown| shown.answer.schedule()?.explanation.clone())
    });
    view! {
        <div class="verdict" class:stale=move || planner.is_stale() class:busy=move || planner.is_busy()>
            <span class=move || badge(shown_status.get()).0 data-testid="status" data-status=move || status().word()
                data-stale=move || planner.is_stale().to_string() data-busy=move || planner.is_busy().to_string()>
                {move || badge(shown_status.get()).1}
            </span>
            <div>
                <p class="headline" aria-live="polite" aria-busy=move || planner.is_busy().to_string()>
                    <b data-testid="achieved">{achieved}</b> " "
                    <span>{piece(0)} <strong data-testid="objective">{piece(1)}</strong> {piece(2)}</span>
                </p>
                <p class="detail" data-testid="detail">{detail}</p>
                <dl class="parts" data-testid="parts">{parts}</dl>
            </div>
            {move || planner.is_busy().then(|| view! { <button class="stop" on:click=move |_| planner.stop()>"Stop"</button> })}
            {move || trading.get().then(|| view! { <button on:click=stop_trading>"Back to the best total"</button> })}
            {move || can_resume().then(|| view! { <button on:click=move |_| untrack(|| planner.start())>"Search again"</button> })}
        </div>
        <button class="pill" tabindex="-1" aria-hidden="true" on:click=|_| window().scroll_to_with_x_and_y(0.0, 0.0)>
            <span class=move || if planner.is_stale() { "badge".into() } else { badge(status()).0 }>{move || if planner.is_stale() { "out of date" } else { badge(status()).1 }}</span>
            {piece(1)}
        </button>
        {move || planner.is_stale().then(|| stale(document, planner))}
        {notes}
        {move || explanation.get().map(|explanation| explained(document, planner, explanation))}
    }
}

pub fn stale(document: Document, planner: Planner) -> impl IntoView {
    let notices = expect_context::<Notices>();
    let cause = move || {
        let failure = if let Phase::Failed(error) = planner.phase.get() { error.faults } else { Vec::new() };
        let typo = document
            .typos
            .read()
            .first()
            .map(|typo| format!("{} {}", typo.field.split_once(' ').map_or("", |(_, label)| label), typo.message));
        let fault = document.faults.read().iter().chain(&failure).next().map(|fault| {
            let key = fault.field.rsplit('.').next().unwrap_or_default().replace('_', " ");
            if key.is_empty() { fault.message.clone() } else { format!("{key}: {}", fault.message) }
        });
        typo.or(fault).map(|cause| words::sentence(&cause))
    };
    let title = move || if planner.shown.read().is_some() { "This plan is out of date. " } else { "No plan yet. " };
    view! { <p class="notice bad inline" data-testid=move || notices.current().is_none().then_some("error")><span><strong>{title}</strong> {cause}</span></p> }
}

fn explained(document: Document, planner: Planner, Explanation { conflict, fixes }: Explanation) -> impl IntoView {
    let offer = move |Fix { description, link }| {
        let apply = move |_| {
            let name = document.mission.read_untracked().name.clone();
            document.open("The fix", Mission::from_link(&link).map(|fixed| Mission { name, ..fixed }));
        };
        // A fix is a whole mission, so one for an earlier mission would undo the edits since.
        view! { <button disabled=move || planner.is_stale() || planner.is_busy() on:click=apply>{description}</button> }
    };
    let heading = (!fixes.is_empty()).then_some("Each of these has been tried, and gives a plan:");
    view! {
        <div class="card explanation" data-testid="explanation">
            <p class="conflict">{conflict}</p>
            <p class="detail">{heading}</p>
            <div class="actions">{fixes.into_iter().map(offer).collect_view()}</div>
        </div>
    }
}
