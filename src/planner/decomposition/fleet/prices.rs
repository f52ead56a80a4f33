//! The fleet's Lagrangian bound: every satellite's own and every station's, with a price on each rule that they share.

use super::coupling::{Coupling, Subject};
use super::stations::{InSight, best_path, in_sight};
use crate::planner::decomposition::bound::dual::{Dual, Precision};
use crate::planner::decomposition::bound::multiplier::Multiplier;
use crate::planner::decomposition::spacecraft::{Kind, LaneRun, Spacecraft};
use crate::planner::decomposition::tuning::{ROW_PACE, TARGET_PACE, TOTAL_STARTS_PACE, USAGE_SHARE};
use crate::planner::problem::steps::Run;
use crate::support::clock::{Clock, Stopped};

#[derive(Clone)]
pub struct FleetPrices {
    /// With the rows' prices taken off their values.
    priced: Vec<Spacecraft>,
    pub duals: Vec<Dual>,
    pub rows: Vec<Multiplier>,
    /// By satellite and term: what it has lately been adding, on average.
    pub usage: Vec<Vec<f64>>,
    /// By station: those in sight, and the share of the late iterations in which each was heard.
    pub in_sight: Vec<Vec<InSight>>,
    pub heard: Vec<Vec<f64>>,
    iterations: usize,
    /// The sums of the rows' last prices, and how many there are in each.
    price_sums: Vec<f64>,
    averaged: usize,
    least_value: f64,
}

/// One subgradient step.
#[derive(Clone, Copy)]
pub struct Move {
    pub step_size: f64,
    pub is_averaged: bool,
}

impl FleetPrices {
    pub fn new(coupling: &Coupling, clock: &mut Clock) -> Result<Self, Stopped> {
        let each = clock.side_by_side(0..coupling.crafts.len(), |satellite, clock| {
            let mut craft = coupling.optimistic(satellite);
            if let Some(radio) = craft.radio {
                craft.activities[radio].kind = Kind::Heard;
            }
            clock.spend(100 * craft.cells.len())?;
            Ok((Dual::new(&craft, false), craft))
        })?;
        let ((duals, priced), in_sight): ((Vec<Dual>, Vec<Spacecraft>), _) =
            (each.into_iter().unzip(), in_sight(coupling));
        Ok(Self {
            duals,
            rows: vec![Multiplier::default(); coupling.rows.len()],
            usage: coupling.terms.iter().map(|terms| vec![0.0; terms.len()]).collect(),
            heard: in_sight.iter().map(|in_sight| vec![0.0; in_sight.len()]).collect(),
            in_sight,
            iterations: 0,
            least_value: priced.iter().map(Spacecraft::least_value).sum(),
            price_sums: vec![0.0; coupling.rows.len()],
            averaged: 0,
            priced,
        })
    }

    /// Moves the prices of the satellites from `first` on, when those before them have taken `totals` of each row.
    /// With all satellites, it returns the bound at the prices before the move.
    pub fn iterate(
        &mut self,
        coupling: &Coupling,
        first: usize,
        mut totals: Vec<f64>,
        Move { step_size, is_averaged }: Move,
        clock: &mut Clock,
    ) -> Result<f64, Stopped> {
        self.iterations += 1;
        let share = USAGE_SHARE.max(2.0 / (1 + self.iterations) as f64);
        let mut bound = self.offset(coupling) + self.price_stations(coupling, share, clock)?;
        let (rows, each) = (&self.rows, self.priced.iter_mut().zip(&mut self.duals).enumerate().skip(first));
        let found = clock.side_by_side(each, |(satellite, (craft, dual)), clock| {
            charge_rows(coupling, rows, satellite, craft);
            let bound = dual.evaluate(craft, Precision::Iteration, clock)?;
            let terms = coupling.terms[satellite].iter();
            let amounts: Vec<f64> = terms.map(|term| term.amount(craft, &dual.runs, &dual.activity_runs)).collect();
            if bound.is_finite() {
                dual.descend(craft, step_size, clock)?;
            }
            if is_averaged {
                dual.add_to_mean();
            }
            clock.spend(30 * amounts.len())?;
            Ok((bound, amounts))
        })?;
        for (satellite, (own_bound, amounts)) in (first..).zip(found) {
            bound += own_bound;
            for ((term, usage), amount) in coupling.terms[satellite].iter().zip(&mut self.usage[satellite]).zip(amounts)
            {
                totals[term.row] += amount;
                *usage += share * (amount - *usage);
            }
        }
        let units = self.duals[0].units;
        for ((multiplier, row), total) in self.rows.iter_mut().zip(&coupling.rows).zip(totals) {
            let scale = match row.subject {
                Subject::Target(_) => TARGET_PACE * units.profit,
                Subject::TotalStarts { .. } => TOTAL_STARTS_PACE * units.value,
                _ => ROW_PACE * units.value,
            };
            multiplier.follow_within(total.round(), row.least, row.most, step_size * scale);
        }
        if is_averaged {
            self.price_sums.iter_mut().zip(&self.rows).for_each(|(sum, row)| *sum += row.price);
            self.averaged += 1;
        }
        Ok(if bound < self.least_value { f64::NEG_INFINITY } else { bound })
    }

