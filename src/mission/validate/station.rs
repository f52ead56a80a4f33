//! A ground station.

use super::place::Place;
use crate::mission::ground::Station;
use crate::mission::limits;

pub fn validate_station(station: &Station, place: &mut Place) {
    place.name("name", &station.name);
    place.number("lat_deg", station.lat_deg, limits::LATITUDE_DEG);
    place.number("lon_deg", station.lon_deg, limits::ANGLE_DEG);
    place.number("height_m", station.height_m, limits::HEIGHT_M);
    place.number("min_elevation_deg", station.min_elevation_deg, limits::LATITUDE_DEG);
    place.number("rate_bps", station.rate_bps, limits::RATE_BPS);
    place.number("energy_j_per_bit", station.energy_j_per_bit, limits::ENERGY_J_PER_BIT);
    place.number("efficiency", station.efficiency, limits::EFFICIENCY);
    place.number("turnaround_s", station.turnaround_s, limits::TIME_S);
    place.number("ready_s", station.ready_s, limits::TIME_S);
    place.number("min_contact_s", station.min_contact_s, limits::TIME_S);
    place.count("skyline_deg", station.skyline_deg.len(), limits::MAX_SKYLINE_POINTS);
    for &(azimuth_deg, elevation_deg) in &station.skyline_deg {
        if !limits::AZIMUTH_DEG.holds(azimuth_deg) || !limits::LATITUDE_DEG.holds(elevation_deg) {
            let rule = "each point must be an azimuth from 0 to 360 and an elevation from -90 to 90";
            place.fault("skyline_deg", format!("has [{azimuth_deg}, {elevation_deg}], but {rule}"));
        }
    }
    if !station.skyline_deg.is_sorted_by(|a, b| a.0 <= b.0) {
        place.fault("skyline_deg", "must go round clockwise from north. Put its points in order of azimuth");
    }
    place.count("rates", station.rates.len(), limits::MAX_RATES);
    for (index, rate) in station.rates.iter().enumerate() {
        let mut place = place.at(format_args!("rates[{index}]"));
        place.number("above_deg", rate.above_deg, limits::LATITUDE_DEG);
        place.number("rate_bps", rate.rate_bps, limits::RATE_BPS);
        place.number("energy_j_per_bit", rate.energy_j_per_bit, limits::ENERGY_J_PER_BIT);
    }
    if !station.rates.is_sorted_by(|a, b| a.above_deg < b.above_deg) {
        place.fault("rates", "must go from the lowest elevation to the highest, with each only once");
    }
    place.count("closed_s", station.closed_s.len(), limits::MAX_CLOSURES);
    station.closed_s.iter().for_each(|&span_s| place.span_s("closed_s", span_s));
}
