//! Whether a plan meets a goal.

use super::measure::{Facts, Measure};
use crate::mission::classroom::Condition;

fn in_words(condition: &Condition, measure: &Measure, now: &str) -> String {
    let sides = [("at least", condition.at_least), ("at most", condition.at_most)];
    let wanted = sides.into_iter().filter_map(|(side, limit)| Some(format!("{side} {}", measure.show(Some(limit?)))));
    format!("{}: {} (now {now})", measure.label, wanted.collect::<Vec<_>>().join(" and "))
}

/// Each part in words, and whether it is met.
pub fn judge(goal: &[Condition], facts: &Facts) -> Vec<(String, bool)> {
    let judge = |condition: &Condition| {
        let measure = Measure::named(&condition.measure)?;
        let now = measure.of(facts);
        let holds = now.is_some_and(|now| {
            condition.at_least.is_none_or(|it| now >= it) && condition.at_most.is_none_or(|it| now <= it)
        });
        Some((in_words(condition, measure, &measure.show(now)), holds))
    };
    goal.iter().filter_map(judge).collect()
}

/// Each part in words, while there is no plan to judge.
pub fn unjudged(goal: &[Condition]) -> Vec<String> {
    goal.iter().filter_map(|condition| Some(in_words(condition, Measure::named(&condition.measure)?, "…"))).collect()
}

pub fn measures(goal: &[Condition]) -> impl Iterator<Item = &'static Measure> {
    goal.iter().filter_map(|condition| Measure::named(&condition.measure))
}
