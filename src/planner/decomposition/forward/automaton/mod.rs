//! An activity's rules as an automaton over the steps, built a step at a time and only where partial plans go.
//!
//! Each state carries the most that the activity can still earn from it at the dual's prices.

mod sensor;

use rustc_hash::FxHashMap;

use crate::planner::decomposition::bound::dual::{Dual, first_position};
use crate::planner::decomposition::bound::side_duals::BySide;
use crate::planner::decomposition::bound::task_table::{Position, top_count};
use crate::planner::decomposition::spacecraft::{Kind, Spacecraft, TaskRules};
use crate::planner::decomposition::tuning::{COUNT_WEIGHT, LEADER_NICHE_STEPS, LONG_RUN_STEPS};
use crate::planner::problem::steps::{Run, Span};

/// Stands for no cell and no lane.
pub const IDLE: u32 = u32::MAX;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct State {
    /// The sensor's `mode` is its lane.
    position: Position,
    /// The ends of its runs that a follower may still use.
    ends: Vec<i32>,
    /// In order: the targets that have been observed and have a window still to come.
    seen: Vec<u32>,
    aim: Aim,
}

/// Where a sensor points, if its turns depend on that.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Aim {
    Nadir,
    /// At a target, as its observation ends at this step of the whole plan.
    Left {
        target: u32,
        end: u32,
    },
    /// Turning, for an observation in this lane from this step.
    Towards {
        lane: u32,
        start: u32,
    },
    /// So long ago that any turn fits.
    Forgotten,
}

#[derive(Clone, Debug)]
pub struct Node {
    state: State,
    pub to_go: f64,
    pub side_to_go: BySide,
    /// The part of `to_go` that is the price of the targets still to be had.
    unseen_price: f64,
    /// What the rest of its run must draw and make.
    pub committed_w: f64,
    pub committed_mb: f64,
    /// Tells apart the lanes of long runs. 0 if it is idle, or its runs are short.
    pub niche: u32,
    /// The same for states that differ only a little: in their timing, or in the targets that they have seen.
    pub likeness: u32,
    /// What steering holds against it, for having used more or fewer of its starts than the dual does.
    pub penalty: f64,
}

/// One way through a step.
#[derive(Clone, Copy, Debug)]
pub struct Arc {
    pub next: u32,
    pub lane: u32,
    pub starts: bool,
    /// Whether the sensor turns in this step, where that draws power.
    pub turns: bool,
    /// Whether a run ends just before this step.
    pub ends: bool,
    pub value: f64,
    /// `value`, plus what the next state can still earn.
    pub gain: f64,
    pub power_w: f64,
    pub data_mb: f64,
}

#[derive(Clone)]
pub struct Automaton<'a> {
    craft: &'a Spacecraft,
    dual: &'a Dual,
    sides: &'a [Dual],
    activity: usize,
    /// Whether states with the same future are made one.
    merges: bool,
    followers: Vec<usize>,
    /// Over the followers: the largest least gap, and the largest greatest.
    gaps: Span,
    /// Times closer than this are alike.
    grain_steps: usize,
    top_count: usize,
    count_weight: f64,
    /// By limit on starts: what the later ones add to the bound.
    later_offsets: Vec<f64>,
    /// By target, the last step at which an observation of it starts; and the targets in that order.
    last_starts: Vec<usize>,
    expiring: Vec<usize>,
    /// The states before the current step, and those after it.
    pub nodes: Vec<Node>,
    pub next_nodes: Vec<Node>,
    known: FxHashMap<State, u32>,
    /// By node: its arcs, once they have been asked for.
    arcs_of: Vec<Option<(u32, u32)>>,
    pub arcs: Vec<Arc>,
    pub work: usize,
}

