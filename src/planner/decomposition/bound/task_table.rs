//! The best value that one task can still earn, from any point on, by dynamic programming backwards over its starts.
//!
//! A layer of the table stands for a count of the starts made so far under the current limit. Sliding maxima fill a
//! layer in O(steps). Scores are integers, so that a forced or barred step can be a large bonus or penalty.

use crate::planner::decomposition::spacecraft::{Cell, LaneRun, TaskRules};
use crate::planner::pricing::{OpenClose, Sliding, UNREACHABLE};
use crate::planner::problem::steps::{Run, Span};

/// All bonuses and penalties together stay under this, so a score built on `UNREACHABLE` stays under `REACHED`.
const SCORE_RANGE: i64 = 1 << 58;
const REACHED: i64 = UNREACHABLE / 2;

/// Where a task stands at the start of a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Position {
    /// The mode that ran in the step before, and the steps at which that run may end.
    pub mode: Option<usize>,
    pub end: Span,
    /// When the next start may come. A maximum before [`TaskRules::due_until`] makes it compulsory.
    pub next: Span,
    /// The starts made under the limit that covers this step, up to [`top_count`].
    pub count: usize,
}

/// The largest count that differs from all higher ones in what it allows.
pub fn top_count(rules: &TaskRules) -> usize {
    let top = |span: Run, allowed: Span| {
        let room = span.len().div_ceil(rules.period.min);
        if allowed.max < room { allowed.max } else { allowed.min.min(room + 1) }
    };
    rules.starts.iter().map(|limit| top(limit.span, limit.allowed)).max().unwrap_or(0)
}

/// What the steps of a task are worth, at some prices.
pub struct Values<'a> {
    /// By mode, then step.
    pub cells: &'a [Cell],
    pub running: &'a [f64],
    /// By step. `ending` may be empty.
    pub starting: &'a [f64],
    pub ending: &'a [f64],
}

#[derive(Clone, Default)]
pub struct TaskTable {
    steps: usize,
    due_until: usize,
    modes: usize,
    /// The last layer. With 0 and no `counted`, the limits on starts are left out.
    top: usize,
    counted: bool,
    /// Whether no start is ever due, and whether besides a run may go on for ever.
    unhurried: bool,
    endless: bool,
    scale: f64,
    penalty: i64,
    /// By mode and step: the score of running in every step before it, and that plus the score of ending there.
    before: Vec<i64>,
    closing: Vec<i64>,
    starting: Vec<i64>,
    /// By step: the forced steps from there on.
    forced_left: Vec<i64>,
    /// By step: the best run from there that ends before the least period is over, and the best of any length.
    short_run: Vec<i64>,
    any_run: Vec<i64>,
    /// By layer and step: the best score from a start there; or, if unhurried, from being free to start there.
    scores: Vec<i64>,
    /// If endless, by layer, mode and step: the best of `closing` there or later, with all that follows.
    staying: Vec<i64>,
    /// By limit: the end of the next stretch that needs a start, which no idle time may pass.
    deadlines: Vec<usize>,
    maxima: [Vec<i64>; 2],
    long_maxima: Vec<Vec<i64>>,
    pairs: Vec<Vec<OpenClose>>,
    pub work: usize,
}

/// The starts that can follow a run, given the count that it leaves.
#[derive(Clone, Copy)]
struct Onward<'a> {
    table: &'a TaskTable,
    layer: usize,
    /// Where the count begins anew, and the step before which the first start under a later limit must come.
    edge: usize,
    deadline: usize,
}

