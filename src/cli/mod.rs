//! Arguments in, text or JSON out.

mod marking;
mod tables;
mod threads;

use std::io::{self, IsTerminal, Read, Write};
use std::process::ExitCode;

use clap::{Parser, Subcommand, ValueEnum};
use serde_json::json;

use crate::formats::lp::{self, ModelFormat};
use crate::formats::{csv, json, text};
use crate::imaging::Method;
use crate::job::{Answer, Options, Request};
use crate::mission::Purpose;
use crate::mission::presets::PRESETS;
use crate::orbit::ground::Pass;
use crate::plan::downlink::{every_pass, pass_notes};
use crate::sheet::{Cell, Sheet};
use crate::study::{FRONT_GAP, Point, Study, TOPICS, Topic};
use crate::{Engine, Error, Mission, Status};

const EXIT_CODES: &str = "A MISSION is a file, a link, a link's fragment (quote it), or - for standard input.\n\
    Exit codes: 0 done, 1 check found faults, 2 bad input, 3 proven infeasible, 4 no plan within the time limit.";

/// Provably best power schedules for small satellites.
#[derive(Parser)]
#[command(name = "sunward", version, after_help = EXIT_CODES)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// Print JSON instead of text for people
    #[arg(long, global = true)]
    json: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum EngineName {
    BranchAndPrice,
    Milp,
}

