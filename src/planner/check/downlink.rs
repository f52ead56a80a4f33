//! Replays a contact list. It shares no code with the search.

use crate::planner::problem::downlink::{Contact, Problem, Satellite, Window};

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
    pub fn received_bits(&self) -> f64 {
        self.satellites.iter().fold(0.0, |sum, levels| sum + levels.received_bits)
    }
}

pub fn replay(problem: &Problem, contacts: &[Contact]) -> Replay {
    let mut faults = Vec::new();
    let mut sorted: Vec<(Contact, &Window)> = contacts.iter().map(|it| (*it, &problem.windows[it.window])).collect();
    sorted.sort_by(|a, b| a.0.start_s.total_cmp(&b.0.start_s));
    let mut own = vec![Vec::new(); problem.satellites.len()];
    let (mut sending_until_s, mut hearing_until_s) = (vec![0.0; own.len()], vec![0.0; problem.stations]);
    for &(contact, window) in &sorted {
        let Contact { start_s, end_s, .. } = contact;
        if !(window.from_s - TOLERANCE_S <= start_s && start_s < end_s && end_s <= window.to_s + TOLERANCE_S) {
            faults.push(format!("the contact at {start_s} s is not within its pass"));
        }
        for (who, until_s) in
            [("satellite", &mut sending_until_s[window.satellite]), ("station", &mut hearing_until_s[window.station])]
        {
            if start_s < *until_s - TOLERANCE_S {
                faults.push(format!("the contact at {start_s} s finds its {who} busy"));
            }
            *until_s = end_s.max(*until_s);
        }
        own[window.satellite].push((contact, window));
    }
    let replay_one = |(index, satellite)| replay_satellite(problem, index, satellite, &own[index], &mut faults);
    Replay { satellites: problem.satellites.iter().enumerate().map(replay_one).collect(), faults }
}

/// The buffers are settled after each step, and whenever one of the satellite's windows opens or closes.
fn replay_satellite(
    problem: &Problem,
    index: usize,
    Satellite { energy_j, data_bits }: &Satellite,
    contacts: &[(Contact, &Window)],
    faults: &mut Vec<String>,
) -> Levels {
    let windows = || problem.windows.iter().filter(|window| window.satellite == index);
    let mut edges_s: Vec<f64> = windows().flat_map(|window| [window.from_s, window.to_s]).collect();
    edges_s.sort_by(f64::total_cmp);
    let slack_j = TOLERANCE_S * windows().map(|window| window.drawn_w).fold(0.0, f64::max) + 2e-9 * energy_j.max;
    let slack_bits = TOLERANCE_S * windows().map(|window| window.received_bps).fold(0.0, f64::max);

    let (mut joules, mut bits) = (energy_j.initial, data_bits.initial);
    let mut levels = Levels { energy_j: vec![joules], data_bits: vec![bits], ..Levels::default() };
    let (mut edges_s, mut pending, mut now_s) = (edges_s.into_iter().peekable(), contacts, 0.0);
    for step in 0..problem.steps {
        let step_end_s = (step + 1) as f64 * problem.step_s;
        while now_s < step_end_s {
            let next_s = edges_s.next_if(|&edge_s| edge_s < step_end_s).unwrap_or(step_end_s);
            joules += energy_j.gain_per_s[step] * (next_s - now_s);
            bits += data_bits.gain_per_s[step] * (next_s - now_s);
            for (contact, window) in pending.iter().take_while(|(contact, _)| contact.start_s < next_s) {
                let sending_s = (contact.end_s.min(next_s) - contact.start_s.max(now_s)).max(0.0);
                joules -= window.drawn_w * sending_s;
                bits -= window.received_bps * sending_s;
                levels.received_bits += window.received_bps * sending_s;
            }
            pending = &pending[pending.iter().take_while(|(contact, _)| contact.end_s <= next_s).count()..];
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
