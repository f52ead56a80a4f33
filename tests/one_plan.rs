//! The one plan's search through the command line: its proofs, its first plan, its threads and its explanations.
#![cfg(feature = "cli")]

mod common;

use common::{json_of, preset, sunward};
use serde_json::{Value, json};

fn data(name: &str) -> Value {
    serde_json::from_str(&std::fs::read_to_string(format!("tests/data/{name}.json")).unwrap()).unwrap()
}

fn plan(mission: &Value, gap: &str) -> Value {
    json_of(&["plan", "-", "--gap", gap, "--time-limit", "inf"], &mission.to_string())
}

/// The values are HiGHS's.
#[test]
fn an_observation_of_several_steps_pays_its_targets_price_once() {
    for (number, best) in [(1, 100.0), (2, 108.0), (3, 140.0)] {
        let plan = plan(&data(&format!("faults/wrong-optimal-{number}")), "0");
        assert_eq!((plan["status"].as_str(), plan["objective"].as_f64()), (Some("optimal"), Some(best)));
    }
}

#[test]
fn what_is_required_is_planned_first_whatever_else_is_offered() {
    let mut in_seconds = preset("observer");
    (in_seconds["step_s"], in_seconds["steps"]) = (json!(1), json!(86_400));
    in_seconds["satellites"][0]["tasks"] = json!([
        {"name": "Fine pointing", "power_w": 1.8, "priority": -1, "duration": [180, 1200]},
        {"name": "Beacon", "power_w": 2.6, "priority": 4, "duration": [60, 60], "period": [900, 1800]},
    ]);
    in_seconds["satellites"][0]["exclusive"] = json!([["Beacon", "@radio"]]);
    let names =
        ["faults/no-plan-28-tasks-240-steps", "faults/fix-gives-no-plan", "families/tasks_60", "families/fleet_6"];
    for mission in names.map(data).into_iter().chain([in_seconds]) {
        let (code, text) = sunward(&["plan", "-", "--gap", "inf", "--time-limit", "inf", "--log"], mission.to_string());
        assert!(code == 0 && text.trim_end().ends_with("first plan"), "{}: {text}", mission["name"]);
    }
}

#[test]
fn a_plan_that_reaches_its_gap_is_the_same_on_any_number_of_threads() {
    for (name, gap) in [("families/one_plan_day", "0.006"), ("families/fleet_6", "0.04")] {
        let [one, three] = ["1", "3"].map(|threads| {
            let plan = json_of(
                &["plan", "-", "--gap", gap, "--time-limit", "inf", "--threads", threads],
                &data(name).to_string(),
            );
            (plan["bound"].clone(), plan["satellites"].clone())
        });
        assert!(one.0.is_number() && one == three, "{name}");
    }
}

fn explanation(mission: &Value) -> (String, Vec<Value>) {
    let explanation = &plan(mission, "0")["explanation"];
    (explanation["conflict"].as_str().unwrap().into(), explanation["fixes"].as_array().unwrap().clone())
}

fn assert_each_has_a_plan(fixes: &[Value]) {
    assert!(!fixes.is_empty());
    for fix in fixes {
        let (code, text) = sunward(&["plan", fix["link"].as_str().unwrap(), "--gap", "inf"], "");
        assert_eq!(code, 0, "{}: {text}", fix["description"]);
    }
}

#[test]
fn an_impossible_fleet_is_explained_by_the_satellites_at_fault() {
    let mut fleet = data("faults/fleet-unexplained");
    let (conflict, fixes) = explanation(&fleet);
    assert_eq!(
        conflict,
        "Observer 3 has no plan even on its own. The battery must stay above 65%, but it starts at 50%."
    );
    assert_each_has_a_plan(&fixes);

    fleet["satellites"][4]["battery"]["initial_soc"] = json!(0.55);
    let (conflict, fixes) = explanation(&fleet);
    assert!(conflict.starts_with("Observer 3 and Observer 5 have no plan even on their own."), "{conflict}");
    assert_each_has_a_plan(&fixes);
}

#[test]
fn a_station_that_cannot_hear_everyone_is_named() {
    let station = |name: &str| json!({"name": name, "lat_deg": 0, "lon_deg": 0, "rate_bps": 100_000, "energy_j_per_bit": 0, "efficiency": 1, "turnaround_s": 120});
    let satellite = |name: &str, station: &str| {
        let data = json!({"capacity_bits": 80_000_000, "initial_bits": 12_000_000, "rate_bps": 0, "final_bits_max": 0});
        json!({"name": name, "supply_w": vec![1; 12], "data": data, "access": {station: [[120, 360]]}})
    };
    let satellites = [satellite("A", "Delft"), satellite("B", "Delft"), satellite("C", "Kiruna")];
    let stations = [station("Kiruna"), station("Delft")];
    let (conflict, fixes) = explanation(
        &json!({"format": 1, "purpose": "all", "steps": 12, "stations": stations, "satellites": satellites}),
    );
    assert!(conflict.starts_with("Each satellite has a plan on its own, but Delft cannot take all"), "{conflict}");
    assert_eq!(fixes[0]["description"], "Take away the turnaround of Delft");
    assert_each_has_a_plan(&fixes);
}

#[test]
fn a_larger_battery_that_is_offered_leaves_room() {
    let mut small = data("faults/fix-gives-no-plan");
    small["satellites"][0]["battery"]["capacity_ah"] = json!(0.5);
    let (_, fixes) = explanation(&small);
    assert_each_has_a_plan(&fixes);
    let mut fixed = json_of(&["import", fixes[0]["link"].as_str().unwrap()], "");
    assert!(fixed["satellites"][0]["battery"]["capacity_ah"].as_f64() > Some(0.5), "{}", fixes[0]["description"]);
    fixed["satellites"][0]["bus_w"] = json!(1.02 * small["satellites"][0]["bus_w"].as_f64().unwrap());
    assert_eq!(sunward(&["plan", "-", "--gap", "inf"], fixed.to_string()).0, 0);
}

#[test]
fn with_no_plan_in_the_time_it_says_what_to_try() {
    let (code, text) = sunward(&["plan", "-", "--time-limit", "0"], preset("observer").to_string());
    assert!(code == 4 && text.contains("Try a longer time limit, longer steps"), "{text}");
}
