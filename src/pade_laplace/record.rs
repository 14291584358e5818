//! The samples in the range, checked, ascending and free of units.

use std::ops::Range;
use std::sync::Arc;

use nalgebra::DMatrix;
use simba::scalar::RealField;

use super::correlation::Correlation;
use super::messages::{counted, refusal};
use super::model::{Model, largest, products, square};
use super::options::PadeLaplace;
use crate::scalar::{epsilon, int};
use crate::{Error, Result, Samples};

/// Values with t ascending from 0 to 1. A weight is the reciprocal of a standard deviation, up to
/// a common factor unless the caller gave error bars.
#[derive(Clone)]
pub(super) struct Points<T> {
    pub t: Vec<T>,
    pub y: Vec<T>,
    pub weights: Vec<T>,
    /// Such points are never averaged or thinned for a fit.
    pub correlation: Option<Arc<Correlation<T>>>,
}

/// x = `start` + `span` t, and y is in units of `height`.
pub(super) struct Record<T> {
    pub points: Points<T>,
    /// Where each point stands among the caller's samples.
    pub indices: Vec<usize>,
    pub start: T,
    pub span: T,
    pub height: T,
    pub has_sigma: bool,
    pub has_background: bool,
    /// The t from which the image of a periodic term falls, as far from the end of the period as the start is from 0.
    pub mirror: Option<T>,
    /// The most terms that leave a degree of freedom among the distinct values of x.
    pub most_terms: usize,
    /// The first t above 0.
    pub first_step: T,
    /// The step to which y has been rounded, where ties betray one; otherwise 0.
    pub resolution: T,
    /// The rounding error of t.
    pub jitter: T,
}

impl<T: RealField> Record<T> {
    pub fn new(
        options: &PadeLaplace<'_, T>,
        samples: &Samples<'_, T>,
        indices: Vec<usize>,
    ) -> Result<Self> {
        let x: Vec<T> = indices.iter().map(|&index| samples.x(index)).collect();
        let y: Vec<T> = indices.iter().map(|&index| samples.y[index].clone()).collect();
        let distinct = x.chunk_by(|a, b| a == b).count();
        let spare = 1 + usize::from(options.background);
        let wanted = options.terms.unwrap_or(1);
        if distinct < 2 * wanted + spare {
            return Err(refusal(format!(
                "too few samples: a fit of {}{} needs {} different values of x, and the range holds \
                 {distinct}; give more samples{}",
                counted(wanted),
                if options.background { " and a background" } else { "" },
                2 * wanted + spare,
                if wanted > 1 { ", or lower `terms`" } else { "" },
            )));
        }
        let (start, span) = (x[0].clone(), x[x.len() - 1].clone() - x[0].clone());
        let height = largest(&y);
        if y.iter().all(|value| *value == y[0]) {
            return Err(refusal("y is constant over the range, so there is no decay to decompose"));
        }
        let len = samples.y.len();
        let weight = |&index: &usize| {
            options.bar(index, len).map_or_else(T::one, |bar| height.clone() / bar)
        };
        let correlation = options.covariance.map(|(matrix, replicates)| {
            let bars: Vec<T> =
                indices.iter().filter_map(|&index| options.bar(index, len)).collect();
            let entry = |i: usize, j: usize| {
                matrix[indices[i] * len + indices[j]].clone() / bars[i].clone() / bars[j].clone()
            };
            Correlation::new(DMatrix::from_fn(bars.len(), bars.len(), entry), replicates)
                .map(Arc::new)
        });
        let points = Points {
            t: x.iter().map(|x| (x.clone() - start.clone()) / span.clone()).collect(),
            y: y.into_iter().map(|y| y / height.clone()).collect(),
            weights: indices.iter().map(weight).collect(),
            correlation: correlation.transpose()?,
        };
        if !span.is_finite() || !square(largest(&points.weights)).is_finite() {
            return Err(Error::Overflow);
        }
        Ok(Self {
            first_step: points.t.iter().find(|t| !t.is_zero()).cloned().unwrap_or_else(T::one),
            resolution: resolution(&points),
            jitter: epsilon::<T>() * start.clone().abs() / span.clone(),
            most_terms: (distinct - spare) / 2,
            has_sigma: options.has_errors(),
            mirror: options
                .period
                .clone()
                .map(|period| (period - start.clone() * int(2)) / span.clone()),
            has_background: options.background,
            points,
            indices,
            start,
            span,
            height,
        })
    }
}

