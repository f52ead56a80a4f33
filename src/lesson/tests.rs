//! Every figure in a lesson is the solver's, and a class is marked fairly. The browser tests reach each goal.

use serde_json::json;

use super::built_in::{COUNT, Lesson, changed};
use super::hand_ins;
use super::inquiry::Inquiry;
use super::marking::{Class, Mark};
use super::measure::{self, Extra, Facts, Measure};
use super::script::filled;
use crate::job::Options;
use crate::mission::classroom::{self, PLACES};
use crate::mission::{Mission, Purpose};

fn with_facts<T>(mission: &Mission, extras: Vec<Extra>, read: impl FnOnce(&Facts) -> T) -> T {
    // The one plan is slow to prove, and its lesson quotes only what any good plan has.
    let gap = if mission.purpose == Purpose::All { 0.006 } else { 0.0 };
    let inquiry = Inquiry::new(mission, extras, Options { gap, ..Options::default() }).finished().unwrap();
    read(&inquiry.facts(mission).unwrap())
}

#[test]
fn predictions_are_true_goals_start_unmet_and_no_figure_is_typed_in() {
    let mut untrue = Vec::new();
    for number in 1..=COUNT {
        let (lesson, script) = (Lesson::number(number).unwrap(), Lesson::script(number).unwrap());
        let (prediction, exercise, start) = (&lesson.prediction, &script.exercise, lesson.mission().unwrap());
        let places = exercise.steps.iter().map(|step| &step.show).chain([&script.goal_at]);
        assert!(places.into_iter().all(|place| PLACES.contains(&place.as_deref().unwrap())), "lesson {number}");
        let extras = || [Extra::Prices, Extra::Budget].into_iter().filter(|&extra| script.needs(extra)).collect();
        let measured = |facts: &Facts| Measure::named(&prediction.measure).unwrap().of(facts).unwrap();
        let before = with_facts(&start, extras(), |facts| {
            let verdicts = script.judge(facts);
            assert!(verdicts.len() == exercise.goal.len() && verdicts.iter().any(|it| !it.1), "{verdicts:?}");
            let question = &exercise.prediction.as_ref().unwrap().question;
            let others = [question, &prediction.because, &exercise.text, &exercise.moral];
            for text in exercise.steps.iter().map(|step| &step.text).chain(others) {
                assert!(!text.contains(|letter: char| letter.is_ascii_digit()), "{text}");
                assert!(!filled(text, Some(facts)).contains(['{', '…']), "{text}");
            }
            measured(facts)
        });
        let after = with_facts(&changed(start.clone(), &prediction.change).unwrap(), extras(), measured);
        untrue.extend(((before, after) != (prediction.before, prediction.after)).then_some((number, before, after)));
    }
    assert_eq!(untrue, []);
}

#[test]
fn a_goal_reached_by_changing_something_else_is_not_met() {
    let start = Lesson::number(2).unwrap().mission().unwrap();
    let cheat = start.with_setting("satellites[0].solar.cell_efficiency", 0.9.into()).unwrap();
    let verdicts = with_facts(&cheat, Vec::new(), |facts| Lesson::script(2).unwrap().judge(facts));
    assert_eq!(
        verdicts.iter().filter(|it| !it.1).map(|it| &it.0[..]).collect::<Vec<_>>(),
        ["Nothing else may change. Undo: solar cell efficiency"]
    );
}

#[test]
fn a_mission_file_can_name_every_measure_and_other_braces_stay() {
    assert_eq!(measure::MEASURES.len(), classroom::MEASURES.len());
    assert!(classroom::MEASURES.iter().all(|name| Measure::named(name).is_some()));
    assert_eq!(filled("{a} {value} {", None), "{a} … {");
}

fn exercise() -> Mission {
    let exercise = json!({
        "text": "Shrink the battery.",
        "locked": ["panels"],
        "goal": [{"measure": "battery", "at_most": 5}, {"measure": "value", "at_least": 500}],
        "varied": [{"setting": "satellites[0].bus_w", "from": 0.4, "to": 0.6}],
    });
    Mission::preset("floripasat").unwrap().with_setting("exercise", exercise).unwrap()
}

fn marked(exercise: &Mission, missions: &[Mission]) -> Vec<Mark> {
    let links: Vec<String> = missions.iter().map(Mission::to_link).collect();
    let class = Class::new(Some(exercise.clone()), hand_ins::read(&links.join("\n"), "list"));
    let inquiries: Vec<_> = class.inquiries(|_| Options::default()).into_iter().map(Inquiry::finished).collect();
    (0..links.len()).map(|index| class.mark(index, class.places[index].map(|it| inquiries[it].as_ref()))).collect()
}

