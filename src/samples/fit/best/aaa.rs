//! Rational fits of rising degree, by the AAA algorithm of Nakatsukasa, Sete and Trefethen (2018).

use nalgebra::{Complex, DMatrix, DVector};
use simba::scalar::RealField;

use super::points::Points;
use crate::linear::{Tall, eigenvalues, norm};
use crate::samples::piece::{Global, Model, Rational};
use crate::scalar::{approximate, count, epsilon, int, may_have_derivatives, precision, ratio};

/// The search ends after so many degrees that gain less than a factor of 2.
const PATIENCE: usize = 7;
/// The residuals of a fit that the samples confirm are below this share of the largest.
const LOOSEST: (i64, i64) = (3, 100_000);
/// So many of the last fits without a pole in the range are candidates.
const CANDIDATES: usize = 3;
/// A pole must be an interval's width from it. For a low degree that fits at one stroke, this share of that will do.
const NEAREST_POLE: f64 = 1.0 / 8.0;
const STROKE: i64 = 10_000_000;

struct Step<T> {
    rational: Rational<T>,
    /// The RMS of the residuals, by their degrees of freedom; `None` if there are none.
    residual: Option<T>,
}

/// The fits to y, or to ln |y|.
pub(super) struct Fits<'a, T> {
    points: &'a Points<T>,
    steps: Vec<Step<T>>,
    /// The unit of ln |y|.
    log_unit: Option<T>,
}

impl<'a, T: RealField> Fits<'a, T> {
    pub fn of_y(points: &'a Points<T>) -> Self {
        Self { points, steps: steps(&points.t, &points.y), log_unit: None }
    }

    /// For samples of one sign.
    pub fn of_ln_y(points: &'a Points<T>) -> Option<Self> {
        let sign = points.y[0].clone().signum();
        let logs: Vec<T> = points.y.iter().map(|y| (y.clone() * sign.clone()).ln()).collect();
        logs.iter().all(T::is_finite).then_some(())?;
        let unit = logs.iter().fold(T::one(), |most, own| most.max(own.clone().abs()));
        let scaled: Vec<T> = logs.into_iter().map(|own| own / unit.clone()).collect();
        Some(Self { points, steps: steps(&points.t, &scaled), log_unit: Some(unit) })
    }

    fn model(&self, step: &Step<T>) -> Model<T> {
        let mut own = step.rational.clone();
        let Some(unit) = &self.log_unit else { return Model::Rational(own) };
        own.values.iter_mut().for_each(|value| *value *= unit.clone());
        Model::LogRational(
            own,
            count::<T>(2 * usize::from(self.points.y[0] > T::zero())) - T::one(),
        )
    }

    /// From the last back: those without a pole in the range, and the nearness of their poles.
    fn sound(&self) -> impl Iterator<Item = (&Step<T>, Vec<f64>)> {
        self.steps
            .iter()
            .rev()
            .filter_map(|step| Some((step, nearness(self.points, &step.rational)?)))
    }

    /// The best of them, confirmed or not.
    pub fn guide(&self) -> Option<Model<T>> {
        self.sound().next().map(|(step, _)| self.model(step))
    }

