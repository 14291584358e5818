//! The paper's moment rule: the integrals of xⁿ times an exponential.

use simba::scalar::RealField;

use smallvec::{SmallVec, smallvec};

use crate::scalar::{count, exprel, int, ln_ratio, quotient, series};

/// The moments from 0 on. The usual few need no heap.
type Moments<T> = SmallVec<[T; 3]>;

/// An exponential between two abscissae. One of its values may have underflowed to 0.
#[derive(Clone)]
pub(crate) struct ExpArc<T> {
    pub start: T,
    pub width: T,
    pub y: [T; 2],
    /// ln(y₁/y₀).
    pub growth: T,
}

impl<T: RealField> ExpArc<T> {
    pub fn mean(&self) -> T {
        let [first, last] = self.y.clone();
        if self.growth < T::zero() {
            first * exprel(self.growth.clone())
        } else {
            last * exprel(-self.growth.clone())
        }
    }

    /// The derivatives of the logarithmic mean by its two ends. That by one end is the mean of
    /// t y/(y at that end), with t = 1 there.
    pub fn mean_partials(ends: &[T; 2]) -> [T; 2] {
        [0, 1].map(|end| {
            let (own, other) = (ends[end].clone(), ends[1 - end].clone());
            let growth = ln_ratio(own.clone(), other.clone());
            let arc = Self { start: T::zero(), width: T::one(), y: [other, own.clone()], growth };
            quotient(arc.moments(1).swap_remove(1), own)
        })
    }

    /// The moments 0..=`highest`.
    ///
    /// The printed rule adds terms of size n!/growthᵏ⁺¹, which cancel. Expanding xⁿ about the end
    /// nearer to 0 leaves terms of one sign instead.
    pub fn moments(&self, highest: usize) -> Moments<T> {
        let end = self.start.clone() + self.width.clone();
        if self.start >= T::zero() {
            let local = self.local_moments(highest).into_iter().map(|m| m * self.width.clone());
            return shifted(local.collect(), &self.start, &self.width);
        }
        let [first, last] = self.y.clone();
        let growth_over = |width: &T| self.growth.clone() * (width.clone() / self.width.clone());
        let (nearest, width) = if end <= T::zero() {
            (-end.clone(), self.width.clone())
        } else {
            (T::zero(), -self.start.clone())
        };
        let (growth, inner) = match (end <= T::zero(), self.growth < T::zero()) {
            (true, _) => (self.growth.clone(), last.clone()),
            (false, true) => (growth_over(&width), first.clone() * growth_over(&width).exp()),
            (false, false) => (growth_over(&width), last.clone() * (-growth_over(&end)).exp()),
        };
        let mirrored = Self { start: nearest, width, y: [inner.clone(), first], growth: -growth };
        let mut moments = mirrored.moments(highest);
        moments.iter_mut().skip(1).step_by(2).for_each(|odd| *odd = -odd.clone());
        if end > T::zero() {
            let growth = growth_over(&end);
            let rest = Self { start: T::zero(), width: end, y: [inner, last], growth };
            moments.iter_mut().zip(rest.moments(highest)).for_each(|(sum, part)| *sum += part);
        }
        moments
    }

    /// mₖ, the mean of tᵏ y over t in [0, 1]. By parts, growth mₖ = y₁ - k mₖ₋₁, which is stable
    /// upward while k ≤ |growth| and downward above that.
    fn local_moments(&self, highest: usize) -> Moments<T> {
        let (last, growth) = (&self.y[1], &self.growth);
        let mut moments: Moments<T> = smallvec![self.mean(); highest + 1];
        let mut k = 1;
        while k <= highest && count::<T>(k) <= growth.clone().abs() {
            moments[k] = (last.clone() - moments[k - 1].clone() * count(k)) / growth.clone();
            k += 1;
        }
        if k <= highest {
            // mₙ = y₁/(n + 1) Σⱼ (-growth)ʲ/((n + 2)...(n + 1 + j)), whose terms shrink from the first.
            let mut term = T::one();
            let rest = series(|j| {
                term *= -growth.clone() / (count::<T>(highest + 1) + int(j));
                term.clone()
            });
            moments[highest] = last.clone() * (T::one() + rest) / count(highest + 1);
            for j in (k..highest).rev() {
                moments[j] =
                    (last.clone() - growth.clone() * moments[j + 1].clone()) / count(j + 1);
            }
        }
        moments
    }
}

/// The moments 0..=`highest` of y e^(-rate (x - start)) from `start` to infinity.
pub(crate) fn tail_moments<T: RealField>(start: T, y: T, rate: T, highest: usize) -> Moments<T> {
    if start < T::zero() && highest > 0 {
        let growth = rate.clone() * start.clone();
        let at_zero = y.clone() * growth.clone().exp();
        let before = ExpArc { width: -start.clone(), start, y: [y, at_zero.clone()], growth };
        let after = tail_moments(T::zero(), at_zero, rate, highest);
        return before.moments(highest).into_iter().zip(after).map(|(a, b)| a + b).collect();
    }
    // By parts, rate Mₙ = startⁿ y + n Mₙ₋₁.
    let mut edge = y;
    let mut moment = T::zero();
    let next = |n| {
        moment = (edge.clone() + moment.clone() * count(n)) / rate.clone();
        edge *= start.clone();
        moment.clone()
    };
    (0..=highest).map(next).collect()
}

/// Moments in x = start + width t from moments in t, by Pascal's triangle.
fn shifted<T: RealField>(mut local: Moments<T>, start: &T, width: &T) -> Moments<T> {
    for done in 1..local.len() {
        for k in (done..local.len()).rev() {
            local[k] = start.clone() * local[k - 1].clone() + width.clone() * local[k].clone();
        }
    }
    local
}
