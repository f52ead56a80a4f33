//! Which activities cannot be planned without which.

use super::{Kind, Spacecraft};

impl Spacecraft {
    pub fn is_attitude(&self, activity: usize) -> bool {
        let own = &self.activities[activity];
        matches!(own.kind, Kind::Free) && own.role.is_none() && self.slewing != Some(activity)
    }

    /// An activity, and all that must run whenever it does.
    pub fn with_needs(&self, activity: usize) -> Vec<usize> {
        grown(vec![activity], |member| self.needs(member).collect())
    }

    /// In order: these, with what they need and follow, and what cannot be planned apart from those.
    pub fn with_all_they_rest_on(&self, activities: Vec<usize>) -> Vec<usize> {
        let leader = |member: usize| self.activities[member].rules().and_then(|rules| rules.after).map(|it| it.task);
        let mut all = grown(activities, |it| self.needs(it).chain(leader(it)).chain(self.inseparable(it)).collect());
        all.sort_unstable();
        all
    }

    fn needs(&self, activity: usize) -> impl Iterator<Item = usize> {
        let is_own = move |together: &[usize]| together == [activity] && !self.is_attitude(activity);
        self.clauses().filter(move |clause| is_own(&clause.together)).flat_map(|clause| clause.unless.iter().copied())
    }

    /// The sensor's turns, and the tasks that hold an attitude.
    fn inseparable(&self, activity: usize) -> impl Iterator<Item = usize> {
        let holding = self.clauses().filter(move |clause| clause.together == [activity] && self.is_attitude(activity));
        let turns = self.slewing.filter(|_| self.sensor() == Some(activity));
        holding.flat_map(|clause| clause.unless.iter().copied()).chain(turns)
    }
}

/// With all that `next` leads to.
fn grown(mut members: Vec<usize>, next: impl Fn(usize) -> Vec<usize>) -> Vec<usize> {
    let mut place = 0;
    while let Some(&member) = members.get(place) {
        for other in next(member) {
            if !members.contains(&other) {
                members.push(other);
            }
        }
        place += 1;
    }
    members
}
