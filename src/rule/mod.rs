//! The rules on one panel. The two-point rule is `Family::mean` itself.

mod adaptive;
mod correction;
mod moment;
mod three_point;

pub(crate) use adaptive::{BreakPoints, Means, Texture, adaptive_means};
pub(crate) use correction::{arch_mean, corrected_exp_mean};
pub(crate) use moment::{ExpArc, tail_moments};
pub(crate) use three_point::{ThreePoint, three_point_mean};
