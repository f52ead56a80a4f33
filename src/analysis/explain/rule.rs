//! The rules of a mission that a user could loosen, each with a dial from "as written" to "gone".

use crate::mission::values::Limits;
use crate::mission::{Mission, Task};
use crate::mission::{Purpose, Satellite};
use crate::support::words;

/// Where a task is written.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TaskRef {
    /// `None` for a shared task.
    pub satellite: Option<usize>,
    /// It is that satellite's own rules for a shared task.
    pub own_rules: bool,
    pub index: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pair {
    Starts,
    Duration,
    Period,
    TotalStarts,
    Concurrent,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TaskRule {
    Min(Pair),
    Max(Pair),
    Window,
    Pinned,
    Forbidden,
    Windows,
    Light,
    Sight,
    Region,
    Throughout,
    Synchronous,
    Needs,
    After,
    Attitude,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SatelliteRule {
    Exclusive(usize),
    Floor,
    FinalMin,
    FinalMax,
    Current,
    Memory,
    FinalData,
    RadioNeeds,
    /// What its tasks did before the plan.
    History,
    // These are never part of a conflict, but can be part of a fix.
    DataRate,
    Bus,
    Initial,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rule {
    Task(TaskRef, TaskRule),
    Satellite(usize, SatelliteRule),
}

impl TaskRef {
    pub fn all(mission: &Mission) -> Vec<Self> {
        let lists = (0..mission.satellites.len()).flat_map(|index| [(Some(index), false), (Some(index), true)]);
        let firsts = [(None, false)].into_iter().chain(lists).map(|(satellite, own_rules)| Self {
            satellite,
            own_rules,
            index: 0,
        });
        firsts.flat_map(|first| (0..first.siblings(mission).len()).map(move |index| Self { index, ..first })).collect()
    }

    fn siblings(self, mission: &Mission) -> &[Task] {
        match self.satellite.map(|satellite| &mission.satellites[satellite]) {
            Some(satellite) => {
                if self.own_rules {
                    &satellite.own_rules
                } else {
                    &satellite.tasks
                }
            }
            None => &mission.shared_tasks,
        }
    }

    pub fn get(self, mission: &Mission) -> &Task {
        &self.siblings(mission)[self.index]
    }

    pub fn list(self, mission: &mut Mission) -> &mut Vec<Task> {
        match self.satellite.map(|satellite| &mut mission.satellites[satellite]) {
            Some(satellite) => {
                if self.own_rules {
                    &mut satellite.own_rules
                } else {
                    &mut satellite.tasks
                }
            }
            None => &mut mission.shared_tasks,
        }
    }

    pub fn name(self, mission: &Mission) -> String {
        self.get(mission).name.clone() + &self.satellite.map_or(String::new(), |satellite| on(mission, satellite))
    }

    /// Those that it really has.
    pub fn rules(self, mission: &Mission) -> Vec<Rule> {
        use {Pair::*, TaskRule::*};
        let pairs = [Concurrent, TotalStarts, Duration, Starts, Period];
        let all =
            [Synchronous, Attitude, Needs, After, Forbidden, Pinned, Window, Windows, Light, Sight, Region, Throughout]
                .into_iter()
                .chain(pairs.into_iter().flat_map(|pair| [Min(pair), Max(pair)]));
        all.map(|rule| Rule::Task(self, rule)).filter(|rule| rule.travel(mission) > 0).collect()
    }
}

/// Names the satellite, if there are several.
pub fn on(mission: &Mission, satellite: usize) -> String {
    if mission.satellites.len() > 1 { format!(" on {}", mission.satellites[satellite].name) } else { String::new() }
}

impl Pair {
    fn of(self, task: &Task) -> Limits {
        [task.starts, task.duration, task.period, task.total_starts, task.concurrent][self as usize]
    }

    fn slot(self, task: &mut Task) -> &mut Limits {
        match self {
            Self::Starts => &mut task.starts,
            Self::Duration => &mut task.duration,
            Self::Period => &mut task.period,
            Self::TotalStarts => &mut task.total_starts,
            Self::Concurrent => &mut task.concurrent,
        }
    }
}

/// Hundredths, rounded so that a dial in whole hundredths gives tidy numbers.
fn hundredths(value: f64) -> usize {
    (value * 100.0 - 1e-9).ceil().max(0.0) as usize
}

/// A notch of the memory's dials.
const NOTCH_BITS: f64 = words::BITS_PER_MB / 10.0;

fn notches_of(bits: f64) -> usize {
    (bits / NOTCH_BITS - 1e-9).ceil().clamp(0.0, 1e9) as usize
}

fn data_travel(mission: &Mission, satellite: &Satellite, rule: SatelliteRule) -> usize {
    let data = satellite.data;
    let most_bps = |task: &Task| task.modes.iter().map(|mode| mode.data_bps).fold(task.data_bps, f64::max);
    let rate_bps = data.rate_bps + mission.tasks_of(satellite).map(most_bps).sum::<f64>();
    let most_bits = data.initial_bits + rate_bps * mission.horizon_s();
    match rule {
        _ if mission.purpose != Purpose::All => 0,
        SatelliteRule::Memory => notches_of(most_bits - data.capacity_bits),
        SatelliteRule::FinalData => data.final_bits_max.map_or(0, |final_bits| notches_of(most_bits - final_bits)),
        SatelliteRule::DataRate => data.rate_bps.ceil().min(1e9) as usize,
        _ => usize::from(!satellite.radio.needs.is_empty()),
    }
}

impl Rule {
    pub fn of_satellite(mission: &Mission, satellite: usize) -> Vec<Self> {
        use SatelliteRule::*;
        // Later groups first, so that removing one leaves the others' numbers as they were.
        let groups = (0..mission.satellites[satellite].exclusive.len()).rev().map(Exclusive);
        let all = groups
            .chain([History, RadioNeeds, FinalData, Memory, Current, FinalMax, FinalMin, Floor])
            .map(|rule| Self::Satellite(satellite, rule));
        all.filter(|rule| rule.travel(mission) > 0).collect()
    }

    /// The notches from "as written" to "gone"; 0 if the mission has no such rule.
    pub fn travel(self, mission: &Mission) -> usize {
        let steps = mission.steps;
        match self {
            Self::Task(task, rule) => {
                let task = task.get(mission);
                match rule {
                    TaskRule::Min(pair) => pair
                        .of(task)
                        .span()
                        .min
                        .saturating_sub(usize::from(matches!(pair, Pair::Duration | Pair::Period))),
                    TaskRule::Max(Pair::Concurrent) => {
                        mission.satellites.len().saturating_sub(task.concurrent.span().max)
                    }
                    TaskRule::Max(Pair::TotalStarts) => {
                        (steps * mission.satellites.len()).saturating_sub(task.total_starts.span().max)
                    }
                    TaskRule::Max(pair) => {
                        (steps + usize::from(pair == Pair::Period)).saturating_sub(pair.of(task).span().max)
                    }
                    TaskRule::Window => task
                        .window
                        .span()
                        .min
                        .max(mission.orbit_steps.unwrap_or(steps).saturating_sub(task.window.span().max)),
                    TaskRule::Pinned => usize::from(!task.pinned.is_empty()),
                    TaskRule::Forbidden => usize::from(!task.forbidden.is_empty()),
                    TaskRule::Windows => usize::from(!task.windows.is_empty()),
                    TaskRule::Light => usize::from(task.light.is_some()),
                    TaskRule::Sight => usize::from(!task.in_sight_of.is_empty()),
                    TaskRule::Region => usize::from(task.region.is_some()),
                    TaskRule::Throughout => usize::from(!task.throughout_passes_of.is_empty()),
                    TaskRule::Needs => usize::from(!task.needs.is_empty()),
                    TaskRule::After => usize::from(task.after.is_some()),
                    TaskRule::Attitude => usize::from(task.attitude.is_some()),
                    TaskRule::Synchronous => usize::from(task.synchronous),
                }
            }
            Self::Satellite(satellite, rule) => match (rule, &mission.satellites[satellite].battery) {
                (SatelliteRule::Exclusive(_), _) => 1,
                (SatelliteRule::Bus, _) => hundredths(mission.satellites[satellite].bus_w),
                (SatelliteRule::History, _) => usize::from(!mission.satellites[satellite].history.is_empty()),
                (
                    SatelliteRule::Memory
                    | SatelliteRule::FinalData
                    | SatelliteRule::RadioNeeds
                    | SatelliteRule::DataRate,
                    _,
                ) => data_travel(mission, &mission.satellites[satellite], rule),
                (_, None) => 0,
                (SatelliteRule::Initial, Some(battery)) => hundredths(1.0 - battery.initial_soc),
                (SatelliteRule::Floor, Some(battery)) => hundredths(battery.min_soc),
                (SatelliteRule::FinalMin, Some(battery)) => hundredths(battery.final_soc_min.unwrap_or(0.0)),
                (SatelliteRule::FinalMax, Some(battery)) => hundredths(1.0 - battery.final_soc_max.unwrap_or(1.0)),
                (SatelliteRule::Current, Some(battery)) => {
                    let satellite = &mission.satellites[satellite];
                    let tasks_w: f64 = mission.tasks_of(satellite).map(Task::peak_power_w).sum();
                    let peak_w = (satellite.peak_fixed_w() + tasks_w) * mission.load_factor();
                    hundredths(peak_w / battery.voltage_v - battery.max_current_a)
                }
            },
        }
    }

    /// Turns the dial by `notches`, at most its travel.
    pub fn loosen(self, mission: &mut Mission, notches: usize) {
        let gone = notches >= self.travel(mission);
        let lower = |value: f64| hundredths(value).saturating_sub(notches) as f64 / 100.0;
        let enlarge = |bits: f64| ((bits / NOTCH_BITS).ceil() + notches as f64) * NOTCH_BITS;
        let raise = |value: f64| (hundredths(value) + notches) as f64 / 100.0;
        match self {
            Self::Task(task, rule) => {
                let task = &mut task.list(mission)[task.index];
                let down = |side: Option<usize>| side.map(|side| side.saturating_sub(notches)).filter(|_| !gone);
                let up = |side: Option<usize>| side.map(|side| side.saturating_add(notches)).filter(|_| !gone);
                match rule {
                    TaskRule::Min(pair) => pair.slot(task).0 = down(pair.of(task).0),
                    TaskRule::Max(pair) => pair.slot(task).1 = up(pair.of(task).1),
                    TaskRule::Window => task.window = Limits(down(task.window.0), up(task.window.1)),
                    TaskRule::Pinned => task.pinned.clear(),
                    TaskRule::Forbidden => task.forbidden.clear(),
                    TaskRule::Windows => task.windows.clear(),
                    TaskRule::Light => task.light = None,
                    TaskRule::Sight => task.in_sight_of.clear(),
                    TaskRule::Region => task.region = None,
                    TaskRule::Throughout => task.throughout_passes_of.clear(),
                    TaskRule::Needs => task.needs.clear(),
                    TaskRule::After => task.after = None,
                    TaskRule::Attitude => task.attitude = None,
                    TaskRule::Synchronous => task.synchronous = false,
                }
            }
            Self::Satellite(satellite, rule) => {
                let satellite = &mut mission.satellites[satellite];
                match (rule, &mut satellite.battery) {
                    (SatelliteRule::Exclusive(group), _) => satellite.exclusive[group].clear(),
                    (SatelliteRule::Bus, _) => satellite.bus_w = lower(satellite.bus_w),
                    (SatelliteRule::History, _) => satellite.history.clear(),
                    (SatelliteRule::RadioNeeds, _) => satellite.radio.needs.clear(),
                    (SatelliteRule::Memory, _) => satellite.data.capacity_bits = enlarge(satellite.data.capacity_bits),
                    (SatelliteRule::FinalData, _) => {
                        satellite.data.final_bits_max = satellite.data.final_bits_max.map(enlarge).filter(|_| !gone)
                    }
                    (SatelliteRule::DataRate, _) => {
                        satellite.data.rate_bps =
                            if gone { 0.0 } else { satellite.data.rate_bps.ceil() - notches as f64 }
                    }
                    (_, None) => {}
                    (SatelliteRule::Initial, Some(battery)) => {
                        battery.initial_soc = raise(battery.initial_soc).min(1.0)
                    }
                    (SatelliteRule::Floor, Some(battery)) => battery.min_soc = lower(battery.min_soc),
                    (SatelliteRule::FinalMin, Some(battery)) => {
                        battery.final_soc_min = battery.final_soc_min.map(lower).filter(|_| !gone)
                    }
                    (SatelliteRule::FinalMax, Some(battery)) => {
                        battery.final_soc_max = battery.final_soc_max.map(raise).filter(|_| !gone)
                    }
                    (SatelliteRule::Current, Some(battery)) => battery.max_current_a = raise(battery.max_current_a),
                }
            }
        }
    }

    pub fn removed(rules: &[Self], mission: &Mission) -> Mission {
        let mut loose = mission.clone();
        rules.iter().for_each(|rule| rule.loosen(&mut loose, rule.travel(mission)));
        loose
    }
}
