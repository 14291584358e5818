//! The paper's numerical experiments.

use simba::scalar::RealField;

use super::reference::{Reference, reference};
use super::{AnyFamily, Dual, Step};
use crate::expression::Expression;
use crate::family::TypedMean;
use crate::rule::three_point_mean;
use crate::scalar::{Sum, approximate, count, epsilon, int, midpoint};
use crate::{Error, Family, Linear, Result, family_named};

/// What [`compare`] measured.
///
/// ```
/// # use nlquad::{Expression, theory::compare};
/// let found = compare("exp", &Expression::parse("cosh(x)", &["x"])?, 0.0, 0.5)?;
/// assert!((found.integral - 0.5_f64.sinh()).abs() < 1e-15);
/// # Ok::<(), nlquad::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Comparison {
    /// The integral over the whole range.
    pub integral: f64,
    /// The two-point rule against the trapezoid.
    pub two_point: Experiment,
    /// The three-point rule against Simpson's.
    pub three_point: Experiment,
}

/// The trials of one rule in a [`Comparison`].
///
/// ```
/// # use nlquad::{Expression, theory::compare};
/// let found = compare("exp", &Expression::parse("cosh(x)", &["x"])?, 0.0, 0.5)?;
/// assert_eq!(found.two_point.convergence.last().unwrap().steps, 64);
/// # Ok::<(), nlquad::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Experiment {
    /// Single steps from the lower limit: the whole range, then 12 widths that fall as 5, 2, 1.
    pub one_step: Vec<Trial>,
    /// The whole range in 1 to 64 steps.
    pub convergence: Vec<Trial>,
    /// The width at which `one_step` stops short, if rounding hides both rules' errors from there on.
    pub hidden_from: Option<f64>,
}

/// A family's rule and its linear counterpart on the same steps, in an [`Experiment`].
///
/// ```
/// # use nlquad::{Expression, theory::compare};
/// let found = compare("exp", &Expression::parse("1/(exp(x)-1)", &["x"])?, 1.5, 2.0)?;
/// assert!(found.two_point.one_step.iter().all(|trial| trial.ratio.unwrap() < 0.2));
/// # Ok::<(), nlquad::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Trial {
    /// The width of a step.
    pub h: f64,
    /// The count of steps.
    pub steps: usize,
    /// The family's rule.
    pub nonlinear: Outcome,
    /// The trapezoid or Simpson's rule.
    pub linear: Outcome,
    /// The first error over the second, if both are known.
    pub ratio: Option<f64>,
    /// An estimate of what rounding and the reference integral contribute to either error.
    pub noise: f64,
    /// How many intervals took the linear family, since the other does not pass through their ends.
    pub linear_intervals: usize,
    /// For a single step of the family's two-point rule, the three bounds of Theorem 1 as an [`Outcome`] has
    /// them: [`Step::remainder_bound`], [`Step::curvature_bound`] and [`Step::green_bound`].
    pub bounds: [Option<f64>; 3],
}

/// How one rule did in a [`Trial`]. Errors and bounds are relative to the integral of |f|.
///
/// ```
/// # use nlquad::{Expression, theory::compare};
/// let found = compare("exp", &Expression::parse("x^2", &["x"])?, 1.0, 2.0)?;
/// let trapezoid = &found.two_point.one_step[0].linear;
/// assert!(trapezoid.value == 2.5 && (trapezoid.error.unwrap() - 1.0 / 14.0).abs() < 1e-15);
/// # Ok::<(), nlquad::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// The rule's value.
    pub value: f64,
    /// The size of its error, if that is at least 100 times the [noise](Trial::noise).
    pub error: Option<f64>,
    /// For a single step, [`Step::curvature_bound`] or [`Step::three_point_bound`], if the
    /// derivatives are finite and f64 resolves them.
    pub bound: Option<f64>,
}

const WIDTHS: usize = 12;
const STEP_COUNTS: [usize; 12] = [1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64];

/// Measures the rules of a [named family](family_named) and the linear rules on an expression in
/// one variable, over [a, b]. Rules and errors are worked out in `T`, against a Gauss rule.
///
/// ```
/// use nlquad::{Expression, theory::compare};
///
/// let f = Expression::parse("exp(-x) + exp(-2*x)/2", &["x"])?;
/// let result = compare("exp", &f, 0.0, 0.5)?;
/// assert!((result.two_point.one_step[0].ratio.unwrap() - 0.109294).abs() < 1e-6);
/// assert!(result.three_point.hidden_from.is_some()); // f64 runs out; an `Mp` does not
/// # Ok::<(), nlquad::Error>(())
/// ```
pub fn compare<T: RealField>(
    family: &str,
    integrand: &Expression,
    a: T,
    b: T,
) -> Result<Comparison> {
    measure(family, None, integrand, a, b)
}

