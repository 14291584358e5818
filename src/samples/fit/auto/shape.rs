//! The correction where no polynomial is confirmed: one that keeps the shape of the samples.
//!
//! In y it is the monotone cubic of Fritsch and Carlson, *Monotone piecewise cubic interpolation*
//! (1980), with the slopes of Fritsch and Butland (1984). That cubic is flat at every turn. So there,
//! and in the family's transform, it is the harmonic mean of the two parabolas, as far as that is monotone.

use super::columns::*;
use super::newton::parabolas;
use crate::lanes::{Lanes, Pack, Ratio, Sheet, Which};
use crate::samples::piece::block::IS_FALLBACK;

/// An end interval that meets a turn takes this share of its parabola: the turn may be a smooth
/// peak, or a corner. Set by the class `clinical`, between oral doses and infusions.
const TURN_SHARE: Ratio = Ratio(1, 8);
/// What an interval rises by beyond its neighbours' slopes may be a step at any place in it. The
/// standard deviation of its mean is then 1/√12 of that.
const STEP_DEVIATION: Ratio = Ratio(2, 7);

#[inline(always)]
pub(super) fn preserve<L: Lanes>(sheet: &mut Sheet<L>, task: &Task, series: Series) {
    let (lanes, n, Series { own, grid }) = (sheet.lanes, task.intervals, series);
    sheet.extend(own + DIFFERENCE, n);
    let last = Pack::count(lanes, n - 1);
    for at in sheet.rows(0..n) {
        let is_linear = sheet.get(IS_FALLBACK, at).gt(0);
        let is_own = if own == LINEAR { is_linear } else { !is_linear };
        if !(is_own & sheet.get(own + CONFIRMED, at).lt(0)).any() {
            continue;
        }
        let slope = sheet.get(own + DIFFERENCE, at);
        let before = sheet.get(own + DIFFERENCE, at.before(1));
        let after = sheet.get(own + DIFFERENCE, at.after(1));
        let row = sheet.get(ROW, at);
        let (is_first, is_last) = (row.le(0), row.ge(&last));
        // An end has one neighbour to go by, and so trusts it fully only if it goes the same way.
        let is_unsure = (is_first & !slope.has_sign_of(&after))
            | (is_last & !slope.has_sign_of(&before))
            | Which::everywhere(lanes, n == 1);

        let step = sheet.get(grid + STEP, at);
        let jump =
            (slope.abs() - before.abs().max(after.abs())) * &step * sheet.get(own + GAIN, at);
        let jump = sheet.get(own + CONFIRMED, at).lt(0).pick(jump * STEP_DEVIATION, 0);
        sheet.set(
            own + OWN_NOISE,
            at,
            sheet.get(CAP, at).min(jump).max(sheet.get(own + OWN_NOISE, at)),
        );

        let [left, right] = parabolas(sheet, series, at);
        let bound = sheet.get(own + RISE, at).abs() * Ratio(1, 6);
        let harmonic = &left * (&right * 2 / (&left + &right));
        let is_curved = left.has_sign_of(&right) & harmonic.is_finite();
        let mut even = is_curved.pick(harmonic.clamp(&-bound.clone(), &bound), 0) * Ratio(3, 2);
        let falling = -slope.clone();
        let turns = falling.has_sign_of(&before) | falling.has_sign_of(&after);
        let (guess, mut odd) = (turns.pick(&even * TURN_SHARE, 0), Pack::new(lanes, 0));
        if own == LINEAR {
            let steps = [sheet.get(grid + STEP, at.before(1)), sheet.get(grid + STEP, at.after(1))];
            let start = is_first.pick(
                end_slope(&slope, &right * 6 / &step),
                inner_slope([&slope, &before], [&step, &steps[0]]),
            );
            let end = is_last.pick(
                end_slope(&slope, &left * -6 / &step),
                inner_slope([&slope, &after], [&step, &steps[1]]),
            );
            let eighth = step * Ratio(1, 8);
            even = turns.pick(even, (&start - &end) * &eighth);
            odd = turns.pick(odd, (slope * 2 - start - end) * eighth);
        }
        sheet.set(own + SHAPE, at, is_unsure.pick(guess, even));
        sheet.set(own + SHAPE + 1, at, is_unsure.pick(0, odd));
    }
}

/// A weighted harmonic mean of two chords' slopes, or 0 unless they go one way.
#[inline(always)]
fn inner_slope<L: Lanes>(
    [own, other]: [&Pack<L>; 2],
    [step, other_step]: [&Pack<L>; 2],
) -> Pack<L> {
    let (own_weight, other_weight) = (other_step.mul_add(2, step), step.mul_add(2, other_step));
    let share =
        (&own_weight + &other_weight) * other / own_weight.mul_add(other, other_weight * own);
    own.has_sign_of(other).pick(own * share, 0)
}

/// The chord's slope plus the parabola's `excess`, as far as the cubic stays monotone.
#[inline(always)]
fn end_slope<L: Lanes>(slope: &Pack<L>, excess: Pack<L>) -> Pack<L> {
    let steepest = slope * 3;
    (slope + excess).clamp(&steepest.min(0), &steepest.max(0))
}
