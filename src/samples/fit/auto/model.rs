//! Model selection: on each interval, the family's transform or y itself.

use super::columns::*;
use super::newton::parabolas;
use crate::lanes::{Lanes, Pack, Place, Sheet, Which};
use crate::samples::piece::block::{IS_FALLBACK, NOISE, RANK, TRUNCATION};

/// A remainder that no further level confirms counts so many times. Set by the class `clinical`.
const UNCONFIRMED_COST: i32 = 2;

/// Which series have been measured.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Measured {
    Linear,
    Family,
    Both,
}

/// Whether y itself leaves the family nothing to gain: it is confirmed everywhere to half the
/// digits, on samples that either change sign or are of one size.
#[inline(always)]
pub(super) fn linear_suffices<L: Lanes>(sheet: &mut Sheet<L>, task: &Task) -> bool {
    let (lanes, end) = (sheet.lanes, task.own.end);
    let first = sheet.entry(Y, task.own.start);
    let (mut highest, mut lowest, mut worst) = (first.clone(), first, Pack::new(lanes, 0));
    for at in sheet.rows(task.own.clone()) {
        let is_confirmed = sheet.get(LINEAR + IS_CONFIRMED, at).gt(0);
        let remainder =
            is_confirmed.pick(sheet.get(LINEAR + OWN_REMAINDER, at), Pack::infinity(lanes));
        worst = sheet.lanes_before(at, end).pick(remainder, 0).max(worst);
        let y = sheet.lanes_before(at, end).pick(sheet.get(Y, at), &lowest);
        (highest, lowest) = (y.max(highest), y.min(lowest));
    }
    let (highest, lowest) = (sheet.highest(highest), -sheet.highest(-lowest));
    let (largest, least) = (highest.abs().max(lowest.abs()), highest.abs().min(lowest.abs()));
    let is_level = largest.le(least * LEVEL_RANGE) | (lowest.lt(0) & highest.gt(0));
    (is_level & sheet.highest(worst).le(largest * Pack::epsilon(lanes).sqrt())).any()
}

#[inline(always)]
pub(super) fn family_is_barred_anywhere<L: Lanes>(sheet: &mut Sheet<L>, task: &Task) -> bool {
    let mut is_barred = Which::everywhere(sheet.lanes, false);
    for at in sheet.rows(0..task.intervals) {
        let is_live = sheet.lanes_before(at, task.intervals);
        is_barred = is_barred | (is_live & !admits_family(sheet, task, at));
    }
    is_barred.any()
}

/// Fills the block's columns, but for the mean, from the series that wins.
#[inline(always)]
pub(super) fn select<L: Lanes>(sheet: &mut Sheet<L>, task: &Task, measured: Measured) {
    let (lanes, highest_degree) = (sheet.lanes, Pack::count(sheet.lanes, task.intervals));
    for at in sheet.rows(0..task.intervals) {
        let is_linear = match measured {
            Measured::Both if task.chooses => {
                !admits_family(sheet, task, at) | linear_wins(sheet, task, at)
            }
            Measured::Both => !admits_family(sheet, task, at),
            _ => Which::everywhere(lanes, measured == Measured::Linear),
        };
        sheet.set(IS_FALLBACK, at, is_linear.pick(1, 0));
        let copies = [(OWN_REMAINDER, REMAINDER), (OWN_TRUNCATION, TRUNCATION), (OWN_NOISE, NOISE)];
        for (from, to) in copies {
            sheet.set(to, at, either(sheet, from, at, is_linear));
        }
        let degree = either(sheet, CONFIRMED, at, is_linear).mul_add(2, 1);
        sheet.set(RANK, at, degree.min(highest_degree.max(3)));
    }
}

/// Samples within this factor are of one size, so that an error beside the largest is small beside all.
const LEVEL_RANGE: i32 = 16;

/// A column of the series that an interval takes.
#[inline(always)]
pub(super) fn either<L: Lanes>(
    sheet: &Sheet<L>,
    column: usize,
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

#[inline(always)]
fn linear_wins<L: Lanes>(sheet: &Sheet<L>, task: &Task, at: Place) -> Which<L> {
    let linear = Standing::new(sheet, task, Series::LINEAR, at);
    let family = Standing::new(sheet, task, task.family_series(), at);
    let is_simpler = sheet.get(LINEAR + CONFIRMED, at).lt(sheet.get(FAMILY + CONFIRMED, at));
    let is_closer = linear.remainder.lt(&family.remainder)
        | (linear.remainder.le(&family.remainder) & is_simpler);
    let is_decided = linear.is_confirmed | family.is_confirmed;
    if task.log_x {
        // To ask for ln x is to expect power laws.
        return is_decided & is_closer;
    }
    // An exponential is convex, and so the worse guess where |y| is concave.
    let ([left, right], y) = (&linear.parabolas, sheet.get(Y, at));
    let is_concave = left.has_sign_of(&y) & right.has_sign_of(&y);
    let is_straighter = linear.curvature.lt(&family.curvature);
    (is_decided & is_closer) | (!is_decided & (is_concave | is_straighter))
}

struct Standing<L: Lanes> {
    is_confirmed: Which<L>,
    remainder: Pack<L>,
    parabolas: [Pack<L>; 2],
    /// The lesser of the parabolas, in y.
    curvature: Pack<L>,
}

impl<L: Lanes> Standing<L> {
    #[inline(always)]
    fn new(sheet: &Sheet<L>, task: &Task, series: Series, at: Place) -> Self {
        let (is_confirmed, gain) =
            (sheet.get(series.own + IS_CONFIRMED, at).gt(0), sheet.get(series.own + GAIN, at));
        let remainder = sheet.get(series.own + OWN_REMAINDER, at);
        let parabolas = parabolas(sheet, series, at);
        let (left, right) = (parabolas[0].abs(), parabolas[1].abs());
        let curvature = left.is_number().pick(right.min(&left), right) * &gain;

        // At an end the two parabolas are one, which may be flat by chance. The next speaks too.
        let (row, [even, _]) = (sheet.get(ROW, at), series.differences(1));
        let is_last = row.ge(Pack::count(sheet.lanes, task.intervals - 1));
        let inner = row
            .le(0)
            .pick(sheet.get(even, at.after(1)), is_last.pick(sheet.get(even, at.before(2)), 0));
        let factor = sheet.get(series.grid + STEP, at).square() * crate::lanes::Ratio(1, 6);
        let inner = (inner.abs() * factor * gain).max(0).min(sheet.get(CAP, at));
        let unconfirmed = inner.max(&remainder) * UNCONFIRMED_COST;
        Self {
            is_confirmed,
            remainder: is_confirmed.pick(remainder, unconfirmed),
            parabolas,
            curvature,
        }
    }
}
