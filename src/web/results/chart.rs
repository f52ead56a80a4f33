//! The timeline on the page: zoom, pan, the cursor with its read-out, and the menu of a run.

use leptos::ev;
use leptos::prelude::*;

use super::Pictured;
use super::gestures::Gestures;
use super::picture::{Picture, Scope};
use crate::mission::Task;
use crate::plot::theme::Theme;
use crate::plot::timeline::{Frame, Timeline, View};
use crate::web::canvas::Canvas;
use crate::web::header::icon;
use crate::web::store::Store;
use crate::{Run, words};

const MAX_TASKS_NAMED: usize = 6;

/// A run that was clicked, and where.
#[derive(Clone, PartialEq)]
struct Picked {
    task: String,
    run: Run,
    pinned: bool,
    at: (f64, f64),
}

fn step_at(timeline: &Timeline, time_s: f64) -> usize {
    ((time_s / timeline.step_s) as usize).min(timeline.steps - 1)
}

fn readout(timeline: &Timeline, time_s: f64) -> impl IntoView + use<> {
    let step = step_at(timeline, time_s);
    let from_s = step as f64 * timeline.step_s;
    let utc = timeline.start.map(|start| format!("{} UTC", &start.plus_s(from_s).iso()[11..19]));
    let watts = |values: &[f64]| values.get(step).map(|watts| format!("{watts:.2} W"));
    let charge = timeline.charge.as_ref().map(|charge| format!("{:.1}%", 100.0 * charge.soc[step + 1]));
    let figures = [("Supply", watts(&timeline.supply_w)), ("Load", watts(&timeline.load_w)), ("Charge", charge)];
    let figures =
        figures.into_iter().filter_map(|(label, figure)| Some(view! { <div><dt>{label}</dt><dd>{figure?}</dd></div> }));
    let running = timeline
        .lanes
        .iter()
        .filter(|lane| lane.stripes.iter().flat_map(|stripe| &stripe.runs).any(|run| run.steps().contains(&step)));
    let mut names: Vec<String> = running.map(|lane| lane.label.clone()).collect();
    if names.len() > MAX_TASKS_NAMED + 1 {
        let more = names.split_off(MAX_TASKS_NAMED).len();
        names.push(format!("{more} more"));
    }
    view! {
        <p><strong>{words::duration(from_s)}</strong> <span>{utc}</span></p>
        <dl>{figures.collect_view()}</dl>
        <p class="running">{if names.is_empty() { "Nothing runs".into() } else { words::list(&names) }}</p>
    }
}

fn pick(picture: &Picture, frame: &Frame, at: (f64, f64)) -> Option<Picked> {
    let lane = picture.timeline.lanes.get(frame.lane_at(at.1)?)?;
    let near = |run: &&Run| {
        (frame.x(run.start as f64 * picture.timeline.step_s) - 3.0
            ..frame.x(run.end as f64 * picture.timeline.step_s) + 3.0)
            .contains(&at.0)
    };
    let run = *lane.stripes.first()?.runs.iter().find(near).filter(|_| at.0 >= frame.left)?;
    Some(Picked { task: lane.label.clone(), run, pinned: lane.pinned.contains(&run), at })
}

fn run_menu(store: Store, picked: Picked, step_s: f64, width: f64) -> impl IntoView {
    let Picked { task, run, pinned, at } = picked;
    let title = format!("{task}, {} min", crate::formats::typed::stretches_text(&[run], step_s).replace('-', " to "));
    let task = StoredValue::new(task);
    let change = move |change: fn(&mut Task, Run)| {
        let (name, index) = (task.get_value(), store.selected.get_untracked());
        store.edit(None, |mission| {
            if let Some(task) = mission.task_on(index, &name) {
                task.pinned.retain(|pin| *pin != run);
                change(task, run);
            }
        });
    };
    view! {
        <div class="popover menu" style=format!("left: {}px; top: {}px", (at.0 - 90.0).min(width - 200.0).max(0.0), at.1 + 14.0)>
            <p><strong>{title}</strong></p>
            <button on:click=move |_| change(if pinned { |_, _| {} } else { |task, run| task.pinned.push(run) })>{if pinned { "Unpin" } else { "Pin this run" }}</button>
            <button on:click=move |_| change(|task, run| task.forbidden.push(run))>"Forbid"</button>
        </div>
    }
}

