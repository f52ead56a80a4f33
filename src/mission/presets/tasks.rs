//! Missions for the task planner. The task figures of the sized ones are from C. A. Rigo's thesis (UFSC, 2022).

use crate::mission::constellation::Constellation;
use crate::mission::ground::Station;
use crate::mission::orbit::{Circular, Elements, Orbit, SunSynchronous};
use crate::mission::values::{Body, Limits, Series};
use crate::mission::{Mission, Satellite, Task};
use crate::physics::power::battery::{Battery, BatteryModel};
use crate::physics::power::panels::Size;

/// Stands for "no limit" in the tables below.
const ANY: usize = usize::MAX;
/// Series, watts, then the limits on starts, duration, period and window.
type Figures = (f64, f64, [usize; 8]);

fn task(name: &str, (priority, power_w, limits): Figures) -> Task {
    let side = |index: usize| Some(limits[index]).filter(|&limit| limit != ANY && limit > 0);
    let [starts, duration, period, window] = [0, 2, 4, 6].map(|index| Limits(side(index), side(index + 1)));
    Task {
        name: name.into(),
        power_w: Series::Constant(power_w),
        priority: Series::Constant(priority),
        starts,
        duration,
        period,
        window,
        ..Task::default()
    }
}

pub fn mission(name: &str, start: &str, steps: usize, satellite: Satellite) -> Mission {
    Mission { start: Some(start.into()), ..Mission::new(name, steps, vec![satellite]) }
}

/// FloripaSat-1's orbit, cell and EPS figures on a 3U body. The tasks are made up for the example.
pub fn floripasat() -> Mission {
    let tasks = [
        ("Camera", "Payload", (12.0, 3.2, [1, 3, 4, 8, 20, ANY, 0, ANY])),
        ("Downlink", "Radio", (10.0, 4.5, [0, 1, 6, 10, 60, ANY, 0, ANY])),
        ("Beacon", "Radio", (4.0, 1.1, [0, ANY, 1, 2, 12, 20, 0, ANY])),
        ("Amateur relay", "Radio", (6.0, 1.5, [1, 2, 10, 25, 40, ANY, 0, ANY])),
        ("Radiation monitor", "Payload", (5.0, 0.7, [1, 2, 15, 35, 45, 70, 0, ANY])),
        ("Image processing", "Payload", (2.0, 2.2, [1, 2, 8, 30, 35, ANY, 0, ANY])),
        ("Magnetorquers", "Platform", (5.0, 1.3, [1, 3, 5, 20, 25, 60, 0, ANY])),
        ("GNSS receiver", "Platform", (2.0, 0.9, [1, 3, 6, 18, 30, 65, 0, ANY])),
    ];
    let orbit = Orbit::Tle([
        "1 44885U 19093G   24055.47450690  .00005228  00000-0  56684-3 0  9991".into(),
        "2 44885  97.8473 139.0522 0012434 335.2519  24.8100 14.88559378226444".into(),
    ]);
    let mut satellite = Satellite {
        name: "FloripaSat".into(),
        orbit: Some(orbit),
        bus_w: 0.4,
        battery: Some(Battery {
            capacity_ah: 2.6,
            initial_soc: 0.7,
            min_soc: 0.6,
            final_soc_min: Some(0.7),
            ..Battery::default()
        }),
        tasks: tasks
            .map(|(name, subsystem, figures)| Task { subsystem: subsystem.into(), ..task(name, figures) })
            .into(),
        ..Satellite::default()
    };
    let home = Station { min_elevation_deg: 5.0, ..Station::known(0) };
    satellite.tasks[1].in_sight_of = vec![home.name.clone()];
    Mission { stations: vec![home], ..mission("FloripaSat-like 3U", "2024-02-24T13:37:00Z", 97, satellite) }
}

fn lettered(size: Size, orbit: Orbit, battery: Option<Battery>, table: &[Figures]) -> Satellite {
    Satellite {
        name: "CubeSat".into(),
        orbit: Some(orbit),
        body: Body::Standard(size),
        bus_w: 0.3,
        battery,
        tasks: ('A'..).zip(table).map(|(letter, &figures)| task(&format!("Payload {letter}"), figures)).collect(),
        ..Satellite::default()
    }
}

pub const EQUINOX: &str = "2026-03-20T12:00:00Z";

/// Leaves the shadow at the start, so that a mission without a battery can begin at once.
fn morning_orbit() -> Orbit {
    Orbit::SunSynchronous(SunSynchronous { altitude_km: 628.0, ltan_h: 9.0, phase_deg: 250.0 })
}

/// The thesis's Table 16.
fn thesis_orbit() -> Orbit {
    Orbit::Elements(Elements {
        epoch: None,
        semi_major_axis_km: 7001.0,
        eccentricity: 0.0016,
        inclination_deg: 97.95,
        raan_deg: 225.78,
        arg_perigee_deg: 111.38,
        mean_anomaly_deg: 248.91,
    })
}

