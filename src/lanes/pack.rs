//! A number in each lane, with the usual operators.

use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

use super::back_end::Lanes;
use crate::scalar::{count, epsilon, infinity, int, nan, ratio};

#[derive(Clone)]
pub(crate) struct Pack<L: Lanes> {
    pub lanes: L,
    pub raw: L::Raw,
}

/// A truth value in each lane.
#[derive(Clone, Copy)]
pub(crate) struct Which<L: Lanes> {
    pub lanes: L,
    pub mask: L::Mask,
}

/// A constant fraction, taken at the precision of the lanes.
#[derive(Clone, Copy)]
pub(crate) struct Ratio(pub i64, pub i64);

pub(crate) trait Operand<L: Lanes> {
    fn raw(self, lanes: L) -> L::Raw;
}

macro_rules! operands {
    ($($kind:ty: |$own:ident, $lanes:pat_param| $raw:expr;)*) => {$(
        impl<L: Lanes> Operand<L> for $kind {
            #[inline(always)]
            fn raw($own, $lanes: L) -> L::Raw {
                $raw
            }
        }
    )*};
}
operands! {
    Pack<L>: |self, _| self.raw;
    &Pack<L>: |self, _| self.raw.clone();
    i32: |self, lanes| lanes.constant(int(self.into()));
    Ratio: |self, lanes| lanes.constant(ratio(self.0, self.1));
}

macro_rules! arithmetic {
    ($($operator:ident $method:ident),*) => {$(
        impl<L: Lanes, R: Operand<L>> $operator<R> for Pack<L> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: R) -> Self {
                Pack { lanes: self.lanes, raw: self.lanes.$method(self.raw, other.raw(self.lanes)) }
            }
        }

        impl<L: Lanes, R: Operand<L>> $operator<R> for &Pack<L> {
            type Output = Pack<L>;
            #[inline(always)]
            fn $method(self, other: R) -> Pack<L> {
                self.clone().$method(other)
            }
        }
    )*};
}
arithmetic!(Add add, Sub sub, Mul mul, Div div);

impl<L: Lanes> Neg for Pack<L> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Pack { lanes: self.lanes, raw: self.lanes.neg(self.raw) }
    }
}

/// Passes methods on to the lanes.
macro_rules! functions {
    ($($name:ident($($operand:ident),*)),*) => {$(
        #[inline(always)]
        pub fn $name(&self $(, $operand: impl Operand<L>)*) -> Self {
            let lanes = self.lanes;
            Self { lanes, raw: lanes.$name(self.raw.clone() $(, $operand.raw(lanes))*) }
        }
    )*};
}

impl<L: Lanes> Pack<L> {
    functions!(abs(), sqrt(), exp(), binade(), highest(), total(), max(b), min(b), mul_add(b, c));

    #[inline(always)]
    pub fn new(lanes: L, value: impl Operand<L>) -> Self {
        Self { lanes, raw: value.raw(lanes) }
    }

    #[inline(always)]
    pub fn real(lanes: L, value: L::Real) -> Self {
        Self { lanes, raw: lanes.constant(value) }
    }

    #[inline(always)]
    pub fn count(lanes: L, value: usize) -> Self {
        Self::real(lanes, count(value))
    }

    #[inline(always)]
    pub fn nan(lanes: L) -> Self {
        Self::real(lanes, nan())
    }

    #[inline(always)]
    pub fn infinity(lanes: L) -> Self {
        Self::real(lanes, infinity())
    }

    #[inline(always)]
    pub fn epsilon(lanes: L) -> Self {
        Self::real(lanes, epsilon())
    }

    #[inline(always)]
    pub fn square(&self) -> Self {
        self * self
    }

    #[inline(always)]
    pub fn recip(&self) -> Self {
        Self::new(self.lanes, 1) / self
    }

