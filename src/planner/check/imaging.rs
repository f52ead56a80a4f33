//! Replays observations second by second. It shares no code with the searches.

use crate::planner::problem::imaging::{Observation, Problem};

/// Of a buffer's size.
const TOLERANCE: f64 = 1e-7;

#[derive(Clone, Debug, Default)]
pub struct Replay {
    pub profit: f64,
    /// At the start, and after each second.
    pub energy_j: Vec<f64>,
    pub memory_bits: Vec<f64>,
    /// When data goes down.
    pub downlinks_s: Vec<(usize, usize)>,
    pub faults: Vec<String>,
}

impl Replay {
    /// The radio is on for this share of the second.
    pub(super) fn note_downlink(&mut self, second: usize, share: f64) {
        match self.downlinks_s.last_mut() {
            _ if share < 1e-6 => {}
            Some(last) if last.1 == second => last.1 += 1,
            _ => self.downlinks_s.push((second, second + 1)),
        }
    }
}

/// `observations` must be in order of time.
pub fn replay(problem: &Problem, observations: &[Observation]) -> Replay {
    let (mut replay, mut seen, mut free_s) = (Replay::default(), vec![false; problem.targets.len()], 0);
    for &Observation { target: index, start_s } in observations {
        let target = &problem.targets[index];
        let in_window =
            problem.windows.iter().any(|it| it.target == index && it.first_s <= start_s && start_s <= it.last_s);
        let rules = [
            (!std::mem::replace(&mut seen[index], true), "is observed twice"),
            (in_window && start_s + target.duration_s <= problem.horizon_s(), "is not within a window"),
            (target.arrives_s <= start_s && start_s < target.cancelled_s, "is not requested then"),
            (start_s >= free_s, "finds the sensor busy"),
        ];
        replay.faults.extend(
            rules.iter().filter(|rule| !rule.0).map(|rule| format!("target {index} at {start_s} s {}", rule.1)),
        );
        (replay.profit, free_s) = (replay.profit + target.profit, start_s + target.duration_s);
    }
    replay_buffers(problem, observations, &mut replay);
    replay
}

fn replay_buffers(problem: &Problem, observations: &[Observation], replay: &mut Replay) {
    let battery = &problem.energy_j;
    // The radio leaves the bus what it will need.
    let mut kept_j = vec![battery.final_min; problem.horizon_s() + 1];
    for second in (0..problem.horizon_s()).rev() {
        kept_j[second] = f64::max(kept_j[second + 1] - battery.gain_per_s[second], battery.min);
    }
    let (mut joules, mut bits) = (battery.initial, problem.initial_bits);
    let (mut observations, mut links) = (observations.iter().peekable(), problem.links.iter().peekable());
    let (mut sensor_w, mut observing_until_s) = (0.0, 0);
    (replay.energy_j, replay.memory_bits) = (vec![joules], vec![bits]);
    for second in 0..problem.horizon_s() {
        while let Some(observation) = observations.next_if(|it| it.start_s == second) {
            joules -= problem.targets[observation.target].energy_j;
            bits += problem.targets[observation.target].memory_bits;
            sensor_w = problem.targets[observation.target].load_w;
            observing_until_s = second + problem.targets[observation.target].duration_s;
            if joules < kept_j[second] - TOLERANCE * battery.max {
                replay.faults.push(format!("at {second} s the battery is left with too little"));
            }
            if bits > problem.capacity_bits * (1.0 + TOLERANCE) {
                replay.faults.push(format!("at {second} s the memory overflows"));
            }
        }
        joules += battery.gain_per_s[second];
        while links.next_if(|link| link.to_s <= second).is_some() {}
        let fits = |spare_w: f64| second >= observing_until_s || sensor_w <= spare_w;
        if let Some(link) = links.peek().filter(|link| link.from_s <= second && fits(link.spare_w)) {
            let powered = if link.drawn_w > 0.0 { (joules - kept_j[second + 1]) / link.drawn_w } else { 1.0 };
            let share = powered.min(bits / link.received_bps).clamp(0.0, 1.0);
            (joules, bits) = (joules - share * link.drawn_w, (bits - share * link.received_bps).max(0.0));
            replay.note_downlink(second, share);
        }
        joules = joules.min(battery.max);
        replay.energy_j.push(joules);
        replay.memory_bits.push(bits);
    }
}
