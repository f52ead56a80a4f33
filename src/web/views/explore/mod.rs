//! What lies behind a plan: why it is as it is, how it changes with the mission, and how it was found.

mod compare;
mod solver;
mod sweep;
mod tree;
mod why;

use leptos::prelude::*;

use super::context::ViewContext;
use super::{schedule, studies};
use crate::mission::Purpose;
use crate::web::state::selection::Page;
use crate::web::widgets::chips::chips;
use crate::web::widgets::keyed::depending_on;

pub fn view(context: ViewContext) -> Vec<AnyView> {
    let is_schedule = Memo::new(move |_| context.document.mission.read().purpose.plans_tasks());
    let choices = Memo::new(move |_| {
        let all = [(Page::Why, "Ask why"), (Page::Studies, "Trade studies"), (Page::Solver, "Inside the solver")];
        all.into_iter().filter(|_| is_schedule.get()).map(|(page, name)| (page, name.to_owned())).collect()
    });
    let page =
        depending_on(
            Memo::new(move |_| (context.selection.explored.get(), is_schedule.get())),
            move |page| match page {
                (Page::Why, true) => why::view(context),
                (Page::Solver, true) => solver::view(context),
                (_, is_schedule) => {
                    let cards = [studies::trade(context, sweep::form(context)), compare::view(context)];
                    cards.into_iter().chain(is_schedule.then(|| schedule::timeline(context))).collect()
                }
            },
        );
    vec![subjects(context), chips("Explore", choices, context.selection.explored), page]
}

/// Which of the plans that are made apart is explored.
fn subjects(ViewContext { document, .. }: ViewContext) -> AnyView {
    let purpose = Memo::new(move |_| document.mission.read().purpose);
    let chip = move |(subject, name): (Purpose, &'static str)| {
        view! { <button class="chip" aria-pressed=move || (purpose.get() == subject).to_string() on:click=move |_| _ = document.look_at(subject)>{name}</button> }
    };
    let all = [(Purpose::Schedule, "The tasks"), (Purpose::Downlink, "The downlink"), (Purpose::Imaging, "The images")];
    view! {
        <div class="switches subjects" role="group" aria-label="Plan to explore" class:absent=move || purpose.get() == Purpose::All>
            <span class="detail">"Exploring"</span> {all.map(chip).collect_view()}
        </div>
    }
    .into_any()
}
