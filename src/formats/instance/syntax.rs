//! Numbers and lists assigned to names, in Python or Julia. They are read as data; nothing is ever run.

use std::collections::BTreeMap;

/// No instance has lists of more than two levels.
const MAX_DEPTH: usize = 4;

#[derive(Clone, Debug, PartialEq)]
pub enum Datum {
    Number(f64),
    List(Vec<Datum>),
}

/// By name: its line, and its value unless that is anything but numbers and lists.
pub type Assignments = BTreeMap<String, (usize, Option<Datum>)>;

struct Scanner<'a>(&'a str);

impl Scanner<'_> {
    fn eat(&mut self, marks: &[char]) -> bool {
        self.0.strip_prefix(marks).map(|rest| self.0 = rest).is_some()
    }

    fn word(&mut self, is_part: fn(char) -> bool) -> &str {
        let (word, rest) = self.0.split_at(self.0.find(|letter| !is_part(letter)).unwrap_or(self.0.len()));
        self.0 = rest;
        word
    }

    fn datum(&mut self, depth: usize) -> Option<Datum> {
        self.0 = self.0.trim_start();
        let word = self.word(|letter| letter.is_ascii_alphanumeric() || "_.+-{}".contains(letter)).to_owned();
        // A list may be typed or wrapped, as in Float64[1, 2] and np.array([1, 2]).
        let is_wrapper = ["np.array", "numpy.array", "array", "list"].contains(&&word[..]);
        if (word.is_empty() || word.starts_with(['F', 'I', 'B']) || is_wrapper) && self.0.starts_with(['[', '(']) {
            let list = (depth < MAX_DEPTH).then(|| self.list(depth + 1))??;
            return if let (true, Datum::List(items)) = (is_wrapper, &list) {
                items.first().cloned()
            } else {
                Some(list)
            };
        }
        match &word.to_lowercase()[..] {
            "true" => Some(Datum::Number(1.0)),
            "false" => Some(Datum::Number(0.0)),
            number => number.replace('_', "").parse().ok().filter(|it: &f64| it.is_finite()).map(Datum::Number),
        }
    }

    /// Julia's matrices have spaces between items, and semicolons or line breaks between rows.
    fn list(&mut self, depth: usize) -> Option<Datum> {
        self.eat(&['[', '(']);
        let (mut rows, mut has_commas) = (vec![Vec::new()], false);
        loop {
            let gap = self.word(|letter| letter.is_whitespace() || ",;".contains(letter));
            has_commas |= gap.contains(',');
            if gap.contains([';', '\n']) {
                rows.push(Vec::new());
            }
            if self.eat(&[']', ')']) {
                rows.retain(|row| !row.is_empty());
                let is_flat = has_commas || rows.len() == 1 || rows.iter().all(|row| row.len() == 1);
                return Some(Datum::List(if is_flat {
                    rows.concat()
                } else {
                    rows.into_iter().map(Datum::List).collect()
                }));
            }
            // "1 - 2" is a sum, and so no data.
            rows.last_mut()?.push(self.datum(depth)?);
        }
    }
}

/// Keeps every line break, so that lines keep their numbers.
fn without_comments(text: &str) -> String {
    let (mut plain, mut rest) = (String::new(), text);
    while let Some(at) = rest.find(['#', '"']) {
        let (before, from) = rest.split_at(at);
        let (opening, closing) = [("#= ", "=#"), ("#=\n", "=#"), ("#=\r", "=#"), ("\"\"\"", "\"\"\""), ("#", "\n")]
            .into_iter()
            .find(|it| from.starts_with(it.0))
            .unwrap_or(("\"", ""));
        let end = from[opening.len()..].find(closing).map_or(from.len(), |end| opening.len() + end + closing.len());
        plain += before;
        plain.extend(from[..end].chars().filter(|&letter| letter == '\n' || closing.is_empty()));
        rest = &from[end..];
    }
    plain + rest
}

/// A name that is assigned twice keeps the later value, as it would if the file were run. One that is changed in any
/// other way has none.
pub fn read(text: &str) -> Assignments {
    let text = without_comments(text);
    let (mut scanner, mut assignments, mut line) = (Scanner(&text), Assignments::new(), 1);
    while !scanner.0.is_empty() {
        let start = scanner.0;
        scanner.0 = start.trim_start_matches([' ', '\t']);
        scanner.0 = ["const ", "global "].iter().find_map(|word| scanner.0.strip_prefix(word)).unwrap_or(scanner.0);
        let name = scanner.word(|letter| letter.is_alphanumeric() || letter == '_').to_owned();
        let operator = scanner.word(|letter| !"=\n;".contains(letter)).trim().to_owned();
        if !name.is_empty()
            && scanner.eat(&['='])
            && (operator.is_empty() || operator.starts_with([':', '[', '+', '-', '*', '/', '.']))
        {
            let (is_plain, value) = (operator.is_empty() || operator.starts_with(':'), scanner.datum(0));
            let is_whole = scanner.word(|letter| !"\n;".contains(letter)).trim().is_empty();
            assignments.insert(name, (line, value.filter(|_| is_plain && is_whole)));
        }
        scanner.word(|letter| !"\n;".contains(letter));
        scanner.eat(&['\n', ';']);
        line += start[..start.len() - scanner.0.len()].matches('\n').count();
    }
    assignments
}
