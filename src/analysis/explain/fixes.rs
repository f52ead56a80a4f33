//! Small changes that give the whole mission a plan. Each is offered only once a solve has found that plan.

use super::conflict::{Conflict, demands};
use super::explanation::Fix;
use super::prober::Prober;
use super::rule::{Rule, SatelliteRule, TaskRef, TaskRule};
use crate::mission::Mission;
use crate::physics::power::battery::{BatteryModel, NOTCHES, notch_ah};
use crate::support::clock::Clock;
use crate::support::sort::Order;
use crate::support::words;

pub const MAX_OF_A_KIND: usize = 3;
const LEAST_TRYING_S: f64 = 0.3;
/// Trials of whole rules or tasks, before giving up on that kind of fix.
const MAX_TRIALS: usize = 12;

pub fn find(mission: &Mission, conflict: &Conflict, prober: &mut Prober) -> Vec<Fix> {
    let mut found = Vec::from_iter(least_battery(mission, prober));
    let before_rules = found.len();
    let loosened = dials(mission, conflict).into_iter().filter_map(|rule| least_loosening(mission, &[rule], prober));
    found.extend(loosened.take(MAX_OF_A_KIND));
    if found.len() == before_rules {
        let kinds =
            conflict.rules.iter().filter_map(|rule| if let Rule::Task(_, kind) = rule { Some(*kind) } else { None });
        found.extend(kinds.take(4).filter_map(|kind| fewest_lifted(mission, kind, prober)).take(2));
    }
    found.extend(fewest_dropped(mission, conflict, prober));
    let physical = Mission { model: BatteryModel::Physical, ..mission.clone() };
    if physical != *mission && prober.works(&physical) {
        found.push(("Use the physical battery model, which sheds a surplus".into(), physical));
    }
    if found.is_empty() {
        found.extend(several_loosened(mission, prober));
    }
    tried(found, prober)
}

/// Those that show a plan when they are opened. Each has had a plan already, so this may go a little past the time.
pub fn tried(found: Vec<(String, Mission)>, prober: &mut Prober) -> Vec<Fix> {
    let mut clock = Clock::new(prober.clock.remaining_s().max(LEAST_TRYING_S), &|| false);
    let mut prober = Prober::new(prober.power, &mut clock);
    let opening = found.into_iter().filter(|(_, mission)| prober.opens_with_a_plan(mission));
    opening.map(|(description, mission)| Fix { description, link: mission.to_link() }).collect()
}

/// The rules whose loosening might mend a conflict, the likeliest first.
pub fn dials(mission: &Mission, conflict: &Conflict) -> Vec<Rule> {
    let bus = (0..mission.satellites.len()).map(|satellite| Rule::Satellite(satellite, SatelliteRule::Bus));
    let (power_rules, task_rules): (Vec<Rule>, Vec<Rule>) =
        conflict.rules.iter().partition(|rule| matches!(rule, Rule::Satellite(..)));
    let floors = power_rules
        .iter()
        .filter_map(|rule| if let Rule::Satellite(index, SatelliteRule::Floor) = rule { Some(*index) } else { None });
    let initial: Vec<Rule> = floors.map(|satellite| Rule::Satellite(satellite, SatelliteRule::Initial)).collect();
    let rates: Vec<Rule> = power_rules
        .iter()
        .filter_map(|rule| match rule {
            Rule::Satellite(index, SatelliteRule::Memory | SatelliteRule::FinalData) => {
                Some(Rule::Satellite(*index, SatelliteRule::DataRate))
            }
            _ => None,
        })
        .take(1)
        .collect();
    let rules = power_rules
        .into_iter()
        .chain(initial)
        .chain(rates)
        .chain(task_rules)
        .chain(bus.filter(|_| conflict.tasks.is_empty()))
        .take(MAX_TRIALS);
    rules.collect()
}

