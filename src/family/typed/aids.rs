//! A typed inverse and antiderivative. One that is wrong on most of the shape is refused. Of the others,
//! only the stretch on which they keep their digits is used, and that in f32 and f64 alone.

use std::ops::Range;

use simba::scalar::RealField;

use super::mean::Ladder;
use super::table::Table;
use crate::expression::Univariate;
use crate::scalar::{epsilon, int, is_primitive, ordered};
use crate::{Error, Expression, Result};

/// In epsilons: an error that is rounding, and one that is a mistake.
const ROUNDING: i64 = 4;
const MISTAKE: f64 = 1e6;
/// A quotient of antiderivatives may cancel by this factor.
const CANCELLATION: i64 = 64;

pub(super) struct Inverse<T> {
    pub formula: Univariate<T>,
    /// In y.
    trusted: Option<[T; 2]>,
}

pub(super) struct Antiderivative<T> {
    pub formula: Univariate<T>,
    /// In u, ascending.
    trusted: Option<(T, T)>,
    /// The size of terms that may cancel inside it, as 1 does in ln(1 + eᵘ).
    level: T,
}

/// The longest stretch of errors that are rounding.
fn longest_run<T: RealField>(errors: impl FnOnce() -> Vec<T>) -> Option<Range<usize>> {
    let (errors, mut start) = (is_primitive::<T>().then(errors)?, 0);
    let runs = errors.chunk_by(|a, b| *a <= int(ROUNDING) && *b <= int(ROUNDING)).map(|run| {
        start += run.len();
        start - run.len()..start
    });
    runs.max_by_key(Range::len).filter(|run| run.len() > 1)
}

/// The knot to name, if most of those at a moderate u have a mistake.
fn mistake(errors: &[f64], table: &Table<f64>) -> Option<usize> {
    let reach = 8.0 * table.u[table.anchor].abs().max(1.0);
    let moderate: Vec<_> = (0..errors.len()).filter(|&k| table.u[k].abs() <= reach).collect();
    let wrong: Vec<_> =
        moderate.iter().copied().filter(|&k| errors[k].is_nan() || errors[k] > MISTAKE).collect();
    wrong
        .iter()
        .copied()
        .min_by_key(|k| k.abs_diff(table.anchor))
        .filter(|_| 5 * wrong.len() > 3 * moderate.len())
}

impl<T: RealField> Inverse<T> {
    pub fn new(expression: &Expression, table: &Table<T>) -> Self {
        let formula = expression.univariate();
        let run = longest_run(|| Self::errors(&formula, table));
        // The ends of the table may be no values of the shape.
        let inner = |k: usize| table.y[k.clamp(1, table.y.len().max(3) - 2)].clone();
        Self { trusted: run.map(|run| [run.start, run.end - 1].map(inner)), formula }
    }

    /// At each knot, over what the rounding of u and of y explains.
    fn errors(formula: &Univariate<T>, table: &Table<T>) -> Vec<T> {
        let at = |k: usize| {
            let (u, y, other) = (&table.u[k], &table.y[k], k.abs_diff(1));
            let chord = (y.clone() - table.y[other].clone()) / (u.clone() - table.u[other].clone());
            let slope =
                Some(table.shape.sloped(u)[1].clone()).filter(T::is_finite).unwrap_or(chord);
            let gap = (formula.at(y.clone()) - u.clone()).abs();
            if gap.is_zero() {
                gap
            } else {
                gap / (u.clone().abs() + (y.clone() / slope).abs()) / epsilon()
            }
        };
        (0..table.u.len()).map(at).collect()
    }

    #[inline]
    pub fn is_right_at(&self, y: &T) -> bool {
        self.trusted.as_ref().is_some_and(|[low, high]| low <= y && y <= high)
    }
}

impl Inverse<f64> {
    pub fn check(expression: &Expression, table: &Table<f64>) -> Result<()> {
        let formula = expression.univariate();
        let Some(k) = mistake(&Self::errors(&formula, table), table) else { return Ok(()) };
        let (u, y, found) = (table.u[k], table.y[k], formula.at(table.y[k]));
        let reason = format!(
            "the shape is {y} at u = {u}, but {expression} gives {found} there; correct it, or leave it out"
        );
        Err(Error::argument("inverse", reason))
    }
}

impl<T: RealField> Antiderivative<T> {
    pub fn new(expression: &Expression, table: &Table<T>) -> Self {
        let formula = expression.univariate();
        let (u, y) = (table.u[table.anchor].clone(), table.y[table.anchor].clone());
        let level = formula.at(u.clone()).abs() + y.abs() * u.abs().max(T::one());
        let mut own = Self { formula, trusted: None, level };
        let run = longest_run(|| own.errors(table));
        own.trusted = run.map(|run| ordered(table.u[run.start].clone(), table.u[run.end].clone()));
        own
    }

    /// Its rise and the area under the shape, from one knot to the next.
    fn areas(&self, table: &Table<T>, ladder: &Ladder<T>, k: usize) -> ([T; 2], T) {
        let ends = [k, k + 1].map(|k| table.u[k].clone());
        let mean = ladder.mean(&table.shape, &ends, [&table.y[k], &table.y[k + 1]]);
        (ends.clone().map(|u| self.formula.at(u)), mean * (ends[1].clone() - ends[0].clone()))
    }

    fn errors(&self, table: &Table<T>) -> Vec<T> {
        let ladder = Ladder::new();
        let at = |k: usize| {
            let ([start, end], area) = self.areas(table, &ladder, k);
            let size = start.clone().abs() + end.clone().abs() + self.level.clone();
            (end - start - area).abs() / size / epsilon()
        };
        (0..table.u.len() - 1).map(at).collect()
    }

    /// Unless it would cancel. The shape has the values `a` and `b` at the ends.
    #[inline]
    pub fn mean(&self, [u, v]: &[T; 2], [a, b]: [&T; 2]) -> Option<T> {
        let ((low, high), width) = (self.trusted.as_ref()?, v.clone() - u.clone());
        let most = (a.clone().abs().max(b.clone().abs()) * width.clone()).abs();
        (most * int(CANCELLATION / 2) > self.level
            && [u, v].iter().all(|own| low <= *own && *own <= high))
        .then_some(())?;
        let [start, end] = [u, v].map(|own| self.formula.at(own.clone()));
        let (size, area) =
            (start.clone().abs() + end.clone().abs() + self.level.clone(), end - start);
        (size <= area.clone().abs() * int(CANCELLATION)).then(|| area / width)
    }
}

impl Antiderivative<f64> {
    pub fn check(expression: &Expression, table: &Table<f64>) -> Result<()> {
        let own = Self::new(expression, table);
        let Some(k) = mistake(&own.errors(table), table) else { return Ok(()) };
        let (([start, end], area), [u, v]) =
            (own.areas(table, &Ladder::new(), k), [table.u[k], table.u[k + 1]]);
        let reason = format!(
            "the area under the shape from {u} to {v} is {area}, but {expression} rises by {}; correct it, or leave it out",
            end - start
        );
        Err(Error::argument("antiderivative", reason))
    }
}
