//! Whether the power lasts the whole life: the answer, the days, what would change it, and the report.

mod cards;
mod chart;
mod printed;

use leptos::prelude::*;

use super::body;
use super::context::ViewContext;
use crate::analysis::budget::result::Standing;
use crate::analysis::budget::review::Review;
use crate::formats::csv;
use crate::web::browser;
use crate::web::state::overlays::Overlays;
use crate::web::widgets::note::note;
pub use printed::report;

pub fn verdict(ViewContext { document, budget, planner, .. }: ViewContext) -> AnyView {
    let standing = Memo::new(move |_| budget.shown.read().as_ref().map(|it| it.budget.standing(&it.mission)));
    let sentences = Memo::new(move |_| match budget.shown.get() {
        Some(shown) => shown.review().sentences(),
        None if budget.query.is_busy() => vec!["Flying the whole life…".into()],
        None => Vec::from_iter(budget.query.placeholder()),
    });
    let badge = move || {
        let (tone, words) = match standing.get()? {
            Standing::KeepsMargin => ("badge optimal", "Margin kept"),
            Standing::ShortOfMargin => ("badge feasible", "Too little margin"),
            Standing::Open => ("badge infeasible", "No margin"),
        };
        Some(view! { <span class=tone>{words}</span> })
    };
    let overlays = expect_context::<Overlays>();
    let is_unready = move || budget.current().is_none();
    let save = move |_| {
        if let Some(current) = untrack(|| budget.current()) {
            let mission = &document.mission.get_untracked();
            let tables = Review { mission, ..current.review() }.tables();
            browser::download_csv(&format!("{} power budget", mission.name), &csv::write_stacked(&tables));
        }
    };
    let sentence = move |index: usize| move || sentences.read().get(index).cloned();
    view! {
        <div class="verdict" class:stale=move || planner.is_stale() data-testid="closing" data-busy=move || budget.query.is_busy().to_string()>
            {badge}
            <div role="status"><p class="headline">{sentence(0)}</p> <p class="detail">{sentence(1)}</p></div>
        </div>
        {move || sentences.get().into_iter().skip(2).map(note).collect_view()}
        <div class="actions hand">
            <button disabled=is_unready on:click=move |_| overlays.print()>"Print the report"</button>
            <button disabled=is_unready on:click=save>"Save as a spreadsheet"</button>
        </div>
    }
    .into_any()
}

pub fn view(context: ViewContext) -> Vec<AnyView> {
    let shown = context.budget.shown;
    let with = move |card: fn(ViewContext, Review) -> Option<AnyView>| move || card(context, shown.get()?.review());
    let all = view! {
        <div class="review" class:absent=move || shown.read().is_none()>
            {chart::view(context, shown.into())}
            {with(cards::modes)} {with(cards::sizing)} {with(cards::worst_days)} {with(cards::waterfall)} {with(cards::loads)}
            {with(cards::battery)} {body::view(context, true)}
        </div>
    };
    vec![all.into_any()]
}
