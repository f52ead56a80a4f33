//! Rows of cells, as spreadsheets save or copy them.

use crate::formats::csv as csv_out;

/// A space stands for two or more, as in a report with its columns lined up.
pub const SEPARATORS: [u8; 5] = *b"\t;,| ";
/// The header must be among the first rows that hold anything.
pub const MAX_TITLE_ROWS: usize = 30;

pub struct Row {
    pub line: u64,
    pub cells: Vec<String>,
    /// Where a table repeats its header: how often it has so far, and the last title above.
    pub block: usize,
    pub caption: String,
}

impl Row {
    pub fn cell(&self, at: usize) -> &str {
        self.cells.get(at).map_or("", String::as_str)
    }

    pub fn filled(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().map(String::as_str).filter(|cell| !cell.is_empty())
    }

    /// As under the header of a Markdown table or a report.
    fn is_rule(&self) -> bool {
        self.filled().all(|cell| cell.chars().all(|letter| "-:=+| ".contains(letter)))
            && self.filled().any(|cell| cell.len() > 2)
    }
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
    csv_out::as_typed(text)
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
    let row = |line: u64, cells: Vec<String>| Row { line, cells, block: 0, caption: String::new() };
    let rows: Box<dyn Iterator<Item = Row>> = if separator == b' ' {
        let cells = |line: &str| line.split("  ").map(cell).filter(|cell| !cell.is_empty()).collect();
        Box::new((1..).zip(text.lines()).map(move |(number, line)| row(number, cells(line))))
    } else {
        let reader = csv::ReaderBuilder::new()
            .has_headers(false)
            .flexible(true)
            .delimiter(separator)
            .from_reader(text.as_bytes());
        Box::new(reader.into_records().flatten().map(move |record| {
            // A record's position is where the last one ended, before any empty lines.
            let (line, from) = record.position().map_or((1, 0), |it| (it.line(), it.byte() as usize));
            let skipped = text.as_bytes()[from.min(text.len())..].iter().take_while(|byte| b"\r\n".contains(byte));
            row(line + skipped.filter(|&&byte| byte == b'\n').count() as u64, record.iter().map(cell).collect())
        }))
    };
    rows.filter(|row| row.filled().next().is_some() && !row.is_rule())
}

/// Rows as text that [`rows`] reads back, with tabs between the cells.
pub fn push_row<'a>(text: &mut String, cells: impl IntoIterator<Item = &'a str>) {
    for (at, cell) in cells.into_iter().enumerate() {
        let cell = cell.replace(char::is_control, " ");
        text.push_str(if at > 0 { "\t" } else { "" });
        text.push_str(&if cell.contains('"') { format!("\"{}\"", cell.replace('"', "\"\"")) } else { cell });
    }
    text.push('\n');
}
