//! A number with a bound on its error. An expression evaluated on balls says how many of its digits
//! are left, however it cancels.

use std::cmp::Ordering;

use simba::scalar::ComplexField;

use super::field::{Field, Function, Representation};
use super::number::Number;
use super::signs::{Signed, Signs};
use crate::function::size::Size;
use crate::scalar::{approximate, epsilon, infinity, is_nan, nan};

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
    pub signs: Signs,
}

impl<T: Number> Ball<T> {
    pub fn exact(middle: T) -> Self {
        let size = Size::of(&middle);
        let (state, radius) = match size {
            Size::INFINITE if is_nan(&middle) => (State::Undefined, size),
            Size::INFINITE => (State::Huge, size),
            _ => (State::Bounded, Size::ZERO),
        };
        Self { middle, size, radius, state, signs: Signs::default() }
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

    fn sum(self, other: Self) -> Self {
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
            State::Huge if self.state != State::Huge => other.sum(self),
            State::Huge if other.is_clear() && other.is_negative() == self.is_negative() => self,
            State::Huge if self.radius == Size::INFINITE && other.state == State::Bounded => self,
            State::Huge => Self::beyond(self.radius.minus(other.most()), self.is_negative()),
            state => Self::lost(state),
        }
    }

    fn product(self, other: Self) -> Self {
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

    fn quotient(self, other: Self) -> Self {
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
            (one, another) => Self::lost(one.max(another).max(State::OutOfRange)),
        }
    }

    fn signed(self, signs: Signs) -> Self {
        Self { signs, ..self }
    }
}

fn is_short(x: f64) -> bool {
    x.abs() <= 65536.0 && (x * 256.0).fract() == 0.0
}

/// Balls are equal only if they are exact.
impl<T: Number> PartialEq for Ball<T> {
    fn eq(&self, other: &Self) -> bool {
        self.is_exact() && other.is_exact() && self.middle == other.middle
    }
}

impl<T: Number> PartialOrd for Ball<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        self.middle.partial_cmp(&other.middle).filter(|order| order.is_ne() || self == other)
    }
}

impl<T: Number> Signed for Ball<T> {
    fn signs(&self) -> Signs {
        self.signs
    }
    fn sign_code(&self) -> u64 {
        if self.is_exact() && self.size == Size::ZERO {
            1
        } else {
            2 + u64::from(self.is_negative())
        }
    }
    fn dual(&self) -> num_dual::Dual64 {
        num_dual::Dual64::new(self.to_f64(), self.signs.slope)
    }
    fn hides_sign(&self, could_cancel: bool) -> bool {
        self.state > State::Huge || (could_cancel && self.size < self.radius)
    }
}

impl<T: Number> Representation for Ball<T> {
    fn new(x: f64) -> Self {
        Self::exact(T::from_subset(&x))
    }

    fn parse(decimal: &str) -> Option<Self> {
        let mantissa = decimal.split(['e', 'E']).next()?;
        let near: f64 = decimal.parse().ok()?;
        let is_zero = !mantissa.contains(|c| ('1'..='9').contains(&c));
        // Text of so few digits cannot come within rounding of a short number without being it.
        if is_zero || (mantissa.len() <= 14 && near != 0.0 && is_short(near)) {
            return Some(Self::new(near));
        }
        Some(Self::rounded(T::from_str_radix(decimal, 10).ok()?, Size::ZERO, Size::ONE))
    }

    fn to_f64(&self) -> f64 {
        approximate(&self.middle)
    }

    fn is_finite(&self) -> bool {
        self.state == State::Bounded
    }

    fn pi() -> Self {
        Self::rounded(T::pi(), Size::ZERO, Size::ZERO)
    }

    fn epsilon() -> Self {
        Self::exact(epsilon())
    }

    fn negated(self) -> Self {
        let signs = Signs { slope: -self.signs.slope, ..self.signs };
        Self { middle: -self.middle, signs, ..self }
    }

    fn plus(self, other: Self) -> Self {
        let could_cancel = self.is_clear() && other.is_clear();
        let signs = Signs::of_pair(&self, &other, |a, b| a + b);
        let sum = self.sum(other);
        let signs = signs.and_sign_of(&sum, could_cancel);
        sum.signed(signs)
    }

    fn times(self, other: Self) -> Self {
        let signs = Signs::of_pair(&self, &other, |a, b| a * b);
        self.product(other).signed(signs)
    }

    fn over(self, other: Self) -> Self {
        let signs = Signs::of_pair(&self, &other, |a, b| a / b);
        self.quotient(other).signed(signs)
    }

    fn call(self, function: Function) -> Self {
        use Function::*;
        let signs = match function {
            Abs | Sqrt | Cbrt | Ln | Log2 | Log10 => self.signs.kinked_at(&self),
            Exp | ExpM1 | Cosh | Sinh => self.signs.peaked(),
            _ => self.signs,
        };
        let signs = signs.through(&self, |x| function.apply(x));
        let value = self.apply(function);
        // A logarithm changes sign where no sum does, as in exp(-(ln x)²).
        let is_logarithm = matches!(function, Ln | Log2 | Log10);
        let signs = if is_logarithm { signs.and_sign_of(&value, true) } else { signs };
        value.signed(signs)
    }

    fn powi(self, exponent: i32) -> Self {
        let signs = if exponent.unsigned_abs() > 8 { self.signs.peaked() } else { self.signs };
        let signs = signs.through(&self, |x| x.powi(exponent.clamp(-1000, 1000)));
        self.integer_power(exponent).signed(signs)
    }

    fn powf(self, exponent: Self) -> Self {
        let base = Self { signs: self.signs.kinked_at(&self).peaked(), ..self };
        let power = Self { signs: exponent.signs.peaked(), ..exponent };
        let signs = Signs::of_pair(&base, &power, |a, b| (a.ln() * b).exp());
        base.power(power).signed(signs)
    }
}

/// An expression, ready for balls at one precision.
pub type BallFunction<T> = Box<dyn Fn(&[Field<Ball<T>>]) -> Field<Ball<T>>>;
