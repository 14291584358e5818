//! A formula in one variable with its slope, on any number type: dual numbers cannot wrap an `Mp`.

use simba::scalar::RealField;

use super::evaluate::{Real, integer_power};
use super::tree::{Function, Node, Operator};
use crate::scalar::{int, nan};

pub(crate) struct Univariate<T>(pub(super) Node<T>);

impl<T: RealField> Univariate<T> {
    #[inline]
    pub fn at(&self, x: T) -> T {
        self.0.evaluate::<Real<T>>(&[x])
    }

    /// The value and the slope, which is NaN for the gamma function.
    pub fn sloped(&self, x: &T) -> [T; 2] {
        sloped(&self.0, x)
    }
}

fn sloped<T: RealField>(node: &Node<T>, x: &T) -> [T; 2] {
    match node {
        Node::Constant(value) => [value.clone(), T::zero()],
        Node::Variable(_) => [x.clone(), T::one()],
        Node::Chain(first, rest) => {
            rest.iter().fold(sloped(first, x), |[a, da], (operator, node)| {
                let [b, db] = sloped(node, x);
                let value = operator.apply(a.clone(), b.clone());
                let slope = match operator {
                    Operator::Add | Operator::Subtract => operator.apply(da, db),
                    Operator::Multiply => da * b + a * db,
                    Operator::Divide => (da - value.clone() * db) / b,
                    Operator::Min | Operator::Max if value == a => da,
                    Operator::Min | Operator::Max => db,
                };
                [value, slope]
            })
        }
        Node::Call(function, argument) => {
            let [inner, slope] = sloped(argument, x);
            let value = function.apply(inner.clone());
            [value.clone(), slope_of(*function, inner, value) * slope]
        }
        Node::Power(base, exponent) => {
            let ([b, db], [e, de]) = (sloped(base, x), sloped(exponent, x));
            let value = b.clone().powf(e.clone());
            let by_exponent = if matches!(**exponent, Node::Constant(_)) {
                de
            } else {
                value.clone() * b.clone().ln() * de
            };
            [value, by_exponent + b.powf(e.clone() - T::one()) * e * db]
        }
        Node::IntegerPower(base, n) => {
            let [b, db] = sloped(base, x);
            let [value, lower] =
                [*n, n.saturating_sub(1)].map(|n| integer_power::<Real<T>>(b.clone(), n));
            [value, lower * int((*n).into()) * db]
        }
    }
}

fn slope_of<T: RealField>(function: Function, x: T, value: T) -> T {
    use Function::*;
    let (one, of) = (T::one, |function: Function| function.apply(x.clone()));
    let (square, complement) =
        (|| x.clone() * x.clone(), || (one() - x.clone()) * (one() + x.clone()));
    let bell = || (-square()).exp() * T::frac_2_sqrt_pi();
    match function {
        Negate => -one(),
        Reciprocal => -value.powi(2),
        Abs => of(Sign),
        Sqrt => (value * int(2)).recip(),
        Cbrt => (value.powi(2) * int(3)).recip(),
        Exp => value,
        ExpM1 => of(Exp),
        Ln => x.recip(),
        Ln1p => (x + one()).recip(),
        Log2 => T::log2_e() / x,
        Log10 => T::log10_e() / x,
        Sin => of(Cos),
        Cos => -of(Sin),
        Tan => value.powi(2) + one(),
        Asin => complement().sqrt().recip(),
        Acos => -complement().sqrt().recip(),
        Atan => (square() + one()).recip(),
        Sinh => of(Cosh),
        Cosh => of(Sinh),
        Tanh => of(Cosh).recip().powi(2),
        Asinh => (square() + one()).sqrt().recip(),
        Acosh => (-complement()).sqrt().recip(),
        Atanh => complement().recip(),
        Floor | Sign => T::zero(),
        Erf => bell(),
        Erfc => -bell(),
        Gamma | LnGamma => nan(),
        BesselJ(0) => -of(BesselJ(1)),
        BesselJ(n) => (of(BesselJ(n - 1)) - of(BesselJ(n + 1))) / int(2),
        BesselK(n) => -(of(BesselK(n.abs_diff(1))) + of(BesselK(n + 1))) / int(2),
    }
}
