//! Cases worked by hand, and random ones on which the exact program and the prices must agree.

use super::limit::Limit;
use super::*;
use crate::physics::power::buffer::Buffer;
use crate::planner::problem::downlink::{Contact, Problem, Satellite, Station, Window};

const STEPS: usize = 20;

fn buffer(initial: f64, max: f64, gain_per_s: f64) -> Buffer {
    Buffer { initial, min: 0.0, max, final_min: 0.0, step_s: 60.0, gain_per_s: vec![gain_per_s; STEPS] }
}

fn satellite(joules: f64, bits: f64) -> Satellite {
    Satellite { energy_j: buffer(joules, joules, 0.0), data_bits: buffer(bits, bits, 0.0), priority: 1.0 }
}

fn window(satellite: usize, station: usize, (from_s, to_s): (f64, f64), received_bps: f64) -> Window {
    Window { satellite, station, from_s, to_s, received_bps, drawn_w: 1.0, worth_bps: received_bps }
}

fn problem(satellites: Vec<Satellite>, windows: Vec<Window>) -> Problem {
    Problem { steps: STEPS, step_s: 60.0, satellites, stations: vec![Station::default(); 4], windows, is_fair: false }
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
fn a_small_buffer_goes_in_bursts_to_the_fast_station_and_not_steadily_to_the_free_one() {
    let windows = vec![Window { drawn_w: 0.0, ..window(0, 0, (0.0, 600.0), 9.0) }, window(0, 1, (0.0, 600.0), 150.0)];
    let satellite = Satellite { data_bits: buffer(0.0, 200.0, 30.0), ..satellite(1e4, 0.0) };
    let outcome = solved(&problem(vec![satellite], windows), 0.0);
    assert!(outcome.worth_bits > 0.98 * 600.0 * 30.0, "{}", outcome.worth_bits);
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

fn random(rng: &mut fastrand::Rng) -> Problem {
    let (count, mut satellites, mut windows) = (rng.usize(1..5), Vec::new(), Vec::new());
    for index in 0..count {
        let mut energy_j = buffer(150.0, 150.0 + 200.0 * rng.f64(), 0.0);
        energy_j.gain_per_s = (0..STEPS).map(|step| if step % 8 < 5 { 0.3 + rng.f64() } else { -0.4 }).collect();
        (energy_j.min, energy_j.final_min) = (20.0, 20.0 + 80.0 * rng.f64());
        let data_bits = buffer(50.0, 50.0 + 900.0 * rng.f64(), 3.0 * rng.f64());
        satellites.push(Satellite { energy_j, data_bits, priority: 1.0 });
        for station in 0..4 {
            let from_s = 900.0 * rng.f64();
            let span_s = (from_s, (from_s + 500.0 * rng.f64()).min(1200.0));
            let open = Window {
                drawn_w: [0.0, 1.0, 2.5][rng.usize(..3)],
                ..window(index, station, span_s, 1.0 + station as f64)
            };
            let middle_s = (span_s.0 + span_s.1) / 2.0;
            let faster = Window { from_s: middle_s, received_bps: 5.0, worth_bps: 5.0, ..open };
            windows.extend(if station == 0 { vec![Window { to_s: middle_s, ..open }, faster] } else { vec![open] });
        }
    }
    problem(satellites, windows)
}

#[test]
fn the_price_bound_is_never_under_the_exact_optimum() {
    let (mut looseness, mut lost) = (0.0, 0.0);
    for seed in 0..150 {
        let problem = random(&mut fastrand::Rng::with_seed(seed));
        let intervals = Intervals::new(&problem).unwrap();
        let (clock, mut exact, mut steered) =
            (Clock::new(f64::INFINITY, &|| false), start(&intervals), start(&intervals));
        exact::improve(&intervals, &clock, &mut exact);
        steer(&intervals, 1e-3, &clock, &mut steered, &mut |_| {});
        assert!(steered.worth_bits <= exact.bound_bits * (1.0 + 1e-9), "seed {seed}");
        assert!(exact.bound_bits <= steered.bound_bits * (1.0 + 1e-6), "seed {seed}");
        looseness += (steered.bound_bits / exact.bound_bits - 1.0) / 150.0;
        lost += (1.0 - exact.worth_bits / exact.bound_bits) / 150.0;
    }
    assert!(looseness < 0.03 && lost < 0.01, "{looseness} {lost}");
}

/// In ticks of 10 ms, without the checker.
fn assert_holds_at_every_instant(problem: &Problem, contacts: &[Contact], seed: u64) {
    for (index, satellite) in problem.satellites.iter().enumerate() {
        let own: Vec<&Contact> = contacts.iter().filter(|it| problem.windows[it.window].satellite == index).collect();
        for (kind, buffer) in [&satellite.energy_j, &satellite.data_bits].into_iter().enumerate() {
            let mut level = buffer.initial;
            for tick in 0..STEPS * 6000 {
                let (from_s, to_s) = (tick as f64 / 100.0, (tick + 1) as f64 / 100.0);
                let seconds = |it: &Contact| (it.end_s.min(to_s) - it.start_s.max(from_s)).max(0.0);
                let drawn: f64 = own.iter().map(|it| seconds(it) * problem.windows[it.window].draws()[kind]).sum();
                level = (level + buffer.gain_per_s[tick / 6000] / 100.0 - drawn).min(buffer.max);
                assert!(level >= buffer.min - 1e-3, "seed {seed}: {level} at {to_s} s");
            }
            assert!(level >= buffer.final_min - 1e-3, "seed {seed}");
        }
    }
}

#[test]
fn every_plan_holds_at_every_instant_and_no_bound_is_under_a_stricter_plan() {
    let mut gaps = 0.0;
    for seed in 0..40 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let free = Problem { is_fair: seed % 4 == 0, ..random(&mut rng) };
        let rules = Station { min_contact_s: 60.0 * rng.f64(), turnaround_s: 40.0 * rng.f64() };
        let strict = Problem { stations: vec![rules; 4], ..free.clone() };
        let [loose, tight] = [&free, &strict].map(|problem| solved(problem, 0.0));
        assert_holds_at_every_instant(&free, &loose.contacts, seed);
        assert_holds_at_every_instant(&strict, &tight.contacts, seed);
        assert!(tight.worth_bits <= loose.bound_bits * (1.0 + 1e-9), "seed {seed}");
        gaps += (1.0 - tight.worth_bits / tight.bound_bits) / 40.0;
    }
    assert!(gaps < 0.05, "{gaps}");
}

fn station_bound_bits(problem: &Problem, max_cells: f64) -> f64 {
    let clock = Clock::new(f64::INFINITY, &|| false);
    let bound_bits = |priced: &Priced| station_bound::bound_bits(problem, priced, max_cells, &clock);
    with_prices(&Intervals::new(problem).unwrap(), 1e-3, &clock, bound_bits)
}

#[test]
fn the_stations_bound_is_above_every_plan_on_any_grid() {
    let mut looseness = 0.0;
    for seed in 0..60 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut problem = random(&mut rng);
        problem.stations.fill_with(|| Station { min_contact_s: 90.0 * rng.f64(), turnaround_s: 60.0 * rng.f64() });
        let worth_bits = solved(&problem, 0.0).worth_bits;
        let bounds_bits = [1e4, 500.0, 100.0, 20.0].map(|max_cells| station_bound_bits(&problem, max_cells));
        assert!(bounds_bits.iter().all(|&bits| bits >= worth_bits * (1.0 - 1e-9)), "seed {seed}: {bounds_bits:?}");
        looseness += (1.0 - worth_bits / bounds_bits[0]) / 60.0;
    }
    assert!(looseness < 0.08, "{looseness}");
}

