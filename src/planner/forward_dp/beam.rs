//! Dynamic programming through time over all tasks at once.
//!
//! The decomposition gives every partial plan a bound, and those under the cutoff are dropped. If more remain than
//! the width allows, the worst go too, and the best bound among them is what the forward DP leaves unproven.

use rustc_hash::FxHashMap;

use super::automaton::{Automaton, DEAD};
use super::dual::Dual;
use super::{ByDual, MAX_DUALS, larger};
use crate::planner::model::{Model, Profiles};
use crate::planner::problem::steps::runs_where;
use crate::support::clock::{Clock, Stopped};

/// A plan up to the start of a step.
#[derive(Clone, Copy)]
struct Label {
    bound: f64,
    value: f64,
    level: f64,
    /// The dual that gives its bound.
    guide: u8,
}

/// A label with the step decided for the first few tasks.
#[derive(Clone, Copy)]
struct Partial {
    bound: f64,
    running: u64,
    label: u32,
    /// Into the packing's tables.
    index: u16,
    guide: u8,
}

pub struct Swept {
    pub best: Option<Profiles>,
    /// No plan above the cutoff, other than `best`, is worth more.
    pub unproven: f64,
}

struct Beam<'a> {
    model: &'a Model,
    automata: &'a [Automaton],
    duals: &'a mut [Dual],
    /// By step and dual: what the steps from there on and the battery's limits can add.
    value_to_go: Vec<ByDual>,
    width: usize,
    cutoff: f64,
    unproven: f64,
    labels: Vec<Label>,
    /// Each label's node in every automaton.
    nodes: Vec<u16>,
    /// By step and label: the label it came from and the tasks that ran.
    history: Vec<Vec<(u32, u64)>>,
    /// By step: the least level from which the rest can be survived, even with no load.
    needed: Vec<f64>,
    /// Whether more charge is never worse.
    monotone: bool,
}

pub fn forward_dp(
    model: &Model,
    automata: &mut [Automaton],
    duals: &mut [Dual],
    width: usize,
    cutoff: f64,
    clock: &mut Clock,
) -> Result<Swept, Stopped> {
    let tasks = model.blocks.len();
    for (task, automaton) in automata.iter_mut().enumerate() {
        let multiplier =
            |step: usize, way: usize| duals.get(way).map_or(0.0, |dual| dual.multipliers[step * tasks + task]);
        automaton.set_values(|step| std::array::from_fn(|way| model.blocks[task].value[step] - multiplier(step, way)));
        clock.spend(6 * automaton.nodes())?;
    }
    let mut value_to_go = vec![[0.0; MAX_DUALS]; model.steps + 1];
    for (way, dual) in duals.iter_mut().enumerate() {
        let mut steps_worth = 0.0;
        for step in (0..model.steps).rev() {
            clock.spend(dual.pack_step(model, step))?;
            steps_worth += dual.packing.rest[0][0];
            value_to_go[step][way] = steps_worth + dual.reserve[step];
        }
    }
    let (needed, monotone) = battery_value_to_go(model);
    let (unproven, labels, nodes, history) = (f64::NEG_INFINITY, Vec::new(), vec![0; tasks], Vec::new());
    let mut beam =
        Beam { model, automata, duals, value_to_go, width, cutoff, unproven, labels, nodes, history, needed, monotone };
    beam.labels =
        vec![beam.label(0, &beam.nodes, 0.0, model.systems[0].battery.map_or(0.0, |battery| battery.initial))];

    let (mut partials, mut spare) = (Vec::new(), Vec::new());
    for step in 0..model.steps {
        beam.duals.iter_mut().try_for_each(|dual| clock.spend(dual.pack_step(model, step)))?;
        let open = |(from, label): (&Label, u32)| Partial {
            bound: from.bound,
            running: 0,
            label,
            index: 0,
            guide: from.guide,
        };
        partials.clear();
        partials.extend(beam.labels.iter().zip(0..).map(open));
        let crowded = 4 * partials.len().max(width / 8 + 8);
        for task in 0..tasks {
            beam.decide(step, task, &partials, &mut spare);
            std::mem::swap(&mut partials, &mut spare);
            clock.spend(20 + 10 * spare.len())?;
            if partials.len() > crowded {
                beam.narrow(&mut partials, 3 * width, |partial| partial.bound);
            }
        }
        clock.spend((90 + 7 * tasks) * partials.len())?;
        beam.close_step(step, &partials);
        if beam.labels.is_empty() {
            break;
        }
    }
    Ok(Swept { best: beam.best_plan(), unproven: beam.unproven })
}

