//! How fast a series converges, and the noise at which it stops.
//!
//! A term's *roughness* is the amplitude of alternating noise that would give a term as large. On a
//! smooth curve it falls from level to level, on any grid, until it reaches the noise in the samples.

use super::columns::*;
use super::grid::prepare_level;
use super::newton::{difference, term};
use crate::lanes::{Column, Lanes, Pack, Ratio, Sheet, Which, stage};

/// Where the series has stalled: the mean roughness there. It is 0 where the series is *clean*,
/// which is to say that it still falls at `CLEAN_LEVEL` or ends in rounding, and else NaN.
pub(super) const FLOOR: Column = SCRATCH;
/// The interval's own roughness at the stall.
pub(super) const OWN_FLOOR: Column = SCRATCH + 1;
const ROUGHNESS: Column = SCRATCH + 2;
const AVERAGE: Column = SCRATCH + 3;
/// The two of the level before. The average is NaN once the series has ended.
const LAST_ROUGHNESS: Column = SCRATCH + 4;
const LAST_AVERAGE: Column = SCRATCH + 5;

/// A series has stalled once its roughness keeps more than this share. White noise keeps about 0.9.
/// Higher, it fits noise (class `clinical`); lower, it gives up on coarse curves (`zeros`).
const STALL: Ratio = Ratio(1, 2);
/// Noise seldom falls by chance for so many levels. Set by the class `clinical`.
const CLEAN_LEVEL: usize = 4;
/// The roughness is averaged over every second interval up to so far, as one term may be near a zero.
pub(super) const REACH: usize = 4;

/// Fills `TERM`, `FORECAST` and the floors. Returns the count of levels that any interval reached.
#[inline(always)]
pub(super) fn measure<L: Lanes>(sheet: &mut Sheet<L>, task: &mut Task, series: Series) -> usize {
    let mut level = 0;
    while level < task.levels() {
        level += 1;
        prepare_level(sheet, task, series.grid, level);
        if !stage!(add_level(sheet, task, series, level)) {
            break;
        }
    }
    if level > 0 {
        prepare_level(sheet, task, series.grid, level + 1);
    }
    level
}

/// Returns whether the series goes on anywhere.
#[inline(always)]
fn add_level<L: Lanes>(sheet: &mut Sheet<L>, task: &Task, series: Series, level: usize) -> bool {
    let (n, Series { own, grid }) = (task.intervals, series);
    let ([even, odd], [a, b]) = (series.differences(level), series.offsets(level));
    difference(sheet, grid, n, 2 * level, [even - 1, even]);
    difference(sheet, grid, n, 2 * level + 1, [even, odd]);
    for at in sheet.rows(0..n) {
        let offsets = [&sheet.get(a, at), &sheet.get(b, at)];
        let roughness = term(sheet, [even, odd], at.before(level), offsets)
            * sheet.get(grid + OVER_NOISE_TERM + level - 1, at);
        let rounding = sheet.get(own + ROUNDING, at);
        let roughness = roughness.le(&rounding).pick(0, rounding.max(roughness));
        let is_known = rounding.is_number() & roughness.is_finite();
        sheet.set(ROUGHNESS, at, is_known.pick(roughness, Pack::nan(sheet.lanes)));
    }
    average(sheet, n, level);
    follow(sheet, task, grid, level)
}

/// Near an end, the intervals share a stencil. They take the average of the nearest that do not.
#[inline(always)]
fn average<L: Lanes>(sheet: &mut Sheet<L>, n: usize, level: usize) {
    let margin = level + REACH;
    let centres = margin.min(n / 2)..(n / 2).max(n.saturating_sub(1 + margin)) + 1;
    sheet.extend(ROUGHNESS, 0..n, REACH);
    for at in sheet.rows(centres.clone()) {
        let centre = sheet.get(ROUGHNESS, at);
        let mut sum = centre.clone();
        for tap in [at.before(REACH), at.before(REACH / 2), at.after(REACH / 2), at.after(REACH)] {
            let tap = sheet.get(ROUGHNESS, tap);
            sum = sum + tap.is_number().pick(tap, &centre);
        }
        sheet.set(AVERAGE, at, sum * Ratio(1, 5));
    }
    let (first, last) =
        (sheet.entry(AVERAGE, centres.start), sheet.entry(AVERAGE, centres.end - 1));
    sheet.fill_before(AVERAGE, centres.start, centres.start, &first);
    sheet.fill(AVERAGE, centres.end..n, &last);
}

#[inline(always)]
fn follow<L: Lanes>(sheet: &mut Sheet<L>, task: &Task, grid: Column, level: usize) -> bool {
    let (lanes, n) = (sheet.lanes, task.intervals);
    let (nan, infinity) = (Pack::nan(lanes), Pack::infinity(lanes));
    if level == 1 {
        sheet.fill(LAST_AVERAGE, 0..n, &infinity);
        sheet.fill(LAST_ROUGHNESS, 0..n, &infinity);
        sheet.fill(FLOOR, 0..n, &nan);
        sheet.fill(OWN_FLOOR, 0..n, &Pack::new(lanes, 0));
    }
    let is_deep = Which::everywhere(lanes, level == CLEAN_LEVEL);
    // Derivatives may need the levels that add nothing to the value.
    let may_end = Which::everywhere(lanes, !task.has_derivatives);
    let mut goes_on = Which::everywhere(lanes, false);
    for at in sheet.rows(0..n) {
        let (last, last_average) = (sheet.get(LAST_ROUGHNESS, at), sheet.get(LAST_AVERAGE, at));
        let roughness = last_average.is_number().pick(sheet.get(ROUGHNESS, at), &nan);
        let average = sheet.get(AVERAGE, at);
        let average = (average.is_number() & roughness.is_number()).pick(average, &roughness);
        let leverage = sheet.get(grid + LEVERAGE + level - 1, at);
        sheet.set(TERM + level - 1, at, &roughness * leverage);
        sheet.set(FORECAST + level - 1, at, &roughness * (&average / &last_average).min(1));

        let is_exact = roughness.le(0) & last.le(0);
        let stalls = average.gt(last_average * STALL) & !is_exact;
        let is_clean = is_exact | (is_deep & roughness.is_number());
        sheet.set(FLOOR, at, stalls.pick(&average, is_clean.pick(0, sheet.get(FLOOR, at))));
        sheet.set(OWN_FLOOR, at, stalls.pick(roughness.min(last), sheet.get(OWN_FLOOR, at)));
        let average = (stalls | (is_exact & may_end)).pick(&nan, average);
        goes_on = goes_on | (average.is_number() & sheet.lanes_before(at, n));
        sheet.set(LAST_AVERAGE, at, average);
        sheet.set(LAST_ROUGHNESS, at, roughness);
    }
    goes_on.any()
}
