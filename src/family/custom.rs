//! A family from the user's closures.

use std::fmt;

use simba::scalar::RealField;

use super::Family;

/// A family from three functions: a monotonic shape, its inverse and its antiderivative.
///
/// ```
/// use nlquad::{Custom, Quadrature, Samples};
///
/// let tanh = Custom::new(f64::tanh, f64::atanh, |u: f64| u.cosh().ln());
/// let y = [0.0, 1.0, 2.0].map(f64::tanh);
/// let area = Quadrature::two_point(tanh).integrate(&Samples::uniform(1.0, &y)?)?;
/// assert!((area.value - 2_f64.cosh().ln()).abs() < 1e-14);
/// # Ok::<(), nlquad::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Custom<S, I, A> {
    shape: S,
    inverse: I,
    antiderivative: A,
}

impl<S, I, A> Custom<S, I, A> {
    /// The family of `shape`. Outside the shape's range, `inverse` should be NaN or infinite.
    ///
    /// ```
    /// # use nlquad::{Custom, Family};
    /// let cubes = Custom::new(|u: f64| u.powi(3), f64::cbrt, |u: f64| u.powi(4) / 4.0);
    /// assert!((cubes.mean(0.0, 8.0) - 2.0).abs() < 1e-15);
    /// ```
    pub fn new<T>(shape: S, inverse: I, antiderivative: A) -> Self
    where
        S: Fn(T) -> T,
        I: Fn(T) -> T,
        A: Fn(T) -> T,
    {
        Self { shape, inverse, antiderivative }
    }
}

impl<S, I, A> fmt::Debug for Custom<S, I, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Custom").finish_non_exhaustive()
    }
}

impl<T, S, I, A> Family<T> for Custom<S, I, A>
where
    T: RealField,
    S: Fn(T) -> T + Send + Sync,
    I: Fn(T) -> T + Send + Sync,
    A: Fn(T) -> T + Send + Sync,
{
    fn shape(&self, u: T) -> T {
        (self.shape)(u)
    }
    fn inverse(&self, y: T) -> T {
        (self.inverse)(y)
    }
    fn antiderivative(&self, u: T) -> T {
        (self.antiderivative)(u)
    }
}
