//! The instance files of the research on offline nanosatellite task scheduling, and their battery files.

mod syntax;

use std::cell::RefCell;

use crate::mission::values::{Limits, Series};
use crate::mission::{Mission, Satellite, Task, limits};
use crate::physics::power::battery::{Battery, BatteryModel};
use crate::support::error::Error;
use crate::support::words;
use syntax::{Assignments, Datum};

pub const MAX_BYTES: usize = 8 << 20;

/// The spellings that are in use. The first is the usual one.
type Names = &'static [&'static str];

const SUPPLY: Names = &["resource", "recurso_p", "power_resource"];
const POWER: Names = &["consumption", "uso_p", "power_use"];
const CAPACITY: Names = &["q", "Q", "capacity"];
const VOLTAGE: Names = &["v_bat", "V_bat"];
/// The JSON form may leave these out, and its own reader then takes these values.
const JSON_BATTERY: [(&str, f64); 6] =
    [("initial_soc", 0.7), ("lower_limit", 0.0), ("ef", 0.9), ("v_bat", 3.6), ("q", 5.0), ("bat_usage", 5.0)];

#[derive(Clone, Debug, PartialEq)]
pub struct Instance {
    /// Without a battery. `None` for a battery file.
    pub mission: Option<Mission>,
    pub battery: Option<Battery>,
}

struct File {
    assignments: Assignments,
    /// The names that were read, and what was left over of each.
    used: RefCell<Vec<&'static str>>,
    left_over: RefCell<Vec<String>>,
}

fn is_json(text: &str) -> bool {
    text.trim_start().starts_with('{')
}

pub fn is_instance(text: &str) -> bool {
    if is_json(text) {
        let has = |names: Names| names.iter().any(|name| text.contains(&format!("\"{name}\"")));
        return has(SUPPLY) && has(POWER) && !text.contains("\"satellites\"");
    }
    let name = |line: &'_ str| {
        line.split_once('=').and_then(|(name, _)| name.split(':').next()?.split_whitespace().last()).map(String::from)
    };
    text.split(['\n', ';'])
        .take(5000)
        .filter_map(name)
        .any(|name| [SUPPLY, POWER, VOLTAGE].concat().contains(&&name[..]))
}

impl File {
    fn find(&self, names: Names) -> Result<Option<(String, &Datum)>, Error> {
        let Some((&name, (line, datum))) = names.iter().find_map(|name| Some((name, self.assignments.get(*name)?)))
        else {
            return Ok(None);
        };
        self.used.borrow_mut().push(name);
        let place = if *line > 0 { format!("line {line}: {name}") } else { name.into() };
        let computed = || {
            Error::new(format!("{place} is not plain numbers. The file is read and never run, so write the values out"))
        };
        Ok(Some((place.clone(), datum.as_ref().ok_or_else(computed)?)))
    }

    fn number(&self, names: Names) -> Result<Option<f64>, Error> {
        let number = |(place, datum): (String, &Datum)| {
            if let Datum::Number(it) = datum { Ok(*it) } else { Err(Error::new(format!("{place} must be one number"))) }
        };
        self.find(names)?.map(number).transpose()
    }

    fn size(&self, names: Names, most: usize) -> Result<Option<usize>, Error> {
        let whole = |size: f64| (size.fract() == 0.0 && (1.0..=most as f64).contains(&size)).then_some(size as usize);
        let refusal = |size: f64| {
            Error::new(format!(
                "{} is {size}, but must be a whole number from 1 to {}",
                names[0],
                words::number(most as f64, 0)
            ))
        };
        self.number(names)?.map(|size| whole(size).ok_or_else(|| refusal(size))).transpose()
    }

