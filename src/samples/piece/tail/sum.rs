//! A sum of exponentials as its own tail: a factor of at most 1 on the slowest of them.

use std::sync::Arc;

use simba::scalar::RealField;

use crate::samples::piece::global::{Exponentials, Global, Model};

#[derive(Clone)]
pub(super) struct SumTail<T> {
    sum: Exponentials<T>,
    /// In x or in ln x, of a unit of t.
    length: T,
    /// The slowest rate in t, and the height of the envelope at t = 1.
    rate: T,
    height: T,
    pub samples: usize,
    /// The error of the whole tail, over the area under the envelope.
    pub relative_error: T,
}

impl<T: RealField> SumTail<T> {
    /// With the height and the rate of its envelope, in the units of the samples.
    pub fn new(global: &Global<T>, log_x: bool) -> Option<(Arc<Self>, [T; 2])> {
        let (Model::Exponentials(sum), Some(error)) = (&global.model, &global.tail_error) else {
            return None;
        };
        let (length, rate, height) = (global.length.clone(), sum.least_rate(), sum.last_height());
        let envelope = [height.clone() * global.scale.clone(), rate.clone() / length.clone()];
        let lift = if log_x { length.clone() } else { T::zero() };
        let relative_error = error.clone() * (rate.clone() - lift) / height.clone();
        let own = Self {
            sum: sum.clone(),
            length,
            rate,
            height,
            samples: global.sites.len(),
            relative_error,
        };
        own.relative_error.is_finite().then(|| (Arc::new(own), envelope))
    }

    /// The t at a distance beyond the last sample, and the exponent that takes the envelope off there.
    fn place(&self, distance: T) -> [T; 2] {
        let beyond = distance / self.length.clone();
        [T::one() + beyond.clone(), self.rate.clone() * beyond]
    }

    pub fn factor(&self, distance: T) -> T {
        let [t, exponent] = self.place(distance);
        self.sum.at(&t, &exponent) / self.height.clone()
    }

    /// The derivative of the sum by one parameter, over the envelope at a height of 1.
    pub fn slope(&self, distance: T, parameter: usize) -> T {
        let [t, exponent] = self.place(distance);
        self.sum.tangent(&t, &exponent).swap_remove(parameter)
    }

    pub fn parameters(&self) -> usize {
        2 * self.sum.amplitudes.len()
    }

    /// The integral over x of the whole tail, over the height of the envelope.
    pub fn whole(&self) -> T {
        self.sum.beyond(&T::zero()).0 * self.length.clone() / self.height.clone()
    }
}
