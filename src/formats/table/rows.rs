//! Which rows are data, among titles, sections, sums, repeated headers and a report's statistics.

use super::columns::Kind;
use super::grid::Row;
use super::layout::Layout;
use super::numbers;
use crate::support::words;

const MAX_NOTES: usize = 8;
const SUMS: &str = "total totals subtotal subtotals sum sums summe gesamt totale totaal totalt σ somme soma suma итого всего 合計 合计 总计 小計 합계";
/// A row named by a word of [`SUMS`] and only these is a sum, whatever its figures.
const FILLERS: &str = "of all the load loads power consumption energy current system subsystem satellite spacecraft \
    with without w o incl margin margins grand sub overall orbit per average peak mean draw budget used required in mode";
/// And so is one that begins with one of these, and goes on with only those.
const ALLOWANCES: &str = "margin contingency average mean";
/// These name a sum only where its figure is one.
const WHOLES: &str = "all overall combined net together";
const STATISTICS: &str = "min max mean total";

fn is_among(word: &str, words: &str) -> bool {
    words.split_whitespace().any(|known| known == word)
}

/// Without what is in brackets, or is a figure.
fn words_of(cell: &str) -> Vec<String> {
    let name = cell.split(['(', '[']).next().unwrap_or(cell).replace('∑', "Σ").to_lowercase();
    name.split(|letter: char| !letter.is_alphabetic()).filter(|word| !word.is_empty()).map(String::from).collect()
}

fn figure(cell: &str) -> Option<f64> {
    numbers::split(cell).0.replace(',', ".").parse().ok()
}

struct Sifter<'a> {
    layout: &'a Layout,
    /// The columns that can be summed, and their sums over the whole table and since the last title or sum.
    summed: Vec<usize>,
    sums: [(usize, Vec<f64>); 2],
}

impl Sifter<'_> {
    fn has_figures(&self, row: &Row) -> bool {
        let needed = |key: &str| self.layout.kind.needs().iter().any(|keys| keys.contains(&key));
        let mut meanings =
            self.layout.meanings().map(|(at, it)| (row.cell(at), &self.layout.kind.columns()[it.column]));
        meanings.any(|(cell, column)| needed(column.key()) && cell.contains(|letter: char| letter.is_numeric()))
    }

    fn equals_sum(&self, row: &Row) -> bool {
        let is_sum = |(count, sums): &(usize, Vec<f64>)| {
            let mut figures = self.summed.iter().zip(sums).filter_map(|(&at, &sum)| Some((figure(row.cell(at))?, sum)));
            *count > 1 && figures.any(|(figure, sum)| sum > 0.0 && (figure - sum).abs() <= 0.005 * sum)
        };
        self.sums.iter().any(is_sum)
    }

    fn is_sum(&self, row: &Row) -> bool {
        let names: Vec<Vec<String>> = row.filled().take_while(|cell| figure(cell).is_none()).map(words_of).collect();
        let has_sum_word = |words: &Vec<String>| words.iter().any(|word| is_among(word, SUMS));
        let says_so = |words: &Vec<String>| {
            let is_plain = words.iter().all(|word| [SUMS, FILLERS, ALLOWANCES].iter().any(|all| is_among(word, all)));
            let is_allowance = self.layout.kind == Kind::Loads && words.iter().any(|word| is_among(word, ALLOWANCES));
            (is_plain && (has_sum_word(words) || is_allowance))
                || (!self.summed.is_empty() && words.last().is_some_and(|it| is_among(it, SUMS)))
        };
        let is_unnamed = self.layout.place_of("name").is_some_and(|at| row.cell(at).is_empty()) && names.is_empty();
        let may_be = names.iter().flatten().any(|word| is_among(word, SUMS) || is_among(word, WHOLES));
        names.iter().any(says_so) || ((is_unnamed || may_be) && self.equals_sum(row))
    }

    fn count(&mut self, row: &Row) {
        for (count, sums) in &mut self.sums {
            *count += 1;
            sums.iter_mut().zip(&self.summed).for_each(|(sum, &at)| *sum += figure(row.cell(at)).unwrap_or(0.0));
        }
    }
}

