//! The partial derivatives of a mean q(a, b) on the diagonal a = b.

use std::array::from_fn;
use std::f64::consts::PI;

use super::check::{LOOSEST, NUDGES, Samples, scatter, tolerance};
use super::{Dual, Mean, constant, largest};
use crate::{Error, Result};

/// Entry `[i][j]` is q⁽ⁱʲ⁾ in units of some scale of f, for i + j ≤ 3, and 0 beyond.
pub(super) type Table = [[f64; 4]; 4];

/// The partial derivatives of a mean at (f, f), from [`partials`].
///
/// ```
/// # use nlquad::theory::partials;
/// let product = partials(|a, b| a * b, 3.0)?;
/// assert!((product.get(1, 0).unwrap() - 3.0).abs() < 1e-15);
/// # Ok::<(), nlquad::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Partials {
    pub(super) tables: Samples<Table>,
    pub(super) scale: f64,
    is_limit: bool,
}

impl Partials {
    /// q differentiated `i` times by its first argument and `j` times by its second, if i + j ≤ 3.
    ///
    /// ```
    /// # use nlquad::{log_mean, theory::partials};
    /// let q = partials(log_mean, 2.0)?;
    /// assert_eq!((q.get(0, 1), q.get(2, 2)), (Some(0.5), None));
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn get(&self, i: usize, j: usize) -> Option<f64> {
        let order = i.checked_add(j).filter(|&order| order <= 3)?;
        Some(self.tables[0][i][j] * self.scale.powi(1 - order as i32))
    }

    /// Whether they are limits from beside the diagonal, since q on it is 0/0 or breaks off.
    ///
    /// ```
    /// # use nlquad::theory::partials;
    /// assert!(partials(|a, b| (a * a - b * b) / (a - b), 2.0)?.is_limit());
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn is_limit(&self) -> bool {
        self.is_limit
    }

    pub(super) fn of(q: Mean, f: f64) -> Self {
        let scale = if f == 0.0 { 1.0 } else { f.abs() };
        let direct = from_fn(|k| table(q, f, 0.0, scale, k));
        let (limit, error_estimate) = best_limit(q, f, scale);
        // A 0/0 need not give NaN: if rounding leaves 0/1e-16, all derivatives are finite and wrong.
        // So the values on the diagonal count only where they continue those beside it.
        let agrees = largest_over(&limit[0], |i, j| direct[0][i][j] - limit[0][i][j])
            <= tolerance(error_estimate);
        let is_steady = uncertainty(&direct) <= tolerance(error_estimate);
        let is_smooth = error_estimate <= LOOSEST;
        let is_limit = !(is_steady && ((is_smooth && agrees) || error_estimate.is_nan()));
        Self { tables: if is_limit { limit } else { direct }, scale, is_limit }
    }
}

/// Every partial derivative of `q` at (f, f), up to the third order.
///
/// Where q is 0/0 there, they are limits, and third derivatives keep about 9 digits.
///
/// ```
/// use nlquad::{RealField, theory::partials};
///
/// fn textbook<T: RealField + Copy>(a: T, b: T) -> T {
///     (a - b) / (a.ln() - b.ln())
/// }
///
/// let q = partials(textbook, 7.0)?;
/// assert!(q.is_limit() && (q.get(2, 0).unwrap() + 1.0 / 42.0).abs() < 1e-11);
/// let q = partials(nlquad::log_mean, 7.0)?;
/// assert!(!q.is_limit() && (q.get(2, 0).unwrap() + 1.0 / 42.0).abs() < 1e-17);
/// # Ok::<(), nlquad::Error>(())
/// ```
pub fn partials(q: impl Fn(Dual, Dual) -> Dual, f: f64) -> Result<Partials> {
    let partials = Partials::of(&q, f);
    if uncertainty(&partials.tables) <= LOOSEST {
        return Ok(partials);
    }
    let reason = format!(
        "the derivatives of q have no limit at ({f:?}, {f:?}); give a value at which q is smooth"
    );
    Err(Error::NoConvergence { reason })
}

