//! Vector kernels for f64 and f32: the two-point and three-point rules of the exponential and
//! linear families. The instruction set is chosen at run time.

mod across;
mod along;
mod block;
mod coefficients;
mod dispatch;
mod element;
mod exp;
mod lanes;
mod mean;
mod panel;
mod running;
#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
mod table;
#[cfg(test)]
mod tests;
mod vector;
mod walk;
mod wide_ratio;

pub(crate) use across::{GANG_LANES, Rows, TILE, Tile, TileGrid};
pub(crate) use block::{Block, Exponential, Method};
pub(crate) use dispatch::{Kernels, PARALLEL_INTERVALS, accumulate, widest};
pub(crate) use element::{Element, slice_of, slice_of_mut};
pub(crate) use exp::exp;
pub(crate) use lanes::{CACHE_LINE, apart, prefetch};
pub(crate) use vector::{Mask, Vector};
pub(crate) use wide_ratio::{exponential, stream};
