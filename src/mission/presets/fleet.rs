//! A fleet of small imagers that have to turn. `docs/imaging.md` states what is assumed.

use fastrand::Rng;

use super::downlink::TOWNS;
use super::tasks::{EQUINOX, mission};
use crate::mission::constellation::Constellation;
use crate::mission::ground::{Data, Station};
use crate::mission::imaging::{Imaging, Target};
use crate::mission::orbit::{Circular, Orbit};
use crate::mission::satellite::Sensor;
use crate::mission::{Mission, Purpose, Satellite};
use crate::physics::power::battery::Battery;

const AROUND_EACH_TOWN: usize = 8;

/// Within three degrees of each town.
fn targets() -> Vec<Target> {
    let mut rng = Rng::with_seed(12);
    let places = TOWNS.iter().flat_map(|town| (1..=AROUND_EACH_TOWN).map(move |number| (town, number)));
    let target = |(&(town, lat_deg, lon_deg), number): (&(&str, f64, f64), usize)| {
        let [north_deg, east_deg] = [(); 2].map(|()| 6.0 * (rng.f64() - 0.5));
        let duration_s = f64::from(5 * rng.u32(2..=6));
        Target {
            name: format!("{town} {number}"),
            lat_deg: ((lat_deg + north_deg) * 10.0).round() / 10.0,
            lon_deg: ((lon_deg + east_deg) * 10.0).round() / 10.0,
            profit: rng.u32(1..=10).into(),
            duration_s,
            min_elevation_deg: 0.0,
            energy_j: 0.0,
            memory_bits: 4e7 * duration_s,
            daylight: true,
            ..Target::default()
        }
    };
    places.map(target).collect()
}

pub fn imagers() -> Mission {
    let first = Satellite {
        name: "Imager".into(),
        orbit: Some(Orbit::Circular(Circular {
            altitude_km: 550.0,
            inclination_deg: 70.0,
            raan_deg: 0.0,
            phase_deg: 0.0,
        })),
        sunlit_w: Some(18.0),
        bus_w: 9.0,
        battery: Some(Battery { capacity_ah: 5.2, voltage_v: 7.4, final_soc_min: Some(0.7), ..Battery::default() }),
        data: Data { capacity_bits: 3.2e10, rate_bps: 0.0, ..Data::default() },
        sensor: Sensor {
            max_off_nadir_deg: Some(30.0),
            power_w: 10.0,
            slew_deg_s: Some(1.5),
            slew_deg_s2: Some(0.3),
            slew_w: 5.0,
            turn_s: 5.0,
            ..Sensor::default()
        },
        ..Satellite::default()
    };
    let station = |index: usize| Station { rate_bps: 2e7, energy_j_per_bit: 6e-7, ..Station::known(index) };
    let mut fleet = Mission {
        stations: [2, 10].map(station).into(),
        imaging: Imaging { fleet: true, grid_s: 2.0, targets: targets(), ..Imaging::default() },
        purpose: Purpose::Imaging,
        ..mission("A fleet of imagers", EQUINOX, 720, first)
    };
    fleet.set_constellation(Constellation::new(8, 4, 1));
    fleet
}
