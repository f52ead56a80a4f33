//! One satellite's light, passes and supply in every minute of its life.

use crate::mission::ground::Light;
use crate::mission::{Mission, Satellite, shares_of_steps};
use crate::physics::orbit::ground::Track;
use crate::physics::orbit::propagate::Decayed;
use crate::physics::orbit::scan;
use crate::physics::orbit::time::{DAY_S, YEAR_S};
use crate::physics::power::attitude::Attitude;
use crate::physics::power::life::{MINUTE_S, STRIDE, Stretch};
use crate::physics::power::panels::left_after;
use crate::physics::power::supply::Flight;
use crate::support::error::Error;

pub const DAY_MINUTES: usize = 1440;
/// Worked on at a time, which bounds the memory.
const STRETCH_DAYS: usize = 30;

pub struct Life {
    /// For each minute.
    pub dark_share: Vec<f32>,
    /// For each day; empty without an orbit.
    pub beta_deg: Vec<f64>,
    supplies_w: Vec<(Attitude, Vec<f32>)>,
    /// By name, for the stations that a load or a task follows.
    passes_s: Vec<(String, Vec<(f64, f64)>)>,
}

/// The mean in each minute of values that are given for each step, and then repeat.
pub fn by_minute(values: &[f64], step_s: f64, minutes: usize) -> Vec<f32> {
    let mut sums = vec![0.0];
    values.iter().for_each(|value| sums.push(sums[sums.len() - 1] + value));
    let sum_until = |minute: usize| {
        let place = minute as f64 * MINUTE_S / step_s;
        let (rounds, step) = (place as usize / values.len(), place as usize % values.len());
        rounds as f64 * sums[values.len()] + sums[step] + place.fract() * values[step]
    };
    (0..minutes).map(|minute| ((sum_until(minute + 1) - sum_until(minute)) * step_s / MINUTE_S) as f32).collect()
}

pub fn mean(values: &[f32]) -> f64 {
    values.iter().map(|&value| f64::from(value)).sum::<f64>() / values.len().max(1) as f64
}

impl Life {
    /// `mission` starts at the launch, and has this one satellite.
    pub fn new(mission: &Mission) -> Result<Self, Error> {
        let satellite = &mission.satellites[0];
        let minutes = (mission.life_years() * YEAR_S / MINUTE_S).ceil() as usize;
        let mut life =
            Self { dark_share: Vec::new(), beta_deg: Vec::new(), supplies_w: Vec::new(), passes_s: Vec::new() };
        let of_modes = satellite.operating_modes.iter().map(|mode| mode.attitude.unwrap_or(satellite.attitude));
        for attitude in of_modes.chain([satellite.flown_attitude()]) {
            if life.supplies_w.iter().all(|(other, _)| *other != attitude) {
                life.supplies_w.push((attitude, Vec::new()));
            }
        }
        let of_tasks = mission.tasks_of(satellite).flat_map(|task| &task.throughout_passes_of);
        for name in satellite.loads.iter().flat_map(|load| &load.in_sight_of).chain(of_tasks) {
            if life.passes_s.iter().all(|(other, _)| other != name) {
                life.passes_s.push((name.clone(), Vec::new()));
            }
        }
        if let Some(flight) = mission.flight(satellite) {
            life.fly(mission, &flight, minutes).map_err(|cause| Error::at("orbit", cause))?;
        }
        life.repeat_what_is_given(mission, minutes);
        life.dark_share.truncate(minutes);
        life.supplies_w.iter_mut().for_each(|(_, supply_w)| supply_w.truncate(minutes));
        Ok(life)
    }

