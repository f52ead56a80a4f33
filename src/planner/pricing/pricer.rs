//! The best profile of one task for given step values, by dynamic programming over its starts.
//!
//! A layer holds, for each step, the best score of the runs before a start at that step. One layer follows from
//! the last in O(steps). Scores are integers: they compare fast, trace back exactly, and let a forced or barred
//! step be a large bonus or penalty with no loss of precision.

use super::sliding::{OpenClose, Sliding, UNREACHABLE};
use super::{Mask, Rules, blend};
use crate::planner::problem::steps::{Run, Span};

/// All bonuses and penalties together stay under this, so a score built on `UNREACHABLE` stays under `REACHED`.
const SCORE_RANGE: i64 = 1 << 58;
const REACHED: i64 = UNREACHABLE / 2;
/// With more starts than this, a search for the price of a start beats a layer for each.
const MAX_LAYERS: usize = 24;

/// Reusable buffers.
#[derive(Default)]
pub struct Pricer {
    /// The score of running in every step before this one.
    prefix: Vec<i64>,
    start_score: Vec<i64>,
    /// The best score of a run from each step, with no later start in its way.
    best_run: Vec<i64>,
    /// For a start at each step, the best prefix at the ends that any previous start can reach in time.
    late_close: Vec<i64>,
    table: Vec<i64>,
    layer_spans: Vec<Span>,
    maxima: Vec<i64>,
    pairs: Vec<OpenClose>,
    cells: usize,
}

impl Pricer {
    /// Writes the best profile to `runs` and returns an upper bound on the value of every profile, which this one
    /// meets but for rounding. `None` if the rules allow none. `start_value` may be empty.
    pub fn best(&mut self, rules: &Rules, value: &[f64], start_value: &[f64], runs: &mut Vec<Run>) -> Option<f64> {
        let counts = rules.possible_starts();
        if counts.min > counts.max {
            return None;
        }
        let plain = rules.nth_start.len() == 1;
        let priced = plain && counts.max > MAX_LAYERS && rules.finish.is_none();
        let size = value.iter().chain(start_value).map(|v| v.abs()).sum::<f64>().max(1e-100);
        let penalty = SCORE_RANGE / rules.steps.next_power_of_two() as i64;
        let reach = penalty / 4 / if priced { (rules.steps / rules.period.min + 2) as i64 } else { 1 };
        let scale = reach as f64 / size;
        self.prepare(rules, value, start_value, scale, penalty);

        let mut shortfall = 0;
        if plain && counts.max > 2 {
            self.uncounted(rules, 0, runs)?;
            let count = rules.fresh(runs).len();
            if priced && !counts.holds(count) {
                shortfall = self.with_start_price(rules, count.clamp(counts.min, counts.max), 2 * reach, runs)?;
            }
        }
        if !(plain && counts.max > 2 && counts.holds(rules.fresh(runs).len())) {
            shortfall = 0;
            self.counted(rules, counts, runs)?;
        }
        let starts = rules.fresh(runs).iter().filter_map(|run| start_value.get(run.start));
        let exact: f64 = runs.iter().flat_map(|run| &value[run.steps()]).chain(starts).sum();
        Some(exact + (shortfall + 2 * rules.steps as i64) as f64 / scale)
    }

    /// The work done since the last call.
    pub fn take_work(&mut self) -> usize {
        5 * std::mem::take(&mut self.cells)
    }

    fn prepare(&mut self, rules: &Rules, value: &[f64], start_value: &[f64], scale: f64, penalty: i64) {
        let steps = rules.steps;
        self.cells += 2 * steps;
        self.prefix.clear();
        self.prefix.push(0);
        let mut sum = 0;
        self.prefix.extend(value.iter().zip(rules.mask()).map(|(value, &mark)| {
            sum += (value * scale) as i64 + penalty * (i64::from(mark == Mask::On) - i64::from(mark == Mask::Off));
            sum
        }));
        self.start_score.clear();
        self.start_score.extend(start_value.iter().map(|value| (value * scale) as i64));
        self.start_score.resize(steps, 0);

        let (prefix, shortest) = (&self.prefix[..], rules.duration.min);
        self.best_run.resize(steps, 0);
        let mut ends = Sliding::new(&mut self.maxima, rules.duration.max.saturating_sub(shortest) + 1);
        for (start, best) in self.best_run.iter_mut().enumerate().rev() {
            *best = ends.push(prefix[(start + shortest).min(steps)]) - prefix[start];
        }
        if rules.duration.max < shortest {
            self.best_run[..steps - rules.duration.max].fill(UNREACHABLE);
        }
        self.late_close.clear();
        if rules.can_repeat() && rules.period.min <= rules.duration.max {
            let mut ends = Sliding::new(&mut self.maxima, rules.period.min - shortest);
            self.late_close.push(UNREACHABLE);
            self.late_close.extend(prefix[..steps].iter().map(|&score| ends.push(score)));
        }
    }

