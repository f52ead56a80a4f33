//! An impossible fleet: the satellites that have no plan even alone, or the stations that cannot hear them all.

use super::conflict;
use super::explanation::{Explanation, OUT_OF_TIME};
use super::fixes;
use super::prober::Prober;
use super::rule::{Rule, SatelliteRule, TaskRef};
use crate::mission::Mission;
use crate::mission::values::Limits;
use crate::planner::problem::schedule::Problem;
use crate::planner::report::Status;
use crate::support::words;

/// Longer lists of names are cut short.
const MOST_NAMED: usize = 3;

/// `None` where the fault is in the tasks that the satellites share.
pub fn explain(mission: &Mission, prober: &mut Prober) -> Option<Explanation> {
    let power = prober.power;
    let mut at_fault = Vec::new();
    for satellite in 0..mission.satellites.len() {
        let mut own = Prober::new(&power[satellite..=satellite], prober.clock);
        if own.status(&alone(mission, satellite)) == Status::Infeasible {
            at_fault.push(satellite);
        }
        prober.undecided += own.undecided;
    }
    if at_fault.is_empty() {
        crowded_stations(mission, prober)
    } else {
        Some(failing_alone(mission, &at_fault, prober))
    }
}

/// With the stations to itself, and no duty to make up the fleet's totals.
fn alone(mission: &Mission, satellite: usize) -> Mission {
    let mut alone =
        Mission { satellites: vec![mission.satellites[satellite].clone()], constellation: None, ..mission.clone() };
    for task in &mut alone.shared_tasks {
        (task.total_starts, task.concurrent) = (Limits::default(), Limits::default());
    }
    alone
}

fn few_names(names: impl Iterator<Item = String>) -> String {
    let mut names: Vec<String> = names.collect();
    if names.len() > MOST_NAMED + 1 {
        let others = names.split_off(MOST_NAMED).len();
        names.push(words::count(others, "other"));
    }
    words::list(&names)
}

fn failing_alone(mission: &Mission, at_fault: &[usize], prober: &mut Prober) -> Explanation {
    let (first, power) = (at_fault[0], prober.power);
    let (lone, mut own) = (alone(mission, first), Prober::new(&power[first..=first], prober.clock));
    let found = conflict::find(&lone, &mut own);
    let why = conflict::describe(&lone, &found, &mut own);
    let name = |&satellite: &usize| mission.satellites[satellite].name.clone();
    let names = few_names(at_fault.iter().map(name));
    let conflict = match at_fault {
        [_] => format!("{names} has no plan even on its own. {why}"),
        _ => format!("{names} have no plan even on their own. On {}: {why}", name(&first)),
    };
    let on_each =
        |rule: Rule| at_fault.iter().filter_map(|&satellite| moved(rule, &lone, mission, satellite)).collect();
    let dials: Vec<Vec<Rule>> = fixes::dials(&lone, &found).into_iter().map(on_each).collect();
    let mut fixes = Vec::from_iter(fixes::least_battery(mission, prober));
    fixes.extend(loosened_alike(mission, &dials, &names, prober));
    Explanation { conflict, fixes: fixes::tried(fixes, prober) }
}

/// The like of a lone satellite's rule, on one of the fleet.
fn moved(rule: Rule, lone: &Mission, mission: &Mission, satellite: usize) -> Option<Rule> {
    match rule {
        Rule::Task(task, _) if task.satellite.is_none() => Some(rule),
        Rule::Task(task, kind) => {
            let is_like =
                |other: &TaskRef| other.satellite == Some(satellite) && other.get(mission).name == task.get(lone).name;
            TaskRef::all(mission).into_iter().find(is_like).map(|task| Rule::Task(task, kind))
        }
        Rule::Satellite(_, SatelliteRule::Exclusive(group))
            if mission.satellites[satellite].exclusive.get(group) != lone.satellites[0].exclusive.get(group) =>
        {
            None
        }
        Rule::Satellite(_, kind) => Some(Rule::Satellite(satellite, kind)),
    }
}

/// Each of `dials` is one kind of rule on several satellites, all loosened by as much.
fn loosened_alike(mission: &Mission, dials: &[Vec<Rule>], whose: &str, prober: &mut Prober) -> Vec<(String, Mission)> {
    let mut found = Vec::new();
    for rules in dials {
        let mut rules = rules.clone();
        rules.dedup();
        if let Some((words, loose)) =
            (found.len() < fixes::MAX_OF_A_KIND).then(|| fixes::least_loosening(mission, &rules, prober)).flatten()
        {
            found.push((
                if rules.len() > 1 { format!("{words}, and likewise for all of {whose}") } else { words },
                loose,
            ));
        }
    }
    found
}

/// As if each of these stations had an antenna for every satellite.
fn with_antennas(problem: &Problem, is_multiplied: impl Fn(usize) -> bool) -> Problem {
    let mut roomy = problem.clone();
    for payload in roomy.satellites.iter_mut().filter_map(|satellite| satellite.payload.as_mut()) {
        let first = roomy.ground.stations.len();
        roomy.ground.stations.extend_from_slice(&problem.ground.stations);
        payload.links.iter_mut().filter(|link| is_multiplied(link.station)).for_each(|link| link.station += first);
    }
    roomy
}

fn crowded_stations(mission: &Mission, prober: &mut Prober) -> Option<Explanation> {
    let problem = mission.problem(prober.power);
    let stations = &problem.ground.stations;
    match (!stations.is_empty()).then(|| prober.status_of(with_antennas(&problem, |_| true)))? {
        Status::Infeasible => return None,
        Status::Unknown => return Some(Explanation { conflict: OUT_OF_TIME.into(), fixes: Vec::new() }),
        Status::Optimal | Status::Feasible => {}
    }
    // A station is not at fault if the fleet stays impossible when it can hear everyone at once.
    let mut is_cleared = vec![false; stations.len()];
    for station in 0..stations.len() {
        let roomy = with_antennas(&problem, |other| other == station || is_cleared[other]);
        is_cleared[station] = prober.status_of(roomy) == Status::Infeasible;
    }
    let at_fault: Vec<usize> = (0..stations.len()).filter(|&station| !is_cleared[station]).collect();
    let names = few_names(at_fault.iter().map(|&station| stations[station].name.clone()));
    let turns_round = at_fault.iter().any(|&station| stations[station].turnaround > 0);
    let conflict = format!(
        "Each satellite has a plan on its own, but {names} cannot take all of their data in time. A station hears one \
         satellite at a time{}.",
        if turns_round { ", and needs its turnaround between two" } else { "" }
    );

    let mut quick = mission.clone();
    at_fault.iter().for_each(|&station| quick.stations[station].turnaround_s = 0.0);
    let mut found = Vec::new();
    if turns_round && prober.works(&quick) {
        found.push((format!("Take away the turnaround of {names}"), quick));
    }
    let on_all = |kind| (0..mission.satellites.len()).map(|satellite| Rule::Satellite(satellite, kind)).collect();
    let dials = [SatelliteRule::DataRate, SatelliteRule::FinalData, SatelliteRule::Memory].map(on_all);
    found.extend(loosened_alike(mission, &dials, "the satellites", prober));
    Some(Explanation { conflict, fixes: fixes::tried(found, prober) })
}
