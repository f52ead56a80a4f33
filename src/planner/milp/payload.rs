//! The one plan's variables and rows: contacts, observations, the memory, and what satellites share of the ground.

use super::program::{Program, Sense, Terms, ones};
use crate::planner::problem::ground::{Link, Payload, Visit};
use crate::planner::problem::schedule::Problem;
use crate::planner::problem::steps::{Run, Span};
use crate::support::words::BITS_PER_MB;

/// What one satellite's variables do in each step.
pub struct Uses {
    pub load_w: Vec<Terms>,
    made_mb: Vec<Terms>,
    /// By activity, then step.
    pub running: Vec<Vec<Vec<usize>>>,
}

impl Uses {
    pub fn new(steps: usize, activities: usize) -> Self {
        Self {
            load_w: vec![Vec::new(); steps],
            made_mb: vec![Vec::new(); steps],
            running: vec![vec![Vec::new(); steps]; activities],
        }
    }

    pub fn add(&mut self, step: usize, variable: usize, power_w: f64, made_bits: f64) {
        self.load_w[step].extend((power_w != 0.0).then_some((variable, power_w)));
        self.made_mb[step].extend((made_bits != 0.0).then_some((variable, made_bits / BITS_PER_MB)));
    }
}

impl Program {
    pub(super) fn add_payload(&mut self, problem: &Problem, index: usize, uses: &mut Uses) {
        self.contacts.push(Vec::new());
        self.observations.push(Vec::new());
        let Some(payload) = &problem.satellites[index].payload else { return };
        self.add_observations(problem, index, payload, uses);
        let radio = problem.satellites[index].radio();
        let mut links_mb: Vec<Terms> = vec![Vec::new(); problem.steps];
        for link in &payload.links {
            let mut contacts = Vec::new();
            for (place, step) in link.span.steps().enumerate() {
                let contact = self.binary(format!("contact_s{index}_g{}_t{step}", link.station), 0.0);
                contacts.push(contact);
                self.contacts[index].push((contact, Visit { site: link.station, run: Run::new(step, step + 1) }));
                uses.add(step, contact, link.power_w[place], 0.0);
                uses.running[radio][step].push(contact);
                links_mb[step].push((contact, -link.bits[place] / BITS_PER_MB));
            }
            self.add_shortest_contact(link, &contacts);
        }

        let (memory, value_per_mb) = (payload.memory, problem.ground.value_per_bit * BITS_PER_MB);
        let mut level_before = None;
        for (step, mut link_mb) in links_mb.into_iter().enumerate() {
            self.require_within("one_contact", ones(uses.running[radio][step].clone()), Span::new(0, 1));
            let most_bits = if step + 1 == problem.steps {
                memory.final_bits_max.min(memory.capacity_bits)
            } else {
                memory.capacity_bits
            };
            let level = self.variable(format!("memory_s{index}_t{step}"), 0.0, (0.0, most_bits / BITS_PER_MB), false);
            let mut balance = uses.made_mb[step].clone();
            balance.push((level, -1.0));
            balance.extend(level_before.map(|before| (before, 1.0)));
            if !link_mb.is_empty() {
                let most_mb = -link_mb.iter().map(|(_, factor)| factor).sum::<f64>();
                let sent = self.variable(format!("sent_s{index}_t{step}"), value_per_mb, (0.0, most_mb), false);
                link_mb.push((sent, 1.0));
                self.require("link", link_mb, Sense::AtMost, 0.0);
                balance.push((sent, -1.0));
            }
            let given_bits = memory.steady_bits + if step == 0 { memory.initial_bits } else { 0.0 };
            self.require("memory", balance, Sense::Equal, -given_bits / BITS_PER_MB);
            level_before = Some(level);
        }
    }

    /// A contact that starts in a step is on in each step up to its least end.
    fn add_shortest_contact(&mut self, link: &Link, contacts: &[usize]) {
        for (place, least_end) in link.least_ends.iter().enumerate() {
            for later in place + 1..least_end - link.span.start {
                let mut terms = vec![(contacts[place], 1.0)];
                terms.extend(contacts[..place].last().into_iter().chain(contacts.get(later)).map(|&it| (it, -1.0)));
                self.require("shortest_contact", terms, Sense::AtMost, 0.0);
            }
        }
    }

    fn add_observations(&mut self, problem: &Problem, index: usize, payload: &Payload, uses: &mut Uses) {
        let mut busy = vec![Vec::new(); problem.steps];
        for window in &payload.windows {
            let target = &problem.ground.targets[window.site];
            for start in window.run.start..(window.run.end + 1).saturating_sub(target.length) {
                let observed = self.binary(format!("observe_s{index}_o{}_t{start}", window.site), target.profit);
                let run = Run::new(start, start + target.length);
                self.observations[index].push((observed, Visit { site: window.site, run }));
                for step in run.steps() {
                    uses.add(step, observed, target.power_w + payload.sensor_w, target.data_bits);
                    uses.running[problem.satellites[index].sensor()][step].push(observed);
                }
                busy[start..(run.end + payload.turn).min(problem.steps)]
                    .iter_mut()
                    .for_each(|busy| busy.push(observed));
            }
        }
        for observations in busy {
            self.require_within("turn", ones(observations), Span::new(0, 1));
        }
    }

    pub(super) fn add_ground(&mut self, problem: &Problem) {
        let mut by_target = vec![Vec::new(); problem.ground.targets.len()];
        self.observations.iter().flatten().for_each(|&(variable, visit)| by_target[visit.site].push(variable));
        for observations in by_target {
            self.require_within("once", ones(observations), Span::new(0, 1));
        }
        let mut contacts: Vec<(usize, usize, usize, usize)> = Vec::new();
        for (satellite, own) in self.contacts.iter().enumerate() {
            contacts.extend(own.iter().map(|&(variable, visit)| (visit.site, visit.run.start, satellite, variable)));
        }
        contacts.sort_unstable();
        for (place, &(station, step, satellite, variable)) in contacts.iter().enumerate() {
            let free_from = step + 1 + problem.ground.stations[station].turnaround;
            for &(other_station, other_step, other, other_variable) in &contacts[place + 1..] {
                if other_station != station || other_step >= free_from {
                    break;
                } else if other != satellite {
                    self.require("station", ones([variable, other_variable]), Sense::AtMost, 1.0);
                }
            }
        }
    }
}
