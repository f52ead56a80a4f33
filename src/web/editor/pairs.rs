//! Lists of pairs of numbers as one line of text, such as `30 to 90, 120 to 150`.

use crate::formats::typed;

/// `link` stands between the two numbers of a pair, each of which is shown in its `units`.
pub fn text(pairs: &[(f64, f64)], link: &str, units: (f64, f64)) -> String {
    let pair = |pair: &(f64, f64)| {
        format!("{}{link}{}", typed::number_text(pair.0 / units.0), typed::number_text(pair.1 / units.1))
    };
    pairs.iter().map(pair).collect::<Vec<_>>().join(", ")
}

/// The error shows the `example`.
pub fn read(text: &str, link: &str, units: (f64, f64), example: &str) -> Result<Vec<(f64, f64)>, String> {
    let pair = |pair: &str| {
        let numbers =
            pair.split_once(link.trim()).and_then(|(one, other)| typed::number(one).zip(typed::number(other)));
        numbers
            .map(|it| (it.0 * units.0, it.1 * units.1))
            .ok_or_else(|| format!("\"{}\" must be written like {example}", pair.trim()))
    };
    text.split([',', ';', '\n']).filter(|pair| !pair.trim().is_empty()).map(pair).collect()
}

pub fn spans_text(spans_s: &[(f64, f64)], unit_s: f64) -> String {
    text(spans_s, " to ", (unit_s, unit_s))
}

pub fn read_spans(text: &str, unit_s: f64) -> Result<Vec<(f64, f64)>, String> {
    read(text, " to ", (unit_s, unit_s), "30 to 90")
}
