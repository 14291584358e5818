//! The gradient of an integral, from the pieces of any rule.

use simba::scalar::RealField;

use super::engine::each_piece_in_range;
use crate::Result;
use crate::samples::data::{LinearWhen, Rule};
use crate::samples::fit::auto::Adjoint;
use crate::samples::piece::{Plan, Weight, blocks};
use crate::samples::reduce::Gradient;

pub(super) fn gradient<T: RealField>(plan: &Plan<'_, T>) -> Result<Vec<T>> {
    let (weight, mut gradient) = (Weight::new(plan.options, 0)?, Gradient::new(plan));
    plan.visit_head(|piece, cuts| gradient.add_piece(piece, piece.partials(cuts, &weight)?))?;
    if plan.rule != Rule::Auto {
        each_piece_in_range(plan, |piece, cuts| {
            gradient.add_piece(piece, piece.partials(cuts, &weight)?)
        })?;
        return gradient.finish(&weight);
    }
    let is_plain = weight.is_one() && plan.options.linear_when != LinearWhen::Never;
    let (whole, touched) = (if is_plain { plan.uncut() } else { 0..0 }, plan.touched());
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
