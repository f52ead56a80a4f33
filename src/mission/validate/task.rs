//! A task's own figures and rules.

use super::parts::{validate_attitude, validate_commands};
use super::place::Place;
use crate::mission::limits;
use crate::mission::task::Mode;
use crate::mission::values::Series;
use crate::mission::{Mission, Task};

impl Mission {
    pub(super) fn validate_task<'a>(
        &self,
        task: &Task,
        mut earlier: impl Iterator<Item = &'a Task>,
        place: &mut Place,
    ) {
        place.name("name", &task.name);
        place.name("subsystem", &task.subsystem);
        if task.name.trim().is_empty() {
            place.fault("name", "is empty. Give the task a name");
        } else if earlier.any(|other| other.name == task.name) {
            place.fault("name", format!("another task is already named \"{}\". Give each its own name", task.name));
        }
        self.validate_modes(task, place);
        validate_commands(&task.commands, &mut place.at("commands"));
        task.attitude.into_iter().for_each(|attitude| validate_attitude(attitude, place));
        task.after.iter().for_each(|after| place.pair("after.gap", after.gap, 0));
        place.pair("starts", task.starts, 0);
        place.pair("duration", task.duration, 1);
        place.pair("period", task.period, 1);
        place.pair("total_starts", task.total_starts, 0);
        place.pair("concurrent", task.concurrent, 0);
        if task.window.span().min > task.window.span().max {
            place.fault("window", "closes before it opens. Put the earlier time first");
        }
        for (key, names) in [("in_sight_of", &task.in_sight_of), ("throughout_passes_of", &task.throughout_passes_of)] {
            place.count(key, names.len(), limits::MAX_STATIONS);
            if let Some(name) = names.iter().find(|name| self.stations.iter().all(|station| station.name != **name)) {
                place
                    .fault(key, format!("no station is named \"{name}\". Add it to the stations, or correct the name"));
            }
        }
        if let Some(region) = task.region {
            region.lat_deg.into_iter().for_each(|edge| place.number("region.lat_deg", edge, limits::LATITUDE_DEG));
            region.lon_deg.into_iter().for_each(|edge| place.number("region.lon_deg", edge, limits::ANGLE_DEG));
            if region.lat_deg[0] >= region.lat_deg[1] {
                place.fault("region.lat_deg", "the south edge must be below the north edge. Put the lower one first");
            }
            if region.width_deg() == 0.0 {
                place.fault("region.lon_deg", "the west and east edges are the same. Move one");
            }
        }
        let any = u32::MAX as usize;
        for (key, runs, last_end) in
            [("pinned", &task.pinned, self.steps), ("forbidden", &task.forbidden, any), ("windows", &task.windows, any)]
        {
            if runs.iter().any(|run| run.start >= run.end) {
                place.fault(key, "each must end after it starts");
            } else if runs.iter().any(|run| run.end > last_end) {
                place.fault(
                    key,
                    format!("a run of \"{}\" ends after the horizon. Remove it or plan for longer", task.name),
                );
            }
        }
    }

    fn validate_modes(&self, task: &Task, place: &mut Place) {
        if task.modes.is_empty() {
            return self.validate_figures(&task.all_modes()[0], place);
        }
        for (key, is_given) in [
            ("power_w", !task.power_w.is_absent()),
            ("priority", !task.priority.is_absent()),
            ("data_bps", task.data_bps != 0.0),
        ] {
            if is_given {
                place.fault(key, "is not read, as the task has modes. Move it into each mode");
            }
        }
        place.count("modes", task.modes.len(), limits::MAX_MODES);
        for (index, mode) in task.modes.iter().enumerate().take(limits::MAX_MODES) {
            let mut place = place.at(format_args!("modes[{index}]"));
            place.name("name", &mode.name);
            if mode.name.trim().is_empty() || task.modes[..index].iter().any(|other| other.name == mode.name) {
                place.fault("name", "is empty, or another mode's. Give each mode its own name");
            }
            self.validate_figures(mode, &mut place);
        }
    }

    fn validate_figures(&self, mode: &Mode, place: &mut Place) {
        for (key, series, range) in
            [("power_w", &mode.power_w, limits::POWER_W), ("priority", &mode.priority, limits::PRIORITY)]
        {
            match series {
                Series::Constant(value) => place.number(key, *value, range),
                _ if series.is_absent() => place.fault(key, "is missing. Give a number, or one for each step"),
                Series::PerStep(values) => place.series(key, values, self.steps, range),
            }
        }
        place.number("data_bps", mode.data_bps, limits::RATE_BPS);
    }
}
