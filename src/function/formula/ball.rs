//! A number with a bound on its error. An expression evaluated on balls says how many of its digits
//! are left, however it cancels.

use super::number::Number;
use crate::expression::{Literal, is_short};
use crate::function::size::Size;
use crate::scalar::{approximate, infinity, is_nan, nan};

/// Of two operands, the later state prevails.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum State {
    /// The value is within `radius` of `middle`.
    Bounded,
    /// It overflowed: `middle` is infinite, and the value's size is at least `radius`.
    Huge,
    /// Nothing is known at this precision.
    Unresolved,
    /// Nothing is known, because of an overflow.
    OutOfRange,
    /// There is no such real number.
    Undefined,
}

#[derive(Clone, Debug)]
pub struct Ball<T> {
    pub middle: T,
    /// The size of `middle`.
    pub size: Size,
    pub radius: Size,
    pub state: State,
}

impl<T: Number> Ball<T> {
    pub fn exact(middle: T) -> Self {
        let size = Size::of(&middle);
        let (state, radius) = match size {
            Size::INFINITE if is_nan(&middle) => (State::Undefined, size),
            Size::INFINITE => (State::Huge, size),
            _ => (State::Bounded, Size::ZERO),
        };
        Self { middle, size, radius, state }
    }

    /// The rounded result of an operation. `about` bounds its size, should it under- or overflow.
    pub(super) fn rounded(middle: T, radius: Size, about: Size) -> Self {
        Self::computed(middle, radius, about, Size::INFINITE)
    }

    /// The same for plain arithmetic, to which the operands bring `slop`.
    pub(super) fn computed(middle: T, radius: Size, about: Size, slop: Size) -> Self {
        let mut ball = Self::exact(middle);
        match ball.state {
            State::Bounded if radius < Size::INFINITE => {
                let rounding = (ball.size * T::rounding()).min(slop.max(ball.middle.slop()));
                ball.radius = radius + rounding.max(T::TINY.min(about));
                ball
            }
            State::Huge if radius < about.shifted(-2.0) || about == Size::INFINITE => {
                Self { radius: about.shifted(-1.0).min(Size(1e300)).max(T::HUGE), ..ball }
            }
            _ => Self::lost(State::Unresolved),
        }
    }

    pub(super) fn lost(state: State) -> Self {
        Self { state, ..Self::exact(nan()) }
    }

    /// A value of which only a bound is known.
    pub(super) fn within(radius: Size) -> Self {
        Self::rounded(T::zero(), radius, Size::ZERO)
    }

    /// A value of at least this size.
    pub(super) fn beyond(least: Size, is_negative: bool) -> Self {
        if least < Size(64.0) {
            return Self::lost(State::OutOfRange);
        }
        let middle = if is_negative { -infinity::<T>() } else { infinity() };
        Self { radius: least.min(Size(1e300)), ..Self::exact(middle) }
    }

    pub(super) fn slop_share(&self) -> Size {
        self.middle.slop() / self.size
    }

    pub(super) fn least(&self) -> Size {
        if self.state == State::Huge { self.radius } else { self.size.minus(self.radius) }
    }

    pub(super) fn most(&self) -> Size {
        self.size + self.radius
    }

    pub(super) fn is_negative(&self) -> bool {
        self.middle.is_sign_negative()
    }

    pub(super) fn is_exact(&self) -> bool {
        self.radius == Size::ZERO
    }

    /// Whether the ball is well clear of zero.
    pub(super) fn is_clear(&self) -> bool {
        self.state == State::Huge || self.radius < self.size.shifted(-3.0)
    }

    /// The value, if it is exact and so short that f64 adds and multiplies it without rounding.
    pub(super) fn short(&self) -> Option<f64> {
        let near = self.is_exact().then(|| approximate(&self.middle))?;
        (is_short(near) && T::from_subset(&near) == self.middle).then_some(near)
    }

    /// The exact result of an operation on two short values, so that exponents stay integers.
    fn of_short(&self, other: &Self, operation: fn(f64, f64) -> f64) -> Option<Self> {
        let result =
            (self.is_exact() && other.is_exact()).then(|| self.short().zip(other.short()))?;
        result.map(|(a, b)| operation(a, b)).filter(|&near| is_short(near)).map(Self::new)
    }

