//! Headers that split a pair of limits over two columns.

const SIDES: [&str; 4] = ["min", "max", "from", "to"];

fn is_side(cell: &str) -> bool {
    SIDES.iter().any(|side| cell.eq_ignore_ascii_case(side))
}

/// `Length (s)` and `max` make `Length max (s)`.
fn with_side(title: &str, side: &str) -> String {
    let (name, unit) = title.split_at(title.find(['(', '[']).unwrap_or(title.len()));
    format!("{} {side} {unit}", name.trim()).trim().into()
}

/// One title for each column, and how many rows they took.
pub fn titles(top: &[String], under: &[String]) -> (Vec<String>, usize) {
    let is_split =
        |at: usize| top.get(at).is_none_or(String::is_empty) && is_side(&under[at]) && is_side(&under[at - 1]);
    if (1..under.len().min(top.len() + 1)).any(is_split) {
        let title = |(at, below): (usize, &String)| {
            let own = top.get(at).map_or("", |title| title);
            match (own, &below[..]) {
                ("", side) if is_side(side) => with_side(top.get(at.saturating_sub(1)).map_or("", |title| title), side),
                (own, side) if is_side(side) && under.get(at + 1).is_some_and(|next| is_side(next)) => {
                    with_side(own, side)
                }
                (own, unit) if unit.is_empty() || own.contains(['(', '[']) => own.into(),
                (own, unit) => format!("{own} ({unit})"),
            }
        };
        let padded = under
            .iter()
            .cloned()
            .chain(std::iter::repeat(String::new()))
            .take(top.len().max(under.len()))
            .collect::<Vec<_>>();
        return (padded.iter().enumerate().map(title).collect(), 2);
    }
    // Beside "Period (max)", the bracket of "Period (min)" is no unit.
    let title = |title: &String| {
        let stem = title.strip_suffix("(min)").filter(|stem| top.contains(&format!("{stem}(max)")));
        stem.map_or(title.clone(), |stem| with_side(stem, "min"))
    };
    (top.iter().map(title).collect(), 1)
}
