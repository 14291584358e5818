//! The integral between the first sample and the last, and its error.

use simba::scalar::RealField;

use super::piece::{Form, Origin, Weight};
use super::plan::Plan;
use super::reduce::Totals;
use super::running::{Running, add_piece};
use super::{Rule, blocks};
use crate::Result;
use crate::scalar::ratio;

pub(super) struct Interior<T> {
    pub totals: Totals<T>,
    /// The largest |y| at the middle of a piece of a spline, and at a sample.
    pub swing: [T; 2],
}

impl<T: RealField> Interior<T> {
    pub fn new(
        plan: &Plan<'_, T>,
        weight: &Weight<'_, T>,
        mut running: Option<&mut Running<'_, T>>,
    ) -> Result<Self> {
        let (mut totals, mut swing) = (Totals::new(), [T::zero(), T::zero()]);
        if plan.rule == Rule::Auto {
            return Ok(Self { totals: blocks::totals(plan, weight, running)?, swing });
        }
        plan.walk_range(|piece, cuts| {
            if let Form::Corrected { origin: Origin::Spline(_), .. } = piece.form {
                let ([middle, sample], [a, b]) = (swing.clone(), piece.y.clone().map(|y| y.abs()));
                swing = [middle.max(piece.at(&ratio(1, 2)).abs()), sample.max(a).max(b)];
            }
            add_piece(piece, (cuts, weight), &mut totals, running.as_deref_mut())
        })?;
        Ok(Self { totals, swing })
    }

    /// A named rule is as far off as it is from `auto`, plus what `auto` may be off.
    pub fn error(&self, plan: &Plan<'_, T>, weight: &Weight<'_, T>) -> Result<Option<T>> {
        if plan.longest_run < 2 || !(plan.rule == Rule::Auto || plan.options.error) {
            return Ok(None);
        }
        if plan.rule == Rule::Auto {
            return Ok(Some(self.totals.error()));
        }
        let options = plan.options.reference();
        let plan = Plan::between_samples(&options, plan.record.samples)?;
        let reference = blocks::totals(&plan, weight, None)?;
        Ok(Some(reference.error() + (self.totals.area.value() - reference.area.value()).abs()))
    }
}
