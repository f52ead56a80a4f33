//! What lies behind a plan: why it is as it is, how it changes with the mission, and how it was found.

mod compare;
mod solver;
mod sweep;
mod tree;
mod why;

use leptos::prelude::*;

use super::context::Desk;
use super::context::Page;
use super::{schedule, studies};
use crate::mission::Purpose;
use crate::web::widgets::chips::chips;
use crate::web::widgets::keyed::depending_on;

pub fn view(desk: Desk) -> Vec<AnyView> {
    let is_schedule = Memo::new(move |_| desk.store.mission.read().purpose == Purpose::Schedule);
    let choices = Memo::new(move |_| {
        let all = [(Page::Why, "Ask why"), (Page::Studies, "Trade studies"), (Page::Solver, "Inside the solver")];
        all.into_iter().filter(|_| is_schedule.get()).map(|(page, name)| (page, name.to_owned())).collect()
    });
    let page = depending_on(Memo::new(move |_| (desk.explored.get(), is_schedule.get())), move |page| match page {
        (Page::Why, true) => why::view(desk),
        (Page::Solver, true) => solver::view(desk),
        (_, is_schedule) => {
            let cards = [studies::trade(desk, sweep::form(desk)), compare::view(desk)];
            cards.into_iter().chain(is_schedule.then(|| schedule::timeline(desk))).collect()
        }
    });
    vec![chips("Explore", choices, desk.explored), page]
}
