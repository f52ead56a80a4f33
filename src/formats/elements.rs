//! Files of element sets: TLE, and OMM as JSON, CSV, XML or KVN.

use std::collections::BTreeMap;

use quick_xml::events::Event;
use serde::Deserialize;

use super::table::grid::{self, SEPARATORS};
use crate::mission::orbit::Orbit;
use crate::physics::orbit::elements::{ElementSet, Field};
use crate::physics::orbit::propagate::Propagator;
use crate::physics::orbit::time::Utc;
use crate::support::error::Error;
use crate::support::words;

const MAX_SETS: usize = 200_000;
/// Elements that SGP4 cannot follow for this long after their epoch are of no use.
const LIFE_H: u32 = 24;
const MAX_WARNINGS: usize = 5;

/// A row must go on past these, or one of them may have lost digits. All but the first can have a unit.
const NEEDED: [&str; 8] = [
    "EPOCH",
    "MEAN_MOTION",
    "ECCENTRICITY",
    "INCLINATION",
    "RA_OF_ASC_NODE",
    "ARG_OF_PERICENTER",
    "MEAN_ANOMALY",
    "BSTAR",
];

type Fields = BTreeMap<String, String>;

#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    /// With a name, if only its number.
    pub set: ElementSet,
    /// As the file gave them, if it is a TLE.
    lines: Option<[String; 2]>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Catalogue {
    pub entries: Vec<Entry>,
    pub warnings: Vec<String>,
    /// Sets that could not be used, and the first of their faults.
    refused: usize,
    first_fault: Option<String>,
    unshown: usize,
}

impl Entry {
    pub fn orbit(&self) -> Orbit {
        self.lines.clone().map_or_else(|| Orbit::Omm(self.set.clone()), Orbit::Tle)
    }
}

fn alive(set: ElementSet) -> Result<ElementSet, String> {
    let (orbit, epoch) = (Propagator::from_elements(&set)?, Utc::from(set.epoch));
    match (0..=LIFE_H).step_by(2).find(|&hours| orbit.state(epoch.plus_s(3600.0 * f64::from(hours))).is_err()) {
        Some(hours) => {
            Err(format!("the orbit has decayed within {hours} h of its epoch. Choose a satellite that is still up"))
        }
        None => Ok(set),
    }
}

impl Catalogue {
    fn warn(&mut self, warning: String) {
        if self.warnings.len() < MAX_WARNINGS {
            self.warnings.push(words::sentence(&warning))
        } else {
            self.unshown += 1
        }
    }

    fn add(
        &mut self,
        place: String,
        read: Result<ElementSet, String>,
        lines: Option<[String; 2]>,
    ) -> Result<(), Error> {
        match read.and_then(alive) {
            Ok(mut set) => {
                if set.object_name.is_empty() {
                    set.object_name = set.norad_cat_id.map_or("Unnamed".into(), |number| number.to_string());
                }
                self.entries.push(Entry { set, lines });
            }
            Err(cause) => {
                self.warn(format!("left out {place}: {cause}"));
                self.first_fault.get_or_insert(format!("{place}: {cause}"));
                self.refused += 1;
            }
        }
        if self.entries.len() + self.refused > MAX_SETS {
            return Err(Error::new(format!(
                "there are over {} element sets. Get a smaller catalogue",
                words::number(MAX_SETS as f64, 0)
            )));
        }
        Ok(())
    }

    fn add_omm(&mut self, fields: &Fields) -> Result<(), Error> {
        let name = fields.get("OBJECT_NAME").map_or(String::new(), |name| format!(" ({:.30})", name.trim()));
        self.add(
            format!("element set {}{name}", self.entries.len() + self.refused + 1),
            ElementSet::from_omm(fields),
            None,
        )
    }
}

/// A name can begin with "1 " too, but has no number and decimal point after that.
fn is_line(line: &str, number: char) -> bool {
    let id = line.split_whitespace().nth(1).unwrap_or_default();
    line.starts_with(number)
        && line[1..].starts_with(char::is_whitespace)
        && line.contains('.')
        && line.len() > 24
        && id.contains(|it: char| it.is_ascii_digit())
}

fn read_tles(text: &str, catalogue: &mut Catalogue) -> Result<(), Error> {
    let mut lines = (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.is_empty()).peekable();
    let mut name: Option<&str> = None;
    while let Some((number, line)) = lines.next() {
        if !is_line(line, '1') && !is_line(line, '2') {
            if let Some(stray) = name.replace(line).filter(|stray| !stray.starts_with('#')) {
                catalogue.warn(format!("\"{stray:.30}\", before line {number}, has no elements and was passed over"));
            }
            continue;
        }
        let name = name
            .take()
            .filter(|name| !name.starts_with('#'))
            .map(|name| name.strip_prefix("0 ").unwrap_or(name).trim());
        let place = format!("line {number}{}", name.map_or(String::new(), |name| format!(" ({name:.30})")));
        let is_second = |next: &(usize, &str)| {
            next.1.starts_with("2 ") && (is_line(next.1, '2') || next.1.get(2..7) == line.get(2..7))
        };
        let second = lines.next_if(|next| line.starts_with('1') && (is_line(next.1, '2') || is_second(next)));
        let Some((_, second)) = second else {
            catalogue.add(
                place,
                Err("the set is too short: it must have both line 1 and line 2. Copy it again, whole".into()),
                None,
            )?;
            continue;
        };
        let read = ElementSet::from_tle([line, second]);
        read.iter().filter_map(|read| read.1).for_each(|mended| catalogue.warn(format!("{place}: {mended}")));
        let set = read.map(|read| ElementSet { object_name: name.unwrap_or_default().into(), ..read.0 });
        catalogue.add(place, set, Some([line, second].map(String::from)))?;
    }
    name.filter(|name| !name.starts_with('#'))
        .into_iter()
        .for_each(|last| catalogue.warn(format!("\"{last:.30}\", at the end, has no elements")));
    Ok(())
}

