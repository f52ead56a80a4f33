//! A timeline on the page: zoom, pan, and the cursor with its read-out.

use std::sync::Arc;

use leptos::ev;
use leptos::prelude::*;

use super::context::ViewContext;
use super::gestures::Gestures;
use crate::plot::timeline::{Frame, Timeline, View};
use crate::support::words;
use crate::web::widgets::canvas::Canvas;
use crate::web::widgets::icon::icon;
use crate::web::widgets::tools;

const MAX_TASKS_NAMED: usize = 6;

#[derive(Clone, Copy)]
pub struct Chart {
    context: ViewContext,
    pub canvas: Canvas,
    timeline: Memo<Option<Arc<Timeline>>>,
    shown: RwSignal<View>,
    pub frame: Memo<Option<Frame>>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Stroke {
    Press,
    Move,
    Release,
    Cancel,
}

type OnStroke = Box<dyn Fn(Stroke, Frame, (f64, f64)) -> bool>;

/// What one view adds to the timeline.
pub struct Extras {
    /// Has the first say on a pointer, and returns whether it took it.
    pub on_stroke: OnStroke,
    pub on_click: Box<dyn Fn(Frame, (f64, f64))>,
    /// Has the first say on a key, and returns whether it took it.
    pub on_key: Box<dyn Fn(&ev::KeyboardEvent) -> bool>,
    /// Hides the read-out.
    pub hushed: Signal<bool>,
    pub overlay: AnyView,
    pub hint: AnyView,
    pub buttons: AnyView,
}

impl Default for Extras {
    fn default() -> Self {
        let (overlay, hint) = (().into_any(), ().into_any());
        Self {
            on_click: Box::new(|_, _| {}),
            on_key: Box::new(|_| false),
            hushed: false.into(),
            overlay,
            hint,
            buttons: ().into_any(),
            on_stroke: Box::new(|_, _, _| false),
        }
    }
}

fn step_at(timeline: &Timeline, time_s: f64) -> usize {
    ((time_s / timeline.step_s) as usize).min(timeline.steps - 1)
}

fn readout(timeline: &Timeline, time_s: f64) -> impl IntoView + use<> {
    let step = step_at(timeline, time_s);
    let from_s = step as f64 * timeline.step_s;
    let utc = timeline.start.map(|start| format!("{} UTC", &start.plus_s(from_s).iso()[11..19]));
    let watts = |values: &[f64]| values.get(step).map(|watts| format!("{watts:.2} W"));
    let level = |level: &crate::plot::timeline::Level| {
        (level.title, level.values.get(step + 1).map(|&value| format!("{}{}", words::fixed(value, 1), level.unit)))
    };
    let figures = [("Supply", watts(&timeline.supply_w)), ("Load", watts(&timeline.load_w))];
    let figures = figures.into_iter().chain(timeline.levels.iter().map(level));
    let figures = figures.filter_map(|(label, figure)| Some(view! { <div><dt>{label}</dt><dd>{figure?}</dd></div> }));
    let running = timeline
        .lanes
        .iter()
        .filter(|lane| lane.stripes.iter().flat_map(|stripe| &stripe.runs).any(|run| run.steps().contains(&step)));
    let bars = timeline.lanes.iter().flat_map(|lane| &lane.bars);
    let bars = bars.filter(|bar| !bar.name.is_empty() && (bar.span_s.0..bar.span_s.1).contains(&time_s));
    let mut names: Vec<String> =
        running.map(|lane| lane.label.clone()).chain(bars.map(|bar| bar.name.clone())).collect();
    if names.len() > MAX_TASKS_NAMED + 1 {
        let more = names.split_off(MAX_TASKS_NAMED).len();
        names.push(format!("{more} more"));
    }
    view! {
        <p><strong>{words::duration(from_s)}</strong> <span>{utc}</span></p>
        <dl>{figures.collect_view()}</dl>
        <p class="running">{if names.is_empty() { "Nothing is on".into() } else { words::list(&names) }}</p>
    }
}

impl Chart {
    pub fn new(context: ViewContext, timeline: impl Fn() -> Option<Arc<Timeline>> + Send + Sync + 'static) -> Self {
        let (canvas, shown) = (Canvas::new(0.0), RwSignal::new(View::ALL));
        let timeline = Memo::new_with_compare(move |_| timeline(), |_, _| true);
        let frame = Memo::new(move |_| Some(timeline.get()?.frame(canvas.width.get(), shown.get())));
        Self { context, canvas, timeline, shown, frame }
    }

