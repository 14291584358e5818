//! The Padé-Laplace method itself: moments, their approximant, its poles and residues.
//!
//! With w = p/(p + E), the scaled Taylor coefficients of the transform of Σ A e^(-E t) at p are
//!
//! ```text
//! mₖ = ∫ (p t)ᵏ/k! y e^(-p t) d(p t) = Σ A wᵏ⁺¹
//! ```
//!
//! So the denominator of the [n - 1/n] approximant has the roots w, and the residues are the A.
//! A background has w = 1, and drops out of the differences mₖ - mₖ₊₁.

use nalgebra::{Complex, DMatrix, DVector};
use simba::scalar::RealField;

use super::messages::{Warning, counted, refusal};
use super::model::{Model, compare, dot, geometric};
use super::record::{Points, Record};
use crate::linear::eigenvalues;
use crate::scalar::{approximate, count, int, precision, ratio};
use crate::{Exp, Quadrature, Result, Samples, Tail};

/// The Taylor coefficients of the Laplace transform at one point.
pub(super) struct Series<T> {
    p: T,
    moments: Vec<T>,
    has_background: bool,
}

impl<T: RealField> Series<T> {
    /// Enough coefficients for `terms` terms, at each of the points `at` where they are finite.
    pub fn each(
        quadrature: &Quadrature<'_, T>,
        points: &Points<T>,
        at: &[T],
        terms: usize,
        has_background: bool,
    ) -> Vec<Self> {
        let highest = 2 * terms - usize::from(!has_background);
        let tail_rate = tail_rate(points);
        // Beyond this p t the integrands are below rounding.
        let reach = count::<T>(precision::<T>() as usize + 3 * highest);
        let series = |p: &T| {
            let scaled = points.t.iter().map(|t| t.clone() * p.clone());
            let u: Vec<T> = scaled.take_while(|u| *u < reach).collect();
            let damped = u.iter().zip(&points.y).map(|(u, y)| y.clone() * (-u.clone()).exp());
            let damped: Vec<T> = damped.collect();
            let tail = Tail::Rate(T::one() + tail_rate.clone() / p.clone());
            let whole = quadrature.clone().to(crate::scalar::infinity()).tail(tail);
            let mut moments = whole.moments(&Samples::new(&u, &damped).ok()?, highest).ok()?;
            let mut factorial = T::one();
            for (k, moment) in moments.iter_mut().enumerate().skip(1) {
                factorial *= count::<T>(k);
                *moment /= factorial.clone();
            }
            Some(Self { p: p.clone(), moments, has_background })
        };
        at.iter().filter_map(series).collect()
    }

    /// The roots w of the denominator.
    fn roots(&self, terms: usize) -> Option<Vec<Complex<T>>> {
        let coefficient = |k: usize| match self.has_background {
            true => self.moments[k].clone() - self.moments[k + 1].clone(),
            false => self.moments[k].clone(),
        };
        let hankel = DMatrix::from_fn(terms, terms, |i, j| coefficient(i + j));
        let next = DVector::from_fn(terms, |i, _| coefficient(i + terms));
        let recurrence = solve(hankel, &next)?;
        let companion = DMatrix::from_fn(terms, terms, |i, j| match j + 1 == terms {
            true => recurrence[i].clone(),
            false => count(usize::from(i == j + 1)),
        });
        eigenvalues(companion)
    }

    /// Real rates from which least squares may start. A pair of complex poles becomes a rate on
    /// either side of their modulus, and a growing pole is mirrored.
    pub fn starting_rates(&self, terms: usize) -> Option<Vec<T>> {
        let rate = |w: Complex<T>| {
            let modulus = (T::one() - w.re.clone()).hypot(w.im.clone()) / w.re.hypot(w.im.clone());
            let apart = match compare(&w.im, &T::zero()) {
                std::cmp::Ordering::Less => ratio(2, 3),
                std::cmp::Ordering::Equal => T::one(),
                std::cmp::Ordering::Greater => ratio(3, 2),
            };
            self.p.clone() * modulus * apart
        };
        Some(self.roots(terms)?.into_iter().map(rate).collect())
    }

