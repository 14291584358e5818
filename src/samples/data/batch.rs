//! Many curves in one array.

use std::borrow::Cow;
use std::ops::Range;

use simba::scalar::RealField;

use super::input::{Samples, finite_step};
use crate::{Error, Result};

/// Curves of one length along an axis of a row-major array. It borrows the array.
///
/// The `shape` is `[outer, samples, inner]`: the products of the dimensions before and after the
/// axis, and between them the axis. Curves are numbered as if the axis were taken out.
///
/// ```
/// use nlquad::{Batch, Linear, Quadrature};
///
/// let y = [8.0, 4.0, 2.0,
///          9.0, 3.0, 1.0];
/// let areas = |shape| Quadrature::two_point(Linear).integrate_batch(&Batch::uniform(1.0, &y, shape)?);
/// assert_eq!(areas([2, 3, 1])?.values, [9.0, 8.0]); // of the rows
/// assert_eq!(areas([1, 2, 3])?.values, [8.5, 3.5, 1.5]); // of the columns
/// # Ok::<(), nlquad::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Batch<'a, T> {
    pub(crate) grid: BatchGrid<'a, T>,
    pub(crate) y: &'a [T],
    pub(crate) samples: usize,
    pub(crate) inner: usize,
}

#[derive(Clone, Debug)]
pub(crate) enum BatchGrid<'a, T> {
    Step(T),
    Shared(&'a [T]),
    Own(&'a [T]),
}

impl<'a, T: RealField> Batch<'a, T> {
    /// `x` is either one grid for all curves, or laid out like `y`.
    ///
    /// ```
    /// # use nlquad::{Batch, Linear, Quadrature};
    /// let own_grids = Batch::new(&[0.0, 1.0, 0.0, 2.0], &[8.0, 4.0, 8.0, 4.0], [2, 2, 1])?;
    /// assert_eq!(Quadrature::two_point(Linear).integrate_batch(&own_grids)?.values, [6.0, 12.0]);
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn new(x: &'a [T], y: &'a [T], shape: [usize; 3]) -> Result<Self> {
        match x.len() {
            len if len == shape[1] => Self::on(BatchGrid::Shared(x), y, shape),
            len if len == y.len() => Self::on(BatchGrid::Own(x), y, shape),
            found => Err(Error::Length { name: "x", found, expected: shape[1] }),
        }
    }

    /// Every curve has the step `dx`.
    ///
    /// ```
    /// # use nlquad::Batch;
    /// assert!(Batch::uniform(1.0, &[1.0; 6], [2, 3, 1]).is_ok());
    /// assert!(Batch::uniform(1.0, &[1.0; 6], [2, 2, 1]).is_err());
    /// ```
    pub fn uniform(dx: T, y: &'a [T], shape: [usize; 3]) -> Result<Self> {
        Self::on(BatchGrid::Step(finite_step(dx)?), y, shape)
    }

    fn on(
        grid: BatchGrid<'a, T>,
        y: &'a [T],
        shape @ [outer, samples, inner]: [usize; 3],
    ) -> Result<Self> {
        if outer.checked_mul(samples).and_then(|len| len.checked_mul(inner)) != Some(y.len()) {
            return Err(Error::argument(
                "shape",
                format!("{shape:?} does not hold the {} values of y; correct it", y.len()),
            ));
        }
        if samples == 0 { Err(Error::NoSamples) } else { Ok(Self { grid, y, samples, inner }) }
    }

    /// Calls `work` with the number and the samples of each curve: on all cores if the feature
    /// `parallel` is on and there is enough to do. The first curve that fails gives an [`Error::Curve`].
    ///
    /// ```
    /// let batch = nlquad::Batch::uniform(1.0, &[8.0, 4.0, 2.0, 1.0, 2.0, 3.0], [2, 3, 1])?;
    /// let families = batch.map(|_, samples| Ok(nlquad::Quadrature::auto().integrate(samples)?.family))?;
    /// assert_eq!(families, ["exp", "linear"]);
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn map<R: Send>(
        &self,
        work: impl Fn(usize, &Samples<'_, T>) -> Result<R> + Sync,
    ) -> Result<Vec<R>> {
        spread(self.curves(), self.y.len() >= SAMPLES_WORTH_THREADS, |curve| {
            self.with_curve(curve, |samples| work(curve, samples))
        })
    }

    pub(crate) fn curves(&self) -> usize {
        self.y.len() / self.samples
    }

    /// Where the first sample of a curve is; the others follow at steps of `inner`.
    #[inline]
    pub(crate) fn start(&self, curve: usize) -> usize {
        if self.inner == 1 {
            curve * self.samples
        } else {
            curve / self.inner * self.samples * self.inner + curve % self.inner
        }
    }

    /// A curve's values in an array that is laid out like y.
    #[inline]
    pub(crate) fn values<'v>(
        &self,
        curve: usize,
        array: &'v [T],
    ) -> impl Iterator<Item = &'v T> + Clone + use<'v, T> {
        array[self.start(curve)..].iter().step_by(self.inner).take(self.samples)
    }

    pub(crate) fn part<'v>(&self, curve: usize, array: &'v [T]) -> Cow<'v, [T]> {
        if self.inner == 1 {
            array[self.start(curve)..][..self.samples].into()
        } else {
            self.values(curve, array).cloned().collect()
        }
    }

    /// Copies some samples of some curves into a row of `stride` cells for each sample. Lanes to spare,
    /// up to a count of `lanes`, repeat the last curve.
    #[inline]
    pub(crate) fn transpose(
        &self,
        array: &[T],
        (curves, samples): (&Range<usize>, &Range<usize>),
        (cells, stride, lanes): (&mut [T], usize, usize),
    ) {
        let of_lane = |lane: usize| {
            let start = self.start((curves.start + lane).min(curves.end - 1));
            &array[start + samples.start * self.inner..][..=(samples.len() - 1) * self.inner]
        };
        let whole = if self.inner == 1 { lanes / 4 * 4 } else { 0 };
        for lane in (0..whole).step_by(4) {
            let [a, b, c, d] =
                [of_lane(lane), of_lane(lane + 1), of_lane(lane + 2), of_lane(lane + 3)];
            let (fours, mut rows) = (a.len() / 4 * 4, cells[lane..].chunks_mut(stride));
            let blocks = a
                .as_chunks::<4>()
                .0
                .iter()
                .zip(b.as_chunks::<4>().0)
                .zip(c.as_chunks::<4>().0.iter().zip(d.as_chunks::<4>().0));
            for ((a, b), (c, d)) in blocks {
                let block = [a.clone(), b.clone(), c.clone(), d.clone()];
                for (k, row) in (0..4).zip(&mut rows) {
                    row[..4].clone_from_slice(&block.each_ref().map(|own| own[k].clone()));
                }
            }
            for (k, row) in (fours..a.len()).zip(rows) {
                row[..4].clone_from_slice(&[
                    a[k].clone(),
                    b[k].clone(),
                    c[k].clone(),
                    d[k].clone(),
                ]);
            }
        }
        for lane in whole..lanes {
            let values = of_lane(lane).iter().step_by(self.inner).enumerate();
            values.for_each(|(k, value)| cells[k * stride + lane] = value.clone());
        }
    }

    pub(crate) fn with_curve<R>(
        &self,
        curve: usize,
        work: impl FnOnce(&Samples<'_, T>) -> Result<R>,
    ) -> Result<R> {
        let of_curve = |values| self.part(curve, values);
        let y = of_curve(self.y);
        let outcome = match &self.grid {
            BatchGrid::Step(step) => work(&Samples::uniform(step.clone(), &y)?),
            BatchGrid::Shared(x) => work(&Samples::new(x, &y)?),
            BatchGrid::Own(x) => work(&Samples::new(&of_curve(x), &y)?),
        };
        outcome.map_err(|cause| Error::Curve { curve, cause: Box::new(cause) })
    }

    /// Writes a curve's values to their places in an array that is laid out like y.
    pub(crate) fn scatter<V>(
        &self,
        curve: usize,
        values: impl IntoIterator<Item = V>,
        array: &mut [V],
    ) {
        array[self.start(curve)..]
            .iter_mut()
            .step_by(self.inner)
            .zip(values)
            .for_each(|(slot, value)| *slot = value);
    }
}

