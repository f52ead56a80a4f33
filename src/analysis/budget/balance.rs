//! The battery through a whole life, and the search for the edge at which a budget closes.

use serde::{Deserialize, Serialize};

use super::life::{DAY_MINUTES, years_at_noon};
use crate::physics::power::battery::{Battery, BatteryModel};

/// Halvings of the range: enough for four figures.
const BISECTIONS: usize = 14;
/// A dip of the charge smaller than this is no cycle.
const LEAST_SWING: f64 = 0.002;
/// Round-off in the charge.
const TOLERANCE: f64 = 1e-9;

/// A battery as new, and how it is flown.
#[derive(Clone, Copy)]
pub struct Storage {
    pub battery: Option<Battery>,
    pub model: BatteryModel,
    /// At the launch.
    pub age_years: f64,
}

/// What a watt for a minute does to the charge on one day.
#[derive(Clone, Copy)]
struct Rates {
    gain: f64,
    draw: f64,
    limit_w: f64,
}

impl Rates {
    fn change(self, net_w: f64) -> f64 {
        net_w.max(0.0).min(self.limit_w) * self.gain + net_w.min(0.0) * self.draw
    }
}

/// How hard the battery is worked. Swings are shares of its capacity at the time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Cycling {
    pub cycles: usize,
    pub mean_swing: f64,
    pub deepest_swing: f64,
    /// All that it gives, in whole capacities.
    pub full_cycles: f64,
}

#[derive(Default)]
pub struct Charge {
    /// For each day. An empty battery stays at 0 until it is charged.
    pub lowest_soc: Vec<f64>,
    /// That of the lowest charge, counting on below empty so that the longest shortfall is the worst.
    pub worst_minute: usize,
    pub cycling: Cycling,
}

impl Storage {
    /// Watts that leave the cells for each that reaches a load.
    fn draw_factor(&self, battery: &Battery) -> f64 {
        match self.model {
            BatteryModel::Physical => 1.0 / battery.discharge_efficiency,
            BatteryModel::Published => battery.discharge_efficiency,
        }
    }

    /// Watts of supply that it takes to give a load one watt later.
    pub fn round_trip_factor(&self) -> f64 {
        self.battery.map_or(1.0, |battery| self.draw_factor(&battery) / battery.charge_efficiency)
    }

    fn rates(&self, battery: &Battery, day: usize) -> Rates {
        let per_w = 1.0 / (60.0 * battery.aged(self.age_years + years_at_noon(day)).full_wh());
        let is_limited = self.model == BatteryModel::Physical;
        Rates {
            gain: per_w * battery.charge_efficiency,
            draw: per_w * self.draw_factor(battery),
            limit_w: if is_limited { battery.max_current_a * battery.voltage_v } else { f64::INFINITY },
        }
    }

    /// Whether the charge never goes under its floor, with each side scaled.
    pub fn closes(&self, supply: Scaled, load: Scaled) -> bool {
        let Some(battery) = &self.battery else {
            return net_w(supply, load, 0..supply.watts.len()).all(|net_w| net_w >= -1e-6);
        };
        let mut soc = battery.initial_soc;
        for (day, first) in (0..supply.watts.len()).step_by(DAY_MINUTES).enumerate() {
            let rates = self.rates(battery, day);
            for net_w in net_w(supply, load, first..supply.watts.len().min(first + DAY_MINUTES)) {
                soc += rates.change(net_w);
                soc = if soc > 1.0 { 1.0 } else { soc };
                if soc < battery.min_soc - TOLERANCE {
                    return false;
                }
            }
        }
        true
    }

    /// Whether, over the whole life, the battery is offered as much as it must give.
    pub fn is_supplied(&self, supply: Scaled, load: Scaled) -> bool {
        let Some(battery) = self.battery else { return false };
        let rates = self.rates(&Battery { capacity_ah: 1.0, ..battery }, 0);
        net_w(supply, load, 0..supply.watts.len()).map(|net_w| rates.change(net_w)).sum::<f64>() >= 0.0
    }

