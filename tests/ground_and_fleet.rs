//! Turning, stations' rules, and the faults of the first release's downlinks and images.

use serde_json::{Value, json};
use sunward::{Mission, Options, Status};

fn preset(name: &str, change: impl FnOnce(&mut Value)) -> Mission {
    let mut file: Value = serde_json::from_str(&Mission::preset(name).unwrap().to_json()).unwrap();
    change(&mut file);
    Mission::from_json(&file.to_string()).unwrap()
}

fn fault(name: &str) -> Mission {
    let path = format!("{}/tests/data/faults/{name}.json", env!("CARGO_MANIFEST_DIR"));
    Mission::from_json(&std::fs::read_to_string(path).unwrap()).unwrap()
}

fn within(gap: f64) -> Options {
    let mut options = Options::default();
    options.gap = gap;
    options
}

#[test]
fn small_imaging_missions_are_solved_exactly() {
    for (name, profit) in [("imaging-beaten", 10.0), ("imaging-not-best", 29.0), ("imaging-current", 7.0)] {
        let plan = sunward::imaging(&fault(name), Options::default()).unwrap();
        assert_eq!((plan.status, plan.profit), (Status::Optimal, profit), "{name}");
    }
}

#[test]
fn downlinks_that_once_overdrew_a_buffer_stay_close_to_their_bound() {
    for name in ["downlink-data", "downlink-energy", "downlink-at-set"] {
        let plan = sunward::downlink(&fault(name), Options::default()).unwrap();
        assert!((0.99 * plan.bound_bits..=plan.bound_bits).contains(&plan.received_bits), "{name}: {plan:?}");
    }
}

#[test]
fn a_skyline_hides_its_own_side_and_can_split_a_pass() {
    let in_sight = |skyline: Value| {
        let passes =
            sunward::passes(&preset("three-stations", |file| file["stations"][1]["skyline_deg"] = skyline)).unwrap();
        let own: Vec<_> = passes.into_iter().filter(|pass| pass.station == "Kiruna").collect();
        (own.len(), own.iter().map(|pass| pass.set_s - pass.rise_s).sum::<f64>())
    };
    let open = in_sight(json!([]));
    let east = in_sight(json!([[0, 0], [0, 90], [180, 90], [180, 0]]));
    let west = in_sight(json!([[0, 90], [0, 0], [180, 0], [180, 90], [360, 90]]));
    assert!(
        (east.1 + west.1 - open.1).abs() < 1.0 && east.1 > 0.2 * open.1 && west.1 > 0.2 * open.1,
        "{east:?} {west:?} {open:?}"
    );
    assert!(in_sight(json!([[268, 0], [269, 80], [273, 80], [274, 0]])).0 > open.0);
    let higher =
        sunward::passes(&preset("three-stations", |file| file["stations"][1]["min_elevation_deg"] = json!(25)))
            .unwrap();
    let higher_s: f64 = higher.iter().filter(|it| it.station == "Kiruna").map(|it| it.set_s - it.rise_s).sum();
    assert!((in_sight(json!([[10, 25]])).1 - higher_s).abs() < 0.1);
}

/// With energy and data to spare, so that the station alone limits what comes down.
fn one_station(rules: Value) -> Mission {
    preset("three-stations", |file| {
        let mut station = json!({"name": "Kiruna", "lat_deg": 67.86, "lon_deg": 20.96, "min_elevation_deg": 10, "rate_bps": 1000, "energy_j_per_bit": 0});
        station.as_object_mut().unwrap().extend(rules.as_object().unwrap().clone());
        file["stations"] = json!([station]);
        file["satellites"][0]["data"] = json!({"capacity_bits": 1e9, "initial_bits": 1e9, "rate_bps": 0});
    })
}

