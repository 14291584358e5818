//! A Gauss rule with the null rules that judge it.

use std::any::Any;
use std::cell::RefCell;
use std::rc::Rc;

use simba::scalar::RealField;

use crate::scalar::{Gauss, count, epsilon, int, precision};

/// A node, and its mirror image.
pub struct Row<T> {
    pub t: T,
    pub weight: T,
    /// For the sum of the two values and for their difference: the factors toward two of the four highest
    /// Legendre coefficients, and toward the polynomial's value at an end.
    pub even: [T; 3],
    pub odd: [T; 3],
}

pub struct Table<T> {
    pub rows: Vec<Row<T>>,
    pub bits: u32,
    pub epsilon: T,
    /// An error estimate is believed only below this share of ∫|f|.
    pub resolved: T,
    /// How near to a limit of 0 the integrand is probed, over the width.
    pub nearness: T,
}

thread_local! {
    static TABLES: RefCell<Vec<Rc<dyn Any>>> = const { RefCell::new(Vec::new()) };
}

impl<T: RealField> Table<T> {
    #[inline]
    pub fn kept() -> Rc<Self> {
        let is_it = |table: &&Rc<dyn Any>| {
            table.downcast_ref::<Self>().is_some_and(|table| table.epsilon == epsilon())
        };
        let kept = TABLES.with_borrow(|tables| tables.iter().find(is_it).cloned());
        kept.and_then(|table| table.downcast().ok()).unwrap_or_else(Self::keep)
    }

    #[cold]
    fn keep() -> Rc<Self> {
        let (bits, epsilon) = (precision::<T>(), epsilon::<T>());
        let n = Gauss::<T>::size_for(0.45 * f64::from(bits))
            .clamp(32, Gauss::<T>::largest_size(bits.into()));
        let rule = Gauss::<T>::new(n);
        let rows =
            rule.nodes[..n / 2].iter().enumerate().map(|(k, node)| Row::new(n, k, node)).collect();
        let nearness =
            [16, 4].map(|power| epsilon.clone().powi(power)).into_iter().find(|x| !x.is_zero());
        let resolved = epsilon.clone().sqrt();
        let table = Rc::new(Self {
            rows,
            bits,
            resolved,
            nearness: nearness.unwrap_or_else(T::zero),
            epsilon,
        });
        TABLES.with_borrow_mut(|tables| tables.push(table.clone()));
        table
    }
}

impl<T: RealField> Row<T> {
    fn new(n: usize, index: usize, (t, weight): &(T, T)) -> Self {
        // At a root of Pₙ the weight gives Pₙ₋₁, and the recurrence those below.
        let x = T::one() - t.clone() * int(2);
        let size = (t.clone() * (T::one() - t.clone()) / weight.clone()).sqrt() * int(2) / count(n);
        let highest = if index.is_multiple_of(2) { size } else { -size };
        let (mut above, mut value) = (T::zero(), highest.clone());
        let [first, second, third, fourth] = [1, 2, 3, 4].map(|below| {
            let (degree, own) = (n - below, value.clone() * count(2 * (n - below) + 1));
            let lower =
                (own.clone() * x.clone() - above.clone() * count(degree + 1)) / count(degree);
            above = std::mem::replace(&mut value, lower);
            own * weight.clone()
        });
        let toward_end = (highest * count(n)).recip();
        Self {
            t: t.clone(),
            weight: weight.clone(),
            even: [second, fourth, x * toward_end.clone()],
            odd: [first, third, toward_end],
        }
    }
}