/// [`compare`] for the rules of a mean `q` of two variables, whose ties are taken as limits. The second and
/// third bounds need a shape, and are given where `q` is the mean of the `family`.
///
/// ```
/// use nlquad::{Expression, theory::compare_mean};
///
/// let (q, f) = (Expression::parse("sqrt(a*b)", &["a", "b"])?, Expression::parse("1/x^2", &["x"])?);
/// let result = compare_mean("exp", &q, &f, 1.0, 2.0)?;
/// assert_eq!(result.two_point.convergence[0].nonlinear.value, 0.5);
/// # Ok::<(), nlquad::Error>(())
/// ```
pub fn compare_mean<T: RealField>(
    family: &str,
    q: &Expression,
    integrand: &Expression,
    a: T,
    b: T,
) -> Result<Comparison> {
    measure(family, Some(q), integrand, a, b)
}

fn measure<T: RealField>(
    family: &str,
    q: Option<&Expression>,
    integrand: &Expression,
    a: T,
    b: T,
) -> Result<Comparison> {
    let (low, high) = (approximate(&a), approximate(&b));
    if !(low < high && (high - low).is_normal()) {
        let reason =
            format!("{low:?} to {high:?} is no range; give finite limits, the lower first");
        return Err(Error::argument("limits", reason));
    }
    let function = integrand.function::<T>();
    let f = |x: &T| {
        let y = function(std::slice::from_ref(x));
        let failure = || Error::NotFinite { name: "integrand", x: format!("{:?}", approximate(x)) };
        y.is_finite().then_some(y).ok_or_else(failure)
    };
    let (shaped, dual_shaped) = (family_named::<T>(family)?, family_named::<Dual>(family)?);
    let typed = q.map(|q| (TypedMean::<T>::new(q), TypedMean::<Dual>::new(q)));
    let (family, dual_family): (&dyn Family<T>, AnyFamily) = match &typed {
        Some((own, dual)) => (own, dual),
        None => (&shaped, &dual_shaped),
    };
    let bench = Bench { family, dual_family, shaped: &dual_shaped, integrand, f: &f, a };

    let whole = bench.span(b)?;
    let Reference { integral, size, .. } = &whole.reference;
    if !(size.is_zero() || approximate(size).is_normal()) {
        return Err(Error::Overflow);
    }
    let integral = approximate(integral);
    let mut spans = vec![whole];
    for h in widths::<T>(high - low) {
        spans.push(bench.span(bench.a.clone() + h)?);
    }
    Ok(Comparison {
        integral,
        two_point: bench.experiment(Rule::TwoPoint, &spans)?,
        three_point: bench.experiment(Rule::ThreePoint, &spans)?,
    })
}

/// Round widths below the range's own.
fn widths<T: RealField>(range: f64) -> impl Iterator<Item = T> {
    let decades = (i32::MIN..=range.log10().floor() as i32).rev();
    let all = decades.flat_map(|decade| [5, 2, 1].map(|n| int::<T>(n) * int::<T>(10).powi(decade)));
    all.filter(move |h| approximate(h) < 0.8 * range).take(WIDTHS)
}

#[derive(Clone, Copy, PartialEq)]
enum Rule {
    TwoPoint = 1,
    ThreePoint = 2,
}

/// A range from the lower limit.
struct Span<T> {
    end: T,
    reference: Reference<T>,
}

struct Bench<'a, T> {
    family: &'a dyn Family<T>,
    dual_family: AnyFamily<'a>,
    /// The same, or beside a typed mean the family that was named.
    shaped: AnyFamily<'a>,
    integrand: &'a Expression,
    f: &'a dyn Fn(&T) -> Result<T>,
    a: T,
}

