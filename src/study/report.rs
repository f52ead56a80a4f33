//! A study's points as figures: what its chart, its table and its CSV file all show.

use super::{Point, Study, Topic};
use crate::job::Answer;
use crate::sheet::{Cell, Sheet};
use crate::{Mission, Status, words};

#[derive(Clone, Debug, PartialEq)]
pub struct Row {
    pub x: f64,
    pub label: Option<String>,
    pub status: Status,
    /// One for each measure; none without a plan.
    pub values: Vec<f64>,
    /// What a click on it opens.
    pub mission: Mission,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Report {
    pub x_label: String,
    /// With their units.
    pub measures: Vec<&'static str>,
    /// Each chart's measures.
    pub charts: Vec<Vec<usize>>,
    pub rows: Vec<Row>,
    /// The worst of the points'.
    pub gap: f64,
}

const PARTS: [&str; 3] = ["Shared (A)", "Individual (B)", "Redundancy (C)"];
const DOWNLINK: [&str; 3] = ["Received (MB)", "Greedy (MB)", "Gain over greedy (%)"];

const IMAGING: [&str; 3] = ["Profit", "Time (ms)", "Bound"];

fn values(point: &Point) -> Option<Vec<f64>> {
    Some(match &point.answer {
        Answer::Schedule(plan) => plan.parts.map(|parts| vec![parts.shared, parts.individual, parts.redundancy])?,
        Answer::Imaging(plan) => {
            (plan.status != Status::Infeasible).then(|| vec![plan.profit, plan.method_ms, plan.bound])?
        }
        Answer::Downlink(plan) => {
            (plan.status != Status::Infeasible).then_some(())?;
            vec![plan.received_bits / words::BITS_PER_MB, plan.greedy_bits / words::BITS_PER_MB, 100.0 * plan.gain()]
        }
    })
}

impl Study {
    pub fn report(&self) -> Report {
        let (x_label, charts) = match &self.topic {
            Topic::Front(_) => (PARTS[0], vec![vec![1]]),
            Topic::Satellites => ("Satellites", vec![vec![0, 1, 2]]),
            Topic::Redundancy => ("Redundancy reward", vec![vec![0, 1, 2]]),
            Topic::EnergyRate => ("Power left by the bus (W)", vec![vec![2], vec![0, 1]]),
            Topic::DataRate => ("Data rate (times the mission's)", vec![vec![2], vec![0, 1]]),
            Topic::Methods => ("Method", vec![vec![0], vec![1]]),
            Topic::Spacing => ("Spacing (min)", vec![vec![0, 1]]),
        };
        let measures = [PARTS, DOWNLINK, IMAGING][self.mission.purpose as usize];
        let row = |point: &&Point| Row {
            x: point.case.x,
            label: point.case.label.clone(),
            status: point.answer.summary(point.mission()).status,
            values: values(point).unwrap_or_default(),
            mission: point.mission().clone(),
        };
        let points = self.points();
        let gap = points.iter().map(|point| point.gap()).fold(0.0, f64::max);
        Report {
            x_label: x_label.into(),
            measures: measures.into(),
            charts,
            rows: points.iter().map(row).collect(),
            gap,
        }
    }
}

impl Report {
    /// A front's `x` is one of its measures.
    fn has_own_x(&self) -> bool {
        !self.measures.contains(&&self.x_label[..])
    }

    pub fn describe(&self, row: &Row) -> String {
        let x = format!("{} {}", self.x_label, row.label.clone().unwrap_or(words::number(row.x, 4)));
        let figures =
            self.measures.iter().zip(&row.values).map(|(name, it)| format!("{name} {}", words::number(*it, 2)));
        let none = row.values.is_empty().then(|| row.status.word().to_owned());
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
                Cell::text(self.measures[measure]),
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
        let decimals: Vec<usize> =
            (0..self.measures.len()).map(|it| decimals(&|row| row.values.get(it).copied(), 2)).collect();
        let cells = |row: &Row| {
            let x = row.label.clone().map_or(Cell::Number(row.x, x_decimals), Cell::Text);
            let figures = decimals
                .iter()
                .enumerate()
                .map(|(it, &places)| row.values.get(it).map_or(Cell::Empty, |&it| Cell::Number(it, places)));
            self.has_own_x().then_some(x).into_iter().chain(figures).chain([Cell::text(row.status.word())]).collect()
        };
        let names = self.has_own_x().then_some(&self.x_label[..]).into_iter().chain(self.measures.iter().copied());
        Sheet {
            columns: names.chain(["Status"]).map(String::from).collect(),
            rows: self.rows.iter().map(cells).collect(),
        }
    }
}
