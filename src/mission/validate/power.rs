//! Cells, panels, fixed loads and operating modes.

use super::parts::validate_attitude;
use super::place::Place;
use crate::mission::load::OperatingMode;
use crate::mission::{Mission, Satellite, limits};
use crate::physics::power::panels::{Panel, Solar};

pub fn validate_solar(solar: &Solar, place: &mut Place) {
    place.number("cell_efficiency", solar.cell_efficiency, limits::FRACTION);
    place.number("eps_efficiency", solar.eps_efficiency, limits::FRACTION);
    place.number("flux_w_m2", solar.flux_w_m2, limits::FLUX_W_M2);
    place.number("cover_glass_index", solar.cover_glass_index, limits::GLASS_INDEX);
    place.number("albedo", solar.albedo, limits::FRACTION);
    place.number("loss_per_k", solar.loss_per_k, limits::LOSS_PER_K);
    place.number("temperature_c", solar.temperature_c, limits::TEMPERATURE_C);
    place.number("loss_per_year", solar.loss_per_year, limits::LOSS_PER_YEAR);
}

pub fn validate_panel(panel: &Panel, place: &mut Place) {
    place.name("name", &panel.name);
    place.direction("normal", panel.normal);
    place.number("area_cm2", panel.area_cm2, limits::AREA_CM2);
    place.number("temperature_c", panel.temperature_c, limits::TEMPERATURE_C);
    panel.tracks_about.into_iter().for_each(|axis| place.direction("tracks_about", axis));
    for &length_cm in panel.centre_cm.iter().flatten() {
        place.number("centre_cm", length_cm, limits::LENGTH_CM);
    }
    for &length_cm in panel.edges_cm.iter().flatten().flatten() {
        place.number("edges_cm", length_cm, limits::LENGTH_CM);
    }
    if panel.centre_cm.is_some() != panel.edges_cm.is_some() {
        let missing = if panel.centre_cm.is_some() { "edges_cm" } else { "centre_cm" };
        place.fault(missing, "is missing. A rectangle needs both centre_cm and edges_cm: give both, or neither");
    } else if panel.rectangle().is_some_and(|it| it.edges_cm[0].cross(it.edges_cm[1]).length() < 1e-9) {
        place.fault("edges_cm", "span no area. Give two edges that are not parallel, such as [[10, 0, 0], [0, 34, 0]]");
    }
}

fn validate_mode(mode: &OperatingMode, satellite: &Satellite, place: &mut Place) {
    place.name("name", &mode.name);
    mode.attitude.into_iter().for_each(|attitude| validate_attitude(attitude, place));
    for (name, &duty) in &mode.duties {
        match satellite.loads.iter().filter(|load| load.name == *name).count() {
            0 => place.fault("duties", format!("no load is named \"{name}\". Add it, or correct the name")),
            1 => place.at("duties").number(name, duty, limits::FRACTION),
            _ => place.fault("duties", format!("several loads are named \"{name}\". Rename all but one")),
        }
    }
}

impl Mission {
    pub(super) fn validate_loads(&self, satellite: &Satellite, place: &mut Place) {
        place.count("loads", satellite.loads.len(), limits::MAX_LOADS);
        for (index, load) in satellite.loads.iter().enumerate().take(limits::MAX_LOADS) {
            let mut place = place.at(format_args!("loads[{index}]"));
            place.name("name", &load.name);
            place.number("power_w", load.power_w, limits::POWER_W);
            place.number("count", load.count, limits::COUNT);
            place.number("duty", load.duty, limits::FRACTION);
            place.number("efficiency", load.efficiency, limits::EFFICIENCY);
            if let Some(name) = load.in_sight_of.iter().find(|name| self.stations.iter().all(|it| it.name != **name)) {
                place.fault("in_sight_of", format!("no station is named \"{name}\". Add it, or correct the name"));
            } else if !load.in_sight_of.is_empty() && satellite.orbit.is_none() && satellite.access.is_none() {
                place.fault("in_sight_of", "needs passes, and the satellite has no orbit. Give one");
            }
        }
        let modes = &satellite.operating_modes;
        place.count("operating_modes", modes.len(), limits::MAX_MODES);
        for (index, mode) in modes.iter().enumerate().take(limits::MAX_MODES) {
            let mut place = place.at(format_args!("operating_modes[{index}]"));
            validate_mode(mode, satellite, &mut place);
            if modes[..index].iter().any(|earlier| earlier.name == mode.name) {
                place.fault("name", "another mode has this name. Rename one");
            }
        }
        if let Some(name) = satellite.planned_mode.as_ref().filter(|name| modes.iter().all(|it| it.name != **name)) {
            place.fault("planned_mode", format!("no operating mode is named \"{name}\". Add it, or correct the name"));
        }
    }
}
