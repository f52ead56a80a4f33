//! A part of a plan as a spacecraft of its own: some activities over a stretch of time, with all else held as it is.
//!
//! What is held becomes a fixed load, closed and forced steps, and limits on the levels at the part's end. A part's
//! value is that of the whole plan that it makes.

use super::buffer::Buffer;
use super::flight::Flight;
use super::{CHARGE, Cell, Kind, Lane, LaneRun, MEMORY, Runs, Spacecraft};
use crate::planner::model::PowerSystem;
use crate::planner::problem::steps::Run;

pub struct Part {
    pub craft: Spacecraft,
    pub stretch: Run,
    /// The whole spacecraft's number for each of its activities and lanes.
    pub activities: Vec<usize>,
    pub lanes: Vec<usize>,
    /// The plan's own, before each step of the part and then at its end.
    pub levels: Vec<[f64; 2]>,
}

/// What is needed to cut a part out of a plan.
pub(super) struct Cutting<'a> {
    pub whole: &'a Spacecraft,
    pub plan: &'a Runs,
    pub stretch: Run,
    /// By activity of the whole: its number in the part, if it is free.
    pub places: Vec<Option<usize>>,
}

/// New runs for a part, in the whole spacecraft's lanes and steps.
#[derive(Clone)]
pub struct Patch {
    stretch: Run,
    runs: Vec<(usize, Vec<LaneRun>)>,
}

impl Part {
    /// `free` is in order. With the sensor it has its turns, and with a held attitude all tasks that hold one.
    pub fn new(whole: &Spacecraft, plan: &Runs, stretch: Run, free: &[usize]) -> Self {
        let mut places = vec![None; whole.activities.len()];
        for (place, &activity) in free.iter().enumerate() {
            places[activity] = Some(place);
        }
        let cutting = Cutting { whole, plan, stretch, places };
        let mut held = plan.clone();
        for &activity in free {
            held[activity] = held_runs(whole, plan, stretch, activity);
        }
        let levels = Flight::of(whole, plan).levels(whole)[stretch.start..=stretch.end].to_vec();
        let craft = cutting.without_activities(&held, levels[0]);
        let mut part = Self { craft, stretch, activities: free.to_vec(), lanes: Vec::new(), levels };
        for &activity in free {
            part.add_activity(&cutting, activity, &held[activity]);
        }
        part.add_clauses(&cutting, &held);
        part.craft.close_overloads();
        part
    }

    fn add_activity(&mut self, cutting: &Cutting, activity: usize, held: &[LaneRun]) {
        let (whole, stretch) = (cutting.whole, self.stretch);
        let own = &whole.activities[activity];
        self.craft.add_activity(Kind::Free, own.role);
        let place = self.craft.activities.len() - 1;
        let (mut is_seen, mut is_busy) = (vec![false; whole.target_lengths.len()], whole.running(held));
        if let Kind::Sensor { turn } = own.kind {
            for it in held {
                is_seen[whole.lanes[it.lane].site] = true;
                is_busy[it.run.widened(turn).within(Run::new(0, whole.steps)).steps()].fill(true);
            }
            let before = held.iter().rfind(|it| it.run.start < stretch.start || it.run.end < stretch.end);
            self.craft.last_observed =
                before.filter(|_| whole.turning.is_some()).map(|it| (whole.lanes[it.lane].site, it.run.end));
        }
        for index in own.lanes.clone() {
            let lane = whole.lanes[index];
            let is_gone = matches!(own.kind, Kind::Sensor { .. }) && is_seen[lane.site];
            if lane.span.within(stretch).len() > 0 && !is_gone && !is_pass_held(lane, stretch) {
                self.add_lane(whole, index, &is_busy);
            }
        }
        self.craft.activities[place].kind = match &own.kind {
            Kind::Task(rules) => Kind::Task(Box::new(cutting.task_rules(activity, rules, &mut self.craft))),
            other => other.clone(),
        };
    }

    /// To the last activity.
    fn add_lane(&mut self, whole: &Spacecraft, index: usize, is_busy: &[bool]) {
        let (craft, lane, first) = (&mut self.craft, whole.lanes[index], self.stretch.start);
        let (span, activity) = (lane.span.within(self.stretch), craft.activities.len() - 1);
        let least_ends = lane.least_ends.map(|pass| {
            craft.least_ends.push(whole.least_ends[pass].iter().map(|end| end - first).collect());
            craft.least_ends.len() - 1
        });
        let (first_cell, number) = (craft.cells.len(), craft.lanes.len() as u32);
        craft.cells.extend(whole.cells[lane.cells(span)].iter().map(|cell| Cell {
            step: cell.step - first as u32,
            lane: number,
            is_open: cell.is_open && !is_busy[cell.step as usize],
            ..*cell
        }));
        let span = Run::new(span.start - first, span.end - first);
        craft.lanes.push(Lane { activity, span, first_cell, least_ends, ..lane });
        craft.activities[activity].lanes.end += 1;
        self.lanes.push(index);
    }

