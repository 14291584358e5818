//! The samples, checked and read in ascending order of x.

use std::cmp::Ordering;
use std::ops::Range;

use simba::scalar::RealField;

use super::input::{Grid, Samples};
use super::options::Missing;
use super::survey::{Survey, is_clean};
use crate::scalar::{count, is_nan, ln_ratio};
use crate::{Error, Result};

/// A *position* counts the present samples in ascending order; an *index* counts them as given.
/// Interval k joins the positions k and k + 1.
#[derive(Clone)]
pub(crate) struct Record<'a, T> {
    pub samples: &'a Samples<'a, T>,
    /// Whether x was given in descending order, which negates the area.
    pub descends: bool,
    order: Order,
    /// Every sample that has an x, where some have no y.
    stations: Option<Order>,
    /// The intervals that are jumps, or that `Missing::Skip` leaves out, ascending.
    breaks: Vec<usize>,
    /// Whether nothing has checked yet that the samples are finite and in order.
    pub is_presumed: bool,
}

/// Indices in ascending order of x. Only missing and unsorted samples need a list.
#[derive(Clone)]
pub(crate) enum Order {
    Forward(usize),
    Backward(usize),
    Listed(Vec<usize>),
}

impl Order {
    pub fn len(&self) -> usize {
        match self {
            Self::Forward(len) | Self::Backward(len) => *len,
            Self::Listed(indices) => indices.len(),
        }
    }

    #[inline]
    pub fn index(&self, position: usize) -> usize {
        match self {
            Self::Forward(_) => position,
            Self::Backward(len) => len - 1 - position,
            Self::Listed(indices) => indices[position],
        }
    }

    fn copy<T: Clone>(&self, values: &[T], start: usize, into: &mut [T]) {
        match self {
            Self::Forward(_) => into.clone_from_slice(&values[start..][..into.len()]),
            Self::Backward(len) => {
                let values = values[..len - start].iter().rev();
                into.iter_mut().zip(values).for_each(|(cell, value)| cell.clone_from(value));
            }
            Self::Listed(indices) => {
                let cells = into.iter_mut().zip(&indices[start..]);
                cells.for_each(|(cell, &index)| cell.clone_from(&values[index]));
            }
        }
    }

    fn indices(&self) -> impl Iterator<Item = usize> {
        (0..self.len()).map(|position| self.index(position))
    }
}

impl<'a, T: RealField> Record<'a, T> {
    pub fn new(samples: &'a Samples<'a, T>, missing: Missing, sort: bool) -> Result<Self> {
        Self::surveyed(samples, Survey::of(samples, missing, sort, false)?, missing, sort)
    }

    /// The longest stretch that spans the limits and has no sample that `is_bad`, if there is one.
    pub fn around(
        samples: &'a Samples<'a, T>,
        (missing, sort): (Missing, bool),
        [lower, upper]: &[Option<T>; 2],
        is_bad: impl Fn(usize) -> bool,
    ) -> Option<Self> {
        let survey = Survey { has_missing: true, ..Survey::of(samples, missing, sort, true).ok()? };
        let mut record = Self::surveyed(samples, survey, missing, sort).ok()?;
        let mut cuts = [None, None];
        for x in record.stations().indices().filter(|&k| is_bad(k)).map(|k| samples.x(k)) {
            if lower.as_ref().is_some_and(|lower| x < *lower) {
                cuts[0] = Some(x);
            } else if upper.as_ref().is_some_and(|upper| x > *upper) {
                cuts[1].get_or_insert(x);
            } else {
                return None;
            }
        }
        let start = cuts[0].as_ref().map_or(0, |cut| record.first_not(|x| x <= *cut));
        let end = cuts[1].as_ref().map_or(record.len(), |cut| record.first_not(|x| x < *cut));
        let spans = start < end
            && (cuts[0].is_none() || Some(record.x(start)) <= *lower)
            && (cuts[1].is_none() || Some(record.x(end - 1)) >= *upper);
        record.order = Order::Listed((start..end).map(|position| record.index(position)).collect());
        record.breaks = record.breaks.iter().filter_map(|k| k.checked_sub(start)).collect();
        spans.then_some(record)
    }

