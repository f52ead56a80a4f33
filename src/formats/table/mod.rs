//! Tables of tasks, stations, targets and measured supply, saved or pasted from a spreadsheet.

mod columns;
pub mod grid;
mod header;
mod numbers;
mod records;

pub use columns::Kind;
pub use records::Table;

use crate::physics::orbit::time::Utc;
use crate::support::error::Error;
use crate::support::words;
use columns::Column;
use grid::{Row, SEPARATORS};
use numbers::Quantity;

pub const MAX_BYTES: usize = 8 << 20;
const MAX_ROWS: usize = 100_000;
const MAX_COLUMNS: usize = 200;

/// Where the header is, and what it says.
struct Layout {
    kind: Kind,
    separator: u8,
    /// Rows that hold anything, up to the first of the data.
    skipped: usize,
    /// For each cell of the header: its text, and its column and unit if it is known.
    headers: Vec<(String, Option<(usize, String)>)>,
}

impl Layout {
    fn missing(&self) -> impl Iterator<Item = &'static Column> {
        let is_given =
            |index: usize| self.headers.iter().any(|header| header.1.as_ref().is_some_and(|it| it.0 == index));
        self.kind
            .columns()
            .iter()
            .enumerate()
            .filter(move |(index, column)| column.required && !is_given(*index))
            .map(|it| it.1)
    }

    fn known(&self) -> usize {
        self.headers.iter().filter(|header| header.1.is_some()).count()
    }
}

/// The row, separator and kind that name the most columns. A bare column of numbers is a supply.
fn layout(text: &str) -> Option<Layout> {
    let candidates = SEPARATORS.into_iter().flat_map(|separator| {
        let rows: Vec<Row> = grid::rows(text, separator).take(grid::MAX_TITLE_ROWS).collect();
        let narrow = (0..rows.len()).filter(|&index| rows[index].cells.len() <= MAX_COLUMNS);
        let layouts = narrow.flat_map(|index| {
            let (titles, height) =
                header::titles(&rows[index].cells, rows.get(index + 1).map_or(&[], |row| &row.cells));
            let headers = |kind: Kind| {
                titles.iter().map(|title| (title.clone(), kind.column(title).filter(|_| title.len() < 80))).collect()
            };
            Kind::ALL.map(|kind| Layout { kind, separator, skipped: index + height, headers: headers(kind) })
        });
        layouts.collect::<Vec<_>>()
    });
    let is_table =
        |layout: &Layout| layout.known() >= 2 || (layout.kind == Kind::Supply && layout.missing().next().is_none());
    let score =
        |layout: &Layout| (layout.known(), layout.missing().next().is_none(), std::cmp::Reverse(layout.skipped));
    let best = candidates.filter(is_table).reduce(|best, next| if score(&next) > score(&best) { next } else { best });
    let is_number = |row: Row| {
        row.cells.len() == 1 && numbers::split(&row.cells[0]).1.is_empty() && row.cells[0].matches(',').count() < 2
    };
    let is_bare = || grid::rows(text, b'\t').nth(1).is_some() && grid::rows(text, b'\t').take(50).all(is_number);
    best.or_else(|| {
        is_bare().then(|| Layout {
            kind: Kind::Supply,
            separator: b'\t',
            skipped: 0,
            headers: vec![("Supply".into(), Some((1, String::new())))],
        })
    })
}

pub fn is_table(text: &str) -> bool {
    layout(&text[..text.floor_char_boundary(1 << 16)]).is_some()
}

#[derive(Clone, Debug, PartialEq)]
enum Value {
    Empty,
    Text(String),
    Flag(bool),
    /// In the mission file's unit; times are in seconds.
    Number(f64),
    Date(Utc),
}

/// One row's values, by column.
struct Record {
    line: u64,
    values: Vec<Value>,
}

fn is_blank(cell: &str) -> bool {
    ["", "-", "–", "—", "n/a", "na", "none", "null", "any", "inf", "∞"].contains(&&cell.to_lowercase()[..])
}

