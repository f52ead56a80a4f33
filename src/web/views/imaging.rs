//! An imaging plan: the targets on the map, the timeline, and the day played through its rolling windows.

use std::sync::Arc;
use std::time::Duration;

use leptos::prelude::*;

use super::chart::{Chart, Extras};
use super::context::ViewContext;
use super::{map, picture, studies};
use crate::analysis::plan::imaging::ImagingPlan;
use crate::analysis::plan::listing::Listing;
use crate::formats::sheet::Sheet;
use crate::mission::Mission;
use crate::physics::orbit::ground::below_deg;
use crate::planner::imaging::misses::Miss;
use crate::planner::imaging::rolling::Round;
use crate::plot::map::{Mark, Shape};
use crate::plot::timeline::{Bar, Frame, Lane, Level, Timeline};
use crate::support::words;
use crate::web::state::planner::Shown;
use crate::web::widgets::sheet;

/// The horizon plays in this many frames of this length.
const FRAMES: f64 = 800.0;
const FRAME: Duration = Duration::from_millis(50);
/// The button's urgent request lies under the track this far ahead.
const LEAD_S: f64 = 600.0;

fn round_at(plan: &ImagingPlan, time_s: f64) -> Option<&Round> {
    plan.rounds.iter().rfind(|round| round.at_s as f64 <= time_s)
}

/// One satellite's observations, with the turn before each.
fn lane(mission: &Mission, plan: &ImagingPlan, satellite: usize, round: Option<&Round>) -> Lane {
    let (targets, is_fleet) = (&mission.imaging.targets, mission.imagers().len() > 1);
    let bar = |(index, start_s): (usize, usize), faint: bool| Bar {
        span_s: (start_s as f64, start_s as f64 + targets[index].duration_s.ceil()),
        color: if is_fleet {
            satellite
        } else if targets[index].urgent {
            1
        } else {
            2
        },
        faint,
        name: targets[index].name.clone(),
    };
    // In play, what was planned in that round stands in for what came later. A fleet's rounds do not say by whom.
    let round = round.filter(|_| !is_fleet);
    let own = plan.observations.iter().filter(|it| it.satellite_index == satellite);
    let past = own.filter(|it| round.is_none_or(|round| it.start_s < round.at_s));
    let ahead = round.into_iter().flat_map(|round| round.planned.iter().map(|&it| bar(it, it.1 >= round.commit_s)));
    let turns_s = past.clone().filter_map(|it| Some((it.start_s as f64 - it.turn_s?, it.start_s as f64)));
    Lane {
        label: if is_fleet { mission.satellites[satellite].name.clone() } else { "Observations".into() },
        turns_s: turns_s.filter(|turn_s| turn_s.0 < turn_s.1).collect(),
        bars: past.map(|it| bar((it.target_index, it.start_s), false)).chain(ahead).collect(),
        ..Lane::default()
    }
}

/// A lane for each satellite that observes, and then the `chosen` one's downlinks and buffers.
pub fn timeline(
    Shown { mission, power, .. }: &Shown,
    plan: &ImagingPlan,
    chosen: usize,
    round: Option<&Round>,
) -> Timeline {
    let count = mission.imagers().len();
    let chosen = if chosen < count { chosen } else { 0 };
    let (satellite, levels) = (&mission.satellites[chosen], plan.levels(chosen));
    let mut lanes: Vec<Lane> = (0..count).map(|index| lane(mission, plan, index, round)).collect();
    let sending = |span_s, faint| Bar { span_s, color: 0, faint, name: if faint { "" } else { "a downlink" }.into() };
    let passes = picture::passes_s(&power[chosen]).into_iter().map(|span_s| sending(span_s, true));
    let downlinks = levels.downlinks_s.iter().map(|it| sending((it.0 as f64, it.1 as f64), false));
    let has_data = count == 1 || !mission.stations.is_empty() || levels.memory_bits.iter().any(|&bits| bits > 0.0);
    lanes.extend(has_data.then(|| Lane {
        label: "Downlinks".into(),
        bars: passes.chain(downlinks).collect(),
        ..Lane::default()
    }));
    let charge = mission
        .aged_battery(satellite)
        .map(|it| Level::charge(levels.energy_j.iter().map(|joules| joules / it.full_j()), it.min_soc));
    let memory = has_data.then(|| Level::data("Memory", &levels.memory_bits, satellite.data.capacity_bits));
    let mut dark_s = power[chosen].dark_spans_s(mission.step_s);
    if count > 1 {
        lanes[chosen].label = format!("▸ {}", satellite.name);
        lanes[..count]
            .iter_mut()
            .zip(power.iter())
            .for_each(|(lane, power)| lane.dark_s = power.dark_spans_s(mission.step_s));
        dark_s.clear();
    }
    Timeline {
        lanes,
        dark_s,
        levels: charge.into_iter().chain(memory).collect(),
        faint: if has_data { "station in sight" } else { "" },
        ..picture::blank(mission, "Plan")
    }
}

