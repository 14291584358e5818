//! The known factor under the integral: a power of x, and the caller's weight.

use simba::scalar::RealField;

use crate::rule::Texture;
use crate::samples::data::{Quadrature, WeightFunction};
use crate::scalar::approximate;
use crate::{Error, Result};

const HIGHEST_MOMENT: usize = 1000;
/// That of the loops over blocks. Up to it, the binomial coefficients are exact in f32.
pub(crate) const HIGHEST_BLOCK_MOMENT: usize = 16;

/// weight(x) xⁿ for each n from `lowest` to `highest`.
pub(crate) struct Weight<'a, T> {
    pub lowest: usize,
    pub highest: usize,
    pub function: Option<&'a WeightFunction<'a, T>>,
}

impl<'a, T: RealField> Weight<'a, T> {
    /// That of the options, and `further` moments of it.
    #[inline]
    pub fn new(options: &'a Quadrature<'_, T>, further: usize) -> Result<Self> {
        let (function, lowest) = (options.weight.as_deref(), options.moment);
        let highest = lowest.saturating_add(further);
        if highest > HIGHEST_MOMENT {
            let reason = format!("{highest} is above the limit; give at most {HIGHEST_MOMENT}");
            return Err(Error::argument("moment", reason));
        }
        Ok(Self { lowest, highest, function })
    }

    pub fn one() -> Self {
        Self { lowest: 0, highest: 0, function: None }
    }

    #[inline]
    pub fn is_one(&self) -> bool {
        self.highest == 0 && self.function.is_none()
    }

    pub fn texture(&self) -> Texture {
        if self.function.is_some() { Texture::Any } else { Texture::Smooth }
    }

    pub fn len(&self) -> usize {
        self.highest - self.lowest + 1
    }

    pub fn weight_at(&self, x: &T) -> Result<T> {
        let weight = self.function.map_or_else(T::one, |weight| weight(x.clone()));
        if weight.is_finite() {
            Ok(weight)
        } else {
            Err(Error::NotFinite { name: "weight", x: format!("{:?}", approximate(x)) })
        }
    }

    /// The lowest component at `x`, times dx/d(ln x) where the integral runs over ln x.
    pub fn at(&self, x: &T, log_x: bool) -> Result<T> {
        Ok(self.weight_at(x)? * power(x, self.lowest + usize::from(log_x)))
    }

    /// Every component, times `factor`.
    pub fn fill(&self, x: &T, log_x: bool, factor: T, values: &mut [T]) -> Result<()> {
        values[0] = self.weight_at(x)? * times_power(factor, x, self.lowest + usize::from(log_x));
        for n in 1..values.len() {
            values[n] = values[n - 1].clone() * x.clone();
        }
        Ok(())
    }
}

pub(crate) fn power<T: RealField>(x: &T, n: usize) -> T {
    x.clone().powi(n as i32)
}

/// y xⁿ, in stages where xⁿ alone is out of range.
pub(crate) fn times_power<T: RealField>(y: T, x: &T, n: usize) -> T {
    let whole = power(x, n);
    if n < 2 || (whole.is_finite() && whole.clone().recip().is_finite()) {
        return y * whole;
    }
    times_power(times_power(y, x, n / 2), x, n - n / 2)
}
