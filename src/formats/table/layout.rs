//! Where a table's header is, what separates its cells, and what kind of table it is.

use std::cmp::Reverse;

use super::columns::Kind;
use super::grid::{self, Row, SEPARATORS};
use super::header::{self, Header, Meaning};
use super::numbers;
use crate::formats::text::{Origin, Page};
use crate::support::sort::Order;

pub const MAX_COLUMNS: usize = 200;
/// The meaning of a column that is to be passed over.
pub const IGNORE: &str = "ignore";
/// The header and the rows that show what is under it are within so much of the start.
const HEAD_BYTES: usize = 1 << 16;
const SAMPLE_ROWS: usize = 12;

/// What the user says of a file, in place of a guess.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Choices {
    pub kind: Option<Kind>,
    pub sheet: Option<String>,
    /// The operating mode to plan.
    pub mode: Option<String>,
    /// Whose passes they are, where a table of access does not say.
    pub site: Option<String>,
    /// A column's title or number, and the title to read it by.
    pub columns: Vec<(String, String)>,
    /// Keeps the tasks, loads, stations or targets that the table does not name.
    pub add: bool,
}

#[derive(Clone)]
pub struct Layout {
    pub kind: Kind,
    /// Another kind that fits as well.
    pub rival: Option<Kind>,
    pub origin: Origin,
    pub separator: u8,
    /// Rows that hold anything: those above the header, and those up to the first of the data.
    pub above: usize,
    pub skipped: usize,
    pub headers: Vec<Header>,
    /// The operating modes, where each row names its own.
    pub modes_of_rows: Vec<String>,
}

impl Layout {
    pub fn meanings(&self) -> impl Iterator<Item = (usize, &Meaning)> {
        self.headers.iter().enumerate().filter_map(|(at, header)| Some((at, header.meaning.as_ref()?)))
    }

    /// The place of the first column with this key.
    pub fn place_of(&self, key: &str) -> Option<usize> {
        self.meanings().find(|(_, meaning)| self.kind.columns()[meaning.column].key() == key).map(|it| it.0)
    }

    /// The title of a column that it needs and lacks.
    pub fn missing(&self) -> Option<&'static str> {
        let lacking = |keys: &[&'static str]| keys.iter().copied().find(|key| self.place_of(key).is_none());
        let lacking: Vec<&str> = self.kind.needs().iter().map(|keys| lacking(keys)).collect::<Option<_>>()?;
        Some(self.kind.columns()[self.kind.place_of(lacking[0])?].title)
    }

    pub fn modes(&self) -> Vec<String> {
        let mut modes = self.modes_of_rows.clone();
        for mode in self.meanings().filter_map(|(_, meaning)| meaning.mode.as_ref()) {
            modes.extend((!modes.contains(mode)).then(|| mode.clone()));
        }
        modes
    }

    /// As the user would look for it.
    pub fn row_name(&self, line: u64) -> String {
        match self.origin {
            Origin::Text => format!("line {line}"),
            Origin::Workbook => format!("row {line}"),
            Origin::List => format!("entry {}", line.saturating_sub(1)),
        }
    }

    /// Two for each column whose title is known, and one for names told by their cells.
    fn points(&self) -> usize {
        self.headers.iter().filter(|it| it.meaning.is_some()).map(|it| if it.is_guessed { 1 } else { 2 }).sum()
    }

    fn is_plausible(&self) -> bool {
        let is_general = |key: &str| ["name", "power", "subsystem"].contains(&key);
        match self.kind {
            Kind::Tasks if self.meanings().all(|(_, it)| is_general(self.kind.columns()[it.column].key())) => false,
            Kind::Supply => self.missing().is_none(),
            Kind::Access => self.place_of("rise").is_some() && self.points() >= 4,
            _ => self.points() >= if self.missing().is_none() { 3 } else { 4 },
        }
    }
}

