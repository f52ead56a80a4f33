//! The mission that the page opens on: a day of an Earth-observing 6U. Its parts have typical catalogue figures.

use super::tasks::mission;
use crate::mission::ground::{Data, Station};
use crate::mission::imaging::{Imaging, Target};
use crate::mission::orbit::{Orbit, SunSynchronous};
use crate::mission::satellite::{RADIO, Radio, Sensor};
use crate::mission::starter::BATTERY_LOSS_PER_YEAR;
use crate::mission::task::{After, Commands, Mode, Per};
use crate::mission::values::{Body, Limits, Series};
use crate::mission::{Mission, Purpose, Satellite, Task};
use crate::physics::power::battery::Battery;
use crate::physics::power::panels::{Size, Solar};
use crate::support::words::BITS_PER_MB;

const POINTING: &str = "Fine pointing";
const SCIENCE: &str = "Science";
const BEACON: &str = "Beacon";
const UNLOADING: &str = "Wheel unloading";

const CAMERA_W: f64 = 6.0;
const IMAGE_S: f64 = 60.0;
const IMAGE_MB: f64 = 16.0;
const S_BAND_W: f64 = 9.0;
const S_BAND_BPS: f64 = 1e6;

/// Name, latitude, longitude and profit.
#[rustfmt::skip]
const PLACES: [(&str, f64, f64, f64); 24] = [
    ("Etna", 37.8, 15.0, 600.0), ("Venice", 45.4, 12.3, 400.0), ("Aletsch", 46.5, 8.0, 500.0),
    ("Danube delta", 45.2, 29.3, 300.0), ("Lisbon", 38.7, -9.1, 200.0), ("Vatnajökull", 64.4, -16.8, 500.0),
    ("Ilulissat", 69.2, -49.9, 600.0), ("Nile delta", 30.9, 31.1, 300.0), ("Lake Chad", 13.1, 14.4, 400.0),
    ("Okavango", -19.3, 22.9, 400.0), ("Cape Town", -33.9, 18.4, 200.0), ("Aral Sea", 45.0, 59.5, 500.0),
    ("Everest", 28.0, 86.9, 300.0), ("Sundarbans", 21.9, 89.2, 500.0), ("Baikal", 53.5, 108.0, 300.0),
    ("Mekong delta", 10.0, 105.8, 400.0), ("Merapi", -7.5, 110.4, 600.0), ("Barrier Reef", -18.3, 147.7, 500.0),
    ("Kilauea", 19.4, -155.3, 600.0), ("Lake Mead", 36.2, -114.4, 400.0), ("Everglades", 25.3, -80.9, 300.0),
    ("Manaus", -3.1, -60.0, 500.0), ("Pantanal", -17.6, -57.4, 400.0), ("Perito Moreno", -50.5, -73.1, 500.0),
];

fn commands(start: &str, stop: &str) -> Commands {
    Commands { start: start.into(), stop: stop.into() }
}

fn between(least: usize, most: usize) -> Limits {
    Limits(Some(least), Some(most))
}

fn task(name: &str, subsystem: &str, power_w: f64, priority: f64) -> Task {
    Task {
        name: name.into(),
        subsystem: subsystem.into(),
        power_w: power_w.into(),
        priority: priority.into(),
        ..Task::default()
    }
}

