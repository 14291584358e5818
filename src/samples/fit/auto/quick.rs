//! The mean of a piece of the exp family by Lobatto's rule of seven points, with Taylor polynomials for
//! exp and cosh.

use simba::scalar::ComplexField;

use super::columns::*;
use super::exponent::{Extent, parts, size};
use super::newton::correction;
use crate::lanes::{Column, Lanes, Pack, Place, Ratio, Sheet};
use crate::samples::piece::block::IS_FALLBACK;
use crate::scalar::{int, ratio};

/// The rule is off by less than (spread/`SPREAD`)¹² + size⁶/6!.
const SPREAD: i64 = 14;

/// The even part of the exponent at the two inner pairs of points and at the middle, and the square of
/// its odd part at those pairs and at the ends. The series are done with these columns.
const EVEN: Column = ROUGHNESS;
const ODD_SQUARED: Column = FALL;

/// An inner pair's z², and the weight of its two points together.
#[inline(always)]
fn pair<L: Lanes>(lanes: L, pair: usize) -> [Pack<L>; 2] {
    let root = int::<L::Real>(15).sqrt() * int(1 - 2 * pair as i64);
    let square = ratio::<L::Real>(5, 11) - root.clone() * ratio(2, 33);
    [Pack::real(lanes, square), Pack::real(lanes, ratio::<L::Real>(62, 175) + root * ratio(1, 50))]
}
const MIDDLE_WEIGHT: Ratio = Ratio(128, 525);
const ENDS_WEIGHT: Ratio = Ratio(1, 21);

/// The rule's error, relative to the mean.
#[inline(always)]
pub(super) fn error<L: Lanes>(Extent { spread, size, .. }: &Extent<L>) -> Pack<L> {
    let spread = spread * Ratio(1, SPREAD);
    let (cube, size_cubed) = (spread.square() * spread, size.square() * size);
    size_cubed.square().mul_add(Ratio(1, 720), cube.square().square())
}

#[inline(always)]
fn is_corrected<L: Lanes>(sheet: &Sheet<L>, at: Place) -> bool {
    (sheet.get(IS_FALLBACK, at).le(0) & sheet.get(FAMILY + USED, at).ge(0)).any()
}

/// Fills `SIZE`, and the exponent at the points.
#[inline(always)]
pub(super) fn exponents<L: Lanes>(sheet: &mut Sheet<L>, task: &Task) {
    let squares = [pair(sheet.lanes, 0)[0].clone(), pair(sheet.lanes, 1)[0].clone()];
    for at in sheet.rows(0..task.intervals) {
        if !is_corrected(sheet, at) {
            sheet.set(FAMILY + SIZE, at, 0);
            continue;
        }
        let q = correction(sheet, task.family_series(), at);
        let half = Extent::growth(sheet, task, at) * Ratio(1, 2);
        sheet.set(FAMILY + SIZE, at, size(&q));
        sheet.set(EVEN + 2, at, &q[0]);
        sheet.set(ODD_SQUARED + 2, at, half.square());
        for (pair, square) in squares.iter().enumerate() {
            let ([even, odd], height) = (parts(&q, square), -square.clone() + 1);
            sheet.set(EVEN + pair, at, even * &height);
            sheet.set(ODD_SQUARED + pair, at, odd.mul_add(height, &half).square() * square);
        }
    }
}

/// Fills `OWN_MEAN`. At the middle, an exponential is its mean over sinh(g/2)/(g/2), for the growth g.
#[inline(always)]
pub(super) fn means<L: Lanes>(sheet: &mut Sheet<L>, task: &Task) {
    let weights = [pair(sheet.lanes, 0)[1].clone(), pair(sheet.lanes, 1)[1].clone()];
    for at in sheet.rows(0..task.intervals) {
        if !is_corrected(sheet, at) {
            continue;
        }
        let [mut divisor] = taylor([half_squared(sheet, FAMILY + RISE, at)], 6, [1, 2]);
        if task.log_x {
            let [of_x] = taylor([half_squared(sheet, LOG_GRID + STEP, at)], 6, [1, 2]);
            divisor = divisor * of_x;
        }
        let middle = sheet.get(MEMBER_MEAN, at) / divisor;
        let raised = taylor(three_from(sheet, EVEN, at), 5, [0, 1]);
        let tilted = taylor(three_from(sheet, ODD_SQUARED, at), 6, [0, 2]);
        let mut sum = raised[2].mul_add(MIDDLE_WEIGHT, &tilted[2] * ENDS_WEIGHT);
        for pair in 0..2 {
            sum = (&raised[pair] * &weights[pair]).mul_add(&tilted[pair], sum);
        }
        sheet.set(FAMILY + OWN_MEAN, at, middle * sum);
    }
}

#[inline(always)]
fn half_squared<L: Lanes>(sheet: &Sheet<L>, column: Column, at: Place) -> Pack<L> {
    (sheet.get(column, at) * Ratio(1, 2)).square()
}

#[inline(always)]
fn three_from<L: Lanes>(sheet: &Sheet<L>, first: Column, at: Place) -> [Pack<L>; 3] {
    [sheet.get(first, at), sheet.get(first + 1, at), sheet.get(first + 2, at)]
}

/// Σ xᵏ/(`first` + `step` k)!, for k up to `degree`, at each x.
#[inline(always)]
fn taylor<L: Lanes, const N: usize>(
    x: [Pack<L>; N],
    degree: i64,
    [first, step]: [i64; 2],
) -> [Pack<L>; N] {
    const FACTORIALS: [i64; 14] = {
        let (mut values, mut n) = ([1; 14], 1);
        while n < values.len() {
            values[n] = values[n - 1] * n as i64;
            n += 1;
        }
        values
    };
    let mut sums = x.clone();
    for k in (0..degree + 1).rev() {
        let term = Pack::new(x[0].lanes, Ratio(1, FACTORIALS[(first + step * k) as usize]));
        for n in 0..N {
            sums[n] = if k == degree { term.clone() } else { sums[n].mul_add(&x[n], &term) };
        }
    }
    sums
}
