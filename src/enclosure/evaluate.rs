//! A formula on enclosures. Most functions are written in terms of a few, with their argument used once.

use std::f64::consts::{E, LOG2_E, LOG10_E};
use std::ops::{Add, Mul, Neg};

use super::interval::Interval;
use crate::expression::{Function, Literal, Operator, Program, Step};

pub(crate) trait Enclosure:
    Copy + Add<Output = Self> + Mul<Output = Self> + Neg<Output = Self>
{
    fn constant(value: Interval) -> Self;
    fn real(self) -> Interval;
    fn recip(self) -> Self;
    fn powi(self, n: u32) -> Self;
    fn exp(self) -> Self;
    fn ln(self) -> Self;
    fn sin(self) -> Self;
    fn cos(self) -> Self;
    /// Those of `special`.
    fn special(self, function: Function) -> Self;
    /// `Abs`, `Sign` and `Floor`.
    fn piecewise(self, function: Function) -> Self;
    fn max(self, other: Self) -> Self;
}

fn call<V: Enclosure>(function: Function, x: V) -> V {
    use Function::*;
    let (number, pi) = (|x: f64| V::constant(Interval::exact(x)), || V::constant(Interval::pi()));
    let (one, half) = (|| number(1.0), || number(0.5));
    match function {
        Negate => -x,
        Reciprocal => x.recip(),
        Abs | Sign | Floor => x.piecewise(function),
        Sqrt => (x.ln() * half()).exp(),
        Cbrt if x.real().high.is_negative() => -call(Cbrt, -x),
        Cbrt => {
            let (size, third) = (x.piecewise(Abs), V::constant(Interval::near(1.0 / 3.0)));
            x.piecewise(Sign) * (size.ln() * third).exp()
        }
        Exp => x.exp(),
        ExpM1 => x.exp() + -one(),
        Ln => x.ln(),
        Ln1p => (x + one()).ln(),
        Log2 => x.ln() * V::constant(Interval::near(LOG2_E)),
        Log10 => x.ln() * V::constant(Interval::near(LOG10_E)),
        Sin => x.sin(),
        Cos => x.cos(),
        Tan => x.sin() * x.cos().recip(),
        Asin => (x * call(Sqrt, one() + -x.powi(2)).recip()).special(Atan),
        Acos => pi() * half() + -call(Asin, x),
        Sinh => (x.exp() + -(-x).exp()) * half(),
        Cosh => (x.exp() + (-x).exp()) * half(),
        Tanh => one() + ((x + x).exp() + one()).recip() * number(-2.0),
        Acosh => {
            call(Sqrt, x + -one()).mul(V::constant(Interval::exact(0.5).sqrt())).special(Asinh)
                * number(2.0)
        }
        Atanh => ((one() + x).ln() + -(one() + -x).ln()) * half(),
        // By reflection, where x may be negative and cannot be 1.
        Gamma | LnGamma
            if !x.real().low.is_positive() && (x + -one()).real().high.is_negative() =>
        {
            let (factor, mirrored) =
                (pi() * (x * pi()).sin().recip(), -(one() + -x).special(LnGamma));
            if function == Gamma {
                factor * mirrored.exp()
            } else {
                factor.powi(2).ln() * half() + mirrored
            }
        }
        Gamma if x.real().low.is_positive() => x.special(LnGamma).exp(),
        // It takes both signs beside the pole at 0.
        Gamma => x.special(LnGamma),
        Atan | Asinh | Erf | Erfc | LnGamma | BesselJ(_) | BesselK(_) => x.special(function),
    }
}

fn literal(literal: &Literal) -> Interval {
    match literal {
        Literal::Pi => Interval::pi(),
        Literal::E => Interval::near(E),
        Literal::Infinity => Interval::exact(f64::INFINITY).widened(1.0),
        Literal::Decimal(text) => {
            let normal =
                |text: &str| text.parse().ok().filter(|x: &f64| x.is_normal()).map(Interval::near);
            let beyond_f64 = || {
                let (mantissa, exponent) = text.split_once(['e', 'E'])?;
                let exponent: i32 = exponent.parse().ok()?;
                let power = Interval::exact(10.0).powi(exponent.unsigned_abs());
                Some(normal(mantissa)? * if exponent < 0 { power.recip() } else { power })
            };
            normal(text).or_else(beyond_f64).unwrap_or_else(Interval::entire)
        }
    }
}

/// A program, with the enclosure of each step from the last call.
pub(crate) struct Enclosed<V> {
    pub program: Program,
    pub values: Vec<V>,
}

impl<V: Enclosure> Enclosed<V> {
    pub fn new(program: Program) -> Self {
        let zero = V::constant(Interval::ZERO);
        let mut enclosed = Self { values: vec![zero; program.steps.len()], program };
        enclosed.run(false, zero);
        enclosed
    }

    pub fn at(&mut self, x: V) -> V {
        self.run(true, x);
        self.values[self.program.last()]
    }

    /// The steps that vary, or the others.
    fn run(&mut self, varies: bool, x: V) {
        let Self { program, values } = self;
        for (k, step) in
            program.steps.iter().enumerate().filter(|(k, _)| program.varies[*k] == varies)
        {
            values[k] = match *step {
                Step::Exact(value) => V::constant(Interval::exact(value)),
                Step::Literal(ref text) => V::constant(literal(text)),
                Step::Variable => x,
                Step::Binary(Operator::Add, a, b) => values[a] + values[b],
                Step::Binary(Operator::Subtract, a, b) => values[a] + -values[b],
                Step::Binary(Operator::Multiply, a, b) => values[a] * values[b],
                Step::Binary(Operator::Divide, a, b) => values[a] * values[b].recip(),
                Step::Binary(Operator::Max, a, b) => values[a].max(values[b]),
                Step::Binary(Operator::Min, a, b) => -(-values[a]).max(-values[b]),
                Step::Call(function, a) => call(function, values[a]),
                Step::Power(a, b) => (values[a].ln() * values[b]).exp(),
                Step::IntegerPower(a, n @ 0..) => values[a].powi(n as u32),
                Step::IntegerPower(a, n) => values[a].powi(n.unsigned_abs()).recip(),
            };
        }
    }
}
