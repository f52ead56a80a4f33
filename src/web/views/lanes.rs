//! One activity of one satellite as a lane of the timeline.

use crate::analysis::plan::{ObservationPlan, SatellitePlan};
use crate::mission::activity::Activity;
use crate::mission::task::Per;
use crate::mission::{Mission, Power, Task};
use crate::physics::orbit::time::DAY_S;
use crate::planner::problem::schedule::Timetable;
use crate::planner::problem::steps::Run;
use crate::plot::timeline::{Bar, Lane, Stripe};
use crate::support::words;

/// One satellite under a plan.
pub struct Subject<'a> {
    mission: &'a Mission,
    index: usize,
    power: &'a Power,
    planned: Option<&'a SatellitePlan>,
    pub timetable: Timetable,
}

/// UTC where the mission has a date, with the day if the horizon has several.
pub fn clock(mission: &Mission, step: usize) -> String {
    let time_s = step as f64 * mission.step_s;
    let Some(start) = mission.start_time() else { return words::duration(time_s) };
    let from = if mission.horizon_s() > DAY_S { 5 } else { 11 };
    start.plus_s(time_s).iso()[from..16].replace('T', " ") + " UTC"
}

pub fn delivery(mission: &Mission, observation: &ObservationPlan) -> String {
    let on_ground = |step: usize| format!("on the ground at {}", clock(mission, step));
    observation.delivered_by.map_or("still on board at the end".into(), on_ground)
}

impl<'a> Subject<'a> {
    pub fn new(mission: &'a Mission, index: usize, power: &'a Power, planned: Option<&'a SatellitePlan>) -> Self {
        let timetable = planned.map(|planned| planned.timetable(mission, index)).unwrap_or_default();
        Self { mission, index, power, planned, timetable }
    }

    pub fn lane(&self, activity: Activity, label: String, color: usize) -> Lane {
        let runs = activity.runs(&self.timetable);
        let mut lane = Lane { label, ..Lane::default() };
        let chance = |span_s: (f64, f64)| Bar { span_s, color, faint: true, name: String::new() };
        match activity {
            Activity::Task { task, .. } => self.mark_rules(&mut lane, task, &runs),
            Activity::Contact { station } => {
                let passes = self.power.passes.iter().filter(|pass| pass.site == station);
                lane.bars.extend(passes.map(|pass| chance((pass.rise_s, pass.set_s))));
            }
            Activity::Observation => {
                lane.bars.extend(self.power.sightings.iter().map(|it| chance((it.from_s, it.to_s))));
                self.add_images(&mut lane, color);
                return lane;
            }
        }
        Lane { stripes: vec![Stripe { color, runs }], ..lane }
    }

    /// A shared task, in all of its modes.
    pub fn task_lane(&self, task: usize, color: usize) -> Lane {
        let (mut lane, runs) = (Lane::default(), self.timetable.runs.get(task).cloned().unwrap_or_default());
        self.mark_rules(&mut lane, task, &runs);
        Lane { stripes: vec![Stripe { color, runs }], ..lane }
    }

    fn mark_rules(&self, lane: &mut Lane, number: usize, runs: &[Run]) {
        let satellite = &self.mission.satellites[self.index];
        let Some(task) = self.mission.tasks_of(satellite).nth(number) else { return };
        // A pin is shown in the mode that holds it, or in all while none does.
        let is_elsewhere =
            |pin: &Run| !runs.contains(pin) && self.timetable.runs.get(number).is_some_and(|all| all.contains(pin));
        lane.pinned = task.pinned.iter().copied().filter(|pin| !is_elsewhere(pin)).collect();
        lane.closed = self.closed(task);
        let was_running = satellite.history.get(&task.name).is_some_and(|history| history.running);
        lane.continued = was_running && runs.first().is_some_and(|run| run.start == 0);
        lane.continues = self.planned.is_some_and(|planned| planned.tasks[number].continues)
            && runs.last().is_some_and(|run| run.end == self.mission.steps);
    }

    fn closed(&self, task: &Task) -> Vec<Run> {
        let mission = self.mission;
        let window = Run::new(task.window.span().min, task.window.span().max);
        let repeats_every = match task.starts_per {
            Some(Per::Orbit) => {
                mission.orbit_steps.map(|it| it as f64).or(self.power.period_s.map(|it| it / mission.step_s))
            }
            Some(Per::Day) => Some(DAY_S / mission.step_s),
            Some(Per::Plan) => None,
            None => mission.orbit_steps.map(|it| it as f64),
        };
        let length = repeats_every.unwrap_or(mission.steps as f64).max(1.0);
        let mut closed = mission.barred_runs(task, self.power);
        for number in 0..(mission.steps as f64 / length).ceil() as usize {
            let [first, end] = [number, number + 1].map(|edge| (edge as f64 * length).round() as usize);
            closed.extend([Run::new(first, (first + window.start).min(end)), Run::new(first + window.end, end)]);
        }
        closed.retain(|run| run.len() > 0);
        closed
    }

    fn add_images(&self, lane: &mut Lane, color: usize) {
        let time_s = |step: usize| step as f64 * self.mission.step_s;
        for image in self.planned.map_or(&[][..], SatellitePlan::observations) {
            let name = format!("{} ({})", image.target, delivery(self.mission, image));
            lane.bars.push(Bar { span_s: (time_s(image.run.start), time_s(image.run.end)), color, faint: false, name });
            lane.images_s.push((time_s(image.run.start) + time_s(image.run.end)) / 2.0);
            lane.turns_s.extend(image.turn.map(|turn| (time_s(turn.start), time_s(turn.end))));
            lane.deliveries.extend(image.delivered_by.map(|step| (time_s(image.run.end), time_s(step))));
        }
    }
}
