//! The gradient of an integral, from the pieces of any rule.

use simba::scalar::RealField;

use super::engine::{overlap, with_rule};
use crate::Result;
use crate::samples::data::{LinearWhen, Rule};
use crate::samples::fit::auto::Adjoint;
use crate::samples::piece::{Plan, Weight, blocks, intervals_of};
use crate::samples::reduce::Gradient;

pub(super) fn gradient<T: RealField>(plan: &Plan<'_, T>) -> Result<Vec<T>> {
    let (weight, mut gradient) = (Weight::new(plan.options, 0)?, Gradient::new(plan));
    plan.visit_head(|piece, cuts| gradient.add_piece(piece, piece.partials(cuts, &weight)?))?;
    let is_plain = weight.is_one() && plan.options.linear_when != LinearWhen::Never;
    let (whole, touched) = (if is_plain { plan.uncut() } else { 0..0 }, plan.touched());
    if plan.rule != Rule::Auto {
        with_rule(plan, |rule| {
            for run in plan.record.runs() {
                for block in blocks(&run, &touched) {
                    rule.enter(&run, block)?;
                    let own = overlap(&intervals_of(&run, block), &touched);
                    let mut served = overlap(&own, &whole);
                    let slopes = (!served.is_empty()).then(|| rule.slopes(served.clone(), &weight));
                    if !slopes
                        .flatten()
                        .is_some_and(|slopes| gradient.add_all(served.start, slopes))
                    {
                        served.end = served.start;
                    }
                    for rest in [own.start..served.start, served.end..own.end] {
                        rule.pieces(rest, &mut |piece| {
                            let Some(cuts) = plan.cuts(piece)? else { return Ok(()) };
                            gradient.add_piece(piece, piece.partials(&cuts, &weight)?)
                        })?;
                    }
                }
            }
            Ok::<_, crate::Error>(())
        })?;
        return gradient.finish(&weight);
    }
    let mut adjoint = Adjoint::new(plan);
    for run in plan.record.runs() {
        for block in blocks(&run, &touched) {
            let partials = adjoint.pull_back((&run, block), &whole, |piece| {
                plan.cuts(piece)?.map_or(Ok(Vec::new()), |cuts| piece.partials(&cuts, &weight))
            })?;
            partials.for_each(|(position, partial)| gradient.add(position, partial));
        }
    }
    gradient.finish(&weight)
}
