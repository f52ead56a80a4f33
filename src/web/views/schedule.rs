//! The schedule: its timeline with the menu of a run, the orbit view and the power budget.

use std::sync::Arc;

use leptos::prelude::*;

use super::chart::{self, Chart};
use super::context::ViewContext;
use super::picture::{Picture, Pictured, Scope};
use super::run_menu::{self, Picked};
use super::{body, hand, next_day, payload, studies, usage};
use crate::plot::orbit_view;
use crate::plot::theme::Theme;
use crate::plot::timeline::Frame;
use crate::support::words;
use crate::web::state::document::Document;
use crate::web::state::overlays::Overlays;
use crate::web::state::selection::Selection;
use crate::web::widgets::canvas::Canvas;
use crate::web::widgets::chips::chips;
use crate::web::widgets::keyed::depending_on;
use crate::web::widgets::tools;

const ORBIT_VIEW_HEIGHT: f64 = 190.0;

pub fn view(context: ViewContext) -> Vec<AnyView> {
    let (ViewContext { document, hand_plan, theme, cursor_s, .. }, scope) = (context, RwSignal::new(Scope::Satellite));
    let picture = pictured(context, scope);
    let chart = depending_on(hand_plan.is_on, move |by_hand| {
        let chart = Chart::new(context, move || Some(picture.get()?.timeline.clone()));
        match by_hand {
            true => vec![chart.view(hand::extras(context, chart)), hand::breaches(hand_plan)],
            false => {
                vec![scopes(document, context.selection, scope), chart.view(extras(context, chart, picture, scope))]
            }
        }
    });
    let below = view! { <div class="below">{orbit(picture, theme, cursor_s)} {body::view(context, false)} {usage::view(picture, theme)}</div> };
    vec![chart, payload::tables(context), studies::view(context), below.into_any()]
}

/// The chosen satellite's, to look at.
pub fn timeline(context: ViewContext) -> AnyView {
    let picture = pictured(context, RwSignal::new(Scope::Satellite));
    Chart::new(context, move || Some(picture.get()?.timeline.clone())).view(chart::Extras::default())
}

pub fn pictured(
    ViewContext { selection, planner, hand_plan, pinned, .. }: ViewContext,
    scope: RwSignal<Scope>,
) -> Pictured {
    let draw = move |_: Option<&_>| {
        let (shown, breaches) = if hand_plan.is_on.get() {
            (hand_plan.replayed.get()?.0, hand_plan.split_breaches().0)
        } else {
            (planner.shown.get()?, Vec::new())
        };
        let mut picture = Picture::new(
            shown,
            selection.satellite.get(),
            if hand_plan.is_on.get() { Scope::Satellite } else { scope.get() },
        )?;
        picture.mark(&breaches);
        pinned.get().into_iter().for_each(|pinned| picture.set_beside(&pinned));
        Some(Arc::new(picture))
    };
    Memo::new_with_compare(draw, |_, _| true)
}

fn extras(context: ViewContext, chart: Chart, picture: Pictured, scope: RwSignal<Scope>) -> chart::Extras {
    let (document, picked) = (context.document, RwSignal::new(None::<Picked>));
    Effect::new(move || {
        document.mission.track();
        picture.with(|_| ());
        chart.frame.with(|_| ());
        picked.set(None);
    });
    let on_click = move |frame: Frame, at: (f64, f64)| {
        let Some(picture) = picture.get_untracked() else { return };
        if picture.scope == Scope::Satellite {
            picked.set(run_menu::pick(&picture, &frame, at));
        } else if let Some(lane) = frame.lane_at(at.1) {
            context.selection.satellite.set(lane);
            scope.set(Scope::Satellite);
        }
    };
    let menu = move || {
        let picked = picked.get()?;
        run_menu::view(context, &*picture.get_untracked()?, picked, chart.canvas.width.get())
    };
    let overlays = expect_context::<Overlays>();
    let hint = move || {
        if scope.get() == Scope::Satellite {
            "Click a run to pin it, forbid it or ask why."
        } else {
            "Click a row to open its satellite. "
        }
    };
    let by_hand = move |_| document.edit(None, |mission| mission.by_hand = true);
    chart::Extras {
        on_click: Box::new(on_click),
        on_key: Box::new(move |event| event.key() == "Escape" && picked.write().take().is_some()),
        hushed: Signal::derive(move || picked.read().is_some()),
        overlay: menu.into_any(),
        hint: hint.into_any(),
        buttons: view! {
            <button class="quiet" on:click=by_hand>"Plan by hand"</button>
            <button class="quiet" aria-haspopup="dialog" on:click=move |_| overlays.files_open.set(true)>"Export"</button>
            {next_day::button(context, "quiet")}
        }
        .into_any(),
        ..chart::Extras::default()
    }
}

