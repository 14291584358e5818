//! The interpolatory rule on any rational nodes, in integer arithmetic.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use super::fraction::warning;
use super::{Fraction, MAX_POINTS};
use crate::{Error, Result};

/// The most that the count of nodes times the bits of their common denominator may be.
const MOST_BITS: u64 = 12_000;

/// A rule on [0, 1] in fractions, from [`open`] or [`at_nodes`].
///
/// ```
/// let midpoint = nlquad::newton_cotes::open(1)?;
/// assert_eq!((midpoint.degree, midpoint.error_constant.unwrap().to_string()), (1, "1/24".into()));
/// # Ok::<(), nlquad::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct NodeRule {
    /// In the order given.
    pub nodes: Vec<Fraction>,
    /// One for each node. They sum to 1.
    pub weights: Vec<Fraction>,
    /// The highest degree of polynomial on which the rule is exact.
    pub degree: usize,
    /// As [`ExactRule::error_constant`](super::ExactRule::error_constant), for the nodes of an open or a closed
    /// Newton-Cotes rule. On others the error need not have that form.
    pub error_constant: Option<Fraction>,
    /// The sum of the weights' sizes.
    pub amplification: Fraction,
}

impl NodeRule {
    /// That the rule has negative weights, if it has.
    ///
    /// ```
    /// assert!(nlquad::newton_cotes::open(3)?.warning().unwrap().starts_with("1 of the 3 weights is negative"));
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn warning(&self) -> Option<String> {
        warning(
            &self.weights,
            &self.amplification,
            "prefer fewer nodes, or nodes that crowd toward the ends",
        )
    }
}

/// The open Newton-Cotes rule of n `points`, from 1 to 1,001, at k/(n + 1).
///
/// ```
/// assert_eq!(format!("{:?}", nlquad::newton_cotes::open(3)?.weights), "[2/3, -1/3, 2/3]");
/// # Ok::<(), nlquad::Error>(())
/// ```
pub fn open(points: usize) -> Result<NodeRule> {
    if !(1..=MAX_POINTS).contains(&points) {
        return Err(Error::argument(
            "points",
            format!("{points} is out of range; give 1 to {MAX_POINTS}"),
        ));
    }
    at_nodes(
        &(1..=points).map(|k| Fraction::new(k.into(), &(points + 1).into())).collect::<Vec<_>>(),
    )
}

/// The rule that integrates the polynomial through distinct `nodes` from 0 to 1. Their count times the bits
/// of their common denominator may be 12,000.
///
/// ```
/// let nodes = ["0".parse()?, "1/4".parse()?, "1".parse()?];
/// assert_eq!(format!("{:?}", nlquad::newton_cotes::at_nodes(&nodes)?.weights), "[-1/6, 8/9, 5/18]");
/// # Ok::<(), nlquad::Error>(())
/// ```
// On [0, D] the nodes are integers. With ω = Π (t - n), the weight of a node is ∫ ω/(t - n) dt over ω'(n) D.
pub fn at_nodes(nodes: &[Fraction]) -> Result<NodeRule> {
    let (places, end) = places(nodes)?;
    let count = places.len();
    let mut omega = vec![BigInt::one()];
    for place in &places {
        omega.insert(0, BigInt::zero());
        for j in 0..omega.len() - 1 {
            let term = &omega[j + 1] * place;
            omega[j] -= term;
        }
    }
    // The mean over [0, D] of tˢ times a polynomial, times `scale`/Dˢ, by Horner's scheme.
    let lcm = |last: usize| (1..=last).fold(BigInt::one(), |scale, j| scale.lcm(&j.into()));
    let mean = |terms: &[BigInt], shares: &[BigInt]| {
        terms
            .iter()
            .zip(shares)
            .rev()
            .fold(BigInt::zero(), |sum, (term, share)| sum * &end + term * share)
    };
    let shares = |scale: &BigInt, shift: usize| {
        (1..=count + 1).map(|j| scale / (j + shift)).collect::<Vec<_>>()
    };
    let scale = lcm(count + 1);
    let plain = shares(&scale, 0);
    // ω(t)/(t - n) = Σ nⁱ Σ c[i + j + 1] tʲ, so one polynomial in n has all the integrals.
    let integrals: Vec<_> = (1..=count).map(|i| mean(&omega[i..], &plain)).collect();
    let weight = |place: &BigInt| {
        let above = integrals.iter().rev().fold(BigInt::zero(), |sum, term| sum * place + term);
        let slope: BigInt =
            places.iter().filter(|other| *other != place).map(|other| place - other).product();
        Fraction::new(above, &(slope * &scale))
    };
    let weights: Vec<_> = places.iter().map(weight).collect();

    let miss = |shift: usize| {
        let scale = lcm(count + 1 + shift);
        Some((shift, mean(&omega, &shares(&scale, shift)), scale))
            .filter(|(_, miss, _)| !miss.is_zero())
    };
    let (shift, miss, scale) = (0..=count).find_map(miss).ok_or(Error::Overflow)?;
    let mut sorted = places.clone();
    sorted.sort();
    let is_even = |first: usize| {
        end == (count + 2 * first - 1).into()
            && sorted.iter().zip(first..).all(|(n, k)| *n == k.into())
    };
    let divisor = (1..=count + shift).fold(scale * end.pow(count as u32), |product, j| product * j);
    let common = weights.iter().fold(BigInt::one(), |all, weight| all.lcm(weight.0.denom()));
    let sizes =
        weights.iter().map(|weight| weight.0.numer().abs() * (&common / weight.0.denom())).sum();
    Ok(NodeRule {
        nodes: nodes.into(),
        degree: count + shift - 1,
        error_constant: (is_even(0) || is_even(1)).then(|| Fraction::new(miss, &divisor)),
        amplification: Fraction::new(sizes, &common),
        weights,
    })
}

/// The nodes times their common denominator, and that.
fn places(nodes: &[Fraction]) -> Result<(Vec<BigInt>, BigInt)> {
    let refuse = |reason: String| Err(Error::argument("nodes", reason));
    if !(1..=MAX_POINTS).contains(&nodes.len()) {
        return refuse(format!("there are {}; give 1 to {MAX_POINTS}", nodes.len()));
    }
    let mut end = BigInt::one();
    for (k, node) in nodes.iter().enumerate() {
        end = end.lcm(node.0.denom());
        if end.bits() * nodes.len() as u64 > MOST_BITS {
            return refuse(format!(
                "their count times the bits of their common denominator is above {MOST_BITS}; give fewer, or shorter fractions"
            ));
        } else if node.0.is_negative() || node.0 > One::one() {
            return refuse(format!("{node} lies outside the range; give nodes from 0 to 1"));
        } else if nodes[..k].contains(node) {
            return refuse(format!("{node} occurs twice; give each node once"));
        }
    }
    Ok((nodes.iter().map(|node| node.0.numer() * (&end / node.0.denom())).collect(), end))
}
