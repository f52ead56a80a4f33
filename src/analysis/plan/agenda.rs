//! Everything that a plan does, as one list in order of time.

use serde::Serialize;

use super::satellite::SatellitePlan;
use super::schedule::Plan;
use crate::formats::calendar::Event;
use crate::formats::json;
use crate::formats::sheet::{Cell, Sheet};
use crate::mission::Mission;
use crate::physics::orbit::time::Utc;
use crate::planner::problem::steps::Run;
use crate::support::sort::Order;
use crate::support::words::{self, BITS_PER_MB};

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Kind {
    Task,
    Observation,
    Contact,
}

/// One run, observation or contact.
#[derive(Clone, Serialize)]
pub struct Entry<'a> {
    pub satellite: &'a str,
    pub kind: Kind,
    /// Of the task, the target or the station.
    pub name: &'a str,
    pub mode: Option<&'a String>,
    pub start_s: f64,
    pub end_s: f64,
    /// Made by a task or an observation; delivered by a contact.
    pub data_bits: f64,
    /// When the last of an observation has come down.
    pub delivered_s: Option<f64>,
    /// Whether it began before the plan, and whether it goes on after it.
    pub continued: bool,
    pub continues: bool,
    /// The places in the mission of its satellite, and of its task, target or station.
    #[serde(skip)]
    pub satellite_index: usize,
    #[serde(skip)]
    pub index: usize,
}

/// `plan` must be this mission's.
pub fn entries<'a>(mission: &'a Mission, plan: &'a Plan) -> Vec<Entry<'a>> {
    let mut all = Vec::new();
    for (index, planned) in plan.satellites.iter().enumerate() {
        add_satellite(mission, index, planned, &mut all);
    }
    all.order_by(|a, b| a.start_s.total_cmp(&b.start_s));
    all
}

fn add_satellite<'a>(
    mission: &'a Mission,
    satellite_index: usize,
    planned: &'a SatellitePlan,
    all: &mut Vec<Entry<'a>>,
) {
    let (satellite, time_s) = (&mission.satellites[satellite_index], |step: usize| step as f64 * mission.step_s);
    let entry = |kind: Kind, index: usize, name: &'a str, run: Run, data_bits: f64| Entry {
        satellite: &satellite.name,
        kind,
        name,
        mode: None,
        start_s: time_s(run.start),
        end_s: time_s(run.end),
        data_bits,
        delivered_s: None,
        continued: false,
        continues: false,
        satellite_index,
        index,
    };
    for (index, (task, runs)) in mission.tasks_of(satellite).zip(&planned.tasks).enumerate() {
        let was_running = satellite.history.get(&task.name).is_some_and(|history| history.running);
        for (number, &run) in runs.runs.iter().enumerate() {
            let mode = runs.mode(number);
            let data_bps = task.modes.iter().find(|it| Some(&it.name) == mode).map_or(task.data_bps, |it| it.data_bps);
            all.push(Entry {
                mode,
                continued: was_running && run.start == 0,
                continues: runs.continues && run.end == mission.steps,
                ..entry(Kind::Task, index, &task.name, run, data_bps * time_s(run.len()))
            });
        }
    }
    for seen in planned.observations() {
        let made_bits = mission.imaging.targets[seen.target_index].memory_bits;
        let observation = entry(Kind::Observation, seen.target_index, &seen.target, seen.run, made_bits);
        all.push(Entry { delivered_s: seen.delivered_by.map(time_s), ..observation });
    }
    for contact in planned.contacts() {
        all.push(entry(Kind::Contact, contact.station_index, &contact.station, contact.run, contact.delivered_bits));
    }
}

