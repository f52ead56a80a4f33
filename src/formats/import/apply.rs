//! The mission with a file taken in.

use super::{Content, Import, access};
use crate::formats::elements::Catalogue;
use crate::formats::table::{Budget, Supply, Table};
use crate::mission::{Mission, Purpose, Task, limits};
use crate::physics::orbit::time::Utc;
use crate::physics::power::battery::BatteryModel;
use crate::support::error::Error;

/// A table has only some of a task's keys, so one of the same name keeps the rest. It cannot hold modes, so a task
/// that has them keeps those too.
fn with_ties(task: Task, earlier: &[Task]) -> Task {
    let Some(kept) = earlier.iter().find(|it| it.name == task.name).cloned() else { return task };
    let Task { subsystem, power_w, priority, starts, duration, period, window, .. } = task;
    let (power_w, priority) = if kept.modes.is_empty() { (power_w, priority) } else { (kept.power_w, kept.priority) };
    let (pinned, forbidden) = Default::default();
    Task { subsystem, power_w, priority, starts, duration, period, window, pinned, forbidden, ..kept }
}

impl Import {
    /// When it adds, a new one takes the place of the one of its name.
    fn replace<T>(&self, old: &mut Vec<T>, new: Vec<T>, name: fn(&T) -> &String) {
        let names: std::collections::BTreeSet<&String> = new.iter().map(name).collect();
        old.retain(|it| self.adds && !names.contains(name(it)));
        old.extend(new);
    }

    /// The mission with it taken in. `chosen` are the element sets to take, and `satellite` the one to change;
    /// tasks may also go to all that had the same ones.
    pub fn apply(
        &self,
        before: &Mission,
        (satellite, to_all_alike): (usize, bool),
        chosen: &[usize],
    ) -> Result<Mission, Error> {
        let mut mission = before.clone();
        match self.content.clone() {
            Content::Mission(other) => mission = *other,
            Content::Elements(Catalogue { entries, .. }) => {
                let mut orbits: Vec<_> = chosen
                    .iter()
                    .map(|&it| {
                        (
                            entries[it].set.object_name.chars().take(limits::MAX_NAME_CHARS).collect(),
                            entries[it].orbit(),
                        )
                    })
                    .collect();
                match (orbits.len(), mission.satellites.len()) {
                    (1, 2..) => {
                        mission.pin_start();
                        let ((name, orbit), own) = (orbits.remove(0), &mut mission.satellites[satellite]);
                        (own.name, own.orbit, own.supply_w, mission.constellation) = (name, Some(orbit), None, None);
                    }
                    (1..=limits::MAX_SATELLITES, _) => mission.set_orbits(orbits),
                    (count, _) => {
                        return Err(Error::new(format!(
                            "{count} element sets are chosen, but a mission takes 1 to {}",
                            limits::MAX_SATELLITES
                        )));
                    }
                }
            }
            Content::Table(Table::Tasks(tasks)) => {
                let own = &before.satellites[satellite].tasks;
                let tasks = tasks.into_iter().map(|task| with_ties(task, own)).collect();
                self.replace(&mut mission.satellites[satellite].tasks, tasks, |task| &task.name);
            }
            Content::Table(Table::Loads(Budget { loads, modes, planned_mode })) => {
                let own = &mut mission.satellites[satellite];
                let planned = own.planned_mode_index();
                if planned_mode.is_some() {
                    self.replace(&mut own.operating_modes, modes, |mode| &mode.name);
                    own.planned_mode = planned_mode;
                } else if let Some(planned) = own.operating_modes.get_mut(planned) {
                    // Or else the table's duties would not be the ones that are planned.
                    planned.duties.retain(|name, _| loads.iter().all(|load| load.name != *name));
                }
                self.replace(&mut own.loads, loads, |load| &load.name);
            }
            Content::Table(Table::Access(windows)) => access::take(&mut mission, satellite, &windows)?,
            Content::Table(Table::Stations(stations)) => self.replace(&mut mission.stations, stations, |it| &it.name),
            Content::Table(Table::Targets(targets)) => {
                self.replace(&mut mission.imaging.targets, targets, |target| &target.name);
                if mission.purpose != Purpose::All {
                    mission.purpose = Purpose::Imaging;
                }
            }
            Content::Table(Table::Supply(Supply { supply_w, step_s, start })) => {
                if !limits::STEP_S.holds(step_s) || mission.horizon_s() / step_s > 10.0 * limits::STEPS.max {
                    return Err(Error::new(format!(
                        "the rows are {step_s} s apart, which is no step for this mission. Check the time's unit"
                    )));
                }
                (mission.orbit_steps, mission.start) = (None, start.map(Utc::iso).or(mission.start.take()));
                mission.set_step_s(step_s);
                mission.set_steps(supply_w.len());
                mission.satellites[satellite].supply_w = Some(supply_w);
            }
            Content::Instance(instance) => {
                // A battery file may have come first.
                let kept = before.satellites[0].battery.filter(|_| before.model == BatteryModel::Published);
                mission = Mission { model: BatteryModel::Published, ..instance.mission.unwrap_or(mission) };
                mission.satellites.iter_mut().for_each(|satellite| satellite.battery = instance.battery.or(kept));
            }
        }
        if to_all_alike && matches!(self.content, Content::Table(Table::Tasks(_) | Table::Loads(_))) {
            mission.spread_edit(before, satellite);
        }
        if let Content::Table(_) = self.content {
            mission.forget_missing_names();
        }
        mission.validate().map(|()| mission)
    }
}
