//! Events as iCalendar (RFC 5545).

use std::hash::{Hash, Hasher};

use crate::physics::orbit::time::Utc;

/// A longer line is folded.
const LINE_BYTES: usize = 75;

pub struct Event {
    pub title: String,
    pub detail: String,
    pub start: Utc,
    pub end: Utc,
}

fn escaped(text: &str) -> String {
    let text = text.replace('\\', "\\\\").replace(';', "\\;").replace(',', "\\,").replace("\r\n", "\n");
    text.replace(['\n', '\r'], "\\n").replace(char::is_control, " ")
}

/// `made` stamps each event. It is the mission's start, so that the same mission gives the same file.
pub fn write(events: Vec<Event>, made: Utc) -> String {
    let stamp = |time: Utc| time.iso().replace(['-', ':'], "");
    let mut lines = vec!["BEGIN:VCALENDAR".to_owned(), "VERSION:2.0".into(), "PRODID:-//Sunward//EN".into()];
    for (index, Event { title, detail, start, end }) in events.into_iter().enumerate() {
        let mut hasher = rustc_hash::FxHasher::default();
        (&title, &detail).hash(&mut hasher);
        lines.extend([
            "BEGIN:VEVENT".into(),
            format!("UID:{}-{index}-{:08x}@sunward", stamp(start), hasher.finish() as u32),
            format!("DTSTAMP:{}", stamp(made)),
            format!("DTSTART:{}", stamp(start)),
            // An event must end after it starts, to the second.
            format!("DTEND:{}", stamp(end).max(stamp(start.plus_s(1.0)))),
            format!("SUMMARY:{}", escaped(&title)),
            format!("DESCRIPTION:{}", escaped(&detail)),
            "END:VEVENT".into(),
        ]);
    }
    lines.push("END:VCALENDAR".into());
    let mut text = String::new();
    for mut line in lines.iter().map(String::as_str) {
        while line.len() > LINE_BYTES - 1 {
            let (head, rest) = line.split_at(line.floor_char_boundary(LINE_BYTES - 1));
            (text, line) = (text + head + "\r\n ", rest);
        }
        text = text + line + "\r\n";
    }
    text
}