    /// self xⁿ, which is in range wherever that product is.
    #[inline(always)]
    pub fn times_power(&self, x: &Self, n: usize) -> Self {
        let mut product = self.clone();
        for _ in 0..n {
            product = product * x;
        }
        product
    }

    /// The power of two that brings a size near 1; or 1, if there is none.
    #[inline(always)]
    pub fn unit(&self) -> Self {
        let unit = self.binade().recip();
        (unit.is_finite() & unit.gt(0)).pick(unit, 1)
    }

    /// (self + other)/2, without overflow.
    #[inline(always)]
    pub fn midpoint(&self, other: &Self) -> Self {
        let sum = self + other;
        sum.is_finite().pick(&sum * Ratio(1, 2), self * Ratio(1, 2) + other * Ratio(1, 2))
    }

    /// It keeps a NaN, and at a tie its own derivatives.
    #[inline(always)]
    pub fn clamp(&self, low: &Self, high: &Self) -> Self {
        high.min(low.max(self))
    }

    /// The growth, ln(end/self), and the mean of the exponential that goes to `end`.
    #[inline(always)]
    pub fn exponential_to(&self, end: &Self) -> [Self; 2] {
        let lanes = self.lanes;
        let [growth, mean] = lanes.exponential(self.raw.clone(), end.raw.clone());
        [Self { lanes, raw: growth }, Self { lanes, raw: mean }]
    }

    #[inline(always)]
    pub fn lt(&self, other: impl Operand<L>) -> Which<L> {
        self.which(self.lanes.less(&self.raw, &other.raw(self.lanes)))
    }

    #[inline(always)]
    pub fn le(&self, other: impl Operand<L>) -> Which<L> {
        self.which(self.lanes.at_most(&self.raw, &other.raw(self.lanes)))
    }

    #[inline(always)]
    pub fn gt(&self, other: impl Operand<L>) -> Which<L> {
        self.which(self.lanes.less(&other.raw(self.lanes), &self.raw))
    }

    #[inline(always)]
    pub fn ge(&self, other: impl Operand<L>) -> Which<L> {
        self.which(self.lanes.at_most(&other.raw(self.lanes), &self.raw))
    }

    /// Not NaN.
    #[inline(always)]
    pub fn is_number(&self) -> Which<L> {
        self.le(self)
    }

    #[inline(always)]
    pub fn is_finite(&self) -> Which<L> {
        self.abs().lt(Self::infinity(self.lanes))
    }

    /// Whether both are positive or both are negative.
    #[inline(always)]
    pub fn has_sign_of(&self, other: &Self) -> Which<L> {
        (self.gt(0) & other.gt(0)) | (self.lt(0) & other.lt(0))
    }

    #[inline(always)]
    fn which(&self, mask: L::Mask) -> Which<L> {
        Which { lanes: self.lanes, mask }
    }
}

impl<L: Lanes> Which<L> {
    #[inline(always)]
    pub fn everywhere(lanes: L, truth: bool) -> Self {
        Self { lanes, mask: lanes.first(if truth { L::LEN } else { 0 }) }
    }

    #[inline(always)]
    pub fn pick(self, yes: impl Operand<L>, no: impl Operand<L>) -> Pack<L> {
        let lanes = self.lanes;
        Pack { lanes, raw: lanes.select(self.mask, yes.raw(lanes), no.raw(lanes)) }
    }

    #[inline(always)]
    pub fn any(self) -> bool {
        self.lanes.any(self.mask)
    }
}

macro_rules! logic {
    ($($operator:ident $method:ident($($other:ident)?)),*) => {$(
        impl<L: Lanes> $operator for Which<L> {
            type Output = Self;
            #[inline(always)]
            fn $method(self $(, $other: Self)?) -> Self {
                Self { lanes: self.lanes, mask: self.mask.$method($($other.mask)?) }
            }
        }
    )*};
}
logic!(BitAnd bitand(other), BitOr bitor(other), Not not());
