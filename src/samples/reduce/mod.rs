//! Results from pieces, whatever rule made them.

mod area_tree;
mod batch;
mod block;
mod curve;
mod finding;
mod gradient;
mod integral;
mod running;
mod sigma;
mod totals;
mod trace;
pub(crate) mod warnings;

pub use batch::BatchIntegral;
pub(crate) use block::{add_up, read_totals};
pub use curve::Curve;
pub(crate) use curve::CurveBuilder;
pub(crate) use finding::{Finding, Outline};
pub(crate) use gradient::Gradient;
pub use integral::{Extrapolation, Integral, Warning};
pub(crate) use running::{Running, add_piece};
pub(crate) use sigma::{Variance, finite, sigma};
pub(crate) use totals::{Totals, exposure};
pub(crate) use trace::Tracer;
pub use trace::{Segment, SegmentKind};
