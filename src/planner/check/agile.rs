//! Replays a fleet's observations second by second. It shares no code with the search.

use super::imaging::Replay;
use crate::physics::orbit::turning::angle_deg;
use crate::planner::problem::agile::{Imager, Problem, Stretch};
use crate::planner::problem::imaging::Observation;

/// Of a buffer's size, and in watts.
const TOLERANCE: f64 = 1e-7;

/// The turn before an observation.
#[derive(Clone, Copy, Debug)]
pub struct Turn {
    pub angle_deg: f64,
    pub time_s: f64,
}

/// One satellite's part.
#[derive(Clone, Debug)]
pub struct Flown {
    pub turns: Vec<Turn>,
    /// Its levels are at the times asked for.
    pub replay: Replay,
}

/// `plan` is by satellite, each in order of time. `samples_s` must be in order.
pub fn replay(problem: &Problem, plan: &[Vec<Observation>], samples_s: &[usize]) -> Vec<Flown> {
    let mut seen = vec![false; problem.requests.len()];
    let fly = |(imager, observations): (&Imager, &Vec<Observation>)| {
        let mut flown = Flown { turns: Vec::new(), replay: Replay::default() };
        replay_times(problem, imager, observations, &mut seen, &mut flown);
        if flown.replay.faults.is_empty() {
            replay_buffers(problem, imager, observations, samples_s, &mut flown);
        }
        flown
    };
    problem.imagers.iter().zip(plan).map(fly).collect()
}

fn replay_times(
    problem: &Problem,
    imager: &Imager,
    observations: &[Observation],
    seen: &mut [bool],
    flown: &mut Flown,
) {
    let (mut free_s, mut pointing) = (imager.ready_s, None);
    for &Observation { target, start_s } in observations {
        let request = &problem.requests[target];
        let end_s = start_s + request.duration_s;
        let turned_deg = imager.sight.as_ref().map_or(0.0, |sight| {
            let from = pointing.replace(sight.towards(request.site, end_s as f64));
            angle_deg(from.unwrap_or(sight.nadir(start_s as f64)), sight.towards(request.site, start_s as f64))
        });
        let turn = Turn { angle_deg: turned_deg, time_s: imager.agility.turn_s(turned_deg) };
        let in_window =
            imager.windows.iter().any(|it| it.target == target && (it.first_s..=it.last_s).contains(&start_s));
        let rules = [
            (!std::mem::replace(&mut seen[target], true), "is observed twice"),
            (in_window && end_s <= problem.horizon_s, "is not within a window"),
            (start_s.is_multiple_of(problem.grid_s), "is off the grid"),
            (request.heard_s <= start_s && start_s < request.cancelled_s, "is not requested then"),
            (free_s as f64 + turn.time_s <= start_s as f64, "leaves no time to turn"),
        ];
        let broken = rules.iter().filter(|rule| !rule.0);
        flown.replay.faults.extend(broken.map(|rule| format!("target {target} at {start_s} s {}", rule.1)));
        flown.replay.profit += request.profit;
        flown.turns.push(turn);
        free_s = end_s;
    }
}

/// One second of the sensor.
#[derive(Clone, Copy, Default)]
struct Second {
    peak_w: f64,
    drawn_j: f64,
    made_bits: f64,
}

fn seconds(problem: &Problem, imager: &Imager, observations: &[Observation], turns: &[Turn]) -> Vec<Second> {
    let mut seconds = vec![Second::default(); problem.horizon_s];
    for (observation, turn) in observations.iter().zip(turns) {
        let (request, load_w) = (&problem.requests[observation.target], imager.loads_w[observation.target]);
        let made_bits = request.memory_bits / request.duration_s as f64;
        seconds[observation.start_s..][..request.duration_s].fill(Second {
            peak_w: load_w,
            drawn_j: load_w,
            made_bits,
        });
        for (back, second) in
            seconds[..observation.start_s].iter_mut().rev().take(turn.time_s.ceil() as usize).enumerate()
        {
            (second.peak_w, second.drawn_j) = (imager.slew_w, imager.slew_w * (turn.time_s - back as f64).min(1.0));
        }
    }
    seconds
}

fn replay_buffers(
    problem: &Problem,
    imager: &Imager,
    observations: &[Observation],
    samples_s: &[usize],
    flown: &mut Flown,
) {
    let mut stretch_at: Vec<&Stretch> = Vec::with_capacity(problem.horizon_s);
    imager.stretches.iter().for_each(|stretch| stretch_at.resize(stretch.to_s, stretch));
    // The radio leaves the bus what it will need.
    let mut kept_j = vec![imager.final_min_j; problem.horizon_s + 1];
    for second in (0..problem.horizon_s).rev() {
        kept_j[second] = f64::max(kept_j[second + 1] - stretch_at[second].gain_w, imager.min_j);
    }
    let (mut joules, mut bits, mut samples_s) = (imager.initial_j, imager.initial_bits, samples_s.iter().peekable());
    let (used, replay) = (seconds(problem, imager, observations, &flown.turns), &mut flown.replay);
    for second in 0..=problem.horizon_s {
        while samples_s.next_if(|&&sample_s| sample_s <= second).is_some() {
            replay.energy_j.push(joules);
            replay.memory_bits.push(bits);
        }
        let (Some(stretch), Some(used)) = (stretch_at.get(second), used.get(second)) else { break };
        joules += stretch.gain_w - imager.cost * used.drawn_j;
        bits += used.made_bits;
        if let Some(link) = stretch.link.filter(|link| used.peak_w <= link.spare_w) {
            let powered = if link.drawn_w > 0.0 { (joules - kept_j[second + 1]) / link.drawn_w } else { 1.0 };
            let share = powered.min(bits / link.received_bps).clamp(0.0, 1.0);
            (joules, bits) = (joules - share * link.drawn_w, (bits - share * link.received_bps).max(0.0));
            replay.note_downlink(second, share);
        }
        let rules = [
            (used.peak_w <= stretch.max_load_w + TOLERANCE, "the current is above its limit"),
            (joules >= kept_j[second + 1] - TOLERANCE * imager.max_j.max(1.0), "the battery is left with too little"),
            (bits <= imager.capacity_bits * (1.0 + TOLERANCE), "the memory overflows"),
        ];
        if let Some(rule) = rules.iter().find(|rule| !rule.0) {
            return replay.faults.push(format!("at {second} s {}", rule.1));
        }
        joules = joules.min(imager.max_j);
    }
}
