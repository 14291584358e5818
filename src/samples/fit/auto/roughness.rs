//! How fast a series converges, and the noise at which it stops.
//!
//! A term's *roughness* is the amplitude of alternating noise that would give a term as large. On a
//! smooth curve it falls from level to level, on any grid, until it reaches the noise in the samples.

use std::ops::Range;

use super::columns::*;
use super::grid::prepare_level;
use super::newton::{difference, term};
use crate::lanes::{Column, Lanes, Pack, Place, Ratio, Sheet, Which, stage};

/// Where the series has stalled: the mean roughness there. Elsewhere it is 0.
pub(super) const FLOOR: Column = SCRATCH;
/// The mean roughness of the level before, or NaN once the series has ended.
const LAST_MEAN: Column = SCRATCH + 1;
const MEAN_NEARBY: Column = SCRATCH + 2;

/// A series has stalled once its roughness keeps more than this share. White noise keeps about 0.9.
/// Higher, it fits noise (class `clinical`); lower, it gives up on coarse curves (`zeros`).
pub(super) const STALL: Ratio = Ratio(503, 1000);
/// Where the samples run out, the last level is one number, which may be near a zero. It counts for at
/// least this share of what the levels before it forecast.
const LONE_SHARE: Ratio = Ratio(1, 2);
/// The roughness is averaged over every second interval up to so far, as one term may be near a zero.
pub(super) const REACH: usize = 4;
const TAPS: i32 = 5;

/// Fills `ROUGHNESS`, `FALL` and `FLOOR`. Returns the count of levels that any interval reached.
#[inline(always)]
pub(super) fn measure<L: Lanes>(sheet: &mut Sheet<L>, task: &mut Task, series: Series) -> usize {
    let mut level = 0;
    while level < task.levels() {
        level += 1;
        prepare_level(sheet, task, series.grid, level + 1);
        if !stage!(add_level(sheet, task, series, level)) {
            break;
        }
    }
    level
}

/// The rows whose neighbours all have centred stencils at a level. Those nearer an end share their
/// stencils, and so take the mean of the nearest of these. Level 1's have a `FALL` and a `FLOOR`.
#[inline(always)]
pub(super) fn centres(n: usize, level: usize) -> Range<usize> {
    let margin = REACH + level;
    margin.min(n / 2)..(n / 2).max(n.saturating_sub(1 + margin)) + 1
}

/// Returns whether the series goes on anywhere.
#[inline(always)]
fn add_level<L: Lanes>(sheet: &mut Sheet<L>, task: &Task, series: Series, level: usize) -> bool {
    let (n, Series { own, grid }) = (task.intervals, series);
    let ([even, odd], [offset, _]) = (series.differences(level), series.offsets(level));
    difference(sheet, grid, n, 2 * level, [even - 1, even]);
    difference(sheet, grid, n, 2 * level + 1, [even, odd]);
    let column = ROUGHNESS + level - 1;
    for at in sheet.rows(0..n) {
        let factors = [sheet.get(offset, at), sheet.get(grid + ODD_WEIGHT + level - 1, at)];
        let roughness = term(sheet, [even, odd], at.before(level), factors)
            * sheet.get(grid + OVER_NOISE_TERM + level - 1, at);
        sheet.set(column, at, roughness.le(sheet.get(own + ROUNDING, at)).pick(0, roughness));
    }
    if 2 * level == n && level > 2 {
        let fall = sheet.entry(FALL + level - 2, centres(n, 1).start) * LONE_SHARE;
        for at in sheet.rows(0..n) {
            let (own, expected) = (sheet.get(column, at), sheet.get(column - 1, at) * &fall);
            sheet.set(column, at, own.gt(0).pick(expected.max(&own), own));
        }
    }
    if n <= 2 * REACH {
        sheet.extend(column, n);
    }
    follow(sheet, task, level)
}

#[inline(always)]
fn follow<L: Lanes>(sheet: &mut Sheet<L>, task: &Task, level: usize) -> bool {
    let (lanes, [centres, own]) =
        (sheet.lanes, [centres(task.intervals, 1), centres(task.intervals, level)]);
    for at in sheet.rows(own.clone()) {
        sheet.set(
            MEAN_NEARBY,
            at,
            sum_nearby(sheet, ROUGHNESS + level - 1, at) * Ratio(1, TAPS.into()),
        );
    }
    sheet.spread(MEAN_NEARBY, &own, &centres);
    let nan = Pack::nan(lanes);
    if level == 1 {
        sheet.fill(LAST_MEAN, centres.clone(), &Pack::infinity(lanes));
        sheet.fill(FLOOR, centres.clone(), &Pack::new(lanes, 0));
    }
    // Derivatives may need the levels that add nothing to the value.
    let least = if task.has_derivatives { nan.clone() } else { Pack::new(lanes, 0) };
    let mut goes_on = Which::everywhere(lanes, false);
    for at in sheet.rows(centres.clone()) {
        let (mean, last) = (sheet.get(MEAN_NEARBY, at), sheet.get(LAST_MEAN, at));
        // It is NaN if either is. 0/0 counts as no fall.
        let fall = (&mean + &last).is_number().pick((&mean / &last).min(1), &nan);
        sheet.set(FALL + level - 1, at, fall);
        let stalls = mean.gt(&last * STALL);
        sheet.set(FLOOR, at, stalls.pick(&mean, 0).max(sheet.get(FLOOR, at)));
        let falls = mean.le(&last * STALL) & !last.le(&least);
        goes_on = goes_on | (falls & sheet.lanes_before(at, centres.end));
        sheet.set(LAST_MEAN, at, falls.pick(mean, &nan));
    }
    goes_on.any()
}

/// The sum of the taps. Those that are numbers stand in for the others.
#[inline(always)]
fn sum_nearby<L: Lanes>(sheet: &Sheet<L>, column: Column, at: Place) -> Pack<L> {
    let mut sum = sheet.get(column, at.before(REACH));
    for tap in 1..TAPS as usize {
        sum = sum + sheet.get(column, at.before(REACH).after(tap * REACH / 2));
    }
    if !(!sum.is_number()).any() {
        return sum;
    }
    let (mut sum, mut count) = (Pack::new(sheet.lanes, 0), Pack::new(sheet.lanes, 0));
    for tap in 0..TAPS as usize {
        let roughness = sheet.get(column, at.before(REACH).after(tap * REACH / 2));
        (sum, count) = (sum + roughness.max(0), count + roughness.is_number().pick(1, 0));
    }
    sum * (Pack::new(sheet.lanes, TAPS) / count)
}
