//! When a station can hear a satellite, and how fast.

use super::Power;
use crate::mission::Mission;
use crate::physics::orbit::ground::Pass;
use crate::physics::orbit::scan;
use crate::support::sort::Order;

/// A part of a pass at one rate.
#[derive(Clone, Copy, Debug)]
pub struct OpenLink {
    pub from_s: f64,
    pub to_s: f64,
    pub sent_bps: f64,
    /// With the mission's reserve.
    pub energy_j_per_bit: f64,
}

impl OpenLink {
    pub fn radio_w(&self) -> f64 {
        self.sent_bps * self.energy_j_per_bit
    }

    pub fn overlap_s(&self, from_s: f64, to_s: f64) -> f64 {
        (self.to_s.min(to_s) - self.from_s.max(from_s)).max(0.0)
    }
}

impl Mission {
    /// In order of time, without the times at which the station is closed or not yet ready.
    pub(crate) fn open_links(&self, power: &Power, pass: &Pass) -> Vec<OpenLink> {
        let station = &self.stations[pass.site];
        let closed_s = station.closed_s.iter().copied().chain([(0.0, station.ready_s)]).filter(|it| it.0 < it.1);
        let mut left_s = scan::without(&[(pass.rise_s, pass.set_s)], &scan::merged(closed_s.collect()));
        let mut links = Vec::new();
        let mut add = |spans_s: Vec<(f64, f64)>, sent_bps: f64, energy_j_per_bit: f64| {
            let energy_j_per_bit = energy_j_per_bit * self.load_factor();
            links.extend(spans_s.into_iter().map(|(from_s, to_s)| OpenLink {
                from_s,
                to_s,
                sent_bps,
                energy_j_per_bit,
            }));
        };
        for high in power.high_passes.iter().rev().filter(|high| high.station == pass.site) {
            let rate = station.rates[high.rate];
            let energy_j_per_bit = rate.energy_j_per_bit.unwrap_or(station.energy_j_per_bit);
            add(scan::common(&left_s, &high.spans_s), rate.rate_bps, energy_j_per_bit);
            left_s = scan::without(&left_s, &high.spans_s);
        }
        add(left_s, station.rate_bps, station.energy_j_per_bit);
        links.retain(|link| link.sent_bps > 0.0 && link.from_s < link.to_s);
        links.order_by(|a, b| a.from_s.total_cmp(&b.from_s));
        links
    }

    /// Over all passes of a station.
    pub(crate) fn open_links_to(&self, power: &Power, station: usize) -> Vec<OpenLink> {
        power.passes.iter().filter(|pass| pass.site == station).flat_map(|pass| self.open_links(power, pass)).collect()
    }
}