/// The thesis's Tables 18 and 20, ending as full as it began.
fn thesis_battery(capacity_ah: f64, initial_soc: f64) -> Option<Battery> {
    Some(Battery {
        capacity_ah,
        initial_soc,
        discharge_efficiency: 0.8,
        final_soc_min: Some(initial_soc),
        ..Battery::default()
    })
}

/// Table 12.
pub fn one_unit() -> Mission {
    let table = [
        (2.0, 1.0, [1, 4, 10, 100, 2, 100, 0, ANY]),
        (1.0, 1.3, [3, 3, 3, 100, 2, 100, 0, ANY]),
        (1.0, 0.9, [2, 5, 4, 100, 3, 100, 0, ANY]),
    ];
    mission("1U without a battery", EQUINOX, 100, lettered(Size::U1, morning_orbit(), None, &table))
}

/// Table 13.
pub fn two_units() -> Mission {
    let table = [
        (5.0, 1.0, [3, 15, 3, 40, 2, 100, 0, ANY]),
        (2.0, 1.23, [1, 11, 7, 60, 4, 80, 0, ANY]),
        (1.0, 0.8, [2, 5, 3, 80, 2, 100, 0, ANY]),
        (4.0, 1.3, [1, 7, 6, 65, 6, 90, 0, 40]),
        (1.0, 1.5, [1, 10, 4, 70, 2, 90, 0, ANY]),
        (3.0, 1.1, [1, 8, 4, 100, 4, 87, 40, 80]),
        (1.0, 1.1, [2, 7, 6, 100, 2, 60, 0, ANY]),
        (1.0, 0.9, [2, 9, 3, 100, 2, 100, 0, ANY]),
    ];
    mission("2U without a battery", EQUINOX, 100, lettered(Size::U2, morning_orbit(), None, &table))
}

/// Table 14.
pub fn three_units() -> Mission {
    let table = [
        (5.0, 3.2, [2, 3, 10, 12, 5, 78, 0, 40]),
        (2.0, 1.23, [1, 4, 2, 50, 4, 50, 0, ANY]),
        (1.0, 0.8, [2, 3, 3, 80, 2, 100, 0, ANY]),
        (4.0, 1.3, [1, 7, 6, 65, 6, 90, 0, 40]),
        (1.0, 1.5, [1, 10, 1, 70, 2, 60, 0, ANY]),
        (3.0, 1.1, [1, 8, 2, 100, 4, 87, 40, 80]),
        (1.0, 1.1, [2, 3, 4, 100, 2, 60, 0, ANY]),
        (1.0, 0.9, [3, 9, 3, 100, 2, 40, 0, ANY]),
    ];
    mission("3U with a camera", EQUINOX, 97, lettered(Size::U3, thesis_orbit(), thesis_battery(5.0, 0.75), &table))
}

/// Table 19.
pub fn six_units() -> Mission {
    let table = [
        (7.0, 0.19, [1, 8, 4, 4, 16, 16, 0, ANY]),
        (5.0, 0.45, [1, 8, 8, 8, 16, 16, 0, ANY]),
        (5.0, 0.11, [1, 9, 15, 15, 30, 30, 0, ANY]),
        (7.0, 0.19, [3, 62, 1, 6, 3, 29, 0, ANY]),
        (9.0, 0.19, [5, 69, 1, 6, 7, 22, 0, ANY]),
        (6.0, 0.11, [4, 21, 1, 19, 6, 35, 0, ANY]),
        (9.0, 0.28, [5, 47, 3, 19, 3, 28, 0, ANY]),
        (5.0, 0.28, [4, 63, 1, 9, 6, 40, 0, ANY]),
        (8.0, 0.02, [4, 49, 2, 11, 2, 29, 0, ANY]),
        (4.0, 1.11, [5, 18, 3, 18, 9, 34, 0, ANY]),
        (3.0, 1.11, [2, 19, 7, 38, 11, 65, 0, ANY]),
        (5.0, 0.85, [1, 6, 9, 47, 11, 58, 0, ANY]),
        (3.0, 0.72, [1, 3, 10, 20, 10, 68, 0, ANY]),
        (2.0, 0.85, [1, 3, 12, 28, 13, 88, 0, ANY]),
        (4.0, 1.11, [1, 4, 9, 25, 13, 44, 0, ANY]),
        (2.0, 0.85, [1, 2, 11, 51, 11, 56, 0, ANY]),
        (9.0, 0.85, [1, 4, 11, 45, 12, 53, 0, ANY]),
        (4.0, 1.1, [1, 2, 11, 72, 13, 65, 0, ANY]),
    ];
    mission("6U with 18 payloads", EQUINOX, 97, lettered(Size::U6, thesis_orbit(), thesis_battery(10.0, 0.85), &table))
}