fn marks(mission: &Mission, plan: &ImagingPlan, chosen: usize, now_s: Option<f64>) -> Vec<Mark> {
    let mark = |index: usize, fate: String, shape, color| {
        let target = &mission.imaging.targets[index];
        let name = format!("{}, profit {}: {fate}", target.name, words::number(target.profit, 2));
        now_s.is_none_or(|now_s| target.arrives_s <= now_s).then_some(Mark {
            name,
            at_deg: (target.lat_deg, target.lon_deg),
            shape,
            color,
        })
    };
    let observed = plan.observations.iter().filter_map(|it| match now_s {
        Some(now_s) if now_s < it.start_s as f64 && mission.imaging.targets[it.target_index].urgent => {
            mark(it.target_index, "urgent, and waiting".into(), Shape::Ring, |theme| theme.series(1))
        }
        Some(now_s) if now_s < it.start_s as f64 => {
            mark(it.target_index, "waiting".into(), Shape::Ring, |theme| theme.muted)
        }
        _ if mission.imagers().len() > 1 => {
            let fate = format!("observed by {} at {}", it.satellite, words::elapsed(it.start_s as f64));
            let shape = Shape::Series { index: it.satellite_index, is_chosen: it.satellite_index == chosen };
            mark(it.target_index, fate, shape, |theme| theme.ink)
        }
        _ if mission.imaging.targets[it.target_index].urgent => {
            mark(it.target_index, "urgent, and observed".into(), Shape::Disc, |theme| theme.series(1))
        }
        _ => {
            mark(it.target_index, format!("observed at {}", words::elapsed(it.start_s as f64)), Shape::Disc, |theme| {
                theme.series(2)
            })
        }
    });
    let missed = plan.missed.iter().filter_map(|it| match (it.reason, now_s) {
        (reason, _) if reason <= Miss::NoPower => {
            mark(it.target_index, it.reason.words().into(), Shape::Cross, |theme| theme.muted)
        }
        (_, Some(_)) => mark(it.target_index, "waiting".into(), Shape::Ring, |theme| theme.muted),
        (Miss::Energy | Miss::Memory, None) => {
            mark(it.target_index, it.reason.words().into(), Shape::Cross, |theme| theme.limit)
        }
        _ => mark(it.target_index, it.reason.words().into(), Shape::Ring, |theme| theme.limit),
    });
    missed.chain(observed).collect()
}

/// A request that comes now and is worth more than any other.
fn request(mission: &mut Mission, at_deg: (f64, f64), now_s: f64) {
    let ordinary = mission.imaging.targets.iter().filter(|target| !target.urgent);
    let profit = 2.0 * ordinary.map(|target| target.profit).fold(5.0, f64::max);
    let target = mission.imaging.add_target("Urgent", at_deg);
    (target.urgent, target.profit, target.arrives_s) = (true, profit, (now_s / 60.0).ceil() * 60.0);
}

/// `now_s` is `None` while the whole day is shown.
fn player(context: ViewContext, now_s: RwSignal<Option<f64>>, round: Memo<Option<Round>>) -> AnyView {
    let (ViewContext { document, planner, cursor_s, .. }, playing) = (context, RwSignal::new(false));
    let horizon_s = Memo::new(move |_| document.mission.read().horizon_s());
    let go_to = move |time_s: f64| {
        now_s.set(Some(time_s));
        cursor_s.set(time_s);
    };
    // It waits while a request is being planned.
    let tick = move || {
        if playing.try_get_untracked() == Some(true) && !untrack(|| planner.is_busy()) {
            let time_s = now_s.get_untracked().map_or(0.0, |now_s| now_s + horizon_s.get_untracked() / FRAMES);
            if time_s < horizon_s.get_untracked() { go_to(time_s) } else { (playing.set(false), now_s.set(None)).0 }
        }
    };
    let timer = set_interval_with_handle(tick, FRAME).ok();
    on_cleanup(move || timer.iter().for_each(|timer| timer.clear()));
    let urge = move |_| {
        let time_s = now_s.get_untracked().unwrap_or(0.0);
        let ahead_s = (time_s + LEAD_S).min(horizon_s.get_untracked());
        let track = untrack(|| document.valid()).and_then(|mission| mission.track(0).ok()?);
        if let Some((lat_deg, lon_deg)) = track.map(|track| below_deg(track.position_km(ahead_s))) {
            document.edit(None, |mission| request(mission, (map::rounded(lat_deg), map::rounded(lon_deg)), time_s));
            now_s.set(Some((time_s / 60.0).ceil() * 60.0));
        }
    };
    let said = move || {
        let Some(Round { at_s, commit_s, until_s, urgent, plan_ms, planned }) = round.get() else {
            return "Play the day to watch the window roll, and send an urgent request on the way.".into();
        };
        let [at, commit, until] = [at_s, commit_s, until_s].map(|time_s| words::elapsed((time_s / 60 * 60) as f64));
        let how = if urgent {
            format!("Re-planned for an urgent request at {at}, in {} ms", words::number(plan_ms, 1))
        } else {
            format!("Planned at {at}")
        };
        format!("{how}: {} up to {until}, committed up to {commit}.", words::count(planned.len(), "observation"))
    };
    view! {
        <div class="player">
            <button on:click=move |_| playing.update(|on| *on = !*on)>{move || if playing.get() { "Pause" } else { "Play" }}</button>
            <input type="range" aria-label="Time of day" min="0" max=horizon_s step="60" prop:value=move || now_s.get().unwrap_or(0.0)
                on:input=move |event| event_target_value(&event).parse().into_iter().for_each(go_to) />
            <button on:click=urge disabled=move || now_s.read().is_none() title="Under the track, ten minutes ahead. Or place one on the map.">"Urgent request"</button>
            <button disabled=move || now_s.read().is_none() on:click=move |_| (playing.set(false), now_s.set(None)).0>"Whole day"</button>
            <p class="detail" data-testid="round">{said}</p>
        </div>
    }
    .into_any()
}

