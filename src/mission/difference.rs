//! Where two missions differ, value by value.

use serde_json::Value;

use super::Mission;
use super::classroom::{Exercise, is_within};
use super::setting::{kind_of, label};
use crate::support::sort::Order;
use crate::support::words;

/// Longer lists of numbers, such as a supply, differ as a whole.
const MAX_LISTED: usize = 3;
/// The forms show the keys that end like this in per cent.
const SHARES: [&str; 9] =
    ["efficiency", "_soc", "_soc_min", "_soc_max", "duty", "albedo", "loss_per_year", "reserve", "required_margin"];

#[derive(Clone, Debug, PartialEq)]
pub struct Difference {
    pub path: String,
    /// As in `battery.capacity_ah`.
    pub kind: String,
    /// As in "battery capacity (Ah) 2.6 → 5".
    pub words: String,
}

impl Difference {
    /// The lock of the exercise that covers it.
    pub fn lock(&self, exercise: &Exercise) -> Option<&'static str> {
        let covers = |locked: &str| is_within(&self.kind, locked) || is_within(locked, &self.kind);
        let lock = exercise.locks().find(|lock| covers(lock.1)).map(|lock| lock.0);
        lock.or(exercise.is_varied(&self.path).then_some("numbers that go with your name"))
    }
}

/// Where a value is, for the file and for people.
#[derive(Clone, Copy)]
struct Spot<'a> {
    path: &'a str,
    owner: &'a str,
    key: &'a str,
    side: Option<usize>,
}

fn shown(value: &Value, key: &str) -> String {
    match value {
        Value::Null => "none".into(),
        Value::Bool(on) => if *on { "yes" } else { "no" }.into(),
        Value::Number(number) => match number.as_f64().unwrap_or_default() {
            share if SHARES.iter().any(|ending| key.ends_with(ending)) => words::number(100.0 * share, 4) + "%",
            amount => words::number(amount, 9),
        },
        Value::String(text) => format!("{text:.40}"),
        Value::Array(items) => format!("a list of {}", items.len()),
        Value::Object(_) => "set".into(),
    }
}

fn record(before: &Value, after: &Value, spot: Spot, found: &mut Vec<Difference>) {
    let (name, was, now) = (label(spot.owner, spot.key, spot.side), shown(before, spot.key), shown(after, spot.key));
    found.push(Difference {
        path: spot.path.into(),
        kind: if spot.path == "satellites" { "constellation".into() } else { kind_of(spot.path) },
        words: if was == now { name } else { format!("{name} {was} → {now}") },
    });
}

fn compare(before: &Value, after: &Value, spot: Spot, found: &mut Vec<Difference>) {
    match (before, after) {
        _ if before == after => {}
        (Value::Object(one), Value::Object(other)) => {
            let owner = match before["name"].as_str().filter(|_| !spot.path.is_empty()) {
                Some(_) if spot.path == "satellites[0]" => String::new(),
                Some(name) => name.into(),
                None => format!("{} {}", spot.owner, spot.key.replace('_', " ")),
            };
            for key in one.keys().chain(other.keys().filter(|key| !one.contains_key(*key))) {
                let path = &format!("{}{}{key}", spot.path, if spot.path.is_empty() { "" } else { "." });
                compare(&before[key], &after[key], Spot { path, owner: &owner, key, side: None }, found);
            }
        }
        (Value::Array(one), Value::Array(other)) => {
            let is_series = one.len() > MAX_LISTED && !one[0].is_object();
            if one.len() != other.len() || is_series {
                record(before, after, spot, found);
            }
            // Adding a satellite must not hide what was done to the others.
            if (one.len() == other.len() && !is_series) || spot.path == "satellites" {
                for (index, (before, after)) in one.iter().zip(other).enumerate() {
                    let path = &format!("{}[{index}]", spot.path);
                    compare(before, after, Spot { path, side: Some(index), ..spot }, found);
                }
            }
        }
        _ => record(before, after, spot, found),
    }
}

impl Mission {
    pub(crate) fn differences(&self, other: &Self) -> Vec<Difference> {
        let (mut found, root) = (Vec::new(), Spot { path: "", owner: "", key: "", side: None });
        compare(&self.spelled_out(), &other.spelled_out(), root, &mut found);
        found
    }

    /// The kinds of setting in which another mission differs.
    pub(crate) fn changes(&self, other: &Self) -> Vec<String> {
        let mut kinds: Vec<String> = self.differences(other).into_iter().map(|it| it.kind).collect();
        kinds.order_by(Ord::cmp);
        kinds.dedup();
        kinds
    }
}
