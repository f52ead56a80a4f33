//! Results as text for people.

use crate::analysis::plan::Summary;
use crate::analysis::plan::{Plan, SatellitePlan, Verdict};
use crate::analysis::usage::{TaskUsage, Usage};
use crate::formats::sheet::Sheet;
use crate::mission::presets::PRESETS;
use crate::mission::{Mission, Power};
use crate::planner::report::Status;
use crate::study::Point;
use crate::support::words::{self, elapsed, number};

const MAX_RUNS_SHOWN: usize = 10;

/// Keeps users' text from steering the terminal.
pub fn plain(text: &str) -> String {
    text.chars().map(|letter| if letter.is_control() { ' ' } else { letter }).collect()
}

/// `align` has an `l` or an `r` for each column.
fn table(align: &str, rows: &[Vec<String>]) -> String {
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let widths: Vec<usize> = (0..align.len()).map(width).collect();
    let line = |row: &Vec<String>| {
        let cells = row.iter().zip(&widths).zip(align.chars());
        let pad = |((text, &width), side): ((&String, &usize), char)| {
            if side == 'r' { format!("{:>width$}", plain(text)) } else { format!("{:width$}", plain(text)) }
        };
        cells.map(pad).collect::<Vec<_>>().join("  ").trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}

fn header(names: &[&str]) -> Vec<Vec<String>> {
    vec![names.iter().map(|name| name.to_string()).collect()]
}

pub fn sheet(sheet: &Sheet) -> String {
    let align: String =
        (0..sheet.columns.len()).map(|column| if sheet.is_numeric(column) { 'r' } else { 'l' }).collect();
    let cells = sheet.rows.iter().map(|row| row.iter().map(|cell| cell.shown()).collect());
    let rows: Vec<Vec<String>> = [sheet.columns.clone()].into_iter().chain(cells).collect();
    if sheet.rows.is_empty() { String::new() } else { table(&align, &rows) }
}

pub fn progress(summary: &Summary) -> String {
    let state = match summary.status {
        Status::Infeasible => "No plan exists; finding out why".into(),
        Status::Unknown => "Looking for a first plan".into(),
        _ => format!("Best so far: {}. {}", summary.headline[1], summary.shortfall()),
    };
    format!("{:5.1} s  {state}", summary.solve_ms / 1e3)
}

pub fn summary(summary: &Summary) -> String {
    let mut text = format!("{} ({} ms)\n", summary.line(), number(summary.solve_ms, 1));
    text.extend((summary.status == Status::Feasible).then(|| summary.shortfall() + "\n"));
    let parts: Vec<_> = summary.parts.iter().map(|(label, figure)| vec![label.to_string(), figure.clone()]).collect();
    text += &table("lr", &parts);
    text + &lines(&summary.notes)
}

pub fn lines(lines: &[String]) -> String {
    lines.iter().map(|line| plain(line) + "\n").collect()
}

pub fn plan(mission: &Mission, power: &[Power], plan: &Plan) -> String {
    let mut text = summary(&plan.summary(mission));
    if let Some(explanation) = &plan.explanation {
        text += &format!("\n{}\n", plain(&explanation.conflict));
        text += if explanation.fixes.is_empty() { "" } else { "\nAny one of these gives it a plan:\n" };
        text.extend(explanation.fixes.iter().map(|fix| format!("  - {}\n", plain(&fix.description))));
    }
    let at = |step: usize| elapsed(step as f64 * mission.step_s);
    for (index, satellite) in plan.satellites.iter().enumerate() {
        let budget = Usage::new(mission, index, &power[index], satellite);
        let mut rows = header(&["Task", "Runs", "Duty", "Energy", "Value", "When (h:min after the start)"]);
        for (task, planned) in budget.tasks.iter().zip(&satellite.tasks) {
            let mut when = Vec::new();
            for (number, run) in planned.runs.iter().enumerate().take(MAX_RUNS_SHOWN) {
                let mode = planned.mode(number).map_or(String::new(), |mode| format!(" ({mode})"));
                let goes_on = if planned.continues && run.end == mission.steps { ", continues" } else { "" };
                when.push(format!("{}-{}{mode}{goes_on}", at(run.start), at(run.end)));
            }
            when.extend(
                (task.runs > MAX_RUNS_SHOWN).then(|| format!("and {} more (see --json)", task.runs - MAX_RUNS_SHOWN)),
            );
            let energy = format!("{:.2} Wh", task.energy_wh);
            rows.push(vec![
                task.name.clone(),
                task.runs.to_string(),
                words::percent(task.duty),
                energy,
                number(task.value, 2),
                when.join(" "),
            ]);
        }
        let subtotal = |part: TaskUsage| {
            [
                part.name,
                part.runs.to_string(),
                String::new(),
                format!("{:.2} Wh", part.energy_wh),
                number(part.value, 2),
                String::new(),
            ]
            .into()
        };
        rows.extend(budget.tasks[satellite.tasks.len()..].iter().cloned().chain(budget.subsystems()).map(subtotal));
        let figures: Vec<Vec<String>> =
            budget.figures.into_iter().map(|(label, figure)| vec![label.into(), figure]).collect();
        text += &format!("\n{}\n\n{}\n{}", plain(&satellite.name), table("lrrrrl", &rows), table("lr", &figures));
        text += &payload(mission, satellite);
    }
    text
}

/// A satellite's contacts and observations, where it has any.
fn payload(mission: &Mission, satellite: &SatellitePlan) -> String {
    let at = |step: usize| elapsed(step as f64 * mission.step_s);
    let mut contacts = header(&["Contact with", "From", "To", "Delivered"]);
    for it in satellite.contacts() {
        contacts.push(vec![it.station.clone(), at(it.run.start), at(it.run.end), words::data(it.delivered_bits)]);
    }
    let mut images = header(&["Image of", "From", "To", "On the ground"]);
    for it in satellite.observations() {
        let delivered = it.delivered_by.map_or("still on board".into(), at);
        images.push(vec![it.target.clone(), at(it.run.start), at(it.run.end), delivered]);
    }
    [contacts, images].iter().filter(|rows| rows.len() > 1).map(|rows| format!("\n{}", table("lrrr", rows))).collect()
}

pub fn verdict(verdict: &Verdict) -> String {
    if verdict.valid {
        return format!("The plan keeps every rule. Its value is {}.", number(verdict.objective, 6));
    }
    lines(&verdict.faults)
}

pub fn power(mission: &Mission, power: &[Power]) -> String {
    let describe = |power: &Power| {
        let mean_w = power.supply_w.iter().sum::<f64>() / mission.steps as f64;
        let peak_w = power.supply_w.iter().copied().fold(0.0, f64::max);
        let mut text = format!("{}: mean {mean_w:.2} W, peak {peak_w:.2} W\n", plain(&power.name));
        for (from_s, to_s) in power.dark_spans_s(mission.step_s) {
            text += &format!(
                "Eclipse from {} to {} ({})\n",
                elapsed(from_s),
                elapsed(to_s),
                words::duration(to_s - from_s)
            );
        }
        let mut rows = header(&["Step", "From", "Supply"]);
        let row = |(step, supply_w): (usize, &f64)| {
            vec![step.to_string(), elapsed(step as f64 * mission.step_s), format!("{supply_w:.3} W")]
        };
        rows.extend(power.supply_w.iter().enumerate().map(row));
        format!("{text}\n{}\n", table("rrr", &rows))
    };
    power.iter().map(describe).collect()
}

pub fn front(points: &[&Point]) -> String {
    let mut rows = header(&["Shared (A)", "Individual (B)", "Redundancy (C)", "Status"]);
    for point in points {
        let parts = point.parts().unwrap_or_default();
        let status = if point.answer.summary(point.mission()).status == Status::Optimal {
            "proven".into()
        } else {
            format!("within {}", words::percent(point.gap()))
        };
        rows.push(vec![number(parts.shared, 2), number(parts.individual, 2), number(parts.redundancy, 2), status]);
    }
    table("rrrl", &rows)
}

pub fn presets() -> String {
    table("ll", &PRESETS.iter().map(|preset| vec![preset.name.into(), preset.summary.into()]).collect::<Vec<_>>())
}
