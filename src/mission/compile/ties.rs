//! The steps that light, passes and regions leave open to a task, or ask of it.

use crate::mission::ground::Light;
use crate::mission::{Mission, Power, Task};
use crate::planner::problem::steps::Run;
use crate::planner::problem::steps::runs_where;

/// A span's edge may miss a step's by this much, as both are rounded.
const EDGE_S: f64 = 2e-3;

impl Mission {
    /// The steps that lie wholly in the spans, which may overlap.
    fn steps_within(&self, spans_s: Vec<(f64, f64)>) -> Vec<bool> {
        let inner = |(from_s, to_s): (f64, f64)| {
            (((from_s - EDGE_S) / self.step_s).ceil() as usize, ((to_s + EDGE_S) / self.step_s) as usize)
        };
        self.marked(crate::physics::orbit::scan::merged(spans_s).into_iter().map(inner))
    }

    fn steps_touching(&self, spans_s: Vec<(f64, f64)>) -> Vec<bool> {
        let outer = |(from_s, to_s): (f64, f64)| {
            (((from_s + EDGE_S) / self.step_s) as usize, ((to_s - EDGE_S) / self.step_s).ceil() as usize)
        };
        self.marked(spans_s.into_iter().map(outer))
    }

    fn marked(&self, runs: impl Iterator<Item = (usize, usize)>) -> Vec<bool> {
        let mut steps = vec![false; self.steps];
        runs.for_each(|(start, end)| (start..end.min(self.steps)).for_each(|step| steps[step] = true));
        steps
    }

    pub(super) fn passes_of_s(&self, names: &[String], power: &Power) -> Vec<(f64, f64)> {
        let chosen = power.passes.iter().filter(|pass| names.contains(&self.stations[pass.site].name));
        chosen.map(|pass| (pass.rise_s, pass.set_s)).collect()
    }

    /// Every step that a pass touches, for a task that runs throughout passes.
    pub(crate) fn required_runs(&self, task: &Task, power: &Power) -> Vec<Run> {
        if task.throughout_passes_of.is_empty() {
            return Vec::new();
        }
        runs_where(&self.steps_touching(self.passes_of_s(&task.throughout_passes_of, power)), |&on| on)
    }

    /// Where a task may not run, apart from its one `window`: a step is open only if each limit holds all through it.
    pub(crate) fn barred_runs(&self, task: &Task, power: &Power) -> Vec<Run> {
        let mut barred = task.forbidden.clone();
        let mut keep_to = |open: Vec<bool>| barred.extend(runs_where(&open, |&open| !open));
        match task.light {
            Some(Light::Eclipse) => keep_to(self.steps_within(power.dark_spans_s(self.step_s))),
            Some(Light::Sunlight) => {
                keep_to(self.steps_touching(power.dark_spans_s(self.step_s)).iter().map(|dark| !dark).collect())
            }
            None => {}
        }
        if !task.in_sight_of.is_empty() {
            // Where both rules name a station, the ends of its passes are not held against it. A warning says so.
            let mut open = self.steps_within(self.passes_of_s(&task.in_sight_of, power));
            let both = task.stations_in_both_pass_rules();
            for (open, is_touched) in open.iter_mut().zip(self.steps_touching(self.passes_of_s(&both, power))) {
                *open |= is_touched;
            }
            keep_to(open);
        }
        if let Some((_, spans_s)) = power.regions.iter().find(|(region, _)| Some(*region) == task.region) {
            keep_to(self.steps_within(spans_s.clone()));
        }
        if !task.windows.is_empty() {
            keep_to(self.marked(task.windows.iter().map(|&run| run.into())));
        }
        barred
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::job::Options;
    use crate::job::library::solve;
    use crate::physics::orbit::ground::Region;
    use crate::planner::report::Status;

    /// The runs of one greedy task on a satellite with power to spare.
    fn runs(start: &str, tie: impl Fn(&mut Task)) -> Vec<(usize, usize)> {
        let mut mission = Mission { start: Some(start.into()), ..Mission::preset("floripasat").unwrap() };
        let mut task = Task { name: "Tied".into(), power_w: 0.1.into(), ..Task::default() };
        tie(&mut task);
        mission.satellites[0].tasks = vec![task];
        let plan = solve(&mission, Options::default()).unwrap();
        assert_eq!(plan.status, Status::Optimal);
        plan.satellites[0].tasks[0].runs.iter().map(|&run| run.into()).collect()
    }

    #[test]
    fn each_tie_follows_the_orbit() {
        let (start, home) = ("2024-02-24T13:37:00Z", || vec!["Florianópolis".to_owned()]);
        let power = Mission::preset("floripasat").unwrap().power().unwrap().remove(0);
        let (pass, dark) = (power.passes[0], power.eclipses[0]);
        let [rise, set, entry, exit] =
            [pass.rise_s, pass.set_s, dark.entry_s, dark.exit_s].map(|time_s| time_s as usize / 60);
        assert_eq!(runs(start, |task| task.in_sight_of = home()), [(rise + 1, set)]);
        assert_eq!(runs("2024-02-24T13:27:00Z", |task| task.in_sight_of = home()), [(rise + 11, set + 10)]);
        assert_eq!(runs(start, |task| task.light = Some(Light::Eclipse)), [(entry + 1, exit)]);
        assert_eq!(runs(start, |task| task.light = Some(Light::Sunlight)), [(0, entry), (exit + 1, 97)]);
        assert_eq!(runs(start, |task| task.windows = vec![Run::new(3, 6), Run::new(90, 200)]), [(3, 6), (90, 97)]);
        let unwilling = |task: &mut Task| {
            (task.throughout_passes_of, task.priority) = (home(), crate::mission::values::Series::Constant(-1.0))
        };
        assert_eq!(runs(start, unwilling), [(rise, set + 1)]);
        assert_eq!(
            runs(start, |task| (task.throughout_passes_of, task.in_sight_of) = (home(), home())),
            [(rise, set + 1)]
        );
        let south = Region { lat_deg: [-90.0, 0.0], lon_deg: [-180.0, 180.0] };
        let steps: usize = runs(start, |task| task.region = Some(south)).iter().map(|run| run.1 - run.0).sum();
        assert!((47..=48).contains(&steps), "half of an orbit of 96.7 min, not {steps}");
    }

    #[test]
    fn ties_follow_a_station_that_is_renamed_or_removed() {
        let before = Mission::preset("floripasat").unwrap();
        let mut after = before.clone();
        after.stations[0].name = "Home".into();
        assert!(after.validate().unwrap_err().to_string().contains("in_sight_of: no station is named"));
        after.follow_renames(&before);
        assert_eq!(after.satellites[0].tasks[1].in_sight_of, ["Home"]);
        after.stations.clear();
        after.forget_missing_names();
        assert_eq!(after.validate(), Ok(()));
    }
}
