//! How elementary functions carry an error bound: the radius times the steepest slope in the ball.

use std::f64::consts::LOG2_E;

use super::ball::{Ball, State};
use super::number::Number;
use crate::expression::Function;
use crate::function::size::Size;

impl<T: Number> Ball<T> {
    pub(super) fn apply(self, function: Function) -> Self {
        use Function::*;
        match self.state {
            _ if function == Negate => return self.negated(),
            _ if function == Reciprocal => return Self::new(1.0).over(self),
            State::Bounded => {}
            State::Huge => return self.apply_to_huge(function),
            state => return Self::lost(state),
        }
        let radius = self.radius;
        match function {
            Abs => Self { middle: self.middle.abs(), ..self },
            Exp | ExpM1 | Sinh | Cosh => self.exponential(function),
            Sin | Cos if radius > Size::ONE || self.size > T::LARGEST_ANGLE => {
                Self::within(Size::ONE)
            }
            Tan if radius > Size::ONE || self.size > T::LARGEST_ANGLE => {
                Self::lost(State::Unresolved)
            }
            // Reducing the angle has an error of its own, far below the angle's.
            Sin | Cos => {
                let reduction = (self.size * T::rounding()).shifted(-30.0);
                let slope = self.most().min(Size::ONE);
                let slope = if function == Cos { slope } else { Size::ONE };
                self.mapped(function, |_| (radius + reduction) * slope)
            }
            Tan => self.mapped(function, |y| {
                let steepness = y.max(Size::ONE);
                let is_near_pole = radius * steepness > Size(-4.0);
                if is_near_pole {
                    Size::INFINITE
                } else {
                    (radius * steepness.powf(2.0)).shifted(1.5)
                }
            }),
            Atan | Tanh => {
                let slope = Size::ONE / self.least().max(Size::ONE).powf(2.0);
                self.mapped(function, |_| (radius * slope).min(Size(2.0)))
            }
            Asinh => {
                let slope = Size::ONE / self.least().max(Size::ONE);
                self.mapped(function, |_| radius * slope)
            }
            Cbrt if self.is_clear() => {
                let share = radius / self.size;
                self.mapped(function, |y| y * share)
            }
            Cbrt => Self::within(self.most().powf(1.0 / 3.0)),
            Sqrt | Ln | Log2 | Log10 | Ln1p | Asin | Acos | Acosh | Atanh => {
                self.near_branch_point(function)
            }
            _ => self.special(function),
        }
    }

    /// `spread` gives the radius from the size of the result.
    pub(super) fn mapped(self, function: Function, spread: impl FnOnce(Size) -> Size) -> Self {
        let slop = self.slop_near_one(function);
        let middle = function.apply(self.middle);
        let radius = spread(Size::of(&middle));
        Self::computed(middle, radius, self.size, slop)
    }

    /// At a tiny x, exp and cos are 1 plus a small part that is right to its own last bits.
    fn slop_near_one(&self, function: Function) -> Size {
        let is_near = matches!(function, Function::Exp | Function::Cos) && self.size < Size(-30.0);
        if is_near { T::TINY.max(self.size.powf(2.0).shifted(-48.0)) } else { Size::INFINITE }
    }

    fn exponential(self, function: Function) -> Self {
        let is_falling = matches!(function, Function::Exp | Function::ExpM1) && self.is_negative();
        let growth = |size: Size| (size.to_f64() * LOG2_E).min(1e300);
        // A size is itself rounded, so a large exponent is taken a little short.
        let least = growth(self.least()) * (1.0 - 1e-9);
        if least > T::HUGE.0 || (is_falling && self.radius > Size(-3.0)) {
            return match function {
                Function::Exp if is_falling => Self::within(Size(-least) * self.overhang()),
                Function::ExpM1 if is_falling => {
                    Self::within(Size(-least) * self.overhang()).plus(Self::new(-1.0))
                }
                _ => Self::beyond(
                    Size(least - 1.0),
                    function == Function::Sinh && self.is_negative(),
                ),
            };
        }
        if self.radius > Size(-3.0) {
            return Self::lost(State::Unresolved);
        }
        let about = Size(if is_falling { -least } else { least });
        let radius = (self.radius * about).shifted(0.4 + least * 2e-9);
        let slop = self.slop_near_one(function);
        Self::computed(function.apply(self.middle), radius, about, slop)
    }

    /// The most that exp is, on a ball with a negative middle, over its value at the ball's least size.
    fn overhang(&self) -> Size {
        Size(self.radius.minus(self.size).to_f64() * LOG2_E)
    }

    /// Functions whose domain ends at a branch point.
    fn near_branch_point(self, function: Function) -> Self {
        use Function::*;
        // How far inside the domain the ball is; negative outside.
        let shifted = |x: Self, by| x.plus(Self::new(by));
        let other_margin = match function {
            Ln1p => Some(shifted(self.clone(), 1.0)),
            Acosh => Some(shifted(self.clone(), -1.0)),
            Asin | Acos | Atanh => Some(shifted(self.clone().apply(Abs).negated(), 1.0)),
            _ => None,
        };
        let margin = other_margin.as_ref().unwrap_or(&self);
        let is_root = matches!(function, Sqrt | Asin | Acos | Acosh);
        if margin.is_negative() && margin.radius < margin.size {
            return Self::lost(State::Undefined);
        }
        if !margin.is_clear() {
            let most = margin.most();
            return match function {
                Sqrt => Self::within(most.powf(0.5)),
                _ if is_root && most < Size::ONE => {
                    let end = if self.is_negative() { -T::one() } else { T::one() };
                    Self::rounded(function.apply(end), most.powf(0.5).shifted(1.0), Size::ZERO)
                }
                _ if most == Size::ZERO => Self::lost(State::Undefined),
                _ if most <= T::TINY.shifted(8.0) => Self::lost(State::OutOfRange),
                _ => Self::lost(State::Unresolved),
            };
        }
        let steepness = match function {
            Acosh => (margin.size * self.size).powf(0.5),
            _ if is_root => margin.size.powf(0.5),
            Log2 => margin.size.shifted(-0.6),
            _ => margin.size,
        };
        let radius = (self.radius / steepness).shifted(0.2);
        let slop = if function == Sqrt { self.slop_share() * steepness } else { Size::INFINITE };
        Self::computed(function.apply(self.middle), radius, self.size, slop)
    }

