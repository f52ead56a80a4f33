//! What was understood of a file, shown before it replaces anything.

use std::sync::Arc;

use leptos::prelude::*;

use super::choices;
use super::incoming::{Arrival, Inbox};
use crate::formats::elements::Catalogue;
use crate::formats::import::{Content, Import};
use crate::formats::table::Table;
use crate::mission::Mission;
use crate::mission::limits::MAX_SATELLITES;
use crate::support::error::Error;
use crate::support::words;
use crate::web::state::document::{Document, lock_against};
use crate::web::state::selection::{Selection, Tab};
use crate::web::widgets::dialog::dialog;
use crate::web::widgets::keyed::depending_on;
use crate::web::widgets::sheet;

const LISTED: usize = 100;
const NOTES: usize = 20;

pub fn view(document: Document, selection: Selection, inbox: Inbox) -> AnyView {
    let turn = Memo::new(move |_| (!inbox.is_empty()).then(|| inbox.turn.get()));
    let body = depending_on(turn, move |turn| {
        let reading = Memo::new(move |last: Option<&u32>| inbox.current.with(|_| last.map_or(0, |last| last + 1)));
        let read = move |_| Vec::from_iter(inbox.current.get().map(|it| body(document, selection, inbox, it)));
        turn.map_or(Vec::new(), |_| vec![choices::view(document, inbox), depending_on(reading, read)])
    });
    let title = Signal::derive(move || inbox.current.get().map_or(String::new(), |it| it.brought.source.clone()));
    dialog(title, Signal::derive(move || !inbox.is_empty()), Box::new(move || inbox.finish()), body)
}

fn body(document: Document, selection: Selection, inbox: Inbox, arrival: Arc<Arrival>) -> AnyView {
    let step_s = document.mission.read_untracked().step_s;
    let import = match &arrival.import {
        Ok(import) => import,
        Err(error) => return refused(inbox, error),
    };
    let is_budget = matches!(import.content, Content::Table(Table::Loads(_)));
    let several = matches!(&import.content, Content::Elements(catalogue) if catalogue.entries.len() > 1);
    let is_whole = import.content.is_whole_mission();
    let chosen = RwSignal::new(if several { Vec::new() } else { vec![0] });
    let (description, mut notes, arrival) =
        (import.describe(), import.notes.clone(), StoredValue::new(arrival.clone()));
    if notes.len() > NOTES {
        let rest = notes.split_off(NOTES).len();
        notes.push(format!("And {} more.", words::number(rest as f64, 0)));
    }
    let result = Memo::new(move |_| {
        let (chosen, satellite) =
            (chosen.read(), (selection.satellite.get_untracked(), selection.edit_all.get_untracked()));
        let (arrival, before) = (arrival.get_value(), document.mission.read_untracked());
        let unlocked = |after: Mission| match lock_against(&before, &after).filter(|_| !is_whole) {
            Some(lock) => Err(Error::new(format!("this exercise locks the {lock}"))),
            None => Ok(after),
        };
        (!chosen.is_empty()).then(|| {
            arrival.import.as_ref().map_err(Error::clone)?.apply(&before, satellite, &chosen).and_then(unlocked)
        })
    });
    let remarks = move || {
        let (warnings, faults) = match &*result.read() {
            Some(Ok(mission)) => {
                let effects = with_import(arrival, |it| it.side_effects(&document.mission.read_untracked(), mission));
                ([effects, mission.warnings()].concat(), String::new())
            }
            Some(Err(error)) => (Vec::new(), error.sentences()),
            None => Default::default(),
        };
        view! {
            <p class="notice inline lines" class:absent=warnings.is_empty()>{warnings.join("\n")}</p>
            <p class="notice bad inline lines" role="alert" class:absent=faults.is_empty()>{faults.clone()}</p>
        }
    };
    let take = move |_| {
        if let Some(mission) = result.get_untracked() {
            let arrival = arrival.get_value();
            if is_whole {
                document.open_other(&arrival.brought.source, mission);
            } else {
                document.open(&arrival.brought.source, mission);
            }
            if is_budget {
                selection.tab.set(Tab::Budget);
            }
            inbox.finish();
        }
    };
    let content = match several {
        true => chooser(arrival, chosen),
        false => sheet::table("What was read", Memo::new(move |_| with_import(arrival, |it| it.preview(step_s)))),
    };
    view! {
        <div data-testid="preview">
            <p>{description}</p>
            <ul class="notes" tabindex="0" class:absent=notes.is_empty()>{notes.iter().map(|note| view! { <li>{note.clone()}</li> }).collect_view()}</ul>
            {content} {remarks}
        </div>
        <div class="actions">
            <button class="primary" disabled=move || !matches!(*result.read(), Some(Ok(_))) on:click=take>"Use it"</button>
            <button on:click=move |_| inbox.finish()>"Cancel"</button>
            <small>"Undo takes it back."</small>
        </div>
    }
    .into_any()
}