#[derive(Subcommand)]
enum Command {
    /// Find the best schedule. Ctrl-C stops with the best so far
    Solve {
        /// A file, a link or its fragment, or - for standard input
        mission: String,
        /// Seconds to search for; inf for no limit
        #[arg(long, value_name = "S", default_value_t = Options::default().time_limit_s, allow_negative_numbers = true)]
        time_limit: f64,
        /// Stop within this share of the bound: 0.01 is 1%
        #[arg(long, value_name = "G", default_value_t = 0.0, allow_negative_numbers = true)]
        gap: f64,
        /// How to search
        #[arg(long, value_enum, default_value_t = EngineName::BranchAndPrice)]
        engine: EngineName,
    },
    /// List the passes over the ground stations
    Passes { mission: String },
    /// Plan the contacts that bring down the most data
    Downlink {
        mission: String,
        /// Seconds to search for; inf for no limit
        #[arg(long, value_name = "S", default_value_t = Options::default().time_limit_s, allow_negative_numbers = true)]
        time_limit: f64,
        /// Stop within this share of the bound: 0.01 is 1%
        #[arg(long, value_name = "G", default_value_t = 0.0, allow_negative_numbers = true)]
        gap: f64,
    },
    /// Plan the observation of ground targets, in a rolling window
    Imaging {
        mission: String,
        /// In place of the mission's, which is best by default
        #[arg(long, value_enum)]
        method: Option<Method>,
        /// For the genetic algorithms, in place of the mission's
        #[arg(long, value_name = "N")]
        seed: Option<u32>,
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
    Study {
        mission: String,
        /// A ready-made study
        #[arg(value_parser = TOPICS.map(|topic| topic.0), required_unless_present = "set", conflicts_with = "set")]
        topic: Option<String>,
        /// The number to sweep: its key in the mission file, such as capacity_ah, or its whole path
        #[arg(long, value_name = "KEY", requires_all = ["from", "to"])]
        set: Option<String>,
        #[arg(long, value_name = "X", requires = "set", allow_negative_numbers = true)]
        from: Option<f64>,
        #[arg(long, value_name = "X", requires = "set", allow_negative_numbers = true)]
        to: Option<f64>,
        #[arg(long, value_name = "N", default_value_t = 20, value_parser = clap::value_parser!(u16).range(2..=1000))]
        points: u16,
        /// Seconds for each point
        #[arg(long, value_name = "S", allow_negative_numbers = true)]
        time_limit: Option<f64>,
        /// Stop each point within this share of its bound
        #[arg(long, value_name = "G", allow_negative_numbers = true)]
        gap: Option<f64>,
    },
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

/// The whole program.
pub fn main() -> ExitCode {
    let Arguments { command, json } = Arguments::parse();
    let failure = match run(command, json) {
        Ok((output, code)) => match writeln!(io::stdout(), "{}", output.trim_end()) {
            // A reader such as `head` has seen enough.
            Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => format!("cannot write the output: {cause}"),
            _ => return ExitCode::from(code),
        },
        Err(error) => error.to_string(),
    };
    for line in failure.lines() {
        let _ = writeln!(io::stderr(), "sunward: {}", tables::plain(line));
    }
    ExitCode::from(2)
}

fn run(command: Command, as_json: bool) -> Result<(String, u8), Error> {
    let either = |value: serde_json::Value, text: String| if as_json { json::write(&value, 4) } else { text };
    let output = match command {
        Command::Solve { mission, time_limit, gap, engine } => {
            let engine = if matches!(engine, EngineName::Milp) { Engine::Milp } else { Engine::BranchAndPrice };
            let options = Options { time_limit_s: time_limit, gap, engine };
            return solve(Request::new(load(&mission)?, Purpose::Schedule, options), as_json);
        }
        Command::Passes { mission } => passes(&load(&mission)?, as_json)?,
        Command::Downlink { mission, time_limit, gap } => {
            let options = Options { time_limit_s: time_limit, gap, engine: Engine::default() };
            return solve(Request::new(load(&mission)?, Purpose::Downlink, options), as_json);
        }
        Command::Imaging { mission, method, seed, time_limit } => {
            let mut mission = load(&mission)?;
            let settings = &mut mission.imaging;
            (settings.method, settings.seed) = (method.unwrap_or(settings.method), seed.unwrap_or(settings.seed));
            let options = Options { time_limit_s: time_limit, ..Options::default() };
            return solve(Request::new(mission, Purpose::Imaging, options), as_json);
        }
        Command::Pareto { mission, points, gap, time_limit } => {
            let options = Options { time_limit_s: time_limit, gap, engine: Engine::default() };
            return pareto(Study::new(load(&mission)?, &[], Topic::Front(points.into()), options)?, as_json);
        }
        Command::Study { mission, topic, set, from, to, points, time_limit, gap } => {
            let mission = load(&mission)?;
            let topic = match TOPICS.into_iter().find(|known| Some(known.0) == topic.as_deref()) {
                Some((_, _, topic)) => topic,
                None => Topic::sweep(
                    mission.setting(&set.unwrap_or_default())?,
                    from.zip(to).unwrap_or_default(),
                    points.into(),
                ),
            };
            let (usual, power) = (topic.options(&mission), mission.power()?);
            let options = Options {
                time_limit_s: time_limit.unwrap_or(usual.time_limit_s),
                gap: gap.unwrap_or(usual.gap),
                ..usual
            };
            let mut study = Study::new(mission, &power, topic, options)?;
            threads::run(&mut study)?;
            let report = study.report();
            report.finding.iter().for_each(|(finding, _)| _ = writeln!(io::stderr(), "{finding}"));
            either(records(&report.sheet()), csv::write(&report.sheet()))
        }
        Command::Check { sources, time_limit } => {
            return check(&sources, Options { time_limit_s: time_limit, ..Options::default() }, as_json);
        }
        Command::Power { mission } => {
            let mission = load(&mission)?;
            let power = mission.supply()?;
            either(json!({ "satellites": power }), tables::power(&mission, &power))
        }
        Command::Preset { name: Some(name) } => Mission::preset(&name)?.to_json(),
        Command::Preset { name: None } => either(PRESETS.iter().map(|preset| preset.name).collect(), tables::presets()),
        Command::Link { mission } => {
            let fragment = load(&mission)?.to_link();
            either(json!({ "fragment": fragment }), fragment)
        }
        Command::Export { mission, format } => {
            let mission = load(&mission)?;
            lp::export(&mission.problem(&mission.power()?), format)?
        }
    };
    Ok((output, 0))
}

fn solve(request: Request, as_json: bool) -> Result<(String, u8), Error> {
    let (watched, mission) = (io::stderr().is_terminal(), &request.mission);
    let status_line = |line: &str| {
        if watched {
            let _ = write!(io::stderr(), "\r\x1b[K{line}");
        }
    };
    let result = threads::solve(request.clone(), |answer| status_line(&tables::progress(&answer.summary(mission))));
    status_line("");
    let (power, answer) = result?;
    let summary = answer.summary(mission);
    let with_sheets = |sheets: &[Sheet]| {
        sheets.iter().fold(tables::summary(&summary), |text, sheet| format!("{text}\n{}", tables::sheet(sheet)))
    };
    let text = match &answer {
        Answer::Schedule(plan) if as_json => json::write(plan, 4),
        Answer::Schedule(plan) => tables::plan(mission, &power, plan),
        Answer::Downlink(plan) if as_json => json::write(plan, 2),
        Answer::Downlink(plan) => with_sheets(&[Sheet::senders(plan), Sheet::contacts(mission, plan)]),
        Answer::Imaging(plan) if as_json => json::write(plan, 2),
        Answer::Imaging(plan) => with_sheets(&[Sheet::observations(mission, plan), Sheet::missed(mission, plan)]),
        _ => tables::summary(&summary),
    };
    Ok((text, exit_code(summary.status)))
}

fn passes(mission: &Mission, as_json: bool) -> Result<String, Error> {
    mission.check_stations()?;
    let power = mission.power()?;
    let notes = pass_notes(mission, &power);
    if !as_json {
        return Ok(tables::sheet(&Sheet::passes(mission, &power)) + &tables::lines(&notes));
    }
    let entry = |(satellite, pass): (usize, &Pass)| {
        json!({
            "satellite": power[satellite].name, "station": mission.stations[pass.site].name, "rise_s": pass.rise_s,
            "culmination_s": pass.culmination_s, "set_s": pass.set_s, "max_elevation_deg": pass.max_elevation_deg,
        })
    };
    let passes: Vec<_> = every_pass(&power).into_iter().map(entry).collect();
    Ok(json::write(&json!({ "passes": passes, "notes": notes }), 2))
}

/// An object for each row.
fn records(sheet: &Sheet) -> serde_json::Value {
    let value = |cell: &Cell| match cell {
        Cell::Text(text) => json!(text),
        Cell::Number(value, _) => json!(value),
        Cell::Time(time) => json!(time.iso()),
        Cell::Empty => json!(null),
    };
    let record =
        |row: &Vec<Cell>| sheet.columns.iter().cloned().zip(row.iter().map(value)).collect::<serde_json::Map<_, _>>();
    json!({ "rows": sheet.rows.iter().map(record).collect::<Vec<_>>() })
}

fn check(sources: &[String], options: Options, as_json: bool) -> Result<(String, u8), Error> {
    let texts: Vec<String> =
        sources.iter().map(|it| if is_link(it) { Ok(it.clone()) } else { read(it) }).collect::<Result<_, _>>()?;
    let is_json = |text: &str| text.trim_start().starts_with(['{', '[']);
    let is_handed_in = |text: &str| {
        if is_json(text) { text.contains("\"format\"") && !text.contains("\"runs\"") } else { text.contains("m1=") }
    };
    if let [mission, plan] = &texts[..]
        && !is_handed_in(plan)
    {
        let verdict = crate::check(
            &if is_link(&sources[0]) { Mission::from_link(mission) } else { Mission::from_text(mission) }?,
            plan,
        )?;
        return Ok((
            if as_json { json::write(&json!(verdict), 4) } else { tables::verdict(&verdict) },
            u8::from(!verdict.valid),
        ));
    }
    let mut handed_in = Vec::new();
    for (number, (source, text)) in (1..).zip(sources.iter().zip(&texts)) {
        if is_link(source) {
            handed_in.push((format!("link {number}"), Mission::from_link(source)));
        } else if is_json(text) || !text.contains('#') {
            handed_in.push((source.clone(), Mission::from_json(text)));
        }
        // What stands before a link on its line, such as a student's name, is its label.
        for (line, text) in
            (1..).zip(text.lines()).filter(|(_, line)| !is_link(source) && !is_json(text) && line.contains("#m"))
        {
            let mut words = text.split([' ', '\t', ',', ';', '"']).filter(|word| !word.is_empty());
            let label: Vec<&str> = words.clone().take_while(|word| !word.contains("#m")).collect();
            let link = Mission::from_link(words.find(|word| word.contains("#m")).unwrap_or_default());
            handed_in.push((if label.is_empty() { format!("{source}:{line}") } else { label.join(" ") }, link));
        }
    }
    if handed_in.is_empty() {
        return Err(Error::new("there is no link in it. Give a mission and a plan, or links to plans made by hand"));
    }
    let (sheet, all_valid) = marking::mark(handed_in, options);
    Ok((if as_json { json::write(&records(&sheet), 2) } else { tables::sheet(&sheet) }, u8::from(!all_valid)))
}

fn exit_code(status: Status) -> u8 {
    match status {
        Status::Optimal | Status::Feasible => 0,
        Status::Infeasible => 3,
        Status::Unknown => 4,
    }
}

fn pareto(mut study: Study, as_json: bool) -> Result<(String, u8), Error> {
    threads::run(&mut study)?;
    let points = study.points();
    let entry = |point: &&Point| {
        let (parts, fragment) = (point.parts().unwrap_or_default(), point.mission().to_link());
        json!({ "shared": parts.shared, "individual": parts.individual, "fragment": fragment, "plan": point.answer.schedule() })
    };
    let failure = study.failure().and_then(|point| Some((point.mission(), point.answer.schedule()?)));
    let text = match failure {
        _ if as_json => json::write(&json!({ "points": points.iter().map(entry).collect::<Vec<_>>() }), 4),
        Some((mission, plan)) => tables::plan(mission, &[], plan),
        None => tables::front(&points),
    };
    Ok((text, failure.map_or(0, |(_, plan)| exit_code(plan.status))))
}

fn read(source: &str) -> Result<String, Error> {
    let mut bytes = Vec::new();
    let reader: io::Result<Box<dyn Read>> = if source == "-" {
        Ok(Box::new(io::stdin()))
    } else {
        std::fs::File::open(source).map(|file| Box::new(file) as _)
    };
    let read = reader.and_then(|reader| reader.take(text::MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes));
    read.map_err(|cause| {
        let preset =
            Mission::preset(source).map(|_| format!(" For the preset, run: sunward preset {source} | sunward solve -"));
        Error::new(format!("cannot read {source}: {cause}.{}", preset.unwrap_or_default()))
    })?;
    text::decode(&bytes)
}

fn is_link(source: &str) -> bool {
    (source.contains('#') || source.starts_with("m1=")) && !std::path::Path::new(source).exists()
}

fn load(source: &str) -> Result<Mission, Error> {
    if is_link(source) { crate::lesson::mission_at(source) } else { Mission::from_text(&read(source)?) }
}
