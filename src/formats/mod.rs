//! Files, links and text that come from people or go to them.

pub mod calendar;
pub mod coast;
pub mod csv;
pub mod elements;
pub mod import;
mod instance;
pub mod json;
pub mod link;
mod lists;
pub mod lp;
pub mod sheet;
pub mod table;
pub mod text;
pub mod typed;
pub mod units;
pub mod unpack;

#[cfg(test)]
mod tests;
#[cfg(test)]
mod tests_of_teams;
