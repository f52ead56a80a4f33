//! Other spellings of the files that teams have: budgets, places, reports and workbooks.

use std::io::{Cursor, Write};

use super::import::Content;
use super::table::{Choices, Kind};
use super::tests::{import, import_as};
use super::unpack;
use crate::mission::{Mission, Satellite};

const ACCESS: &str = "Satellite-Sat-To-Facility-Home:  Access Summary Report\n\nSat-To-Florianópolis\n--------------------\n\
    \x20   Access        Start Time (UTCG)           Stop Time (UTCG)       Duration (sec)\n\
    \x20   ------    ------------------------    ------------------------    --------------\n\
    \x20        1    24 Feb 2024 13:40:00.000    24 Feb 2024 13:48:20.500           500.500\n\n\
    Global Statistics\n-----------------\nMin Duration    1    24 Feb 2024 13:40:00.000    24 Feb 2024 13:48:20.500    500.500\n\
    Total Duration    500.500\n\nSat-To-Far_Hill\n---------------\n\
    \x20   Access        Start Time (UTCG)           Stop Time (UTCG)       Duration (sec)\n\
    \x20        1    24 Feb 2024 14:00:00.000    24 Feb 2024 14:05:00.000           300.000\n";
const KML: &str = "<?xml version=\"1.0\"?><kml><Document><name>Mine</name><Placemark><name>A &amp; B</name><Point>\
    <coordinates> -70.5,-33.25,700 </coordinates></Point></Placemark><Placemark><name>Road</name><LineString>\
    <coordinates>1,2 3,4</coordinates></LineString></Placemark></Document></kml>";
const PREDICT: &str = "CE3XX\n -33.25\n 70.5\n 700\n";
const INSTANCE: &str = r#"{"jobs": 1, "T": 2, "power_use": [1.5], "power_resource": [2, 3], "priority": [4], "min_job_period": [1], "q": 8}"#;
const BY_STEP: &str = "jobs = 1\nn = 2\nrecurso_p = 3 * ones(n)\nT = length(recurso_p)\nuso_p = [1]\npriority = [[[1, 5, 9]]]\nwin_max = [T]";
const SHEET: &str = r#"<table:table-row><table:table-cell office:value-type="string"><text:p>Load</text:p></table:table-cell>
    <table:table-cell office:value-type="string"><text:p>Power (W)</text:p></table:table-cell></table:table-row>
    <table:table-row><table:table-cell office:value-type="string"><text:p>Lamp</text:p></table:table-cell>
    <table:table-cell office:value-type="float" office:value="1.125"/></table:table-row>
    <table:table-row table:number-rows-repeated="1048000"><table:table-cell table:number-columns-repeated="1024"/></table:table-row>"#;
/// For the seeded mangling too.
pub const SAMPLES: [&str; 5] = [ACCESS, KML, PREDICT, INSTANCE, BY_STEP];

fn taken_as(file: impl Into<Vec<u8>>, choices: &Choices) -> Mission {
    import_as(file, choices).unwrap().apply(&Mission::preset("floripasat").unwrap(), (0, true), &[0]).unwrap()
}

fn taken(file: impl Into<Vec<u8>>) -> Mission {
    taken_as(file, &Choices::default())
}

fn loads(satellite: &Satellite) -> Vec<(&str, f64, f64)> {
    satellite.loads.iter().map(|load| (&load.name[..], load.power_w * load.count, load.duty)).collect()
}