    /// The first `count`, with a note of the rest.
    fn first<'a>(&self, place: &str, items: &'a [Datum], count: usize, noun: &str) -> Result<&'a [Datum], Error> {
        let (name, mut left_over) = (place.split_once(": ").map_or(place, |it| it.1), self.left_over.borrow_mut());
        let note = format!("{name} ({})", words::count(items.len().saturating_sub(count), noun));
        if items.len() > count && !left_over.contains(&note) {
            left_over.push(note);
        }
        items
            .get(..count)
            .ok_or_else(|| Error::new(format!("{place} has {}, but needs {count}", words::count(items.len(), noun))))
    }

    /// A list of this length for each satellite. One list serves all.
    fn lists(&self, names: Names, satellites: usize, length: usize) -> Result<Option<Vec<Vec<f64>>>, Error> {
        let Some((place, datum)) = self.find(names)? else { return Ok(None) };
        let not_numbers =
            || Error::new(format!("{place} must be a list of numbers, or one such list for each satellite"));
        let numbers = |datum: &Datum| {
            let Datum::List(items) = datum else { return Err(not_numbers()) };
            let number = |item: &Datum| if let Datum::Number(it) = item { Ok(*it) } else { Err(not_numbers()) };
            self.first(&place, items, length, "value")?.iter().map(number).collect::<Result<Vec<f64>, _>>()
        };
        match datum {
            Datum::List(rows) if matches!(rows.first(), Some(Datum::List(_))) => {
                self.first(&place, rows, satellites, "list")?.iter().map(numbers).collect::<Result<_, _>>().map(Some)
            }
            list => Ok(Some(vec![numbers(list)?; satellites])),
        }
    }

    /// By satellite and task. A third level of lists is by step.
    fn priorities(&self, satellites: usize, tasks: usize, steps: usize) -> Result<Vec<Vec<Series>>, Error> {
        const NAMES: Names = &["priority"];
        let (place, datum) = self.find(NAMES)?.ok_or_else(|| missing(NAMES))?;
        let misshapen = || {
            Error::new(format!("{place} must have, for each satellite and task, a list with a number for each step"))
        };
        let items = |datum, count: usize, noun: &str| {
            self.first(&place, Datum::items(datum).ok_or_else(misshapen)?, count, noun)
        };
        let series = |task| {
            let number = |item: &Datum| if let Datum::Number(it) = item { Ok(*it) } else { Err(misshapen()) };
            let values = items(task, steps, "value")?.iter().map(number).collect::<Result<Vec<f64>, _>>()?;
            Ok(if values.iter().all(|&it| it == values[0]) {
                Series::Constant(values[0])
            } else {
                Series::PerStep(values)
            })
        };
        if datum.depth() == 3 {
            let each = items(datum, satellites, "list")?.iter();
            return each.map(|satellite| items(satellite, tasks, "list")?.iter().map(series).collect()).collect();
        }
        let lists = self.lists(NAMES, satellites, tasks)?.unwrap_or_default();
        Ok(lists.into_iter().map(|list| list.into_iter().map(Series::Constant).collect()).collect())
    }

    fn battery(&self) -> Result<Option<Battery>, Error> {
        let Some(voltage_v) = self.number(VOLTAGE)? else { return Ok(None) };
        let needed = |names: Names| self.number(names)?.ok_or_else(|| missing(names));
        let efficiency = needed(&["ef", "efficiency"])?;
        Ok(Some(Battery {
            capacity_ah: needed(CAPACITY)?,
            voltage_v,
            initial_soc: needed(&["soc0", "soc_inicial", "initial_soc", "soc_int"])?,
            min_soc: needed(&["lower_bound", "limite_inferior", "soc_min", "lower_limit", "rho"])?,
            max_current_a: needed(&["bat_usage"])?,
            charge_efficiency: efficiency,
            discharge_efficiency: efficiency,
            ..Battery::default()
        }))
    }

    fn mission(&self) -> Result<Mission, Error> {
        let steps = self.size(&["T"], limits::STEPS.max as usize)?.ok_or_else(|| missing(&["T"]))?;
        let tasks = self.size(&["J", "jobs", "JOBS"], limits::MAX_TASKS)?.ok_or_else(|| missing(&["J"]))?;
        let count = self.size(&["subs"], limits::MAX_SATELLITES.min(limits::MAX_TASK_STEPS / steps))?.unwrap_or(1);
        let by_task = |names: Names| self.lists(names, count, tasks);
        let needed = |names: Names, length: usize| self.lists(names, count, length)?.ok_or_else(|| missing(names));
        let pairs = |sides: [Names; 2]| {
            let [least, most] = [by_task(sides[0])?, by_task(sides[1])?];
            if let Some(side) = [&least, &most]
                .iter()
                .position(|side| side.iter().flatten().flatten().any(|it| *it < 0.0 || it.fract() != 0.0))
            {
                return Err(Error::new(format!("{} must hold whole numbers, 0 or more", sides[side][0])));
            }
            let side = |side: &Option<Vec<Vec<f64>>>, satellite: usize, task: usize| {
                side.as_ref().map(|it| it[satellite][task].min(1e9) as usize)
            };
            Ok(move |satellite: usize, task: usize| Limits(side(&least, satellite, task), side(&most, satellite, task)))
        };
        let (supply_w, power_w) = (needed(SUPPLY, steps)?, needed(POWER, tasks)?);
        let priority = self.priorities(count, tasks, steps)?;
        let starts = pairs([&["min_startup", "min_statup"], &["max_startup", "max_statup"]])?;
        let duration = pairs([&["min_cpu_time"], &["max_cpu_time"]])?;
        let period = pairs([&["min_periodo_job", "min_job_period"], &["max_periodo_job", "max_job_period"]])?;
        let window = pairs([&["win_min"], &["win_max"]])?;
        let total_starts = pairs([&["min_startup_g", "min_statup_g"], &["max_startup_g", "max_statup_g"]])?;
        let [shared, synchronous] =
            [by_task(&["constellation", "constelação", "constelacao"])?, by_task(&["sincronous", "synchronous"])?];
        let is = |flags: &Option<Vec<Vec<f64>>>, task: usize| flags.as_ref().is_some_and(|flags| flags[0][task] != 0.0);
        let task = |satellite: usize, task: usize| Task {
            name: format!("T{}", task + 1),
            power_w: Series::Constant(power_w[satellite][task]),
            priority: priority[satellite][task].clone(),
            starts: starts(satellite, task),
            duration: duration(satellite, task),
            period: period(satellite, task),
            window: Limits(window(satellite, task).0, window(satellite, task).1.map(|end| end.min(steps))),
            ..Task::default()
        };
        let (shared, own): (Vec<usize>, Vec<usize>) = (0..tasks).partition(|&task| is(&shared, task));
        let satellite = |(index, supply_w): (usize, Vec<f64>)| Satellite {
            name: if count == 1 { "Sat".into() } else { format!("Sat {}", index + 1) },
            supply_w: Some(supply_w),
            tasks: own.iter().map(|&it| task(index, it)).collect(),
            own_rules: shared.iter().filter(|&&it| task(index, it) != task(0, it)).map(|&it| task(index, it)).collect(),
            ..Satellite::default()
        };
        let sharing =
            |&it: &usize| Task { total_starts: total_starts(0, it), synchronous: is(&synchronous, it), ..task(0, it) };
        Ok(Mission {
            model: BatteryModel::Published,
            shared_tasks: shared.iter().map(sharing).collect(),
            ..Mission::new(
                &format!("Instance of {steps} steps and {tasks} tasks"),
                steps,
                supply_w.into_iter().enumerate().map(satellite).collect(),
            )
        })
    }
}

