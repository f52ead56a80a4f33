//! Flies a satellite's whole life with all that it must power, and sums that up as a budget.

use super::balance::{Charge, Scaled, Storage};
use super::life::{DAY_MINUTES, Life, add_to, mean};
use super::required::Required;
use super::result::{Budget, Day, ModeBudget, Share, day_words};
use super::sizing::{Balance, Sizing};
use super::waterfall;
use crate::mission::load::Load;
use crate::mission::{Mission, Satellite};
use crate::physics::power::life::MINUTE_S;
use crate::support::clock::Clock;
use crate::support::error::Error;
use crate::support::sort::Order;
use crate::support::words;

/// The largest loads have their duties sized. Each takes a search of its own.
const MOST_DUTIES_SIZED: usize = 8;
/// Times that the worst days are looked for again, once the tasks have been planned on those found.
const SAMPLING_ROUNDS: usize = 2;

struct Flown<'a> {
    /// From the launch, with the one satellite.
    mission: &'a Mission,
    satellite: &'a Satellite,
    life: Life,
    storage: Storage,
}

pub fn budget(whole: &Mission, index: usize, clock: &mut Clock) -> Result<Budget, Error> {
    let mission = &whole.with_only(index).on_day_of_life(0);
    let satellite = &mission.satellites[0];
    let life = Life::new(mission).map_err(|cause| Error::at(format!("satellites[{index}].orbit"), cause))?;
    let storage = Storage { battery: satellite.battery, model: mission.model, age_years: satellite.age_years };
    let flown = Flown { mission, satellite, life, storage };

    let fixed_w = flown.fixed_w(&|load| satellite.duty_of(load));
    let mut required = Required::new(whole, index);
    required.sample(0, clock);
    let mut rounds_left = SAMPLING_ROUNDS;
    let (load_w, charge, days) = loop {
        let mut load_w = required.load_w(&flown.life);
        add_to(&mut load_w, &fixed_w, 1.0);
        let Balance { supply, load, .. } = flown.balance(&load_w);
        let charge = storage.charge(supply, load);
        let days = flown.days(&load_w, &charge);
        let worst = [charge.worst_minute / DAY_MINUTES, worst_for_energy(&days)];
        if rounds_left == 0 || !worst.map(|day| required.sample(day, clock)).contains(&true) {
            break (load_w, charge, days);
        }
        rounds_left -= 1;
    };
    Ok(flown.summed_up(&required, &load_w, charge, days))
}

/// Of the whole days, as a part of one may be mostly eclipse.
fn worst_for_energy(days: &[Day]) -> usize {
    let spare_w = |day: &usize| days[*day].supply_w - days[*day].load_w;
    (0..days.len() - 1).min_by(|a, b| spare_w(a).total_cmp(&spare_w(b))).unwrap_or(0)
}

fn rounded(value: f64) -> f64 {
    (value * 1e4).round() / 1e4
}

