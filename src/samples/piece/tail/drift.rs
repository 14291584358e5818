//! How far the curve may drift from its tail, judged by the last samples.

use simba::scalar::RealField;

use super::line::Line;
use super::search::{Search, unit};
use crate::samples::data::Scope;
use crate::scalar::{count, int, ratio};

/// A parabola through so many samples leaves one over to show their scatter.
pub(super) const LEAST_SAMPLES: usize = 4;
/// The margins on the curvature of ln y, and on its scatter. Set by the class `tails`.
const CURVATURE_MARGIN: (i64, i64) = (3, 2);
const DEVIATIONS: i64 = 2;

/// The line and the parabola through the last points, with their mean distance as the unit of x.
pub(crate) struct Drift<T> {
    unit: T,
    xx: T,
    last_slope: T,
    curvature: T,
    variance: T,
}

impl<T: RealField> Drift<T> {
    /// For a tail that was `fitted` to so many samples; `None` with fewer than three to look at.
    pub fn of(scope: &Scope<'_, T>, fitted: usize) -> Option<Self> {
        let (record, after_jump) = (&scope.record, scope.record.after_last_jump());
        let peak = record.peak(after_jump, &record.y(record.last()).signum());
        [(peak + 1, fitted.max(LEAST_SAMPLES)), (after_jump, 3)].into_iter().find_map(
            |(start, wanted)| {
                let (search, choice) = Search::find(scope, start, Some(wanted))?;
                Self::new(&choice.line, search.measure(&choice), unit(record, scope.options.log_x))
            },
        )
    }

    /// From the sums of `Step::Measure`.
    pub(super) fn new(
        line: &Line<T>,
        [cubes, quartics, arched, squares]: [T; 4],
        unit: T,
    ) -> Option<Self> {
        let scale = -line.mean_x.clone();
        let xx = line.xx.clone() / scale.clone() / scale.clone();
        // The parabola that is orthogonal to every line: d² - skew d - spread.
        let (skew, spread) = (cubes.clone() / xx.clone(), xx.clone() / line.count.clone());
        let curvature = arched / (quartics - skew.clone() * cubes - spread * xx.clone());
        let slope = line.xy.clone() / line.xx.clone() * scale.clone();
        (line.count > int(2)).then(|| Self {
            unit: unit * scale,
            xx,
            last_slope: slope - curvature.clone() * (skew - int(2)),
            curvature,
            variance: squares / (line.count.clone() - int(2)),
        })
    }
}

/// The mean error in ln y, for a tail whose area lies a mean distance `reach` beyond the last sample.
/// It has three parts: ln y is curved, its slope at the last sample is not the tail's, and it is noisy.
pub(super) fn relative_error<T: RealField>(
    drift: Option<Drift<T>>,
    rate: &T,
    is_fitted: bool,
    reach: T,
) -> T {
    // Nothing speaks against a rate that was given, and nothing for one from two samples.
    let Some(Drift { unit, xx, last_slope, curvature, variance }) = drift else {
        return count(is_fitted.into());
    };
    let reach = reach / unit.clone();
    let square = reach.clone().powi(2);
    let scatter = variance * (T::one() + square.clone() / xx);
    // Under an exponential, the mean square distance is twice the square of the mean.
    let curved = curvature.abs() * square * int(2) * ratio(CURVATURE_MARGIN.0, CURVATURE_MARGIN.1);
    let tilted = (last_slope + rate.clone() * unit).abs() * reach;
    let noisy = if scatter.is_zero() { scatter } else { scatter.sqrt() * int(DEVIATIONS) };
    Some(curved + tilted + noisy).filter(T::is_finite).unwrap_or_else(T::one)
}
