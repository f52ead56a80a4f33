//! The time in which each station has each satellite in sight, cut into cells of one length.

use std::array::from_fn;

use super::bookings::Span;
use super::priced::{Priced, TARIFFS};
use crate::planner::problem::downlink::{Problem, Window};

/// These divide the usual turnarounds. The grid is the first that leaves few enough cells.
const GRIDS_S: [f64; 10] = [1.0, 2.0, 3.0, 5.0, 6.0, 10.0, 15.0, 20.0, 30.0, 60.0];

/// Where windows meet in a cell, it has the best of each figure.
#[derive(Clone, Copy)]
pub struct Cell {
    pub worth_bps: f64,
    /// What it draws in a second.
    pub costs: [f64; TARIFFS],
    /// The share of it in which a window is open.
    pub open: f64,
}

/// The windows of a satellite over a station that lie less than a turnaround apart.
pub struct Visit {
    pub satellite: usize,
    /// On the grid: its first cell, and the one after its last.
    pub from: usize,
    pub to: usize,
    /// The places of its first cell among all cells, and among the slots.
    pub first_cell: usize,
    pub first_slot: usize,
}

pub struct Cells {
    pub grid_s: f64,
    pub all: Vec<Cell>,
    /// By station, in order of rise.
    pub visits: Vec<Vec<Visit>>,
    /// A slot is a cell of one satellite's time, which its visits share. This gives the most that each is worth.
    pub slots_bps: Vec<f64>,
}

impl Cells {
    pub fn new(problem: &Problem, priced: &Priced, max_cells: f64) -> Self {
        let pair = |window: &Window| (window.satellite, window.station);
        let mut windows = problem.windows.clone();
        windows.sort_by(|a, b| pair(a).cmp(&pair(b)).then(a.from_s.total_cmp(&b.from_s)));
        let is_one = |a: &Window, b: &Window| {
            pair(a) == pair(b) && b.from_s - a.to_s <= problem.stations[a.station].turnaround_s
        };
        let mut visits: Vec<&[Window]> = windows.chunk_by(is_one).collect();
        visits.sort_by(|a, b| a[0].satellite.cmp(&b[0].satellite).then(a[0].from_s.total_cmp(&b[0].from_s)));

        let least_s = visits.iter().map(|it| it[it.len() - 1].to_s - it[0].from_s).sum::<f64>() / max_cells;
        let grid_s = GRIDS_S.into_iter().find(|&grid_s| grid_s >= least_s).unwrap_or(least_s);
        let by_station = problem.stations.iter().map(|_| Vec::new()).collect();
        let mut cells = Self { grid_s, all: Vec::new(), visits: by_station, slots_bps: Vec::new() };
        for own in visits.chunk_by(|a, b| a[0].satellite == b[0].satellite) {
            // The cell after the last slot so far.
            let mut reach = 0;
            own.iter().for_each(|windows| cells.add(windows, priced, &mut reach));
        }
        cells.visits.iter_mut().for_each(|visits| visits.sort_by_key(|visit| visit.from));
        cells
    }

    fn covering(&self, (from_s, to_s): Span) -> (usize, usize) {
        ((from_s / self.grid_s) as usize, (to_s / self.grid_s).ceil() as usize)
    }

    fn add(&mut self, windows: &[Window], priced: &Priced, reach: &mut usize) {
        let (from, to) = self.covering((windows[0].from_s, windows[windows.len() - 1].to_s));
        let (first_cell, first_slot) = (self.all.len(), self.slots_bps.len() - reach.saturating_sub(from));
        *reach = to.max(*reach);
        self.slots_bps.resize(self.slots_bps.len().max(first_slot + to - from), 0.0);
        self.all.resize(first_cell + to - from, Cell { worth_bps: 0.0, costs: [0.0; TARIFFS], open: 0.0 });
        for window in windows {
            let (first, end) = self.covering((window.from_s, window.to_s));
            for at in first..end {
                let span_s =
                    (window.from_s.max(at as f64 * self.grid_s), window.to_s.min((at + 1) as f64 * self.grid_s));
                let (cell, costs) = (&mut self.all[first_cell + at - from], priced.least_costs(window, span_s));
                cell.costs = if cell.open > 0.0 { from_fn(|it| cell.costs[it].min(costs[it])) } else { costs };
                cell.worth_bps = cell.worth_bps.max(window.worth_bps);
                cell.open += (span_s.1 - span_s.0) / self.grid_s;
                let slot_bps = &mut self.slots_bps[first_slot + at - from];
                *slot_bps = slot_bps.max(window.worth_bps);
            }
        }
        let visit = Visit { satellite: windows[0].satellite, from, to, first_cell, first_slot };
        self.visits[windows[0].station].push(visit);
    }
}
