//! From raw measurements to one curve with its errors: averages of replicates, and folding.

mod average;
mod fold;

use simba::scalar::RealField;

use crate::pade_laplace::PadeLaplace;
use crate::scalar::{approximate, epsilon, is_nan};
use crate::{Error, Quadrature, Result, Samples};

/// A curve with what is known of its errors, ready for [`Quadrature::errors_of`] and [`PadeLaplace::errors_of`].
///
/// ```
/// use nlquad::{Linear, Measurement, Missing, Quadrature, Samples};
///
/// let t = [0.0, 1.0, 2.0, 4.0];
/// let animals = [Samples::new(&t, &[0.0, 10.0, 3.0, 1.0])?, Samples::new(&t, &[0.0, 6.0, 5.0, 3.0])?];
/// let mean = Measurement::of_curves(&animals, 1, Missing::Error)?;
/// let area = Quadrature::two_point(Linear).errors_of(&mean).integrate(&mean.samples()?)?;
/// assert_eq!(area.value, 16.0);
/// assert!((area.sigma.unwrap() - 0.5_f64).abs() < 2e-16);
/// # Ok::<(), nlquad::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Measurement<T> {
    /// Ascending, once averaged or folded.
    pub x: Vec<T>,
    /// NaN where no value was given.
    pub y: Vec<T>,
    /// The standard error of each y, if all are known.
    pub sigma: Option<Vec<T>>,
    /// Their covariance, row after row, unless they are independent.
    pub covariance: Option<Vec<T>>,
    /// How many replicates, or bins of them, the covariance was estimated from.
    pub replicates: Option<usize>,
    /// How many replicates filled no bin, and were left out: curves, or single values.
    pub left_over: usize,
    /// For each x, one of the samples that it came from, counted as given from 0.
    pub indices: Vec<usize>,
    /// Reasons to doubt it.
    pub warnings: Vec<String>,
}

impl<T: RealField> Measurement<T> {
    /// The samples as they are, with their error bars if they have any.
    ///
    /// ```
    /// # use nlquad::{Measurement, Samples};
    /// let measured = Measurement::new(&Samples::uniform(0.5, &[8.0, 4.0])?, Some(&[0.2, 0.1]))?;
    /// assert_eq!(measured.x, [0.0, 0.5]);
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn new(samples: &Samples<'_, T>, sigma: Option<&[T]>) -> Result<Self> {
        let len = samples.y.len();
        if let Some(found) = sigma.map(<[T]>::len).filter(|&found| found != len) {
            return Err(Error::Length { name: "sigma", found, expected: len });
        }
        let x = (0..len).map(|index| samples.x(index)).collect();
        Ok(Self {
            sigma: sigma.map(Vec::from),
            ..Self::bare(x, samples.y.into(), (0..len).collect())
        })
    }

    fn bare(x: Vec<T>, y: Vec<T>, indices: Vec<usize>) -> Self {
        Self {
            x,
            y,
            indices,
            sigma: None,
            covariance: None,
            replicates: None,
            left_over: 0,
            warnings: Vec::new(),
        }
    }

    /// With this covariance of y, row after row. It must be symmetric to 4 digits.
    ///
    /// ```
    /// # use nlquad::{Measurement, Samples};
    /// let measured = Measurement::new(&Samples::uniform(1.0, &[8.0, 4.0])?, None)?;
    /// assert_eq!(measured.with_covariance(&[9.0, 6.0, 6.0, 16.0])?.sigma, Some(vec![3.0, 4.0]));
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn with_covariance(self, matrix: &[T]) -> Result<Self> {
        let len = self.y.len();
        let refuse = |reason: String| Err(Error::argument("covariance", reason));
        if Some(matrix.len()) != len.checked_mul(len) {
            return refuse(format!(
                "it has {} entries; give {len} rows of {len}, one for each y",
                matrix.len()
            ));
        }
        let sigma: Vec<T> = (0..len).map(|k| matrix[k * len + k].clone().sqrt()).collect();
        let present: Vec<usize> = (0..len).filter(|&k| !is_nan(&self.y[k])).collect();
        let slack = crate::scalar::ratio::<T>(1, 10_000).max(epsilon::<T>().sqrt());
        for (i, j) in present.iter().flat_map(|&i| present.iter().map(move |&j| (i, j))) {
            let (own, most) = (matrix[i * len + j].clone(), sigma[i].clone() * sigma[j].clone());
            let fault = if !(own.is_finite() && most.is_finite()) {
                "is not finite, or lies beside a negative variance"
            } else if (own.clone() - matrix[j * len + i].clone()).abs()
                > most.clone() * slack.clone()
            {
                "differs from its mirror image"
            } else if own.clone().abs() > most * (T::one() + slack.clone()) {
                "is larger than the variances allow"
            } else {
                continue;
            };
            let (own, row, column) = (approximate(&own), i + 1, j + 1);
            return refuse(format!(
                "the {own:e} in row {row}, column {column} {fault}; give a covariance matrix"
            ));
        }
        Ok(Self { sigma: Some(sigma), covariance: Some(matrix.into()), replicates: None, ..self })
    }

    /// Its x and y.
    ///
    /// ```
    /// # use nlquad::{Measurement, Missing, Quadrature, Samples};
    /// let twice = Samples::new(&[0.0, 0.0, 1.0, 1.0], &[3.0, 5.0, 4.0, 4.0])?;
    /// let mean = Measurement::of_points(&twice, 1, Missing::Error)?;
    /// assert_eq!(Quadrature::auto().area(&mean.samples()?)?, 4.0);
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn samples(&self) -> Result<Samples<'_, T>> {
        Samples::new(&self.x, &self.y)
    }
}

impl<'a, T: RealField> Quadrature<'a, T> {
    /// The [covariance](Self::covariance) of a measurement, or else its [error bars](Self::sigma), if it has those.
    ///
    /// ```
    /// # use nlquad::{Linear, Measurement, Quadrature, Samples};
    /// let measured = Measurement::new(&Samples::uniform(2.0, &[8.0, 4.0])?, Some(&[3.0, 4.0]))?;
    /// let area = Quadrature::two_point(Linear).errors_of(&measured).integrate(&measured.samples()?)?;
    /// assert_eq!(area.sigma, Some(5.0));
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn errors_of(self, measurement: &'a Measurement<T>) -> Self {
        match (&measurement.covariance, &measurement.sigma) {
            (Some(matrix), _) => self.covariance(matrix),
            (None, Some(sigma)) => self.sigma(sigma),
            (None, None) => self,
        }
    }
}

impl<'a, T: RealField> PadeLaplace<'a, T> {
    /// Likewise for a fit, which then allows for the scatter of a covariance that replicates gave.
    ///
    /// ```
    /// # use nlquad::{Measurement, Samples, pade_laplace::PadeLaplace};
    /// let measured = Measurement::new(&Samples::uniform(1.0, &[8.1, 3.9, 2.0, 1.1])?, Some(&[0.1; 4]))?;
    /// let found = PadeLaplace::new().errors_of(&measured).decompose(&measured.samples()?)?;
    /// assert!(found.chi_squared.unwrap() < 4.0);
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn errors_of(self, measurement: &'a Measurement<T>) -> Self {
        match (&measurement.covariance, &measurement.sigma) {
            (Some(matrix), _) => self.estimated_covariance(matrix, measurement.replicates),
            (None, Some(sigma)) => self.sigma(sigma),
            (None, None) => self,
        }
    }
}
