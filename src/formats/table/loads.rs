//! A power budget's rows as loads, and its modes as operating modes.

use super::layout::Choices;
use super::records::Reader;
use crate::mission::Satellite;
use crate::mission::ground::unused_name;
use crate::mission::limits::{MAX_LOADS, MAX_MODES};
use crate::mission::load::{Load, OperatingMode};
use crate::support::error::Error;
use crate::support::words;

#[derive(Clone, Debug, PartialEq)]
pub struct Budget {
    pub loads: Vec<Load>,
    /// Empty, or with the one to plan.
    pub modes: Vec<OperatingMode>,
    pub planned_mode: Option<String>,
}

fn rounded(value: f64) -> f64 {
    (value * 1e9).round() / 1e9
}

/// What one of a load draws while it is on, and its duty.
fn draw(row: &Reader, mode: Option<&String>, period_s: Option<f64>) -> Result<(f64, f64), Error> {
    let number = |key: &str| row.number_in(key, mode);
    let per_orbit = |time_s: f64| match period_s {
        Some(period_s) => Ok((time_s / period_s).min(1.0)),
        None => Err(row.fault("a time for each orbit needs an orbit. Give the satellite one first")),
    };
    let duty = number("duty").map(Ok).or(number("ontime").map(per_orbit)).transpose()?;
    let on_w = number("power").or(number("voltage").zip(number("current")).map(|(volts, amps)| volts * amps));
    // A sheet's mean is of all of a kind together.
    let mean_w = number("meanpower").map(|mean_w| mean_w / number("count").filter(|&it| it > 0.0).unwrap_or(1.0));
    match (on_w, duty, mean_w) {
        (Some(on_w), None, Some(mean_w)) if on_w > 0.0 => Ok((on_w, (mean_w / on_w).min(1.0))),
        (Some(on_w), duty, _) => Ok((on_w, duty.unwrap_or(1.0))),
        (None, Some(duty), Some(mean_w)) if duty > 0.0 => Ok((mean_w / duty, duty)),
        (None, _, Some(mean_w)) => Ok((mean_w, 1.0)),
        (None, _, None) => Err(row.fault("it needs a power, or both a voltage and a current")),
    }
}

fn planned_mode(modes: &[String], choices: &Choices) -> Result<Option<String>, Error> {
    let is_chosen = |mode: &&String| choices.mode.as_ref().is_some_and(|it| it.to_lowercase() == mode.to_lowercase());
    match modes.iter().find(is_chosen) {
        None if !modes.is_empty() => Err(Error::new(format!(
            "the table has the modes {}. All are taken in, but only one is planned: choose that mode",
            words::list(modes)
        ))),
        found => Ok(found.cloned()),
    }
}

/// A load's name and rows. It has several where each row is for one of the satellite's modes.
fn parts<'a>(rows: &'a [Reader<'a>]) -> Result<Vec<(String, Vec<&'a Reader<'a>>)>, Error> {
    let mut parts: Vec<(String, Vec<&Reader>)> = Vec::new();
    for (index, row) in rows.iter().enumerate() {
        let name = row.text("name").or(row.text("subsystem")).unwrap_or(row.name("Load", index));
        let name = row.text("partsmode").map_or(name.clone(), |mode| format!("{name} {mode}"));
        let is_in_another_mode = |other: &&Reader| mode_of(other).zip(mode_of(row)).is_some_and(|it| it.0 != it.1);
        match parts.iter_mut().find(|part| part.0 == name && part.1.iter().all(is_in_another_mode)) {
            Some(part) => part.1.push(row),
            None => parts.push((name, vec![row])),
        }
        if parts.len() > MAX_LOADS {
            let fix = "If it is a supply, choose that kind";
            return Err(Error::new(format!(
                "the table has more than the {MAX_LOADS} loads that a satellite may have. {fix}"
            )));
        }
    }
    Ok(parts)
}

/// A row that names none is for all.
fn mode_of(row: &Reader) -> Option<String> {
    row.text("satellitesmode").map(|mode| mode.to_lowercase())
}

/// A load that draws less in some mode gets its highest power, and a duty that gives the same mean there.
pub fn budget(
    rows: &[Reader],
    choices: &Choices,
    satellite: &Satellite,
    notes: &mut Vec<String>,
) -> Result<Budget, Error> {
    let (layout, period_s) = (rows[0].layout, satellite.orbit.as_ref().and_then(|orbit| orbit.period_s()));
    let names = layout.modes();
    if names.len() > MAX_MODES {
        let fix = "If a column of modes holds something else, choose what";
        return Err(Error::new(format!(
            "the table has more than the {MAX_MODES} modes that a satellite may have. {fix}"
        )));
    }
    let planned_mode = planned_mode(&names, choices)?;
    let mode = |name: &String| OperatingMode {
        name: name.clone(),
        attitude: satellite.operating_modes.iter().find(|mode| mode.name == *name).and_then(|mode| mode.attitude),
        ..OperatingMode::default()
    };
    let (mut modes, mut loads, mut scaled): (Vec<OperatingMode>, Vec<Load>, _) =
        (names.iter().map(mode).collect(), Vec::new(), Vec::new());
    let planned = names.iter().position(|name| Some(name) == planned_mode.as_ref()).unwrap_or(0);
    for (stem, rows) in parts(rows)? {
        let count_of = |row: &Reader| row.number("count").unwrap_or(1.0);
        let (row, count) = (rows[0], rows.iter().map(|row| count_of(row)).fold(0.0, f64::max));
        let draw_in = |mode: Option<&String>| {
            let is_for = |row: &&&Reader| mode_of(row).zip(mode).is_none_or(|(own, mode)| own == mode.to_lowercase());
            let Some(row) = rows.iter().find(is_for) else { return Ok((0.0, 0.0)) };
            // Fewer of them may be on in this mode.
            let share = if count > 0.0 { count_of(row) / count } else { 1.0 };
            draw(row, mode, period_s).map(|(on_w, duty)| (on_w, duty * share))
        };
        let each = names.iter().map(Some).chain(names.is_empty().then_some(None));
        let draws = each.map(draw_in).collect::<Result<Vec<_>, _>>()?;
        let power_w = draws.iter().map(|draw| draw.0).fold(0.0, f64::max);
        let duty = |(on_w, duty): (f64, f64)| rounded(if power_w > 0.0 { duty * on_w / power_w } else { duty });
        let name = unused_name(&stem, |name| loads.iter().any(|load| load.name == name));
        for (mode, &draw) in modes.iter_mut().zip(&draws) {
            mode.duties.insert(name.clone(), duty(draw));
        }
        scaled.extend(draws.iter().any(|draw| draw.0 * draw.1 > 0.0 && draw.0 < power_w).then(|| name.clone()));
        let usual =
            satellite.loads.iter().find(|load| load.name == name).cloned().unwrap_or(Load::new(&name, 0.0, 1.0));
        loads.push(Load {
            power_w: rounded(power_w),
            duty: duty(draws[planned]),
            count,
            efficiency: row.number("efficiency").unwrap_or(usual.efficiency),
            ..usual
        });
    }
    if !scaled.is_empty() {
        let how = "Each is taken at its highest, with a duty that gives the same mean in the other modes";
        notes.push(format!("The power of {} differs by mode. {how}.", words::some(&scaled)));
    }
    if names.is_empty() && ["duty", "ontime", "meanpower"].iter().all(|key| layout.place_of(key).is_none()) {
        notes.push(
            "There is no duty cycle, so each load is always on. To have them scheduled, choose the kind tasks.".into(),
        );
    }
    Ok(Budget { loads, modes, planned_mode })
}