fn missing(names: Names) -> Error {
    Error::new(format!("nothing is assigned to {}, which this kind of file needs. Add it", names[0]))
}

/// With notes on what was left over.
pub fn read(text: &str) -> Result<(Instance, Vec<String>), Error> {
    if text.len() > MAX_BYTES {
        return Err(super::text::too_large(MAX_BYTES));
    }
    let mut assignments = if is_json(text) { syntax::of_json(&super::json::read(text)?) } else { syntax::read(text) };
    let mut assumed = Vec::new();
    for (name, value) in JSON_BATTERY.into_iter().filter(|_| is_json(text)) {
        assignments.entry(name.into()).or_insert_with(|| {
            assumed.push(format!("{name} = {value}"));
            (0, Some(Datum::Number(value)))
        });
    }
    let file = File { assignments, used: RefCell::default(), left_over: RefCell::default() };
    let has_tasks = [SUPPLY, POWER].concat().iter().any(|name| file.assignments.contains_key(*name));
    let instance = Instance { battery: file.battery()?, mission: has_tasks.then(|| file.mission()).transpose()? };
    if instance.battery.is_none() && instance.mission.is_none() {
        return Err(missing(SUPPLY));
    }
    let (used, left_over) = (file.used.take(), file.left_over.take());
    let unused: Vec<String> = file.assignments.into_keys().filter(|name| !used.contains(&&name[..])).collect();
    let notes = [
        (!assumed.is_empty()).then(|| format!("Not given, so taken as this form's usual: {}.", words::list(&assumed))),
        (!left_over.is_empty())
            .then(|| format!("Longer than the stated size, so left over: {}.", words::list(&left_over))),
        (!unused.is_empty()).then(|| format!("Not used: {}.", words::some(&unused))),
    ];
    Ok((instance, notes.into_iter().flatten().collect()))
}
