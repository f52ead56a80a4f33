//! What each satellite observes, and the changes that keep every turn possible. They can be taken back.

use super::buffers::{Buffers, Shortage};
use super::starts::{Id, Starts};

pub struct Routes<'a> {
    pub starts: &'a Starts<'a>,
    buffers: Vec<Buffers<'a>>,
    /// By imager, in order of time.
    pub all: Vec<Vec<Id>>,
    /// By target.
    pub chosen: Vec<Option<Id>>,
    pub profit: f64,
    /// What starts before this has been flown, and cannot change.
    pub now_s: u32,
    /// By imager: whether [`Self::shortage`] looks at it.
    pub watched: Vec<bool>,
    /// Since the last [`Self::keep`]: what has left the plan, and the routes as they were.
    pub dropped: Vec<Id>,
    saved: Vec<(usize, Vec<Id>)>,
    saved_profit: f64,
    spare_lists: Vec<Vec<Id>>,
    /// The insertion last worked out.
    earlier: Vec<Id>,
    later: Vec<Id>,
}

/// A new observation, which replaces a part of a route with itself and its neighbours as they are pushed aside.
#[derive(Clone, Copy)]
pub struct Insertion {
    id: Id,
    imager: usize,
    replaced: (usize, usize),
    /// The profit of those for which no room is left.
    pub lost: f64,
}

impl<'a> Routes<'a> {
    pub fn new(starts: &'a Starts<'a>) -> Self {
        let problem = starts.problem;
        Self {
            starts,
            buffers: problem.imagers.iter().map(Buffers::new).collect(),
            all: vec![Vec::new(); problem.imagers.len()],
            chosen: vec![None; problem.requests.len()],
            profit: 0.0,
            now_s: 0,
            watched: vec![true; problem.imagers.len()],
            dropped: Vec::new(),
            saved: Vec::new(),
            saved_profit: 0.0,
            spare_lists: Vec::new(),
            earlier: Vec::new(),
            later: Vec::new(),
        }
    }

    pub fn is_past(&self, id: Id) -> bool {
        self.starts.at(id).start_s < self.now_s
    }

    fn save(&mut self, imager: usize) {
        if self.saved.iter().all(|saved| saved.0 != imager) {
            let mut copy = self.spare_lists.pop().unwrap_or_default();
            copy.clone_from(&self.all[imager]);
            self.saved.push((imager, copy));
        }
    }

    pub fn gain(&self) -> f64 {
        self.profit - self.saved_profit
    }

    pub fn keep(&mut self) {
        self.spare_lists.extend(self.saved.drain(..).map(|saved| saved.1));
        self.dropped.clear();
        self.saved_profit = self.profit;
    }

    pub fn take_back(&mut self) {
        for (imager, route) in &mut self.saved {
            std::mem::swap(&mut self.all[*imager], route);
            route.iter().for_each(|&id| self.chosen[self.starts.at(id).target as usize] = None);
        }
        for &id in self.saved.iter().flat_map(|saved| &self.all[saved.0]) {
            self.chosen[self.starts.at(id).target as usize] = Some(id);
        }
        self.profit = self.saved_profit;
        self.keep();
    }

    pub fn replace_with(&mut self, all: &[Vec<Id>]) {
        self.chosen.fill(None);
        all.iter().flatten().for_each(|&id| self.chosen[self.starts.at(id).target as usize] = Some(id));
        self.profit = all.iter().flatten().map(|&id| self.starts.profit(id)).sum();
        self.all.clone_from_slice(all);
        self.keep();
    }

    /// Those after it go too while the turn to them no longer fits, which is rare.
    pub fn remove(&mut self, id: Id) {
        let (starts, imager) = (self.starts, self.starts.window_of(id).imager);
        self.save(imager);
        let route = &mut self.all[imager];
        let place = route.partition_point(|&other| starts.at(other).start_s < starts.at(id).start_s);
        loop {
            let gone = route.remove(place);
            self.chosen[starts.at(gone).target as usize] = None;
            self.profit -= starts.profit(gone);
            self.dropped.push(gone);
            if route.get(place).is_none_or(|&next| starts.follows(imager, route[..place].last().copied(), next)) {
                return;
            }
        }
    }

