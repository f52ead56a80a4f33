//! The timeline's layout, its axis and lanes, and its table.

use plotters::prelude::Color;
use plotters::style::text_anchor::HPos;

use super::content::{Lane, Timeline};
use super::density;
use super::frame::{Frame, View};
use crate::formats::sheet::{Cell, Sheet};
use crate::planner::problem::steps::Run;
use crate::plot::pen::{Pen, fitted};
use crate::plot::theme::Theme;
use crate::support::words;

const TITLE: f64 = 26.0;
/// Only so many are marked.
pub const MAX_BREACHES: usize = 30;
const AXIS: f64 = 40.0;
/// Lanes taller than this together get the minutes above them too.
const TALL: f64 = 450.0;

fn title_width(title: &str) -> f64 {
    6.8 * title.chars().count() as f64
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
        let lane = (190.0 / self.lanes.len() as f64).clamp(15.0, 24.0).floor().max(stripes * stripe + 5.0);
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
            let turns = lane.turns_s.iter().map(|&turn_s| (turn_s, "turning"));
            rows.extend(runs.chain(bars).chain(turns).map(|(span_s, what)| {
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
    pub(super) fn draw_title(
        pen: &Pen,
        frame: &Frame,
        theme: &Theme,
        top: f64,
        title: &str,
        keys: &[(&str, plotters::style::RGBAColor, f64)],
    ) {
        let (mut x, y) = (frame.right, top - 12.0);
        // On a phone, a long one begins over the lanes' names.
        pen.text(title, (frame.left.min(frame.right - title_width(title)).max(0.0), y), HPos::Left, theme.ink);
        for &(label, color, thickness) in keys.iter().rev() {
            x -= 6.4 * label.chars().count() as f64;
            if x - 24.0 < frame.left + title_width(title) {
                return;
            }
            pen.text(label, (x, y), HPos::Left, theme.muted);
            pen.fill((x - 18.0, y - thickness / 2.0), (x - 5.0, y + thickness / 2.0), color);
            x -= 30.0;
        }
    }

    fn title_with_signs(&self, frame: &Frame) -> String {
        let used = |has: fn(&Lane) -> bool| self.lanes.iter().any(has);
        let is_dense = self.lanes.iter().flat_map(|lane| &lane.stripes).any(|stripe| {
            let seconds = |run: &Run| (run.start as f64 * self.step_s, run.end as f64 * self.step_s);
            density::is_dense(frame, &stripe.runs.iter().map(seconds).collect::<Vec<_>>())
        });
        let signs = [
            (is_dense, "▂ share of the time on"),
            (used(|lane| !lane.pinned.is_empty()), "● pinned"),
            (used(|lane| !lane.deliveries.is_empty()), "▼ image delivered"),
            (used(|lane| lane.continued || lane.continues), "► continues"),
        ];
        let signs: Vec<&str> = signs.into_iter().filter(|sign| sign.0).map(|sign| sign.1).collect();
        let mut titles = (1..=signs.len()).map(|count| format!("{} ({})", self.title, signs[..count].join(", ")));
        titles.rfind(|title| title_width(title) <= frame.right).unwrap_or(self.title.into())
    }

    /// Arrows where a run crosses an end of the plan, and each image's wait for the ground.
    fn draw_signs(&self, pen: &Pen, frame: &Frame, theme: &Theme, lane: &Lane, (middle, half): (f64, f64)) {
        let arrow = |x: f64| pen.polygon([(x, middle - 4.0), (x + 6.0, middle), (x, middle + 4.0)], theme.ink);
        if lane.continued && frame.from_s <= 0.0 {
            arrow(frame.left - 6.5);
        }
        if lane.continues && frame.to_s >= self.horizon_s() - self.step_s / 2.0 {
            arrow(frame.right + 2.0);
        }
        let color = theme.series(lane.bars.first().map_or(0, |bar| bar.color));
        for x in lane.images_s.iter().map(|&time_s| frame.x(time_s)).filter(|x| (frame.left..=frame.right).contains(x))
        {
            pen.fill((x - 1.5, middle - half), (x + 1.5, middle + half), color);
        }
        for &wait_s in &lane.deliveries {
            frame.band(pen, wait_s, (middle + half - 1.0, middle + half), color);
        }
        for x in
            lane.deliveries.iter().map(|wait_s| frame.x(wait_s.1)).filter(|x| (frame.left..=frame.right).contains(x))
        {
            pen.polygon([(x - 3.5, middle - 1.0), (x + 3.5, middle - 1.0), (x, middle + half + 1.0)], theme.ink);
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
        keys.extend(self.lanes.iter().any(|lane| !lane.turns_s.is_empty()).then_some((
            "turning",
            theme.ink.mix(0.6),
            4.0,
        )));
        keys.extend((!self.passes_s.is_empty()).then_some(("pass", theme.series(0).mix(0.7), 2.0)));
        keys.extend((!self.faint.is_empty()).then_some((self.faint, theme.series(0).mix(0.25), 10.0)));
        Self::draw_title(pen, frame, theme, TITLE, &self.title_with_signs(frame), &keys);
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
                let spans_s: Vec<(f64, f64)> = stripe.runs.iter().map(seconds).collect();
                density::draw_runs(pen, frame, &spans_s, (edge(place), edge(place + 1)), theme.series(stripe.color));
            }
            for &(span_s, share) in &lane.shares {
                frame.band(pen, span_s, (middle + 1.0, middle + half + 1.0), theme.series(0).mix(share.min(1.0)));
            }
            for bar in &lane.bars {
                let color = theme.series(bar.color).mix(if bar.faint { 0.25 } else { 1.0 });
                frame.band(pen, bar.span_s, (middle - half, lower), color);
            }
            lane.turns_s
                .iter()
                .for_each(|&turn_s| frame.band(pen, turn_s, (middle - 2.0, middle + 2.0), theme.ink.mix(0.6)));
            self.draw_signs(pen, frame, theme, lane, (middle, half));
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
