//! Lists of places in other tools' forms, as tables: JSON, GeoJSON, KML, and the station files of gpredict and PREDICT.

use quick_xml::events::Event;
use serde_json::Value;

use super::json;
use super::table::{MAX_BYTES, MAX_COLUMNS, grid};
use super::text::{Origin, Page};
use crate::support::error::Error;
use crate::support::words;

/// Titles with their cells.
type Entry = Vec<(String, String)>;

#[derive(Default)]
pub struct List {
    entries: Vec<Entry>,
    /// Lines and areas, which are no places.
    shapes: usize,
    /// What the file is, where that tells what it holds.
    name: &'static str,
    note: Option<String>,
}

fn entry(pairs: &[(&str, &str)]) -> Entry {
    pairs.iter().map(|(title, cell)| (title.to_string(), cell.trim().to_string())).collect()
}

/// GeoJSON and KML both give the longitude first.
fn position(parts: &[String]) -> Entry {
    ["Longitude", "Latitude", "Height (m)"].into_iter().map(String::from).zip(parts.iter().cloned()).collect()
}

/// An object's plain values, and those of the objects in it.
fn flatten(value: &Value, depth: usize, entry: &mut Entry) {
    for (key, item) in value.as_object().into_iter().flatten() {
        let title = key.clone();
        match item {
            Value::Array(parts)
                if key == "coordinates" && parts.iter().all(Value::is_number) && value["type"] == "Point" =>
            {
                entry.splice(..0, position(&parts.iter().map(Value::to_string).collect::<Vec<_>>()));
            }
            Value::String(_) if key == "type" => {}
            Value::String(text) => entry.push((title, text.chars().take(500).collect())),
            Value::Number(_) | Value::Bool(_) => entry.push((title, item.to_string())),
            _ => {}
        }
    }
    for inner in value.as_object().into_iter().flatten().map(|it| it.1).filter(|_| depth < 2) {
        flatten(inner, depth + 1, entry);
    }
}

fn of_json(value: &Value) -> List {
    let is_objects = |value: &&Value| value.as_array().is_some_and(|items| items.first().is_some_and(Value::is_object));
    let members = || value.as_object().into_iter().flatten();
    let listed =
        Some(("", value)).into_iter().chain(members().map(|(key, it)| (&key[..], it))).find(|it| is_objects(&it.1));
    let named: Vec<(Option<&String>, &Value)> = match listed.and_then(|it| it.1.as_array()) {
        Some(items) if value.get("lat").or(value.get("latitude")).is_none() => {
            items.iter().map(|item| (None, item)).collect()
        }
        _ if members().all(|it| it.1.is_object()) => members().map(|(name, item)| (Some(name), item)).collect(),
        _ => vec![(None, value)],
    };
    let key = listed.map_or("", |it| it.0).to_lowercase();
    let name = ["station", "target"].into_iter().find(|name| key.contains(name)).unwrap_or_default();
    let mut list = List { name, ..List::default() };
    for (name, item) in named {
        if item.get("geometry").is_some_and(|geometry| geometry["type"] != "Point") {
            list.shapes += 1;
            continue;
        }
        let mut entry = Entry::new();
        flatten(item, 0, &mut entry);
        entry.extend(name.map(|name| ("name".into(), name.clone())));
        list.entries.push(entry);
    }
    list
}

fn of_kml(text: &str) -> Result<List, Error> {
    let (mut reader, mut list) = (quick_xml::Reader::from_str(text), List::default());
    let (mut path, mut from, mut name, mut point) = (Vec::<Vec<u8>>::new(), 0, String::new(), None::<Entry>);
    loop {
        let before = reader.buffer_position() as usize;
        let broken = || {
            Error::new(format!(
                "this KML is damaged or cut short at line {}. Save it again",
                1 + text.as_bytes()[..before.min(text.len())].split(|&it| it == b'\n').count().saturating_sub(1)
            ))
        };
        match reader.read_event().map_err(|_| broken())? {
            Event::Start(_) if path.len() >= json::MAX_DEPTH => return Err(broken()),
            Event::Start(tag) => {
                path.push(tag.local_name().as_ref().into());
                from = reader.buffer_position() as usize;
            }
            Event::End(_) => {
                let (own, raw) = (path.pop().unwrap_or_default(), text.get(from..before).unwrap_or_default().trim());
                match (path.last().map_or(&[][..], Vec::as_slice), &own[..]) {
                    (b"Placemark", b"name") => {
                        let literal = raw.strip_prefix("<![CDATA[").and_then(|rest| rest.strip_suffix("]]>"));
                        name = literal
                            .map_or_else(|| quick_xml::escape::unescape(raw), |it| Ok(it.into()))
                            .map_err(|_| broken())?
                            .into();
                    }
                    (b"Point", b"coordinates") => {
                        point = Some(position(&raw.split(',').map(|it| it.trim().into()).collect::<Vec<_>>()))
                    }
                    (_, b"Placemark") => match (point.take(), std::mem::take(&mut name)) {
                        (Some(point), name) => list.entries.push([entry(&[("Name", &name)]), point].concat()),
                        (None, _) => list.shapes += 1,
                    },
                    _ => {}
                }
            }
            Event::Eof if path.is_empty() => return Ok(list),
            Event::Eof => return Err(broken()),
            _ => {}
        }
    }
}

