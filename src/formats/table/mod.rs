//! Tables of tasks, loads, stations, targets, supply and passes, from a spreadsheet or another tool.
//!
//! [`layout`] finds the header and the kind, [`rows`] sets aside what is no data, [`meaning`] settles what each column
//! holds, [`cells`] reads the values, and [`records`] makes parts of a mission of them. Every guess leaves a note.

mod cells;
mod columns;
pub mod grid;
mod header;
mod layout;
mod loads;
mod meaning;
mod mode_rows;
pub(super) mod numbers;
mod places;
mod records;
mod rows;
mod timed;

pub use columns::Kind;
pub use loads::Budget;
pub use timed::{Supply, Window};

use super::text::{Origin, Page};
use crate::mission::Mission;
use crate::mission::Task;
use crate::mission::ground::Station;
use crate::mission::imaging::Target;
use crate::support::error::Error;
use crate::support::words;
use grid::Row;
use layout::Layout;
pub use layout::{Choices, IGNORE};

pub const MAX_BYTES: usize = 8 << 20;
pub const MAX_ROWS: usize = 100_000;
pub const MAX_COLUMNS: usize = layout::MAX_COLUMNS;

#[derive(Clone, Debug, PartialEq)]
pub enum Table {
    Tasks(Vec<Task>),
    Loads(Budget),
    Stations(Vec<Station>),
    Targets(Vec<Target>),
    Supply(Supply),
    Access(Vec<Window>),
}

/// How a table is being read, for the user to change.
#[derive(Clone, Debug, PartialEq)]
pub struct Outline {
    pub kind: Kind,
    pub columns: Vec<ColumnOutline>,
    pub modes: Vec<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct ColumnOutline {
    pub title: String,
    pub example: String,
    /// Its place among [`Kind::meanings`].
    pub meaning: Option<usize>,
    pub unit: String,
    pub mode: Option<String>,
}

/// Whether its header names all that some kind needs.
pub fn is_whole(page: &Page, choices: &Choices) -> bool {
    layout::find(page, choices).is_some_and(|layout| layout.missing().is_none())
}

/// `None` if the text has no rows and columns.
pub fn outline(page: &Page, choices: &Choices) -> Option<Outline> {
    let mut layout = layout::find(page, choices)?;
    let mut rows = rows::data(&layout, grid::rows(&page.text, layout.separator).take(500), &mut Vec::new());
    // What is wrong is said when the table is read.
    let _ = meaning::settle(&mut layout, &mut rows, &mut Vec::new());
    let column = |(at, header): (usize, &header::Header)| ColumnOutline {
        title: header.title.clone(),
        example: rows.iter().map(|row| row.cell(at)).find(|cell| !cell.is_empty()).unwrap_or_default().into(),
        meaning: header.meaning.as_ref().map(|meaning| meaning.column),
        unit: header.meaning.as_ref().map_or(String::new(), |meaning| meaning.unit.clone()),
        mode: header.meaning.as_ref().and_then(|meaning| meaning.mode.clone()),
    };
    Some(Outline {
        kind: layout.kind,
        columns: layout.headers.iter().enumerate().map(column).collect(),
        modes: layout.modes(),
    })
}

fn check_columns(layout: &Layout, choices: &Choices) -> Result<(), Error> {
    let titles: Vec<String> = layout.headers.iter().map(|header| format!("\"{:.30}\"", header.title)).collect();
    let meanings = || layout.kind.meanings().join(", ");
    for (which, meaning) in &choices.columns {
        let Some(header) = layout.headers.iter().enumerate().find(|(at, header)| header.is_named(*at, which)) else {
            return Err(Error::new(format!(
                "no column is headed \"{which}\". Use its number, or one of {}",
                words::some(&titles)
            )));
        };
        if header.1.meaning.is_none() && !meaning.eq_ignore_ascii_case(IGNORE) {
            let kind = layout.kind.word();
            return Err(Error::new(format!(
                "a table of {kind} has no \"{meaning}\". Use {IGNORE}, or one of: {}",
                meanings()
            )));
        }
    }
    match layout.missing() {
        Some(_) if layout.headers.iter().all(|header| header.meaning.is_none() || header.is_guessed) => {
            Err(Error::new(format!(
                "none of the columns {} is known. Choose the table's kind and what each column holds, or start from a template",
                words::some(&titles)
            )))
        }
        Some(title) => Err(Error::new(format!(
            "this looks like a table of {}, but has no column \"{title}\". Add it, or choose which column holds it",
            layout.kind.word()
        ))),
        None => Ok(()),
    }
}

/// The table, and notes on what was guessed or passed over. What it leaves out is taken from the mission's part of
/// the same name, if it has one.
pub fn read(
    page: &Page,
    choices: &Choices,
    mission: &Mission,
    satellite: usize,
) -> Result<(Table, Vec<String>), Error> {
    if page.text.len() > MAX_BYTES {
        return Err(super::text::too_large(MAX_BYTES));
    }
    let mut layout =
        layout::find(page, choices).ok_or(Error::new("it has no rows and columns. Start from a template"))?;
    check_columns(&layout, choices)?;
    let all: Vec<Row> = grid::rows(&page.text, layout.separator).take(layout.skipped + MAX_ROWS + 1).collect();
    if all.len() > layout.skipped + MAX_ROWS {
        return Err(Error::new(format!("the table has over {} rows. Shorten it", words::number(MAX_ROWS as f64, 0))));
    }
    let (mut notes, mut passed_over) = (Vec::new(), Vec::new());
    if let Some(other) = layout.rival {
        let (kind, other) = (layout.kind.word(), other.word());
        notes.push(format!(
            "The columns could be of {kind} or of {other}, and are read as {kind}. If that is wrong, choose the kind."
        ));
    }
    let mut rows = rows::data(&layout, all.into_iter(), &mut passed_over);
    meaning::settle(&mut layout, &mut rows, &mut notes)?;
    let records = cells::read(&layout, &rows, mission.step_s)?;
    if records.is_empty() {
        return Err(Error::new(format!("the table of {} has a header but no rows. Add some", layout.kind.word())));
    }
    let readers: Vec<records::Reader> =
        records.iter().map(|record| records::Reader { layout: &layout, record }).collect();
    let table = match layout.kind {
        Kind::Tasks => Table::Tasks(records::tasks(&readers, mission.step_s, &mut notes)?),
        Kind::Loads => Table::Loads(loads::budget(&readers, choices, &mission.satellites[satellite], &mut notes)?),
        Kind::Stations => Table::Stations(places::stations(&readers, mission, &mut notes)?),
        Kind::Targets => Table::Targets(places::targets(&readers, mission, &mut notes)?),
        Kind::Supply => Table::Supply(timed::supply(&readers, mission.step_s, &mut notes)?),
        Kind::Access => Table::Access(timed::access(&readers, choices)?),
    };
    if page.origin == Origin::List {
        notes.retain(|note| !note.starts_with(meaning::UNKNOWN));
    }
    notes.extend(passed_over);
    Ok((table, notes))
}
