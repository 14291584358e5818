//! The error bounds of Theorems 1 and 2, and the leading error of Lemma 1.

use std::fmt;

use num_dual::Dual2_64;
use simba::scalar::ComplexField;

use super::supremum::supremum;
use super::{AnyFamily, Dual, Dual4, constant, derivatives, green, largest, variable};
use crate::family::{Kind, is_negated};
use crate::rule::three_point_mean;
use crate::scalar::ln_ratio;
use crate::{Error, Family, Linear, Result};

/// One step [a, a + h] of an integrand under a family's rules, and the bounds on their errors.
///
/// With [`Linear`] the bounds are the classical ones of the trapezoid and Simpson's rule.
///
/// Derivatives are automatic. Each supremum is the largest value found on 257 even points and by
/// golden section about the 8 highest peaks among them. That is no proof: a spike between two of
/// the points goes unseen, and so does a kink, for which the theorems do not hold. Rounding errors
/// of the rule are not included.
///
/// ```
/// use nlquad::theory::{Dual4, DualNum, Step};
/// use nlquad::{Exp, Linear, log_mean};
///
/// let f = |x: Dual4| x.cosh();
/// let error = 0.5 * log_mean(1_f64.cosh(), 1.5_f64.cosh()) - (1.5_f64.sinh() - 1_f64.sinh());
/// let step = Step::new(Exp, f, 1.0, 0.5)?;
/// assert!(error < step.curvature_bound()? && step.curvature_bound()? < 1.5 * error);
///
/// let trapezoid = Step::new(Linear, f, 1.0, 0.5)?.curvature_bound()?;
/// assert!((trapezoid - 0.125 / 12.0 * 1.5_f64.cosh()).abs() < 1e-16);
/// # Ok::<(), nlquad::Error>(())
/// ```
pub struct Step<'a> {
    family: Box<dyn Family<Dual> + 'a>,
    integrand: Box<dyn Fn(Dual4) -> Dual4 + 'a>,
    a: f64,
    h: f64,
    /// The integrand at a and at a + h.
    ends: [Dual; 2],
}

impl fmt::Debug for Step<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Step").field("a", &self.a).field("h", &self.h).finish_non_exhaustive()
    }
}

impl<'a> Step<'a> {
    /// The step of width `h` > 0 from `a`. The family must pass through the values at its ends.
    ///
    /// ```
    /// # use nlquad::{Exp, theory::{DualNum, Step}};
    /// assert!(Step::new(Exp, |x| x.cos(), 0.0, 1.0).is_ok());
    /// assert!(Step::new(Exp, |x| x.cos(), 0.0, 2.0).is_err());
    /// ```
    pub fn new(
        family: impl Family<Dual> + 'a,
        integrand: impl Fn(Dual4) -> Dual4 + 'a,
        a: f64,
        h: f64,
    ) -> Result<Self> {
        if !((a + h).is_finite() && a + h > a) {
            let reason =
                format!("a = {a:?} and h = {h:?} make no step; give finite values, with h > 0");
            return Err(Error::argument("step", reason));
        }
        let (family, integrand) = (Box::new(family), Box::new(integrand));
        let mut step = Self { family, integrand, a, h, ends: [constant(0.0); 2] };
        step.ends[0] = constant(step.finite("integrand", 0.0, step.at(0.0)[0])?);
        step.ends[1] = step.joined(1.0)?;
        Ok(step)
    }

    /// Lemma 1: the h³ term of the two-point rule minus the integral, (q02 f'²/2 + f''/12) h³.
    ///
    /// ```
    /// # use nlquad::{Linear, theory::Step};
    /// // The trapezoid gives 1/2 for the 1/3 under x².
    /// assert!((Step::new(Linear, |x| x * x, 0.0, 1.0)?.leading_error()? - 1.0 / 6.0).abs() < 1e-16);
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn leading_error(&self) -> Result<f64> {
        let [f, slope, curvature, ..] = self.at(0.0);
        let [_, _, bent, _] = derivatives(self.family.mean(constant(f), variable(f, slope)));
        self.finite(DERIVATIVE, 0.0, self.h * (bent / 2.0 + curvature / 12.0))
    }

    /// Theorem 1, first bound on the two-point rule's error: h³/6 sup |N\[f\]|, from the remainder
    /// of its Taylor series in h.
    ///
    /// ```
    /// # use nlquad::{Exp, theory::{DualNum, Step}};
    /// assert!(Step::new(Exp, |x| x.exp(), 0.0, 1.0)?.remainder_bound()? < 1e-13);
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    // N[f](ξ) = f'' - (d/dξ)³ (ξ - a) q(f(a), f(ξ)). The chain rule makes the paper's six terms of it.
    pub fn remainder_bound(&self) -> Result<f64> {
        self.bound(1.0 / 6.0, &|t| {
            let [_, slope, second, third, _] = self.at(t);
            let s = variable(0.0, 1.0);
            let f = self.joined(t)? + s * (s * (s * (third / 6.0) + second / 2.0) + slope);
            Ok(second - derivatives((s + t) * self.family.mean(self.ends[0], f))[3])
        })
    }

