//! Seeded random problems over every rule of the papers.

use fastrand::Rng;

use crate::physics::power::battery::{Battery, BatteryModel};
use crate::planner::problem::ground::Ground;
use crate::planner::problem::schedule::{History, Mode, Problem, Satellite, Sharing, StartLimit, Task};
use crate::planner::problem::steps::{Run, Span};

pub fn chance(rng: &mut Rng, one_in: u8) -> bool {
    rng.u8(..one_in) == 0
}

pub fn tenths(rng: &mut Rng, range: std::ops::RangeInclusive<i32>) -> f64 {
    f64::from(rng.i32(range)) / 10.0
}

pub fn span(rng: &mut Rng, min: std::ops::RangeInclusive<usize>, spread: std::ops::RangeInclusive<usize>) -> Span {
    let min = rng.usize(min);
    Span::new(min, if rng.bool() { min + rng.usize(spread) } else { Span::NO_LIMIT })
}

fn whole(steps: usize, allowed: Span) -> Vec<StartLimit> {
    vec![StartLimit { span: Run::new(0, steps), allowed }]
}

pub fn mode(rng: &mut Rng, steps: usize) -> Mode {
    Mode {
        name: String::new(),
        power_w: vec![tenths(rng, 0..=30); steps],
        priority: match rng.u8(..4) {
            0 => (0..steps).map(|_| tenths(rng, -20..=90)).collect(),
            1 => vec![rng.f64() * 9.0; steps],
            _ => vec![rng.i8(1..9).into(); steps],
        },
        data_bits: 0.0,
    }
}

fn task(rng: &mut Rng, steps: usize) -> Task {
    let mut stretch = |one_in: u8| {
        let start = rng.usize(..steps);
        Vec::from_iter(chance(rng, one_in).then(|| Run::new(start, (start + rng.usize(1..4)).min(steps))))
    };
    let (pinned, forbidden, required) = (stretch(12), stretch(6), stretch(12));
    let scale = (steps / 8).max(1);
    Task {
        name: format!("T{}", rng.u32(..)),
        modes: vec![mode(rng, steps)],
        starts: whole(steps, span(rng, 0..=1, 0..=3)),
        duration: span(rng, 1..=3 * scale, 0..=3 * scale),
        period: span(rng, 1..=4 * scale, 2..=8 * scale),
        window: if chance(rng, 4) {
            Run::new(rng.usize(..=steps / 3), rng.usize(steps / 2..=steps))
        } else {
            Run::new(0, steps)
        },
        pinned,
        forbidden,
        required,
        needs: Vec::new(),
        after: None,
        attitude: None,
        history: History::default(),
    }
}

fn battery(rng: &mut Rng, steps: usize) -> Battery {
    let charge_efficiency = tenths(rng, 7..=10);
    let final_soc_min = chance(rng, 3).then(|| tenths(rng, 3..=6));
    Battery {
        capacity_ah: tenths(rng, 5..=40) * steps as f64 / 150.0,
        voltage_v: 3.6,
        initial_soc: tenths(rng, 4..=9),
        min_soc: tenths(rng, 0..=4),
        max_current_a: if chance(rng, 3) { tenths(rng, 3..=10) } else { 5.0 },
        charge_efficiency,
        discharge_efficiency: if rng.bool() { charge_efficiency } else { tenths(rng, 7..=10) },
        final_soc_min,
        final_soc_max: chance(rng, 4).then(|| final_soc_min.unwrap_or(0.5) + tenths(rng, 1..=3)),
        wear_penalty: chance(rng, 4).then(|| tenths(rng, 1..=100)),
        ..Battery::default()
    }
}

/// With at most this many tasks over all satellites.
pub fn problem(rng: &mut Rng, steps: usize, most_tasks: usize) -> Problem {
    let count = if chance(rng, 4) { 2 } else { 1 };
    let tasks = rng.usize(1..=most_tasks / count);
    let mut sharing = || Sharing {
        total_starts: whole(steps, span(rng, 0..=2, 0..=3)),
        concurrent: if chance(rng, 3) { Span::new(usize::from(chance(rng, 3)), 1) } else { Span::ANY },
        synchronous: chance(rng, 4),
        redundant: rng.bool(),
    };
    let shared =
        Vec::from_iter((count > 1).then(&mut sharing).filter(|sharing| sharing.total_starts[0].allowed != Span::ANY));
    let mut satellite = |_| {
        let (dark, level) = (Run::new(rng.usize(..steps), rng.usize(..steps)), tenths(rng, 10..=20) * tasks as f64);
        let lit = |step: usize| !dark.within(Run::new(dark.start, dark.start + steps / 3)).steps().contains(&step);
        Satellite {
            name: "Sat".into(),
            supply_w: (0..steps).map(|step| if lit(step) { level + tenths(rng, -8..=8) } else { 0.0 }).collect(),
            attitudes: Vec::new(),
            payload: None,
            bus_w: if rng.bool() {
                (0..steps).map(|step| [0.3, 0.1, 0.5][step % 3]).collect()
            } else {
                vec![0.0; steps]
            },
            battery: (!chance(rng, 4)).then(|| battery(rng, steps)),
            tasks: (0..tasks).map(|_| task(rng, steps)).collect(),
            exclusive: Vec::from_iter((tasks > 1 && chance(rng, 4)).then(|| vec![0, tasks - 1])),
        }
    };
    Problem {
        steps,
        step_s: 60.0,
        satellites: (0..count).map(&mut satellite).collect(),
        model: if rng.bool() { BatteryModel::Physical } else { BatteryModel::Published },
        shared,
        redundancy_weight: tenths(rng, 0..=60),
        orbit_steps: None,
        trade_off: None,
        ground: Ground::default(),
    }
}
