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
