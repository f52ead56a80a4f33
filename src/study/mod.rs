//! Studies: many plans of variants of one mission. A study hands out jobs in batches and takes their answers back
//! in any order, so threads and web workers run it alike and with the same result.

mod front;
mod least;
pub mod report;
mod variants;

use crate::job::{Answer, Options, Request};
use crate::mission::Mission;
use crate::mission::setting::Setting;
use crate::mission::{Power, Purpose};
use crate::physics::orbit::time::DAY_S;
use crate::support::error::Error;
use front::Front;

pub const FRONT_GAP: f64 = 0.001;

/// What a study is of.
#[derive(Clone, Debug, PartialEq)]
pub enum Topic {
    /// Of shared against individual value, with up to this many points.
    Front(usize),
    Satellites,
    Redundancy,
    EnergyRate,
    DataRate,
    Spacing,
    /// Each imaging method, many times.
    Methods,
    /// One number, at each of these values.
    Sweep(Setting, Vec<f64>),
    Year,
    /// With and without.
    Battery,
    Wear,
    Current,
    Attitude,
    Body,
    SmallestBattery,
}

/// The ready-made studies: the name that the command line knows, and the page's.
pub const TOPICS: [(&str, &str, Topic); 14] = [
    ("year", "Over a year", Topic::Year),
    ("attitude", "Attitude", Topic::Attitude),
    ("body", "Body", Topic::Body),
    ("smallest-battery", "Smallest battery", Topic::SmallestBattery),
    ("battery", "With and without battery", Topic::Battery),
    ("wear", "Wear over 20 orbits", Topic::Wear),
    ("current", "Current limit", Topic::Current),
    ("pareto", "Pareto front", Topic::Front(6)),
    ("satellites", "By satellites", Topic::Satellites),
    ("redundancy", "By redundancy", Topic::Redundancy),
    ("energy-rate", "Gain by energy rate", Topic::EnergyRate),
    ("data-rate", "Gain by data rate", Topic::DataRate),
    ("spacing", "Total by spacing", Topic::Spacing),
    ("methods", "Compare the methods", Topic::Methods),
];

impl Topic {
    /// `None` if it suits any.
    pub fn purpose(&self) -> Option<Purpose> {
        match self {
            Self::Front(_) | Self::Satellites | Self::Redundancy | Self::Battery | Self::Wear | Self::Current => {
                Some(Purpose::Schedule)
            }
            Self::Sweep(..) | Self::Year | Self::Attitude | Self::Body | Self::SmallestBattery => None,
            Self::EnergyRate | Self::DataRate | Self::Spacing => Some(Purpose::Downlink),
            Self::Methods => Some(Purpose::Imaging),
        }
    }

    /// Evenly spaced, with both ends.
    pub fn sweep(setting: Setting, (from, to): (f64, f64), points: usize) -> Self {
        let value = |point: usize| from + (to - from) * point as f64 / (points - 1).max(1) as f64;
        let tidy =
            |value: f64| if setting.is_whole { value.round() } else { format!("{value:.5e}").parse().unwrap_or(value) };
        let values = (0..points).map(value).map(tidy).collect();
        Self::Sweep(setting, values)
    }

    pub fn needs_shared_tasks(&self) -> bool {
        matches!(self, Self::Front(_) | Self::Satellites | Self::Redundancy)
    }

    /// A study has many plans to make, so each gets less time and need not be proven.
    pub fn options(&self, mission: &Mission) -> Options {
        let (time_limit_s, gap) = match (self, self.purpose().unwrap_or(mission.purpose)) {
            (Self::Front(_), _) => (5.0, FRONT_GAP),
            (Self::Wear, _) => (3.0, 0.02),
            (_, Purpose::Schedule) => (5.0, 0.005),
            _ => (60.0, if mission.satellites.len() > 1 { 0.005 } else { 0.0 }),
        };
        Options { time_limit_s, gap, ..Options::default() }
    }
}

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
        let mission = Mission { trade_off: None, purpose: topic.purpose().unwrap_or(mission.purpose), ..mission };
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
        points.sort_by(|a, b| a.case.x.total_cmp(&b.case.x));
        points
    }

    /// If no job found a schedule, one that shows why.
    pub fn failure(&self) -> Option<&Point> {
        self.finished.first().filter(|_| self.finished.iter().all(|point| point.parts().is_none()))
    }
}

impl Case {
    fn new(x: f64, mission: Mission, options: Options) -> Self {
        let purpose = mission.purpose;
        Self { x, label: None, request: Request::new(mission, purpose, options) }
    }
}

impl Point {
    pub fn mission(&self) -> &Mission {
        &self.case.request.mission
    }

    fn has_plan(&self) -> bool {
        matches!(
            self.answer.summary(self.mission()).status,
            crate::planner::report::Status::Optimal | crate::planner::report::Status::Feasible
        )
    }

    pub fn parts(&self) -> Option<crate::planner::check::schedule::Parts> {
        self.answer.schedule()?.parts
    }

    /// How far from the best it may be. A Pareto point's second search may have used all of the accepted gap.
    pub fn gap(&self) -> f64 {
        let summary = self.answer.summary(self.mission());
        let trade = self.mission().trade_off.filter(|_| summary.status != crate::planner::report::Status::Optimal);
        summary.gap().max(trade.map_or(0.0, |trade| trade.gap))
    }
}
