//! One way through the intervals, for every rule: a run at a time, and in it a block at a time. Whole
//! intervals are added as arrays where the rule has them, and the others as pieces.

use std::ops::Range;

use simba::scalar::RealField;

use crate::samples::data::{Cuts, LinearWhen, Rule, Scope};
use crate::samples::fit::{Chords, Panels, Splines, auto, best, fused};
use crate::samples::piece::block::{MEAN, WIDTH};
use crate::samples::piece::{Arcs, Fit, Means, Piece, Plan, Visit, Weight, blocks, intervals_of};
use crate::samples::reduce::{Running, Totals, add_piece, add_up, read_totals};
use crate::simd::Method;
use crate::{Error, Result};

/// The blocks that are added in order. A longer run is halved, whatever the count of threads, so
/// that they change no bit.
const SHARE: usize = 32;

#[inline(always)]
pub(super) fn with_rule<T: RealField, R>(
    plan: &Plan<'_, T>,
    work: impl FnOnce(&mut dyn Fit<T>) -> R,
) -> R {
    match plan.rule {
        Rule::Auto | Rule::Best => match &plan.global {
            Some(global) => work(&mut best::Pieces(plan, global)),
            None => work(&mut auto::Fitter::new(plan)),
        },
        Rule::TwoPoint => work(&mut Chords::new(plan)),
        Rule::ThreePoint => work(&mut Panels::new(plan)),
        Rule::Spline => work(&mut Splines::new(plan)),
    }
}

#[inline]
pub(super) fn overlap(a: &Range<usize>, b: &Range<usize>) -> Range<usize> {
    let start = b.start.clamp(a.start, a.end);
    start..b.end.clamp(start, a.end)
}

/// Visits the pieces on the `intervals`, in ascending order.
pub(super) fn each_piece<T: RealField>(
    plan: &Plan<'_, T>,
    intervals: Range<usize>,
    visit: &mut Visit<'_, T>,
) -> Result<()> {
    with_rule(plan, |rule| {
        for run in plan.record.runs() {
            for block in blocks(&run, &intervals) {
                rule.enter(&run, block)?;
                rule.pieces(overlap(&intervals_of(&run, block), &intervals), visit)?;
            }
        }
        Ok(())
    })
}

