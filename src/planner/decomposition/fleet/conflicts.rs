//! Branch and bound on conflicts. A node plans each satellite exactly and apart, under the node's restrictions. Where
//! those plans break a shared rule, its children each rule out one way of breaking it.

use std::collections::BinaryHeap;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::coupling::{Coupling, Subject};
use super::restriction::Restriction;
use crate::planner::decomposition::single::{Single, rounded_up};
use crate::planner::decomposition::spacecraft::{Runs, Spacecraft};
use crate::planner::decomposition::tuning::MAX_REMEMBERED_PLANS;
use crate::planner::incumbent::{Incumbent, Resolution};
use crate::planner::problem::steps::Span;
use crate::support::clock::{Clock, Stopped};

/// A child's restrictions, each on a satellite.
type Decision = Vec<(usize, Restriction)>;

#[derive(Clone)]
struct Node {
    bound: f64,
    serial: u64,
    /// By satellite, in order.
    restrictions: Vec<Rc<[Restriction]>>,
}

impl Ord for Node {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        self.bound.total_cmp(&other.bound).then(self.serial.cmp(&other.serial))
    }
}

impl PartialOrd for Node {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        self.serial == other.serial
    }
}

impl Eq for Node {}

pub struct Conflicts {
    open: BinaryHeap<Node>,
    serial: u64,
    /// The best plan of each satellite under each set of restrictions that has come up.
    solved: FxHashMap<(usize, Rc<[Restriction]>), Incumbent<Runs>>,
    /// The search of the satellite that the best open node is waiting for.
    solving: Option<(Spacecraft, Single, Incumbent<Runs>)>,
    resolution: Resolution,
}

fn restricted(coupling: &Coupling, satellite: usize, restrictions: &[Restriction]) -> Spacecraft {
    let mut craft = coupling.optimistic(satellite);
    restrictions.iter().for_each(|restriction| restriction.apply(&mut craft));
    craft
}

impl Conflicts {
    pub fn new(coupling: &Coupling, resolution: Resolution) -> Self {
        let unrestricted: Rc<[Restriction]> = Rc::new([]);
        let root = Node { bound: f64::INFINITY, serial: 0, restrictions: vec![unrestricted; coupling.crafts.len()] };
        // Half of a reward may be no multiple of anything.
        let resolution = if coupling.redundant.is_empty() { resolution } else { Resolution::UNROUNDED };
        Self { open: [root].into(), serial: 0, solved: FxHashMap::default(), solving: None, resolution }
    }

    /// No plan that is still to be found is better.
    pub fn bound(&self) -> f64 {
        self.open.peek().map_or(f64::NEG_INFINITY, |node| node.bound)
    }

    pub fn step(
        &mut self,
        coupling: &Coupling,
        incumbent: &mut Incumbent<Vec<Runs>>,
        clock: &mut Clock,
    ) -> Result<(), Stopped> {
        let Some(node) = self.open.peek().cloned() else { return Ok(()) };
        let (mut plans, mut bound) = (Vec::new(), 0.0);
        for key in node.restrictions.iter().cloned().enumerate() {
            let Some(solved) = self.solved.get(&key) else { return self.solve(coupling, key, clock) };
            let Some(runs) = &solved.plan else {
                self.open.pop();
                return Ok(());
            };
            plans.push(runs.clone());
            bound += solved.objective;
        }
        self.open.pop();
        let bound = rounded_up(bound).min(node.bound);
        if bound > incumbent.cutoff() {
            if coupling.allows(&plans) {
                incumbent.accept(coupling.value(&plans), || plans.clone());
            }
            for decision in if bound > incumbent.cutoff() { branch(coupling, &node, &plans) } else { Vec::new() } {
                self.add_child(&node, bound, decision);
            }
        }
        if self.solved.len() > MAX_REMEMBERED_PLANS {
            self.solved.clear();
        }
        clock.spend(coupling.crafts.iter().map(|craft| 2000 + 30 * craft.cells.len()).sum())
    }

    fn solve(
        &mut self,
        coupling: &Coupling,
        key: (usize, Rc<[Restriction]>),
        clock: &mut Clock,
    ) -> Result<(), Stopped> {
        let (satellite, restrictions) = &key;
        let (craft, single, best) = self.solving.get_or_insert_with(|| {
            let craft = restricted(coupling, *satellite, restrictions);
            let single = Single::new(&craft);
            (craft, single, Incumbent::new(self.resolution))
        });
        single.step(craft, best, clock)?;
        if let Some((_, _, best)) = self.solving.take_if(|(_, single, best)| single.bound <= best.cutoff()) {
            self.solved.insert(key, best);
        }
        Ok(())
    }