impl<'a> Automaton<'a> {
    /// `None` if the activity has no way to keep its rules.
    pub fn new(
        craft: &'a Spacecraft,
        dual: &'a Dual,
        sides: &'a [Dual],
        activity: usize,
        merges: bool,
    ) -> Option<Self> {
        let followers: Vec<usize> = craft.followers(activity).collect();
        let mut gaps = Span::new(0, 0);
        for after in followers.iter().filter_map(|&follower| craft.activities[follower].rules()?.after) {
            gaps = Span::new(gaps.min.max(after.gap.min), gaps.max.max(after.gap.max));
        }
        let mut automaton = Self {
            craft,
            dual,
            sides,
            activity,
            merges,
            followers,
            gaps,
            grain_steps: 1,
            top_count: 0,
            count_weight: COUNT_WEIGHT * dual.units.value,
            later_offsets: Vec::new(),
            last_starts: Vec::new(),
            expiring: Vec::new(),
            nodes: Vec::new(),
            next_nodes: Vec::new(),
            known: FxHashMap::default(),
            arcs_of: Vec::new(),
            arcs: Vec::new(),
            work: 0,
        };
        let idle = Position { mode: None, end: Span::new(0, 0), next: Span::new(0, 0), count: 0 };
        let mut state = State { position: idle, ends: Vec::new(), seen: Vec::new(), aim: Aim::Nadir };
        let mut unseen_price = 0.0;
        match &craft.activities[activity].kind {
            Kind::Task(rules) => {
                automaton.top_count = top_count(rules);
                automaton.grain_steps = dual.units.move_steps;
                let mut later = 0.0;
                for price in dual.tasks[activity].starts.iter().rev() {
                    automaton.later_offsets.push(later);
                    later += price.offset(0);
                }
                automaton.later_offsets.reverse();
                state.position = first_position(craft, activity, rules);
                state.ends.extend(rules.ended.iter().filter(|_| !automaton.followers.is_empty()));
            }
            Kind::Sensor { .. } => {
                unseen_price = automaton.list_targets();
                if let Some((target, end)) = craft.last_observed {
                    state.aim = Aim::Left { target: target as u32, end: end as u32 };
                }
            }
            Kind::Free | Kind::Heard => {}
        }
        automaton.intern(state, 0, unseen_price)?;
        automaton.advance();
        Some(automaton)
    }

    /// Moves on to the next step.
    pub fn advance(&mut self) {
        std::mem::swap(&mut self.nodes, &mut self.next_nodes);
        self.next_nodes.clear();
        self.known.clear();
        self.arcs.clear();
        self.arcs_of.clear();
        self.arcs_of.resize(self.nodes.len(), None);
    }

    /// The places in [`Self::arcs`] of a node's ways through `step`.
    #[inline]
    pub fn arcs_from(&mut self, node: u32, step: usize) -> (u32, u32) {
        match self.arcs_of[node as usize] {
            Some(places) => places,
            None => self.expand(node, step),
        }
    }

    /// Whether a follower with this gap may start in the step that `arc` takes `node` through.
    pub fn permits(&self, node: u32, arc: &Arc, step: usize, gap: Span) -> bool {
        let mut ends = self.nodes[node as usize].state.ends.iter();
        (arc.ends && gap.min == 0) || ends.any(|&end| gap.holds((step as i64 - i64::from(end)) as usize))
    }

    fn expand(&mut self, node: u32, step: usize) -> (u32, u32) {
        let (first, from) = (self.arcs.len() as u32, self.nodes[node as usize].clone());
        match &self.craft.activities[self.activity].kind {
            Kind::Task(rules) => self.expand_task(rules, &from.state, step),
            Kind::Sensor { .. } => self.expand_sensor(&from, step),
            Kind::Free | Kind::Heard => self.expand_free(&from.state, step),
        }
        self.arcs[first as usize..].sort_by(|a, b| b.gain.total_cmp(&a.gain));
        self.work += 60 * (self.arcs.len() - first as usize);
        self.arcs_of[node as usize] = Some((first, self.arcs.len() as u32));
        (first, self.arcs.len() as u32)
    }

    fn add_arc(&mut self, step: usize, lane: Option<usize>, next: State, unseen_price: f64) -> Option<&mut Arc> {
        let mut arc = Arc {
            next: 0,
            lane: IDLE,
            starts: false,
            turns: false,
            ends: false,
            value: 0.0,
            gain: 0.0,
            power_w: 0.0,
            data_mb: 0.0,
        };
        if let Some(lane) = lane {
            let cell = Some(&self.craft.cells[self.craft.lanes[lane].cell(step)]).filter(|cell| cell.is_open)?;
            arc = Arc { lane: lane as u32, value: cell.value, power_w: cell.power_w, data_mb: cell.data_mb, ..arc };
        }
        arc.next = self.intern(next, step + 1, unseen_price)?;
        arc.gain = arc.value + self.next_nodes[arc.next as usize].to_go;
        self.arcs.push(arc);
        self.arcs.last_mut()
    }

