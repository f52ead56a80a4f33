//! The search as a table, on standard error.

use crate::planner::report::{LogLine, relative_gap};
use crate::support::words::number;

pub const HEADER: &str = "   Work (M)   Time (s)            Plan           Bound        Gap  Improved by";

pub fn row(line: &LogLine) -> String {
    let figure = |value: Option<f64>| value.map_or("-".into(), |value| number(value, 2));
    let gap = line.objective.zip(line.bound).map(|(objective, bound)| 100.0 * relative_gap(objective, bound));
    // A first plan can be worth next to nothing.
    let gap =
        gap.map_or("-".into(), |percent| if percent < 1000.0 { format!("{percent:.3}%") } else { "large".into() });
    let (work, plan, bound) = (line.work as f64 / 1e6, figure(line.objective), figure(line.bound));
    format!("{work:11.1} {:10.3} {plan:>15} {bound:>15} {gap:>10}  {}", line.elapsed_s, line.improved_by)
        .trim_end()
        .into()
}
