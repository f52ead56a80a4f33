//! Makes a contact list one that an operator would write: fewer, longer contacts for the same data.

use super::intervals::Intervals;
use crate::planner::problem::downlink::{Contact, Window};

/// How many of its satellite's nearest contacts a contact may be added to.
const HOSTS: usize = 6;
/// Contacts shorter than this are dropped, as far as the allowance goes.
const SHORT_S: f64 = 5.0;
/// A buffer may be overdrawn by the rounding of this much sending.
const ROUNDING_S: f64 = 1e-7;

/// Contacts, with what they draw on each link and who is busy when.
pub struct ContactList<'a> {
    intervals: &'a Intervals<'a>,
    /// Those that have been given up are empty.
    contacts: Vec<Contact>,
    pub draws: Vec<[Vec<f64>; 2]>,
    /// The contacts of each satellite and station.
    by_party: Vec<Vec<usize>>,
}

fn length_s(contact: &Contact) -> f64 {
    contact.end_s - contact.start_s
}

impl<'a> ContactList<'a> {
    pub fn new(intervals: &'a Intervals<'a>, contacts: Vec<Contact>) -> Self {
        let mut list = Self {
            intervals,
            contacts,
            draws: intervals.no_draws(),
            by_party: vec![Vec::new(); intervals.problem.parties()],
        };
        for index in 0..list.contacts.len() {
            list.draw(list.contacts[index], 1.0);
            list.ends(index).into_iter().for_each(|party| list.by_party[party].push(index));
        }
        list
    }

    fn ends(&self, index: usize) -> [usize; 2] {
        self.intervals.problem.ends(self.contacts[index].window as u32)
    }

    fn window(&self, index: usize) -> &'a Window {
        &self.intervals.problem.windows[self.contacts[index].window]
    }

    fn draw(&mut self, contact: Contact, sign: f64) {
        let window = &self.intervals.problem.windows[contact.window];
        let first = self.intervals.link_at(window.satellite, contact.start_s);
        let stretches = (first..).zip(&self.intervals.stretches_s[window.satellite][first..]);
        for (link, (from_s, to_s)) in stretches.take_while(|(_, stretch_s)| stretch_s.0 < contact.end_s) {
            let seconds = sign * (to_s.min(contact.end_s) - from_s.max(contact.start_s));
            (0..2).for_each(|kind| self.draws[window.satellite][kind][link] += seconds * window.draws()[kind]);
        }
    }

    fn set(&mut self, index: usize, contact: Contact) {
        self.draw(self.contacts[index], -1.0);
        self.draw(contact, 1.0);
        self.contacts[index] = contact;
    }

    pub fn sending_s(&self, satellite: usize, (from_s, to_s): (f64, f64)) -> f64 {
        let own = self.by_party[satellite].iter().map(|&index| &self.contacts[index]);
        own.map(|contact| (contact.end_s.min(to_s) - contact.start_s.max(from_s)).max(0.0)).sum()
    }

    fn is_affordable(&self, window: &Window) -> bool {
        let keeps = |kind: usize| {
            let (mut level, least) = (0.0, -ROUNDING_S * window.draws()[kind]);
            let mut links =
                self.intervals.chains[window.satellite][kind].0.iter().zip(&self.draws[window.satellite][kind]);
            links.all(|(link, draw)| {
                level = f64::min(level + link.gain - draw, link.room);
                level >= least
            })
        };
        keeps(0) && keeps(1)
    }

    /// How far a contact could reach either way, if `leaving` were gone.
    fn reach_s(&self, index: usize, leaving: usize) -> (f64, f64) {
        let (contact, window) = (self.contacts[index], self.window(index));
        let others = self.ends(index).into_iter().flat_map(|party| &self.by_party[party]);
        let others = others.filter(|&&it| it != index && it != leaving).map(|&it| &self.contacts[it]);
        others.filter(|other| length_s(other) > 0.0).fold((window.from_s, window.to_s), |(from_s, to_s), other| {
            if other.start_s < contact.start_s {
                (from_s.max(other.end_s), to_s)
            } else {
                (from_s, to_s.min(other.start_s))
            }
        })
    }

    /// Sends one contact's data in another, which grows or shifts to take it.
    fn absorb(&mut self, guest: usize, host: usize) -> bool {
        let (old_guest, old_host) = (self.contacts[guest], self.contacts[host]);
        let more_s = length_s(&old_guest) * self.window(guest).received_bps / self.window(host).received_bps;
        let (total_s, (from_s, to_s)) = (length_s(&old_host) + more_s, self.reach_s(host, guest));
        if total_s > to_s - from_s {
            return false;
        }
        self.set(guest, Contact { end_s: old_guest.start_s, ..old_guest });
        let towards = if old_guest.start_s < old_host.start_s { [more_s, 0.0] } else { [0.0, more_s] };
        for start_s in towards.map(|earlier_s| old_host.start_s - earlier_s).into_iter().chain([to_s, from_s]) {
            let start_s = start_s.min(to_s - total_s).max(from_s);
            self.set(host, Contact { start_s, end_s: start_s + total_s, ..old_host });
            if self.is_affordable(self.window(host)) {
                return true;
            }
        }
        self.set(guest, old_guest);
        self.set(host, old_host);
        false
    }

    fn shortest_first(&self) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.contacts.len()).filter(|&it| length_s(&self.contacts[it]) > 0.0).collect();
        order.sort_by(|&a, &b| length_s(&self.contacts[a]).total_cmp(&length_s(&self.contacts[b])));
        order
    }

    /// Gives up at most `allowance_bits`. The result is in order of time.
    pub fn tidied(mut self, mut allowance_bits: f64) -> Vec<Contact> {
        for _ in 0..3 {
            for guest in self.shortest_first() {
                let contact = self.contacts[guest];
                let apart_s = |it: usize| {
                    (self.contacts[it].start_s - contact.end_s).max(contact.start_s - self.contacts[it].end_s)
                };
                let own = self.by_party[self.window(guest).satellite].iter().copied();
                let mut hosts: Vec<(f64, usize)> = own
                    .filter(|&it| it != guest && length_s(&self.contacts[it]) > 0.0)
                    .map(|it| (apart_s(it), it))
                    .collect();
                hosts.sort_by(|a, b| a.0.total_cmp(&b.0));
                let _ = hosts.into_iter().take(HOSTS).any(|(_, host)| self.absorb(guest, host));
            }
        }
        let mut order = self.shortest_first();
        order.retain(|&index| {
            let seconds = length_s(&self.contacts[index]);
            allowance_bits -= seconds * self.window(index).worth_bps;
            seconds >= SHORT_S || allowance_bits < 0.0
        });
        order.sort_by(|&a, &b| self.contacts[a].start_s.total_cmp(&self.contacts[b].start_s));
        order.into_iter().map(|index| self.contacts[index]).collect()
    }
}
