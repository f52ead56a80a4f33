//! Arguments in; text, JSON, CSV or iCalendar out.

mod arguments;
mod budget;
mod log;
mod marking;
mod operating;
mod output;
mod sources;
mod tables;
mod threads;

use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

use clap::Parser;
use serde_json::{Value, json};

use crate::analysis::plan::downlink::{every_pass, pass_notes};
use crate::analysis::plan::listing::Listing;
use crate::formats::elements::{self, Entry};
use crate::formats::sheet::Sheet;
use crate::formats::{json, lp};
use crate::job::{Answer, Options, Request};
use crate::mission::Mission;
use crate::mission::Purpose;
use crate::mission::presets::PRESETS;
use crate::physics::orbit::ground::Pass;
use crate::physics::orbit::time::Utc;
use crate::planner::report::Status;
use crate::study::topic::{TOPICS, Topic};
use crate::study::{Point, Study};
use crate::support::error::Error;
use crate::support::words;
use arguments::{Arguments, Command, EngineName, Form, Sweep};
use output::{Output, warn};
use sources::load;

/// The whole program.
pub fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let (form, threads, command) = (arguments.form(), arguments.threads, arguments.command);
    let failure = match threads.map_or(Ok(()), threads::limit).and_then(|()| run(command, form)) {
        Ok((output, code)) => {
            match write!(io::stdout(), "{}{}", output.trim_end(), if output.ends_with("\r\n") { "\r\n" } else { "\n" })
            {
                // A reader such as `head` has seen enough.
                Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => format!("cannot write the output: {cause}"),
                _ => return ExitCode::from(code),
            }
        }
        Err(error) => error.to_string(),
    };
    failure.lines().for_each(warn);
    ExitCode::from(2)
}

fn run(command: Command, form: Form) -> Output {
    let output = match command {
        Command::Plan { search, engine, log } => {
            return plan(
                Request::new(load(&search.mission)?, Purpose::All, Options { log, ..search.options(engine) }),
                form,
            );
        }
        Command::Solve { search, engine, log } => {
            return plan(
                Request::new(load(&search.mission)?, Purpose::Schedule, Options { log, ..search.options(engine) }),
                form,
            );
        }
        Command::Downlink(search) => {
            return plan(
                Request::new(load(&search.mission)?, Purpose::Downlink, search.options(EngineName::BranchAndPrice)),
                form,
            );
        }
        Command::Imaging { mission, method, seed, time_limit } => {
            let mut mission = load(&mission)?;
            let settings = &mut mission.imaging;
            (settings.method, settings.seed) =
                (method.unwrap_or(settings.method), seed.map_or(settings.seed, |seed| (seed ^ seed >> 32) as u32));
            return plan(
                Request::new(mission, Purpose::Imaging, Options { time_limit_s: time_limit, ..Options::default() }),
                form,
            );
        }
        Command::Pareto { mission, points, gap, time_limit } => {
            let options = Options { time_limit_s: time_limit, gap, ..Options::default() };
            return pareto(Study::new(load(&mission)?, &[], Topic::Front(points.into()), options)?, form);
        }
        Command::Check { sources, time_limit } => {
            return marking::check(&sources, Options { time_limit_s: time_limit, ..Options::default() }, form);
        }
        Command::Budget { mission } => budget::report(&load(&mission)?, form)?,
        Command::List(given) => operating::list(&given, form)?,
        Command::Commands(given) => operating::timed_commands(&given, form)?,
        Command::Next(given) => operating::next(&given)?,
        Command::Passes { mission } => passes(&load(&mission)?, form)?,
        Command::Study(sweep) => study(sweep, form)?,
        Command::Elements { file, search } => element_sets(&file, &search.unwrap_or_default(), form)?,
        Command::Power { mission } => {
            let mission = load(&mission)?;
            let power = mission.supply()?;
            form.either(&json!({ "satellites": power }), 4, tables::power(&mission, &power))?
        }
        Command::Import { files, search, reading } => {
            sources::merged(&files, &search.unwrap_or_default(), &reading)?.to_json()
        }
        Command::Schema => crate::formats::json::SCHEMA.into(),
        Command::Template { kind } => kind.template(),
        Command::Preset { name: Some(name) } => Mission::preset(&name)?.to_json(),
        Command::Preset { name: None } => {
            form.either(&PRESETS.iter().map(|preset| preset.name).collect(), 4, tables::presets())?
        }
        Command::Link { mission } => {
            let fragment = load(&mission)?.to_link();
            form.either(&json!({ "fragment": fragment }), 4, fragment.clone())?
        }
        Command::Export { mission, format } => {
            let mission = load(&mission)?;
            lp::export(&mission.problem(&mission.power()?), format)?
        }
    };
    Ok((output, 0))
}

fn exit_code(status: Status) -> u8 {
    match status {
        Status::Optimal | Status::Feasible => 0,
        Status::Infeasible => 3,
        Status::Unknown => 4,
    }
}

