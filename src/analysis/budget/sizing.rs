//! The margin, and the one change of battery, cells or duty that would just keep the margin asked for.

use serde::{Deserialize, Serialize};

use super::balance::{Scaled, Storage, edge, first_enough};
use super::life::{add_to, mean};
use crate::mission::Satellite;
use crate::physics::power::battery::Battery;

/// A battery that must hold more than this many hours of load is making up for the panels.
const MOST_HOURS: f64 = 168.0;
/// Past this, a margin or a growth of the cells says nothing more.
const MOST_FACTOR: f64 = 1e6;
const MOST_CELLS_FACTOR: f64 = 64.0;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Sizing {
    /// As new.
    BatteryAh(f64),
    CellsTimes(f64),
    Duty {
        load: usize,
        duty: f64,
    },
}

impl Sizing {
    pub fn apply(self, satellite: &mut Satellite) {
        match self {
            Self::BatteryAh(capacity_ah) => {
                satellite.battery.get_or_insert(Battery::to_be_sized()).capacity_ah = capacity_ah
            }
            Self::CellsTimes(factor) => satellite.body = satellite.body.with_cells_times(factor),
            Self::Duty { load, duty } => satellite.set_duty(load, duty),
        }
    }
}

/// A life's supply and load, and what lies between them.
#[derive(Clone, Copy)]
pub struct Balance<'a> {
    pub storage: Storage,
    pub supply: Scaled<'a>,
    pub load: Scaled<'a>,
}

impl Balance<'_> {
    pub fn closes(self) -> bool {
        self.storage.closes(self.supply, self.load)
    }

    pub fn with_margin(self, margin: f64) -> Self {
        Self { load: self.load.times(1.0 + margin), ..self }
    }

    /// `None` where there is no load to grow.
    pub fn margin(self) -> Option<f64> {
        let mut closes = |margin: f64| self.with_margin(margin).closes();
        if !closes(0.0) {
            return Some(edge(-1.0, 0.0, &mut closes));
        }
        let too_much = first_enough(1.0, MOST_FACTOR, &mut |margin| !closes(margin))?;
        Some(edge(0.0, too_much, &mut closes))
    }

    /// As new. `None` if the supply is what is short.
    pub fn least_battery_wh(self) -> Option<f64> {
        let battery = self.storage.battery.unwrap_or(Battery::to_be_sized());
        let sized = |capacity_wh: f64| {
            let battery = Battery { capacity_ah: capacity_wh / battery.voltage_v, ..battery };
            Storage { battery: Some(battery), ..self.storage }
        };
        if (Storage { battery: None, ..self.storage }).closes(self.supply, self.load) {
            return Some(0.0);
        }
        let load_w = mean(self.load.watts) * self.load.factor;
        let most_wh = match self.closes() {
            true => battery.full_wh(),
            false if sized(1.0).is_supplied(self.supply, self.load) => MOST_HOURS * load_w,
            false => return None,
        };
        let mut closes = |capacity_wh: f64| sized(capacity_wh).closes(self.supply, self.load);
        let enough_wh = first_enough(4.0 * load_w, most_wh, &mut closes)?;
        Some(edge(enough_wh, 0.0, &mut closes))
    }

    pub fn least_battery(self) -> Option<Sizing> {
        let voltage_v = self.storage.battery.unwrap_or(Battery::to_be_sized()).voltage_v;
        let capacity_ah = self.least_battery_wh().filter(|&capacity_wh| capacity_wh > 0.0)? / voltage_v;
        Some(Sizing::BatteryAh((capacity_ah * 1e3).ceil() / 1e3))
    }

    pub fn least_cells(self) -> Option<Sizing> {
        let mut closes = |factor: f64| self.storage.closes(self.supply.times(factor), self.load);
        let enough = first_enough(1.0, MOST_CELLS_FACTOR, &mut closes)?;
        Some(Sizing::CellsTimes((edge(enough, 0.0, &mut closes) * 1e3).ceil() / 1e3))
    }

    /// The most for a load that now has `duty`, and draws `full_w` times `shares` at a duty of 1.
    pub fn most_duty(self, shares: &[f32], full_w: f64, duty: f64) -> Option<f64> {
        let mut trial_w = Vec::new();
        let mut closes = |trial: f64| {
            self.load.watts.clone_into(&mut trial_w);
            add_to(&mut trial_w, shares, (trial - duty) * full_w);
            self.storage.closes(self.supply, Scaled { watts: &trial_w, ..self.load })
        };
        if closes(1.0) {
            return Some(1.0);
        }
        closes(0.0).then(|| (edge(0.0, 1.0, &mut closes) * 1e3).floor() / 1e3)
    }
}
