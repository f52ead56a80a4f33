//! The slides' intervals. A rise or set cuts only the satellites and stations that it can affect, which gives the
//! same program with far fewer variables.

use rustc_hash::FxHashMap;

use crate::planner::lp::chain::Chain;
use crate::planner::problem::downlink::{Problem, Window};

/// Windows over all intervals, which sets the time and memory that a dispatch takes.
const MAX_ENTRIES: usize = 20_000_000;

/// A stretch within one step, and a connected group of windows that are open all through it.
pub struct Interval {
    pub from_s: f64,
    pub to_s: f64,
    pub step: usize,
    /// By satellite.
    pub windows: Vec<u32>,
}

/// Seconds of an interval that a window is used for.
#[derive(Clone, Copy, Debug)]
pub struct Share {
    pub interval: usize,
    pub window: u32,
    pub seconds: f64,
}

pub struct Intervals<'a> {
    pub problem: &'a Problem,
    /// In order of their starts.
    pub all: Vec<Interval>,
    /// For each satellite, the stretches of its intervals.
    pub stretches_s: Vec<Vec<(f64, f64)>>,
    /// And its energy and data, with a link for each of those.
    pub chains: Vec<[Chain; 2]>,
}

impl Interval {
    pub fn length_s(&self) -> f64 {
        self.to_s - self.from_s
    }
}

impl Problem {
    pub fn window(&self, index: u32) -> &Window {
        &self.windows[index as usize]
    }

    /// Satellites and stations in one numbering.
    pub fn ends(&self, window: u32) -> [usize; 2] {
        [self.window(window).satellite, self.satellites.len() + self.window(window).station]
    }

    pub fn parties(&self) -> usize {
        self.satellites.len() + self.stations.len()
    }

    pub fn chains(&self, stretches_s: &[Vec<(f64, f64)>]) -> Vec<[Chain; 2]> {
        let pairs = self.satellites.iter().zip(stretches_s);
        pairs
            .map(|(it, stretches_s)| {
                [&it.energy_j, &it.data_bits].map(|it| Chain::new(it, (0.0, it.initial), stretches_s))
            })
            .collect()
    }
}

fn groups(problem: &Problem, open: &[u32], parents: &mut [usize]) -> Vec<Vec<u32>> {
    fn root(parents: &mut [usize], mut party: usize) -> usize {
        while parents[party] != party {
            parents[party] = parents[parents[party]];
            party = parents[party];
        }
        party
    }
    open.iter().flat_map(|&window| problem.ends(window)).for_each(|party| parents[party] = party);
    for &window in open {
        let [a, b] = problem.ends(window).map(|party| root(parents, party));
        parents[a] = b;
    }
    let mut keyed: Vec<(usize, u32)> = open.iter().map(|&it| (root(parents, problem.ends(it)[0]), it)).collect();
    keyed.sort_by_key(|&(root, _)| root);
    keyed.chunk_by(|a, b| a.0 == b.0).map(|group| group.iter().map(|&(_, window)| window).collect()).collect()
}

impl<'a> Intervals<'a> {
    /// `None` if there would be too many.
    pub fn new(problem: &'a Problem) -> Option<Self> {
        let edges =
            (0..).zip(&problem.windows).flat_map(|(index, window)| [(window.from_s, index), (window.to_s, index)]);
        let mut edges: Vec<(f64, u32)> = edges.collect();
        edges.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (mut edges, mut open, mut all) = (edges.into_iter().peekable(), Vec::new(), Vec::<Interval>::new());
        let (mut parents, mut now_s, mut entries) = (vec![0; problem.parties()], 0.0, 0);
        for step in 0..problem.steps {
            let step_end_s = (step + 1) as f64 * problem.step_s;
            // The latest interval that began with each window.
            let mut latest = FxHashMap::<u32, usize>::default();
            while now_s < step_end_s {
                while let Some((_, window)) = edges.next_if(|edge| edge.0 <= now_s) {
                    match open.binary_search_by_key(&(problem.ends(window), window), |&it| (problem.ends(it), it)) {
                        Ok(place) => drop(open.remove(place)),
                        Err(place) => open.insert(place, window),
                    }
                }
                let to_s = edges.peek().map_or(step_end_s, |edge| edge.0.min(step_end_s));
                for windows in groups(problem, &open, &mut parents) {
                    let same = |interval: &&mut Interval| interval.to_s == now_s && interval.windows == windows;
                    if let Some(interval) = latest.get(&windows[0]).map(|&index| &mut all[index]).filter(same) {
                        interval.to_s = to_s;
                    } else {
                        entries += windows.len();
                        latest.insert(windows[0], all.len());
                        all.push(Interval { from_s: now_s, to_s, step, windows });
                    }
                }
                (entries <= MAX_ENTRIES).then_some(())?;
                now_s = to_s;
            }
        }
        let mut stretches_s = vec![Vec::new(); problem.satellites.len()];
        for interval in &all {
            satellites_of(problem, interval).for_each(|it| stretches_s[it].push((interval.from_s, interval.to_s)));
        }
        Some(Self { problem, all, chains: problem.chains(&stretches_s), stretches_s })
    }

    /// The satellite's first link that ends after this time.
    pub fn link_at(&self, satellite: usize, time_s: f64) -> usize {
        self.stretches_s[satellite].partition_point(|stretch_s| stretch_s.1 <= time_s)
    }

    /// Zero for each link of each buffer.
    pub fn no_draws(&self) -> Vec<[Vec<f64>; 2]> {
        self.stretches_s.iter().map(|links| [vec![0.0; links.len()], vec![0.0; links.len()]]).collect()
    }
}

pub fn satellites_of<'a>(problem: &'a Problem, interval: &'a Interval) -> impl Iterator<Item = usize> + 'a {
    let satellite = |window: u32| problem.window(window).satellite;
    interval.windows.chunk_by(move |&a, &b| satellite(a) == satellite(b)).map(move |same| satellite(same[0]))
}
