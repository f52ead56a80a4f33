//! Dynamic programming through time over all of one satellite's activities at once.
//!
//! The dual gives every partial plan a bound, and those under the cutoff are dropped. If more remain than the width
//! allows, the least promising go too, and the best bound among them is what the pass leaves unproven.

use super::automaton::{Arc, Automaton, IDLE};
use super::labels::{Label, Labels};
use super::steering::Course;
use super::trails::{EMPTY, Trails};
use crate::planner::decomposition::bound::dual::Dual;
use crate::planner::decomposition::bound::load_worth::{larger, smaller};
use crate::planner::decomposition::bound::side_duals::BySide;
use crate::planner::decomposition::spacecraft::{CHARGE, MEMORY, Runs, Spacecraft};
use crate::planner::decomposition::tuning::{
    BLUR, CHOICES_PER_WIDTH, ENDING_PART, ENDING_WIDENING, MAX_SAVED_WIDTH, MAX_WIDTH, MENDED_SHARE, RETRY_WIDENING,
    SAVED_FRONTS, SAVING_STEPS, SPARE_STEPS, VARIETY, VARIETY_WITH_FOLLOWERS,
};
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

/// The partial plans before a step.
#[derive(Clone)]
struct Front<'a> {
    step: usize,
    automata: Vec<Automaton<'a>>,
    labels: Vec<Label>,
    /// By label and activity.
    nodes: Vec<u32>,
    lanes: Vec<u32>,
    /// By label.
    trail_ends: Vec<u32>,
}

struct ForwardDp<'a> {
    craft: &'a Spacecraft,
    dual: &'a Dual,
    /// Each with its own `steps_to_go`.
    sides: Vec<(&'a Dual, Vec<f64>)>,
    courses: &'a [[Course; 2]],
    cutoff: f64,
    shortcuts: Shortcuts,
    /// Whether some held attitude raises the supply.
    gives_back: bool,
    niche_scales: [f64; 2],
    /// By step: what the steps from there on and the buffers' limits can add.
    steps_to_go: Vec<f64>,
    front: Front<'a>,
    trails: Trails,
    children: Labels,
    /// Of the step, and of the label being extended through it.
    slopes: ByLine,
    ceilings: ByLine,
    parent: usize,
    base: ByLine,
    choices_left: usize,
    undecided: Vec<Undecided>,
    arcs: Vec<u32>,
    next_nodes: Vec<u32>,
    running: Vec<bool>,
    work: usize,
}

/// How wide a pass is, and what it must beat.
#[derive(Clone, Copy)]
pub struct Beam {
    pub width: usize,
    pub cutoff: f64,
    /// Whether it goes back and widens where every label dies. That is dear, and in vain where the cutoff killed them.
    pub may_retry: bool,
    pub shortcuts: Shortcuts,
}

/// The ways in which a pass drops partial plans without losing the best. Tests switch each off in turn.
#[derive(Clone, Copy, Debug)]
pub struct Shortcuts {
    /// See [`Labels::beats`].
    pub dominance: bool,
    /// States with the same future are made one, so that dominance can compare their labels.
    pub merging: bool,
    /// A label goes when its bound is under the cutoff. The bound is that of the Lagrangian relaxation of the rest of
    /// the horizon, from the label's states and levels, and so holds at any prices.
    pub label_bounds: bool,
    /// The same within a step, before all activities have chosen. The load's worth lies under each of three lines, and
    /// under a line the activities still to choose are independent, so the sum of their best is a bound.
    pub step_bounds: bool,
    /// A label goes when a buffer could not keep its limits even with the most that every later step can gain.
    pub least_levels: bool,
}

impl Beam {
    pub fn new(width: usize, cutoff: f64) -> Self {
        let shortcuts =
            Shortcuts { dominance: true, merging: true, label_bounds: true, step_bounds: true, least_levels: true };
        Self { width, cutoff, may_retry: false, shortcuts }
    }
}

