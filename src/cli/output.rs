//! How results and warnings are printed.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::arguments::Form;
use super::tables;
use crate::analysis::plan::listing::Listing;
use crate::formats::sheet::{Cell, Sheet};
use crate::formats::{csv, json};
use crate::support::error::Error;

/// What to print, and the exit code.
pub type Output = Result<(String, u8), Error>;

pub fn warn(line: &str) {
    let _ = writeln!(io::stderr(), "sunward: {}", tables::plain(line));
}

impl Form {
    /// For a result that is no table.
    pub fn either(self, value: &Value, open_depth: usize, text: String) -> Result<String, Error> {
        match self {
            Self::Text => Ok(text),
            Self::Json => Ok(json::write(value, open_depth)),
            Self::Csv | Self::Calendar => {
                Err(Error::new("this command does not print that form. Leave the flag out, or use --json"))
            }
        }
    }

    /// In JSON, an object for each row.
    pub fn sheet(self, sheet: &Sheet) -> Result<String, Error> {
        let value = |cell: &Cell| match cell {
            Cell::Text(text) => json!(text),
            Cell::Number(value, _) => json!(value),
            Cell::Time(time) => json!(time.iso()),
            Cell::Empty => Value::Null,
        };
        let record = |row: &Vec<Cell>| {
            sheet.columns.iter().cloned().zip(row.iter().map(value)).collect::<serde_json::Map<_, _>>()
        };
        match self {
            Self::Csv => Ok(csv::write(sheet)),
            _ => self.either(
                &json!({ "rows": sheet.rows.iter().map(record).collect::<Vec<_>>() }),
                2,
                tables::sheet(sheet),
            ),
        }
    }

    /// `None` for the other forms.
    pub fn listing(self, listing: Listing) -> Option<Result<String, Error>> {
        match self {
            Self::Csv => Some(Ok(csv::write(&listing.sheet()))),
            Self::Calendar => Some(listing.calendar()),
            Self::Text | Self::Json => None,
        }
    }
}
