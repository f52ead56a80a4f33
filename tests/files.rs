//! Mission files, links and plans as input.

use serde_json::{Value, json};
use sunward::{Mission, Options};

const EVERY_FIELD: &str = include_str!("data/format-1/mission.json");

/// Whether `written` holds everything in `given`.
fn holds(written: &Value, given: &Value) -> bool {
    match (written, given) {
        (Value::Object(_), Value::Object(given)) => given.iter().all(|(key, value)| holds(&written[key], value)),
        (Value::Array(written), Value::Array(given)) => {
            written.len() == given.len() && written.iter().zip(given).all(|(a, b)| holds(a, b))
        }
        _ => written == given,
    }
}

#[test]
fn the_frozen_samples_of_format_1_open_whole() {
    let ground = include_str!("data/format-1/ground.json");
    assert_eq!(
        Mission::from_link(include_str!("data/format-1/ground-link.txt")),
        Ok(Mission::from_json(ground).unwrap())
    );
    for text in [
        EVERY_FIELD,
        ground,
        include_str!("data/format-1/flight.json"),
        include_str!("data/format-1/exercise.json"),
        include_str!("data/format-1/autosave.json"),
    ] {
        let written = Mission::from_json(text).unwrap().to_json();
        assert!(holds(&serde_json::from_str(&written).unwrap(), &serde_json::from_str(text).unwrap()));
    }
    let mission = Mission::from_link(include_str!("data/format-1/link.txt")).unwrap();
    assert_eq!(mission, Mission::from_json(EVERY_FIELD).unwrap());
    assert!((sunward::solve(&mission, Options::default()).unwrap().objective.unwrap() - 80.79).abs() < 5e-3);
}

#[test]
fn a_link_with_24_tasks_and_an_orbit_fits_in_2000_characters() {
    let mut rng = fastrand::Rng::with_seed(5);
    let mut file: Value = serde_json::from_str(&Mission::preset("floripasat").unwrap().to_json()).unwrap();
    let task = |_| {
        let name: String = (0..14).map(|_| rng.lowercase()).collect();
        let [starts, duration, period, window] = [(); 4].map(|()| [rng.u8(1..30), rng.u8(30..97)]);
        json!({"name": name, "power_w": f64::from(rng.u16(..5000)) / 1e3, "priority": rng.u8(..), "starts": starts, "duration": duration, "period": period, "window": window})
    };
    file["satellites"][0]["tasks"] = (0..24).map(task).collect();
    let link = Mission::from_json(&file.to_string()).unwrap().to_link();
    assert!(link.len() < 1900, "{}", link.len());
}

#[test]
fn a_cut_or_altered_link_never_gives_another_mission() {
    let mission = Mission::preset("floripasat").unwrap();
    let link = mission.to_link();
    for place in 0..link.len() {
        assert!(Mission::from_link(&link[..place]).unwrap_err().to_string().contains("cut short or damaged"));
        for letter in ["A", "z", "7", "", "%"] {
            let altered = Mission::from_link(&format!("{}{letter}{}", &link[..place], &link[place + 1..]));
            assert!(altered.is_err() || altered == Ok(mission.clone()));
        }
    }
    assert_eq!(
        Mission::from_link(&format!("https://example.org/a/{}\r\n {}).", &link[..70], &link[70..])),
        Ok(mission)
    );
    assert!(Mission::from_link("#m2=abc").unwrap_err().to_string().contains("newer version"));
}

