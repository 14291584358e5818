//! The families that have no parameter.

use simba::scalar::RealField;

use super::{Family, Kind};
use crate::scalar::{exponential_at, ln_ratio, log_mean, midpoint, ratio};

/// The exponentials ±e^(αx + β), which pass through two nonzero values of one sign.
///
/// ```
/// use nlquad::{Exp, Family};
///
/// assert!((Exp.mean(8.0, 4.0) - 4.0 / 2_f64.ln()).abs() < 1e-15);
/// assert!(!Exp.passes_through(&3.0, &0.0));
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Exp;

impl<T: RealField> Family<T> for Exp {
    fn shape(&self, u: T) -> T {
        u.exp()
    }
    fn inverse(&self, y: T) -> T {
        y.ln()
    }
    fn antiderivative(&self, u: T) -> T {
        u.exp()
    }
    fn name(&self) -> String {
        "exp".into()
    }
    fn is_mirrored(&self) -> bool {
        true
    }
    fn passes_through(&self, a: &T, b: &T) -> bool {
        let zero = T::zero();
        (*a > zero && *b > zero) || (*a < zero && *b < zero)
    }
    fn mean(&self, a: T, b: T) -> T {
        log_mean(a, b)
    }
    fn between(&self, a: T, b: T, t: T) -> T {
        exponential_at(&[a.clone(), b.clone()], ln_ratio(b, a), t)
    }
    fn slope(&self, u: T) -> T {
        u.exp()
    }
    fn kind(&self) -> Kind {
        Kind::Exp
    }
}

/// The straight lines. With them the two-point rule is the trapezoid, and the three-point Simpson's.
///
/// ```
/// use nlquad::{Family, Linear};
///
/// assert_eq!(Linear.mean(3.0, -1.0), 1.0);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Linear;

impl<T: RealField> Family<T> for Linear {
    fn shape(&self, u: T) -> T {
        u
    }
    fn inverse(&self, y: T) -> T {
        y
    }
    fn antiderivative(&self, u: T) -> T {
        u.clone() * u * ratio(1, 2)
    }
    fn name(&self) -> String {
        "linear".into()
    }
    fn passes_through(&self, _: &T, _: &T) -> bool {
        true
    }
    fn mean(&self, a: T, b: T) -> T {
        midpoint(a, b)
    }
    fn slope(&self, _: T) -> T {
        T::one()
    }
    fn kind(&self) -> Kind {
        Kind::Linear
    }
}

/// The curves sinh(αx + β): straight where |y| is well below 1, exponential well above it.
///
/// They pass through any two values, but the result depends on the unit of y.
///
/// ```
/// use nlquad::{Family, Sinh};
///
/// let exact = (2_f64.cosh() - 1_f64.cosh()) / 3.0;
/// assert!((Sinh.mean((-1_f64).sinh(), 2_f64.sinh()) - exact).abs() < 1e-15);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Sinh;

impl<T: RealField> Family<T> for Sinh {
    fn shape(&self, u: T) -> T {
        u.sinh()
    }
    fn inverse(&self, y: T) -> T {
        y.asinh()
    }
    fn antiderivative(&self, u: T) -> T {
        u.cosh()
    }
    fn name(&self) -> String {
        "sinh".into()
    }
    fn passes_through(&self, _: &T, _: &T) -> bool {
        true
    }
    // With A = eᵘ and B = eᵛ for the preimages, (cosh v - cosh u)/(v - u) = (a + b) L(A, B)/(A + B).
    // Nothing in that cancels but a + b, which is exact when it does.
    fn mean(&self, a: T, b: T) -> T {
        let middle = midpoint(a.clone(), b.clone());
        if middle < T::zero() {
            return -self.mean(-a, -b);
        }
        let (start, end) = (half_exp_asinh(a), half_exp_asinh(b));
        middle * (log_mean(start.clone(), end.clone()) / midpoint(start, end))
    }
    fn slope(&self, u: T) -> T {
        u.cosh()
    }
}

/// e^(asinh y)/2 = (y + √(1 + y²))/2, without cancellation or overflow.
fn half_exp_asinh<T: RealField>(y: T) -> T {
    if y < T::zero() {
        return ratio::<T>(1, 4) / half_exp_asinh(-y);
    }
    let root = if y > T::one() {
        y.clone() * (T::one() + y.clone().recip().powi(2)).sqrt()
    } else {
        (T::one() + y.clone().powi(2)).sqrt()
    };
    midpoint(y, root)
}