/// The same between the limits, with those that cut each piece.
pub(super) fn each_piece_in_range<T: RealField>(
    plan: &Plan<'_, T>,
    mut visit: impl FnMut(&Piece<'_, T>, &Cuts<T>) -> Result<()>,
) -> Result<()> {
    each_piece(plan, plan.touched(), &mut |piece| {
        plan.cuts(piece)?.map_or(Ok(()), |cuts| visit(piece, &cuts))
    })
}

/// Those of the pieces between the samples.
#[inline(always)]
pub(super) fn totals<T: RealField>(
    plan: &Plan<'_, T>,
    weight: &Weight<'_, T>,
    running: Option<&mut Running<'_, T>>,
) -> Result<Totals<T>> {
    let mut job = Job { plan, weight, totals: Totals::new(), running, arcs: None };
    let method = fused::method(plan.options).filter(|_| plan.rule == plan.options.rule);
    for run in plan.record.runs() {
        let mut rest = overlap(&run, &plan.touched());
        if let Some(method) = method {
            for stretch in plan.record.stretches(&overlap(&rest, &plan.uncut())) {
                let served = overlap(&rest, &fused::served(method, &run, stretch));
                job.add_intervals(&run, rest.start..served.start)?;
                rest.start = if job.add_fused(method, &served) { served.end } else { served.start };
            }
        }
        job.add_intervals(&run, rest)?;
    }
    Ok(job.totals)
}

struct Job<'a, 'r, T: RealField> {
    plan: &'a Plan<'a, T>,
    weight: &'a Weight<'a, T>,
    totals: Totals<T>,
    running: Option<&'a mut Running<'r, T>>,
    arcs: Option<Arcs<T>>,
}

impl<T: RealField> Job<'_, '_, T> {
    /// Returns whether the kernel took the intervals.
    #[inline(always)]
    fn add_fused(&mut self, method: Method, intervals: &Range<usize>) -> bool {
        let mut areas = match &mut self.running {
            _ if intervals.is_empty() => return false,
            Some(running) => match running.whole(intervals) {
                None => return false,
                cells => cells,
            },
            None => None,
        };
        let (samples, indices) = (self.plan.record.samples, self.plan.record.indices(intervals));
        let sum =
            indices.and_then(|indices| fused::sum(samples, method, indices, areas.as_deref_mut()));
        let Some((area, fallbacks)) = sum.filter(|(_, fallbacks)| accepts(self.plan, *fallbacks))
        else {
            areas.into_iter().for_each(|areas| areas.fill(T::zero()));
            return false;
        };
        self.totals.add_whole(
            area,
            1 + usize::from(method.three_point),
            [intervals.len(), fallbacks],
        );
        true
    }

    #[inline(always)]
    fn add_intervals(&mut self, run: &Range<usize>, intervals: Range<usize>) -> Result<()> {
        if intervals.is_empty() {
            return Ok(());
        }
        with_rule(self.plan, |rule| self.add_blocks(rule, run, intervals))
    }

    fn add_blocks(
        &mut self,
        rule: &mut dyn Fit<T>,
        run: &Range<usize>,
        intervals: Range<usize>,
    ) -> Result<()> {
        let mut blocks = blocks(run, &intervals);
        if blocks.len() > SHARE {
            let middle = intervals_of(run, blocks.start.midpoint(blocks.end)).start;
            return self.add_halves(rule, run, [intervals.start..middle, middle..intervals.end]);
        }
        blocks.try_for_each(|block| {
            rule.enter(run, block)?;
            let own = overlap(&intervals_of(run, block), &intervals);
            let whole = overlap(&own, &self.plan.uncut());
            self.add_pieces(rule, own.start..whole.start)?;
            self.add_whole(rule, whole.clone())?;
            self.add_pieces(rule, whole.end..own.end)
        })
    }

    fn add_halves(
        &mut self,
        rule: &mut dyn Fit<T>,
        run: &Range<usize>,
        halves: [Range<usize>; 2],
    ) -> Result<()> {
        let (plan, weight) = (self.plan, self.weight);
        let half = |rule: &mut dyn Fit<T>, intervals, running: Option<&mut Running<'_, T>>| {
            let mut job = Job { plan, weight, totals: Totals::new(), running, arcs: None };
            job.add_blocks(rule, run, intervals).map(|()| job.totals)
        };
        let [early, late] = halves;
        #[cfg(feature = "parallel")]
        if (self.running.is_none() && weight.function.is_none() && plan.rule != Rule::Spline)
            && crate::scalar::is_primitive::<T>()
        {
            let apart = |intervals| with_rule(plan, |rule| half(rule, intervals, None));
            let (early, late) = crate::threads::join(|| apart(early), || apart(late));
            self.totals.join(early?);
            self.totals.join(late?);
            return Ok(());
        }
        self.totals.join(half(rule, early, self.running.as_deref_mut())?);
        self.totals.join(half(rule, late, self.running.as_deref_mut())?);
        Ok(())
    }

    /// By the rule's closed form; or else as arcs, if the pieces would need a quadrature each.
    fn add_whole(&mut self, rule: &mut dyn Fit<T>, mut intervals: Range<usize>) -> Result<()> {
        let (plan, weight) = (self.plan, self.weight);
        if intervals.is_empty()
            || rule
                .means(intervals.clone(), weight)
                .is_some_and(|means| self.add_means(means, &intervals))
        {
            return Ok(());
        }
        let is_plain = weight.is_one() && !plan.options.log_x && plan.rule != Rule::Spline;
        let own = overlap(&intervals, &Arcs::reach(plan, weight));
        if !is_plain && !own.is_empty() && plan.global.is_none() && Arcs::serve(plan, weight) {
            self.check(&own)?;
            let mut arcs = self.arcs.take().unwrap_or_else(Arcs::new);
            arcs.load(plan, &own);
            rule.arcs(own.clone(), &mut arcs)?;
            arcs.integrate(plan, weight);
            if plan.rule == Rule::Spline {
                self.totals.widen_swing(arcs.swing());
            }
            let mut row = 0;
            while row < own.len() {
                let rows = row..arcs.next_failure(row);
                let served = own.start + rows.start..own.start + rows.end;
                row = rows.end + 1;
                if !rows.is_empty() {
                    self.add_pieces(rule, intervals.start..served.start)?;
                    let means = Means { page: &mut arcs.page, rows, alike: None };
                    intervals.start =
                        if self.add_means(means, &served) { served.end } else { served.start };
                }
            }
            self.arcs = Some(arcs);
        }
        self.add_pieces(rule, intervals)
    }

    /// Returns whether it took them.
    fn add_means(
        &mut self,
        Means { page, rows, alike }: Means<'_, T>,
        intervals: &Range<usize>,
    ) -> bool {
        add_up(page, (rows.clone(), alike));
        let totals = read_totals(page, 0, rows.len(), self.plan.switch.transform);
        if !(totals.size.is_finite() && accepts(self.plan, totals.fallbacks)) {
            return false;
        }
        if let Some(running) = &mut self.running {
            let Some(areas) = running.whole(intervals) else { return false };
            let [means, widths] = [MEAN, WIDTH].map(|column| &page.column(column)[rows.clone()]);
            for (area, (mean, width)) in areas.iter_mut().zip(means.iter().zip(widths)) {
                *area = mean.clone() * width.clone();
            }
        }
        self.totals.join(totals);
        true
    }

    #[inline(always)]
    fn add_pieces(&mut self, rule: &mut dyn Fit<T>, intervals: Range<usize>) -> Result<()> {
        if intervals.is_empty() {
            return Ok(());
        }
        self.check(&intervals)?;
        rule.pieces(intervals, &mut |piece| {
            let Some(cuts) = self.plan.cuts(piece)? else { return Ok(()) };
            add_piece(piece, (&cuts, self.weight), &mut self.totals, self.running.as_deref_mut())
        })
    }

    /// On a presumed record, the loops of a named rule were to check these samples.
    fn check(&self, intervals: &Range<usize>) -> Result<()> {
        let record = &self.plan.record;
        let holds =
            !record.is_presumed || self.plan.rule == Rule::Auto || record.is_clean(intervals);
        if holds { Ok(()) } else { Err(Error::Overflow) }
    }
}

/// Where linear intervals are ruled out, it takes the pieces to say which is at fault.
#[inline(always)]
pub(super) fn accepts<T: RealField>(plan: &Scope<'_, T>, fallbacks: usize) -> bool {
    fallbacks == 0 || plan.options.linear_when != LinearWhen::Never
}
