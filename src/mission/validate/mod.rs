//! Finds every fault of a mission at once, each at its field.

mod drawn;
mod exercise;
mod links;
mod parts;
mod place;
mod power;
mod station;
mod task;
mod warnings;

use parts::{validate_battery, validate_imaging, validate_orbit};
use place::{DATE_FORM, Place};

use super::limits::{self, Range};
use super::satellite::{RADIO, SENSOR};
use super::values::Body;
use super::{Mission, Satellite, Task};
use crate::physics::orbit::time::{DAY_S, Utc};
use crate::support::error::Error;
use parts::validate_attitude;

fn checked(check: impl FnOnce(&mut Place)) -> Result<(), Error> {
    let mut faults = Vec::new();
    check(&mut Place { path: String::new(), faults: &mut faults });
    if faults.is_empty() { Ok(()) } else { Err(Error { faults }) }
}

impl Mission {
    pub(crate) fn validate(&self) -> Result<(), Error> {
        self.check_size()?;
        checked(|place| {
            self.validate_parts(place);
            exercise::validate_exercise(self, &mut place.at("exercise"));
        })
    }

    /// Leaves out the exercise, which no plan depends on, and whose checks would add to the worker's download.
    pub(crate) fn validate_for_planning(&self) -> Result<(), Error> {
        self.check_size()?;
        checked(|place| self.validate_parts(place))
    }

    pub(super) fn check_size(&self) -> Result<(), Error> {
        checked(|place| self.validate_size(place))
    }

    fn validate_size(&self, place: &mut Place) {
        place.number("format", self.format as f64, Range { min: 1.0, max: super::FORMAT as f64 });
        place.number("steps", self.steps as f64, limits::STEPS);
        place.number("step_s", self.step_s, limits::STEP_S);
        place.count("satellites", self.satellites.len(), limits::MAX_SATELLITES);
        place.count("stations", self.stations.len(), limits::MAX_STATIONS);
        if self.satellites.is_empty() {
            place.fault("satellites", "is empty, but needs at least one satellite");
        }
        if !place.faults.is_empty() {
            return;
        }
        if self.horizon_s() > limits::MAX_HORIZON_DAYS * DAY_S {
            place.fault("steps", format!("the horizon may be at most {} days. Shorten it", limits::MAX_HORIZON_DAYS));
        }
        let tasks: usize = self
            .satellites
            .iter()
            .map(|satellite| self.tasks_of(satellite).map(|task| task.modes.len().max(1)).sum::<usize>().max(1))
            .sum();
        if tasks.saturating_mul(self.steps) > limits::MAX_TASK_STEPS {
            let most = limits::MAX_TASK_STEPS / tasks;
            place.fault(
                "steps",
                format!("with {tasks} tasks in all there may be at most {most} steps. Use longer steps"),
            );
        }
    }

    fn validate_parts(&self, place: &mut Place) {
        place.name("name", &self.name);
        place.number("value_per_mb", self.value_per_mb, limits::WEIGHT);
        place.number("redundancy_weight", self.redundancy_weight, limits::WEIGHT);
        if self.start.as_deref().is_some_and(|start| Utc::parse(start).is_none()) {
            place.fault("start", DATE_FORM);
        }
        if self.launch.as_deref().is_some_and(|launch| Utc::parse(launch).is_none()) {
            place.fault("launch", DATE_FORM);
        }
        place.number("life_years", self.life_years, limits::LIFE_YEARS);
        place.number("required_margin", self.required_margin, limits::MARGIN);
        place.number("reserve", self.reserve, limits::RESERVE);
        if self.orbit_steps.is_some_and(|length| length == 0 || !self.steps.is_multiple_of(length)) {
            place.fault("orbit_steps", "the horizon must be a whole number of orbits of this length. Change either");
        }
        if let Some(trade) = self.trade_off {
            place.number("trade_off.gap", trade.gap, limits::FRACTION);
            place.number("trade_off.other_at_least", trade.other_at_least, Range { min: -1e15, max: 1e15 });
            if self.orbit_steps.is_some() {
                place.fault(
                    "trade_off",
                    "a Pareto point cannot have rules for each orbit (orbit_steps). Remove one of the two",
                );
            }
        }
        if let Some(pattern) = &self.constellation {
            if !pattern.is_sound() {
                let rule = format!(
                    "needs 1 to {} satellites, planes that divide them evenly, a phasing under the number of planes, and a spacing of at most a day",
                    limits::MAX_SATELLITES
                );
                place.fault("constellation", rule);
            } else if pattern.count != self.satellites.len() || !pattern.differences.is_empty() {
                place.fault(
                    "constellation",
                    "needs either every satellite listed, or just one with differences at indices under the count",
                );
            }
        }
        for (index, task) in self.shared_tasks.iter().enumerate() {
            let earlier = self.shared_tasks[..index].iter().take(limits::MAX_TASKS);
            self.validate_task(task, earlier, &mut place.at(format_args!("shared_tasks[{index}]")));
        }
        for (index, satellite) in self.satellites.iter().enumerate() {
            self.validate_satellite(satellite, &mut place.at(format_args!("satellites[{index}]")));
        }
        if place.faults.is_empty() && self.start_time().is_none() && self.satellites.iter().any(|s| s.orbit.is_some()) {
            place.fault("start", format!("is needed, as no orbit gives a date. It {DATE_FORM}"));
        }
        for (index, station) in self.stations.iter().enumerate() {
            station::validate_station(station, &mut place.at(format_args!("stations[{index}]")));
        }
        validate_imaging(&self.imaging, &mut place.at("imaging"));
        let needs_ground = |it: &Satellite| {
            self.tasks_of(it).any(Task::needs_ground) || it.loads.iter().any(|load| !load.in_sight_of.is_empty())
        };
        if self.satellites.iter().any(needs_ground) {
            place.faults.extend(self.check_stations().err().into_iter().flat_map(|error| error.faults));
        }
    }

