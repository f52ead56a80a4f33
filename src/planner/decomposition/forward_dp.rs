//! Dynamic programming through time over all of one satellite's activities at once.
//!
//! The dual gives every partial plan a bound, and those under the cutoff are dropped. If more remain than the width
//! allows, the least promising go too, and the best bound among them is what the pass leaves unproven.

use super::automaton::{Arc, Automaton, IDLE};
use super::dual::Dual;
use super::labels::{Label, Labels};
use super::spacecraft::{CHARGE, MEMORY, Runs, Spacecraft};
use super::steering::Course;
use super::trails::{EMPTY, Trails};
use super::tuning::*;
use crate::support::clock::{Clock, Stopped};

pub struct Pass {
    pub best: Option<Runs>,
    /// No plan above the cutoff, other than `best`, is worth more.
    pub unproven: f64,
}

/// A step's worth lies under each of three lines in its load: the flattest, the steepest, and one between.
type ByLine = [f64; 3];

/// A step decided for some of the activities.
#[derive(Clone, Copy)]
struct Partial {
    value: f64,
    /// With what the activities can still earn.
    gain: f64,
    power_w: f64,
    data_mb: f64,
}

impl Partial {
    #[inline]
    fn with(self, arc: &Arc) -> Self {
        Self {
            value: self.value + arc.value,
            gain: self.gain + arc.gain,
            power_w: self.power_w + arc.power_w,
            data_mb: self.data_mb + arc.data_mb,
        }
    }
}

/// An activity that has a choice to make, or a clause to keep.
#[derive(Clone, Copy)]
struct Undecided {
    activity: usize,
    arcs: (u32, u32),
    /// The most that it and the later ones can add under each line.
    ahead: ByLine,
}

struct ForwardDp<'a> {
    craft: &'a Spacecraft,
    dual: &'a Dual,
    courses: &'a [[Course; 2]],
    cutoff: f64,
    /// Whether some held attitude raises the supply.
    gives_back: bool,
    automata: Vec<Automaton<'a>>,
    /// By step: what the steps from there on and the buffers' limits can add.
    steps_to_go: Vec<f64>,
    /// The labels before the step, with each one's node and lane in every activity, and its trail.
    labels: Vec<Label>,
    nodes: Vec<u32>,
    lanes: Vec<u32>,
    trail_ends: Vec<u32>,
    trails: Trails,
    children: Labels,
    /// Of the step, and of the label being extended through it.
    step: usize,
    slopes: ByLine,
    ceilings: ByLine,
    parent: usize,
    base: ByLine,
    undecided: Vec<Undecided>,
    arcs: Vec<u32>,
    next_nodes: Vec<u32>,
    running: Vec<bool>,
    work: usize,
}

/// `dual` must have just been evaluated.
pub fn search(
    craft: &Spacecraft,
    dual: &Dual,
    courses: &[[Course; 2]],
    width: usize,
    cutoff: f64,
    clock: &mut Clock,
) -> Result<Pass, Stopped> {
    let count = craft.activities.len();
    let Some(automata) = (0..count).map(|activity| Automaton::new(craft, dual, activity)).collect() else {
        return Ok(Pass { best: None, unproven: f64::NEG_INFINITY });
    };
    let levels = [CHARGE, MEMORY].map(|buffer| craft.buffers[buffer].initial);
    let mut dp = ForwardDp {
        craft,
        dual,
        courses,
        cutoff,
        gives_back: craft.cells.iter().any(|cell| cell.power_w < 0.0),
        automata,
        steps_to_go: steps_to_go(craft, dual),
        labels: vec![Label { value: craft.base_value, levels, bound: f64::MAX, score: f64::MAX, parent: 0 }],
        nodes: vec![0; count],
        lanes: vec![IDLE; count],
        trail_ends: vec![EMPTY],
        trails: Trails::default(),
        children: Labels::new(width, count, is_monotone(craft, dual)),
        step: 0,
        slopes: [0.0; 3],
        ceilings: [0.0; 3],
        parent: 0,
        base: [0.0; 3],
        undecided: Vec::new(),
        arcs: vec![0; count],
        next_nodes: vec![0; count],
        running: vec![false; count],
        work: 0,
    };
    let break_even = break_even_slopes(craft, dual);
    for (step, slope) in break_even.into_iter().enumerate() {
        dp.open_step(step, slope);
        for parent in 0..dp.labels.len() {
            dp.extend(parent);
            clock.spend(std::mem::take(&mut dp.work))?;
        }
        clock.spend(dp.close_step())?;
        if dp.labels.is_empty() {
            if t("v", 0.0) > 0.0 {
                eprintln!("died at {step}");
            }
            break;
        }
    }
    // At the end a label's bound is its value.
    let best = (0..dp.labels.len()).rev().max_by(|&a, &b| dp.labels[a].bound.total_cmp(&dp.labels[b].bound));
    let best = best.map(|label| dp.trails.runs(dp.trail_ends[label], count, craft.steps));
    Ok(Pass { best, unproven: dp.children.unproven })
}