fn zipped(parts: &[(&str, &str)]) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in parts {
        writer.start_file(*name, zip::write::SimpleFileOptions::default().compression_level(Some(1))).unwrap();
        writer.write_all(text.as_bytes()).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

fn ods(rows: &str) -> Vec<u8> {
    let content = format!(
        "<office:document-content><office:body><office:spreadsheet><table:table table:name=\"One\">{}</table:table>\
         </office:spreadsheet></office:body></office:document-content>",
        rows.replace("\n    ", "")
    );
    let manifest = ("META-INF/manifest.xml", "<manifest:manifest></manifest:manifest>");
    zipped(&[("mimetype", "application/vnd.oasis.opendocument.spreadsheet"), manifest, ("content.xml", &content)])
}

#[test]
fn a_budget_is_the_same_however_it_is_laid_out() {
    for file in [
        "Component,Power (W),Duty cycle (%)\nRadio,3,10\nTotal dose sensor,0.5,100",
        "Gerät;Power [mW];Duty %\nCOMMS;;\nRadio;3000;10\nCOMMS subtotal;3000;\nPAYLOAD;;\nTotal dose sensor;500;100\nMargin (20%);700;",
        "Subsystem,Item,Qty,Voltage,Current (mA),Duty\n,,,V,,\nCOM,Radio,2,5,300,10%\n,Total dose sensor,1,5,100,on\n,,,,400,",
        "device,peak_power_w,average_power_w\nRadio,3,0.3\nTotal dose sensor,0.5,0.5\nTotal consumption,3.5,0.8",
        "Item;Peak Power (W);Average Power (W)\nRadio;3;0,3\nTotal dose sensor;0,5;0,5\nΣ;3,5;0,8\n∑ power;3,5;0,8",
        "Part,Vin (V),I typ (mA),I max (mA),Duty\nRadio,5,600,900,10%\nTotal dose sensor,5,100,150,100%",
        "Mode,Description,Power (W),Duty (%)\nScience,Radio,3,10\nSafe,Total dose sensor,0.5,100",
        "Load,Power (W),% of orbit\nRadio,3,10\nTotal dose sensor,0.5,100\nAll loads,3.5,",
        "Load,Power (W),On-time (%)\nRadio,3,10\nTotal dose sensor,0.5,100\nOverall,3.5,",
        "| Load | Power | Duty |\n|---|--:|:-:|\n| Radio | 3 W | 0.1 |\n| Total dose sensor | 500 mW | 1 |",
        r#"[{"name": "Radio", "power_w": 3, "duty": 0.1}, {"name": "Total dose sensor", "power_w": 0.5, "duty": 1}]"#,
    ] {
        let mission = taken(file);
        assert_eq!(loads(&mission.satellites[0]), [("Radio", 3.0, 0.1), ("Total dose sensor", 0.5, 1.0)], "{file}");
        assert_eq!((mission.steps, mission.satellites[0].tasks.len()), (97, 8), "{file}");
    }
}

#[test]
fn modes_as_columns_or_rows_keep_each_mode_its_mean() {
    let safe = Choices { mode: Some("safe".into()), ..Choices::default() };
    for file in [
        ",Safe,,Nominal,\n,%,mW,%,mW\nRadio,10,2000,25,4000\nCamera,0,0,50,2000",
        "Part,Safe mode,,Nominal mode,,Total\n,Power (W),Duty (%),Power (W),Duty (%),Wh\nRadio,2,10,4,25,1\nCamera,,,2,50,1",
        "Load,Power (W),Safe (%),Nominal (%)\nRadio,4,5,25\nCamera,2,0,50",
        "Load,Power (W),Safe,Nominal\nRadio,4,0.05,0.25\nCamera,2,off,0.5",
        "Load,Safe (W),Nominal (W)\nRadio,0.2,1\nCamera,0,1",
        "Load,Power (mW),\n,Safe,Nominal\nRadio,200,1000\nCamera,0,1000",
        "Part,Mode,Power (W),Duty (%)\nRadio,Safe,2,10\n,Nominal,4,25\nCamera,nominal,2,50",
        "Operating mode,Part,Qty,Power (W)\nSafe,Radio,1,0.2\nNominal,Radio,2,0.5\n,Camera,1,1",
        "Part,Mode,Power (W)\nComputer,,0.1\nRadio,Safe,0.1\nRadio,Nominal,1.9",
        "load,Safe_power_w,Nominal_power_w\nRadio,0.2,1\nCamera,0,1",
    ] {
        assert!(import(file).unwrap_err().to_string().contains("the modes Safe and Nominal"), "{file}");
        let own = &taken_as(file, &safe).satellites[0];
        let mean_w = |mode: usize| {
            own.loads.iter().map(|load| load.full_w() * own.operating_modes[mode].duty_of(load)).sum::<f64>()
        };
        assert!((mean_w(0) - 0.2).abs() < 1e-8 && (mean_w(1) - 2.0).abs() < 1e-8, "{file}");
        assert_eq!(own.planned_mode.as_deref(), Some("Safe"), "{file}");
    }
}

#[test]
fn a_parts_own_modes_add_up_unless_they_are_said_to_be_the_satellites() {
    let file = "Part,Mode,Power (W),Duty (%)\nRadio,TX,3,10\n,RX,0.2,90";
    assert_eq!(loads(&taken(file).satellites[0]), [("Radio TX", 3.0, 0.1), ("Radio RX", 0.2, 0.9)]);
    let columns = vec![("Mode".into(), "Satellite's mode".into())];
    let whole = taken_as(file, &Choices { columns, mode: Some("RX".into()), ..Choices::default() });
    assert_eq!(loads(&whole.satellites[0]), [("Radio", 3.0, 0.06)]);
}

#[test]
fn a_doubtful_budget_is_read_with_a_note_or_refused_for_its_real_fault() {
    let notes = import("Load,Power (W)\nA,0.4\nB,1.3\nC,2\nRazem,3.7").unwrap().notes.join(" ");
    assert!(notes.contains("Line 5 (\"Razem\") equals the sum"), "{notes}");
    let refusal = import("Osa;Teho (W);Käyttöaste (%)\nOBC;0,4;100").unwrap_err().to_string();
    assert!(!refusal.contains("modes"), "{refusal}");
    let duty = taken("Load,Power (W),On time (min/orbit)\nRadio,3,9.7").satellites[0].loads[0].duty;
    assert!((duty - 0.1).abs() < 1e-3, "{duty}");
}

#[test]
fn a_place_is_the_same_in_every_form() {
    for file in [
        KML,
        PREDICT,
        "site,latitude_deg_south,longitude_deg_west,elevation\nA,33.25,70.5,700",
        "name,lat_deg,lat_min,lat_sec,NS,lon_deg,lon_min,alt\nA,33,15,0,S,-70,30,700",
        "name,lon_min,lat_min,lon_deg,lat_deg,alt\nA,30.0,15.0,-70.0,-3.3E+01,700",
        "name,lat,lon,elev\nA,S33.25,W70.5,700",
        "Site;Lat;;Lon;;Elevation (ft)\nA;33,25;South;70,5;West;2296,588",
        "name,NS,latitude,EW,longitude,alt\nA,s,33:15:00,w,70:30:00,700",
        "name,lat (°S),lon (°W),altitude\nA,33d15m00s,70° 30',700",
        "name,lat,lon (deg W),height\nA,-33.25 S,-70.5,0.7 km",
        r#"{"count": 1, "results": [{"id": 7, "name": "A", "location": {"latitude": "-33.25", "longitude": -70.5}, "alt": 700}]}"#,
        r#"{"A": {"lat": -33.25, "lon": -70.5, "height_m": 700}}"#,
        r#"{"type": "Feature", "geometry": {"type": "Point", "coordinates": [-70.5, -33.25, 700]}, "properties": {"title": "A"}}"#,
        "Ours:\n```csv\nname,lat,lon,alt\nA,-33.25,-70.5,700\n```\n",
    ] {
        let stations = taken(file).stations;
        let [only] = &stations[..] else { panic!("{file}: {stations:?}") };
        assert_eq!(
            (only.lat_deg, only.lon_deg, only.height_m.round(), only.min_elevation_deg),
            (-33.25, -70.5, 700.0, 0.0),
            "{file}"
        );
    }
    assert_eq!(taken(zipped(&[("doc.kml", KML)])).stations[0].name, "A & B");
}

#[test]
fn every_guess_is_said_and_can_be_overruled() {
    let file = "name,lat,lon,elev\nA,1,2,10";
    let notes = import(file).unwrap().notes.join(" ");
    assert!(
        notes.contains("stations or of targets") && notes.contains("a height in metres or an elevation mask"),
        "{notes}"
    );
    let in_feet = Choices { columns: vec![("ELEV".into(), "height (ft)".into())], add: true, ..Choices::default() };
    let stations = taken_as(file, &in_feet).stations;
    assert_eq!((stations.len(), stations[1].height_m, stations[1].min_elevation_deg), (2, 3.048, 0.0));
    let mission = taken_as(file, &Choices { kind: Some(Kind::Targets), ..Choices::default() });
    assert_eq!((&mission.stations[0].name[..], mission.imaging.targets[0].min_elevation_deg), ("Florianópolis", 10.0));

    let foreign = "Estação,Norte,Leste\nA,1,2\nB,3,4";
    assert!(import(foreign).unwrap_err().to_string().contains("none of the columns"));
    let columns = [("2", "latitude"), ("leste", "longitude")].map(|(which, meaning)| (which.into(), meaning.into()));
    assert_eq!(taken_as(foreign, &Choices { columns: columns.into(), ..Choices::default() }).stations[1].lon_deg, 4.0);
}

#[test]
fn a_station_that_is_named_again_keeps_what_the_table_leaves_out() {
    let (before, after) = (Mission::preset("floripasat").unwrap(), taken("name,lat,lon\nFloriano\u{301}polis,1,2"));
    assert_eq!(after.stations[0].min_elevation_deg, before.stations[0].min_elevation_deg);
    assert_eq!(after.satellites, before.satellites);
    let escaped = before.to_json().replacen("Florianópolis", "Floriano\\u0301polis", 1);
    assert_eq!(taken(format!("Here it is:\n```json\n{escaped}\n```")), before);
}

#[test]
fn reports_of_access_and_of_panels_are_read_block_by_block() {
    let mission = taken(ACCESS);
    let access = mission.satellites[0].access.clone().unwrap();
    assert_eq!(
        (&access["Florianópolis"][..], &access["Far_Hill"][..]),
        (&[(180.0, 680.5)][..], &[(1380.0, 1680.0)][..])
    );
    let later = taken("\"Access\",\"Start Time (UTCG)\",\"Duration (sec)\"\n1,3 Jan 2025 08:00:30.000,60");
    assert_eq!(later.start.as_deref(), Some("2025-01-03T08:00:00Z"));
    assert_eq!(later.satellites[0].access.as_ref().unwrap()["Florianópolis"], [(30.0, 90.0)]);
    let groups =
        taken("Time (EpSec),Power (W)\n0,1\n60,2\n120,3\n150,3\nTime (EpSec),Power (W)\n0,4\n60,4\n120,4\n150,4");
    assert_eq!(groups.satellites[0].supply_w, Some(vec![5.0, 6.0, 7.0]));
}

#[test]
fn code_pages_are_detected_named_and_can_be_chosen() {
    for (encoding, names) in [
        (encoding_rs::SHIFT_JIS, ["送信機", "カメラ"]),
        (encoding_rs::GBK, ["星载计算机", "姿态控制系统"]),
        (encoding_rs::EUC_KR, ["송신기", "자세 제어 장치"]),
        (encoding_rs::WINDOWS_1251, ["Передатчик", "Камера"]),
        (encoding_rs::KOI8_U, ["Передатчик", "Камера"]),
    ] {
        let text = format!("Name,Power (W),Duty\n{},3,1\n{},2,1\n", names[0], names[1]);
        let bytes = encoding.encode(&text).0.into_owned();
        assert_eq!(loads(&taken(bytes.clone()).satellites[0]), [(names[0], 3.0, 1.0), (names[1], 2.0, 1.0)]);
        assert!(import(bytes.clone()).unwrap().notes[0].contains(&crate::support::words::capital(encoding.name())));
        assert_ne!(unpack::decode(&bytes, Some("windows-1250")).unwrap().text(), text);
    }
}

#[test]
fn workbooks_are_read_by_sheet_and_bombs_are_refused() {
    let book = include_bytes!("../../tests/data/files/modes.xlsx");
    let own = &taken_as(book, &Choices { mode: Some("Imaging".into()), ..Choices::default() }).satellites[0];
    assert_eq!(
        loads(own),
        [("EPS", 0.12, 1.0), ("Computer", 0.4, 1.0), ("Transmitter", 2.6, 0.05), ("Camera", 4.2, 0.08)]
    );
    assert_eq!(own.operating_modes[0].duties["Computer"], 0.5);
    assert_eq!(
        taken_as(book, &Choices { sheet: Some("stations".into()), ..Choices::default() }).stations[0].lon_deg,
        4.375
    );
    assert_eq!(loads(&taken(ods(SHEET)).satellites[0]), [("Lamp", 1.125, 1.0)]);
    let filled = SHEET.replace("repeated=\"1024\"", "repeated=\"64\" office:value-type=\"float\" office:value=\"1\"");
    for bomb in [ods(&filled), zipped(&[("xl/workbook.xml", &" ".repeat(65 << 20))])] {
        assert!(import(bomb).unwrap_err().to_string().contains("unpacks to over"));
    }
}

/// A changed byte only fails the archive's checksum, so the parts are mangled and packed again.
#[test]
fn mangled_workbooks_never_panic() {
    let mut archive = zip::ZipArchive::new(Cursor::new(include_bytes!("../../tests/data/files/modes.xlsx"))).unwrap();
    let part = |index: usize| {
        let file = archive.by_index(index).unwrap();
        (file.name().unwrap().to_string(), std::io::read_to_string(file).unwrap())
    };
    let parts: Vec<(String, String)> = (0..11).map(part).filter(|part| !part.0.contains("theme")).collect();
    let pieces = ["", "<", "\"", "0", "-1", "99999999999", "ZZZZ", "1e999", "</row>", "t=\"s\""];
    let mut read = 0;
    for seed in 0..600 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let (mut parts, mut sheet) = (parts.clone(), SHEET.to_owned());
        let index = rng.usize(..parts.len());
        let text = if seed % 2 == 0 { &mut parts[index].1 } else { &mut sheet };
        let at = rng.usize(..text.len() - 4);
        text.replace_range(at..at + rng.usize(..4), pieces[rng.usize(..pieces.len())]);
        let parts: Vec<(&str, &str)> = parts.iter().map(|part| (&part.0[..], &part.1[..])).collect();
        let choices = Choices { mode: Some("Safe".into()), ..Choices::default() };
        read += usize::from(import_as(if seed % 2 == 0 { zipped(&parts) } else { ods(&sheet) }, &choices).is_ok());
    }
    assert!((100..600).contains(&read), "{read}");
}

