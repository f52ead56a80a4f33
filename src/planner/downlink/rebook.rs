//! From contacts that are right for the slides' program to ones that a station can work, and local search on those.

use fastrand::Rng;

use super::bookings::{Booking, Bookings, NOTHING_S, Pass, Span};
use super::sketch::sketch;
use super::worth::FairShare;
use crate::planner::problem::downlink::{Contact, Problem, Window};
use crate::support::chance::below;
use crate::support::clock::Clock;

/// A new contact is at least this long, unless the buffers allow nothing but bursts.
const USUAL_LEAST_S: f64 = 5.0;
const BURST_S: f64 = 0.05;
/// Moves in one search, and the most for each pass.
const MOVES: usize = 40_000;
const MOVES_PER_PASS: usize = 400;
/// At its full price a buffer that binds makes every pass worth nothing, and so leaves nothing to choose by.
const PRICE_SHARE: f64 = 0.5;
/// Of a satellite's passes at other times, so many are tried when a move frees its buffers.
const FAR_PASSES: usize = 6;
const ALWAYS_S: Span = (0.0, f64::INFINITY);

pub struct Rebooker<'a> {
    bookings: Bookings<'a>,
    /// `None` for the weighted sum.
    fair: Option<&'a FairShare>,
    /// By pass: the bits that a joule sends, times the priority.
    yields: Vec<f64>,
    /// By satellite and station: its passes in order of rise, and the longest.
    passes_of: Vec<(Vec<usize>, f64)>,
    rng: Rng,
}

impl<'a> Rebooker<'a> {
    pub fn new(problem: &'a Problem, fair: Option<&'a FairShare>) -> Self {
        let bookings = Bookings::new(problem);
        let (mut yields, mut passes_of) = (Vec::new(), vec![(Vec::new(), 0.0f64); problem.parties()]);
        for (index, pass) in bookings.passes.iter().enumerate() {
            let [joules, bits] = pass.drawn(pass.span_s);
            // Rounded, so that passes over like stations tie.
            yields.push(f64::from((problem.satellites[pass.satellite].priority * bits / joules.max(1e-9)) as f32));
            for party in bookings.parties(index) {
                passes_of[party].0.push(index);
                passes_of[party].1 = passes_of[party].1.max(pass.span_s.1 - pass.span_s.0);
            }
        }
        for (passes, _) in &mut passes_of {
            passes.sort_by(|&a, &b| bookings.passes[a].span_s.0.total_cmp(&bookings.passes[b].span_s.0));
        }
        Self { bookings, fair, yields, passes_of, rng: Rng::with_seed(0) }
    }

    pub fn contacts(&self) -> Vec<Contact> {
        self.bookings.contacts()
    }

    pub fn take(&mut self, contacts: &[Contact]) {
        self.grant(self.bookings.wishes(contacts));
    }

    /// Books those that fit as they are, the best yields first, and then moves or trims the others.
    fn grant(&mut self, mut wishes: Vec<Booking>) {
        let (bookings, mut refused) = (&mut self.bookings, Vec::new());
        wishes.sort_by(|a, b| {
            self.yields[b.pass].total_cmp(&self.yields[a.pass]).then(a.span_s.0.total_cmp(&b.span_s.0))
        });
        for wish in wishes {
            let free = bookings.first_gap_s(wish.pass, wish.span_s).map(|gap_s| bookings.starting(wish.pass, gap_s));
            let is_whole = |it: &Booking| it.span_s.1 - it.span_s.0 >= wish.span_s.1 - wish.span_s.0 - 3.0 * NOTHING_S;
            match free.filter(|it| is_whole(it) && bookings.is_long_enough(*it, 0.0)) {
                Some(booking) => bookings.book(booking),
                None => refused.push(wish),
            }
        }
        for wish in refused {
            bookings.best_within(wish.pass, ALWAYS_S, 0.0).into_iter().for_each(|booking| bookings.book(booking));
        }
        bookings.keep();
    }

    fn in_order_of_rise(&self) -> Vec<usize> {
        let mut passes: Vec<usize> = (0..self.yields.len()).collect();
        passes.sort_by(|&a, &b| self.bookings.passes[a].span_s.0.total_cmp(&self.bookings.passes[b].span_s.0));
        passes
    }

    /// Spends what is left, on the passes that yield the most first.
    pub fn fill(&mut self) {
        let mut passes = self.in_order_of_rise();
        passes.sort_by(|&a, &b| self.yields[b].total_cmp(&self.yields[a]));
        self.fill_in_order(&passes);
    }

