//! Budgets that give a part one row for each mode. The mode is the whole satellite's, or the part's own.

use super::columns::{Kind, plain};
use super::grid::Row;
use super::header::{Meaning, has_word};
use super::layout::Layout;

const TITLES: [&str; 8] =
    ["mode", "modes", "modename", "operatingmode", "operationalmode", "opmode", "powermode", "state"];
/// A part may be idle, but only a satellite is in one of these.
const SATELLITE_MODES: &str = "safe nominal detumble detumbling science launch deployment commissioning survival";

fn distinct(rows: &[Row], at: usize) -> Vec<String> {
    let mut texts: Vec<String> = Vec::new();
    // More than this many are refused later, and are slow to tell apart.
    for cell in rows.iter().map(|row| row.cell(at)).filter(|cell| !cell.is_empty()).take(2000) {
        if !texts.iter().any(|text| text.to_lowercase() == cell.to_lowercase()) {
            texts.push(cell.into());
        }
    }
    texts
}

/// A column of modes counts only beside another that names the parts.
fn guess(layout: &mut Layout, rows: &[Row], notes: &mut Vec<String>) -> Option<()> {
    let at = layout.headers.iter().position(|it| !it.is_chosen && TITLES.contains(&&plain(&it.title)[..]))?;
    let naming = ["name", "subsystem"].map(|key| Kind::Loads.place_of(key));
    let (name, _) = layout.meanings().find(|(other, it)| *other != at && naming.contains(&Some(it.column)))?;
    let modes = distinct(rows, at);
    // A list of modes, each with its description and its share of the time, is a list of loads.
    if modes.len() == rows.len() && distinct(rows, name).len() == rows.len() {
        return None;
    }
    let is_whole = modes.len() > 1 && modes.iter().any(|mode| has_word(mode, SATELLITE_MODES));
    let (key, taken) = match is_whole {
        true => ("satellitesmode", "the satellite's, which is in one at a time"),
        false => ("partsmode", "each part's, so that all rows add up"),
    };
    let header = &mut layout.headers[at];
    (header.meaning, header.is_guessed) =
        (Some(Meaning { column: Kind::Loads.place_of(key)?, ..Meaning::default() }), false);
    notes.push(format!(
        "The column \"{}\" could hold the satellite's modes or each part's own, and is read as {taken}. If that is wrong, choose what it holds.",
        header.title
    ));
    Some(())
}

pub fn settle(layout: &mut Layout, rows: &mut [Row], notes: &mut Vec<String>) {
    let place_of_mode = |layout: &Layout| layout.place_of("satellitesmode").or(layout.place_of("partsmode"));
    if !layout.modes().is_empty() {
        return;
    }
    if place_of_mode(layout).is_none() {
        guess(layout, rows, notes);
    }
    let name = layout.place_of("name").or(layout.place_of("subsystem"));
    let Some((mode, name)) = place_of_mode(layout).zip(name) else { return };
    // The outer of the two may be a merged cell, which only its first row has.
    let (outer, mut above) = (mode.min(name), String::new());
    for cell in rows.iter_mut().filter_map(|row| row.cells.get_mut(outer)) {
        if cell.is_empty() {
            cell.clone_from(&above);
        }
        above.clone_from(cell);
    }
    if layout.place_of("satellitesmode").is_some() {
        layout.modes_of_rows = distinct(rows, mode);
    }
}
