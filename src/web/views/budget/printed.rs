//! The budget as a report for a design review: results first, then every assumption.

use std::sync::Arc;

use leptos::prelude::*;

use super::{cards, chart};
use crate::web::state::budget::Budgeted;
use crate::web::views::body;
use crate::web::views::context::ViewContext;

pub fn report(context: ViewContext, budgeted: Arc<Budgeted>, link: AnyView) -> AnyView {
    let review = budgeted.review();
    let mut sentences = review.sentences();
    let headline = sentences.remove(0);
    let results = [cards::modes, cards::worst_days, cards::sizing, cards::waterfall, cards::loads, cards::battery];
    let results: Vec<AnyView> = results.into_iter().filter_map(|card| card(context, review)).collect();
    let assumption = |(title, sheet)| {
        Some(view! { <div class="whole">{cards::card(title, sheet, &|_| None, String::new())?}</div> })
    };
    let assumptions = review.assumptions().into_iter().filter_map(assumption).collect_view();
    let whose = (review.mission.satellites.len() > 1).then(|| format!(" of {}", review.satellite.name));
    let title = format!("{}: power budget{}", context.document.mission.read().name, whose.unwrap_or_default());
    view! {
        <article class="report" data-testid="report" inert>
            <h2>{title}</h2>
            <p class="headline">{headline}</p>
            <p class="detail lines">{sentences.join("\n")}</p>
            {link}
            <div class="review">{chart::view(context, Signal::stored(Some(budgeted.clone())))} {results} {body::view(context, false)} {assumptions}</div>
        </article>
    }
    .into_any()
}
