//! The budget against a plain simulation of every step of the life, on the supply that plans use.

use super::result::{Budget, Standing};
use super::sizing::Sizing;
use crate::job::Options;
use crate::job::library::{budget, solve};
use crate::mission::ground::Light;
use crate::mission::load::Load;
use crate::mission::starter::{FROM_THE_ISS, SUN_SYNCHRONOUS, Starter, TYPICAL_PARTS};
use crate::mission::task::Per;
use crate::mission::values::{Body, Limits};
use crate::mission::{Mission, Task};
use crate::physics::orbit::time::Utc;
use crate::physics::power::attitude::{Attitude, Spin, SpinTarget};
use crate::physics::power::panels::Size;
use crate::physics::power::wings::Wings;

fn starter(size: Size, attitude: Attitude, days: usize) -> Starter {
    Starter {
        size,
        orbit: FROM_THE_ISS,
        launch: Utc::parse("2027-05-01").unwrap(),
        life_years: days as f64 / 365.25,
        attitude,
    }
}

/// With a beacon, a transmitter, a heater and a camera.
fn equipped(starter: Starter) -> Mission {
    let mut mission = starter.mission();
    for part in [2, 3, 7, 10] {
        let load = TYPICAL_PARTS[part].load(&mission.stations);
        mission.satellites[0].add_load(load);
    }
    mission
}

fn budget_of(mission: &Mission) -> Budget {
    budget(mission).unwrap().remove(0)
}

/// Supply, load and the share of the capacity that is left, in every step.
fn every_step(mission: &Mission, days: usize) -> Vec<[f64; 3]> {
    let mut steps = Vec::new();
    for mission in (0..days).map(|day| mission.on_day(day)) {
        let problem = mission.problem(&mission.power().unwrap());
        let satellite = &problem.satellites[0];
        let left = satellite.battery.unwrap().capacity_ah / mission.satellites[0].battery.unwrap().capacity_ah;
        steps
            .extend(satellite.supply_w.iter().zip(&satellite.bus_w).map(|(&supply_w, &bus_w)| [supply_w, bus_w, left]));
    }
    steps
}

fn lowest_soc(mission: &Mission, steps: &[[f64; 3]], load_factor: f64, capacity_wh: f64) -> f64 {
    let battery = mission.satellites[0].battery.unwrap();
    let (mut soc, mut lowest) = (battery.initial_soc, 1.0f64);
    for [supply_w, load_w, left] in steps {
        let net_w = (supply_w - load_w * load_factor).min(battery.max_current_a * battery.voltage_v);
        let stored_w =
            if net_w > 0.0 { net_w * battery.charge_efficiency } else { net_w / battery.discharge_efficiency };
        soc = (soc + stored_w * mission.step_s / 3600.0 / (capacity_wh * left)).min(1.0);
        lowest = lowest.min(soc);
    }
    lowest
}

#[test]
fn margin_and_battery_agree_with_every_step_of_the_life() {
    const DAYS: usize = 40;
    let spin = |rate_deg_s| Attitude::Spin(Spin { axis: [1.0, 1.0, 1.0], rate_deg_s, toward: SpinTarget::Inertial });
    let attitudes =
        [Attitude::Tumbling, Attitude::Nadir, Attitude::Magnetic, Attitude::Sun, spin(3.0), spin(0.2), Attitude::Ram];
    for (case, attitude) in attitudes.into_iter().enumerate() {
        let orbit = [FROM_THE_ISS, SUN_SYNCHRONOUS][case % 2].clone();
        let mut mission = equipped(Starter { orbit, ..starter(Size::U2, attitude, DAYS) });
        let satellite = &mut mission.satellites[0];
        satellite.solar.loss_per_year = 0.3;
        if case % 3 == 1 {
            // Here it is the battery that is short.
            satellite.body = Body::with_wings(Size::U3, Wings::Four);
            satellite.battery.as_mut().unwrap().capacity_ah = 1.0;
        }
        let (battery, found, steps) = (satellite.battery.unwrap(), budget_of(&mission), every_step(&mission, DAYS));
        let closes = |margin: f64, wh: f64| lowest_soc(&mission, &steps, 1.0 + margin, wh) >= battery.min_soc;
        let (margin, least_wh) = (found.margin.unwrap(), found.least_battery_wh.unwrap());
        assert!(
            closes(margin - 0.01, battery.full_wh()) && !closes(margin + 0.01, battery.full_wh()),
            "{attitude:?}: {margin}"
        );
        assert!(closes(0.0, least_wh * 1.03) && !closes(0.0, least_wh * 0.97), "{attitude:?}: {least_wh}");
        let until_worst = &steps[..(found.worst_battery_day + 1) * 1440];
        let [on_worst_day, ever] =
            [until_worst, &steps].map(|steps| lowest_soc(&mission, steps, 1.0, battery.full_wh()));
        assert!(on_worst_day < ever + 0.005, "{attitude:?}");
    }
}

