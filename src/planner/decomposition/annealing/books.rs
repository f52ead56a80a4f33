//! The loads, levels and value of a draft, kept up to date move by move.

use super::draft::Draft;
use super::levels::Levels;
use crate::planner::decomposition::spacecraft::flight::Flight;
use crate::planner::decomposition::spacecraft::{CHARGE, LaneRun, MEMORY, Runs, Spacecraft};

/// One step as it was before the move under way.
struct Before {
    step: usize,
    load_w: f64,
    gains: [f64; 2],
}

pub struct Books<'a> {
    craft: &'a Spacecraft,
    load_w: Vec<f64>,
    pub levels: [Levels<'a>; 2],
    /// Less the wear, and without what the last levels earn.
    earned: f64,
    trial_earned: f64,
    /// By buffer and step: what a move is credited for each unit that it saves, whether or not that is used.
    pub credits: [Vec<f64>; 2],
    before: Vec<Before>,
}

impl<'a> Books<'a> {
    pub fn new(craft: &'a Spacecraft, runs: &Runs) -> Self {
        let flight = Flight::of(craft, runs);
        let gains = |buffer: usize| (0..craft.steps).map(|step| flight.gains(craft, step)[buffer]).collect();
        let levels = [CHARGE, MEMORY].map(|buffer| Levels::new(&craft.buffers[buffer], gains(buffer)));
        let earned = flight.earned - (0..craft.steps).map(|step| flight.wear(craft, step)).sum::<f64>();
        Self {
            craft,
            load_w: flight.load_w,
            levels,
            earned,
            trial_earned: earned,
            credits: [0; 2].map(|_| vec![0.0; craft.steps]),
            before: Vec::new(),
        }
    }

    /// It is the plan's own only while no buffer is short.
    pub fn value(&self) -> f64 {
        self.earned + self.levels.iter().map(Levels::worth).sum::<f64>()
    }

    /// What the draft's move gains, with shortages at their prices. `None` if it overloads a step.
    pub fn try_out(&mut self, draft: &Draft) -> Option<f64> {
        let craft = self.craft;
        let (mut gain, mut credit, [charge, memory]) = (0.0, 0.0, &mut self.levels);
        for edit in &draft.edits {
            if let Some(rules) = craft.activities[edit.activity].rules() {
                let earned = |it: Option<LaneRun>| it.map_or(0.0, |it| rules.start_value[it.run.start]);
                gain += earned(edit.new) - earned(edit.old);
            }
        }
        for difference in &draft.differences {
            let (sign, mut has_data) = (if difference.is_added { 1.0 } else { -1.0 }, false);
            for cell in &craft.cells[craft.lanes[difference.lane].cells(difference.steps)] {
                let step = cell.step as usize;
                let load_w = self.load_w[step];
                self.before.push(Before { step, load_w, gains: [charge.gains[step], memory.gains[step]] });
                self.load_w[step] += sign * cell.power_w;
                let (charged, wear) = craft.charging(step, self.load_w[step]);
                gain += sign * cell.value - if craft.has_wear() { wear - craft.charging(step, load_w).1 } else { 0.0 };
                credit += self.credits[CHARGE][step] * (charged - charge.gains[step])
                    - self.credits[MEMORY][step] * sign * cell.data_mb;
                charge.gains[step] = charged;
                memory.gains[step] -= sign * cell.data_mb;
                has_data |= cell.data_mb != 0.0;
            }
            if craft.buffers[CHARGE].exists {
                charge.touch(difference.steps.steps());
            }
            if has_data {
                memory.touch(difference.steps.steps());
            }
        }
        charge.work += 5 * self.before.len();
        self.before.iter().all(|it| self.load_w[it.step] <= craft.power.max_load_w[it.step]).then_some(())?;
        self.trial_earned = self.earned + gain;
        Some(gain + credit + charge.try_out() + memory.try_out())
    }

    pub fn keep(&mut self) {
        self.earned = self.trial_earned;
        self.before.clear();
        self.levels.iter_mut().for_each(Levels::keep);
    }

    pub fn undo(&mut self) {
        while let Some(Before { step, load_w, gains }) = self.before.pop() {
            self.load_w[step] = load_w;
            self.levels.iter_mut().zip(gains).for_each(|(levels, gain)| levels.gains[step] = gain);
        }
        self.levels.iter_mut().for_each(Levels::undo);
    }
}
