//! What depends on x alone. It is made a level at a time as it is needed, and kept while x stays.

use super::columns::*;
use super::newton::{difference, term};
use crate::lanes::{Column, Lanes, PADDING, Pack, Ratio, Sheet, stage};
use crate::samples::piece::block::{WIDTH, WIDTH_UNIT};

/// The odd difference adds nothing to the mean where the stencil is symmetric. It counts with this
/// share of the nearer offset, so that no term vanishes by accident. Set by the class `smooth`.
const ODD_SHARE: Ratio = Ratio(3, 5);

#[inline(always)]
pub(super) fn prepare_likeness<L: Lanes>(sheet: &mut Sheet<L>, task: &mut Task) {
    if !std::mem::replace(&mut task.has_likeness, true) {
        for at in sheet.rows(0..task.intervals + 1) {
            let (before, own) = (sheet.get(WIDTH, at.before(1)), sheet.get(WIDTH, at));
            sheet.set(LIKENESS, at, own.min(&before) / own.max(before));
        }
    }
}

/// Readies a grid for the differences up to `order`.
#[inline(always)]
pub(super) fn prepare<L: Lanes>(sheet: &mut Sheet<L>, task: &mut Task, grid: Column, order: usize) {
    let which = usize::from(grid == LOG_GRID);
    for order in task.prepared[which] + 1..=order {
        match order {
            1 if grid == LOG_GRID => stage!(log_sites(sheet, task.intervals)),
            1 => stage!(sites(sheet, task)),
            _ if order <= task.intervals => stage!(spans(sheet, grid, task.intervals, order)),
            _ => {}
        }
        task.prepared[which] = order;
    }
}

/// Readies a grid for measuring the terms up to `level`.
#[inline(always)]
pub(super) fn prepare_level<L: Lanes>(
    sheet: &mut Sheet<L>,
    task: &mut Task,
    grid: Column,
    level: usize,
) {
    let which = usize::from(grid == LOG_GRID);
    for level in task.measured[which] + 1..=level {
        if level > task.levels() {
            stage!(extrapolate_leverage(sheet, grid, task.intervals, level));
        } else {
            prepare(sheet, task, grid, 2 * level + 1);
            stage!(noise_response(sheet, grid, task.intervals, level));
        }
        task.measured[which] = level;
    }
}

#[inline(always)]
fn sites<L: Lanes>(sheet: &mut Sheet<L>, task: &Task) {
    let (n, grid) = (task.intervals, PLAIN_GRID);
    let mean_step = if task.has_step {
        sheet.entry(WIDTH, 0)
    } else {
        let share = Pack::count(sheet.lanes, n).recip();
        sheet.entry(X, n) * &share - sheet.entry(X, 0) * &share
    };
    let unit = mean_step.unit();
    sheet.set(WIDTH_UNIT, sheet.row(0), &unit);
    for at in sheet.rows(0..n + 1) {
        let (site, step) = if task.has_step {
            (sheet.get(ROW, at), Pack::new(sheet.lanes, 1))
        } else {
            let x = sheet.get(X, at);
            let width = sheet.get(X, at.after(1)) - &x;
            sheet.set(WIDTH, at, &width);
            (x * &unit, width * &unit)
        };
        sheet.set(grid + SITE, at, site);
        sheet.set(grid + OVER_SPAN, at, step.recip());
        sheet.set(grid + STEP, at, step);
    }
    sheet.extend(WIDTH, n);
    sheet.extend(grid + STEP, n);
}

#[inline(always)]
fn log_sites<L: Lanes>(sheet: &mut Sheet<L>, n: usize) {
    let (grid, first) = (LOG_GRID, sheet.entry(X, 0));
    for at in sheet.rows(0..n + 1) {
        let x = sheet.get(X, at);
        let ([site, _], [step, _]) =
            (first.exponential_to(&x), x.exponential_to(&sheet.get(X, at.after(1))));
        sheet.set(grid + SITE, at, site);
        sheet.set(grid + OVER_SPAN, at, step.recip());
        sheet.set(grid + STEP, at, step);
    }
    sheet.extend(grid + STEP, n);
}

