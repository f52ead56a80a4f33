//! Planning through the public API.

use std::cell::Cell;

use serde_json::{Value, json};
use sunward::{Engine, Mission, Options, Plan, Status};

fn mission(value: &Value) -> Mission {
    Mission::from_json(&value.to_string()).unwrap()
}

fn preset(name: &str) -> Value {
    serde_json::from_str(&Mission::preset(name).unwrap().to_json()).unwrap()
}

fn solve(mission: &Mission) -> Plan {
    solve_by(mission, Engine::default(), 0.0)
}

fn solve_by(mission: &Mission, engine: Engine, gap: f64) -> Plan {
    let mut options = Options::default();
    (options.time_limit_s, options.engine, options.gap) = (f64::INFINITY, engine, gap);
    let plan = sunward::solve(mission, options).unwrap();
    if plan.objective.is_some() {
        assert_eq!(sunward::check(mission, &serde_json::to_string(&plan).unwrap()).unwrap().faults, [""; 0]);
    }
    plan
}

#[test]
fn small_missions_have_the_optima_that_highs_found() {
    let read = |name: &str| {
        std::fs::read_to_string(format!("{}/tests/data/small/{name}.json", env!("CARGO_MANIFEST_DIR"))).unwrap()
    };
    let expected: serde_json::Map<String, Value> = serde_json::from_str(&read("expected")).unwrap();
    assert_eq!(expected.len(), 21);
    for (name, expected) in expected {
        let plan = solve(&Mission::from_json(&read(&name)).unwrap());
        assert_eq!(json!(plan.status), expected["status"], "{name}");
        assert!((plan.objective.unwrap_or(0.0) - expected["objective"].as_f64().unwrap_or(0.0)).abs() < 1e-5, "{name}");
    }
}

#[test]
fn every_preset_is_proven_and_always_gets_the_same_plan() {
    for name in ["floripasat", "1u", "2u", "3u", "6u", "pair"] {
        let [first, second] = [(); 2].map(|()| solve(&Mission::preset(name).unwrap()));
        assert_eq!((first.status, first.objective), (Status::Optimal, first.bound), "{name}");
        assert_eq!(first.satellites, second.satellites);
    }
}

#[test]
fn a_huge_penalty_does_not_blur_the_small_values() {
    let priority = json!([1.5, 1.25, -1e9, 1.75, 1, 1.1]);
    let tasks = json!([{"name": "A", "power_w": 2, "priority": priority}, {"name": "B", "power_w": 1.5, "priority": std::f64::consts::SQRT_2}]);
    let plan =
        solve(&mission(&json!({"format": 1, "steps": 6, "satellites": [{"supply_w": vec![3; 6], "tasks": tasks}]})));
    assert_eq!(plan.status, Status::Optimal);
    assert!((plan.objective.unwrap() - (1.5 + 1.75 + 4.0 * std::f64::consts::SQRT_2)).abs() < 1e-6);
}

#[test]
fn progress_only_improves_and_a_stop_keeps_the_best() {
    let mut long = preset("floripasat");
    long["steps"] = json!(1440);
    long["satellites"][0]["tasks"].as_array_mut().unwrap().iter_mut().for_each(|task| task["starts"] = json!(null));
    let (reports, mut seen) = (Cell::new(0), Vec::new());
    let record = |plan: &Plan| {
        reports.set(reports.get() + usize::from(plan.objective.is_some()));
        seen.push((plan.objective, plan.bound.unwrap()));
    };
    let plan = sunward::solve_with(&mission(&long), Options::default(), || reports.get() >= 8, record).unwrap();
    seen.push((plan.objective, plan.bound.unwrap()));
    assert_eq!(plan.status, Status::Feasible);
    assert!(seen.len() > 8 && seen.windows(2).all(|pair| pair[0].0 <= pair[1].0 && pair[0].1 >= pair[1].1));
}

