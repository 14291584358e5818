//! Powers of a straight line.

use simba::scalar::{RealField, SupersetOf};

use super::{Family, is_negated};
use crate::scalar::{
    approximate, exprel, far_exponent, int, is_constant, ln_ratio, lowered, may_have_derivatives,
    midpoint, ordered, parse_decimal, ratio, shown,
};
use crate::{Error, Result};

/// The curves ±(αx + β)^P, where αx + β ≥ 0.
///
/// They pass through two values of one sign, and through a zero if P > 0. A `Power<f64>` serves
/// every number type; give P in a wider type where f64 cannot hold it.
///
/// ```
/// use nlquad::{Family, Power};
///
/// // The mean of 1/x over [1, 2].
/// assert!((Power::new(-1.0)?.mean(1.0, 0.5) - 2_f64.ln()).abs() < 1e-15);
/// # Ok::<(), nlquad::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Power<P = f64>(P);

impl<P: RealField> Power<P> {
    /// The family of the exponent P, which must be finite and not 0.
    ///
    /// ```
    /// # use nlquad::Power;
    /// assert!(Power::new(-0.5).is_ok() && Power::new(0.0).is_err());
    /// ```
    pub fn new(exponent: P) -> Result<Self> {
        if exponent.is_finite() && exponent.clone().recip().is_finite() {
            return Ok(Self(exponent));
        }
        let reason = format!(
            "power={} has no inverse; give a finite exponent other than 0",
            shown(&exponent)
        );
        Err(Error::argument("family", reason))
    }

    fn exponent<T: SupersetOf<P>>(&self) -> T {
        T::from_subset(&self.0)
    }
}

pub(super) fn parse_exponent<T: RealField>(text: &str) -> Option<T> {
    match text.split_once('/') {
        Some((above, below)) => Some(parse_decimal::<T>(above)? / parse_decimal(below)?),
        None => parse_decimal(text),
    }
}

impl<P: RealField, T: RealField + SupersetOf<P>> Family<T> for Power<P> {
    fn shape(&self, u: T) -> T {
        power(u, self.exponent())
    }

    fn inverse(&self, y: T) -> T {
        power(y, self.exponent::<T>().recip())
    }

    fn antiderivative(&self, u: T) -> T {
        let raised = self.exponent::<T>() + T::one();
        if raised.is_zero() { u.ln() } else { power(u, raised.clone()) / raised }
    }

    fn name(&self) -> String {
        format!("power={}", approximate(&self.0))
    }

    fn is_mirrored(&self) -> bool {
        true
    }

    fn passes_through(&self, a: &T, b: &T) -> bool {
        let zero = T::zero();
        if a.is_zero() || b.is_zero() {
            return self.0 > P::zero();
        }
        (*a > zero && *b > zero) || (*a < zero && *b < zero)
    }

    fn mean(&self, a: T, b: T) -> T {
        if is_negated(self, &a, &b) {
            return -unsigned_mean(self.exponent(), -a, -b);
        }
        unsigned_mean(self.exponent(), a, b)
    }

    // The preimages may overflow, so work with their ratio, from the end where u is the larger.
    fn between(&self, a: T, b: T, t: T) -> T {
        let p: T = self.exponent();
        let starts_larger = (a.clone().abs() >= b.clone().abs()) == (p > T::zero());
        let rest = T::one() - t.clone();
        let (from, to, t, rest) = if starts_larger { (a, b, t, rest) } else { (b, a, rest, t) };
        if p.is_one() {
            return from * rest + to * t;
        }
        if to.is_zero() {
            return if rest.is_zero() {
                to
            } else {
                from * power(rest, p.clone()) + steepness(to, &p)
            };
        }
        let ln_shrinkage = ln_ratio(to, from.clone()) / p.clone();
        let change = t.clone() * ln_shrinkage.clone().exp_m1();
        let ln_u = if change > ratio(-1, 2) {
            change.ln_1p()
        } else {
            (rest + t * ln_shrinkage.exp()).ln()
        };
        from * (p * ln_u).exp()
    }

    fn slope(&self, u: T) -> T {
        let p: T = self.exponent();
        power(u, p.clone() - T::one()) * p
    }
}

// With l = ln(high/low) and E(x) = (eˣ - 1)/x, q1 = low E(l + l/P)/E(l/P): analytic at a tie and at
// P = -1. E(x) = eˣ E(-x) turns each argument negative, so that nothing overflows.
fn unsigned_mean<T: RealField>(p: T, a: T, b: T) -> T {
    let (low, high) = ordered(a, b);
    if low.is_zero() && p > T::zero() {
        // The straight line is the one member with a finite, nonzero derivative by a zero end.
        let line = p.is_one() || high.is_zero();
        return if line { midpoint(low, high) } else { steepness(low, &p) + high / (p + T::one()) };
    }
    if low < T::zero() {
        return crate::scalar::nan();
    }
    let inner = ln_ratio(high.clone(), low.clone()) / p.clone();
    let outer = inner.clone() * (p.clone() + T::one());
    if p > T::zero() {
        high * (exprel(-outer) / exprel(-inner))
    } else if p >= -T::one() {
        low * (exprel(outer) / exprel(inner))
    } else {
        let root = (inner.clone() * ratio(1, 2)).exp();
        high * root.clone() * root * (exprel(-outer) / exprel(inner))
    }
}

/// On dual numbers `powf` takes the logarithm of its base, which a 0 that stays 0 does not need.
fn power<T: RealField>(base: T, exponent: T) -> T {
    if let Some(n) = far_exponent(&base).filter(|_| base > T::zero()) {
        return lowered(base, n).powf(exponent.clone())
            * (exponent * T::ln_2() * int(n.into())).exp();
    }
    let is_still = may_have_derivatives::<T>() && base.is_zero() && is_constant(&base);
    let value = base.powf(exponent.clone());
    if is_still { T::from_subset(&0_f64.powf(approximate(&exponent))) } else { value }
}

/// For P > 1 a member rises infinitely fast with an end at `zero`. This is 0, with no derivative if that moves.
fn steepness<T: RealField>(zero: T, p: &T) -> T {
    if *p > T::one() && !is_constant(&zero) { zero.sqrt() } else { T::zero() }
}