    /// A small buffer is best emptied in bursts to a fast station, and no one move leads there from a slow contact.
    pub fn fill_fastest_first(&mut self) {
        let top_bps =
            |pass: usize| self.bookings.passes[pass].windows.iter().map(|it| it.worth_bps).fold(0.0, f64::max);
        let mut passes = self.in_order_of_rise();
        passes.sort_by(|&a, &b| top_bps(b).total_cmp(&top_bps(a)));
        self.fill_in_order(&passes);
    }

    fn fill_in_order(&mut self, passes: &[usize]) {
        for &pass in passes {
            let own = self.bookings.passes[pass];
            let capacity_bits = self.bookings.problem.satellites[own.satellite].data_bits.max;
            let emptying_s = capacity_bits / own.windows.iter().map(|it| it.received_bps).fold(0.0, f64::max);
            self.bookings.fill(pass, (emptying_s / 2.0).clamp(BURST_S, USUAL_LEAST_S));
        }
        self.bookings.keep();
    }

    /// From no contacts. `costs_bps` gives what the buffers' prices take from a window's worth.
    pub fn build(&mut self, costs_bps: &dyn Fn(&Window) -> f64, clock: &Clock) {
        let worth_bps = |pass: &Pass| {
            let earned =
                pass.windows.iter().map(|it| (it.worth_bps - PRICE_SHARE * costs_bps(it)) * (it.to_s - it.from_s));
            earned.sum::<f64>() / (pass.span_s.1 - pass.span_s.0)
        };
        let worths_bps: Vec<f64> = self.bookings.passes.iter().map(worth_bps).collect();
        self.grant(sketch(&self.bookings, &worths_bps, clock));
    }

    /// Sweeps through time, as each ledger is quickest near where it was last asked.
    pub fn polish(&mut self, clock: &Clock) {
        self.fill();
        let passes = self.in_order_of_rise();
        for (number, &pass) in passes.iter().cycle().take(MOVES.min(MOVES_PER_PASS * passes.len())).enumerate() {
            if number % 256 == 0 && clock.is_over() {
                break;
            }
            self.try_move(pass);
            if self.gain() > 0.0 { self.bookings.keep() } else { self.bookings.take_back() }
        }
        self.fill();
    }

    /// Of the changes since the last move, less a trifle for each contact that they add.
    fn gain(&self) -> f64 {
        let (mut gain, mut sent_bits) = (0.0, Vec::<(usize, f64)>::new());
        for &(booking, is_added) in &self.bookings.changes {
            let (pass, sign) = (&self.bookings.passes[booking.pass], if is_added { 1.0 } else { -1.0 });
            let (bits, trifle_bits) = (pass.drawn(booking.span_s)[1], 1e-3 * pass.windows[0].received_bps);
            gain -= sign * trifle_bits * self.slope(pass.satellite);
            match sent_bits.iter_mut().find(|sent| sent.0 == pass.satellite) {
                Some(sent) => sent.1 += sign * bits,
                None => sent_bits.push((pass.satellite, sign * bits)),
            }
        }
        for (satellite, more_bits) in sent_bits {
            let now_bits = self.bookings.drawn[satellite][1];
            gain += match self.fair {
                Some(fair) => fair.term(satellite, now_bits) - fair.term(satellite, now_bits - more_bits),
                None => more_bits * self.slope(satellite),
            };
        }
        gain
    }

    /// What one more bit from a satellite is worth.
    fn slope(&self, satellite: usize) -> f64 {
        let priority = self.bookings.problem.satellites[satellite].priority;
        self.fair.map_or(priority, |fair| fair.slope(satellite, self.bookings.drawn[satellite][1]))
    }

    /// All of a pass, a part from one of its ends, or a little more of a contact that it has.
    fn wish_s(&mut self, pass: usize) -> Span {
        let own = self.bookings.passes[pass];
        let ((rise_s, set_s), share) = (own.span_s, self.rng.f64());
        let least_s = self.bookings.problem.stations[own.station].min_contact_s;
        let (part_s, more_s) = (least_s + share * (set_s - rise_s - least_s), share.powi(3) * (set_s - rise_s));
        let booked =
            self.bookings.in_the_way(pass, own.span_s).find(|(it, _)| it.pass == pass).map(|(it, _)| it.span_s);
        match (below(&mut self.rng, 6), booked) {
            (0..2, Some((from_s, to_s))) => ((from_s - more_s).max(rise_s), to_s),
            (2..4, Some((from_s, to_s))) => (from_s, (to_s + more_s).min(set_s)),
            (0 | 4, _) => (rise_s, (rise_s + part_s).min(set_s)),
            (1 | 5, _) => ((set_s - part_s).max(rise_s), set_s),
            _ => own.span_s,
        }
    }

