//! From bytes or a workbook to lines and cells, and what a cell holds.

pub mod cell;
mod container;
pub mod excerpt;
pub mod record;
pub mod source;
pub mod time;
mod workbook;

pub use container::{Reading, open};
