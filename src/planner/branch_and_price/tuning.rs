//! The figures that set branch-and-price's pace. None of them can make an answer wrong.

/// Cells in the master, over all satellites. Longer horizons put several steps in a cell, which is a relaxation.
pub const MAX_CELLS: usize = 300;

/// Beyond this the dense inverse is too slow. The bound stays valid without the rest, and branching stays exact.
pub const MAX_LAZY_ROWS: usize = 900;
/// Most broken rows are mended along with the worst ones, so a round adds only this many, and two for each satellite.
pub const ROWS_PER_ROUND: usize = 30;
/// Rounds that a lazy row may stay slack before it is dropped.
pub const ROW_PATIENCE: u64 = 30;
/// Unused columns that are kept, besides two for each block and one for each row. Pricing brings back the rest.
pub const IDLE_COLUMNS: usize = 40;

/// With more binding rows than this on a satellite the duals swing, and stabilisation pays.
pub const CALM_ROWS: usize = 6;
/// The weight of the best duals so far in the stabilised ones.
pub const SMOOTHING: f64 = 0.8;

/// As a share of the largest task. Shallower cover cuts cost more than they bring.
pub const LEAST_COVER_DEPTH: f64 = 0.02;
/// In larger redundancy groups the orders are so many that cutting them costs far more than it gains.
pub const MAX_REDUNDANCY_CUT: usize = 16;
/// Down to this depth a node cuts for as long as it can. Deeper, long cutting does not pay.
pub const SHALLOW_DEPTH: usize = 2;
pub const DEEP_CUT_ROUNDS: usize = 2;

/// Branching counts steps only over this many stretches on a satellite: those with the highest prices.
pub const MAX_STRETCHES: usize = 6;
/// Before any pseudo-cost is known: the fall of the bound for a step more or less, and for a run placed otherwise,
/// as shares of a step's worth. The gap between them is what puts counts first.
pub const COUNT_GUESS: f64 = 0.2;
pub const PLACING_GUESS: f64 = 0.002;
/// Splits on single steps share a pseudo-cost within each of this many parts of the horizon.
pub const STEP_REGIONS: usize = 16;
/// Added to both sides' falls, as a share of their sum, so that one side's 0 does not hide the other's fall.
pub const LEAST_FALL_SHARE: f64 = 0.05;
/// One freak fall of the bound counts for at most this share of it.
pub const MOST_FALL_SHARE: f64 = 0.002;

/// With more open nodes than this the search goes depth first, which opens no more.
pub const MAX_OPEN: usize = 100_000;
