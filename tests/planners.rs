//! Passes, downlinks, imaging, studies and marking, through the command line.
#![cfg(feature = "cli")]

mod common;

use common::{json_of, preset, sunward};
use serde_json::{Value, json};

fn number(value: &Value, key: &str) -> f64 {
    value[key].as_f64().unwrap()
}

fn list<'a>(value: &'a Value, key: &str) -> &'a [Value] {
    value[key].as_array().unwrap()
}

#[test]
fn a_task_tied_to_a_station_runs_only_in_its_passes_whatever_the_date() {
    for start in ["2024-02-24T00:00:00Z", "2024-02-27T05:00:00Z"] {
        let mut mission = preset("floripasat");
        (mission["start"], mission["steps"]) = (json!(start), json!(1440));
        let task =
            json!({"name": "Radio", "power_w": 0.1, "priority": 1, "in_sight_of": [mission["stations"][0]["name"]]});
        mission["satellites"][0]["tasks"] = json!([task]);
        let [passes, plan] = ["passes", "solve"].map(|command| json_of(&[command, "-"], &mission.to_string()));
        let whole_minutes =
            |pass: &Value| [(number(pass, "rise_s") / 60.0).ceil() as u32, (number(pass, "set_s") / 60.0) as u32];
        let expected: Vec<_> =
            list(&passes, "passes").iter().map(whole_minutes).filter(|run| run[0] < run[1]).collect();
        assert!(expected.len() >= 2);
        assert_eq!(plan["satellites"][0]["tasks"][0]["runs"], json!(expected));
    }
}

#[test]
fn qb50_is_within_one_per_cent_with_no_clash_and_above_greedy() {
    let plan = json_of(&["downlink", "-", "--gap", "0.01", "--time-limit", "inf"], &preset("qb50").to_string());
    let [received, bound, greedy] = ["received_bits", "bound_bits", "greedy_bits"].map(|key| number(&plan, key));
    assert!(greedy < received && received <= bound && bound <= 1.01 * received, "{greedy} {received} {bound}");
    let contacts = list(&plan, "contacts");
    assert!((contacts.iter().map(|it| number(it, "received_bits")).sum::<f64>() / received - 1.0).abs() < 1e-6);
    for key in ["satellite_index", "station_index"] {
        let mut spans: Vec<[f64; 3]> =
            contacts.iter().map(|it| [key, "start_s", "end_s"].map(|key| number(it, key))).collect();
        spans.sort_by(|a, b| a.partial_cmp(b).unwrap());
        assert!(spans.windows(2).all(|pair| pair[0][0] != pair[1][0] || pair[0][2] <= pair[1][1] + 1e-6));
    }
}

#[test]
fn imaging_best_beats_both_genetic_algorithms_and_lists_every_target() {
    for name in ["imaging-1", "imaging-2", "imaging-3", "imaging-4"] {
        let mission = preset(name).to_string();
        let best = json_of(&["imaging", "-"], &mission);
        assert!(number(&best, "profit") <= number(&best, "bound"), "{name}");
        assert_eq!(list(&best, "observations").len() + list(&best, "missed").len(), 156);
        for method in ["ga", "iga"] {
            let other = json_of(&["imaging", "-", "--method", method, "--seed", "3"], &mission);
            assert!(number(&other, "profit") <= number(&best, "profit"), "{name} {method}");
        }
    }
}

#[test]
fn a_sweep_has_the_values_of_separate_solves_and_shows_the_infeasible() {
    let mut mission = preset("floripasat");
    let sweep = ["study", "-", "--set", "bus_w", "--from", "0.4", "--to", "9", "--points", "2", "--gap", "0"];
    let (code, table) = sunward(&sweep, mission.to_string());
    let rows: Vec<&str> = table.lines().collect();
    assert!(code == 0 && rows[1].starts_with("0.4,") && rows[1].contains(",1542"), "{table}");
    assert!(rows[2].starts_with("9,") && rows[2].contains("infeasible"), "{table}");
    mission["steps"] = json!(0);
    assert_eq!(sunward(&sweep, mission.to_string()).0, 2);
}

#[test]
fn many_links_are_marked_in_one_table() {
    let link = |runs: Value| {
        let satellite = json!({"supply_w": [1, 1, 1, 0, 1], "tasks": [{"name": "A", "power_w": 1, "priority": 5}], "drawn": {"A": runs}});
        sunward(
            &["link", "-"],
            json!({"format": 1, "name": "Week 1", "steps": 5, "by_hand": true, "satellites": [satellite]}).to_string(),
        )
        .1
    };
    let handed_in = format!(
        "Group A {}=Group B, {}Group C {}",
        link(json!([[0, 3]])),
        link(json!([[0, 5]])),
        &link(json!([]))[..30]
    );
    let (code, table) = sunward(&["check", "-", "--csv"], handed_in);
    let rows: Vec<&str> = table.lines().collect();
    assert_eq!((code, rows[1]), (1, "Group A,Week 1,1,yes,15,20,75,"));
    assert!(rows[2].starts_with("'=Group B,Week 1,1,no,25,20,,") && rows[3].contains("cut short"), "{table}");
}
