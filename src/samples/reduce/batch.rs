//! The integrals of many curves, in columns.

use simba::scalar::RealField;

use super::finding::{Finding, Outline};
use super::integral::{Extrapolation, Integral, Warning};

/// The integrals of a [`Batch`](crate::Batch).
///
/// ```
/// use nlquad::{Batch, Linear, Quadrature};
///
/// let batch = Batch::new(&[0.0, 2.0], &[8.0, 4.0, 3.0, 1.0], [2, 2, 1])?;
/// let areas = Quadrature::two_point(Linear).cumulative(true).integrate_batch(&batch)?;
/// assert_eq!(areas.values, [12.0, 4.0]);
/// assert_eq!(areas.cumulative.unwrap(), [0.0, 12.0, 0.0, 4.0]);
/// # Ok::<(), nlquad::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct BatchIntegral<T> {
    /// One for each curve.
    pub values: Vec<T>,
    /// The running integrals, laid out like y, if they were asked for.
    pub cumulative: Option<Vec<T>>,
    /// Each warning with the number of its curve.
    pub warnings: Vec<(usize, Warning)>,
    family: String,
    outlines: Vec<Outline>,
    /// Likewise numbered, for the curves that have them.
    pub(crate) errors: Vec<(usize, T)>,
    sigmas: Vec<(usize, T)>,
    pub(crate) tails: Vec<(usize, Extrapolation<T>)>,
}

impl<T: RealField> BatchIntegral<T> {
    /// The whole result of each curve in turn, with its error, its error bar and its tail. Only the
    /// running integrals stay in `cumulative`.
    ///
    /// ```
    /// # use nlquad::{Batch, Exp, Quadrature};
    /// let batch = Batch::uniform(1.0, &[8.0, 4.0, 2.0, 1.0, 27.0, 9.0, 3.0, 1.0], [2, 4, 1])?;
    /// let areas = Quadrature::two_point(Exp).to(f64::INFINITY).integrate_batch(&batch)?;
    /// let rates: Vec<_> = areas.integrals().map(|area| area.tail.unwrap().rate).collect();
    /// assert!((rates[0] - 2_f64.ln()).abs() < 1e-15 && (rates[1] - 3_f64.ln()).abs() < 1e-15);
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn integrals(&self) -> impl ExactSizeIterator<Item = Integral<T>> {
        #[inline]
        fn take<V: Clone>(list: &mut &[(usize, V)], curve: usize) -> Option<V> {
            list.first().filter(|(own, _)| *own == curve)?;
            list.split_off_first().map(|(_, value)| value.clone())
        }
        let (mut errors, mut sigmas) = (&self.errors[..], &self.sigmas[..]);
        let (mut tails, mut warnings) = (&self.tails[..], &self.warnings[..]);
        self.values.iter().zip(&self.outlines).enumerate().map(move |(curve, (value, outline))| {
            let finding = Finding {
                value: value.clone(),
                error: take(&mut errors, curve),
                sigma: take(&mut sigmas, curve),
                outline: *outline,
                cumulative: None,
                tail: take(&mut tails, curve),
                warnings: std::iter::from_fn(|| take(&mut warnings, curve)).collect(),
            };
            finding.named(|| self.family.clone())
        })
    }

    pub(crate) fn new(family: String, curves: usize) -> Self {
        let (values, outlines) = (Vec::with_capacity(curves), Vec::with_capacity(curves));
        let (warnings, errors, sigmas, tails) = Default::default();
        Self { values, cumulative: None, warnings, family, outlines, errors, sigmas, tails }
    }

    /// Adds a curve, and gives back its running integral.
    pub(crate) fn push(&mut self, curve: usize, finding: Finding<T>) -> Option<Vec<T>> {
        self.push_value(finding.value, finding.outline);
        finding.warnings.iter().for_each(|warning| self.warnings.push((curve, *warning)));
        finding.error.into_iter().for_each(|error| self.errors.push((curve, error)));
        finding.sigma.into_iter().for_each(|sigma| self.sigmas.push((curve, sigma)));
        finding.tail.into_iter().for_each(|tail| self.tails.push((curve, tail)));
        finding.cumulative
    }

    /// Adds a curve that has no more to it. Its other results may follow.
    #[inline(always)]
    pub(crate) fn push_value(&mut self, value: T, outline: Outline) {
        self.values.push(value);
        self.outlines.push(outline);
    }

    pub(crate) fn append(&mut self, later: Self) {
        let left = self.values.capacity() - self.values.len();
        self.errors.reserve(if later.errors.is_empty() { 0 } else { left });
        self.tails.reserve(if later.tails.is_empty() { 0 } else { left });
        self.values.extend(later.values);
        self.outlines.extend(later.outlines);
        self.warnings.extend(later.warnings);
        self.errors.extend(later.errors);
        self.sigmas.extend(later.sigmas);
        self.tails.extend(later.tails);
    }
}
