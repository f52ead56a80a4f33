//! Checks a plan file, or marks many links at once.

use serde_json::json;

use super::arguments::Form;
use super::output::Output;
use super::sources::{self, names_link};
use super::tables;
use crate::formats::sheet::{Cell, Sheet};
use crate::job::Options;
use crate::lesson::hand_ins::{self, HandIn};
use crate::lesson::inquiry::Inquiry;
use crate::lesson::marking::{Class, Mark};
use crate::mission::Mission;

pub fn check(sources: &[String], options: Options, form: Form) -> Output {
    let text_of = |source: &String| {
        if names_link(source) { Ok(source.clone()) } else { sources::read(source).map(|it| it.text().to_owned()) }
    };
    let mut texts: Vec<String> = sources[1..].iter().map(text_of).collect::<Result<_, _>>()?;
    if let [plan] = &texts[..]
        && hand_ins::count_links(plan) == 0
        && !names_link(plan)
        && Mission::from_json(plan).is_err()
    {
        let verdict = crate::analysis::plan::check(&sources::load(&sources[0])?, plan)?;
        return Ok((form.either(&json!(verdict), 4, tables::verdict(&verdict))?, u8::from(!verdict.valid)));
    }
    texts.insert(0, text_of(&sources[0])?);
    let mut handed_in = Vec::new();
    for (number, (source, text)) in (1..).zip(sources.iter().zip(&texts)) {
        if names_link(source) {
            handed_in.push(HandIn {
                label: None,
                place: format!("link {number}"),
                mission: Mission::from_link(source),
            });
        } else {
            handed_in.extend(hand_ins::read(text, source));
        }
    }
    let class = Class::new(None, handed_in);
    if let Some(index) = class.lecturer.filter(|&index| index > 0) {
        eprintln!("sunward: the first link cannot be read, so the others are compared with {}.", class.student(index));
    }
    let inquiries: Vec<_> = class.inquiries(|_| options).into_iter().map(Inquiry::finished).collect();
    let mark = |index: usize| class.mark(index, class.places[index].map(|place| inquiries[place].as_ref()));
    let marks: Vec<Mark> = (0..class.hand_ins.len()).map(mark).collect();
    Ok((form.sheet(&sheet(&class, &marks))?, u8::from(marks.iter().any(|mark| !mark.faults.is_empty()))))
}

/// The last three columns are there only where they say something.
fn sheet(class: &Class, marks: &[Mark]) -> Sheet {
    let row = |(index, mark): (usize, &Mark)| {
        let mission = class.hand_ins[index].mission.as_ref();
        let name = mission.map_or(Cell::Empty, |it| Cell::text(&it.name));
        let student = mission.map_or(Cell::Empty, |it| Cell::text(&it.exercise.student));
        let number = class.places[index].map_or(Cell::Empty, |place| Cell::amount(place as f64 + 1.0));
        let [valid, value, best, score, remark, goal, changes] = mark.cells();
        [Cell::Text(class.student(index)), name, number, valid, value, best, score, remark, student, goal, changes]
    };
    let columns =
        ["From", "Name", "Mission", "Valid", "Value", "Best", "Score (%)", "Remark", "Student", "Goal", "Changed"];
    let mut sheet = Sheet::new(columns, marks.iter().enumerate().map(row));
    let exercise = &class.exercise.exercise;
    if exercise.goal.is_empty() && exercise.varied.is_empty() && marks.iter().all(|mark| mark.changes.is_empty()) {
        sheet.columns.truncate(8);
        sheet.rows.iter_mut().for_each(|row| row.truncate(8));
    }
    sheet
}
