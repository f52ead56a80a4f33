//! Points joined by lines, for studies.

use plotters::prelude::Color;
use plotters::style::text_anchor::HPos;

use super::pen::{Pen, Point, ticks};
use super::theme::Theme;
use crate::formats::sheet::{Cell, Sheet};
use crate::support::words;

pub const HEIGHT: f64 = 250.0;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Scatter {
    pub x_label: String,
    /// Where x is a kind and not an amount: the name at each place.
    pub kinds: Vec<(f64, String)>,
    /// Each with its name and its points.
    pub series: Vec<(String, Vec<Point>)>,
    /// Each case that has no plan, and whether that is proven.
    pub missing: Vec<(f64, bool)>,
    pub y_from_zero: bool,
    pub lines_only: bool,
}

/// From the data's units to CSS pixels.
#[derive(Clone, Copy)]
pub struct Scales {
    x: (f64, f64),
    y: (f64, f64),
    width: f64,
}

const LEFT: f64 = 56.0;
const TOP: f64 = 28.0;
const BOTTOM: f64 = HEIGHT - 42.0;

impl Scales {
    pub fn place(&self, (x, y): Point) -> Point {
        let share = |value: f64, (low, high): (f64, f64)| (value - low) / (high - low);
        (LEFT + share(x, self.x) * (self.width - LEFT - 12.0), BOTTOM - share(y, self.y) * (BOTTOM - TOP))
    }

    /// Where a case without a plan is marked.
    pub fn on_axis(&self, x: f64) -> Point {
        (self.place((x, 0.0)).0, BOTTOM - 10.0)
    }
}

fn padded(values: impl Iterator<Item = f64>) -> (f64, f64) {
    let (low, high) =
        values.map(|value| (value, value)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or((0.0, 1.0));
    let margin = if high > low { 0.06 * (high - low) } else { 1.0 };
    (low - margin, high + margin)
}

impl Scatter {
    pub fn scales(&self, width: f64) -> Scales {
        let points = || self.series.iter().flat_map(|series| &series.1);
        let room = self.kinds.iter().flat_map(|kind| [kind.0 - 0.4, kind.0 + 0.4]);
        let x = padded(points().map(|point| point.0).chain(self.missing.iter().map(|case| case.0)).chain(room));
        Scales { x, y: padded(points().map(|point| point.1).chain(self.y_from_zero.then_some(0.0))), width }
    }

    pub fn sheet(&self) -> Sheet {
        let cells = |name: &String, &(x, y): &Point| {
            let kind = self.kinds.iter().find(|kind| !self.lines_only && kind.0 == x.round());
            [Cell::text(name), kind.map_or(Cell::Number(x, 2), |kind| Cell::text(&kind.1)), Cell::Number(y, 2)]
        };
        Sheet::new(
            ["Series", &self.x_label, "Value"],
            self.series.iter().flat_map(|(name, points)| points.iter().map(move |it| cells(name, it))),
        )
    }

    pub fn draw(&self, pen: &Pen, width: f64, theme: &Theme) {
        let (scales, right) = (self.scales(width), width - 12.0);
        for tick in ticks(scales.y.0, scales.y.1, 6) {
            let y = scales.place((0.0, tick)).1;
            pen.fill((LEFT, y), (right, y + 1.0), theme.muted.mix(0.16));
            pen.text(&words::number(tick, 2), (LEFT - 8.0, y), HPos::Right, theme.muted);
        }
        let whole = scales.x.1 - scales.x.0 > 2.0;
        let amounts = ticks(scales.x.0, scales.x.1, (width / 70.0) as usize).into_iter();
        let amounts = amounts.filter(|tick| self.kinds.is_empty() && (!whole || tick.fract() == 0.0));
        for (tick, label) in amounts.map(|tick| (tick, words::number(tick, 4))).chain(self.kinds.iter().cloned()) {
            let x = scales.place((tick, 0.0)).0;
            pen.fill((x, BOTTOM), (x + 1.0, BOTTOM + 4.0), theme.muted);
            pen.text(&label, (x, BOTTOM + 14.0), HPos::Center, theme.muted);
        }
        pen.fill((LEFT, BOTTOM), (right, BOTTOM + 1.0), theme.muted);
        pen.text(&self.x_label, ((LEFT + right) / 2.0, BOTTOM + 32.0), HPos::Center, theme.ink);
        let mut key_x = 8.0;
        for (index, (name, points)) in self.series.iter().enumerate() {
            let (places, color) = (points.iter().map(|&point| scales.place(point)), theme.series(index));
            if self.lines_only {
                pen.line(places, 2.0, color);
            } else {
                pen.line(places.clone().filter(|_| self.kinds.is_empty()), 1.5, color.mix(0.6));
                places.for_each(|at| pen.disc(at, 4.5, color.mix(if points.len() > 40 { 0.45 } else { 1.0 })));
            }
            pen.disc((key_x, 10.0), 4.5, theme.series(index));
            pen.text(name, (key_x + 9.0, 10.0), HPos::Left, theme.ink);
            key_x += 24.0 + 6.6 * name.len() as f64;
        }
        for (proven, label) in [(true, "× infeasible"), (false, "? no plan found")] {
            let places: Vec<Point> =
                self.missing.iter().filter(|it| it.1 == proven).map(|it| scales.on_axis(it.0)).collect();
            places.iter().for_each(|&at| pen.text(if proven { "×" } else { "?" }, at, HPos::Center, theme.limit));
            if !places.is_empty() {
                pen.text(label, (key_x - 4.0, 10.0), HPos::Left, theme.limit);
                key_x += 100.0;
            }
        }
    }
}