fn value(cell: &str, column: &Column, unit: &str, mark: Option<char>, step_s: f64) -> Result<Value, String> {
    let narrow = grid::half_width(cell);
    let (digits, own_unit) = numbers::split(&narrow);
    // Elsewhere "10:30" could be hours or minutes.
    let is_clock = column.names.starts_with("time ");
    match column.quantity {
        Quantity::Text => return Ok(Value::Text(cell.into())),
        _ if is_blank(cell) => {
            return if column.required {
                Err("must be a number, as every row needs one".into())
            } else {
                Ok(Value::Empty)
            };
        }
        Quantity::Flag => {
            let is = |words: &[&str]| words.contains(&&cell.to_lowercase()[..]);
            let (yes, no) = (is(&["yes", "y", "true", "1", "x", "✓"]), is(&["no", "n", "false", "0"]));
            return if yes || no { Ok(Value::Flag(yes)) } else { Err("must be yes or no".into()) };
        }
        Quantity::Minutes if is_clock && cell.len() > 9 && cell.contains(':') => {
            return Utc::parse(cell)
                .map(Value::Date)
                .ok_or("must be a number, or a UTC time like 2026-03-20T12:00:00".into());
        }
        _ if digits.is_empty() => return Err("must be a number".into()),
        Quantity::Plain if !own_unit.is_empty() => return Err("must be a plain number".into()),
        _ => {}
    }
    let (digits, own_unit, mark) = match numbers::sexagesimal(&narrow, column.quantity)
        .filter(|_| is_clock || column.quantity != Quantity::Minutes)
    {
        Some((value, unit)) => (format!("{value:.12}"), unit, Some('.')),
        None => (digits, own_unit, mark),
    };
    let scale = column.quantity.scale(if own_unit.is_empty() { unit } else { own_unit }, step_s);
    let value = numbers::read(&digits, mark)? * scale.ok_or("must be a number, in a unit that suits the column")?;
    // Scaling leaves noise in the last digits.
    let value = if scale == Some(1.0) { value } else { format!("{value:.13e}").parse().unwrap_or(value) };
    let [min, max] =
        [column.range.min, column.range.max].map(|limit| words::number(limit / scale.unwrap_or(1.0).abs(), 4));
    if column.range.holds(value) { Ok(Value::Number(value)) } else { Err(format!("must be from {min} to {max}")) }
}

/// The table, and notes on what was passed over. `step_s` is the mission's.
pub fn read(text: &str, step_s: f64) -> Result<(Table, Vec<String>), Error> {
    if text.len() > MAX_BYTES {
        return Err(super::text::too_large(MAX_BYTES));
    }
    let mut layout =
        layout(text).ok_or(Error::new("no row of it names the columns of a table. Start from a template"))?;
    let (kind, columns) = (layout.kind, layout.kind.columns());
    if let Some(column) = layout.missing().next() {
        return Err(Error::new(format!(
            "this looks like a table of {}, but has no column \"{}\". Add it, or rename one",
            kind.word(),
            column.title
        )));
    }
    let mut rows: Vec<Row> = grid::rows(text, layout.separator).skip(layout.skipped).take(MAX_ROWS + 1).collect();
    if rows.len() > MAX_ROWS {
        return Err(Error::new(format!("the table has over {} rows. Shorten it", words::number(MAX_ROWS as f64, 0))));
    }
    let mut notes = units(&mut layout, &mut rows)?;
    let known =
        || layout.headers.iter().enumerate().filter_map(|(at, (title, known))| Some((at, title, known.as_ref()?)));
    let numeric =
        || known().filter(|(.., known)| ![Quantity::Text, Quantity::Flag].contains(&columns[known.0].quantity));
    let cell = |row: &'_ Row, at: usize| row.cells.get(at).cloned().unwrap_or_default();
    rows.retain(|row| {
        let (first, filled) = (row.cells[0].to_lowercase(), row.cells.iter().filter(|cell| !cell.is_empty()).count());
        let is_header = known().all(|(at, title, _)| cell(row, at).eq_ignore_ascii_case(title));
        let is_remark = (filled == 1
            && layout.headers.len() > 1
            && numbers::split(&row.cells[0]).0.is_empty()
            && !row.cells[0].is_empty())
            || (filled == 1 && first.starts_with('#'))
            || ["total", "totals", "sum"].contains(&first.trim_end_matches(':'));
        notes.extend(
            (is_remark && notes.len() < 8).then(|| {
                format!("Line {} (\"{:.30}\") is no row of data, and was passed over.", row.line, row.cells[0])
            }),
        );
        !is_header && !is_remark
    });

    let proven = |mark: char| {
        rows.iter()
            .any(|row| numeric().any(|(at, ..)| numbers::decimal_mark(&numbers::split(&cell(row, at)).0) == Some(mark)))
    };
    let has_comma = || rows.iter().any(|row| numeric().any(|(at, ..)| cell(row, at).contains(',')));
    let mark = match (proven('.'), proven(',')) {
        (true, false) => Some('.'),
        (false, true) => Some(','),
        // Semicolons are what countries with decimal commas separate by.
        (false, false) if layout.separator != b';' && !has_comma() => Some('.'),
        _ => None,
    };
    let record = |row: &Row| {
        if row.cells.iter().skip(layout.headers.len()).any(|cell| !cell.is_empty()) {
            let fix = "If a number has a decimal comma, or a name a separator, put it in quotes";
            return Err(Error::new(format!("line {} has more cells than the header. {fix}", row.line)));
        }
        let mut values = vec![Value::Empty; columns.len()];
        for (at, title, (column, unit)) in known() {
            let fault =
                |cause| Error::new(format!("line {}, column \"{title}\": \"{:.30}\" {cause}", row.line, cell(row, at)));
            values[*column] = value(&cell(row, at), &columns[*column], unit, mark, step_s).map_err(fault)?;
        }
        Ok(Record { line: row.line, values })
    };
    let records = rows.iter().map(record).collect::<Result<Vec<_>, _>>()?;
    if records.is_empty() {
        return Err(Error::new(format!("the table of {} has a header but no rows. Add some", kind.word())));
    }
    Ok((Table::new(kind, &records, step_s)?, notes))
}

