//! Replays a contact list. It shares no code with the search.

use crate::planner::problem::downlink::{Contact, Problem, Satellite, Station, Window};

/// Times may be off by this, and a buffer by what the radio takes from it in this time.
const TOLERANCE_S: f64 = 1e-5;

#[derive(Clone, Debug, Default)]
pub struct Replay {
    pub satellites: Vec<Levels>,
    pub faults: Vec<String>,
}

#[derive(Clone, Debug, Default)]
pub struct Levels {
    pub received_bits: f64,
    pub spilled_bits: f64,
    /// At the start, and after each step.
    pub energy_j: Vec<f64>,
    pub data_bits: Vec<f64>,
}

impl Replay {
    pub fn each_received_bits(&self) -> Vec<f64> {
        self.satellites.iter().map(|levels| levels.received_bits).collect()
    }

    pub fn received_bits(&self) -> f64 {
        self.satellites.iter().fold(0.0, |sum, levels| sum + levels.received_bits)
    }
}

pub fn replay(problem: &Problem, contacts: &[Contact]) -> Replay {
    let mut faults = Vec::new();
    let mut sorted: Vec<(Contact, &Window)> = contacts.iter().map(|it| (*it, &problem.windows[it.window])).collect();
    sorted.sort_by(|a, b| a.0.start_s.total_cmp(&b.0.start_s));
    let (mut own, mut heard) = (vec![Vec::new(); problem.satellites.len()], vec![Vec::new(); problem.stations.len()]);
    for &(contact, window) in &sorted {
        let Contact { start_s, end_s, .. } = contact;
        if !(window.from_s - TOLERANCE_S <= start_s && start_s < end_s && end_s <= window.to_s + TOLERANCE_S) {
            faults.push(format!("the contact at {start_s} s is not within its pass"));
        }
        if own[window.satellite].last().is_some_and(|last: &(Contact, _)| start_s < last.0.end_s - TOLERANCE_S) {
            faults.push(format!("the contact at {start_s} s finds its satellite busy"));
        }
        own[window.satellite].push((contact, window));
        heard[window.station].push((contact, window.satellite));
    }
    problem.stations.iter().zip(heard).for_each(|(station, heard)| replay_station(station, heard, &mut faults));
    let replay_one = |(index, satellite)| replay_satellite(problem, index, satellite, &own[index], &mut faults);
    Replay { satellites: problem.satellites.iter().enumerate().map(replay_one).collect(), faults }
}

/// `heard` is in order of time, with each contact's satellite.
fn replay_station(station: &Station, mut heard: Vec<(Contact, usize)>, faults: &mut Vec<String>) {
    heard.dedup_by(|next, kept| {
        let goes_on = next.1 == kept.1 && (next.0.start_s - kept.0.end_s).abs() <= TOLERANCE_S;
        kept.0.end_s = if goes_on { next.0.end_s } else { kept.0.end_s };
        goes_on
    });
    for (number, &(Contact { start_s, end_s, .. }, satellite)) in heard.iter().enumerate() {
        if end_s - start_s < station.min_contact_s - TOLERANCE_S {
            faults.push(format!("the contact at {start_s} s is too short"));
        }
        let Some(&(before, other)) = heard[..number].last() else { continue };
        if start_s < before.end_s + if other == satellite { 0.0 } else { station.turnaround_s } - TOLERANCE_S {
            faults.push(format!("the contact at {start_s} s finds its station busy"));
        }
    }
}

/// Between the edges of steps and of contacts every flow is steady, so a buffer that holds at those holds at every
/// instant.
fn replay_satellite(
    problem: &Problem,
    index: usize,
    Satellite { energy_j, data_bits, .. }: &Satellite,
    contacts: &[(Contact, &Window)],
    faults: &mut Vec<String>,
) -> Levels {
    let most = |draw: fn(&Window) -> f64| contacts.iter().map(|contact| draw(contact.1)).fold(0.0, f64::max);
    let slack_j = TOLERANCE_S * most(|window| window.drawn_w) + 2e-9 * energy_j.max;
    let slack_bits = TOLERANCE_S * most(|window| window.received_bps);

    let (mut joules, mut bits) = (energy_j.initial, data_bits.initial);
    let mut levels = Levels { energy_j: vec![joules], data_bits: vec![bits], ..Levels::default() };
    let (mut pending, mut now_s) = (contacts.iter().peekable(), 0.0);
    for step in 0..problem.steps {
        let step_end_s = (step + 1) as f64 * problem.step_s;
        while now_s < step_end_s {
            while pending.next_if(|(contact, _)| contact.end_s <= now_s).is_some() {}
            let (edge_s, [drawn_w, received_bps]) = match pending.peek() {
                Some((contact, window)) if contact.start_s <= now_s => (contact.end_s, window.draws()),
                Some((contact, _)) => (contact.start_s, [0.0; 2]),
                None => (step_end_s, [0.0; 2]),
            };
            let next_s = edge_s.min(step_end_s);
            joules += (energy_j.gain_per_s[step] - drawn_w) * (next_s - now_s);
            bits += (data_bits.gain_per_s[step] - received_bps) * (next_s - now_s);
            levels.received_bits += received_bps * (next_s - now_s);
            if joules < energy_j.min - slack_j {
                faults.push(format!("satellite {} is below its battery's floor at {next_s} s", index + 1));
            }
            if bits < -slack_bits {
                faults.push(format!("satellite {} has sent more than it had at {next_s} s", index + 1));
            }
            levels.spilled_bits += (bits - data_bits.max).max(0.0);
            (joules, bits, now_s) = (joules.min(energy_j.max), bits.min(data_bits.max), next_s);
        }
        levels.energy_j.push(joules);
        levels.data_bits.push(bits.max(0.0));
    }
    if joules < energy_j.final_min - slack_j {
        faults.push(format!("satellite {} ends below its final charge", index + 1));
    }
    levels
}
