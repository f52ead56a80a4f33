//! The main loop. After an opening that gives a first plan and first prices, the steps take turns, each with a share of
//! the work that follows how fast it has been closing the gap.

use std::rc::Rc;

use super::bound::descent::Descent;
use super::bound::dual::Dual;
use super::bound::knapsack::images_fill_memory;
use super::fleet::{Coupling, Fleet, plan_required};
use super::improve::Improver;
use super::shares::Shares;
use super::single::Single;
use super::spacecraft::{CHARGE, Runs, Spacecraft};
use super::tuning::{MAX_BRANCHING_SATELLITES, MAX_BRANCHING_STEPS, MAX_PROVEN_STEPS, WIDTH_GROWTH};
use crate::planner::incumbent::{Incumbent, Resolution};
use crate::planner::problem::schedule::{Problem, Schedule};
use crate::support::clock::{Clock, Stopped};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Step {
    /// Plans what is required, and nothing else.
    FirstPlan,
    /// A round of subgradient steps, which lowers the bound.
    Prices,
    /// Plans the whole horizon anew at the prices. For one satellite, a pass that is wide enough is a proof.
    Pass,
    /// Plans some parts of the best plan again.
    Improve,
    /// Branches on the conflicts between a fleet's satellites, which is how a fleet is proven.
    Branch,
}

const STEPS: [Step; 5] = [Step::FirstPlan, Step::Prices, Step::Pass, Step::Improve, Step::Branch];

/// A rough plan at rough prices comes at once, and a second when the prices have settled.
const OPENING: [Step; 6] = [Step::FirstPlan, Step::Prices, Step::Pass, Step::Prices, Step::Prices, Step::Pass];

/// What a step has done in its turn so far.
#[derive(Clone, Copy, Default)]
struct Turn {
    gain: f64,
    work: u64,
}

#[derive(Clone, Copy, Default)]
struct Record {
    turns: u32,
    last: Turn,
    under_way: Turn,
}

enum Scope {
    /// Plans are made at the prices of the last round's end, so `pricing` can move on beside `planning`.
    Single {
        pricing: Box<Single>,
        planning: Box<Single>,
    },
    Fleet(Box<Fleet>),
}

/// The problem must have no `trade_off`.
pub struct Decomposition {
    problem: Rc<Problem>,
    coupling: Coupling,
    /// Made after the first plan, so as not to hold that up.
    scope: Option<Scope>,
    improver: Improver,
    incumbent: Incumbent<Vec<Runs>>,
    shares: Shares,
    records: [Record; STEPS.len()],
    /// A step whose turn takes several calls.
    under_way: Option<Step>,
    has_adopted: bool,
    adopted_bound: f64,
    /// What the last call did, for the log.
    pub last_step: &'static str,
}

impl Decomposition {
    pub fn new(problem: Rc<Problem>) -> Self {
        let (coupling, satellites) = (Coupling::new(&problem), problem.satellites.len());
        // A proof comes all at once, so the step that would give it needs a share even while it gains nothing.
        let least_share = |step: Step| match step {
            Step::Branch if satellites == 1 => 0.0,
            Step::Branch if problem.steps <= MAX_BRANCHING_STEPS && satellites <= MAX_BRANCHING_SATELLITES => 0.6,
            Step::Branch => 0.002,
            Step::Pass if satellites == 1 && problem.steps <= MAX_PROVEN_STEPS => 0.5,
            Step::FirstPlan | Step::Pass => 0.04,
            Step::Prices => 0.1,
            Step::Improve => 0.2,
        };
        Self {
            scope: None,
            improver: Improver::new(&coupling, problem.step_s),
            incumbent: Incumbent::new(Resolution::of(&problem)),
            shares: Shares::new(STEPS.map(least_share)),
            records: [Record::default(); STEPS.len()],
            under_way: None,
            has_adopted: false,
            adopted_bound: f64::INFINITY,
            last_step: "",
            problem,
            coupling,
        }
    }

    pub fn step(&mut self, clock: &mut Clock) -> Result<(), Stopped> {
        let step = self.under_way.take().unwrap_or_else(|| self.next_step());
        if step != Step::FirstPlan && self.scope.is_none() {
            self.scope = Some(Scope::new(&self.coupling, self.incumbent.resolution, clock)?);
        }
        let is_alone = self.coupling.crafts.len() == 1 && self.incumbent.plan.is_some();
        match step {
            Step::Pass if is_alone && self.records[step as usize].turns > 0 => self.take_beside_prices(step, clock)?,
            Step::Prices if is_alone && self.opening_step().is_none() => {
                self.take_beside_prices(Step::Improve, clock)?
            }
            _ => self.take(step, clock)?,
        }
        clock.spend(100)
    }

