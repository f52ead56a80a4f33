//! Any file that people bring: what it is, and the mission with it taken in.

mod preview;

use super::elements::{self, Catalogue};
use super::instance::{self, Instance};
use super::link;
use super::table::{self, Table};
use super::text::Decoded;
use crate::mission::{Mission, Purpose, Task, limits};
use crate::physics::orbit::time::Utc;
use crate::physics::power::battery::BatteryModel;
use crate::support::error::Error;

#[derive(Clone, Debug, PartialEq)]
pub enum Content {
    Mission(Box<Mission>),
    Elements(Catalogue),
    Table(Table),
    Instance(Box<Instance>),
}

impl Content {
    /// Whether it replaces the mission, where the rest change a part of it.
    pub fn is_whole_mission(&self) -> bool {
        matches!(self, Self::Mission(_) | Self::Instance(_))
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Import {
    pub content: Content,
    pub notes: Vec<String>,
}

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
    /// The kind is told from the text. A table's times are read as steps of `step_s`.
    pub fn read(Decoded { text, warning }: Decoded, step_s: f64) -> Result<Self, Error> {
        elements::impostor(&text).map_or(Ok(()), Err)?;
        let (start, mission) = (text.trim_start(), |mission: Mission| (Content::Mission(mission.into()), Vec::new()));
        let (content, notes) = if link::is_link(&text) {
            mission(Mission::from_link(&text)?)
        } else if elements::is_elements(&text) {
            let catalogue = elements::read(&text)?;
            let notes = catalogue.warnings.clone();
            (Content::Elements(catalogue), notes)
        } else if start.is_empty()
            || start.starts_with(['{', '['])
            || start.starts_with("//")
            || start.starts_with("/*")
        {
            mission(Mission::from_json(&text)?)
        } else if instance::is_instance(&text) {
            instance::read(&text).map(|(instance, notes)| (Content::Instance(instance.into()), notes))?
        } else if table::is_table(&text) {
            table::read(&text, step_s).map(|(table, notes)| (Content::Table(table), notes))?
        } else {
            let kinds = "a mission, a link, element sets, an instance file, or a table with named columns";
            return Err(Error::new(format!(
                "this is not {kinds}. It begins \"{:.40}\"",
                start.lines().next().unwrap_or_default()
            )));
        };
        Ok(Self { content, notes: warning.into_iter().chain(notes).collect() })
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
                mission.satellites[satellite].tasks = tasks.into_iter().map(|task| with_ties(task, own)).collect();
                if to_all_alike {
                    mission.spread_edit(before, satellite);
                }
            }
            Content::Table(Table::Stations(stations)) => mission.stations = stations,
            Content::Table(Table::Targets(targets)) => {
                mission.imaging.targets = targets;
                if mission.purpose != Purpose::All {
                    mission.purpose = Purpose::Imaging;
                }
            }
            Content::Table(Table::Supply { supply_w, step_s, start }) => {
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
        if let Content::Table(Table::Tasks(_) | Table::Stations(_) | Table::Targets(_)) = self.content {
            mission.forget_missing_names();
        }
        mission.validate().map(|()| mission)
    }
}
