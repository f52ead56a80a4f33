//! The best contacts of one station through one busy spell, by dynamic programming on a grid of seconds.

use super::bookings::Span;

/// A longer spell gets a coarser grid.
const MAX_POINTS: f64 = 20_000.0;

/// A stretch in which a satellite is in sight and free.
#[derive(Clone, Copy)]
pub struct Offer {
    pub pass: usize,
    pub span_s: Span,
    pub worth_bps: f64,
}

/// Each is a part of an offer. They are the latest first.
pub fn best_contacts(mut offers: Vec<Offer>, least_s: f64, turnaround_s: f64) -> Vec<Offer> {
    offers.sort_by(|a, b| a.span_s.0.total_cmp(&b.span_s.0));
    let Some(from_s) = offers.first().map(|offer| offer.span_s.0) else { return Vec::new() };
    let length_s = offers.iter().map(|offer| offer.span_s.1 - from_s).fold(0.0, f64::max);
    let grid_s = (length_s / MAX_POINTS).max(1.0);
    let [least, pause] = [least_s, turnaround_s].map(|time_s| (time_s / grid_s).ceil() as usize);
    let points = |offer: &Offer| {
        (((offer.span_s.0 - from_s) / grid_s).ceil() as usize, ((offer.span_s.1 - from_s) / grid_s) as usize)
    };
    // By point: the most that contacts which have ended by then can earn, and the offer and start of the one that
    // ends just then.
    let (mut best, mut last) = (vec![0.0], vec![None::<(usize, usize)>]);
    // The offers that a contact could end in, each with its last point, and its best start and what that has in hand.
    let (mut open, mut next) = (Vec::<(usize, usize, usize, f64)>::new(), 0);
    for end in 1..=(length_s / grid_s) as usize {
        while let Some(offer) = offers.get(next).filter(|offer| points(offer).0 + least <= end) {
            open.push((next, points(offer).1, 0, f64::NEG_INFINITY));
            next += 1;
        }
        open.retain(|offer| offer.1 >= end);
        let (mut most, mut choice) = (best[end - 1], None);
        for (index, _, start, in_hand) in &mut open {
            let (latest, worth_bps) = (end - least, offers[*index].worth_bps);
            let fresh = best[latest.saturating_sub(pause)] - worth_bps * latest as f64;
            if fresh > *in_hand {
                (*start, *in_hand) = (latest, fresh);
            }
            if *in_hand + worth_bps * end as f64 > most {
                (most, choice) = (*in_hand + worth_bps * end as f64, Some((*index, *start)));
            }
        }
        best.push(most);
        last.push(choice);
    }
    let (mut contacts, mut end) = (Vec::new(), best.len() - 1);
    while end > 0 {
        let Some((index, start)) = last[end] else {
            end -= 1;
            continue;
        };
        let (within_s, time_s) = (offers[index].span_s, |point: usize| from_s + point as f64 * grid_s);
        contacts.push(Offer { span_s: (time_s(start).max(within_s.0), time_s(end).min(within_s.1)), ..offers[index] });
        end = start.saturating_sub(pause);
    }
    contacts
}
