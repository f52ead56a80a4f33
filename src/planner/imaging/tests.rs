//! `best` against brute force, the rolling rules, and the checker.

use fastrand::Rng;

use super::*;
use crate::physics::power::buffer::Buffer;
use crate::planner::problem::imaging::{Link, Target};

pub fn target(profit: f64, duration_s: usize, energy_j: f64) -> Target {
    Target {
        profit,
        duration_s,
        energy_j,
        memory_bits: 0.0,
        load_w: energy_j / duration_s as f64,
        arrives_s: 0,
        cancelled_s: usize::MAX / 2,
        urgent: false,
    }
}

/// With 100 J and no income. Each window is a target, a first start and a last.
pub fn plain(horizon_s: usize, targets: Vec<Target>, windows: &[(usize, usize, usize)]) -> Problem {
    let gain_per_s = vec![0.0; horizon_s];
    Problem {
        energy_j: Buffer { initial: 100.0, min: 0.0, max: 100.0, final_min: 0.0, step_s: 1.0, gain_per_s },
        capacity_bits: 100.0,
        initial_bits: 0.0,
        links: Vec::new(),
        targets,
        windows: windows.iter().map(|&(target, first_s, last_s)| Window { target, first_s, last_s }).collect(),
        lookahead_s: horizon_s / 2,
        unit_s: horizon_s / 4,
    }
}

fn random(rng: &mut Rng, count: usize, horizon_s: usize, slack_s: usize) -> Problem {
    let mut draw = |_| Target {
        memory_bits: rng.u8(..50).into(),
        ..target(rng.u8(1..10).into(), rng.usize(5..40), rng.u8(..60).into())
    };
    let targets = (0..count).map(&mut draw).collect();
    let mut windows: Vec<_> =
        (0..count * 3 / 2).map(|index| (index % count, rng.usize(..horizon_s - 40 - slack_s), 0)).collect();
    windows.iter_mut().for_each(|window| window.2 = window.1 + rng.usize(..=slack_s));
    windows.sort_by_key(|window| window.1);
    let mut problem = plain(horizon_s, targets, &windows);
    let (sunlit_w, drawn_w) = (0.2 + rng.f64(), [0.0, 0.6][rng.usize(..2)]);
    problem.energy_j.gain_per_s =
        (0..horizon_s).map(|second| if second % 120 < 80 { sunlit_w } else { -0.25 }).collect();
    (problem.energy_j.min, problem.energy_j.final_min) = (10.0, 10.0 + 30.0 * rng.f64());
    let spare_w = [f64::INFINITY, 1.5][rng.usize(..2)];
    let link = |from_s| Link { from_s, to_s: from_s + 35, received_bps: 1.7, drawn_w, spare_w };
    problem.links = (rng.usize(..90)..horizon_s - 35).step_by(150).map(link).collect();
    problem
}

fn solved(problem: &Problem, method: Method) -> Outcome {
    solve(problem, method, Parameters::default(), 1, &Clock::new(f64::INFINITY, &|| false)).unwrap()
}

/// Tries every second of every window, with the checker as the only judge.
fn brute_force(problem: &Problem, plan: &mut Vec<Observation>) -> f64 {
    let replay = check::imaging::replay(problem, plan);
    if !replay.faults.is_empty() {
        return 0.0;
    }
    let (free_s, mut best) =
        (plan.last().map_or(0, |it| it.start_s + problem.targets[it.target].duration_s), replay.profit);
    for window in &problem.windows {
        for start_s in window.first_s.max(free_s)..=window.last_s {
            plan.push(Observation { target: window.target, start_s });
            best = best.max(brute_force(problem, plan));
            plan.pop();
        }
    }
    best
}

