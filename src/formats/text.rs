//! The one place where bytes become text. Workbooks and old code pages are left to [`super::unpack`].

use serde::{Deserialize, Serialize};

use crate::support::error::Error;

/// A catalogue of 30,000 satellites in XML comes to about half of this.
pub const MAX_FILE_BYTES: usize = 128 << 20;
/// Of a workbook, or of text that is not Unicode.
pub const MAX_PACKED_BYTES: usize = 32 << 20;

/// Where a table's text comes from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Origin {
    #[default]
    Text,
    /// These two have tabs between their cells, and points in their numbers.
    Workbook,
    List,
}

/// A file's text, or one sheet of a workbook.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Page {
    pub name: String,
    pub text: String,
    pub origin: Origin,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Decoded {
    /// At least one.
    pub pages: Vec<Page>,
    /// The code page, where it is not Unicode; and a warning, if that had to be guessed.
    pub encoding: Option<String>,
    pub warning: Option<String>,
}

/// Those that the page offers, each with its label in the WHATWG's Encoding Standard. Any other label works too.
pub const ENCODINGS: [(&str, &str); 12] = [
    ("windows-1252", "Western European"),
    ("windows-1250", "Central European"),
    ("windows-1251", "Cyrillic, Windows"),
    ("KOI8-U", "Cyrillic, KOI8"),
    ("IBM866", "Cyrillic, DOS"),
    ("windows-1253", "Greek"),
    ("windows-1254", "Turkish"),
    ("Shift_JIS", "Japanese, Shift JIS"),
    ("EUC-JP", "Japanese, EUC"),
    ("GBK", "Chinese, simplified"),
    ("Big5", "Chinese, traditional"),
    ("EUC-KR", "Korean"),
];

pub fn is_zip(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04")
}

/// UTF-8 and UTF-16, with or without a byte-order mark. `None` for what has to be unpacked.
pub fn unicode(bytes: &[u8]) -> Result<Option<String>, Error> {
    if bytes.len() > MAX_FILE_BYTES {
        return Err(too_large(MAX_FILE_BYTES));
    }
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        let (pairs, odd) = bytes.as_chunks();
        let text = char::decode_utf16(pairs.iter().map(|&pair| unit(pair))).collect::<Result<String, _>>();
        let text = text.ok().filter(|text| odd.is_empty() && !text.contains('\0'));
        text.ok_or_else(|| Error::new("the file starts as UTF-16 but is not. Save it again as UTF-8"))
    };
    let text = match bytes {
        [0xFF, 0xFE, ..] | [1..=127, 0, ..] => Some(utf16(u16::from_le_bytes)?),
        [0xFE, 0xFF, ..] | [0, 1..=127, ..] => Some(utf16(u16::from_be_bytes)?),
        _ if is_zip(bytes) => None,
        [0xD0, 0xCF, 0x11, 0xE0, ..] => {
            return Err(Error::new(
                "this is an old workbook (xls), or one with a password. Save it as xlsx without one, or as CSV",
            ));
        }
        _ if bytes.iter().take(4096).any(|&byte| byte == 0)
            || bytes.starts_with(&[0x1F, 0x8B])
            || bytes.starts_with(b"%PDF") =>
        {
            return Err(Error::new("this is not a text file. If it is compressed, unpack it first"));
        }
        _ => str::from_utf8(bytes).ok().map(String::from),
    };
    if text.is_none() && bytes.len() > MAX_PACKED_BYTES { Err(too_large(MAX_PACKED_BYTES)) } else { Ok(text) }
}

/// With each accent joined to its letter, which macOS and some editors leave apart.
pub fn composed(text: String) -> String {
    if text.is_ascii() {
        return text;
    }
    // The browser has the tables already.
    #[cfg(target_arch = "wasm32")]
    return js_sys::JsString::from(text).normalize("NFC").into();
    #[cfg(not(target_arch = "wasm32"))]
    unicode_normalization::UnicodeNormalization::nfc(&text[..]).collect()
}

pub fn too_large(most_bytes: usize) -> Error {
    Error::new(format!(
        "the file is over {} MB, the most that Sunward reads of its kind. Check that it is the right file",
        most_bytes >> 20
    ))
}

impl Decoded {
    /// The file's name can tell what a table holds. Sheets keep their own.
    pub fn named(mut self, name: &str) -> Self {
        self.pages.iter_mut().filter(|page| page.origin == Origin::Text).for_each(|page| page.name = name.into());
        self
    }

    pub fn text(&self) -> &str {
        &self.pages[0].text
    }
}

impl From<String> for Decoded {
    fn from(mut text: String) -> Self {
        text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
        // Old Macs end lines with a return alone, and DOS ends files with Ctrl-Z.
        text.truncate(text.trim_end_matches('\u{1a}').len());
        let text = if text.contains('\n') { text } else { text.replace('\r', "\n") };
        Self { pages: vec![Page { text, ..Page::default() }], encoding: None, warning: None }
    }
}
