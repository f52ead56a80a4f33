//! The slides' linear program over groups of intervals. With one interval to a group it is exact. With all the intervals of a
//! minute in one it is a relaxation, many times smaller, whose prices bound and steer a large plan.

use std::collections::BTreeMap;

use super::intervals::{Interval, Intervals};
use super::spells::Spells;
use crate::planner::lp::Lp;
use crate::planner::lp::chain::Chain;
use crate::planner::problem::downlink::Problem;

/// One variable: the seconds for which a window is used in a group.
pub struct Column {
    pub group: usize,
    pub window: u32,
    /// Of its satellite's chains.
    pub link: usize,
}

pub struct Program {
    pub lp: Lp,
    /// The program's first columns.
    pub columns: Vec<Column>,
    /// For each satellite: the stretch of each link, the seconds of it with a window open, and its energy and data.
    pub stretches_s: Vec<Vec<(f64, f64)>>,
    pub open_s: Vec<Vec<f64>>,
    pub chains: Vec<[Chain; 2]>,
    /// For each buffer that can run out, its first row and the unit of its rows.
    rows: Vec<[Option<(usize, f64)>; 2]>,
    /// The objective's unit.
    pub unit_bps: f64,
    pub spells: Spells,
    spell_rows: Vec<usize>,
}

#[derive(Clone, Copy)]
struct Party {
    from_s: f64,
    to_s: f64,
    open_s: f64,
    windows: usize,
}

/// The seconds for which each window is open, and what each satellite and station has of them.
fn tally(problem: &Problem, group: &[Interval]) -> (BTreeMap<u32, f64>, BTreeMap<usize, Party>) {
    let (mut windows, mut parties) = (BTreeMap::new(), BTreeMap::new());
    for interval in group {
        for &window in &interval.windows {
            let open_s = windows.entry(window).or_insert(0.0);
            for party in problem.ends(window) {
                let blank = Party { from_s: interval.from_s, to_s: interval.from_s, open_s: 0.0, windows: 0 };
                let party = parties.entry(party).or_insert(blank);
                party.open_s += if party.to_s < interval.to_s { interval.length_s() } else { 0.0 };
                (party.to_s, party.windows) = (interval.to_s, party.windows + usize::from(*open_s == 0.0));
            }
            *open_s += interval.length_s();
        }
    }
    (windows, parties)
}

impl Program {
    /// Only the buffers that are `watched`, by satellite and kind, have rows. `worth` scales the value of a window's
    /// bits in a group, to choose among equal plans.
    pub fn new(
        intervals: &Intervals,
        groups: &[&[Interval]],
        watched: impl Fn(usize, usize) -> bool,
        worth: impl Fn(u32, &[Interval]) -> f64,
    ) -> Self {
        let (problem, count) = (intervals.problem, intervals.problem.satellites.len());
        let tallies: Vec<_> = groups.iter().map(|group| tally(problem, group)).collect();
        let (mut stretches_s, mut open_s) = (vec![Vec::new(); count], vec![Vec::new(); count]);
        for (&satellite, party) in tallies.iter().flat_map(|(_, parties)| parties.range(..count)) {
            stretches_s[satellite].push((party.from_s, party.to_s));
            open_s[satellite].push(party.open_s);
        }
        let mut most = vec![[0.0f64; 2]; count];
        for window in &problem.windows {
            most[window.satellite] = [0, 1].map(|kind| most[window.satellite][kind].max(window.draws()[kind]));
        }
        let (mut lp, chains) = (Lp::default(), problem.chains(&stretches_s));
        let mut rows_of = |satellite: usize, kind: usize| {
            let (chain, unit) = (&chains[satellite][kind], most[satellite][kind]);
            let flat_out: Vec<f64> = open_s[satellite].iter().map(|open_s| open_s * unit).collect();
            (watched(satellite, kind) && chain.slack(&flat_out).iter().any(|&slack| slack < 0.0))
                .then(|| (chain.add_rows(&mut lp, unit), unit))
        };
        let rows: Vec<_> = (0..count).map(|satellite| [0, 1].map(|kind| rows_of(satellite, kind))).collect();

        let unit_bps = problem.windows.iter().map(|window| window.worth_bps).fold(0.0, f64::max);
        let spells = Spells::new(problem);
        let spell_rows: Vec<usize> = spells.limits_s.iter().map(|&limit_s| lp.row(limit_s)).collect();
        let (mut columns, mut links) = (Vec::new(), vec![0; count]);
        for (group, (windows, parties)) in tallies.iter().enumerate() {
            let contended = parties.iter().filter(|(_, party)| party.windows > 1);
            let time_rows: BTreeMap<usize, usize> = contended.map(|(&it, party)| (it, lp.row(party.open_s))).collect();
            for (&index, &open_s) in windows {
                let (window, link) = (problem.window(index), links[problem.window(index).satellite]);
                let time = problem.ends(index).into_iter().filter_map(|party| Some((*time_rows.get(&party)?, 1.0)));
                let buffers = rows[window.satellite].into_iter().zip(window.draws());
                let drawn = buffers.filter_map(|(row, draw)| row.map(|(first, unit)| (first + link, draw / unit)));
                let spell = spells.shares[index as usize].map(|(spell, factor)| (spell_rows[spell], factor));
                let value = window.worth_bps / unit_bps * worth(index, groups[group]);
                lp.column(value, open_s, time.chain(drawn).chain(spell));
                columns.push(Column { group, window: index, link });
            }
            parties.range(..count).for_each(|(&satellite, _)| links[satellite] += 1);
        }
        Self { lp, columns, stretches_s, open_s, chains, rows, unit_bps, spells, spell_rows }
    }

    /// In bits for a second.
    pub fn spell_prices(&self, duals: &[f64]) -> Vec<f64> {
        self.spell_rows.iter().map(|&row| duals[row] * self.unit_bps).collect()
    }

    /// In bits for a joule and bits for a bit, in each link.
    pub fn prices(&self, duals: &[f64]) -> Vec<[Vec<f64>; 2]> {
        let of = |row: Option<(usize, f64)>, links: usize| match row {
            Some((first, unit)) => duals[first..][..links].iter().map(|dual| dual * self.unit_bps / unit).collect(),
            None => vec![0.0; links],
        };
        self.rows.iter().zip(&self.open_s).map(|(rows, links)| rows.map(|row| of(row, links.len()))).collect()
    }
}