    fn validate_satellite(&self, satellite: &Satellite, place: &mut Place) {
        place.name("name", &satellite.name);
        place.number("bus_w", satellite.bus_w, limits::POWER_W);
        place.number("sunlit_w", satellite.sunlit_w, limits::POWER_W);
        power::validate_solar(&satellite.solar, &mut place.at("solar"));
        place.number("age_years", satellite.age_years, limits::AGE_YEARS);
        self.validate_loads(satellite, place);
        match (&satellite.supply_w, &satellite.orbit) {
            (Some(supply_w), _) => place.series("supply_w", supply_w, self.steps, limits::POWER_W),
            (None, None) => place.fault("orbit", "is missing. Give an orbit, or the power in each step as supply_w"),
            (None, Some(_)) => {}
        }
        if let Some(orbit) = &satellite.orbit {
            validate_orbit(orbit, &mut place.at("orbit"));
        }
        validate_attitude(satellite.attitude, place);
        self.validate_links(satellite, place);
        if let Body::Custom(panels) = &satellite.body {
            place.count("body", panels.len(), limits::MAX_PANELS);
            for (index, panel) in panels.iter().enumerate() {
                power::validate_panel(panel, &mut place.at(format_args!("body[{index}]")));
            }
        }
        if let Some(battery) = &satellite.battery {
            validate_battery(battery, &mut place.at("battery"));
        }
        place.number("data.capacity_bits", satellite.data.capacity_bits, limits::BITS);
        place.number("data.initial_bits", satellite.data.initial_bits, limits::BITS);
        place.number("data.rate_bps", satellite.data.rate_bps, limits::RATE_BPS);
        place.number("data.priority", satellite.data.priority, limits::DATA_PRIORITY);
        if satellite.data.initial_bits > satellite.data.capacity_bits {
            place.fault("data.initial_bits", "is more than the buffer holds. Lower it, or raise the capacity");
        }
        if let Some(task) = self.tasks_of(satellite).find(|task| {
            satellite.orbit.is_none() && (task.region.is_some() || (task.needs_ground() && satellite.access.is_none()))
        }) {
            place.fault("orbit", format!("is missing, and \"{}\" is tied to the ground. Give an orbit", task.name));
        }
        place.count("tasks", self.tasks_of(satellite).count(), limits::MAX_TASKS);
        place.count("own_rules", satellite.own_rules.len(), limits::MAX_TASKS);
        let lists = [("tasks", &satellite.tasks), ("own_rules", &satellite.own_rules)];
        for (key, list, index) in lists
            .into_iter()
            .flat_map(|(key, list)| (0..list.len().min(limits::MAX_TASKS)).map(move |index| (key, list, index)))
        {
            let (task, mut place) = (&list[index], place.at(format_args!("{key}[{index}]")));
            self.validate_task(
                task,
                self.shared_tasks.iter().filter(|_| key == "tasks").chain(&list[..index]),
                &mut place,
            );
            if key != "tasks" && !self.shared_tasks.iter().any(|shared| shared.name == task.name) {
                place.fault("name", format!("no shared task is named \"{}\". Use the name of one", task.name));
            }
            if *task != task.unshared() {
                place.fault(
                    "name",
                    "only a task in shared_tasks can have total_starts, concurrent, synchronous or redundant",
                );
            }
        }
        self.validate_drawn(satellite, place);
        let is_member =
            |name: &str| [RADIO, SENSOR].contains(&name) || self.tasks_of(satellite).any(|task| task.answers_to(name));
        place.count("exclusive", satellite.exclusive.len(), limits::MAX_TASKS);
        for (index, group) in satellite.exclusive.iter().enumerate().take(limits::MAX_TASKS) {
            if let Some(name) = group.iter().find(|name| !is_member(name)) {
                place.fault(
                    &format!("exclusive[{index}]"),
                    format!("no task or subsystem is named \"{name}\". Correct or remove it"),
                );
            }
        }
    }
}
