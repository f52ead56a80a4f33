//! Tables out, as CSV that a spreadsheet will not run.

use super::sheet::{Cell, Sheet};

/// A spreadsheet takes text that begins with one of these for a formula, so it gets an apostrophe in front.
const FORMULA_STARTS: [char; 6] = ['=', '+', '-', '@', '\t', '\r'];
/// One that splits on another separator than the comma begins a cell after each of these, quoted or not.
const CELL_ENDS: [char; 5] = [';', '\t', '|', '\n', '\r'];

fn is_formula(text: &str) -> bool {
    text.starts_with(FORMULA_STARTS) || text.trim_start_matches([' ', '"']).trim_start().starts_with(FORMULA_STARTS)
}

fn inert(text: &str) -> String {
    text.split_inclusive(CELL_ENDS).flat_map(|part| [if is_formula(part) { "'" } else { "" }, part]).collect()
}

/// Without the apostrophes that kept it from being run.
pub fn as_typed(text: &str) -> String {
    text.split_inclusive(CELL_ENDS)
        .map(|part| part.strip_prefix('\'').filter(|rest| is_formula(rest)).unwrap_or(part))
        .collect()
}

pub fn write(sheet: &Sheet) -> String {
    let field = |cell: &Cell| match cell {
        Cell::Text(text) => inert(text),
        Cell::Number(value, _) => super::typed::number_text(*value),
        Cell::Time(time) => time.iso(),
        Cell::Empty => String::new(),
    };
    let mut writer = csv::Writer::from_writer(Vec::new());
    // Writing to memory cannot fail.
    let _ = writer.write_record(sheet.columns.iter().map(|name| inert(name)));
    sheet.rows.iter().for_each(|row| _ = writer.write_record(row.iter().map(field)));
    String::from_utf8(writer.into_inner().unwrap_or_default()).unwrap_or_default()
}

/// Those that have rows, each under its title and with an empty line after it. All lines are equally wide, as readers
/// expect.
pub fn write_stacked(sheets: &[(&str, Sheet)]) -> String {
    let mut rows: Vec<Vec<Cell>> = Vec::new();
    for (title, sheet) in sheets.iter().filter(|(_, sheet)| !sheet.rows.is_empty()) {
        rows.extend([vec![Cell::text(*title)], sheet.columns.iter().map(Cell::text).collect()]);
        rows.extend(sheet.rows.iter().cloned().chain([Vec::new()]));
    }
    let width = rows.iter().map(Vec::len).max().unwrap_or(0);
    rows.iter_mut().for_each(|row| row.resize(width, Cell::Empty));
    let mut rows = rows.into_iter();
    write(&Sheet { columns: rows.next().iter().flatten().map(Cell::shown).collect(), rows: rows.collect() })
}
