//! The commands and their flags.

use clap::{Args, Parser, Subcommand, ValueEnum};

use crate::formats::lp::ModelFormat;
use crate::formats::table::{Choices, Kind};
use crate::job::Options;
use crate::planner::imaging::Method;
use crate::planner::report::Engine;
use crate::study::topic::{FRONT_GAP, TOPICS};

const EXIT_CODES: &str = "A MISSION is a file, a link, a link's fragment (quote it), or - for standard input.\n\
    Exit codes: 0 done, 1 check found faults, 2 bad input, 3 proven infeasible, 4 no plan within the time limit.";

/// Provably best power schedules for small satellites.
#[derive(Parser)]
#[command(name = "sunward", version, after_help = EXIT_CODES)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// Print JSON instead of text for people
    #[arg(long, global = true)]
    json: bool,
    /// Print the runs, passes, contacts, observations, elements, marks or budget as CSV
    #[arg(long, global = true, conflicts_with = "json")]
    csv: bool,
    /// Print the runs, passes, contacts or observations as iCalendar
    #[arg(long, global = true, conflicts_with_all = ["json", "csv"])]
    ics: bool,
    /// How many threads to use, in place of one for each core. A plan that reaches its gap does not depend on it
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    Text,
    Json,
    Csv,
    Calendar,
}

impl Arguments {
    pub fn form(&self) -> Form {
        let forms = [(self.json, Form::Json), (self.csv, Form::Csv), (self.ics, Form::Calendar)];
        forms.into_iter().find(|form| form.0).map_or(Form::Text, |form| form.1)
    }
}

#[derive(Clone, Copy, ValueEnum)]
pub enum EngineName {
    BranchAndPrice,
    Milp,
    OrbitByOrbit,
}

#[derive(Args)]
pub struct Search {
    /// A file, a link or its fragment, or - for standard input
    pub mission: String,
    /// Seconds to search for; inf for no limit
    #[arg(long, value_name = "S", default_value_t = Options::default().time_limit_s, allow_negative_numbers = true)]
    time_limit: f64,
    /// Stop within this share of the bound: 0.01 is 1%
    #[arg(long, value_name = "G", default_value_t = 0.0, allow_negative_numbers = true)]
    gap: f64,
}

impl Search {
    pub fn options(&self, engine: EngineName) -> Options {
        let engine = match engine {
            EngineName::BranchAndPrice => Engine::BranchAndPrice,
            EngineName::Milp => Engine::Milp,
            EngineName::OrbitByOrbit => Engine::OrbitByOrbit,
        };
        Options { time_limit_s: self.time_limit, gap: self.gap, engine, ..Options::default() }
    }
}

#[derive(Args)]
pub struct Planned {
    pub mission: String,
    /// A file that plan or solve printed with --json, or - for standard input
    pub plan: String,
}

#[derive(Args)]
pub struct Sweep {
    pub mission: String,
    /// A ready-made study
    #[arg(value_parser = TOPICS.map(|topic| topic.0), required_unless_present = "set", conflicts_with = "set")]
    pub topic: Option<String>,
    /// The number to sweep: its key in the mission file, such as capacity_ah, or its whole path
    #[arg(long, value_name = "KEY", requires_all = ["from", "to"])]
    pub set: Option<String>,
    /// Its first value, in the file's unit
    #[arg(long, value_name = "X", requires = "set", allow_negative_numbers = true)]
    pub from: Option<f64>,
    /// Its last value
    #[arg(long, value_name = "X", requires = "set", allow_negative_numbers = true)]
    pub to: Option<f64>,
    /// How many values
    #[arg(long, value_name = "N", default_value_t = 20, value_parser = clap::value_parser!(u16).range(2..=1000))]
    pub points: u16,
    /// Seconds for each point
    #[arg(long, value_name = "S", allow_negative_numbers = true)]
    pub time_limit: Option<f64>,
    /// Stop each point within this share of its bound
    #[arg(long, value_name = "G", allow_negative_numbers = true)]
    pub gap: Option<f64>,
}

