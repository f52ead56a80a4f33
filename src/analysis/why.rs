//! Why a plan is what it is: what stops a task running more, and what more would earn or cost. All of it is solved.

use serde::{Deserialize, Serialize};

use super::explain::demands;
use super::explain::rule::{Rule, SatelliteRule, TaskRef};
use super::plan::{Plan, schedule_of};
use crate::mission::{Mission, Power};
use crate::planner::problem::schedule::Task;
use crate::planner::problem::schedule::{Problem, Schedule};
use crate::planner::problem::steps::{Run, Span};
use crate::planner::report::{Goal, Outcome, Status};
use crate::planner::schedule;
use crate::planner::search::energy_prices::energy_prices;
use crate::support::clock::Clock;
use crate::support::words;

/// Each solve may take this share of the time that is left.
const SHARE: f64 = 0.3;
/// Beyond a few orbits a proof is out of reach, and this gap will do.
const PROVEN_STEPS: usize = 300;
const LONG_GAP: f64 = 0.001;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Reasons {
    pub limit: String,
    pub one_more: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Worth {
    /// By satellite and step; empty if they could not be had.
    pub value_per_wh: Vec<Vec<f64>>,
    pub battery: String,
    pub panels: String,
}

fn solved(problem: &Problem, previous: &Schedule, clock: &mut Clock) -> Outcome {
    let gap = if problem.steps > PROVEN_STEPS { LONG_GAP } else { 0.0 };
    let goal = Goal { previous: Some(previous.clone()), gap, ..Goal::default() };
    clock.with_time_share(SHARE, |clock| schedule::solve(problem, &goal, clock, &mut |_| {}))
}

/// How a variant's value differs from the plan's.
fn change(plan: &Plan, outcome: &Outcome) -> Option<String> {
    let by = outcome.plan.as_ref()?.1.objective - plan.objective?;
    let about = if plan.status == Status::Optimal && outcome.status == Status::Optimal { "" } else { "about " };
    Some(match words::number(by.abs(), 2) {
        none if none == "0" => {
            format!("would {}leave the value as it is", if about.is_empty() { "" } else { "probably " })
        }
        size => {
            let (way, from) = (if by > 0.0 { "raise" } else { "lower" }, words::number(plan.objective?, 2));
            format!("would {way} the plan's value of {from} by {about}{size}")
        }
    })
}

pub fn worth(mission: &Mission, power: &[Power], plan: &Plan, clock: &mut Clock) -> Worth {
    let problem = mission.problem(power);
    let planned = schedule_of(&problem, &plan.satellites).0;
    let prices = clock.with_time_share(SHARE, |clock| energy_prices(&problem, clock));
    let mut with_more = |what: &str, grow: fn(&mut crate::planner::problem::schedule::Satellite)| {
        let mut larger = problem.clone();
        larger.satellites.iter_mut().for_each(grow);
        let outcome = solved(&larger, &planned, clock);
        let none =
            if outcome.status == Status::Infeasible { "would leave no plan" } else { "gave no plan in the time" };
        format!("10% more {what} {}.", change(plan, &outcome).unwrap_or(none.into()))
    };
    let battery = match problem.satellites.iter().any(|satellite| satellite.battery.is_some()) {
        true => with_more("battery", |it| it.battery.iter_mut().for_each(|battery| battery.capacity_ah *= 1.1)),
        false => "There is no battery to enlarge.".into(),
    };
    let panels = with_more("panel", |it| {
        it.supply_w.iter_mut().chain(it.attitudes.iter_mut().flatten()).for_each(|supply_w| *supply_w *= 1.1)
    });
    Worth { value_per_wh: prices.unwrap_or_default(), battery, panels }
}

/// One task of one satellite, in a plan.
struct Subject<'a> {
    power: &'a [Power],
    planned: Schedule,
    satellite: usize,
    task: usize,
}

/// Makes a task keep these runs. A mode that its run does not have is made too costly to choose.
fn hold(task: &mut Task, runs: &[Run], mode_of: impl Fn(usize) -> usize, steps: usize) {
    task.required = runs.to_vec();
    task.forbidden.clear();
    let mut idle_from = 0;
    for (number, run) in runs.iter().enumerate() {
        task.forbidden.extend((idle_from < run.start).then_some(Run::new(idle_from, run.start)));
        idle_from = run.end;
        for (_, other) in task.modes.iter_mut().enumerate().filter(|(mode, _)| *mode != mode_of(number)) {
            other.priority[run.start] = -(steps as f64);
        }
    }
    task.forbidden.extend((idle_from < steps).then_some(Run::new(idle_from, steps)));
}

