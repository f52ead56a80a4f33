//! Bounds at other prices of charge.
//!
//! One price overrates both a label with charge to spare and one that is short of it. A label's bound is the least over
//! several prices, which drops far more of them when a pass is wide enough to be a proof.

use super::descent::Descent;
use super::dual::{Dual, Precision};
use crate::planner::decomposition::spacecraft::{CHARGE, MEMORY, Spacecraft};
use crate::planner::decomposition::tuning::{MAX_PROVEN_STEPS, SETTLED_ITERATION, SIDE_FACTORS, SIDE_ITERATIONS};
use crate::support::clock::{Clock, Stopped};

/// A figure at each of the other prices.
pub type BySide = [f64; SIDE_FACTORS.len()];

/// Evaluated, as `dual` must be. There are none unless the tasks' tables alone say what the activities can still earn.
pub fn side_duals(craft: &Spacecraft, dual: &Dual, clock: &mut Clock) -> Result<Vec<Dual>, Stopped> {
    let are_tables_enough = craft
        .activities
        .iter()
        .zip(&dual.tasks)
        .all(|(activity, prices)| prices.counted && activity.rules().is_some_and(|rules| rules.after.is_none()));
    let only_charge_binds = dual.buffers[CHARGE].mean_price() > 0.0 && !craft.buffers[MEMORY].exists;
    if !are_tables_enough || !only_charge_binds || craft.steps > MAX_PROVEN_STEPS {
        return Ok(Vec::new());
    }
    SIDE_FACTORS.iter().map(|&factor| at_price_times(craft, dual, factor, clock)).collect()
}

fn at_price_times(craft: &Spacecraft, dual: &Dual, factor: f64, clock: &mut Clock) -> Result<Dual, Stopped> {
    let mut prices = dual.buffers[CHARGE].prices.clone();
    prices[..craft.steps].iter_mut().for_each(|price| *price *= factor);
    let (mut side, mut descent) = (dual.clone(), Descent::resumed(SETTLED_ITERATION, SIDE_ITERATIONS));
    side.buffers[CHARGE].prices.clone_from(&prices);
    for _ in 0..SIDE_ITERATIONS {
        side.evaluate(craft, Precision::Iteration, clock)?;
        side.descend(craft, descent.step_size(), clock)?;
        side.buffers[CHARGE].prices.clone_from(&prices);
        if descent.is_averaged() {
            side.add_to_mean();
        }
        descent.advance();
    }
    side.take_mean();
    side.evaluate(craft, Precision::Guide, clock)?;
    Ok(side)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::planner::decomposition::fleet::Coupling;
    use crate::planner::decomposition::forward::{pass, steering};
    use crate::planner::random::{brute_force, problem};

    #[test]
    fn they_never_cut_off_the_best_plan() {
        let mut tried = 0;
        for seed in 0..600 {
            let problem = problem(&mut fastrand::Rng::with_seed(seed), 7, 2);
            if problem.satellites.len() > 1 {
                continue;
            }
            let Some(best) = brute_force(&problem) else { continue };
            let (craft, clock) = (Coupling::new(&problem).crafts.remove(0), &mut Clock::new(f64::INFINITY, &|| false));
            let mut dual = Dual::new(&craft, true);
            dual.evaluate(&craft, Precision::Guide, clock).unwrap();
            let sides = side_duals(&craft, &dual, clock).unwrap();
            let courses = steering::courses(&craft, &dual, &steering::thrifty_gains(&craft, &dual), 1.0, [1.0; 2]);
            let pass =
                pass::search(&craft, &dual, &sides, &courses, pass::Beam::new(10_000, best - 1e-4), clock).unwrap();
            assert!(pass.best.is_some_and(|runs| (craft.value(&runs) - best).abs() < 1e-6), "seed {seed}");
            tried += usize::from(!sides.is_empty());
        }
        assert!(tried > 30, "{tried}");
    }
}