    fn add_child(&mut self, parent: &Node, bound: f64, decision: Decision) {
        self.serial += 1;
        let mut child = Node { bound, serial: self.serial, restrictions: parent.restrictions.clone() };
        for (satellite, restriction) in decision {
            let mut restrictions = child.restrictions[satellite].to_vec();
            restrictions.insert(restrictions.partition_point(|other| *other < restriction), restriction);
            child.restrictions[satellite] = restrictions.into();
        }
        self.open.push(child);
    }
}

/// Children that between them hold every valid plan of the node. None if it has no better one than `plans`.
fn branch(coupling: &Coupling, node: &Node, plans: &[Runs]) -> Vec<Decision> {
    let satellites = 0..plans.len();
    let craft = |satellite: usize| restricted(coupling, satellite, &node.restrictions[satellite]);
    let runs_in = |satellite: usize, task: usize, step: usize| {
        plans[satellite][coupling.shared[satellite][task]].iter().any(|it| it.run.steps().contains(&step))
    };
    let is_free = |craft: &Spacecraft, activity: usize, step: usize| {
        craft.may_run(activity, step) && craft.activities[activity].rules().is_some_and(|rules| !rules.forced[step])
    };
    let on_step = |satellites: &[usize], task: usize, step: usize| {
        let decision = |runs: bool| {
            satellites
                .iter()
                .map(|&it| (it, Restriction::Step { activity: coupling.shared[it][task], step, runs }))
                .collect()
        };
        vec![decision(false), decision(true)]
    };

    if let Some((index, total)) = coupling.broken_row(plans) {
        let (row, amount) = (coupling.rows[index], |satellite: usize| own_amount(coupling, plans, satellite, index));
        let is_over = total > row.most;
        match row.subject {
            Subject::Target(target) => {
                let observers = satellites.filter(|&satellite| amount(satellite) > 0).take(2);
                return observers.map(|satellite| vec![(satellite, Restriction::CloseTarget(target))]).collect();
            }
            Subject::Synchronous { task, step } => return on_step(&Vec::from_iter(satellites), task, step),
            Subject::Concurrent { task, step } => {
                let can_help = |&it: &usize| {
                    runs_in(it, task, step) == is_over && is_free(&craft(it), coupling.shared[it][task], step)
                };
                return satellites.clone().find(can_help).map_or(Vec::new(), |it| on_step(&[it], task, step));
            }
            Subject::TotalStarts { task, limit } => {
                for satellite in satellites {
                    let (activity, count) = (coupling.shared[satellite][task], amount(satellite));
                    let allowed =
                        craft(satellite).activities[activity].rules().map_or(Span::ANY, |it| it.starts[limit].allowed);
                    if if is_over { count > allowed.min } else { count < allowed.max } {
                        let fewer = if is_over { count - 1 } else { count };
                        let within =
                            |least, most| vec![(satellite, Restriction::Starts { activity, limit, least, most })];
                        return vec![within(0, fewer), within(fewer + 1, Span::NO_LIMIT)];
                    }
                }
                return Vec::new();
            }
        }
    }
    if let Some(contacts) = coupling.rushed_turnaround(plans) {
        return contacts.map(|(satellite, cell)| vec![(satellite, Restriction::CloseCell(cell))]).into();
    }
    // The plans are valid, but rewards were hoped for that they do not earn. That ends once those tasks are fixed.
    for satellite in satellites.filter(|_| !coupling.redundant.is_empty()) {
        let craft = craft(satellite);
        for &(task, _) in &coupling.redundant {
            let free = (0..craft.steps).filter(|&step| is_free(&craft, coupling.shared[satellite][task], step));
            if let Some(step) = free.min_by_key(|&step| !runs_in(satellite, task, step)) {
                return on_step(&[satellite], task, step);
            }
        }
    }
    Vec::new()
}

fn own_amount(coupling: &Coupling, plans: &[Runs], satellite: usize, row: usize) -> usize {
    let amounts = coupling.terms[satellite].iter().zip(coupling.amounts(satellite, &plans[satellite]));
    amounts.filter(|(term, _)| term.row == row).map(|(_, amount)| amount.round() as usize).sum()
}
