//! The rules that span satellites, each a total that must stay within limits.

use super::restriction::Restriction;
use crate::planner::decomposition::spacecraft::{Kind, Runs, Spacecraft};
use crate::planner::problem::schedule::Problem;
use crate::planner::problem::steps::{Run, Span};
use crate::support::sort::Order;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Subject {
    Target(usize),
    Concurrent {
        task: usize,
        step: usize,
    },
    TotalStarts {
        task: usize,
        limit: usize,
    },
    /// Some satellite's running, less the first satellite's.
    Synchronous {
        task: usize,
        step: usize,
    },
}

#[derive(Clone, Copy, Debug)]
pub struct Row {
    pub subject: Subject,
    pub least: f64,
    pub most: f64,
}

/// What one satellite adds to one row.
#[derive(Clone, Debug)]
pub struct Term {
    pub row: usize,
    /// Each of these adds `factor` if it runs.
    pub cells: Vec<usize>,
    pub factor: f64,
    /// Each start of this activity in these steps adds 1.
    pub starts: Option<(usize, Run)>,
}

impl Term {
    /// Makes each unit that it adds cost `price`.
    pub fn charge(&self, craft: &mut Spacecraft, price: f64) {
        self.cells.iter().for_each(|&cell| craft.cells[cell].value -= price * self.factor);
        if let Some((activity, span)) = self.starts
            && let Some(rules) = craft.activities[activity].rules_mut()
        {
            rules.start_value[span.steps()].iter_mut().for_each(|value| *value -= price);
        }
    }

    /// `covered` is by cell.
    pub fn amount(&self, craft: &Spacecraft, runs: &Runs, covered: &[bool]) -> f64 {
        let started = self.starts.map_or(0, |(activity, span)| {
            craft.started(activity, &runs[activity]).iter().filter(|it| span.steps().contains(&it.run.start)).count()
        });
        started as f64 + self.factor * self.cells.iter().filter(|&&cell| covered[cell]).count() as f64
    }
}

pub struct Coupling {
    pub crafts: Vec<Spacecraft>,
    pub rows: Vec<Row>,
    /// By satellite.
    pub terms: Vec<Vec<Term>>,
    /// By station.
    pub turnarounds: Vec<usize>,
    /// The shared tasks whose starts earn a reward together, each with the most that can start in each step.
    pub redundant: Vec<(usize, Vec<usize>)>,
    pub redundancy_weight: f64,
    /// By satellite: the activity of each shared task.
    pub shared: Vec<Vec<usize>>,
}

impl Coupling {
    pub fn new(problem: &Problem) -> Self {
        let crafts: Vec<Spacecraft> = problem.satellites.iter().map(|it| Spacecraft::new(problem, it)).collect();
        let shared =
            |craft: &Spacecraft| (0..problem.shared.len()).filter_map(|task| craft.activity_of(task)).collect();
        let mut coupling = Self {
            rows: Vec::new(),
            terms: vec![Vec::new(); crafts.len()],
            turnarounds: problem.ground.stations.iter().map(|station| station.turnaround).collect(),
            redundant: Vec::new(),
            redundancy_weight: problem.redundancy_weight,
            shared: crafts.iter().map(shared).collect(),
            crafts,
        };
        for (task, sharing) in problem.shared.iter().enumerate() {
            let together = sharing.concurrent.max.min(coupling.crafts.len());
            if sharing.redundant && problem.redundancy_weight > 0.0 && together > 1 {
                let able = |step: usize| {
                    coupling
                        .crafts
                        .iter()
                        .zip(&coupling.shared)
                        .filter(|(craft, shared)| craft.may_start(shared[task], step))
                        .count()
                };
                let most = (0..problem.steps).map(|step| able(step).min(together)).collect();
                coupling.redundant.push((task, most));
            }
            if sharing.synchronous || coupling.crafts.len() == 1 {
                coupling.add_synchronous(problem, task);
            } else {
                coupling.add_shared(problem, task);
            }
        }
        if coupling.crafts.len() > 1 {
            coupling.add_targets(problem);
        }
        coupling
    }

    fn add_row(&mut self, subject: Subject, allowed: Span) -> usize {
        // No total of these rows is negative, so a least of 0 asks nothing.
        let least = if allowed.min == 0 { f64::NEG_INFINITY } else { allowed.min as f64 };
        self.rows.push(Row { subject, least, most: allowed.max as f64 });
        self.rows.len() - 1
    }

