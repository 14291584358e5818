//! Adaptive Gauss-Legendre for a closure. On f64 it allocates nothing, and adds little to the calls.
//!
//! Null rules (Berntsen and Espelid, ACM TOMS 17, 1991) judge each panel from its own points, which
//! takes no more of them than Kronrod's extension, and works at any precision.

mod panel;
mod table;

use std::rc::Rc;

use simba::scalar::RealField;

use self::panel::Panel;
use self::table::Table;
use super::Reason;
use super::part::Part;
use crate::scalar::{approximate, int, midpoint, ratio};

/// The halvings that are worth trying before another rule: for a narrow type, and for a wide one.
const TRIAL_DEPTHS: [u32; 2] = [6, 2];
/// A half of a smooth panel has an error that is at least so much smaller. At a kink it has not.
const LEAST_GAIN: i64 = 64;
/// The error that rounding alone leaves in the null rules, in roundings of ∫|f|.
const NOISE: i64 = 64;

pub struct Bisection<T> {
    table: Rc<Table<T>>,
    pub relative: T,
    absolute: T,
    /// Whether another rule stands by, so that this one gives up early.
    is_trial: bool,
    /// Whether the integrand cancels near an end, where other rules would fare worse.
    pub is_noisy: bool,
    pub value: T,
    pub error: T,
    mass: T,
}

/// The integrand at an end of a panel, and whether that is an end of the whole span.
type Edge<T> = (T, bool);

impl<T: RealField> Bisection<T> {
    #[inline]
    pub fn new(relative: T, absolute: T, is_trial: bool) -> Self {
        let (table, [value, error, mass]) = (Table::kept(), [T::zero(), T::zero(), T::zero()]);
        Self {
            table,
            relative: relative.min(ratio(1, 16)),
            absolute,
            is_trial,
            is_noisy: false,
            value,
            error,
            mass,
        }
    }

    /// Adds a span. The inner error is where it did not converge.
    #[inline]
    pub fn add(
        &mut self,
        ends: [T; 2],
        f: &mut impl FnMut(T) -> Result<T, Reason>,
    ) -> Result<Result<(), f64>, Reason> {
        let near = (ends[1].clone() - ends[0].clone()) * self.table.nearness.clone();
        let inset = |end: &T| (end.clone().abs() * self.table.epsilon.clone()).max(near.clone());
        let edges = [f(ends[0].clone() + inset(&ends[0]))?, f(ends[1].clone() - inset(&ends[1]))?];
        let panel = Panel::new(&self.table, ends, f)?;
        let allowed = self.allowed(&panel.value, &panel.mass);
        self.refine(panel, edges.map(|y| (y, true)), (allowed, 0), f)
    }

    /// Whether the sum of all spans meets the tolerance.
    #[inline]
    pub fn has_converged(&self) -> bool {
        self.mass > T::zero()
            && self.mass.is_finite()
            && Part::are_within(&self.error, &self.allowed(&self.value, &self.mass))
    }

    /// Where the integral cancels, the tolerance holds against ∫|f|.
    #[inline]
    fn allowed(&self, value: &T, mass: &T) -> T {
        let noise =
            mass.clone() * (self.table.epsilon.clone() * int(2 * NOISE)).min(self.relative.clone());
        let wanted =
            Part::magnitudes(value.clone()) * self.relative.clone() + self.absolute.clone();
        let believed = mass.clone() * self.table.resolved.clone();
        if wanted > believed {
            believed
        } else if wanted < noise {
            noise
        } else {
            wanted
        }
    }

    /// `allowed` is the error of the whole span.
    fn refine(
        &mut self,
        panel: Panel<T>,
        edges: [Edge<T>; 2],
        (allowed, depth): (T, u32),
        f: &mut impl FnMut(T) -> Result<T, Reason>,
    ) -> Result<Result<(), f64>, Reason> {
        let own = allowed.clone() / int(if depth == 0 { 1 } else { 2 << depth.min(7) });
        let noise = panel.mass.clone() * self.table.epsilon.clone() * int(NOISE);
        let is_small = |error: &T| Part::are_within(error, &own) || Part::are_within(error, &noise);
        let (mut inner, mut outer, mut is_noisy) = (panel.error.clone(), T::zero(), false);
        for (end, (y, is_outer)) in edges.iter().enumerate() {
            let edge = panel.edge_error(end, y);
            let is_suspect = *is_outer
                && !is_small(&edge)
                && panel.error < panel.mass.clone() * self.table.resolved.clone();
            match if is_suspect { panel.noise_near(end, &self.table, f)? } else { None } {
                // The null rules magnify that noise some twenty times. Halving would only come nearer to it.
                Some(noise) if panel.error <= noise.clone() * int(64) || is_small(&panel.error) => {
                    (inner, is_noisy) = (panel.error.clone() / int(16), true);
                    outer += noise;
                }
                _ => outer += edge,
            }
        }
        let error = inner + outer;
        let is_noisy = is_noisy && error <= panel.error.clone() * int(4);
        let [lower, upper] = panel.ends.clone();
        if is_small(&error) || is_noisy {
            self.is_noisy |= is_noisy;
            // The sums round, and so does x.
            let rise = Part::magnitudes(panel.limits[1].clone() - panel.limits[0].clone());
            let rounding =
                panel.mass.clone() * int(4) + rise * Part::magnitudes(lower.abs().max(upper.abs()));
            self.error += error + rounding * self.table.epsilon.clone();
            self.value += panel.value;
            self.mass += panel.mass;
            return Ok(Ok(()));
        }
        let middle = midpoint(lower.clone(), upper.clone());
        let is_last = match self.is_trial {
            true => !self.is_promising(&panel, &error, depth),
            false => {
                !panel.error.is_finite()
                    || depth > 4 * self.table.bits
                    || lower.clone() + panel.gap.clone() / int(8) == lower
            }
        };
        if is_last {
            return Ok(Err(approximate(&middle)));
        }
        let ([first, last], inner) = (edges, (f(middle.clone())?, false));
        let halves =
            [([lower, middle.clone()], [first, inner.clone()]), ([middle, upper], [inner, last])];
        for (ends, edges) in halves {
            let half = Panel::new(&self.table, ends, f)?;
            let is_rough = half.error.clone() * int(LEAST_GAIN) > panel.error && half.error > own;
            if self.is_trial && is_rough && half.error.clone() * int(LEAST_GAIN) < panel.mass {
                return Ok(Err(approximate(&half.ends[0])));
            } else if let failure @ Err(_) =
                self.refine(half, edges, (allowed.clone(), depth + 1), f)?
            {
                return Ok(failure);
            }
        }
        Ok(Ok(()))
    }

    /// Not if the trouble is all at an end, or if a wide type has few of its digits.
    fn is_promising(&self, panel: &Panel<T>, error: &T, depth: u32) -> bool {
        let is_wide = self.table.bits > f64::MANTISSA_DIGITS;
        let has_digits = || panel.error < panel.mass.clone() * self.table.resolved.clone().sqrt();
        let is_inside = *error <= panel.error.clone() * int(4) || !error.is_finite();
        depth < TRIAL_DEPTHS[usize::from(is_wide)]
            && panel.error.is_finite()
            && is_inside
            && (!is_wide || has_digits())
    }
}
