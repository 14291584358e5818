//! The gradient of an integral, from the pieces of any rule, and the error bar that follows.

use std::ops::Range;

use simba::scalar::RealField;

use super::engine::{overlap, with_rule};
use crate::Result;
use crate::samples::data::{LinearWhen, Noise, Rule};
use crate::samples::fit::auto::Adjoint;
use crate::samples::piece::{Arcs, BY_END, Fit, Plan, Weight, blocks, intervals_of};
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
    let is_served = plan.options.linear_when != LinearWhen::Never && plan.global.is_none();
    let whole = if is_served { overlap(&plan.uncut(), &Arcs::reach(plan, &weight)) } else { 0..0 };
    let touched = plan.touched();
    let mut each_block = |add: &mut AddBlock<'_, T>| {
        for run in plan.record.runs() {
            for block in blocks(&run, &touched) {
                add(&mut gradient, &run, block)?;
                passed(&mut gradient, intervals_of(&run, block).start);
            }
        }
        Ok::<_, crate::Error>(())
    };
    if plan.rule == Rule::Auto && plan.global.is_none() {
        let mut adjoint = Adjoint::new(plan);
        each_block(&mut |gradient, run, block| {
            let (start, partials) =
                adjoint.pull_back((run, block), (&whole, &weight), |piece| {
                    plan.cuts(piece)?.map_or(Ok(Vec::new()), |cuts| piece.partials(&cuts, &weight))
                })?;
            (start..)
                .zip(partials)
                .for_each(|(position, partial)| gradient.add(position, partial.clone()));
            Ok(())
        })?;
        return gradient.finish(&weight);
    }
    with_rule(plan, |rule| {
        each_block(&mut |gradient, run, block| {
            rule.enter(run, block)?;
            let own = overlap(&intervals_of(run, block), &touched);
            let mut served = rule.joint(overlap(&own, &whole));
            if !(served.is_empty() || add_whole(plan, &weight, (rule, served.clone()), gradient)?) {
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

/// By the rule's closed form, or else as arcs. Returns whether either took the intervals.
fn add_whole<T: RealField>(
    plan: &Plan<'_, T>,
    weight: &Weight<'_, T>,
    (rule, intervals): (&mut dyn Fit<T>, Range<usize>),
    gradient: &mut Gradient<'_, T>,
) -> Result<bool> {
    let (start, len) = (intervals.start, intervals.len());
    if let Some(slopes) = rule.slopes(intervals.clone(), weight) {
        return Ok(gradient.add_all(start, slopes));
    } else if !Arcs::serve(plan, weight) {
        return Ok(false);
    }
    let mut arcs = Arcs::new();
    arcs.load(plan, &intervals);
    rule.arcs(intervals.clone(), &mut arcs)?;
    Ok(arcs.differentiate(plan, weight)
        && rule.pull_forms(intervals, &arcs, &mut |source, start, terms| {
            gradient.pull(source, start, terms)
        })
        && (0..2).all(|end| gradient.add_all(start + end, &arcs.page.column(BY_END[end])[..len])))
}
