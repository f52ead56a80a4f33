//! All of a task's profiles as a minimal layered automaton: states with the same future are one node.

use rustc_hash::FxHashMap;

use super::{ByDual, MAX_DUALS, larger};
use crate::planner::pricing::{Mask, Rules};

pub const DEAD: u16 = u16::MAX;

pub struct Automaton {
    /// By step and node: the node of the next step after idling, and after running. Step 0 has one node.
    pub next: Vec<Vec<[u16; 2]>>,
    /// By step and node: the best value from there on.
    pub to_go: Vec<Vec<ByDual>>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct State {
    starts: u32,
    /// `None` before the first start, and once it can no longer matter.
    last_start: Option<u32>,
    running: bool,
}

impl State {
    fn follow(self, rules: &Rules, step: usize, run: bool) -> Option<Self> {
        let (starts, last) = (self.starts as usize, self.last_start.map(|start| start as usize));
        let ends = last.map(|start| rules.ends(start)).or(rules.carried.filter(|_| starts == 0));
        let due = if starts == 0 {
            rules.nth_start[0].max
        } else {
            last.map_or(usize::MAX, |start| start + rules.period.max)
        };
        let earliest =
            if starts == 0 { rules.nth_start[0].min } else { last.map_or(0, |start| start + rules.period.min) };
        let allowed = match (self.running, run) {
            (false, true) => step >= earliest && starts < rules.starts.max,
            (true, true) => step < due && ends.is_none_or(|ends| step < ends.max),
            (true, false) => step < due && ends.is_none_or(|ends| step >= ends.min),
            (false, false) => step < due,
        };
        if !allowed || rules.mask()[step] == if run { Mask::Off } else { Mask::On } {
            return None;
        }
        let (mut starts, last) = if run && !self.running { (starts + 1, Some(step)) } else { (starts, last) };
        let matters = |&start: &usize| {
            step + 1 < start + rules.period.min
                || start + rules.period.max < rules.steps
                || (run && start + rules.duration.max < rules.steps)
                || rules.finish.is_some()
        };
        let room = (rules.steps - step - 1).div_ceil(rules.period.min);
        if starts + room < rules.starts.min {
            return None;
        }
        if starts + room <= rules.starts.max {
            starts = starts.min(rules.starts.min.max(1));
        }
        Some(Self { starts: starts as u32, last_start: last.filter(matters).map(|start| start as u32), running: run })
    }

    fn accepts(self, rules: &Rules) -> bool {
        rules.starts.holds(self.starts as usize)
            && rules.may_finish(self.last_start.map(|start| start as usize), self.running)
    }
}

impl Automaton {
    /// Takes its states out of `room`; `None` if that is too little. The rules may limit no start but the first.
    pub fn new(rules: &Rules, room: &mut usize) -> Option<Self> {
        let mut states = vec![State { starts: 0, last_start: None, running: rules.carried.is_some() }];
        let mut next = Vec::with_capacity(rules.steps);
        let mut known: FxHashMap<State, u16> = FxHashMap::default();
        for step in 0..rules.steps {
            *room = room.checked_sub(states.len()).filter(|_| 2 * states.len() < DEAD as usize)?;
            known.clear();
            let mut reached = Vec::new();
            let mut number = |state: State| {
                *known.entry(state).or_insert_with(|| {
                    reached.push(state);
                    reached.len() as u16 - 1
                })
            };
            let arcs = states
                .iter()
                .map(|state| [false, true].map(|run| state.follow(rules, step, run).map_or(DEAD, &mut number)));
            next.push(arcs.collect::<Vec<_>>());
            states = reached;
        }

        let mut node_of: Vec<u16> = states.iter().map(|state| if state.accepts(rules) { 0 } else { DEAD }).collect();
        let mut nodes: FxHashMap<[u16; 2], u16> = FxHashMap::default();
        for layer in next.iter_mut().rev() {
            nodes.clear();
            let mut merged = Vec::new();
            let mut number =
                |arcs: &[u16; 2]| match arcs.map(|state| node_of.get(state as usize).copied().unwrap_or(DEAD)) {
                    [DEAD, DEAD] => DEAD,
                    arcs => *nodes.entry(arcs).or_insert_with(|| {
                        merged.push(arcs);
                        merged.len() as u16 - 1
                    }),
                };
            node_of = layer.iter().map(&mut number).collect();
            *layer = merged;
        }
        let to_go = vec![Vec::new(); rules.steps + 1];
        (node_of[0] != DEAD).then_some(Self { next, to_go })
    }

    pub fn nodes(&self) -> usize {
        self.next.iter().map(Vec::len).sum()
    }

    /// Fills `to_go`, given the value of running in each step under each dual.
    pub fn set_values(&mut self, value: impl Fn(usize) -> ByDual) {
        self.to_go[self.next.len()] = vec![[0.0; MAX_DUALS]];
        for (step, layer) in self.next.iter().enumerate().rev() {
            let (now, later) = self.to_go.split_at_mut(step + 1);
            let after = |node: u16| later[0].get(node as usize).unwrap_or(&[f64::NEG_INFINITY; MAX_DUALS]);
            let value = value(step);
            let best = |&[idle, run]: &[u16; 2]| {
                std::array::from_fn(|dual| larger(after(idle)[dual], after(run)[dual] + value[dual]))
            };
            now[step].clear();
            now[step].extend(layer.iter().map(best));
        }
    }
}
