//! Places each required task where it draws least, clear of those placed before it. It takes time in proportion to the
//! horizon, and may fail where a plan exists.

use super::contacts;
use crate::planner::decomposition::bound::dual::first_position;
use crate::planner::decomposition::bound::task_table::{TaskTable, Values, top_count};
use crate::planner::decomposition::spacecraft::flight::Flight;
use crate::planner::decomposition::spacecraft::{LaneRun, Runs, Spacecraft};
use crate::planner::decomposition::tuning::GUIDE_ENTRIES;
use crate::planner::problem::steps::runs_where;
use crate::support::clock::{Clock, Stopped};
use crate::support::sort::Order;

/// A watt from the battery costs this many from the panels, as eclipses are where a battery runs low.
const BATTERY_COST: f64 = 2.0;
/// So that a task that draws nothing still runs no more than it must.
const LEAST_W: f64 = 1e-3;

struct Placing<'a> {
    craft: &'a Spacecraft,
    runs: Runs,
    load_w: Vec<f64>,
    /// By activity and step: whether it runs, or will have to for one that has been placed.
    is_wanted: Vec<Vec<bool>>,
    is_placed: Vec<bool>,
    table: TaskTable,
}

pub fn one_by_one(craft: &Spacecraft, clock: &mut Clock) -> Result<Option<Runs>, Stopped> {
    let count = craft.activities.len();
    let mut placing = Placing {
        craft,
        runs: vec![Vec::new(); count],
        load_w: vec![0.0; craft.steps],
        is_wanted: vec![vec![false; craft.steps]; count],
        is_placed: vec![false; count],
        table: TaskTable::default(),
    };
    let mut order: Vec<usize> = (0..count).filter(|&it| craft.activities[it].rules().is_some()).collect();
    // What a task needs must know where that task runs, and the radio must know what the tasks make.
    let for_radio = craft.radio.map_or(Vec::new(), |radio| craft.with_needs(radio));
    let needs: Vec<Vec<usize>> = (0..count).map(|activity| craft.with_needs(activity)).collect();
    let needers = |task: usize| needs.iter().filter(|needed| needed.contains(&task)).count();
    order.order_by_key(|&task| (for_radio.contains(&task), needers(task)));
    let before_radio = order.partition_point(|task| !for_radio.contains(task));
    order.splice(before_radio..before_radio, craft.radio);
    order.extend((0..count).filter(|&activity| craft.is_attitude(activity)));
    for activity in order {
        if placing.place(activity).is_none() {
            return Ok(None);
        }
        clock.spend(5 * craft.steps + std::mem::take(&mut placing.table.work))?;
    }
    Ok(Some(placing.runs).filter(|runs| craft.admits(runs)))
}

impl Placing<'_> {
    fn place(&mut self, activity: usize) -> Option<()> {
        let craft = self.craft;
        let runs = if craft.is_attitude(activity) {
            let lane = craft.activities[activity].lanes.start;
            runs_where(&self.is_wanted[activity], |&it| it).into_iter().map(|run| LaneRun { lane, run }).collect()
        } else if craft.radio == Some(activity) {
            contacts::fewest(craft, activity, &Flight::of(craft, &self.runs), &self.free_steps(activity))
        } else if craft.must_run(activity) || self.is_wanted[activity].contains(&true) {
            self.thriftiest(activity)?
        } else {
            Vec::new()
        };
        let needs = craft.with_needs(activity);
        for it in &runs {
            for cell in &craft.cells[craft.lanes[it.lane].cells(it.run)] {
                self.load_w[cell.step as usize] += cell.power_w;
            }
            for &needed in &needs {
                self.is_wanted[needed][it.run.steps()].fill(true);
            }
        }
        (self.runs[activity], self.is_placed[activity]) = (runs, true);
        Some(())
    }

    /// By step: whether the activity and all that it needs can still run.
    fn free_steps(&self, activity: usize) -> Vec<bool> {
        let (craft, mut is_free) = (self.craft, vec![true; self.craft.steps]);
        for needed in craft.with_needs(activity) {
            let rivals = craft.clauses().filter(|clause| clause.unless.is_empty() && clause.together.contains(&needed));
            for rival in rivals.flat_map(|clause| &clause.together).filter(|&&rival| rival != needed) {
                let forced = craft.activities[*rival].rules().map(|rules| &rules.forced);
                for is_taken in [&self.is_wanted[*rival]].into_iter().chain(forced) {
                    is_free.iter_mut().zip(is_taken).for_each(|(is_free, is_taken)| *is_free &= !is_taken);
                }
            }
            for (step, is_free) in is_free.iter_mut().enumerate().filter(|_| needed != activity) {
                *is_free &=
                    if self.is_placed[needed] { self.is_wanted[needed][step] } else { craft.may_run(needed, step) };
            }
        }
        is_free
    }

    fn thriftiest(&mut self, activity: usize) -> Option<Vec<LaneRun>> {
        let (craft, is_free) = (self.craft, self.free_steps(activity));
        let mut rules = craft.activities[activity].rules()?.clone();
        rules.forced.iter_mut().zip(&self.is_wanted[activity]).for_each(|(forced, is_wanted)| *forced |= is_wanted);
        if let Some(after) = rules.after {
            let ends = craft.ends(after.task, &self.runs[after.task]);
            for (step, may_start) in rules.may_start.iter_mut().enumerate() {
                *may_start &= !after.ends_for(&ends, step).is_empty();
            }
        }
        let (mut cells, mut running) = (craft.cells[craft.task_cells(activity)].to_vec(), Vec::new());
        for cell in &mut cells {
            let step = cell.step as usize;
            let load_w = self.load_w[step] + cell.power_w;
            cell.is_open &= is_free[step] && (load_w <= craft.power.max_load_w[step] || rules.forced[step]);
            let cost = if load_w > craft.power.surplus_w[step] { BATTERY_COST } else { 1.0 };
            running.push(-cost * (cell.power_w + LEAST_W) * (1.0 + cell.data_mb));
        }
        let values = Values { cells: &cells, running: &running, starting: &vec![0.0; craft.steps], ending: &[] };
        let (first, mut runs) = (first_position(craft, activity, &rules), Vec::new());
        // Counting the starts costs a layer for each, so it is tried without first.
        for counted in [false, true].into_iter().filter(|&it| !it || top_count(&rules) * craft.steps < GUIDE_ENTRIES) {
            self.table.fill(&rules, &values, counted);
            self.table.to_go(&rules, 0, first)?;
            self.table.trace(&rules, first, &mut runs);
            runs.iter_mut().for_each(|it| it.lane += craft.activities[activity].lanes.start);
            if rules.keeps_counts(craft.started(activity, &runs)) {
                return Some(runs);
            }
        }
        None
    }
}
