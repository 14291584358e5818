//! Gauss-Legendre and Gauss-Lobatto rules at a type's own precision.

use std::any::{Any, TypeId};
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::sync::Arc;

use simba::scalar::RealField;

use super::{Sum, count, epsilon, precision, ratio};

/// A Gauss rule on [0, 1].
#[derive(Debug)]
pub(crate) struct Gauss<T> {
    /// Each node with its weight, ascending.
    pub nodes: Vec<(T, T)>,
}

/// The number type, its precision (which `MpDyn` sets at run time), the count of points, and
/// whether the ends are among them.
type Key = (TypeId, u32, usize, bool);

thread_local! {
    static RULES: RefCell<BTreeMap<Key, Arc<dyn Any + Send + Sync>>> = RefCell::default();
}

impl<T: RealField> Gauss<T> {
    /// Legendre's rule.
    pub fn new(points: usize) -> Arc<Self> {
        Self::kept(points, false)
    }

    /// Lobatto's rule, whose first and last points are the ends. It has one point more than
    /// Legendre's of the same degree.
    pub fn closed(points: usize) -> Arc<Self> {
        Self::kept(points, true)
    }

    /// A rule is made once for each thread and precision.
    fn kept(points: usize, is_closed: bool) -> Arc<Self> {
        let key = (TypeId::of::<T>(), precision::<T>(), points, is_closed);
        let kept = RULES.with_borrow(|rules| rules.get(&key).cloned());
        kept.and_then(|rule| rule.downcast().ok()).unwrap_or_else(|| {
            let rule = Arc::new(Self::compute(points, is_closed));
            RULES.with_borrow_mut(|rules| rules.insert(key, rule.clone()));
            rule
        })
    }

    /// A rule that reaches the type's precision where the nearest singularity is a few widths away.
    pub fn for_precision() -> Arc<Self> {
        Self::new(precision::<T>() as usize / 6 + 2)
    }

    /// The least even size from `points` on, of three to an octave, so that few rules need be made.
    pub fn size_for(points: f64) -> usize {
        let half = (points / 2.0).ceil().clamp(1.0, 1e9) as usize;
        let unit = (half.next_power_of_two() / 8).max(1);
        2 * unit * if half.div_ceil(unit) == 7 { 8 } else { half.div_ceil(unit) }
    }

    /// The work for the nodes grows as the square of their count. Beyond this, more parts cost less.
    pub fn largest_size(bits: f64) -> usize {
        Self::size_for(12.5 * bits.sqrt())
    }

    /// The mean of `f` between `a` and `b`.
    pub fn mean(&self, a: &T, b: &T, mut f: impl FnMut(T) -> T) -> T {
        let width = b.clone() - a.clone();
        let mut term = |(t, w): &(T, T)| w.clone() * f(a.clone() + width.clone() * t.clone());
        Sum::of(self.nodes.iter().map(&mut term))
    }

    fn compute(points: usize, is_closed: bool) -> Self {
        let half = ratio::<T>(1, 2);
        let node = |k| if is_closed { extreme::<T>(points - 1, k) } else { root(points, k) };
        let mut nodes: Vec<_> = (0..points.div_ceil(2)).map(node).collect();
        for k in (0..points / 2).rev() {
            let (t, weight) = nodes[k].clone();
            nodes.push((T::one() - t, weight));
        }
        // Scaling to a sum of 1 removes the rounding error that the weights share.
        let total = Sum::of(nodes.iter().map(|(_, weight)| weight.clone()));
        nodes.iter_mut().for_each(|(_, weight)| *weight /= total.clone());
        if points % 2 == 1 {
            nodes[points / 2].0 = half;
        }
        Self { nodes }
    }
}

/// Root `k` of Pₙ(1 - 2t), and its weight up to a common factor.
fn root<T: RealField>(n: usize, k: usize) -> (T, T) {
    #[cfg(feature = "mpfr")]
    if n.is_multiple_of(2) && n < 30_000 && precision::<T>() >= 128 {
        let bits = precision::<T>();
        let [t, weight] =
            super::mp::refined_root(n as u32, root::<f64>(n, k).0, bits).map(|part| {
                let by_text = || super::parse_decimal(&part.to_string());
                super::same(crate::MpDyn::from(part.clone()))
                    .or_else(by_text)
                    .unwrap_or_else(super::nan)
            });
        return (t, weight);
    }
    let t = newton(T::pi() * count(4 * k + 3) / count(8 * n + 4), |t| {
        let [value, flux] = legendre(n, t);
        value / (flux / spread(t))
    });
    let slope = legendre(n, &t)[1].clone() / spread(&t);
    (t.clone(), (spread(&t) * slope.clone() * slope).recip())
}

/// Extreme `k` of Pₙ(1 - 2t), counted from the end at 0, and its weight up to a common factor.
fn extreme<T: RealField>(n: usize, k: usize) -> (T, T) {
    if k == 0 {
        return (T::zero(), T::one());
    }
    // By Legendre's equation, the derivative of the flux is -n (n + 1) Pₙ.
    let t = newton(T::pi() * count(4 * k + 1) / count(8 * n + 4), |t| {
        let [value, flux] = legendre(n, t);
        -flux / (value * count(n * (n + 1)))
    });
    (t.clone(), legendre(n, &t)[0].clone().powi(2).recip())
}

fn spread<T: RealField>(t: &T) -> T {
    t.clone() * (T::one() - t.clone())
}

/// Pₙ(1 - 2t), and its flux: t (1 - t) times its derivative by t.
fn legendre<T: RealField>(n: usize, t: &T) -> [T; 2] {
    // The recurrence runs on the differences Pⱼ - Pⱼ₋₁, which keeps the digits of a small t.
    let (mut value, mut difference) = (T::one(), T::zero());
    for j in 1..=n {
        let pull = t.clone() * value.clone() * count(4 * j - 2);
        difference = (difference * count(j - 1) - pull) / count(j);
        value += difference.clone();
    }
    [value.clone(), (difference * ratio(1, 2) - t.clone() * value) * count(n)]
}

/// From t = sin² `angle`, takes steps until one is within half the digits, and then one more.
fn newton<T: RealField>(angle: T, step: impl Fn(&T) -> T) -> T {
    let (mut t, close) = (angle.sin().powi(2), epsilon::<T>().sqrt());
    loop {
        let last = step(&t);
        let is_close = last.clone().abs() <= close.clone() * t.clone() || !last.is_finite();
        t -= last;
        if is_close {
            return t.clone() - step(&t);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn n_points_integrate_degree_2n_minus_1_and_so_do_n_plus_1_with_the_ends() {
        for (points, is_closed) in (1..=24).flat_map(|points| [(points, false), (points, true)]) {
            let rule =
                if is_closed { Gauss::<f64>::closed(points + 1) } else { Gauss::new(points) };
            assert_eq!(rule.nodes[0].0 == 0.0, is_closed);
            for degree in 0..2 * points as i32 {
                let mean = rule.mean(&0.0, &1.0, |t| t.powi(degree));
                let error = (mean * f64::from(degree + 1) - 1.0).abs();
                assert!(error <= f64::from(degree + 2) * f64::EPSILON, "{points} {degree} {error}");
            }
        }
    }
}
