//! Improves a constellation's plan one satellite at a time, each by a whole search with the others held still.

use super::Search;
use crate::planner::incumbent::Incumbent;
use crate::planner::model::Load;
use crate::planner::model::{Block, Group, Model, Profiles};
use crate::planner::pricing::Mask;
use crate::planner::problem::steps::{Run, Span};
use crate::support::clock::{Clock, Stopped};

/// Work on one satellite, for each step of each of its blocks.
const WORK_PER_CELL: u64 = 8000;

/// One pass over the satellites.
pub struct Polish {
    profiles: Profiles,
    next_system: usize,
}

impl Polish {
    /// The profiles may break a battery's limits; each satellite's search mends its own.
    pub fn new(profiles: Profiles) -> Self {
        Self { profiles, next_system: 0 }
    }

    /// Returns whether there is more to do.
    pub fn step(&mut self, model: &Model, incumbent: &mut Incumbent, clock: &mut Clock) -> Result<bool, Stopped> {
        let members: Vec<usize> = (0..model.blocks.len())
            .filter(|&block| model.blocks[block].loads.iter().any(|load| load.system == self.next_system))
            .collect();
        let mut search = Search::new(self.alone(model, &members));
        let current: Profiles = members.iter().map(|&block| self.profiles[block].clone()).collect();
        if search.model.blocks.iter().zip(&current).all(|(block, runs)| block.rules.admits(runs)) {
            search.incumbent.offer(&search.model, &current);
        }
        let enough = clock.work() + WORK_PER_CELL * (model.steps * members.len()) as u64;
        while !search.is_done() && clock.work() < enough {
            search.step(clock)?;
        }
        members
            .iter()
            .zip(search.incumbent.profiles.into_iter().flatten())
            .for_each(|(&block, runs)| self.profiles[block] = runs);
        incumbent.offer(model, &self.profiles);
        clock.spend(3 * model.steps * model.blocks.len())?;
        self.next_system += 1;
        Ok(self.next_system < model.systems.len())
    }

    /// The next power system by itself, with what ties it to the others turned into rules of its own blocks.
    fn alone(&self, model: &Model, members: &[usize]) -> Model {
        let is_local = |group: &&Group| group.blocks.iter().all(|block| members.contains(block));
        let renumbered = |group: &Group| Group {
            blocks: group.blocks.iter().filter_map(|block| members.binary_search(block).ok()).collect(),
            ..*group
        };
        Model {
            steps: model.steps,
            blocks: members.iter().map(|&block| self.held_block(model, block, |group| !is_local(&group))).collect(),
            systems: vec![model.systems[self.next_system].clone()],
            concurrency_limits: model.concurrency_limits.iter().filter(is_local).map(renumbered).collect(),
            start_limits: Vec::new(),
            redundancy_groups: Vec::new(),
            redundancy_weight: 0.0,
            least_secondary_value: model.least_secondary_value.map(|least| {
                let others = (0..model.blocks.len()).filter(|block| !members.contains(block));
                least
                    - others
                        .flat_map(|block| {
                            self.profiles[block].iter().map(move |&run| model.blocks[block].secondary_value_in(run))
                        })
                        .sum::<f64>()
            }),
        }
    }

    fn held_block(&self, model: &Model, index: usize, spans_systems: impl Fn(&Group) -> bool) -> Block {
        let (original, own) = (&model.blocks[index], &self.profiles[index]);
        let mut block = Block {
            loads: vec![Load { system: 0, power_w: original.power_w(self.next_system) }],
            start_value: 0.0,
            ..original.clone()
        };
        let peers = |group: &'_ Group| {
            group
                .blocks
                .iter()
                .filter(|&&peer| peer != index)
                .map(|&peer| (&model.blocks[peer].rules, &self.profiles[peer]))
                .collect::<Vec<_>>()
        };
        let holds_it = |group: &&Group| group.blocks.contains(&index);
        let one = |step: usize| Run::new(step, step + 1);
        let mut marks = Vec::new();
        if original.loads.len() > 1 {
            let runs_in = |step: &usize| own.iter().any(|run| run.steps().contains(step));
            marks.extend((0..model.steps).map(|step| (one(step), if runs_in(&step) { Mask::On } else { Mask::Off })));
        }
        for concurrency in
            model.concurrency_limits.iter().filter(holds_it).filter(|concurrency| spans_systems(concurrency))
        {
            let running = model.running(peers(concurrency).iter().flat_map(|peer| peer.1));
            marks.extend(
                (0..model.steps)
                    .filter(|&step| running[step] >= concurrency.allowed.max)
                    .map(|step| (one(step), Mask::Off)),
            );
            marks.extend(
                (0..model.steps)
                    .filter(|&step| running[step] < concurrency.allowed.min)
                    .map(|step| (one(step), Mask::On)),
            );
        }
        for start_limit in model.start_limits.iter().filter(holds_it) {
            let used: usize = peers(start_limit).iter().map(|(rules, runs)| rules.fresh(runs).len()).sum();
            block.rules.starts = block.rules.starts.meet(Span::new(
                start_limit.allowed.min.saturating_sub(used),
                start_limit.allowed.max.saturating_sub(used),
            ));
        }
        for redundancy in model.redundancy_groups.iter().filter(holds_it) {
            // A start that it shares stays where it is.
            let is_shared =
                |run: &&Run| peers(redundancy).iter().flat_map(|peer| peer.1).any(|other| other.start == run.start);
            for run in original.rules.fresh(own).iter().filter(is_shared) {
                marks.extend([
                    (Run::new(run.start.saturating_sub(1), run.start), Mask::Off),
                    (one(run.start), Mask::On),
                ]);
            }
        }
        block.rules.mark(marks);
        block
    }
}
