//! The four experiments of Long and others (2018), rebuilt. `docs/imaging.md` states what is assumed.

use fastrand::Rng;

use super::tasks::{EQUINOX, mission};
use crate::mission::ground::{Data, Station};
use crate::mission::imaging::{Imaging, Target};
use crate::mission::orbit::{Circular, Orbit};
use crate::mission::{Mission, Purpose, Satellite};
use crate::physics::power::battery::Battery;

/// The paper's Table 2.
const STATIONS: [(&str, f64, f64); 5] = [
    ("Beijing", 40.0, 116.0),
    ("Kiamusze", 46.8, 130.32),
    ("Kashgar", 39.51, 75.93),
    ("Nanning", 22.82, 108.37),
    ("Xiamen", 22.48, 118.09),
];
const SENSOR_W: f64 = 10.0;
const SENSOR_BPS: f64 = 8e6;

/// 156 targets on nine parallels: all round the Earth, or crowded into a part of it.
fn targets(crowded: bool) -> Vec<Target> {
    const ON_PARALLEL: [usize; 9] = [14, 16, 18, 20, 20, 20, 18, 16, 14];
    let mut rng = Rng::with_seed(2018);
    let places = (0..9).flat_map(|row| (0..ON_PARALLEL[row]).map(move |place| (row, place)));
    let target = |(number, (row, place)): (usize, (usize, usize))| {
        let (north, east) = (row as f64 / 4.0 - 1.0, (place as f64 + 0.5 * (row % 2) as f64) / ON_PARALLEL[row] as f64);
        let (lat_deg, lon_deg) =
            if crowded { (42.0 + 18.0 * north, 40.0 + 90.0 * east) } else { (60.0 * north, 360.0 * east - 180.0) };
        // Twelve uniform draws make a near-normal one with a deviation of 1.
        let duration_s = (120.0 + 20.0 * ((0..12).map(|_| rng.f64()).sum::<f64>() - 6.0)).round();
        Target {
            name: format!("T{}", number + 1),
            lat_deg,
            lon_deg: (lon_deg * 10.0).round() / 10.0,
            profit: rng.u32(1..=10).into(),
            duration_s,
            min_elevation_deg: rng.u32(50..=60).into(),
            energy_j: SENSOR_W * duration_s,
            memory_bits: SENSOR_BPS * duration_s,
            ..Target::default()
        }
    };
    places.enumerate().map(target).collect()
}

/// From 1 to 4. The last two have the high overlap, and the even ones the tight resources.
pub fn experiment(number: usize) -> Mission {
    let (crowded, tight) = (number > 2, number.is_multiple_of(2));
    let satellite = Satellite {
        name: "Imager".into(),
        orbit: Some(Orbit::Circular(Circular {
            altitude_km: 1500.0,
            inclination_deg: 60.0,
            raan_deg: 330.0,
            phase_deg: 0.0,
        })),
        sunlit_w: Some(if tight { 1.0 } else { 10.0 }),
        battery: Some(Battery {
            // 20,016 J.
            capacity_ah: 1.39,
            voltage_v: 4.0,
            initial_soc: 1.0,
            min_soc: 0.0,
            charge_efficiency: 1.0,
            discharge_efficiency: 1.0,
            ..Battery::default()
        }),
        data: Data { capacity_bits: 16.0 * 8e9, initial_bits: 0.0, rate_bps: 0.0, ..Data::default() },
        ..Satellite::default()
    };
    let station = |(name, lat_deg, lon_deg)| Station {
        min_elevation_deg: 20.0,
        rate_bps: 5e7,
        energy_j_per_bit: 2e-8,
        ..Station::new(name, lat_deg, lon_deg)
    };
    let (overlap, resources) = (if crowded { "high" } else { "low" }, if tight { "tight" } else { "ample" });
    Mission {
        stations: STATIONS.map(station).into(),
        imaging: Imaging { targets: targets(crowded), ..Imaging::default() },
        purpose: Purpose::Imaging,
        ..mission(&format!("Imaging {number}: {overlap} overlap, {resources} resources"), EQUINOX, 1440, satellite)
    }
}