/// Mostly words, and mostly different ones.
fn holds_names(sample: &[Row], at: usize) -> bool {
    let mut names: Vec<&str> = sample.iter().map(|row| row.cell(at)).filter(|cell| !cell.is_empty()).collect();
    let count = names.len();
    names.retain(|cell| {
        numbers::split(numbers::hemisphere(cell).0).0.is_empty() && !numbers::hemisphere(cell).0.is_empty()
    });
    names.sort_unstable();
    names.dedup();
    2 * names.len() > count
}

fn headers(kind: Kind, titles: &[String], sample: &[Row], choices: &Choices) -> Vec<Header> {
    let mut headers: Vec<Header> =
        titles.iter().map(|title| Header { title: title.clone(), ..Header::default() }).collect();
    let mut read_as: Vec<&str> =
        titles.iter().map(|title| if title.len() < 80 { title.as_str() } else { "" }).collect();
    for (at, header) in headers.iter_mut().enumerate() {
        if let Some((_, chosen)) = choices.columns.iter().rfind(|(which, _)| header.is_named(at, which)) {
            (read_as[at], header.is_chosen) = (chosen, true);
        }
        header.meaning = header::meaning(kind, read_as[at]);
    }
    if let Some((power, duty)) = kind.place_of("power").zip(kind.place_of("duty")) {
        let has_power = headers.iter().flat_map(|it| &it.meaning).any(|it| it.column == power && !it.unit.is_empty());
        let modal = |(at, title): (usize, &&str)| {
            header::with_mode(title, if has_power { duty } else { power }).filter(|_| !holds_names(sample, at))
        };
        let modal: Vec<Option<Meaning>> = read_as.iter().enumerate().map(modal).collect();
        // Unknown titles with units look like modes, but modes repeat a quantity.
        let found = || modal.iter().flatten();
        if found().any(|one| found().any(|other| other.column == one.column && other.mode != one.mode)) {
            headers.iter_mut().zip(modal).for_each(|(header, modal)| header.meaning = modal.or(header.meaning.take()));
        }
    }
    let name = kind.place_of("name").filter(|_| kind != Kind::Access);
    if let Some(column) = name.filter(|&name| headers.iter().flat_map(|it| &it.meaning).all(|it| it.column != name)) {
        let is_free = |at: usize| headers[at].meaning.is_none() && !headers[at].is_chosen;
        if let Some(at) = (0..headers.len()).find(|&at| is_free(at) && holds_names(sample, at)) {
            (headers[at].meaning, headers[at].is_guessed) = (Some(Meaning { column, ..Meaning::default() }), true);
        }
    }
    headers
}

/// Stations and targets have much the same columns, so what the file calls them counts.
fn hinted(page: &Page, rows: &[Row]) -> Option<Kind> {
    let words = rows.iter().flat_map(Row::filled).chain([&page.name[..]]).collect::<Vec<_>>().join(" ").to_lowercase();
    match (words.contains("station"), words.contains("target") || header::has_word(&words, "poi pois aoi aois")) {
        (true, false) => Some(Kind::Stations),
        (false, true) => Some(Kind::Targets),
        _ => None,
    }
}

