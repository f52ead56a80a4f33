//! A study's points as figures: what its charts, its table and its CSV file all show.

use std::sync::Arc;

use super::topic::Topic;
use super::{Point, Study};
use crate::analysis::plan::Plan;
use crate::analysis::usage::Usage;
use crate::formats::sheet::{Cell, Sheet};
use crate::job::Answer;
use crate::mission::Mission;
use crate::mission::{Power, Purpose};
use crate::planner::check::schedule::Parts;
use crate::planner::report::Status;
use crate::support::words;

#[derive(Clone, Debug, PartialEq)]
pub struct Row {
    pub x: f64,
    pub label: Option<String>,
    /// `None` where nothing was planned.
    pub status: Option<Status>,
    /// One for each measure; none without a plan. A baseline that found no plan is NaN.
    pub values: Vec<f64>,
    mission: Arc<Mission>,
    day: usize,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Report {
    pub x_label: String,
    /// With their units.
    pub measures: Vec<String>,
    /// Each chart's measures.
    pub charts: Vec<Vec<usize>>,
    /// The measures that are the bins of a histogram of the charge, each with its middle in per cent.
    pub bins: Vec<(usize, f64)>,
    pub rows: Vec<Row>,
    /// The worst of the points'.
    pub gap: f64,
    /// The row that the study was looking for: what to call it, and its index.
    pub finding: Option<(String, usize)>,
}

const PARTS: &[&str] = &["Shared (A)", "Individual (B)", "Redundancy (C)"];
const SCHEDULE: &[&str] =
    &["Value", "Value before wear", "Lowest charge (%)", "Used (Wh)", "Stored (Wh)", "Wasted (Wh)"];
/// These follow [`SCHEDULE`]: in the one plan, and in the wear study of tasks alone.
const ONE_PLAN: &[&str] = &["Images", "Delivered (MB)"];
const BASELINE: &[&str] = &["The same, one orbit at a time"];
const DOWNLINK: &[&str] = &["Received (MB)", "Greedy (MB)", "Gain over greedy (%)"];
const FAIRNESS: &[&str] = &["Received (MB)", "Least served (MB)", "Best served (MB)"];
const IMAGING: &[&str] = &["Profit", "Time (ms)", "Bound"];
const YEAR: &[&str] = &["Mean supply (W)", "Eclipse (%)", "Beta angle (°)"];
const BINS: usize = 20;

impl Row {
    pub fn value(&self, measure: usize) -> Option<f64> {
        self.values.get(measure).copied().filter(|value| !value.is_nan())
    }

    /// What a click on it opens.
    pub fn mission(&self) -> Mission {
        self.mission.on_day(self.day)
    }
}

/// The measures of [`SCHEDULE`], then `more`, and the share of the time in each bin of charge.
fn schedule_values(mission: &Mission, plan: &Plan, more: Vec<f64>) -> Option<Vec<f64>> {
    let (parts, mut energy_wh, mut bins) = (plan.parts?, [0.0; 3], [0.0; BINS]);
    for (index, satellite) in plan.satellites.iter().enumerate() {
        let power = Power { supply_w: satellite.supply_w.clone(), ..Power::default() };
        let own_wh = Usage::new(mission, index, &power, satellite).energy_wh;
        (0..3).for_each(|kind| energy_wh[kind] += own_wh[kind]);
    }
    let charges = || plan.satellites.iter().flat_map(|satellite| &satellite.soc);
    let (count, lowest) = (charges().count() as f64, charges().copied().reduce(f64::min).unwrap_or(0.0));
    charges().for_each(|soc| bins[((soc * BINS as f64 + 1e-6) as usize).min(BINS - 1)] += 100.0 / count);
    Some([&[plan.objective?, earned(parts), 100.0 * lowest][..], &energy_wh, &more, &bins].concat())
}

fn earned(parts: Parts) -> f64 {
    parts.shared + parts.individual + parts.redundancy + parts.images + parts.data
}

impl Study {
    /// The values of [`ONE_PLAN`] or [`BASELINE`], where the study has them.
    fn further_values(&self, point: &Point, plan: &Plan) -> Vec<f64> {
        if self.mission.purpose == Purpose::All {
            return vec![plan.images() as f64, plan.delivered_bits() / words::BITS_PER_MB];
        }
        let baseline = self.finished.iter().find(|other| other.is_baseline() && other.case.x == point.case.x);
        let value = baseline.and_then(Point::parts).map_or(f64::NAN, earned);
        Vec::from_iter((self.topic == Topic::Wear).then_some(value))
    }

