//! The figures that set the decomposition's pace. None of them can make an answer wrong.

/// The ways in which one group of tied activities may run in a step, before its ties are left out of the bound.
pub const MAX_CHOICES: usize = 200;
/// The sets that a step tries one by one, and the trials of a slope where there are more.
pub const MAX_SETS: usize = 256;
pub const BISECTIONS: usize = 6;
/// On a horizon short enough for a proof, which needs the tighter bound.
pub const MAX_PROVEN_SETS: usize = 8192;
/// The optional cells of a step whose sets are all tried, in plain arrays.
pub const TAIL_SINGLES: usize = 5;

/// The first round's iterations. It has fewer, down to the least, in a problem of more cells than this.
pub const FIRST_ITERATIONS: usize = 32;
pub const LEAST_ITERATIONS: usize = 8;
pub const FIRST_ROUND_CELLS: usize = 500_000;
/// The first step is long enough to leave bad prices. After this many it is half as long, and then a third, and so on.
pub const FIRST_STEP_SIZE: f64 = 0.65;
pub const HALVING_ITERATIONS: f64 = 24.0;
/// Prices that need only follow a change go on as from this iteration, for this many.
pub const SETTLED_ITERATION: usize = 32;
pub const REPLANNING_ITERATIONS: usize = 8;
/// With more activities than this, a narrow pass dies out, and with steps much shorter than any run it is slow. The
/// first plans at the prices are then annealed.
pub const MOST_PASSED_MOVE_STEPS: usize = 10;
pub const MOST_PASSED_TOGETHER: usize = 16;
pub const ANNEALED_PASSES: u32 = 2;
/// A first temperature that mends the fit of runs, and leaves which runs there are.
pub const GENTLE_HEAT: f64 = 0.1;
pub const STEERING_FACTORS: [f64; 3] = [0.3, 1.0, 3.0];
/// A smaller gain is round-off.
pub const LEAST_GAIN: f64 = 1e-9;
/// The most activities that a stretch frees. The ways to run in one step double with each.
pub const MOST_FREED: usize = 8;
/// The prices of this part of a round, at its end, are averaged.
pub const AVERAGED_PART: usize = 6;
/// Longer rounds gain next to nothing.
pub const MAX_ITERATIONS: usize = 1024;

/// How a multiplier's moves grow while they keep one direction, and shrink when they turn.
pub const BOOST_GROWTH: f32 = 1.9;
pub const BOOST_SHRINK: f32 = 0.5;
pub const MAX_BOOST: f32 = 1000.0;

/// A cell's multiplier moves by this share of the spread in what its power can cost. The spread is taken as at least
/// `LEAST_SPREAD` of a typical price, and the power as at least `WEIGHTLESS_SHARE` of a typical one, so that it can move.
pub const AGREEMENT_PACE: f64 = 0.22;
pub const LEAST_SPREAD: f64 = 0.1;
pub const WEIGHTLESS_SHARE: f64 = 0.01;
/// A tie can cost a cell its whole value, so a tied one moves by this share of a typical value besides. The sensor tries
/// few of its cells in an iteration, so each must move further.
pub const TIED_PACE: f64 = 0.065;
pub const SENSOR_PACE: f64 = 0.9;
pub const STATION_PACE: f64 = 0.25;
/// As shares of a typical profit, of a follower's shortest run, and of a typical value.
pub const TARGET_PACE: f64 = 0.04;
pub const FOLLOWING_PACE: f64 = 0.023;
pub const POINTING_PACE: f64 = 0.12;

#[derive(Clone, Copy)]
pub struct BufferPace {
    /// The share by which the price moves when a typical task too many is running.
    pub pace: f64,
    /// The share of its recent moves that it repeats, which carries it along a valley of the bound.
    pub momentum: f64,
    /// How far swinging can slow it.
    pub least_brake: f64,
}

/// Charge has one marginal task, which flips. Memory has many small uses, and can move more steadily.
pub const CHARGE_PACE: BufferPace = BufferPace { pace: 0.6, momentum: 0.4, least_brake: 0.03 };
pub const MEMORY_PACE: BufferPace = BufferPace { pace: 0.3, momentum: 0.75, least_brake: 0.12 };
pub const TREND_KEPT: f64 = 0.6;
pub const TREND_SPEEDING: f64 = 1.2;
pub const SWING_SLOWING: f64 = 0.7;
/// As shares of what a typical task earns with a unit: where the price of charge starts, and the least scale of a move.
pub const FIRST_CHARGE_PRICE: f64 = 0.5;
pub const LEAST_PRICE_SHARE: f64 = 0.1;
/// The weight of the newest iteration in the mean levels and counts that steer the forward DP.
pub const RECENT_SHARE: f64 = 0.1;

/// A task with up to this many counts of starts is priced with them exactly, at every iteration.
pub const DUAL_LAYERS: usize = 5;
/// The entries that a task's table may have when it guides the forward DP, which needs it only once.
pub const GUIDE_ENTRIES: usize = 2_000_000;

