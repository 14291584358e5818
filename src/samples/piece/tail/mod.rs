//! The curve beyond the last sample: an exponential in x, or under `log_x` in ln x.

mod curve;
mod drift;
mod fit;
mod line;

pub(crate) use curve::TailCurve;
