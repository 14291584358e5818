//! Sums of exponentials of rising length. The rates start from the linear recurrence that even samples
//! obey (Prony, 1795), or from the integral equation that any do; Gauss-Newton steps then polish them.

use std::cell::OnceCell;

use nalgebra::{Complex, DMatrix};
use simba::scalar::RealField;

use super::points::{Errors, Points, credit};
use crate::linear::{Tall, eigenvalues, norm};
use crate::samples::piece::{Exponentials, Global, Mode, Model};
use crate::scalar::{
    Gauss, approximate, count, epsilon, int, may_have_derivatives, precision, ratio,
};

const MOST_TERMS: usize = 10;
/// Where another model has all the digits already, only the curve's own formula would add anything.
const FEW_TERMS: usize = 4;
/// Over no interval does a mode turn or grow by more than these, which the samples could not show.
const WILDEST: [f64; 2] = [std::f64::consts::PI, 24.0];
/// The residuals of a sum that the samples confirm are below 1 over this, for a largest sample of 1.
const LOOSEST: i64 = 100_000;
/// A sum with a mode that grows by more over an end interval, or that leaves under three samples to spare,
/// must fit so many times better than the one before.
const STEEP: f64 = 3.0;
const STROKE: i64 = 1_000_000;
/// The standard deviations that an error allows for, as residuals are seldom independent.
const DEVIATIONS: i64 = 10;
/// The error of a tail over its distance from the one before, which counts less from this fall of the residuals on.
const TAIL_MARGIN: i64 = 3;
const TAIL_FALL: i64 = 10_000;
/// Rounding could hide a term that lasts so many times as long as the samples; f32 cannot afford them all.
const HIDDEN: i64 = 1000;

struct Fitted<T> {
    sum: Exponentials<T>,
    /// At each sample, the functions of the modes.
    functions: Vec<T>,
    distance: T,
}

/// The roots of zⁿ - Σ c[k] zᵏ that lie on or above the real axis.
fn roots<T: RealField>(coefficients: &[T]) -> Option<Vec<Complex<f64>>> {
    let (n, c) = (coefficients.len(), coefficients.iter().map(approximate).collect::<Vec<_>>());
    let radius =
        (0..n).map(|k| c[k].abs().powf(1.0 / (n - k) as f64)).fold(f64::MIN_POSITIVE, f64::max);
    let entry = |i: usize, j: usize| {
        if i + 1 == n { c[j] / radius.powi((n - j) as i32) } else { f64::from(j == i + 1) }
    };
    let all = eigenvalues(DMatrix::from_fn(n, n, entry))?;
    Some(all.into_iter().filter(|root| root.im >= 0.0).map(|root| root * radius).collect())
}

fn by_recurrence<T: RealField>(points: &Points<T>, terms: usize) -> Option<Vec<Complex<f64>>> {
    let rows = points.y[..points.len() - 1].windows(terms).map(<[T]>::to_vec);
    let roots = roots(&Tall::new(rows).solve(&points.y[terms..])?.0)?;
    let steps = (points.len() - 1) as f64;
    // A root that is real and negative is no exponential, and starts a fast one.
    let exponent = |root: Complex<f64>| if root.im == 0.0 { Complex::from(root.re.abs().ln()) } else { root.ln() } * steps;
    Some(roots.into_iter().map(exponent).collect())
}

/// At each sample, the repeated integrals of a curve from 0.
fn integrals<T: RealField>(points: &Points<T>, guide: &Model<T>, most: usize) -> Vec<Vec<T>> {
    let mut all = vec![vec![T::zero(); most]];
    for k in 0..points.len() - 1 {
        let (step, before) = (points.step(k), &all[k]);
        let shifted = |n: usize| {
            (0..=n)
                .fold(T::zero(), |sum, j| sum * step.clone() / count(n + 1 - j) + before[j].clone())
        };
        let mut next: Vec<T> = (0..most).map(shifted).collect();
        for (node, weight) in &points.rule.nodes {
            let mut term = guide.at(&(points.t[k].clone() + step.clone() * node.clone()))
                * weight.clone()
                * step.clone();
            for (n, integral) in next.iter_mut().enumerate() {
                *integral += term.clone();
                term *= step.clone() * (T::one() - node.clone()) / count(n + 1);
            }
        }
        all.push(next);
    }
    all
}

