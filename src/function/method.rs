//! The rule for a function, and its steps.

use simba::scalar::RealField;

use crate::choice::choice;
use crate::scalar::{approximate, is_nan, ordered};
use crate::{Error, Result};

const MAX_STEPS: usize = 100_000_000;

choice! {
    /// How to integrate a function.
    ///
    /// ```
    /// use nlquad::function::{Integrator, Rule};
    ///
    /// let mut ladder = Integrator::new().rule(Rule::Ladder);
    /// let area = ladder.integrate(|x: f64| x.cosh(), 0.0, 1.0)?;
    /// assert!((area.value - 1_f64.sinh()).abs() <= area.error);
    /// assert_eq!("ladder".parse(), Ok(area.rule));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    Rule "rule" {
        /// The ladder where the integrand proves to be a member of the family, Gauss-Legendre where it
        /// is smooth, and the double-exponential rule elsewhere. With a count of steps, the three-point rule.
        Auto "auto",
        /// The family's two-point rule on n equal [steps](super::Integrator::steps), from n + 1 points.
        TwoPoint "two-point",
        /// The family's three-point rule on n equal steps, from 2n + 1 points.
        ThreePoint "three-point",
        /// The composite two-point rule, extrapolated to a step of zero. It needs a finite range,
        /// and an integrand that is finite at both ends.
        Ladder "ladder",
        /// The trapezoid after a change of variable that crowds the points toward the ends. It
        /// takes singular ends and infinite ranges, and uses no family.
        DoubleExponential "double-exponential",
        /// Gauss-Legendre rules on parts that are halved as needed. It needs a finite range, and an
        /// integrand that is smooth up to both ends.
        GaussLegendre "gauss-legendre",
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Method {
    pub rule: Rule,
    /// Once `check` has passed, the composite rules have them and no other does.
    pub steps: Option<usize>,
}

impl Method {
    pub fn new(rule: Rule, steps: Option<usize>) -> Self {
        match (rule, steps) {
            (Rule::Auto, Some(_)) => Self { rule: Rule::ThreePoint, steps },
            (Rule::TwoPoint | Rule::ThreePoint, None) => Self { rule, steps: Some(1) },
            _ => Self { rule, steps },
        }
    }

    /// Refuses steps, limits or break points that the rule cannot take.
    #[inline]
    pub fn check<T: RealField>(self, limits: [&T; 2], points: &[T], has_q: bool) -> Result<()> {
        let Self { rule, steps } = self;
        if has_q && steps.is_none() {
            let reason = "a mean serves the composite rules; give `steps`, or set `rule` to two-point or three-point";
            return Err(Error::argument("q", reason));
        }
        if steps.is_some() && !points.is_empty() {
            let reason =
                format!("{rule} takes equal steps; leave out `points`, or choose another rule");
            return Err(Error::argument("points", reason));
        }
        if steps.is_some()
            && matches!(rule, Rule::Ladder | Rule::DoubleExponential | Rule::GaussLegendre)
        {
            let reason = format!(
                "{rule} chooses its own; leave out `steps`, or use two-point or three-point"
            );
            return Err(Error::argument("steps", reason));
        }
        if let Some(steps) = steps.filter(|steps| !(1..=MAX_STEPS).contains(steps)) {
            let reason = format!("{steps} is out of range; give 1 to {MAX_STEPS}");
            return Err(Error::argument("steps", reason));
        }
        if limits.into_iter().any(is_nan) {
            let reason = "it is not a number; give a number or an infinity";
            return Err(Error::argument("limit", reason));
        }
        let (lower, upper) = ordered(limits[0].clone(), limits[1].clone());
        if let Some(point) = points.iter().find(|&x| !(lower <= *x && *x <= upper && x.is_finite()))
        {
            let reason = format!(
                "{:?} is outside the range; give finite points between the limits",
                approximate(point)
            );
            return Err(Error::argument("points", reason));
        }
        let takes_infinity = matches!(rule, Rule::Auto | Rule::DoubleExponential);
        if !takes_infinity && !limits.into_iter().all(T::is_finite) {
            let also = if steps.is_some() { ", without `steps`" } else { "" };
            let reason =
                format!("{rule} needs finite limits; use auto or double-exponential{also}");
            return Err(Error::argument("rule", reason));
        }
        Ok(())
    }
}