    /// The best end in `allowed`, with its prefix score.
    fn best_end(&self, allowed: Span) -> (i64, usize) {
        (allowed.min..allowed.max + 1).map(|end| (self.prefix[end], end)).max().unwrap_or((UNREACHABLE, 0))
    }

    /// The best end for the last run, which starts at `start` or else is the carried one.
    fn best_last_end(&self, rules: &Rules, start: Option<usize>) -> (i64, usize) {
        let mut allowed = start.map_or(rules.carried.unwrap_or(Span::new(0, 0)), |start| rules.ends(start));
        if !rules.may_finish(start, false) {
            allowed.min = rules.steps;
        }
        if !rules.may_finish(start, true) {
            allowed.max = allowed.max.min(rules.steps - 1);
        }
        self.best_end(allowed)
    }

    /// Fills layer 0 with the scores before the first start.
    fn seed(&mut self, rules: &Rules, allowed: Span, start_price: i64) {
        let mut lead = if rules.carried.is_some() { UNREACHABLE } else { 0 };
        for start in 0..allowed.max + 1 {
            if start > 0 && rules.carried.is_some_and(|ends| ends.holds(start - 1)) {
                lead = lead.max(self.prefix[start - 1]);
            }
            if start >= allowed.min {
                self.table[start] = lead + self.start_score[start] + start_price;
            }
        }
    }

    /// Improves layer `to` at the steps up to `last` by following each start of layer `from`, the earliest of
    /// which is at `first`. The two may be one layer.
    fn advance(&mut self, rules: &Rules, [from, to]: [usize; 2], first: usize, last: usize, start_price: i64) {
        let Rules { steps, duration, period, .. } = *rules;
        // A gap longer than the longest run leaves the run free; a shorter one cuts it off.
        let free_gap = period.min.max(duration.max + 1);
        let (has_free, has_cut) = (free_gap <= period.max, period.min <= duration.max);
        let mut free = Sliding::new(&mut self.maxima, period.max.saturating_sub(free_gap) + 1);
        let mut cut = Sliding::new(&mut self.pairs, period.max.min(duration.max).saturating_sub(period.min) + 1);
        let (from, to, table) = (from * steps, to * steps, &mut self.table[..]);
        for next in first + period.min..last + 1 {
            let mut best = UNREACHABLE;
            if has_free && next >= first + free_gap {
                best = free.push(table[from + next - free_gap] + self.best_run[next - free_gap]);
            }
            if has_cut {
                let start = next - period.min;
                let (open, close) = (table[from + start] - self.prefix[start], self.prefix[start + duration.min]);
                let window = cut.push(OpenClose { open, close, both: open + close });
                best = best.max(window.both).max(window.open + self.late_close[next]);
            }
            table[to + next] = table[to + next].max(best + self.start_score[next] + start_price);
        }
        self.cells += last.saturating_sub(first);
    }

    /// The best score of a whole profile whose last start is in `layer`, and that start.
    fn finish(&self, rules: &Rules, layer: usize, allowed: Span) -> (i64, usize) {
        let mut best = (UNREACHABLE, 0);
        for start in allowed.min.max(rules.steps.saturating_sub(rules.period.max))..allowed.max + 1 {
            let run = match rules.finish {
                None => self.best_run[start],
                Some(_) => self.best_last_end(rules, Some(start)).0 - self.prefix[start],
            };
            best = best.max((self.table[layer * rules.steps + start] + run, start));
        }
        best
    }

    /// Ignores the number of starts, and adds `start_price` to each.
    fn uncounted(&mut self, rules: &Rules, start_price: i64, runs: &mut Vec<Run>) -> Option<()> {
        let first = rules.nth_start[0].meet(Span::new(0, rules.steps - 1));
        self.table.clear();
        self.table.resize(rules.steps, UNREACHABLE);
        self.seed(rules, first, start_price);
        self.advance(rules, [0, 0], first.min, rules.steps - 1, start_price);
        let (score, start) = self.finish(rules, 0, Span::new(first.min, rules.steps - 1));
        let idle = if rules.nth_start[0].max >= rules.steps { self.best_last_end(rules, None).0 } else { UNREACHABLE };
        self.trace(rules, score.max(idle), (score > idle).then_some((None, start)), start_price, runs)
    }

