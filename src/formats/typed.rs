//! Values as people type or paste them into a field.

pub use super::units::number;
use crate::planner::problem::steps::Run;

/// The shortest text that reads back as nearly the same number.
pub fn number_text(value: f64) -> String {
    format!("{value:.9e}").parse::<f64>().unwrap_or(value).to_string()
}

/// Numbers separated by spaces, line breaks, semicolons or commas.
pub fn numbers(text: &str) -> Result<Vec<f64>, String> {
    let words =
        || text.split(|letter: char| letter.is_whitespace() || ";[]".contains(letter)).filter(|word| !word.is_empty());
    // A column from a spreadsheet may have decimal commas; a list has its commas between the numbers.
    let decimal_commas = !text.contains('.')
        && words().count() > 1
        && words().all(|word| !word.ends_with(',') && word.matches(',').count() < 2);
    let items = words()
        .flat_map(|word| word.split(move |letter| letter == ',' && !decimal_commas))
        .filter(|item| !item.is_empty());
    let read = |(index, item): (usize, &str)| {
        let value = item.replace(',', ".").parse().ok().filter(|value: &f64| value.is_finite());
        value.ok_or_else(|| format!("entry {} is \"{item}\", but must be a number", index + 1))
    };
    items.enumerate().map(read).collect()
}

/// Minutes as whole steps. They may be off by what writing them to two decimals makes.
pub fn steps(minutes: f64, step_s: f64) -> Result<usize, String> {
    let steps = minutes * 60.0 / step_s;
    if (steps - steps.round()).abs() * step_s > (0.01 * step_s).max(0.6) || (steps > 0.0 && steps.round() == 0.0) {
        let [below, above] = [steps.floor(), steps.ceil()].map(|steps| minutes_text(steps as usize, step_s));
        let step = crate::support::words::duration(step_s);
        return Err(match steps < 1.0 {
            true => format!("is shorter than the step of {step}"),
            false => format!("must be a whole number of steps, such as {below} or {above} min"),
        });
    }
    Ok(steps.round() as usize)
}

pub fn minutes_text(steps: usize, step_s: f64) -> String {
    number_text((steps as f64 * step_s / 60.0 * 1e4).round() / 1e4)
}

/// Stretches of minutes, as in `10-20, 45-50`.
pub fn stretches(text: &str, step_s: f64) -> Result<Vec<Run>, String> {
    let read = |item: &str| {
        let edge = |text: &str| super::units::amount(text, "min").ok()?.filter(|&minutes| minutes >= 0.0);
        let edges =
            item.split_once(['-', '–']).and_then(|(from, to)| edge(from).zip(edge(to))).filter(|(from, to)| from < to);
        let (from, to) =
            edges.ok_or_else(|| format!("\"{item}\" must be a start and a later end in minutes, like 10-20"))?;
        Ok(Run::new(steps(from, step_s)?, steps(to, step_s)?))
    };
    text.split([',', ';']).map(str::trim).filter(|item| !item.is_empty()).map(read).collect()
}

pub fn stretches_text(runs: &[Run], step_s: f64) -> String {
    let write = |run: &Run| format!("{}-{}", minutes_text(run.start, step_s), minutes_text(run.end, step_s));
    runs.iter().map(write).collect::<Vec<_>>().join(", ")
}

/// A value for each step: either every number, or each change as `minute: value`, as in `0: 2, 30: 8`.
pub fn stages(text: &str, steps_in_all: usize, step_s: f64) -> Result<Vec<f64>, String> {
    if !text.contains(':') {
        return numbers(text);
    }
    let mut values: Vec<f64> = Vec::new();
    for item in text.split([',', ';', '\n']).map(str::trim).filter(|item| !item.is_empty()) {
        let stage =
            item.split_once(':').and_then(|(from, value)| number(from).filter(|&from| from >= 0.0).zip(number(value)));
        let (from, value) =
            stage.ok_or_else(|| format!("\"{item}\" must be a minute and the value from then on, like 30: 8"))?;
        let from = steps(from, step_s)?;
        if from >= steps_in_all || from < values.len() || (values.is_empty() && from > 0) {
            return Err(format!(
                "\"{item}\" is out of place. The minutes must start at 0 and rise, within the horizon"
            ));
        }
        values.resize(from, values.last().copied().unwrap_or(value));
        values.push(value);
    }
    values.resize(steps_in_all, values.last().copied().unwrap_or(0.0));
    Ok(values)
}

pub fn stages_text(values: &[f64], step_s: f64) -> String {
    let changes = values.iter().enumerate().filter(|&(step, &value)| step == 0 || values[step - 1] != value);
    changes
        .map(|(step, &value)| format!("{}: {}", minutes_text(step, step_s), number_text(value)))
        .collect::<Vec<_>>()
        .join(", ")
}

/// The two lines of one TLE, with or without a name above them.
pub fn tle(text: &str) -> Result<[String; 2], String> {
    let text = text.replace('\u{a0}', " ");
    let lines: Vec<&str> = text.lines().map(str::trim).filter(|line| !line.is_empty()).collect();
    let ([first, second] | [_, first, second]) = lines[..] else {
        return Err(format!(
            "has {} lines, but must be the two lines of one TLE, with or without a name above",
            lines.len()
        ));
    };
    crate::physics::orbit::elements::ElementSet::from_tle([first, second]).map(|_| [first, second].map(String::from))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_read_or_refused_but_never_guessed() {
        assert_eq!(
            ["1,5", " -2 ", "0,125", "1,000", "1e999", "nan", "3 W", ""].map(number),
            [Some(1.5), Some(-2.0), Some(0.125), None, None, None, None, None]
        );
        for text in ["1.5, 2, 3", "[1.5,2,3]", "1,5\r\n2\r\n3", "1,5;2;3", "1.5\t2\t3"] {
            assert_eq!(numbers(text), Ok(vec![1.5, 2.0, 3.0]), "{text}");
        }
        assert_eq!(numbers("1,2,3"), Ok(vec![1.0, 2.0, 3.0]));
        assert_eq!(numbers("1 x").unwrap_err(), "entry 2 is \"x\", but must be a number");
        assert_eq!(number_text(0.07 * 100.0), "7");
    }

    #[test]
    fn stages_go_there_and_back() {
        let values = stages("0: 2, 1: 8.5\n2.5: -1", 6, 30.0).unwrap();
        assert_eq!(values, [2.0, 2.0, 8.5, 8.5, 8.5, -1.0]);
        assert_eq!(stages_text(&values, 30.0), "0: 2, 1: 8.5, 2.5: -1");
        assert!(["1: 2", "0: 1, 9: 2", "0: 1, 2: 2, 1: 3", "0: x"].iter().all(|text| stages(text, 6, 30.0).is_err()));
    }

    #[test]
    fn stretches_go_there_and_back() {
        let runs = stretches("1.5-3; 10–20,", 30.0).unwrap();
        assert_eq!(runs, [Run::new(3, 6), Run::new(20, 40)]);
        assert_eq!(stretches_text(&runs, 30.0), "1.5-3, 10-20");
        assert_eq!(stretches("1.5-3", 60.0).unwrap_err(), "must be a whole number of steps, such as 1 or 2 min");
        assert!(stretches("5-2", 60.0).is_err());
    }
}
