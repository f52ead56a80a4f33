//! From shares of intervals to contacts with start and end times.

use super::intervals::{Intervals, Share};
use super::matching;
use crate::planner::problem::downlink::Contact;

/// Less than this is rounding.
const NOTHING_S: f64 = 1e-9;

/// No satellite or station has more than an interval's length in it, so by Birkhoff's theorem there is always a matching
/// that serves all who have no time to lose. Within that, a contact under way goes on, and one that goes on into the
/// next interval waits, so that the pieces join.
pub fn lay_out(intervals: &Intervals, shares: &[Share]) -> Vec<Contact> {
    let problem = intervals.problem;
    let mut starts_s = vec![Vec::new(); problem.windows.len()];
    shares.iter().for_each(|share| starts_s[share.window as usize].push(intervals.all[share.interval].from_s));
    let (mut contacts, mut latest) = (Vec::<Contact>::new(), vec![None::<usize>; problem.windows.len()]);
    let mut owed_s = vec![0.0; problem.parties()];
    for group in shares.chunk_by(|a, b| a.interval == b.interval) {
        let (interval, mut left) = (&intervals.all[group[0].interval], group.to_vec());
        let mut now_s = interval.from_s;
        while !left.is_empty() && interval.to_s - now_s > NOTHING_S {
            left.iter().flat_map(|share| problem.ends(share.window)).for_each(|party| owed_s[party] = 0.0);
            for share in &left {
                problem.ends(share.window).into_iter().for_each(|party| owed_s[party] += share.seconds);
            }
            let spare_s = |party: usize| interval.to_s - now_s - owed_s[party];
            let under_way =
                |window: u32| latest[window as usize].filter(|&it| contacts[it].end_s > now_s - 2.0 * NOTHING_S);
            let offer = |share: &Share| {
                let pressed = problem.ends(share.window).into_iter().filter(|&it| spare_s(it) < NOTHING_S).count();
                let goes_on =
                    starts_s[share.window as usize].binary_search_by(|it| it.total_cmp(&interval.to_s)).is_ok();
                let wish = match (under_way(share.window), goes_on) {
                    (Some(_), _) => 4.0 - f64::from(goes_on),
                    (None, true) => -1.0,
                    (None, false) => 1.0,
                };
                (share.window, 1e4 * pressed as f64 + wish)
            };
            let running: Vec<u32> = matching::best(problem, left.iter().map(offer)).iter().map(|it| it.0).collect();
            let busy: Vec<usize> = running.iter().flat_map(|&window| problem.ends(window)).collect();
            let waiting = left.iter().flat_map(|share| problem.ends(share.window)).filter(|it| !busy.contains(it));
            let ending = left.iter().filter(|share| running.contains(&share.window)).map(|share| share.seconds);
            let for_s =
                waiting.map(spare_s).filter(|&it| it >= NOTHING_S).chain(ending).fold(interval.to_s - now_s, f64::min);
            let joins: Vec<Option<usize>> = running.iter().map(|&window| under_way(window)).collect();
            for (&window, join) in running.iter().zip(joins) {
                let index = join.unwrap_or_else(|| {
                    contacts.push(Contact { window: window as usize, start_s: now_s, end_s: now_s });
                    contacts.len() - 1
                });
                (contacts[index].end_s, latest[window as usize]) = (now_s + for_s, Some(index));
            }
            left.iter_mut().filter(|share| running.contains(&share.window)).for_each(|share| share.seconds -= for_s);
            left.retain(|share| share.seconds > NOTHING_S);
            now_s += for_s;
        }
    }
    contacts
}
