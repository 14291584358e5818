//! Functions that are 0/0 as written, in forms that keep their digits and their derivatives.

use simba::scalar::RealField;

use super::derivatives::{far_exponent, lowered, quotient};
use super::{epsilon, int, is_primitive, nan, ordered, ratio};

/// The logarithmic mean, (b - a)/ln(b/a): the mean of the exponential through `a` and `b`.
///
/// It is `a` at a tie, 0 if either value is 0, negative if both are, and NaN for opposite signs.
/// On f32 and f64 it is within 3 ULP over the whole range (`docs/accuracy.md` has the worst
/// inputs). On dual numbers the derivatives are right at and near a tie.
///
/// ```
/// use nlquad::log_mean;
///
/// assert_eq!(log_mean(7.0, 7.0), 7.0);
/// assert!((log_mean(0.1 + 0.2, 0.3_f64) - 0.3).abs() < 1e-16);
/// assert!((log_mean(1.0, 2.0) - std::f64::consts::LOG2_E).abs() < 1e-15);
/// assert!(log_mean(-1.0, 2.0_f64).is_nan());
/// ```
pub fn log_mean<T: RealField>(a: T, b: T) -> T {
    let (low, high) = ordered(a, b);
    let zero = T::zero();
    if low > zero && high > zero {
        positive_log_mean(low, high)
    } else if low < zero && high < zero {
        -positive_log_mean(-high, -low)
    } else if (low == zero && high.is_finite()) || (high == zero && low.is_finite()) {
        zero
    } else {
        nan()
    }
}

// The quotient is 0/0 at a tie, and its k-th derivative loses k times the digits that a and b
// share. With m = (a + b)/2 and z = (b - a)/(b + a), it is m z/atanh(z), and
// atanh(z)/z = 1 + z²/3 + z⁴/5 + ... is analytic at the tie.
fn positive_log_mean<T: RealField>(low: T, high: T) -> T {
    if !high.is_finite() {
        return high;
    }
    let difference = high.clone() - low.clone();
    let half_difference = difference.clone() * ratio(1, 2);
    let middle = low.clone() + half_difference.clone();
    let z = quotient(half_difference, middle.clone());
    if !is_in_series_band(&z) {
        return difference / ln_ratio(high, low);
    }
    let z_squared = z.clone() * z;
    let mut power = T::one();
    let excess = series(|k| {
        power *= z_squared.clone();
        power.clone() / int(2 * k + 1)
    });
    middle.clone() - middle * (excess.clone() / (T::one() + excess))
}

/// ln(a/b) for nonzero values of one sign: accurate near a tie, and where a/b overflows.
pub(crate) fn ln_ratio<T: RealField>(a: T, b: T) -> T {
    let (a, b) = (a.abs(), b.abs());
    if a < b {
        return -ln_ratio(b, a);
    }
    let excess = quotient(a.clone() - b.clone(), b.clone());
    if excess.is_finite() && (excess < T::one() || far_exponent(&excess).is_none()) {
        return excess.ln_1p();
    }
    match [&a, &b].map(far_exponent) {
        [None, None] => a.ln() - b.ln(),
        exponents => {
            let [m, n] = exponents.map(Option::unwrap_or_default);
            lowered(a, m).ln() - lowered(b, n).ln() + T::ln_2() * int((m - n).into())
        }
    }
}

/// The exponential through two `ends`, which has this growth, at t from 0 to 1.
pub(crate) fn exponential_at<T: RealField>(ends: &[T; 2], growth: T, t: T) -> T {
    // From the nearer end, the exponent and so its rounding error are the smaller.
    let (end, t) = if t <= ratio(1, 2) { (0, t) } else { (1, t - T::one()) };
    ends[end].clone() * (growth * t).exp()
}

/// (eˣ - 1)/x, analytic at 0.
pub(crate) fn exprel<T: RealField>(x: T) -> T {
    // The series is for the sake of derivatives, and of the tie.
    if (is_primitive::<T>() && !x.is_zero()) || !is_in_series_band(&x) {
        return x.clone().exp_m1() / x;
    }
    let mut term = T::one();
    T::one()
        + series(|k| {
            term *= x.clone() / int(k + 1);
            term.clone()
        })
}

/// Whether |z| < min(1/3, ε^(1/32)). Outside that band a closed form costs a third derivative
/// about a tenth of the type's digits; inside it a series in z² needs some 16 terms at any precision.
fn is_in_series_band<T: RealField>(z: &T) -> bool {
    let size = z.clone().abs();
    size < ratio(1, 3) && size.powi(32) < epsilon()
}

/// The sum of `term(1)`, `term(2)`, ..., to be added to 1.
pub(crate) fn series<T: RealField>(mut term: impl FnMut(i64) -> T) -> T {
    // Comparisons see only the real part of a dual number, and derivatives converge later.
    const TERMS_FOR_DERIVATIVES: usize = 6;
    let mut sum = T::zero();
    let mut negligible = 0;
    for k in 1.. {
        let term = term(k);
        negligible += usize::from(term.clone().abs() < epsilon());
        sum += term;
        if negligible == TERMS_FOR_DERIVATIVES {
            break;
        }
    }
    sum
}
