//! Stations and targets from a table's rows. One whose name the mission knows keeps what the table leaves out.

use super::cells::Value;
use super::numbers;
use super::records::Reader;
use crate::mission::Mission;
use crate::mission::ground::Station;
use crate::mission::imaging::Target;
use crate::support::error::Error;
use crate::support::words;

fn position_deg(row: &Reader) -> Result<(f64, f64), Error> {
    let has_angles = row.number("latitude").is_some() || row.number("longitude").is_some();
    match row.text("locator").filter(|_| !has_angles) {
        Some(locator) => numbers::locator_deg(&locator)
            .ok_or_else(|| row.fault(format!("\"{locator:.30}\" is no Maidenhead locator. Write it like JO62qm"))),
        None => Ok((row.needed("latitude")?, row.needed("longitude")?)),
    }
}

pub fn stations(rows: &[Reader], mission: &Mission, notes: &mut Vec<String>) -> Result<Vec<Station>, Error> {
    let (mut stations, mut unmasked) = (Vec::new(), Vec::new());
    for (index, row) in rows.iter().enumerate() {
        let (name, (lat_deg, lon_deg)) = (row.name("Station", index), position_deg(row)?);
        let known = mission.stations.iter().find(|station| station.name == name).cloned();
        unmasked.extend((known.is_none() && row.number("minelevation").is_none()).then(|| name.clone()));
        let usual = known.unwrap_or(Station { min_elevation_deg: 0.0, ..Station::new(&name, 0.0, 0.0) });
        stations.push(Station {
            lat_deg,
            lon_deg,
            height_m: row.number("height").unwrap_or(usual.height_m),
            min_elevation_deg: row.number("minelevation").unwrap_or(usual.min_elevation_deg),
            rate_bps: row.number("rate").unwrap_or(usual.rate_bps),
            energy_j_per_bit: row.number("energy").unwrap_or(usual.energy_j_per_bit),
            efficiency: row.number("efficiency").unwrap_or(usual.efficiency),
            min_contact_s: row.number("mincontact").unwrap_or(usual.min_contact_s),
            turnaround_s: row.number("turnaround").unwrap_or(usual.turnaround_s),
            ..usual
        });
    }
    let advice = "so it is 0°, as in a mission file. Most stations need 5 to 10°";
    notes.extend(
        (!unmasked.is_empty()).then(|| format!("No elevation mask is given for {}, {advice}.", words::some(&unmasked))),
    );
    Ok(stations)
}

fn between_s(row: &Reader, mission: &Mission) -> Result<Option<(f64, f64)>, Error> {
    let time_s = |key: &str| match (row.get(key), mission.start_time()) {
        (Value::Date(_), None) => Err(row.fault("it has a date, but the mission has no start. Give one")),
        (Value::Date(time), Some(start)) => Ok(Some(time.since_s(start).max(0.0))),
        _ => Ok(row.number(key)),
    };
    let (from_s, to_s) = (time_s("earliest")?, time_s("due")?);
    Ok(from_s.or(to_s).map(|_| (from_s.unwrap_or(0.0), to_s.unwrap_or(crate::mission::limits::TIME_S.max))))
}

pub fn targets(rows: &[Reader], mission: &Mission, notes: &mut Vec<String>) -> Result<Vec<Target>, Error> {
    let known: std::collections::BTreeMap<&String, &Target> =
        mission.imaging.targets.iter().map(|it| (&it.name, it)).collect();
    let (mut targets, mut is_any_new) = (Vec::new(), false);
    for (index, row) in rows.iter().enumerate() {
        let (name, (lat_deg, lon_deg)) = (row.name("Target", index), position_deg(row)?);
        let usual = known.get(&name).map_or_else(Target::default, |&it| it.clone());
        is_any_new |= !known.contains_key(&name);
        targets.push(Target {
            name,
            lat_deg,
            lon_deg,
            profit: row.number("profit").unwrap_or(usual.profit),
            duration_s: row.number("duration").unwrap_or(usual.duration_s),
            min_elevation_deg: row.number("minelevation").unwrap_or(usual.min_elevation_deg),
            energy_j: row.number("energy").unwrap_or(usual.energy_j),
            memory_bits: row.number("memory").unwrap_or(usual.memory_bits),
            daylight: row.flag("daylight").unwrap_or(usual.daylight),
            arrives_s: row.number("arrives").unwrap_or(usual.arrives_s),
            cancelled_s: row.number("cancelled").or(usual.cancelled_s),
            urgent: row.flag("urgent").unwrap_or(usual.urgent),
            between_s: between_s(row, mission)?.or(usual.between_s),
            sensor: row.text("sensor").or(usual.sensor),
        });
    }
    let usual = Target::default();
    let taken = [
        ("profit", format!("a profit of {}", usual.profit)),
        ("duration", format!("a length of {} s", usual.duration_s)),
        ("minelevation", format!("a least elevation of {}°", usual.min_elevation_deg)),
        ("energy", format!("{} J", usual.energy_j)),
        ("memory", words::data(usual.memory_bits)),
    ];
    let taken: Vec<String> =
        taken.into_iter().filter(|it| is_any_new && rows[0].layout.place_of(it.0).is_none()).map(|it| it.1).collect();
    notes.extend(
        (!taken.is_empty())
            .then(|| format!("Where the table does not say, each new target gets {}.", words::list(&taken))),
    );
    Ok(targets)
}
