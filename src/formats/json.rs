//! Mission and plan files, with serde's errors put into a user's words.

use std::io;

use std::borrow::Cow;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::ser::Formatter;

use crate::mission::FORMAT;
use crate::mission::Mission;
use crate::support::error::Error;

/// The JSON Schema of a mission file.
pub const SCHEMA: &str = include_str!("mission.schema.json");

/// Of a mission or a plan, in a file or unpacked from a link.
pub const MAX_BYTES: usize = 32 << 20;
pub const MAX_DEPTH: usize = 32;
/// An object or a name takes far more memory than the bytes that it is written in.
const MAX_OBJECTS: usize = 100_000;
const MAX_TEXTS: usize = 2_000_000;

/// Refuses, before anything is built, what would take too much stack or memory.
fn check_shape(text: &str, most_objects: usize, most_texts: usize) -> Result<(), Error> {
    let (mut bytes, mut depth, mut objects, mut texts) = (text.bytes(), 0usize, 0, 0);
    while let Some(byte) = bytes.next() {
        match byte {
            b'"' => {
                texts += 1;
                while let Some(byte) = bytes.next().filter(|&byte| byte != b'"') {
                    (byte == b'\\').then(|| bytes.next());
                }
            }
            b'{' | b'[' => (depth, objects) = (depth + 1, objects + usize::from(byte == b'{')),
            b'}' | b']' => depth = depth.saturating_sub(1),
            _ => {}
        }
        if depth > MAX_DEPTH {
            return Err(Error::new(format!(
                "the JSON is nested over {MAX_DEPTH} deep, which nothing that Sunward reads is. Check that it is the right file"
            )));
        } else if objects > most_objects || texts > most_texts {
            return Err(Error::new(
                "the JSON has far more entries than Sunward can plan. Check that it is the right file",
            ));
        }
    }
    Ok(())
}

impl Mission {
    /// Reads and validates a mission file.
    pub fn from_json(text: &str) -> Result<Self, Error> {
        #[derive(Deserialize)]
        struct Header {
            format: f64,
        }
        let text = text.trim_start_matches('\u{feff}');
        let text = &*without_comments(text);
        check_size(text)?;
        // A newer file may have keys unknown here; its format is the real cause.
        if let Some(Header { format }) =
            serde_json::from_str(text).ok().filter(|header: &Header| header.format > FORMAT as f64)
        {
            return Err(Error::at(
                "format",
                format!("is {format}, but this version reads format {FORMAT}. Update Sunward"),
            ));
        }
        let is_plan = || ["\"status\"", "\"solve_ms\""].iter().all(|key| text.contains(key));
        let mut mission: Self = parse(text).map_err(|error| {
            if is_plan() { Error::new("this is a plan, where a mission file is needed") } else { error }
        })?;
        if let (Some(pattern), [model]) = (&mission.constellation, &mission.satellites[..])
            && pattern.is_sound()
            && write(model, 0).len().saturating_mul(pattern.count) > MAX_BYTES
        {
            return Err(Error::at(
                "constellation.count",
                "so many copies of this satellite would be too large. Lower it",
            ));
        }
        mission.unpack();
        if text.is_ascii() && !text.contains("\\u") {
            return mission.validate().map(|()| mission);
        }
        // Names that differ only in how their accents are written were once two, and then stay so.
        let composed =
            parse::<Self>(&super::text::composed(write(&mission, 0))).ok().filter(|it| it.validate().is_ok());
        composed.map_or_else(|| mission.validate().map(|()| mission), Ok)
    }

    /// The mission file, with one task to a line.
    pub fn to_json(&self) -> String {
        write(self, 4)
    }
}

/// Editors allow comments, and a comma after the last entry. They become spaces, so that positions still hold.
fn without_comments(text: &str) -> Cow<'_, str> {
    if text.len() > MAX_BYTES || !text.trim_start().starts_with(['{', '/']) {
        return text.into();
    }
    let mut plain = text.to_owned();
    json_strip_comments::strip(&mut plain).map_or(text.into(), |()| plain.into())
}