    pub fn plus(self, other: Self) -> Self {
        match self.state.max(other.state) {
            State::Bounded if other.most() == Size::ZERO && self.is_exact() => self,
            State::Bounded => self.of_short(&other, |a, b| a + b).unwrap_or_else(|| {
                let (radius, about) = (self.radius + other.radius, self.size.max(other.size));
                let slop = self.middle.slop().max(other.middle.slop());
                let middle = self.middle + other.middle;
                // A sum does not underflow.
                let about = if middle.is_finite() { Size::ZERO } else { about };
                Self::computed(middle, radius, about, slop)
            }),
            State::Huge if self.state != State::Huge => other.plus(self),
            State::Huge if other.is_clear() && other.is_negative() == self.is_negative() => self,
            State::Huge if self.radius == Size::INFINITE && other.state == State::Bounded => self,
            State::Huge => Self::beyond(self.radius.minus(other.most()), self.is_negative()),
            state => Self::lost(state),
        }
    }

    pub fn times(self, other: Self) -> Self {
        match self.state.max(other.state) {
            State::Bounded => self.of_short(&other, |a, b| a * b).unwrap_or_else(|| {
                let radius = self.most() * other.radius + other.size * self.radius;
                let (about, share) =
                    (self.size * other.size, self.slop_share().max(other.slop_share()));
                Self::computed(self.middle * other.middle, radius, about, about * share)
            }),
            State::Huge => Self::beyond(
                self.least() * other.least(),
                self.is_negative() != other.is_negative(),
            ),
            state => Self::lost(state),
        }
    }

    pub fn over(self, other: Self) -> Self {
        match (self.state, other.state) {
            (State::Bounded, State::Huge) => Self::within(self.most() / other.radius),
            (State::Bounded | State::Huge, State::Bounded) if !other.is_clear() => {
                Self::lost(match other.most() {
                    Size::ZERO => State::Undefined,
                    most if most <= T::TINY.shifted(8.0) => State::OutOfRange,
                    _ => State::Unresolved,
                })
            }
            (State::Bounded, State::Bounded) => {
                self.of_short(&other, |a, b| a / b).unwrap_or_else(|| {
                    let about = self.size / other.size;
                    // The divisor is at least 7/8 of its middle.
                    let radius = ((self.radius + about * other.radius) / other.size).shifted(0.2);
                    let share = self.slop_share().max(other.slop_share());
                    Self::computed(self.middle / other.middle, radius, about, about * share)
                })
            }
            (State::Huge, State::Bounded) => {
                Self::beyond(self.radius / other.most(), self.is_negative() != other.is_negative())
            }
            (State::Huge, State::Huge) => Self::lost(State::OutOfRange),
            (one, another) => Self::lost(one.max(another)),
        }
    }

    pub fn negated(self) -> Self {
        Self { middle: -self.middle, ..self }
    }

    pub fn minus(self, other: Self) -> Self {
        self.plus(other.negated())
    }

    pub fn max(self, other: Self) -> Self {
        let excess = self.clone().minus(other.clone());
        match excess.is_above_zero() {
            Some(true) => self,
            Some(false) => other,
            None if excess.state == State::Bounded => {
                Self { radius: self.radius + excess.most(), ..self }
            }
            None => Self::lost(excess.state),
        }
    }

    /// `None` if it may be 0.
    pub fn is_above_zero(&self) -> Option<bool> {
        let is_known =
            self.state == State::Huge || (self.state == State::Bounded && self.radius < self.size);
        is_known.then(|| !self.is_negative())
    }

    pub fn new(x: f64) -> Self {
        Self::exact(T::from_subset(&x))
    }

    pub fn pi() -> Self {
        Self::rounded(T::pi(), Size::ZERO, Size::ZERO)
    }

    pub fn literal(literal: &Literal) -> Self {
        match literal {
            Literal::Decimal(text) => Self::rounded(
                T::from_str_radix(text, 10).unwrap_or_else(|_| nan()),
                Size::ZERO,
                Size::ONE,
            ),
            Literal::Pi => Self::pi(),
            Literal::E => Self::rounded(T::e(), Size::ZERO, Size::ZERO),
            Literal::Infinity => Self::exact(infinity()),
        }
    }

    pub fn to_f64(&self) -> f64 {
        approximate(&self.middle)
    }
}
