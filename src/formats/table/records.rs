//! From a table's rows to the parts of a mission.

use super::{Kind, Record, Value};
use crate::formats::typed;
use crate::mission::Task;
use crate::mission::ground::Station;
use crate::mission::imaging::Target;
use crate::mission::values::{Limits, Series};
use crate::physics::orbit::time::Utc;
use crate::support::error::Error;

#[derive(Clone, Debug, PartialEq)]
pub enum Table {
    Tasks(Vec<Task>),
    Stations(Vec<Station>),
    Targets(Vec<Target>),
    Supply { supply_w: Vec<f64>, step_s: f64, start: Option<Utc> },
}

/// A record, read by the keys of its kind's columns.
struct Reader<'a>(Kind, &'a Record);

impl Reader<'_> {
    fn get(&self, key: &str) -> &Value {
        let column = self.0.columns().iter().position(|column| column.names.split(' ').next() == Some(key));
        column.map_or(&Value::Empty, |column| &self.1.values[column])
    }

    fn number(&self, key: &str) -> Option<f64> {
        if let Value::Number(value) = self.get(key) { Some(*value) } else { None }
    }

    fn text(&self, key: &str) -> String {
        if let Value::Text(text) = self.get(key) { text.clone() } else { String::new() }
    }

    fn name(&self, noun: &str, index: usize) -> String {
        Some(self.text("name")).filter(|name| !name.is_empty()).unwrap_or(format!("{noun} {}", index + 1))
    }

    fn fault(&self, cause: impl std::fmt::Display) -> Error {
        Error::new(format!("line {}: {cause}", self.1.line))
    }

    fn task(&self, index: usize, step_s: f64) -> Result<Task, Error> {
        let pair = |what: &str, keys: [&str; 2], whole: &dyn Fn(f64) -> Result<usize, String>| {
            let [min, max] = keys.map(|key| {
                self.number(key).map(whole).transpose().map_err(|cause| self.fault(format!("the {what} {cause}")))
            });
            let limits = Limits(min?, max?);
            if limits.span().min > limits.span().max {
                Err(self.fault(format!("the least {what} is above the most. Swap them")))
            } else {
                Ok(limits)
            }
        };
        let count = |count: f64| if count.fract() == 0.0 { Ok(count as usize) } else { Err("must be whole".into()) };
        let steps = |time_s: f64| typed::steps(time_s / 60.0, step_s);
        Ok(Task {
            name: self.name("Task", index),
            subsystem: self.text("subsystem"),
            power_w: Series::Constant(self.number("power").unwrap_or(0.0)),
            priority: Series::Constant(self.number("priority").unwrap_or(0.0)),
            starts: pair("number of starts", ["minstarts", "maxstarts"], &count)?,
            duration: pair("duration", ["minduration", "maxduration"], &steps)?,
            period: pair("period", ["minperiod", "maxperiod"], &steps)?,
            window: pair("window", ["windowfrom", "windowto"], &steps)?,
            ..Task::default()
        })
    }

    fn station(&self, index: usize) -> Station {
        let usual = Station::new(
            &self.name("Station", index),
            self.number("latitude").unwrap_or(0.0),
            self.number("longitude").unwrap_or(0.0),
        );
        Station {
            height_m: self.number("height").unwrap_or(usual.height_m),
            min_elevation_deg: self.number("minelevation").unwrap_or(usual.min_elevation_deg),
            rate_bps: self.number("rate").unwrap_or(usual.rate_bps),
            energy_j_per_bit: self.number("energy").unwrap_or(usual.energy_j_per_bit),
            efficiency: self.number("efficiency").unwrap_or(usual.efficiency),
            ..usual
        }
    }

    fn target(&self, index: usize) -> Target {
        let usual = Target::default();
        Target {
            name: self.name("Target", index),
            lat_deg: self.number("latitude").unwrap_or(0.0),
            lon_deg: self.number("longitude").unwrap_or(0.0),
            profit: self.number("profit").unwrap_or(0.0),
            duration_s: self.number("duration").unwrap_or(usual.duration_s),
            min_elevation_deg: self.number("minelevation").unwrap_or(usual.min_elevation_deg),
            energy_j: self.number("energy").unwrap_or(usual.energy_j),
            memory_bits: self.number("memory").unwrap_or(usual.memory_bits),
            daylight: *self.get("daylight") == Value::Flag(true),
            arrives_s: self.number("arrives").unwrap_or(0.0),
            cancelled_s: self.number("cancelled"),
            urgent: *self.get("urgent") == Value::Flag(true),
            ..usual
        }
    }
}

/// Times, where there are any, must be evenly spaced. Their spacing is the step.
fn supply(rows: &[Reader], step_s: f64) -> Result<Table, Error> {
    let start = if let Value::Date(start) = rows[0].get("time") { Some(*start) } else { None };
    let time_s = |row: &Reader| match (row.get("time"), start) {
        (Value::Date(time), Some(start)) => Some(time.since_s(start)),
        (_, Some(_)) => None,
        _ => row.number("time"),
    };
    let mut step_s = step_s;
    if rows.len() > 1 && rows.iter().any(|row| *row.get("time") != Value::Empty) {
        let times_s = rows.iter().map(|row| {
            time_s(row).ok_or_else(|| row.fault("its time is missing, or not like the first. Give one in each row"))
        });
        let times_s = times_s.collect::<Result<Vec<f64>, _>>()?;
        let gap_s = times_s[1] - times_s[0];
        if let Some(uneven) =
            times_s.windows(2).position(|two| gap_s <= 0.0 || (two[1] - two[0] - gap_s).abs() > 0.05 * gap_s)
        {
            return Err(rows[uneven + 1]
                .fault("the times must rise by the same amount in each row. Sort them, and fill any gap"));
        }
        step_s = ((times_s[rows.len() - 1] - times_s[0]) / (rows.len() - 1) as f64 * 100.0).round() / 100.0;
    }
    Ok(Table::Supply { supply_w: rows.iter().filter_map(|row| row.number("supply")).collect(), step_s, start })
}

impl Table {
    pub(super) fn new(kind: Kind, records: &[Record], step_s: f64) -> Result<Self, Error> {
        let rows: Vec<Reader> = records.iter().map(|record| Reader(kind, record)).collect();
        let numbered = || rows.iter().enumerate();
        Ok(match kind {
            Kind::Tasks => {
                Self::Tasks(numbered().map(|(index, row)| row.task(index, step_s)).collect::<Result<_, _>>()?)
            }
            Kind::Stations => Self::Stations(numbered().map(|(index, row)| row.station(index)).collect()),
            Kind::Targets => Self::Targets(numbered().map(|(index, row)| row.target(index)).collect()),
            Kind::Supply => supply(&rows, step_s)?,
        })
    }
}
