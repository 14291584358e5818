//! One way through the intervals, for every rule: a run at a time, and in it a block at a time. Whole
//! intervals are added as arrays where the rule has them, and the others as pieces.

use std::ops::Range;

use simba::scalar::RealField;

use crate::family::Kind;
use crate::samples::data::{Cuts, LinearWhen, Rule};
use crate::samples::fit::{Chords, Panels, Splines, auto, fused};
use crate::samples::piece::block::{MEAN, WIDTH};
use crate::samples::piece::{Fit, Means, Piece, Plan, Visit, Weight, blocks, intervals_of};
use crate::samples::reduce::{Running, Totals, add_piece, add_up, read_totals};
use crate::simd::Method;
use crate::{Error, Result};

/// The blocks that are added in order. A longer run is halved, whatever the count of threads, so
/// that they change no bit.
const SHARE: usize = 32;

#[inline(always)]
fn with_rule<T: RealField, R>(plan: &Plan<'_, T>, work: impl FnOnce(&mut dyn Fit<T>) -> R) -> R {
    match plan.rule {
        Rule::Auto => work(&mut auto::Fitter::new(plan)),
        Rule::TwoPoint => work(&mut Chords::new(plan)),
        Rule::ThreePoint => work(&mut Panels::new(plan)),
        Rule::Spline => work(&mut Splines::new(plan)),
    }
}

#[inline]
fn overlap(a: &Range<usize>, b: &Range<usize>) -> Range<usize> {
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
#[inline]
pub(super) fn totals<T: RealField>(
    plan: &Plan<'_, T>,
    weight: &Weight<'_, T>,
    running: Option<&mut Running<'_, T>>,
) -> Result<Totals<T>> {
    // A missing sample splits the running area of its interval.
    let whole = if running.is_none() || plan.record.is_complete() { plan.uncut() } else { 0..0 };
    let mut job = Job { plan, weight, whole, totals: Totals::new(), running };
    let (touched, method) =
        (plan.touched(), fused::method(plan.options).filter(|_| plan.rule == plan.options.rule));
    with_rule(plan, |rule| {
        plan.record
            .runs()
            .try_for_each(|run| job.add_run(rule, method, &run, overlap(&run, &touched)))
    })?;
    Ok(job.totals)
}

struct Job<'a, 'r, T: RealField> {
    plan: &'a Plan<'a, T>,
    weight: &'a Weight<'a, T>,
    /// The intervals that may be added as arrays.
    whole: Range<usize>,
    totals: Totals<T>,
    running: Option<&'a mut Running<'r, T>>,
}

impl<T: RealField> Job<'_, '_, T> {
    #[inline]
    fn add_run(
        &mut self,
        rule: &mut dyn Fit<T>,
        method: Option<Method>,
        run: &Range<usize>,
        mut intervals: Range<usize>,
    ) -> Result<()> {
        if let Some(method) = method {
            let served = fused::served(method, run, overlap(&intervals, &self.whole));
            let served = overlap(&intervals, &served);
            self.add_blocks(rule, run, intervals.start..served.start)?;
            intervals.start =
                if self.add_fused(method, &served) { served.end } else { served.start };
        }
        // The kernel was to check the samples.
        let record = &self.plan.record;
        if record.is_presumed
            && self.plan.rule != Rule::Auto
            && !intervals.is_empty()
            && !record.is_clean(&intervals)
        {
            return Err(Error::Overflow);
        }
        self.add_blocks(rule, run, intervals)
    }

    /// Returns whether the kernel took the intervals.
    #[inline]
    fn add_fused(&mut self, method: Method, intervals: &Range<usize>) -> bool {
        if intervals.is_empty() {
            return false;
        }
        let mut areas = self.running.as_mut().map(|running| running.whole(intervals));
        let sum = fused::sum(self.plan, method, intervals, areas.as_deref_mut());
        let Some((area, fallbacks)) = sum.filter(|(_, fallbacks)| accepts(self.plan, *fallbacks))
        else {
            areas.into_iter().for_each(|areas| areas.fill(T::zero()));
            return false;
        };
        let (size, rank) = (area.clone().abs(), 1 + usize::from(method.three_point));
        let intervals = intervals.len();
        self.totals.join(Totals {
            area: area.into(),
            size,
            rank,
            intervals,
            fallbacks,
            ..Totals::new()
        });
        true
    }

    #[inline]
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
            self.add_block(rule, overlap(&intervals_of(run, block), &intervals))
        })
    }

    fn add_halves(
        &mut self,
        rule: &mut dyn Fit<T>,
        run: &Range<usize>,
        halves: [Range<usize>; 2],
    ) -> Result<()> {
        let (plan, weight, whole) = (self.plan, self.weight, self.whole.clone());
        let half = |rule: &mut dyn Fit<T>, intervals, running: Option<&mut Running<'_, T>>| {
            let mut job =
                Job { plan, weight, whole: whole.clone(), totals: Totals::new(), running };
            job.add_blocks(rule, run, intervals).map(|()| job.totals)
        };
        let [early, late] = halves;
        #[cfg(feature = "parallel")]
        if (self.running.is_none() && weight.function.is_none() && plan.rule != Rule::Spline)
            && (crate::scalar::is_primitive::<T>() && crate::threads::has_threads())
        {
            let apart = |intervals| with_rule(plan, |rule| half(rule, intervals, None));
            let (early, late) = rayon::join(|| apart(early), || apart(late));
            self.totals.join(early?);
            self.totals.join(late?);
            return Ok(());
        }
        self.totals.join(half(rule, early, self.running.as_deref_mut())?);
        self.totals.join(half(rule, late, self.running.as_deref_mut())?);
        Ok(())
    }

    fn add_block(&mut self, rule: &mut dyn Fit<T>, mut intervals: Range<usize>) -> Result<()> {
        let whole = overlap(&intervals, &self.whole);
        if !whole.is_empty() {
            self.add_pieces(rule, intervals.start..whole.start)?;
            let is_added = rule
                .means(whole.clone(), self.weight)
                .is_some_and(|means| self.add_means(means, &whole));
            intervals.start = if is_added { whole.end } else { whole.start };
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
        let (mut totals, transform) =
            (read_totals(page, 0, rows.len()), self.plan.switch.transform);
        // Straight lines in x stand in for nothing.
        if transform.kind == Kind::Linear && !transform.log_x {
            totals.fallbacks = 0;
        }
        if !accepts(self.plan, totals.fallbacks) {
            return false;
        }
        self.totals.join(totals);
        if let Some(running) = &mut self.running {
            let [means, widths] = [MEAN, WIDTH].map(|column| &page.column(column)[rows.clone()]);
            for (area, (mean, width)) in
                running.whole(intervals).iter_mut().zip(means.iter().zip(widths))
            {
                *area = mean.clone() * width.clone();
            }
        }
        true
    }

    fn add_pieces(&mut self, rule: &mut dyn Fit<T>, intervals: Range<usize>) -> Result<()> {
        rule.pieces(intervals, &mut |piece| {
            let Some(cuts) = self.plan.cuts(piece)? else { return Ok(()) };
            add_piece(piece, (&cuts, self.weight), &mut self.totals, self.running.as_deref_mut())
        })
    }
}

/// Where linear intervals are ruled out, it takes the pieces to say which is at fault.
fn accepts<T: RealField>(plan: &Plan<'_, T>, fallbacks: usize) -> bool {
    fallbacks == 0 || plan.options.linear_when != LinearWhen::Never
}
