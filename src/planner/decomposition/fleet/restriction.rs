//! What the other satellites, or a branching decision, take away from one satellite's freedom.

use crate::planner::decomposition::spacecraft::{Kind, Spacecraft};
use crate::planner::problem::steps::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Restriction {
    CloseCell(usize),
    CloseTarget(usize),
    /// A task must run in a step, or may not.
    Step {
        activity: usize,
        step: usize,
        runs: bool,
    },
    Starts {
        activity: usize,
        limit: usize,
        least: usize,
        most: usize,
    },
}

impl Restriction {
    pub fn apply(self, craft: &mut Spacecraft) {
        match self {
            Self::CloseCell(cell) => craft.cells[cell].is_open = false,
            Self::CloseTarget(target) => {
                for lane in craft.lanes.iter().filter(|lane| lane.site == target) {
                    if let Kind::Sensor { .. } = craft.activities[lane.activity].kind {
                        craft.cells[lane.cells(lane.span)].iter_mut().for_each(|cell| cell.is_open = false);
                    }
                }
            }
            Self::Step { activity, step, runs: false } => {
                for lane in &craft.lanes[craft.activities[activity].lanes.clone()] {
                    craft.cells[lane.cell(step)].is_open = false;
                }
            }
            Self::Step { activity, step, runs: true } => {
                if let Some(rules) = craft.activities[activity].rules_mut() {
                    rules.forced[step] = true;
                }
            }
            Self::Starts { activity, limit, least, most } => {
                if let Some(rules) = craft.activities[activity].rules_mut() {
                    rules.starts[limit].allowed = rules.starts[limit].allowed.meet(Span::new(least, most));
                }
            }
        }
    }
}
