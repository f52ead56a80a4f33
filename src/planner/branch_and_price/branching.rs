//! Chooses how to split a node whose mix is not a plan (thesis section 5.2.1 splits on single steps).
//!
//! Thousands of profiles tie, so barring one step at a time barely moves the bound. What the battery's rows see is
//! how many steps each task runs under them; those counts are tried first. Splits on starts and on single steps
//! make the search complete, and move up where they are seen to pay.

use rustc_hash::FxHashMap;

use super::master::Weighted;
use super::master::{Key, Master, Measure, Row, WHOLE, hinge_row};
use super::tuning::{COUNT_GUESS, LEAST_FALL_SHARE, MAX_STRETCHES, PLACING_GUESS, STEP_REGIONS};
use crate::planner::model::Model;
use crate::planner::pricing::Mask;
use crate::planner::problem::steps::{Run, Span};
use crate::support::sort::Order;

#[derive(Clone, Debug)]
pub enum Decision {
    Step { block: usize, step: usize, mark: Mask },
    Start { block: usize, nth: usize, allowed: Span },
    Row(Row),
}

/// What a split is on, coarsely enough that its like comes up again.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Subject {
    Count { block: usize, span: Run },
    Start { block: usize, nth: usize },
    Step { block: usize, region: usize },
}

/// How a split moves a quantity that the mix leaves fractional.
#[derive(Clone, Copy, Debug)]
pub struct Rounding {
    subject: Subject,
    up: bool,
    distance: f64,
}

impl Rounding {
    fn of(subject: Subject, value: f64, up: bool) -> Self {
        Self { subject, up, distance: if up { 1.0 - value.fract() } else { value.fract() } }
    }
}

/// One side of a split.
#[derive(Clone, Debug)]
pub struct Side {
    pub decision: Decision,
    pub rounding: Option<Rounding>,
}

/// The more promising side first.
pub type Split = [Side; 2];

#[derive(Clone, Copy, Default)]
struct Totals {
    fall: f64,
    distance: f64,
}

/// How far the bound has fallen for the distance moved, by subject and direction.
#[derive(Default)]
pub struct PseudoCosts {
    seen: FxHashMap<(Subject, bool), Totals>,
}

impl PseudoCosts {
    pub fn learn(&mut self, rounding: Rounding, fall: f64) {
        let totals = self.seen.entry((rounding.subject, rounding.up)).or_default();
        totals.fall += fall.max(0.0);
        totals.distance += rounding.distance;
    }

    /// `guess` is the fall for each unit of distance, and counts as one observation.
    fn expected_fall(&self, rounding: Rounding, guess: f64) -> f64 {
        let totals = self.seen.get(&(rounding.subject, rounding.up)).copied().unwrap_or_default();
        rounding.distance * (totals.fall + guess) / (totals.distance + 1.0)
    }
}

/// The steps under a binding row of a battery.
struct Stretch {
    dual: f64,
    system: usize,
    span: Run,
}

/// The best split so far among quantities that are whole in every plan.
struct Chooser<'a> {
    model: &'a Model,
    master: &'a Master,
    pseudo_costs: &'a PseudoCosts,
    depth: usize,
    score: f64,
    best: Option<Split>,
}

/// `None` once every step of every block is fixed.
pub fn choose(model: &Model, master: &Master, pseudo_costs: &PseudoCosts, depth: usize) -> Option<Split> {
    if !master.has_duals() {
        return by_any_step(master);
    }
    let mut chooser = Chooser { model, master, pseudo_costs, depth, score: -1.0, best: None };
    let mut stretches: Vec<Stretch> = master
        .duals()
        .filter_map(|(row, dual)| match row.key {
            Key::Level { system, .. } if dual > 0.0 => Some(Stretch { dual, system, span: row.terms[0].span }),
            _ => None,
        })
        .collect();
    stretches.order_by(|a, b| b.dual.total_cmp(&a.dual));
    stretches.truncate(MAX_STRETCHES * model.systems.len());
    for block in (0..model.blocks.len()).filter(|&block| master.mix.blocks[block].len() > 1) {
        let step_worth = chooser.counts(block, &stretches);
        chooser.starts(block, step_worth);
        chooser.steps(block, step_worth);
    }
    chooser.best.or_else(|| by_sign(model, master, depth)).or_else(|| by_any_step(master))
}

fn ordered(down: Decision, up: Decision, up_first: bool) -> Split {
    let sides = if up_first { [up, down] } else { [down, up] };
    sides.map(|decision| Side { decision, rounding: None })
}

