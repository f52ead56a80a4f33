//! Files, links and text that come from people or go to them.

pub mod coast;
pub mod csv;
pub mod elements;
pub mod json;
pub mod link;
pub mod lp;
pub mod text;
pub mod typed;
