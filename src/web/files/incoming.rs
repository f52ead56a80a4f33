//! What has been opened, dropped or pasted, and waits to be looked at.

use std::collections::VecDeque;
use std::sync::Arc;

use base64::prelude::{BASE64_STANDARD, Engine as _};
use leptos::prelude::*;
use leptos::task::spawn_local;
use leptos::{ev, html};
use wasm_bindgen::JsCast;
use web_sys::{Element, File, FileList};

use crate::formats::import::{self, Content, Import};
use crate::formats::table::{Choices, Kind, Outline, Table};
use crate::formats::text::{self, Decoded};
use crate::job::{Answer, Options, Question, Request};
use crate::lesson::hand_ins::{self, HandIn};
use crate::mission::presets;
use crate::support::error::Error;
use crate::web::browser;
use crate::web::state::document::Document;
use crate::web::state::marking::Marking;
use crate::web::state::overlays::Overlays;
use crate::web::state::selection::Selection;
use crate::web::workers::ask::ask;
use crate::web::workers::pool::Pool;

const PASTED: &str = "The pasted text";

#[derive(Clone)]
pub struct Brought {
    /// As messages call it.
    pub source: String,
    pub file: Arc<Decoded>,
    /// Of text in a code page, to read it again in another.
    bytes: Option<Arc<Vec<u8>>>,
}

/// A file as it is being read.
pub struct Arrival {
    pub brought: Brought,
    pub choices: Choices,
    /// Of a table: its sheet, and how that is read.
    pub outline: Option<(String, Outline)>,
    pub import: Result<Import, Error>,
}

#[derive(Clone, Copy)]
pub struct Inbox {
    document: Document,
    selection: Selection,
    overlays: Overlays,
    marking: Marking,
    pool: StoredValue<Pool, LocalStorage>,
    picker: NodeRef<html::Input>,
    pub current: RwSignal<Option<Arc<Arrival>>>,
    /// Counts the files, each of which can be read in several ways.
    pub turn: RwSignal<u32>,
    /// Each is read only in its turn, as the one before may change the step that its times are counted in.
    waiting: StoredValue<VecDeque<Result<Brought, (String, Error)>>>,
}

