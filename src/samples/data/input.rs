//! The samples as the caller gives them.

use simba::scalar::RealField;

use crate::scalar::count;
use crate::{Error, Result};

/// Values of y on a grid. It borrows them, and never copies.
///
/// x may ascend or descend, and a repeated x is a jump. The values themselves are checked as they
/// are integrated, so that they are read only once.
///
/// ```
/// use nlquad::{Linear, Quadrature, Samples};
///
/// let trapezoid = Quadrature::two_point(Linear);
/// assert_eq!(trapezoid.integrate(&Samples::new(&[0.0, 1.0, 3.0], &[4.0, 2.0, 1.0])?)?.value, 6.0);
/// assert_eq!(trapezoid.integrate(&Samples::uniform(2.0, &[4.0, 2.0, 1.0])?)?.value, 9.0);
/// assert!(Samples::new(&[0.0, 1.0], &[4.0]).is_err());
/// # Ok::<(), nlquad::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Samples<'a, T> {
    pub(crate) grid: Grid<'a, T>,
    pub(crate) y: &'a [T],
}

#[derive(Clone, Debug)]
pub(crate) enum Grid<'a, T> {
    Step(T),
    Points(&'a [T]),
}

impl<'a, T: RealField> Samples<'a, T> {
    /// The samples `y[i]` at `x[i]`.
    ///
    /// ```
    /// # use nlquad::Samples;
    /// assert!(Samples::new(&[0.0, 1.0], &[4.0, 2.0]).is_ok());
    /// assert!(Samples::new(&[0.0, 1.0], &[4.0]).is_err());
    /// ```
    pub fn new(x: &'a [T], y: &'a [T]) -> Result<Self> {
        if x.len() != y.len() {
            return Err(Error::Length { name: "x", found: x.len(), expected: y.len() });
        }
        Self::on(Grid::Points(x), y)
    }

    /// The samples `y[i]` at x = i `dx`.
    ///
    /// ```
    /// # use nlquad::Samples;
    /// assert!(Samples::uniform(0.5, &[4.0, 2.0]).is_ok());
    /// assert!(Samples::uniform(f64::NAN, &[4.0, 2.0]).is_err());
    /// ```
    pub fn uniform(dx: T, y: &'a [T]) -> Result<Self> {
        Self::on(Grid::Step(finite_step(dx)?), y)
    }

    fn on(grid: Grid<'a, T>, y: &'a [T]) -> Result<Self> {
        if y.is_empty() { Err(Error::NoSamples) } else { Ok(Self { grid, y }) }
    }

    #[inline]
    pub(crate) fn x(&self, index: usize) -> T {
        match &self.grid {
            Grid::Step(step) => step.clone() * count(index),
            Grid::Points(x) => x[index].clone(),
        }
    }
}

pub(crate) fn finite_step<T: RealField>(dx: T) -> Result<T> {
    if dx.is_finite() {
        Ok(dx)
    } else {
        Err(Error::argument(
            "dx",
            format!(
                "the step is {}; give a finite number",
                crate::scalar::approximate(&dx.clone())
            ),
        ))
    }
}