#[test]
fn best_equals_brute_force_and_every_bound_holds() {
    let mut short = 0;
    for seed in 0..500 {
        let mut rng = Rng::with_seed(seed);
        let problem = match seed % 25 {
            0 => random(&mut rng, 3, 150, 70),
            even if even % 2 == 0 => random(&mut rng, 5, 200, 5),
            _ => random(&mut rng, 3, 160, 25),
        };
        let (optimum, best) = (brute_force(&problem, &mut Vec::new()), solved(&problem, Method::Best));
        assert_eq!(best.replay.profit, optimum, "seed {seed}");
        for method in [Method::Iga, Method::Ga] {
            let outcome = solved(&problem, method);
            assert!(outcome.replay.profit <= optimum && optimum <= outcome.bound.min(best.bound), "seed {seed}");
        }
        short += usize::from(best.misses.iter().any(|miss| matches!(miss, Some(Miss::Energy | Miss::Memory))));
    }
    assert!(short > 20, "resources bind in only {short}");
}

#[test]
fn a_request_changes_nothing_before_it_comes_and_only_an_urgent_one_acts_at_once() {
    for (seed, method) in (0..30).zip([Method::Best, Method::Iga, Method::Ga].into_iter().cycle()) {
        let mut problem = random(&mut Rng::with_seed(seed), 30, 1200, 40);
        problem.targets.push(Target { arrives_s: 1199, ..target(100.0, 5, 0.0) });
        problem.windows.push(Window { target: 30, first_s: 380, last_s: 480 });
        problem.windows.sort_by_key(|window| window.first_s);
        let past =
            |outcome: &Outcome| outcome.observations.iter().filter(|it| it.start_s < 400).copied().collect::<Vec<_>>();
        let (before, is_seen) =
            (solved(&problem, method), |outcome: &Outcome| outcome.observations.iter().any(|it| it.target == 30));
        problem.targets[30].arrives_s = 400;
        let patient = solved(&problem, method);
        problem.targets[30].urgent = true;
        let urgent = solved(&problem, method);
        assert!(past(&before) == past(&urgent) && past(&before) == past(&patient), "seed {seed}");
        assert_eq!(patient.misses[30], Some(Miss::TooLate));
        assert_eq!(
            urgent.rounds.iter().filter(|round| round.urgent).map(|round| round.at_s).collect::<Vec<_>>(),
            [400]
        );
        assert!(method != Method::Best || is_seen(&urgent), "seed {seed}");
    }
}

#[test]
fn a_cancelled_request_is_not_observed_and_each_miss_has_its_cause() {
    let targets = vec![
        Target { cancelled_s: 40, ..target(9.0, 10, 0.0) },
        target(9.0, 50, 70.0),
        target(1.0, 10, 0.0),
        target(2.0, 10, 40.0),
        Target { memory_bits: 101.0, ..target(9.0, 10, 0.0) },
    ];
    let outcome = solved(
        &plain(400, targets, &[(0, 50, 60), (1, 200, 200), (2, 210, 220), (3, 300, 310), (4, 350, 360)]),
        Method::Best,
    );
    assert_eq!(
        outcome.misses,
        [Some(Miss::Cancelled), None, Some(Miss::SensorBusy), Some(Miss::Energy), Some(Miss::Memory)]
    );
}

#[test]
fn the_checker_names_each_broken_rule() {
    let late = Target { arrives_s: 50, memory_bits: 101.0, ..target(1.0, 10, 0.0) };
    let problem =
        plain(200, vec![target(1.0, 10, 60.0), target(1.0, 10, 60.0), late], &[(0, 0, 99), (1, 0, 99), (2, 0, 99)]);
    for (plan, fault) in [
        (&[(0, 100)][..], "not within a window"),
        (&[(0, 0), (0, 20)], "twice"),
        (&[(0, 0), (1, 9)], "sensor busy"),
        (&[(0, 0), (1, 10)], "battery"),
        (&[(2, 49)], "not requested"),
        (&[(2, 50)], "memory"),
    ] {
        let plan: Vec<_> = plan.iter().map(|&(target, start_s)| Observation { target, start_s }).collect();
        assert!(check::imaging::replay(&problem, &plan).faults[0].contains(fault), "{fault}");
    }
}
