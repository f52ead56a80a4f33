//! Shares out the stations' time and the targets, so that the satellites can then be planned apart.
//!
//! At good prices the stations hardly mind whom they hear, so their best paths would give one satellite all and the next
//! nothing. The steps are therefore given out in order of time, and a satellite that has had less than its mean share at
//! the prices bids more.

use super::coupling::{Coupling, Subject};
use super::ledger::Ledger;
use super::prices::FleetPrices;
use super::stations::{InSight, best_path};
use crate::planner::decomposition::construct::placing::one_by_one;
use crate::planner::decomposition::spacecraft::{Runs, Spacecraft};
use crate::planner::problem::steps::Run;
use crate::support::clock::{Clock, Stopped};

/// The steps of a mean pass are given out at a time, looking this many times as far.
const LOOK_AHEAD: usize = 4;
/// How much more a satellite bids for each pass's worth of data that it is owed, and for a step that it had at the prices.
const BID_PER_PASS_OWED: f64 = 0.3;
const BID_FOR_A_SHARE: f64 = 0.5;
/// After this many trials that leave some satellite short, all keep their contacts.
const TRIALS: usize = 3;

pub struct Allotment {
    /// By satellite: the cells of the radio that are its own.
    contacts: Vec<Vec<usize>>,
    /// By row of a target.
    observers: Vec<Option<usize>>,
}

impl Allotment {
    /// A satellite that could not do what it must with its share keeps the contacts that it has in `best`.
    pub fn new(
        coupling: &Coupling,
        prices: &FleetPrices,
        best: Option<&[Runs]>,
        clock: &mut Clock,
    ) -> Result<Self, Stopped> {
        let (mut kept, satellites) = (vec![None; coupling.crafts.len()], 0..coupling.crafts.len());
        let mut trial = 0;
        loop {
            trial += 1;
            let allotment = Self::around(coupling, prices, &kept);
            clock.spend(200 * prices.in_sight.iter().map(Vec::len).sum::<usize>())?;
            let Some(best) = best.filter(|_| trial <= TRIALS && coupling.shares_ground()) else { return Ok(allotment) };
            let are_short = clock.side_by_side(satellites.clone(), |satellite, clock| {
                let mut craft = coupling.crafts[satellite].clone();
                allotment.restrict(coupling, satellite, &mut craft);
                Ok(kept[satellite].is_none() && one_by_one(&craft, clock)?.is_none())
            })?;
            if !are_short.contains(&true) {
                return Ok(allotment);
            }
            for satellite in satellites.clone().filter(|&satellite| are_short[satellite] || trial == TRIALS) {
                kept[satellite] = Some(&best[satellite]);
            }
        }
    }

    fn around(coupling: &Coupling, prices: &FleetPrices, kept: &[Option<&Runs>]) -> Self {
        let mut observers: Vec<Option<(usize, f64)>> = vec![None; coupling.rows.len()];
        for (satellite, (terms, usage)) in coupling.terms.iter().zip(&prices.usage).enumerate() {
            for (term, &usage) in terms.iter().zip(usage) {
                if observers[term.row].is_none_or(|(_, most)| usage > most) {
                    observers[term.row] = Some((satellite, usage));
                }
            }
        }
        let observers = observers.into_iter().map(|observer| Some(observer?.0)).collect();
        Self { contacts: share_stations(coupling, prices, kept), observers }
    }

    /// Closes what has gone to others.
    pub fn restrict(&self, coupling: &Coupling, satellite: usize, craft: &mut Spacecraft) {
        for lane in craft.radio.map_or(0..0, |radio| craft.activities[radio].lanes.clone()) {
            let lane = craft.lanes[lane];
            craft.cells[lane.cells(lane.span)].iter_mut().for_each(|cell| cell.is_open = false);
        }
        self.contacts[satellite].iter().for_each(|&cell| craft.cells[cell].is_open = true);
        for term in &coupling.terms[satellite] {
            if matches!(coupling.rows[term.row].subject, Subject::Target(_))
                && self.observers[term.row] != Some(satellite)
            {
                term.cells.iter().for_each(|&cell| craft.cells[cell].is_open = false);
            }
        }
    }
}

fn share_stations(coupling: &Coupling, prices: &FleetPrices, kept: &[Option<&Runs>]) -> Vec<Vec<usize>> {
    let (count, steps) = (coupling.crafts.len(), coupling.crafts[0].steps);
    let sent_mb = |it: &InSight| -coupling.crafts[it.satellite].cells[it.cell].data_mb;
    let lanes = coupling.crafts.iter().flat_map(|craft| craft.radio.map(|radio| craft.activities[radio].lanes.len()));
    let (passes, all) = (lanes.sum::<usize>().max(1), || prices.in_sight.iter().flatten());
    let (pass_steps, pass_mb) =
        (all().count().div_ceil(passes).max(1), all().map(sent_mb).sum::<f64>() / passes as f64);

    let mut contacts = vec![Vec::new(); count];
    let (mut owed_mb, mut is_heard) = (vec![0.0; count], vec![vec![false; steps]; count]);
    let mut booked = Ledger::empty(coupling);
    for (satellite, (craft, runs)) in coupling.crafts.iter().zip(kept).enumerate() {
        let (Some(runs), Some(radio)) = (runs, craft.radio) else { continue };
        booked.add(coupling, satellite, runs);
        contacts[satellite].extend(runs[radio].iter().flat_map(|it| craft.lanes[it.lane].cells(it.run)));
    }
    let mut last_heard: Vec<Option<InSight>> = vec![None; prices.in_sight.len()];
    for first in (0..steps).step_by(pass_steps) {
        for (station, (in_sight, shares)) in prices.in_sight.iter().zip(&prices.heard).enumerate() {
            let place = |step: usize| in_sight.partition_point(|it| it.step < step);
            let (from, to, turnaround) = (place(first), place(first + pass_steps), coupling.turnarounds[station]);
            let ahead = &in_sight[from..place(first + LOOK_AHEAD * pass_steps)];
            let bid = |place: usize| {
                let it = &ahead[place];
                let is_turning = last_heard[station]
                    .is_some_and(|last| last.satellite != it.satellite && it.step <= last.step + turnaround);
                let is_booked =
                    booked.busy_steps(coupling, station, it.satellite, Run::new(it.step, it.step + 1)).next().is_some();
                if is_turning || is_booked || is_heard[it.satellite][it.step] {
                    return 0.0;
                }
                let value = prices.duals[it.satellite].contact_value(&coupling.crafts[it.satellite], it.cell).max(0.0);
                let want = (BID_PER_PASS_OWED * owed_mb[it.satellite] / pass_mb.max(1e-100)).clamp(-0.9, 2.0);
                (value + 1e-6 * sent_mb(it)) * (1.0 + want + BID_FOR_A_SHARE * shares[from + place])
            };
            let (_, path) = best_path(ahead, turnaround, count, bid);
            for it in path.into_iter().filter(|place| from + place < to).map(|place| ahead[place]) {
                contacts[it.satellite].push(it.cell);
                owed_mb[it.satellite] -= sent_mb(&it);
                (is_heard[it.satellite][it.step], last_heard[station]) = (true, Some(it));
            }
            for (it, share) in in_sight[from..to].iter().zip(&shares[from..to]) {
                owed_mb[it.satellite] += share * sent_mb(it);
            }
        }
    }
    contacts
}
