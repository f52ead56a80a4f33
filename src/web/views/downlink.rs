//! A downlink plan: contacts by satellite and by station, the buffers, what limits each satellite, and the list.

use std::sync::Arc;

use leptos::prelude::*;

use super::chart::{Chart, Extras};
use super::context::ViewContext;
use super::{map, passes, picture, studies};
use crate::analysis::plan::downlink::{Contact, DownlinkPlan, Limit};
use crate::formats::sheet::Sheet;
use crate::plot::timeline::{Bar, Frame, Lane, Level, Timeline};
use crate::web::state::planner::Shown;
use crate::web::widgets::chips::chips;
use crate::web::widgets::sheet;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Scope {
    /// Its contacts by station, above its buffers.
    One,
    Satellites,
    Stations,
}

const LIMITS: [(Limit, usize); 3] = [(Limit::Energy, 3), (Limit::Data, 2), (Limit::StationTime, 0)];

fn timeline(
    Shown { mission, power, .. }: &Shown,
    plan: &DownlinkPlan,
    scope: Scope,
    chosen: usize,
) -> Option<Timeline> {
    let (sender, satellite) = (plan.satellites.get(chosen)?, &mission.satellites[chosen]);
    let mut timeline = picture::blank(mission, "Contacts");
    let lane = |name: &String| Lane { label: name.clone(), ..Lane::default() };
    let color =
        |satellite: usize| LIMITS.iter().find(|it| it.0 == plan.satellites[satellite].limit).map_or(0, |it| it.1);
    match scope {
        Scope::One => {
            (timeline.lanes, timeline.faint) = (passes::lanes(mission, &power[chosen], true), "in sight");
            timeline.dark_s = power[chosen].dark_spans_s(mission.step_s);
            timeline.levels.extend(mission.aged_battery(satellite).map(|battery| {
                Level::charge(sender.energy_j.iter().map(|joules| joules / battery.full_j()), battery.min_soc)
            }));
            timeline.levels.push(Level::data("Data on board", &sender.data_bits, satellite.data.capacity_bits));
        }
        Scope::Satellites => timeline.lanes = mission.satellites.iter().map(|it| lane(&it.name)).collect(),
        Scope::Stations => timeline.lanes = mission.stations.iter().map(|it| lane(&it.name)).collect(),
    }
    if scope != Scope::One {
        timeline.legend = LIMITS.map(|(limit, color)| (color, format!("Satellite limited by {}", limit.word()))).into();
    }
    for contact in plan.contacts.iter().filter(|contact| scope != Scope::One || contact.satellite_index == chosen) {
        let Contact { satellite, station, satellite_index, station_index, start_s, end_s, .. } = contact;
        let bar = Bar {
            span_s: (*start_s, *end_s),
            color: if scope == Scope::One { 0 } else { color(*satellite_index) },
            faint: false,
            name: format!("{satellite} to {station}"),
        };
        timeline.lanes[*if scope == Scope::Satellites { satellite_index } else { station_index }].bars.push(bar);
    }
    Some(timeline)
}

pub fn timeline_of_one(shown: &Shown, plan: &DownlinkPlan, satellite: usize) -> Option<Timeline> {
    timeline(shown, plan, Scope::One, satellite)
}

pub fn view(context: ViewContext) -> Vec<AnyView> {
    let (ViewContext { document, selection, planner, .. }, scope) = (context, RwSignal::new(Scope::One));
    let choices = Memo::new(move |_| {
        let mission = document.mission.read();
        let name = mission.satellites[selection.satellite.get().min(mission.satellites.len() - 1)].name.clone();
        let all =
            [(Scope::One, name), (Scope::Satellites, "By satellite".into()), (Scope::Stations, "By station".into())];
        all.into_iter().filter(|_| mission.satellites.len() > 1).collect::<Vec<_>>()
    });
    let several = Memo::new(move |_| !choices.read().is_empty());
    Effect::new(move || scope.set(if several.get() { Scope::Satellites } else { Scope::One }));
    let chart = Chart::new(context, move || {
        let shown = planner.shown.get()?;
        timeline(&shown, shown.answer.downlink()?, scope.get(), selection.satellite.get()).map(Arc::new)
    });
    let on_click = move |frame: Frame, (_, y): (f64, f64)| {
        if let Some(lane) = frame.lane_at(y).filter(|_| scope.get_untracked() == Scope::Satellites) {
            selection.satellite.set(lane);
            scope.set(Scope::One);
        }
    };
    let hint = move || (scope.get() == Scope::Satellites).then_some("Click a row for its satellite's buffers. ");
    let table = move |of: fn(&Shown, &DownlinkPlan) -> Sheet| {
        Memo::new(move |_| {
            planner.shown.get().and_then(|shown| Some(of(&shown, shown.answer.downlink()?))).unwrap_or_default()
        })
    };
    vec![
        chips("Timeline of", choices, scope),
        chart.view(Extras { on_click: Box::new(on_click), hint: hint.into_any(), ..Extras::default() }),
        sheet::card("Satellites", table(|_, plan| plan.senders())),
        studies::view(context),
        map::of_stations(context),
        sheet::card("Contacts", table(|shown, _| shown.answer.listing(&shown.mission).sheet())),
    ]
}