    /// Only a pass with a shortest contact leaves a trace in the state.
    fn expand_free(&mut self, from: &State, step: usize) {
        let now = from.position;
        let holding = |mode: Option<usize>, until: usize| {
            let end = if until > step + 1 { Span::new(until, until) } else { Span::new(0, 0) };
            State { position: Position { mode, end, ..now }, ..from.clone() }
        };
        if step < now.end.min {
            self.add_arc(step, now.mode, holding(now.mode, now.end.min), 0.0);
            return;
        }
        self.add_arc(step, None, holding(None, 0), 0.0);
        for index in self.craft.activities[self.activity].lanes.clone() {
            let lane = self.craft.lanes[index];
            if !lane.span.steps().contains(&step) {
                continue;
            }
            let least_end = lane.least_ends.map(|pass| self.craft.least_ends[pass][step - lane.span.start]);
            match least_end {
                None => self.add_arc(step, Some(index), holding(None, 0), 0.0),
                Some(_) if now.mode == Some(index) => self.add_arc(step, Some(index), holding(Some(index), 0), 0.0),
                Some(end) if end <= lane.span.end => self.add_arc(step, Some(index), holding(Some(index), end), 0.0),
                Some(_) => None,
            };
        }
    }

    fn expand_task(&mut self, rules: &TaskRules, from: &State, step: usize) {
        let (now, lanes) = (from.position, self.craft.activities[self.activity].lanes.clone());
        let may_wait = step < now.next.max;
        let may_idle = may_wait && !rules.forced[step];
        let idle = Position { mode: None, ..now };
        let Some(mode) = now.mode else {
            if may_idle && let Some(next) = self.after_step(rules, idle, from.ends.clone(), step) {
                self.add_arc(step, None, next, 0.0);
            }
            let limit = rules.starts[rules.limit_at(step)];
            let may_start = rules.may_start[step] && step >= now.next.min && now.count < limit.allowed.max;
            for mode in (0..lanes.len()).filter(|_| may_start) {
                let shifted = |span: Span| Span::new(step + span.min, step + span.max);
                let started = Position {
                    mode: Some(mode),
                    end: shifted(rules.duration),
                    next: shifted(rules.period),
                    count: now.count + 1,
                };
                if let Some(next) = self.after_step(rules, started, from.ends.clone(), step)
                    && let Some(arc) = self.add_arc(step, Some(lanes.start + mode), next, 0.0)
                {
                    let earned = rules.start_value[step];
                    *arc = Arc { starts: true, value: arc.value + earned, gain: arc.gain + earned, ..*arc };
                }
            }
            return;
        };
        if may_wait
            && step < now.end.max
            && let Some(next) = self.after_step(rules, now, from.ends.clone(), step)
        {
            self.add_arc(step, Some(lanes.start + mode), next, 0.0);
        }
        if may_idle && step >= now.end.min {
            let mut ends = from.ends.clone();
            ends.extend((!self.followers.is_empty()).then_some(step as i32));
            if let Some(next) = self.after_step(rules, idle, ends, step)
                && let Some(arc) = self.add_arc(step, None, next, 0.0)
            {
                arc.ends = true;
            }
        }
    }

    /// Forgets what can no longer matter, so that states with the same future are equal. `None` if a limit on starts
    /// can no longer be met.
    fn after_step(&self, rules: &TaskRules, mut position: Position, mut ends: Vec<i32>, step: usize) -> Option<State> {
        let (steps, now) = (self.craft.steps, step + 1);
        let from =
            |span: Span, first: usize, last: usize| Span::new(span.min.max(first).min(steps), span.max.min(last));
        position.end = if position.mode.is_some() { from(position.end, now, steps) } else { Span::new(0, 0) };
        let free_from = if position.mode.is_some() { position.end.min + 1 } else { now };
        position.next = from(position.next, free_from, rules.due_until);
        position.count = position.count.min(self.top_count);

        let limit = rules.starts[rules.limit_at(step)];
        let room = limit.span.end.saturating_sub(position.next.min).div_ceil(rules.period.min);
        if position.count + room < limit.allowed.min {
            return None;
        }
        if now == limit.span.end && now < steps {
            position.count = 0;
        } else if position.count + room <= limit.allowed.max && self.dual.tasks[self.activity].counted && self.merges {
            // The most can no longer be passed, so all counts from the least on allow the same.
            position.count = position.count.min(limit.allowed.min);
        }

        let age = |end: i32| (now as i64 - i64::from(end)) as usize;
        ends.retain(|&end| age(end) <= self.gaps.max);
        // Of the ends that every follower has waited long enough for, the latest serves all, as it is the last to lapse.
        let ripe = ends.partition_point(|&end| age(end) >= self.gaps.min);
        ends.drain(..if self.merges { ripe.saturating_sub(1) } else { 0 });
        Some(State { position, ends, seen: Vec::new(), aim: Aim::Nadir })
    }

    /// The number of the state that holds before `step`. `None` if it is a dead end.
    fn intern(&mut self, state: State, step: usize, unseen_price: f64) -> Option<u32> {
        if let Some(&known) = self.known.get(&state) {
            return (known != IDLE).then_some(known);
        }
        let node = self.node_of(&state, step, unseen_price);
        let number = node.as_ref().map(|_| self.next_nodes.len() as u32);
        self.known.insert(state, number.unwrap_or(IDLE));
        self.next_nodes.extend(node);
        number
    }

