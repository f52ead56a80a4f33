//! The parts that can be validated without the rest of the mission.

use super::place::{DATE_FORM, Place};
use crate::mission::imaging::Imaging;
use crate::mission::limits::{self, Range};
use crate::mission::orbit::Orbit;
use crate::mission::task::Commands;
use crate::mission::template::{FIELDS, unknown_field};
use crate::physics::orbit::EARTH_RADIUS_KM;
use crate::physics::orbit::time::Utc;
use crate::physics::power::attitude::Attitude;
use crate::physics::power::battery::Battery;

pub fn validate_imaging(imaging: &Imaging, place: &mut Place) {
    place.number("lookahead_orbits", imaging.lookahead_orbits, limits::ORBITS);
    place.number("unit_orbits", imaging.unit_orbits, limits::ORBITS);
    if imaging.unit_orbits > imaging.lookahead_orbits {
        place.fault("unit_orbits", "is longer than the look-ahead. Shorten it, or look further ahead");
    }
    place.number("grid_s", imaging.grid_s, limits::GRID_S);
    if imaging.grid_s.fract() != 0.0 {
        place.fault("grid_s", format!("is {}, but must be a whole number of seconds", imaging.grid_s));
    }
    let genetic = imaging.genetic;
    place.number("genetic.population", genetic.population as f64, limits::POPULATION);
    place.number("genetic.generations", genetic.generations as f64, limits::GENERATIONS);
    place.number("genetic.groups", genetic.groups as f64, Range { min: 1.0, ..limits::POPULATION });
    for (key, share) in
        [("crossover", genetic.crossover), ("mutation", genetic.mutation), ("newcomers", genetic.newcomers)]
    {
        place.at("genetic").number(key, share, limits::FRACTION);
    }
    place.count("targets", imaging.targets.len(), limits::MAX_TARGETS);
    for (index, target) in imaging.targets.iter().enumerate() {
        let mut place = place.at(format_args!("targets[{index}]"));
        place.name("name", &target.name);
        place.number("lat_deg", target.lat_deg, limits::LATITUDE_DEG);
        place.number("lon_deg", target.lon_deg, limits::ANGLE_DEG);
        place.number("profit", target.profit, limits::WEIGHT);
        place.number("duration_s", target.duration_s, limits::DURATION_S);
        place.number("min_elevation_deg", target.min_elevation_deg, limits::LATITUDE_DEG);
        place.number("energy_j", target.energy_j, limits::ENERGY_J);
        place.number("memory_bits", target.memory_bits, limits::BITS);
        place.number("arrives_s", target.arrives_s, limits::TIME_S);
        place.number("cancelled_s", target.cancelled_s, limits::TIME_S);
        target.between_s.into_iter().for_each(|span_s| place.span_s("between_s", span_s));
        place.name("sensor", target.sensor.as_deref().unwrap_or_default());
        if target.cancelled_s.is_some_and(|cancelled_s| cancelled_s < target.arrives_s) {
            place.fault("cancelled_s", "is before the request arrives. Make it later, or leave it out");
        }
    }
}

pub fn validate_battery(battery: &Battery, place: &mut Place) {
    place.number("capacity_ah", battery.capacity_ah, limits::CAPACITY_AH);
    place.number("voltage_v", battery.voltage_v, limits::VOLTAGE_V);
    place.number("initial_soc", battery.initial_soc, limits::FRACTION);
    place.number("min_soc", battery.min_soc, limits::FRACTION);
    place.number("max_current_a", battery.max_current_a, limits::CURRENT_A);
    place.number("charge_efficiency", battery.charge_efficiency, limits::EFFICIENCY);
    place.number("discharge_efficiency", battery.discharge_efficiency, limits::EFFICIENCY);
    place.number("final_soc_min", battery.final_soc_min, limits::FRACTION);
    place.number("final_soc_max", battery.final_soc_max, Range { min: 0.0, max: 2.0 });
    place.number("wear_penalty", battery.wear_penalty, limits::WEIGHT);
    place.number("loss_per_year", battery.loss_per_year, limits::LOSS_PER_YEAR);
    place.number("rated_cycles", battery.rated_cycles, limits::CYCLES);
    if battery.final_soc_min.zip(battery.final_soc_max).is_some_and(|(min, max)| min > max) {
        place.fault("final_soc_max", "is below the final minimum. Raise it or lower the minimum");
    }
}

