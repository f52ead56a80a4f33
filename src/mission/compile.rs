//! From a valid mission to its supply, and to a problem.

use serde::{Deserialize, Serialize};

use super::{Mission, Satellite, Task};
use crate::error::Error;
use crate::orbit::time::Utc;
use crate::power::supply::{Flight, Harvest};
use crate::schedule::problem::{self, Problem, Run, Sharing};

/// Seconds after the start, clipped to the horizon.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Eclipse {
    pub entry_s: f64,
    pub exit_s: f64,
}

/// What the Sun gives one satellite.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Power {
    pub name: String,
    pub supply_w: Vec<f64>,
    pub eclipses: Vec<Eclipse>,
    /// `None` without an orbit.
    pub period_s: Option<f64>,
}

impl Power {
    /// The eclipses, or without an orbit the stretches with no supply.
    pub fn dark_spans_s(&self, step_s: f64) -> Vec<(f64, f64)> {
        if self.period_s.is_some() {
            return self.eclipses.iter().map(|eclipse| (eclipse.entry_s, eclipse.exit_s)).collect();
        }
        let dark = crate::schedule::runs_where(&self.supply_w, |&supply_w| supply_w == 0.0);
        dark.iter().map(|run| (run.start as f64 * step_s, run.end as f64 * step_s)).collect()
    }
}

impl Satellite {
    fn harvest(&self) -> Harvest {
        match self.sunlit_w {
            Some(sunlit_w) => Harvest::Fixed { sunlit_w },
            None => Harvest::Panels {
                panels: self.body.panels(),
                efficiency: self.solar.cell_efficiency * self.solar.eps_efficiency,
                flux_w_m2: self.solar.flux_w_m2,
            },
        }
    }
}

impl Task {
    fn compile(&self, steps: usize) -> problem::Task {
        problem::Task {
            name: self.name.clone(),
            power_w: self.power_w,
            priority: self.priority.by_step(steps),
            starts: self.starts.span(),
            duration: self.duration.span(),
            period: self.period.span(),
            window: Run::new(self.window.span().min, self.window.span().max),
            pinned: self.pinned.clone(),
            forbidden: self.forbidden.clone(),
        }
    }
}

impl Mission {
    pub(crate) fn start_time(&self) -> Option<Utc> {
        match &self.start {
            Some(start) => Utc::parse(start),
            None => self.satellites.iter().find_map(|satellite| satellite.orbit.as_ref()?.epoch()),
        }
    }

    pub(crate) fn flight(&self, satellite: &Satellite) -> Option<Flight> {
        let start = self.start_time()?;
        Some(Flight::new(satellite.orbit.as_ref()?.propagator(start).ok()?, start, satellite.attitude))
    }

    pub(crate) fn power(&self) -> Result<Vec<Power>, Error> {
        let of = |(index, satellite): (usize, &Satellite)| {
            let supply_w = satellite.supply_w.iter().flatten().copied().take(self.steps).collect();
            let mut power = Power { name: satellite.name.clone(), supply_w, eclipses: Vec::new(), period_s: None };
            let Some(flight) = self.flight(satellite) else { return Ok(power) };
            let decayed = |cause| Error::at(format!("satellites[{index}].orbit"), cause);
            let spans = flight.eclipses_s(self.horizon_s()).map_err(decayed)?;
            let to_ms = |time_s: f64| (time_s * 1e3).round() / 1e3;
            power.eclipses = spans
                .into_iter()
                .map(|(entry_s, exit_s)| Eclipse { entry_s: to_ms(entry_s), exit_s: to_ms(exit_s) })
                .collect();
            power.period_s = Some(flight.orbit.period_s());
            if satellite.supply_w.is_none() {
                power.supply_w = flight.supply_w(&satellite.harvest(), self.steps, self.step_s).map_err(decayed)?;
            }
            Ok(power)
        };
        self.satellites.iter().enumerate().map(of).collect()
    }

    pub(crate) fn problem(&self, power: &[Power]) -> Problem {
        let satellite = |(satellite, power): (&Satellite, &Power)| {
            let members = |group: &Vec<String>| {
                let named = self
                    .tasks_of(satellite)
                    .enumerate()
                    .filter(|(_, task)| group.iter().any(|name| task.answers_to(name)));
                named.map(|(index, _)| index).collect::<Vec<_>>()
            };
            problem::Satellite {
                name: satellite.name.clone(),
                supply_w: power.supply_w.clone(),
                bus_w: satellite.bus_w,
                battery: satellite.battery,
                tasks: self.tasks_of(satellite).map(|task| task.compile(self.steps)).collect(),
                exclusive: satellite.exclusive.iter().map(members).filter(|group| group.len() > 1).collect(),
            }
        };
        let sharing = |task: &Task| Sharing {
            total_starts: task.total_starts.span(),
            concurrent: task.concurrent.span(),
            synchronous: task.synchronous,
            redundant: task.redundant,
        };
        Problem {
            steps: self.steps,
            step_s: self.step_s,
            model: self.model,
            satellites: self.satellites.iter().zip(power).map(satellite).collect(),
            shared: self.shared_tasks.iter().map(sharing).collect(),
            redundancy_weight: self.redundancy_weight,
            orbit_steps: self.orbit_steps,
            trade_off: self.trade_off,
        }
    }
}
