//! Options and samples, checked against each other: which intervals are integrated, and by which rule.

use std::ops::Range;

use simba::scalar::RealField;

use super::input::Samples;
use super::options::{Missing, Rule};
use super::record::Record;
use super::request::Quadrature;
use super::switching::Switch;
use super::transform::Transform;
use crate::scalar::{is_nan, is_primitive, shown};
use crate::{Error, Result};

/// The part of a piece between two values of x. `None` is the piece's own end.
pub(crate) type Cuts<T> = [Option<T>; 2];

pub(crate) struct Scope<'a, T: RealField> {
    pub options: &'a Quadrature<'a, T>,
    pub record: Record<'a, T>,
    /// The rule asked for, or two-point if no run is long enough for it.
    pub rule: Rule,
    /// The most intervals in one run.
    pub longest_run: usize,
    pub switch: Switch<'a, T>,
    /// The lower and the upper limit, where they were given.
    pub limits: Cuts<T>,
    /// Whether the integral runs from the upper limit to the lower.
    pub is_negated: bool,
    /// The intervals that the range touches, and those in it that have no limit on them.
    touched: Range<usize>,
    uncut: Range<usize>,
}

impl<'a, T: RealField> Scope<'a, T> {
    pub fn new(options: &'a Quadrature<'a, T>, samples: &'a Samples<'a, T>) -> Result<Self> {
        check_numbers(options)?;
        let (missing, sort) = (options.missing, options.sort);
        let record = Record::new(samples, missing, sort)
            .and_then(|record| positive(&record, options).map(|()| record));
        // A bad sample that the range does not need is no fault.
        let is_bad = |index: usize| {
            let y = &samples.y[index];
            (!y.is_finite() && (missing == Missing::Error || !is_nan(y)))
                || (options.log_x && samples.x(index) <= T::zero())
        };
        let around = || match (options.from.clone(), options.to.clone()) {
            (None, None) => None,
            (Some(from), Some(to)) if from > to => {
                Record::around(samples, (missing, sort), &[Some(to), Some(from)], is_bad)
            }
            (from, to) => Record::around(samples, (missing, sort), &[from, to], is_bad),
        };
        Self::on(options, record.or_else(|error| around().ok_or(error))?)
    }

    /// Resolves the scope of a presumed record, for a rule that checks the samples of the uncut intervals
    /// as it goes. That saves a pass over them. If it fails in any way, `new` says why.
    #[inline(always)]
    pub fn presume(&mut self) -> bool {
        let options = self.options;
        let may_have_gaps = options.missing != Missing::Error && options.rule != Rule::Auto;
        if check_numbers(options).is_err()
            || (may_have_gaps && !self.record.find_gaps(options.missing))
            || positive(&self.record, options).is_err()
            || self.resolve().is_err()
        {
            return false;
        }
        // A limit may leave one more interval without its panel.
        let (uncut, last) = (self.uncut(), self.record.last());
        let is_clean = |intervals| self.record.is_clean(&intervals);
        (uncut.start == 0 || is_clean(0..last.min(uncut.start + 1)))
            && (uncut.end == last || is_clean(uncut.end.min(last).saturating_sub(1)..last))
    }

    fn on(options: &'a Quadrature<'a, T>, record: Record<'a, T>) -> Result<Self> {
        let mut scope = Self::unresolved(options, record);
        scope.resolve()?;
        Ok(scope)
    }

    /// It is filled in where it lies, as on a short curve moving it would cost more than the rule.
    #[inline(always)]
    pub fn unresolved(options: &'a Quadrature<'a, T>, record: Record<'a, T>) -> Self {
        let switch =
            Switch::new(Transform::new(options.base_family(), options.log_x), options.linear_when);
        let (longest_run, limits, is_negated, touched, uncut) = Default::default();
        Self {
            options,
            record,
            rule: options.rule,
            longest_run,
            switch,
            limits,
            is_negated,
            touched,
            uncut,
        }
    }

    #[inline(always)]
    fn resolve(&mut self) -> Result<()> {
        self.longest_run = self.record.runs().map(|run| run.len()).max().unwrap_or(0);
        if self.longest_run < 2 && self.rule != Rule::Auto {
            self.rule = Rule::TwoPoint;
        }
        self.switch.find_peak(&self.record);
        let (limits, is_reversed) = ordered_limits(self.options, &self.record)?;
        self.is_negated = is_reversed != self.record.descends;
        self.set_limits(limits);
        Ok(())
    }

