//! The integrals of a batch, a share of its curves at a time: across them where that serves, and else
//! one by one.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use simba::scalar::RealField;

use super::across::{Across, Pattern};
use super::result::find;
use super::tiles::WIDE;
use crate::Result;
use crate::samples::data::{Batch, Noise, Quadrature, SAMPLES_WORTH_THREADS, spread};
use crate::samples::reduce::{BatchIntegral, Finding};
use crate::simd::{PARALLEL_INTERVALS, TILE};

pub(super) fn integrate<T: RealField>(
    options: &Quadrature<'_, T>,
    batch: &Batch<'_, T>,
) -> Result<BatchIntegral<T>> {
    let mut all = BatchIntegral::new(options.base_family().name(), batch.curves());
    if batch.curves() == 1 {
        all.cumulative = all.push(0, alone(options, batch, 0)?);
        return Ok(all);
    }
    let running = options.cumulative.then(|| Mutex::new(vec![T::zero(); batch.y.len()]));
    let add_alone = |share: &mut BatchIntegral<T>, curve| {
        if let Some((own, array)) =
            share.push(curve, alone(options, batch, curve)?).zip(running.as_ref())
        {
            batch.scatter(curve, own, &mut array.lock().unwrap_or_else(PoisonError::into_inner));
        }
        Ok(())
    };
    let pattern = Pattern::new(options, batch);
    let samples = pattern.as_ref().and_then(Pattern::samples);
    let across = pattern
        .as_ref()
        .zip(samples.as_ref())
        .and_then(|(own, samples)| Across::new(own, samples, batch));

    let (size, worth_threads) = match &across {
        Some(across) if across.is_fused() => (TILE, PARALLEL_INTERVALS),
        Some(_) => (TILE, SAMPLES_WORTH_THREADS),
        None => ((SAMPLES_WORTH_THREADS / 8).div_ceil(batch.samples), SAMPLES_WORTH_THREADS),
    };
    // A share that is read in place must not reach past the end of its rows.
    let row = if batch.inner >= WIDE { batch.inner } else { batch.curves().max(1) };
    let shares_in_a_row = row.div_ceil(size);
    let share = |number: usize| {
        let (before, within) = (number / shares_in_a_row * row, number % shares_in_a_row * size);
        let mut curves: Range<usize> = before + within..before + row.min(within + size);
        let mut share = BatchIntegral::new(String::new(), curves.len());
        match &across {
            Some(across) => across.add(curves, running.as_ref(), &mut share, add_alone),
            None => curves.try_for_each(|curve| add_alone(&mut share, curve)),
        }
        .map(|()| share)
    };
    let shares =
        spread(batch.curves() / row * shares_in_a_row, batch.y.len() >= worth_threads, share)?;
    shares.into_iter().for_each(|share| all.append(share));
    all.cumulative =
        running.map(|array| array.into_inner().unwrap_or_else(PoisonError::into_inner));
    Ok(all)
}

fn alone<T: RealField>(
    options: &Quadrature<'_, T>,
    batch: &Batch<'_, T>,
    curve: usize,
) -> Result<Finding<T>> {
    batch.with_curve(curve, |samples| match options.noise {
        Some(Noise::Sigma(all)) if all.len() == batch.y.len() => {
            find(&options.clone().sigma(&batch.part(curve, all)), samples)
        }
        _ => find(options, samples),
    })
}