    fn surveyed(
        samples: &'a Samples<'a, T>,
        survey: Survey,
        missing: Missing,
        sort: bool,
    ) -> Result<Self> {
        let len = samples.y.len();
        let has_x = |index: &usize| !is_nan(&samples.x(*index));
        let all = match survey.direction {
            _ if survey.is_unsorted => {
                let mut indices: Vec<_> = (0..len).filter(has_x).collect();
                indices.sort_by(|&a, &b| {
                    samples.x(a).partial_cmp(&samples.x(b)).unwrap_or(Ordering::Equal)
                });
                Order::Listed(indices)
            }
            Ordering::Greater => Order::Backward(len),
            _ => Order::Forward(len),
        };
        let descends = survey.direction == Ordering::Greater && !sort;
        let mut record = Self {
            samples,
            descends,
            order: all,
            stations: None,
            breaks: Vec::new(),
            is_presumed: false,
        };
        if survey.has_missing {
            record.leave_out_missing(missing)?;
        }
        if survey.has_ties || survey.is_unsorted {
            let jumps: Vec<_> = (0..record.last()).filter(|&k| record.is_jump(k)).collect();
            record.breaks.extend(jumps);
            record.breaks.sort_unstable();
        }
        record.breaks.dedup();
        Ok(record)
    }

    fn leave_out_missing(&mut self, missing: Missing) -> Result<()> {
        let (samples, mut present) = (self.samples, Vec::with_capacity(self.len()));
        let (has_x, mut has_every_x) = (|index: &usize| !is_nan(&samples.x(*index)), true);
        for index in self.order.indices() {
            if has_x(&index) && !is_nan(&samples.y[index]) {
                present.push(index);
            } else {
                has_every_x &= has_x(&index);
                self.breaks
                    .extend(present.len().checked_sub(1).filter(|_| missing == Missing::Skip));
            }
        }
        if present.is_empty() {
            return Err(Error::NoSamples);
        }
        let all = std::mem::replace(&mut self.order, Order::Listed(present));
        self.stations = Some(if has_every_x {
            all
        } else {
            Order::Listed(all.indices().filter(has_x).collect())
        });
        Ok(())
    }

    /// The record as it is if the samples are clean, for a rule that checks them as it goes.
    #[inline]
    pub fn presumed(samples: &'a Samples<'a, T>, sort: bool) -> Option<Self> {
        let len = samples.y.len();
        let (first, last) = (samples.x(0), samples.x(len - 1));
        let order = if last < first { Order::Backward(len) } else { Order::Forward(len) };
        let descends = last < first && !sort;
        (first.is_finite() && last.is_finite() && first != last).then_some(Self {
            samples,
            descends,
            order,
            stations: None,
            breaks: Vec::new(),
            is_presumed: true,
        })
    }

    /// Whether the samples at the ends of these intervals are clean.
    pub fn is_clean(&self, intervals: &Range<usize>) -> bool {
        self.indices(intervals)
            .is_some_and(|(indices, descends)| is_clean(self.samples, indices, descends))
    }

    /// The indices of those samples, if they lie side by side in memory, and whether they descend.
    #[inline]
    pub fn indices(&self, intervals: &Range<usize>) -> Option<(Range<usize>, bool)> {
        let (start, end) = (self.index(intervals.start), self.index(intervals.end));
        let is_in_a_row = match &self.order {
            Order::Listed(indices) => {
                let own = &indices[intervals.start..=intervals.end];
                start.abs_diff(end) == intervals.len()
                    && (own.is_sorted() || own.iter().rev().is_sorted())
            }
            _ => true,
        };
        is_in_a_row.then_some((start.min(end)..start.max(end) + 1, end < start))
    }

    pub fn len(&self) -> usize {
        self.order.len()
    }

    pub fn last(&self) -> usize {
        self.len() - 1
    }

    pub fn stations(&self) -> &Order {
        self.stations.as_ref().unwrap_or(&self.order)
    }

    #[inline]
    pub fn index(&self, position: usize) -> usize {
        self.order.index(position)
    }

