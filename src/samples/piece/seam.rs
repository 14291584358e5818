//! What a rule offers to a result: its pieces, a block at a time.

use std::ops::Range;
use std::sync::Arc;

use simba::scalar::RealField;

use super::arcs::Arcs;
use super::block::{Alike, BLOCK};
use super::interval::Visit;
use super::spline::Spline;
use super::weight::Weight;
use crate::Result;
use crate::lanes::Page;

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

/// The numbers that a form comes from.
pub(crate) enum Source<'a, T> {
    Samples,
    Coefficients { spline: &'a Arc<Spline<T>>, is_fallback: bool },
}

/// Takes the derivatives by some of them, from a position or a column on. Returns whether it took them.
pub(crate) type Pull<'p, T> = dyn FnMut(Source<'_, T>, usize, &[T]) -> bool + 'p;

pub(crate) trait Fit<T: RealField> {
    /// Goes on to a block. It fails only on a presumed record whose samples are not clean.
    fn enter(&mut self, run: &Range<usize>, block: usize) -> Result<()>;

    /// Visits the pieces on these intervals of the block, in order.
    fn pieces(&mut self, intervals: Range<usize>, visit: &mut Visit<'_, T>) -> Result<()>;

    /// Writes the same pieces to `arcs`, which has their samples.
    fn arcs(&mut self, intervals: Range<usize>, arcs: &mut Arcs<T>) -> Result<()> {
        arcs.gather(|visit| self.pieces(intervals, visit))
    }

    /// Their means, if the rule has a closed form. They are not finite if that failed, or on a
    /// presumed record if a sample is not clean.
    fn means(&mut self, _intervals: Range<usize>, _: &Weight<'_, T>) -> Option<Means<'_, T>> {
        None
    }

    /// Likewise, the derivatives of their area by the samples at their ends.
    fn slopes(&mut self, _intervals: Range<usize>, _: &Weight<'_, T>) -> Option<&[T]> {
        None
    }

    /// Those of the intervals whose derivatives may be taken together.
    fn joint(&self, intervals: Range<usize>) -> Range<usize> {
        intervals
    }

    /// Passes the derivatives of the `arcs` by their forms back to what those came from. Returns whether
    /// it did; if not, it has passed none.
    fn pull_forms(
        &mut self,
        _intervals: Range<usize>,
        _arcs: &Arcs<T>,
        _: &mut Pull<'_, T>,
    ) -> bool {
        true
    }
}

/// A rule on short curves, one in each lane. It starts with a grid that all of them share.
pub(crate) trait Gang<T: RealField> {
    /// The count of lanes, and the samples that it needs.
    fn layout(&self) -> (usize, Range<usize>);

    /// The cells for those, a row of lanes for each: of x where it is not shared, and of y.
    fn x(&mut self) -> &mut [T];
    fn y(&mut self) -> &mut [T];

    /// Those between the limits.
    fn means(&mut self) -> Means<'_, T>;
}
