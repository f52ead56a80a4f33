//! An amount typed with a unit, into a field that may show another.

use super::table::numbers::{self, Quantity};
use crate::physics::orbit::time::{DAY_S, YEAR_S};

/// The units that no table needs, by what they measure. Each has its size, and its spellings in small letters.
const OTHERS: [&[(f64, &str)]; 8] = [
    &[(1.0, "ah"), (1e-3, "mah")],
    &[(1.0, "cm² cm2 cm^2"), (1e4, "m² m2 m^2"), (1e-2, "mm² mm2 mm^2")],
    &[(1.0, "w/m² w/m2 w/m^2"), (1e3, "kw/m² kw/m2"), (10.0, "mw/cm² mw/cm2")],
    &[(1.0, "°/s deg/s dps"), (6.0, "rpm"), (57.295_779_513_082_32, "rad/s")],
    &[(1.0, "°/s² °/s2 deg/s² deg/s2 deg/s^2"), (57.295_779_513_082_32, "rad/s² rad/s2 rad/s^2")],
    &[(1.0, "°c c degc")],
    &[(1.0, "m"), (1e3, "km"), (1e-2, "cm"), (1e-3, "mm"), (0.3048, "ft"), (1852.0, "nmi")],
    &[
        (1e-3, "ms"),
        (1.0, "s sec secs second seconds"),
        (60.0, "min mins minute minutes"),
        (3600.0, "h hr hrs hour hours"),
        (DAY_S, "d day days"),
        (7.0 * DAY_S, "week weeks"),
        (YEAR_S / 12.0, "month months"),
        (YEAR_S, "y yr year years"),
    ],
];
const QUANTITIES: [Quantity; 9] = [
    Quantity::Share,
    Quantity::Angle,
    Quantity::Power,
    Quantity::Voltage,
    Quantity::Current,
    Quantity::Energy,
    Quantity::EnergyPerBit,
    Quantity::Data,
    Quantity::Rate,
];
const ZERO_CELSIUS_K: f64 = 273.15;

/// A plain number, with a point or a comma for decimals. `1,000` could be either, so it is refused.
pub fn number(text: &str) -> Option<f64> {
    let text = text.trim().replace('−', "-");
    let like_thousands = text
        .split_once(',')
        .is_some_and(|(whole, rest)| rest.len() == 3 && !whole.trim_start_matches(['-', '0']).is_empty());
    text.replace(',', ".").parse().ok().filter(|value: &f64| value.is_finite() && !like_thousands)
}

/// How many of `unit` are in one of `given`.
fn ratio(given: &str, unit: &str) -> Option<f64> {
    let size = |units: &[(f64, &str)], name: &str| {
        let name = name.to_lowercase().replace(' ', "").replace('º', "°");
        units.iter().find(|unit| unit.1.split(' ').any(|spelling| spelling == name)).map(|unit| unit.0)
    };
    let of_others = OTHERS.iter().find_map(|units| Some(size(units, given)? / size(units, unit)?));
    let of_tables = || QUANTITIES.iter().find_map(|it| Some(it.scale(given, 1.0)? / it.scale(unit, 1.0)?));
    if given == unit { Some(1.0) } else { of_others.or_else(of_tables).filter(|_| !unit.is_empty()) }
}

/// The number of a text, and the unit after it.
pub fn split(text: &str) -> Option<(f64, &str)> {
    let (digits, unit) = numbers::split(text.trim());
    Some((number(&digits)?, unit.trim()))
}

/// In `unit`, which a bare number is taken to be in. `None` if there is no number, and an error for a unit of
/// another kind or a comma that could mean two things.
pub fn amount(text: &str, unit: &str) -> Result<Option<f64>, String> {
    let digits = numbers::split(text.trim()).0;
    let [whole, decimal] = ["", "."].map(|comma| digits.replace(',', comma));
    if number(&digits).is_none() && number(&decimal).is_some() {
        return Err(format!("has a comma that could mean {whole} or {decimal}. Write one of those"));
    }
    let Some((value, given)) = split(text) else { return Ok(None) };
    match (given, unit) {
        ("", _) => Ok(Some(value)),
        ("K", "°C") => Ok(Some(value - ZERO_CELSIUS_K)),
        (_, "") => Err(format!("must be a plain number, without \"{given:.20}\"")),
        _ => match ratio(given, unit) {
            Some(ratio) => Ok(Some(value * ratio)),
            None => Err(format!("must be in {unit} or another unit of that kind, not in \"{given:.20}\"")),
        },
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_amount_comes_to_the_fields_unit_or_is_refused() {
        for (text, unit, expected) in [
            ("350 mW", "W", 0.35),
            ("0,35W", "W", 0.35),
            ("2600mAh", "Ah", 2.6),
            ("10 s", "min", 1.0 / 6.0),
            ("2 days", "min", 2880.0),
            ("18 months", "years", 1.5),
            ("30 %", "%", 30.0),
            ("1 Wh", "J", 3600.0),
            ("2 GB", "MB", 2000.0),
            ("9600 bps", "kbit/s", 9.6),
            ("250 nJ/bit", "µJ/bit", 0.25),
            ("0.03 m²", "cm²", 300.0),
            ("550000 m", "km", 550.0),
            ("-45 deg", "°", -45.0),
            ("1 rpm", "°/s", 6.0),
            ("300 K", "°C", 26.85),
            ("1e3", "", 1000.0),
        ] {
            assert!(amount(text, unit).unwrap().is_some_and(|value| (value - expected).abs() < 1e-9), "{text}");
        }
        for (text, unit) in [("19 Wh", "W"), ("3 V", "A"), ("5 m", "min"), ("2 W", ""), ("1 MB", "kbit/s")] {
            assert!(amount(text, unit).is_err(), "{text}");
        }
        assert_eq!(amount("W", "W"), Ok(None));
        assert!(amount("2,600 mAh", "Ah").unwrap_err().contains("could mean 2600 or 2.600"));
    }
}
