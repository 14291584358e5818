//! The places where a formula may have a kink, a jump, a pole or a branch point: where some part of it,
//! a guard, reaches a certain level.

use super::evaluate::Enclosed;
use super::interval::Interval;
use super::jet::Jet;
use super::search::{Cell, Ending, middle, search};
use crate::expression::{Function, Operator, Program, Step};

pub(crate) struct Guard {
    pub enclosed: Enclosed<Jet>,
    /// The step of the formula that it is, if it is one.
    pub step: Option<usize>,
    /// It matters at each whole number from the first to the second.
    levels: [f64; 2],
    /// Whether the formula changes from one analytic piece to another there.
    pub is_switch: bool,
}

/// A range in which a guard may reach a level.
#[derive(Clone, Copy)]
pub(crate) struct Crossing {
    pub range: [f64; 2],
    pub level: f64,
    /// If it excludes 0, the guard reaches the level at most once. If not, f64 cannot narrow the range.
    pub slope: Interval,
}

pub(crate) fn guards(program: &Program) -> Vec<Guard> {
    use Function::*;
    let mut guards = Vec::new();
    for step in program
        .steps
        .iter()
        .zip(&program.varies)
        .filter(|(_, varies)| **varies)
        .map(|(step, _)| step)
    {
        let is_switch = matches!(
            step,
            Step::Call(Abs | Sign | Floor, _) | Step::Binary(Operator::Min | Operator::Max, ..)
        );
        let mut add = |part: Program, step, levels| {
            if part.varies[part.last()] {
                guards.push(Guard { enclosed: Enclosed::new(part), step, levels, is_switch });
            }
        };
        let mut at = |k: usize, levels| add(program.part(k), Some(k), levels);
        match *step {
            Step::Binary(Operator::Divide, _, a)
            | Step::IntegerPower(a, ..0)
            | Step::Power(a, _)
            | Step::Call(
                Reciprocal | Abs | Sign | Sqrt | Cbrt | Ln | Log2 | Log10 | BesselK(_),
                a,
            ) => {
                factors(program, a).into_iter().for_each(|k| at(k, [0.0; 2]));
            }
            Step::Call(Ln1p, a) => at(a, [-1.0; 2]),
            Step::Call(Acosh, a) => at(a, [1.0; 2]),
            Step::Call(Asin | Acos | Atanh, a) => {
                [-1.0, 1.0].into_iter().for_each(|level| at(a, [level; 2]))
            }
            Step::Call(Floor, a) => at(a, [f64::NEG_INFINITY, f64::INFINITY]),
            Step::Call(Gamma | LnGamma, a) => at(a, [f64::NEG_INFINITY, 0.0]),
            Step::Call(Tan, a) => {
                let mut cosine = program.part(a);
                cosine.push(Step::Call(Cos, cosine.last()));
                add(cosine, None, [0.0; 2]);
            }
            Step::Binary(Operator::Min | Operator::Max, a, b) => {
                let mut difference = Program::default();
                let [a, b] = [a, b].map(|k| difference.append(program, k));
                difference.push(Step::Binary(Operator::Subtract, a, b));
                add(difference, None, [0.0; 2]);
            }
            _ => {}
        }
    }
    guards
}

/// The steps at whose zeros one step has its own. A square has no change of sign to find, but its base has.
fn factors(program: &Program, step: usize) -> Vec<usize> {
    use Function::*;
    let (mut factors, mut unseen) = (Vec::new(), vec![step]);
    while let Some(k) = unseen.pop() {
        match program.steps[k] {
            Step::Binary(Operator::Multiply, a, b) => unseen.extend([a, b]),
            Step::Binary(Operator::Divide, a, _)
            | Step::IntegerPower(a, 1..)
            | Step::Call(
                Negate | ExpM1 | Ln1p | Asin | Atan | Sinh | Tanh | Asinh | Atanh | Erf,
                a,
            ) => unseen.push(a),
            // These have no zeros, or guards of their own at each.
            Step::IntegerPower(..) | Step::Power(..) => {}
            Step::Call(
                Reciprocal | Exp | Cosh | Erfc | Gamma | BesselK(_) | Abs | Sign | Sqrt | Cbrt,
                _,
            ) => {}
            _ => factors.push(k),
        }
    }
    factors
}

impl Guard {
    /// All of them, ascending, unless the search ends early.
    pub fn crossings(&mut self, range: [f64; 2]) -> (Vec<Crossing>, Ending) {
        let levels = |value: Interval| {
            let [first, last] =
                [-(-value).floor().high, value.floor().high].map(|level| level.to_f64());
            let is_clear = self.levels == [0.0; 2] && !value.has_zero();
            (!is_clear)
                .then(|| [first.max(self.levels[0]), last.min(self.levels[1])])
                .filter(|[first, last]| first <= last)
        };
        let (finds, ending) = search(range, |cell| {
            let mut jet = self.enclosed.over(cell);
            if jet.slope.has_zero() && levels(jet.value).is_some() {
                jet = self.enclosed.centred(cell);
            }
            match levels(jet.value).filter(|_| jet.slope != Interval::ZERO) {
                None => Cell::Empty,
                Some([first, last]) if first == last && jet.is_regular && !jet.slope.has_zero() => {
                    Cell::Found((first, jet.slope))
                }
                Some([first, _]) if self.enclosed.is_rounding(cell, jet.value) => {
                    Cell::Rounded((first, Interval::entire()))
                }
                Some([first, _]) => Cell::Open((first, Interval::entire())),
            }
        });
        let mut crossings: Vec<Crossing> = Vec::new();
        for (range, (level, slope)) in finds {
            match crossings.last_mut() {
                Some(last)
                    if last.slope.has_zero() && slope.has_zero() && last.range[1] == range[0] =>
                {
                    last.range[1] = range[1]
                }
                _ => crossings.push(Crossing { range, level, slope }),
            }
        }
        (crossings, ending)
    }

    /// Where a crossing is, as far as f64 tells; `None` if it proves to be none.
    pub(super) fn place(&mut self, crossing: &Crossing) -> Option<f64> {
        let mut side = |x: f64| {
            (self.enclosed.over([x; 2]).value - Interval::exact(crossing.level))
                .middle()
                .is_positive()
        };
        let [mut low, mut high] = crossing.range;
        let first = side(low);
        if !crossing.slope.has_zero() && side(high) == first {
            // It may still be at an end, within rounding.
            return [low, high]
                .into_iter()
                .find(|&x| self.enclosed.over([x; 2]).value.has(crossing.level));
        }
        while let Some(x) = middle([low, high]) {
            *(if side(x) == first { &mut low } else { &mut high }) = x;
        }
        Some(low.midpoint(high))
    }
}
