//! Numbers and units in cells, as people and spreadsheets of any country write them.

/// What a column counts. Its first unit is the one meant where none is given.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Quantity {
    Text,
    Flag,
    Plain,
    Share,
    Latitude,
    Longitude,
    Angle,
    Height,
    Power,
    Voltage,
    Current,
    Energy,
    EnergyPerBit,
    Data,
    Rate,
    Minutes,
    Seconds,
    /// A date, or a time after the start.
    Instant,
}

impl Quantity {
    /// How many of the file's own unit are in one of `unit`. Times come to seconds, and the unit of a date is NaN.
    pub fn scale(self, unit: &str, step_s: f64) -> Option<f64> {
        let unit = unit.trim().replace(['µ', 'μ'], "u").replace('º', "°").replace(' ', "");
        let small = unit.to_lowercase();
        let is_time = matches!(self, Self::Minutes | Self::Seconds | Self::Instant);
        let per_orbit = ["/orbit", "perorbit"].iter().find_map(|ending| small.strip_suffix(ending)).filter(|_| is_time);
        let small = per_orbit.unwrap_or(&small).trim_end_matches('.');
        let prefixed = |rest: &str, prefixes: &[(&str, f64)]| prefixes.iter().find(|it| it.0 == rest).map(|it| it.1);
        let tiny = [("", 1.0), ("m", 1e-3), ("milli", 1e-3), ("u", 1e-6), ("n", 1e-9), ("k", 1e3), ("kilo", 1e3)];
        let of = |endings: &[&str]| endings.iter().find_map(|ending| prefixed(small.strip_suffix(ending)?, &tiny));
        // A capital B is a byte and a small one a bit, unless the whole is in one case and so says neither.
        let bits = |text: &str| {
            let lower = text.to_lowercase();
            let (rest, bits) = match ["bits", "bit", "bytes", "byte", "b"]
                .into_iter()
                .find_map(|it| Some((lower.strip_suffix(it)?, it)))?
            {
                (rest, "bits" | "bit") => (rest, 1.0),
                (rest, "b") if text.ends_with('b') => {
                    (rest, if self == Self::Data && text == lower { 8.0 } else { 1.0 })
                }
                (rest, _) => (rest, 8.0),
            };
            Some(
                bits * prefixed(
                    rest,
                    &[
                        ("", 1.0),
                        ("k", 1e3),
                        ("m", 1e6),
                        ("g", 1e9),
                        ("ki", 1024.0),
                        ("mi", 1_048_576.0),
                        ("gi", 1_073_741_824.0),
                    ],
                )?,
            )
        };
        match (self, small) {
            (Self::Instant, "utc" | "utcg" | "gmt" | "z" | "iso" | "iso-ymd") => Some(f64::NAN),
            (Self::Minutes | Self::Instant, "") => Some(60.0),
            (Self::Data, "") => Some(8e6),
            (Self::Text | Self::Flag | Self::Plain, _) | (_, "") => Some(1.0),
            (Self::Share, "%" | "percent" | "pct") => Some(0.01),
            (Self::Share, "fraction" | "0-1" | "0..1" | "-") => Some(1.0),
            (Self::Latitude, "n" | "°n" | "degn" | "north" | "degnorth" | "degreesnorth" | "°north")
            | (Self::Longitude, "e" | "°e" | "dege" | "east" | "degeast" | "degreeseast" | "°east") => Some(1.0),
            (Self::Latitude, "s" | "°s" | "degs" | "south" | "degsouth" | "degreessouth" | "°south")
            | (Self::Longitude, "w" | "°w" | "degw" | "west" | "degwest" | "degreeswest" | "°west") => Some(-1.0),
            (Self::Latitude | Self::Longitude | Self::Angle, "°" | "deg" | "degree" | "degrees" | "dd" | "dms") => {
                Some(1.0)
            }
            (Self::Longitude, "0-360" | "0..360" | "0to360" | "0-360°" | "±180" | "±180°") => Some(1.0),
            (Self::Latitude | Self::Longitude | Self::Angle, "rad" | "radians") => Some(1f64.to_degrees()),
            (Self::Height, "m" | "metres" | "meters" | "masl" | "mamsl" | "m.a.s.l") => Some(1.0),
            (Self::Height, "km") => Some(1e3),
            (Self::Height, "ft" | "feet") => Some(0.3048),
            (Self::Power, _) => of(&["w", "watts", "watt"]),
            (Self::Voltage, _) => of(&["v", "volts", "volt", "vdc"]),
            (Self::Current, _) => of(&["a", "amps", "amp", "amperes"]),
            (Self::Energy, _) => of(&["j", "joules"]).or(of(&["wh"]).map(|scale| 3600.0 * scale)),
            (Self::EnergyPerBit, _) => of(&["j/bit", "j/b", "jperbit", "joules/bit"]),
            (Self::Data, _) => bits(&unit),
            (Self::Rate, "baud") => Some(1.0),
            (Self::Rate, _) if unit == unit.to_uppercase() && small.ends_with("bps") => bits(&small[..small.len() - 2]),
            (Self::Rate, _) => ["/s", "/S", "ps", "/sec"].iter().find_map(|ending| bits(unit.strip_suffix(ending)?)),
            (_, "s" | "sec" | "secs" | "second" | "seconds" | "epsec") if is_time => Some(1.0),
            (_, "min" | "mins" | "minute" | "minutes" | "epmin") if is_time => Some(60.0),
            (_, "h" | "hr" | "hour" | "hours" | "ephr") if is_time => Some(3600.0),
            (_, "step" | "steps") if is_time => Some(step_s),
            _ => None,
        }
    }
}