#[test]
fn marking_holds_each_student_to_the_lecturers_locks_goal_and_numbers() {
    let set = |mission: &Mission, key: &str, value: f64| {
        mission.with_setting(&format!("satellites[0].{key}"), value.into()).unwrap()
    };
    let idle = exercise().for_student("Group A").unwrap();
    let honest = Mission { purpose: Purpose::Downlink, ..set(&idle, "battery.capacity_ah", 1.3) };
    let mut brighter = set(&honest, "solar.cell_efficiency", 0.4);
    brighter.exercise.goal.clear();
    let mut hidden = brighter.clone();
    hidden.satellites.push(crate::mission::Satellite { name: "Other".into(), ..idle.satellites[0].clone() });
    let mut copied = honest.clone();
    copied.exercise.student = "Group B".into();
    let nameless = set(&exercise(), "battery.capacity_ah", 1.3);
    let marks = marked(&exercise(), &[idle, honest, brighter, hidden, copied, nameless, exercise()]);
    let scores: Vec<Option<f64>> = marks.iter().map(|mark| mark.score).collect();
    assert_eq!(scores, [Some(50.0), Some(100.0), None, None, None, None, None]);
    assert_eq!(marks[1].changes, ["battery capacity (Ah) 2.6 → 1.3"]);
    assert!(marks[1].cells()[4].shown().starts_with("Battery: at most 5 Wh (now 4."), "{:?}", marks[1]);
    for mark in &marks[2..4] {
        assert_eq!(mark.faults, ["changes what is locked: solar cell efficiency 30% → 40%"]);
    }
    assert!(marks[4].faults[0].starts_with("changes what is locked: bus (W) 0."), "{:?}", marks[4]);
    assert!(marks[5..].iter().all(|mark| mark.faults[0].starts_with("has no name")));
}

#[test]
fn neither_an_open_tab_nor_a_drawn_plan_changes_how_a_goal_is_scored() {
    let mut exercise = Mission { purpose: Purpose::Downlink, ..exercise() };
    let idle = exercise.for_student("Group A").unwrap();
    let marks = marked(&exercise, &[idle.clone(), Mission { by_hand: true, ..idle }]);
    assert_eq!([marks[0].score, marks[1].score], [Some(50.0); 2]);
    exercise.exercise.goal[0].measure = "received".into();
    assert_eq!(exercise.validate().unwrap_err().faults[0].field, "exercise.goal[1].measure");
}

#[test]
fn a_new_entry_in_a_list_hides_no_change_and_breaks_no_other_lock() {
    let varied = json!([{"setting": "stations[1].rate_bps", "from": 1000, "to": 2000}]);
    let terms = json!({"locked": ["starting state"], "varied": varied});
    let exercise = Mission::preset("three-stations").unwrap().with_setting("exercise", terms).unwrap();
    let mut fewer = exercise.for_student("Group A").unwrap();
    let name = fewer.stations.remove(0).name;
    fewer.follow_varied(&exercise);
    let (mut faster, mut without) = (fewer.clone(), fewer.clone());
    faster.stations[0].rate_bps = 90_000.0;
    without.stations.remove(0);
    without.exercise.varied.clear();
    let marks = marked(&exercise, &[fewer, faster, without]);
    assert_eq!((marks[0].faults.len(), &marks[0].changes[..]), (0, &[format!("stations: removed {name}")][..]));
    assert!(marks[1].faults[0].ends_with("→ 90,000") && marks[2].faults[0].contains("removed"), "{marks:?}");
}

#[test]
fn links_and_names_are_found_however_a_class_is_listed() {
    let link = format!("https://example.org/{}", exercise().to_link());
    let read = |text: &str| {
        let found = hand_ins::read(&text.replace('@', &link), "list");
        found.into_iter().map(|it| (it.label.unwrap_or(it.place), it.mission.is_ok())).collect::<Vec<_>>()
    };
    for text in [
        "Group A @\nGroup B @",
        "Group A,@\r\n\r\nGroup B;\"@\"\r\n",
        "@\tGroup A\n@\tGroup B",
        "Group A <@> Group B <@>",
        "| Group A | @ |\n| Group B | @ |",
        "Timestamp,First name,Last name,Your link\n2026-03-20 12:00,Group,A,@\n2026-03-20 12:01,Group,B,@",
    ] {
        assert_eq!(read(text), [("Group A".into(), true), ("Group B".into(), true)], "{text}");
    }
    assert_eq!(read("@@ @").iter().filter(|it| it.1).count(), 3);
    assert_eq!(read("Name\tLink\nGroup A\t@\nGroup B\t"), [("Group A".into(), true), ("Group B".into(), false)]);
}