#[test]
fn the_stations_bound_sees_that_a_better_pass_is_not_worth_two_turnarounds() {
    let windows = vec![window(0, 0, (0.0, 600.0), 1.0), window(1, 0, (270.5, 330.5), 1.5)];
    let mut problem = problem(vec![satellite(1e4, 1e4), satellite(1e4, 1e4)], windows);
    problem.stations[0] = Station { min_contact_s: 60.0, turnaround_s: 30.0 };
    assert!((station_bound_bits(&problem, 1e4) - 600.0).abs() < 1e-6);
}

#[test]
fn a_turnaround_is_lost_once_and_the_bound_knows_it() {
    let windows = vec![window(0, 0, (0.0, 300.0), 1.0), window(1, 0, (300.0, 600.0), 1.0)];
    let mut problem = problem(vec![satellite(1e4, 1e4), satellite(1e4, 1e4)], windows);
    problem.stations[0] = Station { min_contact_s: 60.0, turnaround_s: 30.0 };
    let outcome = solved(&problem, 0.0);
    assert!((outcome.worth_bits - 570.0).abs() < 1e-3 && (570.0..573.0).contains(&outcome.bound_bits), "{outcome:?}");
    for (contacts, fault) in
        [([(0, 0.0, 290.0), (1, 300.0, 400.0)], "station busy"), ([(0, 0.0, 59.0), (1, 300.0, 400.0)], "too short")]
    {
        let contacts = contacts.map(|(window, start_s, end_s)| Contact { window, start_s, end_s });
        assert!(check::downlink::replay(&problem, &contacts).faults[0].contains(fault), "{fault}");
    }
}

#[test]
fn priority_takes_a_shared_pass_and_a_fair_share_splits_it() {
    let windows =
        vec![window(0, 0, (0.0, 600.0), 200.0), Window { worth_bps: 300.0, ..window(1, 0, (0.0, 600.0), 100.0) }];
    let mut problem = problem(vec![satellite(1e4, 1e6), Satellite { priority: 3.0, ..satellite(1e4, 1e6) }], windows);
    assert_eq!(solved(&problem, 0.0).replay.each_received_bits(), [0.0, 60_000.0]);
    problem.is_fair = true;
    let outcome = solved(&problem, 0.0);
    // A quarter of the time, and three quarters.
    let best_bits = 30_000f64.powf(0.25) * 45_000f64.powf(0.75);
    assert!(
        outcome.worth_bits > 0.9999 * best_bits && (best_bits..1.02 * best_bits).contains(&outcome.bound_bits),
        "{outcome:?}"
    );
}
