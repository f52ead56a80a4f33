//! The plan: its status in words, the timeline, the orbit view and the power budget.

mod budget;
mod chart;
mod gestures;
mod picture;
mod status;
mod studies;

use std::sync::Arc;

use leptos::prelude::*;

use super::canvas::Canvas;
use super::planner::{Phase, Planner};
use super::store::Store;
use crate::plot::orbit_view;
use crate::plot::theme::{DARK, LIGHT, Theme};
use crate::words;
use picture::{Picture, Scope};

const ORBIT_VIEW_HEIGHT: f64 = 190.0;

type Pictured = Memo<Option<Arc<Picture>>>;

pub fn view(store: Store, planner: Planner, dark: RwSignal<bool>) -> impl IntoView {
    let scope = RwSignal::new(Scope::Satellite);
    let draw = move |_: Option<&_>| Picture::new(planner.shown.get()?, store.selected.get(), scope.get()).map(Arc::new);
    let picture: Pictured = Memo::new_with_compare(draw, |_, _| true);
    let theme = Signal::derive(move || if dark.get() { DARK } else { LIGHT });
    let cursor_s = RwSignal::new(0.0);
    view! {
        {status::view(store, planner)}
        <div class="figures" class:stale=move || planner.is_stale() class:waiting=move || planner.phase.get() == Phase::Starting
            class:unseen=move || picture.read().is_none()>
            {scopes(store, scope)}
            {chart::view(store, picture, scope, theme, cursor_s)}
            {studies::view(store, planner, theme)}
            <div class="below">{orbit(picture, theme, cursor_s)} {budget::view(picture, theme)}</div>
        </div>
    }
}

/// Which satellite or task the timeline shows.
fn scopes(store: Store, scope: RwSignal<Scope>) -> impl IntoView {
    let choices = Memo::new(move |_| {
        let mission = store.mission.read();
        let shared =
            mission.shared_tasks.iter().enumerate().map(|(index, task)| (Scope::Task(index), task.name.clone()));
        let all = [
            (Scope::Satellite, mission.satellites[store.selected.get().min(mission.satellites.len() - 1)].name.clone()),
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
    let chip = move |(choice, name): (Scope, String)| {
        view! { <button class="chip" aria-pressed=move || (scope.get() == choice).to_string() on:click=move |_| scope.set(choice)>{name}</button> }
    };
    view! {
        <div class="chips scopes" role="group" aria-label="Timeline of" class:absent=move || !several.get()>
            <div><For each=move || choices.get() key=Clone::clone children=chip /></div>
        </div>
    }
}

fn orbit(picture: Pictured, theme: Signal<Theme>, cursor_s: RwSignal<f64>) -> impl IntoView {
    let canvas = Canvas::new(3.0);
    let fly = move |_: Option<&_>| {
        let picture = picture.get()?;
        let (mission, satellite) = (&picture.shown.mission, &picture.shown.mission.satellites[picture.satellite]);
        let others: Vec<_> = mission
            .satellites
            .iter()
            .filter_map(|other| mission.flight(other).filter(|_| !std::ptr::eq(other, satellite)))
            .collect();
        Some((mission.flight(satellite)?, (satellite.body.panels(), others), mission.horizon_s()))
    };
    let flight = Memo::new_with_compare(fly, |_, _| true);
    Effect::new(move || {
        if let Some(((flight, (panels, others), horizon_s), pen)) =
            flight.read().as_ref().zip(canvas.pen(ORBIT_VIEW_HEIGHT))
        {
            orbit_view::draw(
                &pen,
                (canvas.width.get(), ORBIT_VIEW_HEIGHT),
                &theme.get(),
                (flight, panels),
                others,
                cursor_s.get().min(*horizon_s),
            );
        }
    });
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
        <figure class="card orbit" class:absent=move || flight.read().is_none()>
            <figcaption><h2>"Orbit"</h2> <span>{caption}</span></figcaption>
            <canvas node_ref=canvas.node role="img" aria-label="The satellite, the Earth and its shadow at the cursor's time" />
        </figure>
    }
}
