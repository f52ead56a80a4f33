//! SGP4 element sets, from the two lines of a TLE or the fields of an OMM.

use std::collections::BTreeMap;
use std::fmt;

use chrono::{NaiveDate, NaiveDateTime, SubsecRound};
use serde::de::{self, Deserializer, IgnoredAny, Visitor};
use serde::{Deserialize, Serialize, Serializer};

use super::time::Utc;

/// It is written with the keys of an OMM.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE", try_from = "BTreeMap<String, Field>")]
pub struct ElementSet {
    pub object_name: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub norad_cat_id: Option<u64>,
    #[serde(serialize_with = "write_epoch")]
    pub epoch: NaiveDateTime,
    /// In revolutions a day. The angles are in degrees.
    pub mean_motion: f64,
    pub eccentricity: f64,
    pub inclination: f64,
    pub ra_of_asc_node: f64,
    pub arg_of_pericenter: f64,
    pub mean_anomaly: f64,
    pub bstar: f64,
}

fn write_epoch<S: Serializer>(epoch: &NaiveDateTime, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(&Utc::from(*epoch).iso_micro())
}

/// A value of an OMM as text, as some sources quote their numbers.
pub struct Field(pub String);

impl<'de> Deserialize<'de> for Field {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Any;
        macro_rules! as_text {
            ($($method:ident $kind:ty),*) => {$(
                fn $method<E>(self, value: $kind) -> Result<Field, E> {
                    Ok(Field(value.to_string()))
                }
            )*};
        }
        impl<'de> Visitor<'de> for Any {
            type Value = Field;

            fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
                out.write_str("a number or text")
            }

            as_text!(visit_str &str, visit_f64 f64, visit_i64 i64, visit_u64 u64, visit_bool bool);

            fn visit_unit<E>(self) -> Result<Field, E> {
                Ok(Field(String::new()))
            }

            fn visit_seq<A: de::SeqAccess<'de>>(self, items: A) -> Result<Field, A::Error> {
                IgnoredAny.visit_seq(items).map(|_| Field(String::new()))
            }

            fn visit_map<A: de::MapAccess<'de>>(self, entries: A) -> Result<Field, A::Error> {
                IgnoredAny.visit_map(entries).map(|_| Field(String::new()))
            }
        }
        deserializer.deserialize_any(Any)
    }
}

impl TryFrom<BTreeMap<String, Field>> for ElementSet {
    type Error = String;

    fn try_from(fields: BTreeMap<String, Field>) -> Result<Self, String> {
        Self::from_omm(&fields.into_iter().map(|(key, value)| (key.to_ascii_uppercase(), value.0)).collect())
    }
}

const XP: &str = "these elements are of ephemeris type 4 (SGP4-XP), which SGP4 cannot use. Get ordinary ones";

/// A calendar date or a day of the year, and a time with its seconds.
fn read_epoch(text: &str) -> Option<NaiveDateTime> {
    // What spreadsheets make of it, where the day and the month cannot be confused.
    let forms = ["%Y/%m/%d %H:%M:%S%.f", "%d.%m.%Y %H:%M:%S%.f", "%d %b %Y %H:%M:%S%.f"];
    let rewritten =
        forms.iter().find_map(|form| NaiveDateTime::parse_from_str(text, form).ok()).map(|it| it.to_string());
    let (date, time) = rewritten
        .as_deref()
        .unwrap_or(text)
        .split_once(['T', 't', ' '])
        .filter(|(_, time)| time.matches(':').count() >= 2)?;
    let ordinal = date.split_once('-').filter(|(_, day)| day.len() == 3);
    let ordinal = ordinal.and_then(|(year, day)| NaiveDate::from_yo_opt(year.parse().ok()?, day.parse().ok()?));
    Utc::parse(&format!("{}T{}", ordinal.map_or(date.into(), |date| date.to_string()), time.trim())).map(Utc::naive)
}

