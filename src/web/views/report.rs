//! What is printed: the budget's report, or one page with the plan, its timeline, its energy and the link.

use std::sync::Arc;

use leptos::html;
use leptos::prelude::*;

use super::chart::{Chart, Extras};
use super::context::ViewContext;
use super::picture::Scope;
use super::{budget, downlink, imaging, schedule, usage};
use crate::analysis::budget::review::VERSION;
use crate::analysis::usage::supply_figures;
use crate::mission::Purpose;
use crate::plot::theme::LIGHT;
use crate::support::words;
use crate::web::browser;
use crate::web::state::document::Document;
use crate::web::state::overlays::Overlays;
use crate::web::state::planner::Shown;
use crate::web::state::selection::Tab;
use crate::web::widgets::keyed::depending_on;

/// What A4 and US Letter both hold inside their margins, in CSS pixels.
const PAGE_HEIGHT: f64 = 940.0;

pub fn view(context: ViewContext) -> AnyView {
    let overlays = expect_context::<Overlays>();
    window_event_listener(leptos::ev::beforeprint, move |_| overlays.printing.set(true));
    window_event_listener(leptos::ev::afterprint, move |_| overlays.printing.set(false));
    let wanted = Memo::new(move |_| overlays.printing.get());
    depending_on(wanted, move |wanted| {
        let (context, link) = (ViewContext { theme: LIGHT.into(), ..context }, || link(context.document));
        Vec::from_iter(match context.selection.tab.get() {
            _ if !wanted => None,
            Tab::Budget => context.budget.current().map(|budgeted| budget::report(context, budgeted, link())),
            _ => context.planner.current().map(|shown| page(context, shown, link())),
        })
    })
}

/// Paper shows the site's address, and a PDF also holds the mission's.
fn link(document: Document) -> AnyView {
    let (site, href) = (browser::site_address(), browser::link_from_elsewhere(&document.mission.read()));
    view! { <p class="link">"Made with " {VERSION} " at " {site} ". In a PDF, " <a href=href>"this link opens the mission"</a> "."</p> }
        .into_any()
}

fn page(context: ViewContext, shown: Arc<Shown>, link: AnyView) -> AnyView {
    let (Shown { mission, summary, power, answer }, chosen) = (&*shown, context.selection.satellite.get());
    let picture = schedule::pictured(context, RwSignal::new(Scope::Satellite));
    let timeline = match mission.purpose {
        Purpose::Schedule | Purpose::All => picture.get().map(|picture| picture.timeline.clone()),
        Purpose::Downlink => {
            answer.downlink().and_then(|plan| downlink::timeline_of_one(&shown, plan, chosen)).map(Arc::new)
        }
        Purpose::Imaging => answer.imaging().map(|plan| Arc::new(imaging::timeline(&shown, plan, chosen, None))),
    };
    let budget = match mission.purpose {
        Purpose::Schedule | Purpose::All => usage::view(picture, context.theme).into_any(),
        _ => usage::card(
            Some(power[chosen].name.clone()),
            supply_figures(mission, chosen, &power[chosen]).into(),
            Vec::new(),
        ),
    };
    let chart = Chart::new(context, move || timeline.clone());
    let (headline, standing) = match context.hand_plan.replayed.get().filter(|_| context.hand_plan.is_on.get()) {
        Some((drawn, breaches)) => {
            let value = words::number(drawn.answer.schedule().and_then(|plan| plan.objective).unwrap_or(0.0), 2);
            (
                format!("A plan made by hand: value {value}. {}", drawn.summary.achieved),
                format!("It breaks {}.", words::count(breaches.len(), "rule")),
            )
        }
        None if summary.status == crate::planner::report::Status::Optimal => (summary.line(), String::new()),
        None => (summary.line(), summary.shortfall()),
    };
    let from = mission.start_time().map_or(String::new(), |start| format!(" from {}", start.iso()));
    let facts = format!(
        "{}; {}{from}, in steps of {}. {standing}",
        words::count(mission.satellites.len(), "satellite"),
        words::span(mission.horizon_s()),
        words::duration(mission.step_s)
    );
    let conflict = answer.schedule().and_then(|plan| Some(plan.explanation.as_ref()?.conflict.clone()));
    let notes: Vec<String> = mission.warnings().into_iter().chain(summary.notes.clone()).chain(conflict).collect();
    let (node, zoom) = (NodeRef::<html::Article>::new(), RwSignal::new(1.0));
    Effect::new(move || {
        chart.frame.with(|_| ());
        let measure = move || {
            let height = node.try_get_untracked().flatten().map_or(1, |node| node.offset_height());
            zoom.try_set((PAGE_HEIGHT / f64::from(height)).min(1.0));
        };
        // Once the chart has its height.
        leptos::task::spawn_local(async move { (leptos::task::tick().await, measure()).1 });
    });
    view! {
        <article class="report" node_ref=node data-testid="report" inert style=move || format!("--fit: {}", zoom.get())>
            <h2>{mission.name.clone()}</h2>
            <p class="headline">{headline}</p>
            <p class="detail lines">{facts} "\n" {notes.join("\n")}</p>
            {chart.view(Extras::default())} {super::hand::breaches(context.hand_plan)} {budget}
            {link}
        </article>
    }
    .into_any()
}
