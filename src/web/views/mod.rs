//! What the page shows around the forms: the header, notices, a lesson and the results.

mod budget;
mod chart;
mod context;
mod downlink;
mod explore;
mod gestures;
mod hand;
pub mod header;
mod imaging;
pub mod lesson;
mod map;
pub mod notices;
mod passes;
mod picture;
mod report;
pub mod results;
mod schedule;
mod status;
mod studies;
