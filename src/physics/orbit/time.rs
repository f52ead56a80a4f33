//! UTC instants and Earth rotation. Leap seconds and UT1 − UTC, both under a second, are ignored.

use chrono::{DateTime, Datelike, FixedOffset, NaiveDate, NaiveDateTime, Timelike};

pub const DAY_S: f64 = 86_400.0;
pub const YEAR_S: f64 = 365.25 * DAY_S;
const J2000_UNIX_S: f64 = 946_728_000.0;

/// An instant, as seconds after 2000-01-01 12:00 UTC.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Utc(f64);

impl Utc {
    pub const J2000: Self = Self(0.0);

    /// Reads ISO 8601; a time without a zone is UTC.
    pub fn parse(text: &str) -> Option<Self> {
        let text = text.trim().to_ascii_uppercase().replacen(' ', "T", 1);
        let zoned = text.parse::<DateTime<FixedOffset>>().map(|time| time.naive_utc());
        let bare = text.trim_end_matches('Z');
        let time = zoned
            .or_else(|_| bare.parse())
            .or_else(|_| format!("{bare}:00").parse())
            .or_else(|_| bare.parse::<NaiveDate>().map(NaiveDateTime::from));
        time.ok().filter(|time| (1957..=2100).contains(&time.year())).map(Self::from)
    }

    pub fn plus_s(self, seconds: f64) -> Self {
        Self(self.0 + seconds)
    }

    pub fn since_s(self, earlier: Self) -> f64 {
        self.0 - earlier.0
    }

    pub fn days_since_j2000(self) -> f64 {
        self.0 / DAY_S
    }

    /// Greenwich mean sidereal angle (IAU 1982), which turns TEME into Earth-fixed axes.
    pub fn sidereal_rad(self) -> f64 {
        let days = self.days_since_j2000();
        let centuries = days / 36_525.0;
        // θ = 280.46061837° + 360.98564736629° d + 0.000387933° T²
        (280.460_618_37 + 360.985_647_366_29 * days + 0.000_387_933 * centuries * centuries)
            .rem_euclid(360.0)
            .to_radians()
    }

    /// To the microsecond.
    pub fn naive(self) -> NaiveDateTime {
        let micros = (self.0 * 1e6).round() as i64 + J2000_UNIX_S as i64 * 1_000_000;
        DateTime::from_timestamp_micros(micros).unwrap_or_default().naive_utc()
    }

    /// `2024-02-24T12:00:00.250000Z`
    pub fn iso_micro(self) -> String {
        let micros = self.naive().nanosecond() / 1000;
        format!("{}.{micros:06}Z", &self.plus_s(-f64::from(micros) / 1e6).iso()[..19])
    }

    /// `24 February 2024`
    pub fn date_in_words(self) -> String {
        const MONTHS: &str = "January February March April May June July August September October November December";
        let time = self.naive();
        format!("{} {} {}", time.day(), MONTHS.split(' ').nth(time.month0() as usize).unwrap_or_default(), time.year())
    }

    /// `2024-02-24T12:00:00Z`, to the nearest second.
    pub fn iso(self) -> String {
        let t = DateTime::from_timestamp((self.0 + J2000_UNIX_S).round() as i64, 0).unwrap_or_default();
        format!("{:04}-{:02}-{:02}T{:02}:{:02}:{:02}Z", t.year(), t.month(), t.day(), t.hour(), t.minute(), t.second())
    }
}

impl From<NaiveDateTime> for Utc {
    fn from(time: NaiveDateTime) -> Self {
        Self((time.and_utc().timestamp_micros() - J2000_UNIX_S as i64 * 1_000_000) as f64 / 1e6)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_iso_spelling_is_the_same_instant() {
        for text in ["2024-02-24T12:00:00.000Z", "2024-02-24 12:00", "2024-02-24T12:00Z", "2024-02-24T09:00:00-03:00"] {
            assert_eq!(Utc::parse(text).unwrap().iso(), "2024-02-24T12:00:00Z", "{text}");
        }
        assert_eq!(Utc::parse("2024-02-24").unwrap().iso(), "2024-02-24T00:00:00Z");
        assert_eq!(Utc::parse("2024-02-24T13:00:00+0100").unwrap().iso(), "2024-02-24T12:00:00Z");
        assert_eq!(Utc::parse("24/02/2024"), None);
    }
}
