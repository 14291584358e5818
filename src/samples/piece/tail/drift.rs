//! How far the curve may drift from its tail, judged by the last samples.

use simba::scalar::RealField;

use super::line::Line;
use crate::samples::data::Scope;
use crate::scalar::{Sum, count, int, ln_ratio, ratio};

/// A parabola through so many samples leaves one over to show their scatter.
const LEAST_SAMPLES: usize = 4;
/// The margins on the curvature of ln y, and on its scatter. Set by the class `tails`.
const CURVATURE_MARGIN: (i64, i64) = (3, 2);
const DEVIATIONS: i64 = 2;

/// The mean error in ln y, for a tail whose area lies a mean distance `reach` beyond the last sample.
/// It has three parts: ln y is curved, its slope at the last sample is not the tail's, and it is noisy.
pub(super) fn relative_error<T: RealField>(
    scope: &Scope<'_, T>,
    rate: &T,
    fitted: usize,
    reach: T,
) -> T {
    let (record, last) = (&scope.record, scope.record.last());
    let sign = record.y(last).signum();
    let after_jump = record.after_last_jump();
    let usable =
        |from: usize| (from..=last).rev().filter(|&k| record.y(k) * sign.clone() > T::zero());
    let mut positions: Vec<_> =
        usable(record.peak(after_jump, &sign) + 1).take(fitted.max(LEAST_SAMPLES)).collect();
    if positions.len() < 3 {
        positions = usable(after_jump).take(3).collect();
    }
    if positions.len() < 3 || record.y(last).is_zero() {
        // Nothing speaks against a rate that was given, and nothing for one from two samples.
        return count((fitted > 0).into());
    }

    // In the unit of the whole stretch, the powers of x stay in range.
    let distance = |k| record.distance(k, last, scope.options.log_x);
    let unit = distance(positions[positions.len() - 1]);
    let point = |&k: &usize| (-distance(k) / unit.clone(), ln_ratio(record.y(k), record.y(last)));
    let points: Vec<_> = positions.iter().map(point).collect();
    let mut line = Line::new();
    points.iter().cloned().for_each(|point| line.add(point));
    let slope = line.xy.clone() / line.xx.clone();

    // The parabola that is orthogonal to every line: d² - skew d - spread, for d = x - its mean.
    let offset = |(x, _): &(T, T)| x.clone() - line.mean_x.clone();
    let skew = Sum::of(points.iter().map(|point| offset(point).powi(3))) / line.xx.clone();
    let spread = line.xx.clone() / count(line.count);
    let arc = |point: &(T, T)| offset(point) * (offset(point) - skew.clone()) - spread.clone();
    let residual =
        |point: &(T, T)| point.1.clone() - line.mean_y.clone() - slope.clone() * offset(point);
    let curvature = Sum::of(points.iter().map(|point| arc(point) * residual(point)))
        / Sum::of(points.iter().map(|point| arc(point).powi(2)));
    let last_slope =
        slope.clone() - curvature.clone() * (line.mean_x.clone() * int(2) + skew.clone());
    let variance =
        Sum::of(points.iter().map(|point| residual(point).powi(2))) / count(line.count - 2);

    let reach = reach / unit.clone();
    let square = reach.clone().powi(2);
    let scatter = variance * (T::one() + square.clone() / line.xx.clone());
    // Under an exponential, the mean square distance is twice the square of the mean.
    let curved = curvature.abs() * square * int(2) * ratio(CURVATURE_MARGIN.0, CURVATURE_MARGIN.1);
    let tilted = (last_slope + rate.clone() * unit).abs() * reach;
    let noisy = if scatter.is_zero() { scatter } else { scatter.sqrt() * int(DEVIATIONS) };
    Some(curved + tilted + noisy).filter(T::is_finite).unwrap_or_else(T::one)
}
