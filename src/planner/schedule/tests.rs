//! Whole solves against brute force and against each other.

use fastrand::Rng;

use crate::planner::decomposition::Decomposition;
use crate::planner::model::Model;
use crate::planner::problem::schedule::Problem;
use crate::planner::random::{brute_force, by_orbit, every_key, few_enough, general, problem, seeds, with_timing};
use crate::planner::report::{Engine, Goal, Outcome, Status};
use crate::planner::search::Search;
use crate::support::clock::Clock;

fn objective(outcome: &Outcome) -> Option<f64> {
    outcome.plan.as_ref().map(|(_, replay)| replay.objective)
}

/// Every report on the way must bracket `best`.
fn solve_within(problem: &Problem, engine: Engine, work: u64, best: Option<f64>) -> Outcome {
    let brackets = |outcome: &Outcome| {
        assert!(best.is_none_or(|best| outcome.bound >= best - 1e-6), "bound {} under {best:?}", outcome.bound);
        assert!(objective(outcome).is_none_or(|found| found <= best.unwrap() + 1e-6));
    };
    let goal = Goal { baseline: super::baseline(engine), ..Goal::default() };
    let outcome = Clock::new(f64::INFINITY, &|| false)
        .with_budget(work, |clock| super::solve(problem, &goal, clock, &mut |o| brackets(o)));
    brackets(&outcome);
    outcome
}

fn assert_proves(outcome: &Outcome, best: Option<f64>, seed: u64) {
    assert_eq!(outcome.status, if best.is_some() { Status::Optimal } else { Status::Infeasible }, "seed {seed}");
    assert!(
        (objective(outcome).unwrap_or(0.0) - best.unwrap_or(0.0)).abs() < 1e-5,
        "seed {seed}: {outcome:?} against {best:?}"
    );
}

fn tiny(seed: u64) -> Problem {
    let mut rng = Rng::with_seed(seed);
    let (steps, tasks) = [(1, 3), (4, 4), (6, 3), (7, 3), (8, 2), (9, 2)][rng.usize(..6)];
    problem(&mut rng, steps, tasks)
}

#[test]
fn both_engines_equal_brute_force() {
    let mut infeasible = 0;
    for seed in seeds(600) {
        let (problem, best) = (tiny(seed), brute_force(&tiny(seed)));
        for engine in [Engine::BranchAndPrice, Engine::Milp] {
            assert_proves(&solve_within(&problem, engine, 20_000_000_000, best), best, seed);
        }
        solve_within(&problem, Engine::BranchAndPrice, seed * 100, best);
        infeasible += u64::from(best.is_none());
    }
    assert!((seeds(100).end..seeds(400).end).contains(&infeasible), "{infeasible}");
}

/// In a whole solve one method can hide another's faults, so each exact one must also be right alone.
#[test]
fn the_tree_and_the_decomposition_are_each_exact() {
    for seed in seeds(600) {
        let (problem, best) = (tiny(seed), brute_force(&tiny(seed)));
        let clock = &mut Clock::new(f64::INFINITY, &|| false);
        let is_best = |found: f64| best.map_or(found.is_infinite(), |best| (found - best).abs() < 1e-6);
        for stride in [1, 3] {
            let mut search = Search::tree_alone(Model::new(&problem), stride);
            while !search.is_done() {
                search.step(clock).unwrap();
                assert!(best.is_none_or(|best| search.bound() >= best - 1e-6), "seed {seed}");
            }
            assert!(is_best(search.incumbent.objective), "seed {seed}");
        }
        let mut search = Decomposition::new(problem.into());
        while !search.is_done() {
            search.step(clock).unwrap();
            assert!(best.is_none_or(|best| search.bound().max(search.objective()) >= best - 1e-6), "seed {seed}");
        }
        assert!(is_best(search.objective()), "seed {seed}: {} against {best:?}", search.objective());
    }
}

