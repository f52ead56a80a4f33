//! The search against exhaustive search, with the checker as the only judge; and the checker itself.

use super::*;
use crate::physics::orbit::ground::{Site, below_deg};
use crate::physics::orbit::turning::{Agility, Sight};
use crate::planner::problem::agile::{Imager, Request, Stretch};
use crate::planner::problem::imaging::{Link, Window};

const HORIZON_S: usize = 300;

fn sight() -> Sight {
    let mission = crate::mission::Mission::preset("floripasat").unwrap();
    Sight { track: mission.track(0).unwrap().unwrap(), start: mission.start_time().unwrap() }
}

fn imager(rng: &mut Rng, count: usize, grid_s: usize, slack: usize) -> Imager {
    let mut window = |target: usize| {
        let first_s = rng.usize(..180 / grid_s) * grid_s;
        Window { target, first_s, last_s: first_s + grid_s * rng.usize(..=slack) }
    };
    let mut windows: Vec<Window> = (0..count).map(&mut window).collect();
    windows.sort_by_key(|window| window.first_s);
    let link = Link { from_s: 60, to_s: 140, received_bps: 0.7, drawn_w: rng.f64(), spare_w: 3.0 * rng.f64() };
    let stretch = |(to_s, gain_w, link)| Stretch { to_s, gain_w, max_load_w: 3.0, link };
    Imager {
        agility: Agility { rate_deg_s: 1.0 + 3.0 * rng.f64(), acceleration_deg_s2: 0.5, settle_s: 2.0 },
        sight: Some(sight()),
        ready_s: rng.usize(..20),
        slew_w: [0.0, 1.0][rng.usize(..2)],
        loads_w: (0..count).map(|_| 3.0 * rng.f64()).collect(),
        windows,
        stretches: [(60, 0.5, None), (140, rng.f64(), Some(link)), (220, -0.2, None), (HORIZON_S, 0.3, None)]
            .map(stretch)
            .into(),
        initial_j: 60.0,
        min_j: 10.0,
        max_j: 100.0,
        final_min_j: 30.0,
        cost: 1.1,
        capacity_bits: 70.0,
        initial_bits: 10.0,
    }
}

fn random(rng: &mut Rng, imagers: usize, count: usize, slack: usize) -> Problem {
    let (lat_deg, lon_deg) = below_deg(sight().track.position_km(100.0));
    let mut request = |_| Request {
        site: Site::new(lat_deg + 6.0 * (rng.f64() - 0.5), lon_deg + 6.0 * (rng.f64() - 0.5), 0.0),
        profit: rng.u8(1..10).into(),
        duration_s: rng.usize(5..30),
        memory_bits: rng.u8(..40).into(),
        heard_s: 0,
        cancelled_s: HORIZON_S,
        urgent: true,
    };
    let requests = (0..count).map(&mut request).collect();
    let imagers = (0..imagers).map(|_| imager(rng, count, 10, slack)).collect();
    Problem { horizon_s: HORIZON_S, grid_s: 10, lookahead_s: HORIZON_S, requests, imagers }
}

fn solved(problem: &Problem) -> Outcome {
    let settings = Settings { seed: 0, gap: 0.0, samples_s: &[] };
    solve(problem, &settings, &Clock::new(f64::INFINITY, &|| false), &mut |_| {}).unwrap()
}

fn profit(flown: &[Flown]) -> f64 {
    flown.iter().map(|flown| flown.replay.profit).sum()
}

fn first_fault(problem: &Problem, plan: &[Vec<Observation>]) -> Option<String> {
    check::agile::replay(problem, plan, &[]).iter().find_map(|flown| flown.replay.faults.first().cloned())
}

/// Extends the plan of satellite `first` or a later one in every way.
fn exhaustive(problem: &Problem, plan: &mut Vec<Vec<Observation>>, first: usize) -> f64 {
    if first_fault(problem, plan).is_some() {
        return 0.0;
    }
    let mut best: f64 = plan.iter().flatten().map(|it| problem.requests[it.target].profit).sum();
    for (index, imager) in problem.imagers.iter().enumerate().skip(first) {
        for window in &imager.windows {
            for start_s in (window.first_s..=window.last_s).step_by(problem.grid_s) {
                let is_later = plan[index].last().is_none_or(|last| last.start_s < start_s);
                if is_later && plan.iter().flatten().all(|it| it.target != window.target) {
                    plan[index].push(Observation { target: window.target, start_s });
                    best = best.max(exhaustive(problem, plan, index));
                    plan[index].pop();
                }
            }
        }
    }
    best
}

#[test]
fn small_fleets_equal_exhaustive_search_and_the_bound_holds() {
    let (mut short, mut proven) = (0, 0);
    for seed in 0..120 {
        let mut rng = Rng::with_seed(seed);
        let problem = if seed % 2 == 0 { random(&mut rng, 2, 4, 2) } else { random(&mut rng, 1, 6, 3) };
        let (optimum, outcome) =
            (exhaustive(&problem, &mut vec![Vec::new(); problem.imagers.len()], 0), solved(&problem));
        assert_eq!(profit(&outcome.flown), optimum, "seed {seed}");
        assert!(outcome.bound >= optimum, "seed {seed}");
        short += usize::from(outcome.misses.iter().any(|miss| matches!(miss, Some(Miss::Energy | Miss::Memory))));
        proven += usize::from(outcome.bound == optimum);
    }
    assert!(short > 10 && proven > 20, "buffers bind in {short}, and {proven} are proven");
}

#[test]
fn requests_that_come_and_go_are_observed_only_while_they_stand() {
    let mut late = 0;
    for seed in 0..20 {
        let mut rng = Rng::with_seed(seed);
        let mut problem = random(&mut rng, 3, 16, 6);
        for request in &mut problem.requests[..8] {
            (request.heard_s, request.cancelled_s) = (rng.usize(1..100), rng.usize(100..2 * HORIZON_S));
        }
        let outcome = solved(&problem);
        assert_eq!(first_fault(&problem, &outcome.observations), None);
        assert!(outcome.rounds[0].planned.iter().all(|planned| planned.0 >= 8), "seed {seed}");
        late += outcome.observations.iter().flatten().filter(|it| it.target < 8).count();
    }
    assert!(late > 20, "{late}");
}

#[test]
fn the_checker_names_each_broken_rule() {
    let mut problem = random(&mut Rng::with_seed(1), 1, 4, 0);
    let imager = &mut problem.imagers[0];
    imager.windows = (0..4).map(|target| Window { target, first_s: 0, last_s: 250 }).collect();
    (imager.loads_w, imager.slew_w) = (vec![0.0, 2.9, 3.1, 0.0], 0.0);
    problem.requests.iter_mut().for_each(|request| (request.duration_s, request.memory_bits) = (30, 0.0));
    (problem.requests[3].memory_bits, problem.requests[3].heard_s) = (200.0, 150);
    for (plan, fault) in [
        (&[(0, 260)][..], "not within a window"),
        (&[(0, 101)], "off the grid"),
        (&[(0, 100), (0, 240)], "twice"),
        (&[(0, 0)], "no time to turn"),
        (&[(0, 100), (1, 130)], "no time to turn"),
        (&[(3, 140)], "not requested"),
        (&[(1, 190)], "battery"),
        (&[(2, 100)], "current"),
        (&[(3, 200)], "memory"),
    ] {
        let plan = plan.iter().map(|&(target, start_s)| Observation { target, start_s }).collect();
        assert!(first_fault(&problem, &[plan]).is_some_and(|found| found.contains(fault)), "{fault}");
    }
}
