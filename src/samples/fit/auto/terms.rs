//! From rows of the sheet to the terms of pieces that have those rows' means.

use std::ops::Range;

use super::columns::*;
use super::exponent::{Exponent, Extent};
use super::mean::of_correction;
use super::newton::{TERMS, correction, uniform_correction};
use super::screen::odd_term;
use crate::lanes::{Column, Lanes, MOST_COLUMNS, Pack, Place, Ratio, Sheet, Which, vectorised};
use crate::samples::piece::block::{Alike, Flaw, IS_FALLBACK, MEAN, RANK, VALUE_UNIT};

/// What `fill` writes, on a page for vectors: the terms, the swell, and 1 where a piece may need a `lift`.
pub(super) const ARC_TERM: Column = END;
pub(super) const ARC_SWELL: Column = END + TERMS;
pub(super) const MAY_DIP: Column = ARC_SWELL + 1;
const _: () = assert!(MAY_DIP < MOST_COLUMNS);

/// The first `count` terms of a correction in y, shifted until the piece has the row's mean.
#[inline(always)]
pub(super) fn in_y<L: Lanes>(
    sheet: &Sheet<L>,
    task: &Task,
    at: Place,
    count: usize,
) -> [Pack<L>; TERMS] {
    let mut q = match task.alike {
        None => correction(sheet, Series::LINEAR, at),
        Some(Alike { flaw: Flaw::Rounding, .. }) => zeros(sheet.lanes),
        Some(Alike { rank, .. }) => uniform_correction(sheet, at, rank / 2),
    };
    let gain = sheet.entry(VALUE_UNIT, 0).recip();
    if matches!(task.alike, Some(Alike { flaw: Flaw::Rounding, .. })) {
        // The cubic of `screen` leaves only its mean and its differences.
        q[1] = odd_term(sheet, task, at) * Ratio(1, 4);
    } else {
        for term in &mut q {
            *term = &*term * &gain;
        }
    }
    let ([a, b], mut terms) = (sheet.ends(Y, at), in_powers_of_t(&q, count));
    terms[0] = &terms[0] + (sheet.get(MEAN, at) - a.midpoint(&b) - of_correction(&q)) * 6;
    terms
}

/// The swell that gives a piece of the exp family its row's mean.
#[inline(always)]
pub(super) fn swell<L: Lanes>(
    sheet: &Sheet<L>,
    task: &Task,
    at: Place,
    q: [Pack<L>; TERMS],
    is_wanted: Which<L>,
) -> Pack<L> {
    let exponent = Exponent { q, extent: Extent::new(sheet, task, at) };
    let [plain, arched] = exponent.moments(sheet, task, at, is_wanted);
    // Subnormal means have too few digits to tell a swell.
    let swell = (sheet.get(MEAN, at) - plain) / &arched;
    (is_wanted & (arched.abs() * Pack::epsilon(sheet.lanes)).gt(0) & swell.is_finite())
        .pick(swell, 0)
}

/// 1 - z² is 4 t (1 - t), and z is 2t - 1.
#[inline(always)]
pub(super) fn in_powers_of_t<L: Lanes>(q: &[Pack<L>; TERMS], count: usize) -> [Pack<L>; TERMS] {
    let mut terms = zeros(q[0].lanes);
    for (done, next) in q[..count].iter().rev().enumerate() {
        for k in (1..done + 1).rev() {
            terms[k] = &terms[k - 1] * 2 - &terms[k];
        }
        terms[0] = next * 4 - &terms[0];
    }
    terms
}

#[inline(always)]
fn zeros<L: Lanes>(lanes: L) -> [Pack<L>; TERMS] {
    let zero = Pack::new(lanes, 0);
    std::array::from_fn(
        #[inline(always)]
        |_| zero.clone(),
    )
}

impl Task {
    /// The most terms that a piece of the block has.
    #[inline(always)]
    pub fn terms(&self) -> usize {
        self.alike.map_or(TERMS, |alike| alike.rank - 1)
    }
}

vectorised! {
    /// For the families exp and linear.
    pub(super) fn fill((&Task, Range<usize>)) = run
}

#[inline(always)]
pub(super) fn run<L: Lanes>(sheet: &mut Sheet<L>, (task, rows): (&Task, Range<usize>)) {
    let (lanes, count, family) = (sheet.lanes, task.terms(), task.family_series());
    for at in sheet.rows(rows) {
        let (mut is_in_y, mut is_in_family) =
            (Which::everywhere(lanes, true), Which::everywhere(lanes, false));
        if task.alike.is_none() {
            let is_linear = sheet.get(IS_FALLBACK, at).gt(0);
            let is_curved =
                sheet.get(RANK, at).gt(1) | Which::everywhere(lanes, task.has_derivatives);
            is_in_y = is_curved & is_linear & sheet.get(LINEAR + USED, at).ge(0);
            is_in_family = is_curved & !is_linear & sheet.get(family.own + USED, at).ge(0);
        }
        let (mut terms, mut own_swell) = (zeros(lanes), Pack::new(lanes, 0));
        if is_in_family.any() {
            let q = correction(sheet, family, at);
            terms = in_powers_of_t(&q, TERMS);
            own_swell = swell(sheet, task, at, q, is_in_family);
        }
        let linear =
            if count > 0 && is_in_y.any() { in_y(sheet, task, at, count) } else { zeros(lanes) };
        // The first test of `stays_positive`.
        let [a, b] = sheet.ends(Y, at);
        let (mut partial, mut least, mut most) = (&a + &b, &a + &b, &a + &b);
        for k in 0..count {
            sheet.set(ARC_TERM + k, at, is_in_y.pick(&linear[k], is_in_family.pick(&terms[k], 0)));
            partial = partial + &linear[k];
            (least, most) = (least.min(&partial), most.max(&partial));
        }
        let may_dip = (a.ge(0) & b.ge(0) & least.lt(0)) | (a.le(0) & b.le(0) & most.gt(0));
        sheet.set(ARC_SWELL, at, own_swell);
        sheet.set(MAY_DIP, at, (is_in_y & may_dip).pick(1, 0));
    }
}
