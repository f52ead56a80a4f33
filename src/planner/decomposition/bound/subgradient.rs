//! The subgradient step: every price of a satellite moves against what the last evaluation overused.

use super::dual::Dual;
use super::task_table::top_count;
use crate::planner::decomposition::spacecraft::{CHARGE, Kind, MEMORY, Spacecraft, TaskRules};
use crate::planner::decomposition::tuning::{
    AGREEMENT_PACE, FOLLOWING_PACE, LEAST_SPREAD, POINTING_PACE, RECENT_SHARE, SENSOR_PACE, STATION_PACE, TARGET_PACE,
    TIED_PACE, WEIGHTLESS_SHARE,
};
use crate::support::clock::{Clock, Stopped};

impl Dual {
    /// `pace` is a share of each price's own scale.
    pub fn descend(&mut self, craft: &Spacecraft, pace: f64, clock: &mut Clock) -> Result<(), Stopped> {
        self.iterations += 1;
        let gains = self.gains(craft);
        self.follow_agreement(craft, pace);
        let mut work = 20 * craft.steps + 5 * craft.cells.len();
        for buffer in [CHARGE, MEMORY].into_iter().filter(|&buffer| craft.buffers[buffer].exists) {
            work += self.buffers[buffer].follow(&craft.buffers[buffer], &gains[buffer], pace);
        }
        for (index, activity) in craft.activities.iter().enumerate() {
            match &activity.kind {
                Kind::Task(rules) => self.follow_starts(craft, index, rules, pace),
                Kind::Sensor { .. } => self.follow_targets(craft, index, pace),
                Kind::Free | Kind::Heard => {}
            }
        }
        for cut in &mut self.pointing {
            cut.follow(craft, &self.runs, pace * POINTING_PACE * self.units.value);
        }
        clock.spend(work)
    }

    /// By buffer and step: how the bound changes with the price there.
    fn gains(&self, craft: &Spacecraft) -> [Vec<f64>; 2] {
        let (mut charge, mut free_mb) = (Vec::with_capacity(craft.steps), craft.steady_mb.clone());
        free_mb.iter_mut().for_each(|free_mb| *free_mb = -*free_mb);
        for (step, &load_w) in self.step_loads_w.iter().enumerate() {
            let (gain, _) = craft.charging(step, load_w);
            charge.push(gain + self.usual_slopes[step] * load_w);
        }
        for (cell, _) in craft.cells.iter().zip(&self.activity_runs).filter(|(_, runs)| **runs) {
            let step = cell.step as usize;
            charge[step] -= self.usual_slopes[step] * cell.power_w;
            free_mb[step] -= cell.data_mb;
        }
        [charge, free_mb]
    }

    /// A cell that its activity wants and its step does not grows dearer, and the other way round.
    fn follow_agreement(&mut self, craft: &Spacecraft, pace: f64) {
        let per_w = self.units.per_buffer[CHARGE];
        let mut paces_per_w = Vec::with_capacity(craft.steps);
        for step in 0..craft.steps {
            // Without ties, a multiplier only ever needs to span what a watt can cost in the step.
            let slopes = self.load_worth(craft, step).slopes(self.sets.least_w[step], self.sets.most_w[step]);
            paces_per_w.push(pace * AGREEMENT_PACE * (slopes.high - slopes.low).clamp(LEAST_SPREAD * per_w, per_w));
        }
        let least_w = WEIGHTLESS_SHARE * self.units.per_step[CHARGE];
        for lane in &craft.lanes {
            let activity = &craft.activities[lane.activity];
            let tied_pace = pace
                * self.units.value
                * match activity.kind {
                    Kind::Task(_) | Kind::Sensor { .. } | Kind::Free if !activity.is_tied => 0.0,
                    Kind::Sensor { .. } => SENSOR_PACE,
                    Kind::Heard => STATION_PACE,
                    _ => TIED_PACE,
                };
            for (cell, step) in lane.cells(lane.span).zip(lane.span.steps()) {
                if self.activity_runs[cell] != self.step_runs[cell] {
                    let pace = tied_pace + paces_per_w[step] * (craft.cells[cell].power_w + least_w);
                    self.agreement[cell].follow(if self.activity_runs[cell] { 1.0 } else { -1.0 }, pace);
                }
            }
        }
    }

    fn follow_starts(&mut self, craft: &Spacecraft, activity: usize, rules: &TaskRules, pace: f64) {
        let started = craft.started(activity, &self.runs[activity]);
        let (prices, share) = (&mut self.tasks[activity], RECENT_SHARE.max(1.0 / self.iterations as f64));
        for limit in rules.starts.iter().filter(|_| top_count(rules) > 0) {
            let first = started.partition_point(|it| it.run.start < limit.span.start);
            let mut count = 0;
            for step in limit.span.steps() {
                prices.usual_counts[step] += share * (count as f64 - prices.usual_counts[step]);
                count += usize::from(started.get(first + count).is_some_and(|it| it.run.start == step));
            }
        }
        if let (Some(following), Some(after)) = (&mut prices.following, rules.after) {
            let pace = pace * FOLLOWING_PACE * self.units.value * rules.duration.min as f64;
            following.follow(started, &craft.ends(after.task, &self.runs[after.task]), pace);
        }
    }

    fn follow_targets(&mut self, craft: &Spacecraft, activity: usize, pace: f64) {
        let mut counts = vec![0.0; craft.target_lengths.len()];
        for observation in &self.runs[activity] {
            counts[craft.lanes[observation.lane].site] += 1.0;
        }
        for (multiplier, count) in self.targets.iter_mut().zip(counts) {
            multiplier.follow_within(count, f64::NEG_INFINITY, 1.0, pace * TARGET_PACE * self.units.profit);
        }
    }

    fn each_price(&mut self, mut visit: impl FnMut(&mut f64)) {
        let windows = self.pointing.iter_mut().flat_map(|cut| &mut cut.windows);
        for multiplier in self.agreement.iter_mut().chain(&mut self.targets).chain(windows) {
            visit(&mut multiplier.price);
        }
        for task in &mut self.tasks {
            task.starts.iter_mut().for_each(|start| visit(&mut start.price));
            task.following
                .iter_mut()
                .flat_map(|it| &mut it.adjustments)
                .for_each(|multiplier| visit(&mut multiplier.price));
        }
        for buffer in &mut self.buffers {
            // The price at the end is given.
            let steps = buffer.levels.len();
            buffer.prices[..steps].iter_mut().for_each(&mut visit);
        }
    }

    /// Subgradient steps circle the best prices, so the mean of the last ones is better than any of them.
    pub fn add_to_mean(&mut self) {
        let (mut sums, mut place) = (std::mem::take(&mut self.price_sums), 0);
        self.each_price(|price| {
            match sums.get_mut(place) {
                Some(sum) => *sum += *price,
                None => sums.push(*price),
            }
            place += 1;
        });
        self.averaged += 1;
        self.price_sums = sums;
    }

    pub fn take_mean(&mut self) {
        let count = std::mem::take(&mut self.averaged) as f64;
        let mut sums = std::mem::take(&mut self.price_sums).into_iter();
        self.each_price(|price| *price = sums.next().map_or(*price, |sum| sum / count));
    }
}
