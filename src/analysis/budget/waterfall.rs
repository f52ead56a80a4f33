//! From the sunlight on the cells to the watts that loads can use, one effect at a time.

use serde::{Deserialize, Serialize};

use super::life::{DAY_MINUTES, mean, years_at_noon};
use crate::mission::Mission;
use crate::physics::orbit::time::DAY_S;
use crate::physics::power::life::Stretch;
use crate::physics::power::panels::{Panel, Solar, left_after};
use crate::physics::power::supply::Harvest;

/// What is left, as a day's mean, once this effect and those before it are counted.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Stage {
    pub name: String,
    pub left_w: f64,
}

/// `mission` starts at the launch, and has one satellite. `usable_share` is what the battery's losses leave.
pub fn stages(mission: &Mission, day: usize, supply_w: f64, usable_share: f64) -> Vec<Stage> {
    let mut stages = of_panels(mission, day).unwrap_or_else(|| vec![("Supply, as given", supply_w)]);
    stages.push(("Battery losses", stages[stages.len() - 1].1 * usable_share));
    stages.dedup_by(|later, earlier| (later.1 - earlier.1).abs() <= 1e-4 * earlier.1);
    stages.into_iter().map(|(name, left_w)| Stage { name: name.into(), left_w }).collect()
}

fn of_panels(mission: &Mission, day: usize) -> Option<Vec<(&'static str, f64)>> {
    let satellite = Some(&mission.satellites[0]).filter(|it| it.supply_w.is_none() && it.sunlit_w.is_none())?;
    let (flight, solar, panels) = (mission.flight(satellite)?, satellite.solar, satellite.body.panels());
    let stretch = Stretch::new(&flight, day as f64 * DAY_S, DAY_MINUTES).ok()?;
    let mean_w =
        |panels: &[Panel], solar: Solar| mean(&stretch.supply_w(&flight, &Harvest::of_panels(panels, &solar, 0.0)));
    let flux_w_m2 = flight.scene((day as f64 + 0.5) * DAY_S).ok()?.flux_w_m2(solar.flux_w_m2);
    let sunlight_w = flux_w_m2 * satellite.body.cell_area_cm2() * 1e-4;
    let unshaded: Vec<Panel> = panels.iter().map(|panel| Panel { centre_cm: None, ..panel.clone() }).collect();
    let perfect = Solar { cell_efficiency: 1.0, eps_efficiency: 1.0, ..solar.without_losses() };
    let glazed = Solar { cover_glass_index: solar.cover_glass_index, ..perfect };
    let light_w = mean_w(&panels, Solar { albedo: solar.albedo, ..glazed });
    let warm_w = mean_w(&panels, Solar { eps_efficiency: 1.0, ..solar });
    let aged_w = warm_w * left_after(solar.loss_per_year, satellite.age_years + years_at_noon(day));
    Some(vec![
        ("Sunlight, square on every cell", sunlight_w),
        ("Eclipses", sunlight_w * (1.0 - mean(&stretch.dark_share))),
        ("Cells turned from the Sun", mean_w(&unshaded, perfect)),
        ("Shade", mean_w(&panels, perfect)),
        ("Cover glass", mean_w(&panels, glazed)),
        ("Light from the Earth", light_w),
        ("Cell efficiency", light_w * solar.cell_efficiency),
        ("Cell temperature", warm_w),
        ("Ageing", aged_w),
        ("Converters", aged_w * solar.eps_efficiency),
    ])
}