#[test]
fn orbits_join_up_and_keep_their_rules_whether_planned_whole_or_in_turn() {
    let mut in_turn = 0.0;
    for (name, engine) in ["3u", "floripasat", "6u"]
        .into_iter()
        .flat_map(|name| [(name, Engine::OrbitByOrbit), (name, Engine::default())])
    {
        let mut many = preset(name);
        (many["steps"], many["orbit_steps"]) = (json!(970), json!(97));
        let plan = solve_by(&mission(&many), engine, if engine == Engine::OrbitByOrbit { 0.0 } else { 0.01 });
        assert!(plan.objective.unwrap() <= plan.bound.unwrap(), "{name}");
        // The same mission's best plan is no worse than one orbit's plan at a time.
        in_turn = if engine == Engine::OrbitByOrbit { plan.objective.unwrap() } else { in_turn };
        assert!(plan.bound.unwrap() >= in_turn, "{name}: {:?} under {in_turn}", plan.bound);
        let runs = || plan.satellites[0].tasks.iter().flat_map(|task| &task.runs);
        assert!(runs().any(|run| run.start / 97 != (run.end - 1) / 97), "{name}: no run crosses into the next orbit");
    }
}

#[test]
fn orbit_by_orbit_goes_back_when_it_has_drained_the_battery() {
    let battery = json!({"capacity_ah": 0.1, "voltage_v": 1, "initial_soc": 1, "min_soc": 0, "max_current_a": 9, "charge_efficiency": 1, "discharge_efficiency": 1});
    let tasks = json!([{"name": "Greedy", "power_w": 1, "priority": 9}, {"name": "Must", "power_w": 2, "priority": 1, "starts": [1, 1], "duration": [1, 1]}]);
    let orbits = json!({"format": 1, "steps": 12, "orbit_steps": 4, "satellites": [{"supply_w": vec![0; 12], "battery": battery, "tasks": tasks}]});
    let plan = solve_by(&mission(&orbits), Engine::OrbitByOrbit, 0.0);
    // The 6 watt-minutes are just enough for the three runs that must be.
    assert_eq!(plan.objective, Some(3.0));
}

#[test]
fn the_walker_preset_has_every_kind_of_sharing_at_work() {
    let mut options = Options::default();
    (options.gap, options.time_limit_s) = (0.1, f64::INFINITY);
    let plan = sunward::solve(&Mission::preset("walker").unwrap(), options).unwrap();
    let parts = plan.parts.unwrap();
    assert!(parts.redundancy > 0.0 && parts.shared + parts.individual + parts.redundancy == plan.objective.unwrap());
    let starts: usize = plan.satellites.iter().map(|satellite| satellite.tasks[0].runs.len()).sum();
    let allowed = &preset("walker")["shared_tasks"][0]["total_starts"];
    assert!((allowed[0].as_u64().unwrap()..=allowed[1].as_u64().unwrap()).contains(&(starts as u64)), "{starts}");
}

#[test]
fn a_satellite_can_have_its_own_rules_for_a_shared_task() {
    let shared = json!({"name": "Survey", "power_w": 1, "priority": 2, "concurrent": [0, 1]});
    let own = json!({"name": "Survey", "power_w": 1, "priority": 5, "window": [1, 3]});
    let satellites = json!([{"supply_w": [1, 1, 1, 1]}, {"supply_w": [1, 1, 1, 1], "own_rules": [own]}]);
    let plan = solve(&mission(&json!({"format": 1, "steps": 4, "shared_tasks": [shared], "satellites": satellites})));
    assert_eq!((plan.objective, json!(plan.satellites[1].tasks[0].runs)), (Some(14.0), json!([[1, 3]])));
}

#[test]
fn a_constellations_conflict_is_named() {
    let shared = json!({"name": "Relay", "power_w": 1, "priority": 1, "concurrent": [1, null]});
    let satellites = json!([{"name": "A", "supply_w": [1, 0, 0, 1]}, {"name": "B", "supply_w": [1, 1, 0, 0]}]);
    let (conflict, fixes) =
        explained(&mission(&json!({"format": 1, "steps": 4, "shared_tasks": [shared], "satellites": satellites})));
    assert_eq!(
        conflict,
        "Relay must always run on at least 1 satellite, but the satellites' power together cannot cover that."
    );
    assert!(fixes.contains(&"Drop Relay".into()));
}

