//! The plot of `nlquad decompose`: for each curve, the fit and its residuals side by side.

use nlquad::pade_laplace::{Decomposition, Residual};

use crate::curves::title;
use crate::plot::{Layer, Mark, Panel};
use crate::precision::Number;
use crate::table::Curve;

const STEPS: u32 = 400;

pub fn panels<T: Number>(curve: &Curve<'_, T>, found: &Decomposition<T>) -> [Panel; 2] {
    let against_x = |y: &dyn Fn(&Residual<T>) -> T| -> Vec<(f64, f64)> {
        let point = |at: &Residual<T>| (curve.abscissa(at.index).to_f64(), y(at).to_f64());
        found.residuals.iter().map(point).collect()
    };
    let samples = against_x(&|at| curve.y[at.index].clone());
    let (first, last) = (samples[0].0, samples[samples.len() - 1].0);
    let line = |y: &dyn Fn(T) -> T| -> Vec<(f64, f64)> {
        // The steps are shortest at the start, where the fast terms are.
        let x = |k| first + (last - first) * (f64::from(k) / f64::from(STEPS)).powi(2);
        (0..=STEPS).map(x).map(|x| (x, y(T::from_subset(&x)).to_f64())).collect()
    };
    let sum = line(&|x| found.at(x));

    // A log axis shows each term as a straight line, but must not hide much that is negative.
    let positive = || samples.iter().map(|point| point.1).filter(|y| *y > 0.0);
    let least = positive().fold(f64::INFINITY, f64::min);
    let is_log = found.terms.iter().all(|term| term.amplitude > T::zero())
        && positive().count() * 20 >= samples.len() * 19
        && positive().any(|y| y > 20.0 * least);
    let visible = |mut points: Vec<(f64, f64)>| {
        points.retain(|point| !is_log || point.1 > least / 2.0);
        points
    };

    let mut fit = Panel::new(&title(curve), curve.x_name, &curve.column).with(Layer::new(
        Mark::Dots,
        5,
        "samples",
        samples.clone(),
    ));
    for (k, term) in found.terms.iter().enumerate() {
        let mut alone = found.clone();
        (alone.terms, alone.background) = (vec![term.clone()], None);
        let points = visible(line(&|x| alone.at(x)));
        let label = format!("rate {}", term.rate.text(Some(3)));
        fit = fit.with(Layer::new(Mark::Dashes, (k + 1) % 5, &label, points));
    }
    if let Some(level) = &found.background {
        fit =
            fit.with(Layer::new(Mark::Dashes, 6, "background", visible(line(&|_| level.clone()))));
    }
    fit = fit.with(Layer::new(Mark::Line, 6, "sum", visible(sum)));

    let scaled = against_x(&|at| at.value.clone() / at.sigma.clone());
    let residuals = Panel::new("residuals", curve.x_name, "(sample - sum) / standard deviation")
        .with(Layer::new(Mark::Dots, 5, "", scaled))
        .with(Layer::new(Mark::Line, 6, "", vec![(first, 0.0), (last, 0.0)]));
    [if is_log { fit.log_y() } else { fit }, residuals]
}