    /// Pushes `earlier`, the latest first, back as little as lets `next` follow. Returns whether they all fit.
    fn push_back(&mut self, imager: usize, end: usize, mut next: Id) -> bool {
        self.earlier.clear();
        for &id in self.all[imager][..end].iter().rev() {
            if self.starts.follows(imager, Some(id), next) {
                return true;
            }
            let mut sooner = (self.starts.window_of(id).starts.start..id).rev().take_while(|&it| !self.is_past(it));
            let Some(moved) = sooner.find(|&it| self.starts.follows(imager, Some(it), next)) else { return false };
            self.earlier.push(moved);
            next = moved;
        }
        self.starts.follows(imager, None, next)
    }

    fn push_on(&mut self, imager: usize, first: usize, mut before: Id) -> bool {
        self.later.clear();
        for &id in &self.all[imager][first..] {
            let mut no_sooner = id..self.starts.window_of(id).starts.end;
            match no_sooner.find(|&it| self.starts.follows(imager, Some(before), it)) {
                None => return false,
                Some(moved) if moved == id => break,
                Some(moved) => before = moved,
            }
            self.later.push(before);
        }
        true
    }

    /// For a target that is not in the plan. `None` if it would cost more than `most_lost`.
    pub fn insertion(&mut self, id: Id, most_lost: f64) -> Option<Insertion> {
        let (starts, imager) = (self.starts, self.starts.window_of(id).imager);
        let middle = |id: Id| starts.at(id).start_s + starts.at(id).end_s;
        let place = self.all[imager].partition_point(|&other| middle(other) < middle(id) || self.is_past(other));
        let (mut end, mut first, mut lost) = (place, place, 0.0);
        while !self.push_back(imager, end, id) {
            end = end.checked_sub(1).filter(|&last| !self.is_past(self.all[imager][last]))?;
            lost += starts.profit(self.all[imager][end]);
            (lost <= most_lost).then_some(())?;
        }
        while !self.push_on(imager, first, id) {
            lost += starts.profit(self.all[imager][first]);
            first += 1;
            (lost <= most_lost).then_some(())?;
        }
        Some(Insertion { id, imager, replaced: (end, first), lost })
    }

    /// It must be the one last worked out.
    pub fn insert(&mut self, Insertion { id, imager, replaced: (end, first), lost }: Insertion) {
        self.save(imager);
        let (starts, route) = (self.starts, &mut self.all[imager]);
        route[end..first].iter().for_each(|&gone| self.chosen[starts.at(gone).target as usize] = None);
        self.dropped.extend(&route[end..first]);
        let placed = self.earlier.iter().rev().chain([&id]).chain(&self.later).copied();
        placed.clone().for_each(|id| self.chosen[starts.at(id).target as usize] = Some(id));
        route.splice(end - self.earlier.len()..first + self.later.len(), placed);
        self.profit += starts.profit(id) - lost;
    }

    /// Of a satellite whose route has changed.
    pub fn shortage(&self) -> Option<(usize, Shortage)> {
        let of = |imager: usize| Some((imager, self.buffers[imager].shortage(self.starts, imager, &self.all[imager])?));
        self.saved.iter().filter(|saved| self.watched[saved.0]).find_map(|saved| of(saved.0))
    }

    /// Whether a plan that was made elsewhere keeps every rule.
    pub fn holds(&self) -> bool {
        let starts = self.starts;
        let turns_fit = |(imager, route): (usize, &Vec<Id>)| {
            (0..route.len()).all(|place| starts.follows(imager, route[..place].last().copied(), route[place]))
        };
        let is_carried =
            |(imager, route): (usize, &Vec<Id>)| self.buffers[imager].shortage(starts, imager, route).is_none();
        self.chosen.iter().flatten().count() == self.all.iter().map(Vec::len).sum::<usize>()
            && self.all.iter().enumerate().all(turns_fit)
            && self.all.iter().enumerate().all(is_carried)
    }

    /// Takes observations out until every satellite's buffers hold, and from then on watches those that ran short.
    pub fn audit(&mut self) {
        for imager in 0..self.all.len() {
            while let Some((_, begun)) = self.buffers[imager].shortage(self.starts, imager, &self.all[imager]) {
                self.watched[imager] = true;
                self.remove(self.all[imager][begun - 1]);
            }
        }
        self.keep();
    }
}
