//! Whether a plan meets a goal.

use super::measure::{Facts, Measure};
use crate::mission::classroom::Condition;

/// Each part in words, and whether it is met.
pub fn judge(goal: &[Condition], facts: &Facts) -> Vec<(String, bool)> {
    let judge = |condition: &Condition| {
        let measure = Measure::named(&condition.measure)?;
        let (now, sides) = (measure.of(facts), [("at least", condition.at_least), ("at most", condition.at_most)]);
        let wanted =
            sides.into_iter().filter_map(|(side, limit)| Some(format!("{side} {}", measure.show(Some(limit?)))));
        let holds = now.is_some_and(|now| {
            condition.at_least.is_none_or(|it| now >= it) && condition.at_most.is_none_or(|it| now <= it)
        });
        let wanted = wanted.collect::<Vec<_>>().join(" and ");
        Some((format!("{}: {wanted} (now {})", measure.label, measure.show(now)), holds))
    };
    goal.iter().filter_map(judge).collect()
}

pub fn measures(goal: &[Condition]) -> impl Iterator<Item = &'static Measure> {
    goal.iter().filter_map(|condition| Measure::named(&condition.measure))
}
