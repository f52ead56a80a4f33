//! The counted work that each family of benchmarks needs to reach its gap. It is the same on every machine.
#![cfg(feature = "cli")]

#[allow(dead_code)]
mod common;

use common::{preset, sunward};

/// A change may cost this many times a mission's recorded work. One that saves work should record the new figure.
const TOLERATED_FACTOR: f64 = 3.0;

/// In millions, from the last line of the log.
fn assert_work(command: &str, mission: &str, gap: &str, recorded: f64) {
    let arguments = [command, "-", "--gap", gap, "--time-limit", "300", "--log", "--json"];
    let (code, text) = sunward(&arguments, mission);
    let work: f64 = text.lines().last().and_then(|line| line.split_whitespace().next()?.parse().ok()).unwrap();
    let name = &serde_json::from_str::<serde_json::Value>(mission).unwrap()["name"];
    println!("{name}: {work}");
    assert!(
        code == 0 && work > 0.0 && work <= TOLERATED_FACTOR * recorded,
        "{name} took {work}, and {recorded} is recorded"
    );
}

#[test]
fn proofs_of_an_orbit() {
    assert_work("solve", &preset("floripasat").to_string(), "0", 14.0);
    assert_work("solve", &preset("6u").to_string(), "0", 16.0);
}

#[test]
fn everyday_missions() {
    assert_work("solve", include_str!("data/families/everyday_day.json"), "0.006", 313.0);
    assert_work("solve", include_str!("data/families/everyday_week.json"), "0.005", 1679.0);
}

#[test]
fn days_of_the_one_plan() {
    assert_work("plan", include_str!("data/families/one_plan_day.json"), "0.01", 70.0);
    assert_work("plan", include_str!("data/families/uhf.json"), "0.02", 170.0);
    assert_work("plan", include_str!("data/families/large_images.json"), "0.02", 219.0);
    assert_work("plan", include_str!("data/families/tasks_60.json"), "0.02", 604.0);
}

#[test]
fn fleets() {
    assert_work("plan", include_str!("data/families/fleet_6.json"), "0.04", 696.0);
    assert_work("solve", include_str!("../benches/missions/walker_50.json"), "0.02", 1953.0);
}
