//! Plans the whole horizon at once. Satellites that share nothing are searched apart, in turns.

use std::borrow::Cow;
use std::rc::Rc;

use crate::planner::decomposition::Decomposition;
use crate::planner::problem::schedule::{Problem, Schedule};
use crate::planner::report::Goal;
use crate::planner::report::Reporter;
use crate::planner::search::Search;
use crate::support::clock::{Clock, Stopped};

/// Work between reports of progress: about 20 ms, and more for each cell, as a report checks and copies the whole plan.
const REPORT_WORK: u64 = 20_000_000;
const REPORT_WORK_PER_CELL: u64 = 300;

/// Work on the proof after the gap is met, where that is asked for: about a third of a second.
const SETTLING_WORK: u64 = 300_000_000;

/// The master mixes only the profiles of plain tasks. The decomposition takes any problem.
enum Solver {
    Plain(Box<Search>),
    General(Box<Decomposition>),
}

/// Satellites that must be searched together.
struct Part {
    problem: Rc<Problem>,
    solver: Solver,
    work: u64,
}

impl Part {
    fn new(problem: Problem) -> Self {
        let problem = Rc::new(problem);
        let solver = if problem.is_plain() {
            Solver::Plain(Box::new(Search::new(problem.clone())))
        } else {
            Solver::General(Box::new(Decomposition::new(problem.clone())))
        };
        Self { problem, solver, work: 0 }
    }

    fn step(&mut self, clock: &mut Clock) -> Result<(), Stopped> {
        let before = clock.work();
        let result = match &mut self.solver {
            Solver::Plain(search) => search.step(clock),
            Solver::General(search) => search.step(clock),
        };
        self.work += clock.work() - before;
        result
    }

    fn last_step(&self) -> &'static str {
        match &self.solver {
            Solver::Plain(search) => search.last_step,
            Solver::General(search) => search.last_step,
        }
    }

    fn is_done(&self) -> bool {
        match &self.solver {
            Solver::Plain(search) => search.is_done(),
            Solver::General(search) => search.is_done(),
        }
    }

    /// Minus infinity without a plan.
    fn objective(&self) -> f64 {
        match &self.solver {
            Solver::Plain(search) => search.incumbent.objective,
            Solver::General(search) => search.objective(),
        }
    }

    fn bound(&self) -> f64 {
        match &self.solver {
            _ if self.is_done() => self.objective(),
            Solver::Plain(search) => search.bound(),
            Solver::General(search) => search.bound(),
        }
    }

    fn schedule(&self) -> Option<Schedule> {
        match &self.solver {
            Solver::Plain(search) => Some(search.model.schedule(&self.problem, search.incumbent.plan.as_ref()?)),
            Solver::General(search) => search.schedule(),
        }
    }
}

/// The search's tolerances are set for priorities of about 1, so tiny ones are multiplied by a power of ten.
fn value_scale(problem: &Problem) -> f64 {
    let mut largest = problem.largest_value();
    let mut scale = 1.0;
    while largest > 1e-200 && largest < 0.1 {
        (largest, scale) = (10.0 * largest, 10.0 * scale);
    }
    scale
}

pub fn solve(problem: &Problem, goal: &Goal, reporter: &mut Reporter, clock: &mut Clock) {
    let scale = if problem.trade_off.is_some() { 1.0 } else { value_scale(problem) };
    let scaled = if scale == 1.0 { Cow::Borrowed(problem) } else { Cow::Owned(problem.with_values_times(scale)) };
    let problems = if scaled.is_coupled() { vec![scaled.into_owned()] } else { scaled.apart() };
    let mut parts: Vec<Part> = problems.into_iter().map(Part::new).collect();
    if let (Some(schedule), [Part { solver: Solver::Plain(search), .. }]) = (&goal.start, &mut parts[..]) {
        search.model.offer(&mut search.incumbent, &search.model.profiles(schedule));
    }
    let (mut offered, mut reported_at) = (f64::NEG_INFINITY, 0);
    let (mut enough_work, report_work) = (u64::MAX, REPORT_WORK + REPORT_WORK_PER_CELL * problem.cells() as u64);
    loop {
        // Those that have no plan yet go first.
        let waiting = parts.iter_mut().filter(|part| !part.is_done());
        let turn = waiting.min_by_key(|part| (part.objective().is_finite(), part.work));
        let budget = enough_work.saturating_sub(clock.work());
        let mut is_stopped = false;
        if let Some(part) = turn {
            let before = (part.objective(), part.bound());
            is_stopped = clock.with_budget(budget, |clock| part.step(clock)).is_err();
            reporter.count(clock.work(), (before != (part.objective(), part.bound())).then(|| part.last_step()));
        }
        if parts.iter().any(|part| part.is_done() && !part.objective().is_finite()) {
            return reporter.prove_infeasible();
        }

        let objective = parts.iter().map(Part::objective).sum::<f64>() / scale;
        let bound = parts.iter().map(Part::bound).sum::<f64>() / scale;
        let is_proven = parts.iter().all(Part::is_done);
        if enough_work == u64::MAX && reporter.suffices(objective, bound) {
            enough_work = clock.work() + if goal.settle { SETTLING_WORK } else { 0 };
        }
        let is_last = is_proven || is_stopped || clock.work() >= enough_work;
        if !(is_last || (objective > offered && !offered.is_finite()) || clock.work() >= reported_at + report_work) {
            continue;
        }
        if objective > offered {
            reporter.offer(parts.iter().filter_map(Part::schedule).flatten().collect());
            offered = objective;
        }
        reporter.tighten(bound);
        if is_proven {
            reporter.prove_optimal();
        }
        if is_last {
            return;
        }
        reporter.publish();
        reported_at = clock.work();
    }
}