/// It counts longitude to the east.
fn of_gpredict(text: &str, file_name: &str) -> List {
    let value = |key: &str| {
        text.lines().filter_map(|line| line.split_once('=')).find(|it| it.0.trim() == key).map_or("", |it| it.1)
    };
    let name = file_name.strip_suffix(".qth").unwrap_or(value("DESCRIPTION"));
    let cells = [("Name", name), ("Latitude", value("LAT")), ("Longitude", value("LON")), ("Height (m)", value("ALT"))];
    List { entries: vec![entry(&cells)], name: "station", ..List::default() }
}

/// Four lines: a call sign, the latitude, the longitude to the west, and the height.
fn of_predict(text: &str, is_named_so: bool) -> Option<List> {
    let lines: Vec<&str> = text.lines().map(str::trim).filter(|line| !line.is_empty()).take(5).collect();
    let [name, latitude, west, height] = lines[..] else { return None };
    let is_figures = |line: &str| line.split_whitespace().all(|part| part.parse::<f64>().is_ok());
    // A supply of three steps under its title looks much the same.
    let is_call_sign =
        name.contains(|it: char| it.is_ascii_digit()) && !is_figures(name) && !name.contains([',', ';', '(']);
    ([latitude, west, height].into_iter().all(is_figures) && (is_call_sign || is_named_so)).then_some(())?;
    let longitude = west.strip_prefix('-').map_or(format!("-{west}"), String::from);
    Some(List {
        entries: vec![entry(&[
            ("Name", name),
            ("Latitude", latitude),
            ("Longitude", &longitude),
            ("Height (m)", height),
        ])],
        name: "station",
        note: Some("This is read as a station file of PREDICT, which counts longitude to the west.".into()),
        ..List::default()
    })
}

impl List {
    /// `None` if the page is in none of these forms.
    pub fn read(page: &Page) -> Result<Option<Self>, Error> {
        let start = page.text.trim_start();
        Ok(if page.text.len() > MAX_BYTES || page.origin != Origin::Text {
            None
        } else if start.lines().take(20).any(|line| line.trim() == "[QTH]") {
            Some(of_gpredict(start, &page.name))
        } else if start.starts_with('<') && start[..start.floor_char_boundary(2000)].contains("<kml") {
            Some(of_kml(start)?)
        } else if start.starts_with(['{', '[']) {
            json::read::<Value>(start).ok().filter(|it| it.get("satellites").is_none()).map(|value| of_json(&value))
        } else {
            of_predict(start, page.name.ends_with(".qth"))
        })
    }

    /// With a note on what is not in it.
    pub fn into_page(self, file_name: &str) -> (Page, Vec<String>) {
        let mut titles: Vec<&str> = Vec::new();
        for (title, _) in self.entries.iter().flatten() {
            titles.extend(
                (titles.len() < MAX_COLUMNS && !titles.iter().any(|it| it.eq_ignore_ascii_case(title)))
                    .then_some(&title[..]),
            );
        }
        let mut text = String::new();
        grid::push_row(&mut text, titles.iter().copied());
        for entry in &self.entries {
            let cell =
                |title: &&str| entry.iter().find(|it| it.0.eq_ignore_ascii_case(title)).map_or("", |it| &it.1[..]);
            grid::push_row(&mut text, titles.iter().map(cell));
        }
        let shapes =
            (self.shapes > 0).then(|| format!("Passed over, as no point: {}.", words::count(self.shapes, "shape")));
        let name = if self.name.is_empty() { file_name } else { self.name };
        (Page { name: name.into(), text, origin: Origin::List }, self.note.into_iter().chain(shapes).collect())
    }
}