/// y is a sum of its own integrals and a polynomial.
fn by_integrals<T: RealField>(
    points: &Points<T>,
    integrals: &[Vec<T>],
    terms: usize,
) -> Option<Vec<Complex<f64>>> {
    let row = |(integrals, t): (&Vec<T>, &T)| {
        let powers = std::iter::successors(Some(T::one()), |power| Some(power.clone() * t.clone()));
        integrals[..terms].iter().rev().cloned().chain(powers.take(terms)).collect()
    };
    roots(&Tall::new(integrals.iter().zip(&points.t).map(row)).solve(&points.y)?.0[..terms])
}

impl<T: RealField> Fitted<T> {
    fn new(points: &Points<T>, modes: Vec<Mode<T>>) -> Option<Self> {
        let mut functions = Vec::with_capacity(2 * modes.len() * points.len());
        for t in &points.t {
            modes.iter().for_each(|mode| mode.functions(t).for_each(|own| functions.push(own)));
        }
        let (amplitudes, distance) = Tall::of_entries(points.len(), &functions).solve(&points.y)?;
        Some(Self { sum: Exponentials { modes, amplitudes }, functions, distance })
    }

    fn rows(&self) -> impl Iterator<Item = &[T]> {
        self.functions.chunks(self.sum.amplitudes.len())
    }

    fn tangents(&self, points: &Points<T>) -> Tall<T> {
        let (mut entries, mut row) = (Vec::with_capacity(2 * self.functions.len()), Vec::new());
        for (functions, t) in self.rows().zip(&points.t) {
            row.extend_from_slice(functions);
            row = self.sum.with_exponents(row, |own, k| own[k].clone() * t.clone());
            entries.append(&mut row);
        }
        Tall::of_entries(points.len(), &entries)
    }

    /// After one step, or a part of it, if that gains.
    fn stepped(&self, points: &Points<T>, slack: &T) -> Option<Self> {
        let residual = |(own, y): (&[T], &T)| y.clone() - self.sum.combine(own.iter().cloned());
        let residuals: Vec<_> = self.rows().zip(&points.y).map(residual).collect();
        let step = self.tangents(points).solve(&residuals)?.0.split_off(self.sum.amplitudes.len());
        [1, 3, 10].into_iter().find_map(|parts| {
            let mut changes = step.iter().map(|change| change.clone() / int(parts));
            let mut moved = |own: &T| own.clone() + changes.next().unwrap_or_else(T::zero);
            let modes = self.sum.modes.iter().map(|mode| Mode {
                growth: moved(&mode.growth),
                frequency: mode.frequency.as_ref().map(&mut moved),
            });
            Self::new(points, modes.collect())
                .filter(|next| next.distance < self.distance.clone() + slack.clone())
        })
    }

    fn polished(mut self, points: &Points<T>) -> Self {
        let mut slow_steps = 0;
        for _ in 0..12 + precision::<T>().ilog2() {
            let Some(next) = self.stepped(points, &T::zero()) else { break };
            slow_steps +=
                usize::from(next.distance.clone() * int(3) > self.distance.clone() * int(2));
            self = next;
            if slow_steps > 1 {
                break;
            }
        }
        // The start has no derivatives. Each step doubles the order of those that are right.
        for _ in 0..if may_have_derivatives::<T>() { 3 } else { 0 } {
            let slack = self.distance.clone() + epsilon::<T>() * count(points.len());
            self = self.stepped(points, &slack).unwrap_or(self);
        }
        self
    }

