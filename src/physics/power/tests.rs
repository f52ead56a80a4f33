//! The orbit and power models against Skyfield (see `tests/data/README.md`) and against fine sampling.

use glam::DVec3;
use serde_json::Value;

use super::attitude::{Attitude, Spin, SpinTarget};
use super::panels::{Panel, Size, Solar};
use super::supply::{Flight, Harvest};
use crate::physics::orbit::elements::ElementSet;
use crate::physics::orbit::field::Field;
use crate::physics::orbit::ground::{Region, Site, Track};
use crate::physics::orbit::propagate::Propagator;
use crate::physics::orbit::time::Utc;

fn cases() -> Vec<Value> {
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/orbit")).unwrap();
    let cases: Vec<Value> =
        folder.map(|f| serde_json::from_slice(&std::fs::read(f.unwrap().path()).unwrap()).unwrap()).collect();
    assert_eq!(cases.len(), 6);
    cases
}

fn flight(case: &Value, attitude: Attitude) -> Flight {
    let line = |i: usize| case["tle"][i].as_str().unwrap();
    let orbit = Propagator::from_elements(&ElementSet::from_tle([line(0), line(1)]).unwrap().0).unwrap();
    Flight::new(orbit, Utc::parse(case["start"].as_str().unwrap()).unwrap(), attitude)
}

fn harvest(panels: Vec<Panel>) -> Harvest {
    Harvest::of_panels(&panels, &Solar { flux_w_m2: Some(1360.0), ..Solar::default() }, 0.0)
}

fn vector(value: &Value) -> DVec3 {
    DVec3::from(serde_json::from_value::<[f64; 3]>(value.clone()).unwrap())
}

#[test]
fn position_sun_and_field_match_the_reference() {
    for case in cases() {
        let flight = flight(&case, Attitude::Nadir);
        let field = Field::at_date(flight.start);
        for sample in case["samples"].as_array().unwrap() {
            let time_s = sample["t_s"].as_f64().unwrap();
            let scene = flight.scene(time_s).unwrap();
            assert!(scene.state.position_km.distance(vector(&sample["position_km"])) < 0.05, "{}", case["id"]);
            assert!(scene.to_sun_km.angle_between(vector(&sample["sun_unit"])).to_degrees() < 0.02);
            let direction = field.direction(scene.state.position_km, flight.start.plus_s(time_s));
            assert!(direction.angle_between(vector(&sample["field_unit"])).to_degrees() < 0.5, "{}", case["id"]);
        }
    }
}

#[test]
fn eclipse_edges_are_within_two_seconds() {
    for case in cases() {
        let found = flight(&case, Attitude::Nadir).eclipses_s(86_400.0).unwrap();
        let expected = case["eclipses"].as_array().unwrap();
        assert_eq!(found.len(), expected.len(), "{}", case["id"]);
        for ((entry_s, exit_s), expected) in found.into_iter().zip(expected) {
            assert!((entry_s - expected["entry_s"].as_f64().unwrap_or(0.0)).abs() < 2.0, "{}", case["id"]);
            assert!((exit_s - expected["exit_s"].as_f64().unwrap_or(86_400.0)).abs() < 2.0, "{}", case["id"]);
        }
    }
}

#[test]
fn step_means_differ_by_under_one_per_cent_of_the_total() {
    for case in cases() {
        for (name, attitude) in [("nadir", Attitude::Nadir), ("ram", Attitude::Ram), ("sun", Attitude::Sun)] {
            let found = flight(&case, attitude).supply_w(&harvest(Size::U3.panels()), 200, 60.0).unwrap();
            let expected =
                case["samples"].as_array().unwrap().iter().map(|s| s["mean_power_w"][name].as_f64().unwrap());
            // The reference has no penumbra, which matters most where the orbit grazes the shadow.
            let error_w: f64 = found.iter().zip(expected.clone()).map(|(a, b)| (a - b).abs()).sum();
            assert!(error_w < 0.01 * expected.sum::<f64>(), "{} {name}: {error_w}", case["id"]);
        }
    }
}

