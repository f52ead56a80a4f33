//! One cooling of one satellite's plan.

use fastrand::Rng;

use super::books::Books;
use super::draft::{Draft, Ties};
use crate::planner::decomposition::bound::dual::Dual;
use crate::planner::decomposition::spacecraft::{Kind, Runs, Spacecraft};
use crate::planner::decomposition::tuning::{FIRST_CHARGE_PRICE, LEAST_GAIN};
use crate::planner::problem::steps::Run;
use crate::support::chance::{below, exponential};
use crate::support::clock::Clock;

/// The temperature falls and the prices of shortages rise in this many stages. A power of two.
const STAGES: usize = 64;
/// Stages that follow while a buffer is still short, each at twice the prices of the last.
const MENDING_STAGES: usize = 12;

const LAST_HEAT: f64 = 0.02;
/// What a shortage costs beyond its price, as a share of that. It rises to 1.
const FIRST_SURCHARGE: f64 = 0.05;
/// While it is hot, what a move saves is credited at this share of its price, so that a later move can use it.
const CREDITED_SHARE: f64 = 0.7;
/// Contacts and observations have few cells, so each gets this many tries for one of a task's.
const GROUND_TRIES: usize = 3;
/// At the least effort, for each cell of the stretch; and in all, so that a very large satellite gets cold in time.
const MOVES_PER_CELL: usize = 4;
const MOST_MOVES: usize = 2_000_000;

#[derive(Clone, Copy)]
pub struct Cooling {
    /// The first temperature, as a share of what a task typically earns in one small move.
    pub heat: f64,
    /// A factor on the number of moves.
    pub effort: usize,
    pub stretch: Run,
    /// Whether it first takes all that it can of the runs that the activities choose at the prices.
    pub starts_from_prices: bool,
}

/// The best plan that it meets before it is cold or the clock stops it, if that is worth more than `plan`.
pub fn anneal(
    craft: &Spacecraft,
    dual: &Dual,
    plan: &Runs,
    cooling: Cooling,
    rng: &mut Rng,
    clock: &mut Clock,
) -> Option<Runs> {
    let (ties, cells) = (Ties::of(craft), edited_cells(craft, cooling.stretch));
    let mut draft = Draft { craft, ties: &ties, runs: plan.clone(), edits: Vec::new(), differences: Vec::new() };
    let mut books = Books::new(craft, plan);
    let (mut best, mut best_value) = (None, craft.value(plan));
    let moves =
        (MOVES_PER_CELL * cooling.effort * cells.len() / dual.units.move_steps).min(MOST_MOVES).div_ceil(STAGES);
    // By square roots, as `powf` differs between platforms.
    let per_stage = |ratio: f64| (0..STAGES.ilog2()).fold(ratio, |ratio, _| ratio.sqrt());
    let (mut temperature, fall) =
        (cooling.heat * dual.units.value * dual.units.move_steps as f64, per_stage(LAST_HEAT / cooling.heat));
    let (mut surcharge, rise) = (FIRST_SURCHARGE, per_stage(1.0 / FIRST_SURCHARGE));
    clock.spend(10 * craft.cells.len()).ok()?;
    if cooling.starts_from_prices {
        price_shortages(&mut books, craft, dual, surcharge);
        for &it in dual.runs.iter().flatten().filter(|it| it.run.within(cooling.stretch) == it.run) {
            let is_valid = draft.take(it, rng).and_then(|()| draft.repair(rng)).is_some() && draft.keeps_rules();
            if is_valid && books.try_out(&draft).is_some() {
                draft.keep();
                books.keep();
            } else {
                draft.undo();
                books.undo();
            }
            clock.spend(1000).ok()?;
        }
    }
    for stage in 0..STAGES + MENDING_STAGES {
        price_shortages(&mut books, craft, dual, surcharge);
        if stage >= STAGES && !books.levels.iter().any(|levels| levels.is_short()) {
            break;
        }
        for _ in 0..moves {
            let cell = &craft.cells[cells[below(rng, cells.len())] as usize];
            let made = draft.edit_near(cell.lane as usize, cell.step as usize, rng).and_then(|()| draft.repair(rng));
            let is_inside = || draft.differences.iter().all(|it| it.steps.within(cooling.stretch) == it.steps);
            let is_valid = made.is_some() && !draft.differences.is_empty() && is_inside() && draft.keeps_rules();
            let gain = if is_valid { books.try_out(&draft) } else { None };
            let work = 60 + 60 * draft.edits.len();
            if gain.is_some_and(|gain| gain > -temperature * exponential(rng)) {
                draft.keep();
                books.keep();
                if books.value() > best_value + LEAST_GAIN && !books.levels.iter().any(|levels| levels.is_short()) {
                    best_value = books.value();
                    best.get_or_insert_with(Runs::new).clone_from(&draft.runs);
                }
            } else {
                draft.undo();
                books.undo();
            }
            if clock
                .spend(work + books.levels.iter_mut().map(|it| std::mem::take(&mut it.work)).sum::<usize>())
                .is_err()
            {
                return best;
            }
        }
        if stage < STAGES {
            (temperature, surcharge) = (temperature * fall, surcharge * rise);
        } else {
            surcharge *= 2.0;
        }
    }
    best
}

/// A shortage costs its price and a share more, which leaves the search nearly free to pass through it.
fn price_shortages(books: &mut Books, craft: &Spacecraft, dual: &Dual, surcharge: f64) {
    for (index, (levels, prices)) in books.levels.iter_mut().zip(&dual.buffers).enumerate() {
        let final_price = craft.buffers[index].final_price;
        let least = FIRST_CHARGE_PRICE * dual.units.per_buffer[index];
        let credited = CREDITED_SHARE * (1.0 - surcharge).max(0.0);
        for ((own, credit), &price) in levels.prices.iter_mut().zip(&mut books.credits[index]).zip(&prices.prices) {
            *credit = credited * (price - final_price).max(0.0);
            *own = price.max(final_price) - *credit + surcharge * price.max(least);
        }
        levels.reckon();
    }
}

/// The cells at which moves begin.
fn edited_cells(craft: &Spacecraft, stretch: Run) -> Vec<u32> {
    let mut cells = Vec::new();
    for lane in &craft.lanes {
        let activity = &craft.activities[lane.activity];
        let (is_task, steps) = (matches!(activity.kind, Kind::Task(_)), lane.span.within(stretch));
        if activity.role.is_some() && steps.len() > 0 {
            let open = lane.cells(steps).filter(|&cell| craft.cells[cell].is_open).map(|cell| cell as u32);
            (0..if is_task { 1 } else { GROUND_TRIES }).for_each(|_| cells.extend(open.clone()));
        }
    }
    cells
}
