//! The valid range of every number. Validation and the page's fields read the same ones.

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Range {
    pub min: f64,
    pub max: f64,
}

impl Range {
    pub fn holds(self, value: f64) -> bool {
        self.min <= value && value <= self.max
    }
}

const fn range(min: f64, max: f64) -> Range {
    Range { min, max }
}

pub const STEPS: Range = range(1.0, 100_000.0);
pub const STEP_S: Range = range(0.1, 86_400.0);
pub const MAX_HORIZON_DAYS: f64 = 100.0;
pub const MAX_SATELLITES: usize = 200;
pub const MAX_TASKS: usize = 200;
pub const MAX_MODES: usize = 16;
pub const MAX_COMMAND_CHARS: usize = 500;
/// On one satellite, over all sites.
pub const MAX_ACCESS_WINDOWS: usize = 200_000;
pub const MAX_LOADS: usize = 200;
pub const MAX_PANELS: usize = 100;
pub const MAX_STATIONS: usize = 500;
/// Steps times tasks over all satellites, which sets the memory needed.
pub const MAX_TASK_STEPS: usize = 3_000_000;
pub const MAX_NAME_CHARS: usize = 200;
pub const MAX_TEXT_CHARS: usize = 20_000;

pub const POWER_W: Range = range(0.0, 100_000.0);
pub const PRIORITY: Range = range(-1e9, 1e9);
pub const WEIGHT: Range = range(0.0, 1e9);
pub const FRACTION: Range = range(0.0, 1.0);
pub const EFFICIENCY: Range = range(0.01, 1.0);
pub const CAPACITY_AH: Range = range(1e-4, 100_000.0);
pub const VOLTAGE_V: Range = range(0.1, 1000.0);
pub const CURRENT_A: Range = range(0.0, 1e6);
pub const FLUX_W_M2: Range = range(0.0, 10_000.0);
pub const AREA_CM2: Range = range(0.0, 1e6);
pub const DIRECTION: Range = range(-1e6, 1e6);
pub const GLASS_INDEX: Range = range(1.0, 4.0);
pub const TEMPERATURE_C: Range = range(-150.0, 200.0);
pub const LOSS_PER_K: Range = range(0.0, 0.02);
pub const LOSS_PER_YEAR: Range = range(0.0, 0.9);
pub const AGE_YEARS: Range = range(0.0, 50.0);
pub const LIFE_YEARS: Range = range(0.001, 20.0);
pub const MARGIN: Range = range(0.0, 10.0);
pub const RESERVE: Range = range(0.0, 0.9);
pub const COUNT: Range = range(0.0, 10_000.0);
pub const CYCLES: Range = range(1.0, 1e7);
pub const LENGTH_CM: Range = range(-10_000.0, 10_000.0);
pub const SPIN_DEG_S: Range = range(-36_000.0, 36_000.0);

pub const ALTITUDE_KM: Range = range(100.0, 400_000.0);
/// Higher up, J2 cannot turn the plane once a year.
pub const SUN_SYNCHRONOUS_ALTITUDE_KM: Range = range(100.0, 5950.0);
pub const SEMI_MAJOR_AXIS_KM: Range = range(6478.0, 400_000.0);
pub const ECCENTRICITY: Range = range(0.0, 0.97);
pub const INCLINATION_DEG: Range = range(0.0, 180.0);
pub const ANGLE_DEG: Range = range(-360.0, 360.0);
pub const LOCAL_TIME_H: Range = range(0.0, 24.0);
pub const LATITUDE_DEG: Range = range(-90.0, 90.0);
pub const HEIGHT_M: Range = range(-500.0, 50_000.0);
pub const SPACING_S: Range = range(0.0, 86_400.0);

/// Satellites times stations or targets times days, which sets the time that finding passes takes.
pub const MAX_SITE_DAYS: f64 = 100_000.0;
pub const RATE_BPS: Range = range(0.0, 1e12);
pub const ENERGY_J_PER_BIT: Range = range(0.0, 1000.0);
pub const BITS: Range = range(0.0, 1e16);

pub const MAX_TARGETS: usize = 10_000;
pub const MAX_IMAGING_DAYS: f64 = 10.0;
/// The seconds in which each target could start, summed over the targets.
pub const MAX_WINDOW_S: f64 = 1e8;
pub const DURATION_S: Range = range(1.0, 86_400.0);
pub const TIME_S: Range = range(0.0, 1e8);
pub const ENERGY_J: Range = range(0.0, 1e10);
pub const ORBITS: Range = range(0.05, 200.0);
pub const POPULATION: Range = range(2.0, 1000.0);
pub const GENERATIONS: Range = range(0.0, 10_000.0);
pub const GRID_S: Range = range(1.0, 3600.0);
pub const OFF_NADIR_DEG: Range = range(0.1, 90.0);
pub const SLEW: Range = range(0.001, 1000.0);
/// The times at which some satellite of a fleet could start on some target, which sets the memory needed.
pub const MAX_STARTS: usize = 5_000_000;
pub const AZIMUTH_DEG: Range = range(0.0, 360.0);
pub const DATA_PRIORITY: Range = range(0.001, 1000.0);
pub const MAX_SKYLINE_POINTS: usize = 721;
pub const MAX_RATES: usize = 16;
pub const MAX_CLOSURES: usize = 1000;