    /// A clause among free activities stays. One with a held run closes or forces steps of the free one.
    fn add_clauses(&mut self, cutting: &Cutting, held: &Runs) {
        let first = self.stretch.start;
        let steps_of = |activity: usize| held[activity].iter().flat_map(|it| it.run.within(cutting.stretch).steps());
        for clause in cutting.whole.clauses() {
            let placed = |members: &[usize]| members.iter().map(|&it| cutting.places[it]).collect::<Option<Vec<_>>>();
            if let (Some(together), Some(unless)) = (placed(&clause.together), placed(&clause.unless)) {
                self.craft.add_clause(together, unless);
            }
            match (&clause.together[..], &clause.unless[..]) {
                (&[one, other], []) => {
                    for (runner, kept_off) in [(one, other), (other, one)] {
                        if let Some(place) = cutting.places[kept_off] {
                            self.craft.close_steps(place, steps_of(runner).map(|step| step - first));
                        }
                    }
                }
                (&[needing], &[needed]) => match (cutting.places[needing], cutting.places[needed]) {
                    (_, Some(place)) => {
                        if let Some(rules) = self.craft.activities[place].rules_mut() {
                            steps_of(needing).for_each(|step| rules.forced[step - first] = true);
                        }
                    }
                    (Some(place), None) => {
                        let running = cutting.whole.running(&held[needed]);
                        self.craft.close_steps(place, (0..self.craft.steps).filter(|step| !running[first + step]));
                    }
                    (None, None) => {}
                },
                _ => {}
            }
        }
    }

    pub fn patch(&self, runs: &Runs) -> Patch {
        let first = self.stretch.start;
        let in_whole = |it: &LaneRun| LaneRun {
            lane: self.lanes[it.lane],
            run: Run::new(first + it.run.start, first + it.run.end),
        };
        let runs = runs.iter().map(|runs| runs.iter().map(in_whole).collect());
        Patch { stretch: self.stretch, runs: self.activities.iter().copied().zip(runs).collect() }
    }
}

impl Patch {
    /// What a plan does in a stretch.
    pub fn of_plan(whole: &Spacecraft, plan: &Runs, stretch: Run) -> Self {
        let mut patch = Self { stretch, runs: Vec::new() };
        for (activity, runs) in plan.iter().enumerate() {
            let held = held_runs(whole, plan, stretch, activity);
            let inside = runs.iter().filter(|it| it.run.within(stretch).len() > 0 && !held.contains(it));
            patch.runs.push((activity, inside.map(|it| LaneRun { run: it.run.within(stretch), ..*it }).collect()));
        }
        patch
    }

    /// The plan with this part replaced, if that keeps the rules. It may have changed since the part was cut.
    pub fn applied(&self, whole: &Spacecraft, plan: &Runs) -> Option<Runs> {
        let patched = self.spliced(whole, plan)?;
        whole.admits(&patched).then_some(patched)
    }

    pub fn spliced(&self, whole: &Spacecraft, plan: &Runs) -> Option<Runs> {
        let mut patched = plan.clone();
        for (activity, new) in &self.runs {
            let runs = &mut patched[*activity];
            *runs = held_runs(whole, plan, self.stretch, *activity);
            let place = runs.partition_point(|it| new.first().is_some_and(|first| it.run.start < first.run.start));
            runs.splice(place..place, new.iter().copied());
            if Some(*activity) != whole.sensor() {
                runs.dedup_by(|next, kept| {
                    let goes_on = next.lane == kept.lane && next.run.start == kept.run.end;
                    kept.run.end = if goes_on { next.run.end } else { kept.run.end };
                    goes_on
                });
            }
        }
        // A new last observation in the part changes the first turn after it.
        if let (Some(sensor), Some(slewing)) = (whole.sensor(), whole.slewing) {
            patched[slewing] = slews(whole, slewing, whole.turns(&patched[sensor])?);
        }
        Some(patched)
    }
}

fn slews(whole: &Spacecraft, slewing: usize, turns: Vec<Run>) -> Vec<LaneRun> {
    let lane = whole.activities[slewing].lanes.start;
    turns.into_iter().filter(|turn| turn.len() > 0).map(|run| LaneRun { lane, run }).collect()
}

/// A pass with a shortest contact cannot be cut in two.
fn is_pass_held(lane: Lane, stretch: Run) -> bool {
    lane.least_ends.is_some() && lane.span.within(stretch) != lane.span
}

