//! What the titles leave open about a table's columns, settled from their cells.

use super::cells::is_blank;
use super::columns::{Kind, plain};
use super::grid::Row;
use super::header::{Header, Meaning};
use super::layout::Layout;
use super::mode_rows;
use super::numbers::{self, Quantity};
use super::rows::is_units;
use crate::formats::text::Origin;
use crate::support::error::Error;
use crate::support::words;

pub const UNKNOWN: &str = "These columns are not known";

fn cells(rows: &[Row], at: usize) -> impl Iterator<Item = &str> + Clone {
    rows.iter().map(move |row| row.cell(at)).filter(|cell| !is_blank(cell))
}

/// Of the cells that have no unit of their own.
fn figures(rows: &[Row], at: usize) -> Vec<f64> {
    let bare = cells(rows, at).map(numbers::split).filter(|(_, unit)| unit.is_empty());
    bare.filter_map(|(digits, _)| digits.replace(',', ".").parse().ok()).collect()
}

/// Takes a row of units out of `rows`.
pub fn settle(layout: &mut Layout, rows: &mut Vec<Row>, notes: &mut Vec<String>) -> Result<(), Error> {
    let under = rows.first().is_some_and(is_units).then(|| rows.remove(0));
    let unit_under = |at: usize| under.as_ref().map_or("", |row| row.cell(at)).trim_matches(['(', ')', '[', ']']);
    for (at, meaning) in layout.headers.iter_mut().enumerate().filter_map(|(at, it)| Some((at, it.meaning.as_mut()?))) {
        if meaning.unit.is_empty() && !is_blank(unit_under(at)) {
            meaning.unit = unit_under(at).into();
        }
    }
    let mut merged = Vec::new();
    if matches!(layout.kind, Kind::Stations | Kind::Targets) {
        for at in 0..layout.headers.len() {
            elevation(layout, rows, at, unit_under(at), notes);
        }
        merged = minutes_and_seconds(layout, rows);
        merged.extend(hemispheres(layout, rows));
        signs(layout, rows, notes);
    }
    if layout.kind == Kind::Loads {
        mode_rows::settle(layout, rows, notes);
    }
    let dropped = duplicates(layout, notes)?;
    units(layout, rows, notes)?;
    let mut unknown = Vec::new();
    for (at, header) in layout.headers.iter().enumerate() {
        let title = format!("\"{:.30}\"", header.title);
        let is_explained = header.is_chosen || merged.contains(&at) || dropped.contains(&at);
        match header.meaning {
            None if !is_explained && cells(rows, at).next().is_some() => unknown.push(title),
            Some(_) if header.is_guessed && !header.title.is_empty() => {
                notes.push(format!("The names are taken from the column {title}."))
            }
            _ => {}
        }
    }
    let fix = "If one matters, choose what it holds.";
    notes.extend(
        (!unknown.is_empty()).then(|| format!("{UNKNOWN}, and were passed over: {}. {fix}", words::some(&unknown))),
    );
    Ok(())
}

/// "Elevation" is the height of a place, or the lowest angle at which it sees a satellite.
fn elevation(layout: &mut Layout, rows: &[Row], at: usize, unit_under: &str, notes: &mut Vec<String>) {
    let title = layout.headers[at].title.clone();
    let (name, unit) = title.split_once(['(', '[', '_', ' ', '°']).unwrap_or((&title, unit_under));
    let in_cell = cells(rows, at).map(|cell| numbers::split(cell).1).next().unwrap_or_default();
    let unit = Some(unit.trim_matches(['(', ')', '[', ']', ' ']))
        .filter(|it| !it.is_empty())
        .unwrap_or(if title.contains('°') { "°" } else { in_cell });
    if layout.headers[at].meaning.is_some()
        || layout.headers[at].is_chosen
        || !["elevation", "elev", "ele", "el"].contains(&&plain(name)[..])
    {
        return;
    }
    let values = figures(rows, at);
    let is_height = match [Quantity::Height, Quantity::Angle].map(|it| it.scale(unit, 1.0).is_some()) {
        [false, false] => return,
        [true, true] if layout.place_of("minelevation").is_some() => true,
        [true, true] if layout.place_of("height").is_some() => false,
        [true, true] => {
            let is_usual_mask = |value: f64| (0.0..=30.0).contains(&value) && value % 5.0 == 0.0;
            let is_mask = |&value: &f64| {
                if layout.kind == Kind::Targets { (0.0..=90.0).contains(&value) } else { is_usual_mask(value) }
            };
            let is_height = !values.iter().all(is_mask);
            let taken = if is_height { "the height" } else { "the mask" };
            notes.push(format!(
                "The column \"{title}\" could be a height in metres or an elevation mask in degrees, and is read as {taken}. If that is wrong, choose what it holds."
            ));
            is_height
        }
        [is_height, _] => is_height,
    };
    let column = layout.kind.place_of(if is_height { "height" } else { "minelevation" });
    layout.headers[at].meaning = column.map(|column| Meaning { column, unit: unit.into(), ..Meaning::default() });
}