impl Entry<'_> {
    fn kind_word(&self) -> &'static str {
        match self.kind {
            Kind::Task => "task",
            Kind::Observation => "observation",
            Kind::Contact => "contact",
        }
    }

    fn note(&self) -> &'static str {
        match (self.continued, self.continues) {
            (true, true) => "began earlier, and continues",
            (true, false) => "began earlier",
            (false, true) => "continues",
            _ if self.kind == Kind::Observation && self.delivered_s.is_none() => "still on board",
            _ => "",
        }
    }

    pub fn event(&self, start: Utc) -> Event {
        let what = match (self.kind, self.mode) {
            (Kind::Task, None) => self.name.to_owned(),
            (Kind::Task, Some(mode)) => format!("{} ({mode})", self.name),
            (Kind::Observation, _) => format!("Image of {}", self.name),
            (Kind::Contact, _) => format!("Contact with {}", self.name),
        };
        let mut details = Vec::new();
        details.extend((self.data_bits > 0.0).then(|| format!("Data: {}", words::data(self.data_bits))));
        details.extend(self.delivered_s.map(|time_s| format!("On the ground: {}", start.plus_s(time_s).iso())));
        details.extend((!self.note().is_empty()).then(|| words::capital(self.note())));
        Event {
            title: format!("{}: {what}", self.satellite),
            detail: details.join("\n"),
            start: start.plus_s(self.start_s),
            end: start.plus_s(self.end_s),
        }
    }
}

pub fn sheet(mission: &Mission, plan: &Plan) -> Sheet {
    let start = mission.start_time();
    let row = |entry: Entry| {
        [
            Cell::time(start, entry.start_s),
            Cell::time(start, entry.end_s),
            Cell::text(entry.satellite),
            Cell::text(entry.kind_word()),
            Cell::text(entry.name),
            entry.mode.map_or(Cell::Empty, Cell::text),
            Cell::amount(entry.start_s / 60.0),
            Cell::amount(entry.end_s / 60.0),
            Cell::Number(entry.data_bits / BITS_PER_MB, 2),
            entry.delivered_s.map_or(Cell::Empty, |time_s| Cell::time(start, time_s)),
            Cell::text(entry.note()),
        ]
    };
    let columns = [
        "Start (UTC)",
        "End (UTC)",
        "Satellite",
        "Kind",
        "Name",
        "Mode",
        "Start (min)",
        "End (min)",
        "Data (MB)",
        "On the ground (UTC)",
        "Note",
    ];
    Sheet::new(columns, entries(mission, plan).into_iter().map(row))
}

/// Each image, and when it reaches the ground.
pub fn images(mission: &Mission, plan: &Plan) -> Sheet {
    let start = mission.start_time();
    let when = |time_s: f64| start.map_or(Cell::text(words::elapsed(time_s)), |it| Cell::Time(it.plus_s(time_s)));
    let row = |entry: Entry| {
        [
            Cell::text(entry.name),
            when(entry.start_s),
            entry.delivered_s.map_or(Cell::text("still on board"), when),
            entry.delivered_s.map_or(Cell::Empty, |time_s| Cell::amount((time_s - entry.end_s) / 60.0)),
            Cell::amount(mission.imaging.targets[entry.index].profit),
            Cell::text(entry.satellite),
        ]
    };
    let [taken, down] =
        if start.is_some() { ["Taken (UTC)", "On the ground (UTC)"] } else { ["Taken", "On the ground"] };
    let observations = entries(mission, plan).into_iter().filter(|entry| entry.kind == Kind::Observation);
    Sheet::new(["Target", taken, down, "Wait (min)", "Profit", "Satellite"], observations.map(row))
}

pub fn to_json(mission: &Mission, plan: &Plan) -> String {
    let mut activities = Vec::new();
    for entry in entries(mission, plan) {
        let mut record = serde_json::json!(entry);
        for (key, time_s) in [("start", entry.start_s), ("end", entry.end_s)] {
            record[key] = mission.start_time().map(|start| start.plus_s(time_s).iso()).into();
        }
        activities.push(record);
    }
    json::write(&serde_json::json!({ "activities": activities }), 2)
}
