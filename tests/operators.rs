//! What an operator does with a plan: go on to the next day, and export it.

mod common;

use common::{json_of, preset, sunward};
use serde_json::{Value, json};

fn link(mission: &Value) -> String {
    let (code, text) = sunward(&["link", "-"], mission.to_string());
    assert_eq!(code, 0, "{text}");
    text.trim().to_owned()
}

/// Any plan will do, so the gap is wide.
fn plan(mission: &Value) -> Value {
    let plan = json_of(&["plan", "-", "--gap", "0.2"], &mission.to_string());
    assert!(plan["objective"].is_number(), "{plan}");
    plan
}

fn with_plan(command: &[&str], mission: &Value, plan: &Value) -> (i32, String) {
    sunward(&[command, &[&link(mission), "-"]].concat(), plan.to_string())
}

fn next(mission: &Value, plan: &Value) -> Value {
    let (code, text) = with_plan(&["next"], mission, plan);
    assert_eq!(code, 0, "{text}");
    serde_json::from_str(&text).unwrap()
}

fn items(list: &Value) -> &[Value] {
    list.as_array().map_or(&[], Vec::as_slice)
}

/// One plan of the two. A task's runs that meet at the seam become one.
fn joined(first: &Value, second: &Value, steps: u64) -> Value {
    let later = |run: &Value| json!([run[0].as_u64().unwrap() + steps, run[1].as_u64().unwrap() + steps]);
    let mut satellites = Vec::new();
    for (early, late) in items(&first["satellites"]).iter().zip(items(&second["satellites"])) {
        let mut both = json!({ "tasks": [] });
        for (before, after) in items(&early["tasks"]).iter().zip(items(&late["tasks"])) {
            let (mut runs, mut modes) = (items(&before["runs"]).to_vec(), items(&before["modes"]).to_vec());
            for (number, run) in items(&after["runs"]).iter().map(later).enumerate() {
                let mode = items(&after["modes"]).get(number);
                if let Some(last) = runs.last_mut().filter(|last| last[1] == run[0]) {
                    assert_eq!(modes.last(), mode);
                    last[1] = run[1].clone();
                } else {
                    runs.push(run);
                    modes.extend(mode.cloned());
                }
            }
            both["tasks"].as_array_mut().unwrap().push(json!({ "name": before["name"], "runs": runs, "modes": modes }));
        }
        for (list, key) in [("contacts", "station"), ("observations", "target")] {
            let moved = items(&late[list]).iter().map(|visit| json!({ key: visit[key], "run": later(&visit["run"]) }));
            both[list] = items(&early[list]).iter().cloned().chain(moved).collect();
        }
        satellites.push(both);
    }
    json!({ "satellites": satellites })
}

#[test]
fn two_days_join_into_one_valid_plan() {
    let mut today = preset("observer");
    // Orbits are counted from each plan's start, so limits for each orbit fall differently in the joined plan.
    for task in today["satellites"][0]["tasks"].as_array_mut().unwrap() {
        if task["starts_per"] == "orbit" {
            (task["starts_per"], task["starts"]) = (json!("day"), json!([5, 25]));
        }
    }
    // So that a run is sure to be in progress at midnight.
    today["satellites"][0]["tasks"][1]["pinned"] = json!([[1436, 1440]]);
    let first = plan(&today);
    assert_eq!(first["satellites"][0]["tasks"][1]["continues"], true);
    let tomorrow = next(&today, &first);
    let second = plan(&tomorrow);

    let observed = items(&first["satellites"][0]["observations"]).len();
    assert!(observed > 0);
    assert_eq!(items(&tomorrow["imaging"]["targets"]).len(), items(&today["imaging"]["targets"]).len() - observed);
    assert_eq!(tomorrow["start"], "2026-03-21T00:00:00Z");
    assert_eq!(tomorrow["satellites"][0]["history"]["Science"]["started_ago_s"], 240.0);

    today["steps"] = json!(2880);
    today["satellites"][0]["tasks"][1]["pinned"] = json!([]);
    let (code, text) = with_plan(&["check", "--json"], &today, &joined(&first, &second, 1440));
    assert_eq!(code, 0, "{text}");
    let value = |plan: &Value| plan["objective"].as_f64().unwrap();
    assert!((value(&serde_json::from_str(&text).unwrap()) - value(&first) - value(&second)).abs() < 0.01, "{text}");
}

const HOSTILE: &str = "=A\nreboot\u{2028}{mode}";

/// Ten steps on two satellites, and a plan for them that ends in the middle of things.
fn small() -> (Value, Value) {
    let satellite = json!({
        "name": "One", "supply_w": vec![9; 10], "data": { "rate_bps": 0 },
        "access": { "Home": [[0, 900]], HOSTILE: [[0, 600]], "Later": [[700, 900]] },
        "radio": { "commands": { "start": "tx {station} {duration_s}", "stop": "tx off" } },
        "sensor": { "needs": ["Point"], "turn_s": 180, "commands": { "start": "{\"shoot\": \"{target}\"}" } },
        "tasks": [
            { "name": "Lab", "needs": ["Point"], "commands": { "start": "lab {mode} {unix_s}", "stop": "lab off" },
              "modes": [{ "name": "Low", "power_w": 1, "priority": 1 }, { "name": "High", "power_w": 2, "priority": 3 }] },
            { "name": "Point", "power_w": 1, "priority": 0, "commands": { "start": "point on", "stop": "point off" } },
        ],
    });
    let target = |name: &str| json!({ "name": name, "lat_deg": 1, "lon_deg": 2, "profit": 5, "duration_s": 60, "min_elevation_deg": 0, "memory_bits": 8000 });
    let mission = json!({
        "format": 1, "start": "2026-01-01T00:00:00Z", "steps": 10, "purpose": "all",
        "satellites": [satellite, { "name": "Two", "supply_w": vec![9; 10], "access": {}, "data": { "rate_bps": 0 } }],
        "stations": [{ "name": "Home", "lat_deg": 0, "lon_deg": 0, "turnaround_s": 120 }],
        "imaging": { "targets": [target(HOSTILE), target("Later")] },
    });
    let plan = json!({ "satellites": [{
        "tasks": [
            { "name": "Lab", "runs": [[1, 3], [8, 10]], "modes": ["Low", "High"] },
            { "name": "Point", "runs": [[1, 3], [8, 10]] },
        ],
        "observations": [{ "target": HOSTILE, "run": [8, 9] }],
        "contacts": [{ "station": "Home", "run": [9, 10] }],
    }, { "tasks": [] }] });
    (mission, plan)
}