fn plan(request: Request, form: Form) -> Output {
    let (watched, mission) = (io::stderr().is_terminal() && !request.options.log, &request.mission);
    if request.options.gap >= 1.0 {
        warn(&format!(
            "--gap is a share, so this accepts a gap of {}. For 1%, write 0.01.",
            words::percent(request.options.gap)
        ));
    }
    let status_line = |line: &str| {
        if watched {
            let _ = write!(io::stderr(), "\r\x1b[K{line}");
        }
    };
    let result = threads::solve(request.clone(), |answer| status_line(&tables::progress(&answer.summary(mission))));
    status_line("");
    let (power, answer) = result?;
    let (summary, listing) = (answer.summary(mission), answer.listing(mission));
    let with_sheets = |sheets: [Sheet; 2]| {
        sheets.iter().fold(tables::summary(&summary), |text, it| format!("{text}\n{}", tables::sheet(it)))
    };
    let text = match (form.listing(listing), &answer) {
        (Some(text), _) => {
            tables::summary(&summary).lines().filter(|_| summary.status != Status::Optimal).for_each(warn);
            text?
        }
        _ if form == Form::Json => answer.to_json(),
        (_, Answer::Schedule(plan)) => tables::plan(mission, &power, plan),
        (_, Answer::Downlink(plan)) => with_sheets([plan.senders(), listing.sheet()]),
        (_, Answer::Imaging(plan)) => with_sheets([listing.sheet(), plan.misses(mission)]),
        _ => tables::summary(&summary),
    };
    Ok((text, exit_code(summary.status)))
}

fn passes(mission: &Mission, form: Form) -> Result<String, Error> {
    mission.check_stations()?;
    let power = mission.power()?;
    let (notes, listing) = (pass_notes(mission, &power), Listing::Passes(mission, &power));
    if let Some(text) = form.listing(listing) {
        notes.iter().for_each(|note| warn(note));
        return text;
    }
    let entry = |(satellite, pass): (usize, &Pass)| {
        json!({
            "satellite": power[satellite].name, "station": mission.stations[pass.site].name, "rise_s": pass.rise_s,
            "culmination_s": pass.culmination_s, "set_s": pass.set_s, "max_elevation_deg": pass.max_elevation_deg,
        })
    };
    let passes: Vec<Value> = every_pass(&power).into_iter().map(entry).collect();
    form.either(
        &json!({ "passes": passes, "notes": notes }),
        2,
        tables::sheet(&listing.sheet()) + &tables::lines(&notes),
    )
}

fn element_sets(file: &str, search: &str, form: Form) -> Result<String, Error> {
    let decoded = sources::read(file)?;
    let mut catalogue = elements::read(decoded.text())?;
    catalogue.warnings.extend(decoded.warning);
    catalogue.entries = catalogue.search(search).into_iter().map(|index| catalogue.entries[index].clone()).collect();
    if catalogue.entries.is_empty() {
        catalogue.warnings.push(format!("No name or number holds \"{search}\"."));
    }
    if form != Form::Json {
        catalogue.warnings.iter().for_each(|warning| warn(warning));
        return form.sheet(&catalogue.sheet(0..catalogue.entries.len()));
    }
    let entry = |Entry { set, .. }: &Entry| {
        json!({
            "name": set.object_name, "norad_id": set.norad_cat_id, "epoch": Utc::from(set.epoch).iso_micro(),
            "inclination_deg": set.inclination, "raan_deg": set.ra_of_asc_node, "eccentricity": set.eccentricity,
            "arg_perigee_deg": set.arg_of_pericenter, "mean_anomaly_deg": set.mean_anomaly,
            "mean_motion_rev_day": set.mean_motion, "bstar": set.bstar,
        })
    };
    let satellites: Vec<Value> = catalogue.entries.iter().map(entry).collect();
    Ok(json::write(&json!({ "satellites": satellites, "warnings": catalogue.warnings }), 2))
}

fn study(Sweep { mission, topic, set, from, to, points, time_limit, gap }: Sweep, form: Form) -> Result<String, Error> {
    let mission = load(&mission)?;
    let topic = match TOPICS.into_iter().find(|known| Some(known.0) == topic.as_deref()) {
        Some((_, _, topic)) => topic,
        None => {
            Topic::sweep(mission.setting(&set.unwrap_or_default())?, from.zip(to).unwrap_or_default(), points.into())
        }
    };
    let (usual, power) = (topic.options(&mission), mission.power()?);
    let options =
        Options { time_limit_s: time_limit.unwrap_or(usual.time_limit_s), gap: gap.unwrap_or(usual.gap), ..usual };
    let mut study = Study::new(mission, &power, topic, options)?;
    threads::run(&mut study)?;
    let report = study.report();
    report.finding.iter().for_each(|(finding, _)| warn(finding));
    if form == Form::Text { Form::Csv } else { form }.sheet(&report.sheet())
}

fn pareto(mut study: Study, form: Form) -> Output {
    threads::run(&mut study)?;
    let points = study.points();
    let entry = |point: &&Point| {
        let (parts, fragment) = (point.parts().unwrap_or_default(), point.mission().to_link());
        json!({ "shared": parts.shared, "individual": parts.individual, "fragment": fragment, "plan": point.answer.schedule() })
    };
    let failure = study.failure().and_then(|point| Some((point.mission(), point.answer.schedule()?)));
    let text = failure.map_or_else(|| tables::front(&points), |(mission, plan)| tables::plan(mission, &[], plan));
    let text = form.either(&json!({ "points": points.iter().map(entry).collect::<Vec<_>>() }), 4, text)?;
    Ok((text, failure.map_or(0, |(_, plan)| exit_code(plan.status))))
}
