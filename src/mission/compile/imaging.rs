//! From a mission to an imaging problem.

use super::power::seen_spans_s;
use crate::mission::{Mission, Power, limits};
use crate::physics::orbit::time::DAY_S;
use crate::physics::power::buffer::{Buffer, Surplus};
use crate::planner::imaging::misses::Miss;
use crate::planner::problem::imaging as problem;
use crate::planner::problem::imaging::{Link, Problem, Window};
use crate::support::error::Error;

/// The mean gain in each whole second.
fn by_second(buffer: &Buffer, horizon_s: usize) -> Buffer {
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

impl Mission {
    /// The fastest station in sight, in each whole second.
    fn links(&self, power: &Power, surplus: &Surplus) -> Vec<Link> {
        let windows = self.downlink_windows(0, power, surplus);
        let mut edges_s: Vec<usize> =
            windows.iter().flat_map(|it| [it.from_s.ceil() as usize, it.to_s as usize]).collect();
        edges_s.sort_unstable();
        edges_s.dedup();
        let link = |edges_s: &[usize]| {
            let open = windows.iter().filter(|it| it.from_s <= edges_s[0] as f64 && edges_s[1] as f64 <= it.to_s);
            let best =
                open.max_by(|a, b| a.received_bps.total_cmp(&b.received_bps).then(b.drawn_w.total_cmp(&a.drawn_w)))?;
            Some(Link { from_s: edges_s[0], to_s: edges_s[1], received_bps: best.received_bps, drawn_w: best.drawn_w })
        };
        edges_s.windows(2).filter_map(link).collect()
    }

    /// For the first satellite. With it comes, for each target that has no window, the reason.
    pub(crate) fn imaging_problem(&self, power: &Power) -> Result<(Problem, Vec<Option<Miss>>), Error> {
        let (imaging, satellite) = (&self.imaging, &self.satellites[0]);
        if self.horizon_s() > limits::MAX_IMAGING_DAYS * DAY_S || self.horizon_s() < 1.0 {
            let most = limits::MAX_IMAGING_DAYS;
            return Err(Error::at("steps", format!("imaging is planned for 1 s to {most} days. Change the horizon")));
        }
        self.check_pairs("imaging.targets", imaging.targets.len())?;
        let flown = self.track(0)?.zip(power.period_s);
        let (track, period_s) =
            flown.ok_or(Error::at("satellites[0].orbit", "is missing, and imaging needs one. Give an orbit"))?;
        let (surplus, horizon_s) = (self.surplus(satellite, power), self.horizon_s() as usize);
        let (mut targets, mut windows, mut blind) = (Vec::new(), Vec::new(), Vec::new());
        for (index, target) in imaging.targets.iter().enumerate() {
            let duration_s = target.duration_s.ceil() as usize;
            let starts = |&(from_s, to_s): &(f64, f64)| {
                let (first_s, last_s) = (from_s.ceil() as usize, (to_s as usize).checked_sub(duration_s)?);
                (first_s <= last_s).then_some(Window { target: index, first_s, last_s })
            };
            let load_w = target.energy_j * self.load_factor() / duration_s as f64;
            let seen_s = seen_spans_s(&track, target);
            let lit_s = self.lit_spans_s(target, &seen_s);
            let powered_s: Vec<_> = lit_s.iter().flat_map(|&span_s| self.powered_s(&surplus, load_w, span_s)).collect();
            let stages = [(&seen_s, Miss::TooBrief), (&lit_s, Miss::Night), (&powered_s, Miss::NoPower)];
            let failed = stages.into_iter().find(|(spans_s, _)| spans_s.iter().all(|it| starts(it).is_none()));
            blind.push(failed.map(|(_, miss)| if seen_s.is_empty() { Miss::NeverVisible } else { miss }));
            windows.extend(powered_s.iter().filter_map(starts));
            targets.push(problem::Target {
                profit: target.profit,
                duration_s,
                energy_j: target.energy_j * self.load_factor() * surplus.cost,
                memory_bits: target.memory_bits,
                arrives_s: target.arrives_s.ceil() as usize,
                cancelled_s: target.cancelled_s.map_or(horizon_s, |time_s| time_s.ceil() as usize),
                urgent: target.urgent,
            });
        }
        if windows.iter().map(|it| (it.last_s + 1 - it.first_s) as f64).sum::<f64>() > limits::MAX_WINDOW_S {
            let fix = "Raise their minimum elevations, shorten the horizon, or remove some";
            return Err(Error::at(
                "imaging.targets",
                format!("they are in sight for too long in all to be planned. {fix}"),
            ));
        }
        windows.sort_by_key(|window| window.first_s);
        let problem = Problem {
            energy_j: by_second(&surplus.energy, horizon_s),
            capacity_bits: satellite.data.capacity_bits,
            initial_bits: satellite.data.initial_bits,
            links: self.links(power, &surplus),
            targets,
            windows,
            lookahead_s: (imaging.lookahead_orbits * period_s).round() as usize,
            unit_s: (imaging.unit_orbits * period_s).round() as usize,
        };
        Ok((problem, blind))
    }
}
