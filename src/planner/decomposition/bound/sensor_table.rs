//! The best value that the sensor can still earn, from any step on: a longest path through time.
//!
//! A target may come up twice on it. The price of each target is what discourages that.

use crate::planner::decomposition::spacecraft::{Activity, LaneRun, Spacecraft};
use crate::planner::problem::steps::Run;
use crate::support::sort::Order;

#[derive(Clone, Default)]
pub struct SensorTable {
    /// Every observation that could be made, in order of start.
    observations: Vec<LaneRun>,
    pub turn: usize,
    /// By step: the best from being free to start there, and the observation that it starts then.
    best: Vec<f64>,
    starts: Vec<Option<LaneRun>>,
}

impl SensorTable {
    pub fn new(craft: &Spacecraft, sensor: &Activity, turn: usize) -> Self {
        let mut observations = Vec::new();
        for index in sensor.lanes.clone() {
            let lane = craft.lanes[index];
            let length = craft.target_lengths[lane.site];
            for start in lane.span.start..(lane.span.end + 1).saturating_sub(length) {
                let run = Run::new(start, start + length);
                if craft.cells[lane.cells(run)].iter().all(|cell| cell.is_open) {
                    observations.push(LaneRun { lane: index, run });
                }
            }
        }
        observations.order_by_key(|observation| observation.run.start);
        Self { observations, turn, best: vec![0.0; craft.steps + 1], starts: vec![None; craft.steps] }
    }

    pub fn observations(&self) -> &[LaneRun] {
        &self.observations
    }

    /// From the first step to the last.
    pub fn starting_in(&self, first_step: usize, last_step: usize) -> &[LaneRun] {
        let first = self.observations.partition_point(|it| it.run.start < first_step);
        let count = self.observations[first..].partition_point(|it| it.run.start <= last_step);
        &self.observations[first..first + count]
    }

    /// `values` are by cell.
    pub fn fill(&mut self, craft: &Spacecraft, values: &[f64]) {
        let mut waiting = &self.observations[..];
        for step in (0..craft.steps).rev() {
            let (mut best, mut start) = (self.best[step + 1], None);
            while let [earlier @ .., observation] = waiting
                && observation.run.start == step
            {
                let earned: f64 = values[craft.lanes[observation.lane].cells(observation.run)].iter().sum();
                let value = earned + self.free_from(observation.run.end + self.turn);
                if value > best {
                    (best, start) = (value, Some(*observation));
                }
                waiting = earlier;
            }
            (self.best[step], self.starts[step]) = (best, start);
        }
    }

    pub fn free_from(&self, step: usize) -> f64 {
        self.best.get(step).copied().unwrap_or(0.0)
    }

    pub fn trace(&self, runs: &mut Vec<LaneRun>) {
        runs.clear();
        let mut step = 0;
        while let Some(&start) = self.starts.get(step) {
            step = start.map_or(step + 1, |observation| observation.run.end + self.turn);
            runs.extend(start);
        }
    }
}