/// The least notch up to `most` that works, taking `most` to work and 0 not to.
fn least(most: usize, mut works: impl FnMut(usize) -> bool) -> usize {
    let (mut fails, mut holds) = (0, most);
    while holds - fails > 1 {
        let middle = fails + (holds - fails) / 2;
        *(if works(middle) { &mut holds } else { &mut fails }) = middle;
    }
    holds
}

pub fn least_battery(mission: &Mission, prober: &mut Prober) -> Option<(String, Mission)> {
    let sized = |notch: usize| mission.with_capacity(|capacity_ah| capacity_ah.max(notch_ah(notch)));
    let enough = [180, 270, 360, NOTCHES].into_iter().find(|&notch| prober.works(&sized(notch)))?;
    // The least that is enough may be just enough, so the search for room goes a little further.
    let notch = least_with_room((enough + 10).min(NOTCHES), true, sized, prober)?;
    let size = words::number(notch_ah(notch), 3);
    let description = match &mission.satellites[..] {
        [only] if only.battery.is_none() => format!("Add a {size} Ah battery (3.6 V, full at the start, 30% floor)"),
        [_] => format!("Enlarge the battery to {size} Ah"),
        _ => format!("Give every satellite a battery of at least {size} Ah"),
    };
    Some((description, sized(notch)))
}

/// The fewest notches that give the mission a plan, when each of these rules' dials is turned by as many. A dial of
/// power or data is turned far enough to leave room, if it can be.
fn least_notches(mission: &Mission, rules: &[Rule], prober: &mut Prober) -> Option<usize> {
    let travel = rules.iter().map(|rule| rule.travel(mission)).max().filter(|&travel| travel > 0)?;
    let is_fine = matches!(rules[0], Rule::Satellite(..)) && travel > 1;
    least_with_room(travel, is_fine, |notches| loosened(mission, rules, notches), prober)
}

fn least_with_room(most: usize, wants_room: bool, at: impl Fn(usize) -> Mission, prober: &mut Prober) -> Option<usize> {
    if wants_room && prober.works_with_room(&at(most)) {
        return Some(least(most, |notches| prober.works_with_room(&at(notches))));
    }
    prober.works(&at(most)).then(|| least(most, |notches| prober.works(&at(notches))))
}

fn loosened(mission: &Mission, rules: &[Rule], notches: usize) -> Mission {
    let mut loose = mission.clone();
    rules.iter().for_each(|rule| rule.loosen(&mut loose, notches.min(rule.travel(mission))));
    loose
}

/// What the rule has become, or else what it was; and whether it is gone.
fn change_words(mission: &Mission, loose: &Mission, rule: Rule) -> Option<(String, bool)> {
    let (subject, demand) = rule.words(mission);
    let looser = rule.words(loose).1;
    let is_gone = looser.is_none();
    Some((format!("{subject} must {}", looser.or(demand)?), is_gone))
}

fn tidied(mut mission: Mission) -> Mission {
    mission.satellites.iter_mut().for_each(|satellite| satellite.exclusive.retain(|group| !group.is_empty()));
    mission
}

/// The words are those of the first rule.
pub fn least_loosening(mission: &Mission, rules: &[Rule], prober: &mut Prober) -> Option<(String, Mission)> {
    let loose = loosened(mission, rules, least_notches(mission, rules, prober)?);
    let (words, is_gone) = change_words(mission, &loose, rules[0])?;
    Some((if is_gone { format!("Drop the rule that {words}") } else { format!("Change to: {words}") }, tidied(loose)))
}