/// Settles each column's unit, from its header, from a row of units under it, or for a share from its values.
fn units(layout: &mut Layout, rows: &mut Vec<Row>) -> Result<Vec<String>, Error> {
    let is_units = |row: &Row| {
        row.cells.iter().all(|cell| !cell.contains(|letter: char| letter.is_ascii_digit()) && cell.len() < 12)
    };
    let under = rows
        .first()
        .is_some_and(|row| is_units(row) && row.cells.iter().skip(1).any(|cell| !cell.is_empty()))
        .then(|| rows.remove(0));
    let (mut seen, mut unknown) = (Vec::new(), Vec::new());
    for (at, (title, known)) in layout.headers.iter_mut().enumerate() {
        let cells = || rows.iter().filter_map(|row| row.cells.get(at)).filter(|cell| !cell.is_empty());
        let Some((column, unit)) = known else {
            unknown.extend(cells().next().map(|_| format!("\"{title:.30}\"")));
            continue;
        };
        if let Some((_, earlier)) = seen.iter().find(|(other, _)| other == column) {
            return Err(Error::new(format!(
                "the columns \"{earlier}\" and \"{title}\" mean the same. Remove or rename one"
            )));
        }
        seen.push((*column, title.clone()));
        let quantity = layout.kind.columns()[*column].quantity;
        if let Some(given) =
            under.as_ref().and_then(|row| row.cells.get(at)).filter(|given| unit.is_empty() && !is_blank(given))
        {
            *unit = given.trim_matches(['(', ')', '[', ']']).into();
        }
        let is_over_one = |cell: &String| matches!(numbers::split(cell), (digits, "") if digits.replace(',', ".").parse().is_ok_and(|it: f64| it > 1.0));
        if quantity == Quantity::Share && unit.is_empty() && cells().any(is_over_one) {
            *unit = "%".into();
        }
        if quantity.scale(unit, 1.0).is_none() && !unit.eq_ignore_ascii_case("utc") {
            let example = layout.kind.columns()[*column].title;
            return Err(Error::new(format!(
                "the unit of the column \"{title}\" is not known. Write it as in \"{example}\""
            )));
        }
    }
    Ok(Vec::from_iter((!unknown.is_empty()).then(|| {
        format!(
            "These columns are not known, and were passed over: {}. The template has the known ones.",
            words::some(&unknown)
        )
    })))
}
