//! A part of a plan starts from the whole satellite's prices.

use super::dual::Dual;
use super::multiplier::Multiplier;
use crate::planner::decomposition::spacecraft::part::Part;
use crate::planner::decomposition::spacecraft::{Kind, Spacecraft};

impl Dual {
    /// `self` is of `whole`. The part is steered towards the levels of the plan that it is cut from.
    pub fn of_part(&self, whole: &Spacecraft, part: &Part) -> Self {
        let (craft, steps) = (&part.craft, part.stretch.steps());
        let mut dual = Self::with_units(craft, true, self.units);
        let copied = |multiplier: &Multiplier| Multiplier::at(multiplier.price);
        dual.usual_slopes.copy_from_slice(&self.usual_slopes[steps.clone()]);
        for (index, (own, from)) in dual.buffers.iter_mut().zip(&self.buffers).enumerate() {
            own.prices[..craft.steps].copy_from_slice(&from.prices[steps.clone()]);
            own.levels = part.levels[1..].iter().map(|levels| levels[index]).collect();
        }
        for (lane, &index) in craft.lanes.iter().zip(&part.lanes) {
            let from = whole.lanes[index];
            let cells = from.cells(from.span.within(part.stretch));
            for (own, from) in dual.agreement[lane.cells(lane.span)].iter_mut().zip(&self.agreement[cells]) {
                *own = copied(from);
            }
            if let Kind::Sensor { .. } = craft.activities[lane.activity].kind
                && let Some(target) = self.targets.get(lane.site)
            {
                dual.targets[lane.site] = copied(target);
            }
        }
        for cut in &mut dual.pointing {
            let Some(from) = self.pointing.iter().find(|from| from.task == part.activities[cut.task]) else { continue };
            let first_lane = whole.activities[from.sensor].lanes.start;
            for (window, &lane) in cut.windows.iter_mut().zip(&part.lanes[craft.activities[cut.sensor].lanes.clone()]) {
                *window = copied(&from.windows[lane - first_lane]);
            }
        }
        for (own, &activity) in dual.tasks.iter_mut().zip(&part.activities) {
            let from = &self.tasks[activity];
            if let (Some(own), Some(from)) = (&mut own.following, &from.following) {
                own.adjustments = from.adjustments[steps.clone()].iter().map(copied).collect();
            }
        }
        dual
    }
}
