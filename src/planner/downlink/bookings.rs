//! Contacts that keep every rule at every instant, as they are booked and cancelled. Changes can be taken back.

use super::ledger::Ledger;
use crate::planner::problem::downlink::{Contact, Problem, Window};

/// Less than this is rounding.
pub const NOTHING_S: f64 = 1e-6;

pub type Span = (f64, f64);

/// Windows that lead into one another.
#[derive(Clone, Copy)]
pub struct Pass<'a> {
    pub windows: &'a [Window],
    first_window: usize,
    pub satellite: usize,
    pub station: usize,
    pub span_s: Span,
}

impl Pass<'_> {
    /// Joules and bits.
    pub fn drawn(&self, (from_s, to_s): Span) -> [f64; 2] {
        let seconds = |window: &Window| (window.to_s.min(to_s) - window.from_s.max(from_s)).max(0.0);
        [0, 1].map(|kind| self.windows.iter().map(|window| window.draws()[kind] * seconds(window)).sum())
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Booking {
    pub pass: usize,
    pub span_s: Span,
}

pub struct Bookings<'a> {
    pub problem: &'a Problem,
    pub passes: Vec<Pass<'a>>,
    ledgers: Vec<Ledger>,
    /// By satellite and then by station, in order of time.
    by_party: Vec<Vec<Booking>>,
    /// By satellite: joules and bits.
    pub drawn: Vec<[f64; 2]>,
    /// Since the last [`Self::keep`]: each booking, and whether it was added.
    pub changes: Vec<(Booking, bool)>,
}

