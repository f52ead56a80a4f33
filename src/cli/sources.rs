//! Reads what the arguments name: files, links and standard input.

use std::io::{self, Read};

use super::arguments::Reading;
use super::output::warn;
use crate::formats::import::{Content, Import};
use crate::formats::text::{self, Decoded, MAX_FILE_BYTES};
use crate::formats::{link, unpack};
use crate::lesson::built_in;
use crate::mission::Mission;
use crate::mission::presets;
use crate::support::error::Error;

const FLAGS: &str = "To choose, sunward import has --kind, --column, --sheet, --mode, --site and --encoding.";

fn offers_choice(message: &str) -> bool {
    message.to_lowercase().contains("choose")
}

/// The page has a control for each choice, so the messages name no flags themselves.
fn with_flags(error: Error) -> Error {
    if offers_choice(&error.to_string()) { Error::new(format!("{error}.\n{FLAGS}")) } else { error }
}

/// Whether an argument is a link, to a mission or a lesson. A file of that name comes first.
pub fn names_link(source: &str) -> bool {
    let is_lesson = source.rsplit_once('#').is_some_and(|(_, fragment)| link::lesson_of(fragment).is_some());
    (link::is_link(source) || is_lesson) && !std::path::Path::new(source).exists()
}

pub fn read(source: &str) -> Result<Decoded, Error> {
    read_as(source, None)
}

fn read_as(source: &str, encoding: Option<&str>) -> Result<Decoded, Error> {
    if std::fs::metadata(source).is_ok_and(|file| file.len() > MAX_FILE_BYTES as u64) {
        return Err(text::too_large(MAX_FILE_BYTES));
    }
    let mut bytes = Vec::new();
    let most = MAX_FILE_BYTES as u64 + 1;
    let read = match source {
        "-" => io::stdin().take(most).read_to_end(&mut bytes),
        _ => std::fs::File::open(source).and_then(|file| file.take(most).read_to_end(&mut bytes)),
    };
    read.map_err(|cause| {
        let preset =
            Mission::preset(source).map(|_| format!(" For the preset, run: sunward preset {source} > mission.json"));
        Error::new(format!("cannot read {source}: {cause}.{}", preset.unwrap_or_default()))
    })?;
    let name = std::path::Path::new(source).file_name().unwrap_or_default().to_string_lossy();
    Ok(unpack::decode(&bytes, encoding)?.named(&name))
}

fn import(source: &str, how: &Reading, mission: &Mission) -> Result<Import, Error> {
    if names_link(source) {
        return Ok(Import {
            content: Content::Mission(built_in::mission_at(source)?.into()),
            notes: Vec::new(),
            adds: false,
        });
    }
    let file = read_as(source, how.encoding.as_deref())?;
    let import = Import::read(&file, &how.choices(), mission, 0).map_err(with_flags)?;
    import.notes.iter().for_each(|note| warn(note));
    if import.notes.iter().any(|note| offers_choice(note)) {
        warn(FLAGS);
    }
    Ok(import)
}

/// A mission file, a link, or an instance file.
pub fn load(source: &str) -> Result<Mission, Error> {
    let import = import(source, &Reading::default(), &presets::floripasat())?;
    let mission = match &import.content {
        Content::Mission(mission) => (**mission).clone(),
        Content::Instance(instance) if instance.mission.is_some() => {
            if instance.battery.is_none() {
                warn(
                    "This instance has no battery. To give it one: sunward import INSTANCE BATTERY-FILE | sunward solve -",
                );
            }
            import.apply(&presets::floripasat(), (0, true), &[])?
        }
        _ => return Err(Error::new("this is only a part of a mission. Take it into one: sunward import MISSION FILE")),
    };
    mission.warnings().iter().for_each(|warning| warn(warning));
    Ok(mission)
}

/// Each file taken into the mission that those before it have made.
pub fn merged(sources: &[String], search: &str, how: &Reading) -> Result<Mission, Error> {
    let mut mission = presets::floripasat();
    for source in sources {
        let take = || {
            let import = import(source, how, &mission)?;
            if let Content::Table(_) = import.content {
                warn(&format!("{source}: {}", import.describe()));
            }
            let chosen =
                if let Content::Elements(catalogue) = &import.content { catalogue.search(search) } else { Vec::new() };
            import
                .apply(&mission, (0, true), &chosen)
                .map_err(with_flags)
                .inspect(|after| import.side_effects(&mission, after).iter().for_each(|effect| warn(effect)))
        };
        let named = |error: Error| {
            Error::new(if names_link(source) { error.to_string() } else { format!("{source}: {error}") })
        };
        mission = take().map_err(named)?;
    }
    mission.warnings().iter().for_each(|warning| warn(warning));
    Ok(mission)
}
