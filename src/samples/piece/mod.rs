//! The curve on one interval, before the first and beyond the last, and its integral under a weight.

mod area;
pub(crate) mod block;
mod head;
mod interval;
mod kept;
mod plan;
mod seam;
mod spline;
mod tail;
mod weight;

pub(crate) use area::single;
pub(crate) use interval::{Form, Origin, Piece, Visit, arch};
pub(crate) use kept::Kept;
pub(crate) use plan::Plan;
pub(crate) use seam::{BLOCK, Fit, Means, blocks, intervals_of};
pub(crate) use spline::{DEGREE as SPLINE_DEGREE, Spline};
pub(crate) use tail::TailCurve;
pub(crate) use weight::Weight;
