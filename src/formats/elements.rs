//! Files of two-line element sets, each with or without a name line.

use crate::Error;
use crate::mission::limits::MAX_SATELLITES;
use crate::mission::orbit::{Orbit, read_tle};

/// The satellites' names and orbits, in order.
pub fn read(text: &str) -> Result<Vec<(String, Orbit)>, Error> {
    let text = text.replace('\u{a0}', " ");
    let mut lines = text.split(['\n', '\r']).map(str::trim).filter(|line| !line.is_empty()).peekable();
    // A name can begin with "1 " too, but is never this long.
    let is_first = |line: &str| line.starts_with("1 ") && line.len() > 40;
    let mut sets = Vec::new();
    while let Some(line) = lines.next() {
        let (name, first) =
            if is_first(line) { (None, Some(line)) } else { (Some(line), lines.next_if(|line| is_first(line))) };
        let place = format!("element set {}", sets.len() + 1);
        let Some((first, second)) = first.zip(lines.next()) else {
            let seen: String = line.chars().take(30).collect();
            return Err(Error::new(format!(
                "{place} (\"{seen}\") lacks its two lines. Each set is an optional name, line 1 and line 2"
            )));
        };
        let pair = [first.to_owned(), second.to_owned()];
        let number = read_tle(&pair).map_err(|cause| Error::new(format!("{place}: {cause}")))?.norad_id;
        sets.push((
            name.map_or(number.to_string(), |name| name.strip_prefix("0 ").unwrap_or(name).to_owned()),
            Orbit::Tle(pair),
        ));
        if sets.len() > MAX_SATELLITES {
            return Err(Error::new(format!(
                "there are over {MAX_SATELLITES} element sets, the most in one mission. Keep just those you need"
            )));
        }
    }
    if sets.is_empty() { Err(Error::new("there are no element sets in it")) } else { Ok(sets) }
}

#[cfg(test)]
mod tests {
    use super::*;

    const LINES: &str = "1 44885U 19093G   24055.47450690  .00005228  00000-0  56684-3 0  9991\r\n2 44885  97.8473 139.0522 0012434 335.2519  24.8100 14.88559378226444";

    #[test]
    fn names_are_optional_and_a_cut_set_is_named() {
        let sets = read(&format!("0 FIRST   \r\n{LINES}\r\n\r\n{LINES}\n1 ODD NAME\n{LINES}\n")).unwrap();
        assert_eq!(sets.iter().map(|set| &set.0[..]).collect::<Vec<_>>(), ["FIRST", "44885", "1 ODD NAME"]);
        assert!(
            read(&format!("{LINES}\nSECOND\n{}", &LINES[..69]))
                .unwrap_err()
                .to_string()
                .starts_with("element set 2 (\"SECOND\") lacks")
        );
        assert!(read(&LINES[..120]).unwrap_err().to_string().starts_with("element set 1: TLE line 2 must be 69"));
    }
}
