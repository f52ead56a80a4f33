//! One variant of a mission, before and after it is planned.

use crate::job::{Answer, Options, Request};
use crate::mission::Mission;
use crate::planner::check::schedule::Parts;
use crate::planner::report::{Engine, Status};

/// One variant to plan.
#[derive(Clone, Debug, PartialEq)]
pub struct Case {
    pub x: f64,
    /// Where the variants are kinds and not amounts.
    pub label: Option<String>,
    pub request: Request,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Point {
    pub case: Case,
    pub answer: Answer,
}

impl Case {
    pub fn new(x: f64, mission: Mission, options: Options) -> Self {
        let purpose = mission.purpose;
        Self { x, label: None, request: Request::new(mission, purpose, options) }
    }
}

impl Point {
    pub fn mission(&self) -> &Mission {
        &self.case.request.mission
    }

    /// Whether it was planned by the thesis's method, to set beside the plan of the whole horizon.
    pub fn is_baseline(&self) -> bool {
        self.case.request.options.engine == Engine::OrbitByOrbit
    }

    pub fn has_plan(&self) -> bool {
        matches!(self.answer.summary(self.mission()).status, Status::Optimal | Status::Feasible)
    }

    pub fn parts(&self) -> Option<Parts> {
        self.answer.schedule()?.parts
    }

    /// How far from the best it may be. A Pareto point's second search may have used all of the accepted gap.
    pub fn gap(&self) -> f64 {
        let summary = self.answer.summary(self.mission());
        let trade = self.mission().trade_off.filter(|_| summary.status != Status::Optimal);
        summary.gap().max(trade.map_or(0.0, |trade| trade.gap))
    }
}
