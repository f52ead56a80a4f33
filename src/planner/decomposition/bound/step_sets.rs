//! Each step by itself: the best set of cells to run together at given prices, with the load's true cost.
//!
//! Activities that clauses tie form a group, and each way that a group can run is a choice. A step takes one choice
//! from each group, which is a multiple-choice knapsack.

use std::ops::Range;

use super::load_worth::{LoadWorth, Slopes, larger};
use crate::planner::decomposition::spacecraft::Spacecraft;
use crate::planner::decomposition::tuning::{
    BISECTIONS, MAX_CHOICES, MAX_PROVEN_SETS, MAX_PROVEN_STEPS, MAX_SETS, TAIL_SINGLES,
};

#[derive(Clone)]
struct Choice {
    cells: Range<u32>,
    power_w: f64,
}

#[derive(Clone, Copy)]
struct Single {
    cell: u32,
    power_w: f64,
}

/// A choice, or a set of them.
#[derive(Clone, Copy)]
struct Set {
    power_w: f64,
    gain: f64,
    choice: u32,
    /// The set that it adds its choice to.
    parent: u32,
}

const NOTHING: Set = Set { power_w: 0.0, gain: 0.0, choice: 0, parent: 0 };
/// Marks a `choice` that is the cell of a single.
const SINGLE: u32 = 1 << 31;
/// Marks a set that leaves a single off.
const NO_CHOICE: u32 = u32::MAX;

impl Set {
    /// Whether it is at least as good as `other`, whatever joins them.
    #[inline]
    fn beats(&self, other: &Self, slopes: Slopes) -> bool {
        let more_w = self.power_w - other.power_w;
        self.gain - other.gain >= more_w * if more_w > 0.0 { slopes.high } else { slopes.low }
    }
}

#[derive(Clone, Default)]
pub struct StepSets {
    /// By step: its part of `singles`, the cells that may run or not whatever else does.
    step_singles: Vec<Range<u32>>,
    singles: Vec<Single>,
    /// Each is a range of the next: steps of groups, groups of choices, and choices of cells.
    steps: Vec<Range<u32>>,
    groups: Vec<Range<u32>>,
    choices: Vec<Choice>,
    cells: Vec<u32>,
    /// By step: the least and the most that can be drawn.
    pub least_w: Vec<f64>,
    pub most_w: Vec<f64>,
    /// The choices that may still be best, and where each group's end.
    open: Vec<Set>,
    open_ends: Vec<usize>,
    open_singles: Vec<Set>,
    sets: Vec<Set>,
    /// The loads and gains of every set of the last singles, by the bits of those that are on.
    tail_w: Vec<f64>,
    tail_gains: Vec<f64>,
    pub work: usize,
}

fn wide(range: &Range<u32>) -> Range<usize> {
    range.start as usize..range.end as usize
}

/// The activities that clauses join, directly or not.
fn tied_groups(craft: &Spacecraft) -> Vec<Vec<usize>> {
    let mut groups: Vec<Vec<usize>> = Vec::new();
    for (index, activity) in craft.activities.iter().enumerate() {
        let is_joined =
            |group: &mut Vec<usize>| activity.clauses.iter().flat_map(|it| it.members()).any(|it| group.contains(&it));
        let mut joined: Vec<usize> = groups.extract_if(.., is_joined).flatten().chain([index]).collect();
        joined.sort_unstable();
        groups.push(joined);
    }
    groups
}

/// Lists the ways in which some activities can run in one step.
struct Lister<'a> {
    craft: &'a Spacecraft,
    step: usize,
    /// By activity: its open cells in this step.
    open: &'a [Vec<u32>],
    running: Vec<bool>,
    chosen: Vec<u32>,
    room: usize,
}