fn steps_to_go(craft: &Spacecraft, dual: &Dual) -> Vec<f64> {
    let mut to_go = vec![0.0; craft.steps + 1];
    for step in (0..craft.steps).rev() {
        let levels =
            craft.buffers.iter().zip(&dual.buffer_prices).map(|(buffer, prices)| buffer.level_worth(step, prices));
        to_go[step] = to_go[step + 1] + dual.step_values[step] + levels.sum::<f64>();
    }
    to_go
}

/// Whether more charge is never worse: it is shed, or no plan can have too much.
fn is_monotone(craft: &Spacecraft, dual: &Dual) -> bool {
    let battery = &craft.buffers[CHARGE];
    let mut level = battery.initial;
    battery.sheds
        || (0..craft.steps).all(|step| {
            level += craft.charging(step, dual.sets.least_w[step]).0;
            level <= battery.high[step]
        })
}

/// By step: about what a watt earns it.
fn break_even_slopes(craft: &Spacecraft, dual: &Dual) -> Vec<f64> {
    let (mut gains, mut powers_w) = (vec![0.0; craft.steps], vec![1e-100; craft.steps]);
    for (cell, &gain) in craft.cells.iter().zip(&dual.step_gains).filter(|(cell, _)| cell.is_open) {
        gains[cell.step as usize] += gain.max(0.0);
        powers_w[cell.step as usize] += cell.power_w.abs();
    }
    gains.into_iter().zip(powers_w).map(|(gain, power_w)| gain / power_w.max(dual.units.per_step[CHARGE])).collect()
}

