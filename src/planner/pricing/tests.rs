use std::rc::Rc;

use fastrand::Rng;

use super::*;
use crate::planner::problem::steps::{Run, Span};

fn span(rng: &mut Rng, least: usize, most: usize) -> Span {
    let min = rng.usize(least..=most);
    Span::new(min, if rng.bool() { min + rng.usize(0..=most) } else { Span::NO_LIMIT })
}

fn random_rules(rng: &mut Rng, steps: usize) -> Rules {
    let mut rules = Rules::new(steps, span(rng, 0, 2), span(rng, 1, 3), span(rng, 1, 4));
    for _ in 0..rng.usize(0..3) {
        let step = rng.usize(0..steps);
        rules.mark([(Run::new(step, step + 1), if rng.bool() { Mask::On } else { Mask::Off })]);
    }
    if rng.u8(0..4) == 0 {
        rules.limit_start(rng.usize(0..3), span(rng, 0, steps / 2));
    }
    if rng.u8(0..4) == 0 {
        rules.carried = Some(span(rng, 0, 2).meet(Span::new(0, steps)));
    }
    if rng.u8(0..4) == 0 {
        let mut ways = || [rng.bool(), rng.bool()];
        rules.finish =
            Some(Rc::new(Finish { without_start: ways(), by_last_start: (0..steps).map(|_| ways()).collect() }));
    }
    rules
}

fn value_of(rules: &Rules, runs: &[Run], value: &[f64], start_value: &[f64]) -> f64 {
    let running: f64 = runs.iter().flat_map(|run| &value[run.steps()]).sum();
    running + rules.fresh(runs).iter().map(|run| start_value[run.start]).sum::<f64>()
}

fn values(rng: &mut Rng, steps: usize) -> Vec<f64> {
    let whole = rng.bool();
    (0..steps).map(|_| if whole { rng.i8(-2..=2).into() } else { rng.f64() * 10.0 - 4.0 }).collect()
}

#[test]
fn pricing_equals_brute_force() {
    let (mut rng, mut pricer, mut runs) = (Rng::with_seed(1), Pricer::default(), Vec::new());
    let mut infeasible = 0;
    for _ in 0..4000 {
        let steps = rng.usize(1..=11);
        let rules = random_rules(&mut rng, steps);
        let (value, start_value) = (values(&mut rng, steps), values(&mut rng, steps));
        let expected = crate::planner::random::all_profiles(steps)
            .filter(|runs| rules.admits(runs))
            .map(|runs| value_of(&rules, &runs, &value, &start_value))
            .reduce(f64::max);
        let found = pricer.best(&rules, &value, &start_value, &mut runs);
        assert_eq!(found.is_some(), expected.is_some(), "{rules:?}");
        if let Some((found, expected)) = found.zip(expected) {
            assert!(rules.admits(&runs), "{rules:?} {runs:?}");
            assert!((found - expected).abs() < 1e-9, "{rules:?}");
            assert!((value_of(&rules, &runs, &value, &start_value) - expected).abs() < 1e-9);
        }
        infeasible += usize::from(expected.is_none());
    }
    assert!((400..3000).contains(&infeasible), "{infeasible}");
}

#[test]
fn pricing_a_start_equals_counting_starts() {
    let (mut rng, mut pricer, mut runs) = (Rng::with_seed(2), Pricer::default(), Vec::new());
    for _ in 0..300 {
        let steps = rng.usize(300..400);
        let least = rng.usize(25..60);
        let starts = Span::new(least, least + rng.usize(0..3));
        let mut rules = Rules::new(steps, starts, span(&mut rng, 1, 4), span(&mut rng, 1, 8));
        rules.mark([(Run::new(40, 42), Mask::On), (Run::new(90, 93), Mask::Off)]);
        let (value, start_value) = (values(&mut rng, steps), values(&mut rng, steps));
        let priced = pricer.best(&rules, &value, &start_value, &mut runs);
        assert!(priced.is_none() || rules.admits(&runs));
        let reached = priced.map_or(0.0, |_| value_of(&rules, &runs, &value, &start_value));
        // An idle limit on the second start forces the layered table.
        rules.limit_start(1, Span::ANY);
        let counted = pricer.best(&rules, &value, &start_value, &mut runs);
        assert_eq!(priced.is_some(), counted.is_some());
        if let Some((priced, counted)) = priced.zip(counted) {
            assert!((priced - counted).abs() < 1e-5 && (reached - counted).abs() < 1e-5, "{priced} {counted}");
        }
    }
}

#[test]
fn a_blend_of_valid_profiles_is_valid() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..500 {
        let mut rules = random_rules(&mut rng, 10);
        rules.finish = None;
        let valid: Vec<_> = crate::planner::random::all_profiles(10).filter(|runs| rules.admits(runs)).collect();
        if !valid.is_empty() {
            let mix = [0.25, 0.125, 0.625].map(|weight| (weight, &valid[rng.usize(0..valid.len())][..]));
            assert!(blend(&rules, &mix, rng.f64()).is_some(), "{rules:?} {mix:?}");
        }
    }
}
