//! A cut for a task that the sensor needs, such as fine pointing.
//!
//! Step by step, a third of an observation in each of three steps would need only a third of a run of that task. In
//! truth an observation in a window needs the task to be on as the window opens, or to start within it. That is priced
//! for each window: the sensor pays, and the task earns.

use super::multiplier::Multiplier;
use crate::planner::decomposition::spacecraft::{Runs, Spacecraft};
use crate::planner::problem::steps::Run;

#[derive(Clone)]
pub struct Pointing {
    pub sensor: usize,
    pub task: usize,
    /// By lane of the sensor.
    pub windows: Vec<Multiplier>,
    /// By step: what the task earns by starting, and by being on already.
    pub starting: Vec<f64>,
    pub being_on: Vec<f64>,
}

/// The steps after a window's first at which an observation can start.
fn later_starts(craft: &Spacecraft, lane: usize) -> Run {
    let lane = craft.lanes[lane];
    Run::new(lane.span.start + 1, lane.span.end + 1 - craft.target_lengths[lane.site].min(lane.span.len()))
}

impl Pointing {
    /// One for each task that the sensor needs.
    pub fn all(craft: &Spacecraft) -> Vec<Self> {
        let Some(sensor) = craft.sensor() else { return Vec::new() };
        let needs =
            craft.activities.iter().flat_map(|activity| &activity.clauses).filter(|clause| clause.together == [sensor]);
        let cut = |&task: &usize| Self {
            sensor,
            task,
            windows: vec![Multiplier::default(); craft.activities[sensor].lanes.len()],
            starting: vec![0.0; craft.steps],
            being_on: vec![0.0; craft.steps + 1],
        };
        needs.flat_map(|clause| &clause.unless).map(cut).collect()
    }

    /// `values` are the activities', by cell.
    pub fn charge(&mut self, craft: &Spacecraft, values: &mut [f64]) {
        self.starting.fill(0.0);
        self.being_on.fill(0.0);
        for (index, window) in
            craft.activities[self.sensor].lanes.clone().zip(&self.windows).filter(|(_, it)| it.price > 0.0)
        {
            let (lane, price) = (craft.lanes[index], window.price);
            let per_step = price / craft.target_lengths[lane.site] as f64;
            values[lane.cells(lane.span)].iter_mut().for_each(|value| *value -= per_step);
            for mode in &craft.lanes[craft.activities[self.task].lanes.clone()] {
                values[mode.cell(lane.span.start)] += price;
            }
            self.starting[later_starts(craft, index).steps()].iter_mut().for_each(|value| *value += price);
            self.being_on[lane.span.start + 1..lane.span.end].iter_mut().for_each(|value| *value += price);
        }
    }

    pub fn follow(&mut self, craft: &Spacecraft, runs: &Runs, pace: f64) {
        let lanes = craft.activities[self.sensor].lanes.clone();
        let mut observed = vec![0.0; lanes.len()];
        runs[self.sensor].iter().for_each(|observation| observed[observation.lane - lanes.start] += 1.0);
        let task_runs = &runs[self.task];
        for ((lane, window), observed) in lanes.zip(&mut self.windows).zip(observed) {
            if observed > 0.0 || window.price > 0.0 {
                let not_over = task_runs.partition_point(|it| it.run.end <= craft.lanes[lane].span.start);
                let begun = task_runs.partition_point(|it| it.run.start < later_starts(craft, lane).end);
                window.follow_within(observed - (begun - not_over) as f64, f64::NEG_INFINITY, 0.0, pace);
            }
        }
    }
}