impl Onward<'_> {
    /// The layer that a start at this step is in.
    fn layer_at(&self, step: usize) -> Option<usize> {
        if step < self.edge { Some(self.layer) } else { (step < self.deadline).then_some(0) }
    }

    /// The score of making no more starts.
    fn none(&self) -> i64 {
        if self.deadline == usize::MAX { 0 } else { UNREACHABLE }
    }

    #[inline(always)]
    fn at(&self, step: usize) -> i64 {
        let table = self.table;
        if step >= table.steps {
            return if table.unhurried { self.none() } else { UNREACHABLE };
        }
        self.layer_at(step).map_or(UNREACHABLE, |layer| table.scores[layer * table.steps + step])
    }

    fn staying(&self, mode: usize, end: usize) -> i64 {
        let table = self.table;
        if end >= table.steps {
            return table.closing(mode, table.steps) + self.none();
        }
        self.layer_at(end).map_or(UNREACHABLE, |layer| table.staying[(layer * table.modes + mode) * table.steps + end])
    }

    /// The best start in `allowed`, with its score. The horizon's end stands for none.
    fn best_start(&self, allowed: Span) -> (i64, usize) {
        let steps = self.table.steps;
        if self.table.unhurried {
            return (self.at(allowed.min), allowed.min);
        }
        let mut best = (if allowed.max >= self.table.due_until { self.none() } else { UNREACHABLE }, steps);
        for start in allowed.min..(allowed.max + 1).min(steps) {
            let score = self.at(start);
            if score > best.0 {
                best = (score, start);
            }
        }
        best
    }

    /// The best end of a run, with `closing` there plus all that follows. With an endless run the end is only the
    /// earliest that it can be.
    fn best_end(&self, mode: usize, ends: Span, next: Span) -> (i64, usize) {
        let table = self.table;
        let (mut best, mut last) = ((UNREACHABLE, ends.min), ends.max.min(next.max).min(table.steps));
        if table.endless && last == table.steps {
            last = ends.min.max(next.min).min(table.steps);
            best = (self.staying(mode, last), last);
        }
        let (mut later, _) = self.best_start(Span::new(next.min.max(last + 1), next.max));
        for end in (ends.min..last + 1).rev() {
            let score = table.closing(mode, end) + later;
            if score > best.0 {
                best = (score, end);
            }
            if end >= next.min {
                later = later.max(self.at(end));
            }
        }
        best
    }
}

impl TaskTable {
    /// With `counted`, the limits on starts are kept exactly.
    pub fn fill(&mut self, rules: &TaskRules, values: &Values, counted: bool) {
        let steps = rules.forced.len();
        self.steps = steps;
        self.due_until = rules.due_until;
        self.modes = values.cells.len() / steps;
        self.counted = counted;
        self.top = if counted { top_count(rules) } else { 0 };
        self.unhurried = rules.period.max.min(rules.first_start.max) >= rules.due_until;
        self.endless = self.unhurried && rules.duration.max >= steps;
        self.score_steps(rules, values);
        self.score_runs(rules);
        self.scores.resize((self.top + 1) * steps, 0);
        self.staying.resize(if self.endless { (self.top + 1) * self.modes * steps } else { 0 }, 0);

        let limits = if counted { rules.starts.len() } else { 1 };
        self.deadlines.resize(limits, 0);
        let mut deadline = usize::MAX;
        for limit in (0..limits).rev() {
            self.deadlines[limit] = deadline;
            for layer in (0..=self.top).rev() {
                self.fill_layer(rules, limit, layer);
            }
            let (span, allowed) = self.limit(rules, limit);
            if allowed.min > 0 {
                deadline = span.end;
            }
        }
    }

    fn limit(&self, rules: &TaskRules, limit: usize) -> (Run, Span) {
        if self.counted {
            (rules.starts[limit].span, rules.starts[limit].allowed)
        } else {
            (Run::new(0, self.steps), Span::ANY)
        }
    }

    fn limit_at(&self, rules: &TaskRules, step: usize) -> usize {
        if self.counted { rules.limit_at(step) } else { 0 }
    }

