//! The chart of the life. A click plans that day.

use std::sync::Arc;

use leptos::prelude::*;

use crate::analysis::budget::result::day_words;
use crate::plot::life;
use crate::support::words;
use crate::web::state::budget::Budgeted;
use crate::web::state::selection::Tab;
use crate::web::views::context::ViewContext;
use crate::web::widgets::canvas::Canvas;
use crate::web::widgets::tools;

/// The launch stays where it was, so the budget does not change.
pub fn plan_day(ViewContext { document, selection, .. }: ViewContext, day: usize) {
    let later = document.mission.read_untracked().on_day_of_life(day);
    document.edit(None, |mission| *mission = later.clone());
    if *document.mission.read_untracked() == later {
        selection.tab.set(Tab::of(later.purpose));
    }
}

fn readout(shown: &Budgeted, day: usize) -> Option<String> {
    let it = shown.budget.days.get(day)?;
    let mut facts = vec![format!("supply {:.2} W", it.supply_w), format!("load {:.2} W", it.load_w)];
    facts.extend(it.lowest_soc.map(|soc| format!("lowest charge {}", words::percent(soc))));
    facts.extend(it.beta_deg.map(|beta_deg| format!("beta {}°", words::number(beta_deg, 0))));
    Some(format!("{}: {}.", day_words(&shown.mission, day), facts.join(", ")))
}

pub fn view(context: ViewContext, shown: Signal<Option<Arc<Budgeted>>>) -> AnyView {
    let (canvas, pointed) = (Canvas::new(2.0), RwSignal::new(None::<usize>));
    Effect::new(move |_| {
        let (shown, width, theme) = (shown.get()?, canvas.width.get(), context.theme.get());
        canvas.paint(life::HEIGHT, move |pen| life::draw(pen, width, &theme, shown.review()));
        Some(())
    });
    let days = move || shown.read().as_ref().map_or(1, |shown| shown.budget.days.len());
    let day_of = move |event: leptos::ev::MouseEvent| {
        untrack(|| life::day_at(event.offset_x().into(), canvas.width.get(), days()))
    };
    let caption = move || {
        let pointed = pointed.get().and_then(|day| readout(&*shown.get()?, day));
        pointed.unwrap_or("Each day's means. The worst day is marked. Click a day to plan it.".into())
    };
    let cursor = move || {
        let left = life::x_of(pointed.get()? as f64, canvas.width.get(), days());
        Some(view! { <div class="cursor" style=format!("left: {left}px; bottom: 22px") /> })
    };
    let table = move || shown.get().map(|shown| shown.review().days()).unwrap_or_default();
    view! {
        <figure class="card timeline whole">
            <div class="plot">
                <canvas node_ref=canvas.node role="img" data-testid="life" aria-label="Supply, load, lowest charge and beta angle over the life"
                    on:mousemove=move |event| pointed.set(Some(day_of(event))) on:mouseleave=move |_| pointed.set(None)
                    on:click=move |event| plan_day(context, day_of(event)) />
                {cursor}
            </div>
            <figcaption><small>{caption}</small></figcaption>
            {tools::view(canvas, "The life", Box::new(table))}
        </figure>
    }
    .into_any()
}