impl ElementSet {
    /// The keys are in capitals.
    pub fn from_omm(fields: &BTreeMap<String, String>) -> Result<Self, String> {
        let given = |key: &str| fields.get(key).map(|value| value.trim()).filter(|value| !value.is_empty());
        let needed = |key: &str| given(key).ok_or_else(|| format!("{key} is missing. Get the elements again, whole"));
        if given("EPHEMERIS_TYPE") == Some("4") || given("MEAN_ELEMENT_THEORY").is_some_and(|it| it.ends_with("XP")) {
            return Err(XP.into());
        }
        for (key, wanted) in
            [("MEAN_ELEMENT_THEORY", "SGP4"), ("REF_FRAME", "TEME"), ("TIME_SYSTEM", "UTC"), ("CENTER_NAME", "EARTH")]
        {
            let fits =
                |value: &str| value.contains(wanted) || (wanted == "SGP4" && ["TLE", "SGP/SGP4"].contains(&value));
            if let Some(other) = given(key).filter(|value| !fits(&value.to_ascii_uppercase())) {
                return Err(format!("{key} is {other:.40}, but only {wanted} can be used. Get elements made for SGP4"));
            }
        }
        let number = |key: &str, unit: &str, (least, most): (f64, f64)| {
            let (text, given_unit) = needed(key).map(|text| text.split_once('[').unwrap_or((text, unit)))?;
            let spelt =
                given_unit.trim_end_matches(']').trim().to_lowercase().replace("degrees", "deg").replace('°', "deg");
            if !unit.is_empty() && spelt.replace("revs", "rev").replace(" per ", "/") != unit {
                return Err(format!("{key} is in [{given_unit:.20}, but must be in [{unit}]"));
            }
            // No element is ever written with thousands, so a comma is a decimal one.
            let value =
                text.trim().replace(',', ".").replace('−', "-").parse().ok().filter(|it| (least..=most).contains(it));
            value
                .ok_or_else(|| format!("{key} is \"{:.30}\", but must be a number from {least} to {most}", text.trim()))
        };
        let (epoch, angle) = (needed("EPOCH")?, |key: &str| number(key, "deg", (-360.0, 360.0)));
        let spreadsheet = "If a spreadsheet saved the file, get the original: it rounds and reorders dates";
        let not_whole = |id: &str| format!("NORAD_CAT_ID is \"{id:.30}\", but must be a whole number");
        Ok(Self {
            object_name: given("OBJECT_NAME").unwrap_or_default().into(),
            norad_cat_id: given("NORAD_CAT_ID")
                .map(|id| id.trim_end_matches(".0").parse().map_err(|_| not_whole(id)))
                .transpose()?,
            epoch: read_epoch(epoch).ok_or_else(|| {
                format!("EPOCH is \"{epoch:.40}\", but must be like 2025-04-10T17:20:22.453. {spreadsheet}")
            })?,
            mean_motion: number("MEAN_MOTION", "rev/day", (0.01, 20.0))?,
            eccentricity: number("ECCENTRICITY", "", (0.0, 0.9999999))?,
            inclination: number("INCLINATION", "deg", (0.0, 180.0))?,
            ra_of_asc_node: angle("RA_OF_ASC_NODE")?,
            arg_of_pericenter: angle("ARG_OF_PERICENTER")?,
            mean_anomaly: angle("MEAN_ANOMALY")?,
            bstar: number("BSTAR", "", (-1e3, 1e3))?,
        })
    }

    /// Mends what copying does to the lines, and says what it mended.
    pub fn from_tle(lines: [&str; 2]) -> Result<(Self, Option<&'static str>), String> {
        let lines = lines.map(|line| line.trim().replace(|letter: char| letter.is_whitespace(), " "));
        let (first, second) = (in_columns(&lines[0], 1)?, in_columns(&lines[1], 2)?);
        let is_respaced = first.1 || second.1;
        let is_summed = |line: &str| line.len() == 69 && line.ends_with(checksum(line));
        let is_unsummed = first.0.len() == 68 || second.0.len() == 68;
        if let Some(wrong) = [&first.0, &second.0].iter().position(|line| line.len() == 69 && !is_summed(line)) {
            return Err(format!(
                "TLE line {} has a wrong checksum, so a digit was changed or lost. Copy it again from its source",
                wrong + 1
            ));
        }
        let has_no_drag = first.0[53..61].trim().is_empty();
        let [first, second] =
            with_plain_fields([first.0, second.0]).map(|line| format!("{}{}", &line[..68], checksum(&line)));
        let tle = sgp4::Elements::from_tle(None, first.as_bytes(), second.as_bytes()).map_err(|_| "a field of the TLE cannot be read, or its lines are of two satellites. Copy both again from their source")?;
        if tle.ephemeris_type == 4 {
            return Err(XP.into());
        }
        let set = Self {
            object_name: String::new(),
            norad_cat_id: Some(tle.norad_id),
            // A TLE's epoch is a whole number of microseconds, which its fraction of a day can just miss.
            epoch: tle.datetime.round_subsecs(6),
            mean_motion: tle.mean_motion,
            eccentricity: tle.eccentricity,
            inclination: tle.inclination,
            ra_of_asc_node: tle.right_ascension,
            arg_of_pericenter: tle.argument_of_perigee,
            mean_anomaly: tle.mean_anomaly,
            bstar: tle.drag_term,
        };
        let unsummed = is_unsummed.then_some("a line has no checksum, so a changed digit would go unseen");
        let unsummed = unsummed.or(has_no_drag.then_some("the drag term is blank, and is taken as 0"));
        Ok((set, unsummed.or(is_respaced.then_some("the spacing was lost, and has been restored from the fields"))))
    }
}

