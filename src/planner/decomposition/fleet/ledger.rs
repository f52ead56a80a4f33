//! What the satellites that have a plan take of all that the fleet shares, and what that leaves for one more.

use std::borrow::Cow;

use super::coupling::{Coupling, Subject};
use super::restriction::Restriction;
use crate::planner::decomposition::spacecraft::{Runs, Spacecraft};
use crate::planner::problem::steps::{Run, Span};

#[derive(Clone)]
pub struct Ledger {
    /// By row.
    pub totals: Vec<f64>,
    /// By station, in order: each contact and its satellite.
    contacts: Vec<Vec<(Run, usize)>>,
    /// By shared task and step: the satellites that start it, where that is rewarded, and those that run it.
    starters: Vec<Vec<u32>>,
    runners: Vec<Vec<u32>>,
    /// For starting together.
    pub rewards: f64,
    planned: u32,
}

impl Ledger {
    pub fn empty(coupling: &Coupling) -> Self {
        let by_task_and_step = vec![vec![0; coupling.crafts[0].steps]; coupling.shared[0].len()];
        Self {
            totals: vec![0.0; coupling.rows.len()],
            contacts: vec![Vec::new(); coupling.turnarounds.len()],
            starters: by_task_and_step.clone(),
            runners: by_task_and_step,
            rewards: 0.0,
            planned: 0,
        }
    }

    pub fn of(coupling: &Coupling, plans: &[Runs]) -> Self {
        let mut ledger = Self::empty(coupling);
        plans.iter().enumerate().for_each(|(satellite, runs)| ledger.add(coupling, satellite, runs));
        ledger
    }

    pub fn add(&mut self, coupling: &Coupling, satellite: usize, runs: &Runs) {
        self.count(coupling, satellite, runs, 1);
        let craft = &coupling.crafts[satellite];
        for contact in craft.radio.iter().flat_map(|&radio| &runs[radio]) {
            let heard = &mut self.contacts[craft.lanes[contact.lane].site];
            heard.insert(heard.partition_point(|(run, _)| *run < contact.run), (contact.run, satellite));
        }
    }

    pub fn remove(&mut self, coupling: &Coupling, satellite: usize, runs: &Runs) {
        self.count(coupling, satellite, runs, -1);
        self.contacts.iter_mut().for_each(|heard| heard.retain(|&(_, other)| other != satellite));
    }

    fn count(&mut self, coupling: &Coupling, satellite: usize, runs: &Runs, sign: i32) {
        self.planned = self.planned.saturating_add_signed(sign);
        for (term, amount) in coupling.terms[satellite].iter().zip(coupling.amounts(satellite, runs)) {
            self.totals[term.row] += f64::from(sign) * amount.round();
        }
        for (runners, &activity) in self.runners.iter_mut().zip(&coupling.shared[satellite]) {
            for step in runs[activity].iter().flat_map(|it| it.run.steps()) {
                runners[step] = runners[step].saturating_add_signed(sign);
            }
        }
        for &(task, _) in &coupling.redundant {
            let activity = coupling.shared[satellite][task];
            for it in coupling.crafts[satellite].started(activity, &runs[activity]) {
                let starters = &mut self.starters[task][it.run.start];
                let after = starters.saturating_add_signed(sign);
                self.rewards += coupling.redundancy_weight * f64::from(sign) * f64::from(after.min(*starters));
                *starters = after;
            }
        }
    }

    pub fn keeps_rows(&self, coupling: &Coupling) -> bool {
        coupling.rows.iter().zip(&self.totals).all(|(row, total)| (row.least..=row.most).contains(total))
    }

    /// The steps of `span` in which a station is hearing another satellite, or turning round from or to one.
    pub fn busy_steps(
        &self,
        coupling: &Coupling,
        station: usize,
        satellite: usize,
        span: Run,
    ) -> impl Iterator<Item = usize> {
        let (heard, turnaround) = (&self.contacts[station], coupling.turnarounds[station]);
        let first = heard.partition_point(|(run, _)| run.end + turnaround <= span.start);
        let near = heard[first..].iter().take_while(move |(run, _)| run.start < span.end + turnaround);
        near.filter(move |(_, other)| *other != satellite)
            .flat_map(move |(run, _)| run.widened(turnaround).within(span).steps())
    }

    pub fn leaves_stations_free(&self, coupling: &Coupling, satellite: usize, runs: &Runs) -> bool {
        let craft = &coupling.crafts[satellite];
        let mut contacts = craft.radio.iter().flat_map(|&radio| &runs[radio]);
        contacts.all(|it| self.busy_steps(coupling, craft.lanes[it.lane].site, satellite, it.run).next().is_none())
    }

    /// A satellite that has these runs in the ledger, under the rules that all the others leave it.
    pub fn around<'a>(&self, coupling: &'a Coupling, satellite: usize, runs: &Runs) -> Cow<'a, Spacecraft> {
        if coupling.crafts.len() == 1 {
            return Cow::Borrowed(&coupling.crafts[0]);
        }
        let (mut others, mut craft) = (self.clone(), coupling.crafts[satellite].clone());
        others.remove(coupling, satellite, runs);
        others.restrict(coupling, satellite, &mut craft, |_| true);
        Cow::Owned(craft)
    }

    /// For a satellite that is not in the ledger. `makes_up` says of a row whether it must bring that to its least.
    pub fn restrict(
        &self,
        coupling: &Coupling,
        satellite: usize,
        craft: &mut Spacecraft,
        makes_up: impl Fn(usize) -> bool,
    ) {
        let shared = &coupling.shared[satellite];
        for term in &coupling.terms[satellite] {
            let (row, total) = (coupling.rows[term.row], self.totals[term.row]);
            let room = (row.most - total).max(0.0) as usize;
            let lacking = if makes_up(term.row) { (row.least - total).max(0.0) as usize } else { 0 };
            match row.subject {
                Subject::Target(_) | Subject::Concurrent { .. } if room == 0 => {
                    term.cells.iter().for_each(|&cell| Restriction::CloseCell(cell).apply(craft));
                }
                Subject::Concurrent { task, step } if lacking > 0 => {
                    Restriction::Step { activity: shared[task], step, runs: true }.apply(craft);
                }
                Subject::TotalStarts { task, limit } => {
                    let most = room.min(Span::NO_LIMIT);
                    Restriction::Starts { activity: shared[task], limit, least: lacking, most }.apply(craft);
                }
                Subject::Synchronous { task, step } if self.planned > 0 => {
                    Restriction::Step { activity: shared[task], step, runs: self.runners[task][step] > 0 }.apply(craft);
                }
                _ => {}
            }
        }
        for lane in craft.radio.map_or(0..0, |radio| craft.activities[radio].lanes.clone()) {
            let lane = craft.lanes[lane];
            for step in self.busy_steps(coupling, lane.site, satellite, lane.span) {
                craft.cells[lane.cell(step)].is_open = false;
            }
        }
        for &(task, _) in &coupling.redundant {
            if let Some(rules) = craft.activities[shared[task]].rules_mut() {
                for (value, &starters) in rules.start_value.iter_mut().zip(&self.starters[task]) {
                    *value += coupling.redundancy_weight * f64::from(starters);
                }
            }
        }
    }
}
