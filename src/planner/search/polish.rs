//! Improves a constellation's plan one satellite at a time, each by a whole search with the others held still.

use super::Search;
use crate::planner::incumbent::Record;
use crate::planner::model::{Block, Group, Model, Profiles};
use crate::planner::pricing::Mask;
use crate::planner::problem::steps::{Run, Span};
use crate::support::clock::{Clock, Stopped};

/// Work on one satellite, for each step of each of its blocks.
const WORK_PER_CELL: u64 = 8000;

/// One pass over the satellites.
pub struct Polish {
    profiles: Profiles,
    next_plant: usize,
}

impl Polish {
    /// The profiles may break a battery's limits; each satellite's search mends its own.
    pub fn new(profiles: Profiles) -> Self {
        Self { profiles, next_plant: 0 }
    }

    /// Returns whether there is more to do.
    pub fn step(&mut self, model: &Model, record: &mut Record, clock: &mut Clock) -> Result<bool, Stopped> {
        let members: Vec<usize> = (0..model.blocks.len())
            .filter(|&block| model.blocks[block].loads_w.iter().any(|load| load.0 == self.next_plant))
            .collect();
        let mut search = Search::new(self.alone(model, &members));
        let current: Profiles = members.iter().map(|&block| self.profiles[block].clone()).collect();
        if search.model.blocks.iter().zip(&current).all(|(block, runs)| block.rules.admits(runs)) {
            search.record.offer(&search.model, &current);
        }
        let enough = clock.work() + WORK_PER_CELL * (model.steps * members.len()) as u64;
        while !search.is_done() && clock.work() < enough {
            search.step(clock)?;
        }
        members
            .iter()
            .zip(search.record.profiles.into_iter().flatten())
            .for_each(|(&block, runs)| self.profiles[block] = runs);
        record.offer(model, &self.profiles);
        clock.spend(3 * model.steps * model.blocks.len())?;
        self.next_plant += 1;
        Ok(self.next_plant < model.plants.len())
    }

    /// The next plant by itself, with what ties it to the others turned into rules of its own blocks.
    fn alone(&self, model: &Model, members: &[usize]) -> Model {
        let is_local = |group: &&Group| group.blocks.iter().all(|block| members.contains(block));
        let renumbered = |group: &Group| Group {
            blocks: group.blocks.iter().filter_map(|block| members.binary_search(block).ok()).collect(),
            ..*group
        };
        Model {
            steps: model.steps,
            blocks: members.iter().map(|&block| self.held_block(model, block, |group| !is_local(&group))).collect(),
            plants: vec![model.plants[self.next_plant].clone()],
            crowds: model.crowds.iter().filter(is_local).map(renumbered).collect(),
            quotas: Vec::new(),
            rallies: Vec::new(),
            rally_reward: 0.0,
            least_credit: model.least_credit.map(|least| {
                let others = (0..model.blocks.len()).filter(|block| !members.contains(block));
                least
                    - others
                        .flat_map(|block| {
                            self.profiles[block].iter().map(move |&run| model.blocks[block].credit_in(run))
                        })
                        .sum::<f64>()
            }),
        }
    }

    fn held_block(&self, model: &Model, index: usize, spans_plants: impl Fn(&Group) -> bool) -> Block {
        let (original, own) = (&model.blocks[index], &self.profiles[index]);
        let mut block =
            Block { loads_w: vec![(0, original.power_w(self.next_plant))], start_value: 0.0, ..original.clone() };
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
        if original.loads_w.len() > 1 {
            let runs_in = |step: &usize| own.iter().any(|run| run.steps().contains(step));
            marks.extend((0..model.steps).map(|step| (one(step), if runs_in(&step) { Mask::On } else { Mask::Off })));
        }
        for crowd in model.crowds.iter().filter(holds_it).filter(|crowd| spans_plants(crowd)) {
            let running = model.running(peers(crowd).iter().flat_map(|peer| peer.1));
            marks.extend(
                (0..model.steps).filter(|&step| running[step] >= crowd.allowed.max).map(|step| (one(step), Mask::Off)),
            );
            marks.extend(
                (0..model.steps).filter(|&step| running[step] < crowd.allowed.min).map(|step| (one(step), Mask::On)),
            );
        }
        for quota in model.quotas.iter().filter(holds_it) {
            let used: usize = peers(quota).iter().map(|(rules, runs)| rules.fresh(runs).len()).sum();
            block.rules.starts = block
                .rules
                .starts
                .meet(Span::new(quota.allowed.min.saturating_sub(used), quota.allowed.max.saturating_sub(used)));
        }
        for rally in model.rallies.iter().filter(holds_it) {
            // A start that it shares stays where it is.
            let is_shared =
                |run: &&Run| peers(rally).iter().flat_map(|peer| peer.1).any(|other| other.start == run.start);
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