pub fn validate_orbit(orbit: &Orbit, place: &mut Place) {
    match orbit {
        Orbit::Tle(_) | Orbit::Omm(_) => {
            let key = if matches!(orbit, Orbit::Tle(_)) { "tle" } else { "omm" };
            orbit.propagator(Utc::J2000).err().into_iter().for_each(|message| place.fault(key, message));
        }
        Orbit::Elements(elements) => {
            let mut place = place.at("elements");
            if elements.epoch.is_some() && orbit.epoch().is_none() {
                place.fault("epoch", DATE_FORM);
            }
            place.number("semi_major_axis_km", elements.semi_major_axis_km, limits::SEMI_MAJOR_AXIS_KM);
            place.number("eccentricity", elements.eccentricity, limits::ECCENTRICITY);
            place.number("inclination_deg", elements.inclination_deg, limits::INCLINATION_DEG);
            place.number("raan_deg", elements.raan_deg, limits::ANGLE_DEG);
            place.number("arg_perigee_deg", elements.arg_perigee_deg, limits::ANGLE_DEG);
            place.number("mean_anomaly_deg", elements.mean_anomaly_deg, limits::ANGLE_DEG);
            let perigee_km = elements.semi_major_axis_km * (1.0 - elements.eccentricity) - EARTH_RADIUS_KM;
            if perigee_km < 99.0 && limits::SEMI_MAJOR_AXIS_KM.holds(elements.semi_major_axis_km) {
                let fix = "It must clear 100 km: lower the eccentricity or raise the semi-major axis";
                place.fault("eccentricity", format!("puts the perigee at a height of {perigee_km:.0} km. {fix}"));
            }
        }
        Orbit::Circular(orbit) => {
            place.number("circular.altitude_km", orbit.altitude_km, limits::ALTITUDE_KM);
            place.number("circular.inclination_deg", orbit.inclination_deg, limits::INCLINATION_DEG);
            place.number("circular.raan_deg", orbit.raan_deg, limits::ANGLE_DEG);
            place.number("circular.phase_deg", orbit.phase_deg, limits::ANGLE_DEG);
        }
        Orbit::SunSynchronous(orbit) => {
            place.number("sun_synchronous.altitude_km", orbit.altitude_km, limits::SUN_SYNCHRONOUS_ALTITUDE_KM);
            place.number("sun_synchronous.ltan_h", orbit.ltan_h, limits::LOCAL_TIME_H);
            place.number("sun_synchronous.phase_deg", orbit.phase_deg, limits::ANGLE_DEG);
        }
    }
}

pub fn validate_attitude(attitude: Attitude, place: &mut Place) {
    if let Attitude::Spin(spin) = attitude {
        place.direction("attitude.spin.axis", spin.axis);
        place.number("attitude.spin.rate_deg_s", spin.rate_deg_s, limits::SPIN_DEG_S);
    }
}

pub fn validate_commands(commands: &Commands, place: &mut Place) {
    for (key, template) in [("start", &commands.start), ("stop", &commands.stop)] {
        if template.chars().count() > limits::MAX_COMMAND_CHARS || template.contains(char::is_control) {
            place.fault(key, format!("must be one line of at most {} characters", limits::MAX_COMMAND_CHARS));
        } else if let Some(name) = unknown_field(template) {
            place.fault(key, format!("there is no field {{{name}}}. Use one of: {}", FIELDS.join(", ")));
        }
    }
}
