//! Five questions, and a satellite that works.

use leptos::prelude::*;

use super::form::{choice, grid, options};
use super::reading::read_number;
use crate::formats::typed;
use crate::mission::limits;
use crate::mission::orbit::Orbit;
use crate::mission::starter::{FROM_THE_ISS, SUN_SYNCHRONOUS, Starter};
use crate::physics::orbit::time::{Utc, YEAR_S};
use crate::physics::power::attitude::Attitude;
use crate::physics::power::panels::Size;
use crate::support::words;
use crate::web::state::document::Document;
use crate::web::state::overlays::Overlays;
use crate::web::widgets::dialog::dialog;
use crate::web::widgets::keyed::depending_on;

const ATTITUDES: [Attitude; 5] =
    [Attitude::Tumbling, Attitude::Magnetic, Attitude::Nadir, Attitude::Ram, Attitude::Sun];
const ORBITS: [&str; 3] = ["From the ISS", "Sun-synchronous", "A TLE"];
const FROM_A_TLE: usize = 2;

/// The choices by their places, and the text as typed.
#[derive(Clone, Copy)]
struct Answers {
    size: RwSignal<usize>,
    orbit: RwSignal<usize>,
    attitude: RwSignal<usize>,
    tle: RwSignal<String>,
    launch: RwSignal<String>,
    life: RwSignal<String>,
}

impl Answers {
    fn starter(self) -> Result<Starter, String> {
        let orbit = match self.orbit.get() {
            FROM_A_TLE => Orbit::Tle(typed::tle(&self.tle.get()).map_err(|fault| format!("TLE: {fault}"))?),
            index => [FROM_THE_ISS, SUN_SYNCHRONOUS][index].clone(),
        };
        let launch =
            Utc::parse(&self.launch.get()).ok_or("Launch date: must be from 1957 to 2100, written like 2027-03-20")?;
        let life_years = read_number(&self.life.get(), limits::LIFE_YEARS, 1.0, "years")
            .map_err(|fault| format!("Life: {fault}"))?;
        Ok(Starter {
            size: Size::ALL[self.size.get()],
            orbit,
            launch,
            life_years,
            attitude: ATTITUDES[self.attitude.get()],
        })
    }
}

fn typed_field(name: &'static str, unit: &'static str, help: &'static str, text: RwSignal<String>) -> AnyView {
    view! {
        <label class="field">
            <span class="caption">{name}</span>
            <span class="box"><input aria-label=name prop:value=text on:input=move |event| text.set(event_target_value(&event)) /> <span class="unit">{unit}</span></span>
            <small>{help}</small>
        </label>
    }
    .into_any()
}

fn questions(document: Document, overlays: Overlays) -> AnyView {
    let in_a_year =
        Utc::parse("1970-01-01").map(|epoch| epoch.plus_s(js_sys::Date::now() / 1e3 + YEAR_S).iso()[..10].to_owned());
    let answers = Answers {
        size: RwSignal::new(Size::U3 as usize),
        orbit: RwSignal::new(0),
        attitude: RwSignal::new(0),
        tle: RwSignal::default(),
        launch: RwSignal::new(in_a_year.unwrap_or_default()),
        life: RwSignal::new("1".into()),
    };
    let pick = |label, names: Vec<String>, chosen: RwSignal<usize>| {
        choice(label, names, move || chosen.get(), move |index| chosen.set(index))
    };
    let fields = grid(vec![
        pick(("Size", "", "One U is a 10 cm cube"), Size::ALL.map(Size::name).into(), answers.size),
        pick(("Orbit", "", "At 415 km, 550 km, or your own"), options(ORBITS), answers.orbit),
        pick(
            ("Attitude", "", "Most student satellites tumble"),
            options(ATTITUDES.map(Attitude::name)),
            answers.attitude,
        ),
        typed_field("Launch date", "", "Year, month and day", answers.launch),
        typed_field("Life", "years", "The budget covers all of it", answers.life),
    ]);
    let paste = move |event| {
        answers.tle.set(event_target_value(&event));
        // A TLE is good only near its own date.
        let epoch = typed::tle(&answers.tle.get_untracked()).ok().and_then(|lines| Orbit::Tle(lines).epoch());
        epoch.into_iter().for_each(|epoch| answers.launch.set(epoch.iso()[..10].into()));
    };
    let fault = RwSignal::new(String::new());
    let create = move |_| match untrack(|| answers.starter()).map(|starter| starter.mission()) {
        Ok(mission) => {
            overlays.new_mission_open.set(false);
            document.open_other("The new mission", mission.validate().map(|()| mission));
        }
        Err(cause) => fault.set(words::sentence(&cause)),
    };
    view! {
        {fields}
        <label class="field" class:absent=move || answers.orbit.get() != FROM_A_TLE>
            <span class="caption">"Two-line elements"</span>
            <span class="box"><textarea rows="3" aria-label="Two-line elements" spellcheck="false" on:input=paste /></span>
        </label>
        <p class="fault" role="alert">{fault}</p>
        <div class="actions">
            <button class="primary" on:click=create>"Create"</button>
            <small>"It starts with typical parts and losses. Undo brings back the mission that you have now."</small>
        </div>
    }
    .into_any()
}

pub fn view(document: Document) -> AnyView {
    let overlays = expect_context::<Overlays>();
    let open = Memo::new(move |_| overlays.new_mission_open.get());
    let body = depending_on(open, move |open| Vec::from_iter(open.then(|| questions(document, overlays))));
    dialog("New mission".to_string().into(), open.into(), Box::new(move || overlays.new_mission_open.set(false)), body)
}