#[test]
fn each_sizing_just_keeps_the_margin() {
    for power_w in [0.0, 0.9] {
        let mut mission = equipped(starter(Size::U2, Attitude::Tumbling, 30));
        mission.satellites[0].add_load(Load::new("Payload", 2.0 * power_w, 0.5));
        let sizing = budget_of(&mission).sizing;
        assert!(sizing.len() >= 2, "{sizing:?}");
        for change in sizing.into_iter().filter(|it| !matches!(it, Sizing::Duty { duty: 1.0, .. })) {
            let mut changed = mission.clone();
            change.apply(&mut changed.satellites[0]);
            let after = budget_of(&changed);
            assert_eq!(after.standing(&changed), Standing::KeepsMargin, "{change:?}");
            assert!(after.margin.unwrap() < 0.215, "{change:?}: {:?}", after.margin);
        }
    }
}

#[test]
fn no_battery_makes_up_for_too_little_supply() {
    let mut mission = starter(Size::U1, Attitude::Tumbling, 30).mission();
    mission.satellites[0].bus_w = 3.0;
    let found = budget_of(&mission);
    assert!(!found.closes && found.margin.unwrap() < -0.3 && found.least_battery_wh.is_none());
    assert!(matches!(found.sizing[..], [Sizing::CellsTimes(1.5..)]), "{:?}", found.sizing);
}

#[test]
fn every_new_mission_keeps_its_margin_and_has_a_plan() {
    for size in Size::ALL {
        for attitude in [Attitude::Tumbling, Attitude::Magnetic, Attitude::Nadir, Attitude::Ram, Attitude::Sun] {
            for orbit in [FROM_THE_ISS, SUN_SYNCHRONOUS] {
                let mut mission = Starter { orbit, ..starter(size, attitude, 35) }.mission();
                mission.satellites[0].age_years = 3.0;
                let found = budget_of(&mission);
                assert_eq!(
                    found.standing(&mission),
                    Standing::KeepsMargin,
                    "{size:?} {attitude:?}: {:?}",
                    found.margin
                );
                assert_eq!(solve(&mission, Options::default()).unwrap().objective, Some(0.0));
            }
        }
    }
}

#[test]
fn a_required_task_counts_for_its_least_and_an_optional_one_for_nothing() {
    let mut mission = starter(Size::U2, Attitude::Tumbling, 20).mission();
    let heater = Task {
        name: "Heater".into(),
        power_w: 2.0.into(),
        starts: Limits(Some(10), None),
        starts_per: Some(Per::Day),
        duration: Limits(Some(9), Some(20)),
        light: Some(Light::Eclipse),
        ..Task::default()
    };
    mission.satellites[0].tasks = vec![heater, Task { name: "Camera".into(), ..Task::default() }];
    let found = budget_of(&mission);
    let tasks_w = found.loads.iter().find(|load| load.name == "Required tasks").unwrap().mean_w;
    assert!((tasks_w / (2.0 * 90.0 / 1440.0) - 1.0).abs() < 0.15, "{tasks_w}");
    assert!([found.worst_battery_day, found.worst_energy_day].iter().all(|day| found.sampled_days.contains(day)));
}

