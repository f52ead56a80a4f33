//! What happens when, as a table or a calendar.

use super::downlink::{DownlinkPlan, every_pass};
use super::imaging::ImagingPlan;
use super::{Plan, agenda};
use crate::formats::calendar::{self, Event};
use crate::formats::sheet::{Cell, Sheet};
use crate::mission::{Mission, Power};
use crate::support::error::Error;
use crate::support::sort::Order;
use crate::support::words;

#[derive(Clone, Copy)]
pub enum Listing<'a> {
    Runs(&'a Mission, &'a Plan),
    Passes(&'a Mission, &'a [Power]),
    Contacts(&'a Mission, &'a DownlinkPlan),
    Observations(&'a Mission, &'a ImagingPlan),
    Nothing(&'a Mission),
}

impl Listing<'_> {
    pub fn name(self) -> &'static str {
        match self {
            Self::Runs(_, plan) if plan.is_one_plan() => "Activities",
            Self::Runs(..) | Self::Nothing(_) => "Schedule",
            Self::Passes(..) => "Passes",
            Self::Contacts(..) => "Contacts",
            Self::Observations(..) => "Observations",
        }
    }

    pub fn sheet(self) -> Sheet {
        match self {
            Self::Runs(mission, plan) if plan.is_one_plan() => agenda::sheet(mission, plan),
            Self::Runs(mission, plan) => runs(mission, plan),
            Self::Passes(mission, power) => passes(mission, power),
            Self::Contacts(mission, plan) => contacts(mission, plan),
            Self::Observations(mission, plan) => observations(mission, plan),
            Self::Nothing(_) => Sheet::default(),
        }
    }

    /// Each row is an event from its first time to its last, named by the text before them.
    pub fn calendar(self) -> Result<String, Error> {
        let (Self::Runs(mission, _)
        | Self::Passes(mission, _)
        | Self::Contacts(mission, _)
        | Self::Observations(mission, _)
        | Self::Nothing(mission)) = self;
        let made =
            mission.start_time().ok_or(Error::at("start", "is missing, and a calendar needs a date. Give one"))?;
        if let Self::Runs(_, plan) = self
            && plan.is_one_plan()
        {
            let events: Vec<Event> = agenda::entries(mission, plan).iter().map(|entry| entry.event(made)).collect();
            return Ok(calendar::write(events, made));
        }
        let sheet = self.sheet();
        let event = |row: &Vec<Cell>| {
            let mut times = row.iter().filter_map(|cell| if let Cell::Time(time) = cell { Some(*time) } else { None });
            let names: Vec<String> =
                row.iter().take_while(|cell| matches!(cell, Cell::Text(_))).map(Cell::shown).collect();
            let figures = sheet.columns.iter().zip(row).filter(|(_, cell)| matches!(cell, Cell::Number(..)));
            let detail: Vec<String> = figures.map(|(column, cell)| format!("{column}: {}", cell.shown())).collect();
            Some(Event {
                title: names.join(": "),
                detail: detail.join("\n"),
                start: times.next()?,
                end: times.next_back()?,
            })
        };
        Ok(calendar::write(sheet.rows.iter().filter_map(event).collect(), made))
    }
}

fn runs(mission: &Mission, plan: &Plan) -> Sheet {
    let (start, mut rows) = (mission.start_time(), Vec::new());
    for (satellite, planned) in mission.satellites.iter().zip(&plan.satellites) {
        for (task, run, mode) in mission
            .tasks_of(satellite)
            .zip(&planned.tasks)
            .flat_map(|(task, it)| it.runs.iter().enumerate().map(move |(number, run)| (task, run, it.mode(number))))
        {
            let mode = task.modes.iter().find(|it| Some(&it.name) == mode);
            let times_s = [run.start, run.end].map(|step| step as f64 * mission.step_s);
            let ([from, to], [from_min, to_min]) =
                (times_s.map(|it| Cell::time(start, it)), times_s.map(|it| Cell::amount(it / 60.0)));
            rows.push([
                Cell::text(&satellite.name),
                Cell::Text(mode.map_or(task.name.clone(), |mode| format!("{}: {}", task.name, mode.name))),
                from,
                to,
                from_min,
                to_min,
                Cell::amount(mode.map_or(task.peak_power_w(), |mode| mode.power_w.largest())),
            ]);
        }
    }
    rows.order_by(|a, b| a[4].order(&b[4]));
    Sheet::new(["Satellite", "Task", "Start (UTC)", "End (UTC)", "Start (min)", "End (min)", "Power (W)"], rows)
}

fn passes(mission: &Mission, power: &[Power]) -> Sheet {
    let start = mission.start_time();
    let rows = every_pass(power).into_iter().map(|(satellite, pass)| {
        let cut = match (pass.rise_s == 0.0, pass.set_s == mission.horizon_s()) {
            (true, true) => "never sets",
            (true, false) => "up at the start",
            (false, true) => "up at the end",
            (false, false) => "",
        };
        [
            Cell::text(&power[satellite].name),
            Cell::text(&mission.stations[pass.site].name),
            Cell::time(start, pass.rise_s),
            Cell::time(start, pass.culmination_s),
            Cell::time(start, pass.set_s),
            Cell::Number((pass.set_s - pass.rise_s) / 60.0, 1),
            Cell::Number(pass.max_elevation_deg, 1),
            Cell::text(cut),
        ]
    });
    let columns =
        ["Satellite", "Station", "Rise (UTC)", "Highest (UTC)", "Set (UTC)", "Length (min)", "Elevation (°)", "Note"];
    Sheet::new(columns, rows)
}

fn contacts(mission: &Mission, plan: &DownlinkPlan) -> Sheet {
    let start = mission.start_time();
    let rows = plan.contacts.iter().map(|contact| {
        [
            Cell::text(&contact.satellite),
            Cell::text(&contact.station),
            Cell::time(start, contact.start_s),
            Cell::time(start, contact.end_s),
            Cell::Number(contact.end_s - contact.start_s, 1),
            Cell::Number(contact.received_bits / words::BITS_PER_MB, 3),
        ]
    });
    Sheet::new(["Satellite", "Station", "Start (UTC)", "End (UTC)", "Length (s)", "Received (MB)"], rows)
}

fn observations(mission: &Mission, plan: &ImagingPlan) -> Sheet {
    let (start, mut sheet) = (mission.start_time(), Sheet::default());
    let (is_fleet, turns) = (mission.imagers().len() > 1, mission.is_agile());
    let columns =
        ["Satellite"].into_iter().filter(|_| is_fleet).chain(["Target", "Start (UTC)", "End (UTC)", "Profit"]);
    sheet.columns = columns.chain(["Turn (°)", "Turn (s)"].into_iter().filter(|_| turns)).map(String::from).collect();
    for it in &plan.observations {
        let mut row = Vec::from_iter(is_fleet.then(|| Cell::text(&it.satellite)));
        row.push(Cell::text(&it.target));
        row.extend([it.start_s, it.end_s].map(|time_s| Cell::time(start, time_s as f64)));
        row.push(Cell::amount(mission.imaging.targets[it.target_index].profit));
        row.extend([it.turn_deg, it.turn_s].into_iter().flatten().map(|figure| Cell::Number(figure, 1)));
        sheet.rows.push(row);
    }
    sheet
}