/// The row, separator and kind that name the most columns. Failing that, any grid, for the user to explain.
pub fn find(page: &Page, choices: &Choices) -> Option<Layout> {
    let head = &page.text[..page.text.floor_char_boundary(HEAD_BYTES)];
    let separators = if page.origin == Origin::Text { &SEPARATORS[..] } else { &SEPARATORS[..1] };
    let kinds: Vec<Kind> = choices.kind.map_or(Kind::ALL.into(), |kind| vec![kind]);
    let (mut found, mut grids) = (Vec::new(), Vec::new());
    for &separator in separators {
        let rows: Vec<Row> = grid::rows(head, separator).take(grid::MAX_TITLE_ROWS + SAMPLE_ROWS).collect();
        let layout = |kind: Kind, above: usize, (titles, height): &(Vec<String>, usize)| {
            let sample = &rows[(above + height).min(rows.len())..(above + height + SAMPLE_ROWS).min(rows.len())];
            let headers = headers(kind, titles, sample, choices);
            Layout {
                kind,
                rival: None,
                origin: page.origin,
                separator,
                above,
                skipped: above + height,
                headers,
                modes_of_rows: Vec::new(),
            }
        };
        for above in (0..rows.len().min(grid::MAX_TITLE_ROWS)).filter(|&it| rows[it].cells.len() <= MAX_COLUMNS) {
            let (top, under) = (&rows[above].cells, rows.get(above + 1).map_or(&[][..], |row| &row.cells));
            let under = &under[..under.len().min(MAX_COLUMNS)];
            // Columns that are chosen by number would fit any row.
            if top.iter().filter(|cell| is_number(cell)).count() * 2 > top.len()
                || (!choices.columns.is_empty() && top.iter().any(|it| is_number(it)))
            {
                continue;
            }
            let (titles, hint) = (header::titles(top, under), hinted(page, &rows[..=above]));
            let mut layouts: Vec<Layout> = kinds.iter().map(|&kind| layout(kind, above, &titles)).collect();
            let modal = header::under_modes(top, under).filter(|_| kinds.contains(&Kind::Loads));
            layouts.extend(modal.map(|titles| layout(Kind::Loads, above, &(titles, 2))));
            for layout in
                layouts.into_iter().filter(|it| it.is_plausible() || (choices.kind.is_some() && it.missing().is_none()))
            {
                let (is_whole, is_hinted) = (layout.missing().is_none(), hint == Some(layout.kind));
                let points = layout.points() + 3 * usize::from(is_hinted && is_whole);
                // A header that is split where its rows are is the likelier.
                let width = if under.len() == top.len() { top.len() } else { 0 };
                found.push(((points, is_whole, width, Reverse(layout.skipped)), layout));
            }
        }
        let is_grid = |pair: &[Row]| {
            pair[0].cells.len() == pair[1].cells.len() && (2..=MAX_COLUMNS).contains(&pair[0].filled().count())
        };
        let has_numbers = rows.iter().any(|row| row.filled().any(is_number));
        if let Some(above) = rows.windows(2).position(is_grid).filter(|_| has_numbers && separator != b' ') {
            let numbered = (1..=rows[above].cells.len()).map(|number| format!("Column {number}")).collect();
            let titles =
                if rows[above].filled().any(is_number) { (numbered, 0) } else { (rows[above].cells.clone(), 1) };
            grids.extend(kinds.iter().map(|&kind| layout(kind, above, &titles)));
        }
    }
    found.order_by_key(|found| Reverse(found.0));
    let rival = found
        .iter()
        .skip(1)
        .take_while(|it| it.0 == found[0].0)
        .map(|it| it.1.kind)
        .find(|&kind| kind != found[0].1.kind);
    let best = found.into_iter().next().map(|found| Layout { rival, ..found.1 });
    let likeliest =
        |grid: &Layout| Reverse((grid.missing().is_none() && grid.is_plausible(), grid.headers.len(), grid.points()));
    best.or_else(|| bare_column(page).filter(|_| kinds.contains(&Kind::Supply)))
        .or_else(|| grids.into_iter().min_by_key(likeliest))
}

fn is_number(cell: &str) -> bool {
    let (digits, unit) = numbers::split(cell);
    unit.is_empty() && digits.contains(|letter: char| letter.is_ascii_digit())
}

/// Nothing but numbers, one to a row, is a supply.
fn bare_column(page: &Page) -> Option<Layout> {
    let is_bare = |row: Row| row.cells.len() == 1 && is_number(&row.cells[0]) && row.cells[0].matches(',').count() < 2;
    (grid::rows(&page.text, b'\t').nth(1).is_some() && grid::rows(&page.text, b'\t').take(50).all(is_bare)).then(|| {
        Layout {
            kind: Kind::Supply,
            rival: None,
            origin: page.origin,
            separator: b'\t',
            above: 0,
            skipped: 0,
            modes_of_rows: Vec::new(),
            headers: vec![Header {
                title: "Supply".into(),
                meaning: header::meaning(Kind::Supply, "Supply"),
                ..Header::default()
            }],
        }
    })
}