    /// Makes room for a contact in this pass, books it, and offers what that frees to others.
    fn try_move(&mut self, pass: usize) {
        let (wish_s, satellite) = (self.wish_s(pass), self.bookings.passes[pass].satellite);
        loop {
            let Some((other, blocked_s)) = self
                .bookings
                .in_the_way(pass, wish_s)
                .find(|(_, it)| it.1.min(wish_s.1) - it.0.max(wish_s.0) > NOTHING_S)
            else {
                break;
            };
            self.bookings.cancel(other);
            // What is left of it grows back later, if it is long enough.
            let pad_s = other.span_s.0 - blocked_s.0;
            for span_s in [(other.span_s.0, wish_s.0 - pad_s), (wish_s.1 + pad_s, other.span_s.1)] {
                if other.pass != pass
                    && span_s.1 - span_s.0 >= USUAL_LEAST_S
                    && self.bookings.is_long_enough(Booking { span_s, ..other }, 0.0)
                {
                    self.bookings.book(Booking { span_s, ..other });
                }
            }
        }
        let mut found = self.bookings.best_within(pass, wish_s, USUAL_LEAST_S);
        let (is_short, count) =
            (found.is_none_or(|it| it.span_s != wish_s), self.bookings.of_satellite(satellite).len());
        if is_short && count > 0 && self.rng.bool() {
            // The buffers are spoken for, so a contact that yields no more pays.
            let [one, other] =
                [(); 2].map(|()| below(&mut self.rng, count)).map(|place| self.bookings.of_satellite(satellite)[place]);
            let payer = if self.yields[one.pass] <= self.yields[other.pass] { one } else { other };
            if self.yields[payer.pass] <= self.yields[pass] {
                self.bookings.cancel(payer);
                found = self.bookings.best_within(pass, wish_s, USUAL_LEAST_S);
            }
        }
        let Some(booking) = found else { return self.bookings.take_back() };
        self.bookings.book(booking);
        let offers = self.freed_passes();
        self.refill(offers);
    }

    fn passes_during(&self, party: usize, (from_s, to_s): Span) -> Vec<usize> {
        let ((passes, longest_s), span_s) = (&self.passes_of[party], |pass: usize| self.bookings.passes[pass].span_s);
        let near = &passes[passes.partition_point(|&pass| span_s(pass).0 < from_s - longest_s)..];
        let during = near.iter().copied().take_while(|&pass| span_s(pass).0 < to_s);
        during.filter(|&pass| span_s(pass).1 > from_s).collect()
    }

    /// Those that may have room after the cancellations so far.
    fn freed_passes(&mut self) -> Vec<usize> {
        let cancelled: Vec<Booking> =
            self.bookings.changes.iter().filter(|change| !change.1).map(|change| change.0).collect();
        let mut passes = Vec::new();
        for booking in cancelled {
            let [satellite, station] = self.bookings.parties(booking.pass);
            passes.extend([satellite, station].into_iter().flat_map(|party| self.passes_during(party, booking.span_s)));
            // A busy satellite finds a use for its buffers nearby.
            let count = self.passes_of[satellite].0.len();
            if count <= 10 * FAR_PASSES {
                passes.extend(
                    [(); FAR_PASSES]
                        .map(|()| below(&mut self.rng, count))
                        .map(|place| self.passes_of[satellite].0[place]),
                );
            }
        }
        passes.sort_unstable();
        passes.dedup();
        passes
    }

    /// Books the best contact among these passes, and the next best, while there is any.
    fn refill(&mut self, passes: Vec<usize>) {
        let mut offers: Vec<(f64, usize)> = passes.into_iter().map(|pass| (f64::INFINITY, pass)).collect();
        // An offer can only get worse, so only the best is looked at again.
        while let Some((_, pass)) = offers.pop() {
            let found = self.bookings.best_within(pass, ALWAYS_S, USUAL_LEAST_S);
            let Some(booking) = found.filter(|it| it.span_s.1 - it.span_s.0 > 1e-3) else { continue };
            let own = &self.bookings.passes[pass];
            let worth = own.drawn(booking.span_s)[1] * self.slope(own.satellite);
            if offers.last().is_none_or(|next| next.0 <= worth) {
                self.bookings.book(booking);
            }
            offers.insert(offers.partition_point(|offer| offer.0 <= worth), (worth, pass));
        }
    }
}
