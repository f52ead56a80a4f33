//! The drawing of the satellite, lit as it is at the cursor's time.

use leptos::prelude::*;

use super::context::ViewContext;
use crate::formats::sheet::Sheet;
use crate::physics::power::attitude::Attitude;
use crate::plot::body;
use crate::support::words;
use crate::web::widgets::canvas::Canvas;
use crate::web::widgets::tools;

const HEIGHT: f64 = 190.0;

/// `has_slider` gives it a cursor of its own, for views without a timeline.
pub fn view(ViewContext { planner, selection, theme, cursor_s, .. }: ViewContext, has_slider: bool) -> AnyView {
    let canvas = Canvas::new(3.0);
    let flown = move || {
        let mission = planner.environment.get()?.mission.clone();
        let satellite = mission
            .satellites
            .get(selection.satellite.get())
            .filter(|it| it.supply_w.is_none() && it.sunlit_w.is_none())?;
        Some((mission.flight(satellite)?, satellite.clone(), mission.horizon_s()))
    };
    let flown = Memo::new_with_compare(move |_| flown(), |_, _| true);
    let period_s = move || flown.read().as_ref().map_or(0.0, |(flight, _, _)| flight.orbit.period_s().round());
    // The time, the Sun in the body's axes, and the share of it in view.
    let lighting = Memo::new(move |_| {
        let flown = flown.read();
        let (flight, _, horizon_s) = flown.as_ref()?;
        let time_s = cursor_s.get().min(horizon_s.max(flight.orbit.period_s()));
        let scene = flight.scene(time_s).ok()?;
        Some((
            time_s,
            flight.pose(&scene, time_s).body_to_inertial.inverse() * scene.to_sun_km.normalize(),
            scene.shadow.light(),
        ))
    });
    Effect::new(move |_| {
        let (width, theme, (_, sun, light)) = (canvas.width.get(), theme.get(), lighting.get()?);
        let panels = flown.read().as_ref()?.1.body.panels();
        canvas.paint(HEIGHT, move |pen| body::draw_large(pen, (width, HEIGHT), &theme, &panels, sun, light));
        Some(())
    });
    let caption = move || {
        let ((time_s, _, light), attitude) = (lighting.get()?, flown.read().as_ref()?.1.flown_attitude());
        let state = match attitude {
            _ if light == 0.0 => "in eclipse",
            Attitude::Tumbling => "sunlit, in one pose of its tumble",
            _ => "sunlit",
        };
        Some(format!("At {}, {state}", words::duration((time_s / 60.0).round() * 60.0)))
    };
    let slider = move || {
        let slide = move |event| event_target_value(&event).parse().into_iter().for_each(|time_s| cursor_s.set(time_s));
        view! { <input type="range" aria-label="Time in the orbit" min="0" max=period_s step="30" prop:value=move || cursor_s.get() on:input=slide /> }
    };
    let table = move || {
        flown.read().as_ref().map_or(Sheet::default(), |it| crate::analysis::budget::assumptions::panels(&it.1))
    };
    view! {
        <figure class="card orbit" data-testid="body" class:absent=move || flown.read().is_none()>
            <figcaption><h2>"Satellite"</h2> <span>{caption}</span></figcaption>
            <canvas node_ref=canvas.node role="img" aria-label="The satellite's panels, in light and shade at the cursor's time" />
            {has_slider.then(slider)}
            {tools::view(canvas, "Satellite", Box::new(table))}
        </figure>
    }
    .into_any()
}
