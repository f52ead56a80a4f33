//! A mission in a URL fragment: `#m1=`, then its JSON through zlib and URL-safe base64.
//!
//! zlib's end marker and checksum are what tell a cut or altered link from a whole one.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_zlib_with_limit};

use super::json::MAX_BYTES;
use crate::mission::Mission;
use crate::support::error::Error;

const PREFIX: &str = "m1=";

/// Whether the text is meant as a link to a mission. It may still be cut short or damaged.
pub fn is_link(text: &str) -> bool {
    let text = text.trim();
    // Quotes would make it JSON.
    let is_one_word = !text.contains(|letter: char| letter.is_whitespace() || letter == '"');
    let Some((address, fragment)) = text.split_once('#') else { return is_one_word && text.starts_with(PREFIX) };
    // Mail wraps a link over lines. An instance file can begin with `#m` too, in a comment.
    let is_address = address.is_empty() || address.starts_with("http://") || address.starts_with("https://");
    let is_wrapped = is_address && fragment.contains(['=', '%']) && !text.contains(" = ");
    fragment.starts_with('m') && (is_one_word || is_wrapped)
}

/// The number in `#lesson=3`, or after a mission in `#m1=…&lesson=3`; 0 if it is no number.
pub fn lesson_of(fragment: &str) -> Option<usize> {
    let number = fragment.trim_start_matches('#').split('&').find_map(|part| part.strip_prefix("lesson="))?;
    Some(number.trim_end_matches(|letter: char| !letter.is_alphanumeric()).parse().unwrap_or(0))
}

impl Mission {
    /// The fragment, from `#` on, that holds this mission.
    pub fn to_link(&self) -> String {
        let packed = miniz_oxide::deflate::compress_to_vec_zlib(super::json::write(&self.packed(), 0).as_bytes(), 9);
        format!("#{PREFIX}{}", URL_SAFE_NO_PAD.encode(packed))
    }

    /// Reads a whole link, or just its fragment.
    pub fn from_link(link: &str) -> Result<Self, Error> {
        let damaged = || Error::new("this link is cut short or damaged. Ask for it again, or for the mission file");
        let fragment = link.split_once('#').map_or(link, |(_, fragment)| fragment);
        let fragment = fragment.split_once("&lesson=").map_or(fragment, |(mission, _)| mission);
        // Mail wraps lines and escapes "=", and chat adds the sentence's punctuation.
        let fragment = fragment.split_whitespace().collect::<String>().replacen("%3D", "=", 1);
        let Some(payload) =
            fragment.trim_end_matches(['.', ',', ';', '!', '?', ')', '>', '"', '\'']).strip_prefix(PREFIX)
        else {
            let version = fragment.strip_prefix('m').and_then(|rest| rest.split_once('=')?.0.parse::<u32>().ok());
            return Err(match version {
                Some(2..) => {
                    Error::new("this link is from a newer version of Sunward. Reload the page or update the program")
                }
                _ => damaged(),
            });
        };
        let packed = URL_SAFE_NO_PAD.decode(payload).map_err(|_| damaged())?;
        let json = decompress_to_vec_zlib_with_limit(&packed, MAX_BYTES).map_err(|cause| match cause.status {
            TINFLStatus::HasMoreOutput => {
                Error::new(format!("this link unpacks to over {} MB, so it is no mission", MAX_BYTES >> 20))
            }
            _ => damaged(),
        })?;
        Self::from_json(str::from_utf8(&json).map_err(|_| damaged())?)
    }
}

#[cfg(test)]
mod tests {
    use super::is_link;

    #[test]
    fn links_are_told_from_other_text() {
        let links = ["#m1=eNo", "m1=eNo", "#m", "site/#m2=eNo", " https://example.org/#m1%3DeN\no.\n"];
        for text in links {
            assert!(is_link(text), "{text}");
        }
        let others = ["", "plan#2.json", r##"{"name":"#m1=a"}"##, "#made by hand\nT = 97", "https://example.org/"];
        for text in others {
            assert!(!is_link(text), "{text}");
        }
    }
}
