//! A downlink plan, and the passes that it is made from.

use serde::{Deserialize, Serialize};

use super::Summary;
use crate::formats::sheet::{Cell, Sheet};
use crate::mission::ground::DownlinkObjective;
use crate::mission::{Mission, Power};
use crate::physics::orbit::ground::Pass;
use crate::planner::downlink::Outcome;
pub use crate::planner::downlink::limit::Limit;
use crate::planner::problem::downlink::Problem;
use crate::planner::report::Status;
use crate::support::sort::Order;
use crate::support::words;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct DownlinkPlan {
    pub status: Status,
    pub received_bits: f64,
    pub bound_bits: f64,
    pub greedy_bits: f64,
    /// Where priorities or a fair share make it other than the data received.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub objective: Option<Objective>,
    pub solve_ms: f64,
    /// In order of time.
    pub contacts: Vec<Contact>,
    pub satellites: Vec<Sender>,
    pub notes: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Objective {
    pub kind: DownlinkObjective,
    pub value_bits: f64,
    pub bound_bits: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Contact {
    pub satellite: String,
    pub station: String,
    pub start_s: f64,
    pub end_s: f64,
    pub received_bits: f64,
    /// Names need not be unique.
    pub satellite_index: usize,
    pub station_index: usize,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Sender {
    pub name: String,
    pub received_bits: f64,
    /// Lost because the buffer was full.
    pub spilled_bits: f64,
    pub limit: Limit,
    /// At the start, and after each step.
    pub energy_j: Vec<f64>,
    pub data_bits: Vec<f64>,
}

impl Limit {
    pub fn word(self) -> &'static str {
        match self {
            Self::Energy => "energy",
            Self::Data => "data",
            Self::StationTime => "station time",
            Self::NoPass => "no usable pass",
        }
    }
}

/// Each with its satellite's index, in order of rise.
pub fn every_pass(power: &[Power]) -> Vec<(usize, &Pass)> {
    let mut passes: Vec<(usize, &Pass)> = power
        .iter()
        .enumerate()
        .flat_map(|(index, power)| power.passes.iter().map(move |pass| (index, pass)))
        .collect();
    passes.order_by(|a, b| a.1.rise_s.total_cmp(&b.1.rise_s));
    passes
}

/// Plain words for a mission without passes, and for the stations and satellites that have none.
pub fn pass_notes(mission: &Mission, power: &[Power]) -> Vec<String> {
    let mut seen = vec![false; mission.stations.len()];
    power.iter().flat_map(|power| &power.passes).for_each(|pass| seen[pass.site] = true);
    let grounded =
        mission.satellites.iter().filter(|it| it.orbit.is_none() && it.access.is_none()).map(|it| it.name.clone());
    let unseen = mission.stations.iter().zip(&seen).filter(|(_, seen)| !**seen).map(|(it, _)| it.name.clone());
    let (grounded, unseen): (Vec<String>, Vec<String>) = (grounded.collect(), unseen.collect());
    let advice = "Plan for longer, lower the elevation mask, or move the station nearer the ground track.";
    let note = if seen.is_empty() {
        "There are no ground stations, so there are no passes. Add a station.".into()
    } else if let Err(error) = mission.check_stations() {
        words::sentence(&error.faults[0].message)
    } else if grounded.len() == power.len() {
        "No satellite has an orbit, so there are no passes. Give one an orbit.".into()
    } else if unseen.len() == seen.len() {
        format!(
            "There are no passes: every station is out of range for all {}. {advice}",
            words::span(mission.horizon_s())
        )
    } else {
        let out = (!unseen.is_empty()).then(|| format!("Out of range throughout: {}. {advice}", words::some(&unseen)));
        let still =
            (!grounded.is_empty()).then(|| format!("Without an orbit, so without passes: {}.", words::some(&grounded)));
        return out.into_iter().chain(still).collect();
    };
    vec![note]
}

fn notes(mission: &Mission, power: &[Power], outcome: &Outcome) -> Vec<String> {
    let mut notes = pass_notes(mission, power);
    let named = |is: &dyn Fn(usize) -> bool| {
        let names: Vec<String> = (0..power.len()).filter(|&it| is(it)).map(|it| power[it].name.clone()).collect();
        (!names.is_empty()).then(|| words::some(&names))
    };
    let is_empty = |index: usize| {
        let data = mission.satellites[index].data;
        data.initial_bits == 0.0 && data.rate_bps == 0.0
    };
    notes.extend(named(&is_empty).map(|names| {
        format!("The data buffer of {names} is empty and nothing fills it. Give it a data rate, or data at the start.")
    }));
    let is_mute = |index: usize| !power[index].passes.is_empty() && outcome.limits[index] == Limit::NoPass;
    notes.extend(named(&is_mute).map(|names| {
        format!("In no pass can {names} send: the station is closed or its rate is 0, the pass is under the shortest contact, or the radio needs more than the panels and the battery's current limit give.")
    }));
    notes
}

/// A contact whose rate changes is planned in pieces.
fn joined(mut contacts: Vec<Contact>) -> Vec<Contact> {
    contacts.sort_by_key(|contact| contact.satellite_index);
    contacts.dedup_by(|next, kept| {
        let goes_on = (next.satellite_index, next.station_index) == (kept.satellite_index, kept.station_index)
            && next.start_s - kept.end_s < 1e-5;
        if goes_on {
            (kept.end_s, kept.received_bits) = (next.end_s, kept.received_bits + next.received_bits);
        }
        goes_on
    });
    contacts.order_by(|a, b| a.start_s.total_cmp(&b.start_s));
    contacts
}

impl DownlinkPlan {
    pub fn new(mission: &Mission, power: &[Power], problem: &Problem, outcome: &Outcome, solve_ms: f64) -> Self {
        let contact = |contact: &crate::planner::problem::downlink::Contact| {
            let window = &problem.windows[contact.window];
            Contact {
                satellite: mission.satellites[window.satellite].name.clone(),
                station: mission.stations[window.station].name.clone(),
                start_s: contact.start_s,
                end_s: contact.end_s,
                received_bits: window.received_bps * (contact.end_s - contact.start_s),
                satellite_index: window.satellite,
                station_index: window.station,
            }
        };
        let sender = |(index, levels): (usize, &crate::planner::check::downlink::Levels)| Sender {
            name: mission.satellites[index].name.clone(),
            received_bits: levels.received_bits,
            spilled_bits: levels.spilled_bits,
            limit: outcome.limits[index],
            energy_j: levels.energy_j.iter().map(|joules| (joules * 1e3).round() / 1e3).collect(),
            data_bits: levels.data_bits.iter().map(|bits| bits.round()).collect(),
        };
        let (received_bits, kind) = (outcome.replay.received_bits(), mission.downlink_objective);
        let priorities = || problem.satellites.iter().map(|satellite| satellite.priority);
        let is_plain = !problem.is_fair && priorities().all(|priority| priority == 1.0);
        let by_objective_bits = outcome.bound_bits / priorities().fold(f64::INFINITY, f64::min);
        let most_bits = if problem.is_fair { outcome.most_bits } else { outcome.most_bits.min(by_objective_bits) };
        let objective = Objective { kind, value_bits: outcome.worth_bits, bound_bits: outcome.bound_bits };
        Self {
            status: if outcome.is_optimal() { Status::Optimal } else { Status::Feasible },
            received_bits,
            bound_bits: most_bits.max(received_bits),
            // Where the two differ by rounding alone, the order that is proven holds in the figures too.
            greedy_bits: if is_plain { outcome.greedy_bits.min(received_bits) } else { outcome.greedy_bits },
            objective: (!is_plain).then_some(objective),
            solve_ms: super::tidy_ms(solve_ms),
            contacts: joined(outcome.contacts.iter().map(contact).collect()),
            satellites: outcome.replay.satellites.iter().enumerate().map(sender).collect(),
            notes: notes(mission, power, outcome),
        }
    }

    pub fn infeasible(cause: String) -> Self {
        Self {
            status: Status::Infeasible,
            received_bits: 0.0,
            bound_bits: 0.0,
            greedy_bits: 0.0,
            objective: None,
            solve_ms: 0.0,
            contacts: Vec::new(),
            satellites: Vec::new(),
            notes: vec![cause],
        }
    }

    pub fn senders(&self) -> Sheet {
        let megabytes = |bits: f64| Cell::Number(bits / words::BITS_PER_MB, 2);
        let rows = self.satellites.iter().map(|sender| {
            [
                Cell::text(&sender.name),
                Cell::text(sender.limit.word()),
                megabytes(sender.received_bits),
                megabytes(sender.data_bits.last().copied().unwrap_or(0.0)),
                megabytes(sender.spilled_bits),
            ]
        });
        Sheet::new(["Satellite", "Limited by", "Received (MB)", "Left on board (MB)", "Spilled (MB)"], rows)
    }

    /// From any satellite that has a pass.
    pub fn least_bits(&self) -> f64 {
        let heard = self.satellites.iter().filter(|sender| sender.limit != Limit::NoPass);
        heard.map(|sender| sender.received_bits).reduce(f64::min).unwrap_or(0.0)
    }

    /// Over the greedy method, as a share of it.
    pub fn gain(&self) -> f64 {
        if self.greedy_bits > 0.0 { self.received_bits / self.greedy_bits - 1.0 } else { 0.0 }
    }

    pub fn summary(&self) -> Summary {
        let lead = if self.status == Status::Optimal { "Best possible downlink: " } else { "Best downlink found: " };
        let after = format!(" in {}.", words::count(self.contacts.len(), "contact"));
        let mut summary = Summary {
            status: self.status,
            achieved: String::new(),
            headline: [lead.into(), words::data(self.received_bits), after],
            range: Some((self.received_bits, self.bound_bits)),
            bound: words::data(self.bound_bits),
            parts: vec![
                ("Greedy method", words::data(self.greedy_bits)),
                ("Gain over it", words::percent(self.gain())),
            ],
            notes: self.notes.clone(),
            solve_ms: self.solve_ms,
        };
        if let Some(Objective { kind, value_bits, bound_bits }) = self.objective {
            let (lead, label) = match kind {
                DownlinkObjective::Total => ("Downlink by priority: worth ", "Received"),
                DownlinkObjective::Fair => ("Fair downlink: a geometric mean of ", "Received in all"),
            };
            (summary.headline[0], summary.headline[1]) = (lead.into(), words::data(value_bits));
            (summary.range, summary.bound) = (Some((value_bits, bound_bits)), words::data(bound_bits));
            summary.parts =
                vec![(label, words::data(self.received_bits)), ("Least served", words::data(self.least_bits()))];
        }
        if self.contacts.is_empty() {
            let lead = if self.status == Status::Infeasible { super::INFEASIBLE } else { "Nothing can be sent." };
            (summary.headline, summary.parts) = ([lead, "", ""].map(String::from), Vec::new());
        }
        summary
    }
}
