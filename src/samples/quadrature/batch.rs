//! The integrals of a batch: across its curves where that is quicker, and else one by one.

use simba::scalar::RealField;

use super::{gangs, tiles};
use crate::Result;
use crate::samples::data::{Batch, Quadrature};
use crate::samples::reduce::{BatchIntegral, Integral};

pub(super) fn integrate<T: RealField>(
    options: &Quadrature<'_, T>,
    batch: &Batch<'_, T>,
) -> Result<BatchIntegral<T>> {
    if let Some(outcome) =
        tiles::integrate(options, batch).or_else(|| gangs::integrate(options, batch))
    {
        return outcome;
    }
    let mut all = BatchIntegral {
        values: Vec::with_capacity(batch.curves()),
        cumulative: None,
        warnings: Vec::new(),
    };
    let integrals = batch.map(|_, samples| {
        let Integral { value, cumulative, warnings, .. } = options.integrate(samples)?;
        Ok((value, cumulative, warnings))
    })?;
    for (curve, (value, running, warnings)) in integrals.into_iter().enumerate() {
        all.values.push(value);
        all.warnings.extend(warnings.into_iter().map(|warning| (curve, warning)));
        match running {
            Some(running) if batch.curves() > 1 => {
                batch.scatter(
                    curve,
                    running,
                    all.cumulative.get_or_insert_with(|| vec![T::zero(); batch.y.len()]),
                );
            }
            running => all.cumulative = running,
        }
    }
    all.cumulative = all.cumulative.or(options.cumulative.then(Vec::new));
    Ok(all)
}