    /// The first of the opening that has not had its turn.
    fn opening_step(&self) -> Option<Step> {
        let turns_due = |place: usize| OPENING[..=place].iter().filter(|&&step| step == OPENING[place]).count() as u32;
        // Satellites that share tasks are planned one after another, which is slow beside improving them side by side.
        let length = match self.coupling.crafts.len() > 1 && self.coupling.shares_tasks() {
            true if self.has_adopted => 2,
            true => 3,
            false => OPENING.len(),
        };
        (0..length)
            .find(|&place| self.records[OPENING[place] as usize].turns < turns_due(place))
            .map(|place| OPENING[place])
    }

    fn next_step(&mut self) -> Step {
        if let Some(step) = self.opening_step() {
            return step;
        }
        let has_plan = self.incumbent.plan.is_some();
        let is_possible = |step: &&Step| match step {
            Step::FirstPlan => !has_plan,
            Step::Improve => has_plan,
            Step::Branch => self.coupling.crafts.len() > 1,
            Step::Prices | Step::Pass => true,
        };
        let candidates: Vec<(usize, f64)> =
            STEPS.iter().filter(is_possible).map(|&step| (step as usize, self.expected_work(step) as f64)).collect();
        self.shares.next(&candidates).map_or(Step::Prices, |index| STEPS[index])
    }

    fn expected_work(&self, step: Step) -> u64 {
        let last_work = |step: Step| self.records[step as usize].last.work;
        match step {
            Step::Pass if last_work(step) == 0 => WIDTH_GROWTH as u64 * last_work(Step::Prices),
            Step::FirstPlan | Step::Pass => WIDTH_GROWTH as u64 * last_work(step),
            Step::Branch if last_work(step) == 0 => last_work(Step::Prices),
            Step::Improve if last_work(step) == 0 => last_work(Step::Pass) / 2,
            Step::Prices | Step::Improve | Step::Branch => last_work(step),
        }
    }

    fn take(&mut self, step: Step, clock: &mut Clock) -> Result<(), Stopped> {
        let (objective, bound, work) = (self.objective(), self.raw_bound(), clock.work());
        let (coupling, incumbent, attempt) = (&self.coupling, &mut self.incumbent, self.records[step as usize].turns);
        let (craft, mut is_over) = (&coupling.crafts[0], true);
        self.last_step = ["first plan", "prices", "a pass", "", "branching"][step as usize];
        match (step, &mut self.scope) {
            (Step::FirstPlan, _) | (_, None) => plan_required(coupling, attempt, incumbent, clock)?,
            (Step::Prices, Some(Scope::Single { pricing, planning })) => {
                is_over = pricing.move_prices(craft, clock)?;
                if is_over && !pricing.dual.fits_images {
                    planning.dual.clone_from(&pricing.dual);
                }
            }
            (Step::Prices, Some(Scope::Fleet(fleet))) => is_over = fleet.move_prices(coupling, clock)?,
            (Step::Pass, Some(Scope::Single { planning, .. })) => pass_alone(craft, planning, incumbent, clock)?,
            (Step::Pass, Some(Scope::Fleet(fleet))) => is_over = fleet.pass(coupling, attempt, incumbent, clock)?,
            (Step::Improve, Some(scope)) => {
                self.last_step = self.improver.step(coupling, scope.duals(), incumbent, clock)?
            }
            (Step::Branch, Some(Scope::Fleet(fleet))) => fleet.branch(coupling, incumbent, clock)?,
            (Step::Branch, Some(Scope::Single { .. })) => {}
        }
        let gain = finite(self.objective() - objective) + finite(bound - self.raw_bound());
        self.record(step, Turn { gain, work: clock.work() - work }, is_over);
        self.under_way = (!is_over).then_some(step);
        Ok(())
    }

    /// One satellite's prices take one thread, so a pass or some neighbourhoods get the others meanwhile.
    fn take_beside_prices(&mut self, step: Step, clock: &mut Clock) -> Result<(), Stopped> {
        let (objective, budget) = (self.objective(), self.expected_work(step));
        let most_work = 3 * budget + (0..STEPS.len()).map(|step| self.shares.work(step)).sum::<f64>() as u64;
        let Some(Scope::Single { pricing, planning }) = &mut self.scope else { return Ok(()) };
        let (coupling, craft) = (&self.coupling, &self.coupling.crafts[0]);
        let (priced_bound, bound) = (pricing.bound, pricing.bound.min(planning.bound));
        let (improver, incumbent) = (&mut self.improver, &mut self.incumbent);
        let (mut name, mut is_round_over) = ("a pass", false);
        let works = clock.both(
            |clock| match step {
                // A pass that turns out far dearer than all so far is given up, and tried again when it has earned that.
                Step::Pass => {
                    clock.with_budget(most_work, |clock| pass_alone(craft, planning, incumbent, clock)).or(Ok(()))
                }
                _ => {
                    improver.step(coupling, std::slice::from_ref(&planning.dual), incumbent, clock).map(|it| name = it)
                }
            },
            |clock| {
                while clock.work() <= budget && !is_round_over {
                    is_round_over = pricing.move_prices(craft, clock)?;
                }
                Ok(())
            },
        );
        self.last_step = name;
        let [own_work, pricing_work] = works?;
        let own_gain = finite(self.incumbent.objective - objective) + finite(bound - planning.bound).max(0.0);
        let pricing_gain = finite(priced_bound - pricing.bound);
        if is_round_over && !pricing.dual.fits_images {
            planning.dual.clone_from(&pricing.dual);
            // The plans have their prices by now, so the rest of the rounds can serve the bound alone.
            pricing.dual.fits_images = images_fill_memory(craft, &pricing.dual.runs);
            if pricing.dual.fits_images {
                pricing.descent = Descent::alone(craft.cells.len());
            }
        }
        self.record(step, Turn { gain: own_gain, work: own_work }, true);
        self.record(Step::Prices, Turn { gain: pricing_gain, work: pricing_work }, is_round_over);
        Ok(())
    }

