//! A formula on balls.

use super::ball::{Ball, State};
use super::number::Number;
use crate::expression::{Operator, Program, Step};

/// A program with its constants at one precision.
pub struct BallProgram<T> {
    steps: Vec<(usize, Step)>,
    /// Those of the constants, and while it runs those of the other steps.
    values: Vec<Option<Ball<T>>>,
    varies: Vec<bool>,
}

impl<T: Number> BallProgram<T> {
    pub fn new(program: &Program) -> Self {
        let numbered = |varies: bool| {
            program
                .steps
                .iter()
                .cloned()
                .enumerate()
                .filter(move |(k, _)| program.varies[*k] == varies)
        };
        let values = program.steps.iter().map(|_| None).collect();
        let mut bound =
            Self { steps: numbered(false).collect(), values, varies: program.varies.clone() };
        bound.run(None, |_, value| value);
        Self { steps: numbered(true).collect(), ..bound }
    }

    pub fn at(&mut self, x: &Ball<T>) -> Ball<T> {
        self.with_known(x, |_, value| value)
    }

    /// `known` gets the number and the value of each step, and may know it better.
    pub fn with_known(
        &mut self,
        x: &Ball<T>,
        known: impl Fn(usize, Ball<T>) -> Ball<T>,
    ) -> Ball<T> {
        self.run(Some(x), known);
        let last = self.values.len() - 1;
        take(&mut self.values, &self.varies, last)
    }

    /// For a program with no variable.
    pub fn constant(program: &Program) -> Ball<T> {
        Self::new(program).at(&Ball::lost(State::Undefined))
    }

    fn run(&mut self, x: Option<&Ball<T>>, known: impl Fn(usize, Ball<T>) -> Ball<T>) {
        let Self { steps, values, varies } = self;
        for (k, step) in steps {
            let mut operand = |k: usize| take(values, varies, k);
            let value = match *step {
                Step::Exact(value) => Ball::new(value),
                Step::Literal(ref literal) => Ball::literal(literal),
                Step::Variable => x.cloned().unwrap_or_else(|| Ball::lost(State::Undefined)),
                Step::Binary(Operator::Add, a, b) => operand(a).plus(operand(b)),
                Step::Binary(Operator::Subtract, a, b) => operand(a).minus(operand(b)),
                Step::Binary(Operator::Multiply, a, b) => operand(a).times(operand(b)),
                Step::Binary(Operator::Divide, a, b) => operand(a).over(operand(b)),
                Step::Binary(Operator::Max, a, b) => operand(a).max(operand(b)),
                Step::Binary(Operator::Min, a, b) => {
                    operand(a).negated().max(operand(b).negated()).negated()
                }
                Step::Call(function, a) => operand(a).apply(function),
                Step::Power(a, b) => operand(a).power(operand(b)),
                Step::IntegerPower(a, n) => operand(a).integer_power(n),
            };
            values[*k] = Some(known(*k, value));
        }
    }
}

/// A step that varies is used once, so its memory can be reused.
#[inline]
fn take<T: Number>(values: &mut [Option<Ball<T>>], varies: &[bool], k: usize) -> Ball<T> {
    let value = if varies[k] { values[k].take() } else { values[k].clone() };
    value.unwrap_or_else(|| Ball::lost(State::Undefined))
}