    pub fn view(self, extras: Extras) -> AnyView {
        figure(self, extras).into_any()
    }
}

fn figure(chart: Chart, extras: Extras) -> impl IntoView {
    let Chart { context: ViewContext { theme, cursor_s, .. }, canvas, timeline, shown: view, frame } = chart;
    let Extras { on_click, on_key: on_own_key, hushed, overlay, hint, buttons, on_stroke } = extras;
    let on_stroke = StoredValue::new_local(on_stroke);
    let (pointing, pointer_y) = (RwSignal::new(false), RwSignal::new(0.0));
    let gestures = StoredValue::new(Gestures::default());
    let size = Memo::new(move |_| timeline.get().map_or((1, 1.0), |timeline| (timeline.steps, timeline.step_s)));
    Effect::new(move || {
        size.get();
        view.set(View::ALL);
    });
    Effect::new(move |_| {
        let ((timeline, frame), theme) = (timeline.get().zip(frame.get())?, theme.get());
        canvas.paint(frame.height, move |pen| timeline.draw(pen, &frame, &theme));
        Some(())
    });

    let zoom =
        move |factor: f64, anchor: f64| view.update(|view| *view = view.zoomed(factor, anchor, size.get_untracked().0));
    let pan = move |by: f64| view.maybe_update(|view| std::mem::replace(view, view.panned(by)) != *view);
    let place = move |event: &ev::MouseEvent| {
        Some((frame.get_untracked()?, (f64::from(event.offset_x()), f64::from(event.offset_y()))))
    };
    let taken = move |stroke: Stroke, event: &ev::PointerEvent| {
        place(event).is_some_and(|(frame, at)| on_stroke.read_value()(stroke, frame, at))
    };
    let on_move = move |event: ev::PointerEvent| {
        // The cursor, and all that follows it, rests while something is dragged.
        if taken(Stroke::Move, &event) {
            return pointing.maybe_update(std::mem::take);
        }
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
        if !taken(Stroke::Press, &event) {
            gestures.write_value().press(event.pointer_id(), event.offset_x().into());
        }
        on_move(event);
    };
    let on_release = move |event: ev::PointerEvent| {
        if !taken(Stroke::Release, &event) && gestures.write_value().release(event.pointer_id()) {
            place(&event).into_iter().for_each(|(frame, at)| on_click(frame, at));
        }
        place(&event).into_iter().for_each(|(frame, (x, _))| cursor_s.set(frame.time_s(x)));
    };
    let on_cancel = move |event: ev::PointerEvent| {
        taken(Stroke::Cancel, &event);
        gestures.write_value().release(event.pointer_id());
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
            _ if on_own_key(&event) => {}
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
            _ => return,
        }
        event.prevent_default();
    };

    let cursor = move || {
        let (timeline, frame) = timeline.get().zip(frame.get()).filter(|_| pointing.get())?;
        let (x, width) = (frame.x(cursor_s.get()).clamp(frame.left, frame.right), canvas.width.get());
        let left = if x > width - 210.0 { (x - 196.0).max(0.0) } else { x + 12.0 };
        Some(view! {
            <div class="cursor" style=format!("left: {x}px; height: {}px", frame.bottom() - 24.0) />
            <div class="popover readout" class:absent=hushed data-testid="readout" style=format!("left: {left}px; top: {}px", (pointer_y.get() - 40.0).min(frame.bottom() - 130.0).max(30.0))>
                {readout(&timeline, cursor_s.get())}
            </div>
        })
    };
    let keys = Memo::new(move |_| timeline.get().map_or(Vec::new(), |timeline| timeline.legend.clone()));
    let legend = move || {
        keys.get()
            .into_iter()
            .map(|(color, name)| view! { <span>{super::usage::swatch(&theme.get(), color)} {name}</span> })
            .collect_view()
    };
    let zoomed_out = move || view.get() == View::ALL;
    view! {
        <figure class="card timeline" data-place="timeline" class:absent=move || timeline.read().is_none()>
            <p class="legend">{legend}</p>
            <div class="plot">
                <canvas node_ref=canvas.node tabindex="0" role="application" data-testid="timeline" class:zoomed=move || !zoomed_out()
                    aria-label="Timeline. Arrow keys move the cursor; plus and minus zoom."
                    on:pointerdown=on_press on:pointermove=on_move on:pointerup=on_release on:pointercancel=on_cancel
                    on:pointerleave=move |event| pointing.set(event.pointer_type() == "touch") on:blur=move |_| { pointing.try_set(false); }
                    on:wheel=on_wheel on:keydown=on_key on:dblclick=move |_| view.set(View::ALL) />
                {cursor}
                {overlay}
            </div>
            <figcaption>
                <small>{hint} </small>
                {buttons}
                <button class="icon quiet" aria-label="Zoom out" title="Zoom out" disabled=zoomed_out on:click=move |_| zoom(0.5, 0.5)>{icon("M5 10h10")}</button>
                <button class="icon quiet" aria-label="Zoom in" title="Zoom in. Or Ctrl and scroll, or pinch; then drag to pan" on:click=move |_| zoom(2.0, 0.5)>{icon("M5 10h10M10 5v10")}</button>
                <button class="quiet" disabled=zoomed_out on:click=move |_| view.set(View::ALL)>"Fit"</button>
            </figcaption>
            {tools::view(canvas, "Timeline", Box::new(move || timeline.get().map(|timeline| timeline.sheet()).unwrap_or_default()))}
        </figure>
    }
}