    /// How many parts each interval needs.
    fn parts(&self, points: &Points<T>) -> Option<Vec<usize>> {
        let of_interval = |k: usize| {
            let (step, start) = (approximate(&points.step(k)), approximate(&points.t[k]));
            let faded = -f64::from(precision::<T>());
            let mut most = 0_f64;
            for mode in
                self.sum.modes.iter().filter(|mode| approximate(&mode.growth) * start > faded)
            {
                let [turn, growth] =
                    [mode.frequency.as_ref().map_or(0.0, approximate), approximate(&mode.growth)]
                        .map(|own| own.abs() * step);
                (turn <= WILDEST[0] * if points.jitter.is_some() { 1.0 } else { 2.0 }
                    && (growth <= WILDEST[1] || k > 0))
                    .then_some(())?;
                most = most.max(turn.hypot(growth));
            }
            Some((most / 3.0).ceil().clamp(1.0, 64.0) as usize)
        };
        (0..points.len() - 1).map(of_interval).collect()
    }
}

/// A sum that the samples could show.
struct Trial<T> {
    fitted: Fitted<T>,
    parts: Vec<usize>,
    /// The RMS of the residuals, by their degrees of freedom.
    residual: T,
    means: OnceCell<Vec<T>>,
}

impl<T: RealField> Trial<T> {
    fn new(points: &Points<T>, exponents: Vec<Complex<f64>>) -> Option<Self> {
        let mode = |own: Complex<f64>| Mode {
            growth: T::from_subset(&own.re),
            frequency: (own.im != 0.0).then(|| T::from_subset(&own.im)),
        };
        let fitted =
            Fitted::new(points, exponents.into_iter().map(mode).collect())?.polished(points);
        let freedom = points.len() - 2 * fitted.sum.amplitudes.len();
        Some(Self {
            parts: fitted.parts(points)?,
            residual: fitted.distance.clone() / count::<T>(freedom).sqrt(),
            fitted,
            means: OnceCell::new(),
        })
    }

    fn means(&self, points: &Points<T>) -> &[T] {
        self.means.get_or_init(|| {
            points.means(&Model::Exponentials(self.fitted.sum.clone()), &self.parts)
        })
    }

    fn beyond(&self, points: &Points<T>) -> Option<(T, Vec<T>)> {
        (self.fitted.sum.least_rate() > points.lift).then(|| self.fitted.sum.beyond(&points.lift))
    }

    /// Whether it could have met the samples by chance, with residuals that fell so far.
    fn is_doubtful(&self, points: &Points<T>, fall: &T) -> bool {
        let is_steep = self.fitted.sum.modes.iter().any(|mode| {
            let end = if mode.growth < T::zero() { 0 } else { points.len() - 2 };
            approximate(&(mode.growth.clone() * points.step(end))).abs() > STEEP
        });
        let is_tight = points.len() < 2 * self.fitted.sum.amplitudes.len() + 3;
        let is_stroke = fall.clone() * int(STROKE) <= T::one();
        ((is_steep || is_tight) && !is_stroke)
            || (is_tight && self.residual > ratio::<T>(1, STROKE) / int(LOOSEST))
    }

    /// The terms that have sunk into the `noise` two samples from an end, with its interval and their height
    /// there. A corner, such as the end of a lag, would give the same samples.
    fn unseen(&self, points: &Points<T>, noise: &T) -> Vec<(usize, T)> {
        let (last, mut amplitudes) = (points.len() - 1, self.fitted.sum.amplitudes.iter().cloned());
        let of_mode = |mode: &Mode<T>| {
            let height = norm(amplitudes.by_ref().take(1 + usize::from(mode.frequency.is_some())));
            let [interval, third] =
                if mode.growth < T::zero() { [0, 2] } else { [last - 1, last - 2] };
            (height.clone() * norm(mode.functions(&points.t[third])) < *noise)
                .then_some((interval, height))
        };
        self.fitted.sum.modes.iter().filter_map(of_mode).collect()
    }

