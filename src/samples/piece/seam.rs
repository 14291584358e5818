//! What a rule offers to a result: its pieces, a block at a time.

use std::ops::Range;

use simba::scalar::RealField;

use super::block::Alike;
use super::interval::Visit;
use super::weight::Weight;
use crate::Result;
use crate::lanes::Page;

/// The intervals in a block: enough to hide its margins, and few enough to stay in the cache. It is
/// even, so that no panel straddles two blocks.
pub(crate) const BLOCK: usize = 512;

/// The numbers of a run's blocks that hold any of the `intervals`.
#[inline]
pub(crate) fn blocks(run: &Range<usize>, intervals: &Range<usize>) -> Range<usize> {
    let (start, end) = (intervals.start.max(run.start), intervals.end.min(run.end));
    if start < end { (start - run.start) / BLOCK..(end - run.start).div_ceil(BLOCK) } else { 0..0 }
}

#[inline]
pub(crate) fn intervals_of(run: &Range<usize>, block: usize) -> Range<usize> {
    run.start + block * BLOCK..run.end.min(run.start + (block + 1) * BLOCK)
}

/// Whole intervals, in the columns of `block`. The means are those of the weight times the curve.
pub(crate) struct Means<'p, T: RealField> {
    pub page: &'p mut Page<T>,
    pub rows: Range<usize>,
    pub alike: Option<Alike>,
}

pub(crate) trait Fit<T: RealField> {
    /// Goes on to a block. It fails only on a presumed record whose samples are not clean.
    fn enter(&mut self, run: &Range<usize>, block: usize) -> Result<()>;

    /// Visits the pieces on these intervals of the block, in order.
    fn pieces(&mut self, intervals: Range<usize>, visit: &mut Visit<'_, T>) -> Result<()>;

    /// The same as arrays, if the rule has a way to those.
    fn means(&mut self, _intervals: Range<usize>, _: &Weight<'_, T>) -> Option<Means<'_, T>> {
        None
    }
}
