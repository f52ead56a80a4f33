//! What has been opened, dropped or pasted, and waits to be looked at.

use std::collections::VecDeque;
use std::sync::Arc;

use leptos::prelude::*;
use leptos::task::spawn_local;
use leptos::{ev, html};
use wasm_bindgen::JsCast;
use web_sys::{Element, File, FileList};

use crate::formats::import::{Content, Import};
use crate::formats::table::Table;
use crate::formats::text::Decoded;
use crate::support::error::Error;
use crate::web::browser;
use crate::web::state::document::Document;
use crate::web::state::overlays::Overlays;

const PASTED: &str = "The pasted text";

pub struct Arrival {
    pub source: String,
    pub import: Import,
}

#[derive(Clone, Copy)]
pub struct Inbox {
    document: Document,
    overlays: Overlays,
    picker: NodeRef<html::Input>,
    pub current: RwSignal<Option<Arc<Arrival>>>,
    /// Each is read only in its turn, as the one before may change the step that its times are counted in.
    waiting: StoredValue<VecDeque<(String, Result<Decoded, Error>)>>,
}

impl Inbox {
    pub fn new(document: Document, overlays: Overlays) -> Self {
        let inbox = Self {
            document,
            overlays,
            picker: NodeRef::new(),
            current: RwSignal::new(None),
            waiting: StoredValue::default(),
        };
        window_event_listener(ev::dragover, |event| event.prevent_default());
        window_event_listener(ev::drop, move |event| inbox.receive(&event, event.data_transfer()));
        window_event_listener_untyped("paste", move |event| {
            inbox.receive(&event, event.unchecked_ref::<web_sys::ClipboardEvent>().clipboard_data())
        });
        inbox
    }

    pub fn is_empty(self) -> bool {
        self.current.read().is_none()
    }

    pub fn choose(self) {
        self.picker.get_untracked().inspect(|input| input.click());
    }

    pub fn picker(self) -> AnyView {
        let on_change = move |event: ev::Event| {
            let input: web_sys::HtmlInputElement = event_target(&event);
            self.take_files(listed(input.files()), true);
            // So that the same file can be picked again.
            input.set_value("");
        };
        view! { <input type="file" multiple hidden data-testid="open-file" node_ref=self.picker on:change=on_change /> }
            .into_any()
    }

    /// A field keeps what is put in it, except a whole table in a box of one line.
    fn receive(self, event: &ev::Event, data: Option<web_sys::DataTransfer>) {
        let Some(data) = data else { return };
        let (text, files) = (data.get_data("text/plain").unwrap_or_default(), listed(data.files()));
        let tag = event.target().and_then(|it| it.dyn_into::<Element>().ok()).map_or(String::new(), |it| it.tag_name());
        let is_table = || {
            let import = self.read(Decoded::from(text.clone()));
            import.is_ok_and(|it| matches!(it.content, Content::Table(table) if !matches!(table, Table::Supply { .. })))
        };
        // Spreadsheets put a picture of the cells on the clipboard, beside their text.
        if !files.is_empty() && (text.is_empty() || event.type_() == "drop") {
            self.take_files(files, false);
        } else if !text.trim().is_empty() && tag != "TEXTAREA" && (tag != "INPUT" || is_table()) {
            self.take_text(text);
        } else {
            return;
        }
        event.prevent_default();
    }

    pub fn take_text(self, text: String) {
        self.waiting.write_value().push_back((PASTED.into(), Ok(text.into())));
        self.go_on(false);
    }

    fn take_files(self, files: Vec<File>, asked: bool) {
        spawn_local(async move {
            for file in &files {
                let text = browser::read_text(file).await;
                self.waiting.write_value().push_back((format!("“{}”", file.name()), text));
            }
            self.go_on(asked && files.len() == 1);
        });
    }

    fn read(self, text: Decoded) -> Result<Import, Error> {
        Import::read(text, self.document.mission.read_untracked().step_s)
    }

    /// Ends the preview, and starts the next.
    pub fn finish(self) {
        self.current.set(None);
        self.go_on(false);
    }

    /// A mission picked with Open is `expected`, and needs no preview.
    fn go_on(self, expected: bool) {
        while self.current.read_untracked().is_none() {
            let Some((source, text)) = self.waiting.write_value().pop_front() else { return };
            self.overlays.files_open.set(false);
            match text.and_then(|text| self.read(text)) {
                Ok(Import { content: Content::Mission(mission), notes }) if expected && notes.is_empty() => {
                    self.document.open_other(&source, Ok(*mission))
                }
                Ok(import) => self.current.set(Some(Arc::new(Arrival { source, import }))),
                // Its message would be cleared by the next file's success.
                Err(error) => {
                    let skipped = std::mem::take(&mut *self.waiting.write_value()).len();
                    let rest = if skipped == 0 { "" } else { " and the files after it" };
                    self.document.open(&format!("{source}{rest}"), Err(error));
                }
            }
        }
    }
}

fn listed(files: Option<FileList>) -> Vec<File> {
    files.map_or(Vec::new(), |files| (0..files.length()).filter_map(|index| files.get(index)).collect())
}
