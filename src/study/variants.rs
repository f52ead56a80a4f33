//! The missions that each ready-made study plans.

use super::{Case, Topic};
use crate::imaging::Method;
use crate::job::Options;
use crate::mission::constellation::Constellation;
use crate::mission::{Mission, Power};
use crate::{Error, words};

const METHODS: [(Method, &str); 3] = [(Method::Ga, "GA"), (Method::Iga, "IGA"), (Method::Best, "Best")];
const RUNS: u32 = 20;

pub fn cases(mission: &Mission, power: &[Power], topic: &Topic, options: Options) -> Result<Vec<Case>, Error> {
    let each = |mut values: Vec<f64>, change: &dyn Fn(&mut Mission, f64)| {
        values.dedup();
        let case = |x: f64| {
            let mut variant = mission.clone();
            change(&mut variant, x);
            Case::new(x, variant, options)
        };
        values.into_iter().map(case).collect()
    };
    Ok(match topic {
        Topic::Front(_) => Vec::new(),
        Topic::Satellites => {
            let (now, most) = (mission.satellites.len(), mission.satellites.len().max(5));
            let counts = (0..6).map(|point| (1 + (point * (most - 1)).div_ceil(5)) as f64).collect();
            each(counts, &|variant, count| {
                if count as usize != now {
                    variant.set_count(count as usize)
                }
            })
        }
        Topic::Redundancy => {
            if !mission.shared_tasks.iter().any(|task| task.redundant) {
                return Err(Error::new(
                    "no shared task is redundant, so the weight changes nothing. Mark one as redundant",
                ));
            }
            each((0..10).map(|point| f64::from(2 * point)).collect(), &|variant, it| variant.redundancy_weight = it)
        }
        Topic::EnergyRate => {
            let (limits_w, enough_w) = (most_bus_w(mission, power), radio_w(mission, power)?);
            let spare_w = [0.05, 0.15, 0.3, 0.5, 0.75, 1.2].map(|share| two_figures(share * enough_w));
            each(spare_w.into(), &|variant, spare_w| {
                for (satellite, limit_w) in variant.satellites.iter_mut().zip(&limits_w) {
                    satellite.bus_w = ((limit_w - spare_w).max(0.0) * 1e4).floor() / 1e4;
                }
            })
        }
        Topic::DataRate => {
            if mission.satellites.iter().all(|satellite| satellite.data.rate_bps == 0.0) {
                return Err(Error::new("no satellite collects data, so there is no rate to vary. Give a data rate"));
            }
            each(vec![0.1, 0.25, 0.5, 0.75, 1.0, 2.0], &|variant, times| {
                variant.satellites.iter_mut().for_each(|satellite| satellite.data.rate_bps *= times)
            })
        }
        Topic::Methods => {
            let case = |(place, seed): (usize, u32)| {
                let (mut variant, (method, name)) = (mission.clone(), METHODS[place]);
                (variant.imaging.method, variant.imaging.seed) = (method, seed);
                // Side by side, so that equal results do not hide one another.
                let x = place as f64 + 0.6 * (f64::from(seed) / f64::from(RUNS + 1) - 0.5);
                Case { label: Some(name.into()), ..Case::new(x, variant, options) }
            };
            (1..=RUNS).flat_map(|seed| (0..METHODS.len()).map(move |place| (place, seed))).map(case).collect()
        }
        Topic::Spacing => {
            if mission.satellites.len() == 1 {
                return Err(Error::new("one satellite has no spacing. Build a constellation first"));
            }
            let pattern = mission.constellation.clone().unwrap_or(Constellation::new(mission.satellites.len(), 1, 0));
            each(vec![1.0, 5.0, 10.0], &|variant, minutes| {
                variant.set_constellation(Constellation { spacing_s: Some(60.0 * minutes), ..pattern.clone() })
            })
        }
    })
}

pub fn two_figures(value: f64) -> f64 {
    format!("{value:.1e}").parse().unwrap_or(value)
}

/// For each satellite, the bus load that leaves nothing to spare.
fn most_bus_w(mission: &Mission, power: &[Power]) -> Vec<f64> {
    let most_w = |(satellite, power): (&crate::mission::Satellite, &Power)| {
        let (mut trial, mut holds_w) = (satellite.clone(), 0.0);
        let mut fails_w = power.supply_w.iter().copied().fold(0.0, f64::max);
        for _ in 0..24 {
            trial.bus_w = (holds_w + fails_w) / 2.0;
            *(if mission.spare(&trial, power).shortfall().is_none() { &mut holds_w } else { &mut fails_w }) =
                trial.bus_w;
        }
        holds_w
    };
    mission.satellites.iter().zip(power).map(most_w).collect()
}

/// The mean power of a radio that is on whenever a station is in sight.
fn radio_w(mission: &Mission, power: &[Power]) -> Result<f64, Error> {
    let mut joules = 0.0;
    for power in power {
        let mut until_s = 0.0f64;
        for pass in &power.passes {
            let station = &mission.stations[pass.site];
            joules += station.rate_bps * station.energy_j_per_bit * (pass.set_s - pass.rise_s.max(until_s)).max(0.0);
            until_s = until_s.max(pass.set_s);
        }
    }
    let none =
        || format!("in {} no pass costs any energy, so there is nothing to vary", words::span(mission.horizon_s()));
    (joules > 0.0).then(|| joules / mission.horizon_s() / power.len() as f64).ok_or_else(|| Error::new(none()))
}
