//! The launch, the life, and the margin that the budget is held to.

use leptos::prelude::*;

use super::form::{self, field};
use super::input::Input;
use super::part::Part;
use crate::mission::{Mission, limits};
use crate::support::words;

pub fn section(mission: Part<Mission>, open: bool) -> AnyView {
    let summary = mission.fact(|mission| {
        let launch = mission.launch_time().map_or(String::new(), |launch| format!(" from {}", launch.date_in_words()));
        format!("{}{launch}", words::years(mission.life_years()))
    });
    let launch = super::time::date(mission.field("launch", |it| &mut it.launch)).placeholder("the plan's start");
    let life =
        Input::optional_number(mission.field("life_years", |it| &mut it.life_years), limits::LIFE_YEARS, "years");
    let margin =
        Input::optional_number(mission.field("required_margin", |it| &mut it.required_margin), limits::MARGIN, "%");
    let fields = vec![
        field(("Launch", "", "UTC. Ageing starts then"), launch),
        field(("Life", "", "The budget covers all of it"), life.placeholder("1")),
        field(("Margin asked for", "", "Room for the load to grow"), margin.placeholder("20")),
    ];
    form::section("Life and margin", open, summary, vec![form::grid(fields)])
}
