//! A table's rows, read by the keys of its columns; and tasks made of them.

use super::cells::{Record, Value};
use super::layout::Layout;
use crate::formats::typed;
use crate::mission::Task;
use crate::mission::values::{Limits, Series};
use crate::support::error::Error;

pub struct Reader<'a> {
    pub layout: &'a Layout,
    pub record: &'a Record<'a>,
}

impl Reader<'_> {
    /// `None` if the table has no such column.
    fn in_mode(&self, key: &str, mode: Option<&String>) -> Option<&Value> {
        let column = self.layout.kind.place_of(key)?;
        let (at, _) = self.layout.meanings().find(|(_, it)| it.column == column && it.mode.as_ref() == mode)?;
        Some(&self.record.values[at])
    }

    pub fn get(&self, key: &str) -> &Value {
        self.in_mode(key, None).unwrap_or(&Value::Empty)
    }

    pub fn number(&self, key: &str) -> Option<f64> {
        if let Value::Number(value) = self.get(key) { Some(*value) } else { None }
    }

    /// An empty cell of a mode's own column is 0. Without such a column it is the figure for all modes.
    pub fn number_in(&self, key: &str, mode: Option<&String>) -> Option<f64> {
        match self.in_mode(key, mode).filter(|_| mode.is_some()) {
            Some(Value::Number(value)) => Some(*value),
            Some(_) => Some(0.0),
            None => self.number(key),
        }
    }

    pub fn needed(&self, key: &str) -> Result<f64, Error> {
        self.number(key).ok_or_else(|| self.fault(format!("the {key} is missing. Every row needs one")))
    }

    pub fn flag(&self, key: &str) -> Option<bool> {
        if let Value::Flag(flag) = self.get(key) { Some(*flag) } else { None }
    }

    pub fn text(&self, key: &str) -> Option<String> {
        if let Value::Text(text) = self.get(key) { Some(text.clone()).filter(|text| !text.is_empty()) } else { None }
    }

    pub fn name(&self, noun: &str, index: usize) -> String {
        self.text("name").unwrap_or(format!("{noun} {}", index + 1))
    }

    pub fn fault(&self, cause: impl std::fmt::Display) -> Error {
        Error::new(format!("{}: {cause}", self.layout.row_name(self.record.row.line)))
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
        let priority = if self.layout.place_of("priority").is_some() { self.needed("priority")? } else { 1.0 };
        Ok(Task {
            name: self.name("Task", index),
            subsystem: self.text("subsystem").unwrap_or_default(),
            power_w: Series::Constant(self.needed("power")?),
            priority: Series::Constant(priority),
            starts: pair("number of starts", ["minstarts", "maxstarts"], &count)?,
            duration: pair("duration", ["minduration", "maxduration"], &steps)?,
            period: pair("period", ["minperiod", "maxperiod"], &steps)?,
            window: pair("window", ["windowfrom", "windowto"], &steps)?,
            ..Task::default()
        })
    }
}

pub fn tasks(rows: &[Reader], step_s: f64, notes: &mut Vec<String>) -> Result<Vec<Task>, Error> {
    notes.extend(
        rows[0].layout.place_of("priority").is_none().then(|| "There is no priority, so each task gets 1.".into()),
    );
    rows.iter().enumerate().map(|(index, row)| row.task(index, step_s)).collect()
}
