//! What a user is told about a mission that has no plan.

use serde::{Deserialize, Serialize};

/// Why a mission is infeasible.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Explanation {
    /// A smallest set of rules that cannot all hold, in words.
    pub conflict: String,
    /// Changes of which each alone gives the mission a plan.
    pub fixes: Vec<Fix>,
}

/// A change that a solve has shown to make the mission feasible.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Fix {
    /// What changes.
    pub description: String,
    /// The changed mission, for [`Mission::from_link`](crate::Mission::from_link).
    pub link: String,
}

pub const OUT_OF_TIME: &str = "The search for the cause ran out of time, so no rule is blamed. \
    Allow more time, or try a shorter horizon or fewer satellites.";
