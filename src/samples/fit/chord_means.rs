//! The two-point means of xⁿ y for a block of f64 or f32, in the families exp and linear.
//!
//! It declines a block that would lose digits here, and leaves it to the pieces.

use std::ops::Range;

use simba::scalar::RealField;

use crate::family::Kind;
use crate::lanes::{Column, Lanes, Pack, Page, Place, Ratio, Sheet, Which, stage, vectorised};
use crate::samples::data::{Grid, LinearWhen, Scope};
use crate::samples::piece::block::*;
use crate::samples::piece::{BLOCK, Weight};
use crate::scalar::{count, is_primitive, is_tiny};

const X: Column = BLOCK_COLUMNS;
const Y: Column = X + 1;
/// xⁿ y, and 1 where `linear_when` lets an interval keep the family.
const PRODUCT: Column = X + 2;
const ALLOWED: Column = X + 3;
/// Of the exponential on each interval.
const GROWTH: Column = X + 4;
const MEMBER_MEAN: Column = X + 5;
const COLUMNS: usize = X + 6;

/// Up to this, the binomial coefficients are exact in f32.
const HIGHEST_MOMENT: usize = 16;
/// For a growth up to the first, so many terms of the series reach the rounding of f64.
const SERIES_TERMS: [(Ratio, usize); 2] = [(Ratio(1, 1024), 5), (Ratio(1, 1), 18)];

struct Task {
    intervals: usize,
    moment: usize,
    /// Whether `WIDTH` is filled already.
    has_step: bool,
    is_exp: bool,
    log_x: bool,
    when: LinearWhen,
    holds: bool,
}

pub(super) fn fill<'p, T: RealField>(
    scope: &Scope<'_, T>,
    weight: &Weight<'_, T>,
    intervals: &Range<usize>,
    page: &'p mut Option<Page<T>>,
) -> Option<&'p mut Page<T>> {
    let (record, switch, moment) = (&scope.record, &scope.switch, weight.highest);
    let (n, kind, log_x) = (intervals.len(), switch.transform.kind, switch.transform.log_x);
    let has_closed_form = kind == Kind::Exp || (kind == Kind::Linear && !log_x);
    // Beyond 0 the terms of a moment are of one sign. Its powers must stay in range.
    let power = |position| record.x(position).powi((moment + usize::from(log_x)) as i32);
    let is_in_range = || {
        let least = intervals.start + usize::from(record.x(intervals.start).is_zero());
        record.x(intervals.start) >= T::zero()
            && !is_tiny(&power(least))
            && power(intervals.end).is_finite()
    };
    let is_served = (is_primitive::<T>() && has_closed_form && weight.function.is_none())
        && (moment <= HIGHEST_MOMENT && ((moment == 0 && !log_x) || is_in_range()));
    let page = is_served.then(|| page.get_or_insert_with(|| Page::along(COLUMNS, BLOCK + 1)))?;

    record.copy_x(intervals.start, &mut page.column_mut(X)[..=n], moment > 0 || log_x);
    record.copy_y(intervals.start, &mut page.column_mut(Y)[..=n]);
    let when =
        if switch.is_restricted() { scope.options.linear_when } else { LinearWhen::Undefined };
    if matches!(when, LinearWhen::BeforePeak | LinearWhen::NotConvex) {
        for (cell, interval) in page.column_mut(ALLOWED).iter_mut().zip(intervals.clone()) {
            *cell = count(switch.keeps(record, interval).into());
        }
    }
    // The rounding of x = i dx must not reach the widths.
    let has_step = matches!(record.samples.grid, Grid::Step(_)) && !log_x;
    if has_step {
        let cells = page.column_mut(WIDTH).iter_mut().zip(intervals.clone());
        cells.for_each(|(cell, k)| *cell = record.distance(k, k + 1, false));
    }
    let is_exp = kind == Kind::Exp;
    let mut task = Task { intervals: n, moment, has_step, is_exp, log_x, when, holds: true };
    means(page, &mut task);
    task.holds.then_some(page)
}

vectorised! {
    fn means(&mut Task) = run
}

