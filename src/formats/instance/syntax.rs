//! Numbers and lists assigned to names, in Python or Julia. They are read as data; nothing is ever run.

use std::collections::BTreeMap;

use serde_json::Value;

/// No instance has lists of more than three levels.
const MAX_DEPTH: usize = 4;
/// Numbers that repeating and naming may make in all, as a few bytes could otherwise fill the memory.
const MAX_MADE: usize = 2_000_000;

#[derive(Clone, Debug, PartialEq)]
pub enum Datum {
    Number(f64),
    List(Vec<Datum>),
}

/// By name: its line, and its value unless that is anything but numbers and lists.
pub type Assignments = BTreeMap<String, (usize, Option<Datum>)>;

/// The text that is left, what has been assigned so far, and how many numbers may still be made by repeating.
struct Scanner<'a>(&'a str, Assignments, usize);

impl Datum {
    fn size(&self) -> usize {
        if let Self::List(items) = self { 1 + items.iter().map(Self::size).sum::<usize>() } else { 1 }
    }

    pub fn items(&self) -> Option<&[Self]> {
        if let Self::List(items) = self { Some(items) } else { None }
    }

    pub fn depth(&self) -> usize {
        if let Self::List(items) = self { 1 + items.iter().map(Self::depth).max().unwrap_or(0) } else { 0 }
    }

    fn times(self, factor: f64) -> Self {
        match self {
            Self::Number(number) => Self::Number(number * factor),
            Self::List(items) => Self::List(items.into_iter().map(|item| item.times(factor)).collect()),
        }
    }
}

impl Scanner<'_> {
    /// A datum, or a number times one.
    fn product(&mut self) -> Option<Datum> {
        let first = self.datum(0)?;
        let rest = self.0.trim_start_matches(' ');
        let Some(rest) = rest.strip_prefix('*').or(rest.strip_prefix(".*")) else { return Some(first) };
        self.0 = rest;
        // Python repeats a list that Julia would scale, so only these forms are the same in both.
        let is_made = self.0.trim_start().trim_start_matches("np.").starts_with("ones(");
        match (first, self.datum(0)?) {
            (Datum::Number(factor), other) if is_made || other.size() == 1 => Some(other.times(factor)),
            _ => None,
        }
    }

    fn repeated(&mut self, value: f64, count: f64) -> Option<Datum> {
        self.2 = self.2.checked_sub(count as usize)?;
        Some(Datum::List(vec![Datum::Number(value); count as usize]))
    }

    /// The few functions that only give a length or repeat a number.
    fn call(&mut self, name: &str, depth: usize) -> Option<Datum> {
        let Datum::List(arguments) = (depth < MAX_DEPTH).then(|| self.list(depth + 1))?? else { return None };
        match (name.trim_start_matches("np."), &arguments[..]) {
            ("length" | "len", [Datum::List(items)]) => Some(Datum::Number(items.len() as f64)),
            ("ones", [Datum::Number(count)]) => self.repeated(1.0, *count),
            ("zeros", [Datum::Number(count)]) => self.repeated(0.0, *count),
            ("fill", [Datum::Number(value), Datum::Number(count)]) => self.repeated(*value, *count),
            _ => None,
        }
    }

    fn named(&mut self, name: &str) -> Option<Datum> {
        let datum = self.1.get(name)?.1.as_ref().filter(|datum| self.2 > 0 && datum.depth() <= 2)?;
        self.2 = self.2.saturating_sub(datum.size());
        Some(datum.clone())
    }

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
        if (word.is_empty() || word.starts_with(['F', 'I', 'B']) || word == "Any" || is_wrapper)
            && self.0.starts_with(['[', '('])
        {
            let list = (depth < MAX_DEPTH).then(|| self.list(depth + 1))??;
            return if let (true, Datum::List(items)) = (is_wrapper, &list) {
                items.first().cloned()
            } else {
                Some(list)
            };
        }
        match &word.to_lowercase()[..] {
            _ if self.0.starts_with('(') => self.call(&word, depth),
            _ if self.1.contains_key(&word) => self.named(&word),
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
    let (mut scanner, mut line) = (Scanner(&text, Assignments::new(), MAX_MADE), 1);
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
            let (is_plain, value) = (operator.is_empty() || operator.starts_with(':'), scanner.product());
            let is_whole = scanner.word(|letter| !"\n;".contains(letter)).trim().is_empty();
            scanner.1.insert(name, (line, value.filter(|_| is_plain && is_whole)));
        }
        scanner.word(|letter| !"\n;".contains(letter));
        scanner.eat(&['\n', ';']);
        line += start[..start.len() - scanner.0.len()].matches('\n').count();
    }
    scanner.1
}

/// The same names and values as a JSON object. They have no lines.
pub fn of_json(object: &serde_json::Map<String, Value>) -> Assignments {
    fn datum(value: &Value) -> Option<Datum> {
        match value {
            Value::Array(items) => items.iter().map(datum).collect::<Option<_>>().map(Datum::List),
            other => other.as_f64().map(Datum::Number),
        }
    }
    object.iter().map(|(name, value)| (name.clone(), (0, datum(value)))).collect()
}
