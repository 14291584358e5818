//! Least squares by variable projection: Levenberg-Marquardt moves the rates alone, and the
//! amplitudes follow from a linear problem.
//!
//! One triangular factor R of the weighted columns [e^(-E t), 1, -t e^(-E t), y] holds all that is
//! needed: the amplitudes, the residual, Kaufman's Jacobian and the covariance.

use nalgebra::{DMatrix, DVector};
use simba::scalar::RealField;

use super::model::{Model, compare, dot, largest, square, term};
use super::record::{Points, Record};
use crate::linear::eigenvalues;
use crate::scalar::{count, epsilon, int, precision, ratio};

/// Rows are folded into R so many at a time, which keeps them in the cache.
const BLOCK: usize = 512;

/// The best amplitudes for some rates.
#[derive(Clone)]
pub(super) struct Fit<T> {
    pub model: Model<T>,
    /// The weighted sum of squared residuals.
    pub squares: T,
    /// As much of it as rounding may account for.
    pub rounding: T,
    /// By how much a Gauss-Newton step expects to lower it.
    pub gain: T,
    pub freedom: usize,
    /// The columns of R.
    factor: Vec<Vec<T>>,
}

/// How far to follow a descent.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Goal {
    /// Until the rates are within a small part of their standard errors, or for so many steps.
    Selection(usize),
    /// Until rounding hides any further gain.
    LastDigit,
}

impl<T: RealField> Fit<T> {
    /// `None` where the exponentials cannot be told apart, or overflow.
    pub fn new(record: &Record<T>, points: &Points<T>, mut rates: Vec<T>) -> Option<Self> {
        // Beyond these, a term is one sample at an end of the record.
        let fastest = count::<T>(precision::<T>() as usize) / record.first_step.clone();
        for rate in &mut rates {
            // A periodic term is the same for both signs.
            let own = if record.mirror.is_some() { rate.clone().abs() } else { rate.clone() };
            *rate = own.clamp(int(-40), fastest.clone());
        }
        rates.sort_by(compare);
        let terms = rates.len();
        let linear = terms + usize::from(record.has_background);
        let factor = factorise(points, &rates, record);
        let norm = |column: usize| dot(&factor[column], &factor[column]).sqrt();
        if !(0..linear).all(|j| factor[j][j] > norm(j) * epsilon() * int(64)) {
            return None;
        }
        let mut amplitudes = back_substitute(&factor, linear);
        let rest = &factor[linear + terms][linear..];

        let unit = epsilon::<T>() * (int::<T>(2) + count::<T>(points.len()).sqrt() / int(4));
        let mut rounding = T::zero();
        for (j, amplitude) in amplitudes.iter().enumerate() {
            let by_t = rates.get(j).map_or_else(T::zero, |rate| {
                let shift = norm(linear + j) * epsilon() + norm(j) * record.jitter.clone();
                rate.clone().abs() * shift
            });
            rounding += amplitude.clone().abs() * (norm(j) * unit.clone() + by_t);
        }
        // Whitening shrinks a smooth column, and not its rounding errors.
        rounding *= points.correlation.as_ref().map_or_else(T::one, |_| count(points.len()));
        let background = amplitudes.split_off(terms).pop();
        let fit = Self {
            squares: dot(rest, rest),
            gain: dot(&rest[..terms], &rest[..terms]),
            rounding: square(rounding),
            freedom: points.len().saturating_sub(linear + terms).max(1),
            model: Model { rates, amplitudes, background, mirror: record.mirror.clone() },
            factor,
        };
        (fit.squares.is_finite() && fit.rounding.is_finite()).then_some(fit)
    }

