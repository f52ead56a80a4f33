//! A first plan under stations' rules: one contact for each pass, chosen station by station and then by simulated
//! annealing. The buffers enter only by their prices, so that a move costs little.

use fastrand::Rng;

use super::bookings::{Booking, Bookings, Span};
use super::one_station::{Offer, best_contacts};
use crate::physics::orbit::scan;
use crate::support::chance::{below, exponential};
use crate::support::clock::Clock;

const MOVES_PER_PASS: usize = 2000;
const MAX_MOVES: usize = 300_000;
/// The first and the last temperature, as shares of what a mean pass earns.
const HEAT: (f64, f64) = (0.012, 0.002);
/// Of the stations, one after another. A contact gives way to one whose worth times this is above its own.
const SWEEPS: usize = 2;
const YIELDS_BELOW: f64 = 0.7;
const BATCH: usize = 4096;

#[derive(Clone, Copy)]
struct Pass {
    window_s: Span,
    parties: [usize; 2],
    /// The pause that each party needs: none, and the turnaround.
    pauses_s: [f64; 2],
    least_s: f64,
    worth_bps: f64,
    contact_s: Option<Span>,
}

struct Sketch {
    passes: Vec<Pass>,
    /// By satellite and station: the starts of its contacts, in order, with their passes.
    lists: Vec<Vec<(f64, usize)>>,
    /// Of the move under way: what it has changed, what it has gained, and who may now have room to grow.
    before: Vec<(usize, Option<Span>)>,
    gain: f64,
    freed: Vec<usize>,
    rng: Rng,
}

fn length_s(contact_s: Option<Span>) -> f64 {
    contact_s.map_or(0.0, |span_s| span_s.1 - span_s.0)
}

impl Sketch {
    fn place(&self, party: usize, start_s: f64) -> usize {
        self.lists[party].partition_point(|entry| entry.0 < start_s)
    }

    /// A contact that changes keeps its place in the order.
    fn put(&mut self, index: usize, contact_s: Option<Span>) -> Option<Span> {
        let old_s = std::mem::replace(&mut self.passes[index].contact_s, contact_s);
        for party in self.passes[index].parties {
            let place = self.place(party, old_s.or(contact_s).map_or(0.0, |span_s| span_s.0));
            match (old_s, contact_s) {
                (Some(_), Some(span_s)) => self.lists[party][place].0 = span_s.0,
                (None, Some(span_s)) => self.lists[party].insert(place, (span_s.0, index)),
                (Some(_), None) => _ = self.lists[party].remove(place),
                (None, None) => {}
            }
        }
        old_s
    }

    fn change(&mut self, index: usize, contact_s: Option<Span>) {
        let old_s = self.put(index, contact_s);
        self.gain += self.passes[index].worth_bps * (length_s(contact_s) - length_s(old_s));
        self.before.push((index, old_s));
    }

    /// Those before and after a contact, for one of its parties.
    fn neighbours(&self, party: usize, start_s: f64) -> [Option<usize>; 2] {
        let (list, place) = (&self.lists[party], self.place(party, start_s));
        [list[..place].last(), list.get(place + 1)].map(|entry| entry.map(|entry| entry.1))
    }

    /// To a part of itself, or to nothing.
    fn shrink(&mut self, index: usize, contact_s: Option<Span>) {
        let Some(old_s) = self.passes[index].contact_s else { return };
        for party in self.passes[index].parties {
            let [earlier, later] = self.neighbours(party, old_s.0);
            self.freed.extend(earlier.filter(|_| contact_s.is_none_or(|it| it.0 > old_s.0)));
            self.freed.extend(later.filter(|_| contact_s.is_none_or(|it| it.1 < old_s.1)));
        }
        self.change(index, contact_s);
    }

