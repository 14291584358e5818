//! The rules: from a block of samples to a block of pieces.

pub(crate) mod auto;
pub(crate) mod best;
pub(crate) mod fused;
mod spline;
mod three_point;
mod two_point;

pub(crate) use spline::Splines;
pub(crate) use three_point::Panels;
pub(crate) use two_point::{ChordGang, Chords};
