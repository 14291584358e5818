//! The calls on a `Quadrature`: the one place that joins a rule to a result.

mod across;
mod batch;
mod choice;
mod engine;
mod gradient;
mod logarithm;
mod periodic;
mod result;
mod tiles;

use std::sync::Arc;

use simba::scalar::RealField;

use self::choice::{Purpose, plan};
use self::periodic::Unfolded;
use super::data::{Batch, Quadrature, Samples, Scope};
use super::piece::Weight;
use super::reduce::{BatchIntegral, Curve, CurveBuilder, Integral, Segment, Tracer, finite};
use crate::Result;

impl<'a, T: RealField> Quadrature<'a, T> {
    /// Integrates y times a curve on a grid of its own, such as a filter's transmission. That is 0
    /// outside its range and in its gaps. Under every rule, the product of the two curves is integrated
    /// between the knots of both.
    ///
    /// ```
    /// # use nlquad::{Linear, Quadrature, Samples};
    /// let trapezoid = Quadrature::two_point(Linear);
    /// let filter = trapezoid.fit(&Samples::new(&[0.25, 0.5, 0.75], &[0.0, 1.0, 0.0])?)?;
    /// let passed = trapezoid.sampled_weight(filter).area(&Samples::uniform(1.0, &[8.0_f64, 4.0])?)?;
    /// assert!((passed - 1.5).abs() < 1e-15);
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn sampled_weight(self, weight: impl Into<Arc<Curve<'a, T>>>) -> Self {
        let curve: Arc<Curve<'a, T>> = weight.into();
        let knots = Some(curve.knots().into());
        let mut weighted = self.weight(move |x| curve.at(&x).unwrap_or_else(T::zero));
        weighted.knots = knots;
        weighted
    }

    /// For samples of ln y: the integral of y, with its logarithm for the `value`. Neither need be in the
    /// range of `T`, unless the family is the caller's own. -inf is a sample of 0, and a negative area is an error.
    ///
    /// The `error` is that of the logarithm. It gives no running integral and no error bar. Under `three-point`, the
    /// rounding of a panel's largest sample spreads over the panel, and can swamp a part that limits cut from its low end.
    ///
    /// ```
    /// # use nlquad::{Quadrature, Samples};
    /// let area = Quadrature::auto().log_integrate(&Samples::uniform(1.0, &[0.0, -2000.0])?)?;
    /// assert!((area.value + 2000_f64.ln()).abs() < 1e-14);
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn log_integrate(&self, ln_y: &Samples<'_, T>) -> Result<Integral<T>> {
        logarithm::integrate(self, ln_y)
    }

    /// The integral of the samples.
    ///
    /// ```
    /// # use nlquad::{Linear, Quadrature, Samples};
    /// let trapezoid = Quadrature::two_point(Linear);
    /// assert_eq!(trapezoid.integrate(&Samples::uniform(1.0, &[8.0, 4.0, 2.0])?)?.value, 9.0);
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn integrate(&self, samples: &Samples<'_, T>) -> Result<Integral<T>> {
        Ok(result::find(self, samples)?.named(|| self.base_family().name()))
    }

    /// Its value alone, without the warnings. That saves the name of the family, which on a short
    /// curve is all that most calls allocate.
    ///
    /// ```
    /// # use nlquad::{Linear, Quadrature, Samples};
    /// assert_eq!(Quadrature::two_point(Linear).area(&Samples::uniform(1.0, &[8.0, 4.0, 2.0])?)?, 9.0);
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn area(&self, samples: &Samples<'_, T>) -> Result<T> {
        Ok(result::find(self, samples)?.value)
    }

    /// The integrals of many curves: across them in vector lanes where they are short or lie side by
    /// side, and on threads as [`Batch::map`] is. No count of threads changes a bit of the result.
    /// Error bars may be one list for all curves, or laid out like y.
    ///
    /// ```
    /// # use nlquad::{Batch, Linear, Quadrature};
    /// let rows = Batch::uniform(1.0, &[8.0, 4.0, 3.0, 1.0], [2, 2, 1])?;
    /// assert_eq!(Quadrature::two_point(Linear).integrate_batch(&rows)?.values, [6.0, 2.0]);
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn integrate_batch(&self, batch: &Batch<'_, T>) -> Result<BatchIntegral<T>> {
        batch::integrate(self, batch)
    }

    /// The integral between each two neighbouring `edges`, which ascend and take the place of the limits.
    /// All follow one curve, with one head and one tail, so they add up to the whole.
    ///
    /// ```
    /// # use nlquad::{Linear, Quadrature, Samples};
    /// let samples = Samples::uniform(1.0, &[8.0, 4.0, 2.0])?;
    /// let bins = Quadrature::two_point(Linear).integrate_bins(&samples, &[0.0, 0.5, 2.0])?;
    /// assert_eq!([bins[0].value, bins[1].value], [3.5, 5.5]);
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn integrate_bins(
        &self,
        samples: &Samples<'_, T>,
        edges: &[T],
    ) -> Result<Vec<Integral<T>>> {
        result::bins(self, samples, edges)
    }