    /// Theorem 1, second bound: h³/12 sup |f'' - p''|, for the family's member p through both ends.
    ///
    /// ```
    /// # use nlquad::{Linear, theory::Step};
    /// assert!((Step::new(Linear, |x| x * x, 0.0, 1.0)?.curvature_bound()? - 1.0 / 6.0).abs() < 1e-16);
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn curvature_bound(&self) -> Result<f64> {
        let member = |t| self.family.between(self.ends[0], self.ends[1], variable(t, 1.0));
        self.bound(1.0 / 12.0, &|t| Ok(self.at(t)[2] - derivatives(member(t))[2]))
    }

    /// Theorem 1, third bound: C sup |L f|, where C is the double integral of L's Green function.
    ///
    /// `p` > 0 and `q` ≥ 0 are functions of the shape's argument with -(p f\*')' + q f\* = 0. It is
    /// an error if they are not, since the bound would be false.
    ///
    /// ```
    /// use nlquad::theory::{Dual, Dual4, DualNum, Step};
    ///
    /// let step = Step::new(nlquad::Sinh, |x: Dual4| (x * 3.0).sinh(), -1.0, 1.5)?;
    /// let one = |_| Dual::from(1.0);
    /// assert!(step.green_bound(one, one)? < 1e-14);
    /// assert!(step.green_bound(one, |u| u * u).is_err());
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn green_bound(&self, p: impl Fn(Dual) -> Dual, q: impl Fn(Dual) -> Dual) -> Result<f64> {
        let [start, end] = self.ends;
        let sign = if is_negated(&self.family, &start, &end) { -1.0 } else { 1.0 };
        let [from, to] = self.ends.map(|y| self.family.inverse(y * sign).re);
        // P, P' and Q of the operator -(P w')' + Q w in t.
        let operator = |t: f64| {
            let (u, rate) = (from * (1.0 - t) + to * t, to - from);
            let [p, p_slope, q] = coefficients(&self.family, &p, &q, u)?;
            Ok([p, p_slope * rate, q * rate * rate])
        };
        let factor = green::constant(&|t| operator(t).map(|[p, _, q]| [p, q]))?;
        self.bound(factor, &|t| {
            let ([f, slope, curvature, ..], [p, p_slope, q]) = (self.at(t), operator(t)?);
            Ok(q * f - p * curvature - p_slope * slope)
        })
    }

    /// [`green_bound`](Self::green_bound) in closed form, for [`Exp`](crate::Exp) alone:
    /// (h/α² - 2 tanh(αh/2)/α³) sup |α² f - f''|, with α = ln(f(a + h)/f(a))/h.
    ///
    /// ```
    /// # use nlquad::{Exp, log_mean, theory::{DualNum, Step}};
    /// let error = log_mean(1_f64.cosh(), 2_f64.cosh()) - (2_f64.sinh() - 1_f64.sinh());
    /// assert!(error < Step::new(Exp, |x| x.cosh(), 1.0, 1.0)?.exp_green_bound()?);
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn exp_green_bound(&self) -> Result<f64> {
        if self.family.kind() != Kind::Exp {
            let reason = "the closed form holds for exp only; give p and q to `green_bound`";
            return Err(Error::argument("family", reason));
        }
        let growth = ln_ratio(self.ends[1].re, self.ends[0].re);
        self.bound(green::exp_constant(growth), &|t| {
            let [f, _, curvature, ..] = self.at(t);
            Ok(growth * growth * f - curvature)
        })
    }

    /// The third bound for any family: with p = 1 where f*''/f* is not negative, and else with q = 0.
    pub(super) fn own_green_bound(&self) -> Result<f64> {
        if self.family.kind() == Kind::Exp {
            return self.exp_green_bound();
        }
        let bending = |u: Dual| {
            let [shape, _, curvature, _] = derivatives(self.family.shape(variable(u.re, 1.0)));
            constant(if curvature == 0.0 { 0.0 } else { curvature / shape })
        };
        let flatness = |u: Dual| self.family.slope(u).abs().recip();
        self.green_bound(|_| constant(1.0), bending)
            .or_else(|_| self.green_bound(flatness, |_| constant(0.0)))
    }

