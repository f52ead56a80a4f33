//! The sensor's ways through a step: waiting, turning and observing.

use super::{Aim, Automaton, Node, State};
use crate::planner::decomposition::bound::task_table::Position;
use crate::planner::decomposition::spacecraft::{Kind, LaneRun};
use crate::planner::problem::ground::Turning;
use crate::planner::problem::steps::{Run, Span};
use crate::support::sort::Order;

impl Automaton<'_> {
    /// Returns the total price of the targets that can be observed.
    pub(super) fn list_targets(&mut self) -> f64 {
        self.last_starts = vec![0; self.craft.target_lengths.len()];
        for observation in self.dual.sensor.observations() {
            let target = self.craft.lanes[observation.lane].site;
            self.last_starts[target] = observation.run.start;
            self.expiring.push(target);
        }
        self.expiring.order_by_key(|&target| (self.last_starts[target], target));
        self.expiring.dedup();
        self.expiring.iter().map(|&target| self.dual.targets[target].price).sum()
    }

    fn least_turn(&self) -> usize {
        if let Kind::Sensor { turn } = self.craft.activities[self.activity].kind { turn } else { 0 }
    }

    fn run_from(&self, lane: usize, start: usize) -> Run {
        Run::new(start, start + self.craft.target_lengths[self.craft.lanes[lane].site])
    }

    /// The most that the sensor can earn, if its next observation is this one.
    pub(super) fn earned_from(&self, lane: usize, start: usize) -> f64 {
        let run = self.run_from(lane, start);
        let own: f64 = self.dual.activity_values[self.craft.lanes[lane].cells(run)].iter().sum();
        own + self.dual.sensor.free_from(run.end + self.least_turn())
    }

    pub(super) fn expand_sensor(&mut self, from: &Node, step: usize) {
        let (now, aim, craft, dual) = (from.state.position, from.state.aim, self.craft, self.dual);
        if now.mode.is_some() && step < now.end.max {
            return self.add_sensor_arc(step, from, (now, aim), None);
        }
        let waiting = |until: usize| Position { mode: None, end: Span::new(0, 0), next: Span::new(until, 0), count: 0 };
        if let Aim::Towards { lane, start } = aim {
            return match start as usize == step {
                true => self.begin(from, LaneRun { lane: lane as usize, run: self.run_from(lane as usize, step) }),
                false => self.add_sensor_arc(step, from, (now, aim), None),
            };
        }
        let is_new = |observation: &&LaneRun| !from.state.seen.contains(&(craft.lanes[observation.lane].site as u32));
        let Some(turning) = craft.turning.as_deref() else {
            self.add_sensor_arc(step, from, (waiting(now.next.min.max(step + 1)), aim), None);
            let starting = dual.sensor.starting_in(step, step).iter().filter(|_| step >= now.next.min);
            return starting.filter(is_new).for_each(|&observation| self.begin(from, observation));
        };
        let (free_from, longest) = (free_from(turning, aim).saturating_sub(craft.first_step), turning.steps_by(180.0));
        let steps_to = |observation: &LaneRun| {
            let left = if let Aim::Left { target, end } = aim { Some((target as usize, end as usize)) } else { None };
            turning.steps(left, (craft.lanes[observation.lane].site, craft.first_step + observation.run.start))
        };
        if craft.slewing.is_none() {
            // A turn that draws nothing needs only to fit.
            let later = if self.merges && step + 1 >= free_from + longest { Aim::Forgotten } else { aim };
            self.add_sensor_arc(step, from, (waiting(now.next.min.max(step + 1)), later), None);
            for &observation in dual.sensor.starting_in(step, step).iter().filter(is_new) {
                if aim == Aim::Forgotten || step >= free_from + steps_to(&observation) {
                    self.begin(from, observation);
                }
            }
            return;
        }
        self.add_sensor_arc(step, from, (waiting(step + 1 + self.least_turn()), aim), None);
        let near = dual.sensor.starting_in(step, step + longest);
        self.work += 40 * near.len();
        for &observation in near.iter().filter(is_new).filter(|_| step >= free_from) {
            let start = observation.run.start;
            if start != step + steps_to(&observation) {
                continue;
            } else if start == step {
                self.begin(from, observation);
            } else {
                let towards = Aim::Towards { lane: observation.lane as u32, start: start as u32 };
                self.add_sensor_arc(step, from, (waiting(start), towards), None);
            }
        }
    }

    fn begin(&mut self, from: &Node, LaneRun { lane, run }: LaneRun) {
        let target = self.craft.lanes[lane].site;
        let (end, next) = (Span::new(run.end, run.end), Span::new(run.end + self.least_turn(), 0));
        let aim = match self.craft.turning {
            Some(_) => Aim::Left { target: target as u32, end: (self.craft.first_step + run.end) as u32 },
            None => Aim::Nadir,
        };
        self.add_sensor_arc(run.start, from, (Position { mode: Some(lane), end, next, count: 0 }, aim), Some(target));
    }

    fn add_sensor_arc(&mut self, step: usize, from: &Node, (position, aim): (Position, Aim), begun: Option<usize>) {
        let (mut seen, mut unseen_price) = (from.state.seen.clone(), from.unseen_price);
        if let Some(target) = begun {
            seen.insert(seen.partition_point(|&other| other < target as u32), target as u32);
            unseen_price -= self.dual.targets[target].price;
        }
        let first = self.expiring.partition_point(|&target| self.last_starts[target] < step);
        for &target in self.expiring[first..].iter().take_while(|&&target| self.last_starts[target] == step) {
            // With no window to come, it no longer matters whether the target has been seen.
            match seen.binary_search(&(target as u32)) {
                Ok(place) if self.merges => drop(seen.remove(place)),
                Ok(_) => {}
                Err(_) => unseen_price -= self.dual.targets[target].price,
            }
        }
        let next = State { position, ends: Vec::new(), seen, aim };
        if let Some(arc) = self.add_arc(step, position.mode, next, unseen_price) {
            (arc.starts, arc.turns) = (begun.is_some(), matches!(aim, Aim::Towards { .. }));
        }
    }
}

/// The first step of the whole plan in which a turn may begin.
fn free_from(turning: &Turning, aim: Aim) -> usize {
    match aim {
        Aim::Nadir => turning.ready,
        Aim::Left { end, .. } => end as usize,
        Aim::Towards { .. } | Aim::Forgotten => 0,
    }
}