/// A key that comes again begins the next set.
fn note(catalogue: &mut Catalogue, fields: &mut Fields, key: &str, value: String) -> Result<(), Error> {
    let key = key.trim().to_ascii_uppercase();
    if ["COMMENT", "USER_DEFINED", "CREATION_DATE", "ORIGINATOR"].contains(&&key[..]) {
        return Ok(());
    }
    if fields.contains_key(&key) || (key == "CCSDS_OMM_VERS" && !fields.is_empty()) {
        catalogue.add_omm(&std::mem::take(fields))?;
    }
    fields.insert(key, value);
    Ok(())
}

fn read_kvn(text: &str, catalogue: &mut Catalogue) -> Result<(), Error> {
    let mut fields = Fields::new();
    for (key, value) in
        text.lines().filter(|line| !line.trim_start().starts_with("COMMENT")).filter_map(|line| line.split_once('='))
    {
        note(catalogue, &mut fields, key, value.into())?;
    }
    catalogue.add_omm(&fields)
}

fn read_xml(text: &str, catalogue: &mut Catalogue) -> Result<(), Error> {
    let (mut reader, mut fields, mut depth) = (quick_xml::Reader::from_str(text), Fields::new(), 0usize);
    // Where the text of the innermost open element begins, and its unit, until another opens in it.
    let mut leaf = None;
    loop {
        let before = reader.buffer_position() as usize;
        let broken = |cause: &str| {
            let line = 1 + text.as_bytes()[..before.min(text.len())].iter().filter(|&&byte| byte == b'\n').count();
            Error::new(format!("this is not whole XML: at line {line}, {cause}. Get the file again"))
        };
        match reader.read_event().map_err(|_| broken("a tag is broken or out of place"))? {
            Event::Start(_) if depth >= super::json::MAX_DEPTH => return Err(broken("it is nested too deeply")),
            Event::Start(tag) => {
                let unit = tag
                    .try_get_attribute("units")
                    .ok()
                    .flatten()
                    .map(|unit| format!(" [{}]", String::from_utf8_lossy(&unit.value)));
                (leaf, depth) = (Some((reader.buffer_position() as usize, unit.unwrap_or_default())), depth + 1);
            }
            Event::End(tag) => {
                let name = String::from_utf8_lossy(tag.local_name().into_inner()).into_owned();
                depth = depth.saturating_sub(1);
                if let Some((raw, unit)) =
                    leaf.take().and_then(|(from, unit)| Some((text.get(from..before)?.trim(), unit)))
                {
                    let literal = raw.strip_prefix("<![CDATA[").and_then(|rest| rest.strip_suffix("]]>"));
                    let value = literal.map_or_else(|| quick_xml::escape::unescape(raw), |literal| Ok(literal.into()));
                    note(
                        catalogue,
                        &mut fields,
                        &name,
                        value.map_err(|_| broken("an & begins no known name"))?.into_owned() + &unit,
                    )?;
                } else if name.eq_ignore_ascii_case("segment") {
                    catalogue.add_omm(&std::mem::take(&mut fields))?;
                }
            }
            Event::Eof if depth > 0 => return Err(broken("it stops short")),
            Event::Eof if fields.contains_key("EPOCH") => return catalogue.add_omm(&fields),
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}

fn read_json(text: &str, catalogue: &mut Catalogue) -> Result<(), Error> {
    /// Made small as soon as it is read, as a catalogue has many.
    #[derive(Deserialize)]
    #[serde(from = "BTreeMap<String, Field>")]
    struct Read(Result<ElementSet, String>);
    impl From<BTreeMap<String, Field>> for Read {
        fn from(fields: BTreeMap<String, Field>) -> Self {
            Self(fields.try_into())
        }
    }
    let sets: Vec<Read> = if text.trim_start().starts_with('[') {
        super::json::read_many(text, MAX_SETS)?
    } else {
        vec![super::json::read(text)?]
    };
    (1..).zip(sets).try_for_each(|(number, set)| catalogue.add(format!("element set {number}"), set.0, None))
}

fn read_csv(text: &str, catalogue: &mut Catalogue) -> Result<(), Error> {
    let key = |cell: &String| {
        cell.split(['(', '[']).next().unwrap_or(cell).trim().replace([' ', '-'], "_").to_ascii_uppercase()
    };
    for separator in SEPARATORS {
        let mut rows = grid::rows(text, separator);
        let is_header =
            |row: &grid::Row| row.cells.len() > 5 && row.cells.iter().any(|cell| key(cell) == "MEAN_MOTION");
        if let Some(header) = rows.by_ref().take(grid::MAX_TITLE_ROWS).find(is_header) {
            let keys: Vec<String> = header.cells.iter().map(key).collect();
            let unit = |title: &String| {
                title.split_once(['(', '[']).map(|it| format!(" [{}]", it.1.trim_end_matches([')', ']'])))
            };
            let has_unit = |key: &String| NEEDED[1..].contains(&&key[..]);
            let units: Vec<String> = header
                .cells
                .iter()
                .zip(&keys)
                .map(|(title, key)| unit(title).filter(|_| has_unit(key)).unwrap_or_default())
                .collect();
            let last_needed = keys.iter().rposition(|key| NEEDED.contains(&&key[..])).unwrap_or(0);
            for row in rows.filter(|row| row.cells != header.cells) {
                let with_unit = |(cell, unit): (&String, &String)| {
                    if cell.is_empty() { String::new() } else { format!("{cell}{unit}") }
                };
                let read = if row.cells.iter().skip(keys.len()).any(|cell| !cell.is_empty()) {
                    Err("it has more cells than the header. Put quotes around a name that holds the separator".into())
                } else if row.cells.len() < keys.len().min(last_needed + 2) {
                    Err("it is cut short, with fewer cells than the header. Get the file again, whole".into())
                } else {
                    ElementSet::from_omm(
                        &keys.iter().cloned().zip(row.cells.iter().zip(&units).map(with_unit)).collect(),
                    )
                };
                catalogue.add(format!("line {}", row.line), read, None)?;
            }
            break;
        }
    }
    Ok(())
}

type Reader = fn(&str, &mut Catalogue) -> Result<(), Error>;

fn reader(text: &str) -> Option<Reader> {
    let head: String = text.trim_start().chars().take(20_000).map(|letter| letter.to_ascii_uppercase()).collect();
    let is_omm = head.contains("MEAN_MOTION") || head.contains("MEAN MOTION") || head.contains("CCSDS_OMM_VERS");
    Some(match head.chars().next()? {
        '{' if head.contains("\"SATELLITES\"") => return None,
        '<' if is_omm => read_xml,
        '[' | '{' if is_omm => read_json,
        '<' | '{' => return None,
        _ if is_omm
            && head.lines().any(|line| {
                line.split_once('=').is_some_and(|(key, _)| ["EPOCH", "MEAN_MOTION"].contains(&key.trim()))
            }) =>
        {
            read_kvn
        }
        _ if is_omm => read_csv,
        _ if head.lines().any(|line| {
            let is_classified = line.split_whitespace().nth(1).is_some_and(|id| id.ends_with(['U', 'C', 'S']));
            is_line(line.trim(), '1')
                && (is_classified || (line.trim().len() == 69 && line.trim().find('.') == Some(23)))
        }) =>
        {
            read_tles
        }
        _ => return None,
    })
}

pub fn is_elements(text: &str) -> bool {
    reader(text).is_some()
}

/// Some sources answer with a page or a line of text in place of the data.
pub fn impostor(text: &str) -> Option<Error> {
    let head: String = text.trim_start().chars().take(300).flat_map(char::to_lowercase).collect();
    let is_page = head.starts_with('<')
        && (head.starts_with("<body") || ["<!doctype html", "<html"].iter().any(|tag| head.contains(tag)));
    is_page.then(|| {
        Error::new(
            "this is an HTML page, not data. The source may have refused the download: open it in a browser to see why",
        )
    })
}

/// A set that cannot be used is left out with a warning, unless that leaves none.
pub fn read(text: &str) -> Result<Catalogue, Error> {
    impostor(text).map_or(Ok(()), Err)?;
    let mut catalogue = Catalogue::default();
    reader(text).unwrap_or(read_tles)(text, &mut catalogue)?;
    if catalogue.entries.is_empty() {
        let none = || {
            format!(
                "there are no element sets in it, as TLE or OMM. It begins \"{:.40}\"",
                text.trim().lines().next().unwrap_or_default()
            )
        };
        return Err(Error::new(catalogue.first_fault.unwrap_or_else(none)));
    }
    if catalogue.unshown > 0 {
        let (more, refused) = (words::count(catalogue.unshown, "more warning"), words::count(catalogue.refused, "set"));
        catalogue.warnings.push(format!("And {more}. In all, {refused} could not be used."));
    }
    Ok(catalogue)
}

impl Catalogue {
    /// The entries whose name or number holds every word.
    pub fn search(&self, query: &str) -> Vec<usize> {
        let query = query.to_lowercase();
        let fits = |&index: &usize| {
            let set = &self.entries[index].set;
            let text = format!("{} {}", set.object_name.to_lowercase(), set.norad_cat_id.unwrap_or(0));
            query.split_whitespace().all(|word| text.contains(word))
        };
        (0..self.entries.len()).filter(fits).collect()
    }
}
