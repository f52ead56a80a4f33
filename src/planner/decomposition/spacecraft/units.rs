//! Typical sizes on one satellite, in which paces and margins are measured. They are medians, so that one freak
//! priority does not set the scale for all.

use super::{Kind, Spacecraft};
use crate::support::sort::Order;

#[derive(Clone, Copy, Debug)]
pub struct Units {
    /// Of a step of a task, and of an observation.
    pub value: f64,
    pub profit: f64,
    /// The steps of a small change to a run. It is 1 unless the steps are much shorter than any run.
    pub move_steps: usize,
    /// By buffer: what the tasks earn with a unit of it, and what one draws from it in a step.
    pub per_buffer: [f64; 2],
    pub per_step: [f64; 2],
}

/// Of those above 0.
fn median(values: impl Iterator<Item = f64>) -> Option<f64> {
    let mut values: Vec<f64> = values.filter(|value| *value > 0.0 && value.is_finite()).collect();
    values.order_by(f64::total_cmp);
    values.get(values.len() / 2).copied()
}

/// Means over a lane.
struct Mean {
    value: f64,
    power_w: f64,
    data_mb: f64,
}

impl Units {
    pub fn of(craft: &Spacecraft) -> Self {
        let (mut tasks, mut others, mut profits) = (Vec::new(), Vec::new(), Vec::new());
        for lane in &craft.lanes {
            let cells = &craft.cells[lane.cells(lane.span)];
            let count = cells.len() as f64;
            let mean = Mean {
                value: cells.iter().map(|cell| cell.value.abs()).sum::<f64>() / count,
                power_w: cells.iter().map(|cell| cell.power_w).sum::<f64>() / count,
                data_mb: cells.iter().map(|cell| cell.data_mb).sum::<f64>() / count,
            };
            match craft.activities[lane.activity].kind {
                Kind::Task(_) => tasks.push(mean),
                Kind::Sensor { .. } => {
                    profits.push(mean.value * craft.target_lengths[lane.site] as f64);
                    others.push(mean);
                }
                Kind::Free | Kind::Heard => others.push(mean),
            }
        }
        let typical = |of: fn(&Mean) -> f64| median(tasks.iter().map(of)).or_else(|| median(others.iter().map(of)));
        let value = typical(|mean| mean.value).unwrap_or(1.0);
        let power_w = typical(|mean| mean.power_w).unwrap_or(1.0);
        let data_mb = typical(|mean| mean.data_mb.abs()).unwrap_or(1.0);
        let shortest_runs = craft.activities.iter().filter_map(|it| Some(it.rules()?.duration.min as f64));
        Self {
            value,
            profit: median(profits.into_iter()).unwrap_or(value),
            move_steps: (median(shortest_runs).unwrap_or(1.0) as usize / 5).max(1),
            per_buffer: [
                typical(|mean| mean.value / mean.power_w).unwrap_or(value / power_w),
                typical(|mean| mean.value / mean.data_mb).unwrap_or(value / data_mb),
            ],
            per_step: [power_w, data_mb],
        }
    }
}
