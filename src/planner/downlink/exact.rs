//! The slides' program on microlp, where it is small enough.

use super::intervals::{Interval, Intervals, Share};
use super::outcome::{Outcome, bits};
use super::program::Program;
use super::tidy::ContactList;
use super::{dispatch, matching};
use crate::support::clock::Clock;

/// Rows and columns up to which microlp ends within about half a minute.
const MAX_SIZE: usize = 60_000;
/// Optima are many, and most hop between stations every few seconds. So what departs from the plan in hand is worth
/// up to this share less.
const PREFERENCE: f64 = 2e-7;
/// A buffer is left out at first if the plan in hand leaves this share of its draws to spare.
const AMPLE: f64 = 0.05;

pub fn improve(intervals: &Intervals, clock: &Clock, outcome: &mut Outcome) {
    if intervals.all.iter().map(|interval| interval.windows.len()).sum::<usize>() > 2 * MAX_SIZE {
        return;
    }
    let mut used_s = vec![Vec::new(); intervals.problem.windows.len()];
    outcome.contacts.iter().for_each(|contact| used_s[contact.window].push((contact.start_s, contact.end_s)));
    let worth = |window: u32, group: &[Interval]| {
        let middle_s = (group[0].from_s + group[0].to_s) / 2.0;
        let away_s = |&(start_s, end_s): &(f64, f64)| (start_s - middle_s).max(middle_s - end_s).max(0.0);
        // A new contact had best end with its pass, by when the most has been collected.
        let unused = 0.8 + 0.2 * (1.0 - 1.0 / (1.0 + (intervals.problem.window(window).to_s - middle_s) / 600.0));
        let departure = used_s[window as usize]
            .iter()
            .map(away_s)
            .map(|it| if it == 0.0 { 0.0 } else { 0.8 - 0.4 / (1.0 + it / 60.0) });
        1.0 - PREFERENCE * departure.fold(unused, f64::min)
    };
    let list = ContactList::new(intervals, outcome.contacts.clone());
    let is_tight = |satellite: usize, kind: usize| {
        let draws = &list.draws[satellite][kind];
        let spare = intervals.chains[satellite][kind].slack(draws).into_iter().fold(f64::INFINITY, f64::min);
        spare <= AMPLE * draws.iter().sum::<f64>()
    };
    // Where no buffer binds, the program falls apart into a matching for each interval.
    let mut unlimited_bits = 0.0;
    let matched = dispatch::dispatch(intervals, &[], |turn| {
        let interval = &intervals.all[turn.interval..=turn.interval];
        let offer = |&window: &u32| (window, intervals.problem.window(window).worth_bps * worth(window, interval));
        for (window, rate_bps) in matching::best(intervals.problem, interval[0].windows.iter().map(offer)) {
            unlimited_bits += rate_bps * interval[0].length_s();
            turn.take(window, turn.room_s(window));
        }
    });
    accept(intervals, &matched, unlimited_bits, outcome);
    let mut is_solved = false;
    for watch_all in [false, true] {
        if outcome.is_optimal() || is_solved {
            return;
        }
        let groups: Vec<&[Interval]> = intervals.all.chunks(1).collect();
        let program = Program::new(intervals, &groups, |satellite, kind| watch_all || is_tight(satellite, kind), worth);
        let Some(seconds) = (program.lp.size() <= MAX_SIZE).then(|| program.lp.solve(clock)).flatten() else { return };
        let mut wanted = program.columns.iter().zip(&seconds).peekable();
        // Through a dispatch, which trims whatever overdraws a buffer.
        let shares = dispatch::dispatch(intervals, &[], |turn| {
            while let Some((column, seconds)) = wanted.next_if(|(column, _)| column.group == turn.interval) {
                turn.take(column.window, seconds.min(turn.room_s(column.window)));
            }
        });
        let rates = program.columns.iter().map(|column| intervals.problem.window(column.window).worth_bps);
        let optimum_bits: f64 = rates.zip(&seconds).map(|(rate_bps, seconds)| rate_bps * seconds).sum();
        accept(intervals, &shares, optimum_bits, outcome);
        is_solved = bits(intervals, &shares) >= (1.0 - PREFERENCE) * optimum_bits;
    }
}

/// `optimum_bits` is that of the program or of a relaxation.
fn accept(intervals: &Intervals, shares: &[Share], optimum_bits: f64, outcome: &mut Outcome) {
    outcome.tighten(optimum_bits / (1.0 - PREFERENCE));
    if bits(intervals, shares) > outcome.worth_bits {
        outcome.offer_shares(intervals, shares, 1e-7);
    }
}