#[test]
fn rates_closures_and_the_shortest_contact_hold_in_both_plans() {
    let lengths_s = |mask_deg: f64| {
        let passes = sunward::passes(&one_station(json!({"min_elevation_deg": mask_deg}))).unwrap();
        passes.into_iter().map(|pass| (pass.rise_s, pass.set_s - pass.rise_s)).collect::<Vec<_>>()
    };
    let sum_s = |passes: Vec<(f64, f64)>, counts: &dyn Fn(&(f64, f64)) -> bool| {
        passes.iter().filter(|it| counts(it)).map(|it| it.1).sum::<f64>()
    };
    let closed_until_s = lengths_s(10.0)[3].0 - 100.0;
    for (rules, seconds) in [
        (
            json!({"rates": [{"above_deg": 30, "rate_bps": 3000}]}),
            sum_s(lengths_s(10.0), &|_| true) + 2.0 * sum_s(lengths_s(30.0), &|_| true),
        ),
        (json!({"closed_s": [[0, closed_until_s]]}), sum_s(lengths_s(10.0), &|pass| pass.0 > closed_until_s)),
        (json!({"min_contact_s": 420}), sum_s(lengths_s(10.0), &|pass| pass.1 >= 420.0)),
    ] {
        let mission = one_station(rules.clone());
        let alone_bits = sunward::downlink(&mission, Options::default()).unwrap().received_bits;
        let plan = sunward::plan(&mission, Options::default()).unwrap();
        let together_bits: f64 =
            plan.satellites[0].contacts.iter().flatten().map(|contact| contact.delivered_bits).sum();
        assert!(
            (alone_bits - 1000.0 * seconds).abs() < 10.0 && (together_bits - alone_bits).abs() < 10.0,
            "{rules}: {alone_bits} {together_bits} {seconds}"
        );
    }
}

#[test]
fn a_fleet_keeps_kinds_and_due_times_and_leaves_time_to_turn_in_both_plans() {
    let mission = preset("imaging-fleet", |file| {
        (file["step_s"], file["steps"]) = (json!(10), json!(540));
        file["satellites"][0]["sensor"]["kind"] = json!("radar");
        for (index, target) in file["imaging"]["targets"].as_array_mut().unwrap().iter_mut().enumerate() {
            (target["daylight"], target["duration_s"]) = (json!(false), json!(20));
            target["sensor"] = if index % 4 == 0 { json!("radar") } else { json!(null) };
            target["between_s"] = if index % 4 == 1 { json!([600, 3000]) } else { json!(null) };
        }
    });
    let number = |name: &str| name.rsplit(' ').next().unwrap().parse::<usize>().unwrap() - 1;
    let alone = sunward::imaging(&mission, within(0.02)).unwrap();
    assert!(
        alone.observations.len() > 30
            && alone.observations.iter().any(|it| it.satellite != alone.observations[0].satellite)
    );
    let together = sunward::plan(&mission, within(0.3)).unwrap();
    for observation in &alone.observations {
        assert!(number(&observation.target) % 4 != 0 || observation.satellite == together.satellites[0].name);
        assert!(number(&observation.target) % 4 != 1 || (observation.start_s >= 600.0 && observation.end_s <= 3000.0));
    }
    let images =
        || together.satellites.iter().flat_map(|satellite| satellite.observations.as_ref().unwrap().windows(2));
    assert!(images().count() > 15 && images().all(|pair| pair[1].turn.unwrap().start >= pair[0].run.end));
    assert!(images().any(|pair| pair[1].turn.is_some_and(|turn| turn.end - turn.start > 2)));
    assert!(together.parts.unwrap().images <= alone.bound);
}

#[test]
fn the_library_gives_a_budget_for_each_satellite() {
    let mission = Mission::from_json(include_str!("data/format-1/flight.json")).unwrap();
    let budget = serde_json::to_value(&sunward::budget(&mission).unwrap()[0]).unwrap();
    assert_eq!(budget["modes"].as_array().unwrap().len(), 2);
    assert!(budget["modes"][1]["margin"].as_f64().unwrap() > budget["modes"][0]["margin"].as_f64().unwrap());
}
