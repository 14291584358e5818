//! Summation whose rounding error does not grow with the count of terms.

use simba::scalar::RealField;

/// A running sum held in two words. It has no branch, so it compensates derivatives too.
#[derive(Clone, Debug)]
pub(crate) struct Sum<T> {
    high: T,
    low: T,
}

impl<T: RealField> From<T> for Sum<T> {
    fn from(first: T) -> Self {
        Self { high: first, low: T::zero() }
    }
}

impl<T: RealField> Sum<T> {
    pub fn new() -> Self {
        Self { high: T::zero(), low: T::zero() }
    }

    #[inline]
    pub fn add(&mut self, term: T) {
        // Knuth's two-sum: high + term = sum + lost, exactly.
        let sum = self.high.clone() + term.clone();
        let taken = sum.clone() - self.high.clone();
        let lost = (self.high.clone() - (sum.clone() - taken.clone())) + (term - taken);
        // Folding the low word back keeps it small; in f32 it would drift within 1e7 terms.
        let low = lost + self.low.clone();
        self.high = sum.clone() + low.clone();
        self.low = low - (self.high.clone() - sum);
    }

    #[inline]
    pub fn value(&self) -> T {
        self.high.clone()
    }

    pub fn of(terms: impl IntoIterator<Item = T>) -> T {
        let mut sum = Self::new();
        terms.into_iter().for_each(|term| sum.add(term));
        sum.high
    }
}
