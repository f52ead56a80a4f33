//! Cases worked by hand, and random ones on which the exact program and the prices must agree.

use super::limit::Limit;
use super::*;
use crate::physics::power::buffer::Buffer;
use crate::planner::problem::downlink::{Contact, Problem, Satellite, Window};

const STEPS: usize = 20;

fn buffer(initial: f64, max: f64, gain_per_s: f64) -> Buffer {
    Buffer { initial, min: 0.0, max, final_min: 0.0, step_s: 60.0, gain_per_s: vec![gain_per_s; STEPS] }
}

fn satellite(joules: f64, bits: f64) -> Satellite {
    Satellite { energy_j: buffer(joules, joules, 0.0), data_bits: buffer(bits, bits, 0.0) }
}

fn window(satellite: usize, station: usize, (from_s, to_s): (f64, f64), received_bps: f64) -> Window {
    Window { satellite, station, from_s, to_s, received_bps, drawn_w: 1.0 }
}

fn problem(satellites: Vec<Satellite>, windows: Vec<Window>) -> Problem {
    Problem { steps: STEPS, step_s: 60.0, satellites, stations: 4, windows }
}

fn solved(problem: &Problem, gap: f64) -> Outcome {
    solve(problem, gap, &Clock::new(f64::INFINITY, &|| false), &mut |_| {}).unwrap()
}

#[test]
fn energy_is_kept_for_the_better_station_which_greedy_fails_to_do() {
    let windows = vec![window(0, 0, (0.0, 300.0), 1.0), window(0, 1, (600.0, 900.0), 5.0)];
    let outcome = solved(&problem(vec![satellite(200.0, 1e6)], windows), 0.0);
    assert!((outcome.replay.received_bits() - 1000.0).abs() < 1e-4 && (outcome.greedy_bits - 200.0).abs() < 1e-6);
    assert!(outcome.is_optimal());
    assert_eq!((outcome.contacts.len(), &outcome.limits[..]), (1, &[Limit::Energy][..]));
}

#[test]
fn a_shared_station_is_split_into_few_contacts() {
    let windows =
        vec![window(0, 0, (0.0, 600.0), 2.0), window(1, 0, (0.0, 600.0), 2.0), window(2, 0, (0.0, 600.0), 1.0)];
    let satellites = vec![satellite(1e4, 500.0), satellite(130.0, 1e6), satellite(1e4, 1e6), satellite(1.0, 1.0)];
    let outcome = solved(&problem(satellites, windows), 0.0);
    assert!((outcome.replay.received_bits() - (500.0 + 260.0 + 220.0)).abs() < 1e-3);
    assert_eq!(outcome.limits, [Limit::Data, Limit::Energy, Limit::StationTime, Limit::NoPass]);
    assert!(outcome.contacts.len() <= 4, "{:?}", outcome.contacts);
}

#[test]
fn the_checker_names_each_broken_rule() {
    let windows =
        vec![window(0, 0, (0.0, 300.0), 1.0), window(0, 1, (0.0, 300.0), 10.0), window(1, 0, (0.0, 300.0), 1.0)];
    let problem = problem(vec![satellite(100.0, 500.0), satellite(100.0, 500.0)], windows);
    for (contacts, fault) in [
        (&[(0, 290.0, 310.0)][..], "not within its pass"),
        (&[(0, 0.0, 20.0), (1, 19.0, 30.0)], "satellite busy"),
        (&[(0, 0.0, 20.0), (2, 19.0, 30.0)], "station busy"),
        (&[(0, 0.0, 101.0)], "below its battery's floor"),
        (&[(1, 0.0, 51.0)], "more than it had"),
    ] {
        let contacts: Vec<_> =
            contacts.iter().map(|&(window, start_s, end_s)| Contact { window, start_s, end_s }).collect();
        assert!(check::downlink::replay(&problem, &contacts).faults[0].contains(fault), "{fault}");
    }
}

#[test]
fn the_price_bound_is_never_under_the_exact_optimum() {
    let mut looseness = 0.0;
    for seed in 0..150 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let (count, mut satellites, mut windows) = (rng.usize(1..5), Vec::new(), Vec::new());
        for index in 0..count {
            let mut energy_j = buffer(150.0, 150.0 + 200.0 * rng.f64(), 0.0);
            energy_j.gain_per_s = (0..STEPS).map(|step| if step % 8 < 5 { 0.3 + rng.f64() } else { -0.4 }).collect();
            (energy_j.min, energy_j.final_min) = (20.0, 20.0 + 80.0 * rng.f64());
            satellites.push(Satellite { energy_j, data_bits: buffer(50.0, 50.0 + 900.0 * rng.f64(), 3.0 * rng.f64()) });
            for station in 0..4 {
                let from_s = 900.0 * rng.f64();
                let open =
                    window(index, station, (from_s, (from_s + 500.0 * rng.f64()).min(1200.0)), 1.0 + station as f64);
                windows.push(Window { drawn_w: [0.0, 1.0, 2.5][rng.usize(..3)], ..open });
            }
        }
        let problem = problem(satellites, windows);
        let intervals = Intervals::new(&problem).unwrap();
        let (clock, mut exact, mut steered) =
            (Clock::new(f64::INFINITY, &|| false), start(&intervals), start(&intervals));
        exact::improve(&intervals, &clock, &mut exact);
        steer(&intervals, 1e-3, &clock, &mut steered, &mut |_| {});
        let optimum_bits = exact.replay.received_bits();
        assert!(exact.is_optimal() && exact.greedy_bits <= optimum_bits, "seed {seed}");
        assert!(steered.replay.received_bits() <= exact.bound_bits * (1.0 + 1e-9), "seed {seed}");
        assert!(optimum_bits <= steered.bound_bits * (1.0 + 1e-9), "seed {seed}");
        looseness += (steered.bound_bits / optimum_bits - 1.0) / 150.0;
    }
    assert!(looseness < 0.03, "{looseness}");
}
