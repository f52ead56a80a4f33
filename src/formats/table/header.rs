//! What a header says: a column, its unit, and perhaps an operating mode. It may take two rows.

use super::columns::{Kind, plain};
use super::grid::half_width;
use super::numbers::Quantity;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Meaning {
    pub column: usize,
    pub unit: String,
    /// Of the name among the column's. Where two headers mean the same, the lower may win.
    pub rank: usize,
    pub mode: Option<String>,
}

#[derive(Clone, Debug, Default)]
pub struct Header {
    pub title: String,
    pub meaning: Option<Meaning>,
    /// Whether the user has said what it holds, and whether that was told from its cells.
    pub is_chosen: bool,
    pub is_guessed: bool,
}

impl Header {
    /// By its title, or by its number from 1.
    pub fn is_named(&self, at: usize, which: &str) -> bool {
        which.trim().parse() == Ok(at + 1) || self.title.to_lowercase() == which.trim().to_lowercase()
    }
}

/// Beside a quantity, these say which figure it is, and name no mode.
const QUALIFIERS: &str = "min max typ typical peak avg average mean total sum rms margin with unit input output worst \
    measured estimated datasheet allocated allocation budget cbe mev contingency orbit energy inrush converter";
const USUAL_MODES: &str = "safe nominal normal idle standby detumble detumbling science imaging downlink comms \
    communication payload launch deployment commissioning survival charging eclipse sunlight sunlit mission operations";

pub fn has_word(text: &str, words: &str) -> bool {
    let text = text.to_lowercase();
    text.split(|letter: char| !letter.is_alphanumeric()).any(|word| words.split_whitespace().any(|it| it == word))
}

/// A title's name, and the unit in its brackets.
fn bracketed(title: &str) -> Option<(&str, &str)> {
    let (name, rest) = title.split_once(['(', '['])?;
    Some((name, rest.split([')', ']']).next().unwrap_or(rest)))
}

/// The column that a header names, and the unit that it gives.
pub fn meaning(kind: Kind, title: &str) -> Option<Meaning> {
    // A remark may share the first cell.
    let title = &half_width(title.rsplit_once(": ").map_or(title, |(_, last)| last))[..];
    let find = |name: &str, unit: &str| {
        let name = plain(name);
        let is_of_unit =
            |quantity: Quantity| unit.is_empty() || (quantity != Quantity::Text && quantity.scale(unit, 1.0).is_some());
        let columns = kind.columns().iter().enumerate();
        let named = columns.filter_map(|(column, it)| Some((!is_of_unit(it.quantity), column, it.rank(&name)?)));
        let (_, column, rank) = named.min()?;
        // A time on that is given in per cent is a duty.
        let is_duty = kind.columns()[column].key() == "ontime" && unit == "%";
        Some(Meaning {
            column: if is_duty { kind.place_of("duty")? } else { column },
            unit: unit.into(),
            rank,
            mode: None,
        })
    };
    if let Some((name, unit)) = bracketed(title) {
        // In "Duration (min)" the bracket is a unit, and in "Starts (min)" a side.
        return find(name, unit).or_else(|| find(title, "").filter(|_| !unit.contains("min")));
    }
    let with_unit = |(at, mark): (usize, char)| {
        let unit = title[at + usize::from(!"%°".contains(mark))..].trim_start_matches([' ', '/']);
        let found = find(&title[..at], &unit.strip_prefix("in ").unwrap_or(unit).replace('_', " "))?;
        let column = &kind.columns()[found.column];
        (column.is_numeric() && column.quantity != Quantity::Plain && column.quantity.scale(&found.unit, 1.0).is_some())
            .then_some(found)
    };
    let named_unit =
        ["step", "seconds"].into_iter().find(|unit| kind == Kind::Supply && title.eq_ignore_ascii_case(unit));
    let split = || title.char_indices().filter(|(_, letter)| " _/,%°".contains(*letter)).take(8).find_map(with_unit);
    let whole = || find(title, named_unit.unwrap_or_default());
    if title.contains(['%', '°']) { split().or_else(whole) } else { whole().or_else(split) }
}

/// A load's figure that can differ by mode, from its name or from its unit alone.
fn modal(name: &str, unit: &str) -> Option<Meaning> {
    let by_unit = || {
        ["power", "duty", "current"]
            .into_iter()
            .filter_map(|key| Kind::Loads.place_of(key))
            .find(|&column| !unit.is_empty() && Kind::Loads.columns()[column].quantity.scale(unit, 1.0).is_some())
    };
    let found = match name.trim() {
        "" => Meaning { column: by_unit()?, unit: unit.into(), ..Meaning::default() },
        name => meaning(Kind::Loads, &if unit.is_empty() { name.into() } else { format!("{name} ({unit})") })?,
    };
    let column = &Kind::Loads.columns()[found.column];
    (column.is_numeric() && column.quantity.scale(&found.unit, 1.0).is_some()).then_some(found)
}