impl ForwardDp<'_> {
    fn open_step(&mut self, step: usize, break_even: f64) {
        let (worth, sets) = (self.dual.load_worth(self.craft, step), &self.dual.sets);
        let (least_w, most_w) = (sets.least_w[step], sets.most_w[step]);
        let slopes = worth.slopes(least_w, most_w);
        let steepest = if slopes.high.is_finite() { slopes.high } else { slopes.low.max(2.0 * break_even) };
        self.step = step;
        self.slopes = [slopes.low, break_even.clamp(slopes.low, steepest), steepest];
        self.ceilings = self.slopes.map(|slope| worth.ceiling(slope, least_w, most_w));
        self.children.clear();
    }

    /// Tries every way to take a label through the step.
    fn extend(&mut self, parent: usize) {
        let (label, step) = (self.labels[parent], self.step);
        if label.score + MENDED_SHARE * (label.bound - label.score) < self.children.threshold {
            return self.children.give_up(label.bound);
        }
        self.parent = parent;
        self.undecided.clear();
        let count = self.automata.len();
        let mut partial =
            Partial { value: label.value, gain: label.value, power_w: 0.0, data_mb: self.craft.steady_mb };
        for (activity, automaton) in self.automata.iter_mut().enumerate() {
            let (first, end) = automaton.arcs_from(self.nodes[parent * count + activity], step);
            let own = &self.craft.activities[activity];
            if first == end {
                return;
            }
            let only = &automaton.arcs[first as usize];
            if end - first > 1
                || !own.clauses.is_empty()
                || (only.starts && own.rules().is_some_and(|rules| rules.after.is_some()))
            {
                self.undecided.push(Undecided { activity, arcs: (first, end), ahead: [0.0; 3] });
            } else {
                partial = partial.with(only);
                (self.arcs[activity], self.next_nodes[activity]) = (first, only.next);
                self.running[activity] = only.lane != IDLE;
            }
        }
        let [charge_price, memory_price] = [CHARGE, MEMORY].map(|buffer| self.dual.buffer_prices[buffer][step]);
        let mut ahead = [0.0; 3];
        for undecided in self.undecided.iter_mut().rev() {
            let mut best = [f64::NEG_INFINITY; 3];
            for arc in &self.automata[undecided.activity].arcs[undecided.arcs.0 as usize..undecided.arcs.1 as usize] {
                let gain = arc.gain - memory_price * arc.data_mb;
                best = std::array::from_fn(|line| larger(best[line], gain - self.slopes[line] * arc.power_w));
            }
            ahead = std::array::from_fn(|line| ahead[line] + best[line]);
            undecided.ahead = ahead;
        }
        let held = charge_price * label.levels[CHARGE] + memory_price * label.levels[MEMORY];
        let later = held + self.steps_to_go[step] - self.dual.step_values[step];
        self.base = self.ceilings.map(|ceiling| ceiling + later);
        self.work += 20 + 5 * count + 10 * self.undecided.len();
        self.decide(0, partial);
    }

    fn decide(&mut self, depth: usize, partial: Partial) {
        let Some(&Undecided { activity, arcs, ahead }) = self.undecided.get(depth) else {
            return self.add_child(partial);
        };
        self.work += 15;
        let gain = partial.gain - self.dual.buffer_prices[MEMORY][self.step] * partial.data_mb;
        let label = &self.labels[self.parent];
        let mut bound = label.bound;
        for line in 0..3 {
            bound = smaller(bound, self.base[line] + gain - self.slopes[line] * partial.power_w + ahead[line]);
        }
        let is_overloaded = !self.gives_back && partial.power_w > self.craft.power.max_load_w[self.step];
        if bound <= self.cutoff || is_overloaded {
            return;
        } else if bound - (1.0 - MENDED_SHARE) * (label.bound - label.score) < self.children.threshold {
            return self.children.give_up(bound);
        }
        let own = &self.craft.activities[activity];
        for place in arcs.0..arcs.1 {
            let arc = self.automata[activity].arcs[place as usize];
            self.running[activity] = arc.lane != IDLE;
            if own.clauses.iter().all(|clause| clause.holds(&self.running)) && (!arc.starts || self.may_start(activity))
            {
                (self.arcs[activity], self.next_nodes[activity]) = (place, arc.next);
                self.decide(depth + 1, partial.with(&arc));
            }
        }
    }

    /// Whether the task that it follows, if any, has ended in time.
    fn may_start(&self, activity: usize) -> bool {
        let Some(after) = self.craft.activities[activity].rules().and_then(|rules| rules.after) else { return true };
        let (leader, node) = (&self.automata[after.task], self.nodes[self.parent * self.automata.len() + after.task]);
        leader.permits(node, &leader.arcs[self.arcs[after.task] as usize], self.step, after.gap)
    }

    fn add_child(&mut self, partial: Partial) {
        let (craft, step, parent) = (self.craft, self.step, &self.labels[self.parent]);
        self.work += 20;
        let (charged, wear) = craft.charging(step, partial.power_w);
        let charge = craft.buffers[CHARGE].advance(step, parent.levels[CHARGE], charged);
        let free_mb = craft.buffers[MEMORY].advance(step, parent.levels[MEMORY], -partial.data_mb);
        let (Some(charge), Some(free_mb), [charge_course, memory_course]) = (charge, free_mb, &self.courses[step])
        else {
            return;
        };
        if partial.power_w > craft.power.max_load_w[step]
            || charge < charge_course.least
            || free_mb < memory_course.least
        {
            return;
        }
        let held =
            self.dual.buffer_prices[CHARGE][step + 1] * charge + self.dual.buffer_prices[MEMORY][step + 1] * free_mb;
        let bound = partial.gain - wear + held + self.steps_to_go[step + 1];
        if bound <= self.cutoff {
            return;
        } else if bound < self.children.threshold {
            return self.children.give_up(bound);
        }
        let (mut committed_w, mut committed_mb) = (0.0, 0.0);
        for (automaton, &node) in self.automata.iter().zip(&self.next_nodes) {
            let node = &automaton.next_nodes[node as usize];
            (committed_w, committed_mb) = (committed_w + node.committed_w, committed_mb + node.committed_mb);
        }
        let is_last = step + 1 == craft.steps;
        let penalty = if is_last {
            0.0
        } else {
            charge_course.penalty(charge, committed_w) + memory_course.penalty(free_mb, committed_mb)
        };
        if bound - penalty < self.children.threshold {
            return self.children.give_up(bound);
        }
        let child = Label {
            value: partial.value - wear,
            levels: [charge, free_mb],
            bound,
            score: bound - penalty,
            parent: self.parent as u32,
        };
        self.children.add(child, &self.arcs, &self.next_nodes);
    }

    /// The best children become the labels. Returns the work done.
    fn close_step(&mut self) -> usize {
        let (count, kept) = (self.automata.len(), self.children.best());
        let (mut lanes, mut trail_ends) = (Vec::with_capacity(kept.len() * count), Vec::with_capacity(kept.len()));
        self.labels.clear();
        self.nodes.clear();
        for place in kept.into_iter().map(|place| place as usize) {
            let label = self.children.labels[place];
            let (mut trail, lanes_before) =
                (self.trail_ends[label.parent as usize], &self.lanes[label.parent as usize * count..]);
            for (activity, &arc) in self.children.arcs[place * count..][..count].iter().enumerate() {
                let arc = &self.automata[activity].arcs[arc as usize];
                if arc.starts || arc.lane != lanes_before[activity] {
                    trail = self.trails.extend(trail, activity, self.step, arc.lane);
                }
                lanes.push(arc.lane);
            }
            self.labels.push(label);
            self.nodes.extend_from_slice(&self.children.nodes[place * count..][..count]);
            trail_ends.push(trail);
        }
        self.trails.prune(&mut trail_ends);
        (self.lanes, self.trail_ends) = (lanes, trail_ends);
        let is_crowded = self.children.threshold > f64::NEG_INFINITY;
        let blur = if is_crowded { t("blur", 1.0) } else { 0.0 };
        self.children.blur = self.dual.units.per_step.map(|per_step| blur * per_step);

        let mut work = 200 + (15 + 4 * count) * self.labels.len() + std::mem::take(&mut self.children.work);
        for automaton in &mut self.automata {
            work += std::mem::take(&mut automaton.work);
            automaton.advance();
        }
        work
    }
}

/// Unlike `f64::max` and `f64::min`, these are one instruction each.
#[inline(always)]
fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

#[inline(always)]
fn smaller(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}
