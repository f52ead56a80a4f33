//! Rows of cells, as spreadsheets save or copy them.

use crate::formats::csv::FORMULA_STARTS;

pub const SEPARATORS: [u8; 4] = *b"\t;,|";
/// The header must be among the first rows that hold anything.
pub const MAX_TITLE_ROWS: usize = 30;

pub struct Row {
    pub line: u64,
    pub cells: Vec<String>,
}

/// Without padding, and without the apostrophe that keeps a spreadsheet from running a name.
fn cell(text: &str) -> String {
    let text = text.trim_matches(|letter: char| letter.is_whitespace() || ['\u{200b}', '\u{feff}'].contains(&letter));
    // After ", " a quote does not begin a quoted cell, but is meant to.
    let text = text
        .strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'))
        .filter(|inner| !inner.contains('"'))
        .unwrap_or(text);
    text.strip_prefix('\'').filter(|rest| rest.starts_with(FORMULA_STARTS)).unwrap_or(text).into()
}

/// East Asian keyboards type digits, signs and brackets at full width.
pub fn half_width(text: &str) -> String {
    let narrow = |letter: char| {
        if ('！'..='～').contains(&letter) { char::from((u32::from(letter) - 0xFEE0) as u8) } else { letter }
    };
    text.chars().map(narrow).collect()
}

/// Those that hold anything.
pub fn rows(text: &str, separator: u8) -> impl Iterator<Item = Row> {
    let reader =
        csv::ReaderBuilder::new().has_headers(false).flexible(true).delimiter(separator).from_reader(text.as_bytes());
    let row = move |record: csv::StringRecord| {
        // A record's position is where the last one ended, before any empty lines.
        let (line, from) = record.position().map_or((1, 0), |it| (it.line(), it.byte() as usize));
        let skipped = text.as_bytes()[from.min(text.len())..].iter().take_while(|byte| b"\r\n".contains(byte));
        Row {
            line: line + skipped.filter(|&&byte| byte == b'\n').count() as u64,
            cells: record.iter().map(cell).collect(),
        }
    };
    reader.into_records().flatten().map(row).filter(|row| row.cells.iter().any(|cell| !cell.is_empty()))
}
