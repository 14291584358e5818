//! Model selection: on each interval, the family's transform or y itself.

use super::columns::*;
use super::newton::{parabolas, sides};
use crate::lanes::{Column, Lanes, Pack, Place, Ratio, Sheet, Which};
use crate::samples::piece::block::IS_FALLBACK;

/// A remainder that no further level confirms counts so many times. Set by the class `clinical`.
const UNCONFIRMED_COST: i32 = 2;
/// And so many times more beside a series that is confirmed this deep, since a zero may hide between
/// two samples whose logarithms look smooth. Set by the class `zeros`.
const DEEP_ADVANTAGE: i32 = 4;
const DEEP: i32 = 3;
/// On samples of two values, y and ln y curve exactly alike. That goes to y, whatever the rounding.
const TIE: Ratio = Ratio(1025, 1024);

/// Whether any interval may take y itself, once the family's series is measured.
#[inline(always)]
pub(super) fn is_contested<L: Lanes>(sheet: &mut Sheet<L>, task: &Task) -> bool {
    let mut is_open = Which::everywhere(sheet.lanes, false);
    let precision = settling_precision(sheet.lanes, task);
    for at in sheet.rows(0..task.intervals) {
        let is_live = sheet.lanes_before(at, task.intervals);
        is_open = is_open | (is_live & !is_settled(sheet, task, at, &precision));
    }
    is_open.any()
}

/// Fills `IS_FALLBACK`, once both series are measured.
#[inline(always)]
pub(super) fn select<L: Lanes>(sheet: &mut Sheet<L>, task: &Task) {
    let precision = settling_precision(sheet.lanes, task);
    for at in sheet.rows(0..task.intervals) {
        let mut is_linear = !admits_family(sheet, task, at);
        if task.chooses {
            is_linear = is_linear | linear_wins(sheet, task, at);
        }
        if task.log_x {
            is_linear = is_linear & !is_settled(sheet, task, at, &precision);
        }
        sheet.set(IS_FALLBACK, at, is_linear.pick(1, 0));
    }
}

/// A column of the series that an interval takes.
#[inline(always)]
pub(super) fn either<L: Lanes>(
    sheet: &Sheet<L>,
    column: Column,
    at: Place,
    is_linear: Which<L>,
) -> Pack<L> {
    is_linear.pick(sheet.get(LINEAR + column, at), sheet.get(FAMILY + column, at))
}

#[inline(always)]
fn admits_family<L: Lanes>(sheet: &Sheet<L>, task: &Task, at: Place) -> Which<L> {
    let passes = sheet.get(FAMILY + RISE, at).is_number();
    if task.is_restricted { passes & sheet.get(ALLOWED, at).gt(0) } else { passes }
}

/// To ask for ln x is to expect power laws: a series with three quarters of the digits has no rival.
#[inline(always)]
fn settling_precision<L: Lanes>(lanes: L, task: &Task) -> Pack<L> {
    if !task.log_x {
        return Pack::nan(lanes);
    }
    let half = Pack::epsilon(lanes).sqrt();
    half.sqrt() * half
}

#[inline(always)]
fn is_settled<L: Lanes>(sheet: &Sheet<L>, task: &Task, at: Place, precision: &Pack<L>) -> Which<L> {
    let is_precise = sheet.get(FAMILY + CONFIRMED, at).ge(0)
        & sheet.get(FAMILY + OWN_REMAINDER, at).le(sheet.get(FAMILY + GAIN, at) * precision);
    admits_family(sheet, task, at) & (is_precise | Which::everywhere(sheet.lanes, !task.chooses))
}

#[inline(always)]
fn linear_wins<L: Lanes>(sheet: &Sheet<L>, task: &Task, at: Place) -> Which<L> {
    let both = [Series::LINEAR, task.family_series()];
    let (levels, rival_levels) =
        (sheet.get(LINEAR + CONFIRMED, at), sheet.get(FAMILY + CONFIRMED, at));
    let (own, rival) = (standing(sheet, task, both[0], at), standing(sheet, task, both[1], at));
    let own = (levels.lt(0) & rival_levels.ge(DEEP)).pick(&own * DEEP_ADVANTAGE, own);
    let rival = (rival_levels.lt(0) & levels.ge(DEEP)).pick(&rival * DEEP_ADVANTAGE, rival);
    let is_closer = own.lt(&rival * TIE) | (own.le(&rival) & levels.max(0).lt(&rival_levels));
    let is_decided = levels.ge(0) | rival_levels.ge(0);
    if task.log_x || !(!is_decided).any() {
        return is_decided & is_closer;
    }
    // An exponential is convex, and so the worse guess where |y| is concave.
    let ([above, below], y) = (sides(sheet, both[0], at), sheet.get(Y, at));
    let is_concave = (above & y.gt(0)) | (below & y.lt(0));
    // Parabolas beyond the cap come of near repeats, and say nothing.
    let rounding = sheet.get(LINEAR + ROUNDING, at) * sheet.get(LINEAR + GAIN, at);
    let rival = curvature(sheet, both[1], at).mul_add(TIE, rounding).min(sheet.get(CAP, at));
    let is_straighter = curvature(sheet, both[0], at).lt(rival);
    (is_decided & is_closer) | (!is_decided & (is_concave | is_straighter))
}

/// The remainder, as it counts against the other transform's.
#[inline(always)]
fn standing<L: Lanes>(sheet: &Sheet<L>, task: &Task, series: Series, at: Place) -> Pack<L> {
    let remainder = sheet.get(series.own + OWN_REMAINDER, at);
    let mut unconfirmed = remainder.clone();
    // At an end the two parabolas are one, which may be flat by chance. The next speaks too.
    let (is_first, is_last) =
        (sheet.lanes_before(at, 1), !sheet.lanes_before(at, task.intervals - 1));
    if (is_first | is_last).any() {
        let [even, _] = series.differences(1);
        let inner = is_first
            .pick(sheet.get(even, at.after(1)), is_last.pick(sheet.get(even, at.before(2)), 0));
        let factor = sheet.get(series.grid + STEP, at).square() * Ratio(1, 6);
        let inner = inner.abs() * factor * sheet.get(series.own + GAIN, at);
        unconfirmed = inner.max(0).min(sheet.get(CAP, at)).max(unconfirmed);
    }
    sheet.get(series.own + CONFIRMED, at).ge(0).pick(remainder, unconfirmed * UNCONFIRMED_COST)
}

/// The lesser of the two parabolas, in y.
#[inline(always)]
fn curvature<L: Lanes>(sheet: &Sheet<L>, series: Series, at: Place) -> Pack<L> {
    let [left, right] = parabolas(sheet, series, at);
    let (left, right) = (left.abs(), right.abs());
    left.is_number().pick(right.min(&left), right) * sheet.get(series.own + GAIN, at)
}
