//! From a problem's satellite to a spacecraft, and between its runs and a timetable.

use super::buffer::Buffer;
use super::{Activity, CHARGE, Cell, Clause, Kind, Lane, LaneRun, MEMORY, Runs, Spacecraft, TaskRules};
use crate::planner::model::{PowerSystem, rules_of};
use crate::planner::pricing::Mask;
use crate::planner::problem::ground::{Payload, Visit};
use crate::planner::problem::schedule::{After, FEASIBILITY_TOLERANCE, Problem, Satellite, Timetable};
use crate::planner::problem::steps::{Run, Span};
use crate::support::sort::Order;
use crate::support::words::BITS_PER_MB;

/// As a share of the memory: enough for round-off, and well inside the checker's tolerance.
const MEMORY_LEEWAY: f64 = FEASIBILITY_TOLERANCE / 1000.0;

/// What a lane earns, draws and makes in a step.
struct Use {
    value: f64,
    power_w: f64,
    data_bits: f64,
}

/// Each task after the one that it follows. Validation has refused circles.
fn leaders_first(satellite: &Satellite) -> Vec<usize> {
    let depth = |task: usize| {
        let leaders = std::iter::successors(Some(task), |&task| Some(satellite.tasks[task].after?.task));
        leaders.take(satellite.tasks.len()).count()
    };
    let mut order: Vec<usize> = (0..satellite.tasks.len()).collect();
    order.order_by_key(|&task| depth(task));
    order
}

impl Spacecraft {
    pub fn new(problem: &Problem, satellite: &Satellite) -> Self {
        let steps = problem.steps;
        let mut craft = Self {
            steps,
            activities: Vec::new(),
            lanes: Vec::new(),
            cells: Vec::new(),
            power: PowerSystem::new(problem, satellite),
            buffers: [Buffer::none(steps), Buffer::none(steps)],
            steady_mb: vec![0.0; steps],
            base_value: 0.0,
            target_lengths: problem.ground.targets.iter().map(|target| target.length).collect(),
            turning: satellite.payload.as_ref().and_then(|payload| payload.turning.clone()),
            first_step: 0,
            last_observed: None,
            radio: None,
            slewing: None,
            least_ends: Vec::new(),
        };
        craft.add_battery(problem);
        if let Some(payload) = &satellite.payload {
            craft.add_payload(problem, satellite, payload);
        }
        for task in leaders_first(satellite) {
            craft.add_task(problem, satellite, task);
        }
        craft.add_attitudes(satellite);
        craft.add_pairings(satellite);
        craft.close_overloads();
        craft
    }

    fn add_battery(&mut self, problem: &Problem) {
        let Some(battery) = self.power.battery else { return };
        let orbit_steps = problem.orbit_steps.unwrap_or(self.steps);
        let (low, high) = (1..=self.steps).map(|end| battery.limits(end.is_multiple_of(orbit_steps))).unzip();
        self.buffers[CHARGE] =
            Buffer { initial: battery.initial, low, high, sheds: battery.sheds, final_price: 0.0, exists: true };
    }

    pub(super) fn add_activity(&mut self, kind: Kind, role: Option<usize>) {
        let lanes = self.lanes.len()..self.lanes.len();
        self.activities.push(Activity { kind, lanes, role, clauses: Vec::new(), is_tied: false });
    }

    /// To the last activity. Data earns its value when it is made, and gives it back if it is left on board.
    fn add_lane(&mut self, site: usize, span: Run, used: impl Fn(usize) -> Use) {
        let activity = self.activities.len() - 1;
        let (lane, memory) = (self.lanes.len() as u32, &self.buffers[MEMORY]);
        self.lanes.push(Lane { activity, site, span, first_cell: self.cells.len(), least_ends: None });
        self.activities[activity].lanes.end += 1;
        for step in span.steps() {
            let Use { value, power_w, data_bits } = used(step);
            let data_mb = if memory.exists { data_bits / BITS_PER_MB } else { 0.0 };
            let value = value + memory.final_price * data_mb.max(0.0);
            self.cells.push(Cell { step: step as u32, lane, is_open: true, value, power_w, data_mb });
        }
    }

