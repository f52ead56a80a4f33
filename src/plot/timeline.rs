//! Runs, power and charge over one time axis.

use plotters::prelude::{Color, DrawingBackend};
use plotters::style::text_anchor::HPos;

use super::pen::{Pen, Point, fitted, ticks};
use super::theme::Theme;
use crate::orbit::time::Utc;
use crate::schedule::problem::Run;
use crate::words;

const TITLE: f64 = 26.0;
const AXIS: f64 = 40.0;
/// Lanes taller than this together get the minutes above them too.
const TALL: f64 = 450.0;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Stripe {
    pub color: usize,
    pub runs: Vec<Run>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Lane {
    pub label: String,
    /// They share its height.
    pub stripes: Vec<Stripe>,
    /// Its own eclipses, where lanes are satellites.
    pub dark_s: Vec<(f64, f64)>,
    /// Steps at which it starts together with another lane.
    pub joint_starts: Vec<usize>,
    pub pinned: Vec<Run>,
    /// Where it may not run.
    pub closed: Vec<Run>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Charge {
    /// At the start, and after each step.
    pub soc: Vec<f64>,
    pub floor: f64,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Timeline {
    pub steps: usize,
    pub step_s: f64,
    pub start: Option<Utc>,
    pub lanes: Vec<Lane>,
    pub dark_s: Vec<(f64, f64)>,
    pub supply_w: Vec<f64>,
    /// Empty without a plan.
    pub load_w: Vec<f64>,
    pub charge: Option<Charge>,
}

/// The shown part of the horizon, as shares of it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct View {
    pub from: f64,
    pub to: f64,
}

impl View {
    pub const ALL: Self = Self { from: 0.0, to: 1.0 };

    /// Keeps the point at `anchor`, a share of the view, in place. It stops at a few steps.
    pub fn zoomed(self, factor: f64, anchor: f64, steps: usize) -> Self {
        let length = ((self.to - self.from) / factor).max(5.0 / steps as f64).min(1.0);
        let from = self.from + anchor * (self.to - self.from - length);
        Self { from, to: from + length }.panned(0.0)
    }

    /// By a share of the view.
    pub fn panned(self, by: f64) -> Self {
        let length = (self.to - self.from).min(1.0);
        let from = (self.from + by * length).clamp(0.0, 1.0 - length);
        Self { from, to: from + length }
    }
}

/// Where everything goes, in CSS pixels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Frame {
    pub left: f64,
    pub right: f64,
    lane: f64,
    /// Tops and bottoms.
    lanes: (f64, f64),
    power: (f64, f64),
    charge: (f64, f64),
    pub height: f64,
    from_s: f64,
    to_s: f64,
}

impl Frame {
    pub fn x(&self, time_s: f64) -> f64 {
        self.left + (time_s - self.from_s) / (self.to_s - self.from_s) * (self.right - self.left)
    }

    fn clipped_x(&self, time_s: f64) -> f64 {
        self.x(time_s.max(self.from_s).min(self.to_s))
    }

    /// How far across the plot, from 0 to 1.
    pub fn share(&self, x: f64) -> f64 {
        ((x - self.left) / (self.right - self.left)).clamp(0.0, 1.0)
    }

    pub fn time_s(&self, x: f64) -> f64 {
        self.from_s + self.share(x) * (self.to_s - self.from_s)
    }

    pub fn lane_at(&self, y: f64) -> Option<usize> {
        (self.lanes.0..self.lanes.1).contains(&y).then(|| ((y - self.lanes.0) / self.lane) as usize)
    }

    pub fn bottom(&self) -> f64 {
        self.charge.1
    }

    fn band<B: DrawingBackend>(
        &self,
        pen: &Pen<B>,
        (from_s, to_s): (f64, f64),
        (top, bottom): (f64, f64),
        color: impl Color,
    ) {
        if to_s > self.from_s && from_s < self.to_s {
            pen.fill((self.clipped_x(from_s), top), (self.clipped_x(to_s), bottom), color);
        }
    }
}

impl Timeline {
    pub fn horizon_s(&self) -> f64 {
        self.steps as f64 * self.step_s
    }

    pub fn frame(&self, width: f64, view: View) -> Frame {
        let longest = self.lanes.iter().map(|lane| lane.label.chars().count()).max().unwrap_or(0);
        let left = (16.0 + 7.2 * longest as f64).min(0.3 * width).clamp(48.0, 150.0);
        let stripes = self.lanes.iter().map(|lane| lane.stripes.len()).max().unwrap_or(1) as f64;
        let stripe = (420.0 / (stripes * self.lanes.len() as f64)).clamp(2.0, 8.0).floor();
        let lane = (170.0 / self.lanes.len() as f64).clamp(15.0, 24.0).floor().max(stripes * stripe + 5.0);
        let top = if lane * self.lanes.len() as f64 > TALL { TITLE + 18.0 } else { TITLE };
        let lanes = (top, top + lane * self.lanes.len() as f64);
        let panel = |above: f64, height: f64, shown: bool| {
            if shown { (above + TITLE + 4.0, above + TITLE + 4.0 + height) } else { (above, above) }
        };
        let power = panel(lanes.1, if width < 500.0 { 96.0 } else { 104.0 }, !self.supply_w.is_empty());
        let charge = panel(power.1, if width < 500.0 { 72.0 } else { 76.0 }, self.charge.is_some());
        let (from_s, to_s) = (view.from * self.horizon_s(), view.to * self.horizon_s());
        let height = charge.1 + if self.start.is_some() { AXIS } else { AXIS - 15.0 };
        Frame { left, right: (width - 18.0).max(left + 1.0), lane, lanes, power, charge, height, from_s, to_s }
    }

    pub fn draw<B: DrawingBackend>(&self, pen: &Pen<B>, frame: &Frame, theme: &Theme) {
        let panels = [frame.lanes, frame.power, frame.charge];
        for &panel in panels.iter().filter(|panel| panel.1 > panel.0) {
            self.dark_s.iter().for_each(|&dark_s| frame.band(pen, dark_s, panel, theme.shadow.mix(0.13)));
        }
        self.draw_axis(pen, frame, theme);
        self.draw_lanes(pen, frame, theme);
        if !self.supply_w.is_empty() {
            self.draw_power(pen, frame, theme);
        }
        if let Some(charge) = &self.charge {
            self.draw_charge(pen, frame, theme, charge);
        }
    }

    fn draw_axis<B: DrawingBackend>(&self, pen: &Pen<B>, frame: &Frame, theme: &Theme) {
        const STRIDES_S: [f64; 19] = [
            0.3, 1.5, 6.0, 15.0, 30.0, 60.0, 120.0, 300.0, 600.0, 900.0, 1200.0, 1800.0, 3600.0, 7200.0, 10_800.0,
            21_600.0, 43_200.0, 86_400.0, 864_000.0,
        ];
        let least_s = (frame.to_s - frame.from_s) * 58.0 / (frame.right - frame.left);
        let stride_s = STRIDES_S.into_iter().find(|&stride_s| stride_s >= least_s).unwrap_or(4_320_000.0);
        let (unit_s, unit) =
            if frame.to_s > 30_000.0 && stride_s >= 3600.0 { (3600.0, "hours") } else { (60.0, "min") };
        let (first_row, second_row) = (frame.bottom() + 14.0, frame.bottom() + 29.0);
        let label_x = frame.left - 20.0;
        pen.text(unit, (label_x + if unit == "min" { 0.0 } else { 6.0 }, first_row), HPos::Right, theme.muted);
        if self.start.is_some() {
            pen.text("UTC", (label_x - 2.0, second_row), HPos::Right, theme.muted);
        }
        for tick in (frame.from_s / stride_s).ceil() as usize..=(frame.to_s / stride_s + 1e-9) as usize {
            let (time_s, x) = (tick as f64 * stride_s, frame.x(tick as f64 * stride_s));
            for (top, bottom) in [frame.lanes, frame.power, frame.charge] {
                pen.fill((x, top), (x + 1.0, bottom), theme.muted.mix(0.13));
            }
            pen.fill((x, frame.bottom()), (x + 1.0, frame.bottom() + 4.0), theme.muted);
            pen.text(&words::number(time_s / unit_s, 3), (x, first_row), HPos::Center, theme.ink);
            if frame.lanes.0 > TITLE {
                pen.text(&words::number(time_s / unit_s, 3), (x, frame.lanes.0 - 9.0), HPos::Center, theme.muted);
            }
            if let Some(start) = self.start {
                let shown = if stride_s >= 86_400.0 {
                    5..10
                } else if stride_s >= 60.0 {
                    11..16
                } else {
                    11..19
                };
                pen.text(&start.plus_s(time_s).iso()[shown], (x, second_row), HPos::Center, theme.muted);
            }
        }
        pen.fill((frame.left, frame.bottom()), (frame.right, frame.bottom() + 1.0), theme.muted);
    }

    /// A panel's title, and its legend from the right.
    fn draw_title<B: DrawingBackend>(
        pen: &Pen<B>,
        frame: &Frame,
        theme: &Theme,
        top: f64,
        title: &str,
        keys: &[(&str, plotters::style::RGBAColor, f64)],
    ) {
        let (mut x, y) = (frame.right, top - 12.0);
        pen.text(title, (frame.left, y), HPos::Left, theme.ink);
        for &(label, color, thickness) in keys.iter().rev() {
            x -= 6.4 * label.chars().count() as f64;
            pen.text(label, (x, y), HPos::Left, theme.muted);
            pen.fill((x - 18.0, y - thickness / 2.0), (x - 5.0, y + thickness / 2.0), color);
            x -= 30.0;
        }
    }

    fn draw_lanes<B: DrawingBackend>(&self, pen: &Pen<B>, frame: &Frame, theme: &Theme) {
        let mut keys = Vec::new();
        keys.extend(self.lanes.iter().any(|lane| !lane.closed.is_empty()).then_some((
            "not allowed",
            theme.muted.mix(0.6),
            1.0,
        )));
        keys.extend(self.lanes.iter().any(|lane| !lane.joint_starts.is_empty()).then_some((
            "starts together",
            theme.ink.mix(1.0),
            4.0,
        )));
        keys.extend((self.lanes.iter().any(|lane| !lane.dark_s.is_empty()) || !self.dark_s.is_empty()).then_some((
            "eclipse",
            theme.shadow.mix(0.2),
            10.0,
        )));
        Self::draw_title(
            pen,
            frame,
            theme,
            TITLE,
            if self.lanes.is_empty() {
                "No tasks"
            } else if self.lanes.iter().any(|lane| !lane.pinned.is_empty()) {
                "Schedule (● pinned)"
            } else {
                "Schedule"
            },
            &keys,
        );
        let seconds = |run: &Run| (run.start as f64 * self.step_s, run.end as f64 * self.step_s);
        for (index, lane) in self.lanes.iter().enumerate() {
            let top = frame.lanes.0 + frame.lane * index as f64;
            let (middle, half) = (
                top + frame.lane / 2.0,
                if lane.stripes.len() > 1 { frame.lane / 2.0 - 3.0 } else { (0.32 * frame.lane).round() },
            );
            lane.dark_s
                .iter()
                .for_each(|&dark_s| frame.band(pen, dark_s, (top, top + frame.lane), theme.shadow.mix(0.13)));
            pen.fill(
                (frame.left, top),
                (frame.right, top + 1.0),
                theme.muted.mix(if lane.stripes.len() > 1 { 0.3 } else { 0.1 }),
            );
            pen.text(&fitted(&lane.label, frame.left - 10.0), (frame.left - 8.0, middle + 1.0), HPos::Right, theme.ink);
            lane.closed
                .iter()
                .for_each(|run| frame.band(pen, seconds(run), (middle, middle + 1.0), theme.muted.mix(0.6)));
            for (place, stripe) in lane.stripes.iter().enumerate() {
                let edge = |place: usize| middle - half + (2.0 * half + 1.0) * place as f64 / lane.stripes.len() as f64;
                stripe.runs.iter().for_each(|run| {
                    frame.band(pen, seconds(run), (edge(place), edge(place + 1)), theme.series(stripe.color))
                });
            }
            let pins = lane.pinned.iter().map(|run| frame.x((run.start + run.end) as f64 / 2.0 * self.step_s));
            for x in pins.filter(|x| (frame.left..frame.right).contains(x)) {
                pen.disc((x, middle), 5.0, theme.surface);
                pen.disc((x, middle), 3.0, theme.ink);
            }
            for x in lane
                .joint_starts
                .iter()
                .map(|&step| frame.x(step as f64 * self.step_s))
                .filter(|x| (frame.left..frame.right).contains(x))
            {
                pen.fill((x - 1.0, top), (x + 2.0, top + frame.lane), theme.ink);
            }
        }
    }

    /// Draws a panel's scale, and returns the height of a value.
    fn draw_scale<B: DrawingBackend>(
        pen: &Pen<B>,
        frame: &Frame,
        theme: &Theme,
        (top, bottom): (f64, f64),
        (low, high): (f64, f64),
        unit: &str,
    ) -> impl Fn(f64) -> f64 + use<B> {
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

    fn draw_power<B: DrawingBackend>(&self, pen: &Pen<B>, frame: &Frame, theme: &Theme) {
        let keys = [("supply", theme.sun.mix(0.6), 10.0), ("load", theme.ink.mix(1.0), 2.0)];
        Self::draw_title(
            pen,
            frame,
            theme,
            frame.power.0,
            "Power",
            &keys[..if self.load_w.is_empty() { 1 } else { 2 }],
        );
        let peak_w = self.supply_w.iter().chain(&self.load_w).copied().fold(0.1, f64::max);
        let y = Self::draw_scale(pen, frame, theme, frame.power, (0.0, 1.04 * peak_w), " W");
        let supply = self.stairs(frame, &self.supply_w, &y);
        pen.polygon(supply.iter().copied().chain([(frame.right, y(0.0)), (frame.left, y(0.0))]), theme.sun.mix(0.28));
        pen.line(supply, 1.5, theme.sun);
        pen.line(self.stairs(frame, &self.load_w, &y), 1.5, theme.ink);
    }

    fn draw_charge<B: DrawingBackend>(&self, pen: &Pen<B>, frame: &Frame, theme: &Theme, charge: &Charge) {
        let floor = format!("floor {}", words::percent(charge.floor));
        Self::draw_title(pen, frame, theme, frame.charge.0, "Battery charge", &[(&floor, theme.limit.mix(1.0), 1.0)]);
        let low =
            ((100.0 * charge.soc.iter().copied().fold(charge.floor, f64::min) - 5.0) / 10.0).floor().max(0.0) * 10.0;
        let y = Self::draw_scale(pen, frame, theme, frame.charge, (low, 100.0), "%");
        pen.dashes(frame.left, frame.right, y(100.0 * charge.floor), theme.limit);
        if charge.soc.len() > self.steps {
            let shown = self.shown_steps(frame);
            let stride = ((shown.len() as f64 / (frame.right - frame.left) / 2.0) as usize).max(1);
            let point = |edge: usize| {
                // At the view's ends the line is cut partway through a step.
                let place = (edge as f64).max(frame.from_s / self.step_s).min(frame.to_s / self.step_s);
                let step = (place as usize).min(self.steps - 1);
                let soc = charge.soc[step] + (place - step as f64) * (charge.soc[step + 1] - charge.soc[step]);
                (frame.x(place * self.step_s), y(100.0 * soc))
            };
            let line: Vec<Point> = shown.clone().step_by(stride).chain([shown.end]).map(point).collect();
            pen.polygon(
                line.iter().copied().chain([(frame.right, y(low)), (frame.left, y(low))]),
                theme.charge.mix(0.12),
            );
            pen.line(line, 2.0, theme.charge);
        }
    }
}
