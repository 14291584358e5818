//! How steps and special functions carry an error bound.

use std::f64::consts::LOG2_E;

use super::ball::{Ball, State};
use super::number::Number;
use crate::expression::Function::{self, *};
use crate::function::size::Size;

/// The roundings that a special function may be off, beyond those that its argument's size explains.
const ROUNDINGS: Size = Size(8.0);

impl<T: Number> Ball<T> {
    /// For a bounded ball.
    pub(super) fn special(self, function: Function) -> Self {
        let (radius, size, own) = (self.radius, self.size, T::rounding() * ROUNDINGS);
        let (least, one) = (self.least().to_f64(), || Self::new(1.0));
        let decay = |exponent: f64| Size((-exponent * LOG2_E * (1.0 - 1e-9)).max(-1e300));
        match function {
            Sign if self.most() == Size::ZERO => self,
            Sign => self.is_above_zero().map_or_else(
                || Self::lost(State::Unresolved),
                |is| Self::new(if is { 1.0 } else { -1.0 }),
            ),
            Floor => {
                let whole = self.middle.clone().floor();
                let part = self.middle.clone() - whole.clone();
                let clearance = Size::of(&part)
                    .min(Size::of(&(whole.clone() + T::one() - self.middle.clone())));
                match radius {
                    _ if size * own > Size::ONE => Self::rounded(whole, radius + Size(1.0), size),
                    _ if self.is_exact() || radius < clearance.shifted(-1.0) => Self::exact(whole),
                    _ => Self::lost(State::Unresolved),
                }
            }
            Erfc | BesselK(_) if !self.is_negative() && decay(least) < T::TINY && least > 1e6 => {
                Self::within(decay(least))
            }
            Erf | Erfc => {
                let moved = (radius * decay(least * least)).shifted(0.2).min(Size(1.0));
                let magnified = if function == Erfc && !self.is_negative() {
                    Size::ONE + size * size
                } else {
                    Size::ONE
                };
                self.mapped(function, |y| moved + y * own * magnified)
            }
            BesselJ(_) if radius > Size::ONE || size > T::LARGEST_ANGLE => Self::within(Size::ONE),
            BesselJ(n) => {
                // |Jₙ| is at most (x/2)ⁿ and at most 1, and its slope is a mean of its neighbours.
                let bound =
                    |order: u32| self.most().shifted(-1.0).powf(order.into()).min(Size::ONE);
                let spread = radius * bound(n.abs_diff(1)) + own * bound(n);
                self.mapped(function, |_| spread)
            }
            _ if self.most() == Size::ZERO => Self::lost(State::Undefined),
            _ if !self.is_clear() => Self::lost(State::Unresolved),
            BesselK(_) if self.is_negative() => Self::lost(State::Undefined),
            BesselK(n) => {
                let share = radius * (Size::ONE + Size::new(f64::from(n + 1)) / size);
                match share < Size(-3.0) {
                    true => self.mapped(function, |y| {
                        y * (share.shifted(1.0) + own * Size::new(f64::from(n / 8 + 1)))
                    }),
                    false if least > f64::from(n * n + 2) => Self::within(decay(least)),
                    false => Self::lost(State::Unresolved),
                }
            }
            Gamma | LnGamma if self.is_negative() => {
                let factor = Self::pi().over(self.clone().times(Self::pi()).apply(Sin));
                let mirrored = one().minus(self).apply(function);
                if function == Gamma {
                    factor.over(mirrored)
                } else {
                    factor.apply(Abs).apply(Ln).minus(mirrored)
                }
            }
            Gamma if size > Size(5.0) => self.apply(LnGamma).apply(Exp),
            _ => {
                // |ψ(x)| is below 1/x + ln(1 + x).
                let share = (radius * (Size::ONE / size + Size::new(size.0.max(1.0)))).shifted(0.5);
                match function {
                    LnGamma => self.mapped(function, |y| share + own * (y + Size::ONE)),
                    _ if share < Size(-3.0) => {
                        self.mapped(function, |y| y * (share.shifted(0.5) + own))
                    }
                    _ => Self::lost(State::Unresolved),
                }
            }
        }
    }
}