    #[inline]
    pub fn x(&self, position: usize) -> T {
        self.samples.x(self.index(position))
    }

    #[inline]
    pub fn y(&self, position: usize) -> T {
        self.samples.y[self.index(position)].clone()
    }

    /// The width of every interval, if it was given as one.
    pub fn step(&self) -> Option<T> {
        match (&self.samples.grid, &self.order) {
            (Grid::Step(step), Order::Forward(_) | Order::Backward(_)) => Some(step.clone().abs()),
            _ => None,
        }
    }

    /// Copies x from the position `start` on. Unless `is_absolute`, it may be shifted.
    pub fn copy_x(&self, start: usize, into: &mut [T], is_absolute: bool) {
        if let Grid::Points(x) = self.samples.grid {
            return self.order.copy(x, start, into);
        }
        for (cell, k) in into.iter_mut().zip(start..) {
            *cell = if is_absolute { self.x(k) } else { self.distance(start, k, false) };
        }
    }

    pub fn copy_y(&self, start: usize, into: &mut [T]) {
        self.order.copy(self.samples.y, start, into);
    }

    /// The first position whose x is not `is_before`.
    #[inline]
    pub fn first_not(&self, is_before: impl Fn(T) -> bool) -> usize {
        let (mut low, mut high) = (0, self.len());
        while low < high {
            let middle = low.midpoint(high);
            if is_before(self.x(middle)) { low = middle + 1 } else { high = middle }
        }
        low
    }

    /// Whether the samples are all there, and were given in ascending or in descending order.
    pub fn is_as_given(&self, descending: bool) -> bool {
        matches!((&self.order, descending), (Order::Forward(_), false) | (Order::Backward(_), true))
    }

    /// Whether the samples that have an x are those that have a y.
    pub fn is_complete(&self) -> bool {
        self.stations.is_none()
    }

    /// How far x, or ln x, rises from one position to a later one.
    #[inline(always)]
    pub fn distance(&self, from: usize, to: usize, log_x: bool) -> T {
        match &self.samples.grid {
            _ if log_x => ln_ratio(self.x(to), self.x(from)),
            Grid::Step(step) => {
                step.clone().abs() * count(self.index(to).abs_diff(self.index(from)))
            }
            Grid::Points(_) => self.x(to) - self.x(from),
        }
    }

    /// x or ln x, up to a shift. Only ln x is measured from `origin`: shifting x itself would
    /// round away the widths of narrow intervals.
    #[inline]
    pub fn site(&self, origin: usize, position: usize, log_x: bool) -> T {
        match &self.samples.grid {
            Grid::Points(_) if !log_x => self.x(position),
            _ => self.distance(origin, position, log_x),
        }
    }

    #[inline]
    pub fn is_jump(&self, interval: usize) -> bool {
        self.distance(interval, interval + 1, false).is_zero()
    }

    /// Whether the curve runs across this interval.
    #[inline]
    pub fn is_joined(&self, interval: usize) -> bool {
        interval < self.last() && self.breaks.binary_search(&interval).is_err()
    }

    /// The stretches of intervals between jumps and gaps. No stencil reaches out of its run.
    #[inline]
    pub fn runs(&self) -> impl Iterator<Item = Range<usize>> {
        let (mut start, mut breaks, last) = (0, self.breaks.iter(), self.last());
        std::iter::from_fn(move || {
            while start < last {
                let run = start..breaks.next().map_or(last, |&end| end.min(last));
                start = run.end + 1;
                if !run.is_empty() {
                    return Some(run);
                }
            }
            None
        })
    }

    /// The position after the last jump, or 0.
    pub fn after_last_jump(&self) -> usize {
        self.breaks.iter().rfind(|&&k| k < self.last() && self.is_jump(k)).map_or(0, |k| k + 1)
    }

    /// The first position, from `start` on, at which `sign` y is highest.
    pub fn peak(&self, start: usize, sign: &T) -> usize {
        let height = |position| self.y(position) * sign.clone();
        (start..self.len()).fold(start, |peak, k| if height(k) > height(peak) { k } else { peak })
    }
}