/// Columns that are headed as an angle's minutes and seconds join its cells. Returns those columns.
fn minutes_and_seconds(layout: &Layout, rows: &mut [Row]) -> Vec<usize> {
    // A spreadsheet may write 35 as 35.0.
    let short = |cell: &str| cell.replace(',', ".").parse::<f64>().map_or(cell.into(), |value| value.to_string());
    let mut merged = Vec::new();
    for (key, stems) in [("latitude", "lat latitude"), ("longitude", "lon long longitude")] {
        let Some(angle) = layout.place_of(key) else { continue };
        for (beside, endings) in (angle + 1..).zip([["min", "minutes"], ["sec", "seconds"]]) {
            let is_part = |(at, header): &(usize, &Header)| {
                let title = plain(&header.title);
                let is_own = |stem: &str| stems.split(' ').any(|it| it == stem) || (stem.is_empty() && *at == beside);
                let is_free = !header.is_chosen && header.meaning.is_none();
                is_free && endings.iter().filter_map(|ending| title.strip_suffix(ending)).any(is_own)
            };
            let Some((at, _)) = layout.headers.iter().enumerate().find(is_part) else { break };
            for row in rows.iter_mut().filter(|row| !is_blank(row.cell(angle))) {
                let part = Some(row.cell(at)).filter(|cell| !is_blank(cell)).unwrap_or("0");
                row.cells[angle] = format!("{}:{}", short(row.cell(angle)), short(part));
            }
            merged.push(at);
        }
    }
    merged
}

/// A column of N and S, or of E and W, joins its angle's cells. Returns those columns.
fn hemispheres(layout: &mut Layout, rows: &mut [Row]) -> Vec<usize> {
    let mut merged = Vec::new();
    for (key, sides) in [("latitude", "NS"), ("longitude", "EW")] {
        let is_side = |cell: &str| matches!(numbers::hemisphere(cell), ("", Some(side)) if sides.contains(side));
        let holds_sides = |&at: &usize| {
            !layout.headers[at].is_chosen && cells(rows, at).next().is_some() && cells(rows, at).all(is_side)
        };
        let Some(at) = (0..layout.headers.len()).find(holds_sides) else { continue };
        layout.headers[at].meaning = None;
        let Some(angle) = layout.place_of(key) else { continue };
        for row in rows.iter_mut().filter(|row| !is_blank(row.cell(angle)) && !is_blank(row.cell(at))) {
            row.cells[angle] = format!("{} {}", row.cell(angle), row.cell(at));
        }
        merged.push(at);
    }
    merged
}