fn eclipse_mission(satellite: Value) -> Mission {
    let mut base = json!({"name": "Sat", "supply_w": (0..100).map(|step| if (40..75).contains(&step) { 0 } else { 5 }).collect::<Vec<_>>()});
    base.as_object_mut().unwrap().extend(satellite.as_object().unwrap().clone());
    mission(&json!({"format": 1, "steps": 100, "satellites": [base]}))
}

/// The conflict, and the fixes, each of which must give a plan.
fn explained(mission: &Mission) -> (String, Vec<String>) {
    let plan = solve(mission);
    assert_eq!((plan.status, plan.bound), (Status::Infeasible, None));
    let explanation = plan.explanation.unwrap();
    for fix in &explanation.fixes {
        assert_eq!(solve(&Mission::from_link(&fix.link).unwrap()).status, Status::Optimal, "{}", fix.description);
    }
    (explanation.conflict, explanation.fixes.into_iter().map(|fix| fix.description).collect())
}

#[test]
fn a_period_shorter_than_the_eclipse_is_named() {
    let tasks = json!([{"name": "Camera", "power_w": 2, "priority": 5, "starts": [1, 2]}, {"name": "Beacon", "power_w": 1, "priority": 1, "period": [10, 30]}]);
    let (conflict, fixes) = explained(&eclipse_mission(json!({ "tasks": tasks })));
    assert_eq!(conflict, "Beacon must start every 30 min, but the eclipse lasts 35 min and there is no battery.");
    assert_eq!(
        fixes,
        [
            "Add a 0.01 Ah battery (3.6 V, full at the start, 30% floor)",
            "Change to: Beacon must start every 36 min",
            "Drop Beacon"
        ]
    );
}

#[test]
fn a_shortage_of_energy_is_given_in_watt_hours() {
    let battery = json!({"capacity_ah": 1, "voltage_v": 1, "initial_soc": 1, "min_soc": 0.5, "max_current_a": 9, "charge_efficiency": 1, "discharge_efficiency": 1});
    let tasks = json!([{"name": "Heater", "power_w": 2, "priority": 1, "pinned": [[42, 72]]}]);
    let (conflict, fixes) = explained(&eclipse_mission(json!({"battery": battery, "tasks": tasks})));
    assert_eq!(
        conflict,
        "Heater must run from 42 to 72 min; the battery must stay above 50%, but those runs need 1 Wh with losses, and only 0.5 Wh is available from 40 to 75 min."
    );
    // 2 Ah would leave no room.
    assert_eq!(fixes[..2], ["Enlarge the battery to 2.1 Ah", "Change to: the battery must stay above 0%"]);
}

#[test]
fn a_floor_above_the_initial_charge_is_named() {
    let mut file = preset("floripasat");
    file["satellites"][0]["battery"]["min_soc"] = json!(0.8);
    let explanation = solve(&mission(&file)).explanation.unwrap();
    assert_eq!(explanation.conflict, "The battery must stay above 80%, but it starts at 70%.");
    assert!(
        explanation.fixes.iter().any(|fix| fix.description == "Change to: the battery must start at 79%"),
        "{explanation:?}"
    );
}

#[test]
fn one_trouble_in_several_tasks_gets_one_fix() {
    let task = |name: &str| json!({"name": name, "power_w": 0, "priority": 1, "starts": [0, 2], "period": [1, 20]});
    let (_, fixes) = explained(&eclipse_mission(json!({"tasks": [task("A"), task("B")]})));
    assert!(
        fixes.contains(&"Drop the rules that A must start at most 2 times and B must start at most 2 times".into()),
        "{fixes:?}"
    );
}

#[test]
fn rules_that_clash_whatever_the_power_are_told_apart() {
    let tasks = json!([{"name": "A", "power_w": 1, "priority": 1, "pinned": [[5, 9]]}, {"name": "B", "subsystem": "Radio", "power_w": 1, "priority": 2, "pinned": [[8, 12]]}]);
    let (conflict, fixes) = explained(&eclipse_mission(json!({"tasks": tasks, "exclusive": [["A", "Radio"]]})));
    assert!(
        conflict.contains("A and Radio must never run together") && conflict.ends_with("whatever the power."),
        "{conflict}"
    );
    assert!(
        fixes.contains(&"Drop the rule that A and Radio must never run together".into())
            && fixes.contains(&"Drop A".into())
    );
}
