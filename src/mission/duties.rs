//! A satellite's loads in the operating mode that is planned.

use super::Satellite;
use super::ground::{Light, unused_name};
use super::load::{Load, OperatingMode};
use crate::physics::power::attitude::Attitude;

impl Satellite {
    /// The place of the mode that is planned: the one named, or else the first.
    pub fn planned_mode_index(&self) -> usize {
        self.operating_modes.iter().position(|mode| Some(&mode.name) == self.planned_mode.as_ref()).unwrap_or(0)
    }

    /// In the mode that is planned.
    pub fn duty_of(&self, load: &Load) -> f64 {
        self.operating_modes.get(self.planned_mode_index()).map_or(load.duty, |mode| mode.duty_of(load))
    }

    /// In the mode that is planned.
    pub fn flown_attitude(&self) -> Attitude {
        self.operating_modes.get(self.planned_mode_index()).and_then(|mode| mode.attitude).unwrap_or(self.attitude)
    }

    /// Changes it wherever the planned mode takes it from.
    pub fn set_duty(&mut self, load: usize, duty: f64) {
        let (planned, Some(load)) = (self.planned_mode_index(), self.loads.get_mut(load)) else { return };
        let of_mode = self.operating_modes.get_mut(planned).and_then(|mode| mode.duties.get_mut(&load.name));
        *of_mode.unwrap_or(&mut load.duty) = duty;
    }

    /// Under a name not yet in use.
    pub fn add_load(&mut self, mut load: Load) {
        load.name = unused_name(&load.name, |name| self.loads.iter().any(|other| other.name == name));
        self.loads.push(load);
    }

    /// The first call also makes a mode of the loads as they are.
    pub fn add_operating_mode(&mut self) {
        let is_taken = |modes: &[OperatingMode], name: &str| modes.iter().any(|mode| mode.name == name);
        for _ in 0..if self.operating_modes.is_empty() { 2 } else { 1 } {
            let usual = ["Nominal", "Safe", "Imaging"].into_iter().find(|name| !is_taken(&self.operating_modes, name));
            let name = unused_name(usual.unwrap_or("Mode"), |name| is_taken(&self.operating_modes, name));
            self.operating_modes.push(OperatingMode { name, ..OperatingMode::default() });
        }
    }

    /// The bus and the loads that are ever on, all at full power.
    pub fn peak_fixed_w(&self) -> f64 {
        let used = || self.loads.iter().filter(|load| self.duty_of(load) > 0.0);
        let in_light =
            |light: Light| used().filter(|it| it.light.is_none_or(|it| it == light)).map(Load::full_w).sum::<f64>();
        self.bus_w + in_light(Light::Sunlight).max(in_light(Light::Eclipse))
    }
}
