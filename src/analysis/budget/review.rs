//! A budget as the tables of a design review. The page, the printed report and the spreadsheet all show these.

use super::assumptions;
use super::result::{Budget, Standing, day_words};
use crate::formats::sheet::{Cell, Sheet};
use crate::mission::{Mission, Satellite};
use crate::physics::orbit::time::DAY_S;
use crate::support::words;

pub const VERSION: &str = concat!("Sunward ", env!("CARGO_PKG_VERSION"));

/// A budget, with the mission and the satellite that it is of.
#[derive(Clone, Copy)]
pub struct Review<'a> {
    pub mission: &'a Mission,
    pub satellite: &'a Satellite,
    pub budget: &'a Budget,
}

fn percent(share: Option<f64>) -> Cell {
    share.map_or(Cell::Empty, |share| Cell::Number(100.0 * share, 1))
}

impl Review<'_> {
    /// The answer, and what must be said with it.
    pub fn sentences(self) -> Vec<String> {
        let Self { mission, satellite, budget } = self;
        let lead = [budget.headline(mission), budget.detail(mission, satellite)];
        lead.into_iter().chain(budget.notes.clone()).chain(mission.peak_over_limit()).collect()
    }

    pub fn modes(self) -> Sheet {
        let mut sheet = Sheet::new(["Mode", "Attitude", "Supply (W)", "Load (W)", "Margin (%)", "Result"], []);
        for (index, (mode, own)) in self.budget.modes.iter().zip(&self.satellite.operating_modes).enumerate() {
            let planned = if index == self.satellite.planned_mode_index() { " (planned)" } else { "" };
            sheet.rows.push(vec![
                Cell::Text(format!("{}{planned}", mode.name)),
                Cell::Text(assumptions::attitude_words(own.attitude.unwrap_or(self.satellite.attitude))),
                Cell::Number(mode.supply_w, 2),
                Cell::Number(mode.load_w, 2),
                percent(mode.margin),
                Cell::text(Standing::of(mode.closes, mode.margin, self.mission.required_margin()).words()),
            ]);
        }
        sheet
    }

    pub fn worst_days(self) -> Sheet {
        let row = |(what, day): (&str, usize)| {
            let it = self.budget.days[day];
            let figures = [Cell::Number(it.supply_w, 2), Cell::Number(it.load_w, 2), percent(it.lowest_soc)];
            let [supply, load, lowest] = figures;
            let beta = it.beta_deg.map_or(Cell::Empty, |beta_deg| Cell::Number(beta_deg, 0));
            [Cell::text(what), Cell::Text(day_words(self.mission, day)), supply, load, lowest, beta]
        };
        let days = [("The battery", self.budget.worst_battery_day), ("Energy", self.budget.worst_energy_day)];
        Sheet::new(["Worst for", "Day", "Supply (W)", "Load (W)", "Lowest charge (%)", "Beta (°)"], days.map(row))
    }

    pub fn sizing(self) -> Sheet {
        let kept = format!("For {} margin", words::percent(self.mission.required_margin()));
        Sheet::new(
            ["Change", &kept, "Now"],
            self.budget.sizing.iter().map(|it| it.words(self.satellite).map(Cell::Text)),
        )
    }

    pub fn waterfall(self) -> Sheet {
        let (stages, mut sheet) = (&self.budget.waterfall, Sheet::new(["Effect", "Change (%)", "Left (W)"], []));
        for (index, stage) in stages.iter().enumerate() {
            let change = index.checked_sub(1).map(|before| stage.left_w / stages[before].left_w - 1.0);
            sheet.rows.push(vec![Cell::text(&stage.name), percent(change), Cell::Number(stage.left_w, 2)]);
        }
        sheet
    }

    pub fn load_shares(self) -> Sheet {
        let total_w = self.budget.loads.iter().map(|load| load.mean_w).sum::<f64>().max(1e-12);
        let rows = self.budget.loads.iter();
        let rows =
            rows.map(|it| [Cell::text(&it.name), Cell::Number(it.mean_w, 3), percent(Some(it.mean_w / total_w))]);
        Sheet::new(["Load", "Mean (W)", "Share (%)"], rows)
    }

    pub fn battery_life(self) -> Sheet {
        let Some(cycling) = self.budget.cycling else { return Sheet::default() };
        let lowest_soc = self.budget.days.iter().filter_map(|day| day.lowest_soc).fold(1.0, f64::min);
        let figures = [
            ("Cycles", words::number(cycling.cycles as f64, 0)),
            ("Mean swing", words::percent(cycling.mean_swing)),
            ("Deepest swing", words::percent(cycling.deepest_swing)),
            ("Lowest charge", words::percent(lowest_soc)),
            ("As full cycles", words::number(cycling.full_cycles, 0)),
        ];
        Sheet::new(["Over the life", "Value"], figures.map(|(name, figure)| [Cell::text(name), Cell::Text(figure)]))
    }

    pub fn days(self) -> Sheet {
        let columns = ["Day", "From", "Supply (W)", "Load (W)", "Lowest charge (%)", "Eclipse (%)", "Beta (°)"];
        let row = |(day, it): (usize, &super::result::Day)| {
            [
                Cell::Number(day as f64 + 1.0, 0),
                Cell::time(self.mission.launch_time(), day as f64 * DAY_S),
                Cell::Number(it.supply_w, 3),
                Cell::Number(it.load_w, 3),
                percent(it.lowest_soc),
                percent(Some(it.eclipse_share)),
                it.beta_deg.map_or(Cell::Empty, |beta_deg| Cell::Number(beta_deg, 1)),
            ]
        };
        Sheet::new(columns, self.budget.days.iter().enumerate().map(row))
    }

    /// With their titles. Some may have no rows.
    pub fn assumptions(self) -> Vec<(&'static str, Sheet)> {
        vec![
            ("Assumptions", assumptions::general(self.mission, self.satellite)),
            ("Panels", assumptions::panels(self.satellite)),
            ("Loads", assumptions::loads(self.satellite)),
            ("Tasks", assumptions::tasks(self.mission, self.satellite)),
        ]
    }

    /// With their titles. Some may have no rows.
    pub fn results(self) -> Vec<(&'static str, Sheet)> {
        vec![
            ("Margins by mode", self.modes()),
            ("Worst days", self.worst_days()),
            ("Sizing", self.sizing()),
            ("From sunlight to usable watts", self.waterfall()),
            ("Loads by share", self.load_shares()),
            ("Battery life", self.battery_life()),
        ]
    }

    /// The whole report, one table under another.
    pub fn tables(self) -> Vec<(&'static str, Sheet)> {
        let Self { mission, satellite, budget } = self;
        let mut summary = Sheet::new(["Item", "Value"], []);
        let mut add = |name: &str, cell: Cell| summary.rows.push(vec![Cell::text(name), cell]);
        add("Mission", Cell::text(&mission.name));
        add("Satellite", Cell::text(&satellite.name));
        add("Made with", Cell::text(VERSION));
        add("Result", Cell::text(budget.standing(mission).words()));
        add("Margin (%)", percent(budget.margin));
        add("Least battery that closes (Wh)", budget.least_battery_wh.map_or(Cell::Empty, |it| Cell::Number(it, 2)));
        self.sentences()
            .into_iter()
            .chain(budget.wear_words(mission, satellite))
            .for_each(|it| add("Note", Cell::Text(it)));
        [vec![("Power budget", summary)], self.results(), self.assumptions(), vec![("Every day", self.days())]].concat()
    }
}