#[inline(always)]
fn run<L: Lanes>(sheet: &mut Sheet<L>, task: &mut Task) {
    let n = task.intervals;
    sheet.extend(X, n + 1);
    sheet.extend(Y, n + 1);
    task.holds = stage!(trapezoids(sheet, task));
    if task.is_exp && task.holds {
        stage!(exponentials(sheet, task));
        task.holds = match (task.log_x, task.moment) {
            (true, _) => stage!(power_laws(sheet, n)),
            (false, 1) => stage!(moments(sheet, n, 1)),
            (false, moment) => stage!(moments(sheet, n, moment)),
        };
    }
}

/// Fills the block as if every interval were linear. Returns whether no product underflows.
#[inline(always)]
fn trapezoids<L: Lanes>(sheet: &mut Sheet<L>, task: &Task) -> bool {
    let (lanes, n) = (sheet.lanes, task.intervals);
    let mut is_lost = Which::everywhere(lanes, false);
    for at in sheet.rows(0..n + 1) {
        let (x, y) = (sheet.get(X, at), sheet.get(Y, at));
        let mut product = y.clone();
        for _ in 0..task.moment {
            product = product * &x;
        }
        let least = if task.log_x { &product * x.min(1) } else { product.clone() };
        is_lost = is_lost | ((least.abs() * Pack::epsilon(lanes)).le(0) & y.abs().gt(0) & x.gt(0));
        sheet.set(PRODUCT, at, product);
    }
    sheet.extend(PRODUCT, n + 1);
    for at in sheet.rows(0..n) {
        if !task.has_step {
            sheet.set(WIDTH, at, sheet.get(X, at.after(1)) - sheet.get(X, at));
        }
        sheet.set(MEAN, at, sheet.get(PRODUCT, at).midpoint(&sheet.get(PRODUCT, at.after(1))));
    }
    for (column, value) in [(RANK, 1), (TRUNCATION, 0), (NOISE, 0), (IS_FALLBACK, 0)] {
        sheet.fill(column, 0..n, &Pack::new(lanes, value));
    }
    sheet.set(WIDTH_UNIT, sheet.row(0), 1);
    sheet.set(VALUE_UNIT, sheet.row(0), 1);
    !is_lost.any() || (task.moment == 0 && !task.log_x)
}

/// Under `log_x` they are those of xⁿ⁺¹ y, as the integral then runs over ln x.
#[inline(always)]
fn exponentials<L: Lanes>(sheet: &mut Sheet<L>, task: &Task) {
    for at in sheet.rows(0..task.intervals) {
        let (a, b) = (sheet.get(Y, at), sheet.get(Y, at.after(1)));
        let keeps = match task.when {
            LinearWhen::Rising => b.gt(0) & b.lt(&a),
            LinearWhen::BeforePeak | LinearWhen::NotConvex => sheet.get(ALLOWED, at).gt(0),
            _ => a.has_sign_of(&b),
        };
        let [growth, mean] = if task.log_x {
            raised(sheet, at).exponential_to(&raised(sheet, at.after(1)))
        } else {
            a.exponential_to(&b)
        };
        sheet.set(IS_FALLBACK, at, keeps.pick(0, 1));
        sheet.set(GROWTH, at, growth);
        sheet.set(MEMBER_MEAN, at, mean);
    }
}

#[inline(always)]
fn raised<L: Lanes>(sheet: &Sheet<L>, at: Place) -> Pack<L> {
    sheet.get(PRODUCT, at) * sheet.get(X, at)
}

/// A step in x over that in ln x is the logarithmic mean of x. Returns whether the means are finite.
#[inline(always)]
fn power_laws<L: Lanes>(sheet: &mut Sheet<L>, n: usize) -> bool {
    let mut holds = Which::everywhere(sheet.lanes, true);
    for at in sheet.rows(0..n) {
        let [_, of_x] = sheet.get(X, at).exponential_to(&sheet.get(X, at.after(1)));
        let is_linear = sheet.get(IS_FALLBACK, at).gt(0);
        let mean = is_linear.pick(sheet.get(MEAN, at), sheet.get(MEMBER_MEAN, at) / of_x);
        holds = holds & mean.is_finite();
        sheet.set(MEAN, at, mean);
    }
    !(!holds).any()
}

