//! A new mission from a few answers, and typical parts to add to it. The figures are the middles of the ranges in
//! public catalogues and teams' budgets, and no maker's.

use super::ground::{Light, Station};
use super::load::Load;
use super::orbit::{Circular, Orbit, SunSynchronous};
use super::values::Body;
use super::{Mission, Satellite};
use crate::physics::orbit::time::Utc;
use crate::physics::power::attitude::Attitude;
use crate::physics::power::battery::Battery;
use crate::physics::power::panels::{Size, Solar};
use crate::physics::power::wings::Wings;

pub const BATTERY_LOSS_PER_YEAR: f64 = 0.05;
/// From the battery to a load.
const CONVERTER_EFFICIENCY: f64 = 0.9;
const DELFT: usize = 3;

pub const FROM_THE_ISS: Orbit =
    Orbit::Circular(Circular { altitude_km: 415.0, inclination_deg: 51.64, raan_deg: 0.0, phase_deg: 0.0 });
pub const SUN_SYNCHRONOUS: Orbit =
    Orbit::SunSynchronous(SunSynchronous { altitude_km: 550.0, ltan_h: 10.5, phase_deg: 0.0 });

#[derive(Clone, Copy, PartialEq)]
enum When {
    Always,
    Sunlight,
    Eclipse,
    InPasses,
}

pub struct TypicalPart {
    pub name: &'static str,
    pub power_w: f64,
    duty: f64,
    when: When,
}

const fn part(name: &'static str, power_w: f64, duty: f64, when: When) -> TypicalPart {
    TypicalPart { name, power_w, duty, when }
}

const COMPUTER: TypicalPart = part("Computer", 0.3, 1.0, When::Always);
const RECEIVER: TypicalPart = part("UHF receiver", 0.3, 1.0, When::Always);
const MAGNETORQUERS: TypicalPart = part("Magnetorquers", 1.2, 0.25, When::Always);
const THREE_AXIS: TypicalPart = part("Three-axis control", 1.7, 1.0, When::Always);

pub const TYPICAL_PARTS: [TypicalPart; 13] = [
    COMPUTER,
    RECEIVER,
    part("Beacon", 2.6, 0.05, When::Always),
    part("UHF transmitter", 4.0, 1.0, When::InPasses),
    part("S-band receiver", 1.0, 1.0, When::Always),
    part("S-band transmitter", 8.0, 1.0, When::InPasses),
    part("X-band transmitter", 27.0, 1.0, When::InPasses),
    part("Battery heater", 2.0, 0.25, When::Eclipse),
    MAGNETORQUERS,
    THREE_AXIS,
    part("Small camera", 1.0, 0.05, When::Sunlight),
    part("Imager", 6.0, 0.05, When::Sunlight),
    part("GNSS receiver", 1.0, 0.1, When::Always),
];

impl TypicalPart {
    /// A transmitter is on in the passes over all `stations`; with none, for about the share that one would give.
    pub fn load(&self, stations: &[Station]) -> Load {
        let name = format!("{} (typical)", self.name);
        let mut load = Load { efficiency: CONVERTER_EFFICIENCY, ..Load::new(&name, self.power_w, self.duty) };
        match self.when {
            When::Always => {}
            When::Sunlight => load.light = Some(Light::Sunlight),
            When::Eclipse => load.light = Some(Light::Eclipse),
            When::InPasses if stations.is_empty() => load.duty = 0.02,
            When::InPasses => load.in_sight_of = stations.iter().map(|station| station.name.clone()).collect(),
        }
        load
    }
}

/// What "New mission" asks.
#[derive(Clone, Debug, PartialEq)]
pub struct Starter {
    pub size: Size,
    pub orbit: Orbit,
    pub launch: Utc,
    pub life_years: f64,
    pub attitude: Attitude,
}

impl Starter {
    /// A day's plan of a satellite with the losses of flight, and only what keeps it alive and pointed.
    pub fn mission(&self) -> Mission {
        let is_small = matches!(self.size, Size::U1 | Size::U2);
        let control = match self.attitude {
            Attitude::Tumbling | Attitude::Magnetic => None,
            _ if is_small => Some(MAGNETORQUERS),
            _ => Some(THREE_AXIS),
        };
        // Pointing at the Sun lights only one face.
        let wings = if self.attitude == Attitude::Sun { Wings::Flat } else { Wings::None };
        let (capacity_ah, voltage_v) = match self.size {
            Size::U1 => (2.6, 3.6),
            Size::U2 => (2.6, 7.2),
            Size::U3 => (4.2, 7.2),
            Size::U6 => (5.2, 7.2),
            Size::U12 => (5.2, 14.4),
        };
        let satellite = Satellite {
            name: "Satellite".into(),
            orbit: Some(self.orbit.clone()),
            attitude: self.attitude,
            body: Body::with_wings(self.size, wings),
            solar: Solar::default().with_typical_losses(),
            loads: [COMPUTER, RECEIVER].iter().chain(&control).map(|part| part.load(&[])).collect(),
            battery: Some(Battery {
                capacity_ah,
                voltage_v,
                initial_soc: 1.0,
                min_soc: 0.7,
                max_current_a: capacity_ah,
                loss_per_year: Some(BATTERY_LOSS_PER_YEAR),
                ..Battery::default()
            }),
            ..Satellite::default()
        };
        Mission {
            start: Some(self.launch.iso()),
            life_years: Some(self.life_years),
            stations: vec![Station::known(DELFT)],
            ..Mission::new(&format!("New {}", self.size.name()), 1440, vec![satellite])
        }
    }
}