    fn grow(&mut self, index: usize) {
        let pass = self.passes[index];
        let Some(old_s) = pass.contact_s.filter(|&span_s| span_s != pass.window_s) else { return };
        let mut span_s = pass.window_s;
        for (party, pause_s) in pass.parties.into_iter().zip(pass.pauses_s) {
            let [earlier, later] = self.neighbours(party, old_s.0).map(|other| self.passes[other?].contact_s);
            span_s.0 = earlier.map_or(span_s.0, |other_s| span_s.0.max(other_s.1 + pause_s));
            span_s.1 = later.map_or(span_s.1, |other_s| span_s.1.min(other_s.0 - pause_s));
        }
        if span_s.1 - span_s.0 > old_s.1 - old_s.0 + 1e-6 {
            self.change(index, Some(span_s));
        }
    }

    /// The parts of a pass in which its satellite has no contact that is worth about as much.
    fn offers(&self, index: usize, offers: &mut Vec<Offer>) {
        let (pass, list) = (self.passes[index], &self.lists[self.passes[index].parties[0]]);
        let near = list[self.place(pass.parties[0], pass.window_s.0).saturating_sub(1)..].iter();
        let others = near.take_while(|entry| entry.0 < pass.window_s.1).map(|entry| &self.passes[entry.1]);
        let taken_s: Vec<Span> = others
            .filter(|other| other.worth_bps > YIELDS_BELOW * pass.worth_bps)
            .filter_map(|other| other.contact_s)
            .collect();
        let free_s = scan::without(&[pass.window_s], &taken_s).into_iter().filter(|it| it.1 - it.0 >= pass.least_s);
        offers.extend(free_s.map(|span_s| Offer { pass: index, span_s, worth_bps: pass.worth_bps }));
    }

    /// Gives a station the best contacts in a spell, at the cost of those that are worth far less.
    fn replan(&mut self, spell: &[usize]) {
        spell.iter().for_each(|&index| _ = self.put(index, None));
        let (mut offers, first) = (Vec::new(), self.passes[spell[0]]);
        spell.iter().for_each(|&index| self.offers(index, &mut offers));
        for Offer { pass: index, span_s, .. } in best_contacts(offers, first.least_s, first.pauses_s[1]) {
            if self.passes[index].contact_s.is_none() {
                self.clear(Pass { pauses_s: [0.0; 2], ..self.passes[index] }, span_s);
                self.put(index, Some(span_s));
            }
        }
        spell.iter().for_each(|&index| self.grow(index));
        (self.before, self.gain, self.freed) = Default::default();
    }

    /// Passes over one station that overlap or nearly do, the spells of most worth first. `open` is in order of rise.
    fn spells(&self, open: &[usize]) -> Vec<Vec<usize>> {
        let (mut spells, mut latest) = (Vec::<Vec<usize>>::new(), vec![(0, f64::NEG_INFINITY); self.lists.len()]);
        for &index in open {
            let (pass, (spell, until_s)) = (self.passes[index], &mut latest[self.passes[index].parties[1]]);
            if pass.window_s.0 > *until_s {
                *spell = spells.len();
                spells.push(Vec::new());
            }
            *until_s = until_s.max(pass.window_s.1 + pass.pauses_s[1]);
            spells[*spell].push(index);
        }
        let mean_bps =
            |spell: &[usize]| spell.iter().map(|&index| self.passes[index].worth_bps).sum::<f64>() / spell.len() as f64;
        spells.sort_by(|a, b| mean_bps(b).total_cmp(&mean_bps(a)));
        spells
    }

    /// Each end is the pass's, its contact's, or anywhere.
    fn wish_s(&mut self, pass: Pass) -> Span {
        let (now_s, slack_s) = (pass.contact_s.unwrap_or(pass.window_s), length_s(Some(pass.window_s)) - pass.least_s);
        let from_s = [pass.window_s.0, now_s.0, pass.window_s.0 + self.rng.f64() * slack_s][below(&mut self.rng, 3)];
        let soonest_s = (from_s + pass.least_s).min(pass.window_s.1);
        let anywhere_s = soonest_s + self.rng.f64() * (pass.window_s.1 - soonest_s);
        (from_s, [pass.window_s.1, now_s.1.max(soonest_s), anywhere_s][below(&mut self.rng, 3)])
    }