    fn add_payload(&mut self, problem: &Problem, satellite: &Satellite, payload: &Payload) {
        let (memory, value_per_mb) = (payload.memory, problem.ground.value_per_bit * BITS_PER_MB);
        let capacity_mb = memory.capacity_bits / BITS_PER_MB;
        let mut low = vec![-MEMORY_LEEWAY * capacity_mb; self.steps];
        low[self.steps - 1] += (capacity_mb - memory.final_bits_max / BITS_PER_MB).max(0.0);
        let (initial, high) = (capacity_mb - memory.initial_bits / BITS_PER_MB, vec![capacity_mb; self.steps]);
        self.buffers[MEMORY] = Buffer { initial, low, high, sheds: true, final_price: value_per_mb, exists: true };
        let steady_mb = memory.steady_bits / BITS_PER_MB;
        self.steady_mb.fill(steady_mb);
        self.base_value = value_per_mb * (steady_mb * self.steps as f64 - initial);

        self.radio = Some(self.activities.len());
        self.add_activity(Kind::Free, Some(satellite.radio()));
        for link in &payload.links {
            let place = |step: usize| step - link.span.start;
            self.add_lane(link.station, link.span, |step| Use {
                value: 0.0,
                power_w: link.power_w[place(step)],
                data_bits: -link.bits[place(step)],
            });
            if let Some(lane) = self.lanes.last_mut().filter(|_| link.has_shortest_contact()) {
                lane.least_ends = Some(self.least_ends.len());
                self.least_ends.push(link.least_ends.clone());
            }
        }
        let least_turn = payload.turning.as_ref().map_or(payload.turn, |turning| turning.steps_by(0.0));
        self.add_activity(Kind::Sensor { turn: least_turn.min(self.steps) }, Some(satellite.sensor()));
        for window in &payload.windows {
            let target = &problem.ground.targets[window.site];
            let value = target.profit / target.length as f64;
            self.add_lane(window.site, window.run, |_| Use {
                value,
                power_w: target.power_w + payload.sensor_w,
                data_bits: target.data_bits,
            });
        }
        if let Some(turning) = payload.turning.as_ref().filter(|turning| turning.power_w > 0.0) {
            self.slewing = Some(self.activities.len());
            self.add_activity(Kind::Free, None);
            self.add_lane(0, Run::new(0, self.steps), |_| Use { value: 0.0, power_w: turning.power_w, data_bits: 0.0 });
            let first = self.cells.len() - self.steps;
            let (cells, longest) = (&mut self.cells[first..], turning.steps_by(180.0));
            cells.iter_mut().for_each(|cell| cell.is_open = false);
            for window in &payload.windows {
                let before = window.run.start.saturating_sub(longest)..window.run.end;
                cells[before].iter_mut().for_each(|cell| cell.is_open = true);
            }
        }
    }

    fn add_task(&mut self, problem: &Problem, satellite: &Satellite, index: usize) {
        let task = &satellite.tasks[index];
        let rules = rules_of(problem, &[task]);
        let after = task.after.and_then(|after| {
            let gap = Span::new(after.gap.min, after.gap.max);
            Some(After { task: self.activity_of(after.task)?, gap })
        });
        let mut task_rules = TaskRules {
            duration: rules.duration,
            period: rules.period,
            starts: task.starts.clone(),
            first_start: rules.nth_start[0],
            due_until: self.steps,
            carried: task
                .history
                .running
                .zip(rules.carried)
                .map(|(running, ends)| (self.lanes.len() + running.mode, ends)),
            ended: Vec::from_iter(task.history.ended.map(|ago| -(ago.min(Span::NO_LIMIT) as i32))),
            after,
            forced: rules.mask().iter().map(|&mark| mark == Mask::On).collect(),
            may_start: vec![true; self.steps],
            start_value: vec![0.0; self.steps],
        };
        if rules.is_contradictory() {
            task_rules.forced.fill(true);
        }
        self.add_activity(Kind::Task(Box::new(task_rules)), Some(index));
        for (site, mode) in task.modes.iter().enumerate() {
            self.add_lane(site, Run::new(0, self.steps), |step| Use {
                value: mode.priority[step],
                power_w: mode.power_w[step],
                data_bits: mode.data_bits,
            });
            let first = self.cells.len() - self.steps;
            for (cell, &mark) in self.cells[first..].iter_mut().zip(rules.mask()) {
                cell.is_open = mark != Mask::Off && !rules.is_contradictory();
            }
        }
    }

