//! The B-splines on an interval, lane by lane.

use crate::lanes::{Column, Lanes, Pack, Place, Sheet, vectorised};
use crate::samples::piece::block::TERM;

pub(crate) const DEGREE: usize = 5;
pub(super) const ORDER: usize = DEGREE + 1;

/// Row r holds the knot, and the coefficient, that come first for the interval in row r.
pub(super) const KNOT: Column = TERM + DEGREE - 1;
pub(super) const COEFFICIENT: Column = KNOT + 1;
/// The first of the B-splines' values at the start of the interval.
pub(super) const VALUE: Column = KNOT + 2;

/// An interval among its knots. The span that holds it starts at the knot `DEGREE - 1`.
pub(super) struct Span<L: Lanes> {
    pub knots: [Pack<L>; 2 * DEGREE],
    pub start: Pack<L>,
    pub width: Pack<L>,
    pub degree: usize,
}

/// An array of packs with no closure, which might be compiled apart from the instruction set.
macro_rules! array {
    ($k:ident in [$($place:literal)*] => $value:expr) => { [$({ let $k: usize = $place; _ = $k; $value }),*] };
}

impl<L: Lanes> Span<L> {
    /// For an interval between two knots.
    #[inline(always)]
    fn on(sheet: &Sheet<L>, at: Place) -> Self {
        let knots = array!(k in [0 1 2 3 4 5 6 7 8 9] => sheet.get(KNOT, at.after(k)));
        let (start, width) = (knots[DEGREE - 1].clone(), &knots[DEGREE] - &knots[DEGREE - 1]);
        Self { knots, start, width, degree: DEGREE }
    }

    /// The nonzero B-splines as polynomials in the interval's t, cut to so many terms, by the
    /// recurrence of Cox and de Boor.
    #[inline(always)]
    fn polynomials(&self, terms: usize) -> [[Pack<L>; ORDER]; ORDER] {
        let zero = Pack::new(self.start.lanes, 0);
        let mut basis = array!(j in [0 1 2 3 4 5] => array!(k in [0 1 2 3 4 5] => zero.clone()));
        basis[0][0] = Pack::new(zero.lanes, 1);
        array!(degree in [1 2 3 4 5] => if degree <= self.degree { self.raise(&mut basis, degree, terms) });
        basis
    }

    #[inline(always)]
    fn raise(&self, basis: &mut [[Pack<L>; ORDER]; ORDER], degree: usize, terms: usize) {
        array!(j in [4 3 2 1 0] => if j < degree {
            let (left, right) = (&self.knots[DEGREE + j - degree], &self.knots[DEGREE + j]);
            let scale = (right - left).recip();
            let (rising, falling) = ((&self.start - left) * &scale, (right - &self.start) * &scale);
            let slope = &self.width * scale;
            for k in (0..terms.min(degree + 1)).rev() {
                let (mut moved, mut kept) = (&basis[j][k] * &rising, &basis[j][k] * &falling);
                if k > 0 {
                    let shifted = &basis[j][k - 1] * &slope;
                    (moved, kept) = (moved + &shifted, kept - shifted);
                }
                (basis[j + 1][k], basis[j][k]) = (&basis[j + 1][k] + moved, kept);
            }
        });
    }

    #[inline(always)]
    pub fn values(&self) -> [Pack<L>; ORDER] {
        let basis = self.polynomials(1);
        array!(j in [0 1 2 3 4 5] => basis[j][0].clone())
    }

    /// The correction of each. A polynomial Σ pₖ tᵏ is its chord plus t (1 - t) Σ bₖ tᵏ, where
    /// bₖ = -(pₖ₊₂ + pₖ₊₃ + ...).
    #[inline(always)]
    fn corrections(&self) -> [[Pack<L>; DEGREE - 1]; ORDER] {
        let mut basis = self.polynomials(ORDER);
        for terms in &mut basis {
            for k in (2..DEGREE).rev() {
                terms[k] = &terms[k] + &terms[k + 1];
            }
        }
        array!(j in [0 1 2 3 4 5] => array!(k in [0 1 2 3] => -basis[j][k + 2].clone()))
    }

    /// The share of each in Σ factor × term, over the terms of a correction.
    #[inline(always)]
    pub fn shares(&self, factors: &[Pack<L>; DEGREE - 1]) -> [Pack<L>; ORDER] {
        let (terms, [a, b, c, d]) = (self.corrections(), factors);
        array!(j in [0 1 2 3 4 5] => a * &terms[j][0] + b * &terms[j][1] + c * &terms[j][2] + d * &terms[j][3])
    }

    /// That of their sum. They sum to 1, which has none: so a level common to all need not round.
    #[inline(always)]
    pub fn correction(&self, coefficients: &[Pack<L>], level: &Pack<L>) -> [Pack<L>; DEGREE - 1] {
        let mut sums = array!(k in [0 1 2 3] => Pack::new(level.lanes, 0));
        for (terms, coefficient) in self.corrections().into_iter().zip(coefficients) {
            for (sum, term) in sums.iter_mut().zip(terms) {
                *sum = &*sum + term * (coefficient - level);
            }
        }
        sums
    }
}

vectorised! {
    /// Fills `VALUE` in so many rows.
    pub(super) fn fill_values(usize) = values
}

vectorised! {
    /// Fills `TERM` in these rows, and perhaps in some after them.
    pub(super) fn fill_corrections(std::ops::Range<usize>) = corrections
}

vectorised! {
    /// Fills `VALUE` in so many rows with the shares, for the factors in `TERM`.
    pub(super) fn fill_shares(usize) = shares
}

vectorised! {
    /// Replaces so many values of y in `COEFFICIENT` by their logarithms, measured from the first `KNOT`.
    pub(super) fn fill_rises(usize) = rises
}

#[inline(always)]
fn rises<L: Lanes>(sheet: &mut Sheet<L>, rows: usize) {
    let origin = sheet.entry(KNOT, 0);
    sheet.extend(COEFFICIENT, rows);
    for at in sheet.rows(0..rows) {
        sheet.set(COEFFICIENT, at, &origin.exponential_to(&sheet.get(COEFFICIENT, at))[0]);
    }
}

#[inline(always)]
fn values<L: Lanes>(sheet: &mut Sheet<L>, rows: usize) {
    for at in sheet.rows(0..rows) {
        for (column, value) in (VALUE..).zip(Span::on(sheet, at).values()) {
            sheet.set(column, at, value);
        }
    }
}

#[inline(always)]
fn corrections<L: Lanes>(sheet: &mut Sheet<L>, rows: std::ops::Range<usize>) {
    for at in sheet.rows(rows) {
        let coefficients = array!(j in [0 1 2 3 4 5] => sheet.get(COEFFICIENT, at.after(j)));
        let terms = Span::on(sheet, at).correction(&coefficients, &coefficients[DEGREE / 2]);
        for (column, term) in (TERM..).zip(terms) {
            sheet.set(column, at, term);
        }
    }
}

#[inline(always)]
fn shares<L: Lanes>(sheet: &mut Sheet<L>, rows: usize) {
    for at in sheet.rows(0..rows) {
        let factors = array!(k in [0 1 2 3] => sheet.get(TERM + k, at));
        for (column, share) in (VALUE..).zip(Span::on(sheet, at).shares(&factors)) {
            sheet.set(column, at, share);
        }
    }
}