    pub fn confirmed(&self) -> Option<Global<T>> {
        let is_close = |step: &Step<T>| {
            step.residual.as_ref().is_some_and(|own| *own <= ratio(LOOSEST.0, LOOSEST.1))
        };
        self.steps.iter().any(is_close).then_some(())?;
        let sound: Vec<_> = self.sound().take(CANDIDATES + 1).collect();
        let means_of = |(step, nearness): &(&Step<T>, Vec<f64>)| {
            // No pole is then within two widths of a part.
            let parts: Vec<_> =
                nearness.iter().map(|own| (2.0 * own).ceil().max(1.0) as usize).collect();
            self.points.means(&self.model(step), &parts)
        };
        let means: Vec<Vec<T>> = sound.iter().map(means_of).collect();
        let residual = |k: usize| sound.get(k).and_then(|(step, _)| step.residual.clone());
        let candidate = |k: usize| {
            let ((step, nearness), before) = (&sound[k], residual(k + 1)?.max(epsilon()));
            // A fit through every sample is judged by the two before it.
            let fall = match (residual(k), residual(k + 2)) {
                (Some(own), _) => is_close(step).then(|| own.max(epsilon()) / before)?,
                (None, earlier) => is_close(sound[k + 1].0).then(|| {
                    earlier.map_or_else(T::one, |earlier| (before / earlier).max(ratio(1, 1000)))
                })?,
            };
            let is_stroke = fall.clone() * int(STROKE) < T::one()
                && 8 * step.rational.nodes.len() <= 24 + self.points.len();
            (is_stroke || nearness.iter().all(|own| *own <= 1.0)).then_some(())?;
            let mut errors = self.points.errors([&means[k], &means[k + 1]], &fall);
            let left = residual(k).unwrap_or_else(T::zero);
            for (error, mean) in errors.each.iter_mut().zip(&means[k]) {
                let unit =
                    self.log_unit.clone().map_or_else(T::one, |unit| unit * mean.clone().abs());
                *error += (left.clone() + epsilon()) * unit * int(2);
            }
            errors.overall += left;
            Some(self.points.global(self.model(step), means[k].clone(), errors))
        };
        // The higher degree wins, unless its error is far larger.
        let better = |lower: Global<T>, higher: Global<T>| {
            if higher.error < lower.error.clone() * int(3) { higher } else { lower }
        };
        (0..sound.len().saturating_sub(1)).rev().filter_map(candidate).reduce(better)
    }
}

/// For values of at most about 1 in size.
fn steps<T: RealField>(t: &[T], f: &[T]) -> Vec<Step<T>> {
    let (mut free, mut taken): (Vec<usize>, Vec<usize>) = ((0..t.len()).collect(), Vec::new());
    let mean = f.iter().cloned().fold(T::zero(), T::add) / count(f.len());
    let mut residuals: Vec<T> = f.iter().map(|f| f.clone() - mean.clone()).collect();
    let (mut steps, mut milestone, mut at_rounding) = (Vec::new(), (T::one(), 0), 0);
    while taken.len() < free.len() && taken.len() < precision::<T>() as usize && at_rounding < 3 {
        let larger = |a: usize, b: usize| {
            if residuals[b].clone().abs() > residuals[a].clone().abs() { b } else { a }
        };
        taken.push(free.remove((1..free.len()).fold(0, larger)));
        let Some(weights) = weights(t, f, [&free, &taken]) else { break };
        let of = |all: &[T]| taken.iter().map(|&k| all[k].clone()).collect();
        let rational = Rational { nodes: of(t), values: of(f), weights };
        residuals = free.iter().map(|&k| f[k].clone() - rational.at(&t[k])).collect();
        let freedom = free.len() + 1 - taken.len();
        let residual =
            (freedom > 0).then(|| norm(residuals.iter().cloned()) / count::<T>(freedom).sqrt());
        if let Some(residual) = &residual {
            at_rounding += usize::from(*residual <= epsilon::<T>() * int(64));
            if residual.clone() * int(2) < milestone.0 {
                milestone = (residual.clone(), taken.len());
            }
        }
        steps.push(Step { rational, residual });
        if taken.len() > milestone.1 + PATIENCE {
            break;
        }
    }
    steps
}