    fn rows_of(&self, point: &Point) -> Vec<Row> {
        let (mission, status) = (Arc::new(point.mission().clone()), Some(point.answer.summary(point.mission()).status));
        let row = Row { x: point.case.x, label: point.case.label.clone(), status, values: Vec::new(), mission, day: 0 };
        let values = match &point.answer {
            Answer::Season(days) => {
                let values =
                    |it: &crate::mission::season::Day| vec![it.supply_w, 100.0 * it.eclipse_share, it.beta_deg];
                return days
                    .iter()
                    .map(|it| Row { x: it.day as f64, day: it.day, status: None, values: values(it), ..row.clone() })
                    .collect();
            }
            _ if !point.has_plan() => None,
            Answer::Schedule(plan) if self.topic.needs_shared_tasks() => {
                plan.parts.map(|it| vec![it.shared, it.individual, it.redundancy])
            }
            Answer::Schedule(plan) => schedule_values(point.mission(), plan, self.further_values(point, plan)),
            Answer::Imaging(plan) => Some(vec![plan.profit, plan.method_ms, plan.bound]),
            Answer::Downlink(plan) if self.topic == Topic::Fairness => {
                let best_bits = plan.satellites.iter().map(|sender| sender.received_bits).fold(0.0, f64::max);
                Some([plan.received_bits, plan.least_bits(), best_bits].map(|bits| bits / words::BITS_PER_MB).into())
            }
            Answer::Downlink(plan) => Some(vec![
                plan.received_bits / words::BITS_PER_MB,
                plan.greedy_bits / words::BITS_PER_MB,
                100.0 * plan.gain(),
            ]),
            _ => None,
        };
        vec![Row { values: values.unwrap_or_default(), ..row }]
    }

    pub fn report(&self) -> Report {
        let has_baseline = self.topic == Topic::Wear && self.mission.purpose == Purpose::Schedule;
        let (usual_names, usual) = match self.mission.purpose {
            Purpose::Schedule if has_baseline => ([SCHEDULE, BASELINE].concat(), vec![vec![1, 6]]),
            Purpose::Schedule => (SCHEDULE.to_vec(), vec![vec![0], vec![3, 4, 5]]),
            Purpose::All => ([SCHEDULE, ONE_PLAN].concat(), vec![vec![0], vec![3, 4, 5], vec![6], vec![7]]),
            Purpose::Downlink => (DOWNLINK.to_vec(), vec![vec![0, 1]]),
            Purpose::Imaging => (IMAGING.to_vec(), vec![vec![0]]),
        };
        let (x_label, charts) = match &self.topic {
            Topic::Front(_) => (PARTS[0], vec![vec![1]]),
            Topic::Satellites => ("Satellites", vec![vec![0, 1, 2]]),
            Topic::Redundancy => ("Redundancy reward", vec![vec![0, 1, 2]]),
            Topic::EnergyRate => ("Power left by the bus (W)", vec![vec![2], vec![0, 1]]),
            Topic::DataRate => ("Data rate (times the mission's)", vec![vec![2], vec![0, 1]]),
            Topic::Spacing => ("Spacing (min)", usual),
            Topic::Fairness => ("Objective", vec![vec![0], vec![1, 2]]),
            Topic::Methods => ("Method", vec![vec![0], vec![1]]),
            Topic::Sweep(setting, _) => (&setting.label[..], usual),
            Topic::Year => ("Days after the start", vec![vec![0], vec![1, 2]]),
            Topic::Battery => ("Storage", usual),
            Topic::Wear if has_baseline => ("Wear penalty", usual),
            Topic::Wear => ("Wear penalty", vec![vec![1]]),
            Topic::Current => ("Current limit (A)", usual),
            Topic::Attitude => ("Attitude", usual),
            Topic::Body => ("Body", usual),
            Topic::SmallestBattery => ("Capacity (Ah)", vec![vec![0]]),
        };
        let names = match &self.topic {
            Topic::Year => YEAR,
            Topic::Fairness => FAIRNESS,
            topic if topic.needs_shared_tasks() => PARTS,
            _ => &usual_names,
        };
        let mut points = self.points();
        points.retain(|point| !point.is_baseline());
        let mut report = Report {
            x_label: x_label.into(),
            measures: names.iter().map(|name| name.to_string()).collect(),
            charts,
            rows: points.iter().flat_map(|point| self.rows_of(point)).collect(),
            gap: points.iter().map(|point| point.gap()).fold(0.0, f64::max),
            ..Report::default()
        };
        report.keep_bins(self.topic == Topic::Wear);
        report.finding = self.finding(&report.rows);
        report
    }

