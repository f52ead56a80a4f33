//! A first student satellite, as its power budget would list it.

use crate::mission::Mission;
use crate::mission::starter::{FROM_THE_ISS, Starter, TYPICAL_PARTS};
use crate::physics::orbit::time::Utc;
use crate::physics::power::attitude::Attitude;
use crate::physics::power::panels::Size;

const PARTS: [&str; 4] = ["Beacon", "UHF transmitter", "Battery heater", "Small camera"];

pub fn tumbling() -> Mission {
    let launch = Utc::parse("2027-03-20").expect("a date");
    let starter =
        Starter { size: Size::U2, orbit: FROM_THE_ISS, launch, life_years: 1.0, attitude: Attitude::Tumbling };
    let mut mission = Mission { name: "Tumbling 2U".into(), ..starter.mission() };
    for part in TYPICAL_PARTS.iter().filter(|part| PARTS.contains(&part.name)) {
        let load = part.load(&mission.stations);
        mission.satellites[0].add_load(load);
    }
    mission
}