/// The least singular vector of the Loewner matrix, by inverse iteration.
fn weights<T: RealField>(t: &[T], f: &[T], [free, taken]: [&[usize]; 2]) -> Option<Vec<T>> {
    let slope = |row: usize, column: usize| match (free.get(row), taken[column]) {
        (Some(&i), j) => (f[i].clone() - f[j].clone()) / (t[i].clone() - t[j].clone()),
        (None, _) => T::zero(),
    };
    let mut matrix = DMatrix::from_fn(free.len().max(taken.len()), taken.len(), slope);
    let sizes: Vec<_> =
        matrix.column_iter().map(|column| norm(column.iter().cloned()) + epsilon()).collect();
    matrix.column_iter_mut().zip(&sizes).for_each(|(mut column, size)| column /= size.clone());
    // nalgebra's `unpack_r`, like all that reshapes a matrix in place, frees the entries of an `Mp` twice.
    let mut triangle = matrix.clone().qr().r();
    for k in 0..taken.len() {
        if triangle[(k, k)].clone().abs() < epsilon::<T>() / int(1024) {
            triangle[(k, k)] += epsilon::<T>() / int(256);
        }
    }
    let mut vector = DVector::from_element(taken.len(), T::one());
    for _ in 0..3 {
        vector = triangle.solve_upper_triangular(&vector)?;
        vector /= vector.amax();
        vector = triangle.tr_solve_upper_triangular(&vector)?;
    }
    vector = triangle.solve_upper_triangular(&vector)?;
    vector /= vector.amax();
    // Solves so near to singular leave no digit of a derivative. With one entry held, it is least squares.
    if may_have_derivatives::<T>() && taken.len() > 1 {
        let held = vector.iamax();
        let target: Vec<T> = matrix.column(held).iter().map(|entry| -entry.clone()).collect();
        let others = |row| {
            (0..taken.len()).filter(|&k| k != held).map(|k| matrix[(row, k)].clone()).collect()
        };
        let mut solution = Tall::new((0..target.len()).map(others)).solve(&target)?.0;
        solution.insert(held, T::one());
        vector = solution.into();
    }
    let weights: Vec<_> =
        vector.iter().zip(sizes).map(|(entry, size)| entry.clone() / size).collect();
    weights.iter().all(|weight| weight.is_finite() && !weight.is_zero()).then_some(weights)
}

/// The width of each interval over its distance from the nearest pole. `None` if a pole is too near for
/// the samples to show it.
fn nearness<T: RealField>(points: &Points<T>, rational: &Rational<T>) -> Option<Vec<f64>> {
    let mut terms: Vec<_> = rational
        .nodes
        .iter()
        .zip(&rational.weights)
        .map(|(z, w)| (approximate(z), approximate(w)))
        .collect();
    terms.sort_by(|a, b| a.0.total_cmp(&b.0));
    terms.windows(2).all(|pair| pair[0].1 * pair[1].1 < 0.0).then_some(())?;
    // In s = 1/(t + 1) no pole is at infinity. The zeros of Σ w s_k/(s - s_k) are then eigenvalues.
    let moved: Vec<_> = terms.iter().map(|(z, w)| (1.0 / (z + 1.0), w / (z + 1.0))).collect();
    let (total, [(first, _), others @ ..]) =
        (moved.iter().map(|(_, w)| w).sum::<f64>(), &moved[..])
    else {
        return None;
    };
    let size = moved.iter().map(|(_, w)| w.abs()).sum::<f64>();
    let total = total.abs().max(size * 1e-10).copysign(total);
    let entry = |i: usize, j: usize| {
        let (s, w) = others[i];
        (if i == j { s } else { 0.0 }) - w * (s - first) / total
    };
    let poles = if others.is_empty() {
        Vec::new()
    } else {
        eigenvalues(DMatrix::from_fn(others.len(), others.len(), entry))?
    };
    let poles: Vec<Complex<f64>> = poles.into_iter().map(|s| s.inv() - 1.0).collect();
    let of_interval = |ends: &[T]| {
        let [start, end] = [0, 1].map(|k| approximate(&ends[k]));
        let distance = |pole: &Complex<f64>| (pole.re - pole.re.clamp(start, end)).hypot(pole.im);
        let nearness = (end - start) / poles.iter().map(distance).fold(f64::INFINITY, f64::min);
        (nearness * NEAREST_POLE <= 1.0).then_some(nearness)
    };
    points.t.windows(2).map(of_interval).collect()
}