/// One sample of the partials at (f - offset, f + offset). Each of the dual number's three
/// directions moves one of the arguments.
fn table(q: Mean, f: f64, offset: f64, scale: f64, sample: usize) -> Table {
    // A mean that scales with f rounds its derivatives alike at every f, unless the rate differs.
    const RATES: Samples = [1.0, 0.71, 1.13, 0.87, 1.29, 0.59];
    let (f, scale, rate) = (f * NUDGES[sample], scale * NUDGES[sample], RATES[sample]);
    let mut table = Table::default();
    for moves_of_a in 0..=3 {
        let moved = |value, is_a: bool| {
            let [eps1, eps2, eps3] =
                from_fn(|k| if (k < moves_of_a) == is_a { scale * rate } else { 0.0 });
            Dual { eps1, eps2, eps3, ..constant(value) }
        };
        let y = q(moved(f - offset, true), moved(f + offset, false));
        for (order, part) in super::derivatives(y).into_iter().enumerate() {
            let i = order.min(moves_of_a);
            table[i][order - i] = part / scale / rate.powi(order as i32);
        }
    }
    table
}

// The partials at (f - rt, f + rt) are analytic in t, but their rounding errors grow like 1/t⁴. So
// interpolate them at an even count of Chebyshev points, which keep clear of t = 0, and read the
// polynomial there by the barycentric formula.
fn limit(q: Mean, f: f64, scale: f64, radius: f64, sample: usize) -> Table {
    const POINTS: Samples<usize> = [26, 24, 28, 24, 26, 30];
    // Symmetric points alone would average over a jump.
    const SHIFTS: Samples = [0.0, 0.004, 0.0, -0.004, 0.002, 0.0];
    let points = POINTS[sample];
    let mut sum = Table::default();
    let mut total = 0.0;
    for k in 0..points {
        let (sin, cos) = (PI * (k as f64 + 0.5) / points as f64).sin_cos();
        let t = cos + SHIFTS[sample];
        let weight = if k % 2 == 0 { sin / t } else { -sin / t };
        let table = table(q, f, radius * t, scale, sample);
        for (sum, entry) in sum.as_flattened_mut().iter_mut().zip(table.as_flattened()) {
            *sum += weight * entry;
        }
        total += weight;
    }
    sum.map(|row| row.map(|entry| entry / total))
}

/// The limit from the radius that leaves the least uncertainty, and that uncertainty. The samples
/// differ in their count of points too, so their scatter includes the error of interpolation.
fn best_limit(q: Mean, f: f64, scale: f64) -> (Samples<Table>, f64) {
    let mut best = ([[[f64::NAN; 4]; 4]; NUDGES.len()], f64::NAN);
    for halvings in 1..=24 {
        let radius = scale / f64::from(1 << halvings);
        let tables = from_fn(|k| limit(q, f, scale, radius, k));
        let error_estimate = uncertainty(&tables);
        if error_estimate < best.1 || best.1.is_nan() {
            best = (tables, error_estimate);
        } else if best.1 < LOOSEST {
            break;
        }
    }
    best
}

fn uncertainty(tables: &Samples<Table>) -> f64 {
    largest_over(&tables[0], |i, j| scatter(&tables.map(|table| table[i][j])))
}

/// The largest of `error(i, j)`, each relative to the partials of its order.
fn largest_over(table: &Table, error: impl Fn(usize, usize) -> f64) -> f64 {
    let indices = (0..4).flat_map(|i| (0..4 - i).map(move |j| (i, j)));
    largest(indices.map(|(i, j)| error(i, j) / size(table, i + j)))
}

/// The size of the partials of one order, or 1 if they are smaller.
pub(super) fn size(table: &Table, order: usize) -> f64 {
    largest((0..=order).map(|i| table[i][order - i])).max(1.0)
}