/// Which satellite or task the timeline shows.
fn scopes(document: Document, selection: Selection, scope: RwSignal<Scope>) -> AnyView {
    let choices = Memo::new(move |_| {
        let mission = document.mission.read();
        let shared =
            mission.shared_tasks.iter().enumerate().map(|(index, task)| (Scope::Task(index), task.name.clone()));
        let all = [
            (
                Scope::Satellite,
                mission.satellites[selection.satellite.get().min(mission.satellites.len() - 1)].name.clone(),
            ),
            (Scope::All, "All satellites".into()),
        ];
        all.into_iter().chain(shared).filter(|_| mission.satellites.len() > 1).collect::<Vec<_>>()
    });
    Effect::new(move || {
        if choices.read().iter().all(|choice| choice.0 != scope.get_untracked()) {
            scope.set(Scope::Satellite);
        }
    });
    // A constellation opens on all of its satellites.
    let several = Memo::new(move |_| !choices.read().is_empty());
    Effect::new(move || scope.set(if several.get() { Scope::All } else { Scope::Satellite }));
    chips("Timeline of", choices, scope)
}

fn orbit(picture: Pictured, theme: Signal<Theme>, cursor_s: RwSignal<f64>) -> impl IntoView {
    let canvas = Canvas::new(3.0);
    let flown = Memo::new(move |_| picture.get().map(|picture| (picture.shown.mission.clone(), picture.satellite)));
    let fly = move |_: Option<&_>| {
        let (mission, index) = flown.get()?;
        let satellite = &mission.satellites[index];
        let others: Vec<_> = mission
            .satellites
            .iter()
            .filter_map(|other| mission.flight(other).filter(|_| !std::ptr::eq(other, satellite)))
            .collect();
        Some((mission.flight(satellite)?, (satellite.body.panels(), others), mission.horizon_s()))
    };
    let flight = Memo::new_with_compare(fly, |_, _| true);
    Effect::new(move || {
        let (width, theme, time_s) = (canvas.width.get(), theme.get(), cursor_s.get());
        flight.with(|_| ());
        canvas.paint(ORBIT_VIEW_HEIGHT, move |pen| {
            if let Some((flight, (panels, others), horizon_s)) = &*flight.read_untracked() {
                let size = (width, ORBIT_VIEW_HEIGHT);
                orbit_view::draw(pen, size, &theme, (flight, panels), others, time_s.min(*horizon_s));
            }
        });
    });
    let table = move || {
        flight.read().as_ref().map(|(flight, _, horizon_s)| orbit_view::sheet(flight, *horizon_s)).unwrap_or_default()
    };
    let horizon_s = move || flight.read().as_ref().map_or(0.0, |flight| flight.2);
    let slide = move |event| event_target_value(&event).parse().into_iter().for_each(|time_s| cursor_s.set(time_s));
    let caption = move || {
        let (flight, time_s) =
            flight.read().as_ref().map(|(flight, _, horizon_s)| (flight.clone(), cursor_s.get().min(*horizon_s)))?;
        let light = match flight.scene(time_s).ok()?.shadow.light() {
            1.0 => "sunlit",
            0.0 => "in eclipse",
            _ => "in penumbra",
        };
        Some(format!("At {}, {light}", words::duration((time_s / 6.0).round() * 6.0)))
    };
    view! {
        <figure class="card orbit" data-place="orbit view" class:absent=move || flight.read().is_none()>
            <figcaption><h2>"Orbit"</h2> <span>{caption}</span></figcaption>
            <canvas node_ref=canvas.node role="img" aria-label="The satellite, the Earth and its shadow at the cursor's time" />
            <input type="range" aria-label="Time in the plan" min="0" max=horizon_s step="30" prop:value=move || cursor_s.get() on:input=slide />
            {tools::view(canvas, "Orbit", Box::new(table))}
        </figure>
    }
}
