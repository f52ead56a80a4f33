//! What a click on a run, a contact or an image offers.

use leptos::prelude::*;

use super::context::ViewContext;
use super::lanes::{clock, delivery};
use super::picture::Picture;
use crate::formats::typed::stretches_text;
use crate::mission::Task;
use crate::mission::activity::Activity;
use crate::planner::problem::steps::Run;
use crate::plot::timeline::Frame;
use crate::support::words;
use crate::web::state::selection::Page;
use crate::web::state::selection::Tab;

/// A click this near a run is on it.
const REACH_PX: f64 = 4.0;

/// A run that was clicked, and where.
#[derive(Clone, Copy, PartialEq)]
pub struct Picked {
    lane: usize,
    run: Run,
    at: (f64, f64),
}

pub fn pick(picture: &Picture, frame: &Frame, at: (f64, f64)) -> Option<Picked> {
    let lane = frame.lane_at(at.1).filter(|_| at.0 >= frame.left)?;
    let x = |step: usize| frame.x(step as f64 * picture.timeline.step_s);
    let away_px = |run: &Run| (x(run.start) - at.0).max(at.0 - x(run.end));
    let runs = picture.activities.get(lane)?.runs(&picture.timetable);
    let run =
        runs.into_iter().filter(|run| away_px(run) < REACH_PX).min_by(|a, b| away_px(a).total_cmp(&away_px(b)))?;
    Some(Picked { lane, run, at })
}

pub fn view(context: ViewContext, picture: &Picture, Picked { lane, run, at }: Picked, width: f64) -> Option<AnyView> {
    let (mission, shown_lane) = (&*picture.shown.mission, picture.timeline.lanes.get(lane)?);
    let planned = picture.shown.answer.schedule()?.satellites.get(picture.satellite)?;
    let (name, detail, buttons) = match *picture.activities.get(lane)? {
        Activity::Task { task, .. } => {
            let goes_on = shown_lane.continues && run.end == mission.steps;
            let buttons =
                task_buttons(context, task, planned.tasks[task].name.clone(), run, shown_lane.pinned.contains(&run));
            (
                shown_lane.label.clone(),
                if goes_on { "It continues after this plan.".into() } else { String::new() },
                buttons,
            )
        }
        Activity::Contact { station } => {
            let contact = planned.contacts().iter().find(|it| it.station_index == station && it.run == run)?;
            let detail =
                format!("From {}, it delivers {}.", clock(mission, run.start), words::data(contact.delivered_bits));
            (shown_lane.label.clone(), detail, ().into_any())
        }
        Activity::Observation => {
            let image = planned.observations().iter().find(|it| it.run == run)?;
            let detail = format!("Taken at {}, and {}.", clock(mission, run.start), delivery(mission, image));
            (image.target.clone(), detail, drop_button(context, image.target_index))
        }
    };
    let title = format!("{name}, {} min", stretches_text(&[run], mission.step_s).replace('-', " to "));
    let place = format!("left: {}px; top: {}px", (at.0 - 90.0).min(width - 260.0).max(0.0), at.1 + 14.0);
    Some(
        view! { <div class="popover menu" style=place><p><strong>{title}</strong></p> <p>{detail}</p> {buttons}</div> }
            .into_any(),
    )
}

fn task_buttons(context: ViewContext, task: usize, name: String, run: Run, pinned: bool) -> AnyView {
    let (ViewContext { document, selection, asked_task, .. }, name) = (context, StoredValue::new(name));
    let ask = move |_| {
        asked_task.set(task);
        selection.explored.set(Page::Why);
        document.show_tab(Tab::Explore);
    };
    let change = move |change: fn(&mut Task, Run)| {
        let (name, index) = (name.get_value(), selection.satellite.get_untracked());
        document.edit(None, |mission| {
            if let Some(task) = mission.task_on(index, &name) {
                task.pinned.retain(|pin| *pin != run);
                change(task, run);
            }
        });
    };
    view! {
        <button on:click=move |_| change(if pinned { |_, _| {} } else { |task, run| task.pinned.push(run) })>{if pinned { "Unpin" } else { "Pin this run" }}</button>
        <button on:click=move |_| change(|task, run| task.forbidden.push(run))>"Forbid"</button>
        <button on:click=ask>"Why?"</button>
    }
    .into_any()
}

fn drop_button(ViewContext { document, planner, .. }: ViewContext, target: usize) -> AnyView {
    let remove = move |_| document.delete(|mission| drop(mission.imaging.targets.remove(target)));
    // The target is known by its place, which only the current mission's plan has right.
    view! { <button disabled=move || planner.current().is_none() on:click=remove>"Delete this target"</button> }
        .into_any()
}