/// After this many passes, on horizons short enough to hope for a proof, labels are also bounded at these multiples of the
/// price of charge. The other prices get this many iterations to follow.
pub const FIRST_SIDE_PASS: u32 = 4;
pub const MAX_PROVEN_STEPS: usize = 400;
pub const SIDE_FACTORS: [f64; 3] = [0.87, 1.14, 0.5];
pub const SIDE_ITERATIONS: usize = 256;

/// The share of steering's penalty that one step is taken to be able to mend.
pub const MENDED_SHARE: f64 = 0.2;
/// The labels that the first pass keeps, so that a plan comes at once, and how many times wider each later pass is.
pub const FIRST_WIDTH: usize = 8;
pub const WIDTH_GROWTH: usize = 3;
/// The last part of the horizon, where nothing later can use up what a label has left, is searched this much wider.
pub const ENDING_PART: usize = 12;
pub const ENDING_WIDENING: usize = 3;
/// One label may try this many choices in a step for each activity, and for each label that is kept. Many tasks have too many to try all.
pub const CHOICES_PER_WIDTH: usize = 8;
/// Sets the forward DP's memory.
pub const MAX_WIDTH: usize = 150_000;

/// By buffer: the weight of a level's distance from the dual's, and the share of a typical step's use by which later
/// steps can close it. Memory is emptied only in passes, so an error in it costs more.
pub const STEERING_WEIGHTS: [f64; 2] = [0.15, 0.3];
pub const STEERING_DRIFTS: [f64; 2] = [0.1, 0.3];
/// The fewest and the most steps that a distance is spread over.
pub const LEAST_STEERING_STEPS: f64 = 3.0;
pub const MOST_STEERING_STEPS: f64 = 2000.0;
/// The dual's levels have partly paid for the runs under way, so only this share of them is counted against a label.
pub const COMMITTED_SHARE: f64 = 0.5;
/// A unit short of the reserve costs this many times its price. Each search that dies adds this many steps' use to it.
pub const RESERVE_WEIGHT: f64 = 2.0;
pub const MARGIN_STEPS: f64 = 5.0;
/// What a start ahead of the dual's count costs, in typical values, where the starts are limited.
pub const COUNT_WEIGHT: f64 = 2.0;

/// A full beam is kept varied. Labels share a niche when their levels are close and they have the same runs of at least
/// `LONG_RUN_STEPS` under way.
#[derive(Clone, Copy)]
pub struct Variety {
    /// How close, in steps' use.
    pub niche_steps: f64,
    /// What each further label in a niche loses, in typical values.
    pub crowding: f64,
}

pub const LONG_RUN_STEPS: usize = 4;
pub const VARIETY: Variety = Variety { niche_steps: 5.0, crowding: 0.23 };
/// Where a task follows another, a label's bound cannot see that its leader will end at a time that the follower cannot
/// use, and that costs a whole run. So variety counts for far more, and niches also tell the leader's runs apart, to
/// within `LEADER_NICHE_STEPS`.
pub const VARIETY_WITH_FOLLOWERS: Variety = Variety { niche_steps: 20.0, crowding: 8.0 };
pub const LEADER_NICHE_STEPS: usize = 4;
/// In a full beam, levels within this share of a step's use count as equal. What that drops stays in the bound.
pub const BLUR: f64 = 0.9;

/// The paces of a fleet's rows, as shares of a typical value.
pub const TOTAL_STARTS_PACE: f64 = 1.0;
pub const ROW_PACE: f64 = 0.1;
/// The weight of the newest iteration in a satellite's mean use of a row.
pub const USAGE_SHARE: f64 = 0.05;
/// A satellite pays a row's whole price once later ones are expected to want this share of it.
pub const CONTESTED_SHARE: f64 = 0.1;
/// While a plan is built, the satellites still to come are priced again this many times.
pub const REPRICINGS: usize = 6;

/// In a fleet: what a step or a start earns, in typical values, where a total is short of its least.
pub const REWARD_FOR_A_DEMAND: f64 = 10.0;
/// Passes over the fleet that try to make up such totals, before the prices get another round.
pub const MENDING_SWEEPS: usize = 3;
/// Wider searches that a satellite gets when it finds no plan in its turn.
pub const EXTRA_PASSES: u32 = 2;
/// Branching on conflicts needs each satellite solved exactly. Up to these sizes that is quick, and it gets most of the
/// work. Beyond them it gets only enough to be exact in the end.
pub const MAX_BRANCHING_STEPS: usize = 40;
pub const MAX_BRANCHING_SATELLITES: usize = 4;
pub const MAX_REMEMBERED_PLANS: usize = 50_000;

/// The forward DP saves its labels this often, and keeps this many saves, to go back to when all of them die.
pub const SAVING_STEPS: usize = 24;
pub const SAVED_FRONTS: usize = 8;
/// A wider search seldom dies, and its saves would be large.
pub const MAX_SAVED_WIDTH: usize = 2000;
/// How many times wider each retry is.
pub const RETRY_WIDENING: usize = 3;
/// Retries may cost half a pass, and this many steps besides.
pub const SPARE_STEPS: usize = 2000;

/// The most prices that a task's limits on starts are tried at in one iteration.
pub const BRACKETING_TRIALS: usize = 4;
/// The length of the stretches in which runs of two prices are mixed: well over a run's, and no orbit's multiple.
pub const MIXING_STEPS: usize = 233;