    /// The same samples and limits, under another rule.
    pub fn under<'b>(&'b self, options: &'b Quadrature<'b, T>) -> Result<Scope<'b, T>> {
        let mut scope = Scope::on(options, self.record.clone())?;
        scope.set_limits(self.limits.clone());
        Ok(scope)
    }

    #[inline(always)]
    pub fn set_limits(&mut self, limits: Cuts<T>) {
        (self.touched, self.uncut) = intervals_between(&self.record, &limits);
        self.limits = limits;
    }

    #[inline]
    pub fn touched(&self) -> Range<usize> {
        self.touched.clone()
    }

    #[inline]
    pub fn uncut(&self) -> Range<usize> {
        self.uncut.clone()
    }

    /// The linear family stands in for the other at a `fallback`.
    #[inline]
    pub fn transform(&self, fallback: Option<usize>) -> Transform<'a, T> {
        if fallback.is_some() { Transform::linear() } else { self.switch.transform }
    }

    /// Whether a straight piece runs through the products of y and the weight. A sampled weight could
    /// hide between them.
    #[inline]
    pub fn joins_products(&self) -> bool {
        self.rule == Rule::TwoPoint && self.options.knots.is_none()
    }

    /// The area in the direction of integration. Subtracting keeps the sign off a zero.
    pub fn directed(&self, area: T) -> T {
        if self.is_negated { T::zero() - area } else { area }
    }
}

#[inline(always)]
fn check_numbers<T: RealField>(options: &Quadrature<'_, T>) -> Result<()> {
    for (name, limit) in [("from", &options.from), ("to", &options.to)] {
        if limit
            .as_ref()
            .is_some_and(|limit| is_nan(limit) || (!limit.is_finite() && *limit < T::zero()))
        {
            return Err(Error::argument(name, "a limit must be a finite number, or +inf"));
        }
    }
    match &options.initial {
        Some(initial) if !initial.is_finite() => {
            Err(Error::argument("initial", "give a finite number"))
        }
        Some(_) if !options.cumulative => {
            Err(Error::argument("initial", "it starts the running integral; set `cumulative` too"))
        }
        _ => Ok(()),
    }
}

/// The limits in ascending order, and whether that reversed them.
#[inline(always)]
fn ordered_limits<T: RealField>(
    options: &Quadrature<'_, T>,
    record: &Record<'_, T>,
) -> Result<(Cuts<T>, bool)> {
    let (first, last) = (record.x(0), record.x(record.last()));
    let outside = |reason| Err(Error::Extrapolation { reason });
    match (options.from.clone(), options.to.clone()) {
        (Some(from), Some(to)) if from > to => Ok(([Some(to), Some(from)], true)),
        (Some(from), None) if from > last => outside(format!(
            "`from` is {}, beyond the last sample at {}; lower it, or give `to` as well",
            shown(&from),
            shown(&last)
        )),
        (None, Some(to)) if to < first => outside(format!(
            "`to` is {}, before the first sample at {}; raise it, or give `from` as well",
            shown(&to),
            shown(&first)
        )),
        (Some(from), None) if from == last => Ok(([Some(from), Some(last)], false)),
        (None, Some(to)) if to == first => Ok(([Some(first), Some(to)], false)),
        (from, to) => Ok(([from, to], false)),
    }
}

#[inline(always)]
fn positive<T: RealField>(record: &Record<'_, T>, options: &Quadrature<'_, T>) -> Result<()> {
    if options.log_x && record.x(0) <= T::zero() {
        let reason =
            format!("x is {}, and `log-x` needs x > 0; remove the sample", shown(&record.x(0)));
        return Err(Error::Sample { index: record.index(0), reason });
    }
    Ok(())
}

/// The intervals that limits touch, and those that lie between them and have none on them.
#[inline(always)]
fn intervals_between<T: RealField>(
    record: &Record<'_, T>,
    [lower, upper]: &Cuts<T>,
) -> (Range<usize>, Range<usize>) {
    // The first position at or beyond a limit, and the first beyond it.
    let place = |limit: &T| {
        let at = record.first_not(|x| x < *limit);
        let is_on = |position: &usize| record.x(*position) == *limit;
        [at, at + (at..record.len()).take_while(is_on).count()]
    };
    let [at_lower, after_lower] = lower.as_ref().map_or([0; 2], place);
    let [at_upper, after_upper] = upper.as_ref().map_or([record.len(); 2], place);
    // A limit on a sample cuts nothing off, unless it is a dual number that may move.
    if is_primitive::<T>() && (lower.is_none() || lower != upper) {
        let uncut = at_lower.min(record.last())..after_upper.saturating_sub(1);
        let touched = after_lower.saturating_sub(1).min(uncut.start)
            ..at_upper.min(record.last()).max(uncut.end);
        return (touched, uncut.start..uncut.end.max(uncut.start));
    }
    let touched = at_lower.saturating_sub(1)..after_upper.min(record.last());
    (touched, after_lower..at_upper.saturating_sub(1).max(after_lower))
}
