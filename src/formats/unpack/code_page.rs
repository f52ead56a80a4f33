//! Text that is not Unicode.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, WINDOWS_1252};

use crate::formats::text::{Decoded, ENCODINGS};
use crate::support::error::Error;
use crate::support::words;

/// The one that an XML file declares.
fn declared(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = bytes.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    head.split(|byte| b"\"'".contains(byte)).find_map(Encoding::for_label).filter(|it| *it != encoding_rs::UTF_8)
}

/// Western text has few accents in a row, and other scripts little else.
fn guessed(bytes: &[u8]) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&bytes[..bytes.len().min(1 << 20)], bytes.len() <= 1 << 20);
    let guess = detector.guess(None, Utf8Detection::Deny);
    let is_latin = ["windows-1250", "windows-1254", "windows-1257", "ISO-8859-2"].contains(&guess.name());
    let has_runs = bytes.windows(2).any(|two| !two[0].is_ascii() && !two[1].is_ascii());
    // A file that was edited in two programs can be UTF-8 in part.
    let (mut valid, mut invalid) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        valid += chunk.valid().chars().filter(|letter| ('\u{c0}'..='\u{ff}').contains(letter)).count();
        invalid += chunk.invalid().len();
    }
    if valid >= invalid || !(is_latin || has_runs) { WINDOWS_1252 } else { guess }
}

pub fn read(bytes: &[u8], label: Option<&str>) -> Result<Decoded, Error> {
    let unknown = |label: &str| {
        Error::new(format!(
            "no encoding is named \"{label:.30}\". Use one such as {}",
            ENCODINGS.map(|it| it.0).join(", ")
        ))
    };
    let chosen = label.map(|label| Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| unknown(label)));
    let known = chosen.transpose()?.or_else(|| declared(bytes));
    let encoding = known.unwrap_or_else(|| guessed(bytes));
    let decode = |bytes: &[u8]| -> String {
        let alone = |bytes: &[u8]| encoding.decode_without_bom_handling(bytes).0.into_owned();
        match encoding == WINDOWS_1252 {
            true => bytes.utf8_chunks().flat_map(|chunk| [chunk.valid().into(), alone(chunk.invalid())]).collect(),
            false => alone(bytes),
        }
    };
    let text = decode(bytes);
    let is_comment = |line: &str| {
        line.split(|letter: char| !letter.is_ascii())
            .next()
            .is_some_and(|it| it.starts_with("# ") || (it.contains('=') && it.contains(" #")))
    };
    let doubtful = (1..).zip(text.lines()).find(|(_, line)| !line.is_ascii() && !is_comment(line));
    if let Some((number, _)) = (1..).zip(text.lines()).find(|(_, line)| line.contains('\u{fffd}') && !is_comment(line))
    {
        return Err(Error::new(format!(
            "line {number} is not {} text. Choose another encoding, or save the file as UTF-8",
            encoding.name()
        )));
    }
    let warning = doubtful.filter(|_| known.is_none()).map(|(number, line)| {
        let word = line.split(['\t', ',', ';', '"', '<', '>']).find(|word| !word.is_ascii()).unwrap_or(line).trim();
        let script =
            ENCODINGS.iter().find(|it| it.0 == encoding.name()).map_or(String::new(), |it| format!(" ({})", it.1));
        let guess =
            format!("Line {number} is not UTF-8, so the file was read as {}{script}", words::capital(encoding.name()));
        format!("{guess}. If \"{word:.40}\" looks wrong, choose another encoding.")
    });
    Ok(Decoded { encoding: Some(encoding.name().into()), warning, ..text.into() })
}
