//! `auto` on a batch of short curves, one in each lane. It takes clean samples only.

use std::ops::Range;

use simba::scalar::RealField;

use crate::Result;
use crate::samples::data::{Batch, BatchGrid, LinearWhen, Quadrature, Rule, spread};
use crate::samples::fit::auto::Gang;
use crate::samples::reduce::warnings::is_large;
use crate::samples::reduce::{BatchIntegral, Warning, add_up, read_totals};
use crate::scalar::is_tiny;

/// The curves that a thread takes at a time.
const SHARE: usize = 512;

pub(super) fn integrate<T: RealField>(
    options: &Quadrature<'_, T>,
    batch: &Batch<'_, T>,
) -> Option<Result<BatchIntegral<T>>> {
    let is_served = (options.rule == Rule::Auto && options.is_plain() && !options.cumulative)
        && (options.linear_when == LinearWhen::Undefined
            && batch.curves() > 1
            && batch.samples > 1);
    let has_clean_grid = || match &batch.grid {
        BatchGrid::Step(step) => {
            let end = step.clone() * crate::scalar::count(batch.samples - 1);
            *step > T::zero() && end.is_finite() && !options.log_x
        }
        BatchGrid::Shared(x) => ascends(x.iter(), options.log_x),
        BatchGrid::Own(_) => true,
    };
    if !(is_served && has_clean_grid()) {
        return None;
    }
    let kind = options.base_family().kind();
    let gang = || Gang::new(batch.samples, kind, options.log_x, options.chooses_family());
    gang()?;
    let shares = spread(batch.curves().div_ceil(SHARE), true, |share| {
        let curves = share * SHARE..batch.curves().min((share + 1) * SHARE);
        gang().map_or(Ok((Vec::new(), Vec::new())), |gang| {
            integrate_share(options, batch, gang, curves)
        })
    });
    Some(shares.map(|shares| {
        let (values, warnings): (Vec<_>, Vec<_>) = shares.into_iter().unzip();
        BatchIntegral { values: values.concat(), cumulative: None, warnings: warnings.concat() }
    }))
}

fn ascends<'a, T: RealField>(x: impl Iterator<Item = &'a T> + Clone, log_x: bool) -> bool {
    x.clone().all(|x| x.is_finite() && (!log_x || *x > T::zero())) && x.is_sorted_by(|a, b| a < b)
}

/// The values and the warnings of some curves.
type Share<T> = (Vec<T>, Vec<(usize, Warning)>);

fn integrate_share<T: RealField>(
    options: &Quadrature<'_, T>,
    batch: &Batch<'_, T>,
    mut gang: Gang<T>,
    curves: Range<usize>,
) -> Result<Share<T>> {
    let (lanes, intervals) = (gang.lanes(), batch.samples - 1);
    let of_curve = |values, curve| {
        <[T]>::iter(&<[T]>::split_at(values, batch.start(curve)).1[..=intervals * batch.inner])
            .step_by(batch.inner)
    };
    // Lanes to spare repeat the last curve.
    let transpose = |values: &[T], first: usize, cells: &mut [T]| {
        for lane in 0..lanes {
            let values = &values[batch.start((first + lane).min(curves.end - 1))..];
            let rows = cells[..batch.samples * lanes].chunks_exact_mut(lanes);
            if batch.inner == 1 {
                rows.zip(values).for_each(|(row, value)| row[lane] = value.clone());
            } else {
                rows.zip(values.chunks(batch.inner))
                    .for_each(|(row, next)| row[lane] = next[0].clone());
            }
        }
    };
    match &batch.grid {
        BatchGrid::Step(step) => gang.set_step(step.clone()),
        BatchGrid::Shared(x) => {
            gang.x().chunks_mut(lanes).zip(*x).for_each(|(row, x)| row.fill(x.clone()))
        }
        BatchGrid::Own(_) => {}
    }
    let own_x = if let BatchGrid::Own(x) = batch.grid { Some(x) } else { None };

    let (mut values, mut warnings) = (Vec::with_capacity(curves.len()), Vec::new());
    for first in curves.clone().step_by(lanes) {
        own_x.into_iter().for_each(|x| transpose(x, first, gang.x()));
        transpose(batch.y, first, gang.y());
        gang.fit();
        add_up(&mut gang.page, (0..intervals, None));
        for (lane, curve) in (first..curves.end).take(lanes).enumerate() {
            let totals = read_totals(&gang.page, lane, intervals);
            let (value, error) = (totals.area.value(), totals.error());
            let is_clean = (value.is_finite() && error.is_finite())
                && (!is_tiny(&totals.size) || of_curve(batch.y, curve).all(T::is_zero))
                && own_x.is_none_or(|x| ascends(of_curve(x, curve), options.log_x));
            if is_clean {
                values.push(value);
                let is_doubtful = intervals > 1 && is_large(&error, &totals.size);
                warnings.extend(is_doubtful.then_some((curve, Warning::LargeError)));
            } else {
                let alone = batch.with_curve(curve, |samples| options.integrate(samples))?;
                values.push(alone.value);
                warnings.extend(alone.warnings.into_iter().map(|warning| (curve, warning)));
            }
        }
    }
    Ok((values, warnings))
}
