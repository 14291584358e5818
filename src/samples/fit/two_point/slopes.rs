//! The derivatives of a block's area by its samples.

use super::columns::*;
use super::members::{Members, may_be_dense, prepare};
use super::moments::series;
use crate::lanes::{Column, Lanes, Pack, Ratio, Sheet, stage, vectorised};

pub(super) const BY_SAMPLE: Column = BY_END[0];

vectorised! {
    /// Fills `BY_SAMPLE`, for the moment 0.
    pub(super) fn fill(&mut Task) = run
}

#[inline(always)]
fn run<L: Lanes>(sheet: &mut Sheet<L>, task: &mut Task) {
    let n = task.intervals;
    sheet.extend(X, n + 1);
    sheet.extend(Y, n + 1);
    if !(may_be_dense(sheet, task)
        && sheet.stage(
            #[inline(always)]
            |sheet| by_ends::<L, true>(sheet, task),
        ))
    {
        if task.is_exp {
            stage!(prepare(sheet, task, true));
        }
        sheet.stage(
            #[inline(always)]
            |sheet| by_ends::<L, false>(sheet, task),
        );
    }
    for column in BY_END {
        sheet.surround(column, n, &Pack::new(sheet.lanes, 0));
    }
    for at in sheet.rows(0..n + 1) {
        sheet.set(BY_SAMPLE, at, sheet.get(BY_END[0], at) + sheet.get(BY_END[1], at.before(1)));
    }
}

/// The derivative of the mean by one end is the mean of t y over y at that end, with t = 1 there.
/// Returns whether the members hold.
#[inline(always)]
fn by_ends<L: Lanes, const DENSE: bool>(sheet: &mut Sheet<L>, task: &Task) -> bool {
    let mut members = Members::<L, DENSE>::new(sheet.lanes);
    for at in sheet.rows(0..task.intervals) {
        sheet.prefetch(task.ahead, at);
        let (x, mut y, width) = (sheet.ends(X, at), sheet.ends(Y, at), task.width(sheet, at));
        let keeps = task.keeps::<L, DENSE>(sheet, at);
        let mut levers = [width.clone(), width.clone()];
        if task.log_x {
            let [step, _] = members.get(sheet, (x.clone(), OF_X), at);
            y = [&y[0] * &x[0], &y[1] * &x[1]];
            let is_lost = (y[0].abs().min(y[1].abs()) * Pack::epsilon(sheet.lanes)).le(0);
            let step = is_lost.pick(Pack::nan(sheet.lanes), step);
            levers = [&step * &x[0], step * &x[1]];
        }
        let [growth, mean] = members.get(sheet, (y.clone(), MEMBER), at);
        let [even, odd] = if DENSE {
            // The same series in z, which need not wait for the growth.
            let [z, square] = members.tilt([&y[0], &y[1]]);
            let even = square.mul_add(Ratio(2, 15), Ratio(1, 6)).mul_add(&square, Ratio(1, 2));
            [even, square.mul_add(Ratio(8, 45), Ratio(1, 3)) * z]
        } else {
            series::<L, false>(1, &growth)
        };
        let ends = [(-growth.clone(), &even + &odd), (growth, even - odd)];
        for (end, (growth, mut partial)) in ends.into_iter().enumerate() {
            if !DENSE {
                partial = growth.abs().lt(1).pick(partial, (-(&mean / &y[end]) + 1) / &growth);
            }
            sheet.set(BY_END[end], at, keeps.pick(partial * &levers[end], &width * Ratio(1, 2)));
        }
    }
    members.holds()
}
