//! The paper's encoding: an order of the windows, each of which stands for its target. Later genes have priority.

use crate::planner::imaging::flow::Lookahead;
use crate::planner::problem::imaging::{Observation, Window};

/// Indices of the look-ahead's windows.
pub type Genome = Vec<usize>;

/// The paper's three kinds of individual.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Class {
    /// Resources are left, and some window comes after one that it ends before.
    Unordered,
    /// Resources are left, and none does.
    Ordered,
    /// Some window that keeps the time rules lacks energy or memory.
    Starved,
}

#[derive(Clone, Debug)]
pub struct Individual {
    pub genome: Genome,
    /// The paper's W and R, by place: the gene keeps the time rules, and it also gets its resources.
    pub timely: Vec<bool>,
    pub served: Vec<bool>,
    pub observations: Vec<Observation>,
    pub profit: f64,
}

impl Lookahead<'_> {
    /// From the first start to the last end.
    pub fn span_s(&self, gene: usize) -> (usize, usize) {
        let window = &self.windows[gene];
        (window.first_s, window.last_s + self.target(window).duration_s)
    }

    /// From the last gene back, each is kept if it can end before the one kept after it begins. Then, forwards, each
    /// kept one starts as early as its resources allow, or is passed over.
    pub fn decode(&self, genome: Genome) -> Individual {
        let (mut timely, mut served) = (vec![false; genome.len()], vec![false; genome.len()]);
        let (mut kept, mut by_s) = (Vec::<(usize, Window)>::new(), usize::MAX);
        for (place, window) in genome.iter().map(|&gene| self.windows[gene]).enumerate().rev() {
            let last_s = by_s.checked_sub(self.target(&window).duration_s).map(|last_s| last_s.min(window.last_s));
            let is_new = || kept.iter().all(|other| other.1.target != window.target);
            if let Some(last_s) = last_s.filter(|&last_s| last_s >= window.first_s && is_new()) {
                (timely[place], by_s) = (true, last_s);
                kept.push((place, Window { last_s, ..window }));
            }
        }
        let (mut state, mut observations, mut profit) = (self.state, Vec::new(), 0.0);
        for (place, window) in kept.into_iter().rev() {
            if let Some(after) = self.flow.observe(state, window) {
                (state, served[place], profit) = (after, true, profit + self.target(&window).profit);
                observations.push(Observation { target: window.target, start_s: after.time_s });
            }
        }
        Individual { genome, timely, served, observations, profit }
    }

    /// Whether no window comes after one that it ends before: the paper's time partial order.
    pub fn is_ordered(&self, genes: &[usize]) -> bool {
        let mut latest_start_s = 0;
        genes.iter().map(|&gene| self.span_s(gene)).all(|(start_s, end_s)| {
            latest_start_s = latest_start_s.max(start_s);
            end_s > latest_start_s
        })
    }

    /// Puts the genes in that order, and otherwise as they were.
    pub fn ordered(&self, genes: &[usize]) -> Genome {
        let by = |key: fn((usize, usize)) -> usize| {
            let mut places: Vec<usize> = (0..genes.len()).collect();
            places.sort_by_key(|&place| key(self.span_s(genes[place])));
            places.into_iter().peekable()
        };
        let (mut starts, mut ends) = (by(|span_s| span_s.0), by(|span_s| span_s.1));
        let (mut ready, mut placed, mut sorted) =
            (std::collections::BTreeSet::new(), vec![false; genes.len()], Vec::new());
        while let Some(&next_to_end) = ends.peek() {
            if placed[next_to_end] {
                ends.next();
                continue;
            }
            // A gene may go once none that ends before its start is left.
            let end_s = self.span_s(genes[next_to_end]).1;
            ready.extend(std::iter::from_fn(|| starts.next_if(|&place| self.span_s(genes[place]).0 < end_s)));
            let place = ready.pop_first().unwrap_or(next_to_end);
            placed[place] = true;
            sorted.push(genes[place]);
        }
        sorted
    }

    pub fn class(&self, individual: &Individual) -> Class {
        match individual.timely == individual.served {
            false => Class::Starved,
            true if self.is_ordered(&individual.genome) => Class::Ordered,
            true => Class::Unordered,
        }
    }

    /// For each gene, those whose windows overlap its own, itself among them.
    pub fn influence_sets(&self) -> Vec<Vec<usize>> {
        let overlap = |a: (usize, usize), b: (usize, usize)| a.0 < b.1 && b.0 < a.1;
        let genes = || 0..self.windows.len();
        genes().map(|gene| genes().filter(|&other| overlap(self.span_s(gene), self.span_s(other))).collect()).collect()
    }
}
