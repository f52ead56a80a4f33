//! Each sheet of an xlsx or ods workbook as text, and the KML in a KMZ file.

use std::io::{self, Cursor, Read};

use calamine::{Data, Ods, Reader, SheetVisible, Xlsx};
use quick_xml::events::Event;
use zip::ZipArchive;

use crate::formats::table::{MAX_BYTES, MAX_COLUMNS, MAX_ROWS, grid};
use crate::formats::text::{Decoded, Origin, Page};
use crate::support::error::Error;

const MAX_UNPACKED_BYTES: u64 = 64 << 20;
const MAX_PARTS: usize = 2000;
const MAX_SHEETS: usize = 50;
/// Of an ods file, which is held whole: each sheet's rows times its columns, as far as they are used.
const MAX_CELLS: usize = 4_000_000;
const MAX_CELL_CHARS: usize = 500;

type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

fn damaged<Cause>(_: Cause) -> Error {
    Error::new("this workbook is damaged or cut short. Save it again, or save the sheet as CSV")
}

fn too_large() -> Error {
    let most =
        format!("{} MB, {MAX_SHEETS} sheets or {} million cells", MAX_UNPACKED_BYTES >> 20, MAX_CELLS / 1_000_000);
    Error::new(format!("this workbook unpacks to over {most}. Save just the sheet that is wanted"))
}

/// The sizes that an archive states need not be true, so each part is unpacked and counted.
fn check_size(archive: &mut Archive) -> Result<(), Error> {
    let mut left = if archive.len() > MAX_PARTS { return Err(too_large()) } else { MAX_UNPACKED_BYTES };
    for index in 0..archive.len() {
        let size = io::copy(&mut archive.by_index(index).map_err(damaged)?.take(left + 1), &mut io::sink())
            .map_err(damaged)?;
        left = left.checked_sub(size).ok_or_else(too_large)?;
    }
    Ok(())
}

fn part(archive: &mut Archive, name: &str) -> Option<String> {
    io::read_to_string(archive.by_name(name).ok()?).ok()
}

/// A few bytes can repeat a cell a million times.
fn check_repeats(content: &str) -> Result<(), Error> {
    let mut reader = quick_xml::Reader::from_str(content);
    let (mut rows, mut columns, mut repeats, mut used, mut earlier_cells, mut bytes) =
        (0usize, 0usize, [1usize; 2], [0usize; 2], 0usize, 0usize);
    loop {
        let event = reader.read_event().map_err(damaged)?;
        if let Event::Start(tag) | Event::Empty(tag) = &event {
            let attribute = |name: &str| tag.try_get_attribute(name).ok().flatten();
            let count =
                |name: &str| attribute(name).and_then(|it| str::from_utf8(&it.value).ok()?.parse().ok()).unwrap_or(1);
            match tag.local_name().as_ref() {
                b"table" => (earlier_cells, rows, used) = (earlier_cells + used[0] * used[1], 0, [0; 2]),
                b"table-row" => {
                    repeats[0] = count("table:number-rows-repeated");
                    (rows, columns) = (rows.saturating_add(repeats[0]), 0);
                }
                b"table-cell" | b"covered-table-cell" => {
                    repeats[1] = count("table:number-columns-repeated");
                    columns = columns.saturating_add(repeats[1]);
                    if tag
                        .attributes()
                        .flatten()
                        .any(|it| it.key.as_ref().starts_with(b"office:") || it.key.as_ref() == b"table:formula")
                    {
                        used = [used[0].max(rows), used[1].max(columns)];
                        bytes = bytes.saturating_add(tag.len().saturating_mul(repeats[0]).saturating_mul(repeats[1]));
                    }
                }
                b"s" => {
                    bytes = bytes.saturating_add(count("text:c").saturating_mul(repeats[0]).saturating_mul(repeats[1]))
                }
                _ => {}
            }
        }
        match event {
            Event::Text(text) if !text.trim_ascii().is_empty() => {
                bytes = bytes.saturating_add(text.len().saturating_mul(repeats[0]).saturating_mul(repeats[1]))
            }
            Event::Eof => return Ok(()),
            _ => {}
        }
        if used[0].saturating_mul(used[1]) > MAX_CELLS - earlier_cells || bytes as u64 > 2 * MAX_UNPACKED_BYTES {
            return Err(too_large());
        }
    }
}