fn check_size(text: &str) -> Result<(), Error> {
    if text.len() > MAX_BYTES {
        Err(super::text::too_large(MAX_BYTES))
    } else {
        check_shape(text, MAX_OBJECTS, MAX_TEXTS)
    }
}

pub fn read<T: DeserializeOwned>(text: &str) -> Result<T, Error> {
    check_size(text).and_then(|()| parse(text))
}

/// A list of up to `most` objects, of any size in all.
pub fn read_many<T: DeserializeOwned>(text: &str, most: usize) -> Result<Vec<T>, Error> {
    check_shape(text, most, usize::MAX).and_then(|()| parse(text))
}

fn parse<T: DeserializeOwned>(text: &str) -> Result<T, Error> {
    if text.trim().is_empty() {
        return Err(Error::new("the file is empty. Check that it is the right file"));
    }
    let mut reader = serde_json::Deserializer::from_str(text);
    let value = serde_path_to_error::deserialize(&mut reader).map_err(|error| {
        let path = error.path().to_string();
        Error::at(if path.starts_with(['.', '?']) { "" } else { path.trim_end_matches(".?") }, reword(error.inner()))
    })?;
    reader.end().map_err(|error| Error::new(reword(&error)))?;
    Ok(value)
}

/// What serde calls a value that it found, in a user's words.
fn found_words(found: &str) -> String {
    let (kind, value) = found
        .split_once(['`', '"'])
        .map_or((found, ""), |(kind, value)| (kind.trim(), value.trim_end_matches(['`', '"'])));
    match kind {
        "map" => "an object".into(),
        "sequence" => "a list".into(),
        "string" => format!("the text \"{value:.40}\""),
        "unit variant" => "a name alone".into(),
        "newtype variant" => "an object".into(),
        "unit value" => "null".into(),
        _ if value.is_empty() => kind.into(),
        _ => format!("{value:.40}"),
    }
}

/// And what it wanted.
fn wanted_words(wanted: &str) -> String {
    let count = wanted.split(' ').find(|word| word.parse::<usize>().is_ok());
    match (wanted, count) {
        ("f64", _) => "a number".into(),
        ("usize" | "u32" | "u64", _) => "a whole number, 0 or more".into(),
        ("a sequence", _) => "a list".into(),
        ("a string", _) => "text in quotes".into(),
        ("a boolean", _) => "true or false".into(),
        _ if wanted == "a map" || wanted.starts_with("struct ") => "an object, in { }".into(),
        (_, Some(count)) if wanted.contains("tuple") || wanted.contains("array") => format!("a list of {count}"),
        _ if wanted.contains("variant") || wanted.starts_with("enum ") => {
            "one of the forms that the manual gives for it".into()
        }
        _ => wanted.into(),
    }
}

fn reword(error: &serde_json::Error) -> String {
    let full = error.to_string();
    let cause = full.rsplit_once(" at line ").map_or(&full[..], |(cause, _)| cause);
    let place = format!("line {}, column {}", error.line(), error.column());
    let quoted: Vec<&str> = cause.split('`').skip(1).step_by(2).collect();
    match &quoted[..] {
        _ if error.is_eof() => format!("the JSON stops short at {place}. Is the file cut off?"),
        _ if error.is_syntax() => format!("this is not valid JSON: {} at {place}", syntax_words(cause)),
        [given, known @ ..] if cause.starts_with("unknown ") => {
            let likeness = |name: &&&str| {
                (strsim::jaro_winkler(&format!("{given:.60}").to_lowercase(), &name.to_lowercase()) * 1e3) as u32
            };
            match known.iter().max_by_key(likeness).filter(|name| likeness(name) > 800) {
                Some(nearest) => format!("\"{given:.60}\" is not known here ({place}). Did you mean \"{nearest}\"?"),
                None => format!("\"{given:.60}\" is not known here ({place}). Use one of: {}", known.join(", ")),
            }
        }
        [name] if cause.starts_with("missing field") => format!("\"{name}\" is missing ({place}). Add it"),
        [name] if cause.starts_with("duplicate field") => format!("\"{name}\" is given twice ({place}). Remove one"),
        _ => match cause
            .rsplit_once(", expected ")
            .and_then(|(head, wanted)| Some((head.strip_prefix("invalid ")?, wanted_words(wanted))))
        {
            Some((head, wanted)) => match head.split_once(": ") {
                Some((_, found)) => format!("is {}, but must be {wanted} ({place})", found_words(found)),
                None => format!("has the wrong number of entries: it must be {wanted} ({place})"),
            },
            None => format!("{cause} ({place})"),
        },
    }
}

