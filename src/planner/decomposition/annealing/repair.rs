//! What one edit brings with it: rivals make way, what it needs comes on, and followers move along.

use fastrand::Rng;

use super::draft::{Difference, Draft, Edit};
use crate::planner::decomposition::spacecraft::LaneRun;
use crate::planner::problem::steps::Run;
use crate::support::chance::below;

/// A move that spreads further than this is given up.
const MOST_EDITS: usize = 40;

pub fn shifted(it: LaneRun, by: isize) -> Option<LaneRun> {
    Some(LaneRun { run: Run::new(it.run.start.checked_add_signed(by)?, it.run.end.checked_add_signed(by)?), ..it })
}

impl Draft<'_> {
    /// Does its best to mend the ties that the edits so far have broken. `None` where it cannot.
    pub fn repair(&mut self, rng: &mut Rng) -> Option<()> {
        let (mut edits, mut differences) = (0, 0);
        while self.edits.len() <= MOST_EDITS {
            if let Some(&edit) = self.edits.get(edits) {
                edits += 1;
                self.move_followers(edit, rng)?;
            } else if let Some(&difference) = self.differences.get(differences) {
                differences += 1;
                self.mend_ties(difference, rng)?;
            } else {
                return self.turn_anew();
            }
        }
        None
    }

    fn mend_ties(&mut self, Difference { activity, steps, is_added, .. }: Difference, rng: &mut Rng) -> Option<()> {
        let ties = &self.ties[activity];
        let is_running = (!ties.needs.is_empty() || !ties.needers.is_empty() || !ties.rivals.is_empty())
            && self.covered_steps(activity, steps) > 0;
        if is_added && is_running {
            for &rival in &ties.rivals {
                self.make_way(rival, steps, rng)?;
            }
            for &needed in &ties.needs {
                self.cover(needed, steps, rng)?;
            }
        } else if !is_added {
            for &needer in ties.needers.iter().filter(|_| !is_running) {
                self.clear(needer, steps)?;
            }
            for &needed in &ties.needs {
                // What is needed may also be worth running for its own sake.
                let lane = self.craft.lanes[self.craft.activities[needed].lanes.start];
                if self.craft.cells[lane.cell(steps.start)].value <= 0.0 || rng.bool() {
                    self.release(needed, steps)?;
                }
            }
        }
        Some(())
    }

    /// A rival steps aside, or is cut short.
    pub fn make_way(&mut self, rival: usize, steps: Run, rng: &mut Rng) -> Option<()> {
        let places = self.overlapping(rival, steps);
        if places.len() == 1 && rng.bool() {
            let it = self.runs[rival][places.start];
            let (later, earlier) = (steps.end - it.run.start, it.run.end - steps.start);
            let by =
                if later < earlier || (later == earlier && rng.bool()) { later as isize } else { -(earlier as isize) };
            if shifted(it, by).and_then(|new| self.replace(rival, places.start, new)).is_some() {
                return Some(());
            }
        }
        self.clear(rival, steps)
    }

    /// Takes an activity off in these steps, and drops what is left of a run if that is too short.
    pub fn clear(&mut self, activity: usize, steps: Run) -> Option<()> {
        let shortest = if self.is_sensor(activity) { usize::MAX } else { self.shortest(activity) };
        for place in self.overlapping(activity, steps).rev() {
            let run = self.runs[activity][place].run;
            let pieces = [Run::new(run.start, steps.start), Run::new(steps.end, run.end)];
            self.cut_to(activity, place, pieces.map(|piece| Some(piece).filter(|it| it.len() >= shortest)))?;
        }
        Some(())
    }

    fn cut_to(&mut self, activity: usize, place: usize, pieces: [Option<Run>; 2]) -> Option<()> {
        let lane = self.runs[activity][place].lane;
        let mut pieces = pieces.into_iter().flatten().map(|run| LaneRun { lane, run });
        match pieces.next() {
            Some(first) => self.replace(activity, place, first)?,
            None => self.remove(activity, place),
        }
        pieces.next().map_or(Some(()), |second| self.insert(activity, second).map(drop))
    }

    /// Has an activity run in all these steps, joining the runs that this touches.
    pub fn cover(&mut self, activity: usize, steps: Run, rng: &mut Rng) -> Option<()> {
        if self.covered_steps(activity, steps) == steps.len() {
            return Some(());
        }
        let mut run = steps;
        if self.overlapping(activity, steps.widened(1)).is_empty() {
            let lacking = self.shortest(activity).saturating_sub(steps.len());
            let start = steps.start.saturating_sub(below(rng, lacking + 1));
            run = Run::new(start, (start + steps.len() + lacking).min(self.craft.steps));
        }
        let (touched, lanes) = (self.overlapping(activity, run.widened(1)), &self.craft.activities[activity].lanes);
        if touched.is_empty() {
            return self.insert(activity, LaneRun { lane: lanes.start + below(rng, lanes.len()), run }).map(drop);
        }
        let (first, last) = (self.runs[activity][touched.start], self.runs[activity][touched.end - 1]);
        for place in (touched.start + 1..touched.end).rev() {
            self.remove(activity, place);
        }
        let run = Run::new(run.start.min(first.run.start), run.end.max(last.run.end));
        self.replace(activity, touched.start, LaneRun { run, ..first })
    }

    /// Takes an activity off around these steps, as far as nothing needs it.
    fn release(&mut self, activity: usize, steps: Run) -> Option<()> {
        let shortest = self.shortest(activity);
        for place in self.overlapping(activity, steps).rev() {
            let run = self.runs[activity][place].run;
            let (middle, mut unneeded) = (steps.within(run).start, run);
            for &needer in &self.ties[activity].needers {
                for it in &self.runs[needer][self.overlapping(needer, run)] {
                    if it.run.start <= middle {
                        unneeded.start = unneeded.start.max(it.run.end);
                    } else {
                        unneeded.end = unneeded.end.min(it.run.start);
                    }
                }
            }
            let before =
                (unneeded.start > run.start).then(|| Run::new(run.start, unneeded.start.max(run.start + shortest)));
            let after =
                (unneeded.end < run.end).then(|| Run::new(unneeded.end.min(run.end.saturating_sub(shortest)), run.end));
            let off = Run::new(before.map_or(run.start, |it| it.end), after.map_or(run.end, |it| it.start));
            if unneeded.start <= middle && off.len() > 0 {
                self.cut_to(activity, place, [before, after])?;
            }
        }
        Some(())
    }

    fn move_followers(&mut self, Edit { activity, old, new, .. }: Edit, rng: &mut Rng) -> Option<()> {
        let (old_end, new_end) = (old.map(|it| it.run.end), new.map(|it| it.run.end));
        for &follower in self.ties[activity].followers.iter().filter(|_| old_end != new_end) {
            let after = self.craft.activities[follower].rules()?.after?;
            let Some(old_end) = old_end else {
                let start = new_end? + after.gap.min;
                if start < self.craft.steps && below(rng, 4) > 0 {
                    let run = self.some_run(follower, start, rng)?;
                    self.insert(follower, run);
                }
                continue;
            };
            for place in
                self.overlapping(follower, Run::new(old_end + after.gap.min, old_end + after.gap.max + 1)).rev()
            {
                let it = self.runs[follower][place];
                if it.run.start >= old_end && !self.follows(after, it.run.start) {
                    let moved = new_end.and_then(|end| shifted(it, end as isize - old_end as isize));
                    if moved.and_then(|moved| self.replace(follower, place, moved)).is_none() {
                        self.remove(follower, place);
                    }
                }
            }
        }
        Some(())
    }

    /// Where turns draw power, has them go with the observations.
    fn turn_anew(&mut self) -> Option<()> {
        let (Some(sensor), Some(slewing)) = (self.craft.sensor(), self.craft.slewing) else { return Some(()) };
        let edited =
            self.edits.iter().filter(|it| it.activity == sensor).flat_map(|it| it.old.into_iter().chain(it.new));
        let lane = self.craft.activities[slewing].lanes.start;
        for it in edited.collect::<Vec<_>>() {
            // Its own turn may have changed, and the next observation's.
            let (own, observations) = (self.overlapping(sensor, it.run), &self.runs[sensor]);
            let from = own.start.checked_sub(1).map_or(0, |before| observations[before].run.end);
            let to = observations.get(own.end).map_or(self.craft.steps, |next| next.run.start);
            for place in self.overlapping(slewing, Run::new(from, to)).rev() {
                self.remove(slewing, place);
            }
            for place in own.start..(own.end + 1).min(self.runs[sensor].len()) {
                let run =
                    self.craft.turn(place.checked_sub(1).map(|it| self.runs[sensor][it]), self.runs[sensor][place])?;
                if run.len() > 0 {
                    self.insert(slewing, LaneRun { lane, run })?;
                }
            }
        }
        Some(())
    }
}
