//! The curve on one interval, before the first and beyond the last, and its integral under a weight.

mod arcs;
mod area;
pub(crate) mod block;
mod global;
mod head;
mod interval;
mod kept;
mod plan;
mod seam;
mod spline;
mod tail;
mod weight;

pub(crate) use arcs::{Arcs, BULGE, BY_BULGE, BY_END, BY_SWELL, BY_TERM, SWELL};
pub(crate) use area::single;
pub(crate) use block::BLOCK;
pub(crate) use global::{BandLimited, Exponentials, Global, Mode, Model, Rational, Species};
pub(crate) use interval::{Form, Origin, Piece, Visit, arch};
pub(crate) use kept::Kept;
pub(crate) use plan::Plan;
pub(crate) use seam::{Fit, Gang, Means, Pull, Source, blocks, intervals_of};
pub(crate) use spline::{DEGREE as SPLINE_DEGREE, LatestSplines, Spline};
pub(crate) use tail::{Image, TailCurve, TailGang};
pub(crate) use weight::{HIGHEST_BLOCK_MOMENT, Weight};