    /// Has each station choose its contacts, and returns what they earn. `share` is their weight in the mean.
    fn price_stations(&mut self, coupling: &Coupling, share: f64, clock: &mut Clock) -> Result<f64, Stopped> {
        let (duals, priced) = (&self.duals, &self.priced);
        let paths =
            clock.side_by_side(self.in_sight.iter().zip(&coupling.turnarounds), |(in_sight, &turnaround), clock| {
                let value = |InSight { satellite, cell, .. }| duals[satellite].contact_value(&priced[satellite], cell);
                clock.spend(30 * in_sight.len())?;
                Ok(best_path(in_sight, turnaround, duals.len(), |place| value(in_sight[place])))
            })?;
        for (dual, craft) in self.duals.iter_mut().zip(&self.priced) {
            craft.radio.inspect(|&radio| dual.runs[radio].clear());
        }
        let mut earned = 0.0;
        for ((in_sight, heard), (worth, path)) in self.in_sight.iter().zip(&mut self.heard).zip(paths) {
            earned += worth;
            heard.iter_mut().for_each(|heard| *heard *= 1.0 - share);
            for place in path {
                heard[place] += share;
                let InSight { step, satellite, cell } = in_sight[place];
                let lane = self.priced[satellite].cells[cell].lane as usize;
                let radio = self.priced[satellite].lanes[lane].activity;
                self.duals[satellite].runs[radio].push(LaneRun { lane, run: Run::new(step, step + 1) });
            }
        }
        Ok(earned)
    }

    /// Moves to the mean of the last prices, and returns the bound there.
    pub fn take_mean(&mut self, coupling: &Coupling, clock: &mut Clock) -> Result<f64, Stopped> {
        let count = std::mem::take(&mut self.averaged);
        for (row, sum) in self.rows.iter_mut().zip(&mut self.price_sums).filter(|_| count > 0) {
            row.price = std::mem::take(sum) / count as f64;
        }
        self.duals.iter_mut().for_each(Dual::take_mean);
        let shared = self.offset(coupling) + self.price_stations(coupling, 0.0, clock)?;
        let (rows, each) = (&self.rows, self.priced.iter_mut().zip(&mut self.duals).enumerate());
        let bounds = clock.side_by_side(each, |(satellite, (craft, dual)), clock| {
            charge_rows(coupling, rows, satellite, craft);
            dual.evaluate(craft, Precision::Guide, clock)
        })?;
        Ok(shared + bounds.into_iter().sum::<f64>())
    }

    fn offset(&self, coupling: &Coupling) -> f64 {
        self.rows.iter().zip(&coupling.rows).map(|(multiplier, row)| multiplier.offset(row.least, row.most)).sum()
    }
}

fn charge_rows(coupling: &Coupling, rows: &[Multiplier], satellite: usize, craft: &mut Spacecraft) {
    let terms = &coupling.terms[satellite];
    for &cell in terms.iter().flat_map(|term| &term.cells) {
        craft.cells[cell].value = coupling.crafts[satellite].cells[cell].value;
    }
    coupling.credit_starts(satellite, craft);
    for term in terms {
        term.charge(craft, rows[term.row].price);
    }
}