impl Inbox {
    pub fn new(
        document: Document,
        selection: Selection,
        overlays: Overlays,
        marking: Marking,
        pool: StoredValue<Pool, LocalStorage>,
    ) -> Self {
        let inbox = Self {
            document,
            selection,
            overlays,
            marking,
            pool,
            turn: RwSignal::new(0),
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

    /// A field keeps what is put in it, except a class's links, or a whole table in a box of one line.
    fn receive(self, event: &ev::Event, data: Option<web_sys::DataTransfer>) {
        let Some(data) = data else { return };
        let (text, files) = (data.get_data("text/plain").unwrap_or_default(), listed(data.files()));
        let tag = event.target().and_then(|it| it.dyn_into::<Element>().ok()).map_or(String::new(), |it| it.tag_name());
        let is_table = || {
            let import = self.read(pasted(text.clone()), Choices::default()).import;
            import.is_ok_and(|it| matches!(it.content, Content::Table(table) if !matches!(table, Table::Supply(_))))
        };
        let is_for_field = || tag == "TEXTAREA" || (tag == "INPUT" && !is_table());
        // Spreadsheets put a picture of the cells on the clipboard, beside their text.
        if !files.is_empty() && (text.is_empty() || event.type_() == "drop") {
            self.take_files(files, false);
        } else if hand_ins::count_links(&text) > 1 || (!text.trim().is_empty() && !is_for_field()) {
            self.take_text(text);
        } else {
            return;
        }
        event.prevent_default();
    }

    pub fn take_text(self, text: String) {
        self.waiting.write_value().push_back(Ok(pasted(text)));
        self.go_on(false);
    }

    /// In a worker, which has the readers of workbooks and code pages.
    async fn unpack(self, bytes: &[u8], encoding: Option<String>) -> Result<Decoded, Error> {
        let question = Question::Unpack(BASE64_STANDARD.encode(bytes), encoding);
        let request = Request { mission: presets::floripasat(), options: Options::default(), question };
        match ask(self.pool.get_value(), &request).await?.1 {
            Answer::Unpacked(file) => Ok(file),
            _ => Err(Error::new("it could not be unpacked. Save it as CSV in UTF-8")),
        }
    }

    async fn bring(self, source: String, file: &File) -> Result<Brought, Error> {
        let bytes = browser::read_bytes(file).await?;
        let decoded = match text::unicode(&bytes)? {
            Some(text) => text.into(),
            None => self.unpack(&bytes, None).await?,
        };
        let bytes = decoded.encoding.is_some().then(|| Arc::new(bytes));
        Ok(Brought { source, file: Arc::new(decoded.named(&file.name())), bytes })
    }

    fn take_files(self, files: Vec<File>, asked: bool) {
        spawn_local(async move {
            for file in &files {
                let source = format!("“{}”", file.name());
                let brought = self.bring(source.clone(), file).await.map_err(|error| (source, error));
                self.waiting.write_value().push_back(brought);
            }
            self.go_on(asked && files.len() == 1);
        });
    }

    /// A budget's mode can be changed later, so the likeliest is chosen until the user says otherwise.
    fn read(self, brought: Brought, mut choices: Choices) -> Arrival {
        let outline = import::outline(&brought.file, &choices);
        let modes = outline.as_ref().map_or(&[][..], |outline| &outline.1.modes);
        if choices.mode.as_ref().is_none_or(|mode| !modes.contains(mode)) {
            choices.mode = modes.iter().find(|mode| mode.to_lowercase().starts_with("nom")).or(modes.first()).cloned();
        }
        let mission = self.document.mission.read_untracked();
        let satellite = self.selection.satellite.get_untracked().min(mission.satellites.len() - 1);
        Arrival { import: Import::read(&brought.file, &choices, &mission, satellite), brought, choices, outline }
    }

    /// Reads the file on show again.
    pub fn choose_how(self, change: impl FnOnce(&mut Choices)) {
        let Some(arrival) = self.current.get_untracked() else { return };
        let mut choices = arrival.choices.clone();
        change(&mut choices);
        self.current.set(Some(Arc::new(self.read(arrival.brought.clone(), choices))));
    }

    pub fn choose_encoding(self, label: &'static str) {
        let (Some(arrival), turn) = (self.current.get_untracked(), self.turn.get_untracked()) else { return };
        spawn_local(async move {
            let Some(bytes) = &arrival.brought.bytes else { return };
            let (old, choices) = (arrival.brought.clone(), arrival.choices.clone());
            let next = match self.unpack(bytes, Some(label.into())).await {
                Ok(file) => self.read(Brought { file: Arc::new(file.named(&old.file.pages[0].name)), ..old }, choices),
                Err(error) => {
                    let file = Arc::new(Decoded { encoding: Some(label.into()), ..(*old.file).clone() });
                    Arrival { brought: Brought { file, ..old }, choices, outline: None, import: Err(error) }
                }
            };
            if self.turn.get_untracked() == turn && self.current.read_untracked().is_some() {
                self.current.set(Some(Arc::new(next)));
            }
        });
    }

    /// Ends the preview, and starts the next.
    pub fn finish(self) {
        self.current.set(None);
        self.go_on(false);
    }

    /// Several links are a class to mark, as is all that comes while one is being marked.
    fn take_hand_ins(self) {
        let is_class = |brought: &Brought| brought.file.pages.iter().any(|page| hand_ins::count_links(&page.text) > 1);
        let is_marking = self.marking.is_open.get_untracked();
        let mut waiting = self.waiting.write_value();
        if !is_marking && !waiting.iter().flatten().any(is_class) {
            return;
        }
        let read = |brought: Result<Brought, (String, Error)>| match brought {
            Ok(Brought { file, .. }) => {
                let page =
                    file.pages.iter().find(|page| hand_ins::count_links(&page.text) > 0).unwrap_or(&file.pages[0]);
                hand_ins::read(&page.text, if page.name.is_empty() { "Line" } else { &page.name })
            }
            Err((place, error)) => vec![HandIn { label: None, place, mission: Err(error) }],
        };
        let found: Vec<HandIn> = waiting.drain(..).flat_map(read).collect();
        if !found.is_empty() {
            self.overlays.files_open.set(false);
            self.marking.add(found);
        }
    }

    /// A mission picked with Open is `expected`, and needs no preview.
    fn go_on(self, expected: bool) {
        self.take_hand_ins();
        let kind: Option<Kind> = self.overlays.wanted_table.get_untracked();
        self.overlays.wanted_table.set(None);
        while self.current.read_untracked().is_none() {
            let Some(brought) = self.waiting.write_value().pop_front() else { return };
            self.overlays.files_open.set(false);
            let (source, error) = match brought
                .map(|brought| self.read(brought, Choices { kind, ..Choices::default() }))
            {
                Ok(Arrival {
                    import: Ok(Import { content: Content::Mission(mission), notes, .. }), brought, ..
                }) if expected && notes.is_empty() => {
                    self.document.open_other(&brought.source, Ok(*mission));
                    continue;
                }
                Ok(Arrival { import: Err(error), outline: None, brought, .. }) => (brought.source, error),
                Ok(arrival) => {
                    self.current.set(Some(Arc::new(arrival)));
                    return *self.turn.write() += 1;
                }
                Err(failed) => failed,
            };
            // Its message would be cleared by the next file's success.
            let skipped = std::mem::take(&mut *self.waiting.write_value()).len();
            let rest = if skipped == 0 { "" } else { " and the files after it" };
            self.document.open(&format!("{source}{rest}"), Err(error));
        }
    }
}

fn pasted(text: String) -> Brought {
    Brought { source: PASTED.into(), file: Arc::new(text.into()), bytes: None }
}

fn listed(files: Option<FileList>) -> Vec<File> {
    files.map_or(Vec::new(), |files| (0..files.length()).filter_map(|index| files.get(index)).collect())
}
