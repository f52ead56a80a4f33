//! Studies: many plans of variants of one mission. A study hands out jobs in batches and takes their answers back
//! in any order, so threads and web workers run it alike and with the same result.

mod front;
mod least;
mod point;
pub mod report;
pub mod topic;
mod variants;

use crate::job::{Answer, Options};
use crate::mission::Mission;
use crate::mission::Power;
use crate::physics::orbit::time::DAY_S;
use crate::support::error::Error;
use front::Front;

use crate::support::sort::Order;
pub use point::{Case, Point};
use topic::Topic;

#[derive(Clone, Debug)]
enum Driver {
    /// One batch, until it has gone out.
    Listed(Vec<Case>),
    Front(Front),
    Least,
}

#[derive(Clone, Debug)]
pub struct Study {
    pub topic: Topic,
    mission: Mission,
    options: Options,
    driver: Driver,
    finished: Vec<Point>,
}

impl Study {
    /// `power` is the mission's.
    pub fn new(mission: Mission, power: &[Power], topic: Topic, options: Options) -> Result<Self, Error> {
        let mission = Mission { trade_off: None, purpose: topic.purpose_for(&mission), ..mission };
        let driver = match topic {
            Topic::Front(points) => Driver::Front(Front::of(&mission, points, options.gap)?),
            Topic::SmallestBattery => Driver::Least,
            _ => Driver::Listed(variants::cases(&mission, power, &topic, options)?),
        };
        Ok(Self { topic, mission, options, driver, finished: Vec::new() })
    }

    /// Call it once every job of the last batch has been accepted. It is empty when the study is complete.
    pub fn next_batch(&mut self) -> Vec<Case> {
        match &mut self.driver {
            Driver::Listed(cases) => std::mem::take(cases),
            Driver::Least => {
                let case = |capacity_ah: f64| {
                    Case::new(capacity_ah, self.mission.with_capacity(|_| capacity_ah), self.options)
                };
                least::next_batch(&self.finished).into_iter().map(case).collect()
            }
            Driver::Front(front) => {
                let traded = |trade| Mission { trade_off: Some(trade), ..self.mission.clone() };
                let case = |trade| Case::new(0.0, traded(trade), self.options);
                front.next_batch(&self.finished).into_iter().map(case).collect()
            }
        }
    }

    /// Whether it is a study of this mission, or has it as a point.
    pub fn covers(&self, mission: &Mission) -> bool {
        let plain = Mission { trade_off: None, ..mission.bare() };
        let days =
            mission.start_time().zip(self.mission.start_time()).map_or(0.0, |(now, then)| now.since_s(then) / DAY_S);
        plain == self.mission.on_day(if self.topic == Topic::Year { days.round() as usize } else { 0 }).bare()
            || self.finished.iter().any(|point| point.mission().bare() == plain)
    }

    pub fn accept(&mut self, case: Case, answer: Answer) {
        let mut point = Point { case, answer };
        if let Driver::Front(_) = self.driver {
            point.case.x = point.parts().map_or(0.0, |parts| parts.shared);
        }
        self.finished.push(point);
    }

    /// In order of `x`. On a front, only plans that no other dominates.
    pub fn points(&self) -> Vec<&Point> {
        let mut points = match self.driver {
            Driver::Front(_) => front::undominated(&self.finished),
            _ => self.finished.iter().collect(),
        };
        points.order_by(|a, b| a.case.x.total_cmp(&b.case.x));
        points
    }

    /// If no job found a schedule, one that shows why.
    pub fn failure(&self) -> Option<&Point> {
        self.finished.first().filter(|_| self.finished.iter().all(|point| point.parts().is_none()))
    }
}
