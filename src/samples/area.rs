//! The integral of a kernel times one piece.

use simba::scalar::RealField;

use super::kernel::{Kernel, times_power};
use super::piece::{Cuts, Form, Piece, Span, arch, bend_at};
use crate::Result;
use crate::family::Kind;
use crate::rule::{ExpArc, adaptive_means, arch_mean, bent_exp_mean};
use crate::scalar::{count, int, ln_ratio, midpoint};

impl<T: RealField> Piece<'_, T> {
    /// Writes the integral between the cuts, for each component of the kernel.
    #[inline(always)]
    pub fn integrate(&self, cuts: &Cuts<T>, kernel: &Kernel<'_, T>, areas: &mut [T]) -> Result<()> {
        let is_plain = kernel.is_one() && !self.space.log_x && matches!(cuts, [None, None]);
        if let Some(mean) = is_plain.then(|| self.closed_mean()).flatten() {
            areas[0] = mean * self.width.clone();
            return Ok(());
        }
        self.integrate_in_general(cuts, kernel, areas)
    }

    #[inline(always)]
    fn closed_mean(&self) -> Option<T> {
        let [a, b] = self.y.clone();
        let member_mean = || match (&self.member_mean, self.space.kind) {
            (Some(mean), _) => mean.clone(),
            (None, Kind::Linear) => midpoint(a.clone(), b.clone()),
            (None, _) => self.space.family.mean(a.clone(), b.clone()),
        };
        match (&self.form, self.space.kind) {
            (Form::Member | Form::Products, _) => Some(member_mean()),
            (Form::Bulged { bulge, .. }, _) => Some(member_mean() + bulge.clone()),
            (Form::Bent { bend, .. }, Kind::Linear) => Some(member_mean() + arch_mean(bend, 0)),
            (Form::Bent { bend, .. }, Kind::Exp) => bent_exp_mean(member_mean(), a, b, bend),
            (Form::Bent { .. }, Kind::Other) => None,
        }
    }

    fn integrate_in_general(
        &self,
        cuts: &Cuts<T>,
        kernel: &Kernel<'_, T>,
        areas: &mut [T],
    ) -> Result<()> {
        let span = self.span(cuts);
        let has_closed_form = kernel.weight.is_none()
            && (self.space.kind == Kind::Exp || (kernel.is_one() && !self.space.log_x));
        match &self.form {
            Form::Products if !kernel.is_one() => self.integrate_products(cuts, kernel, areas),
            Form::Member | Form::Products if has_closed_form => {
                self.integrate_member(&span, kernel, areas);
                Ok(())
            }
            Form::Bulged { bulge, .. } if has_closed_form => {
                self.integrate_member(&span, kernel, areas);
                let arches = self.integrate_numerically(&span, kernel, arch)?;
                for (area, arch) in areas.iter_mut().zip(arches) {
                    *area += arch * bulge.clone() * int(6);
                }
                Ok(())
            }
            Form::Bent { bend, .. } if self.space.kind == Kind::Exp => {
                // One exponential for each point, from the larger end.
                let growth = ln_ratio(self.y[1].clone(), self.y[0].clone());
                let end = usize::from(growth > T::zero());
                let at = |t: &T| {
                    self.y[end].clone()
                        * (growth.clone() * (t.clone() - count(end)) + bend_at(bend, t)).exp()
                };
                areas.clone_from_slice(&self.integrate_numerically(&span, kernel, at)?);
                Ok(())
            }
            _ => {
                areas.clone_from_slice(&self.integrate_numerically(&span, kernel, |t| self.at(t))?);
                Ok(())
            }
        }
    }

    /// Part of a member is a member, so the rules for a whole interval serve.
    fn integrate_member(&self, span: &Span<T>, kernel: &Kernel<'_, T>, areas: &mut [T]) {
        let y = span.t.clone().map(|t| self.member_at(&t));
        if self.space.kind != Kind::Exp {
            let [a, b] = y;
            areas[0] = self.space.family.mean(a, b) * span.width.clone();
            return;
        }
        let growth = ln_ratio(self.y[1].clone(), self.y[0].clone())
            * (span.width.clone() / self.width.clone());
        let arc = ExpArc { start: span.x[0].clone(), width: span.width.clone(), y, growth };
        if !self.space.log_x {
            return areas.clone_from_slice(&arc.moments(kernel.highest)[kernel.lowest..]);
        }
        // xⁿ y dx = xⁿ⁺¹ y d(ln x), which is an exponential in ln x again.
        for (area, raised) in areas.iter_mut().zip(kernel.lowest + 1..) {
            let y = [0, 1].map(|end| times_power(arc.y[end].clone(), &span.x[end], raised));
            let growth = arc.growth.clone() + span.width.clone() * count(raised);
            *area = ExpArc { y, growth, ..arc.clone() }.mean() * span.width.clone();
        }
    }

    fn integrate_products(
        &self,
        cuts: &Cuts<T>,
        kernel: &Kernel<'_, T>,
        areas: &mut [T],
    ) -> Result<()> {
        let mut starts = areas.to_vec();
        kernel.fill(&self.x[0], false, self.y[0].clone(), &mut starts)?;
        kernel.fill(&self.x[1], false, self.y[1].clone(), areas)?;
        for (area, start) in areas.iter_mut().zip(starts) {
            self.line([start, area.clone()]).integrate(
                cuts,
                &Kernel::one(),
                std::slice::from_mut(area),
            )?;
        }
        Ok(())
    }

    /// The member through other values on the same interval.
    pub fn line(&self, y: [T; 2]) -> Self {
        Self {
            y,
            x: self.x.clone(),
            width: self.width.clone(),
            form: Form::Member,
            member_mean: None,
            doubt: None,
            ..*self
        }
    }

    fn integrate_numerically(
        &self,
        span: &Span<T>,
        kernel: &Kernel<'_, T>,
        curve: impl Fn(&T) -> T,
    ) -> Result<Vec<T>> {
        let means = adaptive_means(kernel.len(), kernel.texture(), &mut |part, values| {
            let (t, x) = span.locate(&self.space, part);
            kernel.fill(&x, self.space.log_x, curve(&t), values)
        })?;
        Ok(means.signed.into_iter().map(|mean| mean * span.width.clone()).collect())
    }
}

/// The result of a call that writes one number.
#[inline(always)]
pub(super) fn single<T: RealField>(write: impl FnOnce(&mut [T]) -> Result<()>) -> Result<T> {
    let mut area = T::zero();
    write(std::slice::from_mut(&mut area))?;
    Ok(area)
}
