//! Results as tables. The page, the terminal and CSV files all show the same ones.

use std::cmp::Ordering;

use crate::physics::orbit::time::Utc;
use crate::support::words;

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
}