/// Sources leave blank, or fill oddly, the fields that SGP4 does not use, and pad the eccentricity with blanks.
fn with_plain_fields([mut first, mut second]: [String; 2]) -> [String; 2] {
    let ephemeris_type = if &first[62..63] == "4" { "4" } else { "0" };
    for (from, plain) in [(7, "U         "), (33, " .00000000  00000-0"), (62, ephemeris_type), (64, "   0")] {
        first.replace_range(from..from + plain.len(), plain);
    }
    if first[53..61].trim().is_empty() {
        first.replace_range(53..61, " 00000-0");
    }
    let eccentricity = format!("{:0>7}", second[26..33].trim_start());
    second.replace_range(26..33, &eccentricity);
    second.replace_range(63..68, "    0");
    [first, second]
}

/// Of the first 68 characters: the digits, with 1 for each minus.
fn checksum(line: &str) -> char {
    let worth = |byte: u8| if byte.is_ascii_digit() { u32::from(byte - b'0') } else { u32::from(byte == b'-') };
    char::from(b'0' + (line.bytes().take(68).map(worth).sum::<u32>() % 10) as u8)
}

/// The line in 68 or 69 columns, and whether its fields had to be put back in them.
fn in_columns(line: &str, number: usize) -> Result<(String, bool), String> {
    if !line.is_ascii() || !line.starts_with(&format!("{number} ")) {
        return Err(format!("TLE line {number} must be plain characters that begin with \"{number} \". Copy it again"));
    }
    let points: &[usize] = if number == 1 && line.len() == 69 {
        &[23]
    } else if number == 1 {
        &[23, 34]
    } else {
        &[11, 20, 37, 46, 54]
    };
    let is_aligned = points.iter().all(|&column| line.as_bytes().get(column) == Some(&b'.'));
    // Some files go on after the checksum.
    if is_aligned && line.len() >= 68 && line.as_bytes().get(69).is_none_or(|&next| next == b' ') {
        let line = line[..line.len().min(69)].trim_end();
        return if line.len() >= 68 { Ok((line.into(), false)) } else { Err(wrong_length(line, number)) };
    }
    let fields: Vec<&str> = line.split_whitespace().collect();
    let respaced = match (number, &fields[1..]) {
        (1, [id, designator @ .., epoch, rate, change, drag, kind, count]) if epoch.contains('.') => Some(format!(
            "1 {id:>6} {:8} {epoch:>14} {rate:>10} {change:>8} {drag:>8} {kind} {count:>5}",
            designator.join(" ")
        )),
        (2, [id, inclination, node, eccentricity, perigee, anomaly, rest @ ..]) => {
            let rest = rest.concat();
            let (motion, count) = rest.find('.').and_then(|point| rest.split_at_checked(point + 9)).unwrap_or(("", ""));
            let line = format!(
                "2 {id:>5} {inclination:>8} {node:>8} {eccentricity} {perigee:>8} {anomaly:>8} {motion:>11}{count:>6}"
            );
            (count.len() > 1).then_some(line)
        }
        _ => None,
    };
    match respaced.filter(|respaced| respaced.len() == 69 && !(is_aligned && line.len() < 68 && line.contains("  "))) {
        Some(respaced) => Ok((respaced, true)),
        None => Err(wrong_length(line, number)),
    }
}

fn wrong_length(line: &str, number: usize) -> String {
    let fault = if line.len() < 69 { "is too short" } else { "does not keep to the columns" };
    format!("TLE line {number} {fault}: it has {} characters, and must have 69. Copy it again, whole", line.len())
}
