//! The two-point means of xⁿ y for a block, in the families exp and linear.
//!
//! A mean is NaN where it would lose digits here, or where x does not ascend.

use super::columns::*;
use super::members::{Members, may_be_dense, prepare};
use super::moments;
use crate::lanes::{Lanes, Pack, Sheet, Which, stage, vectorised};
use crate::samples::piece::block::{Alike, Flaw, IS_FALLBACK, MEAN, WIDTH};

/// Within this growth, the rounding of an exponent costs no more here than anywhere.
const STEEPEST_CUT: i32 = 64;

pub(super) const EXACT: Alike = Alike { rank: 1, flaw: Flaw::Rounding, is_linear: false };

vectorised! {
    /// Fills `WIDTH`, `MEAN` and `IS_FALLBACK`.
    pub(super) fn fill(&mut Task) = run
}

#[inline(always)]
fn run<L: Lanes>(sheet: &mut Sheet<L>, task: &mut Task) {
    task.has_keeps &= task.cuts == [false; 2];
    if task.cuts != [false; 2] {
        stage!(cut(sheet, task));
    }
    if sheet.is_along() {
        sheet.extend(X, task.intervals + 1);
        sheet.extend(Y, task.intervals + 1);
    }
    if !(may_be_dense(sheet, task) && by_kind::<L, true>(sheet, task)) {
        if task.is_exp {
            stage!(prepare(sheet, task, task.moment > 0 && !task.log_x));
        }
        by_kind::<L, false>(sheet, task);
    }
}

/// The usual kinds have loops of their own.
#[inline(always)]
fn by_kind<L: Lanes, const DENSE: bool>(sheet: &mut Sheet<L>, task: &Task) -> bool {
    sheet.stage(
        #[inline(always)]
        |sheet| match (task.moment, task.log_x) {
            (0, false) => means::<L, DENSE>(sheet, task, 0, false),
            (1, false) => means::<L, DENSE>(sheet, task, 1, false),
            (0, true) => means::<L, DENSE>(sheet, task, 0, true),
            (moment, log_x) => means::<L, DENSE>(sheet, task, moment, log_x),
        },
    )
}

/// Returns whether the members hold.
#[inline(always)]
fn means<L: Lanes, const DENSE: bool>(
    sheet: &mut Sheet<L>,
    task: &Task,
    moment: usize,
    log_x: bool,
) -> bool {
    let (lanes, n) = (sheet.lanes, task.intervals);
    let (mut members, power) = (Members::<L, DENSE>::new(lanes), moment + usize::from(log_x));
    let (mut least, mut is_faulty) = (Pack::new(lanes, 1), Which::everywhere(lanes, false));
    for at in sheet.rows(0..n) {
        if DENSE {
            sheet.prefetch([task.ahead[0], task.ahead[1]], at);
        }
        let ([start, end], [a, b]) = (sheet.ends(X, at), sheet.ends(Y, at));
        let (width, keeps) = (task.width(sheet, at), task.keeps::<L, DENSE>(sheet, at));
        is_faulty = is_faulty | (width.le(0) & sheet.lanes_before(at, n));
        // Dense samples are all of one size.
        if power > 0 && !DENSE {
            least = least_size(least, &b);
        }
        let [first, last] = [a.times_power(&start, moment), b.times_power(&end, moment)];
        let mut mean = if log_x {
            // A step in x over that in ln x is the logarithmic mean of x.
            let [_, raised] = members.get(sheet, ([&first * &start, &last * &end], MEMBER), at);
            let [_, of_x] = members.get(sheet, ([start, end], OF_X), at);
            if DENSE { raised / of_x } else { raised * of_x }
        } else {
            let member = members.get(sheet, ([a.clone(), b.clone()], MEMBER), at);
            moments::of_member::<L, DENSE>(moment, [&start, &width, &a, &b], member, keeps)
        };
        if !DENSE && (!keeps).any() {
            mean = keeps.pick(mean, first.midpoint(&last));
        }
        sheet.set(WIDTH, at, width);
        sheet.set(MEAN, at, mean);
        sheet.set(IS_FALLBACK, at, keeps.pick(0, 1));
    }
    if power > 0 {
        // Beyond 0 the terms of a moment are of one sign. Its products must not underflow.
        let (start, next) = (sheet.entry(X, 0), sheet.entry(X, 1));
        let least = least_size(-sheet.highest(-least), &sheet.entry(Y, 0));
        let bound = least.times_power(&start.gt(0).pick(&start, next).min(1), power);
        is_faulty = is_faulty | start.lt(0) | (bound * Pack::epsilon(lanes)).le(0);
    }
    if is_faulty.any() {
        let is_faulty = sheet.highest(is_faulty.pick(1, 0)).gt(0);
        sheet.set_entry(MEAN, 0, is_faulty.pick(Pack::nan(lanes), sheet.entry(MEAN, 0)));
    }
    members.holds()
}

/// The lesser of `least` and |y|, unless y is 0.
#[inline(always)]
fn least_size<L: Lanes>(least: Pack<L>, y: &Pack<L>) -> Pack<L> {
    y.abs().gt(0).pick(y.abs().min(&least), least)
}

/// Part of a member is a member, so the value at a limit takes the place of the sample beyond it.
#[inline(always)]
fn cut<L: Lanes>(sheet: &mut Sheet<L>, task: &mut Task) {
    let (lanes, n) = (sheet.lanes, task.intervals);
    for at in sheet.rows(0..n) {
        let keeps = task.keeps::<L, false>(sheet, at);
        sheet.set(KEEPS, at, keeps.pick(1, 0));
    }
    task.has_keeps = true;
    let mut values = [sheet.entry(Y, 0), sheet.entry(Y, n)];
    for side in (0..2).filter(|&side| task.cuts[side]) {
        let (row, limit) = (side * (n - 1), sheet.entry(X, side * n));
        let (start, end) = (sheet.entry(UNCUT_X[side], 0), sheet.entry(UNCUT_X[side], 1));
        let (a, b) = (sheet.entry(Y, row), sheet.entry(Y, row + 1));
        let mut part = (&limit - &start) / (&end - &start);
        let line = (a.times_power(&start, task.moment) * (-part.clone() + 1)
            + b.times_power(&end, task.moment) * &part)
            / Pack::new(lanes, 1).times_power(&limit, task.moment);
        if task.log_x {
            part = &start.exponential_to(&limit)[0] / &start.exponential_to(&end)[0];
        }
        // From the nearer end, the exponent and so its rounding error are the smaller.
        let ([growth, _], is_early) = (a.exponential_to(&b), (&part * 2).le(1));
        let member = is_early.pick(a, b) * (is_early.pick(&part, &part - 1) * &growth).exp();
        let member = growth.abs().lt(STEEPEST_CUT).pick(member, Pack::nan(lanes));
        values[side] = sheet.entry(KEEPS, row).gt(0).pick(member, line);
    }
    for (row, value) in [0, n].into_iter().zip(values) {
        sheet.set_entry(Y, row, value);
    }
}
