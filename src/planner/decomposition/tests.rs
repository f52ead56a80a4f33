//! The first plan, parts of plans, annealing and the special bounds, each alone against the checker or brute force.

use fastrand::Rng;

use super::annealing::{Cooling, anneal};
use super::construct::required_runs;
use super::fleet::Coupling;
use super::single::Single;
use super::spacecraft::part::Part;
use super::spacecraft::{Runs, Spacecraft};
use crate::planner::check::schedule::replay;
use crate::planner::incumbent::{Incumbent, Resolution};
use crate::planner::problem::schedule::Problem;
use crate::planner::problem::steps::Run;
use crate::planner::random::{brute_force, every_key, few_enough, seeds};
use crate::support::clock::Clock;

fn clock() -> Clock<'static> {
    Clock::new(f64::INFINITY, &|| false)
}

fn one_satellite(rng: &mut Rng, steps: usize, tasks: usize, sites: usize) -> (Problem, Spacecraft) {
    let mut problem = every_key(rng, steps, tasks, sites);
    problem.satellites.truncate(1);
    let craft = Coupling::new(&problem).crafts.remove(0);
    (problem, craft)
}

/// By the checker, which must accept it.
fn checked_value(problem: &Problem, craft: &Spacecraft, runs: &Runs, seed: u64) -> f64 {
    let replay = replay(problem, &vec![craft.timetable(&problem.satellites[0], runs)]);
    assert!(replay.faults.is_empty(), "seed {seed}: {:?}", replay.faults);
    replay.objective
}

fn stretch(rng: &mut Rng, steps: usize) -> Run {
    let start = rng.usize(..steps);
    Run::new(start, rng.usize(start + 1..=steps))
}

#[test]
fn what_is_required_has_a_plan_whenever_anything_has() {
    let (mut possible, mut planned) = (0, 0);
    for seed in seeds(1500) {
        let (problem, craft) = one_satellite(&mut Rng::with_seed(seed), 16, 3, 2);
        let required = required_runs(&craft, 6, &mut clock()).unwrap();
        required.iter().for_each(|runs| _ = checked_value(&problem, &craft, runs, seed));
        // An optional task can be what makes a plan possible only by using up a surplus, or by holding an attitude.
        let needs_no_option = craft.buffers[0].sheds && problem.satellites[0].attitudes.is_empty();
        if needs_no_option && Single::new(&craft).first_plan(&craft, 6, &mut clock()).unwrap().is_some() {
            (possible, planned) = (possible + 1, planned + u64::from(required.is_some()));
        }
    }
    assert!(possible > seeds(150).end && planned == possible, "{planned} of {possible}");
}

#[test]
fn a_part_holds_the_plan_it_is_cut_from_and_only_plans_that_keep_the_rules() {
    let (mut tried, mut bettered) = (0, 0);
    for seed in seeds(3000) {
        let rng = &mut Rng::with_seed(seed);
        let (problem, craft) = one_satellite(rng, 16, 3, 3);
        let start = if seed % 2 == 0 {
            required_runs(&craft, 0, &mut clock())
        } else {
            Single::new(&craft).first_plan(&craft, 0, &mut clock())
        };
        let Some(plan) = start.unwrap() else { continue };
        let free = (0..craft.activities.len()).filter(|&it| craft.activities[it].role.is_some() && rng.u8(..3) > 0);
        let free = craft.with_all_they_rest_on(free.collect());
        let part = Part::new(&craft, &plan, stretch(rng, craft.steps), &free);
        let (mut single, mut best) = (Single::new(&part.craft), Incumbent::new(Resolution::UNROUNDED));
        while single.bound > best.cutoff() {
            single.step(&part.craft, &mut best, &mut clock()).unwrap();
        }
        let patched = best.plan.as_ref().and_then(|runs| part.patch(runs).applied(&craft, &plan));
        let value = patched.map(|runs| checked_value(&problem, &craft, &runs, seed));
        // A part cannot see how its last observation changes the turn to the next one.
        if craft.turning.is_none() {
            assert!(
                value.is_some_and(|value| (value - best.objective).abs() < 1e-6),
                "seed {seed}: {value:?}, {}",
                best.objective
            );
            assert!(best.objective > craft.value(&plan) - 1e-6, "seed {seed}");
            (tried, bettered) = (tried + 1, bettered + u64::from(best.objective > craft.value(&plan) + 1e-6));
        }
    }
    assert!(tried > seeds(300).end && bettered > seeds(100).end, "{bettered} of {tried}");
}

#[test]
fn annealing_keeps_every_rule() {
    let mut bettered = 0;
    for seed in seeds(2000) {
        let rng = &mut Rng::with_seed(seed);
        let (problem, craft) = one_satellite(rng, 24, 4, 3);
        let Some(plan) = required_runs(&craft, 0, &mut clock()).unwrap() else { continue };
        let mut single = Single::new(&craft);
        while !single.move_prices(&craft, &mut clock()).unwrap() {}
        let cooling =
            Cooling { heat: 1.0, effort: 4, stretch: Run::new(0, craft.steps), starts_from_prices: rng.bool() };
        let Some(runs) = anneal(&craft, &single.dual, &plan, cooling, rng, &mut clock()) else { continue };
        // It takes every battery to shed a surplus, and leaves the others to be refused.
        assert!(craft.admits(&runs) || !craft.buffers[0].sheds, "seed {seed}");
        if craft.admits(&runs) {
            assert!(checked_value(&problem, &craft, &runs, seed) > craft.value(&plan), "seed {seed}");
            bettered += 1;
        }
    }
    assert!(bettered > seeds(200).end, "{bettered}");
}

#[test]
fn the_bound_with_images_that_must_fit_is_a_bound() {
    let mut tighter = 0;
    for seed in seeds(600) {
        let rng = &mut Rng::with_seed(seed);
        let mut problem = few_enough(|| one_satellite(rng, 5, 2, 2).0);
        problem.ground.targets.iter_mut().for_each(|target| target.data_bits *= 2.0);
        let (Some(best), craft) = (brute_force(&problem), Coupling::new(&problem).crafts.remove(0)) else { continue };
        let [plain, fitted] = [false, true].map(|fits_images| {
            let mut single = Single::new(&craft);
            single.dual.fits_images = fits_images;
            while !single.move_prices(&craft, &mut clock()).unwrap() {}
            single.bound
        });
        assert!(fitted > best - 1e-6, "seed {seed}: {fitted} under {best}");
        tighter += u64::from(fitted < plain - 1e-3);
    }
    assert!(tighter > seeds(20).end, "{tighter}");
}