/// `dual` must have just been evaluated.
pub fn search(
    craft: &Spacecraft,
    dual: &Dual,
    sides: &[Dual],
    courses: &[[Course; 2]],
    Beam { width, cutoff, may_retry, shortcuts }: Beam,
    clock: &mut Clock,
) -> Result<Pass, Stopped> {
    let count = craft.activities.len();
    let automaton = |activity: usize| Automaton::new(craft, dual, sides, activity, shortcuts.merging);
    let Some(automata) = (0..count).map(automaton).collect() else {
        return Ok(Pass { best: None, unproven: f64::NEG_INFINITY });
    };
    let levels = [CHARGE, MEMORY].map(|buffer| craft.buffers[buffer].initial);
    let label =
        Label { value: craft.base_value, levels, bound: f64::MAX, score: f64::MAX, parent: 0, niche: 0, likeness: 0 };
    let front = Front {
        step: 0,
        automata,
        labels: vec![label],
        nodes: vec![0; count],
        lanes: vec![IDLE; count],
        trail_ends: vec![EMPTY],
    };
    let has_followers =
        craft.activities.iter().any(|activity| activity.rules().is_some_and(|rules| rules.after.is_some()));
    let variety = if has_followers { VARIETY_WITH_FOLLOWERS } else { VARIETY };
    let mut dp = ForwardDp {
        craft,
        dual,
        sides: sides.iter().map(|side| (side, steps_to_go(craft, side))).collect(),
        courses,
        cutoff,
        shortcuts,
        choices_left: 0,
        niche_scales: dual.units.per_step.map(|per_step| 1.0 / (variety.niche_steps * per_step)),
        gives_back: craft.cells.iter().any(|cell| cell.power_w < 0.0),
        steps_to_go: steps_to_go(craft, dual),
        front,
        trails: Trails::default(),
        children: Labels::new(width, count, is_monotone(craft, dual)),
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
    dp.children.uses_dominance = shortcuts.dominance;
    dp.children.crowding = variety.crowding * dual.units.value;
    dp.run(width, may_retry, clock)?;
    // At the end a label's bound is its value.
    let labels = dp.front.labels.iter().zip(&dp.front.trail_ends);
    let best = labels.rev().max_by(|(a, _), (b, _)| a.bound.total_cmp(&b.bound));
    Ok(Pass { best: best.map(|(_, &trail)| dp.trails.runs(trail, count, craft.steps)), unproven: dp.children.unproven })
}

fn steps_to_go(craft: &Spacecraft, dual: &Dual) -> Vec<f64> {
    let mut to_go = vec![0.0; craft.steps + 1];
    for step in (0..craft.steps).rev() {
        let levels =
            craft.buffers.iter().zip(&dual.buffers).map(|(buffer, prices)| buffer.level_worth(step, &prices.prices));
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

/// By step: roughly the value that a watt earns.
fn break_even_slopes(craft: &Spacecraft, dual: &Dual) -> Vec<f64> {
    let (mut gains, mut powers_w) = (vec![0.0; craft.steps], vec![1e-100; craft.steps]);
    for (cell, &gain) in craft.cells.iter().zip(&dual.step_gains).filter(|(cell, _)| cell.is_open) {
        gains[cell.step as usize] += gain.max(0.0);
        powers_w[cell.step as usize] += cell.power_w.abs();
    }
    gains.into_iter().zip(powers_w).map(|(gain, power_w)| gain / power_w.max(dual.units.per_step[CHARGE])).collect()
}

impl ForwardDp<'_> {
    /// Where every label dies, it goes back a little and tries again with more width.
    fn run(&mut self, width: usize, may_retry: bool, clock: &mut Clock) -> Result<(), Stopped> {
        let break_even = break_even_slopes(self.craft, self.dual);
        let mut saved: Vec<Front> = Vec::new();
        let (mut widened_until, mut widening, mut spare_steps) = (0, 1, self.craft.steps / 2 + SPARE_STEPS);
        let may_retry = may_retry && self.craft.steps > 2 * SAVING_STEPS && width <= MAX_SAVED_WIDTH;
        while self.front.step < self.craft.steps {
            let step = self.front.step;
            if step.is_multiple_of(SAVING_STEPS) && may_retry {
                saved.drain(..saved.len().saturating_sub(SAVED_FRONTS));
                saved.push(self.front.clone());
                self.trails.prune(
                    &mut saved
                        .iter_mut()
                        .chain([&mut self.front])
                        .map(|front| &mut front.trail_ends)
                        .collect::<Vec<_>>(),
                );
            } else if saved.is_empty() {
                self.trails.prune(&mut [&mut self.front.trail_ends]);
            }
            if step > widened_until {
                widening = 1;
            }
            let is_ending = self.craft.steps - step <= self.craft.steps / ENDING_PART;
            self.children.width = (width * widening.max(if is_ending { ENDING_WIDENING } else { 1 })).min(MAX_WIDTH);
            self.open_step(break_even[step]);
            for parent in 0..self.front.labels.len() {
                self.extend(parent);
                clock.spend(std::mem::take(&mut self.work))?;
            }
            clock.spend(self.close_step())?;
            if !self.front.labels.is_empty() {
                continue;
            }
            widening *= RETRY_WIDENING;
            saved.truncate(saved.len().saturating_sub(1).max(1));
            let Some(earlier) = saved.pop().filter(|_| self.children.unproven > self.cutoff) else { break };
            // A retry is paid for in steps of the usual width.
            let Some(left) = spare_steps.checked_sub((step + 1 - earlier.step) * widening) else { break };
            (spare_steps, widened_until, self.front) = (left, step, earlier);
        }
        Ok(())
    }

    fn open_step(&mut self, break_even: f64) {
        let step = self.front.step;
        let (worth, sets) = (self.dual.load_worth(self.craft, step), &self.dual.sets);
        let (least_w, most_w) = (sets.least_w[step], sets.most_w[step]);
        let slopes = worth.slopes(least_w, most_w);
        let steepest = if slopes.high.is_finite() { slopes.high } else { slopes.low.max(2.0 * break_even) };
        self.slopes = [slopes.low, break_even.clamp(slopes.low, steepest), steepest];
        self.ceilings = self.slopes.map(|slope| worth.tangent(slope, least_w, most_w).0);
        self.children.clear();
    }

    /// Tries every way to take a label through the step.
    fn extend(&mut self, parent: usize) {
        let (label, step) = (self.front.labels[parent], self.front.step);
        if label.score + MENDED_SHARE * (label.bound - label.score) < self.children.threshold {
            return self.children.give_up(label.bound);
        }
        self.parent = parent;
        self.undecided.clear();
        let count = self.front.automata.len();
        let mut partial =
            Partial { value: label.value, gain: label.value, power_w: 0.0, data_mb: self.craft.steady_mb[step] };
        for (activity, automaton) in self.front.automata.iter_mut().enumerate() {
            let (first, end) = automaton.arcs_from(self.front.nodes[parent * count + activity], step);
            let own = &self.craft.activities[activity];
            if first == end {
                return;
            }
            let only = &automaton.arcs[first as usize];
            if end - first > 1
                || !own.clauses.is_empty()
                || self.craft.slewing == Some(activity)
                || (only.starts && own.rules().is_some_and(|rules| rules.after.is_some()))
            {
                self.undecided.push(Undecided { activity, arcs: (first, end), ahead: [0.0; 3] });
            } else {
                partial = partial.with(only);
                (self.arcs[activity], self.next_nodes[activity]) = (first, only.next);
                self.running[activity] = only.lane != IDLE;
            }
        }
        let [charge_price, memory_price] = [CHARGE, MEMORY].map(|buffer| self.dual.buffers[buffer].prices[step]);
        let mut ahead = [0.0; 3];
        for undecided in self.undecided.iter_mut().rev() {
            let mut best = [f64::NEG_INFINITY; 3];
            for arc in
                &self.front.automata[undecided.activity].arcs[undecided.arcs.0 as usize..undecided.arcs.1 as usize]
            {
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
        self.choices_left = CHOICES_PER_WIDTH * (count + self.children.width);
        self.decide(0, partial);
    }

    fn decide(&mut self, depth: usize, partial: Partial) {
        let Some(&Undecided { activity, arcs, ahead }) = self.undecided.get(depth) else {
            return self.add_child(partial);
        };
        self.work += 15;
        let gain = partial.gain - self.dual.buffers[MEMORY].prices[self.front.step] * partial.data_mb;
        let label = &self.front.labels[self.parent];
        let mut bound = label.bound;
        for (line, ahead) in ahead.into_iter().enumerate() {
            bound = smaller(bound, self.base[line] + gain - self.slopes[line] * partial.power_w + ahead);
        }
        let is_overloaded = !self.gives_back && partial.power_w > self.craft.power.max_load_w[self.front.step];
        if (bound <= self.cutoff && self.shortcuts.step_bounds) || is_overloaded {
            return;
        }
        let is_unpromising = bound - (1.0 - MENDED_SHARE) * (label.bound - label.score) < self.children.threshold;
        if is_unpromising || self.choices_left == 0 {
            return self.children.give_up(bound);
        }
        self.choices_left -= 1;
        let own = &self.craft.activities[activity];
        for place in arcs.0..arcs.1 {
            let arc = self.front.automata[activity].arcs[place as usize];
            self.running[activity] = arc.lane != IDLE;
            // The sensor is the activity just before its turns.
            let turns = || self.front.automata[activity - 1].arcs[self.arcs[activity - 1] as usize].turns;
            if self.craft.slewing == Some(activity) && turns() != self.running[activity] {
                continue;
            }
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
        let (leader, node) =
            (&self.front.automata[after.task], self.front.nodes[self.parent * self.front.automata.len() + after.task]);
        leader.permits(node, &leader.arcs[self.arcs[after.task] as usize], self.front.step, after.gap)
    }

    fn add_child(&mut self, partial: Partial) {
        let (craft, step, parent) = (self.craft, self.front.step, &self.front.labels[self.parent]);
        self.work += 20;
        let (charged, wear) = craft.charging(step, partial.power_w);
        let charge = craft.buffers[CHARGE].advance(step, parent.levels[CHARGE], charged);
        let free_mb = craft.buffers[MEMORY].advance(step, parent.levels[MEMORY], -partial.data_mb);
        let (Some(charge), Some(free_mb), [charge_course, memory_course]) = (charge, free_mb, &self.courses[step])
        else {
            return;
        };
        let runs_dry = charge < charge_course.least || free_mb < memory_course.least;
        if partial.power_w > craft.power.max_load_w[step] || (runs_dry && self.shortcuts.least_levels) {
            return;
        }
        let held =
            self.dual.buffers[CHARGE].prices[step + 1] * charge + self.dual.buffers[MEMORY].prices[step + 1] * free_mb;
        let mut bound = partial.gain - wear + held + self.steps_to_go[step + 1];
        if bound > self.cutoff && !self.sides.is_empty() {
            self.work += 3 * self.next_nodes.len();
            bound = smaller(bound, partial.value - wear + self.least_side_to_go(charge));
        }
        let is_last = step + 1 == craft.steps;
        if bound <= self.cutoff && (self.shortcuts.label_bounds || is_last) {
            return;
        } else if bound < self.children.threshold {
            return self.children.give_up(bound);
        }
        let (mut committed_w, mut committed_mb, mut penalty, mut likeness) = (0.0, 0.0, 0.0, 0u64);
        let mut niche = ((charge * self.niche_scales[CHARGE]) as u32)
            .wrapping_add(((free_mb * self.niche_scales[MEMORY]) as u32) << 16);
        for (automaton, &place) in self.front.automata.iter().zip(&self.next_nodes) {
            let node = &automaton.next_nodes[place as usize];
            (committed_w, committed_mb) = (committed_w + node.committed_w, committed_mb + node.committed_mb);
            niche = niche.wrapping_add(node.niche);
            penalty += node.penalty;
            // While there is room only dominance drops a label, and for that the states must be the very same.
            let state = if self.children.blur.is_some() { node.likeness } else { place };
            likeness = (likeness ^ u64::from(state)).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(23);
        }
        let penalty = if is_last {
            0.0
        } else {
            penalty + charge_course.penalty(charge, committed_w) + memory_course.penalty(free_mb, committed_mb)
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
            niche,
            likeness,
        };
        self.children.add(child, &self.arcs, &self.next_nodes);
    }

    /// The most that the child being made can still earn, by the strictest of the side duals.
    fn least_side_to_go(&self, charge: f64) -> f64 {
        let now = self.front.step + 1;
        let mut to_go = BySide::default();
        for (automaton, &node) in self.front.automata.iter().zip(&self.next_nodes) {
            let own = &automaton.next_nodes[node as usize].side_to_go;
            to_go = std::array::from_fn(|side| to_go[side] + own[side]);
        }
        let totals =
            self.sides.iter().zip(to_go).map(|((side, steps_to_go), to_go)| {
                to_go + side.buffers[CHARGE].prices[now] * charge + steps_to_go[now]
            });
        totals.fold(f64::INFINITY, smaller)
    }

    /// The best children become the labels. Returns the work done.
    fn close_step(&mut self) -> usize {
        let (count, kept) = (self.front.automata.len(), self.children.best());
        let (mut lanes, mut trail_ends) = (Vec::with_capacity(kept.len() * count), Vec::with_capacity(kept.len()));
        self.front.labels.clear();
        self.front.nodes.clear();
        for place in kept.into_iter().map(|place| place as usize) {
            let label = self.children.labels[place];
            let (mut trail, lanes_before) =
                (self.front.trail_ends[label.parent as usize], &self.front.lanes[label.parent as usize * count..]);
            for (activity, &arc) in self.children.arcs[place * count..][..count].iter().enumerate() {
                let arc = &self.front.automata[activity].arcs[arc as usize];
                if arc.starts || arc.lane != lanes_before[activity] {
                    trail = self.trails.extend(trail, activity, self.front.step, arc.lane);
                }
                lanes.push(arc.lane);
            }
            self.front.labels.push(label);
            self.front.nodes.extend_from_slice(&self.children.nodes[place * count..][..count]);
            trail_ends.push(trail);
        }
        self.front.step += 1;
        (self.front.lanes, self.front.trail_ends) = (lanes, trail_ends);
        let is_crowded = self.children.threshold > f64::NEG_INFINITY;
        self.children.blur = is_crowded.then(|| self.dual.units.per_step.map(|per_step| BLUR * per_step));

        let mut work = 200 + (15 + 4 * count) * self.front.labels.len() + std::mem::take(&mut self.children.work);
        for automaton in &mut self.front.automata {
            work += std::mem::take(&mut automaton.work);
            automaton.advance();
        }
        work
    }
}