    /// Descends from this fit, which must be of the same points.
    pub fn refined(mut self, record: &Record<T>, points: &Points<T>, goal: Goal) -> Self {
        let steps = match goal {
            Goal::Selection(steps) => steps,
            Goal::LastDigit => 200 + 2 * precision::<T>() as usize,
        };
        let mut damping = T::zero();
        let mut failures = 0;
        for _ in 0..steps {
            if self.model.terms() == 0 || (goal != Goal::LastDigit && self.is_within(100)) {
                break;
            }
            // Near the minimum the sum of squares is level to rounding, but the gain still falls.
            let is_level = self.gain <= self.blur();
            let is_better = |next: &Self| match is_level {
                true => next.gain < self.gain && next.squares <= self.squares.clone() + self.blur(),
                false => next.squares < self.squares,
            };
            let is_crawling = !damping.is_zero() && !is_level;
            let leap = (is_crawling && failures == 0).then(|| self.leap(record, points)).flatten();
            match leap.or_else(|| Self::new(record, points, self.step(&damping))) {
                Some(next) if is_better(&next) => {
                    self = next;
                    damping /= int::<T>(8);
                    failures = 0;
                }
                // The step is nil in its real part, but brings dual parts up to date.
                Some(next) if self.gain <= self.rounding && next.is_within(100) => {
                    return if next.squares <= self.squares.clone() + self.blur() {
                        next
                    } else {
                        self
                    };
                }
                _ if failures == 12 || (is_level && failures == 3) => break,
                _ => {
                    // A damping d keeps the step below √(gain/4d), whatever the scale of the problem.
                    let least = self.gain.clone() * ratio(1, 64);
                    failures += 1;
                    damping = damping.max(least) * count(2 << failures);
                }
            }
        }
        self
    }

    /// Close rates lie in a narrow, curved valley, along which a descent crawls. In the
    /// coefficients of Π (z - rate) the valley is nearly straight, so where the samples are nearly
    /// exact, take full Gauss-Newton steps in those. For steps δ in the rates, the new roots are
    /// the eigenvalues of diag(rates) + δ (1, ..., 1).
    fn leap(&self, record: &Record<T>, points: &Points<T>) -> Option<Self> {
        let next = |fit: &Self| {
            let rates = &fit.model.rates;
            if fit.gain.clone() * int(2) <= fit.squares {
                return None;
            }
            let steps = fit.angle_steps(&T::zero());
            let matrix = DMatrix::from_fn(rates.len(), rates.len(), |i, j| {
                let step = steps[i].clone() * stretch(&rates[i]);
                if i == j { step + rates[i].clone() } else { step }
            });
            let roots = eigenvalues(matrix)?.into_iter().map(|root| root.re + root.im);
            Self::new(record, points, roots.collect())
        };
        std::iter::successors(next(self), next).take(6).find(|fit| fit.squares < self.squares)
    }

    /// Whether the squared distance to the minimum is below 1/`parts` of a variance.
    pub fn is_within(&self, parts: usize) -> bool {
        self.gain <= self.squares.clone() / count(parts * self.freedom) + self.rounding.clone()
    }

    /// The rounding error of the sum of squares.
    fn blur(&self) -> T {
        (self.squares.clone() * self.rounding.clone()).sqrt() + self.rounding.clone()
    }

    /// The damped Gauss-Newton steps in asinh(rate): a logarithm that can pass through 0.
    fn angle_steps(&self, damping: &T) -> Vec<T> {
        let Model { rates, amplitudes, .. } = &self.model;
        let terms = rates.len();
        let rows = self.model.parameters() - terms..self.model.parameters();
        let root = if damping.is_zero() { T::zero() } else { damping.clone().sqrt() };
        let column = |j: usize| {
            let scale =
                if j < terms { amplitudes[j].clone() * stretch(&rates[j]) } else { T::one() };
            let entries = self.factor[rows.start + j][rows.clone()].iter();
            let penalties = (0..terms).map(|i| if i == j { root.clone() } else { T::zero() });
            entries.map(|entry| entry.clone() * scale.clone()).chain(penalties).collect()
        };
        back_substitute(&triangle((0..=terms).map(column).collect()), terms)
    }

    /// The rates after a damped step, by which none changes more than e² times.
    fn step(&self, damping: &T) -> Vec<T> {
        let steps = self.angle_steps(damping);
        let shrink = (largest(&steps) / int(2)).max(T::one());
        let moved = steps.into_iter().zip(&self.model.rates).map(|(step, rate)| {
            let step = step / shrink.clone();
            rate.clone() * step.clone().cosh() + stretch(rate) * step.sinh()
        });
        moved.collect()
    }

    /// ln det(JᵀJ), up to the amplitudes' factors, which do not depend on the weights.
    pub fn log_determinant(&self) -> T {
        let diagonal = (0..self.model.parameters()).map(|j| self.factor[j][j].clone().ln());
        diagonal.fold(T::zero(), |sum, term| sum + term) * int(2)
    }