    fn apply_to_huge(self, function: Function) -> Self {
        use Function::*;
        let (least, is_negative) = (self.radius, self.is_negative());
        let signed = |ball: Self| if is_negative { ball.negated() } else { ball };
        let nearly = |limit: Self| limit.plus(Self::within(Size::ONE / least));
        match function {
            Exp if is_negative => Self::within(Size(-least.to_f64().min(1e300))),
            ExpM1 if is_negative => nearly(Self::new(-1.0)),
            Exp | ExpM1 | Cosh | Abs => Self::beyond(least, false),
            Sinh => self,
            Sin | Cos => Self::within(Size::ONE),
            Tanh => signed(nearly(Self::new(1.0))),
            Atan => signed(nearly(Self::pi().times(Self::new(0.5)))),
            Asin | Acos | Atanh => Self::lost(State::Undefined),
            Sqrt | Ln | Ln1p | Log2 | Log10 | Acosh if is_negative => Self::lost(State::Undefined),
            Sqrt => Self::beyond(least.powf(0.5), false),
            Cbrt => Self::beyond(least.powf(1.0 / 3.0), is_negative),
            Tan | Ln | Ln1p | Log2 | Log10 | Asinh | Acosh => Self::lost(State::OutOfRange),
            Floor => Self::beyond(least.shifted(-1.0), is_negative),
            Sign => signed(Self::new(1.0)),
            Erf => signed(nearly(Self::new(1.0))),
            Erfc if is_negative => nearly(Self::new(2.0)),
            BesselJ(_) => Self::within(least.powf(-1.0 / 3.0)),
            BesselK(_) if is_negative => Self::lost(State::Undefined),
            Erfc | BesselK(_) => self.negated().apply(Exp),
            Gamma | LnGamma if !is_negative => self,
            _ => Self::lost(State::OutOfRange),
        }
    }

    pub(super) fn integer_power(self, exponent: i32) -> Self {
        let n = f64::from(exponent);
        let share = self.radius / self.size * Size::new(n);
        match self.state {
            State::Bounded | State::Huge if exponent == 0 => Self::new(1.0),
            State::Huge if exponent < 0 => Self::within(self.radius.powf(n)),
            State::Huge => {
                Self::beyond(self.radius.powf(n), self.is_negative() && exponent % 2 != 0)
            }
            State::Bounded if self.is_clear() && share < Size(-3.0) => {
                if let Some(short) = self.short().filter(|short| {
                    (short.powf(n).abs() <= 65536.0) && short.fract() == 0.0 && exponent > 0
                }) {
                    return Self::new(short.powi(exponent));
                }
                let about = self.size.powf(n);
                let slop = self.slop_share();
                let power = self.middle.powi(exponent);
                // The first product's rounding is raised to the power too.
                let slop = slop.max(power.slop() / about);
                let share =
                    share.shifted(0.25) + slop.min(T::rounding().shifted(-3.0)) * Size::new(n);
                Self::computed(power, about * share, about, about * slop)
            }
            State::Bounded if exponent > 0 => Self::within(self.most().powf(n)),
            State::Bounded => Self::new(1.0).over(Self::within(self.most())),
            state => Self::lost(state),
        }
    }

    pub(super) fn power(self, exponent: Self) -> Self {
        let halves =
            exponent.short().map(|short| 2.0 * short).filter(|halves| halves.fract() == 0.0);
        if let Some(halves) = halves.map(|halves| halves as i32) {
            return match halves % 2 {
                0 => self.integer_power(halves / 2),
                _ => self.apply(Function::Sqrt).integer_power(halves),
            };
        }
        let is_known = exponent.state == State::Bounded && exponent.is_clear();
        let least = exponent.least().to_f64();
        match self.state {
            State::Bounded
                if is_known
                    && !exponent.is_negative()
                    && !self.is_clear()
                    && self.most() < Size::ONE =>
            {
                Self::within(self.most().powf(least))
            }
            State::Huge if is_known && !self.is_negative() => match self.radius.powf(least) {
                power if exponent.is_negative() => Self::within(Size::ONE / power),
                power => Self::beyond(power, false),
            },
            // A negative base has a power only if the exponent is a whole number.
            State::Bounded if self.is_negative() && self.is_clear() => {
                let whole = exponent.to_f64().round();
                let rest = exponent.plus(Self::new(-whole));
                let is_whole = rest.size <= rest.radius && rest.radius < T::rounding().powf(0.5);
                if is_whole && whole.abs() < 2e9 {
                    self.integer_power(whole as i32)
                } else {
                    Self::lost(State::Undefined)
                }
            }
            _ => self.apply(Function::Ln).times(exponent).apply(Function::Exp),
        }
    }
}
