//! Small dense problems, on nalgebra's decompositions.

use nalgebra::{Complex, DMatrix, DVector, Dyn, QR, Schur};
use simba::scalar::RealField;

use crate::scalar::epsilon;

pub(crate) fn norm<T: RealField>(values: impl IntoIterator<Item = T>) -> T {
    let squares = values.into_iter().fold(T::zero(), |sum, value| sum + value.clone() * value);
    if squares.is_zero() { T::zero() } else { squares.sqrt() }
}

/// A matrix with at least as many rows as columns, ready for least squares.
pub(crate) struct Tall<T: RealField> {
    factors: QR<T, Dyn, Dyn>,
    triangle: DMatrix<T>,
}

impl<T: RealField> Tall<T> {
    pub fn new(rows: impl ExactSizeIterator<Item = Vec<T>>) -> Self {
        Self::of_entries(rows.len(), &rows.flatten().collect::<Vec<_>>())
    }

    /// From so many `rows`, one after another.
    pub fn of_entries(rows: usize, entries: &[T]) -> Self {
        let factors = DMatrix::from_row_slice(rows, entries.len() / rows, entries).qr();
        Self { triangle: factors.r(), factors }
    }

    /// The combination of the columns that is nearest to `target`, and its distance from it.
    pub fn solve(&self, target: &[T]) -> Option<(Vec<T>, T)> {
        let (mut target, columns) = (DVector::from_column_slice(target), self.triangle.ncols());
        self.factors.q_tr_mul(&mut target);
        let solution =
            self.triangle.solve_upper_triangular(&target.rows(0, columns).into_owned())?;
        let distance = norm(target.iter().skip(columns).cloned());
        solution.iter().all(T::is_finite).then(|| (solution.data.into(), distance))
    }

    /// The derivatives by the target of a linear function of the solution.
    pub fn pull_back(&self, by_solution: &[T]) -> Option<Vec<T>> {
        Some((self.factors.q() * DVector::from_vec(self.by_residuals(by_solution)?)).data.into())
    }

    /// The same in an orthonormal basis of the columns, which is enough for their norm.
    pub fn by_residuals(&self, by_solution: &[T]) -> Option<Vec<T>> {
        Some(
            self.triangle
                .tr_solve_upper_triangular(&DVector::from_column_slice(by_solution))?
                .data
                .into(),
        )
    }
}

pub(crate) fn eigenvalues<T: RealField>(matrix: DMatrix<T>) -> Option<Vec<Complex<T>>> {
    let most_steps = 100 * matrix.nrows();
    let matrix = Some(matrix).filter(|matrix| matrix.iter().all(T::is_finite))?;
    let schur = Schur::try_new(matrix, epsilon(), most_steps)?;
    Some(schur.complex_eigenvalues().iter().cloned().collect())
}