fn tasks() -> Vec<Task> {
    let mode = |name: &str, power_w: f64, priority: f64, data_bps: f64| Mode {
        name: name.into(),
        power_w: power_w.into(),
        priority: priority.into(),
        data_bps,
    };
    vec![
        // It wears the wheels, so it runs only when the camera needs it.
        Task {
            duration: between(3, 20),
            commands: commands("adcs mode fine", "adcs mode coarse"),
            ..task(POINTING, "Platform", 1.8, -1.0)
        },
        Task {
            name: SCIENCE.into(),
            subsystem: "Payload".into(),
            power_w: Series::absent(),
            priority: Series::absent(),
            modes: vec![mode("Survey", 1.5, 3.0, 4000.0), mode("Burst", 4.5, 6.0, 48_000.0)],
            starts: Limits(None, Some(2)),
            starts_per: Some(Per::Orbit),
            duration: between(10, 35),
            commands: commands("science on {mode}", "science off"),
            ..Task::default()
        },
        Task {
            after: Some(After { task: SCIENCE.into(), gap: between(0, 5) }),
            duration: between(5, 12),
            period: Limits(Some(40), None),
            commands: commands("obc analyse {duration_s}", ""),
            ..task("Data analysis", "Payload", 2.2, 3.0)
        },
        Task {
            starts: between(1, 2),
            starts_per: Some(Per::Orbit),
            duration: between(5, 10),
            period: Limits(Some(30), None),
            commands: commands("gnss on", "gnss off"),
            ..task("GNSS fix", "Platform", 1.0, 1.0)
        },
        Task {
            duration: between(10, 15),
            period: between(180, 360),
            commands: commands("adcs unload on", "adcs unload off"),
            ..task(UNLOADING, "Platform", 1.2, 1.0)
        },
        Task {
            duration: between(1, 1),
            period: between(15, 30),
            commands: commands("uhf beacon", ""),
            ..task(BEACON, "Radio", 2.6, 4.0)
        },
    ]
}

pub fn observer() -> Mission {
    // The torquers disturb both the magnetometer and the pointing, and the two transmitters share a converter.
    let exclusive = [[UNLOADING, SCIENCE], [UNLOADING, POINTING], [BEACON, RADIO]];
    let satellite = Satellite {
        name: "Observer".into(),
        orbit: Some(Orbit::SunSynchronous(SunSynchronous { altitude_km: 550.0, ltan_h: 22.5, phase_deg: 90.0 })),
        body: Body::Standard(Size::U6),
        solar: Solar::default().with_typical_losses(),
        // The computer, both receivers, coarse attitude control and the battery's heater.
        bus_w: 3.6,
        battery: Some(Battery {
            capacity_ah: 2.6,
            voltage_v: 7.2,
            initial_soc: 0.85,
            min_soc: 0.65,
            max_current_a: 2.6,
            final_soc_min: Some(0.85),
            loss_per_year: Some(BATTERY_LOSS_PER_YEAR),
            ..Battery::default()
        }),
        data: Data {
            capacity_bits: 256.0 * BITS_PER_MB,
            initial_bits: 40.0 * BITS_PER_MB,
            rate_bps: 500.0,
            final_bits_max: Some(128.0 * BITS_PER_MB),
            ..Data::default()
        },
        radio: Radio { needs: Vec::new(), commands: commands("sband on \"{station}\"", "sband off") },
        sensor: Sensor {
            needs: vec![POINTING.into()],
            turn_s: 60.0,
            commands: commands("camera shoot {lat_deg} {lon_deg} {duration_s}", ""),
            ..Sensor::default()
        },
        tasks: tasks(),
        exclusive: exclusive.map(|group| group.map(String::from).into()).into(),
        ..Satellite::default()
    };
    let station = |index: usize| Station {
        rate_bps: S_BAND_BPS,
        energy_j_per_bit: S_BAND_W / S_BAND_BPS,
        efficiency: 0.9,
        turnaround_s: 120.0,
        ..Station::known(index)
    };
    let target = |(name, lat_deg, lon_deg, profit): (&str, f64, f64, f64)| Target {
        name: name.into(),
        lat_deg,
        lon_deg,
        profit,
        duration_s: IMAGE_S,
        min_elevation_deg: 35.0,
        energy_j: CAMERA_W * IMAGE_S,
        memory_bits: IMAGE_MB * BITS_PER_MB,
        daylight: true,
        ..Target::default()
    };
    let (delft, awarua) = (3, 10);
    Mission {
        stations: [delft, awarua].map(station).into(),
        imaging: Imaging { targets: PLACES.map(target).into(), ..Imaging::default() },
        purpose: Purpose::All,
        ..mission("A day of an Earth observer", "2026-03-20T00:00:00Z", 1440, satellite)
    }
}
