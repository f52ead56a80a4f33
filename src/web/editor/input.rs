//! A text box bound to the mission. What is typed stays as typed; only text that reads well reaches the mission.

use std::sync::Arc;

use leptos::ev;
use leptos::prelude::*;

use super::part::{Part, Value};
use super::reading::{finer_step_s, read_count, read_minutes, read_number, scale_of, unless_empty};
use crate::formats::typed;
use crate::mission::limits::Range;
use crate::support::error::Fault;
use crate::support::words;
use crate::web::state::document::Document;
use crate::web::state::notices::{Notices, Tone};

type Write = Arc<dyn Fn(&str) -> Result<(), String> + Send + Sync>;

#[derive(Clone, Copy)]
pub struct Input {
    document: Document,
    /// The field that validation names, which two boxes may share.
    path: StoredValue<String>,
    /// The path and then the label, which names this box alone among the document's typos.
    name: StoredValue<String>,
    shown: Memo<String>,
    write: StoredValue<Write>,
    draft: RwSignal<Option<String>>,
    typo: RwSignal<Option<String>>,
    /// Shown in place of its value, while that is set elsewhere and cannot be typed here.
    stand_in: Option<Memo<Option<String>>>,
    numeric: bool,
    /// It holds a time in whole steps.
    in_steps: bool,
    placeholder: &'static str,
    pub unit: &'static str,
}

impl Input {
    pub fn new(
        document: Document,
        path: String,
        show: impl Fn() -> String + Send + Sync + 'static,
        write: impl Fn(&str) -> Result<(), String> + Send + Sync + 'static,
    ) -> Self {
        Self::boxed(document, path, Box::new(show), Arc::new(write))
    }

    fn boxed(document: Document, path: String, show: Box<dyn Fn() -> String + Send + Sync>, write: Write) -> Self {
        let (path, shown, write) = (StoredValue::new(path), Memo::new(move |_| show()), StoredValue::new(write));
        Self {
            document,
            path,
            name: StoredValue::default(),
            shown,
            write,
            draft: RwSignal::default(),
            typo: RwSignal::default(),
            stand_in: None,
            numeric: false,
            in_steps: false,
            placeholder: "",
            unit: "",
        }
    }

    pub fn of<T: Value>(
        part: Part<T>,
        show: impl Fn(T) -> String + Send + Sync + 'static,
        read: impl Fn(&str) -> Result<T, String> + Send + Sync + 'static,
    ) -> Self {
        Self::new(
            part.document,
            part.path(),
            move || part.get().map(&show).unwrap_or_default(),
            move |text| read(text).map(|value| part.type_in(value)),
        )
    }

    pub fn text(part: Part<String>) -> Self {
        Self::of(part, |text| text, |text| Ok(text.into()))
    }

    pub fn optional_text(part: Part<Option<String>>) -> Self {
        Self::of(part, Option::unwrap_or_default, |text| unless_empty(text, || Ok(text.trim().into())))
    }

    pub fn number(part: Part<f64>, range: Range, unit: &'static str) -> Self {
        let scale = scale_of(unit);
        Self::of(
            part,
            move |value| typed::number_text(value * scale),
            move |text| read_number(text, range, scale, unit),
        )
        .numeric(unit)
    }

    pub fn optional_number(part: Part<Option<f64>>, range: Range, unit: &'static str) -> Self {
        Self::optional_scaled(part, range, scale_of(unit), unit)
    }

    /// For a number that is stored in the unit that it is shown in.
    pub fn as_shown(part: Part<Option<f64>>, range: Range, unit: &'static str) -> Self {
        Self::optional_scaled(part, range, 1.0, unit)
    }

    fn optional_scaled(part: Part<Option<f64>>, range: Range, scale: f64, unit: &'static str) -> Self {
        let show = move |value: Option<f64>| value.map_or(String::new(), |value| typed::number_text(value * scale));
        Self::of(part, show, move |text| unless_empty(text, || read_number(text, range, scale, unit)))
            .numeric(unit)
            .placeholder("none")
    }

    pub fn count(part: Part<usize>, range: Range) -> Self {
        Self::of(part, |count| count.to_string(), move |text| read_count(text, range)).numeric("")
    }

    pub fn optional_count(part: Part<Option<usize>>) -> Self {
        let read = |text: &str| unless_empty(text, || read_count(text, Range { min: 0.0, max: 1e6 }));
        Self::of(part, |count| count.map_or(String::new(), |count| count.to_string()), read)
            .numeric("")
            .placeholder("–")
    }

    pub fn optional_minutes(part: Part<Option<usize>>) -> Self {
        let document = part.document;
        let show = move |steps: Option<usize>| {
            steps.map_or(String::new(), |steps| typed::minutes_text(steps, document.mission.read().step_s))
        };
        Self::of(part, show, move |text| {
            unless_empty(text, || read_minutes(&document.mission.get_untracked(), text, 0))
        })
        .minutes()
        .placeholder("–")
    }

    pub fn minutes(self) -> Self {
        Self { in_steps: true, ..self.numeric("min") }
    }

    pub fn is_locked(self) -> bool {
        self.path.try_get_value().is_some_and(|path| self.document.is_locked(&path))
    }

