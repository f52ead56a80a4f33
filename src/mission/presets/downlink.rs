//! Missions for the downlink planner. `docs/downlink.md` states their assumptions.

use super::tasks::{EQUINOX, floripasat, mission};
use crate::mission::constellation::Constellation;
use crate::mission::ground::{Data, Station};
use crate::mission::orbit::{Circular, Orbit};
use crate::mission::values::Body;
use crate::mission::{Mission, Purpose, Satellite};
use crate::physics::power::attitude::Attitude;
use crate::physics::power::battery::Battery;
use crate::physics::power::panels::Size;

/// Good, average and poor: rate in bit/s, joules for a bit sent, and efficiency. The radio draws 4.8 W for each.
const CLASSES: [(f64, f64, f64); 3] = [(19_200.0, 2.5e-4, 0.95), (9600.0, 5e-4, 0.85), (4800.0, 1e-3, 0.7)];

fn of_class(station: Station, class: usize) -> Station {
    let (rate_bps, energy_j_per_bit, efficiency) = CLASSES[class];
    Station { rate_bps, energy_j_per_bit, efficiency, ..station }
}

pub fn three_stations() -> Mission {
    let mut mission = Mission {
        name: "One CubeSat, three stations".into(),
        steps: 1440,
        stations: [(0, 0), (2, 1), (4, 2)].map(|(place, class)| of_class(Station::known(place), class)).into(),
        purpose: Purpose::Downlink,
        ..floripasat()
    };
    let satellite = &mut mission.satellites[0];
    (satellite.body, satellite.bus_w) = (Body::Standard(Size::U1), 1.7);
    satellite.data = Data { capacity_bits: 4e7, initial_bits: 1.6e7, rate_bps: 600.0, ..Data::default() };
    satellite.tasks.clear();
    mission
}

/// University towns, as thick on the map as QB50's teams were: name, latitude and longitude.
#[rustfmt::skip]
pub const TOWNS: [(&str, f64, f64); 50] = [
    ("Brussels", 50.8, 4.4), ("Delft", 52.0, 4.4), ("Liège", 50.6, 5.6), ("Paris", 48.7, 2.2), ("Toulouse", 43.6, 1.5),
    ("Aachen", 50.8, 6.1), ("Dresden", 51.0, 13.7), ("Stuttgart", 48.7, 9.1), ("Guildford", 51.2, -0.6),
    ("London", 51.5, -0.1), ("Madrid", 40.4, -3.7), ("Porto", 41.2, -8.6), ("Rome", 41.9, 12.5), ("Bologna", 44.5, 11.3),
    ("Wiener Neustadt", 47.8, 16.2), ("Prague", 50.1, 14.4), ("Patras", 38.3, 21.8), ("Xanthi", 41.1, 24.9),
    ("Bucharest", 44.4, 26.1), ("Vilnius", 54.7, 25.3), ("Espoo", 60.2, 24.8), ("Luleå", 65.6, 22.1),
    ("Kyiv", 50.4, 30.5), ("Samara", 53.2, 50.2), ("Istanbul", 41.1, 29.0), ("Ankara", 39.9, 32.8),
    ("Herzliya", 32.2, 34.8), ("Stellenbosch", -33.9, 18.9), ("Chennai", 13.0, 80.2), ("Harbin", 45.7, 126.6),
    ("Beijing", 40.0, 116.3), ("Nanjing", 32.0, 118.9), ("Xi'an", 34.2, 108.9), ("Changsha", 28.2, 113.0),
    ("Seoul", 37.5, 127.0), ("Daejeon", 36.4, 127.4), ("Tainan", 23.0, 120.2), ("Singapore", 1.3, 103.7),
    ("Sydney", -33.9, 151.2), ("Adelaide", -34.9, 138.6), ("Canberra", -35.3, 149.1), ("Ann Arbor", 42.3, -83.7),
    ("Boulder", 40.0, -105.3), ("Stanford", 37.4, -122.2), ("Gurabo", 18.2, -66.0), ("Edmonton", 53.5, -113.5),
    ("Toronto", 43.8, -79.5), ("Lima", -12.1, -77.1), ("Santiago", -33.5, -70.7), ("São José dos Campos", -23.2, -45.9),
];

pub fn qb50() -> Mission {
    let first = Satellite {
        name: "QB".into(),
        orbit: Some(Orbit::Circular(Circular {
            altitude_km: 380.0,
            inclination_deg: 98.0,
            raan_deg: 30.0,
            phase_deg: 0.0,
        })),
        attitude: Attitude::Ram,
        body: Body::Standard(Size::U2),
        bus_w: 2.85,
        battery: Some(Battery { capacity_ah: 2.6, final_soc_min: Some(0.7), ..Battery::default() }),
        data: Data { capacity_bits: 6.4e7, initial_bits: 1.6e7, rate_bps: 1500.0, ..Data::default() },
        ..Satellite::default()
    };
    let mut rng = fastrand::Rng::with_seed(50);
    let stations =
        TOWNS.map(|(name, lat_deg, lon_deg)| of_class(Station::new(name, lat_deg, lon_deg), rng.u32(..3) as usize));
    let mut qb50 =
        Mission { stations: stations.into(), purpose: Purpose::Downlink, ..mission("QB50", EQUINOX, 1440, first) };
    qb50.set_constellation(Constellation { spacing_s: Some(60.0), ..Constellation::new(50, 1, 0) });
    qb50
}
