//! The value of a tree.

use std::marker::PhantomData;

use num_dual::DualNum;
use num_traits::{FromPrimitive, NumOps, Zero};
use simba::scalar::RealField;

use super::arithmetic::Arithmetic;
use super::special;
use super::tree::{Function, Literal, Node, Operator};
use crate::scalar::{
    approximate, infinity, int, is_primitive, may_have_derivatives, nan, parse_decimal, precision,
    ratio, without_derivatives,
};

impl<C> Node<C> {
    /// Most nodes are leaves or signs, which are not worth a call.
    #[inline(always)]
    fn leaf_or<A: Arithmetic<Constant = C>>(&self, values: &[A::Number]) -> A::Number {
        match self {
            Self::Constant(value) => A::constant(value),
            Self::Variable(index) => values.get(*index).cloned().unwrap_or_else(A::nan),
            Self::Call(Function::Negate, argument) => match **argument {
                Self::Variable(index) if index < values.len() => -values[index].clone(),
                _ => -argument.evaluate::<A>(values),
            },
            _ => self.evaluate::<A>(values),
        }
    }

    pub(super) fn evaluate<A: Arithmetic<Constant = C>>(&self, values: &[A::Number]) -> A::Number {
        let of = |node: &Self| node.leaf_or::<A>(values);
        match self {
            Self::Constant(_) | Self::Variable(_) => of(self),
            Self::Chain(first, rest) => {
                let mut value = of(first);
                for (operator, node) in rest {
                    value = operator.apply(value, of(node));
                }
                value
            }
            Self::Call(function, argument) => A::call(*function, of(argument)),
            Self::Power(base, exponent) => A::powf(of(base), of(exponent)),
            Self::IntegerPower(base, exponent) => integer_power::<A>(of(base), *exponent),
        }
    }
}

impl Operator {
    #[inline]
    pub fn apply<T: NumOps + PartialOrd>(self, left: T, right: T) -> T {
        match self {
            Self::Add => left + right,
            Self::Subtract => left - right,
            Self::Multiply => left * right,
            Self::Divide => left / right,
            Self::Min | Self::Max => match left.partial_cmp(&right) {
                Some(order) if order.is_gt() == (self == Self::Min) => right,
                Some(_) => left,
                None => left + right,
            },
        }
    }
}

impl Function {
    pub fn apply<T: RealField>(self, x: T) -> T {
        Real::<T>::call(self, x)
    }
}

pub(super) fn integer_power<A: Arithmetic>(base: A::Number, exponent: i32) -> A::Number {
    // num-dual forms n (n - 1)(n - 2) in an i32, and its `powf` takes the base's logarithm.
    if exponent.unsigned_abs() <= 1024 {
        return A::powi(base, exponent);
    }
    let is_negative = base < A::Number::zero() && exponent % 2 != 0;
    let exponent = A::Number::from_i32(exponent).unwrap_or_else(A::nan);
    let size = A::powf(A::call(Function::Abs, base), exponent);
    if is_negative { -size } else { size }
}

/// `RealField` and `DualNum` give their functions the same names.
macro_rules! call_by_name {
    ($function:expr, $x:expr) => {
        match $function {
            Function::Negate => -$x,
            Function::Reciprocal => $x.recip(),
            Function::Abs => $x.abs(),
            Function::Sqrt => $x.sqrt(),
            Function::Cbrt => $x.cbrt(),
            Function::Exp => $x.exp(),
            Function::ExpM1 => $x.exp_m1(),
            Function::Ln => $x.ln(),
            Function::Ln1p => $x.ln_1p(),
            Function::Log2 => $x.log2(),
            Function::Log10 => $x.log10(),
            Function::Sin => $x.sin(),
            Function::Cos => $x.cos(),
            Function::Tan => $x.tan(),
            Function::Asin => $x.asin(),
            Function::Acos => $x.acos(),
            Function::Atan => $x.atan(),
            Function::Sinh => $x.sinh(),
            Function::Cosh => $x.cosh(),
            Function::Tanh => $x.tanh(),
            Function::Asinh => $x.asinh(),
            Function::Acosh => $x.acosh(),
            Function::Atanh => $x.atanh(),
            // Dual numbers have no floor of their own.
            Function::Floor => {
                FromPrimitive::from_f64(Self::rough(&$x).floor()).unwrap_or_else(Self::nan)
            }
            Function::Sign => $x
                .partial_cmp(&Self::int(0))
                .map_or_else(Self::nan, |order| Self::int(order as i64)),
            function => special::call::<Self>(function, $x),
        }
    };
}

