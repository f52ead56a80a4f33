//! The power budget of each satellite: in brief as text, or whole as JSON or CSV.

use serde::Serialize;

use super::arguments::Form;
use super::tables;
use crate::analysis::budget::Budget;
use crate::analysis::budget::review::Review;
use crate::formats::{csv, json};
use crate::job::library;
use crate::mission::Mission;
use crate::support::error::Error;

#[derive(Serialize)]
struct Printed<'a> {
    satellites: &'a [Budget],
}

pub fn report(mission: &Mission, form: Form) -> Result<String, Error> {
    let budgets = library::budget(mission)?;
    let reviews =
        mission.satellites.iter().zip(&budgets).map(|(satellite, budget)| Review { mission, satellite, budget });
    match form {
        Form::Text => Ok(reviews.map(text).collect::<Vec<_>>().join("\n")),
        Form::Json => Ok(json::write(&Printed { satellites: &budgets }, 4)),
        Form::Csv => Ok(csv::write_stacked(&reviews.flat_map(Review::tables).collect::<Vec<_>>())),
        Form::Calendar => Err(Error::new("a budget is no calendar. Leave the flag out, or use --csv or --json")),
    }
}

fn text(review: Review) -> String {
    let mut text = String::new();
    if review.mission.satellites.len() > 1 {
        text += &format!("{}\n", tables::plain(&review.satellite.name));
    }
    text += &tables::lines(&review.sentences());
    for (title, sheet) in review.results().iter().filter(|(_, sheet)| !sheet.rows.is_empty()) {
        text += &format!("\n{title}\n{}", tables::sheet(sheet));
    }
    text + &review.budget.wear_words(review.mission, review.satellite).map_or(String::new(), |words| words + "\n")
}
