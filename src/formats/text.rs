//! The one place where bytes become text.

use yore::CodePage;
use yore::code_pages::{CP1250, CP1251, CP1252};

use crate::support::error::Error;

/// A catalogue of 30,000 satellites in XML comes to about half of this.
pub const MAX_FILE_BYTES: usize = 128 << 20;

/// Text, and a warning if its encoding had to be guessed.
pub struct Decoded {
    pub text: String,
    pub warning: Option<String>,
}

/// Reads UTF-8 and UTF-16, with or without a byte-order mark, and Western European Windows text.
pub fn decode(bytes: Vec<u8>) -> Result<Decoded, Error> {
    if bytes.len() > MAX_FILE_BYTES {
        return Err(too_large(MAX_FILE_BYTES));
    }
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        let (pairs, odd) = bytes.as_chunks();
        let text = char::decode_utf16(pairs.iter().map(|&pair| unit(pair))).collect::<Result<String, _>>();
        let text = text.ok().filter(|text| odd.is_empty() && !text.contains('\0'));
        text.ok_or_else(|| Error::new("the file starts as UTF-16 but is not. Save it again as UTF-8"))
    };
    let (mut text, warning) = match bytes[..] {
        [0xFF, 0xFE, ..] | [1..=127, 0, ..] => (utf16(u16::from_le_bytes)?, None),
        [0xFE, 0xFF, ..] | [0, 1..=127, ..] => (utf16(u16::from_be_bytes)?, None),
        [b'P', b'K', 3, 4, ..] | [0xD0, 0xCF, 0x11, 0xE0, ..] => {
            return Err(Error::new(
                "this is a workbook or an archive. Save the sheet as CSV, or copy its cells and paste them",
            ));
        }
        _ if bytes.iter().take(4096).any(|&byte| byte == 0)
            || bytes.starts_with(&[0x1F, 0x8B])
            || bytes.starts_with(b"%PDF") =>
        {
            return Err(Error::new("this is not a text file. If it is compressed, unpack it first"));
        }
        _ => String::from_utf8(bytes).map(|text| (text, None)).or_else(|cause| legacy(cause.as_bytes()))?,
    };
    text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
    // Old Macs end lines with a return alone, and DOS ends files with Ctrl-Z.
    text.truncate(text.trim_end_matches('\u{1a}').len());
    Ok(Decoded { text: if text.contains('\n') { text } else { text.replace('\r', "\n") }, warning })
}

/// The single-byte code page that an XML file declares.
fn declared(bytes: &[u8]) -> Option<&'static dyn CodePage> {
    let head = bytes.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?.to_ascii_lowercase();
    let pages: [(&[u8], &dyn CodePage); 4] =
        [(b"1250", &CP1250), (b"1251", &CP1251), (b"1252", &CP1252), (b"8859-1\"", &CP1252)];
    pages.into_iter().find(|(name, _)| head.windows(name.len()).any(|it| it == *name)).map(|page| page.1)
}

/// A code page cannot be told from its bytes. Western text has few accents in a row, and other scripts little else.
fn legacy(bytes: &[u8]) -> Result<(String, Option<String>), Error> {
    if let Some(page) = declared(bytes) {
        return Ok((page.decode_lossy(bytes).into_owned(), None));
    }
    let (mut text, mut warning, fix) = (String::new(), None, "save the file again as UTF-8");
    let western = |bytes: &[u8]| -> String {
        bytes.utf8_chunks().flat_map(|chunk| [chunk.valid().into(), CP1252.decode(chunk.invalid())]).collect()
    };
    for (number, line) in (1..).zip(bytes.split_inclusive(|&byte| byte == b'\n')) {
        let valid = line.utf8_chunks().next().map_or("", |chunk| chunk.valid());
        let is_comment = valid.starts_with("# ") || (valid.contains('=') && valid.contains(" #"));
        if valid.len() < line.len() && !is_comment {
            if line.windows(3).any(|three| three.iter().all(|byte| !byte.is_ascii())) {
                let cause = "is not UTF-8 text, and its code page cannot be told";
                return Err(Error::new(format!("line {number} {cause}. Please {fix}")));
            }
            let is_edge = |byte: &u8| b"\r\n\t,;\"<>".contains(byte);
            let start = valid.as_bytes().iter().rposition(is_edge).map_or(0, |edge| edge + 1);
            let word = western(line[start..].split(is_edge).next().unwrap_or_default());
            let guess = format!("Line {number} is not UTF-8, so it was read as Windows-1252");
            warning.get_or_insert(format!("{guess}. If \"{:.40}\" looks wrong, {fix}.", word.trim()));
        }
        text += &western(line);
    }
    Ok((text, warning))
}

pub fn too_large(most_bytes: usize) -> Error {
    Error::new(format!(
        "the file is over {} MB, the most that Sunward reads of its kind. Check that it is the right file",
        most_bytes >> 20
    ))
}

impl From<String> for Decoded {
    fn from(text: String) -> Self {
        Self { text, warning: None }
    }
}