impl Chooser<'_> {
    /// `side` makes the decision that rounds `value` up or down.
    fn consider(&mut self, subject: Subject, value: f64, guess: f64, side: impl Fn(bool) -> Decision) {
        if (value - value.round()).abs() < 10.0 * WHOLE {
            return;
        }
        let down = self.pseudo_costs.expected_fall(Rounding::of(subject, value, false), guess);
        let up = self.pseudo_costs.expected_fall(Rounding::of(subject, value, true), guess);
        // The product rule: a good split lowers the bound on both sides.
        let least = LEAST_FALL_SHARE * (down + up);
        let score = (down + least) * (up + least);
        if score > self.score {
            let side = |up: bool| Side { decision: side(up), rounding: Some(Rounding::of(subject, value, up)) };
            let up_first = value.fract() > 0.5;
            self.score = score;
            self.best = Some([side(up_first), side(!up_first)]);
        }
    }

    fn count(&mut self, block: usize, span: Run, guess: f64) {
        let inside = |run: &Run| run.within(span).len();
        let (count, key) = (self.master.mix.mean(block, |runs| runs.iter().map(inside).sum()), Key::Branch(self.depth));
        self.consider(Subject::Count { block, span }, count, guess, |up| {
            let (sign, limit) = if up { (-1.0, -count.ceil()) } else { (1.0, count.floor()) };
            Decision::Row(Row::new(key, [(Measure::Running(block), span, sign)], limit))
        });
    }

    /// Returns the worth of one of the block's steps.
    fn counts(&mut self, index: usize, stretches: &[Stretch]) -> f64 {
        let (block, whole) = (&self.model.blocks[index], Run::new(0, self.model.steps));
        let system = block.loads[0].system;
        let cost =
            block.power_w(system) * self.master.prices.per_w[system].iter().map(|price| price.abs()).sum::<f64>();
        let worth = (block.value.iter().chain(&block.secondary_value).map(|value| value.abs()).sum::<f64>() + cost)
            / (2 * whole.len()) as f64
            + 1e-9;
        self.count(index, whole, COUNT_GUESS * worth);
        for &Stretch { dual, system, span } in
            stretches.iter().filter(|stretch| block.power_w(stretch.system) > 0.0 && stretch.span != whole)
        {
            self.count(index, span, COUNT_GUESS * dual * block.power_w(system));
        }
        worth
    }

    /// Whether the nth start comes by some step.
    fn starts(&mut self, block: usize, step_worth: f64) {
        let (parts, rules) = (&self.master.mix.blocks[block], &self.master.rules()[block]);
        let mut starts: Vec<(usize, f64)> = parts
            .iter()
            .flat_map(|Weighted { weight, runs }| rules.fresh(runs).iter().map(|run| (run.start, *weight)))
            .collect();
        starts.order_by_key(|&(step, _)| step);
        let mut so_far = 0.0;
        for (index, &(step, weight)) in starts.iter().enumerate() {
            so_far += weight;
            let next = starts.get(index + 1).map_or(rules.steps, |&(step, _)| step);
            // Halfway to the next start, so that both sides keep some room.
            let by = if next == rules.steps { next - 1 } else { (step + next).saturating_sub(1) / 2 };
            let nth = so_far as usize;
            if next > step {
                let allowed = |up: bool| if up { Span::new(0, by) } else { Span::new(by + 1, Span::NO_LIMIT) };
                let guess = PLACING_GUESS * step_worth * ((next - step) as f64).sqrt();
                self.consider(Subject::Start { block, nth }, so_far, guess, |up| Decision::Start {
                    block,
                    nth,
                    allowed: allowed(up),
                });
            }
        }
    }

    fn steps(&mut self, block: usize, step_worth: f64) {
        let mut share = vec![0.0; self.model.steps];
        self.master.mix.add_running(block, 1.0, &mut share);
        let mut start = 0;
        for same in share.chunk_by(|a, b| a == b) {
            let (step, guess) = (start + same.len() / 2, PLACING_GUESS * step_worth * (same.len() as f64).sqrt());
            let decision = |up: bool| Decision::Step { block, step, mark: if up { Mask::On } else { Mask::Off } };
            self.consider(Subject::Step { block, region: step * STEP_REGIONS / share.len() }, same[0], guess, decision);
            start += same.len();
        }
    }
}

/// Under `published`, the master may claim a step both charges and discharges. Makes it choose.
fn by_sign(model: &Model, master: &Master, depth: usize) -> Option<Split> {
    let mut worst_excess = WHOLE;
    let mut worst = None;
    for (system, load_w) in master.mix.loads_w(model).iter().enumerate() {
        let exact = model.systems[system].battery.is_some_and(|battery| battery.sheds);
        for cell in master.layout.systems[system].cells.iter().filter(|cell| !exact && cell.span.len() == 1) {
            let Some(hinge) = cell.hinge else { continue };
            let against_w = cell.sign * (load_w[cell.span.start] - cell.surplus_w);
            let excess = master.mix.extras[hinge] - against_w.max(0.0);
            if excess > worst_excess {
                worst_excess = excess;
                worst = Some((system, cell, hinge, against_w > 0.0));
            }
        }
    }
    let (system, cell, hinge, against) = worst?;
    let assumed = Row::new(Key::Branch(depth), [(Measure::Load(system), cell.span, 0.0)], 0.0).with_extra(hinge, 1.0);
    Some(ordered(
        Decision::Row(assumed),
        Decision::Row(hinge_row(Key::Branch(depth), system, cell, hinge, 1.0)),
        against,
    ))
}

/// The last resort, when the master cannot see why its whole mix is wrong. Running steps go first.
fn by_any_step(master: &Master) -> Option<Split> {
    let free = |block: usize, step: usize| master.rules()[block].mask()[step] == Mask::Free;
    let blocks = || 0..master.rules().len();
    let running = blocks().flat_map(|block| {
        let runs = master.mix.blocks[block].iter().flat_map(|part| part.runs.iter());
        runs.flat_map(move |run| run.steps().rev().map(move |step| (block, step)))
    });
    let every = blocks().flat_map(|block| (0..master.rules()[block].steps).map(move |step| (block, step)));
    running.chain(every).find(|&(block, step)| free(block, step)).map(|(block, step)| {
        ordered(Decision::Step { block, step, mark: Mask::Off }, Decision::Step { block, step, mark: Mask::On }, false)
    })
}
