//! The effects of flight, against their check values and against brute force.

use glam::DVec3;

use super::albedo::earthshine;
use super::array::{Array, response};
use super::attitude::{Attitude, Pose, Spin, SpinTarget};
use super::panels::{Panel, Size, Solar};
use super::shade::Rectangle;
use super::supply::{Flight, Harvest};
use super::wings::Wings;
use crate::physics::orbit::EARTH_RADIUS_KM;
use crate::physics::orbit::kepler::Kepler;
use crate::physics::orbit::propagate::Propagator;
use crate::physics::orbit::time::Utc;

const GLASS: Option<f64> = Some(1.51);

/// It starts in sunlight.
fn flight(attitude: Attitude) -> Flight {
    let start = Utc::parse("2026-03-20").unwrap();
    let orbit = Kepler { inclination_rad: 0.9, ..Kepler::circular(start, 500.0, 0.3) };
    Flight::new(Propagator::Kepler(orbit), start, attitude)
}

fn held() -> Pose {
    let flight = flight(Attitude::Nadir);
    flight.pose(&flight.scene(0.0).unwrap(), 0.0)
}

fn first_w(attitude: Attitude, panels: &[Panel], solar: Solar, age_years: f64) -> f64 {
    let harvest = Harvest::of_panels(panels, &Solar { flux_w_m2: Some(1361.0), ..solar }, age_years);
    flight(attitude).supply_w(&harvest, 1, 60.0).unwrap()[0]
}

#[track_caller]
fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance, "{found}, not {expected}");
}

#[test]
fn a_tumbling_cube_has_a_quarter_of_its_cells_in_the_light() {
    let tumbler_w = |solar: Solar, age_years: f64| first_w(Attitude::Tumbling, &Size::U1.panels(), solar, age_years);
    let plain = Solar::default();
    assert_near(tumbler_w(plain, 0.0), 3.1422, 1e-4);
    assert_near(tumbler_w(Solar { cover_glass_index: GLASS, ..plain }, 0.0) / 3.1422, 0.946, 5e-4);
    assert_near(tumbler_w(Solar { loss_per_k: 0.0023, temperature_c: Some(68.0), ..plain }, 0.0), 3.1422 * 0.908, 2e-4);
    assert_near(tumbler_w(Solar { loss_per_year: 0.05, ..plain }, 2.0), 3.1422 * 0.9025, 2e-4);
}

#[test]
fn cover_glass_reflects_slanting_light() {
    for (angle_deg, expected) in [(0.0f64, 1.0), (60.0, 0.474), (80.0, 0.111), (100.0, 0.0)] {
        assert_near(response(angle_deg.to_radians().cos(), GLASS), expected, 5e-4);
    }
}

#[test]
fn the_earth_lights_a_face_over_the_subsolar_point() {
    let rays = earthshine(DVec3::X * (EARTH_RADIUS_KM + 500.0), DVec3::X);
    let flux_w_m2 = |normal: DVec3| -> f64 {
        rays.iter().map(|ray| 0.3 * 1361.0 * ray.suns * response(normal.dot(ray.direction), None)).sum()
    };
    assert_near(flux_w_m2(DVec3::NEG_X), 349.0, 1.0);
    for turn in 0..20 {
        assert_near(flux_w_m2(DVec3::Y.rotate_x(0.1 * f64::from(turn))), 108.0, 1.0);
    }
    assert!(earthshine(DVec3::X * (EARTH_RADIUS_KM + 500.0), DVec3::NEG_X).is_empty());
}

#[test]
fn wings_shade_the_body_when_the_sun_is_off_their_axis() {
    let mut panels = Wings::Four.on(Size::U3);
    panels[6..].iter_mut().for_each(|wing| wing.area_cm2 = 211.26);
    let open: Vec<Panel> = panels.iter().map(|panel| Panel { centre_cm: None, ..panel.clone() }).collect();
    let sun = DVec3::NEG_Z.rotate_y(-30f64.to_radians());
    let lit_cm2 = |panels: &[Panel]| Array::new(panels, &Solar::default()).sunlit_cm2(&held(), sun, 1.0);
    assert_near(1.0 - lit_cm2(&panels) / lit_cm2(&open), 0.104, 1e-3);
}

#[test]
fn shade_agrees_with_tracing_rays() {
    let mut rng = fastrand::Rng::with_seed(5);
    let mut vector = || DVec3::new(rng.f64(), rng.f64(), rng.f64()) * 2.0 - 1.0;
    let mut partly_shaded = 0;
    for _ in 0..60 {
        let all = [(); 4].map(|()| Rectangle { centre_cm: vector(), edges_cm: [2.0 * vector(), 2.0 * vector()] });
        let sun = vector().normalize();
        let is_lit = |spot: &i32| {
            let spot_cm =
                all[0].point_cm(glam::DVec2::new(f64::from(spot % 80) - 39.5, f64::from(spot / 80) - 39.5) / 80.0);
            all[1..].iter().all(|other| {
                let frame = glam::DMat3::from_cols(other.edges_cm[0], other.edges_cm[1], -sun);
                let hit = frame.inverse() * (spot_cm - other.centre_cm);
                hit.x.abs() > 0.5 || hit.y.abs() > 0.5 || hit.z < 0.0
            })
        };
        let traced = (0..6400).filter(is_lit).count() as f64 / 6400.0;
        partly_shaded += usize::from((0.05..0.95).contains(&traced));
        assert_near(all[0].lit_share(&all, sun), traced, 0.01);
    }
    assert!(partly_shaded > 10);
}

#[test]
fn a_tracking_wing_loses_only_the_angle_to_its_axis() {
    let wing =
        Panel { normal: [0.0, 0.0, -1.0], area_cm2: 100.0, tracks_about: Some([0.0, 2.0, 0.0]), ..Panel::default() };
    let array = Array::new(&[wing], &Solar::default());
    assert_near(array.sunlit_cm2(&held(), DVec3::new(0.0, 0.6, 0.8), 1.0), 80.0, 1e-9);
}

#[test]
fn a_spin_with_every_effect_agrees_with_fine_steps() {
    let harvest = Harvest::of_panels(&Wings::Four.on(Size::U3), &Solar::default().with_typical_losses(), 1.0);
    for rate_deg_s in [0.5, -7.0, 30.0, 77.7] {
        let flight =
            flight(Attitude::Spin(Spin { axis: [1.0, -2.0, 0.5], rate_deg_s, toward: SpinTarget::OrbitNormal }));
        let fine_w = flight.supply_w(&harvest, 1200, 0.05).unwrap().iter().sum::<f64>() / 1200.0;
        assert_near(flight.supply_w(&harvest, 1, 60.0).unwrap()[0] / fine_w, 1.0, 0.01);
    }
}

#[test]
fn every_layout_of_wings_is_recognised() {
    for (size, wings) in Size::ALL.into_iter().flat_map(|size| Wings::ALL.map(|wings| (size, wings))) {
        assert_eq!(Wings::recognise(&wings.on(size)), Some((size, wings)));
    }
}
