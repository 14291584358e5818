//! A not-a-knot spline of u, in B-splines.

mod basis;

pub(crate) use basis::DEGREE;

use std::ops::Range;
use std::sync::Arc;

use simba::scalar::RealField;

use self::basis::{COEFFICIENT, KNOT, ORDER, Span, VALUE};
use super::block::{BLOCK, RANK, TERM};
use crate::family::Kind;
use crate::lanes::{Pack, Page, Single};
use crate::samples::data::{Record, Transform};
use crate::scalar::{count, is_primitive};

/// Fewer sites than this are not worth a loop over vectors.
const FEW_SITES: usize = 8;

/// In one run: the latest spline in the family, and that of y.
#[derive(Clone)]
pub(crate) struct LatestSplines<T> {
    pub run: Range<usize>,
    pub own: Option<Arc<Spline<T>>>,
    pub linear: Option<Arc<Spline<T>>>,
}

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
        let sites = positions.map(|k| record.site(intervals.start, k, transform.log_x)).collect();
        // Measured from the largest sample, u rounds least where it counts most.
        let mut values = vec![T::zero(); intervals.len() + 1];
        record.copy_y(intervals.start, &mut values);
        let larger = |a: T, b: &T| if b.clone().abs() > a.clone().abs() { b.clone() } else { a };
        let origin = values.iter().fold(values[0].clone(), larger);
        match transform.kind {
            Kind::Linear => {}
            Kind::Exp if is_primitive::<T>() && values.len() > BLOCK => {
                let mut page = Page::along(VALUE, BLOCK);
                *page.cell(KNOT, 0, 0) = origin;
                for values in values.chunks_mut(BLOCK) {
                    page.column_mut(COEFFICIENT)[..values.len()].clone_from_slice(values);
                    basis::fill_rises(&mut page, values.len());
                    values.clone_from_slice(&page.column(COEFFICIENT)[..values.len()]);
                }
            }
            _ => values.iter_mut().for_each(|y| *y = transform.rise(&origin, y)),
        }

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

    fn span(&self, site: usize) -> Span<Single<T>> {
        let pack = |value: T| Pack::real(Single::new(), value);
        let (start, first) = (self.sites[site].clone(), self.first_column(site) + self.degree + 1);
        let width =
            self.sites.get(site + 1).map_or_else(T::zero, |end| end.clone() - start.clone());
        let knots =
            std::array::from_fn(|k| pack(self.knot((first + k).saturating_sub(DEGREE)).clone()));
        Span { knots, start: pack(start), width: pack(width), degree: self.degree }
    }

    /// Those of the `sites` whose interval lies between two knots, if they are worth vectors.
    fn inner(&self, sites: Range<usize>) -> Range<usize> {
        let inner =
            sites.start.max(ORDER / 2)..sites.end.min(self.sites.len().saturating_sub(ORDER - 2));
        if is_primitive::<T>() && inner.len() >= FEW_SITES { inner } else { sites.end..sites.end }
    }

    fn copy_knots(&self, sites: &Range<usize>, cells: &mut [T]) {
        let knots = sites.start - 1..sites.end + 2 * DEGREE - 2;
        cells.iter_mut().zip(knots).for_each(|(cell, j)| cell.clone_from(self.knot(j)));
    }

    /// The matrix is totally positive, so elimination needs no pivoting and fills nothing in.
    fn factorise(&mut self) {
        self.rows.reserve_exact(self.sites.len());
        let inner = self.inner(0..self.sites.len());
        let values = |spline: &Self, site| spline.span(site).values().map(|value| value.raw);
        (0..inner.start).for_each(|site| self.eliminate(values(self, site)));
        for start in inner.clone().step_by(BLOCK) {
            let sites = start..inner.end.min(start + BLOCK);
            let mut page = Page::along(VALUE + ORDER, BLOCK + 2 * DEGREE);
            self.copy_knots(&sites, page.column_mut(KNOT));
            basis::fill_values(&mut page, sites.len());
            let columns: [_; ORDER] =
                std::array::from_fn(|j| &page.column(VALUE + j)[..sites.len()]);
            for site in sites.clone() {
                let value = |j: usize| columns[j][site - start].clone();
                self.eliminate([value(0), value(1), value(2), value(3), value(4), value(5)]);
            }
        }
        (inner.end..self.sites.len()).for_each(|site| self.eliminate(values(self, site)));
    }

    #[inline(always)]
    fn eliminate(&mut self, mut row: [T; ORDER]) {
        let (i, first) = (self.rows.len(), self.first_column(self.rows.len()));
        // Away from the ends the band has constant bounds, which unrolls the loops.
        let is_inner = i >= DEGREE - 1 && first + DEGREE / 2 == i && self.degree == DEGREE;
        if is_inner {
            (0..DEGREE / 2)
                .for_each(|k| subtract(&mut row[k..], &self.rows[first + k][DEGREE / 2..]));
        } else {
            for pivot in first..i {
                let above = &self.rows[pivot][pivot - self.first_column(pivot)..=self.degree];
                subtract(&mut row[pivot - first..], above);
            }
        }
        self.rows.push(row);
    }

    fn solve(&self, values: &mut [T]) {
        let less = |value: T, (entry, known): (&T, &T)| value - entry.clone() * known.clone();
        for (i, row) in self.rows.iter().enumerate() {
            values[i] =
                row.iter().zip(&values[self.first_column(i)..i]).fold(values[i].clone(), less);
        }
        for (i, row) in self.rows.iter().enumerate().rev() {
            let (diagonal, later) = (i - self.first_column(i), &values[i + 1..]);
            let terms = row[diagonal + 1..=self.degree].iter().zip(later);
            values[i] = terms.fold(values[i].clone(), less) / row[diagonal].clone();
        }
    }

    /// Turns derivatives by the coefficients into derivatives by u at each sample.
    pub fn solve_transposed(&self, values: &mut [T]) {
        let spread = |values: &mut [T], entries: &[T], known: &T| {
            values
                .iter_mut()
                .zip(entries)
                .for_each(|(value, entry)| *value -= entry.clone() * known.clone());
        };
        for (i, row) in self.rows.iter().enumerate() {
            let diagonal = i - self.first_column(i);
            values[i] /= row[diagonal].clone();
            let (done, later) = values.split_at_mut(i + 1);
            spread(later, &row[diagonal + 1..=self.degree], &done[i]);
        }
        for (i, row) in self.rows.iter().enumerate().rev() {
            let (earlier, done) = values.split_at_mut(i);
            spread(&mut earlier[self.first_column(i)..], row, &done[0]);
        }
    }

    /// Turns derivatives by the terms of some intervals into derivatives by the coefficients, from a column on.
    pub fn pull_back(
        &self,
        intervals: Range<usize>,
        by_terms: [&[T]; DEGREE - 1],
    ) -> (usize, Vec<T>) {
        let sites = intervals.start - self.intervals.start..intervals.end - self.intervals.start;
        let (inner, first) = (self.inner(sites.clone()), self.first_column(sites.start));
        let mut sums = vec![T::zero(); self.first_column(sites.end - 1) + self.degree + 1 - first];
        let mut add = |column: usize, terms: &[T]| {
            sums[column - first..]
                .iter_mut()
                .zip(terms)
                .for_each(|(sum, term)| *sum += term.clone());
        };
        if !inner.is_empty() {
            let mut page = Page::along(VALUE + ORDER, BLOCK + 2 * DEGREE);
            self.copy_knots(&inner, page.column_mut(KNOT));
            for (column, by) in (TERM..).zip(by_terms) {
                page.column_mut(column)[..inner.len()]
                    .clone_from_slice(&by[inner.start - sites.start..][..inner.len()]);
            }
            basis::fill_shares(&mut page, inner.len());
            (0..ORDER).for_each(|j| {
                add(self.first_column(inner.start) + j, &page.column(VALUE + j)[..inner.len()])
            });
        }
        for site in (sites.start..inner.start).chain(inner.end..sites.end) {
            let by = by_terms.map(|by| Pack::real(Single::new(), by[site - sites.start].clone()));
            add(
                self.first_column(site),
                &self.span(site).shares(&by).map(|share| share.raw)[..=self.degree],
            );
        }
        (first, sums)
    }

    pub fn correction(&self, interval: usize) -> [T; DEGREE - 1] {
        let (site, pack) = (interval - self.intervals.start, |k: usize| {
            Pack::real(Single::new(), self.coefficients[k.min(self.sites.len() - 1)].clone())
        });
        let coefficients: [_; ORDER] = std::array::from_fn(|j| pack(self.first_column(site) + j));
        self.span(site).correction(&coefficients[..=self.degree], &pack(site)).map(|term| term.raw)
    }

    /// Writes some intervals to a block of arcs that begins at `start`. The rows after them are left undefined.
    pub fn write(&self, intervals: Range<usize>, page: &mut Page<T>, start: usize) {
        let offset = self.intervals.start;
        let sites = intervals.start - offset..intervals.end - offset;
        let (inner, row) = (self.inner(sites.clone()), |site: usize| site + offset - start);
        page.column_mut(RANK)[row(sites.start)..row(sites.end)].fill(count(self.degree));
        if !inner.is_empty() {
            let rows = row(inner.start)..row(inner.end);
            self.copy_knots(&inner, &mut page.column_mut(KNOT)[rows.start..]);
            let own = &self.coefficients[inner.start - DEGREE / 2..inner.end + ORDER / 2];
            page.column_mut(COEFFICIENT)[rows.start..][..own.len()].clone_from_slice(own);
            basis::fill_corrections(page, rows);
        }
        for site in (sites.start..inner.start).chain(inner.end..sites.end) {
            for (column, term) in (TERM..).zip(self.correction(site + offset)) {
                *page.cell(column, row(site), 0) = term;
            }
        }
    }
}

/// Clears the first entry of a row by the row `above`, and leaves the multiplier in its place.
#[inline(always)]
fn subtract<T: RealField>(row: &mut [T], above: &[T]) {
    row[0] /= above[0].clone();
    for k in 1..above.len() {
        row[k] -= row[0].clone() * above[k].clone();
    }
}