impl Flown<'_> {
    fn shares(&self, load: &Load) -> Vec<f32> {
        self.life.shares(load.light, &load.in_sight_of, None)
    }

    /// The bus and the loads, in each minute.
    fn fixed_w(&self, duty_of: &dyn Fn(&Load) -> f64) -> Vec<f32> {
        let mut fixed_w = vec![self.satellite.bus_w as f32; self.life.minutes()];
        for load in &self.satellite.loads {
            add_to(&mut fixed_w, &self.shares(load), load.full_w() * duty_of(load));
        }
        fixed_w
    }

    /// In the planned mode's attitude.
    fn balance<'a>(&'a self, load_w: &'a [f32]) -> Balance<'a> {
        let supply = Scaled::new(self.life.supply_w(self.satellite.flown_attitude()));
        Balance { storage: self.storage, supply, load: Scaled::new(load_w) }
    }

    fn days(&self, load_w: &[f32], charge: &Charge) -> Vec<Day> {
        let supply_w = self.life.supply_w(self.satellite.flown_attitude());
        let day = |day: usize| {
            // The last may be cut short, and then takes in some of the day before.
            let end = self.life.minutes().min((day + 1) * DAY_MINUTES);
            let of_day = |values: &[f32]| rounded(mean(&values[end.saturating_sub(DAY_MINUTES)..end]));
            Day {
                supply_w: of_day(supply_w),
                load_w: of_day(load_w),
                eclipse_share: of_day(&self.life.dark_share),
                lowest_soc: charge.lowest_soc.get(day).copied().map(rounded),
                beta_deg: self.life.beta_deg.get(day).copied().map(rounded),
            }
        };
        (0..self.life.minutes().div_ceil(DAY_MINUTES)).map(day).collect()
    }

    fn summed_up(&self, required: &Required, load_w: &[f32], charge: Charge, days: Vec<Day>) -> Budget {
        let balance = self.balance(load_w);
        let planned = mode_budget("", balance);
        let worst_time = self.mission.start_time().map(|it| it.plus_s((charge.worst_minute as f64 + 0.5) * MINUTE_S));
        let worst_energy_day = worst_for_energy(&days);
        let usable_share = self.usable_share(balance, worst_energy_day);
        let mut sampled_days: Vec<usize> = required.samples.iter().map(|sample| sample.day).collect();
        sampled_days.sort_unstable();
        let means_w: Vec<f64> = self
            .satellite
            .loads
            .iter()
            .map(|it| it.full_w() * self.satellite.duty_of(it) * mean(&self.shares(it)))
            .collect();
        Budget {
            name: self.satellite.name.clone(),
            closes: planned.closes,
            margin: planned.margin,
            least_battery_wh: balance.least_battery_wh().map(|capacity_wh| (capacity_wh * 1e3).ceil() / 1e3),
            worst_day: worst_time.map(|time| time.iso()[..10].into()),
            worst_battery_day: charge.worst_minute / DAY_MINUTES,
            worst_energy_day,
            modes: self.modes(&planned),
            sizing: if planned.margin.is_some() { self.sizing(balance, &means_w) } else { Vec::new() },
            waterfall: waterfall::stages(self.mission, worst_energy_day, days[worst_energy_day].supply_w, usable_share),
            loads: self.load_shares(&means_w, required),
            cycling: self.storage.battery.map(|_| charge.cycling),
            notes: self.notes(required, &sampled_days),
            sampled_days,
            days,
        }
    }

    /// Tasks count in the planned mode alone.
    fn modes(&self, planned: &ModeBudget) -> Vec<ModeBudget> {
        let mut modes = Vec::new();
        for (index, mode) in self.satellite.operating_modes.iter().enumerate() {
            if index == self.satellite.planned_mode_index() {
                modes.push(ModeBudget { name: mode.name.clone(), ..planned.clone() });
                continue;
            }
            let load_w = self.fixed_w(&|load| mode.duty_of(load));
            let supply = Scaled::new(self.life.supply_w(mode.attitude.unwrap_or(self.satellite.attitude)));
            modes.push(mode_budget(&mode.name, Balance { supply, ..self.balance(&load_w) }));
        }
        modes
    }

    fn sizing(&self, balance: Balance, means_w: &[f64]) -> Vec<Sizing> {
        let (balance, satellite) = (balance.with_margin(self.mission.required_margin()), self.satellite);
        let mut sizing = Vec::from_iter(balance.least_battery());
        if satellite.supply_w.is_none() && satellite.sunlit_w.is_none() {
            sizing.extend(balance.least_cells());
        }
        // A load that is always on, such as the computer, has no duty to trade.
        let is_switched =
            |load: &Load| satellite.duty_of(load) < 1.0 || load.light.is_some() || !load.in_sight_of.is_empty();
        let mut switched: Vec<usize> =
            (0..means_w.len()).filter(|&index| is_switched(&satellite.loads[index])).collect();
        switched.order_by(|&a, &b| means_w[b].total_cmp(&means_w[a]));
        for index in switched.into_iter().take(MOST_DUTIES_SIZED) {
            let load = &satellite.loads[index];
            let duty = balance.most_duty(&self.shares(load), load.full_w(), satellite.duty_of(load));
            sizing.extend(duty.map(|duty| Sizing::Duty { load: index, duty }));
        }
        sizing
    }

    /// Of the supply that the loads take on this day, the share that is not lost on its way through the battery.
    fn usable_share(&self, balance: Balance, day: usize) -> f64 {
        let both = balance.supply.watts.iter().zip(balance.load.watts).skip(day * DAY_MINUTES).take(DAY_MINUTES);
        let (mut used, mut stored) = (0.0, 0.0);
        for (supply_w, load_w) in both {
            used += f64::from(*load_w);
            stored += f64::from(load_w - supply_w).max(0.0);
        }
        if used == 0.0 { 1.0 } else { used / (used + stored * (self.storage.round_trip_factor() - 1.0)) }
    }

    fn load_shares(&self, means_w: &[f64], required: &Required) -> Vec<Share> {
        let of_loads = self.satellite.loads.iter().zip(means_w).map(|(load, &mean_w)| (&load.name[..], mean_w));
        let others = [("Bus", self.satellite.bus_w), ("Required tasks", mean(&required.load_w(&self.life)))];
        let all = of_loads.chain(others.into_iter().filter(|other| other.1 > 0.0));
        let mut shares: Vec<Share> =
            all.map(|(name, mean_w)| Share { name: name.into(), mean_w: rounded(mean_w) }).collect();
        shares.order_by(|a, b| b.mean_w.total_cmp(&a.mean_w));
        shares
    }

    fn notes(&self, required: &Required, sampled_days: &[usize]) -> Vec<String> {
        let dates =
            |days: &[usize]| words::list(&days.iter().map(|&day| day_words(self.mission, day)).collect::<Vec<_>>());
        let mut notes = Vec::new();
        if !sampled_days.is_empty() {
            notes.push(format!(
                "Tasks count for the least that their rules allow, as planned on {}.",
                dates(sampled_days)
            ));
        }
        if !required.failed_days.is_empty() {
            let effect =
                if sampled_days.is_empty() { "The tasks are left out of this budget" } else { "Other days stand in" };
            notes.push(format!(
                "No plan was found that keeps the tasks' rules on {}. {effect}.",
                dates(&required.failed_days)
            ));
        }
        if self.satellite.supply_w.is_some() || self.satellite.access.is_some() {
            notes.push(
                "The supply or the windows that the mission lists are taken to repeat for the whole life.".into(),
            );
        }
        notes
    }
}

fn mode_budget(name: &str, balance: Balance) -> ModeBudget {
    ModeBudget {
        name: name.into(),
        closes: balance.closes(),
        margin: balance.margin().map(|margin| (margin * 1e4).floor() / 1e4),
        supply_w: rounded(mean(balance.supply.watts)),
        load_w: rounded(mean(balance.load.watts)),
    }
}
