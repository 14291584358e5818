//! The known factor under the integral: a power of x, and the caller's weight.

use simba::scalar::RealField;

use super::Quadrature;
use super::quadrature::Weight;
use crate::rule::Texture;
use crate::scalar::approximate;
use crate::{Error, Result};

const HIGHEST_MOMENT: usize = 1000;

/// weight(x) xⁿ for each n from `lowest` to `highest`.
pub(super) struct Kernel<'a, T> {
    pub lowest: usize,
    pub highest: usize,
    pub weight: Option<&'a Weight<'a, T>>,
}

impl<'a, T: RealField> Kernel<'a, T> {
    /// The kernel of the options, and `further` moments of it.
    pub fn new(options: &'a Quadrature<'_, T>, further: usize) -> Result<Self> {
        let highest = options.moment.saturating_add(further);
        if highest > HIGHEST_MOMENT {
            let reason = format!("{highest} is above the limit; give at most {HIGHEST_MOMENT}");
            return Err(Error::argument("moment", reason));
        }
        Ok(Self { lowest: options.moment, highest, weight: options.weight.as_deref() })
    }

    pub fn one() -> Self {
        Self { lowest: 0, highest: 0, weight: None }
    }

    #[inline]
    pub fn is_one(&self) -> bool {
        self.highest == 0 && self.weight.is_none()
    }

    pub fn texture(&self) -> Texture {
        if self.weight.is_some() { Texture::Any } else { Texture::Smooth }
    }

    pub fn len(&self) -> usize {
        self.highest - self.lowest + 1
    }

    pub fn weight_at(&self, x: &T) -> Result<T> {
        let weight = self.weight.map_or_else(T::one, |weight| weight(x.clone()));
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

pub(super) fn power<T: RealField>(x: &T, n: usize) -> T {
    x.clone().powi(n as i32)
}

/// y xⁿ, in stages where xⁿ alone is out of range.
pub(super) fn times_power<T: RealField>(y: T, x: &T, n: usize) -> T {
    let whole = power(x, n);
    if n < 2 || (whole.is_finite() && whole.clone().recip().is_finite()) {
        return y * whole;
    }
    times_power(times_power(y, x, n / 2), x, n - n / 2)
}
