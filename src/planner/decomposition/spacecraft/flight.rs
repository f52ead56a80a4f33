//! What a plan draws from the buffers, and what it is worth.

use super::{CHARGE, MEMORY, Runs, Spacecraft};

/// The sums of some runs.
pub struct Flight {
    /// By step. The data is with what is made in any case.
    pub load_w: Vec<f64>,
    pub data_mb: Vec<f64>,
    /// Of the cells and the starts, and what is earned in any case.
    pub earned: f64,
}

impl Flight {
    pub fn of(craft: &Spacecraft, runs: &Runs) -> Self {
        let mut flight =
            Self { load_w: vec![0.0; craft.steps], data_mb: craft.steady_mb.clone(), earned: craft.base_value };
        for (index, (activity, runs)) in craft.activities.iter().zip(runs).enumerate() {
            for cell in runs.iter().flat_map(|it| &craft.cells[craft.lanes[it.lane].cells(it.run)]) {
                flight.earned += cell.value;
                flight.load_w[cell.step as usize] += cell.power_w;
                flight.data_mb[cell.step as usize] += cell.data_mb;
            }
            if let Some(rules) = activity.rules() {
                let starts = craft.started(index, runs).iter().map(|it| rules.start_value[it.run.start]);
                flight.earned += starts.sum::<f64>();
            }
        }
        flight
    }

    /// By buffer, before any shedding.
    pub fn gains(&self, craft: &Spacecraft, step: usize) -> [f64; 2] {
        [craft.charging(step, self.load_w[step]).0, -self.data_mb[step]]
    }

    pub fn wear(&self, craft: &Spacecraft, step: usize) -> f64 {
        craft.charging(step, self.load_w[step]).1
    }

    /// Before each step, and then at the end. Limits that are passed are not minded, but for shedding.
    pub fn levels(&self, craft: &Spacecraft) -> Vec<[f64; 2]> {
        let mut levels = Vec::with_capacity(craft.steps + 1);
        let mut now = craft.buffers.each_ref().map(|buffer| buffer.initial);
        for step in 0..craft.steps {
            levels.push(now);
            let gains = self.gains(craft, step);
            for (index, buffer) in craft.buffers.iter().enumerate() {
                now[index] += gains[index];
                if buffer.sheds && now[index] > buffer.high[step] {
                    now[index] = buffer.high[step];
                }
            }
        }
        levels.push(now);
        levels
    }

    /// Whether every step carries its load, and both buffers keep their limits.
    pub fn keeps_limits(&self, craft: &Spacecraft) -> bool {
        let mut levels = craft.buffers.each_ref().map(|buffer| buffer.initial);
        for step in 0..craft.steps {
            let gains = self.gains(craft, step);
            let after = [CHARGE, MEMORY].map(|it| craft.buffers[it].advance(step, levels[it], gains[it]));
            match after {
                [Some(charge), Some(free_mb)] if self.load_w[step] <= craft.power.max_load_w[step] => {
                    levels = [charge, free_mb];
                }
                _ => return false,
            }
        }
        true
    }
}

impl Spacecraft {
    /// Of runs that keep the rules.
    pub fn value(&self, runs: &Runs) -> f64 {
        let flight = Flight::of(self, runs);
        let wear: f64 = (0..self.steps).map(|step| flight.wear(self, step)).sum();
        let left = flight.levels(self)[self.steps];
        let kept: f64 = self.buffers.iter().zip(left).map(|(buffer, level)| buffer.final_price * level).sum();
        flight.earned - wear + kept
    }
}