pub(super) struct Real<T>(PhantomData<T>);

impl<T: RealField> Arithmetic for Real<T> {
    type Constant = T;
    type Number = T;

    #[inline]
    fn constant(value: &T) -> T {
        value.clone()
    }
    fn nan() -> T {
        nan()
    }
    fn pi() -> T {
        T::pi()
    }
    fn rough(x: &T) -> f64 {
        approximate(x)
    }
    fn bits() -> u32 {
        precision::<T>()
    }
    #[inline]
    fn call(function: Function, x: T) -> T {
        match function {
            Function::Sin | Function::Cos | Function::Tan if is_beyond_reduction(&x) => nan(),
            Function::Floor if !may_have_derivatives::<T>() => x.floor(),
            Function::Erf
            | Function::Erfc
            | Function::Gamma
            | Function::LnGamma
            | Function::BesselJ(_)
            | Function::BesselK(_) => {
                native(function, &x).unwrap_or_else(|| special::call::<Self>(function, x))
            }
            // On dual numbers tanh is sinh/cosh, which overflows.
            Function::Tanh if approximate(&x).abs() > 40.0 => {
                let sign = if x < T::zero() { -T::one() } else { T::one() };
                let small = (x.abs() * int(-2)).exp();
                sign * (T::one() - small.clone()) / (T::one() + small)
            }
            _ => call_by_name!(function, x),
        }
    }
    #[inline]
    fn powi(base: T, exponent: i32) -> T {
        base.powi(exponent)
    }
    fn powf(base: T, exponent: T) -> T {
        base.powf(exponent)
    }
}

pub(super) struct Nested<D>(PhantomData<D>);

impl<D: DualNum<Primitive = f64>> Arithmetic for Nested<D> {
    type Constant = f64;
    type Number = D;

    fn constant(value: &f64) -> D {
        D::from(*value)
    }
    fn nan() -> D {
        D::from(f64::NAN)
    }
    fn pi() -> D {
        D::from(std::f64::consts::PI)
    }
    fn rough(x: &D) -> f64 {
        x.re()
    }
    fn bits() -> u32 {
        f64::MANTISSA_DIGITS
    }
    fn call(function: Function, x: D) -> D {
        call_by_name!(function, x)
    }
    fn powi(base: D, exponent: i32) -> D {
        base.powi(exponent)
    }
    fn powf(base: D, exponent: D) -> D {
        base.powd(exponent)
    }
}

/// A special function from libm or from MPFR, for the types that those serve.
fn native<T: RealField>(function: Function, x: &T) -> Option<T> {
    #[cfg(feature = "mpfr")]
    if let Some(x) = (x as &dyn std::any::Any).downcast_ref::<crate::MpDyn>() {
        return crate::scalar::same(by_mpfr(function, x));
    }
    let x = is_primitive::<T>().then(|| approximate(x))?;
    Some(T::from_subset(&match function {
        Function::Erf => libm::erf(x),
        Function::Erfc => libm::erfc(x),
        Function::Gamma => libm::tgamma(x),
        Function::LnGamma => libm::lgamma(x),
        Function::BesselJ(n) => libm::jn(n as i32, x),
        _ => special::call::<Real<f64>>(function, x),
    }))
}

