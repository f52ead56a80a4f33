//! Events as iCalendar (RFC 5545).

use std::collections::BTreeMap;

use crate::physics::orbit::time::Utc;

/// A longer line is folded.
const LINE_BYTES: usize = 75;

/// A calendar must hold something, so one without events holds this.
const UTC_ZONE: [&str; 8] = [
    "BEGIN:VTIMEZONE",
    "TZID:UTC",
    "BEGIN:STANDARD",
    "DTSTART:19700101T000000",
    "TZOFFSETFROM:+0000",
    "TZOFFSETTO:+0000",
    "END:STANDARD",
    "END:VTIMEZONE",
];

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

/// The FNV-1a hash, which is the same on every machine and in every release.
fn fnv(text: &str) -> u32 {
    text.bytes().fold(0x811c_9dc5, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193))
}

/// `made` stamps each event. It is the mission's start, so that the same mission gives the same file.
pub fn write(events: Vec<Event>, made: Utc) -> String {
    let stamp = |time: Utc| time.iso().replace(['-', ':'], "");
    let mut lines = vec!["BEGIN:VCALENDAR".to_owned(), "VERSION:2.0".into(), "PRODID:-//Sunward//EN".into()];
    if events.is_empty() {
        lines.extend(UTC_ZONE.map(String::from));
    }
    let mut seen = BTreeMap::<String, usize>::new();
    for Event { title, detail, start, end } in events {
        // It depends on no other event, so that a calendar which takes the file again finds those that it has.
        let uid = format!("{}-{:08x}", stamp(start), fnv(&title));
        let repeat = *seen.entry(uid.clone()).and_modify(|count| *count += 1).or_default();
        lines.extend([
            "BEGIN:VEVENT".into(),
            format!("UID:{uid}-{repeat}@sunward"),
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
