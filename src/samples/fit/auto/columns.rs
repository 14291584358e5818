//! The sheet on which `auto` works, and the description of one block.

use std::ops::Range;

use crate::family::Kind;
use crate::lanes::Column;
use crate::samples::piece::block::{Alike, BLOCK_COLUMNS};

/// Level L of a Newton series adds a sample on either side, which makes the degree 2L + 1.
pub(super) const LEVELS: usize = 5;

/// Numbers the columns, from `$first` on. One with a count is the first of so many.
macro_rules! columns {
    ($first:expr; $(#[$doc:meta])* $name:ident $([$count:expr])?, $($rest:tt)*) => {
        $(#[$doc])*
        pub(super) const $name: Column = $first;
        columns!($name + 1 $(+ $count - 1)?; $($rest)*);
    };
    ($first:expr;) => {};
}

columns! { BLOCK_COLUMNS;
    X,
    Y,
    /// 1 where `linear_when` lets an interval keep the family, and else 0.
    ALLOWED,
    /// The number of the row, and -1 to that power.
    ROW,
    PARITY,
    /// In row 0: the largest |y|.
    LARGEST,
    /// The most that the samples around an interval suggest a chord could be off.
    CAP,
    /// The mean of the family's member over t.
    MEMBER_MEAN,
    /// The mean nearest to 0 that the family's piece can be given.
    LEAST_MEAN,
    /// The lesser of this width and the one before, over the greater.
    LIKENESS,
    /// The bounds on the mean.
    LOWEST,
    HIGHEST,
    /// The size of the first neglected term, in y.
    REMAINDER,
    /// For each level: its roughness, and the share of the last level's that is left nearby.
    ROUGHNESS[LEVELS],
    FALL[LEVELS],
    /// For one stage at a time.
    SCRATCH[7],
    LINEAR[SERIES_COLUMNS],
    PLAIN_GRID[GRID_COLUMNS],
    FAMILY[SERIES_COLUMNS],
    LOG_GRID[GRID_COLUMNS],
    END,
}

// Of a grid, counted from its first column.
columns! { 0;
    /// x or ln x, in a unit near the mean step, and the steps between them.
    SITE,
    STEP,
    /// Entry d - 1 is 1 over the distance to the site d rows on.
    OVER_SPAN[2 * LEVELS + 1],
    /// From each of a level's two new sites to the middle of the interval.
    OFFSET[2 * LEVELS],
    /// What a level's odd difference counts for in the size of its term.
    ODD_WEIGHT[LEVELS],
    /// 1 over a level's term for samples of 1, -1, 1, ...
    OVER_NOISE_TERM[LEVELS],
    /// What those samples add to the mean at each level, and at one more.
    LEVERAGE[LEVELS + 1],
    LEVERAGE_SUM[LEVELS],
    /// Their latest differences, and the product of the offsets so far.
    NOISE_DIFFERENCE[2],
    PRODUCT,
    GRID_COLUMNS,
}

// Of a series in one transform u of y, counted from its first column.
columns! { 0;
    /// The change of u over the interval, or NaN where the transform has none.
    RISE,
    /// The change of y for a unit of u.
    GAIN,
    /// What the rounding of the samples may do to u.
    ROUNDING,
    /// Entry d - 1 is the divided difference of order d that starts at the row.
    DIFFERENCE[2 * LEVELS + 1],
    /// The levels that the samples confirm: 0 for the chord itself, and -1 for not even that.
    CONFIRMED,
    /// The levels in the piece, or `CHORD` if it has no correction at all.
    USED,
    /// With no level, the two terms of the shape-preserving correction.
    SHAPE[2],
    /// A bound on the correction.
    SIZE,
    /// What `MEAN`, `REMAINDER`, `TRUNCATION` and `NOISE` would be, if this transform were chosen.
    OWN_MEAN,
    OWN_REMAINDER,
    OWN_TRUNCATION,
    OWN_NOISE,
    SERIES_COLUMNS,
}

pub(super) const CHORD: i32 = -1;

/// A transform's columns, and those of the grid that it lies on.
#[derive(Clone, Copy)]
pub(super) struct Series {
    pub own: Column,
    pub grid: Column,
}

impl Series {
    pub const LINEAR: Self = Self { own: LINEAR, grid: PLAIN_GRID };

    /// The differences that a level adds: of even order, and of odd.
    #[inline(always)]
    pub fn differences(self, level: usize) -> [Column; 2] {
        [self.own + DIFFERENCE + 2 * level - 1, self.own + DIFFERENCE + 2 * level]
    }

    #[inline(always)]
    pub fn offsets(self, level: usize) -> [Column; 2] {
        [self.grid + OFFSET + 2 * level - 2, self.grid + OFFSET + 2 * level - 1]
    }
}

/// The samples on the sheet, and what is asked of them.
#[derive(Clone)]
pub(super) struct Task {
    pub intervals: usize,
    /// The intervals that count. The others only give them their neighbours.
    pub own: Range<usize>,
    /// Whether both ends of the run are off the sheet, and the block may take a shortcut.
    pub is_inside: bool,
    /// Whether `WIDTH` is filled with one step, in place of `X`.
    pub has_step: bool,
    /// `None` for straight lines in x, which leave no second transform. For a kind that is `Other`,
    /// the sheet has its `RISE`, `GAIN` and `ROUNDING` already.
    pub family: Option<Kind>,
    pub log_x: bool,
    /// Whether y itself may win where the family passes through the samples.
    pub chooses: bool,
    /// Whether `ALLOWED` is filled.
    pub is_restricted: bool,
    pub has_derivatives: bool,
    /// For each grid, the highest order of difference that it is ready for.
    pub prepared: [usize; 2],
    /// For each grid, the levels whose terms it is ready to measure.
    pub measured: [usize; 2],
    pub has_likeness: bool,
    /// Whether the block turned out to need no more than its means.
    pub alike: Option<Alike>,
    /// Whether a sample turned out not to be finite, or not in order.
    pub is_faulty: bool,
}

impl Task {
    #[inline(always)]
    pub fn family_series(&self) -> Series {
        Series { own: FAMILY, grid: if self.log_x { LOG_GRID } else { PLAIN_GRID } }
    }

    /// The last of them lacks its odd difference if the samples run out there.
    #[inline(always)]
    pub fn levels(&self) -> usize {
        LEVELS.min(self.intervals / 2)
    }
}
