//! Results as tables. The page, the terminal and CSV files all show the same ones.

use std::cmp::Ordering;

use crate::mission::{Mission, Power};
use crate::orbit::time::Utc;
use crate::plan::downlink::{DownlinkPlan, every_pass};
use crate::plan::imaging::ImagingPlan;
use crate::words;

#[derive(Clone, Debug, PartialEq)]
pub enum Cell {
    Text(String),
    /// With the decimals that people are shown.
    Number(f64, usize),
    Time(Utc),
    Empty,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Sheet {
    /// With their units.
    pub columns: Vec<String>,
    pub rows: Vec<Vec<Cell>>,
}

impl Cell {
    pub fn text(text: impl Into<String>) -> Self {
        Self::Text(text.into())
    }

    /// With decimals only if it is not whole.
    pub fn amount(value: f64) -> Self {
        Self::Number(value, if value.fract() == 0.0 { 0 } else { 2 })
    }

    /// Empty if the mission has no date.
    pub fn time(start: Option<Utc>, time_s: f64) -> Self {
        start.map_or(Self::Empty, |start| Self::Time(start.plus_s(time_s)))
    }

    pub fn shown(&self) -> String {
        match self {
            Self::Text(text) => text.clone(),
            Self::Number(value, decimals) => words::fixed(*value, *decimals),
            Self::Time(time) => time.iso().replace('T', " ").replace('Z', ""),
            Self::Empty => String::new(),
        }
    }

    pub fn order(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Self::Number(a, _), Self::Number(b, _)) => a.total_cmp(b),
            (Self::Time(a), Self::Time(b)) => a.since_s(*b).total_cmp(&0.0),
            // "Sat 9" comes before "Sat 10".
            (Self::Text(a), Self::Text(b)) => {
                let key = |text: &str| {
                    (text.trim_end_matches(|letter: char| letter.is_ascii_digit()).to_lowercase(), text.len())
                };
                key(a).cmp(&key(b)).then(a.cmp(b))
            }
            _ => (*self == Self::Empty).cmp(&(*other == Self::Empty)),
        }
    }
}

impl Sheet {
    pub fn new<const N: usize>(columns: [&str; N], rows: impl IntoIterator<Item = [Cell; N]>) -> Self {
        Self { columns: columns.map(String::from).into(), rows: rows.into_iter().map(Vec::from).collect() }
    }

    pub fn is_numeric(&self, column: usize) -> bool {
        self.rows
            .iter()
            .map(|row| &row[column])
            .find(|cell| **cell != Cell::Empty)
            .is_some_and(|cell| matches!(cell, Cell::Number(..)))
    }

    pub fn passes(mission: &Mission, power: &[Power]) -> Self {
        let start = mission.start_time();
        let rows = every_pass(power).into_iter().map(|(satellite, pass)| {
            let cut = match (pass.rise_s == 0.0, pass.set_s == mission.horizon_s()) {
                (true, true) => "never sets",
                (true, false) => "up at the start",
                (false, true) => "up at the end",
                (false, false) => "",
            };
            [
                Cell::text(&power[satellite].name),
                Cell::text(&mission.stations[pass.site].name),
                Cell::time(start, pass.rise_s),
                Cell::time(start, pass.culmination_s),
                Cell::time(start, pass.set_s),
                Cell::Number((pass.set_s - pass.rise_s) / 60.0, 1),
                Cell::Number(pass.max_elevation_deg, 1),
                Cell::text(cut),
            ]
        });
        let columns = [
            "Satellite",
            "Station",
            "Rise (UTC)",
            "Highest (UTC)",
            "Set (UTC)",
            "Length (min)",
            "Elevation (°)",
            "Note",
        ];
        Self::new(columns, rows)
    }

    pub fn contacts(mission: &Mission, plan: &DownlinkPlan) -> Self {
        let start = mission.start_time();
        let rows = plan.contacts.iter().map(|contact| {
            [
                Cell::text(&contact.satellite),
                Cell::text(&contact.station),
                Cell::time(start, contact.start_s),
                Cell::time(start, contact.end_s),
                Cell::Number(contact.end_s - contact.start_s, 1),
                Cell::Number(contact.received_bits / words::BITS_PER_MB, 3),
            ]
        });
        Self::new(["Satellite", "Station", "Start (UTC)", "End (UTC)", "Length (s)", "Received (MB)"], rows)
    }

    pub fn observations(mission: &Mission, plan: &ImagingPlan) -> Self {
        let start = mission.start_time();
        let rows = plan.observations.iter().map(|it| {
            let [from, to] = [it.start_s, it.end_s].map(|time_s| Cell::time(start, time_s as f64));
            [Cell::text(&it.target), from, to, Cell::amount(mission.imaging.targets[it.target_index].profit)]
        });
        Self::new(["Target", "Start (UTC)", "End (UTC)", "Profit"], rows)
    }

    pub fn missed(mission: &Mission, plan: &ImagingPlan) -> Self {
        let profit = |index: usize| Cell::amount(mission.imaging.targets[index].profit);
        let rows = plan
            .missed
            .iter()
            .map(|it| [Cell::text(&it.target), profit(it.target_index), Cell::text(it.reason.words())]);
        Self::new(["Missed target", "Profit", "Why"], rows)
    }

    pub fn senders(plan: &DownlinkPlan) -> Self {
        let megabytes = |bits: f64| Cell::Number(bits / words::BITS_PER_MB, 2);
        let rows = plan.satellites.iter().map(|sender| {
            [
                Cell::text(&sender.name),
                Cell::text(sender.limit.word()),
                megabytes(sender.received_bits),
                megabytes(sender.data_bits.last().copied().unwrap_or(0.0)),
                megabytes(sender.spilled_bits),
            ]
        });
        Self::new(["Satellite", "Limited by", "Received (MB)", "Left on board (MB)", "Spilled (MB)"], rows)
    }
}