    /// Cuts back whatever is in the way of a contact.
    fn clear(&mut self, pass: Pass, wish_s: Span) {
        for (party, pause_s) in pass.parties.into_iter().zip(pass.pauses_s) {
            let (from_s, to_s) = (wish_s.0 - pause_s, wish_s.1 + pause_s);
            for place in (0..self.place(party, to_s)).rev() {
                let index = self.lists[party][place].1;
                let Some(other_s) = self.passes[index].contact_s.filter(|other_s| other_s.1 > from_s) else { break };
                let left_s =
                    if from_s - other_s.0 > other_s.1 - to_s { (other_s.0, from_s) } else { (to_s, other_s.1) };
                self.shrink(index, Some(left_s).filter(|it| it.1 - it.0 >= self.passes[index].least_s));
            }
        }
    }

    fn try_move(&mut self, index: usize, allowed_loss: f64) {
        let pass = self.passes[index];
        let wish_s = self.wish_s(pass);
        if pass.contact_s == Some(wish_s) {
            return;
        }
        self.shrink(index, None);
        if pass.contact_s.is_none() || below(&mut self.rng, 8) > 0 {
            self.clear(pass, wish_s);
            self.change(index, Some(wish_s));
            self.freed.push(index);
        }
        let mut freed = std::mem::take(&mut self.freed);
        freed.sort_unstable_by(|&a, &b| self.passes[b].worth_bps.total_cmp(&self.passes[a].worth_bps).then(a.cmp(&b)));
        freed.dedup();
        freed.drain(..).for_each(|other| self.grow(other));
        self.freed = freed;
        while let Some((other, contact_s)) = self.before.pop() {
            if self.gain < -allowed_loss {
                self.put(other, contact_s);
            }
        }
        self.gain = 0.0;
    }
}

/// `worths_bps` are by pass, net of the buffers' prices.
pub fn sketch(bookings: &Bookings, worths_bps: &[f64], clock: &Clock) -> Vec<Booking> {
    let pass = |(index, &worth_bps): (usize, &f64)| {
        let (own, parties) = (&bookings.passes[index], bookings.parties(index));
        let station = bookings.problem.stations[own.station];
        let (pauses_s, least_s) = ([0.0, station.turnaround_s], station.min_contact_s.max(1.0));
        Pass { window_s: own.span_s, parties, pauses_s, least_s, worth_bps, contact_s: None }
    };
    let passes: Vec<Pass> = worths_bps.iter().enumerate().map(pass).collect();
    let is_of_use = |pass: &Pass| pass.worth_bps > 0.0 && length_s(Some(pass.window_s)) >= pass.least_s;
    let mut open: Vec<usize> = (0..passes.len()).filter(|&index| is_of_use(&passes[index])).collect();
    open.sort_by(|&a, &b| passes[a].window_s.0.total_cmp(&passes[b].window_s.0));
    let earned = open.iter().map(|&index| passes[index].worth_bps * length_s(Some(passes[index].window_s)));
    let mean_bits = earned.sum::<f64>() / open.len() as f64;
    let lists = vec![Vec::new(); bookings.problem.parties()];
    let mut sketch = Sketch { passes, lists, before: Vec::new(), gain: 0.0, freed: Vec::new(), rng: Rng::with_seed(0) };
    let spells = sketch.spells(&open);
    for _ in 0..SWEEPS {
        spells.iter().for_each(|spell| sketch.replan(spell));
    }
    let moves = (MOVES_PER_PASS * open.len()).min(MAX_MOVES);
    for (number, &index) in open.iter().cycle().take(moves).enumerate() {
        if number % BATCH == 0 && clock.is_over() {
            break;
        }
        let heat = mean_bits * (HEAT.0 + (HEAT.1 - HEAT.0) * number as f64 / moves as f64);
        let allowed_loss = heat * exponential(&mut sketch.rng);
        sketch.try_move(index, allowed_loss);
    }
    let booked = |(pass, own): (usize, &Pass)| Some(Booking { pass, span_s: own.contact_s? });
    sketch.passes.iter().enumerate().filter_map(booked).collect()
}
