//! What the page shows around the forms: the header, notices, a lesson and the results.

mod body;
mod budget;
mod chart;
mod context;
mod downlink;
mod explore;
mod gestures;
mod hand;
pub mod header;
mod imaging;
mod lanes;
pub mod lesson;
mod map;
mod next_day;
pub mod notices;
mod passes;
mod payload;
mod picture;
mod report;
pub mod results;
mod run_menu;
mod schedule;
mod status;
mod studies;
mod usage;