fn with_catalogue<T: Default>(arrival: StoredValue<Arc<Arrival>>, read: impl FnOnce(&Catalogue) -> T) -> T {
    with_import(
        arrival,
        |it| if let Content::Elements(catalogue) = &it.content { read(catalogue) } else { T::default() },
    )
}

fn with_import<T: Default>(arrival: StoredValue<Arc<Arrival>>, read: impl FnOnce(&Import) -> T) -> T {
    arrival.read_value().import.as_ref().map(read).unwrap_or_default()
}

/// The controls above it may yet make it readable.
fn refused(inbox: Inbox, error: &Error) -> AnyView {
    view! {
        <div data-testid="preview"><p class="notice bad inline lines" role="alert">{error.sentences()}</p></div>
        <div class="actions">
            <button class="primary" disabled>"Use it"</button>
            <button on:click=move |_| inbox.finish()>"Cancel"</button>
        </div>
    }
    .into_any()
}

fn chooser(arrival: StoredValue<Arc<Arrival>>, chosen: RwSignal<Vec<usize>>) -> AnyView {
    let query = RwSignal::new(String::new());
    let found = Memo::new(move |_| with_catalogue(arrival, |catalogue| catalogue.search(&query.read())));
    let table = move || {
        let listed: Vec<usize> = found.read().iter().copied().take(LISTED).collect();
        let sheet = with_catalogue(arrival, |catalogue| catalogue.sheet(listed.iter().copied()));
        let row = |(&index, cells): (&usize, &Vec<crate::formats::sheet::Cell>)| {
            let flip = move |_| {
                chosen.update(|all| match all.binary_search(&index) {
                    Ok(place) => drop(all.remove(place)),
                    Err(place) => all.insert(place, index),
                })
            };
            let rest = cells[1..].iter().map(|cell| view! { <td class="number">{cell.shown()}</td> }).collect_view();
            view! { <tr><td><label><input type="checkbox" prop:checked=move || chosen.read().contains(&index) on:change=flip /> {cells[0].shown()}</label></td>{rest}</tr> }
        };
        let heading =
            |(column, name): (usize, &String)| view! { <th scope="col" class:number={column > 0}>{name.clone()}</th> };
        view! {
            <thead><tr>{sheet.columns.iter().enumerate().map(heading).collect_view()}</tr></thead>
            <tbody>{listed.iter().zip(&sheet.rows).map(row).collect_view()}</tbody>
        }
    };
    let counts = move || {
        let (found, chosen) = (found.read().len(), chosen.read().len());
        let listed = if found > LISTED { format!(", the first {LISTED} listed") } else { String::new() };
        format!("{} found{listed}; {chosen} chosen", words::number(found as f64, 0))
    };
    view! {
        <div class="actions">
            <span class="box"><input type="search" aria-label="Search by name or number" placeholder="Name or number" on:input=move |event| query.set(event_target_value(&event)) /></span>
            <button disabled=move || !(1..=MAX_SATELLITES).contains(&found.read().len()) on:click=move |_| chosen.set(found.get_untracked())>"Choose all found"</button>
            <small role="status">{counts}</small>
        </div>
        <div class="results-table catalogue" class:long={found.read_untracked().len() > 10}><table>{table}</table></div>
    }
    .into_any()
}