/// The two-satellite mission of Seman and others, "An energy-aware task scheduling for quality-of-service assurance
/// in constellations of nanosatellites" (2022), Tables 3 to 5, half an orbit apart.
pub fn pair() -> Mission {
    let numbered = |first: usize, table: [Figures; 5]| {
        (first..).zip(table).map(|(number, figures)| task(&format!("Task {number}"), figures)).collect::<Vec<_>>()
    };
    let mut shared_tasks = numbered(
        1,
        [
            (1.0, 2.81, [0, 9, 8, 19, 22, 72, 0, ANY]),
            (10.0, 0.59, [2, 5, 1, 6, 9, 30, 0, ANY]),
            (4.0, 1.51, [0, 4, 5, 21, 23, 88, 0, ANY]),
            (8.0, 2.44, [2, 8, 10, 14, 17, 59, 0, ANY]),
            (2.0, 2.88, [2, 8, 2, 3, 18, 82, 0, ANY]),
        ],
    );
    for (index, (task, (least, most))) in
        shared_tasks.iter_mut().zip([(2, 40), (2, 23), (3, 18), (3, 37), (2, 40)]).enumerate()
    {
        (task.total_starts, task.synchronous, task.redundant) =
            (Limits(Some(least), Some(most)), index == 1, index != 1);
    }
    let efficiency = 0.9;
    let battery = Battery {
        initial_soc: 0.8,
        min_soc: 0.6,
        charge_efficiency: efficiency,
        discharge_efficiency: efficiency,
        final_soc_min: Some(0.76),
        final_soc_max: Some(0.84),
        ..Battery::default()
    };
    let first =
        Satellite { name: "Sat".into(), orbit: Some(thesis_orbit()), battery: Some(battery), ..Satellite::default() };
    let mut pair =
        Mission { model: BatteryModel::Published, shared_tasks, ..mission("Two satellites", EQUINOX, 96, first) };
    pair.set_constellation(Constellation::new(2, 1, 0));
    pair.satellites[0].tasks = numbered(
        6,
        [
            (3.0, 0.68, [1, 3, 8, 8, 17, 83, 0, ANY]),
            (9.0, 1.46, [2, 9, 8, 17, 22, 37, 0, ANY]),
            (6.0, 2.95, [2, 5, 8, 23, 24, 79, 0, ANY]),
            (5.0, 1.95, [2, 4, 9, 21, 24, 40, 0, ANY]),
            (7.0, 2.34, [2, 5, 6, 23, 24, 80, 0, ANY]),
        ],
    );
    pair.satellites[1].tasks = numbered(
        6,
        [
            (8.0, 2.47, [3, 5, 10, 18, 24, 31, 0, ANY]),
            (2.0, 2.26, [1, 8, 10, 11, 16, 27, 0, ANY]),
            (10.0, 1.69, [3, 5, 5, 21, 22, 86, 0, ANY]),
            (9.0, 1.18, [3, 8, 4, 4, 9, 71, 0, ANY]),
            (5.0, 2.29, [2, 6, 9, 14, 24, 43, 0, ANY]),
        ],
    );
    pair
}

/// 53°: 12/3/1, with made-up tasks that use each kind of sharing.
pub fn walker() -> Mission {
    let shared_tasks = vec![
        Task {
            total_starts: Limits(Some(12), Some(20)),
            redundant: true,
            ..task("Stereo imaging", (9.0, 2.6, [0, 2, 5, 10, 30, ANY, 0, ANY]))
        },
        Task { concurrent: Limits(Some(1), Some(2)), ..task("Relay", (6.0, 2.0, [0, 2, 6, 15, 30, ANY, 0, ANY])) },
        Task { synchronous: true, ..task("Clock sync", (3.0, 0.6, [2, 3, 2, 3, 25, 50, 0, ANY])) },
    ];
    let first = Satellite {
        name: "Sat".into(),
        orbit: Some(Orbit::Circular(Circular {
            altitude_km: 550.0,
            inclination_deg: 53.0,
            raan_deg: 0.0,
            phase_deg: 0.0,
        })),
        bus_w: 0.4,
        battery: Some(Battery { capacity_ah: 2.6, final_soc_min: Some(0.75), ..Battery::default() }),
        tasks: vec![
            task("Beacon", (4.0, 1.0, [0, ANY, 1, 2, 12, 20, 0, ANY])),
            task("Radiation monitor", (5.0, 1.2, [1, 2, 15, 40, 45, ANY, 0, ANY])),
            task("Data processing", (3.0, 2.8, [1, 3, 8, 30, 32, ANY, 0, ANY])),
        ],
        ..Satellite::default()
    };
    let mut walker = Mission { shared_tasks, redundancy_weight: 2.0, ..mission("Walker 12/3/1", EQUINOX, 96, first) };
    walker.set_constellation(Constellation::new(12, 3, 1));
    walker
}