#[inline(always)]
fn spans<L: Lanes>(sheet: &mut Sheet<L>, grid: Column, n: usize, order: usize) {
    for at in sheet.rows(0..n + 1 - order) {
        let span = sheet.get(grid + SITE, at.after(order)) - sheet.get(grid + SITE, at);
        sheet.set(grid + OVER_SPAN + order - 1, at, span.recip());
    }
}

/// Takes the roughest samples there are, 1, -1, 1, ..., through one level of the series.
#[inline(always)]
fn noise_response<L: Lanes>(sheet: &mut Sheet<L>, grid: Column, n: usize, level: usize) {
    let [even, odd] = [grid + NOISE_DIFFERENCE, grid + NOISE_DIFFERENCE + 1];
    if level == 1 {
        for at in sheet.rows(0..n) {
            sheet.set(odd, at, sheet.get(PARITY, at) * sheet.get(grid + OVER_SPAN, at) * 2);
            sheet.set(grid + PRODUCT, at, sheet.get(grid + STEP, at).square() * Ratio(1, 6));
        }
    }
    difference(sheet, grid, n, 2 * level, [odd, even]);
    difference(sheet, grid, n, 2 * level + 1, [even, odd]);

    // Near an end, both new sites lie on the inner side.
    let degree = n.min(2 * level + 1);
    let site = grid + SITE;
    let at_start = [sheet.entry(site, 2 * level), sheet.entry(site, degree)];
    let at_end = [sheet.entry(site, n - 2 * level), sheet.entry(site, n - degree)];
    let (first, last) = (Pack::count(sheet.lanes, level), Pack::count(sheet.lanes, n - level));
    let offsets = Series { own: LINEAR, grid }.offsets(level);
    for at in sheet.rows(0..n) {
        let row = sheet.get(ROW, at);
        let (is_early, is_late) = (row.lt(&first), row.ge(&last));
        let (before, after) =
            (sheet.get(site, at.before(level)), sheet.get(site, at.after(level + 1)));
        let (start, half) = (sheet.get(site, at), sheet.get(grid + STEP, at) * Ratio(1, 2));
        let a = &start - is_early.pick(&at_start[0], is_late.pick(&at_end[0], before)) + &half;
        let b = start - is_early.pick(&at_start[1], is_late.pick(&at_end[1], after)) + half;
        let odd_weight = a.abs().min(b.abs()) * ODD_SHARE;
        sheet.set(grid + ODD_WEIGHT + level - 1, at, &odd_weight);
        let noise = term(sheet, [even, odd], at.before(level), [a.clone(), odd_weight]);
        let product = sheet.get(grid + PRODUCT, at);
        sheet.set(grid + OVER_NOISE_TERM + level - 1, at, noise.recip());
        let (leverage, sums) = (noise * &product, grid + LEVERAGE_SUM + level - 1);
        sheet.set(
            sums,
            at,
            if level > 1 { sheet.get(sums - 1, at) + &leverage } else { leverage.clone() },
        );
        sheet.set(grid + LEVERAGE + level - 1, at, leverage);
        sheet.set(grid + PRODUCT, at, product * (&a * &b).abs());
        sheet.set(offsets[0], at, a);
        sheet.set(offsets[1], at, b);
    }
}

/// For the level after the last: the leverage goes on growing as it did, if it grew.
#[inline(always)]
fn extrapolate_leverage<L: Lanes>(sheet: &mut Sheet<L>, grid: Column, n: usize, level: usize) {
    let [earlier, last] = [level.max(3) - 3, level - 2].map(|k| grid + LEVERAGE + k);
    for at in sheet.rows(0..n) {
        let leverage = sheet.get(last, at);
        sheet.set(last + 1, at, (&leverage / sheet.get(earlier, at)).max(1) * leverage);
    }
}

const _: () = assert!(LEVELS < PADDING);
