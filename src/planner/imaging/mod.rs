//! The imaging planner, after Long and others (2018): which targets one satellite observes, and when, as requests come
//! and go. `docs/imaging.md` describes the model and the methods.

mod beam;
mod best;
mod exact;
mod flow;
pub mod genetic;
pub mod misses;
mod prices;
pub mod rolling;

#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};

use super::check;
use super::check::imaging::Replay;
use super::problem::imaging::{Observation, Problem, Window};
use crate::support::clock::Clock;
use best::Best;
use flow::{Flow, Lookahead};
use genetic::{Genetic, Parameters};
use misses::Miss;
use prices::Prices;
use rolling::Round;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "snake_case")]
pub enum Method {
    /// Sunward's own search
    #[default]
    Best,
    /// The paper's improved genetic algorithm
    Iga,
    /// A plain genetic algorithm
    Ga,
}

#[derive(Clone, Debug)]
pub struct Outcome {
    pub observations: Vec<Observation>,
    pub replay: Replay,
    pub rounds: Vec<Round>,
    pub misses: Vec<Option<Miss>>,
    /// Not even a method that knew every request in advance could earn more.
    pub bound: f64,
}

/// The bus alone must keep the battery's rules. The error is the checker's, and would be a bug.
pub fn solve(
    problem: &Problem,
    method: Method,
    parameters: Parameters,
    seed: u64,
    clock: &Clock,
) -> Result<Outcome, String> {
    let (flow, mut best) = (Flow::new(problem), Best::new(clock));
    let mut genetic =
        Genetic { parameters, improved: method == Method::Iga, rng: fastrand::Rng::with_seed(seed), clock };
    let (observations, rounds) = rolling::roll(&flow, &mut |lookahead, until_s, occasion| match method {
        Method::Best => best.plan(lookahead, until_s, occasion),
        Method::Iga | Method::Ga => genetic.plan(&lookahead.until(until_s)),
    });
    let replay = check::imaging::replay(problem, &observations);
    if let Some(fault) = replay.faults.first() {
        return Err(fault.clone());
    }
    // The bound that `best` starts with is of the requests known then, and as if none were cancelled.
    let is_steady =
        problem.targets.iter().all(|target| target.arrives_s == 0 && target.cancelled_s >= problem.horizon_s());
    let mut bound =
        if method == Method::Best && is_steady { best.bound } else { Prices::find(&foresight(&flow), clock).1 };
    if problem.targets.iter().all(|target| target.profit.fract() == 0.0) {
        bound = (bound * (1.0 + 1e-9)).floor();
    }
    Ok(Outcome {
        misses: misses::misses(&flow, &observations),
        bound: bound.max(replay.profit),
        observations,
        replay,
        rounds,
    })
}

/// Every window, as far as its request stands.
fn foresight<'a>(flow: &'a Flow<'a>) -> Lookahead<'a> {
    let standing = |window: &Window| {
        let target = &flow.problem.targets[window.target];
        let (first_s, last_s) =
            (window.first_s.max(target.arrives_s), window.last_s.min(target.cancelled_s.checked_sub(1)?));
        (first_s <= last_s).then_some(Window { first_s, last_s, ..*window })
    };
    let mut windows: Vec<Window> = flow.problem.windows.iter().filter_map(standing).collect();
    windows.sort_by_key(|window| window.first_s);
    Lookahead { flow, state: flow.start(), windows }
}
