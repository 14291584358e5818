//! Loops that are written once, and run on vectors, on any `RealField`, or on a tape.
//!
//! A loop reads and writes the columns of a `Sheet`, a `Pack` of rows at a time. It has no branch
//! on a value: it computes both sides and picks.

mod back_end;
mod pack;
mod page;
mod pull_back;
mod sheet;
mod single;
mod tape;
mod vector;

pub(crate) use back_end::{Lanes, OneLane};
pub(crate) use pack::{Pack, Ratio, Which};
pub(crate) use page::{Page, vectorised};
pub(crate) use pull_back::{Slot, Tape};
pub(crate) use sheet::{
    COLUMNS as MOST_COLUMNS, Column, IN_ORDER, PADDING, Place, Sheet, WIDEST, stage,
};
pub(crate) use single::Single;
pub(crate) use tape::Taped;
pub(crate) use vector::Vectors;
