//! The readers on files as people really have them, and on mangled ones.

use serde_json::Value;

use super::import::{Content, Import};
use super::table::{Choices, Kind, Supply, Table};
use super::{elements, unpack};
use crate::mission::Mission;
use crate::support::error::Error;

pub(super) fn import(bytes: impl Into<Vec<u8>>) -> Result<Import, Error> {
    import_as(bytes, &Choices::default())
}

pub(super) fn import_as(bytes: impl Into<Vec<u8>>, choices: &Choices) -> Result<Import, Error> {
    Import::read(&unpack::decode(&bytes.into(), None)?, choices, &Mission::preset("floripasat").unwrap(), 0)
}

fn element_files() -> Vec<(String, Vec<u8>, Value)> {
    let read =
        |name: &str| std::fs::read(format!("{}/tests/data/elements/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let expected: serde_json::Map<String, Value> = serde_json::from_slice(&read("expected.json")).unwrap();
    expected.into_iter().map(|(name, expected)| (name.clone(), read(&name), expected)).collect()
}

#[test]
fn a_catalogue_keeps_its_good_sets_and_each_becomes_an_orbit_that_survives_a_link() {
    let tles = element_files()
        .into_iter()
        .filter(|file| file.0.ends_with(".tle") && !file.0.contains("html") && !file.0.contains("bom"));
    let text: String = tles.map(|file| String::from_utf8(file.1).unwrap() + "\n").collect();
    let catalogue = elements::read(&text).unwrap();
    assert_eq!(catalogue.entries.len(), 14);
    assert_eq!(catalogue.warnings.last().unwrap(), "And 1 more warning. In all, 4 sets could not be used.");
    assert_eq!(catalogue.search("avocet 9").len(), 3);
    for (name, bytes, _) in element_files().into_iter().filter(|file| file.2.get("refuse").is_none()) {
        let mission = import(bytes).unwrap().apply(&Mission::preset("1u").unwrap(), (0, true), &[0]).unwrap();
        assert_eq!(Mission::from_link(&mission.to_link()).as_ref(), Ok(&mission), "{name}");
        assert!(
            mission.power().unwrap()[0].supply_w.iter().sum::<f64>() > 50.0 && mission.warnings().is_empty(),
            "{name}"
        );
        assert!(Mission { start: Some("2030-01-01".into()), ..mission }.warnings()[0].contains("days from the epoch"));
    }
}

#[test]
fn each_template_reads_the_same_however_it_was_saved() {
    for kind in Kind::ALL {
        let (clean, mission) = (kind.template(), Mission::preset("floripasat").unwrap());
        let expected = import(clean.clone()).unwrap();
        assert!(expected.notes.is_empty() && expected.apply(&mission, (0, true), &[]).unwrap() != mission, "{kind:?}");
        let (header, rows) = clean.split_once('\n').unwrap();
        let european = clean.replace(',', ";").replace('.', ",");
        let forms: [Vec<u8>; 9] = [
            european.clone().into(),
            clean.replace(',', "\t").replace('\n', "\r\n").into(),
            format!("\u{feff}My table;;\n\nsep=;\n{european};;;\n\n").into(),
            format!("\u{feff}{european}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
            clean.chars().map(|letter| letter as u8).collect(),
            format!("{}\n\n{rows}", header.to_uppercase()).into(),
            format!("{}\n{rows}", header.to_lowercase().replace('(', "[").replace(')', "]")).into(),
            clean.replace(',', " , ").replace('\n', "\r").into(),
            clean.lines().map(|line| format!(",\"{}\",\n", line.replace(',', "\",\""))).collect::<String>().into(),
        ];
        for (index, form) in forms.into_iter().enumerate() {
            assert_eq!(import(form).map(|import| import.content), Ok(expected.content.clone()), "{kind:?} {index}");
        }
    }
}

#[test]
fn symbols_and_units_are_understood() {
    let same = |a: &str, b: &str| assert_eq!(import(a).unwrap().content, import(b).unwrap().content, "{a}");
    same(
        "j,u_j,q_j,y^min,t_min,t_max,p_min\nA,5,1.5,1,2,3,4",
        "name,priority,power_w,min starts,min duration (s),max duration,min period [steps]\nA,5,1500 mW,1,120,3,4",
    );
    same(
        "Ground Station\tLongitude\tLatitude\tMinimum Angle of Elevation\tφ\tη\nB\t48.5°W\t27.6 S\t20°\t9.6 kbps\t95",
        "name,lat_deg,lon_deg,min_elevation_deg,rate_bps,efficiency\nB,-27.6,-48.5,20,\"9,600\",0.95",
    );
    for table in ["u,q,Length (min),Length (max)\n1,2,3,4", "Value,Power,Length,\nper step,W,min,max\n1,2,3,4"] {
        same(table, "u,q,t_min,t_max\n1,2,3,4");
    }
    same("lat,lon\n67°51′36″N,20° 30' W", "lat,lon\n67.86,-20.5");
    same("time,supply\n12:00,1\n12:00:30,2", "time (s),supply\n0,1\n30,2");
    same("time;power\ns;mW\n0;1 500,5\n30;2000", "Time (min),Supply (W)\n0,1.5005\n0.5,2");
    let Content::Table(Table::Supply(Supply { step_s, start, .. })) =
        import("UTC,Power\n2026-03-20 12:00:00,1\n2026-03-20 12:00:10,2").unwrap().content
    else {
        panic!()
    };
    assert_eq!((step_s, start.unwrap().iso()), (10.0, "2026-03-20T12:00:00Z".into()));
}

#[test]
fn what_is_ambiguous_or_wrong_is_refused_by_its_cause() {
    for (table, cause) in [
        (
            &b"name;lat;lon;rate\nA;1;2;9.600"[..],
            "line 2, column \"rate\": \"9.600\" could have a decimal mark or a thousands separator",
        ),
        (b"name,lat,lon\n\n\nA,27,6,48,5", "line 4 has more cells than the header"),
        (b"name,lat,lon\nA,95,0", "line 2, column \"lat\": \"95\" must be from -90 to 90"),
        (b"name,lat,latitude,lon\nA,1,1,0", "mean the same"),
        (b"name,priority,power (hp)\nA,1,1", "the unit of the column \"power (hp)\" is not known"),
        (b"name,priority,min starts\nA,1,1", "has no column"),
        (b"name,priority,power,min duration\nA,1,1,1.5", "line 2: the duration must be a whole number of steps"),
        (b"time,supply\n0,1\n1,1\n3,1", "line 4: the times must rise by the same amount"),
        (b"PK\x03\x04", "workbook"),
        (
            b"T = 2\nJ = 1\nresource = [1] * 2\nconsumption = [1]\npriority = [1]",
            "line 3: resource is not plain numbers",
        ),
        (
            b"T = 3\nJ = 1\nresource = [1, 2]\nconsumption = [1]\npriority = [1]",
            "line 3: resource has 2 values, but needs 3",
        ),
    ] {
        let error = import(table).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
    assert!(
        import(&b"name,lat,lon\nS\xe3o,1,2"[..]).unwrap().notes[0]
            .contains("read as Windows-1252 (Western European). If \"São\" looks wrong")
    );
}

#[test]
fn what_editors_and_other_keyboards_add_changes_nothing() {
    let same = |a: &[u8], b: &str| assert_eq!(import(a).unwrap().content, import(b).unwrap().content, "{b}");
    same("name,lat（deg）,lon\nA,－２７．６,5".as_bytes(), "name,lat,lon\nA,-27.6,5");
    same(b"name,lat,lon\n\xe9 Jo\xc3\xa3o,1,2", "name,lat,lon\né João,1,2");
    same(&[b"# \xcc\xee\xf1\xea\n", BATTERY.as_bytes()].concat(), BATTERY);
    let plain = r#"{"format": 1, "name": "a // b,]", "steps": 1, "satellites": [{"supply_w": [1]}]}"#;
    same(format!("// mine\n{}", plain.replace("]}]}", ",]}], /* end */ }")).as_bytes(), plain);
    let xml = String::from_utf8(element_files().into_iter().find(|it| it.0.ends_with("xml")).unwrap().1).unwrap();
    let (head, tail) = xml.split_once("UNNAMED").unwrap();
    same(
        &[head.replace("UTF-8", "windows-1251").as_bytes(), b"\xcc\xe8\xf0", tail.as_bytes()].concat(),
        &xml.replace("UNNAMED", "Мир"),
    );
    same(xml.replace("2025-02-22T", "22.02.2025 ").as_bytes(), &xml);
}

#[test]
fn new_stations_say_which_tasks_lose_their_ties() {
    let (before, stations) = (Mission::preset("floripasat").unwrap(), import("name,lat,lon\nA,1,2").unwrap());
    let losses = stations.side_effects(&before, &stations.apply(&before, (0, true), &[]).unwrap());
    assert_eq!(losses, ["Ties to stations that are not in this table are dropped, for Downlink."]);
}

#[test]
fn a_table_of_tasks_keeps_their_ties_and_goes_to_all_that_were_alike() {
    let mut before = Mission::preset("floripasat").unwrap();
    before.set_count(3);
    let tasks = import("name,u,q\nDownlink,1,2").unwrap();
    let after = tasks.apply(&before, (0, true), &[]).unwrap();
    assert!(after.satellites.iter().all(|it| it.tasks.len() == 1 && it.tasks[0].in_sight_of == ["Florianópolis"]));
    let one = tasks.apply(&before, (1, false), &[]).unwrap();
    assert_eq!(tasks.side_effects(&before, &one), [format!("It changes only {}.", before.satellites[1].name)]);
}

const PYTHON: &str = "import os\n\"\"\"T = 9\"\"\"\nT = 3 # steps\nJ: int = 2\nsubs = 2\nresource = np.array([[1, 2.5, 3e0, 9],\n  [4, 5, 6, 9],])\n\
    consumption = (1, 2)\npriority = [[3, 4, 7], [3, 5, 7], [0, 0, 0]]\nconstellation = [True, False]\nmax_statup = [1, 2]\nos.remove('x')";
const JULIA: &str = "#= T = 9\n=#\nconst T = 3; J = 2; subs = 2\nresource = [1 2.5 3; 4 5 6]\nconsumption = Float64[1, 2]\n\
    priority = [3 4\n 3 5]\nconstellation = [1; 0]\nmax_startup = [1, 2];";
const BATTERY: &str = "soc0 = 0.5\nq = 2\nv_bat = 4\nbat_usage = 3\nlower_bound = 0.1\nef = 0.8";

#[test]
fn instance_files_are_read_in_both_languages_with_their_battery_in_either_order() {
    let [python, julia, battery] = [PYTHON, JULIA, BATTERY].map(|text| import(text).unwrap());
    assert_eq!(python.content, julia.content);
    assert_eq!(
        python.notes,
        ["Longer than the stated size, so left over: resource (1 value), priority (1 list) and priority (1 value)."]
    );
    let both = |first: &Import, second: &Import| {
        second.apply(&first.apply(&Mission::preset("1u").unwrap(), (0, true), &[]).unwrap(), (0, true), &[]).unwrap()
    };
    let mission = both(&python, &battery);
    assert_eq!(mission, both(&battery, &python));
    let second = &mission.satellites[1];
    assert_eq!(
        (second.supply_w.clone(), second.tasks[0].priority.by_step(1), second.battery.unwrap().min_soc),
        (Some(vec![4.0, 5.0, 6.0]), vec![5.0], 0.1)
    );
    assert_eq!(mission.shared_tasks[0].starts.1, Some(1));
}

/// Whatever is done to a file, the answer is a mission or an error. `SUNWARD_SEEDS` multiplies the rounds.
#[test]
fn mangled_files_never_panic() {
    let mission = Mission::preset("floripasat").unwrap();
    let mut samples: Vec<Vec<u8>> = element_files().into_iter().map(|file| file.1).collect();
    samples.extend(
        Kind::ALL
            .map(Kind::template)
            .into_iter()
            .chain([PYTHON, JULIA, BATTERY].map(String::from))
            .map(Vec::from)
            .cycle()
            .take(21),
    );
    let files = std::fs::read_dir(format!("{}/tests/data/files", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let mut paths: Vec<_> = files.map(|file| file.unwrap().path()).collect();
    paths.sort();
    samples.extend(paths.into_iter().map(|path| std::fs::read(path).unwrap()));
    samples.extend(super::tests_of_teams::SAMPLES.map(Vec::from));
    samples.extend([mission.to_link(), mission.to_json()].map(Vec::from));
    let pieces = [
        "\n",
        ",",
        ";",
        "\"",
        " ",
        "[",
        "]",
        "(",
        "<",
        "/",
        "=",
        "#",
        "-",
        ".",
        "é",
        "\u{feff}",
        "1e999",
        "9999999999999999999999",
        "0",
        "NaN",
        "\t",
        "°",
        "_",
    ];
    let (rounds, mut read) = (4000 * std::env::var("SUNWARD_SEEDS").map_or(1, |it| it.parse().unwrap()), 0);
    for seed in 0..rounds {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut bytes = samples[rng.usize(..samples.len())].clone();
        for _ in 0..rng.usize(1..5) {
            let (at, other) = (rng.usize(..=bytes.len()), &samples[rng.usize(..samples.len())]);
            let (end, from) = (
                (at + [0, 1, rng.usize(..12), rng.usize(..200)][rng.usize(..4)]).min(bytes.len()),
                rng.usize(..other.len()),
            );
            let new: &[u8] = [
                &[rng.u8(..)][..],
                pieces[rng.usize(..pieces.len())].as_bytes(),
                &[],
                &other[from..(from + 20).min(other.len())],
            ][rng.usize(..4)]
            .to_vec()
            .leak();
            bytes.splice(at..end, new.iter().copied());
        }
        let taken = std::panic::catch_unwind(|| {
            let kind = Some(Kind::ALL[seed as usize % 6]).filter(|_| seed % 5 == 0);
            let choices = Choices { kind, mode: Some("Safe".into()), ..Choices::default() };
            let import = import_as(bytes.clone(), &choices)?;
            drop((import.describe(), import.preview(60.0)));
            import.apply(&mission, (0, true), &[0])
        });
        read +=
            u64::from(taken.unwrap_or_else(|_| panic!("seed {seed}: {:?}", String::from_utf8_lossy(&bytes))).is_ok());
    }
    assert!(read > rounds / 20, "{read}");
}
