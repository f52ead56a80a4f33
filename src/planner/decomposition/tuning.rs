//! The figures that set the decomposition's pace. None of them can make an answer wrong.

#[inline]
pub fn t(name: &'static str, default: f64) -> f64 {
    static SET: std::sync::LazyLock<Vec<(String, f64)>> = std::sync::LazyLock::new(|| std::env::var("T").unwrap_or_default().split(',').filter_map(|it| it.split_once('=')).map(|(a, b)| (a.to_owned(), b.parse().unwrap())).collect());
    SET.iter().find(|it| it.0 == name).map_or(default, |it| it.1)
}

/// The ways in which one group of tied activities may run in a step, before its ties are left out of the bound.
pub const MAX_CHOICES: usize = 200;
/// The sets that a step's knapsack keeps before it thins them.
pub const MAX_SETS: usize = 100;
/// The optional cells of a step whose sets are all tried, in plain arrays.
pub const TAIL_SINGLES: usize = 5;

/// How a multiplier's moves grow while they keep one direction, and shrink when they turn.
pub const BOOST_GROWTH: f32 = 1.3;
pub const BOOST_SHRINK: f32 = 0.5;
pub const MAX_BOOST: f32 = 1000.0;

/// A task with up to this many counts of starts is priced with them exactly, at every iteration.
pub const DUAL_LAYERS: usize = 5;
/// The entries that a task's table may have when it guides the forward DP, which needs it only once.
pub const GUIDE_ENTRIES: usize = 2_000_000;

/// The share of steering's penalty that one step is taken to be able to mend.
pub const MENDED_SHARE: f64 = 0.2;
/// Sets the forward DP's memory.
pub const MAX_WIDTH: usize = 150_000;

/// In a fleet: what a step or a start earns, in typical values, where a total is short of its least.
pub const REWARD_FOR_A_DEMAND: f64 = 10.0;
/// Passes over the fleet that try to make up such totals, before the prices get another round.
pub const MENDING_PASSES: usize = 3;
/// Wider searches that a satellite gets when it finds no plan in its turn.
pub const EXTRA_ROUNDS: u32 = 2;
pub const OFFERS_IN_A_PASS: usize = 8;
/// Branching on conflicts needs each satellite solved exactly. Up to these sizes that is quick, and it gets most of the
/// work. Beyond them it gets only enough to be exact in the end.
pub const MAX_BRANCHING_STEPS: usize = 40;
pub const MAX_BRANCHING_SATELLITES: usize = 4;
pub const SMALL_BRANCHING_SHARE: f64 = 10.0;
pub const LARGE_BRANCHING_SHARE: f64 = 0.01;
pub const MAX_REMEMBERED_PLANS: usize = 50_000;

/// The forward DP saves its labels this often, and keeps this many saves, to go back to when all of them die.
pub const SAVING_STEPS: usize = 24;
pub const SAVED_FRONTS: usize = 8;
/// A wider search seldom dies, and its saves would be large.
pub const MAX_SAVED_WIDTH: usize = 2000;
/// How many times wider each retry is.
pub const RETRY_WIDENING: usize = 3;