/// A row of units, such as `W, min, %`.
pub fn is_units(row: &Row) -> bool {
    let is_unit = |cell: &str| !cell.contains(|letter: char| letter.is_ascii_digit()) && cell.len() < 12;
    row.filled().all(is_unit) && row.cells.iter().skip(1).any(|cell| !cell.is_empty())
}

/// Of `all` the rows from the top. A row of units under the header stays, as the first.
pub fn data(layout: &Layout, all: impl Iterator<Item = Row>, notes: &mut Vec<String>) -> Vec<Row> {
    let is_summed = |key: &str| ["power", "meanpower", "current"].contains(&key);
    let summed: Vec<usize> =
        layout.meanings().filter(|(_, it)| is_summed(layout.kind.columns()[it.column].key())).map(|it| it.0).collect();
    let none = (0, vec![0.0; summed.len()]);
    let mut sifter = Sifter { layout, summed, sums: [none.clone(), none.clone()] };
    let is_report = matches!(layout.kind, Kind::Supply | Kind::Access);
    let (mut rows, mut header, mut caption, mut block) = (Vec::new(), Vec::new(), String::new(), 0);
    let (mut in_statistics, mut passed_over, mut doubt) = (false, 0, None);
    for (number, row) in all.enumerate() {
        let first = row.filled().next().unwrap_or_default().to_owned();
        let is_header = (layout.above..layout.skipped).contains(&number) || header.contains(&row.cells);
        let is_title = row.filled().count() == 1
            && (first.starts_with('#') || (layout.headers.len() > 1 && figure(&first).is_none()));
        let is_statistic = in_statistics && words_of(&first).first().is_some_and(|word| is_among(word, STATISTICS));
        let mut note = |what: &str| {
            passed_over += 1;
            let said = format!("{} (\"{first:.30}\") {what}, and was passed over", layout.row_name(row.line));
            notes.extend((passed_over <= MAX_NOTES).then(|| words::sentence(&said)));
        };
        if is_header {
            (block, in_statistics) = (block + usize::from(number >= layout.skipped), false);
            header.extend((number < layout.skipped).then_some(row.cells));
        } else if is_report && is_title && first.to_lowercase().contains("statistics") {
            in_statistics = true;
        } else if number < layout.above || (is_report && is_title) {
            caption = first;
        } else if is_statistic {
            continue;
        } else if number == layout.skipped && is_units(&row) && !sifter.is_sum(&row) {
            rows.push(row);
        } else if sifter.is_sum(&row) {
            note("is a sum or an allowance");
            sifter.sums[1] = none.clone();
        } else if is_title
            || (!is_report
                && !sifter.has_figures(&row)
                && (layout.kind == Kind::Loads || is_empty_of_needs(layout, &row)))
        {
            note(if layout.kind == Kind::Loads { "has no figure for its power" } else { "has no figures" });
            sifter.sums[1] = none.clone();
        } else {
            // Only the last row is doubted, as among round figures any other may be a sum by chance.
            doubt = sifter.equals_sum(&row).then(|| format!("{} (\"{first:.30}\")", layout.row_name(row.line)));
            sifter.count(&row);
            rows.push(Row { block, caption: if is_report { caption.clone() } else { String::new() }, ..row });
        }
    }
    let doubt = doubt.map(|row| {
        format!("{row} equals the sum of the rows above it, and was taken. If it is their sum, name it Total")
    });
    notes.extend(doubt.as_deref().map(words::sentence));
    notes.extend((passed_over > MAX_NOTES).then(|| format!("In all, {passed_over} rows were passed over.")));
    rows
}

/// A section's row, or a place that has no position yet.
fn is_empty_of_needs(layout: &Layout, row: &Row) -> bool {
    let mut places = layout.kind.needs().iter().flat_map(|keys| keys.iter()).filter_map(|key| layout.place_of(key));
    places.all(|at| row.cell(at).is_empty())
}
