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
    /// An entry of a list has been added or removed. A lock on one key of the entries allows that.
    is_entry: bool,
}

impl Difference {
    /// The lock of the exercise that covers it.
    pub fn lock(&self, exercise: &Exercise) -> Option<&'static str> {
        let covers = |locked: &str| is_within(&self.kind, locked) || (!self.is_entry && is_within(locked, &self.kind));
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
        kind: kind_of(spot.path),
        words: if was == now { name } else { format!("{name} {was} → {now}") },
        is_entry: false,
    });
}

/// For each entry of `before`, its place in `after`. What has a new name is taken as renamed if the count is the same.
pub(super) fn counterparts(before: &[Value], after: &[Value]) -> Vec<Option<usize>> {
    let mut unclaimed: Vec<usize> = (0..after.len()).collect();
    let mut claim = |entry: &Value| {
        let place = unclaimed.iter().position(|&place| after[place]["name"] == entry["name"])?;
        Some(unclaimed.remove(place))
    };
    let mut places: Vec<Option<usize>> = before.iter().map(&mut claim).collect();
    if before.len() == after.len() {
        places.iter_mut().filter(|place| place.is_none()).zip(unclaimed).for_each(|(place, new)| *place = Some(new));
    }
    places
}

/// Entry by entry, so that adding one hides nothing that was done to the others.
fn compare_entries(before: &[Value], after: &[Value], spot: Spot, found: &mut Vec<Difference>) {
    let (places, is_fleet) = (counterparts(before, after), spot.path == "satellites");
    let change = |path: String, verb: &str, entry: &Value| Difference {
        path,
        kind: if is_fleet { "constellation".into() } else { kind_of(spot.path) },
        words: format!("{}: {verb} {:.40}", label(spot.owner, spot.key, None), entry["name"].as_str().unwrap_or("one")),
        is_entry: true,
    };
    for (index, place) in places.iter().enumerate() {
        let path = format!("{}[{index}]", spot.path);
        // A satellite has its own locks, whatever it is now called.
        match place.or((is_fleet && index < after.len() && !places.contains(&Some(index))).then_some(index)) {
            Some(place) => {
                compare(&before[index], &after[place], Spot { path: &path, side: Some(index), ..spot }, found)
            }
            None => found.push(change(path, "removed", &before[index])),
        }
    }
    let added = (0..after.len()).filter(|&place| !places.contains(&Some(place)));
    found.extend(added.map(|place| change(format!("{}[{}]", spot.path, before.len()), "added", &after[place])));
}

/// A file leaves out a list that is empty.
fn entries(list: &Value) -> Option<&[Value]> {
    match list {
        Value::Null => Some(&[]),
        _ => list.as_array().filter(|all| all.iter().all(Value::is_object)).map(Vec::as_slice),
    }
}

fn compare(before: &Value, after: &Value, spot: Spot, found: &mut Vec<Difference>) {
    if before == after {
        return;
    }
    if let Some((before, after)) = entries(before).zip(entries(after)) {
        return compare_entries(before, after, spot, found);
    }
    match (before, after) {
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
        (Value::Array(one), Value::Array(other)) if one.len() == other.len() && one.len() <= MAX_LISTED => {
            for (index, (before, after)) in one.iter().zip(other).enumerate() {
                let path = &format!("{}[{index}]", spot.path);
                compare(before, after, Spot { path, side: Some(index), ..spot }, found);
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