    fn fly(&mut self, mission: &Mission, flight: &Flight, minutes: usize) -> Result<(), Decayed> {
        let (satellite, days) = (&mission.satellites[0], minutes.div_ceil(DAY_MINUTES));
        let harvest = mission.harvest(satellite);
        let loss_per_year = if satellite.sunlit_w.is_some() { 0.0 } else { satellite.solar.loss_per_year };
        for first in (0..days).step_by(STRETCH_DAYS) {
            let (from_s, length) = (first as f64 * DAY_S, STRETCH_DAYS.min(days - first));
            let stretch = Stretch::new(flight, from_s, length * DAY_MINUTES)?;
            for (attitude, supply_w) in &mut self.supplies_w {
                let turned = Flight::new(flight.orbit.clone(), flight.start, *attitude);
                for (day, as_new_w) in stretch.supply_w(&turned, &harvest).chunks(DAY_MINUTES).enumerate() {
                    let left = left_after(loss_per_year, years_at_noon(first + day)) as f32;
                    supply_w.extend(as_new_w.iter().map(|watts| watts * left));
                }
            }
            self.beta_deg.extend((0..length).map(|day| stretch.beta_deg(day * DAY_MINUTES + DAY_MINUTES / 2)));
            self.dark_share.extend(stretch.dark_share);
            if !self.passes_s.is_empty() && satellite.access.is_none() {
                let (start, stride_s) = (flight.start.plus_s(from_s), STRIDE as f64 * MINUTE_S);
                let track = Track::with_stride(&flight.orbit, start, length as f64 * DAY_S, stride_s)?;
                self.add_passes(mission, &track, from_s);
            }
        }
        Ok(())
    }

    fn add_passes(&mut self, mission: &Mission, track: &Track, from_s: f64) {
        for (name, spans_s) in &mut self.passes_s {
            for station in mission.stations.iter().filter(|station| station.name == *name) {
                let passes = station.passes(0, track);
                spans_s.extend(passes.iter().map(|pass| (from_s + pass.rise_s, from_s + pass.set_s)));
            }
        }
    }

    /// A supply or windows that the mission lists cover only its horizon.
    fn repeat_what_is_given(&mut self, mission: &Mission, minutes: usize) {
        let satellite: &Satellite = &mission.satellites[0];
        if let Some(given_w) = satellite.supply_w.as_ref().map(|given_w| &given_w[..mission.steps]) {
            let supply_w = by_minute(given_w, mission.step_s, minutes);
            self.supplies_w.iter_mut().for_each(|(_, own_w)| own_w.clone_from(&supply_w));
            let is_dark: Vec<f64> = given_w.iter().map(|&watts| f64::from(watts == 0.0)).collect();
            self.dark_share = by_minute(&is_dark, mission.step_s, minutes);
        }
        let Some(access) = &satellite.access else { return };
        for (name, spans_s) in &mut self.passes_s {
            let once_s = mission.given_spans_s(access, name);
            let rounds = (minutes as f64 * MINUTE_S / mission.horizon_s()).ceil() as usize;
            for offset_s in
                (0..rounds.min(minutes / once_s.len().max(1))).map(|round| round as f64 * mission.horizon_s())
            {
                spans_s.extend(once_s.iter().map(|&(from_s, to_s)| (offset_s + from_s, offset_s + to_s)));
            }
        }
    }

    pub fn minutes(&self) -> usize {
        self.dark_share.len()
    }

    pub fn supply_w(&self, attitude: Attitude) -> &[f32] {
        &self.supplies_w.iter().find(|(other, _)| *other == attitude).unwrap_or(&self.supplies_w[0]).1
    }

    /// The share of each minute that has this light and, if any are named, one of these stations in sight. With
    /// `step_s`, a pass counts for all of each step that it touches.
    pub fn shares(&self, light: Option<Light>, stations: &[String], step_s: Option<f64>) -> Vec<f32> {
        let mut shares = match light {
            None => vec![1.0; self.minutes()],
            Some(Light::Eclipse) => self.dark_share.clone(),
            Some(Light::Sunlight) => self.dark_share.iter().map(|dark| 1.0 - dark).collect(),
        };
        if !stations.is_empty() {
            let named = self.passes_s.iter().filter(|(name, _)| stations.contains(name));
            let widened = |&(from_s, to_s): &(f64, f64)| match step_s {
                Some(step_s) => ((from_s / step_s).floor() * step_s, (to_s / step_s).ceil() * step_s),
                None => (from_s, to_s),
            };
            let spans_s = scan::merged(named.flat_map(|(_, spans_s)| spans_s).map(widened).collect());
            for (share, in_sight) in shares.iter_mut().zip(shares_of_steps(&spans_s, self.minutes(), MINUTE_S)) {
                *share *= in_sight as f32;
            }
        }
        shares
    }
}

/// Since the launch. What ages is taken to keep this age all day.
pub fn years_at_noon(day: usize) -> f64 {
    (day as f64 + 0.5) * DAY_S / YEAR_S
}

/// Adds `factor` times `more`.
pub fn add_to(sums: &mut [f32], more: &[f32], factor: f64) {
    sums.iter_mut().zip(more).for_each(|(sum, more)| *sum += more * factor as f32);
}
