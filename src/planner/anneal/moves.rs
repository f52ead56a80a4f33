//! Small random changes to one profile. The caller tests the result against the rules.

use fastrand::Rng;

use crate::planner::pricing::Rules;
use crate::planner::problem::steps::Run;

/// `Rng::usize` would draw other numbers on 32-bit wasm.
pub fn below(rng: &mut Rng, count: usize) -> usize {
    rng.u32(..count as u32) as usize
}

/// Moves a run's start and end by these many steps.
#[derive(Clone, Copy, Debug)]
pub struct Nudge {
    pub start: isize,
    pub end: isize,
}

impl Nudge {
    /// Mostly one step; now and then up to a tenth of `scale`.
    pub fn random(rng: &mut Rng, scale: usize) -> Self {
        let reach = if scale < 300 && rng.u8(..4) > 0 { 1 } else { 1 << rng.u32(..=(scale / 10).max(4).ilog2()) };
        let by = rng.i32(1..=reach) as isize * if rng.bool() { 1 } else { -1 };
        match rng.u8(..3) {
            0 => Self { start: by, end: 0 },
            1 => Self { start: 0, end: by },
            _ => Self { start: by, end: by },
        }
    }
}

fn shifted(rules: &Rules, run: Run, start: usize) -> Run {
    let ends = rules.ends(start);
    Run::new(start, (start + run.len()).max(ends.min).min(ends.max))
}

/// Applies the nudge, and pushes the other runs along as far as the period demands.
pub fn nudge(rules: &Rules, runs: &mut [Run], index: usize, nudge: Nudge) -> Option<()> {
    let start = runs[index].start.checked_add_signed(nudge.start).filter(|&start| start < rules.steps)?;
    let end = runs[index].end.checked_add_signed(nudge.end)?.min(rules.steps);
    runs[index] = Run::new(start, end);
    (start < end).then_some(())?;
    let first = runs.len() - rules.fresh(runs).len();
    for later in (index + 1).max(first + 1)..runs.len() {
        let before = runs[later - 1];
        let start = runs[later]
            .start
            .max(before.start + rules.period.min)
            .max(before.end + 1)
            .min(before.start + rules.period.max);
        if start == runs[later].start {
            break;
        }
        runs[later] = shifted(rules, runs[later], (start < rules.steps).then_some(start)?);
    }
    for earlier in (first..index).rev() {
        let (run, next) = (runs[earlier], runs[earlier + 1].start);
        let latest = next.checked_sub(rules.period.min.max(run.len() + 1))?;
        let start = run.start.max(next.saturating_sub(rules.period.max)).min(latest);
        if start == run.start {
            break;
        }
        runs[earlier] = shifted(rules, run, start);
    }
    Some(())
}

/// Adds, removes, moves, splits or merges a run.
pub fn restructure(rng: &mut Rng, rules: &Rules, runs: &mut Vec<Run>) -> Option<()> {
    let kind = if runs.is_empty() { 0 } else { rng.u8(..5) };
    let index = below(rng, runs.len().max(1));
    match kind {
        0 | 1 => {
            let length = if kind == 1 { runs.remove(index).len() } else { 0 };
            let run = shifted(rules, Run::new(0, length), below(rng, rules.steps));
            runs.insert(runs.partition_point(|other| other.start < run.start), run);
        }
        2 => drop(runs.remove(index)),
        3 => {
            let Run { start, end } = runs[index];
            let second =
                (start + rules.period.min < end).then(|| end - 1 - below(rng, end - start - rules.period.min))?;
            runs[index].end = second - 1;
            runs.insert(index + 1, Run::new(second, end));
        }
        _ => {
            runs[index].end = runs.get(index + 1)?.end.min(runs[index].start + rules.duration.max);
            runs.remove(index + 1);
        }
    }
    Some(())
}
