//! One satellite's prices, and the Lagrangian bound that they give. Start with [`dual`].

mod buffer_prices;
pub mod descent;
pub mod dual;
mod following;
pub mod knapsack;
pub mod load_worth;
pub mod multiplier;
mod of_part;
mod pointing;
mod sensor_table;
pub mod side_duals;
mod start_prices;
mod step_sets;
mod subgradient;
pub mod task_table;
