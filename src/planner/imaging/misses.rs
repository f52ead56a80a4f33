//! Why each target that a plan leaves out was left out.

use serde::{Deserialize, Serialize};

use super::flow::{Flow, State};
use crate::planner::problem::imaging::{Observation, Window};

/// From the least hopeful to the most. A target gets the last that holds for any of its windows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Miss {
    NoSensor,
    NeverVisible,
    Night,
    TooBrief,
    NoPower,
    TooLate,
    Cancelled,
    SensorBusy,
    Memory,
    Energy,
    /// It would fit the plan as it stands.
    NotChosen,
}

impl Miss {
    pub fn words(self) -> &'static str {
        match self {
            Self::NoSensor => "no satellite has its kind of sensor",
            Self::NeverVisible => "never visible while it is wanted",
            Self::Night => "never visible for long enough by day",
            Self::TooBrief => "never visible for long enough",
            Self::NoPower => "needs more power than the satellite can give",
            Self::TooLate => "requested too late",
            Self::Cancelled => "cancelled",
            Self::SensorBusy => "the sensor is busy or turning",
            Self::Memory => "not enough memory",
            Self::Energy => "not enough energy",
            Self::NotChosen => "fits, but the method passed it over",
        }
    }
}

/// For each target that has a window and is not observed.
pub fn misses(flow: &Flow, plan: &[Observation]) -> Vec<Option<Miss>> {
    let problem = flow.problem;
    let mut states = vec![flow.start()];
    plan.iter().for_each(|it| states.extend(states.last().and_then(|&state| flow.observe(state, it.exactly()))));
    let lacking = |state: State, window: Window| {
        let (joules, _) = flow.lack(&flow.advanced(state, window.last_s), &problem.targets[window.target]);
        if joules > 0.0 { Miss::Energy } else { Miss::Memory }
    };
    // With the window's target put in before the plan's observation of this index.
    let inserted = |place: usize, window: Window| {
        let (before, duration_s) = (*states.get(place)?, problem.targets[window.target].duration_s);
        let by_s = plan.get(place).map_or(Some(window.last_s), |next| next.start_s.checked_sub(duration_s))?;
        let window = Window { last_s: window.last_s.min(by_s), ..window };
        (window.first_s.max(before.free_s) <= window.last_s).then_some(())?;
        let mut rest = [window].into_iter().chain(plan[place..].iter().map(Observation::exactly));
        let all =
            rest.try_fold(before, |state, window| flow.observe(state, window).ok_or_else(|| lacking(state, window)));
        Some(all.err().unwrap_or(Miss::NotChosen))
    };
    let mut misses = vec![None; problem.targets.len()];
    for &window in &problem.windows {
        let target = &problem.targets[window.target];
        let heard_s = if target.urgent { target.arrives_s } else { target.arrives_s.next_multiple_of(problem.unit_s) };
        let window = Window { first_s: window.first_s.max(heard_s), ..window };
        let miss = if target.cancelled_s < problem.horizon_s() {
            Miss::Cancelled
        } else if window.first_s > window.last_s {
            Miss::TooLate
        } else {
            let place = |time_s: usize| plan.partition_point(|it| it.start_s <= time_s);
            (place(window.first_s)..=place(window.last_s))
                .filter_map(|it| inserted(it, window))
                .max()
                .unwrap_or(Miss::SensorBusy)
        };
        misses[window.target] = misses[window.target].max(Some(miss));
    }
    plan.iter().for_each(|observation| misses[observation.target] = None);
    misses
}