fn cell_text(value: Data) -> String {
    match value {
        Data::Float(number) => format!("{number:.13e}").parse().unwrap_or(number).to_string(),
        Data::DateTime(time) if time.is_duration() || time.as_f64() < 1.0 => {
            format!("{} s", (time.as_f64() * 86_400e3).round() / 1e3)
        }
        Data::DateTime(time) => {
            let (year, month, day, hour, minute, second, milli) = time.to_ymd_hms_milli();
            format!("{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}.{milli:03}")
        }
        other => other.to_string().chars().take(MAX_CELL_CHARS).collect(),
    }
}

/// `cells` come row by row. Those beyond what a table may have are left out, but for one row, so that it is refused.
fn page(name: String, cells: impl Iterator<Item = ((usize, usize), Data)>) -> Page {
    let (mut text, mut row, mut number) = (String::new(), Vec::<String>::new(), 0);
    for ((at, column), value) in cells.filter(|(at, value)| at.1 < MAX_COLUMNS && *value != Data::Empty) {
        while number < at.min(2 * MAX_ROWS) {
            grid::push_row(&mut text, std::mem::take(&mut row).iter().map(String::as_str));
            number += 1;
        }
        if text.len() > MAX_BYTES || at > 2 * MAX_ROWS {
            break;
        }
        row.resize(row.len().max(column + 1), String::new());
        row[column] = cell_text(value);
    }
    grid::push_row(&mut text, row.iter().map(String::as_str));
    Page { name, text, origin: Origin::Workbook }
}

fn visible<'a>(book: &impl Reader<Cursor<&'a [u8]>>) -> Result<Vec<String>, Error> {
    let shown = book
        .sheets_metadata()
        .iter()
        .filter(|it| it.visible == SheetVisible::Visible && it.typ == calamine::SheetType::WorkSheet);
    let names: Vec<String> = shown.map(|sheet| sheet.name.clone()).collect();
    if names.len() > MAX_SHEETS { Err(too_large()) } else { Ok(names) }
}

fn xlsx(bytes: &[u8]) -> Result<Vec<Page>, Error> {
    let (mut book, mut pages) = (Xlsx::new(Cursor::new(bytes)).map_err(damaged)?, Vec::new());
    for name in visible(&book)? {
        let (mut reader, mut fault) = (book.worksheet_cells_reader(&name).map_err(damaged)?, None);
        let cells =
            std::iter::from_fn(|| reader.next_cell().unwrap_or_else(|cause| fault.replace(damaged(cause)).and(None)));
        let placed = cells.map(|cell| {
            ((cell.get_position().0 as usize, cell.get_position().1 as usize), cell.get_value().clone().into())
        });
        pages.push(page(name, placed));
        fault.map_or(Ok(()), Err)?;
    }
    Ok(pages)
}

fn ods(bytes: &[u8], content: &str) -> Result<Vec<Page>, Error> {
    check_repeats(content)?;
    let (mut book, mut pages) = (Ods::new(Cursor::new(bytes)).map_err(damaged)?, Vec::new());
    for name in visible(&book)? {
        let range = book.worksheet_range(&name).map_err(damaged)?;
        let (top, left) = range.start().map_or((0, 0), |start| (start.0 as usize, start.1 as usize));
        pages.push(page(
            name,
            range.used_cells().map(|(row, column, value)| ((top + row, left + column), value.clone())),
        ));
    }
    Ok(pages)
}

pub fn read(bytes: &[u8]) -> Result<Decoded, Error> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    check_size(&mut archive)?;
    let mut pages = if archive.index_for_name("xl/workbook.xml").is_some() {
        xlsx(bytes)?
    } else if let Some(content) = part(&mut archive, "content.xml") {
        ods(bytes, &content)?
    } else if let Some(places) = part(&mut archive, "doc.kml") {
        return Ok(places.into());
    } else {
        return Err(Error::new("this is an archive, but no xlsx or ods workbook. Unpack it, or save the sheet as CSV"));
    };
    pages.retain(|page| !page.text.trim().is_empty());
    if pages.is_empty() {
        return Err(Error::new("the workbook's sheets are all empty or hidden. Check that it is the right file"));
    }
    Ok(Decoded { pages, encoding: None, warning: None })
}
