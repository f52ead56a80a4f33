//! Plans made in one pass through the intervals, which cannot overdraw a buffer: the slides' greedy method, and the
//! filling of what a plan has left unused.

use super::intervals::{Intervals, Share, satellites_of};
use crate::planner::problem::downlink::Window;

/// A sliver shorter than this is not worth a contact.
pub const LEAST_S: f64 = 1e-7;

/// One satellite's buffers during the current interval.
#[derive(Clone, Copy, Default)]
pub struct Holding {
    pub link: usize,
    /// Energy and data, with this interval's gain and less what it has drawn.
    pub levels: [f64; 2],
    /// What later intervals have been promised.
    needs: [f64; 2],
}

/// The state of a dispatch, for choosing in one interval.
pub struct Turn<'a> {
    intervals: &'a Intervals<'a>,
    pub interval: usize,
    pub holdings: Vec<Holding>,
    /// The unused seconds of each satellite and station.
    free_s: Vec<f64>,
    /// All so far; this interval's begin at `first`.
    shares: Vec<Share>,
    first: usize,
}

impl Turn<'_> {
    /// For how much longer the window could be used.
    pub fn room_s(&self, index: u32) -> f64 {
        let (problem, window) = (self.intervals.problem, self.intervals.problem.window(index));
        let Holding { levels, needs, .. } = self.holdings[window.satellite];
        let lasts_s = |kind: usize| match window.draws()[kind] {
            0.0 => f64::INFINITY,
            draw => (levels[kind] - needs[kind]) / draw,
        };
        problem.ends(index).into_iter().map(|party| self.free_s[party]).fold(lasts_s(0).min(lasts_s(1)), f64::min)
    }

    pub fn take(&mut self, index: u32, seconds: f64) {
        if seconds < LEAST_S {
            return;
        }
        let window = self.intervals.problem.window(index);
        self.intervals.problem.ends(index).into_iter().for_each(|party| self.free_s[party] -= seconds);
        (0..2).for_each(|kind| self.holdings[window.satellite].levels[kind] -= window.draws()[kind] * seconds);
        match self.shares[self.first..].iter_mut().find(|share| share.window == index) {
            Some(share) => share.seconds += seconds,
            None => self.shares.push(Share { interval: self.interval, window: index, seconds }),
        }
    }
}

/// Keeps the `promised` shares, which are in order of interval, and lets `choose` add to each interval.
pub fn dispatch(intervals: &Intervals, promised: &[Share], mut choose: impl FnMut(&mut Turn)) -> Vec<Share> {
    let (problem, mut draws) = (intervals.problem, intervals.no_draws());
    for share in promised {
        let window = problem.window(share.window);
        let link = intervals.link_at(window.satellite, intervals.all[share.interval].from_s);
        (0..2).for_each(|kind| draws[window.satellite][kind][link] += window.draws()[kind] * share.seconds);
    }
    let needs: Vec<[Vec<f64>; 2]> = intervals
        .chains
        .iter()
        .zip(&draws)
        .map(|(chains, draws)| [0, 1].map(|it| chains[it].needs(&draws[it])))
        .collect();
    let (holdings, free_s) = (vec![Holding::default(); problem.satellites.len()], vec![0.0; problem.parties()]);
    let mut turn = Turn { intervals, interval: 0, holdings, free_s, shares: Vec::new(), first: 0 };
    let mut promised = promised.iter().peekable();
    for (index, interval) in intervals.all.iter().enumerate() {
        (turn.interval, turn.first) = (index, turn.shares.len());
        interval
            .windows
            .iter()
            .flat_map(|&it| problem.ends(it))
            .for_each(|party| turn.free_s[party] = interval.length_s());
        for satellite in satellites_of(problem, interval) {
            let Holding { link, levels, needs: needed } = &mut turn.holdings[satellite];
            (0..2).for_each(|kind| levels[kind] += intervals.chains[satellite][kind].0[*link].gain);
            *needed = [0, 1].map(|kind| needs[satellite][kind][*link]);
        }
        while let Some(share) = promised.next_if(|share| share.interval == index) {
            turn.take(share.window, share.seconds);
        }
        choose(&mut turn);
        for satellite in satellites_of(problem, interval) {
            let Holding { link, levels, .. } = &mut turn.holdings[satellite];
            *levels = [0, 1].map(|kind| levels[kind].min(intervals.chains[satellite][kind].0[*link].room));
            *link += 1;
        }
    }
    turn.shares
}

/// In each interval: schedule the largest possible download, strike out its satellite and its station, and repeat.
pub fn greedy(intervals: &Intervals) -> Vec<Share> {
    dispatch(intervals, &[], |turn| {
        let offer = |&window: &u32| (window, turn.room_s(window), intervals.problem.window(window).worth_bps);
        let mut offers: Vec<_> =
            intervals.all[turn.interval].windows.iter().map(offer).filter(|it| it.1 >= LEAST_S).collect();
        offers.sort_by(|a, b| (b.1 * b.2).total_cmp(&(a.1 * a.2)));
        let mut busy = Vec::new();
        for (window, seconds, _) in offers {
            if intervals.problem.ends(window).iter().all(|party| !busy.contains(party)) {
                busy.extend(intervals.problem.ends(window));
                turn.take(window, seconds);
            }
        }
    })
}

/// Spends what the plan leaves over, in the windows that cost the least energy for a bit first.
pub fn fill(intervals: &Intervals, mut shares: Vec<Share>) -> Vec<Share> {
    let cost = |window: &Window| window.drawn_w / window.received_bps;
    let mut costs: Vec<f64> = intervals.problem.windows.iter().map(cost).collect();
    costs.sort_by(f64::total_cmp);
    let mut ceilings: Vec<f64> = (1..=5).map(|fifth| costs[(costs.len() - 1) * fifth / 5]).collect();
    ceilings.dedup();
    for ceiling in ceilings {
        let mut last_used_s = vec![-1.0; costs.len()];
        shares = dispatch(intervals, &shares, |turn| {
            let interval = &intervals.all[turn.interval];
            let cheap =
                |&index: &u32| cost(intervals.problem.window(index)) <= ceiling && turn.room_s(index) >= LEAST_S;
            let mut windows: Vec<u32> = interval.windows.iter().copied().filter(cheap).collect();
            windows
                .sort_by(|&a, &b| last_used_s[b as usize].partial_cmp(&last_used_s[a as usize]).unwrap_or(a.cmp(&b)));
            windows.into_iter().for_each(|window| turn.take(window, turn.room_s(window)));
            turn.shares[turn.first..].iter().for_each(|share| last_used_s[share.window as usize] = interval.to_s);
        });
    }
    shares
}
