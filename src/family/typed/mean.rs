//! The mean of a shape between two preimages, by quadrature.

use std::sync::Arc;

use simba::scalar::RealField;

use crate::expression::Univariate;
use crate::scalar::{Gauss, epsilon, int, nan, precision, ratio};

/// Each rule's error is at most the power 3/2 of the one before, once that is small.
const POINTS: [usize; 6] = [3, 4, 7, 11, 17, 26];
/// Enough to halve toward a pole through the whole range of f64. A formula that is noisy uses them up.
const MOST_HALVINGS: usize = 4000;

/// Lobatto rules of rising degree, for f32 and f64.
pub(super) struct Ladder<T> {
    rules: Vec<Arc<Gauss<T>>>,
    tolerance: T,
}

impl<T: RealField> Ladder<T> {
    pub fn new() -> Self {
        Self {
            rules: POINTS.map(Gauss::closed).into(),
            tolerance: epsilon::<T>().powf(ratio(7, 10)),
        }
    }

    /// The shape has the values `a` and `b` at the `ends`.
    #[inline]
    pub fn mean(&self, shape: &Univariate<T>, ends: &[T; 2], [a, b]: [&T; 2]) -> T {
        let (width, mut before) = (ends[1].clone() - ends[0].clone(), nan::<T>());
        for rule in &self.rules {
            let [(_, outer), inner @ .., _] = &rule.nodes[..] else { continue };
            let [a, b] = [a, b].map(|y| y.clone() * outer.clone());
            let (mut mean, mut size) = (a.clone() + b.clone(), a.abs() + b.abs());
            for (t, weight) in inner {
                let term = shape.at(ends[0].clone() + width.clone() * t.clone()) * weight.clone();
                size += term.clone().abs();
                mean += term;
            }
            if (mean.clone() - before).abs() <= self.tolerance.clone() * size {
                return mean;
            }
            before = mean;
        }
        adaptive(shape, ends.each_ref())
    }
}

/// For any number type. It halves the range until a Gauss rule on each part agrees with one on its halves.
pub(super) fn adaptive<T: RealField>(shape: &Univariate<T>, [start, end]: [&T; 2]) -> T {
    let rule = Gauss::<T>::for_precision();
    // The mean, and the mean size.
    let apply = |from: &T, to: &T| {
        rule.nodes.iter().fold([T::zero(), T::zero()], |[mean, size], (t, weight)| {
            let term =
                shape.at(from.clone() + (to.clone() - from.clone()) * t.clone()) * weight.clone();
            [mean + term.clone(), size + term.abs()]
        })
    };
    let [whole, mut size] = apply(start, end);
    let mut parts = vec![([start.clone(), end.clone()], T::one(), whole)];
    let (mut sum, mut halvings) = (T::zero(), MOST_HALVINGS + 4 * precision::<T>() as usize);
    while let Some(([from, to], share, coarse)) = parts.pop() {
        let (middle, half) =
            (crate::scalar::midpoint(from.clone(), to.clone()), share.clone() / int(2));
        let [[left, left_size], [right, right_size]] = [apply(&from, &middle), apply(&middle, &to)];
        let (fine, own_size) = (
            (left.clone() + right.clone()) * half.clone(),
            (left_size + right_size) * half.clone(),
        );
        size = size.max(own_size);
        // The rounding of u moves each value along the slope.
        let reach = middle.clone().abs() / (to.clone() - from.clone()).abs();
        let moved =
            Some((left.clone() - right.clone()).abs() * share.clone() * reach).filter(T::is_finite);
        let rounding = (size.clone() * int(8) + moved.unwrap_or_else(T::zero) * int(2)) * epsilon();
        let gap = (fine.clone() - coarse * share).abs();
        if gap > rounding && halvings > 0 && middle != from && middle != to {
            halvings -= 1;
            let (first, second) =
                (([from, middle.clone()], half.clone(), left), ([middle, to], half, right));
            // The larger goes first, and sets the scale for the other.
            parts.extend(if first.2.clone().abs() < second.2.clone().abs() {
                [first, second]
            } else {
                [second, first]
            });
        } else {
            sum += fine;
        }
    }
    sum
}
