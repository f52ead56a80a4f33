//! What a class hands in: links in a list or a spreadsheet, or mission files.

use crate::formats::link::is_link;
use crate::mission::Mission;
use crate::support::error::Error;

#[derive(Clone, Debug, PartialEq)]
pub struct HandIn {
    /// The name beside the link, if there is one.
    pub label: Option<String>,
    /// Such as "links.csv:3".
    pub place: String,
    pub mission: Result<Mission, Error>,
}

/// Of a list, which may be CSV. A box of one line joins the links that are pasted into it.
fn words(text: &str) -> Vec<&str> {
    let mut words = Vec::new();
    for mut word in text.split(|letter: char| letter.is_whitespace() || ",;\"|<>".contains(letter)) {
        while let Some(next) = next_address(word) {
            words.push(&word[..next]);
            word = &word[next..];
        }
        words.extend((!word.is_empty()).then_some(word));
    }
    words
}

fn next_address(word: &str) -> Option<usize> {
    let fragment = word.find('#')?;
    ["http://", "https://"].iter().filter_map(|scheme| Some(fragment + word[fragment..].find(scheme)?)).min()
}

pub fn count_links(text: &str) -> usize {
    if !text.contains("m1") || text.trim_start().starts_with(['{', '[']) {
        return 0;
    }
    words(text).into_iter().filter(|word| is_link(word)).count()
}

fn cells(line: &str, separator: u8) -> Vec<String> {
    let reader = csv::ReaderBuilder::new().has_headers(false).delimiter(separator).from_reader(line.as_bytes());
    reader.into_records().flatten().take(1).flat_map(|row| row.iter().map(String::from).collect::<Vec<_>>()).collect()
}

/// A form's export has times, addresses and much else, so its header says which columns hold the name.
fn name_columns(text: &str) -> Option<(u8, Vec<usize>)> {
    let header = text.lines().find(|line| !line.trim().is_empty()).filter(|line| count_links(line) == 0)?;
    let separator = *b"\t;,".iter().find(|&&separator| header.contains(char::from(separator)))?;
    let titles: Vec<String> = cells(header, separator).iter().map(|title| title.to_lowercase()).collect();
    let holding = |word: &str| {
        let is_name =
            |title: &String| title.contains(word) && !["user", "file", "link"].iter().any(|it| title.contains(it));
        Some((0..titles.len()).filter(|&at| is_name(&titles[at])).collect::<Vec<_>>()).filter(|found| !found.is_empty())
    };
    Some((separator, holding("name").or_else(|| holding("student"))?))
}

/// Each link of the text. The words before a link are its label, or those after it if it begins its line.
pub fn read(text: &str, source: &str) -> Vec<HandIn> {
    if count_links(text) == 0 {
        return vec![HandIn { label: None, place: source.into(), mission: Mission::from_json(text) }];
    }
    let (columns, mut found) = (name_columns(text), Vec::new());
    for (number, line) in (1..).zip(text.lines()) {
        let (words, place) = (words(line), format!("{source}:{number}"));
        let named = columns.as_ref().map(|(separator, columns)| {
            let cells = cells(line, *separator);
            let names = columns.iter().filter_map(|&at| cells.get(at)).map(|cell| cell.trim());
            names.filter(|name| count_links(name) == 0).collect::<Vec<_>>().join(" ").trim().to_owned()
        });
        let (named, gaps) = (named.filter(|name| !name.is_empty()), Vec::from_iter(words.split(|word| is_link(word))));
        let links = words.iter().filter(|word| is_link(word));
        for (link, beside) in links.zip(&gaps[usize::from(gaps[0].is_empty())..]) {
            let label = named.clone().or((!beside.is_empty()).then(|| beside.join(" ")));
            found.push(HandIn { label, place: place.clone(), mission: Mission::from_link(link) });
        }
        // In a table of names, a row without a link is a student who has handed nothing in.
        let is_missing = gaps.len() == 1 && text.lines().take(number - 1).any(|above| !above.trim().is_empty());
        if named.is_some() && is_missing {
            found.push(HandIn { label: named, place, mission: Err(Error::new("there is no link in this row")) });
        }
    }
    found
}