impl Lister<'_> {
    /// `None` if there are too many.
    fn list(&mut self, members: &[usize], with_clauses: bool, sets: &mut StepSets) -> Option<()> {
        let [activity, later @ ..] = members else {
            self.room = self.room.checked_sub(1)?;
            let power_w = self.chosen.iter().map(|&cell| self.craft.cells[cell as usize].power_w).sum();
            let first = sets.cells.len() as u32;
            sets.cells.extend(&self.chosen);
            sets.choices.push(Choice { cells: first..sets.cells.len() as u32, power_w });
            return Some(());
        };
        let own = &self.craft.activities[*activity];
        let is_forced = own.rules().is_some_and(|rules| rules.forced[self.step]);
        let ways = (!is_forced).then_some(None).into_iter().chain(self.open[*activity].iter().copied().map(Some));
        for cell in ways {
            self.running[*activity] = cell.is_some();
            if !with_clauses || own.clauses.iter().all(|clause| clause.holds(&self.running)) {
                self.chosen.extend(cell);
                let listed = self.list(later, with_clauses, sets);
                self.chosen.truncate(self.chosen.len() - cell.iter().len());
                listed?;
            }
        }
        Some(())
    }
}

impl StepSets {
    pub fn new(craft: &Spacecraft) -> Self {
        let (mut sets, groups) = (Self::default(), tied_groups(craft));
        let mut by_step: Vec<u32> =
            (0..craft.cells.len() as u32).filter(|&cell| craft.cells[cell as usize].is_open).collect();
        by_step.sort_by_key(|&cell| craft.cells[cell as usize].step);
        let mut waiting = by_step.into_iter().peekable();
        let mut open = vec![Vec::new(); craft.activities.len()];
        for step in 0..craft.steps {
            open.iter_mut().for_each(Vec::clear);
            while let Some(cell) = waiting.next_if(|&cell| craft.cells[cell as usize].step as usize == step) {
                open[craft.lanes[craft.cells[cell as usize].lane as usize].activity].push(cell);
            }
            let running = vec![false; open.len()];
            let mut lister = Lister { craft, step, open: &open, running, chosen: Vec::new(), room: 0 };
            let first_group = sets.groups.len() as u32;
            for members in &groups {
                if sets.add_group(&mut lister, members, true).is_none() {
                    // Leaving its clauses out only loosens the bound.
                    members.chunks(1).for_each(|alone| _ = sets.add_group(&mut lister, alone, false));
                }
            }
            sets.close_step(first_group);
        }
        sets.work = 40 * sets.choices.len();
        sets
    }

    fn add_group(&mut self, lister: &mut Lister, members: &[usize], with_clauses: bool) -> Option<()> {
        let (first_choice, first_cell) = (self.choices.len(), self.cells.len());
        lister.room = if with_clauses { MAX_CHOICES } else { usize::MAX };
        let listed = lister.list(members, with_clauses, self);
        let is_only_idle = self.choices.len() == first_choice + 1 && self.cells.len() == first_cell;
        let is_single = self.choices.len() == first_choice + 2 && self.cells.len() == first_cell + 1;
        if listed.is_some() && is_single {
            let cell = self.cells[first_cell];
            self.singles.push(Single { cell, power_w: lister.craft.cells[cell as usize].power_w });
        }
        if listed.is_none() || is_only_idle || is_single {
            self.choices.truncate(first_choice);
            self.cells.truncate(first_cell);
        } else {
            self.groups.push(first_choice as u32..self.choices.len() as u32);
        }
        listed
    }

    fn close_step(&mut self, first_group: u32) {
        let (mut least_w, mut most_w) = (0.0, 0.0);
        for group in &self.groups[first_group as usize..] {
            let powers_w = self.choices[wide(group)].iter().map(|choice| choice.power_w);
            least_w += powers_w.clone().reduce(f64::min).unwrap_or(0.0);
            most_w += powers_w.reduce(f64::max).unwrap_or(0.0);
        }
        let first_single = self.step_singles.last().map_or(0, |singles| singles.end);
        for single in &self.singles[first_single as usize..] {
            least_w += single.power_w.min(0.0);
            most_w += single.power_w.max(0.0);
        }
        self.step_singles.push(first_single..self.singles.len() as u32);
        self.steps.push(first_group..self.groups.len() as u32);
        self.least_w.push(least_w);
        self.most_w.push(most_w);
    }