/// A value of the wrong kind can pass for bad syntax, where a name or a shorter list was due.
fn syntax_words(cause: &str) -> &str {
    match cause {
        "expected value" => "a value of another kind is needed",
        "trailing characters" => "there is more than is needed",
        "key must be a string" => "a key in double quotes is needed",
        "expected ident" => "text needs double quotes",
        "expected `,` or `}`" | "expected `,` or `]`" => "a comma or a closing bracket is missing",
        "expected `:`" => "a colon is missing",
        "trailing comma" => "there is a comma too many",
        _ if cause.contains("number") => "a number is miswritten or too large",
        _ => "a text has a line break or a backslash that it may not have",
    }
}

/// Objects, and lists of them, get a line for each entry down to `open_depth`; all else stays on one line.
pub fn write(value: &impl Serialize, open_depth: usize) -> String {
    let mut bytes = Vec::new();
    let style = Style { open_depth, open: Vec::new(), first_item_due: false };
    // Writing plain data to memory cannot fail.
    let _ = value.serialize(&mut serde_json::Serializer::with_formatter(&mut bytes, style));
    String::from_utf8(bytes).unwrap_or_default()
}

struct Style {
    open_depth: usize,
    /// For each container being written, whether its entries have lines of their own.
    open: Vec<bool>,
    /// A list's first item has begun; if it is an object, the list opens up.
    first_item_due: bool,
}

impl Style {
    fn line<W: ?Sized + io::Write>(&mut self, out: &mut W) -> io::Result<()> {
        write!(out, "\n{}", "  ".repeat(self.open.len()))
    }

    fn separate<W: ?Sized + io::Write>(&mut self, out: &mut W, first: bool, own_line: bool) -> io::Result<()> {
        let own_line = own_line && self.open.len() <= self.open_depth;
        out.write_all(if first {
            b""
        } else if own_line || self.open_depth == 0 {
            b","
        } else {
            b", "
        })?;
        self.open.last_mut().into_iter().for_each(|open| *open |= own_line);
        if own_line { self.line(out) } else { Ok(()) }
    }

    fn close<W: ?Sized + io::Write>(&mut self, out: &mut W, bracket: &[u8]) -> io::Result<()> {
        if self.open.pop() == Some(true) {
            self.line(out)?;
        }
        out.write_all(bracket)
    }
}

impl Formatter for Style {
    fn write_f64<W: ?Sized + io::Write>(&mut self, out: &mut W, value: f64) -> io::Result<()> {
        if value.fract() == 0.0 && value.abs() < 1e15 {
            write!(out, "{}", value as i64)
        } else {
            serde_json::ser::CompactFormatter.write_f64(out, value)
        }
    }

    fn begin_array<W: ?Sized + io::Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.first_item_due = false;
        self.open.push(false);
        out.write_all(b"[")
    }

    fn begin_array_value<W: ?Sized + io::Write>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        self.first_item_due = first;
        let own_line = self.open.last() == Some(&true);
        self.separate(out, first, own_line)
    }

    fn end_array<W: ?Sized + io::Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.first_item_due = false;
        self.close(out, b"]")
    }

    fn begin_object<W: ?Sized + io::Write>(&mut self, out: &mut W) -> io::Result<()> {
        if std::mem::take(&mut self.first_item_due) {
            self.separate(out, true, true)?;
        }
        self.open.push(false);
        out.write_all(b"{")
    }

    fn begin_object_key<W: ?Sized + io::Write>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        self.separate(out, first, true)
    }

    fn begin_object_value<W: ?Sized + io::Write>(&mut self, out: &mut W) -> io::Result<()> {
        out.write_all(if self.open_depth == 0 { b":" } else { b": " })
    }

    fn end_object<W: ?Sized + io::Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.close(out, b"}")
    }
}