impl Subject<'_> {
    fn runs(&self) -> &[Run] {
        &self.planned[self.satellite].runs[self.task]
    }

    /// Whether it could run for longer with every other task as planned; `None` if the time ran out.
    fn could_grow(&self, mission: &Mission, powered: bool, clock: &mut Clock) -> Option<bool> {
        let mut problem = Problem { redundancy_weight: 0.0, trade_off: None, ..mission.problem(self.power) };
        let in_step = problem.shared.get(self.task).is_some_and(|sharing| sharing.synchronous);
        // What it needs may run longer with it.
        let needed = problem.satellites[self.satellite].tasks[self.task].needs.clone();
        problem.ground.value_per_bit = 0.0;
        for (index, (satellite, planned)) in problem.satellites.iter_mut().zip(&self.planned).enumerate() {
            satellite.battery.iter_mut().for_each(|battery| battery.wear_penalty = None);
            if powered {
                satellite.battery = None;
                satellite.supply_w.iter_mut().chain(satellite.attitudes.iter_mut().flatten()).for_each(|it| *it = 1e12);
            }
            for (number, (task, runs)) in satellite.tasks.iter_mut().zip(&planned.runs).enumerate() {
                let is_subject = (index, number) == (self.satellite, self.task);
                task.modes.iter_mut().for_each(|mode| mode.priority.fill(f64::from(is_subject)));
                let is_free = is_subject
                    || (number == self.task && in_step)
                    || (index == self.satellite && needed.contains(&number));
                if !is_free {
                    hold(task, runs, |run| planned.mode(number, run), mission.steps);
                }
            }
            if let Some(payload) = &mut satellite.payload {
                payload.windows.clone_from(&planned.observations);
            }
        }
        // Giving up an observation must not pay.
        let kept_profit = mission.steps as f64;
        problem.ground.targets.iter_mut().for_each(|target| target.profit = kept_profit);
        let observations: usize = self.planned.iter().map(|planned| planned.observations.len()).sum();
        let now = self.runs().iter().map(|run| run.len()).sum::<usize>() as f64 + kept_profit * observations as f64;
        let outcome = solved(&problem, &self.planned, clock);
        let grew = outcome.plan.is_some_and(|plan| plan.1.objective > now + 0.5);
        (grew || outcome.bound < now + 0.5).then_some(grew)
    }

    /// The rules that each, if dropped, would let it.
    fn holding(&self, mission: &Mission, rules: Vec<Rule>, powered: bool, clock: &mut Clock) -> String {
        let holds = |rule: &Rule| self.could_grow(&Rule::removed(&[*rule], mission), powered, clock) == Some(true);
        demands(mission, rules.into_iter().filter(holds)).join("; ")
    }

    fn limit(&self, mission: &Mission, name: &str, clock: &mut Clock) -> Option<String> {
        let is_it =
            |it: &TaskRef| it.get(mission).name == name && it.satellite.is_none_or(|index| index == self.satellite);
        let own = TaskRef::all(mission).into_iter().filter(is_it).flat_map(|task| task.rules(mission));
        let is_group = |rule: &Rule| {
            matches!(
                rule,
                Rule::Satellite(
                    _,
                    SatelliteRule::Exclusive(_)
                        | SatelliteRule::Memory
                        | SatelliteRule::FinalData
                        | SatelliteRule::History
                )
            )
        };
        let (groups, battery): (Vec<Rule>, Vec<Rule>) =
            Rule::of_satellite(mission, self.satellite).into_iter().partition(is_group);
        Some(if self.runs() == [Run::new(0, mission.steps)] {
            "Nothing stops it: it runs all the time.".into()
        } else if !self.could_grow(mission, true, clock)? {
            match self.holding(mission, own.chain(groups).collect(), true, clock) {
                rules if rules.is_empty() => "Its rules stop it together; dropping any one is not enough.".into(),
                rules => format!("Its rules stop it, whatever the power: {rules}."),
            }
        } else if self.could_grow(mission, false, clock)? {
            "No rule stops it, and there is energy: but running more would add no value.".into()
        } else {
            match self.holding(mission, battery, false, clock) {
                rules if rules.is_empty() => {
                    "Energy stops it: the other tasks earn more with what the supply gives.".into()
                }
                rules => format!("Energy stops it: {rules}, and the other tasks earn more with what that leaves."),
            }
        })
    }
}

