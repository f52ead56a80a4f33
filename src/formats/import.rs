//! Any file that people bring: what it is, what it holds, and the mission with it taken in.

use super::elements::{self, Catalogue};
use super::instance::{self, Instance};
use super::table::{self, Table};
use super::text::Decoded;
use crate::mission::values::Limits;
use crate::mission::{Mission, Task, limits};
use crate::orbit::kepler::semi_major_axis_km;
use crate::orbit::{EARTH_RADIUS_KM, time::Utc};
use crate::power::battery::BatteryModel;
use crate::sheet::{Cell, Sheet};
use crate::{Error, words};

#[derive(Clone, Debug, PartialEq)]
pub enum Content {
    Mission(Box<Mission>),
    Elements(Catalogue),
    Table(Table),
    Instance(Box<Instance>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Import {
    pub content: Content,
    pub notes: Vec<String>,
}

impl Import {
    /// The kind is told from the text. A table's times are read as steps of `step_s`.
    pub fn read(Decoded { text, warning }: Decoded, step_s: f64) -> Result<Self, Error> {
        elements::impostor(&text).map_or(Ok(()), Err)?;
        let (start, mission) = (text.trim_start(), |mission: Mission| (Content::Mission(mission.into()), Vec::new()));
        let is_link = ["#m", "http://", "https://"].iter().any(|head| start.starts_with(head))
            && start.contains("#m")
            && start.contains(['=', '%'])
            && !start.contains(" = ");
        let (content, notes) = if is_link {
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

    /// What it holds, and what that would replace.
    pub fn describe(&self) -> String {
        match &self.content {
            Content::Mission(mission) => format!(
                "The mission “{}”, with {} and {}, in place of this one.",
                mission.name,
                words::count(mission.satellites.len(), "satellite"),
                words::count(mission.stations.len(), "station")
            ),
            Content::Elements(catalogue) if catalogue.entries.len() == 1 => {
                "One element set, in place of the orbit.".into()
            }
            Content::Elements(catalogue) => format!(
                "{}. Choose one for the orbit, or several for a constellation.",
                words::count(catalogue.entries.len(), "element set")
            ),
            Content::Table(Table::Tasks(all)) => {
                format!("{}, in place of the satellite's.", words::count(all.len(), "task"))
            }
            Content::Table(Table::Stations(all)) => {
                format!("{}, in place of the mission's.", words::count(all.len(), "station"))
            }
            Content::Table(Table::Targets(all)) => {
                format!("{}, in place of the mission's.", words::count(all.len(), "target"))
            }
            Content::Table(Table::Supply { supply_w, step_s, .. }) => {
                format!(
                    "A supply of {} of {}, in place of the panels and the horizon.",
                    words::count(supply_w.len(), "step"),
                    words::duration(*step_s)
                )
            }
            Content::Instance(instance) => match (&instance.mission, instance.battery) {
                (Some(mission), battery) => {
                    let rest = if battery.is_some() { "" } else { " Its battery is in a file of its own." };
                    format!(
                        "{}, on {}, in place of this mission.{rest}",
                        mission.name,
                        words::count(mission.satellites.len(), "satellite")
                    )
                }
                (None, _) => "A battery for every satellite, with the published arithmetic.".into(),
            },
        }
    }

    /// The mission with it taken in. `chosen` are the element sets to take, and `satellite` the one to change.
    pub fn apply(&self, before: &Mission, satellite: usize, chosen: &[usize]) -> Result<Mission, Error> {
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
            Content::Table(Table::Tasks(tasks)) => mission.satellites[satellite].tasks = tasks,
            Content::Table(Table::Stations(stations)) => mission.stations = stations,
            Content::Table(Table::Targets(targets)) => {
                (mission.imaging.targets, mission.purpose) = (targets, crate::mission::Purpose::Imaging)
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
        if let Content::Table(Table::Tasks(_) | Table::Stations(_)) = self.content {
            mission.forget_missing_names();
        }
        mission.validate().map(|()| mission)
    }

    /// The rules that name something which the import has replaced, and so are gone from `after`.
    pub fn losses(&self, before: &Mission, after: &Mission) -> Vec<String> {
        let ties = |mission: &Mission| -> Vec<(String, usize)> {
            let tasks = mission
                .shared_tasks
                .iter()
                .chain(mission.satellites.iter().flat_map(|it| it.tasks.iter().chain(&it.own_rules)));
            tasks.map(|task| (task.name.clone(), task.in_sight_of.len() + task.throughout_passes_of.len())).collect()
        };
        let members = |mission: &Mission| mission.satellites.iter().flat_map(|it| it.exclusive.concat()).count();
        match self.content {
            Content::Table(Table::Stations(_)) => {
                let mut freed: Vec<String> =
                    ties(before).into_iter().zip(ties(after)).filter(|(a, b)| a != b).map(|it| it.0.0).collect();
                freed.sort();
                freed.dedup();
                let loss =
                    format!("Ties to stations that are not in this table are dropped, for {}.", words::some(&freed));
                Vec::from_iter((!freed.is_empty()).then_some(loss))
            }
            Content::Table(Table::Tasks(_)) if members(after) < members(before) => {
                vec!["Tasks that are not in this table leave the groups that may not run together.".into()]
            }
            _ => Vec::new(),
        }
    }

    /// What was understood, in the page's units.
    pub fn preview(&self, step_s: f64) -> Sheet {
        let number = |value: f64| Cell::Text(super::typed::number_text(value));
        let tasks = |tasks: &mut dyn Iterator<Item = &Task>, step_s: f64| {
            let pair = |Limits(least, most): Limits, scale: f64| {
                let [least, most] =
                    [least, most].map(|side| side.map_or("any".into(), |side| words::number(side as f64 * scale, 2)));
                Cell::Text(if least == most { least } else { format!("{least} to {most}") })
            };
            let row = |it: &Task| {
                let [duration, period, window] =
                    [it.duration, it.period, it.window].map(|limits| pair(limits, step_s / 60.0));
                [
                    Cell::text(&it.name),
                    number(it.priority.by_step(1)[0]),
                    number(it.power_w),
                    pair(it.starts, 1.0),
                    duration,
                    period,
                    window,
                ]
            };
            Sheet::new(
                ["Task", "Value", "Power (W)", "Starts", "Length (min)", "Period (min)", "Window (min)"],
                tasks.map(row),
            )
        };
        let named = |name: &str, figures: &[f64]| {
            [Cell::text(name)].into_iter().chain(figures.iter().map(|&it| number(it))).collect::<Vec<_>>()
        };
        let sheet = |columns: &[&str], rows: Vec<Vec<Cell>>| Sheet {
            columns: columns.iter().map(|it| it.to_string()).collect(),
            rows,
        };
        match &self.content {
            Content::Mission(mission) => tasks(&mut mission.tasks_of(&mission.satellites[0]), mission.step_s),
            Content::Elements(catalogue) => catalogue.sheet(0..catalogue.entries.len()),
            Content::Table(Table::Tasks(all)) => tasks(&mut all.iter(), step_s),
            Content::Table(Table::Stations(all)) => sheet(
                &[
                    "Station",
                    "Lat (°)",
                    "Lon (°)",
                    "Height (m)",
                    "Mask (°)",
                    "Rate (kbit/s)",
                    "Cost (µJ/bit)",
                    "Efficiency (%)",
                ],
                all.iter()
                    .map(|it| {
                        named(
                            &it.name,
                            &[
                                it.lat_deg,
                                it.lon_deg,
                                it.height_m,
                                it.min_elevation_deg,
                                it.rate_bps / 1e3,
                                1e6 * it.energy_j_per_bit,
                                100.0 * it.efficiency,
                            ],
                        )
                    })
                    .collect(),
            ),
            Content::Table(Table::Targets(all)) => sheet(
                &[
                    "Target",
                    "Lat (°)",
                    "Lon (°)",
                    "Profit",
                    "Length (s)",
                    "Elevation (°)",
                    "Energy (J)",
                    "Data (MB)",
                    "Arrives (min)",
                ],
                all.iter()
                    .map(|it| {
                        named(
                            &it.name,
                            &[
                                it.lat_deg,
                                it.lon_deg,
                                it.profit,
                                it.duration_s,
                                it.min_elevation_deg,
                                it.energy_j,
                                it.memory_bits / words::BITS_PER_MB,
                                it.arrives_s / 60.0,
                            ],
                        )
                    })
                    .collect(),
            ),
            Content::Table(Table::Supply { supply_w, step_s, .. }) => Sheet::new(
                ["From (min)", "Supply (W)"],
                supply_w.iter().enumerate().map(|(step, &it)| [number(step as f64 * step_s / 60.0), number(it)]),
            ),
            Content::Instance(instance) => match (&instance.mission, instance.battery) {
                (Some(mission), _) => tasks(&mut mission.tasks_of(&mission.satellites[0]), mission.step_s),
                (None, battery) => sheet(
                    &["", "Capacity (Ah)", "Voltage (V)", "Initial (%)", "Floor (%)", "Limit (A)", "Efficiency (%)"],
                    Vec::from_iter(battery.map(|it| {
                        named(
                            "Battery",
                            &[
                                it.capacity_ah,
                                it.voltage_v,
                                100.0 * it.initial_soc,
                                100.0 * it.min_soc,
                                it.max_current_a,
                                100.0 * it.charge_efficiency,
                            ],
                        )
                    })),
                ),
            },
        }
    }
}

impl Catalogue {
    pub fn sheet(&self, indices: impl Iterator<Item = usize>) -> Sheet {
        let row = |entry: &elements::Entry| {
            let (set, altitude_km) = (&entry.set, semi_major_axis_km(entry.set.mean_motion) - EARTH_RADIUS_KM);
            let number = set.norad_cat_id.map_or(Cell::Empty, |number| Cell::Text(number.to_string()));
            [
                Cell::text(&set.object_name),
                number,
                Cell::Time(set.epoch.into()),
                Cell::Number(altitude_km, 0),
                Cell::Number(set.inclination, 1),
            ]
        };
        Sheet::new(
            ["Name", "Number", "Epoch (UTC)", "Mean altitude (km)", "Inclination (°)"],
            indices.map(|index| row(&self.entries[index])),
        )
    }

    /// The entries whose name or number holds every word.
    pub fn search(&self, query: &str) -> Vec<usize> {
        let query = query.to_lowercase();
        let fits = |&index: &usize| {
            let set = &self.entries[index].set;
            let text = format!("{} {}", set.object_name.to_lowercase(), set.norad_cat_id.unwrap_or(0));
            query.split_whitespace().all(|word| text.contains(word))
        };
        (0..self.entries.len()).filter(fits).collect()
    }
}
