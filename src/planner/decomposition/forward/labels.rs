//! The partial plans that have got through a step: those that no other beats, and of those the most promising.

use rustc_hash::FxHashMap;

const NONE: u32 = u32::MAX;
/// Levels this close are the same.
const SAME_LEVEL: f64 = 1e-11;

/// A plan up to the end of a step.
#[derive(Clone, Copy, Debug)]
pub struct Label {
    pub value: f64,
    pub levels: [f64; 2],
    /// No plan that begins so is worth more.
    pub bound: f64,
    /// The bound, less what steering expects it to lose.
    pub score: f64,
    /// Its place among the labels of the step before.
    pub parent: u32,
    /// Alike in the long runs under way, and roughly in their levels.
    pub niche: u32,
    /// A hash of its activities' states, which is the same for states that differ only a little.
    pub likeness: u64,
}

#[derive(Default)]
pub struct Labels {
    pub width: usize,
    activities: usize,
    /// Whether more charge is never worse.
    pub is_monotone: bool,
    pub uses_dominance: bool,
    /// While the steps are crowded: levels this close count as the same, so that near twins do not fill the width.
    pub blur: Option<[f64; 2]>,
    /// What a label loses in rank for the better ones in its niche.
    pub crowding: f64,
    niche_counts: FxHashMap<u32, u32>,
    pub labels: Vec<Label>,
    /// By label and activity: the arc that it took, and the node that it reached.
    pub arcs: Vec<u32>,
    pub nodes: Vec<u32>,
    /// The labels of one likeness form a chain.
    chains: FxHashMap<u64, u32>,
    links: Vec<u32>,
    is_alive: Vec<bool>,
    alive: usize,
    /// A score under this would not be kept.
    pub threshold: f64,
    /// The best bound that was given up for want of width.
    pub unproven: f64,
    pub work: usize,
}

impl Labels {
    pub fn new(width: usize, activities: usize, is_monotone: bool) -> Self {
        Self {
            width,
            activities,
            is_monotone,
            threshold: f64::NEG_INFINITY,
            unproven: f64::NEG_INFINITY,
            ..Self::default()
        }
    }

    pub fn clear(&mut self) {
        self.labels.clear();
        self.arcs.clear();
        self.nodes.clear();
        self.links.clear();
        self.is_alive.clear();
        self.chains.clear();
        self.alive = 0;
        self.threshold = f64::NEG_INFINITY;
    }

    pub fn give_up(&mut self, bound: f64) {
        if bound > self.unproven {
            self.unproven = bound;
        }
    }

    /// Dominance, for two labels in the same states. They then have the same ways to go on, and each way adds the same
    /// value and the same gains to both. A level that starts no lower stays no lower, as shedding keeps the order. So
    /// the one with no less value and no lower levels keeps every floor that the other keeps, and ends no worse. Where
    /// a battery can be overcharged more is not safer, and the charges must be equal.
    fn beats(&self, one: &Label, other: &Label) -> bool {
        let [more_charge, more_room] = [0, 1].map(|buffer| one.levels[buffer] - other.levels[buffer]);
        self.uses_dominance
            && one.value >= other.value - SAME_LEVEL
            && more_room >= -SAME_LEVEL
            && more_charge >= -SAME_LEVEL
            && (self.is_monotone || more_charge <= SAME_LEVEL)
    }

    /// For two labels of one likeness. This proves nothing, so the bound of the one that goes is given up.
    fn is_twin(&self, one: &Label, other: &Label) -> bool {
        let is_close = |buffer: usize, blur: f64| (one.levels[buffer] - other.levels[buffer]).abs() < blur;
        self.blur.is_some_and(|blur| is_close(0, blur[0]) && is_close(1, blur[1]))
    }

    pub fn add(&mut self, label: Label, arcs: &[u32], nodes: &[u32]) {
        let hash = label.likeness;
        let mut head = self.chains.get(&hash).copied().unwrap_or(NONE);
        let (mut place, mut before) = (head, NONE);
        self.work += 30 + 2 * nodes.len();
        while place != NONE {
            let (other, next) = (self.labels[place as usize], self.links[place as usize]);
            self.work += 4;
            let (is_under, is_over) = (self.beats(&other, &label), self.beats(&label, &other));
            let is_same =
                (is_under || is_over) && self.nodes[place as usize * self.activities..][..self.activities] == *nodes;
            let (is_beaten, beats) = (is_same && is_under, is_same && is_over);
            if is_same || self.is_twin(&label, &other) {
                if is_beaten || (!beats && other.score >= label.score) {
                    self.give_up(if is_beaten { f64::NEG_INFINITY } else { label.bound });
                    self.chains.insert(hash, head);
                    return;
                }
                self.give_up(if beats { f64::NEG_INFINITY } else { other.bound });
                self.is_alive[place as usize] = false;
                self.alive -= 1;
                if before == NONE { head = next } else { self.links[before as usize] = next }
            } else {
                before = place;
            }
            place = next;
        }
        self.chains.insert(hash, self.labels.len() as u32);
        self.labels.push(label);
        self.arcs.extend_from_slice(arcs);
        self.nodes.extend_from_slice(nodes);
        self.links.push(head);
        self.is_alive.push(true);
        self.alive += 1;
        if self.alive >= 2 * self.width {
            self.narrow();
        }
    }

    /// Gives up all but the best `width`.
    fn narrow(&mut self) {
        let kept = self.best();
        self.is_alive.fill(false);
        self.chains.clear();
        for &place in &kept {
            self.is_alive[place as usize] = true;
            self.links[place as usize] =
                self.chains.insert(self.labels[place as usize].likeness, place).unwrap_or(NONE);
        }
        self.alive = kept.len();
    }

    /// The places of the best `width`, in order of score. Ties go by place, so that every machine keeps the same.
    pub fn best(&mut self) -> Vec<u32> {
        let alive = self.labels.iter().zip(0..).filter(|&(_, place)| self.is_alive[place as usize]);
        let mut ranked: Vec<(f64, u32)> = alive.map(|(label, place)| (label.score, place)).collect();
        let order = |a: &(f64, u32), b: &(f64, u32)| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1));
        self.work += 35 * ranked.len();
        ranked.sort_unstable_by(order);
        if ranked.len() > self.width {
            self.niche_counts.clear();
            for (score, place) in &mut ranked {
                let better = self.niche_counts.entry(self.labels[*place as usize].niche).or_default();
                *score -= self.crowding * f64::from(*better).sqrt();
                *better += 1;
            }
            ranked.select_nth_unstable_by(self.width, order);
            (self.threshold, _) = ranked[self.width];
            for (_, place) in ranked.drain(self.width..) {
                self.give_up(self.labels[place as usize].bound);
            }
            ranked.sort_unstable_by(order);
        }
        ranked.into_iter().map(|(_, place)| place).collect()
    }
}
