//! Imaging by a fleet that has to turn: which satellite observes which target, and when. `docs/imaging.md` describes
//! the model and the method.

mod anneal;
mod bound;
mod buffers;
mod recombine;
mod routes;
mod starts;

#[cfg(test)]
mod tests;

use fastrand::Rng;

use super::check;
use super::check::agile::Flown;
use super::imaging::misses::Miss;
use super::imaging::rolling::Round;
use super::problem::agile::Problem;
use super::problem::imaging::Observation;
use crate::support::clock::Clock;
use anneal::Annealer;
use routes::Routes;
use starts::Starts;

/// Moves for each window, in each run of the annealing. The short ones give a plan to show meanwhile.
const MOVES_PER_WINDOW: [usize; 3] = [15, 150, 1500];
/// In the longest run.
const MOVES: std::ops::RangeInclusive<usize> = 200_000..=4_000_000;

#[derive(Clone, Debug)]
pub struct Outcome {
    /// Both are by satellite.
    pub observations: Vec<Vec<Observation>>,
    pub flown: Vec<Flown>,
    pub rounds: Vec<Round>,
    pub misses: Vec<Option<Miss>>,
    /// Not even a method that knew every request in advance could earn more.
    pub bound: f64,
}

pub struct Settings<'a> {
    pub seed: u64,
    /// The search stops once the bound is within this share of the profit.
    pub gap: f64,
    /// When the buffers' levels are reported.
    pub samples_s: &'a [usize],
}

/// The bus alone must keep each battery's rules. The error is the checker's, and would be a bug.
pub fn solve(
    problem: &Problem,
    settings: &Settings,
    clock: &Clock,
    on_progress: &mut dyn FnMut(Outcome),
) -> Result<Outcome, String> {
    let starts = Starts::new(problem);
    let (mut rng, mut bound) = (Rng::with_seed(settings.seed), bound::loose(&starts));
    let mut best: Option<(f64, Outcome)> = None;
    let mut routes = Routes::new(&starts);
    for (run, moves_per_window) in MOVES_PER_WINDOW.into_iter().enumerate() {
        let longest = (MOVES_PER_WINDOW[2] * starts.windows.len()).clamp(*MOVES.start(), *MOVES.end());
        let moves = longest / (MOVES_PER_WINDOW[2] / moves_per_window);
        let (rounds, misses) = fly_day(&mut routes, &mut rng, moves, bound / (1.0 + settings.gap), clock);
        if run == 1 || (run == 0 && starts.windows.len() < 1000) {
            bound = bound.min(rounded_down(problem, bound::bound(&starts, routes.profit, clock)));
        }
        let (profit, mut outcome) = match best.take().filter(|best| best.0 >= routes.profit) {
            Some(kept) => kept,
            None => (routes.profit, checked(&routes, rounds, misses, settings.samples_s)?),
        };
        outcome.bound = bound.max(profit);
        if profit * (1.0 + settings.gap) >= bound * (1.0 - 1e-9) || clock.is_over() || run + 1 == MOVES_PER_WINDOW.len()
        {
            return Ok(outcome);
        }
        on_progress(outcome.clone());
        best = Some((profit, outcome));
    }
    Err("no plan was made".into())
}

/// To a multiple of what all profits are multiples of, where that is a whole, a half, a tenth or the like.
fn rounded_down(problem: &Problem, bound: f64) -> f64 {
    let is_whole = |value: f64| (value - value.round()).abs() < 1e-12 * value;
    let fits = |&per_unit: &f64| problem.requests.iter().all(|it| it.profit == 0.0 || is_whole(it.profit * per_unit));
    [1.0, 2.0, 4.0, 10.0]
        .into_iter()
        .find(fits)
        .map_or(bound, |per_unit| (bound * per_unit * (1.0 + 1e-9)).floor() / per_unit)
}

