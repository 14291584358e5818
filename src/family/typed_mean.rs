//! A typed mean q(a, b), in the place of a family for the rules that ask for nothing else.

use simba::scalar::RealField;

use super::Family;
use crate::Expression;
use crate::scalar::{count, epsilon, int, midpoint, nan, precision};

type Formula<T> = Box<dyn Fn(&[T]) -> T + Send + Sync>;

pub(crate) struct TypedMean<T> {
    name: String,
    formula: Formula<T>,
    /// An even count of Chebyshev points, which keep clear of 0, with their barycentric weights.
    nodes: Vec<[T; 2]>,
}

/// A mean may be singular at 0. Within this share of the way there, each point gains 4 bits.
const REACH: i64 = 8;

impl<T: RealField> TypedMean<T> {
    pub fn new(q: &Expression) -> Self {
        let points = (precision::<T>() as usize / 4 + 3).next_multiple_of(2);
        let node = |k: usize| {
            let (sine, cosine) = (T::pi() * count(2 * k + 1) / count(2 * points)).sin_cos();
            [cosine, if k.is_multiple_of(2) { sine } else { -sine }]
        };
        Self {
            name: q.to_string(),
            formula: Box::new(q.function()),
            nodes: (0..points).map(node).collect(),
        }
    }

    /// q(m - t, m + t), from its values at points as far out as `radius`.
    fn interpolated(&self, middle: &T, t: &T, radius: &T) -> T {
        let (mut above, mut below) = (T::zero(), T::zero());
        for [node, weight] in &self.nodes {
            let offset = radius.clone() * node.clone();
            let weight = weight.clone() / (t.clone() / radius.clone() - node.clone());
            above += ((self.formula)(&[middle.clone() - offset.clone(), middle.clone() + offset])
                - middle.clone())
                * weight.clone();
            below += weight;
        }
        middle.clone() + above / below
    }

    /// Where q is 0/0 at a tie, it cancels near one. Its values further out then stand in.
    fn limit(&self, a: &T, b: &T) -> Option<T> {
        let (middle, t) = (midpoint(a.clone(), b.clone()), (b.clone() - a.clone()) / int(2));
        let size = if middle.is_zero() { T::one() } else { middle.clone().abs() };
        let radii = std::iter::successors(Some(size.clone() / int(REACH)), |radius| {
            Some(radius.clone() / int(2))
        });
        let mut radii =
            radii.take(12).take_while(|radius| t.clone().abs() * int(4) < *radius).peekable();
        // Rounding may turn a 0/0 into 0/1e-16.
        let is_right =
            |tie: T| (tie - middle.clone()).abs() <= size.clone() * epsilon() * int(1024);
        radii.peek().filter(|_| !is_right((self.formula)(&[middle.clone(), middle.clone()])))?;
        radii.find_map(|radius| {
            let [wide, narrow] =
                [1, 2].map(|parts| self.interpolated(&middle, &t, &(radius.clone() / int(parts))));
            let rounding = epsilon::<T>() * int(1024) * size.clone() * (size.clone() / radius);
            ((wide.clone() - narrow).abs() <= rounding).then_some(wide)
        })
    }
}

/// It has no shape.
impl<T: RealField> Family<T> for TypedMean<T> {
    fn shape(&self, _: T) -> T {
        nan()
    }
    fn inverse(&self, _: T) -> T {
        nan()
    }
    fn antiderivative(&self, _: T) -> T {
        nan()
    }
    fn name(&self) -> String {
        self.name.clone()
    }
    fn passes_through(&self, a: &T, b: &T) -> bool {
        (self.formula)(&[a.clone(), b.clone()]).is_finite() || self.limit(a, b).is_some()
    }
    fn mean(&self, a: T, b: T) -> T {
        self.limit(&a, &b).unwrap_or_else(|| (self.formula)(&[a, b]))
    }
}