impl<T: RealField> Bench<'_, T> {
    fn span(&self, end: T) -> Result<Span<T>> {
        // The rules need the ends, and a pole there is better named than searched for.
        (self.f)(&self.a).and((self.f)(&end))?;
        Ok(Span { reference: reference(self.f, &self.a, &end)?, end })
    }

    fn experiment(&self, rule: Rule, spans: &[Span<T>]) -> Result<Experiment> {
        let single = |span| self.trial(rule, span, 1, true);
        let mut one_step = spans.iter().map(single).collect::<Result<Vec<_>>>()?;
        let shows = |trial: &Trial| trial.nonlinear.error.or(trial.linear.error).is_some();
        let shown = one_step.iter().rposition(shows).map_or(0, |last| last + 1);
        let hidden_from = one_step.get(shown).map(|trial| trial.h);
        one_step.truncate(shown);
        let composite = |&steps| self.trial(rule, &spans[0], steps, false);
        let convergence = STEP_COUNTS.iter().map(composite).collect::<Result<_>>()?;
        Ok(Experiment { one_step, convergence, hidden_from })
    }

    fn trial(&self, rule: Rule, span: &Span<T>, steps: usize, is_bounded: bool) -> Result<Trial> {
        let width = span.end.clone() - self.a.clone();
        let (h, intervals) = (width.clone() / count(steps), steps * rule as usize);
        let inner = |k| self.a.clone() + width.clone() * count(k) / count(intervals);
        let x: Vec<T> = (0..intervals).map(inner).chain([span.end.clone()]).collect();
        let y = x.iter().map(|x| self.sample(x)).collect::<Result<Vec<T>>>()?;
        let panels = || y.windows(rule as usize + 1).step_by(rule as usize);
        let is_joined = |family: &dyn Family<T>, y: &[T]| {
            (0..y.len()).all(|k| y[..k].iter().all(|a| family.passes_through(a, &y[k])))
        };
        let area = |family: &dyn Family<T>| {
            let mean = |y: &[T]| match (if is_joined(family, y) { family } else { &Linear }, y) {
                (family, [y0, y1, y2]) => three_point_mean(family, [y0, y1, y2].map(T::clone)),
                (family, _) => family.mean(y[0].clone(), y[1].clone()),
            };
            Sum::of(panels().map(mean)) * h.clone()
        };
        let areas = [area(self.family), area(&Linear)];
        let linear_intervals =
            panels().filter(|y| !is_joined(self.family, y)).count() * rule as usize;

        // Rounding moves each mean by a few ε of itself, and each node by ε of x.
        let Reference { integral, size, uncertainty } = &span.reference;
        let variation = Sum::of(y.windows(2).map(|y| (y[1].clone() - y[0].clone()).abs()));
        let reach = midpoint(self.a.clone().abs(), span.end.clone().abs());
        let noise =
            epsilon::<T>() * (size.clone() * int(4) + variation * reach) + uncertainty.clone();
        let error = |area: &T| {
            let error = (area.clone() - integral.clone()).abs();
            (error > noise.clone() * int(100)).then(|| approximate(&(error / size.clone())))
        };

        let gap = approximate(&((areas[1].clone() - areas[0].clone()) / h.clone()));
        let outcome = |area: &T, families: [AnyFamily; 2], gap, is_full| {
            let error = error(area);
            let bounds = (is_bounded && error.is_some())
                .then(|| self.bounds(rule, families, (&h, gap), is_full));
            let bounds = bounds
                .unwrap_or_default()
                .map(|bound| bound.map(|bound| bound / approximate(size)));
            (Outcome { value: approximate(area), error, bound: bounds[1] }, bounds)
        };
        let families: [AnyFamily; 2] =
            if linear_intervals > 0 { [&Linear; 2] } else { [self.dual_family, self.shaped] };
        let (nonlinear, bounds) = outcome(&areas[0], families, gap, true);
        let (linear, _) = outcome(&areas[1], [&Linear; 2], 0.0, false);
        let bounds = if rule == Rule::TwoPoint { bounds } else { [None; 3] };
        let ratio = nonlinear.error.zip(linear.error).map(|(above, below)| above / below);
        let noise = approximate(&(noise / size.clone()));
        Ok(Trial {
            h: approximate(&h),
            steps,
            nonlinear,
            linear,
            ratio,
            noise,
            linear_intervals,
            bounds,
        })
    }

    /// What rounding leaves of cos π/2 is 0: moving x by a few ε changes it wholly.
    fn sample(&self, x: &T) -> Result<T> {
        let (y, beside) = ((self.f)(x)?, x.clone() * (T::one() - epsilon::<T>() * int(4)));
        let is_lost = |other: T| (other - y.clone()).abs() * int(2) > y.clone().abs();
        Ok(if (self.f)(&beside).is_ok_and(is_lost) { T::zero() } else { y })
    }

    /// Those of Theorem 1, all or only the second; or in its place that of Theorem 2, where `gap` is Simpson's
    /// mean minus the rule's.
    fn bounds(
        &self,
        rule: Rule,
        [own, shaped]: [AnyFamily; 2],
        (h, gap): (&T, f64),
        is_full: bool,
    ) -> [Option<f64>; 3] {
        let (a, h, integrand) = (approximate(&self.a), approximate(h), self.integrand.nested());
        let step = |family| {
            Step::new(family, |x| integrand(&[x]), a, h)
                .ok()
                .filter(|_| h > f64::EPSILON.sqrt() * a.abs())
        };
        let Some(of_mean) = step(own) else { return [None; 3] };
        if rule == Rule::ThreePoint {
            return [None, of_mean.three_point_bound_from(gap).ok(), None];
        }
        let of_shape = step(shaped).filter(|step| step.has_mean_of(&of_mean));
        let bounds = [
            is_full.then(|| of_mean.remainder_bound()),
            of_shape.as_ref().map(Step::curvature_bound),
            of_shape.as_ref().filter(|_| is_full).map(Step::own_green_bound),
        ];
        bounds.map(|bound| bound?.ok().filter(|&bound| bound > 100.0 * of_mean.member_noise()))
    }
}