    /// The most that a step can earn, given each cell's gain, and the load of the best set. Marks that set in `runs`.
    pub fn solve(&mut self, worth: LoadWorth, gains: &[f64], runs: &mut [bool]) -> (f64, f64) {
        let slopes = worth.slopes(self.least_w[worth.step], self.most_w[worth.step]);
        let mut settled = Set { power_w: 0.0, gain: 0.0, choice: 0, parent: 0 };
        self.open.clear();
        self.open_ends.clear();
        for group in wide(&self.steps[worth.step]) {
            let first = self.open.len();
            for choice in self.groups[group].clone() {
                let Choice { cells, power_w } = &self.choices[choice as usize];
                let gain = self.cells[wide(cells)].iter().map(|&cell| gains[cell as usize]).sum();
                self.keep_unbeaten(first, Set { power_w: *power_w, gain, choice, parent: 0 }, slopes);
            }
            self.work += 8 * self.groups[group].len();
            match self.open[first..] {
                [] => return (f64::NEG_INFINITY, 0.0),
                [only] => {
                    (settled.power_w, settled.gain) = (settled.power_w + only.power_w, settled.gain + only.gain);
                    self.mark(only.choice, runs);
                    self.open.pop();
                }
                _ => self.open_ends.push(self.open.len()),
            }
        }
        self.open_singles.clear();
        for &single in &self.singles[wide(&self.step_singles[worth.step])] {
            let on = Set { power_w: single.power_w, gain: gains[single.cell as usize], ..NOTHING };
            if on.beats(&NOTHING, slopes) {
                (settled.power_w, settled.gain) = (settled.power_w + on.power_w, settled.gain + on.gain);
                runs[single.cell as usize] = true;
            } else if !NOTHING.beats(&on, slopes) {
                self.open_singles.push(Set { choice: single.cell, ..on });
            }
        }
        self.work += 6 * self.step_singles[worth.step].len();
        if self.open.is_empty() && self.open_singles.is_empty() {
            return (settled.gain + worth.at(settled.power_w), settled.power_w);
        }
        let choices = self.open_ends.iter().scan(0, |first, &end| Some(end - std::mem::replace(first, end)));
        let sets = choices.fold(1usize << self.open_singles.len().min(20), usize::saturating_mul);
        let max_sets = if worth.craft.steps <= MAX_PROVEN_STEPS { MAX_PROVEN_SETS } else { MAX_SETS };
        if sets > max_sets { self.relax(worth, settled, slopes, runs) } else { self.combine(worth, settled, runs) }
    }

    /// Where the sets are too many to try. The load's worth lies under a line of any slope, and under a line each group
    /// chooses alone, which gives a bound. Bisection finds the slope of the least. With many choices it loses little.
    fn relax(&mut self, worth: LoadWorth, settled: Set, slopes: Slopes, runs: &mut [bool]) -> (f64, f64) {
        let (least_w, most_w) = (self.least_w[worth.step], self.most_w[worth.step]);
        let all = || self.open.iter().chain(&self.open_singles);
        let steepest =
            || all().filter(|set| set.power_w != 0.0).map(|set| (set.gain / set.power_w).abs()).fold(0.0, larger);
        let (mut low, mut high) =
            (slopes.low, if slopes.high.is_finite() { slopes.high } else { slopes.low.max(steepest()) });
        let (mut least, mut best_slope) = (f64::INFINITY, low);
        for _ in 0..BISECTIONS {
            let (slope, mut sum) = ((low + high) / 2.0, settled);
            self.choose_at(slope, |set| (sum.power_w, sum.gain) = (sum.power_w + set.power_w, sum.gain + set.gain));
            let (ceiling, touches_w) = worth.tangent(slope, least_w, most_w);
            let bound = ceiling + sum.gain - slope * sum.power_w;
            if bound < least {
                (least, best_slope) = (bound, slope);
            }
            if sum.power_w > touches_w { low = slope } else { high = slope }
        }
        let mut load_w = settled.power_w;
        self.choose_at(best_slope, |set| {
            load_w += set.power_w;
            self.mark(set.choice, runs);
        });
        self.work += (BISECTIONS + 1) * (15 + 2 * (self.open.len() + self.open_singles.len()));
        (least, load_w)
    }

    /// Visits the best open choice of each group, when a watt costs `slope`.
    fn choose_at(&self, slope: f64, mut visit: impl FnMut(Set)) {
        let (net, mut first) = (|set: &Set| set.gain - slope * set.power_w, 0);
        for &end in &self.open_ends {
            let choices = &self.open[std::mem::replace(&mut first, end)..end];
            visit(*choices.iter().fold(&choices[0], |best, set| if net(set) > net(best) { set } else { best }));
        }
        for single in self.open_singles.iter().filter(|single| net(single) > 0.0) {
            visit(Set { choice: single.choice + SINGLE, ..*single });
        }
    }

