//! Numbers and times as people read them.

/// With thousands separators, and at most `decimals` decimals.
pub fn number(value: f64, decimals: usize) -> String {
    let fixed = format!("{:.decimals$}", value.abs());
    let (whole, fraction) =
        fixed.split_once('.').map_or((&fixed[..], ""), |(whole, part)| (whole, part.trim_end_matches('0')));
    let mut text = String::from(if value < 0.0 && (whole != "0" || !fraction.is_empty()) { "-" } else { "" });
    for (index, digit) in whole.chars().enumerate() {
        if index > 0 && (whole.len() - index).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    if fraction.is_empty() { text } else { format!("{text}.{fraction}") }
}

/// With exactly `decimals` decimals, so that a column lines up.
pub fn fixed(value: f64, decimals: usize) -> String {
    let text = number(value, decimals);
    let given = text.split_once('.').map(|(_, fraction)| fraction.len());
    format!(
        "{text}{}{}",
        if given.is_none() && decimals > 0 { "." } else { "" },
        "0".repeat(decimals - given.unwrap_or(0))
    )
}

pub fn percent(fraction: f64) -> String {
    format!("{}%", number(100.0 * fraction, [0.1, 0.01, 0.001].iter().filter(|&&size| fraction.abs() < size).count()))
}

pub fn duration(seconds: f64) -> String {
    if seconds < 60.0 && seconds != 0.0 {
        format!("{} s", number(seconds, 1))
    } else {
        format!("{} min", number(seconds / 60.0, 1))
    }
}

/// In hours or days where minutes would be too many.
pub fn span(seconds: f64) -> String {
    match seconds / 3600.0 {
        ..3.0 => duration(seconds),
        hours @ ..72.0 => format!("{} h", number(hours, 1)),
        hours => format!("{} days", number(hours / 24.0, 1)),
    }
}

pub fn years(years: f64) -> String {
    format!("{} year{}", number(years, if years < 0.1 { 3 } else { 2 }), if years == 1.0 { "" } else { "s" })
}

pub const BITS_PER_MB: f64 = 8e6;

/// The bits in a unit that suits this many, and its name after a space.
pub fn data_unit(bits: f64) -> (f64, &'static str) {
    let units = [(8e12, " TB"), (8e9, " GB"), (BITS_PER_MB, " MB")];
    units.into_iter().find(|&(size, _)| bits >= size).unwrap_or((8e3, " kB"))
}

/// In bytes, to three or four figures.
pub fn data(bits: f64) -> String {
    let (size, unit) = data_unit(bits);
    format!("{}{unit}", number(bits / size, if bits < 100.0 * size { 2 } else { 1 }))
}

/// Time since the start, as hours and minutes, with seconds where they are not zero.
pub fn elapsed(seconds: f64) -> String {
    let whole = seconds.round() as u64;
    let clock = format!("{:02}:{:02}", whole / 3600, whole / 60 % 60);
    if whole.is_multiple_of(60) { clock } else { format!("{clock}:{:02}", whole % 60) }
}

/// "from 42 to 72 min", counted from the start as in the page's fields.
pub fn stretch(from_s: f64, to_s: f64) -> String {
    format!("from {} to {} min", number(from_s / 60.0, 2), number(to_s / 60.0, 2))
}

pub fn count(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", number(count as f64, 0), if count == 1 { "" } else { "s" })
}

/// "a", "a and b", "a, b and c".
pub fn list(items: &[String]) -> String {
    match items {
        [most @ .., last] if !most.is_empty() => format!("{} and {last}", most.join(", ")),
        _ => items.concat(),
    }
}

/// The first few, and how many more.
pub fn some(items: &[String]) -> String {
    match items.len() {
        ..=5 => list(items),
        count => format!("{} and {} more", items[..4].join(", "), count - 4),
    }
}

pub fn capital(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).collect::<String>() + letters.as_str()
}

/// With a capital and a full stop.
pub fn sentence(text: &str) -> String {
    format!("{}{}", capital(text), if text.ends_with(['.', '?']) { "" } else { "." })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_and_times_read_naturally() {
        assert_eq!(
            [number(1143.0, 2), number(-1234567.891, 2), number(-0.001, 2), number(100.0, 0)],
            ["1,143", "-1,234,567.89", "0", "100"]
        );
        assert_eq!([elapsed(4320.0), elapsed(90_061.0)], ["01:12", "25:01:01"]);
        assert_eq!([percent(0.543), percent(0.0123), percent(0.00021)], ["54%", "1.2%", "0.021%"]);
    }
}
