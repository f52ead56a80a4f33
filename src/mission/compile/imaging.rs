//! From a mission to an imaging problem.

use crate::mission::imaging::Target;
use crate::mission::{Mission, Power, Satellite, limits};
use crate::physics::orbit::ground::Track;
use crate::physics::orbit::time::DAY_S;
use crate::physics::power::buffer::{Buffer, Surplus};
use crate::planner::imaging::misses::Miss;
use crate::planner::problem::downlink;
use crate::planner::problem::imaging as problem;
use crate::planner::problem::imaging::{Link, Problem, Window};
use crate::support::error::Error;

/// Of a low orbit, for a satellite that has only given windows.
const USUAL_PERIOD_S: f64 = 5700.0;

/// The mean gain in each whole second.
pub fn by_second(buffer: &Buffer, horizon_s: usize) -> Buffer {
    let last = buffer.gain_per_s.len() - 1;
    let gain = |second: usize| {
        let (from_s, to_s) = (second as f64, (second + 1) as f64);
        let steps = ((from_s / buffer.step_s) as usize).min(last)..=((to_s / buffer.step_s) as usize).min(last);
        let share = |step: usize| {
            (to_s.min((step + 1) as f64 * buffer.step_s) - from_s.max(step as f64 * buffer.step_s)).max(0.0)
        };
        steps.map(|step| buffer.gain_per_s[step] * share(step)).sum()
    };
    Buffer { step_s: 1.0, gain_per_s: (0..horizon_s).map(gain).collect(), ..*buffer }
}

/// The starts that one satellite has for one target, or why it has none.
pub type Chances = Result<Vec<Window>, Miss>;

impl Mission {
    /// Those that observe in a plan of images alone.
    pub(crate) fn imagers(&self) -> &[Satellite] {
        if self.imaging.fleet { &self.satellites } else { &self.satellites[..1] }
    }

    /// Whether its images are beyond the paper's model, of one satellite that turns at once.
    pub(crate) fn is_agile(&self) -> bool {
        let sensor = &self.satellites[0].sensor;
        self.imagers().len() > 1 || self.imaging.grid_s > 1.0 || sensor.slews() || sensor.turn_s > 0.0
    }

    /// The fastest station in sight, in each whole second. `most_w` is the most that the sensor ever draws.
    pub(super) fn links(&self, power: &Power, surplus: &Surplus, most_w: f64) -> Vec<Link> {
        let windows = self.downlink_windows(0, power, surplus);
        let step_at = |time_s: usize| ((time_s as f64 / self.step_s) as usize).min(self.steps - 1);
        let spare_w = |window: &downlink::Window, (from_s, to_s): (usize, usize)| {
            let last = self.steps_in(to_s as f64).clamp(step_at(from_s) + 1, self.steps);
            let limit_w = surplus.max_load_w[step_at(from_s)..last].iter().copied().fold(f64::INFINITY, f64::min);
            Some(limit_w - window.drawn_w / surplus.cost).filter(|&spare_w| spare_w < most_w).unwrap_or(f64::INFINITY)
        };
        let mut edges_s = Vec::new();
        for window in &windows {
            let (from_s, to_s) = (window.from_s.ceil() as usize, window.to_s as usize);
            edges_s.extend([from_s, to_s]);
            if spare_w(window, (from_s, to_s)).is_finite() {
                edges_s.extend((step_at(from_s)..=step_at(to_s)).map(|step| (step as f64 * self.step_s) as usize));
            }
        }
        edges_s.sort_unstable();
        edges_s.dedup();
        let link = |edges_s: &[usize]| {
            let (from_s, to_s) = (edges_s[0], edges_s[1]);
            let open = windows.iter().filter(|it| it.from_s <= from_s as f64 && to_s as f64 <= it.to_s);
            let best =
                open.max_by(|a, b| a.received_bps.total_cmp(&b.received_bps).then(b.drawn_w.total_cmp(&a.drawn_w)))?;
            let spare_w = spare_w(best, (from_s, to_s));
            Some(Link { from_s, to_s, received_bps: best.received_bps, drawn_w: best.drawn_w, spare_w })
        };
        edges_s.windows(2).filter_map(link).collect()
    }

    pub(super) fn check_imaging_size(&self) -> Result<(), Error> {
        if self.horizon_s() > limits::MAX_IMAGING_DAYS * DAY_S || self.horizon_s() < 1.0 {
            let most = limits::MAX_IMAGING_DAYS;
            return Err(Error::at("steps", format!("imaging is planned for 1 s to {most} days. Change the horizon")));
        }
        self.check_pairs("imaging.targets", self.imagers().len() * self.imaging.targets.len())
    }

