//! From a table's cells to values, in the mission file's units.

use chrono::NaiveDateTime;

use super::columns::Column;
use super::grid::{self, Row};
use super::layout::Layout;
use super::numbers::{self, Quantity};
use crate::formats::text::Origin;
use crate::physics::orbit::time::Utc;
use crate::support::error::Error;
use crate::support::words;

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Empty,
    Text(String),
    Flag(bool),
    /// Times are in seconds.
    Number(f64),
    Date(Utc),
}

pub struct Record<'a> {
    pub row: &'a Row,
    /// One for each header.
    pub values: Vec<Value>,
}

pub fn is_blank(cell: &str) -> bool {
    cell.len() < 5
        && ["", "-", "–", "—", "n/a", "na", "none", "null", "any", "inf", "∞"].contains(&&cell.to_lowercase()[..])
}

/// ISO 8601, and the forms in which the day and the month cannot be confused.
fn date(cell: &str) -> Option<Utc> {
    let cell = cell.trim_end_matches("UTCG").trim_end_matches("UTC").trim();
    let days = ["%d %b %Y", "%d-%b-%Y", "%Y/%m/%d", "%d.%m.%Y", "%Y %b %d", "%b %d %Y", "%Y-%j"];
    let mut forms = days.iter().flat_map(|day| ["%H:%M:%S%.f", "%H:%M"].map(|time| format!("{day} {time}")));
    Utc::parse(cell)
        .or_else(|| Utc::parse(&forms.find_map(|form| NaiveDateTime::parse_from_str(cell, &form).ok())?.to_string()))
}

fn angle_deg(cell: &str, quantity: Quantity, unit: &str, mark: Option<char>) -> Result<f64, String> {
    let (figures, side) = numbers::hemisphere(cell);
    let (digits, own_unit) = numbers::split(figures);
    let in_minutes = numbers::degrees_and_minutes(figures);
    let value = in_minutes.map_or_else(|| numbers::read(&digits, mark), Ok)?;
    let scale = |unit: &str| quantity.scale(unit, 1.0).ok_or("must be an angle like -33.15, 33.15 S or 33 09 00 S");
    let of_column = scale(unit)?;
    let size = if in_minutes.is_some() {
        1.0
    } else if own_unit.is_empty() {
        of_column.abs()
    } else {
        scale(own_unit)?.abs()
    };
    match side.map(|side| quantity.scale(&side.to_string(), 1.0)) {
        Some(None) => {
            Err("names a hemisphere that does not suit the column. Are latitude and longitude swapped?".into())
        }
        Some(Some(sign)) if sign > 0.0 && value < 0.0 => {
            Err("has a minus and the opposite hemisphere. Remove one".into())
        }
        Some(Some(sign)) => Ok(sign * size * value.abs()),
        None => Ok(of_column.signum() * size * value),
    }
}

fn value(cell: &str, column: &Column, unit: &str, mark: Option<char>, step_s: f64) -> Result<Value, String> {
    let narrow = grid::half_width(cell);
    let (digits, own_unit) = numbers::split(&narrow);
    let is = |words: &[&str]| words.contains(&&cell.to_lowercase()[..]);
    let (number, scale) = match column.quantity {
        Quantity::Text => return Ok(Value::Text(cell.into())),
        _ if is_blank(cell) => return Ok(Value::Empty),
        Quantity::Flag if is(&["yes", "y", "true", "1", "x", "✓"]) => return Ok(Value::Flag(true)),
        Quantity::Flag if is(&["no", "n", "false", "0"]) => return Ok(Value::Flag(false)),
        Quantity::Flag => return Err("must be yes or no".into()),
        Quantity::Share | Quantity::Power | Quantity::Current if is(&["off"]) => return Ok(Value::Number(0.0)),
        Quantity::Share if is(&["on", "always", "x", "✓"]) => return Ok(Value::Number(1.0)),
        // Elsewhere "10:30" could be hours or minutes.
        Quantity::Instant if narrow.contains(':') => {
            let time = numbers::clock_s(&narrow).map(Value::Number).or_else(|| date(&narrow).map(Value::Date));
            return time
                .ok_or("must be a number, or a UTC time like 2026-03-20T12:00:00 or 20 Mar 2026 12:00:00".into());
        }
        Quantity::Seconds if narrow.matches(':').count() == 2 => {
            (numbers::clock_s(&narrow).ok_or("must be a number")?, 1.0)
        }
        Quantity::Latitude | Quantity::Longitude => (angle_deg(&narrow, column.quantity, unit, mark)?, 1.0),
        _ if digits.is_empty() => return Err("must be a number".into()),
        Quantity::Plain if !own_unit.is_empty() => return Err("must be a plain number".into()),
        _ => {
            let scale = column.quantity.scale(if own_unit.is_empty() { unit } else { own_unit }, step_s);
            let scale =
                scale.filter(|scale| !scale.is_nan()).ok_or("must be a number, in a unit that suits the column")?;
            (numbers::read(&digits, mark)?, scale)
        }
    };
    // Scaling leaves noise in the last digits.
    let value: f64 = format!("{:.13e}", number * scale).parse().unwrap_or(f64::NAN);
    let [min, max] = [column.range.min, column.range.max].map(|limit| words::number(limit / scale.abs(), 4));
    if column.range.holds(value) { Ok(Value::Number(value)) } else { Err(format!("must be from {min} to {max}")) }
}

/// The one that the table's numbers prove, or its separator implies.
fn decimal_mark(layout: &Layout, rows: &[Row]) -> Option<char> {
    let numeric: Vec<usize> =
        layout.meanings().filter(|it| layout.kind.columns()[it.1.column].is_numeric()).map(|it| it.0).collect();
    let cells = || rows.iter().flat_map(|row| numeric.iter().map(|&at| row.cell(at)));
    let proven = |mark: char| {
        cells().any(|cell| numbers::decimal_mark(&numbers::split(numbers::hemisphere(cell).0).0) == Some(mark))
    };
    match (layout.origin != Origin::Text || proven('.'), proven(',')) {
        (true, false) => Some('.'),
        (false, true) => Some(','),
        // Semicolons are what countries with decimal commas separate by.
        (false, false) if layout.separator != b';' && !cells().any(|cell| cell.contains(',')) => Some('.'),
        _ => Some('.').filter(|_| layout.origin != Origin::Text),
    }
}

pub fn read<'a>(layout: &Layout, rows: &'a [Row], step_s: f64) -> Result<Vec<Record<'a>>, Error> {
    let mark = decimal_mark(layout, rows);
    let record = |row: &'a Row| {
        let place = || layout.row_name(row.line);
        // A sheet can have remarks beside its table, but in text a cell too many shifts the others.
        if layout.origin == Origin::Text && row.cells.iter().skip(layout.headers.len()).any(|cell| !cell.is_empty()) {
            let fix = "If a number has a decimal comma, or a name a separator, put it in quotes";
            return Err(Error::new(format!("{} has more cells than the header. {fix}", place())));
        }
        let mut values = vec![Value::Empty; layout.headers.len()];
        for (at, meaning) in layout.meanings() {
            let (cell, title) = (row.cell(at), &layout.headers[at].title);
            let fault = |cause| Error::new(format!("{}, column \"{title}\": \"{cell:.30}\" {cause}", place()));
            values[at] =
                value(cell, &layout.kind.columns()[meaning.column], &meaning.unit, mark, step_s).map_err(fault)?;
        }
        Ok(Record { row, values })
    };
    rows.iter().map(record).collect()
}