impl<'a> Bookings<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let (mut passes, mut first_window) = (Vec::new(), 0);
        for windows in problem.windows.chunk_by(Window::leads_into) {
            let Window { satellite, station, from_s, .. } = windows[0];
            passes.push(Pass {
                windows,
                first_window,
                satellite,
                station,
                span_s: (from_s, windows[windows.len() - 1].to_s),
            });
            first_window += windows.len();
        }
        Self {
            problem,
            passes,
            ledgers: problem.satellites.iter().map(Ledger::new).collect(),
            by_party: vec![Vec::new(); problem.parties()],
            drawn: vec![[0.0; 2]; problem.satellites.len()],
            changes: Vec::new(),
        }
    }

    pub fn parties(&self, pass: usize) -> [usize; 2] {
        [self.passes[pass].satellite, self.problem.satellites.len() + self.passes[pass].station]
    }

    pub fn of_satellite(&self, satellite: usize) -> &[Booking] {
        &self.by_party[satellite]
    }

    /// Each in the windows of its pass, in order of time.
    pub fn contacts(&self) -> Vec<Contact> {
        let mut contacts = Vec::new();
        for &Booking { pass, span_s } in self.by_party[..self.ledgers.len()].iter().flatten() {
            for (window, own) in (self.passes[pass].first_window..).zip(self.passes[pass].windows) {
                let (start_s, end_s) = (own.from_s.max(span_s.0), own.to_s.min(span_s.1));
                contacts.extend((start_s < end_s).then_some(Contact { window, start_s, end_s }));
            }
        }
        contacts.sort_by(|a, b| a.start_s.total_cmp(&b.start_s));
        contacts
    }

    /// With those that touch made one. They need not keep the rules.
    pub fn wishes(&self, contacts: &[Contact]) -> Vec<Booking> {
        let pass = |window: usize| self.passes.partition_point(|pass| pass.first_window <= window) - 1;
        let mut wishes: Vec<Booking> =
            contacts.iter().map(|it| Booking { pass: pass(it.window), span_s: (it.start_s, it.end_s) }).collect();
        wishes.sort_by(|a, b| a.pass.cmp(&b.pass).then(a.span_s.0.total_cmp(&b.span_s.0)));
        wishes.dedup_by(|next, kept| {
            let touches = next.pass == kept.pass && next.span_s.0 <= kept.span_s.1 + NOTHING_S;
            kept.span_s.1 = if touches { next.span_s.1 } else { kept.span_s.1 };
            touches
        });
        wishes
    }

    fn apply(&mut self, booking: Booking, is_added: bool) {
        for party in self.parties(booking.pass) {
            let list = &mut self.by_party[party];
            let place = list.partition_point(|other| other.span_s.0 < booking.span_s.0);
            if is_added { list.insert(place, booking) } else { _ = list.remove(place) }
        }
        let (pass, sign) = (self.passes[booking.pass], if is_added { 1.0 } else { -1.0 });
        self.ledgers[pass.satellite].enter(pass.windows, booking.span_s, is_added);
        let drawn = pass.drawn(booking.span_s);
        (0..2).for_each(|kind| self.drawn[pass.satellite][kind] += sign * drawn[kind]);
    }

    pub fn cancel(&mut self, booking: Booking) {
        self.apply(booking, false);
        self.changes.push((booking, false));
    }

    /// It must keep the rules, once joined to those that it touches.
    pub fn book(&mut self, mut booking: Booking) {
        for other in self.touching(booking).into_iter().flatten() {
            booking.span_s = (booking.span_s.0.min(other.span_s.0), booking.span_s.1.max(other.span_s.1));
            self.cancel(other);
        }
        self.apply(booking, true);
        self.changes.push((booking, true));
    }

    pub fn keep(&mut self) {
        self.changes.clear();
    }

    pub fn take_back(&mut self) {
        while let Some((booking, was_added)) = self.changes.pop() {
            self.apply(booking, !was_added);
        }
    }

    /// Those of its own pass that end as it starts, and start as it ends.
    fn touching(&self, Booking { pass, span_s }: Booking) -> [Option<Booking>; 2] {
        let list = &self.by_party[self.passes[pass].satellite];
        let place = list.partition_point(|other| other.span_s.0 < span_s.0);
        let before = list[..place].last().filter(|other| other.span_s.1 == span_s.0);
        let after = list.get(place).filter(|other| other.span_s.0 == span_s.1);
        [before, after].map(|other| other.copied().filter(|other| other.pass == pass))
    }

    /// The bookings in the way of a pass during a span, each with the time that it blocks. Some may come twice.
    pub fn in_the_way(&self, pass: usize, span_s: Span) -> impl Iterator<Item = (Booking, Span)> {
        let own = self.passes[pass];
        let turnaround_s = self.problem.stations[own.station].turnaround_s;
        let near = move |(party, reach_s): (usize, f64)| {
            let list = &self.by_party[party];
            let first = list.partition_point(|other| other.span_s.1 + reach_s <= span_s.0);
            list[first..].iter().take_while(move |other| other.span_s.0 - reach_s < span_s.1).copied()
        };
        let blocked = move |other: Booking| {
            let pad_s = if self.passes[other.pass].satellite == own.satellite { 0.0 } else { turnaround_s };
            (other, (other.span_s.0 - pad_s, other.span_s.1 + pad_s))
        };
        let all = self.parties(pass).into_iter().zip([0.0, turnaround_s]).flat_map(near).map(blocked);
        all.filter(move |(_, blocked_s)| blocked_s.0 < span_s.1 && span_s.0 < blocked_s.1)
    }

    /// The first part of a span in which the satellite and the station are both free.
    pub fn first_gap_s(&self, pass: usize, (mut from_s, to_s): Span) -> Option<Span> {
        while to_s - from_s > NOTHING_S {
            let (mut free_from_s, mut free_to_s) = (from_s, to_s);
            for (_, blocked_s) in self.in_the_way(pass, (from_s, to_s)) {
                if blocked_s.0 <= free_from_s + NOTHING_S {
                    free_from_s = free_from_s.max(blocked_s.1);
                } else {
                    free_to_s = free_to_s.min(blocked_s.0);
                }
            }
            if free_from_s == from_s {
                return Some((from_s, free_to_s));
            }
            from_s = free_from_s;
        }
        None
    }

    /// Whether it is as long as the station asks and as `least_s`, or lengthens one that is booked.
    pub fn is_long_enough(&self, booking: Booking, least_s: f64) -> bool {
        let length_s = booking.span_s.1 - booking.span_s.0;
        let least_s = least_s.max(self.problem.stations[self.passes[booking.pass].station].min_contact_s);
        length_s > NOTHING_S && (length_s >= least_s - NOTHING_S || self.touching(booking) != [None; 2])
    }

    /// As much as the buffers allow, from the start of a gap.
    pub fn starting(&mut self, pass: usize, gap_s: Span) -> Booking {
        let own = self.passes[pass];
        Booking { pass, span_s: (gap_s.0, self.ledgers[own.satellite].latest_end_s(own.windows, gap_s)) }
    }

    /// The contact in a gap that sends the most: from its start, up to its end, or else from some time within it.
    pub fn best_in(&mut self, pass: usize, gap_s: Span, least_s: f64) -> Option<Booking> {
        let own = self.passes[pass];
        self.is_long_enough(Booking { pass, span_s: gap_s }, least_s).then_some(())?;
        let early = self.starting(pass, gap_s);
        if early.span_s == gap_s {
            return Some(early);
        }
        let late =
            Booking { pass, span_s: (self.ledgers[own.satellite].earliest_start_s(own.windows, gap_s), gap_s.1) };
        let fitting = [late, early].into_iter().filter(|&booking| self.is_long_enough(booking, least_s));
        let best = fitting.max_by(|a, b| own.drawn(a.span_s)[1].total_cmp(&own.drawn(b.span_s)[1]));
        // A buffer that fills within the gap is emptied in bursts.
        let wait_s = self.ledgers[own.satellite].filling_s(gap_s.0).max(1.0);
        if best.is_some() || gap_s.0 + wait_s >= gap_s.1 {
            return best;
        }
        let burst = self.starting(pass, (gap_s.0 + wait_s, gap_s.1));
        self.is_long_enough(burst, least_s).then_some(burst)
    }

    /// The best contact in the pass's free time within a span.
    pub fn best_within(&mut self, pass: usize, within_s: Span, least_s: f64) -> Option<Booking> {
        let own = self.passes[pass];
        let (mut rest_s, mut best) = ((own.span_s.0.max(within_s.0), own.span_s.1.min(within_s.1)), None::<Booking>);
        while let Some(gap_s) = self.first_gap_s(pass, rest_s) {
            let found = self.best_in(pass, gap_s, least_s).into_iter().chain(best);
            best = found.max_by(|a, b| own.drawn(a.span_s)[1].total_cmp(&own.drawn(b.span_s)[1]));
            rest_s.0 = gap_s.1;
        }
        best
    }

    /// Books all that the pass still has room for.
    pub fn fill(&mut self, pass: usize, least_s: f64) {
        let mut rest_s = self.passes[pass].span_s;
        while let Some(gap_s) = self.first_gap_s(pass, rest_s) {
            match self.best_in(pass, gap_s, least_s).filter(|it| it.span_s.1 - it.span_s.0 > 100.0 * NOTHING_S) {
                Some(booking) => self.book(booking),
                None => rest_s.0 = gap_s.1,
            }
        }
    }
}
