//! The best plan that can be made of the observations of two.
//!
//! Two good plans differ in many small places, and each wins in some. Their observations clash only across the two, so
//! the best choice is an independent set in a bipartite graph, which a minimum cut gives.

use super::starts::{Id, Starts};

/// From the first plan's observations to the second's, with the flow on each edge.
struct Clashes {
    edges: Vec<([usize; 2], f64)>,
    /// By plan and observation: its edges, what is left of its profit, and the last search that reached it.
    edges_of: [Vec<Vec<usize>>; 2],
    left: [Vec<f64>; 2],
    reached: [Vec<usize>; 2],
    search: usize,
}

impl Clashes {
    fn new(starts: &Starts, ids: &[Vec<Id>; 2]) -> Self {
        // A trifle, so that an observation worth nothing is not dropped, and ties go to the second plan.
        let weights =
            |side: usize| ids[side].iter().map(|&id| starts.profit(id) * (1.0 + 1e-10 * side as f64) + 1e-12).collect();
        let mut clashes = Self {
            edges: Vec::new(),
            edges_of: [0, 1].map(|side| vec![Vec::new(); ids[side].len()]),
            left: [0, 1].map(weights),
            reached: [0, 1].map(|side| vec![0; ids[side].len()]),
            search: 0,
        };
        let mut place_of_target = vec![None; starts.problem.requests.len()];
        ids[1].iter().enumerate().for_each(|(place, &id)| place_of_target[starts.at(id).target as usize] = Some(place));
        for (place, &id) in ids[0].iter().enumerate() {
            let (own, imager) = (starts.at(id), starts.window_of(id).imager);
            let reach_s = starts.longest_turn_s(imager);
            let is_long_before =
                |&it: &Id| (starts.window_of(it).imager, starts.at(it).end_s + reach_s) < (imager, own.start_s);
            let is_near = |&other: &usize| {
                starts.window_of(ids[1][other]).imager == imager
                    && starts.at(ids[1][other]).start_s < own.end_s + reach_s
            };
            let clash = |&other: &usize| {
                !starts.follows(imager, Some(id), ids[1][other]) && !starts.follows(imager, Some(ids[1][other]), id)
            };
            let near = (ids[1].partition_point(is_long_before)..ids[1].len()).take_while(is_near);
            for other in near.filter(clash).chain(place_of_target[own.target as usize]) {
                clashes.edges_of[0][place].push(clashes.edges.len());
                clashes.edges_of[1][other].push(clashes.edges.len());
                clashes.edges.push(([place, other], 0.0));
            }
        }
        clashes
    }

    /// Breadth first from an observation of the first plan. It sends flow along the first path that it finds.
    fn augment(&mut self, first: usize) {
        // Each with its side, its place, and the entry and the edge that led to it.
        let (mut found, mut next) = (vec![(0, first, 0, 0)], 0);
        self.reached[0][first] = self.search;
        while let Some(&(side, place, ..)) = found.get(next) {
            if side == 1 && self.left[1][place] > 0.0 {
                let path = || {
                    std::iter::successors(Some(found[next]), |it| Some(found[it.2]))
                        .take_while(|it| (it.0, it.1) != (0, first))
                };
                let backwards = path().filter(|step| step.0 == 0).map(|step| self.edges[step.3].1);
                let amount = backwards.fold(self.left[0][first].min(self.left[1][place]), f64::min);
                path().for_each(|step| self.edges[step.3].1 += if step.0 == 1 { amount } else { -amount });
                self.left[0][first] -= amount;
                self.left[1][place] -= amount;
                return;
            }
            for &edge in &self.edges_of[side][place] {
                let (other, is_open) = (self.edges[edge].0[1 - side], side == 0 || self.edges[edge].1 > 0.0);
                if is_open && ![self.search, SETTLED].contains(&self.reached[1 - side][other]) {
                    self.reached[1 - side][other] = self.search;
                    found.push((1 - side, other, next, edge));
                }
            }
            next += 1;
        }
        found.into_iter().for_each(|(side, place, ..)| self.reached[side][place] = SETTLED);
    }
}

/// Reached by a search that failed, and so on the source's side of the cut for good.
const SETTLED: usize = usize::MAX;

/// Both are by imager. Rarely a turn does not fit in the result, and it may overdraw a buffer.
pub fn recombine(starts: &Starts, plans: [&[Vec<Id>]; 2]) -> Vec<Vec<Id>> {
    let ids = plans.map(<[Vec<Id>]>::concat);
    let mut clashes = Clashes::new(starts, &ids);
    for first in 0..ids[0].len() {
        while clashes.left[0][first] > 0.0 && clashes.reached[0][first] != SETTLED {
            clashes.search += 1;
            clashes.augment(first);
        }
    }
    let mut routes = vec![Vec::new(); plans[0].len()];
    for (side, ids) in ids.iter().enumerate() {
        let kept = ids.iter().zip(&clashes.reached[side]).filter(|(_, reached)| (**reached == SETTLED) == (side == 0));
        kept.for_each(|(&id, _)| routes[starts.window_of(id).imager].push(id));
    }
    routes.iter_mut().for_each(|route| route.sort_by_key(|&id| starts.at(id).start_s));
    routes
}
