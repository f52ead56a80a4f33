//! The panels under the lanes: power, and the levels of buffers.

use plotters::prelude::Color;
use plotters::style::text_anchor::HPos;

use super::content::{Level, Limit, Timeline};
use super::density;
use super::frame::Frame;
use crate::plot::pen::{Pen, Point, ticks};
use crate::plot::theme::Theme;
use crate::support::words;

impl Timeline {
    /// Draws a panel's scale, and returns the height of a value.
    fn draw_scale(
        pen: &Pen,
        frame: &Frame,
        theme: &Theme,
        (top, bottom): (f64, f64),
        (low, high): (f64, f64),
        unit: &str,
    ) -> impl Fn(f64) -> f64 + use<> {
        let y = move |value: f64| bottom - (value - low) / (high - low) * (bottom - top);
        for tick in ticks(low, high, 5) {
            pen.fill((frame.left, y(tick)), (frame.right, y(tick) + 1.0), theme.muted.mix(0.16));
            pen.text(
                &format!("{}{unit}", words::number(tick, 3)),
                (frame.left - 8.0, y(tick)),
                HPos::Right,
                theme.muted,
            );
        }
        y
    }

    fn shown_steps(&self, frame: &Frame) -> std::ops::Range<usize> {
        (frame.from_s / self.step_s) as usize..((frame.to_s / self.step_s).ceil() as usize).min(self.steps)
    }

    /// A staircase. Steps that share a pixel become one stroke from their least to their greatest value.
    fn stairs(&self, frame: &Frame, values: &[f64], y: &impl Fn(f64) -> f64) -> Vec<Point> {
        let shown = self.shown_steps(frame);
        let together = ((shown.len() as f64 / (frame.right - frame.left)) as usize).max(1);
        let corners = |(chunk, values): (usize, &[f64])| {
            let [left, right] = [0, values.len()]
                .map(|offset| frame.clipped_x((shown.start + chunk * together + offset) as f64 * self.step_s));
            let (least, most) =
                values.iter().fold((f64::MAX, f64::MIN), |(least, most), &value| (least.min(value), most.max(value)));
            [
                (left, y(values[0])),
                (left, y(least)),
                (left, y(most)),
                (left, y(values[values.len() - 1])),
                (right, y(values[values.len() - 1])),
            ]
        };
        let mut points: Vec<Point> =
            values.get(shown.clone()).unwrap_or_default().chunks(together).enumerate().flat_map(corners).collect();
        points.dedup();
        points
    }

    pub(super) fn draw_power(&self, pen: &Pen, frame: &Frame, theme: &Theme) {
        let shown = self.shown_steps(frame);
        let is_restless = density::is_restless(frame, self.load_w.get(shown.clone()).unwrap_or_default());
        let mut keys = vec![("supply", theme.sun.mix(0.6), 10.0)];
        keys.extend((!self.load_w.is_empty()).then_some((
            if is_restless { "mean load" } else { "load" },
            theme.ink.mix(1.0),
            2.0,
        )));
        keys.extend(is_restless.then_some(("its range", theme.ink.mix(0.16), 10.0)));
        Self::draw_title(pen, frame, theme, frame.power.0, "Power", &keys);
        let peak_w = self.supply_w.iter().chain(&self.load_w).copied().fold(0.1, f64::max);
        let y = Self::draw_scale(pen, frame, theme, frame.power, (0.0, 1.04 * peak_w), " W");
        let supply = self.stairs(frame, &self.supply_w, &y);
        pen.polygon(supply.iter().copied().chain([(frame.right, y(0.0)), (frame.left, y(0.0))]), theme.sun.mix(0.28));
        // Where steps are narrower than a pixel, heavy lines would run together.
        let width = if shown.len() as f64 > frame.right - frame.left { 1.0 } else { 1.5 };
        pen.line(supply, width, theme.sun);
        if is_restless {
            self.draw_mean_load(pen, frame, theme, &y);
        } else {
            pen.line(self.stairs(frame, &self.load_w, &y), width, theme.ink);
        }
    }

    fn draw_mean_load(&self, pen: &Pen, frame: &Frame, theme: &Theme, y: &impl Fn(f64) -> f64) {
        let shown = self.shown_steps(frame);
        let together = (density::BIN_PX * shown.len() as f64 / (frame.right - frame.left)).ceil() as usize;
        let (mut means, mut highs, mut lows) = (Vec::new(), Vec::new(), Vec::new());
        for first in shown.clone().step_by(together.max(1)) {
            let end = (first + together).min(shown.end);
            let (values, edges) =
                (&self.load_w[first..end], [first, end].map(|step| frame.clipped_x(step as f64 * self.step_s)));
            means.push(((edges[0] + edges[1]) / 2.0, y(values.iter().sum::<f64>() / values.len() as f64)));
            highs.extend(edges.map(|x| (x, y(values.iter().copied().fold(f64::MIN, f64::max)))));
            lows.extend(edges.map(|x| (x, y(values.iter().copied().fold(f64::MAX, f64::min)))));
        }
        pen.polygon(highs.into_iter().chain(lows.into_iter().rev()), theme.ink.mix(0.16));
        pen.line(means, 1.5, theme.ink);
    }

    pub(super) fn draw_level(&self, pen: &Pen, frame: &Frame, theme: &Theme, level: &Level, panel: (f64, f64)) {
        let Level { title, unit, ref values, full, limit } = *level;
        let least = |floor: f64| values.iter().copied().fold(floor, f64::min);
        let (mark, low, color) = match limit {
            Limit::Floor(floor) => {
                (Some(("floor", floor)), ((least(floor) - 5.0) / 10.0).floor().max(0.0) * 10.0, theme.charge)
            }
            Limit::Full => (Some(("full", full)), 0.0, theme.series(0)),
            Limit::None => (None, least(0.0), theme.series(1)),
        };
        let key = mark.map(|(name, value)| format!("{name} {}{unit}", words::number(value, 1)));
        Self::draw_title(
            pen,
            frame,
            theme,
            panel.0,
            title,
            key.as_ref().map(|key| (&key[..], theme.limit.mix(1.0), 1.0)).as_slice(),
        );
        let y = Self::draw_scale(pen, frame, theme, panel, (low, full), unit);
        mark.into_iter().for_each(|(_, value)| pen.dashes(frame.left, frame.right, y(value), theme.limit));
        if values.len() > self.steps {
            let shown = self.shown_steps(frame);
            let stride = ((shown.len() as f64 / (frame.right - frame.left) / 2.0) as usize).max(1);
            let point = |edge: usize| {
                // At the view's ends the line is cut partway through a step.
                let place = (edge as f64).max(frame.from_s / self.step_s).min(frame.to_s / self.step_s);
                let step = (place as usize).min(self.steps - 1);
                let value = values[step] + (place - step as f64) * (values[step + 1] - values[step]);
                (frame.x(place * self.step_s), y(value.max(low).min(full)))
            };
            let line: Vec<Point> = shown.clone().step_by(stride).chain([shown.end]).map(point).collect();
            pen.polygon(line.iter().copied().chain([(frame.right, y(low)), (frame.left, y(low))]), color.mix(0.12));
            pen.line(line, 2.0, color);
        }
    }
}
