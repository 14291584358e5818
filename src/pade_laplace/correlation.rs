//! Correlated errors: the map that makes residuals independent, and what it costs to have estimated it.

use nalgebra::DMatrix;
use simba::scalar::RealField;

use super::model::{compare, dot};
use crate::scalar::{count, epsilon, int, ratio};
use crate::{Error, Result};

/// With too few replicates, one eigenvalue is trusted for so many of them.
const REPLICATES_FOR_EACH: usize = 3;

pub(super) struct Correlation<T> {
    /// Those of the inverse Cholesky factor, up to the diagonal. Each gives what a residual has that the earlier ones
    /// do not foretell.
    rows: Vec<Vec<T>>,
    /// The count of replicates, if it is known or the rank shows it.
    replicates: Option<usize>,
    /// How many eigenvalues stand, if the others were raised.
    pub kept: Option<usize>,
}

impl<T: RealField> Correlation<T> {
    /// The `matrix` has ones on its diagonal.
    pub fn new(matrix: DMatrix<T>, replicates: Option<usize>) -> Result<Self> {
        let refusal = || {
            Error::argument(
                "covariance",
                "it is no covariance matrix; give a finite, positive semi-definite one",
            )
        };
        let (size, least) = (matrix.nrows(), epsilon::<T>().powf(ratio(2, 3)));
        matrix.iter().all(T::is_finite).then_some(()).ok_or_else(refusal)?;
        if let Some(rows) = replicates
            .is_none_or(|count| count > 2 * size)
            .then(|| whitener(matrix.clone(), &least))
            .flatten()
        {
            return Ok(Self { rows, replicates, kept: None });
        }
        let mut eigen = matrix.try_symmetric_eigen(epsilon(), 100 * size).ok_or_else(refusal)?;
        let mut values: Vec<T> = eigen.eigenvalues.iter().cloned().collect();
        values.sort_by(|a, b| compare(b, a));
        (values[size - 1].clone() * int(-100) < T::one()).then_some(()).ok_or_else(refusal)?;
        // What lies below 0 shows the rounding of the entries.
        let floor = (values[size - 1].clone() * int(-10)).max(least.clone() * count(size));
        let rank = values.iter().filter(|own| **own > floor).count().max(1);
        let replicates = replicates.unwrap_or(rank + 1);
        let kept = (replicates / REPLICATES_FOR_EACH).clamp(1, rank);
        eigen
            .eigenvalues
            .iter_mut()
            .for_each(|own| *own = own.clone().max(values[kept - 1].clone()));
        let rows = whitener(eigen.recompose(), &T::zero()).ok_or_else(refusal)?;
        Ok(Self { rows, replicates: Some(replicates), kept: Some(kept) })
    }

    pub fn whitened(&self, scaled: &[T]) -> Vec<T> {
        self.rows.iter().map(|row| dot(row, scaled)).collect()
    }

    /// For N replicates and ν degrees of freedom: the mean of χ²/ν, which is Hotelling's; the degrees of freedom
    /// behind that; and the factor on the variances of the parameters (Rao, 1967).
    pub fn allowance(&self, freedom: usize) -> Option<[T; 3]> {
        if let Some((all, kept)) = self.replicates.zip(self.kept) {
            // The raised eigenvalues lower χ², and only the kept ones can mislead the fit.
            let widening =
                count::<T>(all - 1) / count(all.saturating_sub(freedom.min(kept) + 2).max(1));
            return Some([T::one(), count(all), widening]);
        }
        let (all, left) =
            self.replicates.map(|all| (count::<T>(all), count::<T>(all - freedom)))?;
        let mean = (all.clone() - T::one()) / (left.clone() - int(2));
        Some([mean.clone(), left.clone(), mean * (all - int(2)) / (left - T::one())])
    }
}

/// Unless a squared pivot is below `least`.
fn whitener<T: RealField>(matrix: DMatrix<T>, least: &T) -> Option<Vec<Vec<T>>> {
    let (size, factor) = (matrix.nrows(), matrix.cholesky()?.l());
    (0..size).all(|k| factor[(k, k)].clone().powi(2) > *least).then_some(())?;
    let inverse = factor.solve_lower_triangular(&DMatrix::identity(size, size))?;
    Some((0..size).map(|i| (0..=i).map(|j| inverse[(i, j)].clone()).collect()).collect())
}
