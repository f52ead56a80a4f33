//! What was understood of a file, in words and as a table.

use super::{Content, Import};
use crate::formats::elements::{self, Catalogue};
use crate::formats::sheet::{Cell, Sheet};
use crate::formats::table::{Budget, Supply, Table, Window};
use crate::formats::typed::number_text;
use crate::mission::ground::Station;
use crate::mission::imaging::Target;
use crate::mission::load::Load;
use crate::mission::values::Limits;
use crate::mission::{Mission, Task};
use crate::physics::orbit::EARTH_RADIUS_KM;
use crate::physics::orbit::kepler::semi_major_axis_km;
use crate::physics::power::battery::Battery;
use crate::support::sort::Order;
use crate::support::words::{self, BITS_PER_MB};

/// A title, and the figure under it.
type Column<T> = (&'static str, fn(&T) -> f64);

const STATION: [Column<Station>; 7] = [
    ("Lat (°)", |it| it.lat_deg),
    ("Lon (°)", |it| it.lon_deg),
    ("Height (m)", |it| it.height_m),
    ("Mask (°)", |it| it.min_elevation_deg),
    ("Rate (kbit/s)", |it| it.rate_bps / 1e3),
    ("Cost (µJ/bit)", |it| 1e6 * it.energy_j_per_bit),
    ("Efficiency (%)", |it| 100.0 * it.efficiency),
];
const TARGET: [Column<Target>; 8] = [
    ("Lat (°)", |it| it.lat_deg),
    ("Lon (°)", |it| it.lon_deg),
    ("Profit", |it| it.profit),
    ("Length (s)", |it| it.duration_s),
    ("Elevation (°)", |it| it.min_elevation_deg),
    ("Energy (J)", |it| it.energy_j),
    ("Data (MB)", |it| it.memory_bits / BITS_PER_MB),
    ("Arrives (min)", |it| it.arrives_s / 60.0),
];
const LOAD: [Column<Load>; 4] = [
    ("Power (W)", |it| it.power_w),
    ("Count", |it| it.count),
    ("Efficiency (%)", |it| 100.0 * it.efficiency),
    ("Duty (%)", |it| 100.0 * it.duty),
];
const BATTERY: [Column<Battery>; 6] = [
    ("Capacity (Ah)", |it| it.capacity_ah),
    ("Voltage (V)", |it| it.voltage_v),
    ("Initial (%)", |it| 100.0 * it.initial_soc),
    ("Floor (%)", |it| 100.0 * it.min_soc),
    ("Limit (A)", |it| it.max_current_a),
    ("Efficiency (%)", |it| 100.0 * it.charge_efficiency),
];

fn number(value: f64) -> Cell {
    Cell::Text(number_text(value))
}

fn figures<T>(all: &[T], name: fn(&T) -> &str, columns: &[Column<T>]) -> Sheet {
    let row =
        |it: &T| [Cell::text(name(it))].into_iter().chain(columns.iter().map(|column| number(column.1(it)))).collect();
    let titles = ["Name"].into_iter().chain(columns.iter().map(|column| column.0));
    Sheet { columns: titles.map(String::from).collect(), rows: all.iter().map(row).collect() }
}

fn tasks<'a>(tasks: impl Iterator<Item = &'a Task>, step_s: f64) -> Sheet {
    let pair = |Limits(least, most): Limits, scale: f64| {
        Cell::Text(match [least, most].map(|side| side.map(|side| words::number(side as f64 * scale, 2))) {
            [None, None] => "no limit".into(),
            [Some(least), None] => format!("{least} or more"),
            [None, Some(most)] => format!("up to {most}"),
            [Some(least), Some(most)] if least == most => least,
            [Some(least), Some(most)] => format!("{least} to {most}"),
        })
    };
    let row = |it: &Task| {
        let [duration, period, window] = [it.duration, it.period, it.window].map(|limits| pair(limits, step_s / 60.0));
        let [value, power] = [it.all_modes()[0].priority.by_step(1)[0], it.peak_power_w()].map(number);
        [Cell::text(&it.name), value, power, pair(it.starts, 1.0), duration, period, window]
    };
    Sheet::new(["Task", "Value", "Power (W)", "Starts", "Length (min)", "Period (min)", "Window (min)"], tasks.map(row))
}

fn loads(Budget { loads, modes, .. }: &Budget) -> Sheet {
    let mut sheet = figures(loads, |it| &it.name, &LOAD[..if modes.is_empty() { 4 } else { 3 }]);
    for mode in modes {
        sheet.columns.push(format!("{} (%)", mode.name));
        sheet
            .rows
            .iter_mut()
            .zip(loads)
            .for_each(|(row, load)| row.push(Cell::Text(words::number(100.0 * mode.duty_of(load), 2))));
    }
    sheet
}

fn windows(all: &[Window]) -> Sheet {
    let row = |it: &Window| {
        let rise = it.since.map_or(Cell::Text(words::elapsed(it.span_s.0)), Cell::Time);
        [Cell::text(it.site.clone().unwrap_or_default()), rise, Cell::Number((it.span_s.1 - it.span_s.0) / 60.0, 1)]
    };
    Sheet::new(["Site", "Rise", "Length (min)"], all.iter().map(row))
}