    pub fn charge(&self, supply: Scaled, load: Scaled) -> Charge {
        let mut charge = Charge::default();
        let Some(battery) = &self.battery else {
            let nets_w = net_w(supply, load, 0..supply.watts.len()).enumerate();
            charge.worst_minute = nets_w.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(minute, _)| minute);
            return charge;
        };
        let (mut soc, mut owed_soc, mut worst_soc) = (battery.initial_soc, battery.initial_soc, f64::INFINITY);
        let mut swings = Swings::from(soc);
        for (day, first) in (0..supply.watts.len()).step_by(DAY_MINUTES).enumerate() {
            let (rates, mut lowest_soc) = (self.rates(battery, day), 1.0f64);
            let minutes = first..supply.watts.len().min(first + DAY_MINUTES);
            for (minute, net_w) in minutes.clone().zip(net_w(supply, load, minutes)) {
                soc = (soc + rates.change(net_w)).clamp(0.0, 1.0);
                owed_soc = (owed_soc + rates.change(net_w)).min(1.0);
                if owed_soc < worst_soc {
                    (worst_soc, charge.worst_minute) = (owed_soc, minute);
                }
                lowest_soc = lowest_soc.min(soc);
                swings.follow(soc);
            }
            charge.lowest_soc.push(lowest_soc);
        }
        Charge { cycling: swings.cycling(), ..charge }
    }
}

/// Counts each fall of the charge from a high to the low from which it clearly rises again.
struct Swings {
    high: f64,
    low: f64,
    depths: Vec<f64>,
}

impl Swings {
    fn from(soc: f64) -> Self {
        Self { high: soc, low: soc, depths: Vec::new() }
    }

    fn follow(&mut self, soc: f64) {
        self.low = self.low.min(soc);
        if soc >= self.high.min(self.low + LEAST_SWING) {
            if self.high - self.low > LEAST_SWING {
                self.depths.push(self.high - self.low);
            }
            (self.high, self.low) = (soc, soc);
        }
    }

    fn cycling(mut self) -> Cycling {
        self.follow(f64::INFINITY);
        let full_cycles = self.depths.iter().fold(0.0, |sum, depth| sum + depth);
        Cycling {
            cycles: self.depths.len(),
            mean_swing: full_cycles / self.depths.len().max(1) as f64,
            deepest_swing: self.depths.iter().copied().fold(0.0, f64::max),
            full_cycles,
        }
    }
}

/// Watts in each minute, times a factor.
#[derive(Clone, Copy)]
pub struct Scaled<'a> {
    pub watts: &'a [f32],
    pub factor: f64,
}

impl<'a> Scaled<'a> {
    pub fn new(watts: &'a [f32]) -> Self {
        Self { watts, factor: 1.0 }
    }

    pub fn times(self, factor: f64) -> Self {
        Self { factor: self.factor * factor, ..self }
    }
}

fn net_w<'a>(supply: Scaled<'a>, load: Scaled<'a>, minutes: std::ops::Range<usize>) -> impl Iterator<Item = f64> + 'a {
    let both = supply.watts[minutes.clone()].iter().zip(&load.watts[minutes]);
    both.map(move |(&supply_w, &load_w)| f64::from(supply_w) * supply.factor - f64::from(load_w) * load.factor)
}

/// The value nearest to `fails` at which `closes` holds, as it does at `holds`.
pub fn edge(mut holds: f64, mut fails: f64, closes: &mut dyn FnMut(f64) -> bool) -> f64 {
    for _ in 0..BISECTIONS {
        let middle = (holds + fails) / 2.0;
        *(if closes(middle) { &mut holds } else { &mut fails }) = middle;
    }
    holds
}

/// The first of `start`, four times that, and so on up to `most`, for which `is_enough` holds.
pub fn first_enough(start: f64, most: f64, is_enough: &mut dyn FnMut(f64) -> bool) -> Option<f64> {
    let trials = std::iter::successors(Some(start.min(most)), |&trial| (trial < most).then(|| most.min(4.0 * trial)));
    trials.into_iter().find(|&trial| is_enough(trial))
}
