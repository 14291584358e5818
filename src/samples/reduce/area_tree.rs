//! Sums over any stretch of a list, in O(log n) and with no difference of running sums: a segment tree.

use std::ops::Range;

use simba::scalar::RealField;

/// Node k joins the nodes 2k and 2k + 1. The terms are the second half.
#[derive(Clone)]
pub(super) struct AreaTree<T>(Vec<Node<T>>);

#[derive(Clone)]
struct Node<T> {
    sum: T,
    /// The least and the greatest sum of its first terms.
    lowest: T,
    highest: T,
}

impl<T: RealField> AreaTree<T> {
    /// `None` if a sum overflows.
    pub fn new(terms: Vec<T>) -> Option<Self> {
        let leaf = |sum: T| Node { lowest: sum.clone(), highest: sum.clone(), sum };
        let leaves = terms.len().next_power_of_two();
        let mut nodes = vec![leaf(T::zero()); 2 * leaves];
        nodes[leaves..].iter_mut().zip(terms).for_each(|(node, term)| *node = leaf(term));
        for k in (1..leaves).rev() {
            let (early, late) = (nodes[2 * k].clone(), nodes[2 * k + 1].clone());
            nodes[k] = Node {
                lowest: early.lowest.min(early.sum.clone() + late.lowest),
                highest: early.highest.max(early.sum.clone() + late.highest),
                sum: early.sum + late.sum,
            };
        }
        nodes[1].sum.is_finite().then_some(Self(nodes))
    }

    pub fn sum(&self, terms: Range<usize>) -> T {
        let leaves = self.0.len() / 2;
        let (mut start, mut end, mut sum) = (terms.start + leaves, terms.end + leaves, T::zero());
        while start < end {
            if start % 2 == 1 {
                sum += self.0[start].sum.clone();
            }
            if end % 2 == 1 {
                sum += self.0[end - 1].sum.clone();
            }
            (start, end) = (start.div_ceil(2), end / 2);
        }
        sum
    }

    /// The first term with which the sum reaches a target other than 0, if any does, and what the terms
    /// before it leave of the target.
    pub fn first_to_reach(&self, mut target: T) -> (Option<usize>, T) {
        let is_above = target > T::zero();
        let reaches = |node: &Node<T>, target: &T| {
            if is_above { node.highest >= *target } else { node.lowest <= *target }
        };
        if !reaches(&self.0[1], &target) {
            return (None, target - self.0[1].sum.clone());
        }
        let (mut k, leaves) = (1, self.0.len() / 2);
        while k < leaves {
            let (early, late) = (&self.0[2 * k], &self.0[2 * k + 1]);
            // Rounding may leave a little of the target, which must not lead into terms that add nothing.
            let adds = if is_above { late.highest > T::zero() } else { late.lowest < T::zero() };
            k *= 2;
            if adds && !reaches(early, &target) {
                (k, target) = (k + 1, target - early.sum.clone());
            }
        }
        (Some(k - leaves), target)
    }
}
