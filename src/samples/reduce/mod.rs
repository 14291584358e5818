//! Results from pieces, whatever rule made them.

mod block;
mod totals;

pub(crate) use block::{add_up, read_totals};
pub(crate) use totals::{Totals, exposure};