/// Under "°W", a minus may mean east, or may say west twice.
fn signs(layout: &mut Layout, rows: &[Row], notes: &mut Vec<String>) {
    for (key, [side, other]) in [("latitude", ["south", "north"]), ("longitude", ["west", "east"])] {
        let Some((at, header)) = layout.place_of(key).map(|at| (at, &mut layout.headers[at])) else { continue };
        let (Some(meaning), values) = (&mut header.meaning, figures(rows, at)) else { continue };
        let is_reversed = layout.kind.columns()[meaning.column].quantity.scale(&meaning.unit, 1.0) == Some(-1.0);
        if !is_reversed || header.is_chosen || values.iter().all(|&value| value >= 0.0) {
            continue;
        }
        let is_twice = values.iter().all(|&value| value <= 0.0);
        if is_twice {
            meaning.unit = "deg".into();
        }
        notes.push(format!(
            "The column \"{}\" counts {side}, yet has a minus sign. Values with one are read as {}. If that is wrong, choose the column's unit.",
            header.title,
            if is_twice { side } else { other }
        ));
    }
}

/// Of two columns of names or of powers, the one with the plainer title is taken. Returns the others.
fn duplicates(layout: &mut Layout, notes: &mut Vec<String>) -> Result<Vec<usize>, Error> {
    let (mut dropped, all) = (Vec::new(), layout.meanings().map(|(at, it)| (at, it.clone())).collect::<Vec<_>>());
    for (at, meaning) in &all {
        let rank = |(at, it): &(usize, Meaning)| (!layout.headers[*at].is_chosen, it.rank);
        let alike = all.iter().filter(|it| (it.1.column, &it.1.mode) == (meaning.column, &meaning.mode));
        let Some(best) = alike.min_by_key(|it| rank(it)).filter(|best| best.0 != *at) else { continue };
        let (column, [kept, other]) =
            (&layout.kind.columns()[meaning.column], [best.0, *at].map(|at| &layout.headers[at].title));
        let may_differ = ["name", "power", "current", "supply", "locator"].contains(&column.key())
            || layout.headers[best.0].is_chosen;
        if !may_differ || rank(best) == rank(&(*at, meaning.clone())) {
            return Err(Error::new(format!(
                "the columns \"{kept}\" and \"{other}\" mean the same. Choose what one of them holds, or remove it"
            )));
        }
        notes.extend(column.is_numeric().then(|| format!("Of the columns \"{kept}\" and \"{other}\", the first is taken. To take the other, choose what it holds.")));
        dropped.push(*at);
    }
    dropped.iter().for_each(|&at| layout.headers[at].meaning = None);
    Ok(dropped)
}

fn units(layout: &mut Layout, rows: &[Row], notes: &mut Vec<String>) -> Result<(), Error> {
    // The columns of one quantity, one for each mode, are in one unit.
    let alike =
        |column: usize| layout.meanings().filter(move |it| it.1.column == column).flat_map(|it| figures(rows, it.0));
    let highest: Vec<f64> = (0..layout.kind.columns().len()).map(|column| alike(column).fold(0.0, f64::max)).collect();
    let mut as_fractions = Vec::new();
    for header in &mut layout.headers {
        let Some(meaning) = &mut header.meaning else { continue };
        let (column, highest) = (&layout.kind.columns()[meaning.column], highest[meaning.column]);
        if column.quantity == Quantity::Share && meaning.unit.is_empty() && highest > 1.0 {
            meaning.unit = "%".into();
        } else if column.quantity.scale(&meaning.unit, 1.0) == Some(0.01)
            && highest > 0.0
            && highest <= 1.0
            && !header.is_chosen
        {
            // A workbook keeps 8% as 0.08.
            let is_fraction = layout.origin == Origin::Workbook;
            meaning.unit = if is_fraction { "fraction" } else { "%" }.into();
            as_fractions.push((format!("\"{}\"", header.title), if is_fraction { "100%" } else { "1%" }));
        }
        if column.quantity.scale(&meaning.unit, 1.0).is_none() {
            let (title, example) = (&header.title, column.title);
            return Err(Error::new(format!(
                "the unit of the column \"{title}\" is not known. Write it as in \"{example}\", or choose it"
            )));
        }
    }
    if let Some(&(_, one)) = as_fractions.first() {
        let titles: Vec<String> = as_fractions.into_iter().map(|it| it.0).collect();
        notes.push(format!("No value is over 1 in {}, which could be per cent or fractions. 1 is read as {one}. If that is wrong, choose the unit.", words::some(&titles)));
    }
    Ok(())
}
