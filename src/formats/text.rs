//! The one place where bytes become text.

use crate::{Error, Mission};

pub const MAX_FILE_BYTES: usize = 32 << 20;

/// Reads UTF-8 or UTF-16, with or without a byte-order mark.
pub fn decode(bytes: &[u8]) -> Result<String, Error> {
    if bytes.len() > MAX_FILE_BYTES {
        return Err(too_large());
    }
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        let (pairs, odd) = bytes.as_chunks();
        let text = String::from_utf16(&pairs.iter().map(|&pair| unit(pair)).collect::<Vec<_>>())
            .ok()
            .filter(|_| odd.is_empty());
        text.ok_or_else(|| Error::new("the file starts as UTF-16 but is damaged. Save it again as UTF-8"))
    };
    let text = match bytes {
        [0xFF, 0xFE, ..] | [1..=127, 0, ..] => utf16(u16::from_le_bytes)?,
        [0xFE, 0xFF, ..] | [0, 1..=127, ..] => utf16(u16::from_be_bytes)?,
        _ => String::from_utf8(bytes.to_vec()).map_err(|cause| {
            let line = 1 + bytes[..cause.utf8_error().valid_up_to()].iter().filter(|&&byte| byte == b'\n').count();
            Error::new(format!("line {line} is not UTF-8 text. Save the file again with UTF-8 as its encoding"))
        })?,
    };
    Ok(text.trim_start_matches('\u{feff}').to_owned())
}

impl Mission {
    /// Reads a mission file, or a file that holds a link.
    pub(crate) fn from_text(text: &str) -> Result<Self, Error> {
        let is_link = ["#", "http://", "https://"].iter().any(|start| text.trim_start().starts_with(start))
            && text.contains("#m");
        if is_link { Self::from_link(text) } else { Self::from_json(text) }
    }
}

pub fn too_large() -> Error {
    Error::new(format!(
        "the file is over {} MB, the most that Sunward reads. Check that it is the right file",
        MAX_FILE_BYTES >> 20
    ))
}