    /// One layer for each start.
    fn counted(&mut self, rules: &Rules, counts: Span, runs: &mut Vec<Run>) -> Option<()> {
        let Rules { steps, period, .. } = *rules;
        let mut best = (if counts.min == 0 { self.best_last_end(rules, None).0 } else { UNREACHABLE }, None);
        self.table.clear();
        self.layer_spans.clear();
        for nth in 0..counts.max {
            // The starts still to come must fit, and must be able to reach the end.
            let Some(latest) = (steps - 1).checked_sub(counts.min.saturating_sub(nth + 1) * period.min) else { break };
            let earliest = steps.saturating_sub((counts.max - nth).saturating_mul(period.max));
            let before = self.layer_spans.last().copied();
            let allowed = Span::new(earliest, latest)
                .meet(rules.nth_start.get(nth).copied().unwrap_or(Span::ANY))
                .meet(before.map_or(Span::ANY, |before| Span::new(before.min + period.min, before.max + period.max)));
            if allowed.min > allowed.max {
                break;
            }
            self.table.resize((nth + 1) * steps, UNREACHABLE);
            match before {
                None => self.seed(rules, allowed, 0),
                Some(before) => self.advance(rules, [nth - 1, nth], before.min, allowed.max, 0),
            }
            self.table[nth * steps..][..allowed.min].fill(UNREACHABLE);
            self.layer_spans.push(allowed);
            if nth + 1 >= counts.min {
                let (score, start) = self.finish(rules, nth, allowed);
                if score > best.0 {
                    best = (score, Some((Some(nth), start)));
                }
            }
        }
        self.trace(rules, best.0, best.1, 0, runs)
    }

    /// Walks back from the last start and its layer, which is `None` in the uncounted table.
    fn trace(
        &self,
        rules: &Rules,
        score: i64,
        last: Option<(Option<usize>, usize)>,
        start_price: i64,
        runs: &mut Vec<Run>,
    ) -> Option<()> {
        runs.clear();
        if score < REACHED {
            return None;
        }
        let mut end = self.best_last_end(rules, last.map(|(_, start)| start)).1;
        if let Some((mut layer, mut start)) = last {
            loop {
                runs.push(Run::new(start, end));
                let wanted =
                    self.table[layer.unwrap_or(0) * rules.steps + start] - self.start_score[start] - start_price;
                if layer == Some(0) {
                    break;
                }
                layer = layer.map(|layer| layer - 1);
                let Some(run) = self.previous_run(rules, layer.unwrap_or(0), start, wanted) else { break };
                (start, end) = run.into();
            }
            end = rules.carried.map_or(0, |ends| self.best_end(ends.meet(Span::new(0, start.saturating_sub(1)))).1);
        }
        if end > 0 {
            runs.push(Run::new(0, end));
        }
        runs.reverse();
        rules.obeys_mask(runs).then_some(())
    }

    /// The run that brings `layer` to the score `wanted` before a start at `next`.
    fn previous_run(&self, rules: &Rules, layer: usize, next: usize, wanted: i64) -> Option<Run> {
        let Rules { steps, duration, period, .. } = *rules;
        let latest = next.checked_sub(period.min)?;
        let mut close = self.late_close.get(next).copied().unwrap_or(UNREACHABLE);
        let start = (next.saturating_sub(period.max)..latest + 1).rev().find(|&start| {
            close = close.max(self.prefix[start + duration.min]);
            let run = if next - start > duration.max { self.best_run[start] } else { close - self.prefix[start] };
            self.table[layer * steps + start] + run == wanted
        })?;
        Some(Run::new(start, self.best_end(rules.ends(start).meet(Span::new(0, next - 1))).1))
    }

    fn score(&self, rules: &Rules, runs: &[Run]) -> i64 {
        let starts = rules.fresh(runs).iter().map(|run| self.start_score[run.start]);
        runs.iter().map(|run| self.prefix[run.end] - self.prefix[run.start]).chain(starts).sum()
    }

    /// Turns the uncounted optimum in `runs` into the best profile with `target` starts, and returns by how much
    /// its score may fall short. The best score is concave in the count (see [`blend`]), so some price on a start
    /// makes `target` best; the secant method finds it. The caller checks the count in `runs`.
    fn with_start_price(&mut self, rules: &Rules, target: usize, extreme: i64, runs: &mut Vec<Run>) -> Option<i64> {
        let count = |runs: &[Run]| rules.fresh(runs).len() as i64;
        let target = target as i64;
        let (mut fewer, mut more) = (runs.clone(), runs.clone());
        let mut price = extreme * (target - count(runs)).signum();
        self.uncounted(rules, price, runs)?;
        if (count(runs) - target) * price.signum() < 0 {
            return None;
        }
        while count(runs) != target {
            let side = if count(runs) < target { &mut fewer } else { &mut more };
            side.clone_from(runs);
            let spread = count(&more) - count(&fewer);
            price = (self.score(rules, &fewer) - self.score(rules, &more)) / spread;
            self.uncounted(rules, price, runs)?;
            if count(runs) <= count(&fewer) || count(runs) >= count(&more) {
                let bound = self.score(rules, runs) + price * (count(runs) - target);
                let share = (target - count(&fewer)) as f64 / spread as f64;
                // Clear of every multiple of 1 / spread, where round-off would decide.
                let threshold = ((spread / 2) as f64 + 0.5) / spread as f64;
                if let Some(between) = blend(rules, &[(1.0 - share, &fewer), (share, &more)], threshold) {
                    *runs = between;
                }
                return Some(bound - self.score(rules, runs));
            }
        }
        Some(0)
    }
}
