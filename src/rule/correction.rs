//! Means of a chord with a correction, t (1 - t) Σ correction[k] tᵏ, over t in [0, 1].

use simba::scalar::RealField;

use crate::scalar::{count, epsilon, is_primitive, quotient};

/// The mean of tⁿ times the correction.
#[inline]
pub(crate) fn arch_mean<T: RealField>(correction: &[T], n: usize) -> T {
    let term = |(k, term): (usize, &T)| term.clone() / count((k + n + 2) * (k + n + 3));
    correction.iter().enumerate().map(term).fold(T::zero(), |sum, term| sum + term)
}

/// The mean of the exponential from `a` to `b`, whose own mean is `chord`, times e^correction; `None`
/// where the exponent varies too much for that to be quick.
#[inline]
pub(crate) fn corrected_exp_mean<T: RealField>(
    chord: T,
    a: T,
    b: T,
    correction: &[T],
) -> Option<T> {
    let step = b - a.clone();
    let size = correction.iter().fold(T::zero(), |sum, term| sum + term.clone().abs());
    // On dense samples the next order is below rounding: the correction squared, and the correction times the
    // growth squared. It would not be so for derivatives.
    let growth = quotient(step.clone(), chord.clone());
    if is_primitive::<T>() && size.clone() * (size + growth.clone().powi(2)) < epsilon() {
        return Some(chord + (a * arch_mean(correction, 0) + step * arch_mean(correction, 1)));
    }
    taylor_mean(a, growth, correction)
}

/// The mean of a e^p(t), for p = growth t + the correction. From y' = p' y, the Taylor coefficients of
/// e^p obey k eₖ = Σⱼ j pⱼ eₖ₋ⱼ.
fn taylor_mean<T: RealField>(a: T, growth: T, correction: &[T]) -> Option<T> {
    const ROOM: usize = 16;
    let degree = correction.len() + 1;
    let mut slopes: [T; ROOM] = std::array::from_fn(|_| T::zero());
    let (mut size, mut previous) = (T::zero(), -growth);
    for (j, slope) in slopes.get_mut(..degree)?.iter_mut().enumerate() {
        let term = correction.get(j).cloned().unwrap_or_else(T::zero);
        *slope = (term.clone() - previous) * count(j + 1);
        size += slope.clone().abs();
        previous = term;
    }
    (size <= T::one()).then_some(())?;
    // Once `degree` coefficients in a row are negligible, so are all later ones. Their derivatives,
    // which comparisons do not see, follow within three more such rows.
    let needed = if is_primitive::<T>() { degree } else { 4 * degree };
    // The latest coefficients, newest first from `newest`. Each is kept twice, so that they lie in a row.
    let mut recent: [T; 2 * ROOM] =
        std::array::from_fn(|k| if k % ROOM == 0 { T::one() } else { T::zero() });
    let (mut excess, mut negligible, mut k, mut newest) = (T::zero(), 0, 0, 0);
    let mut reciprocal = T::one();
    while negligible < needed {
        k += 1;
        let products = slopes[..degree]
            .iter()
            .zip(&recent[newest..])
            .rev()
            .map(|(p, e)| p.clone() * e.clone());
        let coefficient = products.fold(T::zero(), |sum, term| sum + term) * reciprocal;
        reciprocal = count::<T>(k + 1).recip();
        let term = coefficient.clone() * reciprocal.clone();
        // Later terms are smaller than these by another factor of k.
        negligible =
            if term.clone().abs() * reciprocal.clone() < epsilon() { negligible + 1 } else { 0 };
        excess += term;
        newest = (newest + ROOM - 1) % ROOM;
        (recent[newest], recent[newest + ROOM]) = (coefficient.clone(), coefficient);
    }
    Some(a.clone() + a * excess)
}

#[cfg(test)]
mod tests {
    use num_dual::Dual3_64;

    use super::*;
    use crate::scalar::{Gauss, log_mean};

    /// The quick mean and a Gauss rule's, of the exponential from 3 to `b` times e^correction.
    fn means<T: RealField + Copy>(b: T, correction: [T; 2]) -> (Option<T>, T) {
        let (a, one) = (count::<T>(3), T::one());
        let curve = |t: T| {
            a * (t * (b / a).ln() + t * (one - t) * (correction[0] + correction[1] * t)).exp()
        };
        (
            corrected_exp_mean(log_mean(a, b), a, b, &correction),
            Gauss::new(16).mean(&T::zero(), &one, curve),
        )
    }

    #[test]
    fn small_corrections_are_quick_and_right_and_large_ones_are_declined() {
        for growth in [0.0, 1e-9, -1e-6, 3e-4, -0.01, 0.3_f64] {
            for size in [0.0, 1e-16, -1e-12, 2e-9, 1e-6, -1e-3, 0.1] {
                let (quick, exact) = means(3.0 * growth.exp(), [size, -0.5 * size]);
                let error = quick.unwrap() / exact - 1.0;
                assert!(error.abs() <= 3.0 * f64::EPSILON, "{growth} {size}: {error}");
            }
        }
        assert_eq!([means(30.0, [1e-3; 2]).0, means(3.0, [0.2, -0.2]).0], [None; 2]);
    }

    #[test]
    fn derivatives_converge_where_the_value_already_has() {
        let moving = Dual3_64::from(0.0).derivative();
        let (quick, exact) = means(moving + 3.0, [moving, moving * 2.0]);
        let error = quick.unwrap() - exact;
        assert!([error.v1, error.v2, error.v3].iter().all(|part| part.abs() < 1e-15), "{error}");
    }
}
