//! Divided differences of u over a block of samples, and the local polynomials that they give.

use std::ops::Range;

use simba::scalar::RealField;

use crate::family::Kind;
use crate::samples::fast::log_means;
use crate::samples::record::Record;
use crate::samples::space::Space;
use crate::scalar::{approximate, count, ratio};

pub(super) const MAX_DEGREE: usize = 11;

/// All places here count samples from the start of the block.
pub(super) struct Table<'a, T> {
    pub space: Space<'a, T>,
    /// x or ln x, in units of about the mean width, so that no unit of x overflows a high order.
    pub sites: Vec<T>,
    /// For each interval, the samples that its stencils may use; empty if the space does not serve it.
    reaches: Vec<Range<usize>>,
    /// For each interval, how far u rises.
    pub rises: Vec<T>,
    /// For each interval, dy/du on its chord. For exp that is the chord's mean.
    pub gains: Vec<T>,
    /// From order 1 up. Only the first `filled` belong to this block.
    orders: Vec<Order<T>>,
    filled: usize,
}

/// The divided differences of one order, by their first sample.
pub(super) struct Order<T> {
    pub differences: Vec<T>,
    /// The same for +1, -1, +1, ...: the most that errors of size 1 could make of them.
    pub bounds: Vec<T>,
}

impl<'a, T: RealField> Table<'a, T> {
    pub fn new(space: Space<'a, T>) -> Self {
        let (sites, reaches, rises, gains, orders) = Default::default();
        Self { space, sites, reaches, rises, gains, orders, filled: 0 }
    }

    /// Starts on these intervals, whose samples are `y`. `stretch` gives the intervals at the start
    /// of a range that one polynomial may span.
    pub fn load(
        &mut self,
        record: &Record<'_, T>,
        intervals: Range<usize>,
        y: &[T],
        stretch: impl Fn(Range<usize>) -> Range<usize>,
    ) {
        let Range { start: origin, end } = intervals;
        self.filled = 0;
        self.reaches.clear();
        while origin + self.reaches.len() < end {
            let kept = stretch(origin + self.reaches.len()..end);
            self.reaches.resize(kept.end - origin, kept.start - origin..kept.end - origin + 1);
            self.reaches.extend(kept.is_empty().then_some(0..0));
        }
        self.load_chords(y);
        // A power of two scales without rounding, which would spoil the narrow intervals.
        let mean_width = record.distance(origin, end, self.space.log_x) / count(end - origin);
        let octaves = approximate(&mean_width.log2()).round();
        // On dual numbers `powi` cubes its exponent in an i32.
        let most = if octaves.is_finite() { 1e9 } else { 1100.0 };
        let scale = count::<T>(2).powi(-(octaves.clamp(-most, most) as i32));
        self.sites.clear();
        self.sites.extend(
            (origin..end + 1).map(|k| record.site(origin, k, self.space.log_x) * scale.clone()),
        );
    }

    fn load_chords(&mut self, y: &[T]) {
        let space = self.space;
        let steps = || y.iter().zip(&y[1..]).map(|(a, b)| b.clone() - a.clone());
        self.rises.clear();
        self.gains.clear();
        self.gains.resize(self.reaches.len(), T::one());
        match space.kind {
            Kind::Linear => return self.rises.extend(steps()),
            Kind::Exp => {
                log_means(y, &mut self.gains);
                self.rises.extend(steps().zip(&self.gains).map(|(step, mean)| step / mean.clone()));
            }
            Kind::Other => {
                for ((ends, gain), step) in y.windows(2).zip(&mut self.gains).zip(steps()) {
                    let rise = space.rise(&ends[0], &ends[1]);
                    let tangent = || space.gain(ends[0].clone(), &space.sign(&ends[0], &ends[1]));
                    let slope = if rise.is_zero() { tangent() } else { step / rise.clone() };
                    *gain = if slope.is_finite() { slope } else { T::zero() };
                    self.rises.push(rise);
                }
            }
        }
        let unserved =
            self.rises.iter_mut().zip(&self.reaches).filter(|(_, reach)| Range::is_empty(reach));
        unserved.for_each(|(rise, _)| *rise = T::zero());
    }

    /// Makes sure of the differences up to this order.
    #[inline]
    pub fn fill(&mut self, order: usize) {
        while self.filled < order {
            self.fill_next();
        }
    }

