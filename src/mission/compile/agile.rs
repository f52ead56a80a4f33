//! From a mission to the problem of imaging by a fleet that has to turn.

use super::imaging::by_second;
use crate::mission::{Mission, Power, limits};
use crate::physics::orbit::turning::Sight;
use crate::physics::power::buffer::Surplus;
use crate::planner::imaging::misses::Miss;
use crate::planner::problem::agile::{Imager, Problem, Request, Stretch};
use crate::planner::problem::imaging::{Link, Window};
use crate::support::error::Error;

impl Mission {
    /// `most_w` is the most that is ever drawn at once; a limit above it cuts no stretch.
    fn stretches(&self, surplus: &Surplus, links: &[Link], most_w: f64) -> Vec<Stretch> {
        let gains_w = by_second(&surplus.energy, self.horizon_s() as usize).gain_per_s;
        let (mut stretches, mut links) = (Vec::<Stretch>::new(), links.iter().peekable());
        for (second, gain_w) in gains_w.into_iter().enumerate() {
            while links.next_if(|link| link.to_s <= second).is_some() {}
            let link = links.peek().map(|&&link| link).filter(|link| link.from_s <= second);
            let first = ((second as f64 / self.step_s) as usize).min(self.steps - 1);
            let steps = first..self.steps_in((second + 1) as f64).clamp(first + 1, self.steps);
            let max_load_w = surplus.max_load_w[steps].iter().copied().fold(most_w, f64::min);
            let next = Stretch { to_s: second + 1, gain_w, max_load_w, link };
            match stretches.last_mut() {
                Some(last) if Stretch { to_s: next.to_s, ..*last } == next => last.to_s = next.to_s,
                _ => stretches.push(next),
            }
        }
        stretches
    }

    fn imager(&self, index: usize, power: &Power, blind: &mut [Option<Miss>]) -> Result<Imager, Error> {
        let (satellite, track) = (&self.satellites[index], self.imaging_track(index)?);
        let (surplus, mut windows) = (self.surplus(satellite, power), Vec::new());
        for (target, blind) in blind.iter_mut().enumerate() {
            let miss =
                self.chances(satellite, track.as_ref(), &surplus, target).map(|found| windows.extend(found)).err();
            *blind = blind.zip(miss).map(|(before, now)| before.max(now));
        }
        windows.sort_by_key(|window: &Window| window.first_s);
        let loads_w: Vec<f64> = self.requests(satellite, &surplus).iter().map(|request| request.load_w).collect();
        let slew_w = satellite.sensor.slew_w * self.load_factor();
        let most_w = loads_w.iter().copied().fold(slew_w, f64::max);
        Ok(Imager {
            agility: satellite.sensor.agility(),
            sight: track.zip(self.start_time()).map(|(track, start)| Sight { track, start }),
            ready_s: satellite.sensor.ready_s.ceil() as usize,
            slew_w,
            loads_w,
            windows,
            stretches: self.stretches(&surplus, &self.links(power, &surplus, most_w), most_w),
            initial_j: surplus.energy.initial,
            min_j: surplus.energy.min,
            max_j: surplus.energy.max,
            final_min_j: surplus.energy.final_min,
            cost: surplus.cost,
            capacity_bits: satellite.data.capacity_bits,
            initial_bits: satellite.data.initial_bits,
        })
    }

    /// With it comes, for each target that has no window, the reason.
    pub(crate) fn agile_problem(&self, power: &[Power]) -> Result<(Problem, Vec<Option<Miss>>), Error> {
        self.check_imaging_size()?;
        let (horizon_s, grid_s) = (self.horizon_s() as usize, self.imaging.grid_s as usize);
        let (mut imagers, mut blind) = (Vec::new(), vec![Some(Miss::NoSensor); self.imaging.targets.len()]);
        let mut starts = 0;
        for (index, power) in power.iter().enumerate().take(self.imagers().len()) {
            let imager = self.imager(index, power, &mut blind)?;
            starts += imager.windows.iter().map(|it| (it.last_s - it.first_s) / grid_s + 1).sum::<usize>();
            if starts > limits::MAX_STARTS {
                let fix = "Raise this, limit the angle off nadir, shorten the horizon, or remove some targets";
                let most = limits::MAX_STARTS / 1_000_000;
                return Err(Error::at(
                    "imaging.grid_s",
                    format!("leaves over {most} million times to start at. {fix}"),
                ));
            }
            imagers.push(imager);
        }
        let (lookahead_s, unit_s) = self.rolling_s(&power[0]);
        let request = |target: &crate::mission::imaging::Target| {
            let arrives_s = target.arrives_s.ceil() as usize;
            Request {
                site: target.site(),
                profit: target.profit,
                duration_s: target.duration_s.ceil() as usize,
                memory_bits: target.memory_bits,
                heard_s: if target.urgent { arrives_s } else { arrives_s.next_multiple_of(unit_s) },
                cancelled_s: target.cancelled_s.map_or(horizon_s, |time_s| time_s.ceil() as usize),
                urgent: target.urgent,
            }
        };
        let requests = self.imaging.targets.iter().map(request).collect();
        Ok((Problem { horizon_s, grid_s, lookahead_s, requests, imagers }, blind))
    }
}