#[test]
fn the_one_plan_and_its_program_equal_brute_force() {
    let mut infeasible = 0;
    for seed in seeds(600) {
        let mut rng = Rng::with_seed(seed);
        let (steps, tasks, sites) = [(4, 2, 2), (5, 2, 1), (4, 3, 1), (6, 2, 1)][rng.usize(..4)];
        let problem = few_enough(|| general(&mut rng, steps, tasks, sites));
        let best = brute_force(&problem);
        for engine in [Engine::BranchAndPrice, Engine::Milp] {
            assert_proves(&solve_within(&problem, engine, 20_000_000_000, best), best, seed);
        }
        solve_within(&problem, Engine::BranchAndPrice, seed * 300, best);
        infeasible += u64::from(best.is_none());
    }
    assert!((seeds(100).end..seeds(450).end).contains(&infeasible), "{infeasible}");
}

#[test]
fn turns_and_shortest_contacts_equal_brute_force() {
    let mut mattered = 0;
    for seed in seeds(500) {
        let mut rng = Rng::with_seed(seed);
        let (steps, tasks, sites) = [(5, 2, 2), (6, 2, 1), (5, 2, 1), (4, 2, 2)][rng.usize(..4)];
        let (untimed, turns) = (few_enough(|| general(&mut rng, steps, tasks, sites)), seed % 3 > 0);
        let problem = with_timing(&mut rng, untimed.clone(), turns);
        let best = brute_force(&problem);
        for engine in [Engine::BranchAndPrice].into_iter().chain((!turns).then_some(Engine::Milp)) {
            assert_proves(&solve_within(&problem, engine, 20_000_000_000, best), best, seed);
        }
        mattered += u64::from(best != brute_force(&untimed));
    }
    assert!(mattered > seeds(50).end, "{mattered}");
}

#[test]
fn every_key_with_every_other_equals_brute_force() {
    let mut possible = 0;
    for seed in seeds(600) {
        let mut rng = Rng::with_seed(seed);
        let (steps, tasks, sites) = [(4, 2, 2), (5, 2, 2), (6, 2, 1)][rng.usize(..3)];
        let problem = few_enough(|| every_key(&mut rng, steps, tasks, sites));
        let best = brute_force(&problem);
        assert_proves(&solve_within(&problem, Engine::BranchAndPrice, 20_000_000_000, best), best, seed);
        possible += u64::from(best.is_some());
    }
    assert!(possible > seeds(150).end, "{possible}");
}

#[test]
fn larger_missions_agree_with_the_compact_model() {
    for seed in seeds(160) {
        let rng = &mut Rng::with_seed(seed);
        let problem = if seed % 3 == 0 { problem(rng, 14, 4) } else { general(rng, 12, 3, 2) };
        let compact = super::solve(
            &problem,
            &Goal { baseline: super::baseline(Engine::Milp), ..Goal::default() },
            &mut Clock::new(f64::INFINITY, &|| false),
            &mut |_| {},
        );
        assert_proves(
            &solve_within(&problem, Engine::BranchAndPrice, 50_000_000_000, objective(&compact)),
            objective(&compact),
            seed,
        );
    }
}

#[test]
fn orbits_planned_whole_equal_brute_force_and_planned_in_turn_never_contradict_it() {
    let (mut possible, mut planned) = (0, 0);
    for seed in seeds(800) {
        let mut rng = Rng::with_seed(seed);
        let (steps, length) = [(8, 4), (9, 3), (8, 2)][rng.usize(..3)];
        let problem = by_orbit(problem(&mut rng, steps, 2), length);
        let best = brute_force(&problem);
        assert_proves(&solve_within(&problem, Engine::Milp, u64::MAX, best), best, seed);
        assert_proves(&solve_within(&problem, Engine::BranchAndPrice, 20_000_000_000, best), best, seed);
        let outcome = solve_within(&problem, Engine::OrbitByOrbit, u64::MAX, best);
        if matches!(outcome.status, Status::Optimal | Status::Infeasible) {
            assert_proves(&outcome, best, seed);
        }
        possible += u64::from(best.is_some());
        planned += u64::from(outcome.plan.is_some());
    }
    assert!(possible > seeds(100).end && planned * 100 >= possible * 93, "{planned} of {possible}");
}