/// The digits and marks at the start of a cell, and the unit after them.
pub fn split(cell: &str) -> (String, &str) {
    let mut letters = cell.char_indices().peekable();
    let mut digits = String::new();
    while let Some((at, letter)) = letters.next() {
        let next = letters.peek().map(|next| next.1);
        let is_exponent = !digits.is_empty() && next.is_some_and(|next| next.is_ascii_digit() || "+-".contains(next));
        // A gap is between thousands only if just three digits follow it.
        let is_gap = || cell[at + letter.len_utf8()..].chars().take_while(char::is_ascii_digit).count() == 3;
        match letter {
            '0'..='9' | '.' | ',' | '+' | '-' => digits.push(letter),
            '−' | '–' => digits.push('-'),
            'e' | 'E' if is_exponent => digits.push('e'),
            ' ' | '\u{a0}' | '\u{202f}' | '\u{2009}' | '\'' | '’' if is_gap() => {}
            _ => return (digits, &cell[at..]),
        }
    }
    (digits, "")
}

/// The decimal mark that these digits prove. `1,234` and `1.234` prove none.
pub fn decimal_mark(digits: &str) -> Option<char> {
    let (at, mark) = digits.char_indices().rfind(|(_, letter)| ".,".contains(*letter))?;
    let (whole, fraction) = (digits[..at].trim_start_matches(['-', '+']), &digits[at + 1..]);
    let other = if mark == '.' { ',' } else { '.' };
    let could_group =
        fraction.len() == 3 && !fraction.contains('e') && (1..=3).contains(&whole.len()) && !whole.starts_with('0');
    if whole.contains(mark) { Some(other) } else { (whole.contains(other) || !could_group).then_some(mark) }
}

/// `usual` is the decimal mark that the rest of the table proves, or that its separator implies.
pub fn read(digits: &str, usual: Option<char>) -> Result<f64, String> {
    let mark = match (decimal_mark(digits), usual) {
        (Some(own), _) => own,
        // People type a point in a table of commas more often than they group an angle or a power by thousands.
        (None, Some(',')) if digits.contains('.') => return Err(ambiguous(digits)),
        (None, Some(usual)) => usual,
        (None, None) if digits.contains(['.', ',']) => return Err(ambiguous(digits)),
        (None, None) => '.',
    };
    let (whole, fraction) = digits.split_once(mark).unwrap_or((digits, ""));
    let is_grouped = whole.split(['.', ',']).skip(1).all(|group| group.len() == 3);
    let plain = format!("{}{}{fraction}", whole.replace(['.', ','], ""), if digits.contains(mark) { "." } else { "" });
    plain.parse().ok().filter(|value: &f64| value.is_finite() && is_grouped).ok_or_else(|| "must be a number".into())
}

