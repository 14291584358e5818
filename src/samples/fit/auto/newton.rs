//! The Newton series on an interval: its divided differences, its terms, and its polynomial.

use super::columns::*;
use crate::lanes::{Column, Lanes, Pack, Place, Ratio, Sheet, Which};

/// The terms in the correction of the highest degree.
pub(super) const TERMS: usize = 2 * LEVELS;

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
    let rows = intervals + 1 - order;
    if rows == 0 {
        return sheet.surround(to, rows, &Pack::new(sheet.lanes, 0));
    }
    for at in sheet.rows(0..rows) {
        let change = sheet.get(from, at.after(1)) - sheet.get(from, at);
        sheet.set(to, at, change * sheet.get(grid + OVER_SPAN + order - 1, at));
    }
    sheet.extend(to, rows);
}

/// The size of a level's term at the middle of an interval, without the factors of lower levels.
#[inline(always)]
pub(super) fn term<L: Lanes>(
    sheet: &Sheet<L>,
    [even, odd]: [Column; 2],
    start: Place,
    [offset, odd_weight]: [Pack<L>; 2],
) -> Pack<L> {
    let (even, odd) = (sheet.get(even, start), sheet.get(odd, start));
    odd.abs().mul_add(odd_weight, odd.mul_add(offset, even).abs())
}

/// What the parabolas through the sample before, and through the one after, add to the mean of u.
#[inline(always)]
pub(super) fn parabolas<L: Lanes>(sheet: &Sheet<L>, series: Series, at: Place) -> [Pack<L>; 2] {
    let factor = sheet.get(series.grid + STEP, at).square() * Ratio(-1, 6);
    let [even, _] = series.differences(1);
    [sheet.get(even, at.before(1)) * &factor, sheet.get(even, at) * factor]
}

/// Whether both parabolas lie above the chord, and whether both lie below, by more than rounding.
#[inline(always)]
pub(super) fn sides<L: Lanes>(sheet: &Sheet<L>, series: Series, at: Place) -> [Which<L>; 2] {
    let [left, right] = parabolas(sheet, series, at);
    let rounding = sheet.get(series.own + ROUNDING, at) * sheet.get(series.grid + LEVERAGE_SUM, at);
    [left.gt(&rounding) & right.gt(&rounding), left.lt(-rounding.clone()) & right.lt(-rounding)]
}

/// Those of a level whose stencil is centred, in x.
#[inline(always)]
pub(super) fn centred_offsets<L: Lanes>(sheet: &Sheet<L>, at: Place, level: usize) -> [Pack<L>; 2] {
    let (site, half) =
        (sheet.get(PLAIN_GRID + SITE, at), sheet.get(PLAIN_GRID + STEP, at) * Ratio(1, 2));
    let before = &site - sheet.get(PLAIN_GRID + SITE, at.before(level));
    [before + &half, site - sheet.get(PLAIN_GRID + SITE, at.after(level + 1)) + half]
}

/// The q of a piece whose u is its chord plus (1 - z²) Σ q[k] zᵏ, for z from -1 to 1.
#[inline(always)]
pub(super) fn correction<L: Lanes>(
    sheet: &Sheet<L>,
    series: Series,
    at: Place,
) -> [Pack<L>; TERMS] {
    let used = sheet.get(series.own + USED, at);
    let mut q = expand(
        sheet.get(series.grid + STEP, at),
        #[inline(always)]
        |level| {
            let is_used = used.ge(level as i32);
            if !is_used.any() {
                return None;
            }
            let ([even, odd], [a, b], start) =
                (series.differences(level), series.offsets(level), at.before(level));
            let differences =
                [is_used.pick(sheet.get(even, start), 0), is_used.pick(sheet.get(odd, start), 0)];
            Some([differences, [sheet.get(a, at), sheet.get(b, at)]])
        },
    );
    let is_shaped = used.ge(0) & used.le(0);
    if is_shaped.any() {
        q[0] = is_shaped.pick(sheet.get(series.own + SHAPE, at), &q[0]);
        q[1] = is_shaped.pick(sheet.get(series.own + SHAPE + 1, at), &q[1]);
    }
    q
}

/// The same for y itself, with so many levels on a centred stencil.
#[inline(always)]
pub(super) fn uniform_correction<L: Lanes>(
    sheet: &Sheet<L>,
    at: Place,
    levels: usize,
) -> [Pack<L>; TERMS] {
    expand(
        sheet.get(PLAIN_GRID + STEP, at),
        #[inline(always)]
        |level| {
            if level > levels {
                return None;
            }
            let ([even, odd], start) = (Series::LINEAR.differences(level), at.before(level));
            Some([
                [sheet.get(even, start), sheet.get(odd, start)],
                centred_offsets(sheet, at, level),
            ])
        },
    )
}

/// Horner's scheme, on polynomials in the distance from the middle. `level` gives the two differences
/// and the two offsets of each level in use.
#[inline(always)]
fn expand<L: Lanes>(
    step: Pack<L>,
    level: impl Fn(usize) -> Option<[[Pack<L>; 2]; 2]>,
) -> [Pack<L>; TERMS] {
    let zero = Pack::new(step.lanes, 0);
    let mut q: [Pack<L>; TERMS] = std::array::from_fn(
        #[inline(always)]
        |_| zero.clone(),
    );
    macro_rules! add_levels {
        ($($level:literal)*) => {$(
            if let Some([differences, offsets]) = level($level) {
                for side in [1, 0] {
                    let degree = TERMS + 1 - 2 * $level - side;
                    for k in (0..degree + 1).rev() {
                        let lower = if k > 0 { &q[k - 1] } else { &differences[side] };
                        q[k] = if k < degree { q[k].mul_add(&offsets[side], lower) } else { lower.clone() };
                    }
                }
            }
        )*};
    }
    add_levels!(5 4 3 2 1);
    let half = step * Ratio(1, 2);
    let square = half.square();
    let mut powers = [-square.clone(), -(&square * half)];
    for k in 0..LEVELS {
        (q[2 * k], q[2 * k + 1]) = (&q[2 * k] * &powers[0], &q[2 * k + 1] * &powers[1]);
        powers = [&powers[0] * &square, &powers[1] * &square];
    }
    q
}