/// Where the mission has several troubles at once: few rules, each loosened no more than it must be.
fn several_loosened(mission: &Mission, prober: &mut Prober) -> Option<(String, Mission)> {
    let mut all: Vec<Rule> = TaskRef::all(mission).into_iter().flat_map(|task| task.rules(mission)).collect();
    all.extend((0..mission.satellites.len()).flat_map(|satellite| Rule::of_satellite(mission, satellite)));
    // The published model forbids a surplus, which no rule's dial reaches.
    let physical = Mission { model: BatteryModel::Physical, ..mission.clone() };
    let (mut loose, mut changes) = (mission.clone(), Vec::new());
    if physical != *mission && !prober.works(&Rule::removed(&all, mission)) {
        loose = physical;
        changes.push("use the physical battery model".to_owned());
    }
    let rules = fewest(all, |rules| prober.works(&Rule::removed(rules, &loose)))?;
    for (place, &rule) in rules.iter().enumerate() {
        let notches = least_notches(&Rule::removed(&rules[place + 1..], &loose), &[rule], prober)?;
        loose = loosened(&loose, &[rule], notches);
        let (words, is_gone) = change_words(mission, &loose, rule)?;
        changes.push(if is_gone { format!("drop the rule that {words}") } else { words });
    }
    let loose = tidied(loose);
    prober.works(&loose).then(|| (format!("Change together: {}", changes.join("; ")), loose))
}

/// Where several tasks have the same trouble, lifts one kind of rule from as few of them as will do.
fn fewest_lifted(mission: &Mission, kind: TaskRule, prober: &mut Prober) -> Option<(String, Mission)> {
    let all =
        TaskRef::all(mission).into_iter().map(|task| Rule::Task(task, kind)).filter(|rule| rule.travel(mission) > 0);
    let lifted = fewest(all.collect(), |rules| prober.works(&Rule::removed(rules, mission)))?;
    Some((
        format!("Drop the rules that {}", words::list(&demands(mission, lifted.iter().copied()))),
        Rule::removed(&lifted, mission),
    ))
}

/// A subset that works and from which nothing more can go, if the whole works. Later items go first.
fn fewest<T: Copy>(mut items: Vec<T>, mut works: impl FnMut(&[T]) -> bool) -> Option<Vec<T>> {
    works(&items).then_some(())?;
    for index in (0..items.len()).rev() {
        let item = items.remove(index);
        if !works(&items) {
            items.insert(index, item);
        }
    }
    Some(items)
}

fn without(mission: &Mission, tasks: &[TaskRef]) -> Mission {
    let (mut fewer, mut tasks) = (mission.clone(), tasks.to_vec());
    tasks.order_by_key(|task| std::cmp::Reverse(task.index));
    for task in tasks {
        task.list(&mut fewer).remove(task.index);
    }
    fewer.forget_missing_names();
    fewer
}

/// Single tasks if any will do, and otherwise a set of which none can be kept.
fn fewest_dropped(mission: &Mission, conflict: &Conflict, prober: &mut Prober) -> Vec<(String, Mission)> {
    let worth = |task: &TaskRef| task.get(mission).all_modes()[0].priority.by_step(mission.steps).iter().sum::<f64>();
    let cheapest_first = |mut tasks: Vec<TaskRef>| {
        tasks.retain(|task| !task.own_rules);
        tasks.order_by(|a, b| worth(a).total_cmp(&worth(b)));
        tasks
    };
    let singles = cheapest_first(conflict.tasks.clone()).into_iter().take(MAX_TRIALS).map(|task| vec![task]);
    let mut sets: Vec<Vec<TaskRef>> =
        singles.filter(|set| prober.works(&without(mission, set))).take(MAX_OF_A_KIND).collect();
    let all = cheapest_first(TaskRef::all(mission));
    if sets.is_empty()
        && let Some(mut dropped) = fewest(all, |tasks| prober.works(&without(mission, tasks)))
    {
        dropped.order_by_key(|task| (task.satellite, task.index));
        sets.push(dropped);
    }
    let names = |set: &[TaskRef]| words::list(&set.iter().map(|task| task.name(mission)).collect::<Vec<_>>());
    sets.iter().map(|set| (format!("Drop {}", names(set)), without(mission, set))).collect()
}
