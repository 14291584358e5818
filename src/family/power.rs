//! Powers of a straight line.

use simba::scalar::{RealField, SupersetOf};

use super::{Family, is_negated};
use crate::scalar::{approximate, exprel, ln_ratio, midpoint, ordered, parse_decimal, ratio};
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
        let reason =
            format!("power={exponent} has no inverse; give a finite exponent other than 0");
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
        u.powf(self.exponent())
    }

    fn inverse(&self, y: T) -> T {
        y.powf(self.exponent::<T>().recip())
    }

    fn antiderivative(&self, u: T) -> T {
        let raised = self.exponent::<T>() + T::one();
        if raised.is_zero() { u.ln() } else { u.powf(raised.clone()) / raised }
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
            // On dual numbers `powf` takes the logarithm of its base.
            return if rest.is_zero() { to } else { from * rest.powf(p) };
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
        u.powf(p.clone() - T::one()) * p
    }
}

// With l = ln(high/low) and E(x) = (eˣ - 1)/x, q1 = low E(l + l/P)/E(l/P): analytic at a tie and at
// P = -1. E(x) = eˣ E(-x) turns each argument negative, so that nothing overflows.
fn unsigned_mean<T: RealField>(p: T, a: T, b: T) -> T {
    let (low, high) = ordered(a, b);
    if low.is_zero() && p > T::zero() {
        // The straight line is the one member with a finite, nonzero derivative by a zero end.
        let line = p.is_one() || high.is_zero();
        return if line { midpoint(low, high) } else { high / (p + T::one()) };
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
