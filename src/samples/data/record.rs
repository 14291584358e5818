//! The samples, checked and read in ascending order of x.

use std::cmp::Ordering;
use std::ops::Range;

use simba::scalar::RealField;

use super::input::{Grid, Samples};
use super::options::Missing;
use super::order::Order;
use super::survey::{CHUNK, Survey, is_clean, missing_values};
use crate::scalar::{count, is_nan, ln_ratio};
use crate::simd::widest;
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

impl<'a, T: RealField> Record<'a, T> {
    pub fn new(samples: &'a Samples<'a, T>, missing: Missing, sort: bool) -> Result<Self> {
        Self::surveyed(samples, &Survey::of(samples, missing, sort, false)?, missing, sort)
    }

    /// The longest stretch that spans the limits and has no sample that `is_bad`, if there is one.
    pub fn around(
        samples: &'a Samples<'a, T>,
        (missing, sort): (Missing, bool),
        [lower, upper]: &[Option<T>; 2],
        is_bad: impl Fn(usize) -> bool,
    ) -> Option<Self> {
        let survey = Survey::of(samples, missing, sort, true).ok()?;
        let mut record = Self::surveyed(samples, &survey, missing, sort).ok()?;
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
        let own = Order::Listed((start..end).map(|position| record.index(position)).collect());
        let all = std::mem::replace(&mut record.order, own);
        record.stations.get_or_insert(all);
        record.breaks = record.breaks.iter().filter_map(|k| k.checked_sub(start)).collect();
        spans.then_some(record)
    }

    fn surveyed(
        samples: &'a Samples<'a, T>,
        survey: &Survey,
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
        if !survey.missing.is_empty() {
            record.leave_out(&survey.missing, missing)?;
        }
        if survey.is_unsorted || !survey.ties.is_empty() {
            let jumps: Vec<_> = if record.is_complete() && !survey.is_unsorted {
                let is_backward = survey.direction == Ordering::Greater;
                survey.ties.iter().map(|k| if is_backward { len - 1 - k } else { k - 1 }).collect()
            } else {
                (0..record.last()).filter(|&k| record.is_jump(k)).collect()
            };
            record.breaks.extend(jumps);
            record.breaks.sort_unstable();
            record.breaks.dedup();
        }
        Ok(record)
    }

    fn leave_out(&mut self, indices: &[usize], missing: Missing) -> Result<()> {
        let (all, positions) = (self.order.clone(), self.order.positions_of(indices));
        if positions.len() == all.len() {
            return Err(Error::NoSamples);
        }
        let lacks_x = |k: &usize| is_nan(&self.samples.x(all.index(*k)));
        let without_x: Vec<_> = positions.iter().copied().filter(lacks_x).collect();
        self.order = all.clone().without(positions.into_iter());
        self.stations =
            Some(if without_x.is_empty() { all } else { all.without(without_x.into_iter()) });
        if missing == Missing::Skip {
            self.breaks = self.order.gaps().iter().filter_map(|gap| gap.checked_sub(1)).collect();
            self.breaks.dedup();
        }
        Ok(())
    }

    /// The record as it is if the samples are clean, for a rule that checks them as it goes.
    #[inline(always)]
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

    /// Finds the missing values of y in a presumed record, and returns whether the samples beside them are clean.
    pub fn find_gaps(&mut self, missing: Missing) -> bool {
        let (indices, last) = (missing_values(self.samples.y), self.last());
        let (samples, descends) = (self.samples, self.is_as_given(true));
        let is_clean = |&k: &usize| {
            is_clean(samples, k.saturating_sub(1)..last.min(k + 1) + 1, [descends, true])
        };
        indices.is_empty()
            || (indices.iter().all(is_clean) && self.leave_out(&indices, missing).is_ok())
    }

    /// For a presumed record: whether the samples at the ends of these intervals are clean.
    pub fn is_clean(&self, intervals: &Range<usize>) -> bool {
        let (start, end) = (self.index(intervals.start), self.index(intervals.end));
        let descends = matches!(self.stations(), Order::Backward(_));
        is_clean(self.samples, start.min(end)..start.max(end) + 1, [descends, !self.is_complete()])
    }

    /// The indices of those samples, if they lie side by side in memory, and whether they descend.
    #[inline]
    pub fn indices(&self, intervals: &Range<usize>) -> Option<(Range<usize>, bool)> {
        if let Order::Forward(_) = self.order {
            return Some((intervals.start..intervals.end + 1, false));
        }
        let (start, end) = (self.index(intervals.start), self.index(intervals.end));
        (start.abs_diff(end) == intervals.len()
            && self.order.is_monotonic(intervals.start, intervals.end))
        .then_some((start.min(end)..start.max(end) + 1, end < start))
    }

    /// Cuts some intervals into stretches that bridge no missing sample. A stretch may be empty.
    #[inline]
    pub fn stretches(&self, intervals: &Range<usize>) -> impl Iterator<Item = Range<usize>> {
        self.order.stretches(intervals.start..intervals.end + 1).map(|own| own.start..own.end - 1)
    }

    /// The station at the start of some intervals, if none lies inside them.
    pub fn station(&self, intervals: &Range<usize>) -> Option<usize> {
        let (stations, ends) = (self.stations(), [intervals.start, intervals.end]);
        let [first, last] = ends.map(|position| self.order.with_gaps(position));
        let is_own = |station: usize, position: usize| {
            station < stations.len() && stations.index(station) == self.index(position)
        };
        (last - first == intervals.len() && is_own(first, ends[0]) && is_own(last, ends[1]))
            .then_some(first)
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.order.len()
    }

    #[inline]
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

    /// Likewise, the widths of the intervals.
    pub fn copy_widths(&self, start: usize, into: &mut [T]) {
        match self.step() {
            Some(step) => into.fill(step),
            None => into
                .iter_mut()
                .zip(start..)
                .for_each(|(cell, k)| *cell = self.distance(k, k + 1, false)),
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
        let mut peak = (start, height(start));
        for first in (start..self.len()).step_by(CHUNK) {
            let last = self.last().min(first + CHUNK - 1);
            let may_rise = self.indices(&(first..last)).is_none_or(|(indices, _)| {
                let rises = |any, y: &T| any | (y.clone() * sign.clone() > peak.1);
                indices.len() < CHUNK
                    || widest(
                        #[inline(always)]
                        || self.samples.y[indices].iter().fold(false, rises),
                    )
            });
            if may_rise {
                peak = (first..last + 1)
                    .fold(peak, |peak, k| if height(k) > peak.1 { (k, height(k)) } else { peak });
            }
        }
        peak.0
    }
}
