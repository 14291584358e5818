//! A sum of exponentials in the units of a `Record`, and the arithmetic that fitting one needs.

use std::cmp::Ordering;

use simba::scalar::RealField;

use crate::scalar::{count, is_nan};

/// The most terms that are sought, or that may be asked for.
pub(super) const MAX_TERMS: usize = 10;

/// Σ amplitude e^(-rate t) + background, with the rates ascending.
#[derive(Clone)]
pub(super) struct Model<T> {
    pub rates: Vec<T>,
    pub amplitudes: Vec<T>,
    pub background: Option<T>,
    /// With it, each term has the image e^(-rate (mirror - t)).
    pub mirror: Option<T>,
}

impl<T: RealField> Model<T> {
    pub fn terms(&self) -> usize {
        self.rates.len()
    }

    pub fn parameters(&self) -> usize {
        2 * self.terms() + usize::from(self.background.is_some())
    }

    fn level(&self) -> T {
        self.background.clone().unwrap_or_else(T::zero)
    }

    pub fn at(&self, t: &T) -> T {
        self.terms_at(t).fold(self.level(), |sum, term| sum + term)
    }

    /// As `at`, but nothing cancels.
    pub fn size_at(&self, t: &T) -> T {
        self.terms_at(t).fold(self.level().abs(), |sum, term| sum + term.abs())
    }

    fn terms_at(&self, t: &T) -> impl Iterator<Item = T> {
        let terms = self.rates.iter().zip(&self.amplitudes);
        terms.map(|(rate, amplitude)| amplitude.clone() * term(rate, t, &self.mirror).0)
    }
}

/// A term of amplitude 1, and its derivative by the rate.
#[inline]
pub(super) fn term<T: RealField>(rate: &T, t: &T, mirror: &Option<T>) -> (T, T) {
    let fall = |t: T| {
        let value = (-rate.clone() * t.clone()).exp();
        (value.clone(), -t * value)
    };
    let (value, slope) = fall(t.clone());
    let Some((image, image_slope)) = mirror.clone().map(|mirror| fall(mirror - t.clone())) else {
        return (value, slope);
    };
    (value + image, slope + image_slope)
}

pub(super) fn compare<T: RealField>(a: &T, b: &T) -> Ordering {
    // NaN goes last, since sorting may panic on an order that is not total.
    a.partial_cmp(b).unwrap_or_else(|| is_nan(a).cmp(&is_nan(b)))
}

pub(super) fn dot<T: RealField>(a: &[T], b: &[T]) -> T {
    // Four sums, so that each addition need not wait for the last.
    let [mut s0, mut s1, mut s2, mut s3] = [T::zero(), T::zero(), T::zero(), T::zero()];
    let mut k = 0;
    while k + 4 <= a.len() {
        s0 += a[k].clone() * b[k].clone();
        s1 += a[k + 1].clone() * b[k + 1].clone();
        s2 += a[k + 2].clone() * b[k + 2].clone();
        s3 += a[k + 3].clone() * b[k + 3].clone();
        k += 4;
    }
    (k..a.len()).fold((s0 + s1) + (s2 + s3), |sum, k| sum + a[k].clone() * b[k].clone())
}

pub(super) fn products<T: RealField>(a: &[T], b: &[T]) -> Vec<T> {
    a.iter().zip(b).map(|(a, b)| a.clone() * b.clone()).collect()
}

pub(super) fn square<T: RealField>(x: T) -> T {
    x.clone() * x
}

pub(super) fn largest<T: RealField>(values: &[T]) -> T {
    values.iter().fold(T::zero(), |most, value| most.max(value.clone().abs()))
}

/// `steps` + 1 values from `first` to `last`, each a constant multiple of the one before.
pub(super) fn geometric<T: RealField>(first: T, last: T, steps: usize) -> Vec<T> {
    let step = (last.ln() - first.clone().ln()) / count(steps.max(1));
    (0..=steps).map(|k| first.clone() * (step.clone() * count(k)).exp()).collect()
}
