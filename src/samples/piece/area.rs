//! The integral of a weight times one piece.

use simba::scalar::RealField;
use smallvec::SmallVec;

use super::interval::{Form, Piece, Span, arch, correction_at};
use super::weight::{Weight, times_power};
use crate::Result;
use crate::family::Kind;
use crate::rule::{BreakPoints, ExpArc, Texture, adaptive_means, arch_mean, corrected_exp_mean};
use crate::samples::data::Cuts;
use crate::scalar::{
    Gauss, count, exponential_at, int, is_primitive, ln_ratio, may_have_derivatives, midpoint,
};

impl<T: RealField> Piece<'_, T> {
    /// Writes the integral between the cuts, for each component of the weight.
    #[inline(always)]
    pub fn integrate(&self, cuts: &Cuts<T>, weight: &Weight<'_, T>, areas: &mut [T]) -> Result<()> {
        // A limit on a sample cuts nothing off, unless it is a dual number that may move.
        let is_uncut = |end: usize| {
            cuts[end].as_ref().is_none_or(|cut| *cut == self.x[end] && !may_have_derivatives::<T>())
        };
        let is_whole = weight.is_one() && is_uncut(0) && is_uncut(1);
        if let Some(mean) = self.mean.clone().filter(|_| is_whole) {
            let [start, end] = self.x.clone();
            areas[0] = mean * if self.transform.log_x { end - start } else { self.width.clone() };
            return Ok(());
        }
        let is_plain = is_whole && !self.transform.log_x;
        if let Some(mean) = is_plain.then(|| self.closed_mean()).flatten() {
            areas[0] = mean * self.width.clone();
            return Ok(());
        }
        self.integrate_in_general(cuts, weight, areas)
    }

    #[inline(always)]
    fn closed_mean(&self) -> Option<T> {
        let [a, b] = self.y.clone();
        let member_mean = || match (&self.member_mean, self.transform.kind) {
            (Some(mean), _) => mean.clone(),
            (None, Kind::Linear) => midpoint(a.clone(), b.clone()),
            (None, _) => self.transform.family.mean(a.clone(), b.clone()),
        };
        match (&self.form, self.transform.kind) {
            (Form::Member | Form::Products, _) => Some(member_mean()),
            (Form::Bulged { bulge, .. }, _) => Some(member_mean() + bulge.clone()),
            (Form::Corrected { correction, .. }, Kind::Linear) => {
                Some(member_mean() + arch_mean(correction, 0))
            }
            (Form::Corrected { correction, .. }, Kind::Exp) => {
                corrected_exp_mean(member_mean(), a, b, correction)
            }
            (Form::Corrected { .. }, Kind::Other) | (Form::Global(..), _) => None,
        }
    }

    fn integrate_in_general(
        &self,
        cuts: &Cuts<T>,
        weight: &Weight<'_, T>,
        areas: &mut [T],
    ) -> Result<()> {
        let span = self.span(cuts);
        let has_closed_form = weight.function.is_none()
            && (self.transform.kind == Kind::Exp || (weight.is_one() && !self.transform.log_x));
        match &self.form {
            Form::Products if !weight.is_one() => self.integrate_products(cuts, weight, areas),
            Form::Member | Form::Products if has_closed_form => {
                self.integrate_member(&span, weight, areas);
                Ok(())
            }
            Form::Bulged { bulge, .. } if has_closed_form => {
                self.integrate_member(&span, weight, areas);
                let arches = self.integrate_numerically(&span, weight, arch)?;
                for (area, arch) in areas.iter_mut().zip(arches) {
                    *area += arch * bulge.clone() * int(6);
                }
                Ok(())
            }
            Form::Corrected { correction, .. } if self.transform.kind == Kind::Exp => {
                // One exponential for each point, from the larger end.
                let growth = ln_ratio(self.y[1].clone(), self.y[0].clone());
                let end = usize::from(growth > T::zero());
                let at = |t: &T| {
                    self.y[end].clone()
                        * (growth.clone() * (t.clone() - count(end)) + correction_at(correction, t))
                            .exp()
                        * self.swell_at(t)
                };
                areas.clone_from_slice(&self.integrate_numerically(&span, weight, at)?);
                Ok(())
            }
            _ => {
                areas.clone_from_slice(&self.integrate_numerically(&span, weight, |t| self.at(t))?);
                Ok(())
            }
        }
    }

    /// Part of a member is a member, so the rules for a whole interval serve.
    fn integrate_member(&self, span: &Span<T>, weight: &Weight<'_, T>, areas: &mut [T]) {
        let at = |end: usize, at: &dyn Fn(&T) -> T| {
            let is_uncut = is_primitive::<T>() && span.t[end] == count(end);
            if is_uncut { self.y[end].clone() } else { at(&span.t[end]) }
        };
        if self.transform.kind != Kind::Exp {
            let [a, b] = [0, 1].map(|end| at(end, &|t| self.member_at(t)));
            areas[0] = self.transform.family.mean(a, b) * span.width.clone();
            return;
        }
        let whole = ln_ratio(self.y[1].clone(), self.y[0].clone());
        let y = [0, 1].map(|end| at(end, &|t| exponential_at(&self.y, whole.clone(), t.clone())));
        let growth = whole * (span.width.clone() / self.width.clone());
        let arc = ExpArc { start: span.x[0].clone(), width: span.width.clone(), y, growth };
        if weight.is_one() && !self.transform.log_x {
            areas[0] = arc.mean() * span.width.clone();
            return;
        } else if !self.transform.log_x {
            return areas.clone_from_slice(&arc.moments(weight.highest)[weight.lowest..]);
        }
        // xⁿ y dx = xⁿ⁺¹ y d(ln x), which is an exponential in ln x again.
        for (area, raised) in areas.iter_mut().zip(weight.lowest + 1..) {
            let y = [0, 1].map(|end| times_power(arc.y[end].clone(), &span.x[end], raised));
            let growth = arc.growth.clone() + span.width.clone() * count(raised);
            *area = ExpArc { y, growth, ..arc.clone() }.mean() * span.width.clone();
        }
    }

    fn integrate_products(
        &self,
        cuts: &Cuts<T>,
        weight: &Weight<'_, T>,
        areas: &mut [T],
    ) -> Result<()> {
        let mut starts: SmallVec<[T; 1]> = areas.iter().cloned().collect();
        weight.fill(&self.x[0], false, self.y[0].clone(), &mut starts)?;
        weight.fill(&self.x[1], false, self.y[1].clone(), areas)?;
        for (area, start) in areas.iter_mut().zip(starts) {
            self.line([start, area.clone()]).integrate(
                cuts,
                &Weight::one(),
                std::slice::from_mut(area),
            )?;
        }
        Ok(())
    }

    /// The member through other values on the same interval.
    pub fn line(&self, y: [T; 2]) -> Self {
        Self::through(self.transform, [self.x.clone(), y], self.width.clone())
    }

    /// Those of the weight, with the rounding that the curve may have.
    pub fn break_points(&self, span: &Span<T>, weight: &Weight<'_, T>) -> Result<BreakPoints<T>> {
        let mut found = weight.break_points(span.x.each_ref(), self.transform.log_x)?;
        if let Form::Global(global, interval) = self.form {
            found.grain = found.grain.max(global.grain(interval));
        }
        Ok(found)
    }

    fn is_polynomial_under(&self, weight: &Weight<'_, T>) -> bool {
        self.transform.kind == Kind::Linear && !self.transform.log_x && weight.function.is_none()
    }

    fn integrate_numerically(
        &self,
        span: &Span<T>,
        weight: &Weight<'_, T>,
        curve: impl Fn(&T) -> T,
    ) -> Result<Vec<T>> {
        let exact_degree = 2 * Gauss::<T>::for_precision().nodes.len() - 1;
        let is_settled = match &self.form {
            Form::Bulged { .. } | Form::Global(..) => false,
            Form::Corrected { correction, .. }
                if self.is_polynomial_under(weight)
                    && correction.len() + weight.highest < exact_degree =>
            {
                true
            }
            _ => self.is_subnormal(),
        };
        let texture = if is_settled { Texture::Settled } else { weight.texture() };
        let break_points = self.break_points(span, weight)?;
        let means = adaptive_means(weight.len(), (texture, break_points), &mut |part, values| {
            let (t, x) = span.locate(&self.transform, part);
            weight.fill(&x, self.transform.log_x, curve(&t), values)
        })?;
        Ok(means.signed.into_iter().map(|mean| mean * span.width.clone()).collect())
    }
}

/// The result of a call that writes one number.
#[inline(always)]
pub(crate) fn single<T: RealField>(write: impl FnOnce(&mut [T]) -> Result<()>) -> Result<T> {
    let mut area = T::zero();
    write(std::slice::from_mut(&mut area))?;
    Ok(area)
}
