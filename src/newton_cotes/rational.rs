//! The rules in integer arithmetic.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed};

use super::fraction::warning;
use super::{Fraction, check_points};
use crate::Result;

/// A Newton-Cotes rule on [0, 1] in fractions, from [`exact`].
///
/// ```
/// # use nlquad::newton_cotes::exact;
/// let boole = exact(5)?;
/// assert_eq!((boole.degree, boole.amplification.to_string()), (5, "1".into()));
/// # Ok::<(), nlquad::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ExactRule {
    /// The weight of each of the n points. They sum to 1.
    pub weights: Vec<Fraction>,
    /// The share of each of the n - 1 split trapezoids.
    pub alphas: Vec<Fraction>,
    /// The highest degree of polynomial on which the rule is exact.
    pub degree: usize,
    /// The C in integral - rule = C hᵈ⁺² f⁽ᵈ⁺¹⁾(ξ), for a range of width h and the degree d.
    pub error_constant: Fraction,
    /// The sum of the weights' sizes: the most by which the rule can magnify errors in the samples.
    pub amplification: Fraction,
}

impl ExactRule {
    /// What a user should know before applying the rule: that it has negative weights, if it has.
    ///
    /// ```
    /// use nlquad::newton_cotes::exact;
    ///
    /// assert!(exact(8)?.warning().is_none());
    /// assert!(exact(9)?.warning().unwrap().starts_with("3 of the 9 weights are negative"));
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn warning(&self) -> Option<String> {
        warning(&self.weights, &self.amplification, "prefer several panels of 8 points or fewer")
    }
}

/// The rule of `points` points, from 2 to 1,001, in fractions.
///
/// ```
/// let simpson = nlquad::newton_cotes::exact(3)?;
/// assert_eq!(format!("{:?}", simpson.weights), "[1/6, 2/3, 1/6]");
/// assert_eq!(format!("{:?}", simpson.alphas), "[-1/3, 4/3]");
/// assert_eq!((simpson.degree, simpson.error_constant.to_string()), (3, "-1/2880".into()));
/// # Ok::<(), nlquad::Error>(())
/// ```
// With m intervals of unit width, Newton's forward formula integrates to Σ Δʲf₀ ∫(t)ⱼ dt/j!, for the
// falling powers (t)ⱼ. Putting Δ = E - 1 and collecting the powers of the shift E gives the weights.
// Each of the n² steps is a subtraction, or a product with a small integer.
pub fn exact(points: usize) -> Result<ExactRule> {
    check_points(points)?;
    let intervals = points - 1;
    let degree = intervals | 1;
    let (mut terms, scale) = falling_power_integrals(intervals, degree + 1);

    // The first falling power that the rule misses vanishes at every node.
    let divisor = (1..=degree + 1).fold(&scale * intervals, |product, j| product * intervals * j);
    let error_constant = Fraction::new(terms[degree + 1].clone(), &divisor);

    terms.truncate(points);
    let mut factorial = BigInt::one();
    for j in (0..intervals).rev() {
        factorial *= j + 1;
        terms[j] *= &factorial;
    }
    let denominator = scale * factorial * intervals;
    // Horner's scheme settles one weight a pass, and symmetry gives the other half.
    let half = points.div_ceil(2);
    for settled in 0..half {
        for j in (settled..intervals).rev() {
            let (lower, upper) = terms.split_at_mut(j + 1);
            lower[j] -= &upper[0];
        }
    }
    let mirrored = |k: usize| k.min(intervals - k);
    let times = |factor: u32| -> Vec<_> {
        let reduce = |term| Fraction::new(term * factor, &denominator);
        let reduced: Vec<_> = terms[..half].iter().map(reduce).collect();
        (0..points).map(|k| reduced[mirrored(k)].clone()).collect()
    };

    // An inner node occurs in one trapezoid, with the weight 1/2, and the alphas sum to 1.
    let mut alphas = times(2);
    alphas.pop();
    alphas[0] = Fraction::new(&terms[0] * 4 - &denominator, &denominator);
    let sizes = (0..points).map(|k| terms[mirrored(k)].abs()).sum();
    let amplification = Fraction::new(sizes, &denominator);
    Ok(ExactRule { weights: times(1), alphas, degree, error_constant, amplification })
}

/// The integrals of (t)₀ to (t)ₗₐₛₜ over [0, end]: their numerators, and one denominator.
fn falling_power_integrals(end: usize, last: usize) -> (Vec<BigInt>, BigInt) {
    let scale = (1..=last + 1).fold(BigInt::one(), |scale, j| scale.lcm(&j.into()));
    let mut power = scale.clone();
    let mut moment = |r: usize| {
        power *= end;
        &power / (r + 1)
    };
    // After pass j, entry j + r is the integral of tʳ (t)ⱼ.
    let mut integrals: Vec<_> = (0..=last).map(&mut moment).collect();
    for j in 1..last {
        for i in (j + 1..=last).rev() {
            let lower = &integrals[i - 1] * j;
            integrals[i] -= lower;
        }
    }
    (integrals, scale)
}
