//! What the bus and the fixed loads draw in each step.

use super::Power;
use crate::mission::ground::Light;
use crate::mission::load::Load;
use crate::mission::{Mission, Satellite};
use crate::physics::orbit::scan;

/// The share of each step that lies in the spans, which must not overlap.
pub fn shares_of_steps(spans_s: &[(f64, f64)], steps: usize, step_s: f64) -> Vec<f64> {
    let mut shares = vec![0.0; steps];
    for &(from_s, to_s) in spans_s {
        let (from, to) = (from_s / step_s, to_s / step_s);
        for (step, share) in shares.iter_mut().enumerate().take(to.ceil() as usize).skip(from as usize) {
            *share += to.min((step + 1) as f64) - from.max(step as f64);
        }
    }
    shares
}

impl Mission {
    /// The share of each step in which a load may be on.
    pub(crate) fn load_shares(&self, load: &Load, power: &Power) -> Vec<f64> {
        let mut open_s = vec![(0.0, self.horizon_s())];
        if !load.in_sight_of.is_empty() {
            open_s = scan::merged(self.passes_of_s(&load.in_sight_of, power));
        }
        match load.light {
            Some(Light::Eclipse) => open_s = scan::common(&open_s, &power.dark_spans_s(self.step_s)),
            Some(Light::Sunlight) => open_s = scan::without(&open_s, &power.dark_spans_s(self.step_s)),
            None => {}
        }
        shares_of_steps(&open_s, self.steps, self.step_s)
    }

    /// The bus with the loads at their duties, and the reserve on top.
    pub(crate) fn bus_w(&self, satellite: &Satellite, power: &Power) -> Vec<f64> {
        self.fixed_w(satellite, power, &|load, share| satellite.duty_of(load) * share)
    }

    /// The same with each load at full power whenever it may be on.
    pub(crate) fn peak_bus_w(&self, satellite: &Satellite, power: &Power) -> Vec<f64> {
        self.fixed_w(satellite, power, &|load, share| f64::from(satellite.duty_of(load) * share > 0.0))
    }

    fn fixed_w(&self, satellite: &Satellite, power: &Power, share_on: &dyn Fn(&Load, f64) -> f64) -> Vec<f64> {
        let mut fixed_w = vec![satellite.bus_w * self.load_factor(); self.steps];
        for load in &satellite.loads {
            for (fixed_w, share) in fixed_w.iter_mut().zip(self.load_shares(load, power)) {
                *fixed_w += load.full_w() * share_on(load, share) * self.load_factor();
            }
        }
        fixed_w
    }
}
