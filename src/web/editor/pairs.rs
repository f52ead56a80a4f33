//! Lists of pairs of numbers as one line of text, such as `30 to 90, 120 to 150`.

use crate::formats::{typed, units};

/// `link` stands between the two numbers of a pair, each of which is shown in its `units`.
pub fn text(pairs: &[(f64, f64)], link: &str, units: (f64, f64)) -> String {
    let pair = |pair: &(f64, f64)| {
        format!("{}{link}{}", typed::number_text(pair.0 / units.0), typed::number_text(pair.1 / units.1))
    };
    pairs.iter().map(pair).collect::<Vec<_>>().join(", ")
}

fn entries(text: &str) -> impl Iterator<Item = &str> {
    text.split([',', ';', '\n']).filter(|entry| !entry.trim().is_empty())
}

/// Pairs with a colon between their numbers. The error shows the `example`.
pub fn read(text: &str, units: (f64, f64), example: &str) -> Result<Vec<(f64, f64)>, String> {
    let pair = |pair: &str| {
        let numbers = pair.split_once(':').and_then(|(one, other)| typed::number(one).zip(typed::number(other)));
        numbers
            .map(|it| (it.0 * units.0, it.1 * units.1))
            .ok_or_else(|| format!("\"{}\" must be written like {example}", pair.trim()))
    };
    entries(text).map(pair).collect()
}

pub fn spans_text(spans_s: &[(f64, f64)], unit_s: f64) -> String {
    text(spans_s, " to ", (unit_s, unit_s))
}

/// A bare number is in units of `unit_s`.
pub fn read_spans(text: &str, unit_s: f64) -> Result<Vec<(f64, f64)>, String> {
    let edge_s = |text: &str| typed::number(text).map(|it| it * unit_s).or_else(|| units::amount(text, "s").ok()?);
    let span = |span: &str| {
        let (from, to) = span.split_once("to").or_else(|| span.split_once(['-', '–']))?;
        // In "2 to 3 h" the unit is of both.
        let from = match (typed::number(from), units::split(to)) {
            (Some(from), Some((_, unit))) => format!("{from} {unit}"),
            _ => from.into(),
        };
        edge_s(&from).zip(edge_s(to))
    };
    let read = |text: &str| span(text).ok_or_else(|| format!("\"{}\" must be written like 30 to 90", text.trim()));
    entries(text).map(read).collect()
}