/// What stays of a free activity's runs: all that is outside the stretch, and what cannot be cut at its ends.
fn held_runs(whole: &Spacecraft, plan: &Runs, stretch: Run, activity: usize) -> Vec<LaneRun> {
    if let Some(sensor) = whole.sensor().filter(|&sensor| sensor == activity || whole.slewing == Some(activity)) {
        let turns = whole.turns(&plan[sensor]).unwrap_or_default();
        let is_held = |(it, turn): &(&LaneRun, Run)| turn.start < stretch.start || it.run.end > stretch.end;
        let (observations, turns) = plan[sensor].iter().zip(turns).filter(is_held).unzip::<_, _, Vec<LaneRun>, _>();
        return if sensor == activity { observations } else { slews(whole, activity, turns) };
    }
    let mut held = Vec::new();
    for &it in &plan[activity] {
        if is_pass_held(whole.lanes[it.lane], stretch) {
            held.push(it);
            continue;
        }
        for side in [Run::new(0, stretch.start), Run::new(stretch.end, whole.steps)] {
            held.extend(Some(LaneRun { run: it.run.within(side), ..it }).filter(|it| it.run.len() > 0));
        }
    }
    held
}

impl Cutting<'_> {
    /// The stretch, carrying all that is held.
    fn without_activities(&self, held: &Runs, levels: [f64; 2]) -> Spacecraft {
        let (whole, steps) = (self.whole, self.stretch.steps());
        let flight = Flight::of(whole, held);
        let less_load = |powers_w: &[f64]| steps.clone().map(|step| powers_w[step] - flight.load_w[step]).collect();
        let outside = (0..steps.start).chain(steps.end..whole.steps);
        let wear: f64 = outside.map(|step| flight.wear(whole, step)).sum();
        let [(battery, _), (memory, later_value)] = [CHARGE, MEMORY].map(|it| self.buffer(it, levels[it], &flight));
        let place = |activity: Option<usize>| self.places[activity?];
        Spacecraft {
            steps: steps.len(),
            activities: Vec::new(),
            lanes: Vec::new(),
            cells: Vec::new(),
            power: PowerSystem {
                surplus_w: less_load(&whole.power.surplus_w),
                max_load_w: less_load(&whole.power.max_load_w),
                battery: whole.power.battery,
            },
            buffers: [battery, memory],
            steady_mb: flight.data_mb[steps.clone()].to_vec(),
            base_value: flight.earned - wear + later_value,
            target_lengths: if place(whole.sensor()).is_some() { whole.target_lengths.clone() } else { Vec::new() },
            turning: whole.turning.clone(),
            first_step: steps.start,
            last_observed: None,
            radio: place(whole.radio),
            slewing: place(whole.slewing),
            least_ends: Vec::new(),
        }
    }

    /// With last limits that let the rest of the plan go on, and what the rest adds to the value of the last level.
    fn buffer(&self, index: usize, initial: f64, flight: &Flight) -> (Buffer, f64) {
        let (whole, steps) = (&self.whole.buffers[index], self.stretch.steps());
        let mut buffer = Buffer {
            initial,
            low: whole.low[steps.clone()].to_vec(),
            high: whole.high[steps.clone()].to_vec(),
            ..*whole
        };
        // The rest takes a level to min(level + gained, ceiling).
        let (mut gained, mut ceiling) = (0.0, f64::INFINITY);
        let (mut least, mut most) = (whole.low[steps.end - 1], whole.high[steps.end - 1]);
        for step in steps.end..self.whole.steps {
            let gain = flight.gains(self.whole, step)[index];
            gained += gain;
            ceiling = (ceiling + gain).min(whole.high[step]);
            least = least.max(whole.low[step] - gained);
            if !whole.sheds {
                most = most.min(whole.high[step] - gained);
            }
        }
        if whole.final_price > 0.0 {
            // More than this is shed later, and so earns nothing.
            most = most.min((ceiling - gained).max(least));
        }
        (buffer.low[steps.len() - 1], buffer.high[steps.len() - 1]) = (least.min(most), most);
        (buffer, whole.final_price * gained.min(ceiling - most))
    }
}

impl Spacecraft {
    pub fn close_steps(&mut self, activity: usize, steps: impl Iterator<Item = usize>) {
        let mut is_closed = vec![false; self.steps];
        steps.for_each(|step| is_closed[step] = true);
        for lane in &self.lanes[self.activities[activity].lanes.clone()] {
            for cell in &mut self.cells[lane.cells(lane.span)] {
                cell.is_open &= !is_closed[cell.step as usize];
            }
        }
    }
}