    fn fill_next(&mut self) {
        if self.orders.len() == self.filled {
            self.orders.reserve_exact(MAX_DEGREE - self.filled);
            self.orders.push(Order { differences: Vec::new(), bounds: Vec::new() });
        }
        let (lower, rest) = self.orders.split_at_mut(self.filled);
        let Order { differences, bounds } = &mut rest[0];
        self.filled += 1;
        let later_sites = self.sites.get(self.filled..).unwrap_or_default();
        bounds.clear();
        bounds.extend(
            self.sites.iter().zip(later_sites).map(|(a, b)| (b.clone() - a.clone()).recip()),
        );
        differences.clear();
        let Some(lower) = lower.last() else {
            differences
                .extend(bounds.iter().zip(&self.rises).map(|(by, rise)| rise.clone() * by.clone()));
            return bounds.iter_mut().for_each(|by| *by *= count(2));
        };
        fn pairs<T: Clone>(values: &[T]) -> impl Iterator<Item = (T, T)> {
            values.iter().cloned().zip(values.get(1..).unwrap_or_default().iter().cloned())
        }
        differences.extend(
            bounds.iter().zip(pairs(&lower.differences)).map(|(by, (a, b))| (b - a) * by.clone()),
        );
        bounds.iter_mut().zip(pairs(&lower.bounds)).for_each(|(by, (a, b))| *by *= a + b);
    }

    #[inline]
    pub fn order(&self, order: usize) -> &Order<T> {
        &self.orders[order - 1]
    }

    /// The highest degree that the samples around an interval allow; 0 if the space does not serve it.
    #[inline]
    pub fn room(&self, interval: usize) -> usize {
        let reach = &self.reaches[interval];
        (reach.end - reach.start).saturating_sub(1).min(MAX_DEGREE)
    }

    /// Whether all these intervals have centred stencils of an odd degree.
    #[inline]
    pub fn is_centred(&self, intervals: &Range<usize>, degree: usize) -> bool {
        let reach = &self.reaches[intervals.start];
        reach.start + degree / 2 <= intervals.start && intervals.end + degree / 2 < reach.end
    }

    /// The first sample of a stencil: centred where it can be. Each contains the one a degree lower.
    #[inline]
    pub fn stencil(&self, interval: usize, degree: usize) -> usize {
        let reach = &self.reaches[interval];
        interval.saturating_sub(degree / 2).max(reach.start).min(reach.end - 1 - degree)
    }

    /// The first sample of a stencil, and the site of the one that it adds to the degree below.
    #[inline(always)]
    pub fn growth(&self, interval: usize, degree: usize) -> (usize, T) {
        let first = self.stencil(interval, degree);
        let newest =
            if first < self.stencil(interval, degree - 1) { first } else { first + degree };
        (first, self.sites[newest].clone())
    }

    /// How far the mean of y on the chord is below that on the two parabolas that share the interval.
    #[inline]
    pub fn chord_shortfall(&self, interval: usize) -> T {
        let width = self.sites[interval + 1].clone() - self.sites[interval].clone();
        let second = |first: usize| {
            self.order(2).differences[first.min(self.reaches[interval].end - 3)].clone()
        };
        (second(self.stencil(interval, 2)) + second(interval))
            * width.powi(2)
            * ratio(-1, 12)
            * self.gains[interval].clone()
    }

    /// Newton's form is the chord plus t (t - 1) (D₂ + (t - t₂) (D₃ + ...)). This multiplies it out.
    #[inline(always)]
    pub fn bend(&self, interval: usize, bend: &mut [T]) {
        let start = self.sites[interval].clone();
        let width = self.sites[interval + 1].clone() - start.clone();
        let factor = -width.clone() * width.clone();
        // The commonest case by far on long records, spelt out.
        if let ([constant, slope], true) =
            (&mut *bend, self.is_centred(&(interval..interval + 1), 3))
        {
            let third = self.order(3).differences[interval - 1].clone() * factor.clone();
            *constant = third.clone() * (start - self.sites[interval - 1].clone())
                + self.order(2).differences[interval - 1].clone() * factor;
            *slope = third * width;
            return;
        }
        for (done, order) in (2..bend.len() + 2).rev().enumerate() {
            let (first, newest) = self.growth(interval, order);
            let offset = start.clone() - newest;
            let mut carried = self.order(order).differences[first].clone() * factor.clone();
            for term in &mut bend[..done] {
                let next = term.clone() * width.clone();
                *term = term.clone() * offset.clone() + carried;
                carried = next;
            }
            bend[done] = carried;
        }
    }

    /// The size of u among these values, which sets its rounding error.
    #[inline]
    pub fn unit(&self, y: &[T]) -> T {
        let largest = |most: T, size: T| if size > most && size.is_finite() { size } else { most };
        let preimage = |y: &T| self.space.family.inverse(y.clone() * self.space.sign(y, y)).abs();
        match self.space.kind {
            Kind::Exp => T::one(),
            Kind::Linear => y.iter().map(|y| y.clone().abs()).fold(T::zero(), largest),
            Kind::Other => y.iter().map(preimage).fold(T::zero(), largest),
        }
    }
}
