//! Finds a set of rules that cannot all hold but with any one gone could, and puts it into words.

use super::explanation::OUT_OF_TIME;
use super::prober::Prober;
use super::rule::{Pair, Rule, SatelliteRule, TaskRef, TaskRule, on};
use super::shortfall;
use crate::mission::Mission;
use crate::physics::power::battery::BatteryModel;
use crate::planner::problem::schedule::Problem;
use crate::planner::problem::steps::runs_where;
use crate::planner::report::Status;
use crate::support::sort::Order;
use crate::support::words;

/// With more tasks than this in a conflict, their rules are not spelled out.
const MAX_SPELLED_OUT: usize = 3;

pub struct Conflict {
    pub rules: Vec<Rule>,
    pub tasks: Vec<TaskRef>,
    /// The mission with every other rule gone, which is still infeasible.
    core: Mission,
    /// Whether the trials were decided that show its rules to be needed.
    is_settled: bool,
}

pub fn find(mission: &Mission, prober: &mut Prober) -> Conflict {
    let mut tasks = TaskRef::all(mission);
    // Freeing the light tasks first leaves the few heavy ones.
    let demand =
        |task: &TaskRef| task.get(mission).peak_power_w() * task.get(mission).duration.span().min.max(1) as f64;
    tasks.order_by(|a, b| demand(a).total_cmp(&demand(b)));
    let rules_of = |tasks: &[TaskRef]| tasks.iter().flat_map(|task| task.rules(mission)).collect::<Vec<_>>();
    let (mut core, undecided) = (mission.clone(), prober.undecided);
    let mut spare = |rules: &[Rule]| {
        let looser = Rule::removed(rules, &core);
        let still = rules.is_empty() || prober.status(&looser) == Status::Infeasible;
        if still {
            core = looser;
        }
        still
    };

    let others = |alone: usize| rules_of(&[&tasks[..alone], &tasks[alone + 1..]].concat());
    if spare(&rules_of(&tasks)) {
        tasks.clear();
    } else if let Some(alone) = (0..tasks.len()).rev().take(60).find(|&alone| spare(&others(alone))) {
        tasks = vec![tasks[alone]];
    } else {
        tasks.retain(|task| !spare(&task.rules(mission)));
    }
    let mut rules: Vec<Rule> =
        (0..mission.satellites.len()).flat_map(|satellite| Rule::of_satellite(mission, satellite)).collect();
    if tasks.len() <= MAX_SPELLED_OUT {
        rules.extend(rules_of(&tasks));
        rules.retain(|&rule| !spare(&[rule]));
    } else {
        rules.retain(|&rule| !spare(&[rule]));
        rules.extend(rules_of(&tasks));
    }
    rules.reverse();
    tasks.order_by_key(|task| (task.satellite, task.index));
    // A trial near the edge may well be undecided, and leave one rule too many. A long list is a search that failed.
    let is_settled = prober.undecided == undecided || (!prober.clock.is_over() && tasks.len() <= MAX_SPELLED_OUT);
    Conflict { rules, tasks, core, is_settled }
}

/// "Beacon must start every 30 min and run for at least 5 min", for each subject in turn.
pub fn demands(mission: &Mission, rules: impl Iterator<Item = Rule>) -> Vec<String> {
    let said: Vec<(String, Option<String>)> = rules.map(|rule| rule.words(mission)).collect();
    let clause = |same: &[(String, Option<String>)]| {
        format!(
            "{} must {}",
            same[0].0,
            words::list(&same.iter().filter_map(|(_, demand)| demand.clone()).collect::<Vec<_>>())
        )
    };
    said.chunk_by(|a, b| a.0 == b.0).map(clause).collect()
}

pub fn describe(mission: &Mission, conflict: &Conflict, prober: &mut Prober) -> String {
    if !conflict.is_settled {
        return OUT_OF_TIME.into();
    }
    let spelled_out = conflict.tasks.len() <= MAX_SPELLED_OUT;
    let shown = conflict.rules.iter().copied().filter(|rule| spelled_out || matches!(rule, Rule::Satellite(..)));
    let mut clauses = demands(mission, shown);
    if !spelled_out {
        let names: Vec<String> = conflict.tasks.iter().map(|task| task.name(mission)).collect();
        clauses.insert(0, format!("{} must make their required runs", words::list(&names)));
    }

    let problem = conflict.core.problem(prober.power);
    let powered = |except: Option<usize>| {
        let mut powered = problem.clone();
        for (_, satellite) in powered.satellites.iter_mut().enumerate().filter(|(index, _)| Some(*index) != except) {
            satellite.battery = None;
            satellite.supply_w.fill(1e12);
            satellite.attitudes.iter_mut().for_each(|supply_w| supply_w.fill(1e12));
        }
        powered
    };
    let reason = if prober.status_of(powered(None)) == Status::Infeasible {
        let spans_horizon = |rule: &Rule| {
            matches!(rule, Rule::Task(_, TaskRule::Min(Pair::Starts | Pair::TotalStarts) | TaskRule::Max(Pair::Period)))
        };
        let within =
            conflict.rules.iter().any(spans_horizon).then(|| format!(" in {}", words::duration(mission.horizon_s())));
        let whatever = format!("that cannot all be done{}, whatever the power", within.unwrap_or_default());
        memory_reason(mission, conflict, &problem).unwrap_or(whatever)
    } else {
        let several = mission.satellites.len() > 1;
        match (0..mission.satellites.len())
            .find(|&index| !several || prober.status_of(powered(Some(index))) == Status::Infeasible)
        {
            Some(satellite) => power_reason(mission, conflict, &problem, satellite) + &on(mission, satellite),
            None => "the satellites' power together cannot cover that".into(),
        }
    };
    let text = if clauses.is_empty() { reason } else { format!("{}, but {reason}", clauses.join("; ")) };
    // A task's name keeps its own case.
    if conflict.tasks.is_empty() { words::sentence(&text) } else { text + "." }
}

