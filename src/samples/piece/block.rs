//! A block of pieces, as the first columns of a sheet. A rule writes them, and results read them.

use crate::lanes::Column;

/// The intervals in a block: enough to hide its margins, and few enough to stay in the cache. It is
/// even, so that no panel straddles two blocks.
pub(crate) const BLOCK: usize = 512;

/// The width of each interval in x, and the mean of the curve over it.
pub(crate) const WIDTH: Column = 0;
pub(crate) const MEAN: Column = 1;
/// The two parts of a [`LocalError`].
pub(crate) const TRUNCATION: Column = 2;
pub(crate) const NOISE: Column = 3;
/// 1 for a member of the family, 2 for a shape-preserving curve, and from 3 on a polynomial's degree.
pub(crate) const RANK: Column = 4;
/// 1 where the piece is linear in place of the family, and else 0.
pub(crate) const IS_FALLBACK: Column = 5;
/// In row 0: the powers of two that bring the widths, and the largest sample, near 1.
pub(crate) const WIDTH_UNIT: Column = 6;
pub(crate) const VALUE_UNIT: Column = 7;
/// Room for a result.
pub(crate) const RESULT: Column = 8;
/// The rule's own columns start here.
pub(crate) const BLOCK_COLUMNS: Column = 9;

/// In a block of arcs they start with the terms of a correction, of which there are at most so many.
pub(crate) const TERM: Column = BLOCK_COLUMNS;
pub(crate) const MOST_TERMS: usize = 10;

/// An estimate of the error in a piece's mean.
#[derive(Clone)]
pub(crate) struct LocalError<T> {
    /// The part that may have one sign all along the curve.
    pub truncation: T,
    /// The standard deviation of the part that averages out.
    pub noise: T,
}

/// A block whose pieces are all of one rank. Of its columns, only the widths, the means and what its
/// flaw needs are filled; and `IS_FALLBACK`, unless all are linear.
#[derive(Clone, Copy)]
pub(crate) struct Alike {
    pub rank: usize,
    pub flaw: Flaw,
    pub is_linear: bool,
}

/// The one kind of error that such a block has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Flaw {
    Rounding,
    Truncation,
    Noise,
}

/// Whether a block has a column for that kind of error.
#[inline(always)]
pub(crate) fn has(alike: Option<Alike>, flaw: Flaw) -> bool {
    alike.is_none_or(|alike| alike.flaw == flaw)
}
