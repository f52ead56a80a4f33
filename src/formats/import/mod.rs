//! Any file that people bring: what it is, and the mission with it taken in.

mod access;
mod apply;
mod preview;

use super::elements::{self, Catalogue};
use super::instance::{self, Instance};
use super::link;
use super::lists::List;
use super::table::{self, Choices, Outline, Table};
use super::text::{self, Decoded, Origin, Page};
use crate::mission::Mission;
use crate::support::error::Error;
use crate::support::words;

#[derive(Clone, Debug, PartialEq)]
pub enum Content {
    Mission(Box<Mission>),
    Elements(Catalogue),
    Table(Table),
    Instance(Box<Instance>),
}

impl Content {
    /// Whether it replaces the mission, where the rest change a part of it.
    pub fn is_whole_mission(&self) -> bool {
        matches!(self, Self::Mission(_) | Self::Instance(_))
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Import {
    pub content: Content,
    pub notes: Vec<String>,
    /// Whether a table's rows join those that the mission has, in place of replacing them.
    pub adds: bool,
}

/// The first block in a Markdown fence, as chat programs and READMEs wrap what is copied from them.
fn fenced(text: &str) -> Option<&str> {
    let opening = text
        .match_indices("```")
        .map(|it| it.0)
        .find(|&at| text[..at].rsplit('\n').next().is_some_and(|it| it.trim().is_empty()))?;
    let inside = text[opening..].trim_start_matches('`');
    let inside = inside.split("```").next().unwrap_or(inside);
    let (language, rest) = inside.split_once('\n').unwrap_or((inside, ""));
    Some(if language.trim().chars().all(char::is_alphanumeric) { rest } else { inside })
}

/// What a file has to be read from: a mission or the like, or a table.
enum Source {
    Whole(Page),
    Table(Page, Vec<String>),
}

fn sheet<'a>(pages: &'a [Page], choices: &Choices, notes: &mut Vec<String>) -> Result<&'a Page, Error> {
    let names =
        |pages: &[&Page]| words::some(&pages.iter().map(|page| format!("\"{}\"", page.name)).collect::<Vec<_>>());
    if let Some(name) = &choices.sheet {
        let unknown =
            || Error::new(format!("no sheet is named \"{name}\". Choose one of {}", names(&Vec::from_iter(pages))));
        return pages.iter().find(|page| page.name.to_lowercase() == name.to_lowercase()).ok_or_else(unknown);
    }
    let tables: Vec<&Page> = pages.iter().filter(|page| table::is_whole(page, choices)).collect();
    if let [first, _, ..] = tables[..] {
        notes.push(format!(
            "The sheet \"{}\" is read. To read {} instead, choose the sheet.",
            first.name,
            names(&tables[1..])
        ));
    }
    Ok(tables.first().copied().unwrap_or(&pages[0]))
}

fn source(file: &Decoded, choices: &Choices) -> Result<Source, Error> {
    let mut notes = Vec::new();
    let page = if file.pages[0].origin == Origin::Workbook {
        sheet(&file.pages, choices, &mut notes)?
    } else {
        &file.pages[0]
    };
    let mut page = Page { name: text::composed(page.name.clone()), text: page.text.clone(), origin: page.origin };
    let is_json = |text: &str| {
        text.trim_start().starts_with(['{', '[']) || ["//", "/*"].iter().any(|it| text.trim_start().starts_with(it))
    };
    if let Some(inside) =
        fenced(&page.text).filter(|_| page.origin == Origin::Text && !page.text.trim_start().starts_with('{'))
    {
        let block = Page { text: inside.into(), ..page.clone() };
        let is_known =
            is_json(inside) || link::is_link(inside) || elements::is_elements(inside) || instance::is_instance(inside);
        page = if is_known || table::is_whole(&block, choices) { block } else { page };
    }
    if link::is_link(&page.text) || elements::is_elements(&page.text) || instance::is_instance(&page.text) {
        return Ok(Source::Whole(page));
    }
    if let Some((mut list, notes)) = List::read(&page)?.map(|list| list.into_page(&page.name)) {
        list.text = text::composed(list.text);
        if !page.text.trim_start().starts_with('{')
            || page.text.contains("\"Feature")
            || table::is_whole(&list, choices)
        {
            return Ok(Source::Table(list, notes));
        }
    }
    Ok(match page.origin == Origin::Text && (page.text.trim().is_empty() || is_json(&page.text)) {
        true => Source::Whole(page),
        false => Source::Table(Page { text: text::composed(page.text), ..page }, notes),
    })
}

/// Of a file that holds a table: the sheet that is read, and how.
pub fn outline(file: &Decoded, choices: &Choices) -> Option<(String, Outline)> {
    let Source::Table(page, _) = source(file, choices).ok()? else { return None };
    table::outline(&page, choices).map(|outline| (page.name, outline))
}

impl Import {
    /// The kind is told from the text. A table is read for this satellite of this mission.
    pub fn read(file: &Decoded, choices: &Choices, mission: &Mission, satellite: usize) -> Result<Self, Error> {
        elements::impostor(file.text()).map_or(Ok(()), Err)?;
        let whole = |mission: Mission| (Content::Mission(mission.into()), Vec::new());
        let (content, notes) = match source(file, choices)? {
            Source::Whole(Page { text, .. }) if link::is_link(&text) => whole(Mission::from_link(&text)?),
            Source::Whole(Page { text, .. }) if elements::is_elements(&text) => {
                let catalogue = elements::read(&text)?;
                let notes = catalogue.warnings.clone();
                (Content::Elements(catalogue), notes)
            }
            Source::Whole(Page { text, .. }) if instance::is_instance(&text) => {
                instance::read(&text).map(|(instance, notes)| (Content::Instance(instance.into()), notes))?
            }
            Source::Whole(Page { text, .. }) => whole(Mission::from_json(&text)?),
            Source::Table(page, _) if table::outline(&page, choices).is_none() => {
                let kinds = "a mission, a link, element sets, an instance file, a list of places, or a table with named columns";
                let first = file.text().trim_start().lines().next().unwrap_or_default();
                return Err(Error::new(format!("this is not {kinds}. It begins \"{first:.40}\"")));
            }
            Source::Table(page, notes) => {
                let (table, more) = table::read(&page, choices, mission, satellite)?;
                (Content::Table(table), [notes, more].concat())
            }
        };
        Ok(Self { content, notes: file.warning.iter().cloned().chain(notes).collect(), adds: choices.add })
    }
}