fn ambiguous(digits: &str) -> String {
    let (thousands, decimal) = (digits.replace(['.', ','], ""), format!("{digits}0"));
    format!("could have a decimal mark or a thousands separator. Write it as {thousands} or as {decimal}")
}

/// Whole units, minutes and seconds, of which only the last may have a fraction. There must be at least two.
fn sexagesimal<'a>(parts: impl Iterator<Item = &'a str>) -> Option<f64> {
    let parts: Vec<String> =
        parts.map(|part| part.trim().replace(',', ".").replace('−', "-")).filter(|it| !it.is_empty()).collect();
    let (whole, small) = parts.split_first().filter(|(_, small)| (1..=2).contains(&small.len()))?;
    let mut value = f64::from(whole.parse::<i32>().ok()?).abs();
    (small.len() == 1 || !small[0].contains('.')).then_some(())?;
    for (part, share) in small.iter().zip([60.0, 3600.0]) {
        value += part.parse().ok().filter(|it: &f64| (0.0..60.0).contains(it))? / share;
    }
    Some(if whole.starts_with('-') { -value } else { value })
}

/// A time of day such as `12:00:30`.
pub fn clock_s(cell: &str) -> Option<f64> {
    sexagesimal(cell.split(':')).map(|hours| 3600.0 * hours)
}

/// Such as `67°51′26″`, `35 05 48`, `35:05:48` or `35d05m48s`.
pub fn degrees_and_minutes(figures: &str) -> Option<f64> {
    sexagesimal(figures.split(|letter: char| letter.is_whitespace() || "°º˚'′’\"″”:dms".contains(letter)))
}

/// An angle's figures, and the hemisphere that stands before or after them: N, S, E or W.
pub fn hemisphere(cell: &str) -> (&str, Option<char>) {
    // In 35d05m48s the last letter is seconds.
    let has_seconds = cell.ends_with('s') && cell.contains('m');
    for (word, side) in [("north", 'N'), ("south", 'S'), ("east", 'E'), ("west", 'W')] {
        for mark in [word, &word[..1]] {
            let is_mark = |text: &str| text.eq_ignore_ascii_case(mark);
            let first = cell.split_at_checked(mark.len()).filter(|it| is_mark(it.0)).map(|it| it.1);
            let last = cell.len().checked_sub(mark.len()).and_then(|at| cell.split_at_checked(at));
            let last = last.filter(|it| is_mark(it.1) && !has_seconds).map(|it| it.0);
            let is_figure = |letter: char| !letter.is_ascii_alphabetic() || "dm".contains(letter);
            if let Some(figures) = last.or(first).filter(|it| it.trim_end_matches('s').chars().all(is_figure)) {
                return (figures.trim(), Some(side));
            }
        }
    }
    (cell, None)
}

/// The centre of a Maidenhead square of 4 to 10 characters: latitude and longitude.
pub fn locator_deg(cell: &str) -> Option<(f64, f64)> {
    let letters = cell.to_ascii_uppercase().into_bytes();
    let (pairs, odd) = letters.as_chunks::<2>();
    ((2..=5).contains(&pairs.len()) && odd.is_empty()).then_some(())?;
    let (mut shares, mut size) = ([0.0; 2], 1.0);
    for (pair, (first, count)) in pairs.iter().zip([(b'A', 18), (b'0', 10), (b'A', 24), (b'0', 10), (b'A', 24)]) {
        size /= f64::from(count);
        for (share, letter) in shares.iter_mut().zip(pair) {
            *share += size * f64::from(letter.checked_sub(first).filter(|&place| place < count)?);
        }
    }
    let degrees = |share: f64, circle: f64| (((share + size / 2.0) * circle - circle / 2.0) * 1e6).round() / 1e6;
    Some((degrees(shares[1], 180.0), degrees(shares[0], 360.0)))
}
