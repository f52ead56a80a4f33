//! The contacts that keep the memory within its limits, each put off for as long as it can be.

use crate::planner::decomposition::spacecraft::flight::Flight;
use crate::planner::decomposition::spacecraft::{LaneRun, MEMORY, Spacecraft};
use crate::planner::problem::steps::Run;

/// `flight` is of the tasks, and `is_free` says in which steps they leave the radio free.
pub fn fewest(craft: &Spacecraft, radio: usize, flight: &Flight, is_free: &[bool]) -> Vec<LaneRun> {
    let is_usable = |lane: usize, step: usize| {
        let cell = &craft.cells[craft.lanes[lane].cell(step)];
        cell.is_open && is_free[step] && flight.load_w[step] + cell.power_w <= craft.power.max_load_w[step]
    };
    let sent_mb = |lane: usize, step: usize| -craft.cells[craft.lanes[lane].cell(step)].data_mb;
    // By step: the shortest contact from there that sends the most in that step.
    let mut best: Vec<Option<LaneRun>> = vec![None; craft.steps];
    for lane in craft.activities[radio].lanes.clone() {
        let pass = craft.lanes[lane];
        for start in pass.span.steps() {
            let end = pass.least_ends.map_or(start + 1, |ends| craft.least_ends[ends][start - pass.span.start]);
            let run = Run::new(start, end.max(start + 1));
            let fits = run.end <= pass.span.end && run.steps().all(|step| is_usable(lane, step));
            if fits && best[start].is_none_or(|other| sent_mb(lane, start) > sent_mb(other.lane, start)) {
                best[start] = Some(LaneRun { lane, run });
            }
        }
    }

    // After each step: the room without which even every later contact would be too late.
    let memory = &craft.buffers[MEMORY];
    let mut least_mb = memory.low.clone();
    for step in (1..craft.steps).rev() {
        let freed_mb = best[step].map_or(0.0, |it| sent_mb(it.lane, step)) - flight.data_mb[step];
        least_mb[step - 1] = least_mb[step - 1].max(least_mb[step] - freed_mb);
    }

    let (mut contacts, mut free_mb) = (Vec::<LaneRun>::new(), memory.initial);
    for step in 0..craft.steps {
        free_mb -= flight.data_mb[step];
        let is_idle = contacts.last().is_none_or(|last| last.run.end <= step);
        if let Some(next) = best[step].filter(|_| is_idle && free_mb < least_mb[step]) {
            match contacts.last_mut().filter(|last| last.lane == next.lane && last.run.end == step) {
                Some(last) => last.run.end += 1,
                None => contacts.push(next),
            }
        }
        if let Some(contact) = contacts.last().filter(|last| last.run.end > step) {
            free_mb = (free_mb + sent_mb(contact.lane, step)).min(memory.high[step]);
        }
    }
    contacts
}
