//! Runs or contacts, power and buffers over one time axis.

mod frame;
mod panels;

use plotters::prelude::Color;
use plotters::style::text_anchor::HPos;

use super::pen::{Pen, fitted};
use super::theme::Theme;
use crate::formats::sheet::{Cell, Sheet};
use crate::physics::orbit::time::Utc;
use crate::planner::problem::steps::Run;
use crate::support::words;
pub use frame::{Frame, View};

const TITLE: f64 = 26.0;
/// Only so many are marked.
pub const MAX_BREACHES: usize = 30;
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
    /// What does not keep to whole steps.
    pub bars: Vec<Bar>,
    /// A second plan under the first: spans, each with how much of the time it is on.
    pub shares: Vec<((f64, f64), f64)>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Bar {
    pub span_s: (f64, f64),
    pub color: usize,
    /// A chance, such as a pass, and not its use.
    pub faint: bool,
    /// What the read-out calls it.
    pub name: String,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Level {
    pub title: &'static str,
    /// With the space before it, if it takes one.
    pub unit: &'static str,
    /// At the start, and after each step.
    pub values: Vec<f64>,
    pub full: f64,
    pub limit: Limit,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Limit {
    Floor(f64),
    Full,
    #[default]
    None,
}

impl Level {
    pub fn charge(soc: impl Iterator<Item = f64>, floor: f64) -> Self {
        let values = soc.map(|soc| 100.0 * soc).collect();
        Self { title: "Battery charge", unit: "%", values, full: 100.0, limit: Limit::Floor(100.0 * floor) }
    }

    pub fn data(title: &'static str, bits: &[f64], full_bits: f64) -> Self {
        let (unit_bits, unit) = words::data_unit(full_bits);
        let values = bits.iter().map(|bits| bits / unit_bits).collect();
        Self { title, unit, values, full: (full_bits / unit_bits).max(1e-3), limit: Limit::Full }
    }

    /// From one for each step.
    pub fn price(value_per_wh: &[f64]) -> Self {
        let values: Vec<f64> = value_per_wh.first().into_iter().chain(value_per_wh).copied().collect();
        let full = 1.1 * values.iter().copied().fold(1.0, f64::max);
        Self { title: "Price of energy (value per Wh)", unit: "", values, full, limit: Limit::None }
    }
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
    /// Broken rules, in order: the lane, or none for the power, and when.
    pub breaches: Vec<(Option<usize>, (f64, f64))>,
    /// At most two.
    pub levels: Vec<Level>,
    /// Marked through every panel.
    pub passes_s: Vec<(f64, f64)>,
    /// Of the lanes, and what their faint bars are.
    pub title: &'static str,
    pub faint: &'static str,
    /// Where the lanes' labels do not say what the colours are.
    pub legend: Vec<(usize, String)>,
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
        let first = panel(power.1, 76.0, !self.levels.is_empty());
        let levels = [first, panel(first.1, 76.0, self.levels.len() > 1)];
        let (from_s, to_s) = (view.from * self.horizon_s(), view.to * self.horizon_s());
        let height = levels[1].1 + if self.start.is_some() { AXIS } else { AXIS - 15.0 };
        Frame { left, right: (width - 18.0).max(left + 1.0), lane, lanes, power, levels, height, from_s, to_s }
    }

    pub fn draw(&self, pen: &Pen, frame: &Frame, theme: &Theme) {
        for panel in frame.panels() {
            for &pass_s in &self.passes_s {
                frame.band(pen, pass_s, panel, theme.series(0).mix(0.07));
                frame.band(pen, pass_s, (panel.0 - 2.0, panel.0), theme.series(0).mix(0.7));
            }
            self.dark_s.iter().for_each(|&dark_s| frame.band(pen, dark_s, panel, theme.shadow.mix(0.13)));
        }
        self.draw_axis(pen, frame, theme);
        self.draw_lanes(pen, frame, theme);
        if !self.supply_w.is_empty() {
            self.draw_power(pen, frame, theme);
        }
        self.levels
            .iter()
            .zip(frame.levels)
            .for_each(|(level, panel)| self.draw_level(pen, frame, theme, level, panel));
        let mut numbered = Vec::new();
        for (number, &(lane, span_s)) in (1..=MAX_BREACHES).zip(&self.breaches) {
            let (top, bottom) = lane.map_or((frame.power.0, frame.bottom()), |lane| frame.lane(lane));
            frame.band(pen, span_s, (top + 1.0, bottom), theme.limit.mix(0.08));
            frame.band(pen, span_s, (bottom - 2.0, bottom), theme.limit.mix(0.7));
            if span_s.1 > frame.from_s && span_s.0 < frame.to_s {
                let mut at = ((frame.clipped_x(span_s.0) + frame.clipped_x(span_s.1)) / 2.0, top + 9.0);
                while numbered.iter().any(|other: &(f64, f64)| other.1 == at.1 && (other.0 - at.0).abs() < 17.0) {
                    at.0 += 17.0;
                }
                numbered.push(at);
                pen.disc(at, 8.0, theme.limit);
                pen.text(&format!("{number}"), (at.0, at.1 + 1.0), HPos::Center, theme.surface);
            }
        }
    }

    /// What is on in each lane, and then the panels' figures in each step.
    pub fn sheet(&self) -> Sheet {
        let minutes = |time_s: f64| Cell::Number(time_s / 60.0, 1);
        let mut rows = Vec::new();
        for lane in &self.lanes {
            let runs = lane
                .stripes
                .iter()
                .flat_map(|it| &it.runs)
                .map(|run| ((run.start as f64 * self.step_s, run.end as f64 * self.step_s), "on"));
            let bars =
                lane.bars.iter().map(|bar| (bar.span_s, if bar.name.is_empty() { self.faint } else { &bar.name }));
            rows.extend(runs.chain(bars).map(|(span_s, what)| {
                [Cell::text(&lane.label), minutes(span_s.0), minutes(span_s.1), Cell::text(what)]
            }));
        }
        let levels =
            self.levels.iter().map(|level| (level.title, level.unit.trim(), level.values.get(1..).unwrap_or_default()));
        for (title, unit, values) in
            [("Supply", "W", &self.supply_w[..]), ("Load", "W", &self.load_w)].into_iter().chain(levels)
        {
            let name = Cell::Text(if unit.is_empty() { title.into() } else { format!("{title} ({unit})") });
            let row = |(step, &value): (usize, &f64)| {
                [
                    name.clone(),
                    minutes(step as f64 * self.step_s),
                    minutes((step + 1) as f64 * self.step_s),
                    Cell::Number(value, 2),
                ]
            };
            rows.extend(values.iter().enumerate().map(row));
        }
        Sheet::new(["Row", "From (min)", "To (min)", "What"], rows)
    }

    fn draw_axis(&self, pen: &Pen, frame: &Frame, theme: &Theme) {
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
            for (top, bottom) in frame.panels() {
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
    fn draw_title(
        pen: &Pen,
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
            if x - 24.0 < frame.left + 6.8 * title.chars().count() as f64 {
                return;
            }
            pen.text(label, (x, y), HPos::Left, theme.muted);
            pen.fill((x - 18.0, y - thickness / 2.0), (x - 5.0, y + thickness / 2.0), color);
            x -= 30.0;
        }
    }

    fn draw_lanes(&self, pen: &Pen, frame: &Frame, theme: &Theme) {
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
        keys.extend((!self.passes_s.is_empty()).then_some(("pass", theme.series(0).mix(0.7), 2.0)));
        keys.extend((!self.faint.is_empty()).then_some((self.faint, theme.series(0).mix(0.25), 10.0)));
        let pinned = if self.lanes.iter().any(|lane| !lane.pinned.is_empty()) { " (● pinned)" } else { "" };
        Self::draw_title(pen, frame, theme, TITLE, &format!("{}{pinned}", self.title), &keys);
        let is_shared = self.lanes.iter().any(|lane| !lane.shares.is_empty());
        let seconds = |run: &Run| (run.start as f64 * self.step_s, run.end as f64 * self.step_s);
        for (index, lane) in self.lanes.iter().enumerate() {
            let top = frame.lanes.0 + frame.lane * index as f64;
            let (middle, half) = (
                top + frame.lane / 2.0,
                if lane.stripes.len() > 1 { frame.lane / 2.0 - 3.0 } else { (0.32 * frame.lane).round() },
            );
            // With a second plan the two share the lane.
            let lower = if is_shared { middle } else { middle + half + 1.0 };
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
                let edge =
                    |place: usize| middle - half + (lower - middle + half) * place as f64 / lane.stripes.len() as f64;
                stripe.runs.iter().for_each(|run| {
                    frame.band(pen, seconds(run), (edge(place), edge(place + 1)), theme.series(stripe.color))
                });
            }
            for &(span_s, share) in &lane.shares {
                frame.band(pen, span_s, (middle + 1.0, middle + half + 1.0), theme.series(0).mix(share.min(1.0)));
            }
            for bar in &lane.bars {
                let color = theme.series(bar.color).mix(if bar.faint { 0.25 } else { 1.0 });
                frame.band(pen, bar.span_s, (middle - half, lower), color);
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
}
