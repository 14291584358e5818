//! A not-a-knot spline of u, in B-splines.

use std::ops::Range;

use simba::scalar::RealField;

use crate::samples::data::{Record, Transform};

pub(crate) const DEGREE: usize = 5;
const ORDER: usize = DEGREE + 1;

pub(crate) struct Spline<T> {
    pub intervals: Range<usize>,
    pub degree: usize,
    /// x or ln x at each sample.
    sites: Vec<T>,
    /// The collocation matrix in LU form. Row i holds the columns from `first_column(i)` on.
    rows: Vec<[T; ORDER]>,
    coefficients: Vec<T>,
}

impl<T: RealField> Spline<T> {
    pub fn new(
        record: &Record<'_, T>,
        transform: Transform<'_, T>,
        intervals: Range<usize>,
    ) -> Self {
        let positions = intervals.start..=intervals.end;
        let sites =
            positions.clone().map(|k| record.site(intervals.start, k, transform.log_x)).collect();
        // Measured from the largest sample, u rounds least where it counts most.
        let origin = positions
            .clone()
            .map(|k| record.y(k))
            .reduce(|a, b| if b.clone().abs() > a.clone().abs() { b } else { a });
        let origin = origin.unwrap_or_else(T::zero);
        let is_linear = transform.kind == crate::family::Kind::Linear;
        let mut values: Vec<T> = positions
            .map(|k| if is_linear { record.y(k) } else { transform.rise(&origin, &record.y(k)) })
            .collect();

        let degree = DEGREE.min(intervals.len());
        let mut spline =
            Self { intervals, degree, sites, rows: Vec::new(), coefficients: Vec::new() };
        spline.factorise();
        spline.solve(&mut values);
        Self { coefficients: values, ..spline }
    }

    /// The first B-spline that is nonzero on the interval that starts at this site.
    fn first_column(&self, site: usize) -> usize {
        site.saturating_sub(DEGREE / 2).min(self.sites.len() - 1 - self.degree)
    }

    /// The ends are repeated, and the two sites next to each end are no knots.
    fn knot(&self, j: usize) -> &T {
        let last = self.sites.len() - 1;
        &self.sites[if j <= self.degree {
            0
        } else if j > last {
            last
        } else {
            j - ORDER / 2
        }]
    }

    /// The nonzero B-splines at the start of an interval as polynomials in its t, cut to `TERMS`
    /// terms, by the recurrence of Cox and de Boor.
    fn basis<const TERMS: usize>(&self, site: usize) -> [[T; TERMS]; ORDER] {
        let start = &self.sites[site];
        let width =
            self.sites.get(site + 1).map_or_else(T::zero, |end| end.clone() - start.clone());
        let span = self.first_column(site) + self.degree;
        let mut basis: [[T; TERMS]; ORDER] =
            std::array::from_fn(|_| std::array::from_fn(|_| T::zero()));
        basis[0][0] = T::one();
        for degree in 1..=self.degree {
            for j in (0..degree).rev() {
                let (left, right) = (self.knot(span + 1 + j - degree), self.knot(span + 1 + j));
                let scale = (right.clone() - left.clone()).recip();
                let rising = (start.clone() - left.clone()) * scale.clone();
                let falling = (right.clone() - start.clone()) * scale.clone();
                let slope = width.clone() * scale;
                for k in (0..TERMS.min(degree + 1)).rev() {
                    let shifted =
                        if k > 0 { basis[j][k - 1].clone() * slope.clone() } else { T::zero() };
                    let moved = basis[j][k].clone() * rising.clone() + shifted.clone();
                    basis[j + 1][k] += moved;
                    basis[j][k] = basis[j][k].clone() * falling.clone() - shifted;
                }
            }
        }
        basis
    }

    /// The matrix is totally positive, so elimination needs no pivoting and fills nothing in.
    fn factorise(&mut self) {
        self.rows.reserve_exact(self.sites.len());
        for i in 0..self.sites.len() {
            let mut row = self.basis::<1>(i).map(|[value]| value);
            let first = self.first_column(i);
            for pivot in first..i {
                let (above, start) = (&self.rows[pivot], self.first_column(pivot));
                row[pivot - first] /= above[pivot - start].clone();
                for column in pivot + 1..=start + self.degree {
                    let change = row[pivot - first].clone() * above[column - start].clone();
                    row[column - first] -= change;
                }
            }
            self.rows.push(row);
        }
    }

    /// The entries of a row of the factors, with their columns.
    fn entries(&self, i: usize) -> impl Iterator<Item = (usize, T)> {
        (self.first_column(i)..).zip(self.rows[i][..=self.degree].iter().cloned())
    }

    fn diagonal(&self, i: usize) -> T {
        self.rows[i][i - self.first_column(i)].clone()
    }

    fn solve(&self, values: &mut [T]) {
        for i in 0..values.len() {
            for (column, entry) in self.entries(i).filter(|(column, _)| *column < i) {
                values[i] -= entry * values[column].clone();
            }
        }
        for i in (0..values.len()).rev() {
            for (column, entry) in self.entries(i).filter(|(column, _)| *column > i) {
                values[i] -= entry * values[column].clone();
            }
            values[i] /= self.diagonal(i);
        }
    }

    /// Turns derivatives by the coefficients into derivatives by u at each sample.
    pub fn solve_transposed(&self, values: &mut [T]) {
        for i in 0..values.len() {
            values[i] /= self.diagonal(i);
            for (column, entry) in self.entries(i).filter(|(column, _)| *column > i) {
                values[column] -= entry * values[i].clone();
            }
        }
        for i in (0..values.len()).rev() {
            for (column, entry) in self.entries(i).filter(|(column, _)| *column < i) {
                values[column] -= entry * values[i].clone();
            }
        }
    }

    /// The correction of each nonzero B-spline on an interval, with its column. A polynomial Σ pₖ tᵏ is
    /// its chord plus t (1 - t) Σ bₖ tᵏ, where bₖ = -(pₖ₊₂ + pₖ₊₃ + ...).
    pub fn basis_corrections(
        &self,
        interval: usize,
    ) -> impl Iterator<Item = (usize, [T; DEGREE - 1])> {
        let site = interval - self.intervals.start;
        let corrections = self.basis::<ORDER>(site).map(|mut terms| {
            for k in (2..DEGREE).rev() {
                terms[k] += terms[k + 1].clone();
            }
            std::array::from_fn(|k| -terms[k + 2].clone())
        });
        (self.first_column(site)..).zip(corrections).take(self.degree + 1)
    }

    pub fn correction(&self, interval: usize) -> [T; DEGREE - 1] {
        // The B-splines sum to 1, which has no correction: so a level common to all need not round.
        let level = &self.coefficients[interval - self.intervals.start];
        let mut correction = std::array::from_fn(|_| T::zero());
        for (column, terms) in self.basis_corrections(interval) {
            let coefficient = self.coefficients[column].clone() - level.clone();
            correction
                .iter_mut()
                .zip(terms)
                .for_each(|(sum, term)| *sum += term * coefficient.clone());
        }
        correction
    }
}
