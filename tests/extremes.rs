//! Missions at the edges: freak figures, rules that clash, and bad input to the one plan.

mod common;

use common::{json_of, preset, sunward};
use serde_json::{Value, json};

fn fault(name: &str) -> String {
    std::fs::read_to_string(format!("{}/tests/data/faults/{name}.json", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

#[test]
fn freak_figures_have_their_true_optima() {
    for (name, best) in [("battery-at-floor", 0.0), ("huge-priority", 97_000_001_542.0), ("tolerance-adds-up", 4.7e-6)]
    {
        let plan = json_of(&["solve", "-", "--time-limit", "600"], &fault(name));
        let [objective, bound] = ["objective", "bound"].map(|key| plan[key].as_f64().unwrap());
        assert_eq!(plan["status"], "optimal", "{name}");
        assert!((objective - best).abs() <= 1e-12 && bound >= objective, "{name}: {objective}, {bound}");
    }
}

#[test]
fn where_no_one_change_is_enough_several_are_offered_together() {
    for name in ["fixes-none", "fixes-odd-text"] {
        let explanation = &json_of(&["solve", "-"], &fault(name))["explanation"];
        assert!(!explanation.to_string().contains("up to 0 W"), "{explanation}");
        let fixed = json_of(&["solve", explanation["fixes"][0]["link"].as_str().unwrap()], "");
        assert_eq!(fixed["status"], "optimal", "{name}");
    }
}

#[test]
fn more_time_is_not_advised_where_time_is_not_the_cause() {
    let plan = json_of(&["solve", "-", "--engine", "milp"], &fault("milp-unknown"));
    assert!(plan["note"].as_str().unwrap().contains("More time will not help"), "{plan}");
}

#[test]
fn two_pass_rules_on_one_station_get_a_warning() {
    let warned = sunward(&["solve", "-"], fault("two-pass-rules")).1;
    assert!(warned.contains("partly in sight"), "{warned}");
}

fn two_tasks(first: Value, second: Value) -> Value {
    let mut tasks = json!([{"name": "A", "power_w": 1, "priority": 1}, {"name": "B", "power_w": 1, "priority": 1}]);
    for (index, keys) in [first, second].into_iter().enumerate() {
        tasks[index].as_object_mut().unwrap().extend(keys.as_object().unwrap().clone());
    }
    json!({"format": 1, "steps": 4, "satellites": [{"supply_w": [5, 5, 5, 5], "tasks": tasks}]})
}

#[test]
fn a_bad_tie_is_refused_by_its_field() {
    let unknown = two_tasks(json!({"needs": ["C"]}), json!({}));
    let circle = two_tasks(json!({"after": {"task": "B"}}), json!({"after": {"task": "A"}}));
    for (mission, words) in [(unknown, ["tasks[0].needs", "\"C\""]), (circle, [".after", "A follows B follows A"])] {
        let message = sunward(&["plan", "-"], mission.to_string()).1;
        assert!(words.iter().all(|word| message.contains(word)), "{message}");
    }
}

#[test]
fn a_memory_that_must_overflow_is_named_and_its_fix_works() {
    let mut mission = two_tasks(json!({}), json!({}));
    mission["satellites"][0]["data"] = json!({"capacity_bits": 100_000, "rate_bps": 1000});
    let explanation = &json_of(&["plan", "-"], &mission.to_string())["explanation"];
    assert!(explanation["conflict"].as_str().unwrap().contains("memory"), "{explanation}");
    assert_eq!(json_of(&["plan", explanation["fixes"][0]["link"].as_str().unwrap()], "")["status"], "optimal");
}

#[test]
fn a_held_attitude_gives_that_attitudes_supply_in_its_steps() {
    let supply_w = |attitude: &str| {
        let mut mission = preset("floripasat");
        mission["satellites"][0]["attitude"] = json!(attitude);
        json_of(&["power", "-"], &mission.to_string())["satellites"][0]["supply_w"].clone()
    };
    let (nadir_w, sun_w) = (supply_w("nadir"), supply_w("sun"));
    assert_ne!(nadir_w[10], sun_w[10]);
    let mut mission = preset("floripasat");
    mission["satellites"][0]["attitude"] = json!("nadir");
    mission["satellites"][0]["tasks"] =
        json!([{"name": "Bask", "power_w": 0.1, "priority": 1, "window": [5, 20], "attitude": "sun"}]);
    let plan = json_of(&["solve", "-"], &mission.to_string());
    for step in 0..97 {
        let expected_w = if (5..20).contains(&step) { &sun_w } else { &nadir_w }[step].as_f64().unwrap();
        assert!((plan["satellites"][0]["supply_w"][step].as_f64().unwrap() - expected_w).abs() < 1e-9, "{step}");
    }
}

#[test]
fn data_made_after_the_last_pass_cannot_come_down() {
    let mut mission = preset("observer");
    mission["satellites"][0]["data"]["final_bits_max"] = json!(0);
    assert_eq!(json_of(&["plan", "-"], &mission.to_string())["status"], "infeasible");
}