/// Where the data that is collected all the time is more than the passes can take away.
fn memory_reason(mission: &Mission, conflict: &Conflict, problem: &Problem) -> Option<String> {
    let index = conflict.rules.iter().find_map(|rule| match rule {
        Rule::Satellite(index, SatelliteRule::Memory | SatelliteRule::FinalData) => Some(*index),
        _ => None,
    })?;
    let payload = problem.satellites[index].payload.as_ref()?;
    let mut link_bits = vec![0.0f64; problem.steps];
    for link in &payload.links {
        for (step, &bits) in link.span.steps().zip(&link.bits) {
            link_bits[step] = link_bits[step].max(bits);
        }
    }
    let (memory, whose) = (payload.memory, on(mission, index));
    let mut level_bits = memory.initial_bits;
    for (step, link_bits) in link_bits.iter().enumerate() {
        level_bits = (level_bits + memory.steady_bits - link_bits).max(0.0);
        if level_bits > memory.capacity_bits {
            let after = words::duration((step + 1) as f64 * mission.step_s);
            return Some(format!(
                "the data collected all the time{whose} fills it after {after}, even if every pass is used"
            ));
        }
    }
    Some(if level_bits > memory.final_bits_max {
        format!("even with every pass used, and no other data made, {} is left{whose}", words::data(level_bits))
    } else {
        format!("the contacts that those rules leave cannot bring the data down in time{whose}")
    })
}

fn power_reason(mission: &Mission, conflict: &Conflict, problem: &Problem, index: usize) -> String {
    let satellite = &problem.satellites[index];
    let involves = |rule: SatelliteRule| conflict.rules.contains(&Rule::Satellite(index, rule));
    let tasks = conflict.tasks.iter().filter(|task| task.satellite.is_none_or(|own| own == index));
    let power_w: Vec<f64> = tasks.map(|task| task.get(mission).peak_power_w() * mission.load_factor()).collect();
    let watts = words::number(power_w.iter().sum(), 2);
    let bus_w = satellite.bus_w.iter().copied().fold(0.0, f64::max);
    let Some(battery) = satellite.battery else {
        let surplus_w: Vec<f64> =
            satellite.supply_w.iter().zip(&satellite.bus_w).map(|(supply_w, bus_w)| supply_w - bus_w).collect();
        let short = runs_where(&surplus_w, |&surplus_w| surplus_w < power_w.iter().sum());
        let dark = runs_where(&satellite.supply_w, |&supply_w| supply_w == 0.0);
        let [short, dark] = [short, dark].map(|runs| runs.iter().map(|run| run.len()).max().unwrap_or(0));
        let length = |steps: usize| words::duration(steps as f64 * mission.step_s);
        let needed = if power_w.len() == 1 { format!("its {watts} W") } else { format!("their {watts} W together") };
        return match short {
            _ if short == mission.steps => format!("the supply never covers {needed} and there is no battery"),
            _ if short <= dark + 2 && power_w.len() == 1 => {
                format!("the eclipse lasts {} and there is no battery", length(dark))
            }
            _ => format!("the supply stays under {needed} for {} at a stretch and there is no battery", length(short)),
        };
    };
    if battery.initial_soc < battery.min_soc && involves(SatelliteRule::Floor) {
        return format!("it starts at {}", words::percent(battery.initial_soc));
    }
    if let Some(shortfall) = shortfall::worst(problem, index) {
        let who = if power_w.is_empty() && !mission.satellites[index].loads.is_empty() {
            "the bus and the fixed loads need"
        } else if power_w.is_empty() {
            "the bus alone needs"
        } else if bus_w > 0.0 {
            "those runs and the bus need"
        } else {
            "those runs need"
        };
        let (start, end) = (shortfall.span.start, shortfall.span.end);
        let when = if start == 0 {
            format!("in the first {}", words::duration(end as f64 * mission.step_s))
        } else {
            words::stretch(start as f64 * mission.step_s, end as f64 * mission.step_s)
        };
        let rounded =
            |decimals: usize| [shortfall.needed_wh, shortfall.available_wh].map(|wh| words::number(wh, decimals));
        let [needed, available] =
            (if shortfall.needed_wh < 1.0 { 2 } else { 1 }..6).map(rounded).find(|[a, b]| a != b).unwrap_or(rounded(6));
        return match shortfall.available_wh {
            ..0.0 => {
                format!("even with nothing on it falls {} Wh short of that {when}", available.trim_start_matches('-'))
            }
            _ => format!("{who} {needed} Wh with losses, and only {available} Wh is available {when}"),
        };
    }
    let cannot_shed =
        mission.model == BatteryModel::Published && (involves(SatelliteRule::FinalMax) || power_w.is_empty());
    if involves(SatelliteRule::Current) && cannot_shed && bus_w <= battery.max_current_a * battery.voltage_v {
        "that current cannot bring the charge down far enough, and the published model cannot shed a surplus".into()
    } else if involves(SatelliteRule::Current) {
        let [load, limit] = [bus_w + power_w.iter().sum::<f64>(), battery.max_current_a * battery.voltage_v]
            .map(|watts| words::number(watts, 2));
        format!("the load of up to {load} W is then more than the supply and the battery's {limit} W can give")
    } else if involves(SatelliteRule::FinalMax)
        || (mission.model == BatteryModel::Published
            && !involves(SatelliteRule::Floor)
            && !involves(SatelliteRule::FinalMin))
    {
        "no schedule keeps the charge within its limits, and the published model cannot shed a surplus".into()
    } else {
        "once the battery's losses are counted, the supply cannot cover that".into()
    }
}
