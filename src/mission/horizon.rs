//! Changes the horizon so that the tasks' limits on starts keep their meaning.

use super::Mission;
use super::task::Per;
use super::values::Limits;
use crate::physics::orbit::time::DAY_S;

/// A horizon within this factor of an orbit or a day was meant as one.
const NEAR: f64 = 1.5;

impl Mission {
    /// Of the first satellite, to the nearest step.
    pub(crate) fn steps_in_orbit(&self) -> Option<usize> {
        let period_s = self.satellites.first()?.orbit.as_ref()?.period_s()?;
        Some(((period_s / self.step_s).round() as usize).max(1))
    }

    /// Limits that were written for one orbit or one day become limits for each. Those for any other horizon grow
    /// with it. A task that says what its limits are for is left alone.
    pub(crate) fn set_horizon(&mut self, steps: usize) {
        let is_near = |steps: usize, length: f64| (1.0 / NEAR..NEAR).contains(&(steps as f64 / length));
        let has_orbits = self.satellites.iter().all(|satellite| satellite.orbit.is_some());
        let orbit = self.steps_in_orbit().filter(|_| has_orbits).map(|length| length as f64);
        let growth = steps as f64 / self.steps as f64;
        let per = if orbit.is_some_and(|length| is_near(self.steps, length)) {
            Some(Per::Orbit)
        } else {
            is_near(self.steps, DAY_S / self.step_s).then_some(Per::Day)
        };
        let is_far = growth >= NEAR || (per == Some(Per::Day) && growth <= 1.0 / NEAR);
        if is_far && self.orbit_steps.is_none() && !self.exercise.is_locked("tasks") {
            for task in self.every_task().filter(|task| task.starts_per.is_none()) {
                if per.is_none() {
                    (task.starts, task.total_starts) = (grown(task.starts, growth), grown(task.total_starts, growth));
                } else if [task.starts, task.total_starts, task.window] != [Limits::default(); 3] {
                    task.starts_per = per;
                }
            }
        }
        self.set_steps(steps);
    }
}

/// Rounded outwards, so that no plan is lost to rounding.
fn grown(Limits(least, most): Limits, growth: f64) -> Limits {
    Limits(least.map(|it| (it as f64 * growth) as usize), most.map(|it| (it as f64 * growth).ceil() as usize))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn camera_after(from: usize, per: Option<Per>, to: usize) -> (Limits, Option<Per>) {
        let mut mission = Mission { steps: from, ..Mission::preset("floripasat").unwrap() };
        mission.satellites[0].tasks[0].starts_per = per;
        mission.set_horizon(to);
        (mission.satellites[0].tasks[0].starts, mission.satellites[0].tasks[0].starts_per)
    }

    #[test]
    fn limits_on_starts_keep_their_meaning() {
        let written = Limits(Some(1), Some(3));
        assert_eq!(camera_after(97, None, 1440), (written, Some(Per::Orbit)));
        assert_eq!(camera_after(97, None, 110), (written, None));
        assert_eq!(camera_after(1440, None, 10_080), (written, Some(Per::Day)));
        assert_eq!(camera_after(1440, None, 97), (written, Some(Per::Day)));
        assert_eq!(camera_after(300, None, 750), (Limits(Some(2), Some(8)), None));
        assert_eq!(camera_after(97, Some(Per::Plan), 1440), (written, Some(Per::Plan)));
    }
}
