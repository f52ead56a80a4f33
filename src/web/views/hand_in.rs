//! The student's name, which may bring numbers of their own, and the button that hands the work in.

use leptos::prelude::*;

use super::share;
use crate::support::words;
use crate::web::state::document::Document;
use crate::web::state::notices::Notices;

pub fn view(document: Document) -> AnyView {
    let (notices, said) = (expect_context::<Notices>(), RwSignal::new(None::<(String, bool)>));
    let student = Memo::new(move |_| document.mission.read().exercise.student.clone());
    let sign = move |event| {
        let own = document.mission.read_untracked().for_student(&event_target_value(&event));
        match own {
            Ok(own) => document.edit(None, |mission| *mission = own),
            Err(error) => notices.warn("Your numbers could not be set. Tell your lecturer.", &error),
        }
    };
    let numbers = move || {
        let mission = document.mission.read();
        let own = mission.exercise.varied.iter().filter_map(|varied| mission.setting(&varied.setting).ok());
        let own: Vec<String> = own.map(|it| format!("{} {}", it.label, words::number(it.value, 6))).collect();
        (!own.is_empty()).then(|| match student.read().is_empty() {
            true => "Enter your name first: it gives you numbers of your own.".into(),
            false => format!("Your numbers: {}.", own.join("; ")),
        })
    };
    let hand_in = move |_| match student.read_untracked().is_empty() {
        true => said.set(Some(("Enter your name first.".into(), false))),
        false => share::copy_link(document, notices, move || {
            said.try_set(Some(("Your link is copied. Paste it where your lecturer collects the work.".into(), true)));
        }),
    };
    // A link that was copied before an edit does not hold it.
    Effect::new(move || {
        document.mission.track();
        said.set(None);
    });
    view! {
        <div class="intake">
            <span class="box"><input aria-label="Your name" placeholder="Your name" maxlength="200" autocomplete="name" prop:value=student on:change=sign /></span>
            <button class="primary" on:click=hand_in>"Hand in"</button>
        </div>
        <p class="detail">{numbers}</p>
        <p role="status" class="feedback" class:met=move || said.get().is_some_and(|said| said.1)>{move || said.get().map(|said| said.0)}</p>
    }
    .into_any()
}