    fn finding(&self, rows: &[Row]) -> Option<(String, usize)> {
        let planned = rows.iter().enumerate().filter(|(_, row)| !row.values.is_empty());
        match self.topic {
            Topic::Year => {
                let (index, row) = planned.min_by(|a, b| a.1.values[0].total_cmp(&b.1.values[0]))?;
                let date = row.mission().start_time()?.iso();
                Some((
                    format!("The worst day is {}, with a mean supply of {:.2} W.", &date[..10], row.values[0]),
                    index,
                ))
            }
            Topic::Fairness => {
                let [most, fair] = [rows.first()?, rows.get(1)?].map(|row| row.value(0).zip(row.value(1)));
                let ((most_mb, least_mb), (fair_mb, fair_least_mb)) = (most.filter(|it| it.0 > 0.0)?, fair?);
                let cost = words::percent((1.0 - fair_mb / most_mb).max(0.0));
                let change = format!("The least served satellite goes from {least_mb:.2} to {fair_least_mb:.2} MB");
                Some((format!("A fair share costs {cost} of the data. {change}."), 1))
            }
            Topic::SmallestBattery => {
                let (index, row) = planned.into_iter().next()?;
                let is_proven = rows[..index].last().is_none_or(|smaller| smaller.status == Some(Status::Infeasible));
                let lead = if is_proven { "that works" } else { "found to work" };
                Some((format!("The smallest battery {lead} has {} Ah.", words::number(row.x, 3)), index))
            }
            _ => None,
        }
    }
}

impl Report {
    /// Makes measures of the values past the named ones, from the first bin in use to the last; or drops them.
    fn keep_bins(&mut self, wanted: bool) {
        let named = self.measures.len();
        let is_used = |bin: &usize| {
            wanted && self.rows.iter().any(|row| row.values.get(named + bin).is_some_and(|&share| share > 0.0))
        };
        let used = (0..BINS).find(is_used).unwrap_or(0)..(0..BINS).rfind(is_used).map_or(0, |last| last + 1);
        for row in self.rows.iter_mut().filter(|row| row.values.len() > named) {
            row.values = [&row.values[..named], &row.values[named..][used.clone()]].concat();
        }
        for from in used.map(|bin| bin * 100 / BINS) {
            self.bins.push((self.measures.len(), from as f64 + 50.0 / BINS as f64));
            self.measures.push(format!("Time at {from} to {}% (%)", from + 100 / BINS));
        }
    }

    /// A front's `x` is one of its measures.
    fn has_own_x(&self) -> bool {
        !self.measures.contains(&self.x_label)
    }

    pub fn describe(&self, row: &Row) -> String {
        let x = format!("{} {}", self.x_label, row.label.clone().unwrap_or(words::number(row.x, 4)));
        let figures =
            self.measures.iter().zip(&row.values).take(6).map(|(name, it)| format!("{name} {}", words::number(*it, 2)));
        let none = row.status.filter(|_| row.values.is_empty()).map(|status| status.word().to_owned());
        self.has_own_x().then_some(x).into_iter().chain(figures).chain(none).collect::<Vec<_>>().join(", ")
    }

    /// Where kinds repeat: the spread of each charted measure for each kind, as in the paper's Table 4.
    pub fn spreads(&self) -> Option<Sheet> {
        let kinds: Vec<&[Row]> = self.rows.chunk_by(|a, b| a.label.is_some() && a.label == b.label).collect();
        let spread = |(rows, &measure): (&[Row], &usize)| {
            let values: Vec<f64> = rows.iter().filter_map(|row| row.values.get(measure).copied()).collect();
            let (count, least) = (values.len() as f64, values.iter().copied().reduce(f64::min)?);
            let mean = values.iter().sum::<f64>() / count;
            let deviation = (values.iter().map(|it| (it - mean).powi(2)).sum::<f64>() / (count - 1.0).max(1.0)).sqrt();
            let [least, mean, most, deviation] =
                [least, mean, values.iter().copied().fold(least, f64::max), deviation].map(|it| Cell::Number(it, 1));
            Some([
                Cell::text(&self.measures[measure]),
                Cell::text(rows[0].label.clone()?),
                Cell::amount(count),
                least,
                mean,
                most,
                deviation,
            ])
        };
        let rows = self
            .charts
            .iter()
            .flatten()
            .flat_map(|measure| kinds.iter().map(move |&rows| (rows, measure)))
            .filter_map(spread);
        (kinds.len() < self.rows.len())
            .then(|| Sheet::new(["Measure", &self.x_label, "Runs", "Least", "Mean", "Most", "Deviation"], rows))
    }

    pub fn sheet(&self) -> Sheet {
        let decimals = |of: &dyn Fn(&Row) -> Option<f64>, most: usize| {
            let needed = |value: f64| words::number(value, most).split_once('.').map_or(0, |(_, it)| it.len());
            self.rows.iter().filter_map(of).map(needed).max().unwrap_or(0)
        };
        let x_decimals = decimals(&|row| Some(row.x), 4);
        let decimals: Vec<usize> = (0..self.measures.len()).map(|it| decimals(&|row| row.value(it), 2)).collect();
        let cells = |row: &Row| {
            let x = row.label.clone().map_or(Cell::Number(row.x, x_decimals), Cell::Text);
            let figures = decimals
                .iter()
                .enumerate()
                .map(|(it, &places)| row.value(it).map_or(Cell::Empty, |it| Cell::Number(it, places)));
            self.has_own_x()
                .then_some(x)
                .into_iter()
                .chain(figures)
                .chain(row.status.map(|status| Cell::text(status.word())))
                .collect()
        };
        let names =
            self.has_own_x().then_some(&self.x_label[..]).into_iter().chain(self.measures.iter().map(|name| &name[..]));
        Sheet {
            columns: names
                .chain(self.rows.iter().any(|row| row.status.is_some()).then_some("Status"))
                .map(String::from)
                .collect(),
            rows: self.rows.iter().map(cells).collect(),
        }
    }
}