    /// `None` for a satellite that has only given windows.
    pub(super) fn imaging_track(&self, index: usize) -> Result<Option<Track>, Error> {
        let track = self.track(index)?;
        if track.is_none() && self.satellites[index].access.is_none() {
            let fix = "is missing, and imaging needs one. Give an orbit, or each target's windows as access";
            return Err(Error::at(format!("satellites[{index}].orbit"), fix));
        }
        Ok(track)
    }

    pub(super) fn chances(
        &self,
        satellite: &Satellite,
        track: Option<&Track>,
        surplus: &Surplus,
        index: usize,
    ) -> Chances {
        let (target, grid_s) = (&self.imaging.targets[index], self.imaging.grid_s as usize);
        let duration_s = target.duration_s.ceil() as usize;
        let starts = |&(from_s, to_s): &(f64, f64)| {
            let first_s = (from_s.max(satellite.sensor.ready_s).ceil() as usize).next_multiple_of(grid_s);
            let last_s = (to_s as usize).checked_sub(duration_s)? / grid_s * grid_s;
            (first_s <= last_s).then_some(Window { target: index, first_s, last_s })
        };
        let seen_s = self.seen_spans_s(satellite, track, target);
        if seen_s.is_empty() {
            return Err(if target.suits(satellite) { Miss::NeverVisible } else { Miss::NoSensor });
        }
        let load_w = self.observing_w(satellite, target, duration_s as f64);
        let lit_s = self.lit_spans_s(satellite, target, &seen_s);
        let powered_s: Vec<_> = lit_s.iter().flat_map(|&span_s| self.powered_s(surplus, load_w, span_s)).collect();
        let stages = [(&seen_s, Miss::TooBrief), (&lit_s, Miss::Night), (&powered_s, Miss::NoPower)];
        match stages.into_iter().find(|(spans_s, _)| spans_s.iter().all(|it| starts(it).is_none())) {
            Some((_, miss)) => Err(miss),
            None => Ok(powered_s.iter().filter_map(starts).collect()),
        }
    }

    /// The targets as one satellite would observe them.
    pub(super) fn requests(&self, satellite: &Satellite, surplus: &Surplus) -> Vec<problem::Target> {
        let request = |target: &Target| {
            let duration_s = target.duration_s.ceil();
            let energy_j = (target.energy_j + satellite.sensor.power_w * duration_s) * self.load_factor();
            problem::Target {
                profit: target.profit,
                duration_s: duration_s as usize,
                energy_j: energy_j * surplus.cost,
                memory_bits: target.memory_bits,
                load_w: self.observing_w(satellite, target, duration_s),
                arrives_s: target.arrives_s.ceil() as usize,
                cancelled_s: target.cancelled_s.map_or(self.horizon_s() as usize, |time_s| time_s.ceil() as usize),
                urgent: target.urgent,
            }
        };
        self.imaging.targets.iter().map(request).collect()
    }

    /// The look-ahead and the planning unit.
    pub(super) fn rolling_s(&self, power: &Power) -> (usize, usize) {
        let seconds = |orbits: f64| (orbits * power.period_s.unwrap_or(USUAL_PERIOD_S)).round() as usize;
        (seconds(self.imaging.lookahead_orbits), seconds(self.imaging.unit_orbits))
    }

    /// For the first satellite. With it comes, for each target that has no window, the reason.
    pub(crate) fn imaging_problem(&self, power: &Power) -> Result<(Problem, Vec<Option<Miss>>), Error> {
        self.check_imaging_size()?;
        let (satellite, track) = (&self.satellites[0], self.imaging_track(0)?);
        let surplus = self.surplus(satellite, power);
        let (mut windows, mut blind) = (Vec::new(), Vec::new());
        for index in 0..self.imaging.targets.len() {
            blind.push(
                self.chances(satellite, track.as_ref(), &surplus, index).map(|found| windows.extend(found)).err(),
            );
        }
        if windows.iter().map(|it| (it.last_s + 1 - it.first_s) as f64).sum::<f64>() > limits::MAX_WINDOW_S {
            let fix = "Raise their minimum elevations, shorten the horizon, or remove some";
            return Err(Error::at(
                "imaging.targets",
                format!("they are in sight for too long in all to be planned. {fix}"),
            ));
        }
        windows.sort_by_key(|window| window.first_s);
        let (targets, (lookahead_s, unit_s)) = (self.requests(satellite, &surplus), self.rolling_s(power));
        let problem = Problem {
            energy_j: by_second(&surplus.energy, self.horizon_s() as usize),
            capacity_bits: satellite.data.capacity_bits,
            initial_bits: satellite.data.initial_bits,
            links: self.links(power, &surplus, targets.iter().map(|target| target.load_w).fold(0.0, f64::max)),
            targets,
            windows,
            lookahead_s,
            unit_s,
        };
        Ok((problem, blind))
    }
}
