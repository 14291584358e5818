//! The Newton series on an interval: its divided differences, its terms, and its polynomial.

use super::columns::*;
use crate::lanes::{Column, Lanes, Pack, Place, Ratio, Sheet};

/// The terms in the correction of the highest degree.
pub(super) const TERMS: usize = 2 * LEVELS;

/// The odd difference adds nothing to the mean where the stencil is symmetric. It counts with this
/// share of the nearer offset, so that no term vanishes by accident. Set by the class `smooth`.
const ODD_SHARE: Ratio = Ratio(3, 5);

/// The differences of this order, from those of the one before. Beyond the ends they repeat, which
/// shifts a stencil inward. They are 0 if the samples are too few.
#[inline(always)]
pub(super) fn difference<L: Lanes>(
    sheet: &mut Sheet<L>,
    grid: Column,
    intervals: usize,
    order: usize,
    [from, to]: [Column; 2],
) {
    let (rows, reach) = (0..intervals + 1 - order, order / 2);
    if rows.is_empty() {
        return sheet.surround(to, rows, reach + 1, &Pack::new(sheet.lanes, 0));
    }
    for at in sheet.rows(rows.clone()) {
        let change = sheet.get(from, at.after(1)) - sheet.get(from, at);
        sheet.set(to, at, change * sheet.get(grid + OVER_SPAN + order - 1, at));
    }
    sheet.extend(to, rows, reach + 1);
}

/// The size of a level's term at the middle of an interval, without the factors of lower levels.
#[inline(always)]
pub(super) fn term<L: Lanes>(
    sheet: &Sheet<L>,
    [even, odd]: [Column; 2],
    start: Place,
    [a, b]: [&Pack<L>; 2],
) -> Pack<L> {
    let (even, odd) = (sheet.get(even, start), sheet.get(odd, start));
    odd.abs().mul_add(a.abs().min(b.abs()) * ODD_SHARE, odd.mul_add(a, even).abs())
}

/// What the parabolas through the sample before, and through the one after, add to the mean of u.
#[inline(always)]
pub(super) fn parabolas<L: Lanes>(sheet: &Sheet<L>, series: Series, at: Place) -> [Pack<L>; 2] {
    let factor = sheet.get(series.grid + STEP, at).square() * Ratio(-1, 6);
    let [even, _] = series.differences(1);
    [sheet.get(even, at.before(1)) * &factor, sheet.get(even, at) * factor]
}

/// The q of a piece whose u is its chord plus (1 - z²) Σ q[k] zᵏ, for z from -1 to 1.
#[inline(always)]
pub(super) fn correction<L: Lanes>(
    sheet: &Sheet<L>,
    series: Series,
    at: Place,
) -> [Pack<L>; TERMS] {
    let (used, zero) = (sheet.get(series.own + USED, at), Pack::new(sheet.lanes, 0));
    let mut q: [Pack<L>; TERMS] = std::array::from_fn(
        #[inline(always)]
        |_| zero.clone(),
    );
    // Horner's scheme, on polynomials in the distance from the middle.
    macro_rules! add_levels {
        ($($level:literal)*) => {$(
            let is_used = used.ge($level);
            if is_used.any() {
                let (differences, offsets) = (series.differences($level), series.offsets($level));
                for side in [1, 0] {
                    let offset = sheet.get(offsets[side], at);
                    let own = is_used.pick(sheet.get(differences[side], at.before($level)), 0);
                    for k in (1..=TERMS + 1 - 2 * $level - side).rev() {
                        q[k] = q[k].mul_add(&offset, &q[k - 1]);
                    }
                    q[0] = q[0].mul_add(offset, own);
                }
            }
        )*};
    }
    add_levels!(5 4 3 2 1);
    let half = sheet.get(series.grid + STEP, at) * Ratio(1, 2);
    let mut power = -half.square();
    for term in &mut q {
        *term = &*term * &power;
        power = power * &half;
    }
    let is_shaped = used.ge(0) & used.le(0);
    if is_shaped.any() {
        q[0] = is_shaped.pick(sheet.get(series.own + SHAPE, at), &q[0]);
        q[1] = is_shaped.pick(sheet.get(series.own + SHAPE + 1, at), &q[1]);
    }
    q
}