    #[inline]
    fn keep_unbeaten(&mut self, first: usize, new: Set, slopes: Slopes) {
        let mut place = first;
        while place < self.open.len() {
            if self.open[place].beats(&new, slopes) {
                return;
            } else if new.beats(&self.open[place], slopes) {
                self.open.swap_remove(place);
            } else {
                place += 1;
            }
        }
        self.open.push(new);
    }

    fn mark(&self, choice: u32, runs: &mut [bool]) {
        if choice & SINGLE == 0 {
            self.cells[wide(&self.choices[choice as usize].cells)].iter().for_each(|&cell| runs[cell as usize] = true);
        } else if choice != NO_CHOICE {
            runs[(choice - SINGLE) as usize] = true;
        }
    }

    /// Tries every way to take one open choice from each group.
    fn combine(&mut self, worth: LoadWorth, settled: Set, runs: &mut [bool]) -> (f64, f64) {
        // The last few singles are tried in plain arrays, which is several times faster. The rest become groups.
        let tail = self.open_singles.len().saturating_sub(TAIL_SINGLES);
        for single in &self.open_singles[..tail] {
            self.open.extend([Set { choice: NO_CHOICE, ..NOTHING }, Set { choice: single.choice + SINGLE, ..*single }]);
            self.open_ends.push(self.open.len());
        }
        let count = 1 << (self.open_singles.len() - tail);
        self.tail_w.resize(1 << TAIL_SINGLES, 0.0);
        self.tail_gains.resize(1 << TAIL_SINGLES, 0.0);
        for (bit, single) in self.open_singles[tail..].iter().enumerate() {
            for (sums, added) in [(&mut self.tail_w, single.power_w), (&mut self.tail_gains, single.gain)] {
                let (without, with) = sums.split_at_mut(1 << bit);
                with.iter_mut().zip(without).for_each(|(with, without)| *with = *without + added);
            }
        }
        self.sets.clear();
        self.sets.push(settled);
        let (mut layer, mut first_choice) = (0, 0);
        for group in 0..self.open_ends.len() {
            let parents = layer..self.sets.len();
            layer = parents.end;
            for choice in &self.open[first_choice..self.open_ends[group]] {
                let first = self.sets.len();
                self.sets.extend_from_within(parents.clone());
                for (set, parent) in self.sets[first..].iter_mut().zip(parents.start as u32..) {
                    *set = Set {
                        power_w: set.power_w + choice.power_w,
                        gain: set.gain + choice.gain,
                        choice: choice.choice,
                        parent,
                    };
                }
            }
            first_choice = self.open_ends[group];
        }
        self.work += 30 + 3 * self.sets.len() + count * (1 + self.sets.len() - layer);
        let (curve, tail_w, tail_gains) = (worth.curve(), &self.tail_w[..count], &self.tail_gains[..count]);
        let value = |set: &Set, load_w: f64, gain: f64| set.gain + gain + curve.at(set.power_w + load_w);
        let (mut best_value, mut best) = (f64::NEG_INFINITY, layer);
        for (place, set) in self.sets.iter().enumerate().skip(layer) {
            let mut most = [f64::NEG_INFINITY; 2];
            for (loads_w, gains) in tail_w.as_chunks::<2>().0.iter().zip(tail_gains.as_chunks::<2>().0) {
                most = std::array::from_fn(|lane| larger(most[lane], value(set, loads_w[lane], gains[lane])));
            }
            let most = larger(larger(most[0], most[1]), value(set, 0.0, 0.0));
            if most > best_value {
                (best_value, best) = (most, place);
            }
        }
        let bits = (0..count)
            .position(|bits| value(&self.sets[best], tail_w[bits], tail_gains[bits]) == best_value)
            .unwrap_or(0);
        for (bit, single) in self.open_singles[tail..].iter().enumerate() {
            runs[single.choice as usize] = bits >> bit & 1 == 1;
        }
        let load_w = self.sets[best].power_w + tail_w[bits];
        while best > 0 {
            self.mark(self.sets[best].choice, runs);
            best = self.sets[best].parent as usize;
        }
        (best_value, load_w)
    }
}