    fn onward(&self, rules: &TaskRules, limit: usize, count: usize) -> Onward<'_> {
        let (span, allowed) = self.limit(rules, limit);
        let layer = count.min(self.top);
        let deadline = if layer >= allowed.min { self.deadlines[limit] } else { 0 };
        Onward { table: self, layer, edge: span.end, deadline }
    }

    fn closing(&self, mode: usize, end: usize) -> i64 {
        self.closing[mode * (self.steps + 1) + end]
    }

    fn before(&self, mode: usize, step: usize) -> i64 {
        self.before[mode * (self.steps + 1) + step]
    }

    /// Every value is rounded up, so that no score is too low.
    fn score_steps(&mut self, rules: &TaskRules, values: &Values) {
        let steps = self.steps;
        let size = |values: &[f64]| values.iter().map(|value| value.abs()).sum::<f64>();
        self.penalty = SCORE_RANGE / steps.next_power_of_two() as i64;
        let scale = (self.penalty / 4) as f64
            / (size(values.running) + size(values.starting) + size(values.ending)).max(1e-100);
        self.scale = scale;
        let score = |value: f64| (value * scale) as i64 + 1;
        self.before.clear();
        for (cells, running) in values.cells.chunks(steps).zip(values.running.chunks(steps)) {
            let mut sum = 0;
            self.before.push(0);
            self.before.extend(cells.iter().zip(running).zip(&rules.forced).map(|((cell, &value), &is_forced)| {
                sum += if cell.is_open { score(value) + self.penalty * i64::from(is_forced) } else { -self.penalty };
                sum
            }));
        }
        self.closing.clone_from(&self.before);
        for closing in self.closing.chunks_mut(steps + 1) {
            for (closing, &value) in closing.iter_mut().zip(values.ending) {
                *closing += score(value);
            }
        }
        self.starting.clear();
        let starts = values.starting.iter().zip(&rules.may_start);
        self.starting.extend(starts.map(|(&value, &may_start)| if may_start { score(value) } else { -self.penalty }));
        self.forced_left.resize(steps + 1, 0);
        for step in (0..steps).rev() {
            self.forced_left[step] = self.forced_left[step + 1] + i64::from(rules.forced[step]);
        }
        self.work += 6 * steps * self.modes;
    }

    fn score_runs(&mut self, rules: &TaskRules) {
        let (steps, shortest) = (self.steps, rules.duration.min);
        // Only a last run can be of any length without heed to the next start.
        let first_last = if self.unhurried { steps } else { steps.saturating_sub(rules.period.max) };
        let kinds = [
            (&mut self.short_run, rules.duration.max.min(rules.period.min - 1), 0),
            (&mut self.any_run, rules.duration.max, first_last),
        ];
        for (best, longest, first) in kinds {
            best.clear();
            best.resize(steps, UNREACHABLE);
            for (before, closing) in self.before.chunks(steps + 1).zip(self.closing.chunks(steps + 1)) {
                let first = if longest < shortest { first.max(steps.saturating_sub(longest)) } else { first };
                let mut ends = Sliding::new(&mut self.maxima[0], longest.saturating_sub(shortest) + 1);
                for start in (first..steps).rev() {
                    best[start] = best[start].max(ends.push(closing[(start + shortest).min(steps)]) - before[start]);
                }
            }
        }
        self.work += 3 * steps * self.modes;
    }

    fn fill_layer(&mut self, rules: &TaskRules, limit: usize, layer: usize) {
        if self.unhurried { self.fill_unhurried(rules, limit, layer) } else { self.fill_due(rules, limit, layer) }
    }

    /// free(s) = max(free(s + 1), max over ends e of run(s, e) + free(max(e + 1, s + least period))).
    fn fill_unhurried(&mut self, rules: &TaskRules, limit: usize, layer: usize) {
        let (steps, (span, allowed)) = (self.steps, self.limit(rules, limit));
        let (gap, longest) = (rules.period.min, rules.duration.max);
        let slides = !self.endless && longest >= gap;
        let mut buffers = std::mem::take(&mut self.long_maxima);
        buffers.resize(self.modes, Vec::new());
        let mut long_ends: Vec<Sliding<i64>> =
            buffers.iter_mut().filter(|_| slides).map(|buffer| Sliding::new(buffer, longest - gap + 1)).collect();
        let last = if slides { (span.end + longest - gap).min(steps) } else { span.end };
        for start in (span.start..last).rev() {
            let after = self.onward(rules, limit, layer + 1);
            let mut best = self.short_run[start] + after.at(start + gap);
            let end = start + gap;
            for mode in (0..self.modes).filter(|_| longest >= gap) {
                let long = if self.endless {
                    after.staying(mode, end)
                } else {
                    let score = if end <= steps { self.closing(mode, end) + after.at(end + 1) } else { UNREACHABLE };
                    long_ends[mode].push(score)
                };
                best = best.max(long - self.before(mode, start));
            }
            if start >= span.end {
                continue;
            }
            let waiting = self.onward(rules, limit, layer);
            let free_later = waiting.at(start + 1);
            let starting = if layer < allowed.max { best + self.starting[start] } else { UNREACHABLE };
            for mode in (0..self.modes).filter(|_| self.endless) {
                let stay = self
                    .onward(rules, limit, layer)
                    .staying(mode, start + 1)
                    .max(self.closing(mode, start) + free_later);
                self.staying[(layer * self.modes + mode) * steps + start] = stay.max(UNREACHABLE);
            }
            self.scores[layer * steps + start] = starting.max(free_later).max(UNREACHABLE);
        }
        drop(long_ends);
        self.long_maxima = buffers;
        self.work += (last - span.start) * (4 + 5 * self.modes * usize::from(longest >= gap));
    }

    /// start(s) = max over ends e, and next starts u > e within the period, of run(s, e) + start(u).
    fn fill_due(&mut self, rules: &TaskRules, limit: usize, layer: usize) {
        let (steps, (span, allowed)) = (self.steps, self.limit(rules, limit));
        if layer >= allowed.max {
            self.scores[layer * steps..][span.steps()].fill(UNREACHABLE);
            return;
        }
        let (period, longest) = (rules.period, rules.duration.max.min(rules.period.max - 1));
        let repeats = period.min <= period.max && rules.duration.min <= rules.duration.max;
        let ([mut near, mut far], mut buffers) = (std::mem::take(&mut self.maxima), std::mem::take(&mut self.pairs));
        buffers.resize(self.modes, Vec::new());
        let mut any_next = Sliding::new(&mut near, period.max.saturating_sub(period.min) + 1);
        // A run that outlasts the least period must end before the next start.
        let mut late_next = Sliding::new(&mut far, period.max - longest);
        let outlasting = buffers.iter_mut().filter(|_| repeats && longest >= period.min);
        let mut long_ends: Vec<_> = outlasting.map(|buffer| Sliding::new(buffer, longest - period.min + 1)).collect();
        let last = (span.end + period.max).min(steps);
        for start in (span.start..last).rev() {
            let after = self.onward(rules, limit, layer + 1);
            let may_be_last = start + period.max >= self.due_until;
            let mut best = if may_be_last { self.any_run[start] + after.none() } else { UNREACHABLE };
            if repeats {
                best = best.max(self.short_run[start] + any_next.push(after.at(start + period.min)));
            }
            if !long_ends.is_empty() {
                let (end, late) = (start + period.min, late_next.push(after.at(start + longest + 1)));
                for (mode, ends) in long_ends.iter_mut().enumerate() {
                    let (open, close) =
                        (after.at(end + 1), if end < steps { self.closing(mode, end) } else { UNREACHABLE });
                    let window = ends.push(OpenClose { open, close, both: open + close });
                    best = best.max(window.both.max(window.close + late) - self.before(mode, start));
                }
            }
            if start < span.end {
                self.scores[layer * steps + start] = (best + self.starting[start]).max(UNREACHABLE);
            }
        }
        self.work += (last - span.start) * (5 + 7 * long_ends.len());
        drop(long_ends);
        (self.maxima, self.pairs) = ([near, far], buffers);
    }

    /// `None` if it cannot keep its rules from there.
    fn value_of(&self, score: i64, step: usize) -> Option<f64> {
        let score = score - self.penalty * self.forced_left[step];
        (score > REACHED && score > -self.penalty / 2).then(|| score as f64 / self.scale)
    }

    /// The most that the task can earn from the start of `step` on.
    pub fn to_go(&self, rules: &TaskRules, step: usize, position: Position) -> Option<f64> {
        let onward = self.onward(rules, self.limit_at(rules, step), position.count);
        let score = match position.mode {
            Some(mode) => onward.best_end(mode, position.end, position.next).0 - self.before(mode, step),
            None => onward.best_start(position.next).0,
        };
        self.value_of(score, step)
    }

    /// About how many entries [`Self::to_go`] looks at.
    pub fn look_length(&self, position: Position) -> usize {
        let width = |span: Span| span.max.min(self.steps).saturating_sub(span.min);
        let ends = if position.mode.is_some() && !self.endless { width(position.end) } else { 0 };
        ends + if self.unhurried { 0 } else { width(position.next) }
    }

    /// Writes the best runs from step 0, with modes for lanes. The task must have some.
    pub fn trace(&self, rules: &TaskRules, first: Position, runs: &mut Vec<LaneRun>) {
        runs.clear();
        let (mut onward, mut next) = (self.onward(rules, 0, 0), first.next);
        if let Some(mode) = first.mode {
            let (_, end) = self.exact_end(onward, mode, first.end, next);
            runs.extend((end > 0).then_some(LaneRun { lane: mode, run: Run::new(0, end) }));
            next.min = next.min.max(end + 1);
        }
        loop {
            let (score, mut start) = onward.best_start(next);
            while self.unhurried && start < self.steps && onward.at(start + 1) == score {
                start += 1;
            }
            let Some(layer) = onward.layer_at(start).filter(|_| start < self.steps) else { return };
            onward = self.onward(rules, self.limit_at(rules, start), layer + 1);
            let ends = Span::new((start + rules.duration.min).min(self.steps), start + rules.duration.max);
            next = Span::new(start + rules.period.min, start + rules.period.max);
            let (mut best_score, mut best) = (i64::MIN, LaneRun { lane: 0, run: Run::new(start, ends.min) });
            for mode in 0..self.modes {
                let (score, end) = self.exact_end(onward, mode, ends, next);
                if score - self.before(mode, start) > best_score {
                    (best_score, best) =
                        (score - self.before(mode, start), LaneRun { lane: mode, run: Run::new(start, end) });
                }
            }
            runs.push(best);
            next.min = next.min.max(best.run.end + 1);
        }
    }

    fn exact_end(&self, onward: Onward, mode: usize, ends: Span, next: Span) -> (i64, usize) {
        let (score, mut end) = onward.best_end(mode, ends, next);
        while self.endless
            && end >= next.min
            && end < ends.max.min(self.steps)
            && onward.staying(mode, end + 1) == score
        {
            end += 1;
        }
        (score, end)
    }
}
