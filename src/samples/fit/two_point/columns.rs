//! The sheet on which the two-point rule works, and the description of one block.

use simba::scalar::RealField;

use crate::family::Kind;
use crate::lanes::{Column, Lanes, Pack, Place, Sheet, Which};
use crate::samples::data::{LinearWhen, Scope};
use crate::samples::piece::block::{BLOCK_COLUMNS, WIDTH};
use crate::samples::piece::{HIGHEST_BLOCK_MOMENT, Weight};
use crate::scalar::is_primitive;

pub(super) const X: Column = BLOCK_COLUMNS;
pub(super) const Y: Column = X + 1;
/// 1 where an interval keeps the family, and else 0.
pub(super) const KEEPS: Column = X + 2;
/// xⁿ⁺¹ y, which under `log_x` is integrated over ln x.
pub(super) const RAISED: Column = X + 3;
/// The growth and the mean of the exponential through y, or `RAISED`; and of that through x,
/// with 1 over its mean.
pub(super) const MEMBER: [Column; 2] = [X + 4, X + 5];
pub(super) const OF_X: [Column; 2] = [X + 6, X + 7];
/// The derivatives of an interval's area by its first and its last sample.
pub(super) const BY_END: [Column; 2] = [X + 8, X + 9];
/// For the lower limit and the upper: the x at either end of the interval that it cuts.
pub(super) const UNCUT_X: [Column; 2] = [X + 10, X + 11];
pub(super) const COLUMNS: usize = X + 12;

pub(super) struct Task {
    pub intervals: usize,
    pub moment: usize,
    pub is_exp: bool,
    pub log_x: bool,
    pub when: LinearWhen,
    /// Whether `WIDTH`, `KEEPS` and `OF_X` are filled.
    pub has_widths: bool,
    pub has_keeps: bool,
    pub has_logarithms: bool,
    /// Whether the first x and the last are limits that cut an interval.
    pub cuts: [bool; 2],
    /// The addresses of the next block's x and y, and of this one's error bars. A dense block takes about
    /// as long as fetching those.
    pub ahead: [usize; 3],
}

impl Task {
    /// `None` unless the means have a closed form, and `T` has vectors.
    #[inline]
    pub fn new<T: RealField>(scope: &Scope<'_, T>, weight: &Weight<'_, T>) -> Option<Self> {
        let (kind, log_x) = (scope.switch.transform.kind, scope.switch.transform.log_x);
        let has_closed_form = kind == Kind::Exp || (kind == Kind::Linear && !log_x);
        let is_served = (is_primitive::<T>() && has_closed_form)
            && (weight.function.is_none() && weight.highest <= HIGHEST_BLOCK_MOMENT);
        is_served.then_some(Self { moment: weight.highest, log_x, ..Self::plain(scope) })
    }

    /// For the means of the members in their own t.
    #[inline]
    pub fn plain<T: RealField>(scope: &Scope<'_, T>) -> Self {
        Self {
            intervals: 0,
            moment: 0,
            is_exp: scope.switch.transform.kind == Kind::Exp,
            log_x: false,
            when: scope.options.linear_when,
            has_widths: false,
            has_keeps: false,
            has_logarithms: false,
            cuts: [false; 2],
            ahead: [0; 3],
        }
    }

    #[inline(always)]
    pub fn keeps<L: Lanes, const DENSE: bool>(&self, sheet: &Sheet<L>, at: Place) -> Which<L> {
        let [a, b] = sheet.ends(Y, at);
        match self.when {
            _ if DENSE || !self.is_exp => Which::everywhere(sheet.lanes, DENSE),
            _ if self.has_keeps => sheet.get(KEEPS, at).gt(0),
            LinearWhen::Rising => b.gt(0) & b.lt(a),
            _ => a.has_sign_of(&b),
        }
    }

    #[inline(always)]
    pub fn width<L: Lanes>(&self, sheet: &Sheet<L>, at: Place) -> Pack<L> {
        let [start, end] = sheet.ends(X, at);
        if self.has_widths { sheet.get(WIDTH, at) } else { end - start }
    }
}
