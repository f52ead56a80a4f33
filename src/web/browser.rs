//! Thin wrappers on the browser's storage, files and network.

use leptos::prelude::{document, window};
use wasm_bindgen::JsCast;
use wasm_bindgen_futures::JsFuture;
use web_sys::{Blob, BlobPropertyBag, File, HtmlAnchorElement, Storage, Url};

use crate::formats::text;
use crate::mission::Mission;
use crate::support::error::Error;

/// `None` where the browser blocks it.
pub fn storage() -> Option<Storage> {
    window().local_storage().ok()?
}

pub fn stored(key: &str) -> Option<String> {
    storage()?.get_item(key).ok()?
}

/// Whether it was kept.
pub fn store(key: &str, value: &str) -> bool {
    storage().is_some_and(|storage| storage.set_item(key, value).is_ok())
}

/// It lasts a minute.
pub fn text_url(text: &str) -> Option<String> {
    let options = BlobPropertyBag::new();
    options.set_type("application/octet-stream");
    let blob = Blob::new_with_str_sequence_and_options(&js_sys::Array::of1(&text.into()), &options).ok()?;
    let url = Url::create_object_url_with_blob(&blob).ok()?;
    let expired = url.clone();
    leptos::prelude::set_timeout(move || drop(Url::revoke_object_url(&expired)), std::time::Duration::from_secs(60));
    Some(url)
}

/// The file is named after `title`.
pub fn offer(title: &str, extension: &str, url: Option<String>) {
    let words: Vec<&str> =
        title.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let stem = if words.is_empty() { "mission".into() } else { words.join("-").to_lowercase() };
    match url.zip(document().create_element("a").ok()) {
        Some((url, anchor)) => {
            let anchor: HtmlAnchorElement = anchor.unchecked_into();
            anchor.set_href(&url);
            anchor.set_download(&format!("{stem}.{extension}"));
            anchor.click();
        }
        None => _ = window().alert_with_message("The browser refused the download. Allow downloads for this page."),
    }
}

pub fn download(title: &str, extension: &str, text: &str) {
    offer(title, extension, text_url(text));
}

/// The mark tells a spreadsheet that the file is UTF-8.
pub fn download_csv(title: &str, text: &str) {
    download(title, "csv", &format!("\u{feff}{text}"));
}

pub fn link_to(mission: &Mission) -> String {
    let page = window().location().href().unwrap_or_default();
    format!("{}{}", page.split('#').next().unwrap_or_default(), mission.to_link())
}

/// Without a query or a fragment.
pub fn site_address() -> String {
    let page = window().location().href().unwrap_or_default();
    page.split(['?', '#']).next().unwrap_or_default().into()
}

/// A PDF drops a link into the page that it was printed from, so this one has another query.
pub fn link_from_elsewhere(mission: &Mission) -> String {
    let query = if window().location().search().is_ok_and(|query| query.is_empty()) { "?report" } else { "" };
    format!("{}{query}{}", site_address(), mission.to_link())
}

pub async fn read_bytes(file: &File) -> Result<Vec<u8>, Error> {
    if file.size() > text::MAX_FILE_BYTES as f64 {
        return Err(text::too_large(text::MAX_FILE_BYTES));
    }
    let buffer = JsFuture::from(file.array_buffer())
        .await
        .map_err(|_| Error::new("the browser could not read it. Choose it again"))?;
    Ok(js_sys::Uint8Array::new(&buffer).to_vec())
}

/// Whether it reached the clipboard, which plain HTTP pages do not have.
pub async fn copy(text: &str) -> bool {
    let clipboard = window().navigator().clipboard();
    !clipboard.is_undefined() && JsFuture::from(clipboard.write_text(text)).await.is_ok()
}

/// A file of the site.
pub async fn fetch_text(file: &str) -> Option<String> {
    let response: web_sys::Response = JsFuture::from(window().fetch_with_str(file)).await.ok()?.unchecked_into();
    JsFuture::from(response.text().ok()?).await.ok()?.as_string()
}
