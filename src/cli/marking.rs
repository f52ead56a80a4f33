//! Checks a plan file, or marks the plans made by hand in many links at once.

use serde_json::json;

use super::arguments::Form;
use super::output::Output;
use super::sources::{self, names_link};
use super::tables;
use crate::analysis::plan::Plan;
use crate::formats::link::is_link;
use crate::formats::sheet::{Cell, Sheet};
use crate::job::Options;
use crate::job::library::{plan, solve};
use crate::mission::{Mission, Purpose};
use crate::planner::check::schedule::{Units, replay_in};
use crate::planner::report::Status;
use crate::support::error::Error;

pub fn check(sources: &[String], options: Options, form: Form) -> Output {
    let text_of = |source: &String| {
        if names_link(source) { Ok(source.clone()) } else { sources::read(source).map(|it| it.text().to_owned()) }
    };
    let is_json = |text: &str| text.trim_start().starts_with(['{', '[']);
    let mut texts: Vec<String> = sources[1..].iter().map(text_of).collect::<Result<_, _>>()?;
    let is_handed_in =
        |text: &str| if is_json(text) { Mission::from_json(text).is_ok() } else { words(text).any(is_link) };
    if let [plan] = &texts[..]
        && !is_handed_in(plan)
    {
        let verdict = crate::analysis::plan::check(&sources::load(&sources[0])?, plan)?;
        return Ok((form.either(&json!(verdict), 4, tables::verdict(&verdict))?, u8::from(!verdict.valid)));
    }
    texts.insert(0, text_of(&sources[0])?);
    let mut handed_in = Vec::new();
    for (number, (source, text)) in (1..).zip(sources.iter().zip(&texts)) {
        if names_link(source) {
            handed_in.push((format!("link {number}"), Mission::from_link(source)));
        } else if is_json(text) || !words(text).any(is_link) {
            handed_in.push((source.clone(), Mission::from_json(text)));
        } else {
            handed_in.extend(
                (1..).zip(text.lines()).filter_map(|(number, line)| labelled(line, format!("{source}:{number}"))),
            );
        }
    }
    let (sheet, all_valid) = mark(handed_in, options);
    Ok((form.sheet(&sheet)?, u8::from(!all_valid)))
}

/// Of a list of links, which may be CSV.
fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split([' ', '\t', '\r', '\n', ',', ';', '"']).filter(|word| !word.is_empty())
}

/// What stands before a link on its line, such as a student's name, is its label.
fn labelled(line: &str, place: String) -> Option<(String, Result<Mission, Error>)> {
    let label: Vec<&str> = words(line).take_while(|word| !is_link(word)).collect();
    let link = Mission::from_link(words(line).find(|word| is_link(word))?);
    Some((if label.is_empty() { place } else { label.join(" ") }, link))
}

/// A row for each, and whether all are valid. Each mission is planned once, however many share it.
fn mark(handed_in: Vec<(String, Result<Mission, Error>)>, options: Options) -> (Sheet, bool) {
    let (mut solved, mut all_valid) = (Vec::<(Mission, Plan)>::new(), true);
    let first = handed_in.iter().find_map(|(_, mission)| mission.clone().ok());
    let mut marks = |mission: &Mission| -> Result<[Cell; 7], Error> {
        let (bare, power) = (mission.bare(), mission.power()?);
        if solved.iter().all(|(other, _)| *other != bare) {
            let best = if bare.purpose == Purpose::All { plan(&bare, options) } else { solve(&bare, options) };
            solved.push((bare.clone(), best?));
        }
        let number = solved.iter().position(|(other, _)| *other == bare).unwrap_or(0);
        let (best, replay) = (&solved[number].1, replay_in(&mission.problem(&power), &mission.drawn(), Units::Minutes));
        let lock = first
            .as_ref()
            .and_then(|first| first.broken_lock(mission))
            .map(|lock| format!("changes what the first locks: {lock}"));
        let faults: Vec<String> =
            lock.into_iter().chain(replay.faults.into_iter().map(|breach| breach.words)).collect();
        let share =
            best.objective.filter(|&best| faults.is_empty() && best > 0.0).map(|best| 100.0 * replay.objective / best);
        let more = if faults.len() > 1 { format!(" (and {} more)", faults.len() - 1) } else { String::new() };
        let unproven = (best.status == Status::Feasible).then_some("the best is not proven".into());
        Ok([
            Cell::text(&mission.name),
            Cell::amount(number as f64 + 1.0),
            Cell::text(if faults.is_empty() { "yes" } else { "no" }),
            Cell::amount(replay.objective),
            best.objective.map_or(Cell::Empty, Cell::amount),
            share.map_or(Cell::Empty, |share| Cell::Number(share, 1)),
            faults.first().map(|fault| format!("{fault}{more}")).or(unproven).map_or(Cell::Empty, Cell::Text),
        ])
    };
    let row = |(source, mission): (String, Result<Mission, Error>)| {
        let [name, number, valid, value, best, share, remark] =
            mission.and_then(|mission| marks(&mission)).unwrap_or_else(|error| {
                [
                    Cell::Empty,
                    Cell::Empty,
                    Cell::text("no"),
                    Cell::Empty,
                    Cell::Empty,
                    Cell::Empty,
                    Cell::text(error.to_string()),
                ]
            });
        all_valid &= valid == Cell::text("yes");
        [Cell::Text(source), name, number, valid, value, best, share, remark]
    };
    let columns = ["From", "Name", "Mission", "Valid", "Value", "Best", "Score (%)", "Remark"];
    (Sheet::new(columns, handed_in.into_iter().map(row)), all_valid)
}