    /// The errors that follow from this variance of a weighted residual.
    pub fn errors(&self, variance: T) -> Errors<T> {
        let size = self.model.parameters();
        let factor = DMatrix::from_fn(size, size, |i, j| self.factor[j][i].clone());
        let root = factor.solve_upper_triangular(&DMatrix::identity(size, size));
        let root = root.map(|root| root.transpose() * variance.sqrt());
        Errors { root, model: self.model.clone() }
    }
}

/// The derivative of a rate by its asinh.
fn stretch<T: RealField>(rate: &T) -> T {
    rate.clone().hypot(T::one())
}

/// Standard errors. They are infinite where the Jacobian is singular.
pub(super) struct Errors<T> {
    /// A column for each amplitude, the background, and each amplitude times a change of its rate.
    /// Their scalar products are the covariances.
    root: Option<DMatrix<T>>,
    model: Model<T>,
}

impl<T: RealField> Errors<T> {
    pub fn rate(&self, term: usize) -> T {
        let column = self.model.parameters() - self.model.terms() + term;
        self.length(|root| root.column(column) / self.model.amplitudes[term].clone())
    }

    /// Of the term's value at `t`, divided by e^(-rate t).
    pub fn amplitude(&self, term: usize, t: &T) -> T {
        let column = self.model.parameters() - self.model.terms() + term;
        self.length(|root| root.column(term) - root.column(column) * t.clone())
    }

    pub fn background(&self) -> T {
        self.length(|root| root.column(self.model.terms()).into_owned())
    }

    fn length(&self, vector: impl Fn(&DMatrix<T>) -> DVector<T>) -> T {
        let length = self.root.as_ref().map(|root| vector(root).norm());
        length.filter(T::is_finite).unwrap_or_else(crate::scalar::infinity)
    }
}

fn factorise<T: RealField>(points: &Points<T>, rates: &[T], record: &Record<T>) -> Vec<Vec<T>> {
    let (has_background, block) =
        (record.has_background, if points.correlation.is_some() { points.len() } else { BLOCK });
    let linear = rates.len() + usize::from(has_background);
    let mut columns = vec![Vec::new(); linear + rates.len() + 1];
    for start in (0..points.len()).step_by(block) {
        let rows = start..points.len().min(start + block);
        let (t, weights) = (&points.t[rows.clone()], &points.weights[rows.clone()]);
        columns.iter_mut().for_each(|column| column.reserve(t.len()));
        for (j, rate) in rates.iter().enumerate() {
            for (t, weight) in t.iter().zip(weights) {
                let (value, slope) = term(rate, t, &record.mirror);
                columns[linear + j].push(weight.clone() * slope);
                columns[j].push(weight.clone() * value);
            }
        }
        if has_background {
            columns[rates.len()].extend_from_slice(weights);
        }
        let weighted = points.y[rows].iter().zip(weights).map(|(y, w)| y.clone() * w.clone());
        columns[linear + rates.len()].extend(weighted);
        if let Some(correlation) = &points.correlation {
            columns.iter_mut().for_each(|column| *column = correlation.whitened(column));
        }
        columns = triangle(columns);
    }
    columns
}

/// The columns of R, by modified Gram-Schmidt. With y as the last column that is as stable as
/// Householder's method, and needs no sorting of rows whose weights differ by many decades.
fn triangle<T: RealField>(mut columns: Vec<Vec<T>>) -> Vec<Vec<T>> {
    let mut factor = vec![vec![T::zero(); columns.len()]; columns.len()];
    for i in 0..columns.len() {
        let (done, later) = columns.split_at_mut(i + 1);
        let (pivot, squares) = (&done[i], dot(&done[i], &done[i]));
        if squares.is_zero() {
            continue;
        }
        factor[i][i] = squares.clone().sqrt();
        for (j, column) in (i + 1..).zip(later) {
            let share = dot(pivot, column) / squares.clone();
            for (entry, along) in column.iter_mut().zip(pivot) {
                *entry -= share.clone() * along.clone();
            }
            factor[j][i] = share * factor[i][i].clone();
        }
    }
    factor
}

/// The combination of the first `size` columns that comes nearest to the last column.
fn back_substitute<T: RealField>(factor: &[Vec<T>], size: usize) -> Vec<T> {
    let mut solution = factor[factor.len() - 1][..size].to_vec();
    for j in (0..size).rev().filter(|&j| !factor[j][j].is_zero()) {
        solution[j] /= factor[j][j].clone();
        for i in 0..j {
            let part = factor[j][i].clone() * solution[j].clone();
            solution[i] -= part;
        }
    }
    solution
}