/// [`Beam::needed`] and [`Beam::monotone`].
fn battery_value_to_go(model: &Model) -> (Vec<f64>, bool) {
    let system = &model.systems[0];
    let Some(battery) = system.battery else { return (Vec::new(), true) };
    let (mut needed, mut need) = (vec![0.0; model.steps], battery.final_min);
    for step in (0..model.steps).rev() {
        needed[step] = need - 1e-9;
        need = battery.floor.max(need - battery.gain(system.surplus_w[step]));
    }
    let idle = battery.breaches(system.surplus_w.iter().map(|&surplus_w| battery.gain(surplus_w)), 0.0);
    (needed, idle.iter().all(|breach| breach.low))
}

impl Beam<'_> {
    fn narrow<T>(&mut self, items: &mut Vec<T>, keep: usize, bound: impl Fn(&T) -> f64) {
        // Under `unproven` a label can add nothing to the proof; a few are kept in the hope of a better plan.
        let hopeful = (keep / 8).max(keep.min(100));
        let needed = items.iter().filter(|item| bound(item) > self.unproven).count();
        let keep = needed.clamp(hopeful, keep);
        if items.len() > keep {
            // Cut at a bound, not at a place: the order that selection leaves may differ between machines.
            let mut bounds: Vec<f64> = items.iter().map(&bound).collect();
            let (better, &mut edge, _) = bounds.select_nth_unstable_by(keep, |a, b| b.total_cmp(a));
            let mut ties = 0..better.iter().filter(|&&bound| bound == edge).count();
            items.retain(|item| bound(item) > edge || (bound(item) == edge && ties.next().is_some()));
            self.unproven = self.unproven.max(edge);
        }
    }

    /// Takes the least of the duals' bounds. A low price of charge shows up the miserly, a high one the wasteful.
    fn label(&self, step: usize, nodes: &[u16], value: f64, level: f64) -> Label {
        let mut bounds = self.value_to_go[step];
        for (automaton, &node) in self.automata.iter().zip(nodes) {
            let to_go = &automaton.to_go[step][node as usize];
            bounds = std::array::from_fn(|way| bounds[way] + to_go[way]);
        }
        let mut label = Label { bound: f64::INFINITY, value, level, guide: 0 };
        for ((dual, bound), guide) in self.duals.iter().zip(bounds).zip(0..) {
            let bound = value + bound + dual.charge_price.get(step).unwrap_or(&0.0) * level;
            if bound < label.bound {
                (label.bound, label.guide) = (bound, guide);
            }
        }
        label
    }

    fn decide(&self, step: usize, task: usize, partials: &[Partial], out: &mut Vec<Partial>) {
        let (tasks, ways, automaton) = (self.model.blocks.len(), self.duals.len(), &self.automata[task]);
        let (arcs, now, later) = (&automaton.next[step], &automaton.to_go[step], &automaton.to_go[step + 1]);
        let rests: [(&[f64], &[f64]); MAX_DUALS] = std::array::from_fn(|way| {
            let rest = &self.duals[way.min(ways - 1)].packing.rest;
            (&rest[task][..], &rest[task + 1][..])
        });
        // The multiplier that the task pays is what the step receives, so running adds just its value.
        let (value, packing) = (self.model.blocks[task].value[step], &self.duals[0].packing);
        let (stride, excludes) = (packing.strides[task], packing.excludes[task]);
        out.clear();
        for &partial in partials {
            let (node, index) = (self.nodes[partial.label as usize * tasks + task] as usize, partial.index as usize);
            let (guide, [idle, run]) = (partial.guide as usize % MAX_DUALS, arcs[node]);
            let (rest_now, rest_later) = rests[guide];
            let base = partial.bound - now[node][guide] - rest_now[index];
            if idle != DEAD {
                let bound = base + later[idle as usize][guide] + rest_later[index];
                if bound > self.cutoff {
                    out.push(Partial { bound, ..partial });
                }
            }
            if run != DEAD
                && partial.running & excludes == 0
                && let Some(rest) = rest_later.get(index + stride)
            {
                let bound = base + value + later[run as usize][guide] + rest;
                if bound > self.cutoff {
                    out.push(Partial {
                        bound,
                        running: partial.running | 1 << task,
                        index: (index + stride) as u16,
                        ..partial
                    });
                }
            }
        }
    }

    /// The value and the level after a fully decided step, if it is allowed.
    fn advance(&self, step: usize, partial: &Partial) -> Option<(f64, f64)> {
        let (system, from) = (&self.model.systems[0], self.labels[partial.label as usize]);
        let (mut load_w, mut value, mut bits) = (0.0, from.value, partial.running);
        while bits != 0 {
            let block = &self.model.blocks[bits.trailing_zeros() as usize];
            (load_w, value, bits) = (load_w + block.loads[0].power_w, value + block.value[step], bits & (bits - 1));
        }
        (load_w <= system.max_load_w[step]).then_some(())?;
        let Some(battery) = &system.battery else { return Some((value, 0.0)) };
        let (net_w, last) = (system.surplus_w[step] - load_w, step + 1 == self.model.steps);
        let level = battery
            .advance(from.level, net_w)
            .filter(|&level| level >= self.needed[step] && (!last || battery.ends_well(level)))?;
        Some((value - battery.wear * net_w.abs(), level))
    }

    fn close_step(&mut self, step: usize, partials: &[Partial]) {
        let tasks = self.model.blocks.len();
        let mut nodes = Vec::with_capacity(partials.len() * tasks);
        // Each candidate: its group of equal nodes, its label, its partial, and where its nodes are.
        let mut found: Vec<(u32, Label, Partial, usize)> = Vec::with_capacity(partials.len());
        for partial in partials {
            let Some((value, level)) = self.advance(step, partial) else { continue };
            let first = nodes.len();
            let before = &self.nodes[partial.label as usize * tasks..][..tasks];
            let follow = |(task, (automaton, &node)): (usize, (&Automaton, &u16))| {
                automaton.next[step][node as usize][(partial.running >> task & 1) as usize]
            };
            nodes.extend(self.automata.iter().zip(before).enumerate().map(follow));
            let label = self.label(step + 1, &nodes[first..], value, level);
            if label.bound > self.cutoff {
                found.push((0, label, *partial, first));
            }
        }
        let mut groups = FxHashMap::with_capacity_and_hasher(found.len(), Default::default());
        for candidate in &mut found {
            let count = groups.len() as u32;
            candidate.0 = *groups.entry(&nodes[candidate.3..][..tasks]).or_insert(count);
        }
        found.sort_by(|a, b| a.0.cmp(&b.0).then(b.1.level.total_cmp(&a.1.level)).then(b.1.value.total_cmp(&a.1.value)));
        found.dedup_by(|next, kept| {
            let same_level = kept.1.level - next.1.level < 1e-11;
            if next.0 == kept.0 && same_level && next.1.value > kept.1.value {
                *kept = *next;
            }
            next.0 == kept.0 && (self.monotone || same_level) && next.1.value <= kept.1.value + 1e-11
        });
        self.narrow(&mut found, self.width, |candidate| candidate.1.bound);

        self.history.push(found.iter().map(|candidate| (candidate.2.label, candidate.2.running)).collect());
        self.labels = found.iter().map(|candidate| candidate.1).collect();
        self.nodes.clear();
        found.iter().for_each(|candidate| self.nodes.extend_from_slice(&nodes[candidate.3..][..tasks]));
    }

    fn best_plan(&self) -> Option<Profiles> {
        let best = self.labels.iter().map(|label| label.value).reduce(larger)?;
        let mut label = self.labels.iter().position(|label| label.value == best)? as u32;
        let mut running = vec![0; self.model.steps];
        for (running, layer) in running.iter_mut().zip(&self.history).rev() {
            (label, *running) = layer[label as usize];
        }
        Some((0..self.model.blocks.len()).map(|task| runs_where(&running, |bits| bits >> task & 1 == 1)).collect())
    }
}