/// The least step between neighbours, if some of them tie and it is small beside the largest |y|.
/// Samples at one t tie without any rounding.
fn resolution<T: RealField>(Points { t, y, .. }: &Points<T>) -> T {
    let apart = || (1..t.len()).filter(|&k| t[k] != t[k - 1]);
    let steps = || apart().map(|k| (y[k].clone() - y[k - 1].clone()).abs());
    let has_ties = steps().filter(T::is_zero).count() > 1;
    let least = steps().filter(|step| !step.is_zero()).reduce(T::min);
    least.filter(|step| has_ties && step.clone() * int(8) < T::one()).unwrap_or_else(T::zero)
}

impl<T: RealField> Points<T> {
    pub fn len(&self) -> usize {
        self.t.len()
    }

    /// Values at the points, in their standard deviations, and made independent.
    pub fn weighted(&self, values: &[T]) -> Vec<T> {
        let scaled = products(values, &self.weights);
        self.correlation.as_ref().map(|own| own.whitened(&scaled)).unwrap_or(scaled)
    }

    /// One point for each distinct t.
    pub fn merged(&self) -> Self {
        self.averaged(&self.bins(|_| 1))
    }

    /// A few hundred averages that stand for all the points. Curvature would bias an average, so
    /// it is taken of the residuals from `guide`, which is then added back.
    pub fn coarse(&self, guide: &Model<T>) -> Self {
        let bins = self.widening_bins();
        if bins.len() == self.len() || self.correlation.is_some() {
            return self.clone();
        }
        let mut coarse = Self { y: guide.residuals(self), ..self.clone() }.averaged(&bins);
        coarse.y.iter_mut().zip(&coarse.t).for_each(|(y, t)| *y += guide.at(t));
        coarse
    }

    /// About a thousand of the points, which show their scatter at every scale of t.
    pub fn thinned(&self) -> Self {
        if self.correlation.is_some() {
            return self.clone();
        }
        let spread = |bin: Range<usize>| bin.clone().step_by(bin.len().div_ceil(4));
        let kept: Vec<usize> = self.widening_bins().into_iter().flat_map(spread).collect();
        let pick = |values: &[T]| kept.iter().map(|&k| values[k].clone()).collect();
        Self { t: pick(&self.t), y: pick(&self.y), weights: pick(&self.weights), correlation: None }
    }

    /// Narrow at the start, where the fast terms live, and at most 1% of the points.
    fn widening_bins(&self) -> Vec<Range<usize>> {
        self.bins(|start| (start / 24).min(self.len() / 100).max(1))
    }

    /// Points of one t share a bin.
    fn bins(&self, width: impl Fn(usize) -> usize) -> Vec<Range<usize>> {
        let mut start = 0;
        let next = || {
            let least = (start < self.len()).then(|| start + width(start))?;
            let end = (least..self.len()).find(|&k| self.t[k] != self.t[k - 1]);
            let bin = start..end.unwrap_or(self.len());
            start = bin.end;
            Some(bin)
        };
        std::iter::from_fn(next).collect()
    }

    fn averaged(&self, bins: &[Range<usize>]) -> Self {
        let mut means =
            Self { t: Vec::new(), y: Vec::new(), weights: Vec::new(), correlation: None };
        for bin in bins {
            let origin = &self.t[bin.start];
            let [mut total, mut t, mut y] = [T::zero(), T::zero(), T::zero()];
            for k in bin.clone() {
                let share = square(self.weights[k].clone());
                t += share.clone() * (self.t[k].clone() - origin.clone());
                y += share.clone() * self.y[k].clone();
                total += share;
            }
            if total > T::zero() {
                means.t.push(origin.clone() + t / total.clone());
                means.y.push(y / total.clone());
                means.weights.push(total.sqrt());
            }
        }
        means
    }
}

impl<T: RealField> Model<T> {
    pub fn residuals(&self, points: &Points<T>) -> Vec<T> {
        points.t.iter().zip(&points.y).map(|(t, y)| y.clone() - self.at(t)).collect()
    }
}
