//! Each shortcut of the pass, switched off, against brute force.

use fastrand::Rng;

use super::pass::{self, Beam, Shortcuts};
use super::steering;
use crate::planner::decomposition::bound::dual::Precision;
use crate::planner::decomposition::fleet::Coupling;
use crate::planner::decomposition::single::Single;
use crate::planner::random::{brute_force, every_key, few_enough, seeds};
use crate::support::clock::Clock;

/// The cutoff is just under the best value, so a bound that is too low anywhere on the best plan's way loses it.
#[test]
fn the_best_plan_is_found_with_each_shortcut_on_or_off_at_any_prices() {
    let all = Beam::new(0, 0.0).shortcuts;
    let switched = [
        all,
        Shortcuts { dominance: false, ..all },
        Shortcuts { merging: false, ..all },
        Shortcuts { label_bounds: false, ..all },
        Shortcuts { step_bounds: false, ..all },
        Shortcuts { least_levels: false, ..all },
    ];
    let (mut tried, clock) = (0, &mut Clock::new(f64::INFINITY, &|| false));
    for seed in seeds(700) {
        let rng = &mut Rng::with_seed(seed);
        let problem = few_enough(|| {
            let problem = every_key(rng, 5 + seed as usize % 2, 2, 2);
            problem.with_satellites(problem.satellites[..1].to_vec())
        });
        let Some(best) = brute_force(&problem) else { continue };
        let craft = Coupling::new(&problem).crafts.remove(0);
        let mut single = Single::new(&craft);
        for _ in 0..rng.usize(..40) {
            single.move_prices(&craft, clock).unwrap();
        }
        let mut dual = single.dual;
        dual.targets.iter_mut().for_each(|target| target.price += 20.0 * rng.f64());
        dual.evaluate(&craft, Precision::Guide, clock).unwrap();
        let courses = steering::courses(&craft, &dual, &steering::thrifty_gains(&craft, &dual), 1.0, [1.0; 2]);
        for shortcuts in switched {
            let beam = Beam { shortcuts, ..Beam::new(100_000, best - 1e-4) };
            let found =
                pass::search(&craft, &dual, &[], &courses, beam, clock).unwrap().best.map(|it| craft.value(&it));
            assert!(
                found.is_some_and(|found| (found - best).abs() < 1e-6),
                "seed {seed}, {shortcuts:?}: {found:?} for {best}"
            );
        }
        tried += 1;
    }
    assert!(tried > seeds(200).end, "{tried}");
}
