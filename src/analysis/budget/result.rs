//! A budget as users get it, and in words.

use serde::{Deserialize, Serialize};

use super::balance::Cycling;
use super::sizing::Sizing;
use super::waterfall::Stage;
use crate::mission::{Mission, Satellite};
use crate::physics::orbit::time::{DAY_S, Utc};
use crate::physics::power::battery::Battery;
use crate::support::words;

/// The rating with which the thesis's estimate in section 4.5.1.3 comes out: 5 Ah at 0.77 A lasts 67 days.
pub const THESIS_CYCLES: f64 = 250.0;

/// Whether one satellite's power lasts its whole life, in the operating mode that is planned. It serialises to an
/// entry of what `sunward budget --json` prints.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Budget {
    /// The satellite's.
    pub name: String,
    /// The charge never goes under its floor.
    pub closes: bool,
    /// The largest share by which all the load could grow; negative if it must shrink. `None` without any load.
    pub margin: Option<f64>,
    /// The smallest capacity, as new, with which it closes. `None` if the supply is what is short.
    pub least_battery_wh: Option<f64>,
    /// The date of the lowest charge, such as `2028-07-05`. `None` if the mission has no date.
    pub worst_day: Option<String>,
    /// In days after the launch, as are the other days.
    pub(crate) worst_battery_day: usize,
    pub(crate) worst_energy_day: usize,
    /// Those on which the required tasks were planned.
    pub(crate) sampled_days: Vec<usize>,
    pub(crate) modes: Vec<ModeBudget>,
    /// Each keeps the margin asked for.
    pub(crate) sizing: Vec<Sizing>,
    /// On the worst day for energy.
    pub(crate) waterfall: Vec<Stage>,
    /// Largest first.
    pub(crate) loads: Vec<Share>,
    pub(crate) cycling: Option<Cycling>,
    pub(crate) notes: Vec<String>,
    pub(crate) days: Vec<Day>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ModeBudget {
    pub name: String,
    pub closes: bool,
    pub margin: Option<f64>,
    /// Means over the life.
    pub supply_w: f64,
    pub load_w: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Share {
    pub name: String,
    /// Over the life.
    pub mean_w: f64,
}

/// Watts are means.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Day {
    pub supply_w: f64,
    pub load_w: f64,
    pub eclipse_share: f64,
    pub lowest_soc: Option<f64>,
    pub beta_deg: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Standing {
    KeepsMargin,
    ShortOfMargin,
    Open,
}

impl Standing {
    pub fn of(closes: bool, margin: Option<f64>, required: f64) -> Self {
        // The search finds a margin to four figures, from below.
        match closes {
            true if margin.is_none_or(|margin| margin >= required - 3e-4) => Self::KeepsMargin,
            true => Self::ShortOfMargin,
            false => Self::Open,
        }
    }

    pub fn words(self) -> &'static str {
        match self {
            Self::KeepsMargin => "Closes",
            Self::ShortOfMargin => "Too little margin",
            Self::Open => "Does not close",
        }
    }
}

/// Rounded down, so that a margin is never said to be kept when it is not.
pub fn margin_words(margin: f64) -> String {
    let scale = if margin.abs() < 0.1 { 1000.0 } else { 100.0 };
    format!("{}%", words::number(((margin + 3e-4) * scale).floor() / scale * 100.0, 1))
}

pub fn day_words(mission: &Mission, day: usize) -> String {
    let date = |launch: Utc| launch.plus_s(day as f64 * DAY_S).date_in_words();
    mission.launch_time().map_or_else(|| format!("day {}", day + 1), date)
}

impl Budget {
    pub(crate) fn standing(&self, mission: &Mission) -> Standing {
        Standing::of(self.closes, self.margin, mission.required_margin())
    }

