//! Every figure in a lesson is the solver's. The browser tests reach each goal.

use super::*;
use crate::job::{self, Answer, Options, Question, Request};

fn with_facts<T>(mission: &Mission, read: impl FnOnce(&Facts) -> T) -> T {
    // The one plan is slow to prove, and its lesson quotes only what any good plan has.
    let gap = if mission.purpose == crate::mission::Purpose::All { 0.006 } else { 0.0 };
    let mut request = Request::new(mission.clone(), mission.purpose, Options { gap, ..Options::default() });
    let (power, answer) = (mission.power().unwrap(), job::run(&request, &|| false, &mut |_| {}).unwrap());
    let worth = answer.schedule().map(|plan| {
        request.question = Question::Worth(plan.clone());
        request.options.time_limit_s = 3.0;
        job::run(&request, &|| false, &mut |_| {}).unwrap()
    });
    let value_per_wh = if let Some(Answer::Worth(worth)) = &worth { &worth.value_per_wh[..] } else { &[] };
    read(&Facts { mission, power: &power, answer: &answer, value_per_wh })
}

#[test]
fn predictions_are_true_goals_start_unmet_and_no_figure_is_typed_in() {
    let mut untrue = Vec::new();
    for number in 1..=COUNT {
        let lesson = Lesson::number(number).unwrap();
        let (Lesson { prediction, goal, .. }, start) = (&lesson, lesson.mission().unwrap());
        let measured = |facts: &Facts| Measure::named(&prediction.measure).unwrap().of(facts).unwrap();
        let before = with_facts(&start, |facts| {
            let verdicts = lesson.judge(&start, facts);
            assert!(
                verdicts.len() == goal.conditions.len() && verdicts.iter().any(|verdict| !verdict.1),
                "{verdicts:?}"
            );
            for text in lesson.steps.iter().chain([&prediction.question, &prediction.because, &goal.text, &goal.moral])
            {
                assert!(!text.contains(|letter: char| letter.is_ascii_digit()), "{text}");
                assert!(
                    text.split(['{', '}'])
                        .skip(1)
                        .step_by(2)
                        .all(|name| Measure::named(name).unwrap().of(facts).is_some()),
                    "{text}"
                );
            }
            measured(facts)
        });
        let after = with_facts(&changed(start.clone(), &prediction.change).unwrap(), measured);
        untrue.extend(((before, after) != (prediction.before, prediction.after)).then_some((number, before, after)));
    }
    assert_eq!(untrue, []);
}

#[test]
fn a_goal_reached_by_changing_something_else_is_not_met() {
    let lesson = Lesson::number(2).unwrap();
    let start = lesson.mission().unwrap();
    let cheat = start.with_setting("satellites[0].solar.cell_efficiency", 0.9.into()).unwrap();
    let verdicts = with_facts(&cheat, |facts| lesson.judge(&start, facts));
    assert_eq!(
        verdicts.iter().filter(|it| !it.1).map(|it| &it.0[..]).collect::<Vec<_>>(),
        ["Nothing else may change. Undo: solar cell efficiency"]
    );
}
