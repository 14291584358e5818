//! Loops that are written once, and run on vectors, on any `RealField`, or on a tape.
//!
//! A loop reads and writes the columns of a `Sheet`, a `Pack` of rows at a time. It has no branch
//! on a value: it computes both sides and picks.

mod back_end;
mod pack;
mod page;
mod sheet;
mod single;
mod tape;
mod vector;

pub(crate) use back_end::{Lanes, OneLane};
pub(crate) use pack::{Pack, Ratio, Which};
pub(crate) use page::{Page, vectorised};
pub(crate) use sheet::{COLUMNS as MOST_COLUMNS, Column, IN_ORDER, PADDING, Place, Sheet, stage};
pub(crate) use single::Single;
pub(crate) use tape::{Tape, Traced};
pub(crate) use vector::Vectors;
