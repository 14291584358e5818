//! Options and samples, checked against each other: which part of which curve is integrated.

use std::ops::Range;

use simba::scalar::RealField;

use super::data::{Grid, Record, Switch, Transform};
use super::head::HeadCurve;
use super::piece::{Cuts, Piece};
use super::tail::TailCurve;
use super::{LinearWhen, Quadrature, Rule, Samples};
use crate::scalar::{epsilon, int, is_nan};
use crate::{Error, Result};

pub(super) struct Plan<'a, T: RealField> {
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
    pub head: Option<HeadCurve<T>>,
    pub tail: Option<TailCurve<T>>,
}

impl<'a, T: RealField> Plan<'a, T> {
    pub fn new(options: &'a Quadrature<'a, T>, samples: &'a Samples<'a, T>) -> Result<Self> {
        let mut plan = Self::between_samples(options, samples)?;
        let (first, last) = (plan.record.x(0), plan.record.x(plan.record.last()));
        let [lower, upper] = &plan.limits;
        let is_empty = lower.is_some() && lower == upper;
        if let Some(lower) = lower.as_ref().filter(|lower| **lower < first && !is_empty) {
            plan.head = Some(HeadCurve::new(&plan, lower)?);
        }
        // The last x of an even grid is a rounded product, which may fall just short of a limit.
        let slack = match samples.grid {
            Grid::Step(_) => epsilon::<T>() * int(2) * last.clone().abs(),
            Grid::Points(_) => T::zero(),
        };
        if upper.as_ref().is_some_and(|upper| *upper > last + slack) && !is_empty {
            plan.tail = TailCurve::new(&plan)?;
        }
        Ok(plan)
    }

    /// The plan without a head or a tail.
    pub fn between_samples(
        options: &'a Quadrature<'a, T>,
        samples: &'a Samples<'a, T>,
    ) -> Result<Self> {
        check_numbers(options)?;
        Self::on(options, Record::new(samples, options.missing, options.sort)?)
    }

    /// The plan that holds if the samples are clean, where the rule would find out that they are not.
    /// It saves a pass over them. If it fails in any way, `new` says why.
    pub fn presumed(options: &'a Quadrature<'a, T>, samples: &'a Samples<'a, T>) -> Option<Self> {
        let has_closed_form = options.base_family().kind() != crate::family::Kind::Other;
        let is_served = options.rule == Rule::Auto && options.is_plain() && has_closed_form;
        check_numbers(options).ok().filter(|()| is_served)?;
        Self::on(options, Record::presumed(samples)?).ok()
    }

    fn on(options: &'a Quadrature<'a, T>, record: Record<'a, T>) -> Result<Self> {
        if options.log_x && record.x(0) <= T::zero() {
            let reason =
                format!("x is {}, and `log-x` needs x > 0; remove the sample", record.x(0));
            return Err(Error::Sample { index: record.index(0), reason });
        }
        let longest_run = record.runs().map(|run| run.len()).max().unwrap_or(0);
        let rule = if longest_run < 2 && options.rule != Rule::Auto {
            Rule::TwoPoint
        } else {
            options.rule
        };
        let switch = Switch::new(
            &record,
            Transform::new(options.base_family(), options.log_x),
            options.linear_when,
        );
        let (limits, is_reversed) = ordered_limits(options, &record)?;
        let is_negated = is_reversed != record.descends;
        Ok(Self {
            options,
            record,
            rule,
            longest_run,
            switch,
            limits,
            is_negated,
            head: None,
            tail: None,
        })
    }

    /// The intervals that the range touches.
    pub fn touched(&self) -> Range<usize> {
        let (record, [lower, upper]) = (&self.record, &self.limits);
        let start = lower.as_ref().map_or(0, |lower| record.first_not(|x| x < *lower));
        let end = upper.as_ref().map_or(record.len(), |upper| record.first_not(|x| x <= *upper));
        start.saturating_sub(1)..end.min(record.last())
    }

    /// The intervals that lie in the range, and have no limit on them.
    pub fn uncut(&self) -> Range<usize> {
        let (record, [lower, upper]) = (&self.record, &self.limits);
        let start = lower.as_ref().map_or(0, |lower| record.first_not(|x| x <= *lower));
        let end = upper.as_ref().map_or(record.len(), |upper| record.first_not(|x| x < *upper));
        start..end.saturating_sub(1).max(start)
    }

    /// The limits that cut a piece, if it lies in the range.
    #[inline]
    pub fn cuts(&self, piece: &Piece<'_, T>) -> Result<Option<Cuts<T>>> {
        let ([lower, upper], [start, end]) = (&self.limits, &piece.x);
        // Equal limits still cut one piece, since as dual numbers they may move apart.
        let is_in_range = if lower.is_some() && lower == upper {
            piece.interval == self.touched().find(|&k| self.record.is_joined(k))
        } else {
            lower.as_ref().is_none_or(|lower| lower < end)
                && upper.as_ref().is_none_or(|upper| upper > start)
        };
        match piece.fallback {
            _ if !is_in_range => Ok(None),
            Some(position) if self.options.linear_when == LinearWhen::Never => {
                let family = self.switch.transform.family.name();
                Err(Error::Undefined { family, index: self.record.index(position) })
            }
            _ => Ok(Some([
                lower.clone().filter(|lower| lower >= start),
                upper.clone().filter(|upper| upper <= end),
            ])),
        }
    }

    /// Visits the head, with the limits that cut it.
    pub fn visit_head(
        &self,
        visit: impl FnOnce(&Piece<'_, T>, &Cuts<T>) -> Result<()>,
    ) -> Result<()> {
        let Some(piece) = self.head.as_ref().map(|head| head.piece(self)) else { return Ok(()) };
        self.cuts(&piece)?.map_or(Ok(()), |cuts| visit(&piece, &cuts))
    }

    /// Visits each piece between the samples that lies in the range, with the limits that cut it.
    pub fn walk_range(
        &self,
        mut visit: impl FnMut(&Piece<'_, T>, &Cuts<T>) -> Result<()>,
    ) -> Result<()> {
        self.walk(self.touched(), &mut |piece| {
            self.cuts(piece)?.map_or(Ok(()), |cuts| visit(piece, &cuts))
        })
    }

    /// The area in the direction of integration. Subtracting keeps the sign off a zero.
    pub fn directed(&self, area: T) -> T {
        if self.is_negated { T::zero() - area } else { area }
    }
}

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
fn ordered_limits<T: RealField>(
    options: &Quadrature<'_, T>,
    record: &Record<'_, T>,
) -> Result<(Cuts<T>, bool)> {
    let (first, last) = (record.x(0), record.x(record.last()));
    let outside = |reason| Err(Error::Extrapolation { reason });
    match (options.from.clone(), options.to.clone()) {
        (Some(from), Some(to)) if from > to => Ok(([Some(to), Some(from)], true)),
        (Some(from), None) if from > last => outside(format!(
            "`from` is {from}, beyond the last sample at {last}; lower it, or give `to` as well"
        )),
        (None, Some(to)) if to < first => outside(format!(
            "`to` is {to}, before the first sample at {first}; raise it, or give `from` as well"
        )),
        (Some(from), None) if from == last => Ok(([Some(from), Some(last)], false)),
        (None, Some(to)) if to == first => Ok(([Some(first), Some(to)], false)),
        (from, to) => Ok(([from, to], false)),
    }
}