#[test]
fn each_fault_names_its_field_and_the_fix() {
    let cases = [
        (r#""min_soc": 0.5"#, r#""min_soc": 50"#, "satellites[0].battery.min_soc: is 50, but must be from 0 to 1"),
        (
            r#""bus_w""#,
            r#""bus_W""#,
            r#"satellites[0].bus_W: "bus_W" is not known here (line 16, column 13). Did you mean "bus_w"?"#,
        ),
        (
            r#""duration": [2, 3]"#,
            r#""duration": [4, 3]"#,
            "satellites[0].tasks[0].duration: the minimum is above the maximum",
        ),
        (
            r#""duration": [2, 3]"#,
            r#""duration": [2.5, 3]"#,
            "satellites[0].tasks[0].duration[0]: is 2.5, but must be a whole number",
        ),
        (
            r#""name": "Radio""#,
            r#""name": "Camera""#,
            r#"satellites[0].tasks[1].name: another task is already named "Camera""#,
        ),
        (r#""power_w": 2, "#, "", r#"satellites[0].tasks[1].power_w: is missing"#),
        ("2, 2, 2, 0]", "2]", "satellites[4].supply_w: has 5 values, but needs one for each of the 8 steps"),
        ("0  9991", "0  9992", "satellites[0].orbit.tle: TLE line 1 has a wrong checksum"),
        (r#""6U""#, r#""5U""#, r#"satellites[1].body: "5U" is not known here"#),
        (r#""eccentricity": 0.01"#, r#""eccentricity": 0.2"#, "eccentricity: puts the perigee at a height of -777 km"),
        (r#""steps": 8"#, r#""steps": 1e9"#, "steps: is 1000000000, but must be from 1 to 100000"),
        (r#""format": 1"#, r#""format": 2, "novelty": 1"#, "format: is 2, but this version reads format 1"),
        (
            r#""steps": 8,"#,
            r#""steps": 8"#,
            "this is not valid JSON: a comma or a closing bracket is missing at line 7",
        ),
    ];
    for (good, bad, message) in cases {
        let error = Mission::from_json(&EVERY_FIELD.replacen(good, bad, 1)).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn what_is_past_a_limit_is_refused_by_that_limit() {
    use base64::Engine;
    let packed = miniz_oxide::deflate::compress_to_vec_zlib(&vec![b' '; 33 << 20], 1);
    let link = format!("#m1={}", base64::engine::general_purpose::URL_SAFE_NO_PAD.encode(packed));
    assert!(Mission::from_link(&link).unwrap_err().to_string().contains("unpacks to over 32 MB"));
    assert!(Mission::from_json(&"[".repeat(10_000)).unwrap_err().to_string().contains("nested"));
    let tasks =
        |count| (0..count).map(|it| json!({"name": format!("T{it}"), "power_w": 1, "priority": 1})).collect::<Value>();
    let stations =
        |count| (0..count).map(|it| json!({"name": format!("S{it}"), "lat_deg": 1, "lon_deg": 1})).collect::<Value>();
    let satellite = json!({"orbit": {"circular": {"altitude_km": 500, "inclination_deg": 50}}});
    let tied = json!({"name": "T", "power_w": 1, "priority": 1, "in_sight_of": ["S0"]});
    for (changes, limit) in [
        (json!({"satellites": vec![&satellite; 201]}), "200"),
        (json!({"shared_tasks": tasks(201)}), "200"),
        (json!({"stations": stations(501)}), "500"),
        (json!({"steps": 100_000, "shared_tasks": tasks(31)}), "at most 96774 steps"),
        (
            json!({"steps": 14_400, "satellites": vec![&satellite; 200], "stations": stations(51), "shared_tasks": [tied]}),
            "at most 9.8 days",
        ),
    ] {
        let mut file = json!({"format": 1, "start": "2026-01-01", "steps": 10, "satellites": [&satellite]});
        file.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
        let planned = Mission::from_json(&file.to_string()).and_then(|it| sunward::solve(&it, Options::default()));
        let error = planned.unwrap_err().to_string();
        assert!(error.contains(limit), "{error}");
    }
}

/// Any number may be replaced by any other: the answer is a plan or an error, never a panic.
#[test]
fn odd_numbers_never_panic() {
    fn numbers<'a>(value: &'a mut Value, found: &mut Vec<&'a mut Value>) {
        match value {
            Value::Array(items) => items.iter_mut().for_each(|item| numbers(item, found)),
            Value::Object(entries) => entries.values_mut().for_each(|item| numbers(item, found)),
            Value::Number(_) => found.push(value),
            _ => {}
        }
    }
    let odd = [
        json!(0),
        json!(1),
        json!(-1),
        json!(1e-300),
        json!(1e9),
        json!(1e300),
        json!(u64::MAX),
        json!(null),
        json!(3),
        json!(100_000),
    ];
    let (mut rng, mut options, mut planned) = (fastrand::Rng::with_seed(6), Options::default(), 0);
    options.time_limit_s = 0.01;
    for _ in 0..1500 {
        let (mut file, mut slots) = (serde_json::from_str::<Value>(EVERY_FIELD).unwrap(), Vec::new());
        numbers(&mut file, &mut slots);
        for _ in 0..rng.usize(1..3) {
            *slots.swap_remove(rng.usize(..slots.len())) = odd[rng.usize(..odd.len())].clone();
        }
        planned += usize::from(
            Mission::from_json(&file.to_string()).and_then(|mission| sunward::solve(&mission, options)).is_ok(),
        );
    }
    assert!((200..1200).contains(&planned), "{planned}");
}

#[test]
fn the_checker_names_each_broken_rule() {
    let task = json!({"name": "A", "power_w": 2, "priority": 1, "starts": [1, 2], "duration": [2, 3], "period": [4, 9], "window": [1, 12]});
    let mission = Mission::from_json(&json!({"format": 1, "steps": 12, "satellites": [{"supply_w": [2, 2, 2, 2, 2, 2, 2, 2, 1, 1, 2, 2], "tasks": [task]}]}).to_string()).unwrap();
    let faults = |runs: Value| {
        sunward::check(&mission, &json!({"satellites": [{"tasks": [{"name": "A", "runs": runs}]}]}).to_string())
            .unwrap()
            .faults
    };
    assert_eq!(faults(json!([[3, 5], [11, 12]])), [""; 0]);
    assert_eq!(faults(json!([[3, 7]])), ["A: run [3, 7] lasts 4 steps, but must last 2 to 3"]);
    assert_eq!(faults(json!([[0, 2], [5, 7]])), ["A: run [0, 2] leaves the window [1, 12]"]);
    assert_eq!(faults(json!([[2, 4], [5, 7]])), ["A: starts at steps 2 and 5 are under 4 steps apart"]);
    assert_eq!(faults(json!([[2, 4]])), ["A: has no start in steps 3 to 11, but needs one every 9"]);
    assert_eq!(faults(json!([[7, 10]])), ["the load is above the supply in steps 8 to 9"]);
    assert_eq!(faults(json!([[1, 3], [5, 7], [10, 12]])), ["A: starts 3 times, but must start 1 to 2"]);
    assert!(
        faults(json!([[5, u64::MAX], [u64::MAX, 0]]))
            .contains(&format!("A: run [5, {}] is not a run within the 12 steps", u64::MAX))
    );
}
