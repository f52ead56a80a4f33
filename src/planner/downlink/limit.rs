//! What keeps each satellite from sending more.

use serde::{Deserialize, Serialize};

use super::intervals::Intervals;
use super::tidy::ContactList;
use crate::planner::problem::downlink::Contact;

/// A buffer counts as spent if it would last under this share of the satellite's sending.
const SPENT: f64 = 0.01;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Limit {
    Energy,
    Data,
    /// It sends whenever a station is in sight and free.
    StationTime,
    /// It is never in reach of a station.
    NoPass,
}

/// The cause of most of each satellite's silence while a station is in sight.
pub fn limits(intervals: &Intervals, contacts: &[Contact]) -> Vec<Limit> {
    let (problem, list) = (intervals.problem, ContactList::new(intervals, contacts.to_vec()));
    let limit = |(satellite, stretches_s): (usize, &Vec<(f64, f64)>)| {
        let windows = problem.windows.iter().filter(|window| window.satellite == satellite);
        let Some(best) = windows.max_by(|a, b| a.received_bps.total_cmp(&b.received_bps)) else { return Limit::NoPass };
        let [energy, data] = [0, 1].map(|kind| intervals.chains[satellite][kind].slack(&list.draws[satellite][kind]));
        let spent_s = 1e-3 + SPENT * list.sending_s(satellite, (0.0, f64::INFINITY));
        let mut silent_s = [(Limit::Energy, 0.0), (Limit::Data, 0.0), (Limit::StationTime, spent_s)];
        for (link, (from_s, to_s)) in stretches_s.iter().enumerate() {
            let cause = match (energy[link] < spent_s * best.drawn_w, data[link] < spent_s * best.received_bps) {
                (_, true) => 1,
                (true, false) => 0,
                (false, false) => 2,
            };
            silent_s[cause].1 += to_s - from_s - list.sending_s(satellite, (*from_s, *to_s));
        }
        silent_s.into_iter().max_by(|a, b| a.1.total_cmp(&b.1)).map_or(Limit::StationTime, |most| most.0)
    };
    intervals.stretches_s.iter().enumerate().map(limit).collect()
}
