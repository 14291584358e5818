//! Bounds on a formula over a whole range of x, in interval arithmetic (Moore, *Interval Analysis*, 1966).
//! Nothing can hide from them between points.
//!
//! They take the elementary functions of f64 to be right within 16 units of the last place.

mod crossings;
mod evaluate;
mod features;
mod interval;
mod jet;
mod rectangle;
mod search;
mod special;
#[cfg(all(test, feature = "mpfr"))]
mod tests;
mod wide;

pub(crate) use crossings::{Crossing, Guard, guards};
pub(crate) use evaluate::Enclosed;
pub(crate) use features::{Feature, Landscape};
pub(crate) use interval::Interval;
pub(crate) use jet::Jet;
pub(crate) use rectangle::Rectangle;
pub(crate) use search::{Ending, FARTHEST, last_cell};
pub(crate) use wide::Wide;
