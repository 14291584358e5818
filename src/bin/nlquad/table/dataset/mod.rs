//! From rows to curves: the columns and rows that are chosen, the groups, and what looks amiss.

mod advice;
mod assembly;
mod body;
mod clock;
mod curves;
mod filter;
mod finder;
mod groups;
mod lines;
mod plain_row;
mod rows;
mod selection;

pub use assembly::read;
pub use curves::{Abscissae, Curve, Dataset};
pub use selection::Selection;
