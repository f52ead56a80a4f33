//! What the bound cannot see of a buffer: that a level far from the dual's will cost more than its price to put right,
//! and that the runs which are required need a reserve. It only ranks partial plans, and never enters a bound.

use crate::planner::decomposition::bound::dual::Dual;
use crate::planner::decomposition::bound::task_table::{TaskTable, Values, top_count};
use crate::planner::decomposition::spacecraft::{CHARGE, Kind, MEMORY, Spacecraft};
use crate::planner::decomposition::tuning::{
    COMMITTED_SHARE, GUIDE_ENTRIES, LEAST_STEERING_STEPS, MARGIN_STEPS, MOST_STEERING_STEPS, RESERVE_WEIGHT,
    STEERING_DRIFTS, STEERING_WEIGHTS,
};

/// One buffer after one step.
#[derive(Clone, Copy, Default)]
pub struct Course {
    /// Under this level no plan can go on.
    pub least: f64,
    /// Under this one the thriftiest runs of the tasks could not be made.
    reserve: f64,
    reserve_weight: f64,
    level: f64,
    weight_under: f64,
    weight_over: f64,
}

impl Course {
    /// `committed` is what the runs under way must still take.
    #[inline(always)]
    pub fn penalty(&self, level: f64, committed: f64) -> f64 {
        let off = level - self.level - COMMITTED_SHARE * committed;
        let short = self.reserve + committed - level;
        let drift = off * off * if off < 0.0 { self.weight_under } else { self.weight_over };
        if short > 0.0 { drift + self.reserve_weight * short } else { drift }
    }
}

/// By step and buffer. `reserve_factor` grows each time that a search dies out, and `factors` vary the weights.
pub fn courses(
    craft: &Spacecraft,
    dual: &Dual,
    thrifty_gains: &[Vec<f64>; 2],
    reserve_factor: f64,
    factors: [f64; 2],
) -> Vec<[Course; 2]> {
    let mut courses = vec![[Course::default(); 2]; craft.steps];
    let best_gains = best_gains(craft, dual);
    for index in [CHARGE, MEMORY] {
        let (buffer, per_step) = (&craft.buffers[index], dual.units.per_step[index]);
        let (mut least, mut reserve) = (f64::NEG_INFINITY, f64::NEG_INFINITY);
        // The steps that are left for putting a shortage, or an excess, right.
        let (mut steps_under, mut steps_over) = (0.0, 0.0);
        for step in (0..craft.steps).rev().filter(|_| buffer.exists) {
            let level = dual.buffers[index].levels[step];
            let margin = (reserve_factor - 1.0) * per_step * ((craft.steps - 1 - step) as f64).min(MARGIN_STEPS);
            least = buffer.low[step].max(least);
            reserve = buffer.low[step].max(reserve);
            let drift = STEERING_DRIFTS[index] * per_step;
            steps_under = f64::min(steps_under + 1.0, (level - buffer.low[step]).max(0.0) / drift);
            steps_over = f64::min(steps_over + 1.0, (buffer.high[step] - level).max(0.0) / drift);
            let weight = factors[index] * STEERING_WEIGHTS[index] * dual.buffers[index].prices[step].abs() / per_step;
            courses[step][index] = Course {
                least: least - 1e-9 * (1.0 + least.abs()),
                reserve: (reserve + margin).min(buffer.high[step]),
                reserve_weight: RESERVE_WEIGHT
                    * reserve_factor
                    * (dual.units.per_buffer[index] + dual.buffers[index].prices[step].abs()),
                level,

                weight_under: weight / (LEAST_STEERING_STEPS + steps_under.min(MOST_STEERING_STEPS)),
                weight_over: weight / (LEAST_STEERING_STEPS + steps_over.min(MOST_STEERING_STEPS)),
            };
            least -= best_gains[index][step];
            reserve -= thrifty_gains[index][step];
        }
    }
    courses
}

/// Whether some buffer would have to hold more than it can, to get through the steps that follow.
pub fn is_hopeless(craft: &Spacecraft, courses: &[[Course; 2]]) -> bool {
    let overflows = |index: usize| {
        let buffer = &craft.buffers[index];
        buffer.exists && courses.iter().zip(&buffer.high).any(|(course, &high)| course[index].least > high)
    };
    overflows(CHARGE) || overflows(MEMORY)
}

/// By buffer and step: the most that can be gained.
fn best_gains(craft: &Spacecraft, dual: &Dual) -> [Vec<f64>; 2] {
    let charge = (0..craft.steps).map(|step| craft.charging(step, dual.sets.least_w[step]).0).collect();
    [charge, craft.most_freed_mb()]
}

/// By buffer and step: what is gained when each task draws as little as its own rules allow.
pub fn thrifty_gains(craft: &Spacecraft, dual: &Dual) -> [Vec<f64>; 2] {
    let mut load_w = vec![0.0; craft.steps];
    let mut free_mb = craft.most_freed_mb();
    let (mut table, mut runs, starting) = (TaskTable::default(), Vec::new(), vec![0.0; craft.steps]);
    for (index, activity) in craft.activities.iter().enumerate() {
        let Kind::Task(rules) = &activity.kind else { continue };
        let cells = &craft.cells[craft.task_cells(index)];
        // Later is a little cheaper, so that the reserve covers a run that has been put off.
        let cost = |step: u32| 2.0 - 1e-3 * f64::from(step) / craft.steps as f64;
        let running: Vec<f64> =
            cells.iter().map(|cell| -cost(cell.step) * (cell.power_w + 1e-3 * dual.units.per_step[CHARGE])).collect();
        let mut least_rules = rules.as_ref().clone();
        least_rules.starts.iter_mut().for_each(|limit| limit.allowed.max = usize::MAX);
        let counted = top_count(&least_rules) * craft.steps < GUIDE_ENTRIES;
        table.fill(&least_rules, &Values { cells, running: &running, starting: &starting, ending: &[] }, counted);
        let first = crate::planner::decomposition::bound::dual::first_position(craft, index, rules);
        if table.to_go(&least_rules, 0, first).is_none() {
            continue;
        }
        table.trace(&least_rules, first, &mut runs);
        for cell in runs.iter().flat_map(|it| &cells[it.lane * craft.steps..][it.run.steps()]) {
            load_w[cell.step as usize] += cell.power_w;
            free_mb[cell.step as usize] -= cell.data_mb;
        }
    }
    [(0..craft.steps).map(|step| craft.charging(step, load_w[step]).0).collect(), free_mb]
}