    /// Theorem 2's bound on the three-point rule's error: h⁵/2880 sup |f⁽⁴⁾ - Ω|, with
    /// Ω = 2880 (Simpson's mean - q2)/h⁴. It does not vanish on the family's members.
    ///
    /// ```
    /// # use nlquad::{Linear, theory::{DualNum, Step}};
    /// // Simpson's rule gives 5/24 for the 1/5 under x⁴.
    /// let bound = Step::new(Linear, |x| x.powi(4), 0.0, 1.0)?.three_point_bound()?;
    /// assert!((bound - 1.0 / 120.0).abs() < 1e-17);
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn three_point_bound(&self) -> Result<f64> {
        let values = [self.ends[0], self.joined(0.5)?, self.ends[1]];
        let gap = three_point_mean(&Linear, values) - three_point_mean(&self.family, values);
        self.three_point_bound_from(gap.re)
    }

    /// The same from Simpson's mean minus q2, which a wider type knows better for a small step.
    pub(super) fn three_point_bound_from(&self, gap: f64) -> Result<f64> {
        self.bound(1.0 / 2880.0, &|t| Ok(self.at(t)[4] - 2880.0 * gap))
    }

    /// Whether the two families have one mean on the step, as far as its third derivatives by an end show.
    pub(super) fn has_mean_of(&self, other: &Self) -> bool {
        let [start, end] = self.ends.map(|y| y.re);
        let size = largest([start, end]);
        let [own, other] = [self, other]
            .map(|step| derivatives(step.family.mean(constant(start), variable(end, size))));
        !(0..4).any(|k| (own[k] - other[k]).abs() > 1e-6 * size.max(own[k].abs()))
    }

    /// What the rounding of the two end values may add to [`curvature_bound`](Self::curvature_bound).
    pub(super) fn member_noise(&self) -> f64 {
        let [start, end] = self.ends.map(|y| y.re);
        f64::EPSILON * self.h * ((end - start).abs() + f64::EPSILON * start.abs())
    }

    /// The integrand and four derivatives by t, where x = a + ht. Each carries its power of h.
    fn at(&self, t: f64) -> [f64; 5] {
        let x = Dual2_64::new(self.a + self.h * t, self.h, 0.0);
        let y = (self.integrand)(Dual4::new(x, self.h.into(), 0.0.into()));
        [y.re.re, y.re.v1, y.re.v2, y.v1.v2, y.v2.v2]
    }

    /// The integrand at t, if the family joins it to the start.
    fn joined(&self, t: f64) -> Result<Dual> {
        let y = constant(self.finite("integrand", t, self.at(t)[0])?);
        if self.family.passes_through(&self.ends[0], &y) {
            return Ok(y);
        }
        Err(unjoined(&self.family.name(), [(self.a, self.ends[0].re), (self.a + self.h * t, y.re)]))
    }

    fn bound(&self, factor: f64, g: &dyn Fn(f64) -> Result<f64>) -> Result<f64> {
        let bound = factor * supremum(&|t| self.finite(DERIVATIVE, t, g(t)?))? * self.h;
        if bound.is_finite() { Ok(bound) } else { Err(Error::Overflow) }
    }

    fn finite(&self, name: &'static str, t: f64, value: f64) -> Result<f64> {
        if value.is_finite() {
            return Ok(value);
        }
        Err(Error::NotFinite { name, x: format!("{:?}", self.a + self.h * t) })
    }
}

const DERIVATIVE: &str = "derivative of the integrand or of the family's member";

/// The error for two points (x, f(x)) through which the family does not pass.
fn unjoined(family: &str, [(x0, y0), (x1, y1)]: [(f64, f64); 2]) -> Error {
    let reason = format!(
        "no member of {family} joins f({x0:?}) = {y0:.3e} to f({x1:?}) = {y1:.3e}; choose a range \
         without a zero of the integrand, or a family such as sinh"
    );
    Error::argument("family", reason)
}

/// p, p' and q at u, if they are fit for the bound.
fn coefficients(
    family: AnyFamily,
    p: &dyn Fn(Dual) -> Dual,
    q: &dyn Fn(Dual) -> Dual,
    u: f64,
) -> Result<[f64; 3]> {
    let [p, p_slope, ..] = derivatives(p(variable(u, 1.0)));
    let q = q(constant(u)).re;
    let [shape, slope, curvature, _] = derivatives(family.shape(variable(u, 1.0)));
    let terms = [q * shape, -p * curvature, -p_slope * slope];
    // The last term of the size covers shapes whose curvature is a rounding error.
    let size = largest(terms) + (p * slope).abs() / u.abs().max(1.0);
    let fault = if !(p > 0.0 && q >= 0.0 && size.is_finite()) {
        "they must be finite, with p > 0 and q >= 0"
    } else if terms.iter().sum::<f64>().abs() > f64::EPSILON.sqrt() * size {
        "-(p f*')' + q f* must be 0 for the family's shape f*"
    } else {
        return Ok([p, p_slope, q]);
    };
    Err(Error::argument("p and q", format!("at {u:?} they are {p:?} and {q:?}; {fault}")))
}