#[test]
fn the_next_mission_has_the_state_at_the_end() {
    let (mission, plan) = small();
    let next = next(&mission, &plan);
    let satellite = &next["satellites"][0];
    assert_eq!(
        satellite["history"]["Lab"],
        json!({ "started_ago_s": 120, "ended_ago_s": 420, "running": true, "mode": "High" })
    );
    assert_eq!([&satellite["sensor"]["ready_s"], &next["stations"][0]["ready_s"]], [120.0, 120.0]);
    assert_eq!(satellite["access"], json!({ "Home": [[0, 300]], "Later": [[100, 300]] }));
}

#[test]
fn commands_come_in_a_safe_order_and_each_on_one_line() {
    let (mission, plan) = small();
    let expected = [
        "00:01:00Z\tOne\tpoint on",
        "00:01:00Z\tOne\tlab Low 1767225660",
        "00:03:00Z\tOne\tlab off",
        "00:03:00Z\tOne\tpoint off",
        "00:08:00Z\tOne\tpoint on",
        "00:08:00Z\tOne\tlab High 1767226080",
        "00:08:00Z\tOne\t{\"shoot\": \"=A reboot {mode}\"}",
        "00:09:00Z\tOne\ttx Home 60",
        "00:10:00Z\tOne\ttx off",
    ];
    assert_eq!(
        with_plan(&["commands"], &mission, &plan),
        (0, expected.map(|it| format!("2026-01-01T{it}\n")).concat())
    );

    // Of the runs in progress, one is stopped at once and the other is not started again.
    let tasks = json!([{ "name": "Lab", "runs": [], "modes": [] }, { "name": "Point", "runs": [[0, 2]] }]);
    let after = json!({ "satellites": [{ "tasks": tasks, "contacts": [] }, { "tasks": [] }] });
    assert_eq!(
        with_plan(&["commands"], &next(&mission, &plan), &after).1,
        "2026-01-01T00:10:00Z\tOne\tlab off\n2026-01-01T00:12:00Z\tOne\tpoint off\n"
    );
}

#[test]
fn the_list_has_everything_in_order_in_each_form() {
    let (mission, plan) = small();
    let list: Value = serde_json::from_str(&with_plan(&["list", "--json"], &mission, &plan).1).unwrap();
    let all = items(&list["activities"]);
    let names: Vec<&Value> = all.iter().map(|entry| &entry["name"]).collect();
    assert_eq!(names, ["Lab", "Point", "Lab", "Point", HOSTILE, "Home"]);
    assert_eq!((&all[2]["mode"], &all[2]["continues"]), (&json!("High"), &json!(true)));
    assert_eq!(all[4]["delivered_s"], 600.0);

    let csv = with_plan(&["list", "--csv"], &mission, &plan).1;
    assert!(csv.contains("One,task,Lab,High,8,10,0,,continues") && csv.contains("observation,\"'=A"), "{csv}");
    let calendar = with_plan(&["list", "--ics"], &mission, &plan).1;
    assert_eq!(calendar.matches("BEGIN:VEVENT").count(), 6);
    assert!(calendar.contains("SUMMARY:One: Image of =A\\nreboot"), "{calendar}");
}

#[test]
fn nothing_is_made_from_a_broken_plan_or_template() {
    let (mut mission, mut plan) = small();
    plan["satellites"][0]["tasks"][1]["runs"] = json!([]);
    for command in ["list", "commands", "next"] {
        let (code, text) = with_plan(&[command], &mission, &plan);
        assert!(code == 2 && text.contains("Lab runs without Point"), "{text}");
    }
    mission["satellites"][0]["radio"]["commands"]["stop"] = json!("tx {staton}");
    let (code, text) = sunward(&["link", "-"], mission.to_string());
    assert!(code == 2 && text.contains("radio.commands.stop: there is no field {staton}"), "{text}");
}

#[test]
fn a_longer_horizon_has_a_plan_and_the_old_default_is_unchanged() {
    let released = include_str!("data/format-1/floripasat.json");
    assert_eq!(preset("floripasat"), serde_json::from_str::<Value>(released).unwrap());
    let sweep =
        ["study", "-", "--set", "steps", "--from", "1440", "--to", "1440", "--gap", "0.2", "--time-limit", "60"];
    let rows = json_of(&sweep, released);
    // A day holds the example's one orbit, whose best value is proven.
    assert!(rows["rows"][0]["Value"].as_f64().is_some_and(|value| value > 1542.0), "{rows}");
}

#[test]
fn the_frozen_sample_of_the_one_plan_opens_whole_from_its_link() {
    let sample: Value = serde_json::from_str(include_str!("data/format-1/one-plan.json")).unwrap();
    assert_eq!(json_of(&["import", &link(&sample)], ""), sample);
}