#[test]
fn spin_does_not_alias_at_any_rate() {
    let case = &cases().into_iter().find(|case| case["id"] == "dawn_dusk").unwrap();
    let normal = DVec3::new(0.6, 0.0, 0.8);
    let wing = harvest(vec![Panel { normal: normal.into(), area_cm2: 300.0, ..Panel::default() }]);
    // 6 and 30°/s turn once in a step and once in a sample.
    for rate_deg_s in [0.0, 0.2, 6.0, -30.0, 77.7, 720.0] {
        for toward in [SpinTarget::Inertial, SpinTarget::Sun, SpinTarget::OrbitNormal] {
            let flight = flight(case, Attitude::Spin(Spin { axis: [1.0, -2.0, 0.5], rate_deg_s, toward }));
            let cosine = |time_s: f64| {
                let scene = flight.scene(time_s).unwrap();
                (flight.pose(&scene, time_s).body_to_inertial * normal).dot(scene.to_sun_km.normalize()).max(0.0)
            };
            let sampled_w = (0..6000).map(|i| cosine(60.005 + 0.01 * i as f64)).sum::<f64>() / 6000.0 * 0.03 * 346.8;
            let found_w = flight.supply_w(&wing, 2, 60.0).unwrap()[1];
            assert!((found_w - sampled_w).abs() < 0.005, "{rate_deg_s} {toward:?}: {found_w} {sampled_w}");
        }
    }
}

#[test]
fn magnetic_attitude_averages_the_roll_about_the_reference_field() {
    let case = &cases().into_iter().find(|case| case["id"] == "dawn_dusk").unwrap();
    let found = flight(case, Attitude::Magnetic).supply_w(&harvest(Size::U3.panels()), 1200, 1.0).unwrap();
    for (step, sample) in case["samples"].as_array().unwrap()[..20].iter().enumerate() {
        let cos = vector(&sample["field_unit"]).dot(vector(&sample["sun_unit"]));
        let expected_w = 2.0933 * (cos.abs() + 3.0 * 4.0 / std::f64::consts::PI * (1.0 - cos * cos).sqrt());
        assert!((found[step * 60] - expected_w).abs() < 0.05);
    }
}

#[test]
fn every_pass_is_found_within_two_seconds_and_none_is_invented() {
    for case in cases() {
        let flight = flight(&case, Attitude::Nadir);
        let track = Track::new(&flight.orbit, flight.start, 86_400.0).unwrap();
        for station in case["stations"].as_array().unwrap() {
            let number = |key: &str| station[key].as_f64().unwrap();
            let site = Site::new(number("lat_deg"), number("lon_deg"), number("height_m"));
            let found = track.passes(0, site, number("min_elevation_deg"));
            let expected: Vec<_> =
                case["passes"].as_array().unwrap().iter().filter(|it| it["station"] == station["name"]).collect();
            assert_eq!(found.len(), expected.len(), "{} {}", case["id"], station["name"]);
            for (pass, expected) in found.iter().zip(expected) {
                let off = |found: f64, key: &str, cut: f64| (found - expected[key].as_f64().unwrap_or(cut)).abs();
                assert!(
                    off(pass.rise_s, "rise_s", 0.0) < 2.0 && off(pass.set_s, "set_s", 86_400.0) < 2.0,
                    "{expected}"
                );
                assert!(off(pass.max_elevation_deg, "max_elevation_deg", 0.0) < 0.05, "{expected}");
                assert!(
                    pass.set_s - pass.rise_s > 3600.0 || off(pass.culmination_s, "culmination_s", 0.0) < 2.0,
                    "{expected}"
                );
            }
        }
    }
}

#[test]
fn regions_hold_the_reference_ground_track_across_the_date_line_and_the_poles() {
    let regions = [([-30.0, 40.0], [150.0, -120.0]), ([60.0, 90.0], [-180.0, 180.0]), ([-90.0, 5.0], [-70.0, 20.0])];
    let mut inside = 0;
    for (case, (lat_deg, lon_deg)) in cases().iter().flat_map(|case| regions.map(|region| (case, region))) {
        let flight = flight(case, Attitude::Nadir);
        let spans_s = Track::new(&flight.orbit, flight.start, 86_400.0).unwrap().over_s(Region { lat_deg, lon_deg });
        for sample in case["samples"].as_array().unwrap() {
            let [time_s, lat, lon] = ["t_s", "lat_deg", "lon_deg"].map(|key| sample[key].as_f64().unwrap());
            let between = if lon_deg[0] < lon_deg[1] {
                lon_deg[0] <= lon && lon <= lon_deg[1]
            } else {
                lon_deg[0] <= lon || lon <= lon_deg[1]
            };
            let expected = between && lat_deg[0] <= lat && lat <= lat_deg[1];
            assert_eq!(
                spans_s.iter().any(|span_s| span_s.0 <= time_s && time_s <= span_s.1),
                expected,
                "{} {time_s}",
                case["id"]
            );
            inside += usize::from(expected);
        }
    }
    assert!(inside > 300, "{inside}");
}
