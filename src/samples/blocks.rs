//! `auto` on one curve: each block is fitted and then reduced, as arrays where no limit cuts it.

use std::ops::Range;

use simba::scalar::RealField;

use super::LinearWhen;
use super::fit::auto::{Fitter, blocks};
use super::piece::Weight;
use super::piece::block::{MEAN, WIDTH};
use super::plan::Plan;
use super::reduce::{Totals, add_up, read_totals};
use super::running::{Running, add_piece};
use crate::{Error, Result};

/// The blocks that are added in order. A longer run is halved, whatever the count of threads, so
/// that they change no bit.
const SHARE: usize = 32;

pub(super) fn totals<T: RealField>(
    plan: &Plan<'_, T>,
    weight: &Weight<'_, T>,
    mut running: Option<&mut Running<'_, T>>,
) -> Result<Totals<T>> {
    let is_plain = weight.is_one() && (running.is_none() || plan.record.is_complete());
    let whole = if is_plain { plan.uncut() } else { 0..0 };
    let job = Job { plan, weight, touched: plan.touched(), whole };
    let (mut fitter, mut totals) = (job.fitter(), Totals::new());
    for run in plan.record.runs() {
        let blocks = blocks(&run, &job.touched);
        totals.join(job.share(&mut fitter, &run, blocks, running.as_deref_mut())?);
    }
    Ok(totals)
}

struct Job<'a, T: RealField> {
    plan: &'a Plan<'a, T>,
    weight: &'a Weight<'a, T>,
    touched: Range<usize>,
    /// The intervals whose areas are their means times their widths.
    whole: Range<usize>,
}

impl<'a, T: RealField> Job<'a, T> {
    fn fitter(&self) -> Fitter<'a, T> {
        Fitter::new(self.plan.source(), self.plan.longest_run)
    }

    fn share(
        &self,
        fitter: &mut Fitter<'a, T>,
        run: &Range<usize>,
        blocks: Range<usize>,
        mut running: Option<&mut Running<'_, T>>,
    ) -> Result<Totals<T>> {
        let mut totals = Totals::new();
        if blocks.len() <= SHARE {
            for block in blocks {
                let own = fitter.fit(run, block);
                if self.plan.record.is_presumed && fitter.is_faulty() {
                    return Err(Error::Overflow);
                }
                self.add_block(fitter, own, &mut totals, running.as_deref_mut())?;
            }
            return Ok(totals);
        }
        let middle = blocks.start.midpoint(blocks.end);
        let [early, late] = [blocks.start..middle, middle..blocks.end];
        #[cfg(feature = "parallel")]
        if running.is_none()
            && self.weight.function.is_none()
            && crate::scalar::is_primitive::<T>()
            && crate::threads::has_threads()
        {
            let half = |blocks| self.share(&mut self.fitter(), run, blocks, None);
            let (early, late) = rayon::join(|| half(early), || half(late));
            totals.join(early?);
            totals.join(late?);
            return Ok(totals);
        }
        totals.join(self.share(fitter, run, early, running.as_deref_mut())?);
        totals.join(self.share(fitter, run, late, running)?);
        Ok(totals)
    }

    fn add_block(
        &self,
        fitter: &mut Fitter<'a, T>,
        own: Range<usize>,
        totals: &mut Totals<T>,
        mut running: Option<&mut Running<'_, T>>,
    ) -> Result<()> {
        let [start, end] = [own.start.max(self.touched.start), own.end.min(self.touched.end)];
        let mut whole = self.whole.start.clamp(start, end)..self.whole.end.clamp(start, end);
        let rows = whole.start - fitter.start..whole.end - fitter.start;
        let mut in_bulk = (fitter.has_means() && !whole.is_empty()).then(|| {
            let alike = fitter.alike();
            add_up(&mut fitter.page, (rows.clone(), alike));
            let totals = read_totals(&fitter.page, 0, rows.len());
            Totals { fallbacks: if fitter.has_family() { totals.fallbacks } else { 0 }, ..totals }
        });
        // It takes the piece to say which interval is at fault.
        in_bulk.take_if(|bulk| {
            bulk.fallbacks > 0 && self.plan.options.linear_when == LinearWhen::Never
        });
        if in_bulk.is_none() {
            whole = end..end;
        }
        self.add_pieces(fitter, start..whole.start, totals, running.as_deref_mut())?;
        if let Some(bulk) = in_bulk {
            totals.join(bulk);
            if let Some(running) = &mut running {
                let [means, widths] =
                    [MEAN, WIDTH].map(|column| &fitter.page.column(column)[rows.clone()]);
                running.add_whole(whole.clone(), means, widths);
            }
        }
        self.add_pieces(fitter, whole.end..end, totals, running)
    }

    fn add_pieces(
        &self,
        fitter: &mut Fitter<'a, T>,
        mut intervals: Range<usize>,
        totals: &mut Totals<T>,
        mut running: Option<&mut Running<'_, T>>,
    ) -> Result<()> {
        intervals.try_for_each(|interval| {
            fitter.with_piece(interval, |piece| {
                let Some(cuts) = self.plan.cuts(piece)? else { return Ok(()) };
                add_piece(piece, (&cuts, self.weight), totals, running.as_deref_mut())
            })
        })
    }
}
