//! When to stop waiting for a search, and take its last report as the result.
//!
//! The general solver can go a long while between looks at the clock, so the page and the command line watch it.

use crate::planner::report::Status;

/// A search that does watch the clock ends within this share of its limit, plus the time to hand its answer over.
const GRACE_SHARE: f64 = 0.02;
const GRACE_S: f64 = 0.025;

/// Counted from the start of the job.
pub fn deadline_s(time_limit_s: f64) -> f64 {
    (1.0 + GRACE_SHARE) * time_limit_s + GRACE_S
}

/// After an infeasible report comes its explanation, which watches the clock itself.
pub fn may_cut_short(last_report: Status) -> bool {
    last_report != Status::Infeasible
}