    fn add_running(&mut self, row: usize, satellite: usize, task: usize, step: usize, factor: f64) {
        let craft = &self.crafts[satellite];
        let lanes = &craft.lanes[craft.activities[self.shared[satellite][task]].lanes.clone()];
        self.terms[satellite].push(Term {
            row,
            cells: lanes.iter().map(|lane| lane.cell(step)).collect(),
            factor,
            starts: None,
        });
    }

    fn add_shared(&mut self, problem: &Problem, task: usize) {
        let (sharing, count) = (&problem.shared[task], self.crafts.len());
        for (limit, total) in sharing.total_starts.iter().enumerate().filter(|(_, total)| total.allowed != Span::ANY) {
            let row = self.add_row(Subject::TotalStarts { task, limit }, total.allowed);
            for (terms, shared) in self.terms.iter_mut().zip(&self.shared) {
                terms.push(Term { row, cells: Vec::new(), factor: 0.0, starts: Some((shared[task], total.span)) });
            }
        }
        for step in (0..problem.steps).filter(|_| sharing.concurrent.min > 0 || sharing.concurrent.max < count) {
            let row = self.add_row(Subject::Concurrent { task, step }, sharing.concurrent);
            (0..count).for_each(|satellite| self.add_running(row, satellite, task, step, 1.0));
        }
    }

    /// As all copies run alike, what holds for one or for their total becomes a rule of each.
    fn add_synchronous(&mut self, problem: &Problem, task: usize) {
        let (sharing, count) = (&problem.shared[task], self.crafts.len());
        for step in 0..problem.steps {
            let copies = || self.crafts.iter().zip(&self.shared).map(|(craft, shared)| (craft, shared[task]));
            let is_barred = !sharing.concurrent.holds(count) || copies().any(|(craft, it)| !craft.may_run(it, step));
            let is_forced = !sharing.concurrent.holds(0)
                || copies().any(|(craft, it)| craft.activities[it].rules().is_some_and(|rules| rules.forced[step]));
            for (craft, shared) in self.crafts.iter_mut().zip(&self.shared) {
                for (applies, runs) in [(is_barred, false), (is_forced, true)] {
                    if applies {
                        Restriction::Step { activity: shared[task], step, runs }.apply(craft);
                    }
                }
            }
            for satellite in (1..count).filter(|_| !is_barred && !is_forced) {
                self.rows.push(Row { subject: Subject::Synchronous { task, step }, least: 0.0, most: 0.0 });
                self.add_running(self.rows.len() - 1, satellite, task, step, 1.0);
                self.add_running(self.rows.len() - 1, 0, task, step, -1.0);
            }
        }
        let has_history = problem.satellites.iter().any(|satellite| satellite.tasks[task].history.running.is_some());
        for (limit, total) in sharing.total_starts.iter().enumerate().filter(|(_, total)| total.allowed != Span::ANY) {
            if has_history && count > 1 {
                // A run in progress on only some of them is a start on the others.
                let row = self.add_row(Subject::TotalStarts { task, limit }, total.allowed);
                for (terms, shared) in self.terms.iter_mut().zip(&self.shared) {
                    terms.push(Term { row, cells: Vec::new(), factor: 0.0, starts: Some((shared[task], total.span)) });
                }
                continue;
            }
            let (least, most) = (total.allowed.min.div_ceil(count), total.allowed.max / count);
            for (craft, shared) in self.crafts.iter_mut().zip(&self.shared) {
                Restriction::Starts { activity: shared[task], limit, least, most }.apply(craft);
            }
        }
    }

    fn add_targets(&mut self, problem: &Problem) {
        let first_row = self.rows.len();
        for target in 0..problem.ground.targets.len() {
            self.add_row(Subject::Target(target), Span::new(0, 1));
        }
        for (craft, terms) in self.crafts.iter().zip(&mut self.terms) {
            let mut cells = vec![Vec::new(); problem.ground.targets.len()];
            for lane in
                craft.lanes.iter().filter(|lane| matches!(craft.activities[lane.activity].kind, Kind::Sensor { .. }))
            {
                cells[lane.site].extend(lane.cells(lane.span));
            }
            for (target, cells) in cells.into_iter().enumerate().filter(|(_, cells)| !cells.is_empty()) {
                terms.push(Term {
                    row: first_row + target,
                    cells,
                    factor: 1.0 / craft.target_lengths[target] as f64,
                    starts: None,
                });
            }
        }
    }

