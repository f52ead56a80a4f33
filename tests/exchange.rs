//! Element files in, and tables and calendars out, through the command line.
#![cfg(feature = "cli")]

mod common;

use common::{json_of, preset, sunward};
use serde_json::{Map, Value, json};

#[test]
fn each_awkward_element_file_gives_its_expected_result() {
    let files: Map<String, Value> = serde_json::from_str(include_str!("data/elements/expected.json")).unwrap();
    assert_eq!(files.len(), 20);
    for (name, expected) in files {
        let path = format!("{}/tests/data/elements/{name}", env!("CARGO_MANIFEST_DIR"));
        if let Some(cause) = expected["refuse"].as_str() {
            let (code, text) = sunward(&["elements", &path], "");
            assert!(code == 2 && text.contains(cause), "{name}: {text}");
            continue;
        }
        let read = json_of(&["elements", &path], "");
        assert_eq!(read["warnings"] != json!([]), expected["warning"], "{name}");
        let [sets, wanted] = [&read, &expected].map(|it| it["satellites"].as_array().unwrap());
        assert_eq!(sets.len(), wanted.len(), "{name}");
        for (set, wanted) in sets.iter().zip(wanted) {
            for (key, value) in wanted.as_object().unwrap() {
                let close =
                    set[key].as_f64().zip(value.as_f64()).is_some_and(|(a, b)| (a - b).abs() <= 1e-12 * b.abs());
                assert!(close || set[key] == *value, "{name}: {key} is {}, not {value}", set[key]);
            }
        }
    }
}

/// Whether `got` has all that `want` has. Loads count as tasks, and tasks come in any order.
fn has(got: &Value, want: &Value) -> bool {
    match (got, want) {
        (Value::Object(_), Value::Object(want)) => want.iter().all(|(key, want)| match (&key[..], &got[key]) {
            ("tasks", _) => {
                let all: Vec<&Value> =
                    ["tasks", "loads"].iter().flat_map(|key| got[key].as_array()).flatten().collect();
                let want = want.as_array().unwrap();
                all.len() == want.len() && want.iter().all(|task| all.iter().any(|own| has(own, task)))
            }
            (_, own) => has(own, want),
        }),
        (Value::Array(got), Value::Array(want)) => {
            got.len() == want.len() && got.iter().zip(want).all(|(a, b)| has(a, b))
        }
        (Value::Number(got), Value::Number(want)) => (got.as_f64().unwrap() - want.as_f64().unwrap()).abs() < 1e-3,
        _ => got == want,
    }
}

#[test]
fn each_kind_of_file_that_teams_have_gives_its_expected_result() {
    let files: Map<String, Value> = serde_json::from_str(include_str!("data/files/expected.json")).unwrap();
    let satellite = json!({"name": "Sat", "orbit": {"sun_synchronous": {"altitude_km": 550, "ltan_h": 10.5}}});
    let home = json!({"name": "Home", "lat_deg": 60, "lon_deg": 20});
    let mission = json!({"format": 1, "start": "2026-03-20T12:00:00Z", "steps": 97, "satellites": [satellite], "stations": [home]});
    assert_eq!(files.len(), 32);
    for (name, case) in files {
        let path = format!("{}/tests/data/files/{name}", env!("CARGO_MANIFEST_DIR"));
        let words = case["command"].as_array().unwrap().iter().map(|word| word.as_str().unwrap());
        let arguments: Vec<&str> = words
            .map(|word| [word, "-", &path][usize::from(word == "{mission}") + 2 * usize::from(word == "{file}")])
            .collect();
        let (code, text) =
            sunward(&arguments, if arguments.contains(&"-") { mission.to_string() } else { String::new() });
        if let Some(causes) = case["expect"]["refusal_names"].as_array() {
            let message = text.replace(&path, "");
            let is_named = |cause: &Value| cause.as_str().unwrap().split('|').any(|word| message.contains(word));
            assert!(code == 2 && causes.iter().all(is_named), "{name}: {text}");
        } else {
            let got = serde_json::Deserializer::from_str(&text).into_iter::<Value>().next().and_then(Result::ok);
            assert!(code == 0 && has(&got.unwrap(), &case["expect"]), "{name}: {text}");
        }
    }
}