    fn record(&mut self, step: Step, Turn { gain, work }: Turn, is_over: bool) {
        let record = &mut self.records[step as usize];
        record.under_way = Turn { gain: record.under_way.gain + gain, work: record.under_way.work + work };
        if is_over {
            (record.turns, record.last) = (record.turns + 1, std::mem::take(&mut record.under_way));
            self.shares.record(step as usize, record.last.gain, record.last.work as f64);
        }
    }

    /// Minus infinity without a plan.
    pub fn objective(&self) -> f64 {
        self.incumbent.objective
    }

    fn raw_bound(&self) -> f64 {
        self.adopted_bound.min(match &self.scope {
            Some(Scope::Single { pricing, planning }) => pricing.bound.min(planning.bound),
            Some(Scope::Fleet(fleet)) => fleet.bound(),
            None => f64::INFINITY,
        })
    }

    /// No plan is better, other than the best so far.
    pub fn bound(&self) -> f64 {
        self.incumbent.attainable(self.raw_bound())
    }

    pub fn is_done(&self) -> bool {
        self.bound() <= self.incumbent.cutoff()
    }

    pub fn has_prices(&self) -> bool {
        self.records[Step::Prices as usize].turns > 0
    }

    /// By satellite: what a watt costs in each step, through the battery.
    pub fn prices_per_w(&self) -> Vec<Vec<f64>> {
        let per_w = |dual: &Dual| {
            dual.usual_slopes.iter().zip(&dual.buffers[CHARGE].prices).map(|(slope, price)| slope * price).collect()
        };
        self.scope.iter().flat_map(Scope::duals).map(per_w).collect()
    }

    /// Takes another method's plan of a plain problem.
    pub fn adopt(&mut self, schedule: &Schedule, objective: f64) {
        let plans =
            self.coupling.crafts.iter().zip(schedule).map(|(craft, timetable)| craft.runs_of(timetable)).collect();
        self.incumbent.accept(objective, || plans);
        self.has_adopted = true;
    }

    /// Takes another method's bound, so that no work goes to finding it again.
    pub fn adopt_bound(&mut self, bound: f64) {
        self.adopted_bound = bound;
    }

    pub fn schedule(&self) -> Option<Schedule> {
        let satellites = self.coupling.crafts.iter().zip(&self.problem.satellites).zip(self.incumbent.plan.as_ref()?);
        Some(satellites.map(|((craft, satellite), runs)| craft.timetable(satellite, runs)).collect())
    }
}

impl Scope {
    fn new(coupling: &Coupling, resolution: Resolution, clock: &mut Clock) -> Result<Self, Stopped> {
        let [only] = &coupling.crafts[..] else {
            return Ok(Self::Fleet(Box::new(Fleet::new(coupling, resolution, clock)?)));
        };
        let pricing = Box::new(Single::new(only));
        Ok(Self::Single { planning: pricing.clone(), pricing })
    }

    fn duals(&self) -> &[Dual] {
        match self {
            Self::Single { planning, .. } => std::slice::from_ref(&planning.dual),
            Self::Fleet(fleet) => fleet.duals(),
        }
    }
}

/// A first plan or bound closes an endless gap, which says nothing of what the next turn will gain.
fn finite(gain: f64) -> f64 {
    if gain.is_finite() { gain } else { 0.0 }
}

fn pass_alone(
    craft: &Spacecraft,
    single: &mut Single,
    incumbent: &mut Incumbent<Vec<Runs>>,
    clock: &mut Clock,
) -> Result<(), Stopped> {
    let mut best = incumbent.with_plan(incumbent.plan.as_ref().map(|plans| plans[0].clone()));
    let result = single.pass(craft, &mut best, clock);
    if let Some(runs) = best.plan {
        incumbent.accept(best.objective, || vec![runs]);
    }
    result
}