/// `plan` must be a schedule of the mission, and have this satellite and task.
pub fn reasons(
    mission: &Mission,
    power: &[Power],
    plan: &Plan,
    (satellite, task): (usize, usize),
    clock: &mut Clock,
) -> Reasons {
    let mut problem = mission.problem(power);
    let subject = Subject { power, planned: schedule_of(&problem, &plan.satellites).0, satellite, task };
    let limit = subject.limit(mission, &problem.satellites[satellite].tasks[task].name, clock);

    // The run is asked for in the first stretch that has the fewest.
    let starts_in = |span: Run| subject.runs().iter().filter(|run| span.steps().contains(&run.start)).count();
    let mut lifted = "";
    if let Some(limit) = problem.satellites[satellite].tasks[task].starts.iter_mut().min_by_key(|it| starts_in(it.span))
    {
        let wanted = starts_in(limit.span) + 1;
        if wanted > limit.allowed.max {
            lifted = ", past its limit on starts,";
        }
        limit.allowed = Span::new(wanted, limit.allowed.max.max(wanted));
    }
    let outcome = solved(&problem, &subject.planned, clock);
    let none = if outcome.status == Status::Infeasible {
        "fits in no plan"
    } else {
        "was neither found nor ruled out in the time"
    };
    Reasons {
        limit: limit.unwrap_or("The time ran out before the cause was proven.".into()),
        one_more: format!("Making it run once more{lifted} {}.", change(plan, &outcome).unwrap_or(none.into())),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Ten minutes at 2 W, with a battery that may give 6 watt-minutes.
    const MISSION: &str = r#"{"format": 1, "steps": 10, "satellites": [{"name": "S", "supply_w": [2, 2, 2, 2, 2, 2, 2, 2, 2, 2],
        "battery": {"capacity_ah": 0.4, "voltage_v": 1, "initial_soc": 0.5, "min_soc": 0.25, "max_current_a": 99,
            "charge_efficiency": 1, "discharge_efficiency": 1},
        "tasks": [{"name": "Short", "power_w": 1, "priority": 5, "starts": [0, 1], "duration": [1, 2]},
            {"name": "Hungry", "power_w": 4, "priority": 8, "starts": [0, 1]},
            {"name": "Idle", "power_w": 0, "priority": -1}]}]}"#;

    #[test]
    fn each_limit_is_named_and_each_change_is_solved() {
        let mission = Mission::from_json(MISSION).unwrap();
        let (power, plan) =
            (mission.power().unwrap(), crate::job::library::solve(&mission, Default::default()).unwrap());
        let clock = &mut Clock::new(f64::INFINITY, &|| false);
        // 26 watt-minutes: 2 for Short and 24 for Hungry.
        assert_eq!(plan.objective, Some(10.0 + 48.0));
        let [short, hungry, idle] = [0, 1, 2].map(|task| reasons(&mission, &power, &plan, (0, task), clock));
        assert_eq!(
            short.limit,
            "Its rules stop it, whatever the power: Short must run for at most 2 min and start at most once."
        );
        assert_eq!(
            short.one_more,
            "Making it run once more, past its limit on starts, would raise the plan's value of 58 by 2."
        );
        assert!(hungry.limit.starts_with("Energy stops it: the battery must stay above 25%"), "{}", hungry.limit);
        assert!(
            idle.limit.contains("would add no value")
                && idle.one_more == "Making it run once more would lower the plan's value of 58 by 1."
        );
        let worth = worth(&mission, &power, &plan, clock);
        assert_eq!(
            [&worth.battery[..], &worth.panels],
            ["10% more battery would leave the value as it is.", "10% more panel would leave the value as it is."]
        );
        let mut brighter = mission.clone();
        brighter.satellites[0].supply_w = Some(vec![2.25; 10]);
        let (power, plan) =
            (brighter.power().unwrap(), crate::job::library::solve(&brighter, Default::default()).unwrap());
        let worth = super::worth(&brighter, &power, &plan, clock);
        assert_eq!(worth.panels, "10% more panel would raise the plan's value of 58 by 8.");
        // Hungry is the marginal task: 8 for 4 watt-minutes.
        assert!(worth.value_per_wh[0].iter().all(|price| (price - 120.0).abs() < 1e-3), "{:?}", worth.value_per_wh);
    }
}