/// For the general path, which takes some tens of nanoseconds a sample.
pub(crate) const SAMPLES_WORTH_THREADS: usize = 4096;

/// `work` for each of 0..`count` in order. The error is that of the first to fail, whatever the threads.
pub(crate) fn spread<R: Send>(
    count: usize,
    is_worth_threads: bool,
    work: impl Fn(usize) -> Result<R> + Sync,
) -> Result<Vec<R>> {
    #[cfg(feature = "parallel")]
    if is_worth_threads && count > 1 {
        use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

        use rayon::prelude::*;

        // The precision of `MpDyn` belongs to a thread.
        #[cfg(feature = "mpfr")]
        let work = {
            let bits = crate::MpDyn::bits();
            move |item| crate::with_precision(bits, || work(item))
        };
        let first_failure = AtomicUsize::new(usize::MAX);
        let attempt = |item| {
            (item < first_failure.load(Relaxed))
                .then(|| work(item).inspect_err(|_| _ = first_failure.fetch_min(item, Relaxed)))
        };
        return crate::threads::on_threads(|has_threads| {
            if !has_threads {
                return (0..count).map(&work).collect();
            }
            let outcomes: Vec<_> = (0..count).into_par_iter().map(attempt).collect();
            outcomes.into_iter().flatten().collect()
        });
    }
    let _ = is_worth_threads;
    (0..count).map(work).collect()
}
