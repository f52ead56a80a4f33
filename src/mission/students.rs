//! Each student's own numbers, which follow from their name alone.

use serde_json::Value;

use super::Mission;
use super::classroom::Varied;
use super::difference::counterparts;
use super::setting::number_at;
use crate::support::error::Error;

/// From 0 to 1. Links that have been handed out depend on it, so it must never change: FNV-1a, then SplitMix64's mix.
fn share(student: &str, setting: &str) -> f64 {
    let name: String = student.chars().filter(|letter| letter.is_alphanumeric()).flat_map(char::to_lowercase).collect();
    let mut hash: u64 = 0xcbf2_9ce4_8422_2325;
    for byte in name.bytes().chain([0]).chain(setting.bytes()) {
        hash = (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    }
    hash = (hash ^ (hash >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    hash = (hash ^ (hash >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    ((hash ^ (hash >> 31)) >> 11) as f64 / (1u64 << 53) as f64
}

impl Varied {
    /// Rounded to the power of ten that leaves 20 to 200 values in the range.
    fn value_for(&self, student: &str) -> f64 {
        let (value, span) = (self.from + share(student, &self.setting) * (self.to - self.from), self.to - self.from);
        let decimals = (0..12).find(|&decimals| span * 10f64.powi(decimals) >= 20.0 - 1e-6).unwrap_or(12);
        format!("{value:.*}", decimals as usize).parse().unwrap_or(value).max(self.from).min(self.to)
    }
}

impl Mission {
    /// The exercise under this name, with the numbers that go with it.
    pub(crate) fn for_student(&self, student: &str) -> Result<Self, Error> {
        let mut own = self.clone();
        for varied in &self.exercise.varied {
            let is_whole = number_at(&own.spelled_out(), &varied.setting).is_some_and(|it| it.is_u64());
            let value = varied.value_for(student);
            let value = if is_whole { (value.round() as u64).into() } else { value.into() };
            own = own.with_setting(&varied.setting, value)?;
        }
        own.exercise.student = student.trim().into();
        Ok(own)
    }

    /// After an edit, each varied number names what it did before. One whose owner has gone is dropped.
    pub(crate) fn follow_varied(&mut self, before: &Self) {
        if self.exercise.varied.is_empty() || self.exercise.varied != before.exercise.varied {
            return;
        }
        let (old, new) = (before.spelled_out(), self.spelled_out());
        let moved = |varied: &Varied| Some(Varied { setting: moved(&varied.setting, &old, &new)?, ..*varied });
        self.exercise.varied = self.exercise.varied.iter().filter_map(moved).collect();
    }
}

/// Where the number at a path of `old` is in `new`.
fn moved(path: &str, mut old: &Value, mut new: &Value) -> Option<String> {
    let mut keys = Vec::new();
    for part in path.split('.') {
        let (key, index) = part.strip_suffix(']').and_then(|it| it.split_once('[')).unwrap_or((part, ""));
        (old, new) = (old.get(key)?, new.get(key)?);
        let Ok(index) = index.parse::<usize>() else {
            keys.push(key.to_owned());
            continue;
        };
        let place = (*counterparts(old.as_array()?, new.as_array()?).get(index)?)?;
        (old, new) = (&old[index], &new[place]);
        keys.push(format!("{key}[{place}]"));
    }
    new.is_number().then(|| keys.join("."))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_differ_by_student_and_not_by_spelling() {
        let mut exercise = Mission::preset("floripasat").unwrap();
        exercise.exercise.varied.push(Varied { setting: "satellites[0].bus_w".into(), from: 0.5, to: 1.5 });
        let bus_w = |student: &str| exercise.for_student(student).unwrap().satellites[0].bus_w;
        assert_eq!([bus_w("Group A"), bus_w(" group-a "), bus_w("Group B")], [1.41, 1.41, 0.51]);
        let mut all: Vec<f64> = (0..30).map(|number| bus_w(&format!("Group {number}"))).collect();
        all.sort_by(f64::total_cmp);
        all.dedup();
        assert!(all.len() > 20 && all[0] >= 0.5 && all[all.len() - 1] <= 1.5, "{all:?}");
    }

    #[test]
    fn a_varied_number_stays_with_its_task_and_a_dead_path_is_refused() {
        let mut before = Mission::preset("floripasat").unwrap();
        let varied =
            |task: usize| Varied { setting: format!("satellites[0].tasks[{task}].power_w"), from: 1.0, to: 2.0 };
        before.exercise.varied = vec![varied(0), varied(2)];
        let mut after = before.clone();
        after.satellites[0].tasks.remove(0);
        after.follow_varied(&before);
        assert_eq!(after.exercise.varied, [varied(1)]);
        after.exercise.varied = vec![varied(7)];
        assert_eq!(after.validate().unwrap_err().faults[0].field, "exercise.varied[0].setting");
    }
}