    pub(crate) fn headline(&self, mission: &Mission) -> String {
        let Some(margin) = self.margin else { return "Closes, as nothing draws power yet. Add the loads.".into() };
        let date = self.worst_day.as_deref().and_then(Utc::parse).map(Utc::date_in_words);
        let worst = date.unwrap_or_else(|| day_words(mission, self.worst_battery_day));
        let life = words::years(mission.life_years());
        match self.closes {
            true => {
                format!("Closes, with {} margin to the end of {life}; the worst day is {worst}.", margin_words(margin))
            }
            false if margin <= -0.9999 => "Does not close, however small the load.".into(),
            false => format!(
                "Does not close: the load must fall by {} to last {life}; the worst day is {worst}.",
                margin_words(margin.min(-4e-4)).trim_start_matches('-')
            ),
        }
    }

    /// What follows the headline: the margin asked for, the other modes, and what would mend it.
    pub(crate) fn detail(&self, mission: &Mission, satellite: &Satellite) -> String {
        let required = mission.required_margin();
        let asked = words::percent(required);
        let mut text = match self.standing(mission) {
            Standing::KeepsMargin => format!("That keeps the {asked} asked for."),
            _ if satellite.battery.is_some_and(|it| it.initial_soc < it.min_soc) => {
                "The battery starts below its floor. Raise its charge at the start.".into()
            }
            _ if self.sizing.is_empty() => {
                format!(
                    "No one change gives the {asked} asked for. It needs less load, or both more cells and more battery."
                )
            }
            Standing::ShortOfMargin => {
                format!("That is short of the {asked} asked for. Any one change under Sizing gives it.")
            }
            Standing::Open => format!("Any one change under Sizing closes it, with the {asked} asked for."),
        };
        let short =
            self.modes.iter().filter(|it| Standing::of(it.closes, it.margin, required) != Standing::KeepsMargin);
        let names: Vec<String> = short.map(|mode| mode.name.clone()).collect();
        text.extend((!names.is_empty()).then(|| format!(" Modes without that margin: {}.", words::list(&names))));
        text
    }

    /// The estimate of the battery's life, with its source.
    pub(crate) fn wear_words(&self, mission: &Mission, satellite: &Satellite) -> Option<String> {
        let (cycling, given) = (self.cycling.filter(|it| it.cycles > 0)?, satellite.battery?.rated_cycles);
        let rated = given.unwrap_or(THESIS_CYCLES);
        let years = words::years((10.0 * rated / cycling.full_cycles * mission.life_years()).round().max(1.0) / 10.0);
        let source = match given {
            Some(_) => "The method is that of Rigo's thesis, section 4.5.1.3.",
            None => {
                "Method and rating follow Rigo's thesis, section 4.5.1.3, for a cell that is fully cycled. Shallow \
                cycles wear less, so enter your own cell's rating under Battery."
            }
        };
        Some(format!(
            "Rated for {} full cycles, it would be down to 60% of its capacity in {years}. {source} The margin uses the \
            capacity lost each year, and not this estimate.",
            words::number(rated, 0)
        ))
    }
}

impl Sizing {
    /// What it is of, its figure, and the figure now.
    pub fn words(self, satellite: &Satellite) -> [String; 3] {
        match self {
            Self::BatteryAh(capacity_ah) => {
                let sized = Battery { capacity_ah, ..satellite.battery.unwrap_or(Battery::to_be_sized()) };
                let size = |battery: Battery| format!("{} Wh", words::number(battery.full_wh(), 1));
                ["Least battery".into(), size(sized), satellite.battery.map_or("none".into(), size)]
            }
            Self::CellsTimes(factor) => {
                let area = |factor: f64| format!("{} cm²", words::number(satellite.body.cell_area_cm2() * factor, 0));
                let overflows = |panel: &crate::physics::power::panels::Panel| {
                    panel.rectangle().is_some_and(|it| panel.area_cm2 > it.edges_cm[0].cross(it.edges_cm[1]).length())
                };
                let fits = !satellite.body.with_cells_times(factor).panels().iter().any(overflows);
                [
                    format!("Least cell area{}", if fits { "" } else { " (more than fits: add wings)" }),
                    area(factor),
                    area(1.0),
                ]
            }
            Self::Duty { load, duty } => {
                let (load, share) =
                    (&satellite.loads[load], |duty: f64| format!("{}%", words::number(100.0 * duty, 1)));
                [format!("Most duty for {}", load.name), share(duty), share(satellite.duty_of(load))]
            }
        }
    }
}
