//! The mission that begins where a plan ends (thesis section 4.3).

use super::satellite::{SatellitePlan, TaskPlan};
use super::schedule::Plan;
use super::verdict::flyable;
use crate::mission::satellite::History;
use crate::mission::{Mission, Satellite, Task};
use crate::planner::problem::steps::Run;
use crate::support::error::Error;

/// The mission that begins where `plan` ends, and is as long: for a plan of one day, the next day.
///
/// It starts from the plan's charge, memory and runs in progress, knows when each task last started and ended, and
/// lacks the targets that were observed. It is an error if the plan breaks a rule of `mission`.
pub fn next_day(mission: &Mission, plan: &Plan) -> Result<Mission, Error> {
    carried_over(mission, &flyable(mission, &plan.satellites)?)
}

/// As [`next_day`], for a plan that is known to be this mission's.
pub(crate) fn carried_over(mission: &Mission, plan: &Plan) -> Result<Mission, Error> {
    let mut next = Mission { by_hand: false, ..mission.clone() };
    let mut is_observed = vec![false; mission.imaging.targets.len()];
    for observation in plan.satellites.iter().flat_map(SatellitePlan::observations) {
        is_observed[observation.target_index] = true;
    }
    let targets = mission.imaging.targets.iter().zip(is_observed);
    next.imaging.targets = targets.filter(|(_, is_observed)| !is_observed).map(|(it, _)| it.clone()).collect();
    next.move_past_horizon();
    for (satellite, planned) in next.satellites.iter_mut().zip(&plan.satellites) {
        carry_state(mission, satellite, planned);
    }
    // A station turns round only between different satellites.
    for contact in plan.satellites.iter().flat_map(SatellitePlan::contacts).filter(|_| mission.satellites.len() > 1) {
        let station = &mut next.stations[contact.station_index];
        station.ready_s = station.ready_s.max(pause_left_s(mission, contact.run, station.turnaround_s));
    }
    next.validate()?;
    Ok(next)
}

/// How much of the pause after a run falls beyond the horizon.
fn pause_left_s(mission: &Mission, run: Run, pause_s: f64) -> f64 {
    (run.end + mission.steps_in(pause_s)).saturating_sub(mission.steps) as f64 * mission.step_s
}

fn carry_state(mission: &Mission, satellite: &mut Satellite, planned: &SatellitePlan) {
    // Both levels are rounded to the safe side, once round-off is allowed for.
    if let (Some(battery), Some(soc)) = (&mut satellite.battery, planned.soc.last()) {
        battery.initial_soc = ((soc * 1e8 + 1e-3).floor() / 1e8).clamp(0.0, 1.0);
    }
    if let Some(bits) = planned.data_bits.as_ref().and_then(|levels| levels.last()) {
        satellite.data.initial_bits = (bits - 1e-3).ceil().max(0.0).min(satellite.data.capacity_bits);
    }
    for observation in planned.observations() {
        let sensor = &mut satellite.sensor;
        // The next plan starts from nadir, so this one leaves time to turn back there.
        let back_s = sensor.agility().turn_s(sensor.max_off_nadir_deg.unwrap_or(90.0));
        sensor.ready_s = sensor.ready_s.max(pause_left_s(mission, observation.run, back_s));
    }
    let after = |(task, planned): (&Task, &TaskPlan)| {
        let before = satellite.history.get(&task.name).cloned().unwrap_or_default();
        (task.name.clone(), history_after(mission, task, planned, &before))
    };
    let histories = mission.tasks_of(satellite).zip(&planned.tasks).map(after);
    satellite.history = histories.filter(|(_, history)| *history != History::default()).collect();
}

fn history_after(mission: &Mission, task: &Task, planned: &TaskPlan, before: &History) -> History {
    let ago_s = |step: usize| (mission.steps - step) as f64 * mission.step_s;
    let older = |time_s: f64| time_s + mission.horizon_s();
    let last_start = planned.runs.last().map(|run| run.start).filter(|&start| start > 0 || !before.running);
    // The wait for a first start goes on, as if the last had been just before this plan.
    let waiting_s = task.period.1.map(|_| mission.step_s);
    let mut last_end = planned.runs.iter().map(|run| run.end).rfind(|&end| end < mission.steps);
    if before.running && planned.runs.first().is_none_or(|run| run.start > 0) {
        last_end = last_end.or(Some(0));
    }
    // One that has reached its longest counts too, so that the next does not start without a break.
    let running = planned.runs.last().is_some_and(|run| run.end == mission.steps);
    History {
        started_ago_s: last_start.map(ago_s).or(before.started_ago_s.or(waiting_s).map(older)),
        ended_ago_s: last_end.map(ago_s).or(before.ended_ago_s.map(older)),
        running,
        mode: if running { planned.mode(planned.runs.len() - 1).cloned() } else { None },
    }
}
