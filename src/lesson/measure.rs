//! The figures that a lesson can quote or ask for.

use crate::analysis::budget::Budget;
use crate::analysis::plan::{Plan, schedule_of};
use crate::job::Answer;
use crate::mission::{Mission, Power, Purpose};
use crate::planner::check::schedule::replay;
use crate::planner::problem::ground::Visit;
use crate::support::words;

/// A mission, and what the solver made of it.
pub struct Facts<'a> {
    pub mission: &'a Mission,
    pub power: &'a [Power],
    pub answer: &'a Answer,
    /// By satellite and step; empty unless the lesson needs them.
    pub value_per_wh: &'a [Vec<f64>],
    /// The first satellite's, if the lesson needs it.
    pub budget: Option<&'a Budget>,
}

/// What a measure takes beyond the plan.
#[derive(Clone, Copy, PartialEq)]
pub enum Extra {
    Prices,
    Budget,
}

pub struct Measure {
    pub name: &'static str,
    pub label: &'static str,
    pub unit: &'static str,
    decimals: usize,
    of: fn(&Facts) -> Option<f64>,
}

impl Facts<'_> {
    fn plan(&self) -> Option<&Plan> {
        self.answer.schedule()
    }

    fn charges(&self) -> Option<impl Iterator<Item = f64>> {
        Some(self.plan()?.satellites.first()?.soc.iter().map(|soc| 100.0 * soc))
    }

    fn hand_share(&self) -> Option<f64> {
        let replay = replay(&self.mission.problem(self.power), &self.mission.drawn());
        replay.faults.is_empty().then_some(100.0 * replay.objective / self.plan()?.objective?)
    }

    /// The charge at the end if the tasks ran as planned, and the radio sent through every pass.
    fn final_charge_apart(&self) -> Option<f64> {
        let problem = self.mission.clone().for_purpose(Purpose::All).problem(self.power);
        let planned = &self.plan()?.satellites;
        let (mut schedule, _) = schedule_of(&problem, Some(planned).filter(|it| !it.is_empty())?);
        for (timetable, satellite) in schedule.iter_mut().zip(&problem.satellites) {
            let links = &satellite.payload.as_ref()?.links;
            timetable.contacts = links.iter().map(|link| Visit { site: link.station, run: link.span }).collect();
        }
        Some(100.0 * replay(&problem, &schedule).satellites.first()?.soc.last()?)
    }

    fn urgent_observed(&self) -> Option<f64> {
        let targets =
            self.answer.imaging()?.observations.iter().map(|it| &self.mission.imaging.targets[it.target_index]);
        Some(targets.filter(|target| target.urgent && target.arrives_s > 0.0).count() as f64)
    }
}

const fn measure(
    name: &'static str,
    label: &'static str,
    (unit, decimals): (&'static str, usize),
    of: fn(&Facts) -> Option<f64>,
) -> Measure {
    Measure { name, label, unit, decimals, of }
}

const PLAIN: (&str, usize) = ("", 0);

#[rustfmt::skip]
pub(super) const MEASURES: &[Measure] = &[
    measure("value", "Value", PLAIN, |it| it.plan()?.objective),
    measure("earned", "Value before wear", PLAIN, |it| it.plan()?.parts.map(|parts| parts.shared + parts.individual + parts.redundancy)),
    measure("shared", "Shared (A)", PLAIN, |it| Some(it.plan()?.parts?.shared)),
    measure("individual", "Individual (B)", PLAIN, |it| Some(it.plan()?.parts?.individual)),
    measure("period", "Orbit period", (" min", 1), |it| Some(it.power[0].period_s? / 60.0)),
    measure("eclipse", "Time in eclipse", (" min", 1), |it| Some(it.power[0].eclipses.iter().fold(0.0, |sum, it| sum + it.exit_s - it.entry_s) / 60.0)),
    measure("altitude", "Altitude", (" km", 0), |it| {
        let elements = it.mission.satellites[0].orbit.as_ref()?.as_elements(it.mission.start_time()?)?;
        Some(elements.semi_major_axis_km * (1.0 + elements.eccentricity) - crate::physics::orbit::EARTH_RADIUS_KM)
    }),
    measure("supply", "Mean supply", (" W", 2), |it| Some(it.power[0].supply_w.iter().sum::<f64>() / it.mission.steps as f64)),
    measure("cells", "Area of cells", (" cm²", 0), |it| Some(it.mission.satellites[0].body.panels().iter().map(|panel| panel.area_cm2).sum())),
    measure("swing", "Swing of the charge", ("%", 1), |it| Some(it.charges()?.reduce(f64::max)? - it.charges()?.reduce(f64::min)?)),
    measure("lowest", "Lowest charge", ("%", 1), |it| it.charges()?.reduce(f64::min)),
    measure("margin", "Margin", ("%", 1), |it| Some((1000.0 * (it.budget?.margin? + 3e-4)).floor() / 10.0)),
    measure("load", "Mean load", (" W", 2), |it| Some(it.budget?.loads.iter().map(|load| load.mean_w).sum())),
    measure("battery", "Battery", (" Wh", 1), |it| Some(it.mission.satellites[0].battery.map_or(0.0, |battery| battery.full_wh()))),
    measure("hand", "Your valid plan, against the best", ("%", 1), |it| it.hand_share()),
    measure("price", "Highest price of energy", (" per Wh", 0), |it| it.value_per_wh.iter().flatten().copied().reduce(f64::max)),
    measure("received", "Data received", (" MB", 2), |it| Some(it.answer.downlink()?.received_bits / words::BITS_PER_MB)),
    measure("greedy", "Greedy method", (" MB", 2), |it| Some(it.answer.downlink()?.greedy_bits / words::BITS_PER_MB)),
    measure("stations", "Stations", PLAIN, |it| Some(it.mission.stations.len() as f64)),
    measure("cheapest", "Cheapest link", (" µJ/bit", 0), |it| it.mission.stations.iter().map(|it| 1e6 * it.energy_j_per_bit).reduce(f64::min)),
    measure("profit", "Profit", PLAIN, |it| Some(it.answer.imaging()?.profit)),
    measure("bound", "Bound", PLAIN, |it| Some(it.answer.imaging()?.bound)),
    measure("urgent", "Urgent requests observed", PLAIN, |it| it.urgent_observed()),
    measure("final", "Final charge", ("%", 0), |it| it.charges()?.last()),
    measure("apart", "Final charge, planned apart", ("%", 0), |it| it.final_charge_apart()),
    measure("tasks", "Value of the tasks", PLAIN, |it| it.plan()?.parts.map(|parts| parts.shared + parts.individual)),
    measure("delivered", "Data delivered", (" MB", 0), |it| Some(it.plan()?.delivered_bits() / words::BITS_PER_MB)),
];

impl Measure {
    pub fn named(name: &str) -> Option<&'static Self> {
        MEASURES.iter().find(|measure| measure.name == name)
    }

    pub fn extra(&self) -> Option<Extra> {
        match self.name {
            "price" => Some(Extra::Prices),
            "margin" | "load" => Some(Extra::Budget),
            _ => None,
        }
    }

    /// Rounded as it is shown, so that a goal is judged on what the student sees.
    pub fn of(&self, facts: &Facts) -> Option<f64> {
        format!("{:.*}", self.decimals, (self.of)(facts)?).parse().ok()
    }

    pub fn show(&self, value: Option<f64>) -> String {
        value.map_or("none".into(), |value| words::number(value, self.decimals) + self.unit)
    }
}