/// Plans all that is known, and plans what is left again whenever a request comes or goes.
fn fly_day(
    routes: &mut Routes,
    rng: &mut Rng,
    moves: usize,
    enough: f64,
    clock: &Clock,
) -> (Vec<Round>, Vec<Option<Miss>>) {
    let (starts, problem) = (routes.starts, routes.starts.problem);
    let mut news_s: Vec<usize> =
        problem.requests.iter().flat_map(|it| [it.heard_s, it.cancelled_s]).chain([0]).collect();
    news_s.retain(|&time_s| time_s < problem.horizon_s);
    news_s.sort_unstable();
    news_s.dedup();
    routes.replace_with(&vec![Vec::new(); problem.imagers.len()]);
    let (mut rounds, mut misses) = (Vec::new(), vec![None; problem.requests.len()]);
    for (number, &now_s) in news_s.iter().enumerate() {
        let began_s = clock.elapsed_s();
        routes.now_s = now_s as u32;
        withdraw(routes, now_s);
        let is_open = |&index: &u32| {
            let window = &starts.windows[index as usize];
            let request = &problem.requests[window.target];
            (request.heard_s..request.cancelled_s).contains(&now_s) && !routes.is_past(window.starts.end - 1)
        };
        let open: Vec<u32> = (0..starts.windows.len() as u32).filter(is_open).collect();
        let mut annealer = Annealer { routes, open, rng };
        // What is planned may yet be cancelled, so only the last plan can be known to be enough.
        annealer.run(moves / news_s.len(), if number + 1 == news_s.len() { enough } else { f64::INFINITY }, clock);
        misses.iter_mut().zip(annealer.fill()).for_each(|(miss, now)| *miss = now.or(*miss));
        let until_s = (now_s + problem.lookahead_s).min(problem.horizon_s);
        let planned =
            routes.all.iter().flatten().map(|&id| (starts.at(id).target as usize, starts.at(id).start_s as usize));
        rounds.push(Round {
            at_s: now_s,
            commit_s: news_s.get(number + 1).map_or(until_s, |&next_s| next_s.min(until_s)),
            until_s,
            urgent: now_s > 0
                && problem.requests.iter().any(|it| it.urgent && [it.heard_s, it.cancelled_s].contains(&now_s)),
            plan_ms: ((clock.elapsed_s() - began_s) * 1e6).round() / 1e3,
            planned: planned.filter(|it| (now_s..until_s).contains(&it.1)).collect(),
        });
    }
    (rounds, misses)
}

/// Takes out what is cancelled now and has not begun.
fn withdraw(routes: &mut Routes, now_s: usize) {
    for (target, _) in routes.starts.problem.requests.iter().enumerate().filter(|(_, it)| it.cancelled_s == now_s) {
        if let Some(id) = routes.chosen[target].filter(|&id| !routes.is_past(id)) {
            routes.remove(id);
        }
    }
    // A wider turn, or a radio that no longer waits, can leave a later one short.
    routes.audit();
}

fn checked(
    routes: &Routes,
    rounds: Vec<Round>,
    mut misses: Vec<Option<Miss>>,
    samples_s: &[usize],
) -> Result<Outcome, String> {
    let (starts, problem) = (routes.starts, routes.starts.problem);
    let observation =
        |&id: &u32| Observation { target: starts.at(id).target as usize, start_s: starts.at(id).start_s as usize };
    let observations: Vec<Vec<Observation>> =
        routes.all.iter().map(|route| route.iter().map(observation).collect()).collect();
    let flown = check::agile::replay(problem, &observations, samples_s);
    if let Some(fault) = flown.iter().find_map(|flown| flown.replay.faults.first()) {
        return Err(fault.clone());
    }
    for ((miss, request), chosen) in misses.iter_mut().zip(&problem.requests).zip(&routes.chosen) {
        *miss = match chosen {
            Some(_) => None,
            None if request.cancelled_s < problem.horizon_s => Some(Miss::Cancelled),
            None => miss.or(Some(Miss::TooLate)),
        };
    }
    Ok(Outcome { observations, flown, rounds, misses, bound: f64::INFINITY })
}
