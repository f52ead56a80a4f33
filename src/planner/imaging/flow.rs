//! Energy and memory as the searches see them: advanced a stretch at a time, not second by second.

use crate::planner::lp::chain::reserves;
use crate::planner::problem::imaging::{Link, Problem, Target, Window};

/// Of a buffer's size; well inside the checker's.
const ROUNDING: f64 = 1e-10;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct State {
    pub time_s: usize,
    /// When the sensor is next free.
    pub free_s: usize,
    /// What it draws until then.
    pub sensor_w: f64,
    /// Above what the bus will need.
    pub usable_j: f64,
    pub stored_bits: f64,
}

/// The lists have an entry for each second, and one for the end.
pub struct Flow<'a> {
    pub problem: &'a Problem,
    pub reserve_j: Vec<f64>,
    /// Running totals of the spare energy that comes in, and of what the links could take.
    pub income_j: Vec<f64>,
    pub outlet_bits: Vec<f64>,
    /// The stretches in which nothing changes: their ends and links, and the one that each second is in.
    stretches: Vec<(usize, Option<Link>)>,
    stretch_at: Vec<u32>,
}

impl<'a> Flow<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let (gains, reserve_j) = (&problem.energy_j.gain_per_s, reserves(&problem.energy_j));
        let (mut income_j, mut outlet_bits) = (vec![0.0], vec![0.0]);
        let (mut stretches, mut stretch_at, mut links) = (Vec::new(), Vec::new(), problem.links.iter().peekable());
        let mut before = None;
        for (second, &gain) in gains.iter().enumerate() {
            while links.next_if(|link| link.to_s <= second).is_some() {}
            let link = links.peek().map(|&&link| link).filter(|link| link.from_s <= second);
            income_j.push(income_j[second] + (gain + reserve_j[second] - reserve_j[second + 1]).max(0.0));
            outlet_bits.push(outlet_bits[second] + link.map_or(0.0, |link| link.received_bps));
            let now = Some((gain, link.map(|link| link.from_s)));
            if std::mem::replace(&mut before, now) == now {
                stretches.pop();
            }
            stretch_at.push(stretches.len() as u32);
            stretches.push((second + 1, link));
        }
        Self { problem, reserve_j, income_j, outlet_bits, stretches, stretch_at }
    }

    pub fn start(&self) -> State {
        let usable_j = (self.problem.energy_j.initial - self.reserve_j[0]).max(0.0);
        State { time_s: 0, free_s: 0, sensor_w: 0.0, usable_j, stored_bits: self.problem.initial_bits }
    }

    pub fn advanced(&self, mut state: State, to_s: usize) -> State {
        let to_s = to_s.min(self.problem.horizon_s());
        while state.time_s < to_s {
            let (end_s, link) = self.stretches[self.stretch_at[state.time_s] as usize];
            let is_paused = state.time_s < state.free_s && link.is_some_and(|link| state.sensor_w > link.spare_w);
            let end_s = end_s.min(to_s).min(if is_paused { state.free_s } else { to_s });
            state.usable_j += self.income_j[end_s] - self.income_j[state.time_s];
            if let Some(link) = link.filter(|_| !is_paused) {
                let powered_s = if link.drawn_w > 0.0 { state.usable_j / link.drawn_w } else { f64::INFINITY };
                let seconds = powered_s.min(state.stored_bits / link.received_bps).min((end_s - state.time_s) as f64);
                state.usable_j = (state.usable_j - seconds * link.drawn_w).max(0.0);
                state.stored_bits = (state.stored_bits - seconds * link.received_bps).max(0.0);
            }
            let room_j = self.problem.energy_j.max - self.reserve_j[end_s];
            (state.time_s, state.usable_j) = (end_s, if state.usable_j < room_j { state.usable_j } else { room_j });
        }
        state
    }

    /// What the state lacks for the target: joules, and bits of memory.
    pub fn lack(&self, state: &State, target: &Target) -> (f64, f64) {
        (
            target.energy_j - state.usable_j - ROUNDING * self.problem.energy_j.max,
            state.stored_bits + target.memory_bits - self.problem.capacity_bits * (1.0 + ROUNDING),
        )
    }

    /// The state just after the earliest start in the window that the sensor, energy and memory allow.
    pub fn observe(&self, mut state: State, window: Window) -> Option<State> {
        let target = &self.problem.targets[window.target];
        let mut start_s = state.time_s.max(state.free_s).max(window.first_s);
        while start_s <= window.last_s {
            state = self.advanced(state, start_s);
            let (joules, bits) = self.lack(&state, target);
            if joules <= 0.0 && bits <= 0.0 {
                let (usable_j, stored_bits) =
                    ((state.usable_j - target.energy_j).max(0.0), state.stored_bits + target.memory_bits);
                let (free_s, sensor_w) = (start_s + target.duration_s, target.load_w);
                return Some(State { time_s: start_s, free_s, sensor_w, usable_j, stored_bits });
            }
            // Neither can be made up sooner than this.
            let wait_s = |totals: &[f64], lack: f64| {
                totals[start_s..=window.last_s].partition_point(|total| total - totals[start_s] < lack)
            };
            start_s += wait_s(&self.income_j, joules).max(wait_s(&self.outlet_bits, bits)).max(1);
        }
        None
    }
}

/// What a method plans from: the state now, and the windows still to be had, in order of their first seconds.
#[derive(Clone)]
pub struct Lookahead<'a> {
    pub flow: &'a Flow<'a>,
    pub state: State,
    pub windows: Vec<Window>,
}

impl<'a> Lookahead<'a> {
    /// Of the targets that are `wanted`. `windows` must be in order.
    pub fn new(flow: &'a Flow<'a>, state: State, windows: &[Window], wanted: impl Fn(usize) -> bool) -> Self {
        let from_s = state.time_s.max(state.free_s);
        let open = windows.iter().filter(|window| window.last_s >= from_s && wanted(window.target));
        Self { flow, state, windows: open.map(|&it| Window { first_s: it.first_s.max(from_s), ..it }).collect() }
    }

    /// With only the starts before this time.
    pub fn until(&self, until_s: usize) -> Self {
        let open = self.windows.iter().take_while(|window| window.first_s < until_s);
        Self { windows: open.map(|&it| Window { last_s: it.last_s.min(until_s - 1), ..it }).collect(), ..*self }
    }

    pub fn target(&self, window: &Window) -> &'a Target {
        &self.flow.problem.targets[window.target]
    }
}
