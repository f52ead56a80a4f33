//! A node of the tree: the decisions that lead to it, and its bound.

use super::branching::Decision;
use super::branching::Rounding;
use crate::planner::problem::steps::Run;
use std::rc::Rc;

/// A decision, and those before it.
pub struct Path {
    pub decision: Decision,
    pub parent: Option<Rc<Path>>,
}

impl Drop for Path {
    /// Without recursion, as a path can be deeper than the stack.
    fn drop(&mut self) {
        let mut parent = self.parent.take();
        while let Some(mut path) = parent.and_then(Rc::into_inner) {
            parent = path.parent.take();
        }
    }
}

#[derive(Clone)]
pub struct Node {
    pub bound: f64,
    /// `bound` rounded down to an objective that a plan can have.
    pub attainable: f64,
    /// Among equals the newest goes first.
    pub serial: u64,
    pub path: Option<Rc<Path>>,
    /// With the parent's bound, for the pseudo-costs.
    pub rounding: Option<Rounding>,
    pub parent_bound: f64,
    /// The parent's mix, in case the master has forgotten it.
    pub profiles: Rc<[(usize, Rc<[Run]>)]>,
}

impl Node {
    pub fn root() -> Self {
        Self {
            bound: f64::INFINITY,
            attainable: f64::INFINITY,
            serial: 0,
            path: None,
            rounding: None,
            parent_bound: f64::INFINITY,
            profiles: Rc::new([]),
        }
    }
}

impl Ord for Node {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        self.attainable.total_cmp(&other.attainable).then(self.serial.cmp(&other.serial))
    }
}

impl PartialOrd for Node {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        self.serial == other.serial
    }
}

impl Eq for Node {}