/// Such as `Safe (mW)`, `Safe mode duty (%)` or `Power in safe mode`. A bare `Safe` has the column `bare`.
pub fn with_mode(title: &str, bare: usize) -> Option<Meaning> {
    // "duty_cycle" is no duty in the mode "cycle".
    if meaning(Kind::Loads, title).is_some() && !has_word(title, USUAL_MODES) {
        return None;
    }
    let title = half_width(title).replace('_', " ");
    let (name, unit) = bracketed(&title).unwrap_or((&title, ""));
    let words: Vec<&str> = name.split([' ', '-', ':']).filter(|word| !word.is_empty()).collect();
    let named = |mode: &[&str], found: Meaning| {
        let mode: Vec<&str> =
            mode.iter().copied().filter(|word| !["mode", "in"].contains(&&word.to_lowercase()[..])).collect();
        let is_bare_number = mode.iter().all(|word| word.len() < 2 || word.parse::<u32>().is_ok());
        let mode = if is_bare_number && !mode.is_empty() { format!("Mode {}", mode.join(" ")) } else { mode.join(" ") };
        (!mode.is_empty() && !has_word(&mode, QUALIFIERS)).then_some(Meaning { mode: Some(mode), ..found })
    };
    let split = |at: usize| {
        let (first, last) = (words[..at].join(" "), words[at..].join(" "));
        let figure = |name: &str| {
            modal(name, unit)
                .or_else(|| modal("", name).filter(|_| unit.is_empty()))
                .filter(|_| name.len() > 1 || "W%".contains(name))
        };
        figure(&last).and_then(|found| named(&words[..at], found)).or_else(|| named(&words[at..], figure(&first)?))
    };
    let is_usual = unit.is_empty() && (has_word(name, USUAL_MODES) || has_word(name, "mode"));
    let whole = || modal("", unit).or(is_usual.then(|| Meaning { column: bare, ..Meaning::default() }));
    (1..words.len().min(6)).find_map(split).or_else(|| named(&words, whole().filter(|_| modal(name, "").is_none())?))
}

/// Modes over columns that repeat under each, as one row of titles. A mode's name stands over the first of its own.
pub fn under_modes(top: &[String], under: &[String]) -> Option<Vec<String>> {
    let figure = |cell: &str| modal(cell, "").or_else(|| modal("", cell.trim_matches(['(', ')', '[', ']'])));
    let (mut mode, mut titles, mut modes) = ("", Vec::new(), Vec::new());
    for (at, below) in under.iter().enumerate() {
        let own = top.get(at).map_or("", String::as_str);
        mode = if own.is_empty() { mode } else { own };
        let is_mode = !mode.is_empty() && meaning(Kind::Loads, mode).is_none() && !has_word(mode, QUALIFIERS);
        titles.push(match figure(below).filter(|_| is_mode) {
            Some(found) => {
                modes.extend((!modes.contains(&mode)).then_some(mode));
                let unit = if found.unit.is_empty() { String::new() } else { format!(" ({})", found.unit) };
                format!(
                    "{} {}{unit}",
                    mode.replace(['(', ')', '[', ']'], ""),
                    Kind::Loads.meanings()[found.column].to_lowercase()
                )
            }
            // One quantity over several modes.
            None if figure(mode).is_some() && with_mode(below, 0).is_some() => {
                modes.push(below);
                format!("{below} {mode}")
            }
            None if own.is_empty() && !has_word(mode, QUALIFIERS) => below.clone(),
            None if below.is_empty() => own.into(),
            None => format!("{mode} ({below})"),
        });
    }
    (modes.len() > 1).then_some(titles)
}

const SIDES: [&str; 4] = ["min", "max", "from", "to"];

fn is_side(cell: &str) -> bool {
    SIDES.iter().any(|side| cell.eq_ignore_ascii_case(side))
}

/// `Length (s)` and `max` make `Length max (s)`.
fn with_side(title: &str, side: &str) -> String {
    let (name, unit) = title.split_at(title.find(['(', '[']).unwrap_or(title.len()));
    format!("{} {side} {unit}", name.trim()).trim().into()
}

/// One title for each column, and how many rows they took: a pair of limits may be split under one name.
pub fn titles(top: &[String], under: &[String]) -> (Vec<String>, usize) {
    let is_split =
        |at: usize| top.get(at).is_none_or(String::is_empty) && is_side(&under[at]) && is_side(&under[at - 1]);
    if (1..under.len().min(top.len() + 1)).any(is_split) {
        let title = |(at, below): (usize, &String)| {
            let own = top.get(at).map_or("", |title| title);
            match (own, &below[..]) {
                ("", side) if is_side(side) => with_side(top.get(at.saturating_sub(1)).map_or("", |title| title), side),
                (own, side) if is_side(side) && under.get(at + 1).is_some_and(|next| is_side(next)) => {
                    with_side(own, side)
                }
                (own, unit) if unit.is_empty() || own.contains(['(', '[']) => own.into(),
                (own, unit) => format!("{own} ({unit})"),
            }
        };
        let padded = under
            .iter()
            .cloned()
            .chain(std::iter::repeat(String::new()))
            .take(top.len().max(under.len()))
            .collect::<Vec<_>>();
        return (padded.iter().enumerate().map(title).collect(), 2);
    }
    // Beside "Period (max)", the bracket of "Period (min)" is no unit.
    let title = |title: &String| {
        let stem = title.strip_suffix("(min)").filter(|stem| top.contains(&format!("{stem}(max)")));
        stem.map_or(title.clone(), |stem| with_side(stem, "min"))
    };
    (top.iter().map(title).collect(), 1)
}