pub fn view(context: ViewContext) -> Vec<AnyView> {
    let (shown, now_s) = (context.planner.shown, RwSignal::new(None::<f64>));
    let chosen = context.selection.satellite;
    let imagers = Memo::new(move |_| context.document.mission.read().imagers().len());
    let on_click = move |frame: Frame, (_, y): (f64, f64)| {
        frame.lane_at(y).filter(|&lane| lane < imagers.get_untracked()).into_iter().for_each(|lane| chosen.set(lane));
    };
    let hint =
        move || (imagers.get() > 1).then_some("Click a row for that satellite's battery and its images on the map. ");
    let planned =
        move || shown.get().filter(|shown| shown.answer.imaging().is_some_and(|plan| !plan.rounds.is_empty()));
    let round = Memo::new(move |_| round_at(planned()?.answer.imaging()?, now_s.get()?).cloned());
    let chart = Chart::new(context, move || {
        let shown = planned()?;
        Some(Arc::new(timeline(&shown, shown.answer.imaging()?, chosen.get(), round.read().as_ref())))
    });
    let window = move || {
        let (frame, round, now_s) = (chart.frame.get()?, round.get()?, now_s.get()?);
        let shade = |class: &'static str, (from_s, to_s): (f64, f64), (top, bottom): (f64, f64)| {
            let (left, right) = (frame.clipped_x(from_s), frame.clipped_x(to_s));
            view! { <div class=class style=format!("left: {left}px; width: {}px; top: {top}px; height: {}px", right - left, bottom - top) /> }
        };
        Some(vec![
            shade(
                "shade unknown",
                (now_s, f64::INFINITY),
                (frame.lane(usize::from(imagers.get() == 1)).0, frame.lanes.1),
            ),
            shade("shade unknown", (now_s, f64::INFINITY), (frame.lanes.1 + 26.0, frame.bottom())),
            shade("shade ahead", (round.at_s as f64, round.until_s as f64), (frame.lanes.0, frame.bottom())),
            shade("shade ahead", (round.at_s as f64, round.commit_s as f64), (frame.lanes.0, frame.bottom())),
            shade("shade now", (now_s, now_s), (frame.lanes.0, frame.bottom())),
        ])
    };
    let marks = Signal::derive(move || {
        planned()
            .and_then(|it| Some(marks(&it.mission, it.answer.imaging()?, chosen.get(), now_s.get())))
            .unwrap_or_default()
    });
    let place = move |mission: &mut Mission, at_deg| match now_s.get_untracked() {
        Some(now_s) => request(mission, at_deg, now_s),
        None => _ = mission.imaging.add_target("Target", at_deg),
    };
    let keys = move || {
        let theme = context.theme.get();
        let key = |(sign, color, text): (&'static str, plotters::style::RGBColor, &'static str)| {
            view! { <span><b aria-hidden="true" style=format!("color: rgb({} {} {})", color.0, color.1, color.2)>{sign}</b>{text}</span> }
        };
        let missed = [("○", theme.limit, "lost on time"), ("✕", theme.limit, "short of energy or memory")];
        let open = if now_s.read().is_some() {
            &[("○", theme.muted, "waiting"), ("●", theme.series(1), "urgent")]
        } else {
            &missed
        };
        let observed = match imagers.get() {
            1 => ("●", theme.series(2), "observed"),
            _ => ("●", theme.series(chosen.get()), "observed, in its satellite's colour"),
        };
        [observed, open[0], open[1], ("✕", theme.muted, "out of reach")].map(key).collect_view()
    };
    let table = move |of: fn(&Mission, &ImagingPlan) -> Sheet| {
        Memo::new(move |_| {
            planned().and_then(|shown| Some(of(&shown.mission, shown.answer.imaging()?))).unwrap_or_default()
        })
    };
    let tables = [
        sheet::card("Observations", table(|mission, plan| Listing::Observations(mission, plan).sheet())),
        sheet::card("Missed targets", table(|mission, plan| plan.misses(mission))),
    ];
    vec![
        player(context, now_s, round),
        chart.view(Extras {
            overlay: window.into_any(),
            on_click: Box::new(on_click),
            hint: hint.into_any(),
            ..Extras::default()
        }),
        map::view(context, marks, ("target", Box::new(place)), view! { <span class="keys">{keys}</span> }.into_any()),
        studies::view(context),
        view! { <div class="pair">{tables}</div> }.into_any(),
    ]
}
