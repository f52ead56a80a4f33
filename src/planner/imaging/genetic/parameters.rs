//! The settings of both genetic algorithms.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub struct Parameters {
    pub population: usize,
    pub generations: usize,
    pub crossover: f64,
    pub mutation: f64,
    /// The share of each new population that is random.
    pub newcomers: f64,
    /// Of the improved algorithm's roulette. The paper gives no figure.
    pub groups: usize,
}

impl Default for Parameters {
    fn default() -> Self {
        Self { population: 30, generations: 10, crossover: 0.3, mutation: 0.5, newcomers: 0.15, groups: 5 }
    }
}