fn access_effects(before: &Mission, after: &Mission) -> Vec<String> {
    let added: Vec<String> = after.stations[before.stations.len()..].iter().map(|it| it.name.clone()).collect();
    let lacks = |name: &&String| after.satellites.iter().flat_map(|it| &it.access).all(|it| !it.contains_key(*name));
    let sites = after.stations.iter().map(|it| &it.name).chain(after.imaging.targets.iter().map(|it| &it.name));
    let unseen: Vec<String> = sites.filter(lacks).cloned().collect();
    let start = after.start.clone().unwrap_or_default();
    let effects = [
        (after.start != before.start, format!("No window falls within the plan, so its start moves to {start}.")),
        (!added.is_empty(), format!("Added as stations, at 0° and 0° until you place them: {}.", words::some(&added))),
        (!unseen.is_empty(), format!("Without windows, and so never in sight: {}.", words::some(&unseen))),
    ];
    effects.into_iter().filter(|effect| effect.0).map(|effect| effect.1).collect()
}

fn load_effects(before: &Mission, after: &Mission) -> Vec<String> {
    let Some((_, own)) = before.satellites.iter().zip(&after.satellites).find(|(a, b)| a != b) else {
        return Vec::new();
    };
    let kept = [
        (own.bus_w > 0.0, format!("the bus load of {} W", words::number(own.bus_w, 2))),
        (!own.tasks.is_empty(), words::count(own.tasks.len(), "task")),
    ];
    let kept: Vec<String> = kept.into_iter().filter(|it| it.0).map(|it| it.1).collect();
    Vec::from_iter(
        (!kept.is_empty())
            .then(|| format!("The satellite keeps {}. Remove whatever the table counts too.", words::list(&kept))),
    )
}

impl Import {
    /// What it holds, and what that would replace.
    pub fn describe(&self) -> String {
        let how = if self.adds { "besides" } else { "in place of" };
        let rows =
            |count: usize, noun: &str, owner: &str| format!("{}, {how} the {owner}'s.", words::count(count, noun));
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
            Content::Table(Table::Tasks(all)) => rows(all.len(), "task", "satellite"),
            Content::Table(Table::Loads(Budget { loads, modes, .. })) if modes.is_empty() => {
                rows(loads.len(), "load", "satellite")
            }
            Content::Table(Table::Loads(Budget { loads, modes, .. })) => {
                format!(
                    "{}, and {}",
                    words::count(modes.len(), "operating mode"),
                    rows(loads.len(), "load", "satellite")
                )
            }
            Content::Table(Table::Stations(all)) => rows(all.len(), "station", "mission"),
            Content::Table(Table::Targets(all)) => rows(all.len(), "target", "mission"),
            Content::Table(Table::Access(all)) => {
                format!("{}, in place of those that the orbit gives.", words::count(all.len(), "window"))
            }
            Content::Table(Table::Supply(Supply { supply_w, step_s, .. })) => {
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

    /// What else the import does on the way from `before` to `after`.
    pub fn side_effects(&self, before: &Mission, after: &Mission) -> Vec<String> {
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
                freed.order_by(Ord::cmp);
                freed.dedup();
                let loss =
                    format!("Ties to stations that are not in this table are dropped, for {}.", words::some(&freed));
                Vec::from_iter((!freed.is_empty()).then_some(loss))
            }
            Content::Table(Table::Tasks(_)) if members(after) < members(before) => {
                vec!["Tasks that are not in this table leave the groups that may not run together.".into()]
            }
            Content::Table(Table::Access(_)) => access_effects(before, after),
            Content::Table(Table::Loads(_)) => load_effects(before, after),
            Content::Table(Table::Tasks(_) | Table::Supply(_)) => {
                let changed = before
                    .satellites
                    .iter()
                    .zip(&after.satellites)
                    .filter(|(a, b)| (&a.tasks, &a.supply_w) != (&b.tasks, &b.supply_w));
                let names: Vec<String> = changed.map(|it| it.0.name.clone()).collect();
                let effects = [
                    (
                        !names.is_empty() && names.len() < after.satellites.len(),
                        format!("It changes only {}.", words::some(&names)),
                    ),
                    (
                        after.step_s != before.step_s,
                        format!(
                            "The step becomes {}, and the tasks' times are rounded to it. If that is wrong, give the time's unit in its header.",
                            words::duration(after.step_s)
                        ),
                    ),
                ];
                effects.into_iter().filter(|effect| effect.0).map(|effect| effect.1).collect()
            }
            _ => Vec::new(),
        }
    }

    /// In the page's units.
    pub fn preview(&self, step_s: f64) -> Sheet {
        let of_mission = |mission: &Mission| tasks(mission.tasks_of(&mission.satellites[0]), mission.step_s);
        match &self.content {
            Content::Mission(mission) => of_mission(mission),
            Content::Elements(catalogue) => catalogue.sheet(0..catalogue.entries.len()),
            Content::Table(Table::Tasks(all)) => tasks(all.iter(), step_s),
            Content::Table(Table::Stations(all)) => figures(all, |it| &it.name, &STATION),
            Content::Table(Table::Targets(all)) => figures(all, |it| &it.name, &TARGET),
            Content::Table(Table::Loads(budget)) => loads(budget),
            Content::Table(Table::Access(all)) => windows(all),
            Content::Table(Table::Supply(Supply { supply_w, step_s, .. })) => Sheet::new(
                ["From (min)", "Supply (W)"],
                supply_w.iter().enumerate().map(|(step, &it)| [step as f64 * step_s / 60.0, it].map(number)),
            ),
            Content::Instance(instance) => instance
                .mission
                .as_ref()
                .map_or_else(|| figures(instance.battery.as_slice(), |_| "Battery", &BATTERY), of_mission),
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
}
