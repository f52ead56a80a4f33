//! Studies: many plans of variants of one mission. A study hands out jobs in batches and takes their plans back
//! in any order, so threads and web workers run it alike and with the same result.

mod front;

use crate::job::{Options, Request};
use crate::schedule::report::relative_gap;
use crate::{Error, Mission, Plan, Status};
use front::Front;

pub const FRONT_GAP: f64 = 0.001;

/// A variant and its plan.
#[derive(Clone, Debug, PartialEq)]
pub struct Point {
    /// The swept setting, or on a Pareto front the shared value.
    pub x: f64,
    pub mission: Mission,
    pub plan: Plan,
}

impl Point {
    /// How far from the best it may be. A Pareto point's second search may have used all of the accepted gap.
    pub fn gap(&self) -> f64 {
        let own =
            self.plan.objective.zip(self.plan.bound).map_or(0.0, |(objective, bound)| relative_gap(objective, bound));
        self.mission.trade_off.filter(|_| self.plan.status != Status::Optimal).map_or(own, |trade| own.max(trade.gap))
    }
}

/// A setting to vary.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Setting {
    Satellites,
    RedundancyWeight,
}

impl Setting {
    fn values(self, mission: &Mission) -> Vec<f64> {
        let mut values: Vec<f64> = match self {
            Self::Satellites => {
                let most = mission.satellites.len().max(5);
                (0..6).map(|point| (1 + (point * (most - 1)).div_ceil(5)) as f64).collect()
            }
            Self::RedundancyWeight => (0..10).map(|point| f64::from(2 * point)).collect(),
        };
        values.dedup();
        values
    }

    fn of(self, mission: &Mission) -> f64 {
        if self == Self::Satellites { mission.satellites.len() as f64 } else { mission.redundancy_weight }
    }

    fn applied(self, mission: &Mission, value: f64) -> Mission {
        let mut variant = mission.clone();
        match self {
            Self::Satellites if value == self.of(mission) => {}
            Self::Satellites => variant.set_count(value as usize),
            Self::RedundancyWeight => variant.redundancy_weight = value,
        }
        variant
    }
}

#[derive(Clone, Debug)]
enum Kind {
    Front(Front),
    /// The setting, and whether its one batch has gone out.
    Sweep(Setting, bool),
}

#[derive(Clone, Debug)]
pub struct Study {
    mission: Mission,
    options: Options,
    kind: Kind,
    finished: Vec<Point>,
}

impl Study {
    fn new(mission: Mission, options: Options, kind: Kind) -> Self {
        Self { mission: Mission { trade_off: None, ..mission }, options, kind, finished: Vec::new() }
    }

    /// The Pareto front of shared against individual value, with up to `points` points.
    pub fn front(mission: Mission, points: usize, options: Options) -> Result<Self, Error> {
        if mission.shared_tasks.is_empty() {
            return Err(Error::at(
                "shared_tasks",
                "there are none, so there is nothing to trade off. Add a shared task",
            ));
        }
        if mission.orbit_steps.is_some() {
            return Err(Error::at("orbit_steps", "a Pareto front cannot be planned orbit by orbit. Plan all at once"));
        }
        Ok(Self::new(mission, options, Kind::Front(Front::new(points, options.gap))))
    }

    pub fn sweep(mission: Mission, setting: Setting, options: Options) -> Result<Self, Error> {
        if setting == Setting::RedundancyWeight && !mission.shared_tasks.iter().any(|task| task.redundant) {
            return Err(Error::new(
                "no shared task is redundant, so the weight changes nothing. Mark one as redundant",
            ));
        }
        Ok(Self::new(mission, options, Kind::Sweep(setting, false)))
    }

    /// Call it once every job of the last batch has been accepted. It is empty when the study is complete.
    pub fn next_batch(&mut self) -> Vec<Request> {
        let missions: Vec<Mission> = match &mut self.kind {
            Kind::Front(front) => {
                let trades = front.next_batch(&self.finished).into_iter();
                trades.map(|trade| Mission { trade_off: Some(trade), ..self.mission.clone() }).collect()
            }
            Kind::Sweep(_, true) => Vec::new(),
            Kind::Sweep(setting, begun) => {
                *begun = true;
                setting.values(&self.mission).into_iter().map(|value| setting.applied(&self.mission, value)).collect()
            }
        };
        missions.into_iter().map(|mission| Request { mission, options: self.options, previous: Vec::new() }).collect()
    }

    /// Whether it is a study of this mission, or has it as a point.
    pub fn covers(&self, mission: &Mission) -> bool {
        let plain = Mission { trade_off: None, name: self.mission.name.clone(), ..mission.clone() };
        plain == self.mission || self.finished.iter().any(|point| point.mission == plain)
    }

    /// `None` for a Pareto front.
    pub fn setting(&self) -> Option<Setting> {
        if let Kind::Sweep(setting, _) = self.kind { Some(setting) } else { None }
    }

    pub fn accept(&mut self, mission: Mission, plan: Plan) {
        let x = match self.kind {
            Kind::Front(_) => plan.parts.map_or(0.0, |parts| parts.shared),
            Kind::Sweep(setting, _) => setting.of(&mission),
        };
        self.finished.push(Point { x, mission, plan });
    }

    /// In order of `x`. On a front, only plans that no other dominates.
    pub fn points(&self) -> Vec<Point> {
        let mut points = match self.kind {
            Kind::Front(_) => front::undominated(&self.finished),
            Kind::Sweep(..) => self.finished.iter().collect(),
        };
        points.sort_by(|a, b| a.x.total_cmp(&b.x));
        points.into_iter().cloned().collect()
    }

    /// If no job found a plan, one that shows why.
    pub fn failure(&self) -> Option<&Point> {
        self.finished.first().filter(|_| self.finished.iter().all(|point| point.plan.parts.is_none()))
    }
}
