//! The right of the page: the result in words, and a tab for each way of looking at the mission.

use leptos::prelude::*;

use super::context::ViewContext;
use super::{budget, downlink, explore, hand, imaging, passes, report, schedule, status};
use crate::mission::{Mission, Purpose, Satellite};
use crate::plot::theme::{DARK, LIGHT};
use crate::web::state::budget::BudgetState;
use crate::web::state::document::Document;
use crate::web::state::hand_plan::HandPlan;
use crate::web::state::planner::{Phase, Planner};
use crate::web::state::selection::Selection;
use crate::web::state::selection::Tab;
use crate::web::state::study_runner::StudyRunner;
use crate::web::widgets::keyed::depending_on;
use crate::web::widgets::note::note;

const TABS: [(Tab, &str); 6] = [
    (Tab::Schedule, "Schedule"),
    (Tab::Budget, "Budget"),
    (Tab::Passes, "Passes"),
    (Tab::Downlink, "Downlink"),
    (Tab::Imaging, "Imaging"),
    (Tab::Explore, "Explore"),
];

/// The papers' downlink and imaging plans each spend the whole battery.
fn left_out(document: Document, purpose: Purpose, (has_tasks, has_targets): (bool, bool)) -> Option<AnyView> {
    let what = match (purpose, has_tasks, has_targets) {
        (Purpose::Downlink, true, true) => "This plans the downlink alone. It leaves out the tasks and the images,",
        (Purpose::Downlink, true, false) => "This plans the downlink alone. It leaves out the tasks,",
        (Purpose::Downlink, false, true) => "This plans the downlink alone. It leaves out the images,",
        (Purpose::Imaging, true, _) => "This plans the images alone. It leaves out the tasks,",
        _ => return None,
    };
    let together = move |_| document.edit(None, |mission| mission.purpose = Purpose::All);
    let note = view! {
        <p class="notice inline" data-testid="left-out">
            <span>{what} " which draw on the same battery."</span> <button on:click=together>"Plan everything together"</button>
        </p>
    };
    Some(note.into_any())
}

/// How to begin, where a view has nothing to work on.
fn beginning(mission: &Mission, tab: Tab) -> Option<(&'static str, &'static str)> {
    let has_work = |it: &Satellite| mission.tasks_of(it).next().is_some() || !it.loads.is_empty();
    let stations = "Add one under Ground stations: take a known one, type its place, or bring a table.";
    match (tab, mission.purpose) {
        (Tab::Budget, _) | (_, Purpose::All) => None,
        (Tab::Passes, _) | (_, Purpose::Downlink) => {
            mission.stations.is_empty().then_some(("There are no ground stations yet.", stations))
        }
        (_, Purpose::Imaging) => mission.imaging.targets.is_empty().then_some((
            "There are no targets yet.",
            "Add one on the map or under Targets, bring a table of places, or open an imaging example.",
        )),
        (_, Purpose::Schedule) => (!mission.satellites.iter().any(has_work)).then_some((
            "There is nothing to plan yet.",
            "Under Tasks, add what the satellite should do: its power, and what a step of it is worth.",
        )),
    }
}

pub fn view(
    document: Document,
    selection: Selection,
    planner: Planner,
    hand_plan: HandPlan,
    dark: RwSignal<bool>,
) -> impl IntoView {
    let theme = Signal::derive(move || if dark.get() { DARK } else { LIGHT });
    let context = ViewContext {
        document,
        selection,
        planner,
        theme,
        cursor_s: RwSignal::new(0.0),
        runner: StudyRunner::new(document, planner),
        hand_plan,
        budget: BudgetState::new(document, selection, planner),
        pinned: RwSignal::new(None),
        asked_task: RwSignal::new(0),
    };
    let is_budget = Memo::new(move |_| selection.tab.get() == Tab::Budget);
    let verdict = depending_on(Memo::new(move |_| (is_budget.get(), hand_plan.is_on.get())), move |shown| {
        vec![match shown {
            (true, _) => budget::verdict(context),
            (_, true) => hand::verdict(context),
            _ => status::view(document, selection, planner).into_any(),
        }]
    });
    let beginning = Memo::new(move |_| beginning(&document.mission.read(), selection.tab.get()));
    let verdict = view! {
        <div class:absent=move || beginning.read().is_some() && !planner.is_stale()>{verdict}</div>
        {move || beginning.get().map(|(title, how)| view! {
            <div class="verdict" data-testid="beginning"><div><p class="headline">{title}</p> <p class="detail">{how}</p></div></div>
        })}
    };
    let stale = move || {
        ((hand_plan.is_on.get() || is_budget.get()) && planner.is_stale()).then(|| status::stale(document, planner))
    };
    let warnings = Memo::new(move |_| {
        let environment = planner.environment.get().filter(|_| !is_budget.get());
        environment.map_or(Vec::new(), |environment| environment.mission.warnings())
    });
    let warnings = move || warnings.get().into_iter().map(note).collect_view();
    let purpose = Memo::new(move |_| document.mission.read().purpose);
    let work = Memo::new(move |_| {
        let mission = document.mission.read();
        let has_tasks = mission.satellites.iter().any(|it| mission.tasks_of(it).next().is_some());
        (has_tasks, !mission.imaging.targets.is_empty())
    });
    let tabs = TABS.map(|(tab, name)| {
        // The one plan has its contacts and images on its own timeline.
        let is_absent = move || purpose.get() == Purpose::All && matches!(tab, Tab::Downlink | Tab::Imaging);
        let name = move || if purpose.get() == Purpose::All && tab == Tab::Schedule { "Plan" } else { name };
        view! {
            <button class:absent=is_absent aria-current=move || (selection.tab.get() == tab).then_some("page")
                on:click=move |_| document.show_tab(tab)>{name}</button>
        }
    });
    let content = depending_on(Memo::new(move |_| selection.tab.get()), move |tab| match tab {
        Tab::Schedule => schedule::view(context),
        Tab::Budget => budget::view(context),
        Tab::Passes => passes::view(context),
        Tab::Downlink => downlink::view(context),
        Tab::Imaging => imaging::view(context),
        Tab::Explore => explore::view(context),
    });
    let is_waiting = move || match selection.tab.get() {
        Tab::Budget => context.budget.query.is_busy(),
        Tab::Passes => false,
        _ => planner.phase.get() == Phase::Starting,
    };
    view! {
        <nav class="tabs" data-place="results" aria-label="Views">{tabs.collect_view()}</nav>
        {verdict} {stale} {warnings} {move || left_out(document, purpose.get(), work.get()).filter(|_| !is_budget.get() && beginning.read().is_none())}
        <div class="figures" class:stale=move || planner.is_stale() class:unseen=move || planner.environment.read().is_none()
            class:waiting=is_waiting>
            {content}
        </div>
        {report::view(context)}
    }
}
