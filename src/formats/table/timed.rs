//! Tables of times: a supply, and the windows in which a site is in sight.

use super::cells::Value;
use super::layout::Choices;
use super::records::Reader;
use crate::physics::orbit::time::Utc;
use crate::support::error::Error;

#[derive(Clone, Debug, PartialEq)]
pub struct Supply {
    pub supply_w: Vec<f64>,
    pub step_s: f64,
    pub start: Option<Utc>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Window {
    /// As the table names them. A report's title, such as `Sat-To-Home`, gives both.
    pub satellite: Option<String>,
    pub site: Option<String>,
    /// Its times count from here, or else from the mission's start.
    pub since: Option<Utc>,
    pub span_s: (f64, f64),
}

/// Times, where there are any, must be evenly spaced. Their spacing is the step.
fn series(mut rows: &[Reader], mut step_s: f64, notes: &mut Vec<String>) -> Result<Supply, Error> {
    let start = if let Value::Date(start) = rows[0].get("time") { Some(*start) } else { None };
    let time_s = |row: &Reader| match (row.get("time"), start) {
        (Value::Date(time), Some(start)) => Some(time.since_s(start)),
        (_, Some(_)) => None,
        _ => row.number("time"),
    };
    if rows.len() > 1 && rows.iter().any(|row| *row.get("time") != Value::Empty) {
        let missing = |row: &Reader| row.fault("its time is missing, or not like the first. Give one in each row");
        let mut times_s =
            rows.iter().map(|row| time_s(row).ok_or_else(|| missing(row))).collect::<Result<Vec<f64>, _>>()?;
        let gap_s = times_s[1] - times_s[0];
        if matches!(times_s[..], [_, .., before_s, last_s] if (0.0..0.95 * gap_s).contains(&(last_s - before_s))) {
            notes.push("The last row comes before a whole step is over, and was passed over.".into());
            times_s.pop();
            rows = &rows[..times_s.len()];
        }
        if let Some(uneven) =
            times_s.windows(2).position(|two| gap_s <= 0.0 || (two[1] - two[0] - gap_s).abs() > 0.05 * gap_s)
        {
            return Err(rows[uneven + 1]
                .fault("the times must rise by the same amount in each row. Sort them, and fill any gap"));
        }
        step_s = ((times_s[rows.len() - 1] - times_s[0]) / (rows.len() - 1) as f64 * 100.0).round() / 100.0;
    }
    Ok(Supply { supply_w: rows.iter().map(|row| row.needed("supply")).collect::<Result<_, _>>()?, step_s, start })
}

/// A report may give the same times again for each group of panels, and then for their sum.
pub fn supply(rows: &[Reader], step_s: f64, notes: &mut Vec<String>) -> Result<Supply, Error> {
    let first = rows[0].get("time");
    let blocks: Vec<&[Reader]> = rows.chunk_by(|_, next| *first == Value::Empty || next.get("time") != first).collect();
    if blocks.len() == 1 || blocks.iter().any(|block| block.len() < 2) {
        return series(rows, step_s, notes);
    }
    let mut last = series(blocks[blocks.len() - 1], step_s, notes)?;
    let mut others_w = vec![0.0; last.supply_w.len()];
    for block in &blocks[..blocks.len() - 1] {
        let other = series(block, step_s, &mut Vec::new())?;
        if (other.supply_w.len(), other.step_s) != (others_w.len(), last.step_s) {
            return Err(block[0]
                .fault("the block that begins here has other times than the last. Keep just the one that is wanted"));
        }
        others_w.iter_mut().zip(other.supply_w).for_each(|(sum_w, supply_w)| *sum_w += supply_w);
    }
    let caption = blocks[blocks.len() - 1][0].record.row.caption.to_lowercase();
    let is_sum = blocks.len() > 2
        && others_w.iter().zip(&last.supply_w).all(|(sum_w, own_w)| (sum_w - own_w).abs() <= 0.01 + 0.01 * own_w);
    if is_sum || caption.starts_with("all ") || caption.contains("total") {
        notes.push(format!(
            "The same times come in {} blocks. The last is the sum of the others, and is taken.",
            blocks.len()
        ));
    } else {
        last.supply_w.iter_mut().zip(others_w).for_each(|(own_w, sum_w)| *own_w += sum_w);
        notes.push(format!(
            "The same times come in {} blocks. They are taken for groups of panels, and added.",
            blocks.len()
        ));
    }
    Ok(last)
}

/// `Facility/Home/Sensor/Dish` is Home.
fn object_name(path: &str) -> String {
    let mut parts = path.trim().trim_start_matches('/').split('/');
    let first = parts.next().unwrap_or_default();
    let is_class = ["Facility", "Place", "Target", "Satellite"].contains(&first);
    parts.next().filter(|_| is_class).unwrap_or(path.trim()).into()
}

pub fn access(rows: &[Reader], choices: &Choices) -> Result<Vec<Window>, Error> {
    let window = |row: &Reader| {
        let (since, rise_s) = match row.get("rise") {
            Value::Date(rise) => (Some(*rise), 0.0),
            _ => (None, row.needed("rise")?),
        };
        let set_s = match (row.get("set"), since) {
            (Value::Date(set), Some(rise)) => set.since_s(rise),
            (Value::Number(set_s), None) => *set_s,
            (Value::Empty, _) => rise_s + row.needed("duration")?,
            _ => return Err(row.fault("its start and its end must both be dates, or both be numbers")),
        };
        if set_s < rise_s {
            return Err(row.fault("it ends before it starts. Give the dates too, or swap the columns"));
        }
        let caption = row.record.row.caption.split(':').next().unwrap_or_default();
        let pair = ["-To-", "-to-", " To ", " to "].iter().find_map(|link| caption.split_once(link));
        Ok(Window {
            satellite: row.text("satellite").as_deref().or(pair.map(|pair| pair.0)).map(object_name),
            site: choices.site.clone().or(row.text("name").as_deref().or(pair.map(|pair| pair.1)).map(object_name)),
            since,
            span_s: (rise_s, set_s),
        })
    };
    let windows = rows.iter().map(window).collect::<Result<Vec<Window>, _>>()?;
    let is_unnamed_block = |(row, window): &(&Reader, &Window)| row.record.row.block > 0 && window.site.is_none();
    match rows.iter().zip(&windows).find(is_unnamed_block) {
        Some((row, _)) => Err(row.fault(
            "a second block begins here, and none names its site. Add a column Site, or bring one block at a time",
        )),
        None => Ok(windows),
    }
}
