//! The missions that each ready-made study plans.

use serde_json::json;

use super::Case;
use super::topic::Topic;
use crate::job::{Options, Question, Request};
use crate::mission::constellation::Constellation;
use crate::mission::ground::DownlinkObjective;
use crate::mission::values::Body;
use crate::mission::{Mission, Power, Purpose, Satellite};
use crate::physics::power::attitude::Attitude;
use crate::physics::power::battery::Battery;
use crate::physics::power::panels::Size;
use crate::planner::imaging::Method;
use crate::planner::report::Engine;
use crate::support::error::Error;
use crate::support::words;

const METHODS: [(Method, &str); 3] = [(Method::Ga, "GA"), (Method::Iga, "IGA"), (Method::Best, "Best")];
const RUNS: u32 = 20;
const WEAR_ORBITS: usize = 20;
const ATTITUDES: [(&str, Attitude); 4] =
    [("Nadir", Attitude::Nadir), ("Ram", Attitude::Ram), ("Sun", Attitude::Sun), ("Magnetic", Attitude::Magnetic)];
const BODIES: [(&str, Size); 5] =
    [("1U", Size::U1), ("2U", Size::U2), ("3U", Size::U3), ("6U", Size::U6), ("12U", Size::U12)];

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
    let kinds = |names: &[&str], change: &dyn Fn(&mut Satellite, usize)| {
        let change =
            |variant: &mut Mission, x: f64| variant.satellites.iter_mut().for_each(|it| change(it, x as usize));
        let cases: Vec<Case> = each((0..names.len()).map(|index| index as f64).collect(), &change);
        cases.into_iter().zip(names).map(|(case, &name)| Case { label: Some(name.into()), ..case }).collect()
    };
    Ok(match topic {
        Topic::Front(_) | Topic::SmallestBattery => Vec::new(),
        Topic::Sweep(setting, values) => {
            let mut values = values.clone();
            values.dedup();
            let case = |x: f64| {
                let value = if setting.is_whole && x >= 0.0 { json!(x as u64) } else { json!(x) };
                Ok(Case::new(x, mission.with_setting(&setting.path, value)?, options))
            };
            return values.into_iter().map(case).collect();
        }
        Topic::Year => {
            let case = |first: usize| Case {
                x: first as f64,
                label: None,
                request: Request {
                    mission: mission.clone(),
                    options,
                    question: Question::Season(first..(first + 92).min(366)),
                },
            };
            (0..366).step_by(92).map(case).collect()
        }
        Topic::Attitude | Topic::Body
            if mission.satellites.iter().all(|it| it.supply_w.is_some() || it.sunlit_w.is_some()) =>
        {
            return Err(Error::new(
                "the supply is given, so panels and attitude change nothing. Set its source to solar panels",
            ));
        }
        Topic::Attitude => kinds(&ATTITUDES.map(|it| it.0), &|satellite, index| {
            satellite.attitude = ATTITUDES[index].1;
            satellite.operating_modes.iter_mut().for_each(|mode| mode.attitude = None);
        }),
        Topic::Body => {
            kinds(&BODIES.map(|it| it.0), &|satellite, index| satellite.body = Body::Standard(BODIES[index].1))
        }
        Topic::Battery => {
            let mut cases: Vec<Case> = kinds(&["Battery", "None", "None, runs optional"], &|satellite, index| {
                satellite.battery = (index == 0).then(|| satellite.battery.unwrap_or_default());
            });
            // Most missions ask for something in eclipse, and then have no plan at all without one.
            for task in cases[2].request.mission.every_task() {
                (task.starts.0, task.period.1, task.total_starts.0, task.concurrent.0) = Default::default();
                (task.pinned, task.throughout_passes_of) = Default::default();
            }
            cases
        }
        Topic::Wear | Topic::Current => {
            let (satellite, none) = (&mission.satellites[0], "there is no battery to study. Add one");
            let (battery, tasks) =
                (satellite.battery.ok_or(Error::at("satellites[0].battery", none))?, || mission.tasks_of(satellite));
            let peak_a = (satellite.peak_fixed_w() + tasks().map(|task| task.peak_power_w()).sum::<f64>()).max(0.1)
                / battery.voltage_v;
            let worth: f64 = tasks().map(|task| task.all_modes()[0].priority.by_step(1)[0].abs()).sum();
            let batteries = |variant: &mut Mission, change: &dyn Fn(&mut Battery)| {
                variant.satellites.iter_mut().filter_map(|it| it.battery.as_mut()).for_each(change)
            };
            if *topic == Topic::Current {
                let limits_a = [0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.6, 1.0].map(|share| two_figures(share * peak_a));
                each(limits_a.into(), &|variant, limit_a| {
                    batteries(variant, &|battery| battery.max_current_a = limit_a)
                })
            } else {
                // At the last, an amp through the battery costs what it earns on average.
                let whole: Vec<Case> = each(
                    [0.0, 0.25, 0.5, 1.0].map(|share| two_figures(share * worth / peak_a)).into(),
                    &|variant, penalty| {
                        if variant.purpose == Purpose::All {
                            variant.set_horizon(variant.steps_in_orbit().map_or(variant.steps, |it| WEAR_ORBITS * it));
                        } else {
                            variant.set_rules_per_orbit(true);
                            variant.set_steps(WEAR_ORBITS * variant.orbit_steps.unwrap_or(1));
                        }
                        batteries(variant, &|battery| battery.wear_penalty = Some(penalty));
                    },
                );
                // The thesis's method is the baseline. It knows only tasks.
                let mut baseline = if mission.purpose == Purpose::All { Vec::new() } else { whole.clone() };
                baseline.iter_mut().for_each(|case| case.request.options.engine = Engine::OrbitByOrbit);
                [whole, baseline].concat()
            }
        }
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
        Topic::Methods if mission.is_agile() => {
            return Err(Error::new(
                "the genetic algorithms know neither fleets nor turns. Open the example imaging-1 to compare them",
            ));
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
        Topic::Fairness => {
            if mission.satellites.len() == 1 {
                return Err(Error::new("one satellite has no one to share with. Build a constellation first"));
            }
            let case = |(place, (downlink_objective, name)): (usize, (DownlinkObjective, &str))| Case {
                label: Some(name.into()),
                ..Case::new(place as f64, Mission { downlink_objective, ..mission.clone() }, options)
            };
            let objectives = [(DownlinkObjective::Total, "Most data"), (DownlinkObjective::Fair, "Fair share")];
            objectives.into_iter().enumerate().map(case).collect()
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

fn two_figures(value: f64) -> f64 {
    format!("{value:.1e}").parse().unwrap_or(value)
}

/// For each satellite, the bus load that leaves nothing to spare.
fn most_bus_w(mission: &Mission, power: &[Power]) -> Vec<f64> {
    let most_w = |(satellite, power): (&Satellite, &Power)| {
        let (mut trial, mut holds_w) = (satellite.clone(), 0.0);
        let mut fails_w = power.supply_w.iter().copied().fold(0.0, f64::max);
        for _ in 0..24 {
            trial.bus_w = (holds_w + fails_w) / 2.0;
            *(if mission.surplus(&trial, power).shortfall().is_none() { &mut holds_w } else { &mut fails_w }) =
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
