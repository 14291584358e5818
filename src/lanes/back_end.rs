//! What a loop needs of the numbers that it runs on.

use std::ops::{BitAnd, BitOr, Not};

use simba::scalar::RealField;

pub(crate) trait Lanes: Copy {
    type Real: RealField;
    /// What a cell of a sheet holds.
    type Item: Clone;
    /// An item in each lane.
    type Raw: Clone;
    type Mask: Copy
        + BitAnd<Output = Self::Mask>
        + BitOr<Output = Self::Mask>
        + Not<Output = Self::Mask>;
    /// The same cells, one at a time: for recurrences.
    type Single: Lanes<Real = Self::Real, Item = Self::Item>;
    const LEN: usize;

    fn single(self) -> Self::Single;
    fn constant(self, value: Self::Real) -> Self::Raw;
    fn repeat(self, item: &Self::Item) -> Self::Raw;
    fn load(self, cells: &[Self::Item]) -> Self::Raw;
    fn store(self, value: Self::Raw, cells: &mut [Self::Item]);

    fn add(self, a: Self::Raw, b: Self::Raw) -> Self::Raw;
    fn sub(self, a: Self::Raw, b: Self::Raw) -> Self::Raw;
    fn mul(self, a: Self::Raw, b: Self::Raw) -> Self::Raw;
    fn div(self, a: Self::Raw, b: Self::Raw) -> Self::Raw;
    fn neg(self, a: Self::Raw) -> Self::Raw;
    fn abs(self, a: Self::Raw) -> Self::Raw;
    fn sqrt(self, a: Self::Raw) -> Self::Raw;
    fn exp(self, a: Self::Raw) -> Self::Raw;
    /// The greatest power of two in `a`, or 0 below the normal range. It has no derivative.
    fn binade(self, a: Self::Raw) -> Self::Raw;
    /// ln(b/a) and the logarithmic mean; NaN unless the two are nonzero and of one sign.
    fn exponential(self, a: Self::Raw, b: Self::Raw) -> [Self::Raw; 2];

    fn less(self, a: &Self::Raw, b: &Self::Raw) -> Self::Mask;
    fn at_most(self, a: &Self::Raw, b: &Self::Raw) -> Self::Mask;
    fn select(self, mask: Self::Mask, yes: Self::Raw, no: Self::Raw) -> Self::Raw;
    fn any(self, mask: Self::Mask) -> bool;
    /// True in the first `count` lanes.
    fn first(self, count: usize) -> Self::Mask;

    #[inline(always)]
    fn mul_add(self, a: Self::Raw, b: Self::Raw, c: Self::Raw) -> Self::Raw {
        self.add(self.mul(a, b), c)
    }

    /// `exponential` for lists of cells, if it has a quicker way for those. Returns whether it had.
    #[inline(always)]
    fn stream(
        self,
        _ends: [&[Self::Item]; 2],
        _growths: Option<&mut [Self::Item]>,
        _means: &mut [Self::Item],
    ) -> bool {
        false
    }

    /// `b` at a tie, or if either is NaN.
    #[inline(always)]
    fn max(self, a: Self::Raw, b: Self::Raw) -> Self::Raw {
        self.select(self.less(&b, &a), a, b)
    }

    /// `b` at a tie, or if either is NaN.
    #[inline(always)]
    fn min(self, a: Self::Raw, b: Self::Raw) -> Self::Raw {
        self.select(self.less(&a, &b), a, b)
    }

    /// The greatest lane, in every lane.
    #[inline(always)]
    fn highest(self, a: Self::Raw) -> Self::Raw {
        a
    }

    /// The sum of the lanes, in every lane.
    #[inline(always)]
    fn total(self, a: Self::Raw) -> Self::Raw {
        a
    }

    /// Compiles `work` on its own, where it has the registers and the stack frame to itself.
    #[inline(always)]
    fn apart<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }
}

/// Lanes of one number, which other code can read.
pub(crate) trait OneLane: Lanes<Raw = <Self as Lanes>::Item> {
    fn real(self, item: &Self::Item) -> Self::Real;
}
