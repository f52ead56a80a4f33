//! A plan as timed commands, from the start and stop templates of its activities.

use super::agenda::{Entry, Kind, entries};
use super::schedule::Plan;
use crate::formats::typed::number_text;
use crate::mission::task::Commands;
use crate::mission::{Mission, Satellite, Task, template};
use crate::support::error::Error;
use crate::support::sort::Order;

#[derive(Clone, Copy, PartialEq)]
enum Edge {
    Stop,
    Start,
}

/// A line for each command, in order: its time, its satellite and its text, with tabs between.
pub fn write(mission: &Mission, plan: &Plan) -> Result<String, Error> {
    let depths: Vec<Vec<usize>> = mission.satellites.iter().map(|satellite| depths(mission, satellite)).collect();
    let deepest = depths.iter().flatten().max().map_or(0, |depth| depth + 1);
    let mut due: Vec<(Entry, Edge)> = Vec::new();
    for entry in entries(mission, plan) {
        due.extend((!entry.continued).then(|| (entry.clone(), Edge::Start)));
        due.extend((!entry.continues).then_some((entry, Edge::Stop)));
    }
    due.extend(ended_at_once(mission, plan).into_iter().map(|entry| (entry, Edge::Stop)));

    // At one time the stops come first. What others need is the last to stop and the first to start.
    due.order_by_key(|(entry, edge)| {
        let depth = if entry.kind == Kind::Task { depths[entry.satellite_index][entry.index] } else { deepest };
        let step = (time_s(entry, *edge) / mission.step_s).round() as usize;
        (step, *edge == Edge::Start, if *edge == Edge::Start { depth } else { deepest - depth })
    });
    let text: String = due.iter().filter_map(|(entry, edge)| line(mission, entry, *edge)).collect();
    if text.is_empty() {
        let fix = "Give a task, the radio or the sensor a start or a stop command";
        return Err(Error::at("commands", format!("nothing in this plan has any. {fix}")));
    }
    Ok(text)
}

fn time_s(entry: &Entry, edge: Edge) -> f64 {
    if edge == Edge::Start { entry.start_s } else { entry.end_s }
}

/// For each task, the length of the longest chain of tasks that it needs. A circle is followed only so far.
fn depths(mission: &Mission, satellite: &Satellite) -> Vec<usize> {
    let tasks: Vec<&Task> = mission.tasks_of(satellite).collect();
    let mut depths = vec![0; tasks.len()];
    for _ in 0..tasks.len() {
        let depth = |task: &&Task| {
            let needed = tasks.iter().zip(&depths).filter(|(other, _)| task.needs.contains(&other.name));
            needed.map(|(_, depth)| depth + 1).max().unwrap_or(0)
        };
        let deeper: Vec<usize> = tasks.iter().map(depth).collect();
        if deeper == depths {
            break;
        }
        depths = deeper;
    }
    depths
}

/// Runs in progress that the plan does not go on with. One that had reached its longest was stopped by the last plan.
fn ended_at_once<'a>(mission: &'a Mission, plan: &Plan) -> Vec<Entry<'a>> {
    let mut ended = Vec::new();
    for (satellite_index, (satellite, planned)) in mission.satellites.iter().zip(&plan.satellites).enumerate() {
        for (index, (task, runs)) in mission.tasks_of(satellite).zip(&planned.tasks).enumerate() {
            let Some(history) = satellite.history.get(&task.name).filter(|history| history.running) else { continue };
            let so_far_s = history.started_ago_s.unwrap_or(0.0);
            let goes_on = runs.runs.first().is_some_and(|run| run.start == 0);
            if !goes_on && mission.steps_in(so_far_s) != task.duration.span().max {
                ended.push(Entry {
                    satellite: &satellite.name,
                    kind: Kind::Task,
                    name: &task.name,
                    mode: history.mode.as_ref(),
                    start_s: 0.0,
                    end_s: 0.0,
                    data_bits: 0.0,
                    delivered_s: None,
                    continued: true,
                    continues: false,
                    satellite_index,
                    index,
                });
            }
        }
    }
    ended
}

/// `None` if the activity has no such command.
fn line(mission: &Mission, entry: &Entry, edge: Edge) -> Option<String> {
    let satellite = &mission.satellites[entry.satellite_index];
    let (Commands { start, stop }, place_deg) = match entry.kind {
        Kind::Task => (&mission.tasks_of(satellite).nth(entry.index)?.commands, None),
        Kind::Contact => {
            (&satellite.radio.commands, mission.stations.get(entry.index).map(|it| (it.lat_deg, it.lon_deg)))
        }
        Kind::Observation => {
            (&satellite.sensor.commands, mission.imaging.targets.get(entry.index).map(|it| (it.lat_deg, it.lon_deg)))
        }
    };
    let template = Some(if edge == Edge::Start { start } else { stop }).filter(|it| !it.trim().is_empty())?;
    let utc = mission.start_time().map(|start| start.plus_s(time_s(entry, edge)));
    let time = match utc {
        Some(utc) if mission.step_s.fract() != 0.0 => utc.iso_micro(),
        Some(utc) => utc.iso(),
        None => format!("T+{}", number_text(time_s(entry, edge))),
    };
    let value_of = |field: &str| match (field, entry.kind) {
        ("satellite", _) => Some(entry.satellite.to_owned()),
        ("task", Kind::Task) | ("station", Kind::Contact) | ("target", Kind::Observation) => {
            Some(entry.name.to_owned())
        }
        ("mode", _) => entry.mode.cloned(),
        ("lat_deg", _) => place_deg.map(|(lat_deg, _)| number_text(lat_deg)),
        ("lon_deg", _) => place_deg.map(|(_, lon_deg)| number_text(lon_deg)),
        ("duration_s", _) => Some(number_text(entry.end_s - entry.start_s)),
        ("time", _) => Some(time.clone()),
        ("unix_s", _) => utc.map(|utc| utc.plus_s(0.5).naive().and_utc().timestamp().to_string()),
        _ => None,
    };
    let command = template::fill(template, &|field| value_of(field).unwrap_or_default());
    Some(format!("{time}\t{}\t{}\n", on_one_line(entry.satellite), on_one_line(&command)))
}

/// Unicode has two line breaks besides its control characters.
fn on_one_line(text: &str) -> String {
    text.replace(|letter: char| letter.is_control() || matches!(letter, '\u{2028}' | '\u{2029}'), " ")
}