    /// A button for the step that the refused time would fit.
    pub fn offer(self) -> Option<AnyView> {
        let text = self.draft.try_get()?.filter(|_| self.in_steps && !self.document.is_locked("step_s"))?;
        let step_s = finer_step_s(&self.document.mission.read(), &text)?;
        let refine = move |_| {
            let before_s = self.document.mission.read_untracked().step_s;
            self.set_typo(None);
            self.document.edit(None, |mission| mission.set_step_s(step_s));
            // The step was chosen so that the text reads.
            let _ = self.write.get_value()(&text);
            self.document.end_typing();
            self.document.tell_of_new_step(before_s);
        };
        Some(view! { <button class="offer" on:click=refine>{format!("Use steps of {}", words::duration(step_s))}</button> }.into_any())
    }

    pub fn numeric(self, unit: &'static str) -> Self {
        Self { numeric: true, unit, ..self }
    }

    pub fn unless(self, stand_in: Memo<Option<String>>) -> Self {
        Self { stand_in: Some(stand_in), ..self }
    }

    fn stand_in(self) -> Option<String> {
        self.stand_in?.try_get()?
    }

    pub fn placeholder(self, placeholder: &'static str) -> Self {
        Self { placeholder, ..self }
    }

    /// What is wrong here, whether in the text or in the mission.
    pub fn fault(self) -> Option<String> {
        let path = self.path.try_get_value()?;
        let of_mission =
            || self.document.faults.read().iter().find(|fault| fault.field == path).map(|fault| fault.message.clone());
        self.typo.try_get()?.or_else(of_mission)
    }

    fn set_typo(self, typo: Option<String>) {
        let field = self.name.get_value();
        if typo.is_some() || self.typo.get_untracked().is_some() {
            self.document.typos.update(|typos| {
                typos.retain(|fault| fault.field != field);
                typos.extend(typo.clone().map(|message| Fault { field, message }));
            });
            self.typo.set(typo);
        }
    }

    fn enter(self, text: String) {
        let result = self.write.get_value()(&text);
        if result.is_err() {
            self.document.edit(Some(self.path.get_value()), |_| {});
        }
        self.draft.set(Some(text));
        self.set_typo(result.err());
    }

    /// The arrow keys change the last digit shown.
    fn step(self, event: &ev::KeyboardEvent) {
        let by = match &event.key()[..] {
            "ArrowUp" => 1.0,
            "ArrowDown" => -1.0,
            _ => return,
        };
        let text = event_target_value(event);
        if let Some(value) = typed::number(&text).filter(|_| self.numeric && untrack(|| self.stand_in()).is_none()) {
            event.prevent_default();
            let decimals = text.trim().split_once(['.', ',']).map_or(0, |(_, fraction)| fraction.len().min(9));
            let next = format!("{:.decimals$}", value + by / 10f64.powi(decimals as i32) + 1e-12);
            if self.write.get_value()(&next).is_ok() {
                self.enter(next);
            }
        }
    }

    /// `lines` above 1 makes a text area.
    pub fn element(self, label: String, lines: usize) -> AnyView {
        let field = format!("{} {label}", self.path.get_value());
        self.name.set_value(field.clone());
        let (revision, notices) = (self.document.revision.get_untracked(), expect_context::<Notices>());
        // Text that was refused goes when the mission changes or the box does, but never without a word.
        // The draft is copied, as the box's own signals are gone by the time that it is cleaned up.
        let (typos, refused) = (self.document.typos, ArcStoredValue::new(String::new()));
        let (typed, caption) = (refused.clone(), label.clone());
        Effect::new(move || typed.set_value(self.draft.get().unwrap_or_default()));
        let withdraw = move || {
            let place = typos.try_with_untracked(|typos| typos.iter().position(|it| it.field == field)).flatten();
            let Some(typo) = place.and_then(|place| typos.try_update(|typos| typos.remove(place))) else { return };
            let text = refused.get_value();
            let lacks_subject = ["must ", "is ", "has "].iter().any(|verb| typo.message.starts_with(verb));
            let why = words::sentence(&format!("{}{}", if lacks_subject { "it " } else { "" }, typo.message));
            let detail = format!("{why} The value from before stands.");
            notices.raise(Tone::Remark, format!("{caption}: “{text:.40}” was not taken."), detail);
        };
        on_cleanup(withdraw.clone());
        Effect::new(move || {
            if self.document.revision.get() != revision && self.draft.read_untracked().is_some() {
                withdraw();
                self.draft.set(None);
                self.typo.set(None);
            }
        });
        let value = move || self.stand_in().or_else(|| self.draft.get()).unwrap_or_else(|| self.shown.get());
        let on_input = move |event: ev::Event| self.enter(event_target_value(&event));
        let on_blur = move |_| {
            self.document.end_typing();
            if self.typo.try_get_untracked() == Some(None) {
                self.draft.set(None);
            }
        };
        let locked = Memo::new(move |_| self.stand_in().is_some() || self.is_locked());
        let invalid = move || self.fault().map(|_| "true");
        if lines > 1 {
            return view! {
                <textarea readonly=locked rows=lines aria-label=label aria-invalid=invalid spellcheck="false" placeholder=self.placeholder
                    prop:value=value on:input=on_input on:blur=on_blur />
            }
            .into_any();
        }
        // So that a table never clips a number.
        let width = move || {
            if self.numeric { format!("calc({}ch + 6px)", value().chars().count().clamp(2, 14)) } else { String::new() }
        };
        view! {
            <input readonly=locked aria-label=label aria-invalid=invalid class:number=self.numeric inputmode=self.numeric.then_some("decimal")
                class:locked=move || self.is_locked() size="1" style:min-width=width autocomplete="off" spellcheck="false" placeholder=self.placeholder
                prop:value=value on:input=on_input on:blur=on_blur on:keydown=move |event| self.step(&event) />
        }
        .into_any()
    }
}
