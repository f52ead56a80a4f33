//! Ground stations, what a satellite has to send them, and the rules that tie a task to the orbit.

use serde::{Deserialize, Serialize};

use super::{Mission, Power, Task, is_default};
use crate::physics::orbit::ground::Site;
use crate::planner::problem::steps::Run;
use crate::planner::problem::steps::runs_where;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a station, as a JSON object")]
pub struct Station {
    pub name: String,
    pub lat_deg: f64,
    pub lon_deg: f64,
    #[serde(default)]
    pub height_m: f64,
    #[serde(default)]
    pub min_elevation_deg: f64,
    #[serde(default = "default_rate_bps", skip_serializing_if = "is_default_rate")]
    pub rate_bps: f64,
    /// What the satellite's radio spends on each bit that it sends here.
    #[serde(default = "default_j_per_bit", skip_serializing_if = "is_default_energy")]
    pub energy_j_per_bit: f64,
    /// The share of the bits sent that arrive. The others stay in the buffer.
    #[serde(default = "default_efficiency", skip_serializing_if = "is_default_efficiency")]
    pub efficiency: f64,
}

macro_rules! default_number {
    ($($get:ident, $is:ident = $value:expr;)*) => {$(
        fn $get() -> f64 {
            $value
        }
        fn $is(value: &f64) -> bool {
            *value == $value
        }
    )*};
}

// An amateur UHF link, with a radio that draws 2.4 W.
default_number! {
    default_rate_bps, is_default_rate = 9600.0;
    default_j_per_bit, is_default_energy = 2.5e-4;
    default_efficiency, is_default_efficiency = 1.0;
}

/// Name, latitude, longitude and height in metres, to about a kilometre.
pub const KNOWN_STATIONS: [(&str, f64, f64, f64); 12] = [
    ("Florianópolis", -27.6, -48.52, 10.0),
    ("Svalbard", 78.23, 15.4, 500.0),
    ("Kiruna", 67.86, 20.96, 400.0),
    ("Delft", 52.0, 4.37, 90.0),
    ("Fairbanks", 64.98, -147.52, 300.0),
    ("Wallops Island", 37.93, -75.48, 0.0),
    ("Santiago", -33.15, -70.67, 720.0),
    ("Hartebeesthoek", -25.89, 27.71, 1540.0),
    ("Bengaluru", 13.03, 77.51, 840.0),
    ("Kitakyushu", 33.89, 130.84, 40.0),
    ("Awarua", -46.53, 168.38, 10.0),
    ("Troll", -72.01, 2.53, 1270.0),
];

impl Station {
    pub fn new(name: &str, lat_deg: f64, lon_deg: f64) -> Self {
        Self {
            name: name.into(),
            lat_deg,
            lon_deg,
            height_m: 0.0,
            min_elevation_deg: 10.0,
            rate_bps: default_rate_bps(),
            energy_j_per_bit: default_j_per_bit(),
            efficiency: default_efficiency(),
        }
    }

    /// One of [`KNOWN_STATIONS`].
    pub fn known(index: usize) -> Self {
        let (name, lat_deg, lon_deg, height_m) = KNOWN_STATIONS[index];
        Self { height_m, ..Self::new(name, lat_deg, lon_deg) }
    }

    pub fn site(&self) -> Site {
        Site::new(self.lat_deg, self.lon_deg, self.height_m)
    }
}

/// A satellite's memory. What does not fit is lost.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default, expecting = "a data buffer, as a JSON object")]
pub struct Data {
    pub capacity_bits: f64,
    pub initial_bits: f64,
    /// Collected all the time.
    pub rate_bps: f64,
}

impl Default for Data {
    /// 128 MB, filled at about 11 MB a day.
    fn default() -> Self {
        Self { capacity_bits: 1.024e9, initial_bits: 0.0, rate_bps: 1000.0 }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Light {
    Sunlight,
    Eclipse,
}

/// A span's edge may miss a step's by this much, as both are rounded.
const EDGE_S: f64 = 2e-3;

impl Task {
    /// Whether one of its rules needs the ground.
    pub fn needs_ground(&self) -> bool {
        !is_default(&self.in_sight_of) || !is_default(&self.throughout_passes_of) || self.region.is_some()
    }
}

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

    fn passes_of_s(&self, names: &[String], power: &Power) -> Vec<(f64, f64)> {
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
            // The ends of a pass that it must cover are not held against it.
            let mut open = self.steps_within(self.passes_of_s(&task.in_sight_of, power));
            self.required_runs(task, power).iter().for_each(|run| open[run.steps()].fill(true));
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

    /// Adds a station under a name not yet in use.
    pub(crate) fn add_station(&mut self, mut station: Station) {
        station.name = unused_name(&station.name, |name| self.stations.iter().any(|other| other.name == name));
        self.stations.push(station);
    }
}

/// `stem`, or `stem 2`, `stem 3`…
pub fn unused_name(stem: &str, taken: impl Fn(&str) -> bool) -> String {
    let mut names = (1..).map(|number| if number == 1 { stem.to_owned() } else { format!("{stem} {number}") });
    names.find(|name| !taken(name)).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::job::{Options, solve};
    use crate::physics::orbit::ground::Region;
    use crate::planner::report::Status;

    /// The runs of one greedy task on a satellite with power to spare.
    fn runs(start: &str, tie: impl Fn(&mut Task)) -> Vec<(usize, usize)> {
        let mut mission = Mission { start: Some(start.into()), ..Mission::preset("floripasat").unwrap() };
        let mut task = Task { name: "Tied".into(), power_w: 0.1, ..Task::default() };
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
            (task.throughout_passes_of, task.priority) = (home(), crate::mission::values::Priority::Constant(-1.0))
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