#[cfg(feature = "mpfr")]
fn by_mpfr(function: Function, x: &crate::MpDyn) -> crate::MpDyn {
    use rug::Float;

    use crate::{MpDyn, with_precision};

    let (bits, size, given) = (MpDyn::bits(), approximate(x).abs(), x.as_ref());
    MpDyn::from(match function {
        Function::Erf => Float::with_val(bits, given.erf_ref()),
        Function::Erfc => Float::with_val(bits, given.erfc_ref()),
        Function::Gamma => Float::with_val(bits, given.gamma_ref()),
        Function::LnGamma => Float::with_val(bits.max(given.prec()), given).ln_abs_gamma().0,
        Function::BesselJ(_) if is_beyond_reduction(x) => return nan(),
        Function::BesselJ(n) => Float::with_val(bits, given.jn_ref(n as i32)),
        // MPFR has no K. With the bits that it cancels, the series is the quicker way far beyond 1.
        Function::BesselK(n) if size < f64::from(bits / 4) => {
            with_precision(bits + 32 + (3.0 * size) as u32, || {
                let euler = Float::with_val(MpDyn::bits(), rug::float::Constant::Euler).into();
                special::bessel_k::<Real<MpDyn>>(n, x.clone(), Some(euler)).into()
            })
        }
        _ => with_precision(bits + 32, || special::call::<Real<MpDyn>>(function, x.clone()).into()),
    })
}

/// Whether reducing an angle would have MPFR work out millions of digits of π.
fn is_beyond_reduction<T: RealField>(angle: &T) -> bool {
    !approximate(angle).is_finite() && angle.clone().abs().log2() > int(1 << 21)
}

/// The tree with its literals read, and its constant parts worked out, at the precision of `T`. Those
/// have no derivatives: on dual numbers the one of asin(1) would come out as 0 × ∞.
pub(super) fn bind<T: RealField>(node: &Node<Literal>) -> Node<T> {
    match node {
        Node::Constant(literal) => Node::Constant(value_of(literal)),
        Node::Variable(index) => Node::Variable(*index),
        Node::Chain(first, rest) => chain(first, rest),
        Node::Call(function, argument) => folded(Node::Call(*function, bind(argument).into())),
        Node::Power(base, exponent) => folded(power(bind(base), bind(exponent))),
        Node::IntegerPower(base, n) => Node::IntegerPower(bind(base).into(), *n),
    }
}

/// Only leading constants are merged, so that the order of rounding is the one written.
fn chain<T: RealField>(first: &Node<Literal>, rest: &[(Operator, Node<Literal>)]) -> Node<T> {
    let mut first = bind::<T>(first);
    let mut kept = Vec::new();
    for (operator, node) in rest {
        match (&mut first, bind(node)) {
            (Node::Constant(left), Node::Constant(right)) if kept.is_empty() => {
                *left = without_derivatives(operator.apply(left.clone(), right));
            }
            (_, node) => kept.push((*operator, node)),
        }
    }
    if kept.is_empty() { first } else { Node::Chain(first.into(), kept) }
}

fn folded<T: RealField>(node: Node<T>) -> Node<T> {
    let is_known = |node: &Node<T>| matches!(node, Node::Constant(_));
    let is_constant = match &node {
        Node::Call(_, argument) | Node::IntegerPower(argument, _) => is_known(argument),
        Node::Power(base, exponent) => is_known(base) && is_known(exponent),
        _ => false,
    };
    if is_constant {
        Node::Constant(without_derivatives(node.evaluate::<Real<T>>(&[])))
    } else {
        node
    }
}

fn value_of<T: RealField>(literal: &Literal) -> T {
    match literal {
        Literal::Decimal(text) => parse_decimal(text).unwrap_or_else(nan),
        Literal::Pi => T::pi(),
        Literal::E => T::e(),
        Literal::Infinity => infinity(),
    }
}

fn power<T: RealField>(base: Node<T>, exponent: Node<T>) -> Node<T> {
    if let Node::Constant(value) = &exponent {
        let nearest = approximate(value) as i32;
        if *value == int(nearest.into()) {
            return Node::IntegerPower(base.into(), nearest);
        }
        if *value == ratio(1, 2) {
            return Node::Call(Function::Sqrt, base.into());
        }
    }
    Node::Power(base.into(), exponent.into())
}
