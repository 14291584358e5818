//! The samples, checked and read in ascending order of x.

use std::cmp::Ordering;
use std::ops::Range;

use simba::scalar::RealField;

use super::input::{Grid, Samples};
use super::options::Missing;
use crate::scalar::{count, is_nan, ln_ratio};
use crate::{Error, Result};

/// A *position* counts the present samples in ascending order; an *index* counts them as given.
/// Interval k joins the positions k and k + 1.
pub(crate) struct Record<'a, T> {
    pub samples: &'a Samples<'a, T>,
    /// Whether x was given in descending order, which negates the area.
    pub descends: bool,
    order: Order,
    /// Every sample that has an x, where some have no y.
    stations: Option<Order>,
    /// The intervals that `Missing::Skip` leaves out, ascending.
    gaps: Vec<usize>,
    /// Whether there is surely no jump and no gap.
    is_one_run: bool,
    /// Whether nothing has checked yet that the samples are finite and ascend.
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
        let survey = Survey::of(samples, missing, sort)?;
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
        if !survey.has_missing {
            return Ok(Self {
                samples,
                descends,
                order: all,
                stations: None,
                gaps: Vec::new(),
                is_one_run: !(survey.has_ties || survey.is_unsorted),
                is_presumed: false,
            });
        }

        let (mut present, mut gaps) = (Vec::new(), Vec::new());
        for index in all.indices() {
            if has_x(&index) && !is_nan(&samples.y[index]) {
                present.push(index);
            } else if missing == Missing::Skip {
                gaps.extend(present.len().checked_sub(1));
            }
        }
        if present.is_empty() {
            return Err(Error::NoSamples);
        }
        gaps.dedup();
        let stations = Some(Order::Listed(all.indices().filter(has_x).collect()));
        Ok(Self {
            samples,
            descends,
            order: Order::Listed(present),
            stations,
            gaps,
            is_one_run: false,
            is_presumed: false,
        })
    }

    /// The record as it is if the samples are clean, for a rule that checks them as it goes.
    pub fn presumed(samples: &'a Samples<'a, T>) -> Option<Self> {
        let len = samples.y.len();
        let may_ascend = len > 1 && samples.x(0) < samples.x(1) && samples.x(len - 1).is_finite();
        let (order, gaps) = (Order::Forward(len), Vec::new());
        may_ascend.then_some(Self {
            samples,
            descends: false,
            order,
            stations: None,
            gaps,
            is_one_run: true,
            is_presumed: true,
        })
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
    pub fn first_not(&self, is_before: impl Fn(T) -> bool) -> usize {
        let (mut low, mut high) = (0, self.len());
        while low < high {
            let middle = low.midpoint(high);
            if is_before(self.x(middle)) { low = middle + 1 } else { high = middle }
        }
        low
    }

    /// Whether each position is its index.
    pub fn is_as_given(&self) -> bool {
        matches!(self.order, Order::Forward(_))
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
        interval < self.last()
            && !self.is_jump(interval)
            && self.gaps.binary_search(&interval).is_err()
    }

    /// The stretches of intervals between jumps and gaps. No stencil reaches out of its run.
    pub fn runs(&self) -> impl Iterator<Item = Range<usize>> {
        let mut next = 0;
        std::iter::from_fn(move || {
            let start = (next..self.last()).find(|&k| self.is_joined(k))?;
            let end = || (start..self.last()).find(|&k| !self.is_joined(k));
            next = if self.is_one_run { None } else { end() }.unwrap_or(self.last());
            Some(start..next)
        })
    }

    /// The first position, from `start` on, at which `sign` y is highest.
    pub fn peak(&self, start: usize, sign: &T) -> usize {
        let height = |position| self.y(position) * sign.clone();
        (start..self.len()).fold(start, |peak, k| if height(k) > height(peak) { k } else { peak })
    }
}

/// What one pass over the samples finds.
struct Survey {
    /// How the first two distinct values of x compare.
    direction: Ordering,
    is_unsorted: bool,
    has_missing: bool,
    has_ties: bool,
}

impl Survey {
    fn of<T: RealField>(samples: &Samples<'_, T>, missing: Missing, sort: bool) -> Result<Self> {
        let mut survey = Self {
            direction: Ordering::Equal,
            is_unsorted: false,
            has_missing: false,
            has_ties: false,
        };
        let is_finite =
            |values: &[T]| values.iter().fold(true, |finite, value| finite & value.is_finite());
        let ascends = match &samples.grid {
            Grid::Step(step) => *step > T::zero() && samples.x(samples.y.len() - 1).is_finite(),
            Grid::Points(x) => {
                is_finite(x) && x.iter().zip(&x[1..]).fold(true, |rises, (a, b)| rises & (a < b))
            }
        };
        // The usual case, in loops without branches.
        if ascends && is_finite(samples.y) {
            return Ok(survey);
        }
        let mut previous: Option<T> = None;
        for (index, y) in samples.y.iter().enumerate() {
            let x = samples.x(index);
            for (name, value) in [("x", &x), ("y", y)] {
                if value.is_finite() {
                    continue;
                } else if !is_nan(value) {
                    return Err(Error::Infinite { name, index });
                } else if missing == Missing::Error {
                    return Err(Error::Missing { name, index });
                }
                survey.has_missing = true;
            }
            match previous.as_ref().and_then(|previous| previous.partial_cmp(&x)) {
                None => {}
                Some(Ordering::Equal) => survey.has_ties = true,
                Some(step) if survey.direction == Ordering::Equal => survey.direction = step,
                Some(step) if step == survey.direction => {}
                Some(_) if sort => survey.is_unsorted = true,
                Some(_) => return Err(Error::Unsorted { index }),
            }
            if x.is_finite() {
                previous = Some(x);
            }
        }
        Ok(survey)
    }
}
