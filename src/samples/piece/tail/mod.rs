//! The curve beyond the last sample: an exponential in x, or under `log_x` in ln x.

mod across;
mod curve;
mod drift;
mod fit;
mod image;
mod line;
mod points;
mod search;
mod sum;

pub(crate) use across::TailGang;
pub(crate) use curve::TailCurve;
pub(crate) use image::Image;
