//! The command line's output and exit codes.
#![cfg(feature = "cli")]

mod common;

use common::{json_of, preset, sunward};
use serde_json::{Value, json};

fn example() -> String {
    sunward(&["preset", "floripasat"], "").1
}

#[test]
fn a_preset_goes_through_link_solve_and_check() {
    assert!(json_of(&["preset"], "").as_array().unwrap().contains(&json!("floripasat")));
    let fragment = json_of(&["link", "-"], &example())["fragment"].as_str().unwrap().to_owned();
    let mut plan = json_of(&["solve", &format!("https://example.org/{fragment}")], "");
    assert_eq!((&plan["status"], &plan["objective"], &plan["bound"]), (&json!("optimal"), &json!(1542), &json!(1542)));
    assert_eq!(plan["satellites"][0]["soc"].as_array().unwrap().len(), 97);
    assert_eq!(
        sunward(&["check", &fragment, "-"], plan.to_string()),
        (0, "The plan keeps every rule. Its value is 1,542.\n".into())
    );

    plan["objective"] = json!(1600);
    assert_eq!(
        sunward(&["check", &fragment, "-"], plan.to_string()),
        (1, "the objective is 1542, not the 1600 reported\n".into())
    );
    let (code, table) = sunward(&["solve", &fragment], "");
    assert!(
        code == 0 && table.starts_with("Best possible plan: value 1,542.") && table.contains("Deepest swing"),
        "{table}"
    );
}

#[test]
fn power_gives_the_eclipse_and_the_simple_model_follows_it() {
    let power =
        &json_of(&["power", "-"], &example().replace(r#""bus_w""#, r#""sunlit_w": 7, "bus_w""#))["satellites"][0];
    let [entry_s, exit_s] = ["entry_s", "exit_s"].map(|key| power["eclipses"][0][key].as_f64().unwrap());
    assert!(((exit_s - entry_s) / 60.0 - 34.7).abs() < 0.05);
    let total_w: f64 = power["supply_w"].as_array().unwrap().iter().map(|watts| watts.as_f64().unwrap()).sum();
    assert!((total_w - 7.0 * (97.0 - (exit_s - entry_s) / 60.0)).abs() < 0.05);
}

#[test]
fn each_pareto_point_is_a_link_to_the_same_plan() {
    let front = json_of(&["pareto", "-", "--points", "4", "--time-limit", "inf"], &preset("pair").to_string());
    let points = front["points"].as_array().unwrap();
    let value = |point: &Value, key: &str| point[key].as_f64().unwrap();
    assert_eq!(points.len(), 4);
    assert!(points.windows(2).all(|pair| value(&pair[0], "shared") < value(&pair[1], "shared")
        && value(&pair[0], "individual") > value(&pair[1], "individual")));
    let again = json_of(&["solve", points[1]["fragment"].as_str().unwrap(), "--time-limit", "inf"], "");
    assert_eq!(again["satellites"], points[1]["plan"]["satellites"]);
    assert_eq!(sunward(&["pareto", "-"], example()).0, 2);
}

#[test]
fn exit_codes_tell_the_outcomes_apart() {
    let impossible = example().replace(r#""bus_w": 0.4"#, r#""bus_w": 9"#);
    let (code, text) = sunward(&["solve", "-"], &impossible);
    assert!(code == 3 && text.contains("Any one of these gives it a plan"), "{text}");
    assert_eq!(sunward(&["solve", "-", "--time-limit", "0"], example()).0, 4);
    assert_eq!(
        sunward(&["solve", "-", "--gap", "-1"], example()),
        (2, "sunward: the gap is -1, but must be 0 or more\n".into())
    );
    assert_eq!(sunward(&["solve", "no-such-file.json"], "").0, 2);
    assert_eq!(sunward(&["preset", "9u"], "").0, 2);
}

#[test]
fn a_decayed_orbit_is_an_error_and_not_a_number() {
    let tle = [
        "1 92654U 25901A   25150.25000000  .19000000  00000+0  21000-2 0  9997",
        "2 92654  51.5904  30.9185 0009120  36.7875 123.3489 16.38120455 12341",
    ];
    let (code, text) = sunward(
        &["power", "-"],
        json!({"format": 1, "steps": 1440, "satellites": [{"orbit": {"tle": tle}}]}).to_string(),
    );
    assert!(code == 2 && text.contains("satellites[0].orbit: the orbit has decayed by 2025-05-30T2"), "{text}");
}

#[test]
fn files_from_windows_editors_read_the_same() {
    let text = format!("\u{feff}{}", example().replace('\n', "\r\n"));
    let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [text.as_bytes(), &utf16, &utf16[2..]] {
        assert_eq!(sunward(&["link", "-"], bytes), sunward(&["link", "-"], example()));
    }
    let legacy: Vec<u8> = example().chars().map(|letter| letter as u8).collect();
    let (code, text) = sunward(&["import", "-"], legacy);
    assert!(code == 0 && text.starts_with(&example()) && text.contains("read as Windows-1252"), "{text}");
}
