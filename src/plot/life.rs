//! Supply, load, lowest charge and beta angle on each day of a mission's life.

use plotters::prelude::{Color, RGBColor};
use plotters::style::text_anchor::HPos;

use super::pen::{Pen, ticks};
use super::theme::Theme;
use crate::analysis::budget::result::Day;
use crate::analysis::budget::review::Review;
use crate::physics::orbit::time::{DAY_S, Utc};
use crate::support::words;

pub const HEIGHT: f64 = 330.0;
const LEFT: f64 = 44.0;
const RIGHT: f64 = 10.0;
const AXIS: f64 = 22.0;
const TITLE: f64 = 24.0;

struct Curve {
    name: &'static str,
    color: RGBColor,
    values: Vec<f64>,
}

struct Panel {
    unit: &'static str,
    curves: Vec<Curve>,
    /// A dashed line, and its name.
    limit: Option<(&'static str, f64)>,
    /// Values that the scale holds besides the curves'.
    holds: Vec<f64>,
    weight: f64,
}

/// The day under `x`.
pub fn day_at(x: f64, width: f64, days: usize) -> usize {
    (((x - LEFT) / (width - LEFT - RIGHT) * days as f64) as usize).min(days - 1)
}

pub fn x_of(day: f64, width: f64, days: usize) -> f64 {
    LEFT + (day + 0.5) / days as f64 * (width - LEFT - RIGHT)
}

fn panels(Review { mission, satellite, budget }: Review, theme: &Theme) -> Vec<Panel> {
    let curve = |name, color, of: &dyn Fn(&Day) -> Option<f64>| Curve {
        name,
        color,
        values: budget.days.iter().filter_map(of).collect(),
    };
    let growth = 1.0 + mission.required_margin();
    let watts = vec![
        curve("Supply", theme.sun, &|day| Some(day.supply_w)),
        curve("Load", theme.ink, &|day| Some(day.load_w)),
        curve("with margin", theme.series(4), &|day| Some(day.load_w * growth)),
    ];
    let charge = curve("Lowest charge", theme.charge, &|day| Some(100.0 * day.lowest_soc?));
    let floor = satellite.battery.map(|battery| ("floor", 100.0 * battery.min_soc));
    let beta = curve("Beta: the Sun's angle above the orbit", theme.shadow, &|day| day.beta_deg);
    let all = [
        Panel { unit: "W", curves: watts, limit: None, holds: vec![0.0], weight: 3.0 },
        Panel { unit: "%", curves: vec![charge], limit: floor, holds: vec![100.0], weight: 2.2 },
        Panel { unit: "°", curves: vec![beta], limit: None, holds: vec![0.0], weight: 1.8 },
    ];
    all.into_iter().filter(|panel| !panel.curves[0].values.is_empty()).collect()
}

impl Panel {
    fn draw(&self, pen: &Pen, theme: &Theme, width: f64, top: f64, bottom: f64) {
        let values = self
            .curves
            .iter()
            .flat_map(|curve| &curve.values)
            .chain(&self.holds)
            .chain(self.limit.iter().map(|it| &it.1));
        let (low, high) = values.fold((f64::MAX, f64::MIN), |(low, high), &value| (low.min(value), high.max(value)));
        let room = (0.05 * (high - low)).max(1e-3);
        let y = |value: f64| bottom - (value - low + room) / (high - low + 2.0 * room) * (bottom - top - TITLE);
        for tick in ticks(low - room, high + room, 4) {
            pen.fill((LEFT, y(tick)), (width - RIGHT, y(tick) + 1.0), theme.grid);
            pen.text(&words::number(tick, 2), (LEFT - 6.0, y(tick)), HPos::Right, theme.muted);
        }
        let (mut key_x, key_y) = (LEFT, top + TITLE / 2.0);
        pen.text(self.unit, (LEFT - 6.0, key_y), HPos::Right, theme.muted);
        for Curve { name, color, values } in &self.curves {
            let place = |(day, &value): (usize, &f64)| (x_of(day as f64, width, values.len()), y(value));
            let ends = [(LEFT, y(values[0])), (width - RIGHT, y(values[values.len() - 1]))];
            pen.line([ends[0]].into_iter().chain(values.iter().enumerate().map(place)).chain([ends[1]]), 1.5, *color);
            pen.fill((key_x, key_y - 1.0), (key_x + 12.0, key_y + 1.0), *color);
            pen.text(name, (key_x + 17.0, key_y), HPos::Left, theme.ink);
            key_x += 34.0 + 6.6 * name.len() as f64;
        }
        if let Some((name, value)) = self.limit {
            pen.dashes(LEFT, width - RIGHT, y(value), theme.limit);
            pen.dashes(key_x, key_x + 13.0, key_y, theme.limit);
            pen.text(name, (key_x + 17.0, key_y), HPos::Left, theme.ink);
        }
    }
}

/// Days after the launch, and their labels: the firsts of months where there are several, and otherwise days.
fn dates(launch: Option<Utc>, days: usize, most: usize) -> Vec<(usize, String)> {
    let label = |day: usize| {
        let Some(launch) = launch else { return [(day + 1).to_string(), "Day".into(), String::new()] };
        let date = launch.plus_s(day as f64 * DAY_S).date_in_words();
        let mut parts = date.split(' ').map(String::from);
        [parts.next(), parts.next().map(|month| month[..3].into()), parts.next()].map(Option::unwrap_or_default)
    };
    let mut marks = Vec::new();
    for (day, [number, month, year]) in (0..days).map(|day| (day, label(day))) {
        match (launch, days) {
            (None, _) => marks.push((day, format!("Day {number}"))),
            (_, ..70) => marks.push((day, format!("{number} {month}"))),
            _ => marks.extend((number == "1").then(|| (day, format!("{month} {year}")))),
        }
    }
    let stride = marks.len().div_ceil(most.max(1)).max(1);
    let round_stride =
        [1, 2, 3, 4, 6].into_iter().find(|&round| round >= stride).unwrap_or(stride.next_multiple_of(12));
    marks.into_iter().step_by(round_stride).collect()
}

pub fn draw(pen: &Pen, width: f64, theme: &Theme, review: Review) {
    let (panels, days, bottom) = (panels(review, theme), review.budget.days.len(), HEIGHT - AXIS);
    let (total, mut top) = (panels.iter().map(|panel| panel.weight).sum::<f64>(), 0.0);
    let worst_x = x_of(review.budget.worst_battery_day as f64, width, days);
    for panel in &panels {
        let next = top + bottom * panel.weight / total;
        pen.fill((worst_x - 2.0, top + TITLE), (worst_x + 2.0, next), theme.limit.mix(0.25));
        panel.draw(pen, theme, width, top, next);
        top = next;
    }
    pen.fill((LEFT, bottom), (width - RIGHT, bottom + 1.0), theme.muted);
    for (day, label) in dates(review.mission.launch_time(), days, (width / 90.0) as usize) {
        let x = x_of(day as f64 - 0.5, width, days);
        pen.fill((x, bottom), (x + 1.0, bottom + 4.0), theme.muted);
        pen.text(&label, (x.min(width - 30.0), bottom + 13.0), HPos::Center, theme.muted);
    }
}