    /// A held attitude is an activity that draws the supply which it loses. It runs just when one of its tasks does.
    fn add_attitudes(&mut self, satellite: &Satellite) {
        let usable_w = |supply_w: f64, step: usize| {
            if satellite.battery.is_some() { supply_w } else { supply_w.max(satellite.bus_w[step]) }
        };
        let first = self.activities.len();
        for (index, supply_w) in satellite.attitudes.iter().enumerate() {
            let attitude = self.activities.len();
            self.add_activity(Kind::Free, None);
            self.add_lane(index, Run::new(0, self.steps), |step| Use {
                value: 0.0,
                power_w: usable_w(satellite.supply_w[step], step) - usable_w(supply_w[step], step),
                data_bits: 0.0,
            });
            let holding = (0..satellite.tasks.len()).filter(|&task| satellite.tasks[task].attitude == Some(index));
            let holders: Vec<usize> = holding.filter_map(|task| self.activity_of(task)).collect();
            for &holder in &holders {
                self.add_clause(vec![holder], vec![attitude]);
            }
            self.add_clause(vec![attitude], holders);
            for other in first..attitude {
                self.add_clause(vec![other, attitude], Vec::new());
            }
        }
    }

    fn add_pairings(&mut self, satellite: &Satellite) {
        let mut needs: Vec<&[usize]> = satellite.tasks.iter().map(|task| &task.needs[..]).collect();
        if let Some(payload) = &satellite.payload {
            needs.extend([&payload.radio_needs[..], &payload.sensor_needs]);
        }
        let activity: Vec<usize> = (0..needs.len()).filter_map(|role| self.activity_of(role)).collect();
        for (role, needs) in needs.into_iter().enumerate() {
            for &needed in needs {
                self.add_clause(vec![activity[role]], vec![activity[needed]]);
            }
        }
        for group in &satellite.exclusive {
            for (place, &one) in group.iter().enumerate() {
                for &other in &group[..place] {
                    self.add_clause(vec![activity[one], activity[other]], Vec::new());
                }
            }
        }
    }

    pub(super) fn add_clause(&mut self, together: Vec<usize>, unless: Vec<usize>) {
        let clause = Clause { together, unless };
        for member in clause.members() {
            self.activities[member].is_tied = true;
        }
        let last = clause.members().max().unwrap_or(0);
        self.activities[last].clauses.push(clause);
    }

    /// Closes the cells that their step cannot carry even alone, in the best attitude.
    pub(super) fn close_overloads(&mut self) {
        let mut most_w = self.power.max_load_w.clone();
        for cell in self.cells.iter().filter(|cell| cell.power_w < 0.0) {
            most_w[cell.step as usize] -= cell.power_w;
        }
        for cell in &mut self.cells {
            cell.is_open &= cell.power_w <= most_w[cell.step as usize];
        }
    }

    pub fn timetable(&self, satellite: &Satellite, runs: &Runs) -> Timetable {
        let empty = vec![Vec::new(); satellite.tasks.len()];
        let mut timetable = Timetable { modes: vec![Vec::new(); empty.len()], ..Timetable::of_runs(empty) };
        for (activity, runs) in self.activities.iter().zip(runs) {
            let visits = runs.iter().map(|it| Visit { site: self.lanes[it.lane].site, run: it.run });
            match activity.role {
                Some(role) if role == satellite.radio() => timetable.contacts = visits.collect(),
                Some(role) if role == satellite.sensor() => timetable.observations = visits.collect(),
                Some(task) => {
                    (timetable.runs[task], timetable.modes[task]) = visits.map(|it| (it.run, it.site)).unzip()
                }
                None => {}
            }
        }
        timetable
    }

    /// For a satellite whose tasks are all plain.
    pub fn runs_of(&self, timetable: &Timetable) -> Runs {
        let runs = |activity: &Activity| {
            let planned = activity.role.map_or(&[][..], |task| &timetable.runs[task]);
            planned.iter().map(|&run| LaneRun { lane: activity.lanes.start, run }).collect()
        };
        self.activities.iter().map(runs).collect()
    }
}