    fn node_of(&mut self, state: &State, step: usize, unseen_price: f64) -> Option<Node> {
        let (craft, dual, position) = (self.craft, self.dual, state.position);
        let activity = &craft.activities[self.activity];
        let (mut to_go, mut penalty, mut lane) = (0.0, 0.0, position.mode);
        let mut side_to_go = BySide::default();
        match &activity.kind {
            Kind::Task(rules) => {
                let prices = &dual.tasks[self.activity];
                self.work += prices.table.look_length(position);
                to_go = prices.table.to_go(rules, step, position)? + self.start_offset(rules, step, position.count);
                to_go += self.followers.iter().map(|&it| dual.credit_for_ends(it, &state.ends, step)).sum::<f64>();
                for (to_go, side) in side_to_go.iter_mut().zip(self.sides) {
                    *to_go = side.tasks[self.activity].table.to_go(rules, step, position)?;
                }
                if let Some(usual) = prices.usual_counts.get(step) {
                    let allowed = rules.starts[rules.limit_at(step)].allowed;
                    let ahead = position.count as f64 - usual;
                    if ahead > 0.0 && allowed.max <= self.top_count {
                        penalty = self.count_weight * ahead * ahead / (1.0 + allowed.max as f64 - usual).max(1.0);
                    }
                }
                for cut in dual.pointing.iter().filter(|cut| cut.task == self.activity && position.mode.is_some()) {
                    to_go += cut.being_on[step];
                }
                lane = lane.map(|mode| activity.lanes.start + mode);
            }
            Kind::Sensor { .. } => {
                let rest = lane.map_or(0..0, |lane| craft.lanes[lane].cells(Run::new(step, position.end.max)));
                let mut later = dual.sensor.free_from(position.next.min.max(step));
                if let Aim::Towards { lane: next, start } = state.aim {
                    (lane, later) = (Some(next as usize), self.earned_from(next as usize, start as usize));
                }
                // The target's whole price left `unseen_price` when the observation began, so the rest must not pay it.
                let paid = position.mode.map_or(0.0, |lane| {
                    let target = craft.lanes[lane].site;
                    dual.targets[target].price * rest.len() as f64 / craft.target_lengths[target] as f64
                });
                to_go = dual.activity_values[rest].iter().sum::<f64>() + paid + later + unseen_price;
            }
            Kind::Free | Kind::Heard => {}
        }
        let mut node = Node {
            state: state.clone(),
            to_go,
            side_to_go,
            unseen_price,
            committed_w: 0.0,
            committed_mb: 0.0,
            niche: 0,
            likeness: self.likeness(state),
            penalty,
        };
        if let Some(lane) = lane.filter(|_| activity.rules().is_none_or(|rules| rules.duration.min >= LONG_RUN_STEPS)) {
            node.niche = scrambled(lane + 1);
        }
        if !self.followers.is_empty() {
            let timing = scrambled(position.end.max / LEADER_NICHE_STEPS + 1).wrapping_add(state.ends.len() as u32);
            node.niche = node.niche.wrapping_add(scrambled(timing as usize));
        }
        if let Some(lane) = lane.filter(|_| position.end.min > step) {
            let (cell, steps) = (&craft.cells[craft.lanes[lane].cell(step)], (position.end.min - step) as f64);
            (node.committed_w, node.committed_mb) = (steps * cell.power_w, steps * cell.data_mb);
        }
        Some(node)
    }

    fn likeness(&self, State { position, ends, .. }: &State) -> u32 {
        let grain = self.grain_steps;
        let timing =
            [position.end.min, position.end.max, position.next.min, position.next.max].map(|step| step / grain);
        let rest = [position.mode.map_or(0, |mode| mode + 1), position.count, ends.len()];
        timing.into_iter().chain(rest).fold(0, |hash, part| scrambled(hash as usize ^ (part + 1)))
    }

    /// What the priced limits on starts add, given the starts made under the current one.
    fn start_offset(&self, rules: &TaskRules, step: usize, count: usize) -> f64 {
        let prices = &self.dual.tasks[self.activity];
        if prices.counted || step == self.craft.steps {
            return 0.0;
        }
        let limit = rules.limit_at(step);
        prices.starts[limit].offset(count) + self.later_offsets[limit]
    }
}

/// A hash that is the same on every machine, and that can be summed over the activities.
fn scrambled(number: usize) -> u32 {
    (number as u32).wrapping_mul(0x9e37_79b9).rotate_left(13).wrapping_mul(0x85eb_ca6b)
}
