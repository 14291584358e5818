//! A function and its derivative over a real interval.

use std::ops::{Add, Mul, Neg};

use super::evaluate::{Enclosed, Enclosure};
use super::interval::Interval;
use super::special;
use super::wide::Wide;
use crate::expression::Function;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Jet {
    /// Wherever the function has a value.
    pub value: Interval,
    /// Of every chord. It is unbounded across a jump or a pole.
    pub slope: Interval,
    /// Whether it has a value everywhere, with no pole or branch point. It may have kinks and jumps.
    pub is_regular: bool,
}

impl Jet {
    pub fn variable(value: Interval) -> Self {
        Self { value, slope: Interval::ONE, is_regular: true }
    }

    /// The chain rule.
    fn then(self, value: Interval, slope: Interval, is_regular: bool) -> Self {
        Self { value, slope: slope * self.slope, is_regular: self.is_regular && is_regular }
    }
}

impl Enclosed<Jet> {
    pub fn over(&mut self, range: [f64; 2]) -> Jet {
        self.at(Jet::variable(Interval::new(range)))
    }

    /// The same, narrowed by the mean value theorem, which sees through terms that cancel.
    pub fn centred(&mut self, range: [f64; 2]) -> Jet {
        let middle = range[0].midpoint(range[1]);
        let (centre, jet) = (self.over([middle; 2]).value, self.over(range));
        let by_slope = centre + jet.slope * (Interval::new(range) - Interval::exact(middle));
        if jet.is_regular { Jet { value: jet.value.meet(by_slope), ..jet } } else { jet }
    }

    /// Whether it has no slope that f64 can see at either end, as where terms cancel throughout.
    pub fn is_level(&mut self, range: [f64; 2]) -> bool {
        range.into_iter().all(|x| {
            let slope = self.over([x; 2]).slope;
            slope.has_zero() && slope != Interval::ZERO
        })
    }

    /// Whether the bounds over a range are little wider than those at one point of it.
    pub(super) fn is_rounding(&mut self, range: [f64; 2], over: Interval) -> bool {
        let at_middle = self.over([range[0].midpoint(range[1]); 2]).value.width();
        at_middle.is_finite() && over.width() < at_middle * Wide::new(4.0)
    }
}

impl Enclosure for Jet {
    fn constant(value: Interval) -> Self {
        Self { value, slope: Interval::ZERO, is_regular: true }
    }

    fn real(self) -> Interval {
        self.value
    }

    fn recip(self) -> Self {
        let (inverse, has_pole) = (self.value.recip(), self.value.has_zero());
        self.then(inverse, if has_pole { Interval::entire() } else { -inverse.square() }, !has_pole)
    }

    fn powi(self, n: u32) -> Self {
        let slope = self.value.powi(n.saturating_sub(1)) * Interval::exact(n.into());
        self.then(self.value.powi(n), slope, true)
    }

    fn exp(self) -> Self {
        let power = self.value.exp();
        self.then(power, power, true)
    }

    fn ln(self) -> Self {
        let positive =
            Interval { low: self.value.low.max(Wide::ZERO), high: self.value.high.max(Wide::ZERO) };
        self.then(positive.ln(), positive.recip(), self.value.low.is_positive())
    }

    fn sin(self) -> Self {
        self.then(self.value.sin(), self.value.cos(), true)
    }

    fn cos(self) -> Self {
        self.then(self.value.cos(), -self.value.sin(), true)
    }

    fn special(self, function: Function) -> Self {
        if matches!(function, Function::LnGamma | Function::BesselK(_))
            && !self.value.low.is_positive()
        {
            return self.then(Interval::entire(), Interval::entire(), false);
        }
        self.then(special::value(function, self.value), special::slope(function, self.value), true)
    }

    fn piecewise(self, function: Function) -> Self {
        let sign = |x: Wide| f64::from(i8::from(x.is_positive()) - i8::from(x.is_negative()));
        let signs = Interval::new([self.value.low, self.value.high].map(sign));
        let steps = match function {
            Function::Abs => return self.then(self.value.abs(), signs, true),
            Function::Sign => signs,
            _ => self.value.floor(),
        };
        self.then(
            steps,
            if steps.low == steps.high { Interval::ZERO } else { Interval::entire() },
            true,
        )
    }

    fn max(self, other: Self) -> Self {
        let (a, b) = (self.value, other.value);
        let slope = match () {
            () if a.low >= b.high => self.slope,
            () if b.low >= a.high => other.slope,
            () => self.slope.hull(other.slope),
        };
        let value = Interval { low: a.low.max(b.low), high: a.high.max(b.high) };
        Self { value, slope, is_regular: self.is_regular && other.is_regular }
    }
}

impl Neg for Jet {
    type Output = Self;
    fn neg(self) -> Self {
        Self { value: -self.value, slope: -self.slope, ..self }
    }
}

impl Add for Jet {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        let is_regular = self.is_regular && other.is_regular;
        Self { value: self.value + other.value, slope: self.slope + other.slope, is_regular }
    }
}

impl Mul for Jet {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        let slope = self.slope * other.value + self.value * other.slope;
        Self {
            value: self.value * other.value,
            slope,
            is_regular: self.is_regular && other.is_regular,
        }
    }
}
