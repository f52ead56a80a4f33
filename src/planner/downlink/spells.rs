//! What a station's turnaround takes from any plan, as rows for the bound.
//!
//! In a spell in which the station always has some satellite in sight, n satellites cost n − 1 turnarounds. One that
//! sends for x of its W seconds in sight counts for at least x / W of a satellite, so Σ x (1 + τ / W) ≤ length + τ.

use std::collections::BTreeMap;

use crate::planner::problem::downlink::Problem;

pub struct Spells {
    pub limits_s: Vec<f64>,
    /// By window: its spell, and what each of its seconds counts for.
    pub shares: Vec<Option<(usize, f64)>>,
}

impl Spells {
    pub fn new(problem: &Problem) -> Self {
        let windows = &problem.windows;
        let mut spells = Self { limits_s: Vec::new(), shares: vec![None; windows.len()] };
        let turnaround_s = |index: usize| problem.stations[windows[index].station].turnaround_s;
        let mut order: Vec<usize> = (0..windows.len()).filter(|&index| turnaround_s(index) > 0.0).collect();
        order.sort_by(|&a, &b| {
            windows[a].station.cmp(&windows[b].station).then(windows[a].from_s.total_cmp(&windows[b].from_s))
        });
        let mut rest = &order[..];
        while let Some(&first) = rest.first() {
            let (mut to_s, mut in_sight_s, mut count) = (windows[first].to_s, BTreeMap::<usize, f64>::new(), 0);
            while let Some(window) = rest
                .get(count)
                .map(|&it| &windows[it])
                .filter(|it| it.station == windows[first].station && it.from_s <= to_s)
            {
                *in_sight_s.entry(window.satellite).or_default() += window.to_s - window.from_s;
                (to_s, count) = (to_s.max(window.to_s), count + 1);
            }
            if in_sight_s.len() > 1 {
                for &index in &rest[..count] {
                    let factor = 1.0 + turnaround_s(first) / in_sight_s[&windows[index].satellite];
                    spells.shares[index] = Some((spells.limits_s.len(), factor));
                }
                spells.limits_s.push(to_s - windows[first].from_s + turnaround_s(first));
            }
            rest = &rest[count..];
        }
        spells
    }
}