#[derive(Subcommand)]
pub enum Command {
    /// Plan tasks, contacts and observations together. Ctrl-C stops with the best so far
    Plan {
        #[command(flatten)]
        search: Search,
        /// How to search
        #[arg(long, value_enum, default_value_t = EngineName::BranchAndPrice)]
        engine: EngineName,
        /// Print the search as a table on standard error: work, plan, bound, gap, and what improved them
        #[arg(long)]
        log: bool,
    },
    /// Find the best schedule of the tasks alone. Ctrl-C stops with the best so far
    Solve {
        #[command(flatten)]
        search: Search,
        /// How to search
        #[arg(long, value_enum, default_value_t = EngineName::BranchAndPrice)]
        engine: EngineName,
        /// Print the search as a table on standard error: work, plan, bound, gap, and what improved them
        #[arg(long)]
        log: bool,
    },
    /// Say whether the power lasts the whole life, by what margin, and what would change that
    Budget { mission: String },
    /// List everything in a saved plan in order of time: as text, or with --csv, --ics or --json
    List(Planned),
    /// Print a saved plan as timed commands, from the mission's start and stop templates
    Commands(Planned),
    /// Print the mission that begins where a saved plan ends: for a plan of one day, the next day
    Next(Planned),
    /// List the passes over the ground stations
    Passes { mission: String },
    /// Plan the contacts that bring down the most data
    Downlink(Search),
    /// Plan the observation of ground targets, in a rolling window
    Imaging {
        mission: String,
        /// In place of the mission's, which is best by default
        #[arg(long, value_enum)]
        method: Option<Method>,
        /// For the genetic algorithms, in place of the mission's
        #[arg(long, value_name = "N")]
        seed: Option<u64>,
        /// Seconds after which the searches hurry to an end
        #[arg(long, value_name = "S", default_value_t = Options::default().time_limit_s, allow_negative_numbers = true)]
        time_limit: f64,
    },
    /// Find the trade-off between shared and individual tasks, on all cores
    Pareto {
        mission: String,
        /// How many points to look for
        #[arg(long, value_name = "N", default_value_t = 6, value_parser = clap::value_parser!(u16).range(2..=1000))]
        points: u16,
        /// Stop each point within this share of its bound
        #[arg(long, value_name = "G", default_value_t = FRONT_GAP, allow_negative_numbers = true)]
        gap: f64,
        /// Seconds for each point
        #[arg(long, value_name = "S", default_value_t = 10.0, allow_negative_numbers = true)]
        time_limit: f64,
    },
    /// Run a ready-made study, or sweep one setting, on all cores, and print it as CSV
    Study(Sweep),
    /// Replay a plan and list the rules it breaks, or mark the plans made by hand in many links
    Check {
        /// A mission and a plan; or links, files of links with one to a line, and mission files
        #[arg(required = true, value_name = "MISSION PLAN | LINK")]
        sources: Vec<String>,
        /// Seconds to search for each best plan
        #[arg(long, value_name = "S", default_value_t = 20.0)]
        time_limit: f64,
    },
    /// Show the supply in each step and the eclipses
    Power { mission: String },
    /// List the element sets in a TLE or OMM file
    Elements {
        file: String,
        /// Only those whose name or number holds these words
        #[arg(long, value_name = "WORDS")]
        search: Option<String>,
    },
    /// Take files into a mission, in order, and print it: missions, elements, tables, instance and battery files
    Import {
        /// Unless the first is a mission or an instance, they go into the floripasat preset
        #[arg(required = true)]
        files: Vec<String>,
        /// Take only the element sets whose name or number holds these words
        #[arg(long, value_name = "WORDS")]
        search: Option<String>,
        #[command(flatten)]
        reading: Reading,
    },
    /// Print the JSON Schema of a mission file
    Schema,
    /// Print a table to fill in and import
    Template { kind: Kind },
    /// Print a built-in mission, or list them
    Preset { name: Option<String> },
    /// Print the fragment that opens the mission in the page
    Link { mission: String },
    /// Print the compact model for another solver
    Export {
        mission: String,
        #[arg(long, value_enum, default_value_t = ModelFormat::Lp)]
        format: ModelFormat,
    },
}

/// How to read the tables among the files, in place of a guess.
#[derive(clap::Args, Default)]
pub struct Reading {
    /// What the table holds
    #[arg(long)]
    kind: Option<Kind>,
    /// What a column holds, by its title or number, as in "elev=height (ft)", "3=Safe power (mW)" or "Notes=ignore"
    #[arg(long = "column", value_name = "COLUMN=MEANING", value_parser = column)]
    columns: Vec<(String, String)>,
    /// The workbook's sheet
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// The operating mode to plan, among those of a budget
    #[arg(long, value_name = "NAME")]
    mode: Option<String>,
    /// The station or target that a table of windows is of
    #[arg(long, value_name = "NAME")]
    site: Option<String>,
    /// Of text that is not Unicode, such as shift_jis, gbk, euc-kr or windows-1251
    #[arg(long, value_name = "NAME")]
    pub encoding: Option<String>,
    /// Keep the tasks, loads, stations or targets that the table does not name
    #[arg(long)]
    add: bool,
}

fn column(text: &str) -> Result<(String, String), String> {
    let (which, meaning) = text.rsplit_once('=').ok_or("write it like \"elev=height (m)\"")?;
    Ok((which.trim().into(), meaning.trim().into()))
}

impl Reading {
    pub fn choices(&self) -> Choices {
        let [sheet, mode, site] = [&self.sheet, &self.mode, &self.site].map(Option::clone);
        Choices { kind: self.kind, sheet, mode, site, columns: self.columns.clone(), add: self.add }
    }
}
