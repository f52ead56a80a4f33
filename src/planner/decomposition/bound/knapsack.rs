//! The sensor's best observations when they must also fit the memory.
//!
//! A price for memory lets the bound take a part of an image, which matters where a few images fill it. Here the sensor
//! keeps the memory's limits itself, as if every pass were used and no task made data. Every plan's observations do so.

use super::sensor_table::SensorTable;
use crate::planner::decomposition::spacecraft::{LaneRun, MEMORY, Spacecraft};
use crate::planner::problem::steps::Run;
use crate::support::sort::Order;

/// With more labels than this in a step, neighbours are made one that is as good as both, which keeps the bound valid.
const MOST_LABELS: usize = 48;

#[derive(Clone, Copy)]
struct Label {
    value: f64,
    free_mb: f64,
    /// Its last observation, in the list of all that have been made.
    last: Option<usize>,
}

/// The most that the observations can earn, given `values` by cell, and the work done. Writes them to `runs`.
pub fn best_that_fit(craft: &Spacecraft, table: &SensorTable, values: &[f64], runs: &mut Vec<LaneRun>) -> (f64, usize) {
    let (memory, freed_mb) = (&craft.buffers[MEMORY], craft.most_freed_mb());
    let mut made: Vec<(LaneRun, Option<usize>)> = Vec::new();
    // By step: the labels that are free to start an observation there.
    let mut waiting: Vec<Vec<Label>> = vec![Vec::new(); craft.steps + 1];
    let (mut labels, mut work) = (vec![Label { value: 0.0, free_mb: memory.initial, last: None }], 0);
    for step in 0..craft.steps {
        for &observation in table.starting_in(step, step) {
            let (lane, run) = (craft.lanes[observation.lane], observation.run);
            let (earned, busy) =
                (values[lane.cells(run)].iter().sum::<f64>(), Run::new(step, (run.end + table.turn).min(craft.steps)));
            let made_mb = |step: usize| if step < run.end { craft.cells[lane.cell(step)].data_mb } else { 0.0 };
            for label in labels.iter().filter(|_| earned > 0.0) {
                let after = busy.steps().try_fold(label.free_mb, |free_mb, step| {
                    memory.advance(step, free_mb, freed_mb[step] - made_mb(step))
                });
                if let Some(free_mb) = after {
                    waiting[busy.end].push(Label { value: label.value + earned, free_mb, last: Some(made.len()) });
                    made.push((observation, label.last));
                }
                work += 20 + 3 * busy.len();
            }
        }
        labels.retain_mut(|label| {
            memory.advance(step, label.free_mb, freed_mb[step]).map(|it| label.free_mb = it).is_some()
        });
        work += 10 + 3 * labels.len();
        if !waiting[step + 1].is_empty() {
            labels.append(&mut waiting[step + 1]);
            keep_unbeaten(&mut labels);
        }
    }
    runs.clear();
    let Some(best) = labels.iter().max_by(|a, b| a.value.total_cmp(&b.value)) else { return (f64::NEG_INFINITY, work) };
    runs.extend(std::iter::successors(best.last, |&place| made[place].1).map(|place| made[place].0));
    runs.reverse();
    (best.value, work)
}

/// More room never hurts, so a label goes if another has as much room and as much value.
fn keep_unbeaten(labels: &mut Vec<Label>) {
    labels.order_by(|a, b| b.free_mb.total_cmp(&a.free_mb).then(b.value.total_cmp(&a.value)));
    labels.dedup_by(|next, kept| next.value <= kept.value);
    let spread_mb = labels[0].free_mb - labels[labels.len() - 1].free_mb;
    let close_mb = if labels.len() > MOST_LABELS { spread_mb / MOST_LABELS as f64 } else { 0.0 };
    labels.dedup_by(|next, kept| {
        let is_close = kept.free_mb - next.free_mb < close_mb;
        if is_close {
            *kept = Label { free_mb: kept.free_mb, ..*next };
        }
        is_close
    });
}

/// Whether the images that the sensor has chosen are most of all the data that is chosen.
pub fn images_fill_memory(craft: &Spacecraft, runs: &[Vec<LaneRun>]) -> bool {
    let made_mb = |runs: &Vec<LaneRun>| -> f64 {
        runs.iter()
            .flat_map(|it| &craft.cells[craft.lanes[it.lane].cells(it.run)])
            .map(|cell| cell.data_mb.max(0.0))
            .sum()
    };
    craft.sensor().is_some_and(|sensor| 2.0 * made_mb(&runs[sensor]) > runs.iter().map(made_mb).sum())
}