    /// The poles and residues, if all the poles are real and decay.
    fn model(&self, terms: usize) -> Option<Model<T>> {
        let decays = |w: &Complex<T>| w.im.is_zero() && w.re > T::zero() && w.re < T::one();
        let roots = self.roots(terms).filter(|roots| roots.iter().all(decays))?;
        let mut roots: Vec<T> = roots.into_iter().map(|w| w.re).collect();
        roots.sort_by(|a, b| compare(b, a));
        let rates = roots.iter().map(|w| self.p.clone() * (w.clone().recip() - T::one())).collect();
        roots.extend(self.has_background.then(T::one));
        let size = roots.len();
        let powers = DMatrix::from_fn(size, size, |k, j| roots[j].clone().powi(k as i32 + 1));
        let residues = solve(powers, &DVector::from_column_slice(&self.moments[..size]))?;
        Some(Model {
            rates,
            amplitudes: residues.as_slice()[..terms].to_vec(),
            background: residues.get(terms).cloned(),
            mirror: None,
        })
    }
}

fn solve<T: RealField>(matrix: DMatrix<T>, right: &DVector<T>) -> Option<DVector<T>> {
    matrix.lu().solve(right).filter(|solution| solution.iter().all(T::is_finite))
}

/// The rate of the fitted tail, or 0 where the samples do not end in a fall.
fn tail_rate<T: RealField>(points: &Points<T>) -> T {
    let whole = Quadrature::two_point(Exp).to(crate::scalar::infinity());
    let integral = Samples::new(&points.t, &points.y).and_then(|samples| whole.integrate(&samples));
    integral.ok().and_then(|integral| integral.tail).map_or_else(T::zero, |tail| tail.rate)
}

/// Values of p₀, `density` to an octave. Below the first the tail is all that counts, and above
/// the last, one interval.
pub(super) fn expansion_points<T: RealField>(record: &Record<T>, density: usize) -> Vec<T> {
    let last = record.first_step.clone().recip().max(int(4));
    let octaves = approximate(&last.clone().log2()).ceil() as usize;
    geometric(T::one(), last, octaves.min(10) * density)
}

/// The approximant with as many terms as `refined`, at the p₀ where it lies nearest the `points`.
pub(super) fn unrefined<T: RealField>(
    quadrature: &Quadrature<'_, T>,
    record: &Record<T>,
    points: &Points<T>,
    refined: &Model<T>,
    p0: Option<T>,
) -> Result<(Model<T>, T)> {
    let terms = refined.terms();
    let ranked = |points: &Points<T>, at: &[T]| {
        let series = Series::each(quadrature, points, at, terms, record.has_background);
        let scored = series.into_iter().filter_map(|series| {
            let model = series.model(terms)?;
            let misses = points.weighted(&model.residuals(points));
            Some((dot(&misses, &misses), model, series.p))
        });
        let mut scored: Vec<_> = scored.collect();
        scored.sort_by(|a, b| compare(&a.0, &b.0));
        scored.into_iter().map(|(_, model, p)| (model, p))
    };
    let candidates = match p0 {
        Some(p0) => vec![p0 * record.span.clone()],
        None => {
            let coarse = points.coarse(refined);
            ranked(&coarse, &expansion_points(record, 3)).map(|(_, p)| p).collect()
        }
    };
    let merged = points.merged();
    candidates.into_iter().find_map(|p| ranked(&merged, &[p]).next()).ok_or_else(|| {
        refusal(format!(
            "the approximant of {} has complex or growing poles at each p0 that was tried, though \
             least squares finds a fit; let it refine them",
            counted(terms)
        ))
    })
}

/// Whether a bare rate lies more than 1% from the refined one.
pub(super) fn strays<T: RealField>(bare: &Model<T>, refined: &Model<T>) -> Option<Warning> {
    let differs = |(a, b): (&T, &T)| (a.clone() - b.clone()).abs() * int(100) > *b;
    bare.rates.iter().zip(&refined.rates).any(differs).then_some(Warning::Unrefined)
}