    /// The rule's [`Curve`], to ask for many values, integrals or quantiles.
    ///
    /// ```
    /// # use nlquad::{Exp, Quadrature, Samples};
    /// let curve = Quadrature::two_point(Exp).fit(&Samples::uniform(1.0, &[4.0, 1.0])?)?;
    /// assert_eq!(curve.value(0.5)?, 2.0);
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn fit(&self, samples: &Samples<'_, T>) -> Result<Curve<'a, T>> {
        if let Some(own) = Unfolded::of(self, samples)? {
            return own.options.fit(&own.samples()?);
        }
        let (plan, weight, mut curve) =
            (plan(self, samples, Purpose::Parts)?, Weight::new(self, 0)?, CurveBuilder::new());
        plan.visit_head(|piece, cuts| curve.add(piece, cuts, &weight))?;
        engine::each_piece_in_range(&plan, |piece, cuts| curve.add(piece, cuts, &weight))?;
        curve.finish(self, &plan)
    }

    /// The integrals of xⁿ y for n = 0..=`highest`, on one curve. A weight and a moment multiply all.
    ///
    /// ```
    /// # use nlquad::{Exp, Quadrature, Samples};
    /// let y = [0.0, 1.0, 2.0, 3.0].map(|x: f64| (-x).exp());
    /// let to_infinity = Quadrature::two_point(Exp).to(f64::INFINITY);
    /// let factorials = to_infinity.moments(&Samples::uniform(1.0, &y)?, 4)?;
    /// assert!((factorials[4] - 24.0).abs() < 1e-13);
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn moments(&self, samples: &Samples<'_, T>, highest: usize) -> Result<Vec<T>> {
        if let Some(own) = Unfolded::of(self, samples)? {
            return own.options.moments(&own.samples()?, highest);
        }
        result::moments(&plan(self, samples, Purpose::Parts)?, highest)
    }

    /// The same moments, each with its error and its error bar, at the cost of a pass for each.
    ///
    /// ```
    /// # use nlquad::{Linear, Quadrature, Samples};
    /// let with_bars = Quadrature::two_point(Linear).sigma(&[3.0, 4.0]);
    /// let moments = with_bars.integrate_moments(&Samples::uniform(2.0, &[8.0, 4.0])?, 1)?;
    /// assert_eq!(moments[0].sigma, Some(5.0));
    /// assert!((moments[1].sigma.unwrap() - 8.0_f64).abs() < 4e-15);
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn integrate_moments(
        &self,
        samples: &Samples<'_, T>,
        highest: usize,
    ) -> Result<Vec<Integral<T>>> {
        let Weight { lowest, highest, .. } = Weight::new(self, highest)?;
        (lowest..=highest).map(|n| self.clone().moment(n).integrate(samples)).collect()
    }

    /// The derivative of the integral by each y, head and tail included, in O(n). Choices that
    /// depend on the samples, such as the count of them in a fitted tail, are held fixed.
    ///
    /// ```
    /// # use nlquad::{Linear, Quadrature, Samples};
    /// let samples = Samples::uniform(3.0, &[8.0_f64, 4.0, 2.0])?;
    /// let simpson = Quadrature::three_point(Linear).gradient(&samples)?;
    /// assert!(simpson.iter().zip([1.0, 4.0, 1.0]).all(|(found, weight)| (found - weight).abs() < 1e-14));
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn gradient(&self, samples: &Samples<'_, T>) -> Result<Vec<T>> {
        if let Some(own) = Unfolded::of(self, samples)? {
            return finite(own.gradient(&own.options, &Scope::new(self, samples)?.record)?);
        }
        finite(gradient::gradient(&plan(self, samples, Purpose::Area)?)?)
    }

    /// Points on the rule's curve, for drawing it: `steps` + 1 to an interval.
    ///
    /// ```
    /// # use nlquad::{Exp, Quadrature, Samples};
    /// let segments = Quadrature::two_point(Exp).trace(&Samples::uniform(1.0, &[4.0, 1.0])?, 2)?;
    /// assert_eq!(segments[0].points[1], (0.5, 2.0));
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn trace(&self, samples: &Samples<'_, T>, steps: usize) -> Result<Vec<Segment<T>>> {
        if let Some(own) = Unfolded::of(self, samples)? {
            return own.options.trace(&own.samples()?, steps);
        }
        let plan = plan(self, samples, Purpose::Area)?;
        let mut tracer = Tracer::new(&plan, steps);
        engine::each_piece(&plan, 0..plan.record.last(), &mut |piece| {
            tracer.add_piece(piece);
            Ok(())
        })?;
        Ok(tracer.finish())
    }
}
