//! Workbooks and text in old code pages. Their readers are large, so the page leaves them to its second worker.

mod code_page;
mod workbook;

use super::text::{self, Decoded};
use crate::support::error::Error;

/// Any file. `encoding` is a label of the Encoding Standard, in place of a guess.
pub fn decode(bytes: &[u8], encoding: Option<&str>) -> Result<Decoded, Error> {
    match text::unicode(bytes)? {
        Some(text) => Ok(text.into()),
        None if text::is_zip(bytes) => workbook::read(bytes),
        None => code_page::read(bytes, encoding),
    }
}