pub fn view(
    store: Store,
    picture: Pictured,
    scope: RwSignal<Scope>,
    theme: Signal<Theme>,
    cursor_s: RwSignal<f64>,
) -> impl IntoView {
    let canvas = Canvas::new(0.0);
    let (view, pointing, picked) = (RwSignal::new(View::ALL), RwSignal::new(false), RwSignal::new(None::<Picked>));
    let pointer_y = RwSignal::new(0.0);
    let gestures = StoredValue::new(Gestures::default());
    let frame = Memo::new(move |_| Some(picture.get()?.timeline.frame(canvas.width.get(), view.get())));
    let size =
        Memo::new(move |_| picture.get().map_or((1, 1.0), |picture| (picture.timeline.steps, picture.timeline.step_s)));
    Effect::new(move || {
        size.get();
        view.set(View::ALL);
    });
    Effect::new(move || {
        store.mission.track();
        view.track();
        picked.set(None);
    });
    Effect::new(move |_| {
        let (picture, frame) = picture.get().zip(frame.get())?;
        picture.timeline.draw(&canvas.pen(frame.height)?, &frame, &theme.get());
        Some(())
    });

    let zoom =
        move |factor: f64, anchor: f64| view.update(|view| *view = view.zoomed(factor, anchor, size.get_untracked().0));
    let pan = move |by: f64| view.maybe_update(|view| std::mem::replace(view, view.panned(by)) != *view);
    let place = move |event: &ev::MouseEvent| {
        Some((frame.get_untracked()?, (f64::from(event.offset_x()), f64::from(event.offset_y()))))
    };
    let on_move = move |event: ev::PointerEvent| {
        let Some((frame, (x, y))) = place(&event) else { return };
        pointer_y.set(y);
        match gestures.write_value().drag(event.pointer_id(), x) {
            Some(drag) if drag.zoom != 1.0 => zoom(drag.zoom, frame.share(drag.anchor_x)),
            Some(drag) => pan(-drag.shift_px / (frame.right - frame.left)),
            None => {}
        }
        cursor_s.set(frame.time_s(x));
        pointing.set(x >= frame.left);
    };
    let on_press = move |event: ev::PointerEvent| {
        canvas.node.get_untracked().map(|node| node.set_pointer_capture(event.pointer_id()));
        gestures.write_value().press(event.pointer_id(), event.offset_x().into());
        on_move(event);
    };
    let on_release = move |event: ev::PointerEvent| {
        if gestures.write_value().release(event.pointer_id()) && event.type_() == "pointerup" {
            let Some(((frame, at), picture)) = place(&event).zip(picture.get_untracked()) else { return };
            if picture.scope == Scope::Satellite {
                picked.set(pick(&picture, &frame, at));
            } else if let Some(lane) = frame.lane_at(at.1) {
                store.selected.set(lane);
                scope.set(Scope::Satellite);
            }
        }
    };
    // A plain wheel goes on scrolling the page; a trackpad's pinch arrives with Ctrl held.
    let on_wheel = move |event: ev::WheelEvent| {
        let Some((frame, (x, _))) = place(&event) else { return };
        if event.ctrl_key() || event.meta_key() {
            event.prevent_default();
            zoom((-event.delta_y().clamp(-40.0, 40.0) / 100.0).exp(), frame.share(x));
        } else if event.delta_x().abs() > event.delta_y().abs() {
            event.prevent_default();
            pan(event.delta_x() / (frame.right - frame.left));
        }
    };
    let on_key = move |event: ev::KeyboardEvent| {
        let ((steps, step_s), shown) = (size.get_untracked(), view.get_untracked());
        let share = |time_s: f64| (time_s / (steps as f64 * step_s) - shown.from) / (shown.to - shown.from);
        let by_s = step_s * if event.shift_key() { 10.0 } else { 1.0 };
        match &event.key()[..] {
            _ if event.ctrl_key() || event.meta_key() => return,
            key @ ("ArrowLeft" | "ArrowRight") => {
                let time_s = (cursor_s.get_untracked() + if key == "ArrowLeft" { -by_s } else { by_s })
                    .clamp(0.0, steps as f64 * step_s);
                cursor_s.set(time_s);
                pointing.set(true);
                pan(share(time_s) - share(time_s).clamp(0.0, 1.0));
            }
            "+" | "=" => zoom(1.5, share(cursor_s.get_untracked()).clamp(0.0, 1.0)),
            "-" => zoom(1.0 / 1.5, 0.5),
            "0" => view.set(View::ALL),
            "Escape" => picked.set(None),
            _ => return,
        }
        event.prevent_default();
    };

    let cursor = move || {
        let (picture, frame) = picture.get().zip(frame.get()).filter(|_| pointing.get() && picked.read().is_none())?;
        let (x, width) = (frame.x(cursor_s.get()).clamp(frame.left, frame.right), canvas.width.get());
        let left = if x > width - 210.0 { (x - 196.0).max(0.0) } else { x + 12.0 };
        Some(view! {
            <div class="cursor" style=format!("left: {x}px; height: {}px", frame.bottom() - 24.0) />
            <div class="popover readout" data-testid="readout" style=format!("left: {left}px; top: {}px", (pointer_y.get() - 40.0).min(frame.bottom() - 130.0).max(30.0))>
                {readout(&picture.timeline, cursor_s.get())}
            </div>
        })
    };
    let keys = Memo::new(move |_| picture.get().map_or(Vec::new(), |picture| picture.legend.clone()));
    let legend = move || {
        keys.get()
            .into_iter()
            .map(|(color, name)| view! { <span>{super::budget::swatch(&theme.get(), color)} {name}</span> })
            .collect_view()
    };
    let zoomed_out = move || view.get() == View::ALL;
    view! {
        <figure class="card timeline">
            <p class="legend">{legend}</p>
            <div class="plot">
                <canvas node_ref=canvas.node tabindex="0" role="img" data-testid="timeline" class:zoomed=move || !zoomed_out()
                    aria-label="Timeline of runs, power and charge. Arrow keys move the cursor; plus and minus zoom."
                    on:pointerdown=on_press on:pointermove=on_move on:pointerup=on_release on:pointercancel=on_release
                    on:pointerleave=move |event| pointing.set(event.pointer_type() == "touch") on:blur=move |_| { pointing.try_set(false); }
                    on:wheel=on_wheel on:keydown=on_key on:dblclick=move |_| view.set(View::ALL) />
                {cursor}
                {move || picked.get().map(|picked| run_menu(store, picked, size.get().1, canvas.width.get()))}
            </div>
            <figcaption>
                <small>{move || if scope.get() == Scope::Satellite { "Click a run to pin or forbid it. " } else { "Click a row to open its satellite. " }} <span class="wide-only">"Ctrl and scroll, or pinch, to zoom; drag to pan."</span></small>
                <button class="icon quiet" aria-label="Zoom out" title="Zoom out" disabled=zoomed_out on:click=move |_| zoom(0.5, 0.5)>{icon("M5 10h10")}</button>
                <button class="icon quiet" aria-label="Zoom in" title="Zoom in" on:click=move |_| zoom(2.0, 0.5)>{icon("M5 10h10M10 5v10")}</button>
                <button class="quiet" disabled=zoomed_out on:click=move |_| view.set(View::ALL)>"Fit"</button>
            </figcaption>
        </figure>
    }
}