#[test]
fn flags_choose_the_sheet_the_mode_the_kind_and_a_column() {
    let path = |name: &str| format!("{}/tests/data/files/{name}", env!("CARGO_MANIFEST_DIR"));
    let (code, text) = sunward(&["import", &path("modes.xlsx")], "");
    assert!(code == 2 && text.contains("Safe, Nominal and Imaging") && text.contains("--mode"), "{text}");
    for (file, flags, expected) in [
        ("modes.xlsx", &["--mode", "safe"][..], r#""planned_mode": "Safe""#),
        ("modes.xlsx", &["--sheet", "Stations", "--add"], r#""name": "Roof""#),
        ("id_and_name.csv", &["--kind", "targets"], r#""purpose": "imaging""#),
        ("elev_is_height.csv", &["--column", "elev=min elevation"], r#""min_elevation_deg": 48"#),
        ("excel_japan.csv", &["--encoding", "shift_jis"], "カメラ"),
    ] {
        let (code, text) = sunward(&[&["import", &path(file)], flags].concat(), "");
        assert!(code == 0 && text.contains(expected), "{flags:?}: {text}");
    }
}

#[test]
fn a_pass_keeps_its_uid_and_an_empty_calendar_holds_a_time_zone() {
    let uids = |mission: &str| {
        let (_, calendar) = sunward(&["passes", "-", "--ics"], mission);
        calendar
            .lines()
            .filter(|line| line.starts_with("UID:"))
            .map(String::from)
            .collect::<std::collections::BTreeSet<_>>()
    };
    let [before, after] =
        [include_str!("data/faults/uid-before.json"), include_str!("data/faults/uid-after.json")].map(uids);
    assert!(before.len() == 21 && after.len() > 21 && before.is_subset(&after), "{before:?} {after:?}");
    let (_, empty) = sunward(&["passes", "-", "--ics"], preset("1u").to_string());
    assert!(empty.contains("BEGIN:VTIMEZONE") && !empty.contains("VEVENT"), "{empty}");
}

#[test]
fn a_name_stays_text_where_semicolons_split_the_cells() {
    let mut mission = preset("three-stations");
    mission["satellites"][0]["name"] = json!("x;=1+1;\"@a");
    let (_, table) = sunward(&["passes", "-", "--csv"], mission.to_string());
    assert!(table.contains("x;'=1+1;'\"\"@a"), "{table}");
}

#[test]
fn awkward_names_stay_text_in_csv_and_calendars() {
    let name = format!("=SUM(1;2), <b>\"é\"\nEND:VEVENT\\{}", "é".repeat(50));
    let mut mission = preset("three-stations");
    mission["satellites"][0]["name"] = json!(name);
    for command in ["passes", "downlink"] {
        let (_, table) = sunward(&[command, "-", "--csv"], mission.to_string());
        let rows: Vec<_> = csv::Reader::from_reader(table.as_bytes()).into_records().map(Result::unwrap).collect();
        assert!(rows.len() > 3 && rows.iter().all(|row| row[0] == format!("'{name}") && row[2].ends_with('Z')));

        let (_, calendar) = sunward(&[command, "-", "--ics"], mission.to_string());
        let lines: Vec<&str> = calendar.split("\r\n").collect();
        assert!(lines.iter().all(|line| line.len() <= 75 && !line.contains('\n')));
        assert_eq!(lines.iter().filter(|line| line.starts_with("END:VEVENT")).count(), rows.len());
        let (unfolded, start) = (calendar.replace("\r\n ", ""), rows[0][2].replace(['-', ':'], ""));
        assert!(unfolded.contains("SUMMARY:=SUM(1\\;2)\\, <b>\"é\"\\nEND:VEVENT\\\\éé"), "{unfolded}");
        assert!(unfolded.contains(&format!("DTSTART:{}", &start[..13])), "{start}");
    }
}

#[test]
fn the_schedule_is_listed_in_utc() {
    let satellite =
        json!({"name": "S", "supply_w": [0, 2, 2, 0], "tasks": [{"name": "A", "power_w": 2, "priority": 1}]});
    let mission = json!({"format": 1, "start": "2026-12-31T23:58:00Z", "steps": 4, "satellites": [satellite]});
    let (code, table) = sunward(&["solve", "-", "--csv"], mission.to_string());
    assert_eq!((code, table.lines().nth(1)), (0, Some("S,A,2026-12-31T23:59:00Z,2027-01-01T00:01:00Z,1,3,2")));
}
