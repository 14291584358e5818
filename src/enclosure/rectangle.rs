//! A function over a rectangle of the complex plane that stands on the real axis, where the function is real.
//!
//! So every enclosure holds real numbers, and a logarithm is on the branch that is real there.

use std::ops::{Add, Mul, Neg};

use super::evaluate::Enclosure;
use super::interval::Interval;
use super::special;
use crate::expression::Function;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Rectangle {
    pub re: Interval,
    pub im: Interval,
    /// Of the absolute value. It keeps e^z + 1 from 0 where a rectangle alone cannot.
    pub modulus: Interval,
    pub is_analytic: bool,
}

impl Rectangle {
    pub fn new(re: Interval, im: Interval) -> Self {
        Self { re, im, modulus: (re.square() + im.square()).sqrt(), is_analytic: true }
    }

    /// A function of it, with its two enclosures narrowed by each other.
    fn then(self, [re, im]: [Interval; 2], modulus: Interval, is_analytic: bool) -> Self {
        let modulus = modulus.meet(Self::new(re, im).modulus);
        let disc = Interval::within(modulus.high);
        Self {
            re: re.meet(disc),
            im: im.meet(disc),
            modulus,
            is_analytic: self.is_analytic && is_analytic,
        }
    }

    fn unknown() -> Self {
        Self { is_analytic: false, ..Self::new(Interval::entire(), Interval::entire()) }
    }

    /// A sine or a cosine, from itself and its derivative on the real part.
    fn wave(self, wave: Interval, slope: Interval) -> Self {
        let [cosh, sinh] = self.im.hyperbolic();
        self.then([wave * cosh, slope * sinh], (wave.square() + sinh.square()).sqrt(), true)
    }
}

impl Enclosure for Rectangle {
    fn constant(value: Interval) -> Self {
        Self { re: value, im: Interval::ZERO, modulus: value.abs(), is_analytic: true }
    }

    fn real(self) -> Interval {
        self.re
    }

    fn recip(self) -> Self {
        let modulus = self.modulus.recip();
        let parts = [self.re, -self.im].map(|part| part * modulus.square());
        self.then(parts, modulus, !self.modulus.has_zero())
    }

    fn powi(self, n: u32) -> Self {
        let square = |z: Self| {
            let product = z.re * z.im;
            z.then([z.re.square() - z.im.square(), product + product], z.modulus.square(), true)
        };
        let Some(bits) = n.checked_ilog2() else {
            return self.then([Interval::ONE, Interval::ZERO], Interval::ONE, true);
        };
        (0..bits).rev().fold(self, |power, bit| {
            if n >> bit & 1 == 1 { square(power) * self } else { square(power) }
        })
    }

    fn exp(self) -> Self {
        let modulus = self.re.exp();
        self.then([modulus * self.im.cos(), modulus * self.im.sin()], modulus, true)
    }

    /// Around 0 the angle is unknown, which a real power does not mind.
    fn ln(self) -> Self {
        let angle = if self.re.low.is_positive() {
            (self.im / self.re).mapped(f64::atan)
        } else {
            Interval::entire()
        };
        let is_analytic = !self.modulus.has_zero() && self.re.high.is_positive();
        self.then([self.modulus.ln(), angle], Interval::entire(), is_analytic)
    }

    fn sin(self) -> Self {
        self.wave(self.re.sin(), self.re.cos())
    }

    fn cos(self) -> Self {
        self.wave(self.re.cos(), -self.re.sin())
    }

    /// Its value on the real axis, and the most that it can change on the way up from there.
    fn special(self, function: Function) -> Self {
        let (x, height, one) = (self.re, Interval::at(self.im.most()), Interval::ONE);
        let y = Interval::within(height.high);
        let steepest = match function {
            Function::Atan | Function::Asinh => {
                // |1 + z²| = |z - i| |z + i|, and the further of those is at least |x + i| away.
                let nearer = Self::new(x, y.abs() - one).modulus;
                let slope = (nearer * Self::new(x, one).modulus).recip();
                if function == Function::Atan { slope } else { slope.sqrt() }
            }
            Function::Erf | Function::Erfc => special::slope(function, x) * height.square().exp(),
            Function::BesselJ(_) => height.exp(),
            _ if !x.low.is_positive() => return Self::unknown(),
            Function::LnGamma => {
                special::slope(function, x).abs() + height * (x + one) / x.square()
            }
            _ => special::slope(function, x),
        };
        let change = Interval::within((height * steepest).most());
        let real = special::value(function, x);
        self.then([real + change, change], Interval::entire(), steepest.most().is_finite())
    }

    /// Only where it is one piece on the real axis, as within a cube root.
    fn piecewise(self, function: Function) -> Self {
        match function {
            Function::Abs if self.re.low.is_positive() => self,
            Function::Sign if self.re.low.is_positive() => self.powi(0),
            _ => Self::unknown(),
        }
    }

    fn max(self, _: Self) -> Self {
        Self::unknown()
    }
}

impl Neg for Rectangle {
    type Output = Self;
    fn neg(self) -> Self {
        Self { re: -self.re, im: -self.im, ..self }
    }
}

impl Add for Rectangle {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        let low = (self.modulus - other.modulus).least();
        let modulus = Interval { low, high: (self.modulus + other.modulus).high };
        self.then([self.re + other.re, self.im + other.im], modulus, other.is_analytic)
    }
}

impl Mul for Rectangle {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        let parts =
            [self.re * other.re - self.im * other.im, self.re * other.im + self.im * other.re];
        self.then(parts, self.modulus * other.modulus, other.is_analytic)
    }
}