#[test]
fn instances_may_repeat_numbers_give_priorities_by_step_or_be_json() {
    let own = &taken(BY_STEP).satellites[0];
    assert_eq!((own.supply_w.clone(), own.tasks[0].priority.by_step(2)), (Some(vec![3.0, 3.0]), vec![1.0, 5.0]));
    let battery = taken(INSTANCE).satellites[0].battery.unwrap();
    assert_eq!((battery.capacity_ah, battery.initial_soc, battery.min_soc), (8.0, 0.7, 0.0));
    let Content::Instance(file) =
        import("soc_int = 0.7\nsoc_min = 0.3\nbat_usage = 5\nq =10\nef = 0.9\nv_bat = 3.6").unwrap().content
    else {
        panic!()
    };
    assert_eq!(file.battery.unwrap().min_soc, 0.3);
    assert!(import(BY_STEP.replace("n = 2", "n = 1e15")).unwrap_err().to_string().contains("not plain numbers"));
}

#[test]
fn no_wrong_value_is_refused_in_a_library_s_words() {
    use serde_json::{Value, json};
    fn pointers(value: &Value, at: String, found: &mut Vec<String>) {
        match value {
            Value::Object(entries) => entries.iter().for_each(|(key, it)| pointers(it, format!("{at}/{key}"), found)),
            Value::Array(items) => {
                items.iter().enumerate().for_each(|(index, it)| pointers(it, format!("{at}/{index}"), found))
            }
            _ => {}
        }
        found.push(at);
    }
    for text in
        [include_str!("../../tests/data/format-1/mission.json"), include_str!("../../tests/data/format-1/flight.json")]
    {
        let (file, mut found) = (serde_json::from_str::<Value>(text).unwrap(), Vec::new());
        pointers(&file, String::new(), &mut found);
        for (at, wrong) in found
            .iter()
            .flat_map(|at| [json!({}), json!([]), json!("x"), json!(-1.5), json!(true), json!(null)].map(|it| (at, it)))
        {
            let mut file = file.clone();
            *file.pointer_mut(at).unwrap() = wrong;
            let message = Mission::from_json(&file.to_string()).err().map_or(String::new(), |error| error.to_string());
            let jargon = [
                "invalid ", "expected", "struct ", "enum ", "f64", "usize", "u32", "variant", "sequence", "tuple", "`",
            ];
            assert!(!jargon.iter().any(|word| message.contains(word)), "{at}: {message}");
        }
    }
}
