//! The gradient of an integral, from the pieces of any rule, and the error bar that follows.

use std::ops::Range;

use simba::scalar::RealField;

use super::engine::{overlap, with_rule};
use crate::Result;
use crate::samples::data::{LinearWhen, Noise, Rule};
use crate::samples::fit::auto::Adjoint;
use crate::samples::piece::{Plan, Weight, blocks, intervals_of};
use crate::samples::reduce::{self, Gradient, Variance};

pub(super) fn gradient<T: RealField>(plan: &Plan<'_, T>) -> Result<Vec<T>> {
    pull_back(plan, |_, _| {})
}

pub(super) fn sigma<T: RealField>(plan: &Plan<'_, T>, noise: &Noise<'_, T>) -> Result<T> {
    if let Noise::Sigma(bars) = noise
        && (bars.len() == plan.record.len() && plan.record.is_as_given(false))
    {
        let mut variance = Variance::new(bars);
        let rest = pull_back(plan, |gradient, start| {
            gradient.settle(start, |first, slopes| variance.add(first, slopes))
        })?;
        variance.add(bars.len() - rest.len(), &rest);
        if let Some(sigma) = variance.sigma() {
            return Ok(sigma);
        }
    }
    reduce::sigma(&plan.record, noise, || gradient(plan))
}

/// Adds the terms of one block of a run.
type AddBlock<'a, T> = dyn FnMut(&mut Gradient<'_, T>, &Range<usize>, usize) -> Result<()> + 'a;

/// Calls `passed` after each block with its first sample, which no later block reaches back to.
fn pull_back<T: RealField>(
    plan: &Plan<'_, T>,
    mut passed: impl FnMut(&mut Gradient<'_, T>, usize),
) -> Result<Vec<T>> {
    let (weight, mut gradient) = (Weight::new(plan.options, 0)?, Gradient::new(plan));
    plan.visit_head(|piece, cuts| gradient.add_piece(piece, piece.partials(cuts, &weight)?))?;
    let is_plain = weight.is_one() && plan.options.linear_when != LinearWhen::Never;
    let (whole, touched) = (if is_plain { plan.uncut() } else { 0..0 }, plan.touched());
    let mut each_block = |add: &mut AddBlock<'_, T>| {
        for run in plan.record.runs() {
            for block in blocks(&run, &touched) {
                add(&mut gradient, &run, block)?;
                passed(&mut gradient, intervals_of(&run, block).start);
            }
        }
        Ok::<_, crate::Error>(())
    };
    if plan.rule == Rule::Auto {
        let mut adjoint = Adjoint::new(plan);
        each_block(&mut |gradient, run, block| {
            let partials = adjoint.pull_back((run, block), &whole, |piece| {
                plan.cuts(piece)?.map_or(Ok(Vec::new()), |cuts| piece.partials(&cuts, &weight))
            })?;
            partials.for_each(|(position, partial)| gradient.add(position, partial));
            Ok(())
        })?;
        return gradient.finish(&weight);
    }
    with_rule(plan, |rule| {
        each_block(&mut |gradient, run, block| {
            rule.enter(run, block)?;
            let own = overlap(&intervals_of(run, block), &touched);
            let mut served = overlap(&own, &whole);
            let slopes = (!served.is_empty()).then(|| rule.slopes(served.clone(), &weight));
            if !slopes.flatten().is_some_and(|slopes| gradient.add_all(served.start, slopes)) {
                served.end = served.start;
            }
            [own.start..served.start, served.end..own.end].into_iter().try_for_each(|rest| {
                rule.pieces(rest, &mut |piece| {
                    let Some(cuts) = plan.cuts(piece)? else { return Ok(()) };
                    gradient.add_piece(piece, piece.partials(&cuts, &weight)?)
                })
            })
        })
    })?;
    gradient.finish(&weight)
}
