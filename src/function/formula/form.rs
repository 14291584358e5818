//! What can be read off a formula: the analytic piece that it follows between two break points, whether
//! it is an exponential, and whether it is odd.

use crate::enclosure::{Enclosed, Interval, Jet};
use crate::expression::{Function, Operator, Program, Step};

pub fn has_switches(program: &Program) -> bool {
    use Function::*;
    program.steps.iter().any(|step| {
        matches!(
            step,
            Step::Call(Abs | Sign | Floor, _) | Step::Binary(Operator::Min | Operator::Max, ..)
        )
    })
}

/// Each switch set as it is at `x`; `None` if one is too close to call.
pub fn piece_at(integrand: &mut Enclosed<Jet>, x: f64) -> Option<Program> {
    integrand.over([x; 2]);
    let (program, value) = (&integrand.program, |k: usize| integrand.values[k].value);
    let is_positive =
        |x: Interval| (x == Interval::ZERO || !x.has_zero()).then(|| x.low.is_positive());
    let mut is_clear = true;
    let piece = program.rewritten(|piece, k, step| {
        let old: Vec<_> = program.steps[k].operands().map(value).collect();
        let chosen = match step {
            Step::Call(Function::Abs, a) => is_positive(old[0])
                .map(|is| if is { a } else { piece.push(Step::Call(Function::Negate, a)) }),
            Step::Call(Function::Sign | Function::Floor, _) => (value(k).low == value(k).high)
                .then(|| piece.push(Step::Exact(value(k).low.to_f64()))),
            Step::Binary(operator @ (Operator::Min | Operator::Max), a, b) => {
                is_positive(old[0] - old[1])
                    .map(|is| if is == (operator == Operator::Max) { a } else { b })
            }
            _ => return piece.push(step),
        };
        is_clear &= chosen.is_some();
        chosen.unwrap_or_else(|| piece.push(step))
    });
    is_clear.then_some(piece)
}

/// Whether it is c e^(kx) by its form alone, and no constant.
pub fn is_exponential(program: &Program) -> bool {
    #[derive(Clone, Copy, PartialEq)]
    enum Form {
        Constant,
        Line,
        Exponential,
        Other,
    }
    use Form::*;
    let mut forms: Vec<Form> = Vec::new();
    for (step, varies) in program.steps.iter().zip(&program.varies) {
        forms.push(match *step {
            _ if !varies => Constant,
            Step::Variable => Line,
            Step::Binary(operator, a, b) => match (operator, forms[a], forms[b]) {
                (Operator::Add | Operator::Subtract, Constant | Line, Constant | Line)
                | (Operator::Multiply, Constant, Line)
                | (Operator::Multiply | Operator::Divide, Line, Constant) => Line,
                (
                    Operator::Multiply | Operator::Divide,
                    Constant | Exponential,
                    Constant | Exponential,
                ) => Exponential,
                _ => Other,
            },
            Step::Call(Function::Negate, a) => forms[a],
            Step::Call(Function::Exp, a) if forms[a] == Line => Exponential,
            Step::Call(Function::Reciprocal | Function::Sqrt, a) | Step::IntegerPower(a, _)
                if forms[a] == Exponential =>
            {
                Exponential
            }
            Step::Power(a, b)
                if matches!([forms[a], forms[b]], [Constant, Line] | [Exponential, Constant]) =>
            {
                Exponential
            }
            _ => Other,
        });
    }
    forms[program.last()] == Exponential
}

pub fn is_odd(program: &Program) -> bool {
    use Function::*;
    // For each step: whether it is odd or even, if it is either.
    let mut odd: Vec<Option<bool>> = Vec::new();
    for step in &program.steps {
        odd.push(match *step {
            Step::Variable => Some(true),
            _ if step.operands().all(|k| odd[k] == Some(false)) => Some(false),
            Step::Binary(Operator::Add | Operator::Subtract, a, b) => {
                odd[a].filter(|_| odd[a] == odd[b])
            }
            Step::Binary(Operator::Multiply | Operator::Divide, a, b) => {
                odd[a].zip(odd[b]).map(|(a, b)| a != b)
            }
            Step::IntegerPower(a, n) => odd[a].map(|_| n % 2 != 0),
            Step::Call(BesselJ(n), a) => odd[a].map(|_| n % 2 != 0),
            Step::Call(Abs | Cos | Cosh, a) => odd[a].map(|_| false),
            Step::Call(
                Negate | Reciprocal | Sign | Cbrt | Sin | Tan | Asin | Atan | Sinh | Tanh | Asinh
                | Atanh | Erf,
                a,
            ) => odd[a],
            _ => None,
        });
    }
    odd[program.last()] == Some(true)
}
