//! A sum of exponentials, which may oscillate.

use nalgebra::Complex;
use simba::scalar::RealField;

use crate::scalar::count;

/// e^(growth t), or with a frequency that times its cosine and times its sine.
#[derive(Clone)]
pub(crate) struct Mode<T> {
    pub growth: T,
    pub frequency: Option<T>,
}

#[derive(Clone)]
pub(crate) struct Exponentials<T> {
    pub modes: Vec<Mode<T>>,
    /// One for each function of each mode.
    pub amplitudes: Vec<T>,
}

impl<T: RealField> Mode<T> {
    /// Each is at most 1 on the samples.
    pub fn functions(&self, t: &T) -> impl Iterator<Item = T> + use<T> {
        self.functions_times_exp(t, &T::zero())
    }

    fn functions_times_exp(&self, t: &T, exponent: &T) -> impl Iterator<Item = T> + use<T> {
        let highest = count::<T>(usize::from(self.growth > T::zero()));
        let height = (self.growth.clone() * (t.clone() - highest) + exponent.clone()).exp();
        let (first, second) = match &self.frequency {
            None => (height, None),
            Some(frequency) => {
                let (sine, cosine) = (frequency.clone() * t.clone()).sin_cos();
                (height.clone() * cosine, Some(height * sine))
            }
        };
        [first].into_iter().chain(second)
    }
}

impl<T: RealField> Exponentials<T> {
    /// The sum of the amplitudes times these numbers.
    pub fn combine(&self, functions: impl IntoIterator<Item = T>) -> T {
        let terms = functions.into_iter().zip(&self.amplitudes);
        terms.fold(T::zero(), |sum, (own, amplitude)| sum + own * amplitude.clone())
    }

    /// The value times e^`exponent`, which may each be out of range.
    pub fn at(&self, t: &T, exponent: &T) -> T {
        self.combine(self.modes.iter().flat_map(|mode| mode.functions_times_exp(t, exponent)))
    }

    /// Likewise its derivatives: by each amplitude, and then by each growth and frequency.
    pub fn tangent(&self, t: &T, exponent: &T) -> Vec<T> {
        let mut own = Vec::with_capacity(2 * self.amplitudes.len());
        self.modes.iter().for_each(|mode| own.extend(mode.functions_times_exp(t, exponent)));
        self.with_exponents(own, |own, k| own[k].clone() * t.clone())
    }

    /// From a linear measure of each function to that of the tangent, by the measure of the k-th times t.
    pub fn with_exponents(
        &self,
        mut tangent: Vec<T>,
        times_t: impl Fn(&[T], usize) -> T,
    ) -> Vec<T> {
        let mut k = 0;
        for mode in &self.modes {
            let term = |amplitude: usize, function: usize| {
                self.amplitudes[k + amplitude].clone() * times_t(&tangent, k + function)
            };
            match mode.frequency {
                None => tangent.push(term(0, 0)),
                Some(_) => tangent.extend([term(0, 0) + term(1, 1), term(1, 0) - term(0, 1)]),
            }
            k += 1 + usize::from(mode.frequency.is_some());
        }
        tangent
    }

    /// The rate of the slowest mode.
    pub fn least_rate(&self) -> T {
        self.modes.iter().map(|mode| -mode.growth.clone()).reduce(T::min).unwrap_or_else(T::zero)
    }

    /// The sum of the heights of the terms at t = 1, for modes that fall.
    pub fn last_height(&self) -> T {
        let heights = self.modes.iter().flat_map(|mode| {
            std::iter::repeat_n(
                mode.growth.clone().exp(),
                1 + usize::from(mode.frequency.is_some()),
            )
        });
        heights
            .zip(&self.amplitudes)
            .fold(T::zero(), |sum, (own, size)| sum + own * size.clone().abs())
    }

    /// The integral over t from 1 on of the sum times e^(lift (t - 1)), and its tangent.
    pub fn beyond(&self, lift: &T) -> (T, Vec<T>) {
        let (mut plain, mut times_t) = (Vec::new(), Vec::new());
        for mode in &self.modes {
            let mut at_end = mode.functions(&T::one());
            let [cosine, sine] = [(); 2].map(|()| at_end.next().unwrap_or_else(T::zero));
            let frequency = mode.frequency.clone().unwrap_or_else(T::zero);
            let rate = Complex::new(-mode.growth.clone() - lift.clone(), -frequency);
            let area = Complex::new(cosine, sine) / rate.clone();
            let moment = area.clone() + area.clone() / rate;
            let parts = 1 + usize::from(mode.frequency.is_some());
            plain.extend([area.re, area.im].into_iter().take(parts));
            times_t.extend([moment.re, moment.im].into_iter().take(parts));
        }
        (self.combine(plain.iter().cloned()), self.with_exponents(plain, |_, k| times_t[k].clone()))
    }
}
