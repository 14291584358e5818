//! The curves of a NumPy array, borrowed in place.

use std::borrow::Cow;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use nlquad::{Batch, Error, Samples};
use numpy::PyReadonlyArray1;
use pyo3::prelude::*;

use crate::callable::Raised;
use crate::fault::{OrFault, fault};
use crate::threads;
use crate::values::{Object, Real, number};

/// Above this, the thread that watches for Ctrl-C costs next to nothing.
const SAMPLES_WORTH_WATCHING: usize = 1 << 16;

/// y and x as flat arrays, dx, and the shape `[outer, samples, inner]`.
pub type Data<'py> = (Object<'py>, Option<Object<'py>>, Object<'py>, [usize; 3]);

/// Keeps the arrays of [`Data`] borrowed.
pub struct Arrays<'py, T: Real> {
    y: PyReadonlyArray1<'py, T>,
    x: Option<PyReadonlyArray1<'py, T>>,
    dx: T,
    shape: [usize; 3],
}

pub struct Curves<'a, T> {
    pub y: &'a [T],
    x: Option<&'a [T]>,
    dx: T,
    shape: [usize; 3],
}

pub fn borrow<'py, T: Real>(
    array: Option<&Object<'py>>,
) -> PyResult<Option<PyReadonlyArray1<'py, T>>> {
    array.map(|array| array.extract()).transpose()
}

pub fn slice<'a, T: Real>(array: &'a Option<PyReadonlyArray1<T>>) -> PyResult<Option<&'a [T]>> {
    Ok(array.as_ref().map(|array| array.as_slice()).transpose()?)
}

impl<'py, T: Real> Arrays<'py, T> {
    pub fn new((y, x, dx, shape): &Data<'py>) -> PyResult<Self> {
        let dx = if x.is_some() { T::one() } else { number("dx", dx)? };
        Ok(Self { y: y.extract()?, x: borrow(x.as_ref())?, dx, shape: *shape })
    }

    pub fn curves(&self) -> PyResult<Curves<'_, T>> {
        Ok(Curves { y: self.y.as_slice()?, x: slice(&self.x)?, dx: self.dx, shape: self.shape })
    }
}

pub fn samples<'a, T: Real>(
    y: &'a [T],
    x: Option<&'a [T]>,
    dx: T,
) -> nlquad::Result<Samples<'a, T>> {
    x.map_or_else(|| Samples::uniform(dx, y), |x| Samples::new(x, y))
}

impl<T: Real> Curves<'_, T> {
    pub fn count(&self) -> usize {
        self.shape[0] * self.shape[2]
    }

    pub fn batch(&self) -> PyResult<Batch<'_, T>> {
        match self.x {
            Some(x) => Batch::new(x, self.y, self.shape),
            None => Batch::uniform(self.dx, self.y, self.shape),
        }
        .or_fault()
    }

    /// The samples, where there is one curve.
    pub fn only(&self) -> PyResult<Samples<'_, T>> {
        samples(self.y, self.x, self.dx).or_fault()
    }

    /// Where a curve's values are, in an array like y that has `length` of them along the axis.
    fn positions(&self, curve: usize, length: usize) -> impl Iterator<Item = usize> + use<T> {
        let inner = self.shape[2];
        let start = curve / inner * length * inner + curve % inner;
        (0..length).map(move |k| start + k * inner)
    }

    pub fn samples(&self) -> usize {
        self.shape[1]
    }

    /// A curve's part of an array that is either shared by all curves or laid out like y.
    pub fn part<'v>(&self, curve: usize, values: &'v [T]) -> Cow<'v, [T]> {
        if values.len() == self.shape[1] {
            values.into()
        } else {
            self.positions(curve, self.samples()).map(|position| values[position]).collect()
        }
    }

    /// One such array from the values of each curve, with NaN where there are none.
    pub fn join(&self, length: usize, parts: impl Iterator<Item = Option<Vec<T>>>) -> Vec<T> {
        let mut all = vec![T::nearest(f64::NAN); self.count() * length];
        for (curve, part) in parts.enumerate() {
            self.positions(curve, length)
                .zip(part.into_iter().flatten())
                .for_each(|(k, y)| all[k] = y);
        }
        all
    }

    /// Calls `work` for each curve: on threads and without the GIL, unless it calls a Python weight.
    pub fn map<R: Send>(
        &self,
        py: Python,
        raised: Option<&Raised>,
        work: impl Fn(usize, &Samples<'_, T>) -> nlquad::Result<R> + Sync,
    ) -> PyResult<Vec<R>> {
        let batch = self.batch()?;
        if let Some(raised) = raised {
            let one = |curve| {
                let (y, x) = (self.part(curve, self.y), self.x.map(|x| self.part(curve, x)));
                let outcome = samples(&y, x.as_deref(), self.dx).and_then(|own| work(curve, &own));
                match raised.take(py, outcome.is_err()) {
                    Some(exception) => Err(exception),
                    None => outcome.map_err(|error| fault(&error, Some(curve))),
                }
            };
            return (0..self.count()).map(one).collect();
        }
        // Any error will do to stop: the signal's exception takes its place.
        let until = |stop: &AtomicBool| {
            batch
                .map(|k, own| if stop.load(Relaxed) { Err(Error::NoSamples) } else { work(k, own) })
        };
        if self.count() > 1 && self.y.len() >= SAMPLES_WORTH_WATCHING {
            threads::run_watched(py, until)?
        } else {
            py.detach(|| until(&AtomicBool::new(false)))
        }
        .or_fault()
    }
}