/// `ExpArc::moments` has the mathematics: the mean is Σ C(n, k) xⁿ⁻ᵏ hᵏ mₖ. Returns whether each growth
/// lets the recurrence of the mₖ go one way throughout.
#[inline(always)]
fn moments<L: Lanes>(sheet: &mut Sheet<L>, n: usize, moment: usize) -> bool {
    let lanes = sheet.lanes;
    let mut holds = Which::everywhere(lanes, true);
    let coefficients = series_coefficients(lanes, moment);
    for at in sheet.rows(0..n) {
        let is_exp = sheet.get(IS_FALLBACK, at).le(0) & sheet.lanes_before(at, n);
        let (growth, mut mean) = (sheet.get(GROWTH, at), sheet.get(MEMBER_MEAN, at));
        let is_gentle = is_exp & growth.abs().lt(SERIES_TERMS[1].0);
        if moment > 0 && (is_exp & !is_gentle).any() {
            holds = holds & !(is_exp & !is_gentle & growth.abs().lt(moment as i32));
            mean = upward(sheet, at, moment);
        }
        if moment > 0 && is_gentle.any() {
            let is_dense = !(is_gentle & growth.abs().gt(SERIES_TERMS[0].0)).any();
            let sum = if is_dense {
                polynomial(&coefficients[..SERIES_TERMS[0].1], &growth)
            } else {
                polynomial(&coefficients, &growth)
            };
            mean = is_gentle.pick(downward(sheet, at, moment, sum), mean);
        }
        sheet.set(MEAN, at, is_exp.pick(mean, sheet.get(MEAN, at)));
    }
    !(!holds).any()
}

/// (-1)ʲ/((n + 1)...(n + 1 + j)): those of mₙ/y₁ in the growth.
#[inline(always)]
fn series_coefficients<L: Lanes>(lanes: L, moment: usize) -> [Pack<L>; SERIES_TERMS[1].1] {
    let mut coefficient = Pack::new(lanes, -1);
    std::array::from_fn(
        #[inline(always)]
        |j| {
            coefficient = &coefficient * Ratio(-1, (moment + 1 + j) as i64);
            coefficient.clone()
        },
    )
}

#[inline(always)]
fn polynomial<L: Lanes>(coefficients: &[Pack<L>], x: &Pack<L>) -> Pack<L> {
    let mut sum = coefficients[coefficients.len() - 1].clone();
    for coefficient in coefficients.iter().rev().skip(1) {
        sum = sum.mul_add(x, coefficient);
    }
    sum
}

#[inline(always)]
fn upward<L: Lanes>(sheet: &Sheet<L>, at: Place, moment: usize) -> Pack<L> {
    let (start, width, last) = (sheet.get(X, at), sheet.get(WIDTH, at), sheet.get(Y, at.after(1)));
    let (mut local, mut factor) = (sheet.get(MEMBER_MEAN, at), Pack::new(sheet.lanes, 1));
    let mut sum = local.clone();
    for k in 1..moment as i32 + 1 {
        local = local.mul_add(-k, &last) / sheet.get(GROWTH, at);
        factor = factor * &width * Ratio(moment as i64 + 1 - i64::from(k), k.into());
        sum = sum.mul_add(&start, &local * &factor);
    }
    sum
}

/// From mₙ/y₁.
#[inline(always)]
fn downward<L: Lanes>(sheet: &Sheet<L>, at: Place, moment: usize, highest: Pack<L>) -> Pack<L> {
    let (start, width, last) = (sheet.get(X, at), sheet.get(WIDTH, at), sheet.get(Y, at.after(1)));
    let (mut local, mut factor) = (highest * &last, Pack::new(sheet.lanes, 1));
    let (mut sum, fall) = (local.clone(), -sheet.get(GROWTH, at));
    for k in (1..moment as i64 + 1).rev() {
        local = local.mul_add(&fall, &last) * Ratio(1, k);
        factor = factor * &start * Ratio(k, moment as i64 + 1 - k);
        sum = sum.mul_add(&width, &local * &factor);
    }
    sum
}