    pub fn shares_tasks(&self) -> bool {
        !self.shared[0].is_empty()
    }

    pub fn shares_ground(&self) -> bool {
        self.crafts.len() > 1 && self.crafts.iter().all(|craft| craft.radio.is_some())
    }

    /// A satellite as a bound must see it.
    pub fn optimistic(&self, satellite: usize) -> Spacecraft {
        let mut craft = self.crafts[satellite].clone();
        self.credit_starts(satellite, &mut craft);
        craft
    }

    /// Sets what the shared tasks' starts earn: a redundant one is credited as if as many as may had joined it, so
    /// that no reward is missed.
    pub fn credit_starts(&self, satellite: usize, craft: &mut Spacecraft) {
        for (task, &activity) in self.shared[satellite].iter().enumerate() {
            let Some(rules) = craft.activities[activity].rules_mut() else { continue };
            rules.start_value.fill(0.0);
            for (_, together) in self.redundant.iter().filter(|(rewarded, _)| *rewarded == task) {
                for (value, most) in rules.start_value.iter_mut().zip(together) {
                    *value = self.redundancy_weight * most.saturating_sub(1) as f64 / 2.0;
                }
            }
        }
    }

    /// By term of the satellite.
    pub fn amounts(&self, satellite: usize, runs: &Runs) -> Vec<f64> {
        let (craft, covered) = (&self.crafts[satellite], self.crafts[satellite].covered(runs));
        self.terms[satellite].iter().map(|term| term.amount(craft, runs, &covered)).collect()
    }

    /// By step: how many of these satellites start a shared task.
    pub fn starters<'a>(&self, task: usize, plans: impl Iterator<Item = (usize, &'a Runs)>) -> Vec<usize> {
        let mut counts = vec![0; self.crafts[0].steps];
        for (satellite, runs) in plans {
            let activity = self.shared[satellite][task];
            self.crafts[satellite].started(activity, &runs[activity]).iter().for_each(|it| counts[it.run.start] += 1);
        }
        counts
    }

    /// Of plans that keep all rules.
    pub fn value(&self, plans: &[Runs]) -> f64 {
        let mut value: f64 = self.crafts.iter().zip(plans).map(|(craft, runs)| craft.value(runs)).sum();
        for &(task, _) in &self.redundant {
            let pairs: usize = self
                .starters(task, plans.iter().enumerate())
                .iter()
                .map(|count| count * count.saturating_sub(1) / 2)
                .sum();
            value += self.redundancy_weight * pairs as f64;
        }
        value
    }

    /// The first row that the plans break, and its total.
    pub fn broken_row(&self, plans: &[Runs]) -> Option<(usize, f64)> {
        let mut totals = vec![0.0; self.rows.len()];
        for (satellite, runs) in plans.iter().enumerate() {
            for (term, amount) in self.terms[satellite].iter().zip(self.amounts(satellite, runs)) {
                totals[term.row] += amount;
            }
        }
        // Totals are whole, but for round-off.
        totals
            .into_iter()
            .map(f64::round)
            .enumerate()
            .find(|&(row, total)| total < self.rows[row].least || total > self.rows[row].most)
    }

    /// Two contacts with one station that leave it no time to turn round: each one's satellite and nearest cell.
    pub fn rushed_turnaround(&self, plans: &[Runs]) -> Option<[(usize, usize); 2]> {
        let mut contacts = Vec::new();
        for (satellite, runs) in plans.iter().enumerate() {
            for contact in self.crafts[satellite].radio.iter().flat_map(|&radio| &runs[radio]) {
                let lane = self.crafts[satellite].lanes[contact.lane];
                contacts.extend(contact.run.steps().map(|step| ((lane.site, step), satellite, lane.cell(step))));
            }
        }
        contacts.order_by(Ord::cmp);
        contacts.windows(2).find_map(|pair| {
            let (((station, step), one, cell), ((next_station, next_step), other, other_cell)) = (pair[0], pair[1]);
            let is_rushed = station == next_station && one != other && next_step <= step + self.turnarounds[station];
            is_rushed.then_some([(one, cell), (other, other_cell)])
        })
    }

    pub fn allows(&self, plans: &[Runs]) -> bool {
        self.broken_row(plans).is_none() && self.rushed_turnaround(plans).is_none()
    }
}