#[test]
fn each_mode_has_the_margin_that_it_would_have_if_planned() {
    let mut mission = equipped(starter(Size::U3, Attitude::Nadir, 10));
    mission.satellites[0].add_operating_mode();
    let safe = &mut mission.satellites[0].operating_modes[1];
    (safe.attitude, safe.duties) = (Some(Attitude::Tumbling), [("Three-axis control (typical)".into(), 0.0)].into());
    let nominal = budget_of(&mission);
    mission.satellites[0].planned_mode = Some("Safe".into());
    let safe = budget_of(&mission);
    assert_eq!(nominal.modes.iter().map(|mode| mode.margin).collect::<Vec<_>>(), [nominal.margin, safe.margin]);
    assert!(safe.margin.unwrap() > nominal.margin.unwrap() + 0.5);
    let bus_w = |mission: &Mission| mission.problem(&mission.power().unwrap()).satellites[0].bus_w[0];
    let nominal_w = bus_w(&Mission::from_json(&mission.to_json().replace("\"planned_mode\": \"Safe\",", "")).unwrap());
    assert!((nominal_w - bus_w(&mission) - 1.7 / 0.9).abs() < 1e-9);
}

#[test]
fn planning_another_day_leaves_the_budget_alone() {
    let mission = equipped(starter(Size::U2, Attitude::Tumbling, 30));
    let (first, later) = (budget_of(&mission), budget_of(&mission.on_day_of_life(17)));
    assert!((first.margin.unwrap() - later.margin.unwrap()).abs() < 2e-4 && first.worst_day == later.worst_day);
    let planned_w = mission.on_day_of_life(17).supply().unwrap()[0].supply_w.iter().sum::<f64>() / 1440.0;
    assert!((planned_w / first.days[17].supply_w - 1.0).abs() < 0.003);
    let last = &first.waterfall[first.waterfall.len() - 2];
    assert!((last.left_w / first.days[first.worst_energy_day].supply_w - 1.0).abs() < 1e-3, "{last:?}");
}

#[test]
fn the_battery_swings_once_in_each_eclipse() {
    let found = budget_of(&Starter { orbit: SUN_SYNCHRONOUS, ..starter(Size::U1, Attitude::Tumbling, 10) }.mission());
    let cycling = found.cycling.unwrap();
    // Orbits of 95.8 min, and 0.667 W for about 35 min from 9.36 Wh at 95%.
    assert!((150..=151).contains(&cycling.cycles) && (cycling.mean_swing - 0.0437).abs() < 0.002, "{cycling:?}");
}

#[test]
fn loads_and_the_reserve_reach_the_plan() {
    let text = r#"{"format": 1, "steps": 4, "reserve": 0.1, "stations": [{"name": "Home", "lat_deg": 0, "lon_deg": 0}],
        "satellites": [{"supply_w": [10, 10, 0, 0], "access": {"Home": [[90, 150]]}, "bus_w": 1, "tasks": [], "loads": [
            {"name": "Heater", "power_w": 2, "count": 2, "duty": 0.25, "light": "eclipse", "efficiency": 0.5},
            {"name": "Radio", "power_w": 6, "in_sight_of": ["Home"], "light": "sunlight"}]}]}"#;
    let mission = Mission::from_json(text).unwrap();
    let power = mission.power().unwrap();
    let satellite = &mission.problem(&power).satellites[0];
    assert_eq!(satellite.supply_w, [9.0, 9.0, 0.0, 0.0]);
    assert_eq!(satellite.bus_w.iter().map(|watts| (watts / 1.1).round()).collect::<Vec<_>>(), [1.0, 4.0, 3.0, 3.0]);
    let peak_w = mission.peak_bus_w(&mission.satellites[0], &power[0]);
    assert_eq!(peak_w.iter().map(|watts| (watts / 1.1).round()).collect::<Vec<_>>(), [1.0, 7.0, 9.0, 9.0]);
}