    fn confirmed(&self, points: &Points<T>, before: Option<&Self>) -> Option<Global<T>> {
        let (sum, residual) = (&self.fitted.sum, self.residual.clone().max(epsilon()));
        let fall = residual / before.map_or_else(T::one, |before| before.residual.clone());
        (self.residual <= ratio(1, LOOSEST) && !self.is_doubtful(points, &fall)).then_some(())?;
        let rounding =
            sum.amplitudes.iter().fold(T::zero(), |all, own| all + own.clone().abs()) * epsilon();
        let scatter = self.residual.clone().max(rounding.clone() / int(2)) * int(DEVIATIONS);
        let tangents = self.fitted.tangents(points);
        let noise = |tangent: &[T]| Some(norm(tangents.by_residuals(tangent)?) * scatter.clone());

        let means = self.means(points);
        let mut errors = match before {
            Some(before) => points.errors([means, before.means(points)], &fall),
            None => Errors { each: vec![credit(&fall); means.len()], overall: credit(&fall) },
        };
        // Any rule that is near the mean passes on as much noise.
        let coarse = Gauss::new(2);
        let mut overall = vec![T::zero(); 2 * sum.amplitudes.len()];
        for (k, error) in errors.each.iter_mut().enumerate() {
            let mut own = vec![T::zero(); overall.len()];
            for (t, weight) in points.nodes(&coarse, k, self.parts[k]) {
                own.iter_mut()
                    .zip(sum.tangent(&t, &T::zero()))
                    .for_each(|(mean, slope)| *mean += slope * weight.clone());
            }
            *error += noise(&own)?;
            overall
                .iter_mut()
                .zip(own)
                .for_each(|(all, own)| *all += own * points.widths[k].clone());
        }
        errors.overall += noise(&overall)? + rounding.clone();
        for (interval, height) in self.unseen(points, &(scatter.clone() * int(DEVIATIONS))) {
            errors.overall += height.clone() * points.widths[interval].clone();
            errors.each[interval] += height;
        }

        let tail_error = self.beyond(points).and_then(|(area, tangent)| {
            let earlier = before
                .and_then(|before| before.beyond(points))
                .map_or_else(T::zero, |(area, _)| area);
            let factor = (fall.clone() * int(TAIL_FALL)).min(T::one()).powi(2) * int(TAIL_MARGIN);
            Some(
                (area.clone() - earlier).abs() * factor
                    + noise(&tangent)?
                    + area.abs() * epsilon() * int(4)
                    + rounding * int::<T>(HIDDEN).min(epsilon::<T>().powf(ratio(-1, 5))),
            )
        });
        Some(Global {
            tail_error,
            ..points.global(Model::Exponentials(sum.clone()), means.into(), errors)
        })
    }
}

/// On an uneven grid it needs a `guide` through the samples.
pub(super) fn confirmed<T: RealField>(
    points: &Points<T>,
    guide: impl FnOnce() -> Option<Model<T>>,
    is_needed: bool,
) -> Option<Global<T>> {
    let most = if is_needed { MOST_TERMS } else { FEW_TERMS }.min((points.len() - 1) / 2);
    let integrals =
        if points.jitter.is_some() { None } else { Some(integrals(points, &guide()?, most)) };
    let (mut before, mut best, mut level_steps) = (None, None::<Global<T>>, 0);
    for terms in 1..=most {
        let exponents = match &integrals {
            Some(integrals) => by_integrals(points, integrals, terms),
            None => by_recurrence(points, terms),
        };
        let Some(trial) = exponents.and_then(|own| Trial::new(points, own)) else { continue };
        let found = trial.confirmed(points, before.as_ref());
        // Once the residuals stand still, further terms fit rounding, and would spoil the tail.
        let is_level = before
            .as_ref()
            .is_some_and(|before: &Trial<T>| trial.residual.clone() * int(3) > before.residual);
        let gain = int::<T>(if is_level { 3 } else { 1 });
        best = found
            .filter(|own| best.as_ref().is_none_or(|best| own.error.clone() * gain < best.error))
            .or(best);
        level_steps += usize::from(is_level && best.is_some());
        if trial.residual <= epsilon::<T>() * int(4) || level_steps == 2 {
            break;
        }
        before = Some(trial);
    }
    best
}
